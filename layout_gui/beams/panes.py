"""The windows and filters in holes, as a path meets them. Each makes the path seem shorter."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from layout_gui.design.barriers import Pane
from layout_gui.geometry.vectors import Array, Vector, along
from layout_gui.optics.dielectrics import DielectricSlab

_GRAZING = 1e-3  # the cosine of an incidence, under which a ray runs along a pane and not through it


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
    """The passes through panes of the leg that arrives at `start` along `incoming`."""
    passes = []
    (x, y, z), (dx, dy, dz) = start, incoming
    for pane in panes:
        bore = pane.bore
        (cx, cy, cz), (nx, ny, nz) = bore.centre, bore.direction
        cos = -(dx * nx + dy * ny + dz * nz)
        if abs(cos) < _GRAZING:
            continue
        middle = ((cx - x) * nx + (cy - y) * ny + (cz - z) * nz - pane.thickness / 2) / cos
        if 0 <= middle < length and bore.depth_of(along(start, incoming, -middle)) > 0:
            half = pane.thickness / 2 / abs(cos)
            incidence = math.acos(min(abs(cos), 1))
            medium = DielectricSlab(pane.material, pane.thickness, incidence, pane.matched)
            ends = max(middle - half, 0), min(middle + half, length)
            passes.append(Transit(pane, leg, *ends, medium, medium.shortening / 2 / half))
    return passes


def in_air(passed: Sequence[Transit], s: float) -> float:
    """The distance that a beam would go in air, to spread as it does in `s` along its leg."""
    air = s
    for transit in passed:
        if s > transit.start:
            air -= transit.rate * (min(s, transit.end) - transit.start)
    return air


def all_in_air(passed: Sequence[Transit], s: Array) -> Array:
    """The distances of `in_air`, in mm, for an array of distances along a leg."""
    air = s
    for transit in passed:
        air = air - transit.rate * (np.minimum(np.maximum(s, transit.start), transit.end) - transit.start)
    return air


def along_leg(passed: Sequence[Transit], air: Array) -> Array:
    """The distances along a leg, in mm, that match distances in air. This undoes `all_in_air`."""
    if not passed:
        return air
    faces = np.sort([face for each in passed for face in (each.start, each.end)])
    seeming = all_in_air(passed, faces)
    return air + np.interp(air, seeming, faces - seeming)
