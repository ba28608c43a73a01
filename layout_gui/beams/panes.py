"""The windows and filters in holes, as a path meets them. Each makes the path seem shorter."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from layout_gui.design.barriers import Pane
from layout_gui.geometry.vectors import Array, Vector, along
from layout_gui.optics.dielectrics import DielectricSlab


class Transit(NamedTuple):
    """One pass through a pane. Distances are along a leg, from its feed end."""

    pane: Pane
    leg: int  # the index of the visit at that end
    start: float
    end: float
    medium: DielectricSlab
    rate: float  # the share of the way through it that the beam does not notice


def transits(
    panes: Sequence[Pane], leg: int, start: Vector, incoming: Vector, length: float
) -> list[Transit]:
    """Those of the leg that arrives at `start` along `incoming`."""
    found = []
    (x, y, z), (dx, dy, dz) = start, incoming
    for pane in panes:
        bore = pane.bore
        (cx, cy, cz), (nx, ny, nz) = bore.centre, bore.direction
        cos = -(dx * nx + dy * ny + dz * nz)
        if abs(cos) < 1e-3:
            continue
        middle = ((cx - x) * nx + (cy - y) * ny + (cz - z) * nz - pane.thickness / 2) / cos
        if 0 <= middle < length and bore.depth_of(along(start, incoming, -middle)) > 0:
            half, incidence = pane.thickness / 2 / abs(cos), math.acos(min(abs(cos), 1))
            medium = DielectricSlab(pane.material, pane.thickness, incidence, pane.matched)
            ends = max(middle - half, 0), min(middle + half, length)
            found.append(Transit(pane, leg, *ends, medium, medium.shortening / 2 / half))
    return found


def in_air(passed: Sequence[Transit], s: float) -> float:
    """The distance that a beam would go in air, to spread as it does in `s` along its leg."""
    air = s
    for each in passed:
        if s > each.start:
            air -= each.rate * (min(s, each.end) - each.start)
    return air


def all_in_air(passed: Sequence[Transit], s: Array) -> Array:
    air = s
    for each in passed:
        air = air - each.rate * (np.minimum(np.maximum(s, each.start), each.end) - each.start)
    return air


def along_leg(passed: Sequence[Transit], air: Array) -> Array:
    """The reverse of `all_in_air`."""
    if not passed:
        return air
    faces = np.sort([face for each in passed for face in (each.start, each.end)])
    seeming = all_in_air(passed, faces)
    return air + np.interp(air, seeming, faces - seeming)
