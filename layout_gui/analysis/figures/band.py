"""The frequencies at which a path is judged: from the lowest that its design lists to the highest."""

import math

import numpy as np

from layout_gui.beams.routes import Route
from layout_gui.geometry.vectors import Array
from layout_gui.optics import losses

_STEPS = 6  # across a band of up to an octave
_STEPS_IN_A_FRINGE = 16  # even, so that the peak of each fringe is among them
_MOST_FRINGES = 256  # of one slab; of more, this many are taken, spread evenly


def for_beams(listed: tuple[float, ...]) -> Array:
    """The listed frequencies and some between them, which is enough for what changes slowly."""
    low, high = min(listed), max(listed)
    steps = _STEPS * math.ceil(math.log2(high / low))
    between = [float(f"{each:.4g}") for each in np.geomspace(low, high, steps + 1)[1:-1].tolist()]
    room = (high - low) / max(steps, 1) / 4
    extra = [each for each in between if low < each < high and _is_apart(each, listed, room)]
    if low < losses.FINE_MACHINING_ABOVE < high:
        extra.append(losses.FINE_MACHINING_ABOVE)  # where the usual roughness costs most
    return np.unique([*listed, *extra]).astype(float)


def _is_apart(frequency: float, listed: tuple[float, ...], room: float) -> bool:
    return all(abs(frequency - each) > room for each in listed)


def with_fringes(frequencies: Array, route: Route) -> Array:
    """The frequencies in GHz, with enough between them to follow the fringes of each bare slab on a path."""
    periods = [slab.medium.fringe_period for slab in route.slabs if not slab.medium.matched]
    low, high = frequencies[0], frequencies[-1]
    grids = [frequencies]
    for period in periods:
        first, last = math.floor(low / period), math.floor(high / period)
        fringes = np.linspace(first, last, min(last - first + 1, _MOST_FRINGES)).round()
        steps = period * (fringes[:, None] + np.arange(_STEPS_IN_A_FRINGE) / _STEPS_IN_A_FRINGE)
        grids.append(steps[(low < steps) & (steps < high)])
    return np.unique(np.concatenate(grids)) if len(grids) > 1 else frequencies
