"""The true least distance between two bodies, and the points between which it lies."""

import math
from collections.abc import Collection, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from layout_gui.geometry import triangles
from layout_gui.geometry.bodies import Body, Solid
from layout_gui.geometry.contact import (
    MEASURED,
    SPLIT,
    Contact,
    DistanceField,
    Effort,
    deepest,
    field_or_lower_bound,
)
from layout_gui.geometry.shapes.models import Model
from layout_gui.geometry.triangles import Probe, TriangleTree
from layout_gui.geometry.vectors import Array, Vector, vector

_MESH_SPLIT = 3  # since a mesh's distance costs by the point, and any other's by the call
_COARSE_CELLS = 36  # the cells that are split in each round while they are large
_FINEST = 0.03  # mm; the resolution for the narrowest gaps
_COARSEST = 0.3  # mm; and for the widest
_RESOLUTION_PER_ROOT_GAP = 0.12  # √mm


def _gap_resolution(gap: float) -> float:
    """How finely to search for a least gap, in mm. The wider it is, the less it changes about its least."""
    return min(max(_RESOLUTION_PER_ROOT_GAP * math.sqrt(max(gap, 0.0)), _FINEST), _COARSEST)


_TO_A_MESH = Effort(MEASURED, _gap_resolution, _MESH_SPLIT)
_TO_A_BODY = Effort(MEASURED, _gap_resolution, SPLIT, _COARSE_CELLS)
_NUDGES = 1e-3 * np.hstack((np.eye(3), -np.eye(3)))  # mm; the steps of a central difference


class Nearest(NamedTuple):
    """One end of the shortest line between two bodies. The other end is on `far`."""

    gap: float
    point: Array
    far: Body
    piece: str = ""  # of a model

    def line(self) -> tuple[Vector, Vector]:
        """Both ends of the shortest line. The far one lies down the gradient of the far body's distance."""
        ahead, behind = self.far.true_distance(self.point[:, None] + _NUDGES).reshape(2, 3)
        gradient = (ahead - behind) / (np.linalg.norm(ahead - behind) or 1)
        return vector(self.point), vector(self.point - max(self.gap, 0) * gradient)


def _true_within(body: Body, limit: float) -> DistanceField:
    """A field that is the body's true distance where that may be under `limit`, and else its quick one."""

    if isinstance(body, Model):
        return partial(field_or_lower_bound, body.true_distance)

    def field(points: Array) -> Array:
        distances = body.distance(points)
        near = ((distances > 0) & (distances < limit)).nonzero()[0]
        if len(near):
            distances[near] = body.true_distance(points.take(near, axis=1))
        return distances

    return field


def between(first: Body, second: Body, limit: float = math.inf) -> Nearest | None:
    """The least gap between two bodies, or None unless it is under `limit`. It is at most 0 if they meet."""
    small, large = sorted(
        (first, second), key=lambda body: body.radius if isinstance(body, Solid) else math.inf
    )
    if not isinstance(small, Solid):
        model_first = sorted((first, second), key=lambda body: not isinstance(body, Model))
        return _between_walls(*model_first, limit=limit)
    effort = _TO_A_MESH if isinstance(large, Model) else _TO_A_BODY
    found = deepest(small.surface, _true_within(large, limit), limit, effort=effort)
    if found and isinstance(large, Model):
        return Nearest(*found, large, large.title_at(found.point))
    return found and Nearest(*found, large)


def to_pieces(solid: Solid, model: Model, limit: float, known: Collection[str]) -> Iterator[Nearest]:
    """The distance to each piece of a model that is under `limit`, but for those whose titles are `known`."""
    for piece in model.pieces_near(solid, limit):
        if (title := model.title_of(piece)) not in known:
            alone = model.only(piece)
            if found := deepest(solid.surface, _true_within(alone, limit), limit, effort=_TO_A_MESH):
                yield Nearest(*found, alone, title)


def _between_walls(first: Body, second: Body, *, limit: float) -> Nearest | None:
    """The least gap between two bodies of which neither is a `Solid`, searched on the first one's mesh."""
    mesh = first.mesh()
    index = TriangleTree(mesh, np.zeros(len(mesh.triangles), dtype=int))
    field = second.true_distance if isinstance(second, Model) else _true_within(second, limit)
    probe = Probe(field, lambda middles, halves: np.zeros(middles.shape[1]))
    found: Contact | None = triangles.deepest(index.corners(index.near(probe, limit)), probe, limit)
    piece = first.title_at(found.point) if found and isinstance(first, Model) else ""
    return found and Nearest(*found, second, piece)
