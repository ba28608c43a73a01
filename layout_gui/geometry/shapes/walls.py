"""Walls with round holes: the base class, and the flat panel."""

import math
from abc import abstractmethod
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from layout_gui.geometry import hulls, meshes
from layout_gui.geometry.bodies import AROUND, FINELY_AROUND, Body, past_corner
from layout_gui.geometry.contact import DistanceField, Surface
from layout_gui.geometry.frames import Frame
from layout_gui.geometry.meshes import Mesh
from layout_gui.geometry.vectors import Array, Vector, along, dot, scale, subtract

Sphere = tuple[Vector, float]
EDGE = np.radians(np.arange(360))  # the azimuths at which a hole's edge is sampled
OUTER, INNER = 0, 1  # a wall's two faces
_NODES = np.linspace(0, 1, 12)
_ENDS = _NODES[::11]  # only the first and the last
_SQUARE_ON = math.cos(math.radians(3))  # within this, a hole is foreshortened by at most 0.14 %
_PAST_THE_HOLES = 100.0  # mm; where the mesh of a wall without end is cut off


class Bore:
    """A hole along its frame's z, which points out of the wall from where its axis meets the outer face."""

    def __init__(self, name: str, frame: Frame, radius: float) -> None:
        self.name, self.frame, self.radius = name, frame, radius
        self.centre, self.direction = frame.place((0, 0, 0)), frame.axis(2)

    def depth(self, points: Array) -> Array:
        """How far points lie sideways inside it."""
        x, y = self.frame.axes[:2] @ (points - self.frame.origin)
        return self.radius - np.sqrt(x * x + y * y)

    def depth_of(self, point: Vector) -> float:
        """How far one point lies sideways inside it, in mm."""
        (x, y, z), (cx, cy, cz), (nx, ny, nz) = point, self.centre, self.direction
        ahead = (x - cx) * nx + (y - cy) * ny + (z - cz) * nz
        return self.radius - math.hypot(x - cx - ahead * nx, y - cy - ahead * ny, z - cz - ahead * nz)

    def circle(self, azimuths: Array) -> Array:
        """Points of the circle about its centre, in the world's frame."""
        return self.frame.world(self.radius * np.array((np.cos(azimuths), np.sin(azimuths), 0 * azimuths)))


class Wall(Body):
    """A sheet of some thickness with round holes, between the faces `OUTER` and `INNER`."""

    bores: Sequence[Bore]
    thickness: float
    is_endless = False
    is_flat = False

    @abstractmethod
    def pierced(self, start: Vector, direction: Vector) -> list[tuple[float, int]]:
        """The distance along a line to each crossing of a face, with that face. Holes are ignored."""

    @abstractmethod
    def normal_at(self, point: Vector) -> Vector:
        """The unit normal out of the outer face, where that is nearest to a point."""

    @abstractmethod
    def edge(self, bore: Bore, face: int, azimuths: Array = EDGE) -> Array:
        """Points where a hole meets a face."""

    @abstractmethod
    def bore_depth(self, points: Array) -> Array:
        """How far points lie sideways inside its holes; negative over its metal."""

    @abstractmethod
    def clears(self, hull: hulls.SupportFunction, centre: Vector, radius: float, limit: float) -> bool:
        """Whether a hull, which lies within a sphere, is sure to stay more than `limit` away."""

    @abstractmethod
    def surfaces_near(self, points: Array, reach: float) -> list[Surface]:
        """The wall's faces and edges, cut down to the box around some points and `reach` beyond them."""

    def near(self, spheres: Sequence[Sphere], limit: float) -> Sequence[int]:
        """The indices of the spheres that may come within `limit`; a first sifting, before `clears`."""
        return range(len(spheres))

    def bores_at(self, point: Vector) -> Sequence[Bore]:
        """The holes that a point may lie in."""
        return self.bores

    def opening(self, point: Vector, direction: Vector, face: int) -> tuple[Bore | None, float]:
        """The hole nearest to where a line meets a face, and how far its edge is from the line.

        That is negative where the line misses the hole.
        """
        bore = max(self.bores_at(point), key=lambda bore: bore.depth_of(point), default=None)
        if bore is None:
            return None, -0.0
        opening = bore.depth_of(point)
        # A slanting line sees the hole foreshortened.
        if opening > 0 and abs(dot(direction, bore.direction)) < _SQUARE_ON:
            offsets = self.rim(bore, face) - np.array(point)[:, None]
            squares = np.einsum("ij,ij->j", offsets, offsets) - np.dot(direction, offsets) ** 2
            opening = min(opening, math.sqrt(max(squares[squares.argmin()], 0)))
        return bore, opening

    def rim(self, bore: Bore, face: int) -> Array:
        """The whole `edge`, which is kept, since every beam through the hole asks for it."""
        if (bore, face) not in self._rims:
            self._rims[bore, face] = self.edge(bore, face)
        return self._rims[bore, face]

    @cached_property
    def _rims(self) -> dict[tuple[Bore, int], Array]:
        return {}

    def _linings(self) -> list[Surface]:
        """The surfaces that line its holes."""

        def lining(bore: Bore) -> Surface:
            def place(u: Array, v: Array) -> Array:
                outer, inner = self.edge(bore, OUTER, u), self.edge(bore, INNER, u)
                return outer + v.clip(0, 1) * (inner - outer)

            return Surface.grid(place, AROUND, _ENDS)

        return [lining(bore) for bore in self.bores]


class PanelEdge(NamedTuple):
    """A rectangle by its half-sizes, or a disc by its radius twice."""

    a: float
    b: float
    is_round: bool = False

    def beyond(self, x: Array, y: Array) -> Array:
        """How far points lie outside the edge, in mm; negative inside."""
        if self.is_round:
            return np.hypot(x, y) - self.a
        return np.maximum(np.abs(x) - self.a, np.abs(y) - self.b)

    def corners(self) -> Array:
        """The corners of the outline, anticlockwise, a row for each. A disc is taken as a polygon."""
        if self.is_round:
            return self.a * np.column_stack((np.cos(EDGE[::2]), np.sin(EDGE[::2])))
        return np.array(((1, 1), (-1, 1), (-1, -1), (1, -1))) * (self.a, self.b)


class Panel(Wall):
    """A flat wall, whose metal lies under its frame's plane z = 0. With no outline it is endless."""

    is_flat = True

    def __init__(
        self, name: str, frame: Frame, thickness: float, outline: PanelEdge | None, bores: Sequence[Bore]
    ) -> None:
        self.name = self.owner = name
        self.frame, self.thickness, self.outline, self.bores = frame, thickness, outline, bores
        self.is_endless = outline is None
        self.normal, self.point = frame.axis(2), frame.place((0, 0, 0))
        self._middle = dot(self.normal, self.point) - thickness / 2

    def level(self, point: Vector) -> float:
        """How far a point lies above the middle of its thickness."""
        x, y, z = self.normal
        return x * point[0] + y * point[1] + z * point[2] - self._middle

    def normal_at(self, point: Vector) -> Vector:
        return self.normal

    def levels(self, points: Array) -> Array:
        """The `level` of each of several points, in mm."""
        return self.frame.axes[2] @ points - self._middle

    def bore_depth(self, points: Array) -> Array:
        depth = np.full(points.shape[1], -math.inf)
        for bore in self.bores:
            depth = np.maximum(depth, bore.depth(points))
        return depth

    def _beside(self, points: Array) -> Array:
        """How far points lie sideways off its metal, in a hole or past its outline, in mm."""
        depth = self.bore_depth(points)
        if not self.outline:
            return depth
        return np.maximum(depth, self.outline.beyond(*self.frame.local(points)[:2]))

    def distance(self, points: Array) -> Array:
        return np.maximum(np.abs(self.levels(points)) - self.thickness / 2, self._beside(points))

    def true_distance(self, points: Array) -> Array:
        beside = self._beside(points)
        if self.outline and not self.outline.is_round:
            x, y, _ = np.abs(self.frame.local(points))
            beside = np.maximum(beside, past_corner(x - self.outline.a, y - self.outline.b))
        return past_corner(np.abs(self.levels(points)) - self.thickness / 2, beside)

    def pierced(self, start: Vector, direction: Vector) -> list[tuple[float, int]]:
        rise = dot(self.normal, direction)
        level = self.level(start)
        half = self.thickness / 2
        if abs(rise) < 1e-12:
            return []
        crossings = [((half - level) / rise, OUTER), ((-half - level) / rise, INNER)]
        if self.outline is None:
            return crossings
        x, y, _ = self.frame.local(np.array([along(start, direction, s) for s, _ in crossings]).T)
        return [
            crossing
            for crossing, beyond in zip(crossings, self.outline.beyond(x, y), strict=True)
            if beyond <= 0
        ]

    def edge(self, bore: Bore, face: int, azimuths: Array = EDGE) -> Array:
        return bore.circle(azimuths) - face * self.thickness * self.frame.axes[2][:, None]

    def clears(self, hull: hulls.SupportFunction, centre: Vector, radius: float, limit: float) -> bool:
        level, reach = self.level(centre), self.thickness / 2 + limit
        if abs(level) >= reach + radius:
            return True
        side = math.copysign(1, level)
        if side * self.level(hull(*scale(self.normal, -side))) >= reach:
            return True
        return self.outline is not None and hulls.apart(hull, self._hull, subtract(centre, self.point), limit)

    def near(self, spheres: Sequence[Sphere], limit: float) -> Sequence[int]:
        a, b, c = self.normal
        middle = self._middle
        reach = self.thickness / 2 + limit
        return [
            index
            for index, ((x, y, z), radius) in enumerate(spheres)
            if not abs(a * x + b * y + c * z - middle) >= reach + radius
        ]

    @cached_property
    def _hull(self) -> hulls.SupportFunction:
        assert self.outline
        a, b = (half * (1 if self.outline.is_round else math.sqrt(2)) for half in self.outline[:2])
        return hulls.of_rings(self.point, self.frame.axes.tolist(), [(a, b, 0), (a, b, -self.thickness)])

    def surfaces_near(self, points: Array, reach: float) -> list[Surface]:
        local = self.frame.local(points)[:2]
        low, high = local.min(axis=1) - reach, local.max(axis=1) + reach
        surfaces = self._linings()
        if self.outline:
            halves = np.array(self.outline[:2])
            low, high = np.maximum(low, -halves), np.minimum(high, halves)
            surfaces.append(self._side(self.outline))
        if (low < high).all():
            surfaces += [patch(self.frame.world, low, high, z, self._beside) for z in (0, -self.thickness)]
        return surfaces

    def _side(self, outline: PanelEdge) -> Surface:
        corners = outline.corners()
        turns = np.arange(len(corners)) * math.tau / len(corners)

        def place(u: Array, v: Array) -> Array:
            x, y = (np.interp(u, turns, values, period=math.tau) for values in corners.T)
            return self.frame.world(np.array((x, y, -self.thickness * v.clip(0, 1))))

        return Surface.grid(place, FINELY_AROUND, _ENDS)

    def mesh(self) -> Mesh:
        circles = [self.frame.local(bore.circle(FINELY_AROUND))[:2].T for bore in self.bores]
        reach = max((np.abs(circle).max() for circle in circles), default=0) + _PAST_THE_HOLES
        whole = shapely.Polygon((self.outline or PanelEdge(reach, reach)).corners())
        area = whole - shapely.union_all([shapely.Polygon(circle) for circle in circles])
        return meshes.extruded(area, -self.thickness, 0).placed(self.frame)


def patch(
    place: Callable[[Array], Array], low: Array, high: Array, level: float, trim: DistanceField
) -> Surface:
    """A rectangle of two coordinates at one level of a third, which `place` maps into the world."""

    def at(u: Array, v: Array) -> Array:
        first, second = (low[i] + shares.clip(0, 1) * (high[i] - low[i]) for i, shares in enumerate((u, v)))
        return place(np.array((first, second, np.full(len(u), level))))

    return Surface.grid(at, _NODES, _NODES)._replace(trim=trim)
