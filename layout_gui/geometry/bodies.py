"""The base classes of all bodies. Each body has a frame, a signed distance and a mesh."""

import math
from abc import ABC, abstractmethod
from functools import cached_property, reduce

import numpy as np

from layout_gui.geometry import hulls
from layout_gui.geometry.contact import Surface
from layout_gui.geometry.frames import Frame
from layout_gui.geometry.meshes import Mesh
from layout_gui.geometry.vectors import Array, Vector

AROUND = np.arange(24) * math.pi / 12  # the azimuths of a round surface's cells
FINELY_AROUND = np.arange(96) * math.pi / 48  # and those of its mesh


class Body(ABC):
    """A region of space. `name` is what findings call it, and `owner` the record that it belongs to."""

    name: str
    owner: str
    frame: Frame

    @abstractmethod
    def distance(self, points: Array) -> Array:
        """The signed distance of each point in mm, negative inside. Outside, it may be an underestimate."""

    def true_distance(self, points: Array) -> Array:
        """The exact distance in mm of points that lie outside. It costs more than `distance`."""
        return self.distance(points)

    @abstractmethod
    def mesh(self) -> Mesh:
        """The body's closed surface as triangles, in the world's frame. A body without end is cut off."""


class Solid(Body):
    """A body small enough for all of its surface to be searched."""

    centre: Vector  # of a sphere that holds it all
    radius: float

    @abstractmethod
    def rings(self) -> list[tuple[float, float, float]]:
        """Ellipses in its frame whose convex hull holds it, as `hulls.of_rings` takes them."""

    @property
    def inner_point(self) -> Vector:
        """A point inside the solid. `centre` may lie outside it, as that of a ring does."""
        return self.centre

    @property
    def greatest_depth(self) -> float:
        """An upper bound on how far inside the solid any point lies, in mm."""
        return self.radius

    def cradles(self, centre: Vector, radius: float) -> bool:
        """Whether a sphere is sure to lie clear of the solid, in a hollow that the convex hull covers."""
        return False

    @cached_property
    def support(self) -> hulls.SupportFunction:
        """The support function of a convex set that holds the solid, in the world's frame."""
        return hulls.of_rings(self.frame.origin[:, 0].tolist(), self.frame.axes.tolist(), self.rings())

    @property
    @abstractmethod
    def surface(self) -> Surface:
        """The solid's whole surface in the world's frame, as cells for `contact.deepest` to search."""


def past_corner(*gaps: Array) -> Array:
    """The distance to a region whose bounds meet at right angles, from the signed distance to each bound."""
    return np.sqrt(reduce(np.add, [np.square(np.maximum(gap, 0)) for gap in gaps]))


def onto_square(azimuths: Array) -> Array:
    """The distance from the centre of a square of half-side 1 to its edge, at each azimuth in radians."""
    return 1 / np.maximum(np.abs(np.cos(azimuths)), np.abs(np.sin(azimuths)))
