"""Orthographic views, from any direction."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from layout_gui.geometry.vectors import Array, Vector, X, Y, Z, across, along, cross, dot, scale, unit

Point = tuple[float, float]

_VERTICAL = 0.999999  # the cosine from z past which a view counts as one from above or below
_USUAL_SIDE = (0.6, -1, 0.3)  # a direction on the side from which the usual views look


@dataclass(frozen=True)
class View:
    """An orthographic view, by the world's unit vectors that point right and up in its picture."""

    name: str
    right: Vector
    up: Vector

    @classmethod
    def from_direction(cls, name: str, toward: Vector) -> "View":
        """The view from far along `toward`, with z upward unless that points at the viewer."""
        toward = unit(toward)
        up = across(Z if abs(toward[2]) < _VERTICAL else Y, toward)
        return cls(name, cross(unit(up), toward), unit(up))

    @classmethod
    def square_to(cls, name: str, axis: Vector) -> "View":
        """The true view of a plane, from the side that is nearer to those of the usual views."""
        return cls.from_direction(name, axis if dot(axis, _USUAL_SIDE) > 0 else scale(axis, -1))

    @cached_property
    def toward(self) -> Vector:
        """The unit vector from the picture to the viewer."""
        return cross(self.right, self.up)

    @cached_property
    def _axes(self) -> Array:
        return np.array((self.right, self.up))

    @cached_property
    def axis_names(self) -> tuple[str, str]:
        names = {X: "x", Y: "y", Z: "z"}
        return names.get(self.right, "u"), names.get(self.up, "v")

    @property
    def is_upright(self) -> bool:
        """Whether level planes are seen edge-on."""
        return self.up[2] > 1 - 1e-12

    def flat(self, vector: Vector) -> Point:
        """The place in the picture of one point or vector of the world."""
        (x, y, z), right, up = vector, self.right, self.up
        return x * right[0] + y * right[1] + z * right[2], x * up[0] + y * up[1] + z * up[2]

    def project(self, points: Array) -> Array:
        """The places in the picture, a row for each, of points that are given as three rows."""
        return (self._axes @ points).T

    def lift(self, point: Point) -> Vector:
        """The point of the world, in the plane through the origin, that is seen at a point of the picture."""
        return along(scale(self.right, point[0]), self.up, point[1])

    def lift_onto(self, point: Point, anchor: Vector, normal: Vector) -> Vector:
        """The point of a plane, which is not edge-on, that is seen at a point of the picture."""
        start = self.lift(point)
        depth = (dot(anchor, normal) - dot(start, normal)) / dot(self.toward, normal)
        return along(start, self.toward, depth)

    def facing(self, direction: Vector | Array) -> float:
        """The unsigned cosine between a unit vector and the line of sight: 0 for one in the picture."""
        (x, y, z), toward = direction, self.toward
        return float(abs(x * toward[0] + y * toward[1] + z * toward[2]))

    def nearness(self, point: Vector) -> float:
        """How far a point lies toward the viewer from the origin, in mm."""
        return dot(point, self.toward)

    def sideways(self, direction: Vector) -> Vector:
        """A unit vector in the picture that is square to a direction."""
        found = cross(self.toward, direction)
        return unit(found) if math.hypot(*found) > 1e-6 else self.right


FOLDED = View("folded", X, Z)
SIDE = View("side", Y, Z)
TOP = View("top", X, Y)
# Path length to the right and the beam's radius upward. Its points are stored as (length, 0, radius).
UNFOLDED = View("unfolded", X, Z)
PLANES = {view.name: view for view in (FOLDED, TOP)}
