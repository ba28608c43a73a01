"""A picture and its dimensions, put on a page in black and white."""

import math
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from layout_gui.drawing import labels, page
from layout_gui.drawing.formats import trimmed
from layout_gui.drawing.labels import Mapping2D
from layout_gui.drawing.page import Page, Pen
from layout_gui.drawing.primitives import (
    BODY_LAYERS,
    Angle,
    Bounds,
    Label,
    Layer,
    Length,
    Picture,
    Shape,
    rectangle,
)
from layout_gui.optics.vectors import Array

THIN = Pen(0.13)
PENS = {
    Layer.CARTRIDGE: Pen(0.35),
    Layer.KEEPOUT: Pen(0.25, 0.88, (1.6, 0.8)),
    Layer.PLATE: Pen(0.25, 0.72),
    Layer.HOLE: Pen(0.18, None, (1.6, 0.8)),
    Layer.ENVELOPE: Pen(0.13, 0.95, grey=0.35),
    Layer.BEAM: Pen(0.13, 0.82, grey=0.35),
    Layer.WINDOW: Pen(0.18, 1.0),
    Layer.BAND_EDGE: Pen(0.13, None, (0.3, 0.5)),
    Layer.TELESCOPE_BEAM: Pen(0.18, None, (1.6, 0.8)),
    Layer.CHIEF_RAY: Pen(0.18, None, (4, 0.7, 0.5, 0.7)),
    Layer.WAIST: Pen(0.25),
    Layer.BLOCK: Pen(0.25, 0.86),
    Layer.FEED: Pen(0.25, 0.55),
    Layer.LENS: Pen(0.25, 1.0),
    Layer.DIVIDER: Pen(0.25, 1.0),
    Layer.MIRROR: Pen(0.25, 0.65),
    Layer.SURFACE: Pen(0.4),
    Layer.WARNING: Pen(0.13, 0.25),
    Layer.ERROR: Pen(0.13, 0.0),
}
_ORDER = {layer: rank for rank, layer in enumerate(Layer)}


def put(
    sheet: Page,
    picture: Picture,
    dimensions: Iterable[Length | Angle],
    mapping: Mapping2D,
    area: Bounds,
    size: float,
) -> None:
    """Labels are `size` high, and stay inside `area`."""
    for shape in sorted(picture.shapes, key=lambda shape: _ORDER[shape.layer]):
        sheet.line(
            mapping(shape.points),
            PENS[shape.layer],
            shape.closed,
            tuple(mapping(hole) for hole in shape.holes),
        )
    # An edge that something in front has covered shows through as a hidden line.
    for shape in picture.shapes:
        if shape.layer in (*BODY_LAYERS, Layer.HOLE):
            sheet.line(mapping(shape.points), PENS[Layer.HOLE]._replace(width=0.13), shape.closed)
    names, drawn = list(picture.labels), list(picture.shapes)
    figures = []
    for dimension in dimensions:
        lines, label = _length(dimension) if isinstance(dimension, Length) else _angle(dimension)
        drawn += [Shape(points, Layer.DIMENSION, closed=False) for points in lines]
        figures.append(label)
        for points in lines:
            sheet.line(mapping(points), THIN)
        for head in _arrowheads(mapping(lines[0]), 0.7 * size):
            sheet.line(head, Pen(0, 0.0), closed=True)
    room = (area[2] - area[0]) / 2
    listed = [label._replace(text=page.shortened(label.text, size, room)) for label in figures + names]
    sizes = [(page.width(label.text, size), size) for label in listed]
    for placed in labels.place(listed, sizes, drawn, mapping, area):
        if placed.leader:
            sheet.line(placed.leader, THIN)
        left, bottom, right, top = placed.box
        # Paper white behind the text, for where it has to lie on a line.
        sheet.line(rectangle(left - 0.2, bottom, right + 0.2, top), Pen(0, 1.0), closed=True)
        sheet.write(placed.label.text, left, bottom + 0.21 * size, size)


def _length(length: Length) -> tuple[Sequence[Array], Label]:
    """The dimension's own line comes first, and then its extension lines."""
    line, past = length.line(), length.line(0.06 * length.offset)
    extensions = [
        np.array(ends) for ends in zip((length.start, length.end), past, strict=True) if length.offset
    ]
    toward = length.line(math.copysign(1, length.offset))[0] - line[0]
    text = length.prefix + trimmed(length.value)
    return [line, *extensions], Label(text, tuple(line.mean(axis=0)), length.owner, toward=tuple(toward))


def _angle(angle: Angle) -> tuple[Sequence[Array], Label]:
    start = math.atan2(angle.start[1] - angle.centre[1], angle.start[0] - angle.centre[0])
    turns = start + np.linspace(0, math.radians(angle.value), 25)
    directions = np.column_stack((np.cos(turns), np.sin(turns)))
    arc = angle.centre + angle.radius * directions
    return [arc], Label(
        f"{trimmed(angle.value, 2)}°", tuple(arc[12]), angle.owner, toward=tuple(directions[12])
    )


def _arrowheads(line: Array, size: float) -> Iterator[Array]:
    size = min(size, float(np.hypot(*np.diff(line, axis=0).T).sum()) / 2.5)
    for tip, before in ((line[0], line[1]), (line[-1], line[-2])):
        if span := math.dist(tip, before):
            x, y = (before - tip) / span * size
            yield tip + np.array(((0, 0), (x - y / 5, y + x / 5), (x + y / 5, y - x / 5)))
