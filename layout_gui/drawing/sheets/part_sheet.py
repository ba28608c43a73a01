"""The drawing of one mirror, lens or horn: three views, a diagram of its foci, and its figures."""

import math

import numpy as np

from layout_gui.analysis.result import Analysis
from layout_gui.design.keys import DesignError
from layout_gui.drawing.labels import Mapping2D
from layout_gui.drawing.primitives import Bounds
from layout_gui.drawing.sheets import part_figures, part_views, title_block
from layout_gui.drawing.sheets.drafting import CENTRE, EDGE, FINE, Pad
from layout_gui.drawing.sheets.page import PAPERS, SCALES, Caption, Page, Pen, frame_of, scale_text, wrapped
from layout_gui.drawing.sheets.part_figures import Block
from layout_gui.drawing.sheets.part_views import Views
from layout_gui.geometry.views import Point
from layout_gui.workshop import workpieces
from layout_gui.workshop.workpieces import LensPiece, MirrorPiece, Workpiece

# In type sizes.
_COLUMN, _ROW = 48.0, 1.42
_LEFT, _BETWEEN, _RIGHT = 12.0, 8.0, 10.0
_TOP, _MIDDLE, _BOTTOM = 11.0, 9.0, 6.0
_LEAST_DIAGRAM = (19.0, 15.0)
_FURTHEST = 6.0  # in the part's widths; a focus beyond that is pointed at
_CELL = 5.2


def compose(analysis: Analysis, name: str, paper: str | None = None, scale: float | None = None) -> Page:
    """For `title_block.finish`. By default on A3, at the largest scale that fits."""
    piece, paper = workpieces.named(analysis, name), paper or "A3"
    views, (width, height, size) = part_views.of(piece, analysis), PAPERS[paper]
    page = Page(f"{name}, of {analysis.design.name}", width, height)
    left, bottom, right, top = frame_of(page)
    bottom, split = bottom + title_block.HEIGHT * size, right - _COLUMN * size
    fitting = [each for each in SCALES if (room_for(views, each, size) <= (split - left, top - bottom)).all()]
    if (scale := scale or next(iter(fitting), SCALES[-1])) not in fitting:
        hint = f"; the largest that does is {scale_text(fitting[0])}" if fitting else ""
        raise DesignError(f"at {scale_text(scale)} the views of {name} do not fit on {paper}{hint}")
    page.caption = Caption("Part drawing", paper, scale, name)
    put_views(page, views, scale, (left, bottom, split, top), size)
    page.line(((split, bottom), (split, top)), Pen(0.25))
    put_blocks(
        page, part_figures.blocks(analysis, piece), (split + size, bottom + size, right - size, top), size
    )
    return page


def _spans(views: Views, scale: float, size: float) -> tuple[float, float, float, float]:
    """On paper: the widths of the two columns of views, and the heights of the two rows."""
    (long, high), (deep, _) = (
        scale * np.ptp(views.extent(each), axis=0) for each in (views.front, views.left)
    )
    wide, tall = (each * size for each in _LEAST_DIAGRAM)
    return max(long, 14 * size), max(deep, wide - _RIGHT * size), high, max(deep, tall)


def room_for(views: Views, scale: float, size: float) -> np.ndarray:
    long, beside, high, under = _spans(views, scale, size)
    return np.array(
        (long + beside + (_LEFT + _BETWEEN + _RIGHT) * size, high + under + (_TOP + _MIDDLE + _BOTTOM) * size)
    )


def put_views(page: Page, views: Views, scale: float, area: Bounds, size: float) -> None:
    (left, bottom, right, top), (long, beside, high, under) = area, _spans(views, scale, size)
    x_spare, y_spare = (np.subtract((right - left, top - bottom), room_for(views, scale, size)) / 3).tolist()
    first, upper = left + _LEFT * size + x_spare + long / 2, top - _TOP * size - y_spare - high / 2
    second = first + (long + beside) / 2 + _BETWEEN * size + x_spare
    lower = upper - (high + under) / 2 - _MIDDLE * size - y_spare
    pads = []
    for view, middle in (
        (views.front, (first, upper)),
        (views.above, (first, lower)),
        (views.left, (second, upper)),
    ):
        x, y = (middle - scale * np.mean(views.extent(view), axis=0)).tolist()
        pads.append(Pad(page, Mapping2D((scale, scale), (x, y)), size))
    views.draw(*pads)
    page.write("Section S–S", first, upper + high / 2 + 8.5 * size, 1.15 * size, bold=True, align=0.5)
    corner = (first + long / 2 + 7 * size, bottom + size, right - size, upper - high / 2 - 6 * size)
    _foci(page, views, corner, size)


def _rays(piece: Workpiece) -> tuple[Point, list[tuple[Point, float]]]:
    """In its section: the point P, and for each side a direction and the distance to its focus."""
    if isinstance(piece, MirrorPiece) and piece.conic:
        sides = ((piece.ray(-1), piece.conic.sky_focus), (piece.ray(1), piece.conic.feed_focus))
        return (0.0, piece.hit), [((x, z), distance) for (x, _, z), distance in sides]
    distance = 1 / piece.element.power if isinstance(piece, LensPiece) else 0.0
    return (0.0, 0.0), [((0.0, -1.0), distance), ((0.0, 1.0), distance)] if distance else []


def _foci(page: Page, views: Views, area: Bounds, size: float) -> None:
    (hit, rays), (left, bottom, right, top) = _rays(views.piece), area
    if not rays:
        return
    most, cut = _FURTHEST * 2 * views.piece.halves[0], views.cut()[0]
    ends = [np.add(hit, np.multiply(way, reach if abs(reach) < most else most / 3)) for way, reach in rays]
    points = np.vstack((cut, *ends))
    room = np.array((right - left - 9 * size, top - bottom - 7 * size))
    scale = next((each for each in SCALES if (each * np.ptp(points, axis=0) <= room).all()), SCALES[-1])
    middle = (points.min(axis=0) + points.max(axis=0)) / 2
    x, y = (((left + right) / 2, (bottom + top) / 2 - size) - scale * middle).tolist()
    pad = Pad(page, Mapping2D((scale, scale), (x, y)), size)
    pad.line(cut, EDGE._replace(width=0.25, fill=0.85), closed=True)
    for number, ((way, reach), end) in enumerate(zip(rays, ends, strict=True), 1):
        is_shown, upward = abs(reach) < most, math.copysign(1, end[1] - hit[1])
        pad.line((hit, tuple(end)), CENTRE)
        pad.dot(tuple(end)) if is_shown else pad.arrow(pad.at(tuple(end)), pad.at(tuple(end), way), FINE)
        words = f"F{number}" if is_shown else f"F{number}: far" if math.isfinite(reach) else f"F{number}: ∞"
        pad.write(words, tuple(end), (0.4 * (2 * number - 3), 1.6 * upward), align=2 - number)
    highest = pad.at((0, points[:, 1].max()))[1]
    page.write(
        f"The foci, {scale_text(scale)}",
        (left + right) / 2,
        highest + 3.2 * size,
        1.15 * size,
        bold=True,
        align=0.5,
    )


def _rows(blocks: list[Block], room: float) -> list[tuple[bool, list[str]]]:
    """Each with whether it is bold, and its cells. `room` is in type sizes."""
    rows: list[tuple[bool, list[str]]] = []
    for block in blocks:
        rows += [(False, []), (True, [block.title])]
        rows += [(False, [each]) for line in block.lines for each in wrapped(line, 1, room)]
        if block.table:
            head, *body = block.table
            half = math.ceil(len(body) / 2) if len(body) > 4 else len(body)
            rows.append((True, head * math.ceil(len(body) / half)))
            rows += [(False, [cell for each in body[row::half] for cell in each]) for row in range(half)]
    return rows


def put_blocks(page: Page, blocks: list[Block], area: Bounds, size: float) -> None:
    (left, bottom, right, top), size = area, 1.12 * size
    while len(rows := _rows(blocks, (right - left) / size)) * _ROW * size > top - bottom:
        size *= 0.95
    for number, (bold, cells) in enumerate(rows):
        y = top - (number + 0.3) * _ROW * size
        if len(cells) == 1:
            page.write(cells[0], left, y, size, bold=bold)
            continue
        for column, cell in enumerate(cells):
            page.write(cell, left + (2.8 + column * (_CELL + 0.3)) * size, y, size, bold=bold, align=1)
        if bold:
            page.line(
                (
                    (left, y - 0.35 * size),
                    (left + (len(cells) * (_CELL + 0.3) - 2.7) * size, y - 0.35 * size),
                ),
                FINE,
            )
