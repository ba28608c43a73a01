"""Somebody else's CAD model, as triangles: its named pieces, with what makes them quick to search."""

import atexit
import random
import weakref
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from layout_gui.geometry import shells
from layout_gui.geometry.meshes import Mesh
from layout_gui.geometry.triangles import Index
from layout_gui.geometry.vectors import Array
from layout_gui.runtime.heap import release_freed_memory

_chance = random.Random(0)  # NumPy's own would be imported at every start
# Directions that no face of a real part runs along.
_DIRECTIONS = np.array([_chance.gauss(0, 1) for _ in range(36)]).reshape(-1, 3)
_LONG = 1e6  # with shorter rays, libigl would miss tiny triangles
# In opposite pairs, since one flat hole cannot let both out.
_RAYS = _LONG * np.stack((_DIRECTIONS, -_DIRECTIONS), axis=1).reshape(-1, 3)
_MOST_LEADERS, _OVERLAP = 12, 0.99  # balls on the two sides of a face can just touch
_pieces: weakref.WeakSet["Piece"] = weakref.WeakSet()


@atexit.register
def _release_trees() -> None:
    """libigl prints a page about leaks if any outlives the interpreter, as those of an open window would."""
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
        """A row for each triangle; nought for those of a sheet."""
        return (shells.area_vectors(self.mesh) * self.closed[:, None]).astype(np.float32)

    def prepare(self) -> None:
        _ = self.edges, self._has_inside, self._outward, self._tree

    def holds(self, points: Array) -> Array:
        inside = ((self.low <= points.T) & (self.high >= points.T)).all(axis=1)
        if not self._has_inside:
            return np.zeros_like(inside)
        if inside.any():
            # Where a mesh has holes, two rays could both leave through them.
            turns = self._turns(points.T[inside], _RAYS[: 6 if len(self.edges.loose) else 2])
            held, in_doubt = turns[:, 0] != 0, (turns != turns[:, :1]).any(axis=1)
            if in_doubt.any():  # a ray has left through a crack, or has met an edge
                held[in_doubt] = np.abs(self._turns(points.T[inside][in_doubt], _RAYS).mean(axis=1)) > 0.5
            inside[inside] = held
        return inside

    def _turns(self, starts: Array, rays: Array) -> Array:
        """How much more often a ray leaves metal than enters it: a row for each start, a column for each ray.

        Over all directions, its mean is the winding number. libigl's own takes as much memory as its tree.
        """
        starts, directions = starts.repeat(len(rays), axis=0), np.tile(rays, (len(starts), 1))
        hits = self._tree.intersect_ray(self._vertices, self._triangles, starts, directions)
        numbers = np.arange(len(hits)).repeat([len(each) for each in hits])
        met = np.array([hit[0] for each in hits for hit in each], dtype=int)
        leaving = np.sign(np.einsum("ij,ij->i", self._outward[met], directions[numbers]))
        return np.bincount(numbers, leaving, len(hits)).reshape(-1, len(rays))

    def cuts(self, start: Array, stop: Array) -> bool:
        """Whether a face lies across a line. That is moved a little, since it may well run along edges."""
        starts, ray = start + 1e-4 * _DIRECTIONS[:1], _LONG * (stop - start)
        (hits,) = self._tree.intersect_ray(self._vertices, self._triangles, starts, ray[None])
        return any(hit[1] * _LONG <= 1 for hit in hits)

    def _nearest(self, points: Array) -> tuple[Array, Array, Array]:
        return self._tree.squared_distance(self._vertices, self._triangles, np.ascontiguousarray(points.T))

    def gaps(self, points: Array) -> Array:
        """To its surface, from either side."""
        return np.sqrt(self._nearest(points)[0])

    def triangle_at(self, point: Array) -> int:
        """The nearest one."""
        return int(self._nearest(point[:, None])[1][0])

    def distance(self, points: Array) -> Array:
        """Negative inside."""
        gaps = self.gaps(points)
        leaders, followed = np.unique(_leaders(points, gaps), return_inverse=True)
        return np.where(self.holds(points[:, leaders])[followed], -gaps, gaps)


def _leaders(points: Array, gaps: Array) -> Array:
    """For each point, one that is sure to lie on the same side: no face passes between balls that overlap."""
    leaders, free = np.arange(len(gaps)), gaps.copy()
    for _ in range(min(len(gaps) // 4, _MOST_LEADERS)):
        if free[leader := int(free.argmax())] <= 0:
            break
        offsets = points - points[:, leader, None]
        near = np.sqrt(np.einsum("ij,ij->j", offsets, offsets)) < _OVERLAP * (gaps + gaps[leader])
        leaders[near & (free >= 0)], free[near] = leader, -1
    return leaders


class Assembly:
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
        """Of its box."""
        return np.array(np.meshgrid(*np.column_stack((self.low, self.high)))).reshape(3, -1)

    @cached_property
    def whole(self) -> Piece:
        """All of it, for distances."""
        return self.pieces[0] if len(self.pieces) == 1 else Piece("", self.mesh)

    def piece_at(self, point: Array) -> Piece:
        """The nearest one."""
        ends = np.cumsum([len(piece.mesh.triangles) for piece in self.pieces])
        return self.pieces[int(ends.searchsorted(self.whole.triangle_at(point), side="right"))]

    @cached_property
    def index(self) -> Index:
        counts = [len(piece.mesh.triangles) for piece in self.pieces]
        return Index(self.mesh, np.repeat(np.arange(len(counts)), counts))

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
