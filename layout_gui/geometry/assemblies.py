"""An imported CAD model as triangles: its named pieces, and the trees that make them quick to search."""

import atexit
import random
import weakref
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from layout_gui.geometry import shells
from layout_gui.geometry.meshes import Mesh
from layout_gui.geometry.triangles import TriangleTree
from layout_gui.geometry.vectors import Array
from layout_gui.runtime.heap import release_freed_memory

_random = random.Random(0)  # NumPy's own would be imported at every start
# Directions that no face of a real part runs along.
_DIRECTIONS = np.array([_random.gauss(0, 1) for _ in range(36)]).reshape(-1, 3)
_LONG = 1e6  # with shorter rays, libigl would miss tiny triangles
# In opposite pairs, since one flat hole cannot let both out.
_RAYS = _LONG * np.stack((_DIRECTIONS, -_DIRECTIONS), axis=1).reshape(-1, 3)
_MOST_LEADERS = 12  # the most points that `_leaders` lets stand for their neighbours
_OVERLAP = 0.99  # under 1, since balls on the two sides of a face can just touch
_OFF_EDGES = 1e-4  # mm; the scale of the step that takes a line off the mesh's edges
_pieces: weakref.WeakSet["Piece"] = weakref.WeakSet()


@atexit.register
def _release_trees() -> None:
    """Free libigl's trees. It prints a page about leaks if any outlives the interpreter."""
    for piece in _pieces:
        vars(piece).pop("_tree", None)


class Piece:
    """One part of an assembly. Sheets in it are walls of no thickness."""

    def __init__(self, name: str, mesh: Mesh) -> None:
        # In the layout that libigl takes, so that it needs no copies.
        self._vertices = np.ascontiguousarray(mesh.vertices.T)
        self._triangles = np.ascontiguousarray(mesh.triangles, dtype=np.int64)
        self.name, self.mesh = name, Mesh(self._vertices.T, self._triangles)
        self.low, self.high = mesh.vertices.min(axis=1), mesh.vertices.max(axis=1)
        _pieces.add(self)

    @cached_property
    def closed(self) -> Array:
        """A mask of the triangles that belong to a shell with an inside."""
        return shells.closed_triangles(self.mesh)

    @cached_property
    def _has_inside(self) -> bool:
        return bool(self.closed.any())

    @cached_property
    def edges(self) -> shells.Edges:
        return shells.edges_of(self.mesh)

    @cached_property
    def _tree(self) -> Any:
        import igl

        tree = igl.AABB()
        tree.init(self._vertices, self._triangles)
        return tree

    @cached_property
    def _outward(self) -> Array:
        """The outward area vector of each triangle, as a row; zero for those of a sheet."""
        return (shells.area_vectors(self.mesh) * self.closed[:, None]).astype(np.float32)

    def prepare(self) -> None:
        """Fill the caches that queries need."""
        _ = self.edges, self._has_inside, self._outward, self._tree

    def holds(self, points: Array) -> Array:
        """A mask of the points that lie inside the piece, found by casting rays."""
        inside = ((self.low <= points.T) & (self.high >= points.T)).all(axis=1)
        if not self._has_inside:
            return np.zeros_like(inside)
        if inside.any():
            # Where a mesh has holes, two rays could both leave through them.
            exits = self._net_exits(points.T[inside], _RAYS[: 6 if len(self.edges.loose) else 2])
            held = exits[:, 0] != 0
            in_doubt = (exits != exits[:, :1]).any(axis=1)
            if in_doubt.any():  # a ray has left through a crack, or has met an edge
                winding_numbers = self._net_exits(points.T[inside][in_doubt], _RAYS).mean(axis=1)
                held[in_doubt] = np.abs(winding_numbers) > 0.5
            inside[inside] = held
        return inside

    def _net_exits(self, starts: Array, rays: Array) -> Array:
        """How much more often a ray leaves metal than enters it: a row for each start, a column for each ray.

        Over all directions, its mean is the winding number. libigl's own takes as much memory as its tree.
        """
        starts, directions = starts.repeat(len(rays), axis=0), np.tile(rays, (len(starts), 1))
        hits = self._tree.intersect_ray(self._vertices, self._triangles, starts, directions)
        ray_numbers = np.arange(len(hits)).repeat([len(ray_hits) for ray_hits in hits])
        hit_triangles = np.array([hit[0] for ray_hits in hits for hit in ray_hits], dtype=int)
        leaving = np.sign(np.einsum("ij,ij->i", self._outward[hit_triangles], directions[ray_numbers]))
        return np.bincount(ray_numbers, leaving, len(hits)).reshape(-1, len(rays))

    def cuts(self, start: Array, stop: Array) -> bool:
        """Whether a face lies across a line. That is moved a little, since it may well run along edges."""
        starts = start + _OFF_EDGES * _DIRECTIONS[:1]
        ray = _LONG * (stop - start)
        (hits,) = self._tree.intersect_ray(self._vertices, self._triangles, starts, ray[None])
        return any(hit[1] * _LONG <= 1 for hit in hits)

    def _nearest(self, points: Array) -> tuple[Array, Array, Array]:
        """Each point's squared distance to the surface, its nearest triangle, and the foot on that."""
        return self._tree.squared_distance(self._vertices, self._triangles, np.ascontiguousarray(points.T))

    def gaps(self, points: Array) -> Array:
        """The unsigned distance of each point from the surface, in mm."""
        return np.sqrt(self._nearest(points)[0])

    def triangle_at(self, point: Array) -> int:
        """The index of the triangle that is nearest to a point."""
        return int(self._nearest(point[:, None])[1][0])

    def distance(self, points: Array) -> Array:
        """The signed distance of each point in mm, negative inside."""
        gaps = self.gaps(points)
        leaders, followed = np.unique(_leaders(points, gaps), return_inverse=True)
        return np.where(self.holds(points[:, leaders])[followed], -gaps, gaps)


def _leaders(points: Array, gaps: Array) -> Array:
    """The index of a leader for each point: a point that is sure to lie on the same side of the surface.

    Each point has an empty ball of radius `gaps` about it, and no face passes between balls that overlap.
    """
    leaders, free = np.arange(len(gaps)), gaps.copy()
    for _ in range(min(len(gaps) // 4, _MOST_LEADERS)):
        leader = int(free.argmax())
        if free[leader] <= 0:
            break
        offsets = points - points[:, leader, None]
        near = np.sqrt(np.einsum("ij,ij->j", offsets, offsets)) < _OVERLAP * (gaps + gaps[leader])
        leaders[near & (free >= 0)] = leader
        free[near] = -1
    return leaders


class Assembly:
    """The pieces of one model, in the model's own frame, with their bounding boxes."""

    def __init__(self, pieces: Sequence[Piece]) -> None:
        self.pieces = pieces
        self.lows, self.highs = np.array([(piece.low, piece.high) for piece in pieces]).transpose(1, 0, 2)
        self.low, self.high = self.lows.min(axis=0), self.highs.max(axis=0)
        self.middle = (self.low + self.high) / 2
        self.is_prepared = False
        self.count = sum(len(piece.mesh.triangles) for piece in pieces)

    @cached_property
    def mesh(self) -> Mesh:
        meshes = [piece.mesh for piece in self.pieces]
        if len(meshes) == 1:
            return meshes[0]
        starts = np.cumsum([0, *(mesh.vertices.shape[1] for mesh in meshes)])
        joined = [mesh.triangles + start for mesh, start in zip(meshes, starts, strict=False)]
        return Mesh(np.concatenate([mesh.vertices for mesh in meshes], axis=1), np.concatenate(joined))

    @cached_property
    def corners(self) -> Array:
        """The eight corners of its bounding box, as three rows."""
        return np.array(np.meshgrid(*np.column_stack((self.low, self.high)))).reshape(3, -1)

    @cached_property
    def whole(self) -> Piece:
        """All pieces joined into one, for distance queries."""
        return self.pieces[0] if len(self.pieces) == 1 else Piece("", self.mesh)

    def piece_at(self, point: Array) -> Piece:
        """The piece that is nearest to a point."""
        ends = np.cumsum([len(piece.mesh.triangles) for piece in self.pieces])
        return self.pieces[int(ends.searchsorted(self.whole.triangle_at(point), side="right"))]

    @cached_property
    def index(self) -> TriangleTree:
        """The bounding volume hierarchy of all triangles, each labelled with the number of its piece."""
        counts = [len(piece.mesh.triangles) for piece in self.pieces]
        return TriangleTree(self.mesh, np.repeat(np.arange(len(counts)), counts))

    def prepare(self, progress: Callable[[float], None]) -> None:
        """Do now what the first check and the first picture would otherwise wait for."""
        if self.is_prepared:
            return
        _ = self.index  # first, so that libigl's trees fill the room that its making leaves
        for number, piece in enumerate(self.pieces):
            progress(number / len(self.pieces))
            piece.prepare()
        self.whole.gaps(self.low[:, None])
        self.is_prepared = True
        release_freed_memory()

    def around(self, points: Array) -> list[Piece]:
        """The pieces whose boxes hold any of some points."""
        inside = ((points.T[:, None] >= self.lows) & (points.T[:, None] <= self.highs)).all(axis=2)
        return [self.pieces[number] for number in np.flatnonzero(inside.any(axis=0)).tolist()]
