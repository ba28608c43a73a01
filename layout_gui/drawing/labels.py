"""Finds places for labels where they overlap neither each other nor, if it can be helped, the drawing.

Everything here is in the units of the page or the screen, with y upward.
"""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from layout_gui.drawing.primitives import BODY_LAYERS, Bounds, Label, Layer, Shape
from layout_gui.geometry.vectors import Array
from layout_gui.geometry.views import Point

_TURNS = np.tile(np.arange(16) * math.pi / 8, 7)
_DIRECTIONS = np.array((np.cos(_TURNS), np.sin(_TURNS)))[:, None]
_RINGS = np.repeat([0.3, 1.1, 2.2, 3.6, 5.4, 8.0, 12.0], 16)  # in text heights beyond the label's reach
_MISLEADING, _CROSSED = 2.0, 8.0  # the costs of a place beside another part, and of a leader through text
_AVOIDED = dict.fromkeys((*BODY_LAYERS, Layer.WARNING, Layer.ERROR), 3.0) | {
    Layer.PLATE: 2.0,
    Layer.ENVELOPE: 0.5,
    Layer.BEAM: 0.7,
    Layer.CHIEF_RAY: 1.0,
    Layer.DIMENSION: 1.5,
    Layer.CARTRIDGE: 0.5,
    Layer.HOLE: 0.5,
}


class PlacedLabel(NamedTuple):
    label: Label
    box: Bounds
    leader: tuple[Point, Point] | None  # from the anchor, where the text does not plainly belong to it
    choice: int


class Mapping2D(NamedTuple):
    """From a view's coordinates to the page's: `point * scale + shift`."""

    scale: Point
    shift: Point

    def __call__(self, points: Array) -> Array:
        found = np.empty(np.shape(points))
        for axis in (0, 1):  # many times quicker than spreading a pair over all the rows
            found[..., axis] = points[..., axis] * self.scale[axis] + self.shift[axis]
        return found

    def point(self, point: Point) -> Point:
        return point[0] * self.scale[0] + self.shift[0], point[1] * self.scale[1] + self.shift[1]


def place(
    labels: Sequence[Label],
    sizes: Sequence[Point],
    shapes: Sequence[Shape],
    mapping: Mapping2D,
    area: Bounds,
    previous: dict[str, int] | None = None,
) -> list[PlacedLabel]:
    """Earlier labels choose first. One with no free place is left out. `previous` stops flicker.

    Without `shapes` it is quicker, and keeps labels clear of each other but not of lines and leaders.
    """
    if not labels:
        return []
    half = np.array(sizes).T[..., None] / 2
    height = 2 * float(half[1].min())
    anchors = mapping(np.array([label.anchor for label in labels])).T[..., None]
    reaches = np.array([[label.reach] for label in labels]) * mapping.scale[0]
    # Each array of points has x and y, then a row for each label, then a column for each of its places.
    centres = anchors + (reaches + _RINGS * height) * _DIRECTIONS + half * np.clip(2 * _DIRECTIONS, -1, 1)
    low, high = centres - half, centres + half
    nearest = np.minimum(np.maximum(anchors, low), high)
    distances = np.hypot(*(nearest - anchors))
    named = np.array([label.layer is not Layer.DIMENSION for label in labels])
    led = distances > np.where(named, 1.0, 1.5)[:, None] * height + np.minimum(reaches, 1.5 * height)
    cost = 1.6 * _RINGS - np.array([label.toward for label in labels]) @ _DIRECTIONS[:, 0]
    if shapes:
        cost += _Ink(shapes, mapping, area, height / 3).under(*low, *high)
    cost[(low[0] < area[0]) | (low[1] < area[1]) | (high[0] > area[2]) | (high[1] > area[3])] = math.inf
    plates = np.array([label.layer is Layer.PLATE for label in labels])
    placed, gap = [], np.array((2, 1))[:, None, None] * height / 6
    for i, label in enumerate(labels):
        if named[i]:
            # A name that lies nearer to another part than to its own would be read as that part's.
            # Stacked plates are named in their order, which is plain enough.
            others = named & (np.arange(len(labels)) != i) & ~(plates & plates[i])
            offsets = np.maximum(np.abs(anchors[:, others] - centres[:, i, None]) - half[:, i, None], 0)
            rival = (np.hypot(*offsets) - reaches[others]).min(axis=0, initial=math.inf)
            misleading = rival < distances[i] - reaches[i] + height / 4
            led[i] |= misleading
            cost[i] += _MISLEADING * misleading
        if label.pointed:
            led[i] = True
            cost[i] += _MISLEADING * (distances[i] < height / 2)  # too short a leader to see
        if previous and label.text in previous:
            cost[i, previous[label.text]] -= 1.5
        choice = int(cost[i].argmin())
        if math.isinf(cost[i, choice]):
            continue
        rest, chosen = np.s_[:, i + 1 :], np.s_[:, i, choice, None, None]
        anchor, centre, size = anchors[:, i, None], centres[chosen], half[:, i, None]
        cost[i + 1 :][(np.abs(centres[rest] - centre) < half[rest] + size + gap).all(axis=0)] = math.inf
        if shapes:
            cost[i + 1 :] += _CROSSED * _crosses(anchors[rest], nearest[rest], centre, size)
            if led[i, choice]:
                cost[i + 1 :] += _CROSSED * _crosses(anchor, nearest[chosen], centres[rest], half[rest])
        left, bottom, right, top, *ends = np.ravel(
            (low[chosen], high[chosen], anchor, nearest[chosen])
        ).tolist()
        leader = ((ends[0], ends[1]), (ends[2], ends[3])) if led[i, choice] else None
        placed.append(PlacedLabel(label, (left, bottom, right, top), leader, choice))
    return placed


def _crosses(start: Array, end: Array, centre: Array, half: Array) -> Array:
    """Whether lines pass through boxes: no axis of the box, nor the line's normal, keeps them apart."""
    (dx, dy), (x, y) = (end - start) / 2, centre - (start + end) / 2
    across = np.abs(x * dy - y * dx) < half[0] * np.abs(dy) + half[1] * np.abs(dx)
    return across & (np.abs(x) < half[0] + np.abs(dx)) & (np.abs(y) < half[1] + np.abs(dy))


def follow(
    placed: Sequence[PlacedLabel], labels: Sequence[Label], mapping: Mapping2D, area: Bounds
) -> list[PlacedLabel] | None:
    """Carry labels along, far quicker than placing them. None if two then overlap, or one leaves `area`."""
    now = {(label.owner, label.text): label for label in labels}
    moved: list[PlacedLabel] = []
    for old, (left, bottom, right, top), leader, choice in placed:
        if label := now.get((old.owner, old.text)):
            x, y = ((label.anchor[i] - old.anchor[i]) * mapping.scale[i] for i in (0, 1))
            box = (left + x, bottom + y, right + x, top + y)
            outside = box[0] < area[0] or box[1] < area[1] or box[2] > area[2] or box[3] > area[3]
            if outside or any(
                b[0] < box[2] and box[0] < b[2] and b[1] < box[3] and box[1] < b[3] for _, b, _, _ in moved
            ):
                return None
            line = leader and ((leader[0][0] + x, leader[0][1] + y), (leader[1][0] + x, leader[1][1] + y))
            moved.append(PlacedLabel(label, box, line, choice))
    return moved


class _Ink:
    """How much line there is in any rectangle, from a table of running sums."""

    def __init__(self, shapes: Iterable[Shape], mapping: Mapping2D, area: Bounds, cell: float) -> None:
        self.origin = np.array(area[:2])
        self.cell = max(cell, (area[2] - area[0]) / 160, (area[3] - area[1]) / 160)
        self.size = columns, rows = [int((area[i + 2] - area[i]) / self.cell) + 1 for i in (0, 1)]
        self.sums = np.zeros((columns + 1, rows + 1))
        kept = [shape for shape in shapes if shape.layer in _AVOIDED]
        if not kept:
            return
        # Smaller copies stand for a body's inside.
        for shape in [each for each in kept if each.layer in BODY_LAYERS]:
            middle = shape.points.mean(axis=0)
            kept += [shape._replace(points=middle + share * (shape.points - middle)) for share in (0.3, 0.65)]
        counts = np.array([len(shape.points) for shape in kept])
        points = (mapping(np.concatenate([shape.points for shape in kept])) - self.origin) / self.cell
        last = np.cumsum(counts) - 1
        following = np.arange(1, len(points) + 1)
        following[last] = np.where([shape.closed for shape in kept], last - counts + 1, last)
        steps = points[following] - points
        lengths = np.hypot(*steps.T)
        pieces = np.minimum(lengths, 400).astype(int) + 1
        edge = np.repeat(np.arange(len(points)), pieces)
        shares = (np.arange(len(edge)) - (np.cumsum(pieces) - pieces)[edge] + 0.5) / pieces[edge]
        x, y = np.floor(points[edge] + steps[edge] * shares[:, None]).T
        weights = (
            np.repeat([_AVOIDED[shape.layer] for shape in kept], counts) * np.minimum(lengths / pieces, 1)
        )[edge]
        seen = (x >= 0) & (x < columns) & (y >= 0) & (y < rows)
        ink = np.bincount((x * rows + y)[seen].astype(int), weights[seen], columns * rows)
        self.sums[1:, 1:] = ink.reshape(columns, rows).cumsum(axis=0).cumsum(axis=1)

    def under(self, left: Array, bottom: Array, right: Array, top: Array) -> Array:
        x0, x1, y0, y1 = (
            np.clip((edge - self.origin[axis]) / self.cell + 0.5, 0, self.size[axis]).astype(int)
            for edge, axis in ((left, 0), (right, 0), (bottom, 1), (top, 1))
        )
        return 0.6 * (self.sums[x1, y1] - self.sums[x0, y1] - self.sums[x1, y0] + self.sums[x0, y0])
