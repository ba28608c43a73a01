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

_MESH_THICKNESS = 1.0  # mm; the thickness that its mesh shows


class Cup(Body):
    """The space outside an open-topped cylinder that stands upright about the world's z axis."""

    def __init__(self, name: str, radius: float, floor: float, top: float, ceiling: float | None) -> None:
        self.name = self.owner = name
        self.radius, self.floor, self.top, self.ceiling = radius, floor, top, ceiling
        self.frame = Frame.of((0, 0, 0), Y, Z)

    def distance(self, points: Array) -> Array:
        to_wall = np.maximum(self._inside_wall(points), self._above_top(points))
        gaps = np.minimum(to_wall, points[2] - self.floor)
        return gaps if self.ceiling is None else np.minimum(gaps, self.ceiling - points[2])

    def true_distance(self, points: Array) -> Array:
        gaps = past_corner(self._inside_wall(points), self._above_top(points))
        gaps = np.minimum(gaps, points[2] - self.floor)
        return gaps if self.ceiling is None else np.minimum(gaps, self.ceiling - points[2])

    def mesh(self) -> Mesh:
        inner, outer = self.radius, self.radius + _MESH_THICKNESS
        top = max(self.top, self.floor + _MESH_THICKNESS)
        under = self.floor - _MESH_THICKNESS
        profile = (
            (0, under),
            (outer, under),
            (outer, top),
            (inner, top),
            (inner, self.floor),
            (0, self.floor),
        )
        return Lathe(self.name, self.name, self.frame, profile).mesh()

    def contact_with_solid(self, solid: Solid, limit: float) -> Contact | None:
        """The contact at which a solid reaches furthest through the wall, the floor or the ceiling."""
        x, y, z = solid.centre
        ceiling = self.ceiling
        lowest, highest = z - solid.radius, z + solid.radius
        outermost = math.hypot(x, y) + solid.radius
        if self._nears_wall(outermost, lowest, limit) and self.surrounds(solid.support, solid.centre, limit):
            outermost = -math.inf
        if not self.is_near(outermost, lowest, limit):
            found = None
        else:
            found = self.passed(solid.surface, outermost, lowest, highest, limit)
        if ceiling is not None and highest > ceiling - limit:
            return worst(found, deepest(solid.surface, lambda points: ceiling - points[2], limit))
        return found

    def surrounds(self, hull: hulls.SupportFunction, inside: Vector, limit: float) -> bool:
        """Whether a hull, with a point `inside` it, is sure to stay `limit` within the wall."""
        return hulls.within(hull, inside, self.radius - limit)

    def is_near(self, outermost: float, lowest: float, limit: float) -> bool:
        """Whether something that reaches so far from the axis, and so low, may meet its wall or floor."""
        return self._nears_wall(outermost, lowest, limit) or lowest < self.floor + limit

    def passed(
        self, surface: Surface, outermost: float, lowest: float, highest: float, limit: float
    ) -> Contact | None:
        """The contact at which a surface within those bounds reaches furthest through the wall or floor."""
        contacts = []
        if self._nears_wall(outermost, lowest, limit):
            trim = self._above_top if highest > self.top else None
            contacts.append(deepest(surface, self._inside_wall, limit, trim))
        if lowest < self.floor + limit:
            contacts.append(deepest(surface, lambda points: points[2] - self.floor, limit))
        return worst(*contacts)

    def _nears_wall(self, outermost: float, lowest: float, limit: float) -> bool:
        return lowest < self.top and outermost > self.radius - limit

    def _inside_wall(self, points: Array) -> Array:
        return self.radius - np.sqrt(points[0] ** 2 + points[1] ** 2)

    def _above_top(self, points: Array) -> Array:
        return points[2] - self.top

    def side_of(self, contact: Contact) -> str:
        """The bound that a contact is with: "wall", "floor" or "ceiling"."""
        x, y, z = contact.point
        gaps = {"wall": self.radius - math.hypot(x, y), "floor": z - self.floor}
        if self.ceiling is not None:
            gaps["ceiling"] = self.ceiling - z
        return min(gaps, key=lambda side: abs(gaps[side] - contact.margin))
