"""Where chief rays pass walls."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from layout_gui.beams.envelopes import Leg
from layout_gui.design.barriers import Barrier, Pane
from layout_gui.geometry.shapes.walls import Bore, Wall
from layout_gui.geometry.vectors import Array, Vector, along, dot, subtract

_AZIMUTHS = (np.arange(8) + 0.5) * math.pi / 4
_AS_GOOD_AS_ROUND = 0.02  # of a hole's radius, as the beam sees it


class Crossing(NamedTuple):
    """Where a path's chief ray passes one face of a wall."""

    barrier: Barrier
    wall: Wall
    leg: Leg
    s: float  # along the leg
    point: Vector
    bore: Bore | None  # the nearest hole
    opening: float  # from the ray to that hole's edge, across the beam; negative where the ray misses it

    @property
    def hole(self) -> str:
        return self.bore.name if self.bore else self.barrier.name

    @property
    def pane(self) -> Pane | None:
        return self.barrier.panes.get(self.hole) if self.opening > 0 else None

    @property
    def length(self) -> float:
        """Along the path."""
        return self.leg.visit.length - self.s

    @property
    def w(self) -> float:
        return self.leg.w_at(self.s)


class HolePass(NamedTuple):
    """Where a path's chief ray passes through a hole, at the middle of its wall's thickness."""

    crossing: Crossing  # of one of that wall's faces
    bore: Bore
    centre: Vector  # of the hole there
    s: float  # along the leg

    @property
    def name(self) -> str:
        return self.bore.name

    @property
    def length(self) -> float:
        """Along the path."""
        return self.crossing.leg.visit.length - self.s

    @property
    def point(self) -> Vector:
        return along(self.crossing.leg.start, self.crossing.leg.skyward, self.s)

    @property
    def reaches(self) -> Array:
        """How far the hole's edge lies from the ray, across the beam, at evenly spread azimuths, in mm."""
        x, y, ray = self.crossing.leg.frame.axes
        normal, offset = np.array(self.bore.direction), np.array(subtract(self.point, self.centre))
        ways = np.outer(np.cos(_AZIMUTHS), x) + np.outer(np.sin(_AZIMUTHS), y)
        ways -= np.outer(ways @ normal / (ray @ normal), ray)  # carried along the beam into the hole's plane
        squares, ahead = (ways**2).sum(axis=1), ways @ offset
        room = max(self.bore.radius**2 - offset @ offset, 0.0)
        found = (np.sqrt(ahead**2 + squares * room) - ahead) / squares
        return found.mean(keepdims=True) if np.ptp(found) < _AS_GOOD_AS_ROUND * self.bore.radius else found


def hole_passes(crossings: Sequence[Crossing]) -> list[HolePass]:
    """One for each time that a path goes through a hole."""
    found: dict[tuple[str, float], HolePass] = {}
    for crossing in crossings:
        bore, leg = crossing.bore, crossing.leg
        if bore is None or not crossing.opening > 0:
            continue
        centre = along(bore.centre, bore.direction, -crossing.wall.thickness / 2)
        s = dot(subtract(centre, leg.start), bore.direction) / dot(leg.skyward, bore.direction)
        # An element within a hole ends one leg and starts another, and each passes one face.
        if -1e-9 <= s <= leg.length + 1e-9:
            found.setdefault((bore.name, round(leg.visit.length - s, 6)), HolePass(crossing, bore, centre, s))
    return list(found.values())


def along_leg(leg: Leg, barriers: Sequence[Barrier]) -> Iterator[Crossing]:
    for barrier in barriers:
        for wall in barrier.walls:
            for s, face in wall.pierced(leg.start, leg.skyward):
                if -1e-9 <= s <= leg.length + 1e-9:
                    point = along(leg.start, leg.skyward, s)
                    yield Crossing(barrier, wall, leg, s, point, *_opening(wall, point, leg.skyward, face))


@lru_cache(maxsize=64)
def _opening(wall: Wall, point: Vector, direction: Vector, face: int) -> tuple[Bore | None, float]:
    """Paths share their incoming ray, and most drags leave it as it is."""
    return wall.opening(point, direction, face)
