"""The drawing of one mirror, lens or horn: three views, a diagram of its foci, and its figures."""

import math
from typing import NamedTuple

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
_COLUMN = 48.0  # the width of the text beside the views
_ROW = 1.42  # the pitch of its lines
_LEFT = 12.0  # the room to the left of the views
_BETWEEN = 8.0  # between their columns
_RIGHT = 10.0  # to their right
_TOP = 11.0  # over them
_MIDDLE = 9.0  # between their rows
_BOTTOM = 6.0  # under them
_LEAST_DIAGRAM = (19.0, 15.0)  # the width and the height of the diagram of the foci
_FURTHEST = 6.0  # in the part's widths; a focus beyond that is pointed at
_CELL = 5.2  # the width of a table's cell, in type sizes
_SHRINK = 0.95  # the step by which type is made smaller until the blocks fit
_LARGEST_TEXT = 1.12  # in type sizes


def compose(analysis: Analysis, name: str, paper: str | None = None, scale: float | None = None) -> Page:
    """The page of the part `name`, ready for `title_block.finish`.

    By default it is on A3, at the largest scale that fits. Raises `DesignError` if the views do not fit.
    """
    piece = workpieces.named(analysis, name)
    paper = paper or "A3"
    views = part_views.of(piece, analysis)
    width, height, size = PAPERS[paper]
    page = Page(f"{name}, of {analysis.design.name}", width, height)
    left, bottom, right, top = frame_of(page)
    bottom = bottom + title_block.HEIGHT * size
    split = right - _COLUMN * size
    fitting = [each for each in SCALES if (room_for(views, each, size) <= (split - left, top - bottom)).all()]
    scale = scale or next(iter(fitting), SCALES[-1])
    if scale not in fitting:
        hint = f"; the largest that does is {scale_text(fitting[0])}" if fitting else ""
        raise DesignError(f"at {scale_text(scale)} the views of {name} do not fit on {paper}{hint}")
    page.caption = Caption("Part drawing", paper, scale, name)
    put_views(page, views, scale, (left, bottom, split, top), size)
    page.line(((split, bottom), (split, top)), Pen(0.25))
    put_blocks(
        page, part_figures.blocks(analysis, piece), (split + size, bottom + size, right - size, top), size
    )
    return page


class _Spans(NamedTuple):
    """The room that a part's views take on paper, in mm."""

    first_column: float
    second_column: float
    upper_row: float
    lower_row: float


def _spans(views: Views, scale: float, size: float) -> _Spans:
    """The widths of the two columns of views, and the heights of the two rows."""
    (long, high), (deep, _) = (
        scale * np.ptp(views.extent(each), axis=0) for each in (views.front, views.left)
    )
    wide, tall = (each * size for each in _LEAST_DIAGRAM)
    return _Spans(max(long, 14 * size), max(deep, wide - _RIGHT * size), high, max(deep, tall))


def room_for(views: Views, scale: float, size: float) -> np.ndarray:
    """The width and the height, in mm of paper, that the views and their dimensions need."""
    long, beside, high, under = _spans(views, scale, size)
    return np.array(
        (long + beside + (_LEFT + _BETWEEN + _RIGHT) * size, high + under + (_TOP + _MIDDLE + _BOTTOM) * size)
    )


def put_views(page: Page, views: Views, scale: float, area: Bounds, size: float) -> None:
    """Draw the three views and the diagram of the foci, spread over `area`."""
    left, bottom, right, top = area
    long, beside, high, under = _spans(views, scale, size)
    x_spare, y_spare = (np.subtract((right - left, top - bottom), room_for(views, scale, size)) / 3).tolist()
    first_x = left + _LEFT * size + x_spare + long / 2
    upper_y = top - _TOP * size - y_spare - high / 2
    second_x = first_x + (long + beside) / 2 + _BETWEEN * size + x_spare
    lower_y = upper_y - (high + under) / 2 - _MIDDLE * size - y_spare
    pads = []
    for view, middle in (
        (views.front, (first_x, upper_y)),
        (views.above, (first_x, lower_y)),
        (views.left, (second_x, upper_y)),
    ):
        x, y = (middle - scale * np.mean(views.extent(view), axis=0)).tolist()
        pads.append(Pad(page, Mapping2D((scale, scale), (x, y)), size))
    views.draw(*pads)
    page.write("Section S–S", first_x, upper_y + high / 2 + 8.5 * size, 1.15 * size, bold=True, align=0.5)
    corner = (first_x + long / 2 + 7 * size, bottom + size, right - size, upper_y - high / 2 - 6 * size)
    _foci(page, views, corner, size)


def _rays(piece: Workpiece) -> tuple[Point, list[tuple[Point, float]]]:
    """The point P in a part's section, and for each side a direction and the distance to its focus."""
    if isinstance(piece, MirrorPiece) and piece.conic:
        sides = ((piece.ray(-1), piece.conic.sky_focus), (piece.ray(1), piece.conic.feed_focus))
        return (0.0, piece.hit), [((x, z), distance) for (x, _, z), distance in sides]
    distance = 1 / piece.element.power if isinstance(piece, LensPiece) else 0.0
    return (0.0, 0.0), [((0.0, -1.0), distance), ((0.0, 1.0), distance)] if distance else []


def _foci(page: Page, views: Views, area: Bounds, size: float) -> None:
    """Draw the diagram of a part's foci at a scale of its own, if it has any."""
    hit, rays = _rays(views.piece)
    left, bottom, right, top = area
    if not rays:
        return
    furthest = _FURTHEST * 2 * views.piece.halves[0]
    cut = views.cut()[0]
    ends = [
        np.add(hit, np.multiply(direction, reach if abs(reach) < furthest else furthest / 3))
        for direction, reach in rays
    ]
    points = np.vstack((cut, *ends))
    room = np.array((right - left - 9 * size, top - bottom - 7 * size))
    scale = next((each for each in SCALES if (each * np.ptp(points, axis=0) <= room).all()), SCALES[-1])
    middle = (points.min(axis=0) + points.max(axis=0)) / 2
    x, y = (((left + right) / 2, (bottom + top) / 2 - size) - scale * middle).tolist()
    pad = Pad(page, Mapping2D((scale, scale), (x, y)), size)
    pad.line(cut, EDGE._replace(width=0.25, fill=0.85), closed=True)
    for number, ((direction, reach), end) in enumerate(zip(rays, ends, strict=True), 1):
        is_shown = abs(reach) < furthest
        upward = math.copysign(1, end[1] - hit[1])
        pad.line((hit, tuple(end)), CENTRE)
        if is_shown:
            pad.dot(tuple(end))
            words = f"F{number}"
        else:
            pad.arrow(pad.at(tuple(end)), pad.at(tuple(end), direction), FINE)
            words = f"F{number}: far" if math.isfinite(reach) else f"F{number}: ∞"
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
    """The rows of the blocks, each as whether it is bold and its cells. `room` is in type sizes."""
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
    """Write blocks down an area, in smaller type if they need that."""
    left, bottom, right, top = area
    size = _LARGEST_TEXT * size
    while len(rows := _rows(blocks, (right - left) / size)) * _ROW * size > top - bottom:
        size *= _SHRINK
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
