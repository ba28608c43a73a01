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
_ROUNDING = 1e-9  # mm; a point no further past an end of a leg still lies on it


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
        """The name of the nearest hole, or else that of the barrier."""
        return self.bore.name if self.bore else self.barrier.name

    @property
    def pane(self) -> Pane | None:
        """The window or the filter that the ray passes here, if any."""
        return self.barrier.panes.get(self.hole) if self.opening > 0 else None

    @property
    def length(self) -> float:
        """The distance along the path, from the sky, in mm."""
        return self.leg.visit.length - self.s

    @property
    def w(self) -> float:
        """The beam radius in mm, at the frequency where it is widest."""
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
        """The distance along the path, from the sky, in mm."""
        return self.crossing.leg.visit.length - self.s

    @property
    def point(self) -> Vector:
        return along(self.crossing.leg.start, self.crossing.leg.skyward, self.s)

    @property
    def reaches(self) -> Array:
        """How far the hole's edge lies from the ray, across the beam, at evenly spread azimuths, in mm."""
        x, y, ray = self.crossing.leg.frame.axes
        normal = np.array(self.bore.direction)
        offset = np.array(subtract(self.point, self.centre))
        directions = np.outer(np.cos(_AZIMUTHS), x) + np.outer(np.sin(_AZIMUTHS), y)
        directions -= np.outer(
            directions @ normal / (ray @ normal), ray
        )  # carried along the beam into the hole's plane
        squares = (directions**2).sum(axis=1)
        ahead = directions @ offset
        room = max(self.bore.radius**2 - offset @ offset, 0.0)
        reaches = (np.sqrt(ahead**2 + squares * room) - ahead) / squares
        is_round = np.ptp(reaches) < _AS_GOOD_AS_ROUND * self.bore.radius
        return reaches.mean(keepdims=True) if is_round else reaches


def hole_passes(crossings: Sequence[Crossing]) -> list[HolePass]:
    """The passes of a path through holes, one for each time that it goes through."""
    passes: dict[tuple[str, float], HolePass] = {}
    for crossing in crossings:
        bore, leg = crossing.bore, crossing.leg
        if bore is None or not crossing.opening > 0:
            continue
        centre = along(bore.centre, bore.direction, -crossing.wall.thickness / 2)
        s = dot(subtract(centre, leg.start), bore.direction) / dot(leg.skyward, bore.direction)
        # An element within a hole ends one leg and starts another, and each passes one face.
        if -_ROUNDING <= s <= leg.length + _ROUNDING:
            passes.setdefault(
                (bore.name, round(leg.visit.length - s, 6)), HolePass(crossing, bore, centre, s)
            )
    return list(passes.values())


def along_leg(leg: Leg, barriers: Sequence[Barrier]) -> Iterator[Crossing]:
    """The crossings of a leg's chief ray with each face of each wall."""
    for barrier in barriers:
        for wall in barrier.walls:
            for s, face in wall.pierced(leg.start, leg.skyward):
                if -_ROUNDING <= s <= leg.length + _ROUNDING:
                    point = along(leg.start, leg.skyward, s)
                    yield Crossing(barrier, wall, leg, s, point, *_opening(wall, point, leg.skyward, face))


@lru_cache(maxsize=64)
def _opening(wall: Wall, point: Vector, direction: Vector, face: int) -> tuple[Bore | None, float]:
    """The hole nearest to a ray, and the distance to its edge in mm.

    It is cached, since paths share their incoming ray, and most drags leave it as it is.
    """
    return wall.opening(point, direction, face)
