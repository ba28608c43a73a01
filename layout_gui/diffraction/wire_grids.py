"""The current in a grid of ideal wires.

A plane wave along k drives 2 (k·n) (E·w) / (1 - (k·w)²) in wires along w, in a plane with the normal n. That
cancels its field along them. By H = k × E it is also

    2 (H·(n × w) + (k·w) E·n) / (1 - (k·w)²)

which depends on the wave's direction through k·w alone. So the current of a whole beam follows from its field
at a few places along each wire. The field at one place is not enough: it errs by 1 % of a fast beam's power.
"""

import math
from collections.abc import Callable

import numpy as np

from layout_gui.diffraction.currents import VectorField
from layout_gui.diffraction.sampling import SurfaceSamples
from layout_gui.diffraction.stages import Stage
from layout_gui.geometry.vectors import Array, dot

PLACES = np.array((0, -1 / 3, 1 / 3))  # along a wire, in wavelengths
_GRAZING = 0.98  # the most of k·w
# The waves to either side of the chief ray must differ from it, or the weights could not be solved for.
_LEAST_SPREAD = 0.02  # radians
_MOST_SPREAD = 0.3  # radians
_LEAST_ASIDE = 1e-3  # in k·w, where the chief ray itself grazes


def current(
    stage: Stage,
    samples: SurfaceSamples,
    field: VectorField,
    field_at: Callable[[Array], VectorField],
    spread: float,
    wavelength: float,
) -> Array:
    """The current in the wires times the area of each sample, where `field` arrives.

    `field_at` gives the arriving field at other points, and `spread` is the beam's half-angle in radians.
    """
    assert stage.wires
    wires = np.array(stage.wires)
    normal = samples.areas.sum(axis=1)
    normal /= np.linalg.norm(normal)
    middle = dot(stage.wires, stage.arriving)
    # The weights are exact for the chief ray, and for a wave to either side of it.
    aside = min(max(spread, _LEAST_SPREAD), _MOST_SPREAD) * math.sqrt(1 - middle**2)
    aside = min(aside, max(_GRAZING - abs(middle), _LEAST_ASIDE))
    cosines = middle + aside * np.array((0, -1, 1))
    wanted = 2 * np.column_stack((np.ones(3), cosines)) / (1 - cosines[:, None] ** 2)
    weights = np.linalg.solve(np.exp(-1j * math.tau * np.outer(cosines, PLACES)), wanted)
    nearby = [field_at(samples.points + wavelength * place * wires[:, None]) for place in PLACES[1:]]
    fields = [field, *nearby]
    density = sum(
        of_magnetic * (np.cross(normal, wires) @ each.magnetic) + of_electric * (normal @ each.electric)
        for (of_magnetic, of_electric), each in zip(weights, fields, strict=True)
    )
    return np.outer(wires, density * (normal @ samples.areas))
