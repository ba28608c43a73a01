"""Walls with round holes: flat ones, and tubes."""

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
EDGE = np.radians(np.arange(360))
OUTER, INNER = 0, 1  # a wall's two faces
_NODES = np.linspace(0, 1, 12)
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
        (x, y, z), (cx, cy, cz), (nx, ny, nz) = point, self.centre, self.direction
        ahead = (x - cx) * nx + (y - cy) * ny + (z - cz) * nz
        return self.radius - math.hypot(x - cx - ahead * nx, y - cy - ahead * ny, z - cz - ahead * nz)

    def circle(self, azimuths: Array) -> Array:
        return self.frame.world(self.radius * np.array((np.cos(azimuths), np.sin(azimuths), 0 * azimuths)))


class Wall(Body):
    bores: Sequence[Bore]
    thickness: float
    is_endless = False
    is_flat = False

    @abstractmethod
    def pierced(self, start: Vector, direction: Vector) -> list[tuple[float, int]]:
        """How far along a line it meets each face, holes or not."""

    @abstractmethod
    def normal_at(self, point: Vector) -> Vector:
        """Out of its outer face, nearest to a point."""

    @abstractmethod
    def edge(self, bore: Bore, face: int, azimuths: Array = EDGE) -> Array:
        """Points where a hole meets a face."""

    @abstractmethod
    def bore_depth(self, points: Array) -> Array:
        """How far points lie sideways inside its holes; negative over its metal."""

    @abstractmethod
    def clears(self, hull: hulls.SupportFunction, centre: Vector, radius: float, limit: float) -> bool:
        """True only if a hull, which lies within a sphere, is sure to stay more than `limit` away."""

    @abstractmethod
    def surfaces_near(self, points: Array, reach: float) -> list[Surface]:
        """Its faces and edges, cut down to the box around some points and `reach` beyond them."""

    def near(self, spheres: Sequence[Sphere], limit: float) -> Sequence[int]:
        """The indices of those that may come within `limit`; a first sifting of many, before `clears`."""
        return range(len(spheres))

    def bores_at(self, point: Vector) -> Sequence[Bore]:
        return self.bores

    def opening(self, point: Vector, direction: Vector, face: int) -> tuple[Bore | None, float]:
        """The hole nearest to where a line meets a face, and how far its edge is from the line.

        That is negative where the line misses the hole.
        """
        bore = max(self.bores_at(point), key=lambda bore: bore.depth_of(point), default=None)
        if bore is None:
            return None, -0.0
        opening = bore.depth_of(point)
        # A slanting line sees the hole foreshortened. Under three degrees that is at most 0.14 %.
        if opening > 0 and abs(dot(direction, bore.direction)) < math.cos(math.radians(3)):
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
        def lining(bore: Bore) -> Surface:
            def place(u: Array, v: Array) -> Array:
                outer, inner = self.edge(bore, OUTER, u), self.edge(bore, INNER, u)
                return outer + v.clip(0, 1) * (inner - outer)

            return Surface.grid(place, AROUND, _NODES[::11])

        return [lining(bore) for bore in self.bores]


class PanelEdge(NamedTuple):
    """A rectangle by its half-sizes, or a disc by its radius twice."""

    a: float
    b: float
    is_round: bool = False

    def beyond(self, x: Array, y: Array) -> Array:
        return (
            np.hypot(x, y) - self.a if self.is_round else np.maximum(np.abs(x) - self.a, np.abs(y) - self.b)
        )

    def corners(self) -> Array:
        """A row for each, anticlockwise."""
        if self.is_round:
            return self.a * np.column_stack((np.cos(EDGE[::2]), np.sin(EDGE[::2])))
        return np.array(((1, 1), (-1, 1), (-1, -1), (1, -1))) * (self.a, self.b)


class Panel(Wall):
    """Its metal lies under its frame's plane z = 0. With no outline it is endless."""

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
        return self.frame.axes[2] @ points - self._middle

    def bore_depth(self, points: Array) -> Array:
        depth = np.full(points.shape[1], -math.inf)
        for bore in self.bores:
            depth = np.maximum(depth, bore.depth(points))
        return depth

    def _beside(self, points: Array) -> Array:
        depth = self.bore_depth(points)
        return (
            np.maximum(depth, self.outline.beyond(*self.frame.local(points)[:2])) if self.outline else depth
        )

    def distance(self, points: Array) -> Array:
        return np.maximum(np.abs(self.levels(points)) - self.thickness / 2, self._beside(points))

    def true_distance(self, points: Array) -> Array:
        beside = self._beside(points)
        if self.outline and not self.outline.is_round:
            x, y, _ = np.abs(self.frame.local(points))
            beside = np.maximum(beside, past_corner(x - self.outline.a, y - self.outline.b))
        return past_corner(np.abs(self.levels(points)) - self.thickness / 2, beside)

    def pierced(self, start: Vector, direction: Vector) -> list[tuple[float, int]]:
        rise, level, half = dot(self.normal, direction), self.level(start), self.thickness / 2
        if abs(rise) < 1e-12:
            return []
        found = [((half - level) / rise, OUTER), ((-half - level) / rise, INNER)]
        if self.outline is None:
            return found
        x, y, _ = self.frame.local(np.array([along(start, direction, s) for s, _ in found]).T)
        return [each for each, beyond in zip(found, self.outline.beyond(x, y), strict=True) if beyond <= 0]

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
        (a, b, c), middle, reach = self.normal, self._middle, self.thickness / 2 + limit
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
        found = self._linings()
        if self.outline:
            halves = np.array(self.outline[:2])
            low, high = np.maximum(low, -halves), np.minimum(high, halves)
            found.append(self._side(self.outline))
        if (low < high).all():
            found += [patch(self.frame.world, low, high, z, self._beside) for z in (0, -self.thickness)]
        return found

    def _side(self, outline: PanelEdge) -> Surface:
        corners = outline.corners()
        turns = np.arange(len(corners)) * math.tau / len(corners)

        def place(u: Array, v: Array) -> Array:
            x, y = (np.interp(u, turns, values, period=math.tau) for values in corners.T)
            return self.frame.world(np.array((x, y, -self.thickness * v.clip(0, 1))))

        return Surface.grid(place, FINELY_AROUND, _NODES[::11])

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
