"""All that lies outside a cylinder with a floor and an open top, or above a ceiling."""

import math

import numpy as np

from layout_gui.geometry import hulls
from layout_gui.geometry.bodies import Body, Solid, past_corner
from layout_gui.geometry.contact import Contact, Surface, deepest, worst
from layout_gui.geometry.frames import Frame
from layout_gui.geometry.meshes import Mesh
from layout_gui.geometry.shapes.lathes import Lathe
from layout_gui.geometry.vectors import Array, Vector, Y, Z

_SKIN = 1.0  # mm; what its mesh shows of it


class Cup(Body):
    """It stands upright about the world's z axis."""

    def __init__(self, name: str, radius: float, floor: float, top: float, ceiling: float | None) -> None:
        self.name = self.owner = name
        self.radius, self.floor, self.top, self.ceiling = radius, floor, top, ceiling
        self.frame = Frame.of((0, 0, 0), Y, Z)

    def distance(self, points: Array) -> Array:
        found = np.minimum(
            np.maximum(self._inside_wall(points), self._above_top(points)), points[2] - self.floor
        )
        return found if self.ceiling is None else np.minimum(found, self.ceiling - points[2])

    def true_distance(self, points: Array) -> Array:
        found = past_corner(self._inside_wall(points), self._above_top(points))
        found = np.minimum(found, points[2] - self.floor)
        return found if self.ceiling is None else np.minimum(found, self.ceiling - points[2])

    def mesh(self) -> Mesh:
        inner, outer, top = self.radius, self.radius + _SKIN, max(self.top, self.floor + _SKIN)
        under = self.floor - _SKIN
        profile = (
            (0, under),
            (outer, under),
            (outer, top),
            (inner, top),
            (inner, self.floor),
            (0, self.floor),
        )
        return Lathe(self.name, self.name, self.frame, profile).mesh()

    def left_by(self, solid: Solid, limit: float) -> Contact | None:
        """How far a solid reaches through its wall, floor or ceiling."""
        (x, y, z), ceiling = solid.centre, self.ceiling
        lowest, highest, outermost = z - solid.radius, z + solid.radius, math.hypot(x, y) + solid.radius
        if self._nears_wall(outermost, lowest, limit) and self.surrounds(solid.hull, solid.centre, limit):
            outermost = -math.inf
        if not self.is_near(outermost, lowest, limit):
            found = None
        else:
            found = self.passed(solid.surface, outermost, lowest, highest, limit)
        if ceiling is not None and highest > ceiling - limit:
            return worst(found, deepest(solid.surface, lambda points: ceiling - points[2], limit))
        return found

    def surrounds(self, hull: hulls.SupportFunction, inside: Vector, limit: float) -> bool:
        """True only if a hull, with a point `inside` it, stays `limit` within its wall."""
        return hulls.within(hull, inside, self.radius - limit)

    def is_near(self, outermost: float, lowest: float, limit: float) -> bool:
        """Whether something that reaches so far from the axis, and so low, may meet its wall or floor."""
        return self._nears_wall(outermost, lowest, limit) or lowest < self.floor + limit

    def passed(
        self, surface: Surface, outermost: float, lowest: float, highest: float, limit: float
    ) -> Contact | None:
        """How far a surface within those bounds reaches through its wall or floor."""
        found = []
        if self._nears_wall(outermost, lowest, limit):
            found.append(
                deepest(surface, self._inside_wall, limit, self._above_top if highest > self.top else None)
            )
        if lowest < self.floor + limit:
            found.append(deepest(surface, lambda points: points[2] - self.floor, limit))
        return worst(*found)

    def _nears_wall(self, outermost: float, lowest: float, limit: float) -> bool:
        return lowest < self.top and outermost > self.radius - limit

    def _inside_wall(self, points: Array) -> Array:
        return self.radius - np.sqrt(points[0] ** 2 + points[1] ** 2)

    def _above_top(self, points: Array) -> Array:
        return points[2] - self.top

    def side_of(self, contact: Contact) -> str:
        """Which of its bounds a contact is with."""
        x, y, z = contact.point
        gaps = {"wall": self.radius - math.hypot(x, y), "floor": z - self.floor}
        if self.ceiling is not None:
            gaps["ceiling"] = self.ceiling - z
        return min(gaps, key=lambda side: abs(gaps[side] - contact.margin))
