"""One part's drawing as DXF, at 1:1 in mm. Its dimensions are plain lines and text."""

from pathlib import Path

import numpy as np

from layout_gui.analysis.result import Analysis
from layout_gui.drawing.sheets import part_figures, part_sheet, part_views
from layout_gui.drawing.sheets.drafting import EDGE
from layout_gui.drawing.sheets.page import CAP_HEIGHT, Line, Page
from layout_gui.files.exports import dxf_fonts
from layout_gui.files.exports.dxf import add_text, new_document
from layout_gui.files.exports.options import ExportOptions, Written
from layout_gui.reports import warm_or_cold
from layout_gui.workshop import workpieces

_COLUMN = 48.0  # type sizes, the width of the figures beside the views
_TYPE_SIZES_ACROSS = 30  # the part's size, in type sizes


def write(analysis: Analysis, path: Path, options: ExportOptions) -> Written:
    page = _page(analysis, options.part or "")
    document = new_document()
    space = document.modelspace()
    for name in ("OUTLINE", "DASHED", "ANNOTATION", "TEXT"):
        document.layers.add(name, color=7 if name in ("OUTLINE", "TEXT") else 8)
    for line in page.lines:
        layer = _layer_of(line)
        for points in line.rings:
            space.add_lwpolyline(points.tolist(), "xy", close=line.closed, dxfattribs={"layer": layer})
    for text in page.texts:
        add_text(space, text.text, (text.x, text.y), CAP_HEIGHT * text.size)
    document.set_modelspace_vport(1.1 * page.height, (page.width / 2, page.height / 2))
    document.saveas(path)
    return Written(dxf_fonts.notes(document), {})


def _page(analysis: Analysis, name: str) -> Page:
    """A page at 1:1 that just holds a part's views, its figures and its heading."""
    piece = workpieces.named(analysis, name)
    views = part_views.of(piece, analysis)
    state = warm_or_cold.of(analysis, piece.name)
    size = float(np.ptp(views.cloud, axis=1).max()) / _TYPE_SIZES_ACROSS
    width, height = part_sheet.room_for(views, 1.0, size).tolist()
    page = Page(piece.name, width + _COLUMN * size, height + 8 * size)
    part_sheet.put_views(page, views, 1.0, (0, 0, width, height), size)
    part_sheet.put_blocks(page, part_figures.blocks(analysis, piece), (width, 0, page.width, height), size)
    page.fill(f"{piece.name}. {state.heading}", (0, height + 4 * size, page.width, page.height), 2.4 * size)
    page.fill(
        " ".join((state.detail, *state.caveats)), (0, height, page.width, height + 4 * size), 1.2 * size
    )
    return page


def _layer_of(line: Line) -> str:
    if line.pen == EDGE:
        return "OUTLINE"
    return "DASHED" if line.pen.dashes else "ANNOTATION"
