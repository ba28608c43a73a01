"""A picture and its dimensions, put on a page in black and white."""

import math
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
import shapely

from layout_gui.drawing import labels, leaders
from layout_gui.drawing.labels import Mapping2D
from layout_gui.drawing.primitives import (
    BODY_LAYERS,
    RANKS,
    Angle,
    Bounds,
    Label,
    Layer,
    Length,
    Picture,
    Shape,
    arrowhead,
    rectangle,
    ring,
)
from layout_gui.drawing.sheets import page
from layout_gui.drawing.sheets.page import Page, Pen
from layout_gui.drawing.views.dimensions import ARC_POINTS, arc
from layout_gui.geometry.vectors import Array
from layout_gui.reports.formats import trimmed

THIN = Pen(0.13)
PENS = {
    Layer.CARTRIDGE: Pen(0.35),
    Layer.KEEPOUT: Pen(0.25, 0.88, (1.6, 0.8)),
    Layer.KEEPOUT_EDGE: Pen(0.13, grey=0.35),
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
    Layer.WARNING: Pen(0.18, 1.0),
    Layer.ERROR: Pen(0.35, 1.0),
    Layer.DIMENSION: Pen(0.25, 0.0),
}
# Findings are hatched, since any solid grey would be read as metal.
_HATCH_SLOPES = {Layer.WARNING: (1,), Layer.ERROR: (1, -1)}
_HATCH_PITCH = 1.5  # mm, upward
_LONGEST_LABEL = 18.0  # in type sizes; a longer one is wrapped
_LEADING = 1.15  # the pitch of a label's lines, in type sizes
# On paper parts are opaque, so they keep the picture's own order, from the furthest to the nearest.
_ORDER = RANKS | dict.fromkeys(BODY_LAYERS, RANKS[Layer.SURFACE])
_SMALL_MARK_WEIGHT = 5  # a small mark counts so many times over, to keep labels off it


def put(
    sheet: Page,
    picture: Picture,
    dimensions: Iterable[Length | Angle],
    mapping: Mapping2D,
    area: Bounds,
    size: float,
) -> None:
    """Draw a picture with its dimensions and labels. Labels are `size` mm high, and stay inside `area`."""
    _put_shapes(sheet, picture.shapes, mapping)
    figures, drawn = _put_dimensions(sheet, picture.shapes, dimensions, mapping, size)
    _put_labels(sheet, [*figures, *picture.labels], drawn, mapping, area, size)


def _put_shapes(sheet: Page, shapes: Sequence[Shape], mapping: Mapping2D) -> None:
    """Draw shapes from the back to the front, and then their hidden edges."""
    ordered = sorted(shapes, key=lambda shape: _ORDER[shape.layer])
    # Keep-outs are room, not matter: their tint lies under every line, and so hides none.
    tint = Pen(0, PENS[Layer.KEEPOUT].fill)
    for shape in ordered:
        if shape.layer is Layer.KEEPOUT and shape.closed:
            sheet.line(
                mapping(shape.points), tint, closed=True, holes=tuple(map(mapping.__call__, shape.holes))
            )
    for shape in ordered:
        points = mapping(shape.points)
        holes = tuple(map(mapping.__call__, shape.holes))
        if shape.layer is Layer.KEEPOUT:
            sheet.line(points, PENS[shape.layer]._replace(fill=None), shape.closed, holes)
        else:
            paint(sheet, points, shape.layer, shape.closed, holes)
    for points in _hidden_edges(ordered, mapping):
        sheet.line(points, PENS[Layer.HOLE]._replace(width=0.13))


def _put_dimensions(
    sheet: Page,
    shapes: Sequence[Shape],
    dimensions: Iterable[Length | Angle],
    mapping: Mapping2D,
    size: float,
) -> tuple[list[Label], list[Shape]]:
    """Draw the lines of dimensions. Returns their labels, and all the shapes that labels should avoid."""
    drawn = list(shapes)
    # Marks are small, and a label would hide all of one.
    drawn += _SMALL_MARK_WEIGHT * [
        shape for shape in shapes if shape.layer is Layer.DIMENSION and not shape.closed
    ]
    figures = []
    for dimension in dimensions:
        lines, label = _length(dimension) if isinstance(dimension, Length) else _angle(dimension)
        drawn += [Shape(points, Layer.DIMENSION, closed=False) for points in lines]
        if isinstance(dimension, Angle):
            drawn += _SMALL_MARK_WEIGHT * drawn[-1:]  # an arc is so short that a label could hide all of it
        figures.append(label)
        for points in lines:
            sheet.line(mapping(points), THIN)
        for head in _arrowheads(mapping(lines[0]), 0.7 * size):
            sheet.line(head, Pen(0, 0.0), closed=True)
    return figures, drawn


def _put_labels(
    sheet: Page,
    listed: Sequence[Label],
    drawn: Sequence[Shape],
    mapping: Mapping2D,
    area: Bounds,
    size: float,
) -> None:
    """Wrap, place and write labels with their leaders, clear of the shapes `drawn`."""
    room = min((area[2] - area[0]) / 2, _LONGEST_LABEL * size)
    broken = {label.text: page.wrapped(label.text, size, room) or [""] for label in listed}
    sizes = [
        (max(page.width(row, size) for row in rows), size * (1 + _LEADING * (len(rows) - 1)))
        for rows in (broken[label.text] for label in listed)
    ]
    for placed in leaders.completed(labels.place(listed, sizes, drawn, mapping, area), drawn, mapping):
        if placed.leader:
            sheet.line(placed.leader, THIN)
            if placed.label.layer is not Layer.DIMENSION:
                sheet.line(ring(18) * size / 8 + placed.leader[0], Pen(0, 0.0), closed=True)
        left, bottom, right, top = placed.box
        # Paper white behind the text, for where it has to lie on a line.
        sheet.line(rectangle(left - 0.2, bottom, right + 0.2, top), Pen(0, 1.0), closed=True)
        for number, row in enumerate(broken[placed.label.text]):
            sheet.write(row, left, top - (0.79 + number * _LEADING) * size, size)


def paint(
    sheet: Page, points: Array, layer: Layer, closed: bool = True, holes: tuple[Array, ...] = ()
) -> None:
    """Draw one shape, given in the page's coordinates, with its layer's pen and hatching."""
    sheet.line(points, PENS[layer], closed, holes)
    for slope in _HATCH_SLOPES.get(layer, ()) if closed and len(points) > 2 else ():
        levels = points @ (-slope, 1)
        ends = np.array((points[:, 0].min(), points[:, 0].max()))
        count = math.ceil(np.ptp(levels) / _HATCH_PITCH)
        steps = np.linspace(levels.min(), levels.max(), 2 * count + 1)[1::2]
        strokes = shapely.MultiLineString([np.column_stack((ends, level + slope * ends)) for level in steps])
        for stroke in shapely.get_parts(strokes & Shape(points, layer, holes=holes).figure()):
            if stroke.length:
                sheet.line(shapely.get_coordinates(stroke), THIN)


def _hidden_edges(shapes: Sequence[Shape], mapping: Mapping2D) -> Iterator[Array]:
    """The stretches of parts' outlines that a later shape has painted over."""
    closed = [shape for shape in shapes if shape.closed and len(shape.points) > 3]
    covers = [
        shape.figure()
        if PENS[shape.layer].fill is not None and shape.layer is not Layer.KEEPOUT
        else shapely.Polygon()
        for shape in closed
    ]
    # A little smaller, so that an edge which two shapes share is not hidden. GEOS sets the flag needlessly.
    with np.errstate(invalid="ignore"):
        covers = list(shapely.buffer(shapely.transform(covers, mapping.__call__), -0.1))
    tree = shapely.STRtree(covers)
    for index, shape in enumerate(closed):
        if shape.layer in (*BODY_LAYERS, Layer.HOLE, Layer.CARTRIDGE, Layer.KEEPOUT, Layer.KEEPOUT_EDGE):
            edge = shapely.LinearRing(mapping(shape.points))
            cover = shapely.union_all([covers[other] for other in tree.query(edge) if other > index])
            yield from map(shapely.get_coordinates, shapely.get_parts(shapely.line_merge(edge & cover)))
    outlines = [shape for shape in shapes if shape.layer is Layer.KEEPOUT_EDGE and not shape.closed]
    if outlines:
        parts = shapely.union_all(
            [cover for cover, shape in zip(covers, closed, strict=True) if shape.layer in BODY_LAYERS]
        )
        lines = shapely.MultiLineString(
            [mapping(line) for shape in outlines for line in shape.lines if len(line) > 1]
        )
        hidden = shapely.get_parts(shapely.intersection(shapely.get_parts(lines), parts))
        yield from map(shapely.get_coordinates, hidden[shapely.length(hidden) > 0])


def _length(length: Length) -> tuple[Sequence[Array], Label]:
    """The lines and the label of a length. Its own line comes first, and then its extension lines."""
    line = length.line()
    past = length.line(0.06 * length.offset)
    extensions = [
        np.array(ends) for ends in zip((length.start, length.end), past, strict=True) if length.offset
    ]
    toward = length.line(math.copysign(1, length.offset))[0] - line[0]
    text = length.prefix + trimmed(length.value)
    return [line, *extensions], Label(
        text, tuple(line.mean(axis=0)), length.owner, Layer.DIMENSION, toward=tuple(toward)
    )


def _angle(angle: Angle) -> tuple[Sequence[Array], Label]:
    """The arc and the label of an angle."""
    points = arc(angle)
    middle = points[ARC_POINTS // 2]
    toward = tuple((middle - angle.centre) / angle.radius)
    return [points], Label(
        f"{trimmed(angle.value)}°", tuple(middle), angle.owner, Layer.DIMENSION, toward=toward
    )


def _arrowheads(line: Array, size: float) -> Iterator[Array]:
    """The heads at both ends of a dimension's line, made smaller on a short one."""
    size = min(size, float(np.hypot(*np.diff(line, axis=0).T).sum()) / 2.5)
    for tip, before in ((line[0], line[1]), (line[-1], line[-2])):
        if math.dist(tip, before):
            yield arrowhead(tip, before, size)
