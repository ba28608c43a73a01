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

# A label's candidate places lie in 16 directions on each of 7 rings.
_TURNS = np.tile(np.arange(16) * math.pi / 8, 7)
_DIRECTIONS = np.array((np.cos(_TURNS), np.sin(_TURNS)))[:, None]
_RINGS = np.repeat([0.3, 1.1, 2.2, 3.6, 5.4, 8.0, 12.0], 16)  # in text heights beyond the label's reach
_MISLEADING = 2.0  # the cost of a place beside another part
_CROSSED = 8.0  # the cost of a leader through text
# The cost of covering a line, by its layer.
_AVOIDED = dict.fromkeys((*BODY_LAYERS, Layer.WARNING, Layer.ERROR), 3.0) | {
    Layer.PLATE: 2.0,
    Layer.ENVELOPE: 0.5,
    Layer.BEAM: 0.7,
    Layer.CHIEF_RAY: 1.0,
    Layer.DIMENSION: 1.5,
    Layer.CARTRIDGE: 0.5,
    Layer.HOLE: 0.5,
}
_STAYING = 1.5  # taken off the cost of the place that a label had before
_FAR_OFF = 1.6  # the cost of each text height of distance
_COVERING = 0.6  # the cost of covering one cell of line of weight 1
_MOST_CELLS = 160  # along a side of the grid of ink
_MOST_SAMPLES = 400  # along one edge of a shape, however long


class PlacedLabel(NamedTuple):
    """A label with the box that its text fills."""

    label: Label
    box: Bounds
    leader: tuple[Point, Point] | None  # from the anchor, where the text does not plainly belong to it
    choice: int  # the index of its place among the candidates


class Mapping2D(NamedTuple):
    """The map from a view's coordinates to the page's: `point * scale + shift`."""

    scale: Point
    shift: Point

    def __call__(self, points: Array) -> Array:
        mapped = np.empty(np.shape(points))
        for axis in (0, 1):  # many times quicker than spreading a pair over all the rows
            mapped[..., axis] = points[..., axis] * self.scale[axis] + self.shift[axis]
        return mapped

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
    """The labels at their cheapest places in `area`. `sizes` has the width and the height of each text.

    Earlier labels choose first, and one with no free place is left out. `previous` has each text's last
    choice, and stops flicker.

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
    is_name = np.array([label.layer is not Layer.DIMENSION for label in labels])
    has_leader = distances > np.where(is_name, 1.0, 1.5)[:, None] * height + np.minimum(reaches, 1.5 * height)
    cost = _FAR_OFF * _RINGS - np.array([label.toward for label in labels]) @ _DIRECTIONS[:, 0]
    if shapes:
        cost += _Ink(shapes, mapping, area, height / 3).under(*low, *high)
    cost[(low[0] < area[0]) | (low[1] < area[1]) | (high[0] > area[2]) | (high[1] > area[3])] = math.inf
    is_plate = np.array([label.layer is Layer.PLATE for label in labels])
    placed = []
    gap = np.array((2, 1))[:, None, None] * height / 6
    for i, label in enumerate(labels):
        if is_name[i]:
            # A name that lies nearer to another part than to its own would be read as that part's.
            # Stacked plates are named in their order, which is plain enough.
            others = is_name & (np.arange(len(labels)) != i) & ~(is_plate & is_plate[i])
            offsets = np.maximum(np.abs(anchors[:, others] - centres[:, i, None]) - half[:, i, None], 0)
            rival = (np.hypot(*offsets) - reaches[others]).min(axis=0, initial=math.inf)
            misleading = rival < distances[i] - reaches[i] + height / 4
            has_leader[i] |= misleading
            cost[i] += _MISLEADING * misleading
        if label.pointed:
            has_leader[i] = True
            cost[i] += _MISLEADING * (distances[i] < height / 2)  # too short a leader to see
        if previous and label.text in previous:
            cost[i, previous[label.text]] -= _STAYING
        choice = int(cost[i].argmin())
        if math.isinf(cost[i, choice]):
            continue
        # The chosen place forbids later labels' places that overlap it, and costs those that cross it.
        rest = np.s_[:, i + 1 :]
        chosen = np.s_[:, i, choice, None, None]
        anchor = anchors[:, i, None]
        centre = centres[chosen]
        size = half[:, i, None]
        cost[i + 1 :][(np.abs(centres[rest] - centre) < half[rest] + size + gap).all(axis=0)] = math.inf
        if shapes:
            cost[i + 1 :] += _CROSSED * _crosses(anchors[rest], nearest[rest], centre, size)
            if has_leader[i, choice]:
                cost[i + 1 :] += _CROSSED * _crosses(anchor, nearest[chosen], centres[rest], half[rest])
        corners_and_ends = np.ravel((low[chosen], high[chosen], anchor, nearest[chosen])).tolist()
        left, bottom, right, top, *ends = corners_and_ends
        leader = ((ends[0], ends[1]), (ends[2], ends[3])) if has_leader[i, choice] else None
        placed.append(PlacedLabel(label, (left, bottom, right, top), leader, choice))
    return placed


def _crosses(start: Array, end: Array, centre: Array, half: Array) -> Array:
    """Whether lines pass through boxes: no axis of the box, nor the line's normal, keeps them apart."""
    dx, dy = (end - start) / 2
    x, y = centre - (start + end) / 2
    across = np.abs(x * dy - y * dx) < half[0] * np.abs(dy) + half[1] * np.abs(dx)
    return across & (np.abs(x) < half[0] + np.abs(dx)) & (np.abs(y) < half[1] + np.abs(dy))


def follow(
    placed: Sequence[PlacedLabel], labels: Sequence[Label], mapping: Mapping2D, area: Bounds
) -> list[PlacedLabel] | None:
    """The placed labels moved with their anchors, or None if two then overlap or one leaves `area`.

    This is far quicker than placing them again.
    """
    current = {(label.owner, label.text): label for label in labels}
    moved: list[PlacedLabel] = []
    for old, (left, bottom, right, top), leader, choice in placed:
        if label := current.get((old.owner, old.text)):
            x, y = ((label.anchor[i] - old.anchor[i]) * mapping.scale[i] for i in (0, 1))
            box = (left + x, bottom + y, right + x, top + y)
            outside = box[0] < area[0] or box[1] < area[1] or box[2] > area[2] or box[3] > area[3]
            overlaps = any(
                other[0] < box[2] and box[0] < other[2] and other[1] < box[3] and box[1] < other[3]
                for _, other, _, _ in moved
            )
            if outside or overlaps:
                return None
            line = leader and ((leader[0][0] + x, leader[0][1] + y), (leader[1][0] + x, leader[1][1] + y))
            moved.append(PlacedLabel(label, box, line, choice))
    return moved


class _Ink:
    """The amount of line in any rectangle, from a summed-area table."""

    def __init__(self, shapes: Iterable[Shape], mapping: Mapping2D, area: Bounds, cell: float) -> None:
        self.origin = np.array(area[:2])
        self.cell = max(cell, (area[2] - area[0]) / _MOST_CELLS, (area[3] - area[1]) / _MOST_CELLS)
        self.size = columns, rows = [int((area[i + 2] - area[i]) / self.cell) + 1 for i in (0, 1)]
        self.sums = np.zeros((columns + 1, rows + 1))
        kept = [shape for shape in shapes if shape.layer in _AVOIDED]
        if not kept:
            return
        # Smaller copies stand for a body's inside.
        for shape in [each for each in kept if each.layer in BODY_LAYERS]:
            middle = shape.points.mean(axis=0)
            kept += [shape._replace(points=middle + share * (shape.points - middle)) for share in (0.3, 0.65)]
        # Each edge is sampled about once a cell, and each sample adds its weight to the cell that it is in.
        counts = np.array([len(shape.points) for shape in kept])
        points = (mapping(np.concatenate([shape.points for shape in kept])) - self.origin) / self.cell
        last = np.cumsum(counts) - 1
        following = np.arange(1, len(points) + 1)
        following[last] = np.where([shape.closed for shape in kept], last - counts + 1, last)
        steps = points[following] - points
        lengths = np.hypot(*steps.T)
        pieces = np.minimum(lengths, _MOST_SAMPLES).astype(int) + 1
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
        """The cost of the ink under each of some rectangles."""
        x0, x1, y0, y1 = (
            np.clip((edge - self.origin[axis]) / self.cell + 0.5, 0, self.size[axis]).astype(int)
            for edge, axis in ((left, 0), (right, 0), (bottom, 1), (top, 1))
        )
        return _COVERING * (self.sums[x1, y1] - self.sums[x0, y1] - self.sums[x1, y0] + self.sums[x0, y0])
