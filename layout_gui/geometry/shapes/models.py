"""An imported CAD model as a body: an assembly, placed in the world."""

import math
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from layout_gui.geometry import contact, triangles
from layout_gui.geometry.assemblies import Assembly, Piece
from layout_gui.geometry.bodies import Body, Solid
from layout_gui.geometry.contact import TOUCH_RESOLUTION, Contact, DistanceField, Effort, worst
from layout_gui.geometry.frames import Frame
from layout_gui.geometry.meshes import Mesh
from layout_gui.geometry.triangles import PastBoxes, Probe
from layout_gui.geometry.vectors import Array, Vector

_FLUSH = -TOUCH_RESOLUTION / 2  # a part that sits on a face does not collide with it
_SOUNDING = Effort(10, lambda least: 0.1, split=3, coarse_cells=36)  # a model's distance costs by the point
Touch = tuple[str, Contact]  # with the name of the piece


class Model(Body):
    """An assembly of triangles in a frame. The title of a piece is its name, or "" if it is the only one."""

    def __init__(self, name: str, frame: Frame, assembly: Assembly, has_pieces: bool) -> None:
        """Set `has_pieces` where the file holds several, so that their names say something."""
        self.name = self.owner = name
        self.frame, self.assembly, self.has_pieces = frame, assembly, has_pieces

    def placed(self, frame: Frame) -> "Model":
        """The same triangles, in another place."""
        return Model(self.name, frame, self.assembly, self.has_pieces)

    def only(self, piece: Piece) -> "Model":
        """A model in the same place that has only this piece."""
        return Model(self.name, self.frame, Assembly([piece]), self.has_pieces)

    def mesh(self) -> Mesh:
        return self.assembly.mesh.placed(self.frame)

    def distance(self, points: Array) -> Array:
        local = self.frame.local(points)
        return np.minimum.reduce([each.distance(local) for each in self.assembly.pieces])

    def corners(self) -> Array:
        """The eight corners of a box that holds it."""
        return self.frame.world(self.assembly.corners)

    def title_of(self, piece: Piece) -> str:
        return piece.name if self.has_pieces else ""

    def _local(self, field: DistanceField) -> DistanceField:
        return lambda points: field(self.frame.world(points))

    def probe(self, field: DistanceField, past_boxes: PastBoxes, trim: DistanceField, slope: float) -> Probe:
        """A region for a search of its triangles. Only `past_boxes` is given in the model's own frame."""
        return Probe(self._local(field), past_boxes, self._local(trim), slope)

    def _probe_of(self, solid: Solid) -> Probe:
        """The region that a solid fills, for a search of the model's triangles."""
        centre = np.array(self.frame.find(solid.centre))[:, None]
        to_solid = solid.frame.axes @ self.frame.axes.T
        a, b, levels = np.array(solid.rings()).T[..., None]
        levels = levels - solid.frame.find(solid.centre)[2]

        def past_boxes(middles: Array, halves: Array) -> Array:
            """A lower bound on each box's gap to the solid: its distance less the hull's reach that way."""
            offsets = middles - centre
            offsets = to_solid.dot(offsets - np.minimum(np.maximum(offsets, -halves), halves))
            lengths = np.sqrt(np.einsum("ij,ij->j", offsets, offsets))
            reach = np.sqrt(np.square(a * offsets[0]) + np.square(b * offsets[1])) + levels * offsets[2]
            return np.where(lengths > 1e-9, lengths - reach.max(axis=0) / (lengths + 1e-12), -1)

        return Probe(self._local(solid.distance), past_boxes)

    def reached(self, probe: Probe, limit: float) -> Iterator[tuple[Piece, Contact]]:
        """Each piece on whose surface the probe's field is under `limit`, with the least point there."""
        index = self.assembly.index
        near = index.near(probe, limit)
        if not len(near):
            return
        labels = index.labels[near]
        for label in np.flatnonzero(np.bincount(labels)).tolist():
            if found := triangles.deepest(index.corners(near[labels == label]), probe, limit):
                point = self.frame.world(found.point[:, None])[:, 0]
                yield self.assembly.pieces[label], Contact(found.margin, point)

    def holders(self, points: Sequence[Vector]) -> list[list[Piece]]:
        """The pieces that each point lies in."""
        local = self.frame.local(np.array(points, dtype=float).reshape(-1, 3).T)
        held = [(piece, piece.holds(local).tolist()) for piece in self.assembly.around(local)]
        return [[piece for piece, inside in held if inside[number]] for number in range(len(points))]

    def touching(self, solid: Solid, holders: Sequence[Piece], limit: float) -> list[Touch]:
        """The contacts of a solid with each piece that it overlaps, or comes within `limit` of.

        `holders` are the pieces that hold the solid's inner point.
        """
        contacts = dict(self.reached(self._probe_of(solid), limit or _FLUSH))
        for piece in dict.fromkeys([*holders, *(piece for piece in contacts if contacts[piece].margin < 0)]):
            known = contacts.get(piece)
            bar = min(known.margin, 0) if known else 0
            field = partial(contact.field_or_lower_bound, partial(self._distance_to, piece))
            sunk = contact.deepest(solid.surface, field, bar, effort=_SOUNDING)
            if deepest := worst(known, sunk):
                contacts[piece] = deepest
        return [(self.title_of(piece), deepest_contact) for piece, deepest_contact in contacts.items()]

    def contacts(self, solid: Solid, limit: float) -> list[Touch]:
        """The result of `touching` for a solid whose holders are not yet known."""
        if self.beyond(solid.centre) >= solid.radius + limit:
            return []
        return self.touching(solid, self.holders([solid.inner_point])[0], limit)

    def pieces_near(self, solid: Solid, limit: float) -> list[Piece]:
        """The pieces whose surfaces may come within `limit` of a solid."""
        index = self.assembly.index
        labels = index.labels[index.within(self._probe_of(solid).past_boxes, limit)]
        return [self.assembly.pieces[label] for label in np.flatnonzero(np.bincount(labels)).tolist()]

    def contains(self, points: Array, slack: float) -> bool:
        """Whether all of some points lie in its metal, or within `slack` mm of it."""
        near = self.true_distance(points) <= slack
        return bool(np.any([near, *(inside for _, inside in self.holding(points))], axis=0).all())

    def depth_of(self, point: Vector) -> float:
        """How deep a point lies in its metal, in mm; 0 outside."""
        local = self.frame.local(np.array(point)[:, None])
        return max((float(piece.gaps(local)[0]) for piece in self.holders([point])[0]), default=0.0)

    def _distance_to(self, piece: Piece, points: Array) -> Array:
        return piece.distance(self.frame.local(points))

    def true_distance(self, points: Array) -> Array:
        return self.assembly.whole.gaps(self.frame.local(points))

    def clears(self, solid: Solid, limit: float) -> bool:
        """Whether the model's surface is sure to stay more than `limit` from a solid."""
        return self.assembly.index.clears(self._probe_of(solid).past_boxes, limit)

    def title_at(self, point: Array) -> str:
        """The title of the piece that is nearest to a point."""
        return self.title_of(self.assembly.piece_at(self.frame.local(point[:, None])[:, 0]))

    def holding(self, points: Array) -> Iterator[tuple[str, Array]]:
        """The title of each piece that holds any of some points, with a mask of those points."""
        local = self.frame.local(points)
        for piece in self.assembly.around(local):
            if (inside := piece.holds(local)).any():
                yield self.title_of(piece), inside

    def cuts(self, start: Vector, stop: Vector) -> bool:
        """Whether a face lies across a line."""
        return self.assembly.whole.cuts(*self.frame.local(np.array((start, stop)).T).T)

    def beyond(self, point: Vector) -> float:
        """A lower bound on a point's distance from the model, in mm: that from its bounding box."""
        sides = zip(
            self.frame.find(point), self.assembly.low.tolist(), self.assembly.high.tolist(), strict=True
        )
        return math.hypot(*(max(low - at, at - high, 0) for at, low, high in sides))
