"""Finds places for labels where they overlap neither each other nor, if it can be helped, the drawing.

Everything here is in the units of the page or the screen, with y upward.
"""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from layout_gui.drawing.primitives import BODY_LAYERS, Bounds, Label, Layer, Shape
from layout_gui.gestures.views import Point
from layout_gui.optics.vectors import Array

_DIRECTIONS = np.tile(np.exp(2j * math.pi * np.arange(16) / 16), 7)
_RINGS = np.repeat([0.3, 1.1, 2.2, 3.6, 5.4, 8.0, 12.0], 16)  # in text heights beyond the label's reach
_AVOIDED = dict.fromkeys(BODY_LAYERS, 3.0) | {
    Layer.PLATE: 2.0,
    Layer.ENVELOPE: 0.5,
    Layer.BEAM: 0.7,
    Layer.CHIEF_RAY: 1.0,
    Layer.DIMENSION: 1.5,
    Layer.CARTRIDGE: 0.5,
    Layer.HOLE: 0.5,
}


class Placed(NamedTuple):
    label: Label
    box: Bounds
    leader: tuple[Point, Point] | None  # from the anchor, where the text is too far from it to belong plainly
    choice: int


class Mapping2D(NamedTuple):
    """From a view's coordinates to the page's: `point * scale + shift`."""

    scale: Point
    shift: Point

    def __call__(self, points: Array) -> Array:
        return points * self.scale + self.shift

    def point(self, point: Point) -> Point:
        return point[0] * self.scale[0] + self.shift[0], point[1] * self.scale[1] + self.shift[1]


def place(
    labels: Sequence[Label],
    sizes: Sequence[Point],
    shapes: Iterable[Shape],
    mapping: Mapping2D,
    area: Bounds,
    previous: dict[str, int] | None = None,
) -> list[Placed]:
    """Earlier labels choose first. One with no free place is left out. `previous` stops flicker."""
    if not labels:
        return []
    half = np.array(sizes)[:, None] / 2
    height = 2 * float(half[..., 1].min())
    anchors = mapping(np.array([label.anchor for label in labels]))
    reaches = np.array([[label.reach] for label in labels]) * mapping.scale[0]
    cos, sin = _DIRECTIONS.real, _DIRECTIONS.imag
    distance = reaches + _RINGS * height
    x = anchors[:, :1] + distance * cos + half[..., 0] * np.clip(2 * cos, -1, 1)
    y = anchors[:, 1:] + distance * sin + half[..., 1] * np.clip(2 * sin, -1, 1)
    left, bottom, right, top = x - half[..., 0], y - half[..., 1], x + half[..., 0], y + half[..., 1]
    wishes = np.array([label.toward for label in labels])
    cost = 1.6 * _RINGS - (wishes[:, :1] * cos + wishes[:, 1:] * sin)
    cost += _Ink(shapes, mapping, area, height / 3).under(left, bottom, right, top)
    cost[(left < area[0]) | (bottom < area[1]) | (right > area[2]) | (top > area[3])] = math.inf
    placed, gap = [], height / 6
    for i, label in enumerate(labels):
        if previous and label.text in previous:
            cost[i, previous[label.text]] -= 1.5
        choice = int(cost[i].argmin())
        if math.isinf(cost[i, choice]):
            continue
        box = (
            float(left[i, choice]),
            float(bottom[i, choice]),
            float(right[i, choice]),
            float(top[i, choice]),
        )
        rest = slice(i + 1, None)
        beside = (left[rest] < box[2] + 2 * gap) & (right[rest] > box[0] - 2 * gap)
        cost[rest][beside & (bottom[rest] < box[3] + gap) & (top[rest] > box[1] - gap)] = math.inf
        ax, ay = anchors[i].tolist()
        nearest = (min(max(ax, box[0]), box[2]), min(max(ay, box[1]), box[3]))
        far = math.dist((ax, ay), nearest) > 1.5 * height + min(float(reaches[i, 0]), height)
        placed.append(Placed(label, box, ((ax, ay), nearest) if far else None, choice))
    return placed


def follow(placed: Sequence[Placed], labels: Sequence[Label], mapping: Mapping2D) -> list[Placed] | None:
    """Carry labels along with their anchors, far quicker than placing them. None if two then overlap."""
    now = {(label.owner, label.text): label for label in labels}
    moved: list[Placed] = []
    for old, (left, bottom, right, top), leader, choice in placed:
        if label := now.get((old.owner, old.text)):
            x, y = ((label.anchor[i] - old.anchor[i]) * mapping.scale[i] for i in (0, 1))
            box = (left + x, bottom + y, right + x, top + y)
            if any(
                b[0] < box[2] and box[0] < b[2] and b[1] < box[3] and box[1] < b[3] for _, b, _, _ in moved
            ):
                return None
            line = leader and ((leader[0][0] + x, leader[0][1] + y), (leader[1][0] + x, leader[1][1] + y))
            moved.append(Placed(label, box, line, choice))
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
        # A copy at half the size stands for a body's inside.
        bodies = [shape for shape in kept if shape.layer in BODY_LAYERS]
        kept += [
            shape._replace(
                points=(shape.points + shape.points[len(shape.points) // 2] / 2 + shape.points[0] / 2) / 2
            )
            for shape in bodies
        ]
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
