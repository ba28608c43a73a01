"""A body's own axes."""

import math
from typing import NamedTuple

import numpy as np

from layout_gui.geometry.vectors import Array, Vector, Y, Z, along, cross, dot, subtract, turn, vector


class Frame(NamedTuple):
    """An origin and three right-handed unit axes, given in the world's frame."""

    origin: Array  # a column
    axes: Array  # a row for each of x, y and z

    @classmethod
    def of(cls, origin: Vector, y: Vector, z: Vector) -> "Frame":
        return cls(np.array(origin, dtype=float)[:, None], np.array((cross(y, z), y, z)))

    @classmethod
    def tilted(cls, origin: Vector, tilt: float, azimuth: float) -> "Frame":
        """A frame whose z leans toward -x by `tilt`, and is then turned about the upright. Degrees."""
        y = turn(Y, Z, math.radians(azimuth))
        return cls.of(origin, y, turn(Z, y, -math.radians(tilt)))

    @classmethod
    def turned_about_axes(cls, origin: Vector, turns: Vector) -> "Frame":
        """A frame turned right-handedly about the world's x, then y, then z, by angles in degrees."""
        axes = np.eye(3)
        for index, angle in enumerate(map(math.radians, turns)):
            first, second = (index + 1) % 3, (index + 2) % 3
            cos, sin = round(math.cos(angle), 15), round(math.sin(angle), 15)
            axes[:, [first, second]] = axes[:, [first, second]] @ np.array(((cos, sin), (-sin, cos)))
        return cls(np.array(origin, dtype=float)[:, None], axes)

    def local(self, points: Array) -> Array:
        """The coordinates in this frame of points of the world. Both are three rows."""
        return self.axes.dot(points - self.origin)

    def world(self, points: Array) -> Array:
        """The world's coordinates of points of this frame. Both are three rows."""
        return self.axes.T.dot(points) + self.origin

    def place(self, point: Vector) -> Vector:
        """The world's coordinates of one point of this frame."""
        (x, y, z), (origin,) = self.axes.tolist(), self.origin.T.tolist()
        return along(along(along(origin, x, point[0]), y, point[1]), z, point[2])

    def moved_to(self, point: Vector) -> "Frame":
        """The same axes, at one of its own points."""
        return Frame(np.array(self.place(point))[:, None], self.axes)

    def turned(self, direction: Vector | Array) -> Vector:
        """The world's components of a direction of this frame."""
        return vector(self.axes.T @ direction)

    def find(self, point: Vector) -> Vector:
        """The coordinates in this frame of one point of the world."""
        (x, y, z), (origin,) = self.axes.tolist(), self.origin.T.tolist()
        offset = subtract(point, origin)
        return dot(x, offset), dot(y, offset), dot(z, offset)

    def axis(self, index: int) -> Vector:
        return vector(self.axes[index])
