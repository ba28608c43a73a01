"""What every body has: a frame, a signed distance and a mesh."""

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
    """`name` is what findings call it, and `owner` the record that it belongs to."""

    name: str
    owner: str
    frame: Frame

    @abstractmethod
    def distance(self, points: Array) -> Array:
        """Negative inside. Outside, it may fall short of the true distance."""

    def true_distance(self, points: Array) -> Array:
        """For points outside: the distance itself, at a greater cost, where `distance` may fall short."""
        return self.distance(points)

    @abstractmethod
    def mesh(self) -> Mesh:
        """Closed, and in the world's frame. A body without end is cut off."""


class Solid(Body):
    """A body small enough for all of its surface to be searched."""

    centre: Vector  # of a sphere that holds it all
    radius: float

    @abstractmethod
    def rings(self) -> list[tuple[float, float, float]]:
        """Ellipses in its frame whose convex hull holds it, as `hulls.of_rings` takes them."""

    @property
    def inner_point(self) -> Vector:
        """One that lies in it, which its centre need not."""
        return self.centre

    @property
    def greatest_depth(self) -> float:
        """No point lies further inside it than this."""
        return self.radius

    def cradles(self, centre: Vector, radius: float) -> bool:
        """True only if a sphere lies in a hollow of it, where its hull cannot show that they are apart."""
        return False

    @cached_property
    def hull(self) -> hulls.SupportFunction:
        return hulls.of_rings(self.frame.origin[:, 0].tolist(), self.frame.axes.tolist(), self.rings())

    @property
    @abstractmethod
    def surface(self) -> Surface: ...


def past_corner(*gaps: Array) -> Array:
    """The distance to what lies within several bounds that meet squarely, from that to each."""
    return np.sqrt(reduce(np.add, [np.square(np.maximum(gap, 0)) for gap in gaps]))


def onto_square(azimuths: Array) -> Array:
    """How far from its centre a square of half-side 1 lies."""
    return 1 / np.maximum(np.abs(np.cos(azimuths)), np.abs(np.sin(azimuths)))
