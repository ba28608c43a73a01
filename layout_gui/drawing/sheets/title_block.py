"""The foot of every sheet: whether it is warm or cold, its scale, and a title block to ISO 7200."""

import datetime
import math
from collections.abc import Sequence

import numpy as np

from layout_gui.analysis.result import Analysis
from layout_gui.design import configurations
from layout_gui.design.model import TitleBlock
from layout_gui.drawing.primitives import Bounds, ring
from layout_gui.drawing.sheets.page import PAPERS, Page, Pen, frame_of, scale_text
from layout_gui.reports import warm_or_cold

HEIGHT = 9.0  # in type sizes
_WIDEST = 180.0  # mm, as the standard has it
_RULE = Pen(0.25)
_FRAME = Pen(0.5)
_BLOCK_WIDTH = 56  # in type sizes
_SCALE_WIDTH = 17  # of the box that gives the scale, in type sizes


def finish(pages: Sequence[Page], analysis: Analysis) -> None:
    """Frame and number the sheets of one document."""
    for number, page in enumerate(pages, 1):
        size = PAPERS[page.caption.paper].size
        left, bottom, right, _ = frame_of(page)
        top = bottom + HEIGHT * size
        start = right - min(_WIDEST, _BLOCK_WIDTH * size)
        _banner(
            page,
            warm_or_cold.of(analysis, page.caption.part),
            (left, bottom, start - _SCALE_WIDTH * size, top),
            size,
        )
        _scale(page, (start - _SCALE_WIDTH * size, bottom, start, top), size)
        _block(page, analysis, f"{number} of {len(pages)}", (start, bottom, right, top), size)
        page.box(frame_of(page), _FRAME)


def _banner(page: Page, state: warm_or_cold.State, area: Bounds, size: float) -> None:
    """Draw the box that says whether the dimensions are warm or cold."""
    left, bottom, right, top = area
    page.box(area, _FRAME)
    page.box((left + 0.4 * size, top - 3.6 * size, right - 0.4 * size, top - 0.4 * size), Pen(0.7, 0.88))
    heading = (left + size, top - 3.3 * size, right - size, top - 0.8 * size)
    page.fill(state.heading, heading, 2 * size, bold=True)
    page.fill(
        " ".join((state.detail, *state.caveats)),
        (left + size, bottom + 0.3 * size, right - size, top - 4 * size),
        size,
    )


def _scale(page: Page, area: Bounds, size: float) -> None:
    """Draw the symbol of first-angle projection, the scale, and a bar by which to check the print."""
    left, bottom, right, top = area
    scale = page.caption.scale
    page.box(area, _FRAME)
    x, y = (left + right) / 2 - 3.4 * size, top - 2.2 * size
    page.line(np.array(((0, -0.7), (3, -1.4), (3, 1.4), (0, 0.7))) * size + (x, y), _RULE, closed=True)
    for radius in (0.7, 1.4):
        page.line(ring(48) * radius * size + (x + 5.4 * size, y), _RULE, closed=True)
    axis = Pen(0.13, None, (2, 0.5, 0.4, 0.5))
    page.line(((x - 0.5 * size, y), (x + 7.3 * size, y)), axis)
    page.line(((x + 5.4 * size, y - 1.8 * size), (x + 5.4 * size, y + 1.8 * size)), axis)
    text = f"Scale {scale_text(scale)}" if scale else "Scales as noted"
    page.write(
        f"{text} on {page.caption.paper}, in mm",
        (left + right) / 2,
        top - 5.4 * size,
        size,
        bold=True,
        align=0.5,
    )
    if scale:
        room = right - left - 6 * size
        power = 10.0 ** math.floor(math.log10(room / scale))
        length = max(digit * power for digit in (1, 2, 5) if digit * power <= room / scale)
        x = (left + right - length * scale) / 2
        y = bottom + 0.8 * size
        piece = length * scale / 5
        for number in range(5):
            page.box((x + number * piece, y, x + (number + 1) * piece, y + 0.6 * size), Pen(0.18, number % 2))
        page.write("0", x, y + size, 0.85 * size, align=0.5)
        page.write(f"{length:g} mm", x + 5 * piece, y + size, 0.85 * size, align=0.5)


def _block(page: Page, analysis: Analysis, sheet: str, area: Bounds, size: float) -> None:
    """Draw the title block. Each field is its title, its value and its width in tenths of the block's."""
    left, bottom, right, top = area
    design = analysis.cold.design
    given = design.title_block or TitleBlock()
    name = configurations.title(design)
    rows = (
        (
            ("Document type", page.caption.kind, 3),
            ("Created by", given.author, 3.5),
            ("Approved by", given.approver, 3.5),
        ),
        (("Title", f"{page.caption.part}, of {name}" if page.caption.part else name, 10),),
        (
            ("Legal owner", given.owner, 3.3),
            ("Drawing number", given.number, 2.9),
            ("Rev.", given.revision, 0.8),
            ("Date of issue", given.date or datetime.date.today().isoformat(), 1.6),
            ("Sheet", sheet, 1.4),
        ),
    )
    high = (top - bottom) / len(rows)
    unit = (right - left) / 10
    for number, row in enumerate(rows):
        x = left
        upper = top - number * high
        for title, value, share in row:
            page.box((x, upper - high, x + share * unit, upper), _RULE)
            page.write(title, x + 0.4 * size, upper - 0.85 * size, 0.7 * size)
            room = (
                x + 0.4 * size,
                upper - high + 0.15 * size,
                x + share * unit - 0.3 * size,
                upper - 1.1 * size,
            )
            page.fill(value or "", room, (1.4 if title == "Title" else 1.1) * size, bold=True)
            x += share * unit
    page.box(area, _FRAME)
