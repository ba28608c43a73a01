"""Where chief rays pass walls."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from layout_gui.analysis.legs import Leg
from layout_gui.design.barriers import Barrier, Pane
from layout_gui.geometry.vectors import Vector, along
from layout_gui.geometry.walls import Bore, Wall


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
        return self.leg.station.length - self.s

    @property
    def w(self) -> float:
        return self.leg.w_at(self.s)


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
