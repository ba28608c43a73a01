"""Plates and the cartridge, which are unbounded, against bodies and beams."""

import math
from typing import NamedTuple

import numpy as np

from layout_gui.analysis import hulls
from layout_gui.analysis.contact import Contact, deepest, worst
from layout_gui.analysis.legs import Leg
from layout_gui.analysis.solids import Solid
from layout_gui.design.mechanics import Cartridge, Plate
from layout_gui.optics.vectors import Array, Vector, along

_CIRCLE = np.exp(2j * math.pi * np.arange(360) / 360)


class Crossing(NamedTuple):
    """Where a path's chief ray passes a face of a plate."""

    plate: Plate
    leg: Leg
    s: float  # along the leg
    point: Vector
    hole: str  # the nearest hole, or the plate's name if it has none
    opening: float  # from the ray to that hole's edge, across the beam; negative where the ray misses it

    @property
    def length(self) -> float:
        """Along the path."""
        return self.leg.station.length - self.s

    @property
    def w(self) -> float:
        return self.leg.w_at(self.s)


def crossings(plate: Plate, leg: Leg) -> list[Crossing]:
    rise = leg.skyward[2]
    if abs(rise) < 1e-12:
        return []
    found = []
    for face in (plate.z, plate.bottom):
        s = (face - leg.start[2]) / rise
        if -1e-9 <= s <= leg.length + 1e-9:
            point = along(leg.start, leg.skyward, s)
            found.append(Crossing(plate, leg, s, point, *_opening(plate, point, leg.skyward)))
    return found


def _opening(plate: Plate, point: Vector, direction: Vector) -> tuple[str, float]:
    holes = plate.holes
    if not holes:
        return plate.name, -0.0
    name, x, y, radius = max(
        holes, key=lambda hole: hole[3] - math.hypot(hole[1] - point[0], hole[2] - point[1])
    )
    opening = radius - math.hypot(x - point[0], y - point[1])
    # A slanting beam sees the hole foreshortened. Under three degrees that is at most 0.14 %.
    if opening > 0 and abs(direction[2]) < math.cos(math.radians(3)):
        edge = complex(x - point[0], y - point[1]) + radius * _CIRCLE
        lengthwise = edge.real * direction[0] + edge.imag * direction[1]
        opening = min(opening, math.sqrt(max((np.abs(edge) ** 2 - lengthwise**2).min(), 0)))
    return name, opening


def hole_depth(plate: Plate, points: Array) -> Array:
    """How far points lie sideways inside the plate's holes; negative over its metal."""
    depth = np.full(points.shape[1], -math.inf)
    for _, x, y, radius in plate.holes:
        depth = np.maximum(depth, radius - np.hypot(points[0] - x, points[1] - y))
    return depth


def body_in_plate(solid: Solid, plate: Plate, limit: float) -> Contact | None:
    middle, half = plate.z - plate.thickness / 2, plate.thickness / 2
    if abs(solid.centre[2] - middle) >= half + solid.radius + limit:
        return None
    side = math.copysign(1, solid.centre[2] - middle)
    if side * (solid.hull(0, 0, -side)[2] - middle) >= half + limit:
        return None
    return deepest(
        solid.surface,
        lambda points: np.maximum(np.abs(points[2] - middle) - half, hole_depth(plate, points)),
        limit,
    )


def beam_in_plate(leg: Leg, plate: Plate, limit: float, share: float = 1.0) -> Contact | None:
    """How far past the near face an envelope reaches whose chief ray stays on one side of the plate."""
    middle, half = plate.z - plate.thickness / 2, plate.thickness / 2
    side = math.copysign(1, leg.start[2] - middle)
    return deepest(
        leg.surface(share),
        lambda points: np.maximum(side * (points[2] - middle) - half, hole_depth(plate, points)),
        limit,
    )


def touches_hole(leg: Leg, plate: Plate, hole: str, limit: float) -> bool:
    """Whether an envelope reaches the edge of one of the plate's holes."""
    _, x, y, radius = next(each for each in plate.holes if each[0] == hole)
    edge = np.tile(complex(x, y) + radius * _CIRCLE, 2)
    points = np.array((edge.real, edge.imag, np.repeat((plate.z, plate.bottom), len(_CIRCLE))))
    return bool((np.maximum(leg.gap(points), leg.beyond_ends(points)) <= limit).any())


def _outermost(centre: Vector, radius: float, axis: Vector) -> float:
    """No point of a disc lies further than this from the z axis."""
    square, lengthwise = centre[0] ** 2 + centre[1] ** 2, centre[0] * axis[0] + centre[1] * axis[1]
    return math.sqrt(square + 2 * radius * math.sqrt(max(square - lengthwise**2, 0)) + radius**2)


class Enclosure(NamedTuple):
    """The cartridge, with its top settled."""

    cartridge: Cartridge
    top: float

    def body(self, solid: Solid, limit: float) -> Contact | None:
        x, y, z = solid.centre
        found = []
        near = self._near_wall(math.hypot(x, y) + solid.radius, z - solid.radius, limit)
        if near and self._near_wall(hulls.outermost(solid.hull, solid.centre), z - solid.radius, limit):
            trim = self._above_top if z + solid.radius > self.top else None
            found.append(deepest(solid.surface, self._inside_wall, limit, trim))
        if z - solid.radius < self.cartridge.floor + limit:
            found.append(deepest(solid.surface, self._above_floor, limit))
        ceiling = self.cartridge.ceiling
        if ceiling is not None and z + solid.radius > ceiling - limit:
            found.append(deepest(solid.surface, lambda points: ceiling - points[2], limit))
        return worst(*found)

    def beam(self, leg: Leg, limit: float, share: float = 1.0) -> Contact | None:
        found = []
        if self._near_wall(max(_outermost(*disc, leg.skyward) for disc in leg.extremes), leg.lowest, limit):
            trim = self._above_top if leg.highest > self.top else None
            found.append(deepest(leg.surface(share), self._inside_wall, limit, trim))
        if leg.lowest < self.cartridge.floor + limit:
            found.append(deepest(leg.surface(share), self._above_floor, limit))
        return worst(*found)

    def _near_wall(self, outermost: float, lowest: float, limit: float) -> bool:
        return lowest < self.top and outermost > self.cartridge.diameter / 2 - limit

    def _inside_wall(self, points: Array) -> Array:
        return self.cartridge.diameter / 2 - np.sqrt(points[0] ** 2 + points[1] ** 2)

    def _above_top(self, points: Array) -> Array:
        return points[2] - self.top

    def _above_floor(self, points: Array) -> Array:
        return points[2] - self.cartridge.floor

    def side_of(self, contact: Contact) -> str:
        """Which of its bounds a contact is with."""
        x, y, z = contact.point
        gaps = {"wall": self.cartridge.diameter / 2 - math.hypot(x, y), "floor": z - self.cartridge.floor}
        if self.cartridge.ceiling is not None:
            gaps["ceiling"] = self.cartridge.ceiling - z
        return min(gaps, key=lambda side: abs(gaps[side] - contact.margin))
