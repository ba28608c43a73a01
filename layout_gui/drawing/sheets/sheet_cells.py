"""Each view of the assembly with its caption, as a cell for a sheet to place."""

from collections.abc import Iterable

from layout_gui.analysis.figures.paths import AnalysedPath
from layout_gui.analysis.result import Analysis
from layout_gui.beams.routes import Visit
from layout_gui.drawing import leaders
from layout_gui.drawing.labels import Mapping2D
from layout_gui.drawing.primitives import Angle, Bounds, Layer, Length, Picture, Shape
from layout_gui.drawing.sheets import sheet_pictures, sheet_views
from layout_gui.drawing.sheets.page import SCALES, Page, scale_text, wrapped
from layout_gui.drawing.sheets.sheet_flow import ROW, Placeable
from layout_gui.drawing.views import dimensions, unfolded
from layout_gui.geometry import vectors
from layout_gui.geometry.views import Point, View
from layout_gui.reports.formats import trimmed

# In type sizes.
_AROUND = 3.2  # a view, for its labels and dimensions
_CAPTION = 2.0  # the height of a caption of one line
NARROWEST = 24.0  # the least width of a view's cell
_TRUE_VIEW = (64.0, 44.0)  # at most
_STRIP_HEIGHT = 21.0  # of an unfolded view
_STRIP_WIDTHS = (44.0, 112.0)  # its least and its greatest
_PER_PART = 10.0  # its width for each part
GAP = 1.6  # from a beam to its dimension
_LARGEST_TRUE_SCALE = 2.0  # a scale, 2:1
_IN_PLANE = 0.999999  # the cosine past which a bend lies in the folded view's plane


def needs(bounds: Bounds, scale: float, size: float) -> Point:
    """The width and the height, in mm of paper, that a view needs with its labels and its caption."""
    left, bottom, right, top = bounds
    around = 2 * _AROUND * size
    return (right - left) * scale + around, (top - bottom) * scale + around + _CAPTION * size


def largest_scale(bounds: Bounds, room: Point, size: float, most: float = SCALES[0]) -> float:
    """The largest standard scale, up to `most`, at which a view fits in `room`; or else the smallest."""
    for scale in SCALES:
        wide, high = needs(bounds, scale, size)
        if scale <= most and wide <= room[0] and high <= room[1]:
            return scale
    return SCALES[-1]


def _captioned(page: Page, lines: list[str], area: Bounds, size: float) -> Bounds:
    """Write at the top of an area, and return what is left of it."""
    left, bottom, right, top = area
    for number, line in enumerate(lines):
        page.write(line, left + size, top - (1.5 + number * ROW) * size, size, bold=True)
    return (
        left + size / 3,
        bottom + size / 3,
        right - size / 3,
        top - (_CAPTION + (len(lines) - 1) * ROW) * size,
    )


def view(
    title: str,
    picture: Picture,
    listed: Iterable[Length | Angle],
    bounds: Bounds,
    scale: float,
    size: float,
    narrowest: float = NARROWEST,
) -> Placeable:
    """The cell of a picture with its title and the dimensions `listed`.

    The middle of `bounds` is put in that of the cell, so that views with like bounds line up.
    """
    wide, high = needs(bounds, scale, size)
    wide = max(wide, narrowest * size)
    lines = wrapped(title, size, wide - 2 * size, bold=True)

    def put(page: Page, area: Bounds) -> None:
        area = _captioned(page, lines, area, size)
        x, y = ((area[i] + area[i + 2] - (bounds[i] + bounds[i + 2]) * scale) / 2 for i in (0, 1))
        named = Picture(picture.shapes, leaders.anchored(picture.labels, picture.shapes, size / scale))
        sheet_views.put(page, named, listed, Mapping2D((scale, scale), (x, y)), area, size)

    return Placeable(wide, high + (len(lines) - 1) * ROW * size, put)


def true_view(analysis: Analysis, visit: Visit, size: float) -> Placeable:
    """The cell of a bend's true view, laid on its side where that allows a larger scale."""
    upright = sheet_pictures.true_view(visit)
    room = (_TRUE_VIEW[0] * size, _TRUE_VIEW[1] * size)
    seen = upright
    note = ""
    picture, bounds = _fold(analysis, visit, upright)
    scale, turned = (largest_scale(bounds, each, size, _LARGEST_TRUE_SCALE) for each in (room, room[::-1]))
    if turned > scale:
        seen = View(upright.name, upright.up, vectors.scale(upright.right, -1))
        scale = turned
        note = ", turned 90° clockwise"
        picture, bounds = _fold(analysis, visit, seen)
    listed = sheet_pictures.fold_dimensions(analysis, visit, seen, GAP * size / scale)
    title = f"{sheet_pictures.true_title(visit, seen)}{note}, {scale_text(scale)}"
    return view(title, picture, listed, bounds, scale, size, _TRUE_VIEW[0] / 2)


def _fold(analysis: Analysis, visit: Visit, seen: View) -> tuple[Picture, Bounds]:
    """The picture of a bend, and bounds that take in its dimensions.

    Those can stand far out from a slanting leg.
    """
    picture = sheet_pictures.of_fold(analysis, visit, seen)
    listed = sheet_pictures.fold_dimensions(analysis, visit, seen, 0.0)
    lines = [Shape(each.line(), Layer.DIMENSION) for each in listed if isinstance(each, Length)]
    return picture, Picture(picture.shapes + lines).bounds()


def strip(analysis: Analysis, path: AnalysedPath, frequency: float, size: float) -> Placeable:
    """The cell of a path's unfolded view.

    Its beam is that of the design as it operates, and its distances are the export's.
    """
    cold = analysis.cold
    operated = cold.path(path.name)
    picture = unfolded.draw(cold, operated, frequency)
    askew = {
        visit.name: visit.element.fold_angle
        for visit in path.route.visits
        if visit.reflects and abs(visit.axis[1]) < _IN_PLANE
    }
    for index, label in enumerate(picture.labels):
        if bend := askew.get(label.owner):
            picture.labels[index] = label._replace(text=f"{label.text} ({trimmed(abs(bend))}°)")
    title = f"Unfolded view{f' of {path.name}' if len(analysis.paths) > 1 else ''}, not to scale; "
    title += f"envelope {path.route.min_clearance:g} w"
    least, most = _STRIP_WIDTHS
    wide = min(max(_PER_PART * len(path.route.visits), least), most) * size
    lines = wrapped(title, size, wide - 2 * size, bold=True)
    lengths = {each.owner: each.value for each in dimensions.gaps(path, 0)}

    def put(page: Page, area: Bounds) -> None:
        inner = _captioned(page, lines, area, size)
        start, low, end, high = picture.bounds()
        along = (inner[2] - inner[0] - 6 * size) / (end - start)
        across = (inner[3] - inner[1] - 7 * size) / (high - low)
        shift = (inner[0] + 3 * size - start * along, inner[1] + 4.5 * size - low * across)
        gaps = [
            gap._replace(value=lengths.get(gap.owner, 0.0))
            for gap in dimensions.gaps(operated, low - 2.2 * size / across)
        ]
        sheet_views.put(page, picture, gaps, Mapping2D((along, across), shift), inner, 0.9 * size)

    return Placeable(wide, (_STRIP_HEIGHT + (len(lines) - 1) * ROW) * size, put)
