"""Finds the point of a mesh that lies deepest in a region, as `contact` does for a smooth surface.

Nested groups of neighbouring triangles are dropped whole while they are far off. The triangles that are left
are then cut up finer and finer, so a wall is found however thin it is, and however large its triangles are.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from layout_gui.geometry import cells
from layout_gui.geometry.contact import TOUCH_RESOLUTION, Contact, DistanceField
from layout_gui.geometry.meshes import Mesh
from layout_gui.geometry.vectors import Array

RESOLUTION = 0.08  # mm; how finely a contact is measured
FAN = 8  # members in a group
_TOP = 512  # groups at most, to start from
_FEW = 200  # groups; to look at all of their members costs less than to weigh the groups first
_WHILE_SEARCHING = 96  # the cells that each of two rankings keeps, until a contact is found
_WHILE_MEASURING = 12  # and after that

# At least how far outside a region boxes lie, from their middles and their half-sides.
PastBoxes = Callable[[Array, Array], Array]


class Probe(NamedTuple):
    """A region, in the mesh's own frame."""

    field: DistanceField
    past_boxes: PastBoxes
    trim: DistanceField | None = None  # only the points where this is not positive count
    slope: float = 1.0


class _Level(NamedTuple):
    """Groups, each by its box and by a sphere about one of its own points. Points are three rows."""

    middles: Array
    halves: Array
    points: Array
    radii: Array
    labels: Array  # -1 for a group of several pieces

    def within(self, past_boxes: PastBoxes, groups: Array, limit: float) -> Array:
        """The groups, among those given, whose boxes may come within `limit` of a region."""
        return groups[past_boxes(self.middles.take(groups, 1), self.halves.take(groups, 1)) <= limit]


class TriangleTree:
    """A bounding volume hierarchy over a mesh's triangles. `levels` runs from the largest groups down."""

    def __init__(self, mesh: Mesh, labels: Array) -> None:
        """Group the triangles of a mesh. `labels` numbers the piece of each."""
        vertices = np.ascontiguousarray(mesh.vertices.T, dtype=float)
        order = _by_halves(vertices[mesh.triangles].sum(axis=1))
        self.vertices = vertices
        self.triangles = mesh.triangles[order].astype(np.int32, order="C")
        self.labels = labels[order].astype(np.int32)
        corners = [vertices[self.triangles[:, corner]] for corner in range(3)]
        low = np.minimum.reduce(corners).T
        high = np.maximum.reduce(corners).T
        points = np.add.reduce(corners).T / 3  # the centroids
        self.levels: list[_Level] = []
        self.pieces = int(labels.max()) + 1
        labels = self.labels
        while not self.levels or low.shape[1] > _TOP:
            heads = np.arange(0, low.shape[1], FAN)
            low, high = np.minimum.reduceat(low, heads, axis=1), np.maximum.reduceat(high, heads, axis=1)
            # The member that lies nearest to the middle of the group stands for it.
            members = np.minimum(heads[:, None] + np.arange(FAN), points.shape[1] - 1)
            offsets = ((points[:, members] - (low + high)[..., None] / 2) ** 2).sum(axis=0)
            points = points[:, members[np.arange(len(heads)), offsets.argmin(axis=1)]]
            radii = np.linalg.norm(np.maximum(high - points, points - low), axis=0)
            first, last = np.minimum.reduceat(labels, heads), np.maximum.reduceat(labels, heads)
            labels = np.where(first == last, first, -1)
            rows = map(np.ascontiguousarray, ((low + high) / 2, (high - low) / 2, points, radii, labels))
            self.levels.insert(0, _Level(*rows))

    def near(self, probe: Probe, limit: float) -> Array:
        """The triangles on which the field may be under `limit`, and at the least of their piece."""
        alive = np.arange(len(self.levels[0].radii))
        limits = np.full(self.pieces + 1, float(limit))  # the last is for groups of several pieces
        counts = [len(level.radii) for level in self.levels[1:]] + [len(self.triangles)]
        for level, count in zip(self.levels, counts, strict=True):
            alive = level.within(probe.past_boxes, alive, max(limit, 0))
            if len(alive) > (0 if level is self.levels[-1] else _FEW):
                radii, labels = level.radii[alive], level.labels[alive]
                values, beyond = _weighed(probe, level.points.take(alive, 1), radii, limit)
                counted = (beyond <= 0) & (labels >= 0)
                np.minimum.at(limits, labels[counted], values[counted] + 1e-9)
                alive = alive[(values - probe.slope * radii < limits[labels]) & (beyond < radii)]
            if not len(alive):
                break
            alive = _members(alive, count)
        return alive

    def within(self, past_boxes: PastBoxes, limit: float) -> Array:
        """The triangles of the groups whose boxes may come within `limit` of a region."""
        alive = np.arange(len(self.levels[0].radii))
        counts = [len(level.radii) for level in self.levels[1:]] + [len(self.triangles)]
        for level, count in zip(self.levels, counts, strict=True):
            alive = level.within(past_boxes, alive, limit)
            if not len(alive):
                return alive
            alive = _members(alive, count)
        return alive

    def clears(self, past_boxes: PastBoxes, limit: float) -> bool:
        """Whether all triangles are sure to lie more than `limit` outside a region."""
        alive = self.levels[0].within(past_boxes, np.arange(len(self.levels[0].radii)), limit)
        for level in self.levels[1:]:
            if 0 < len(alive) < _TOP // FAN:
                alive = level.within(past_boxes, _members(alive, len(level.radii)), limit)
        return not len(alive)

    def corners(self, chosen: Array) -> Array:
        """The corners of the chosen triangles, by triangle, corner and coordinate."""
        return self.vertices.take(self.triangles.take(chosen, 0), 0)


def _members(groups: Array, count: int) -> Array:
    """The indices of the members of some groups, of `count` in all. The last group may not be full."""
    members = (groups[:, None] * FAN + np.arange(FAN)).ravel()
    return members if members[-1] < count else members[members < count]


def _by_halves(points: Array) -> Array:
    """An order in which neighbours stay together: each run is halved across its longest side, and so on."""
    size = 1 << (len(points) - 1).bit_length()
    # The padding is not a number, and so stays at the end.
    padded = np.full((3, size), math.nan, dtype=np.float32)
    order = np.arange(size)
    padded[:, : len(points)] = (points - points.min(axis=0)).T
    while size > FAN:
        runs = padded.take(order, axis=1).reshape(3, -1, size)
        longest = np.nan_to_num(np.fmax.reduce(runs, axis=2) - np.fmin.reduce(runs, axis=2)).argmax(axis=0)
        halved = runs[longest, np.arange(len(longest))].argpartition(size // 2, axis=1)
        order = np.take_along_axis(order.reshape(-1, size), halved, axis=1).ravel()
        size //= 2
    return order[order < len(points)]


def _weighed(probe: Probe, points: Array, radii: Array | float, limit: float) -> tuple[Array, Array]:
    """The field, and how far the points lie past the trim, where that could matter."""
    values, beyond = probe.field(points), np.zeros(points.shape[1])
    if probe.trim and len(alive := (values - probe.slope * radii < limit).nonzero()[0]):
        beyond[alive] = probe.trim(points.take(alive, 1))
    return values, beyond


def deepest(corners: Array, probe: Probe, limit: float) -> Contact | None:
    """The least of the probe's field on some triangles, if that is under `limit`."""
    best: Contact | None = None

    def weigh(points: Array, radii: Array | float = 0.0) -> tuple[Array, Array]:
        nonlocal best, limit
        values, beyond = _weighed(probe, points, radii, limit)
        counted = np.where(beyond > 0, math.inf, values)
        least = int(counted.argmin())
        if counted[least] < limit:
            limit = float(counted[least])
            best = Contact(limit, points[:, least])
        return values, beyond

    while len(corners):
        by_corner = np.ascontiguousarray(corners.transpose(1, 2, 0))  # short last axes are slow to sum
        centres = np.add.reduce(by_corner) / len(by_corner)
        by_corner = by_corner - centres
        radii = np.sqrt(np.maximum.reduce(np.einsum("ijk,ijk->ik", by_corner, by_corner)))
        values, past = weigh(centres, radii)
        bounds = values - probe.slope * radii
        beyond = np.maximum(past, 0)
        keep = ((bounds < limit) & (radii > beyond)).nonzero()[0]
        most = _WHILE_SEARCHING if best is None else _WHILE_MEASURING
        if len(keep) > 2 * most:
            # Faces that run parallel keep every piece alive. The nearest go on, and the least well known.
            chosen = np.zeros(len(keep), dtype=bool)
            penalties = 2 * beyond[keep]
            for ranks in (values, bounds):
                chosen[(ranks[keep] + penalties).argpartition(most)[:most]] = True
            keep = keep[chosen]
        coarse = radii[keep] > (TOUCH_RESOLUTION if best is None else RESOLUTION)
        if best is None and not coarse.all():
            weigh(corners[keep[~coarse]].reshape(-1, 3).T)
        keep = keep[coarse]
        if not len(keep):
            break
        if probe.trim and not np.count_nonzero(past[keep] > -2 * radii[keep]):
            probe = probe._replace(trim=None)  # all that is left lies well within it
        corners = cells.cut(corners.take(keep, 0))
    return best
