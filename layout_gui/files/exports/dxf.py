"""The folded view as DXF, at 1:1 in mm. A design that leaves its plane has more views beside it."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import ezdxf
import numpy as np
from ezdxf.document import Drawing
from ezdxf.enums import TextEntityAlignment
from ezdxf.layouts import Modelspace

from layout_gui.analysis.result import Analysis
from layout_gui.design import configurations
from layout_gui.drawing import labels, leaders
from layout_gui.drawing.primitives import Angle, Layer, Length, Picture, Shape
from layout_gui.drawing.sheets import page, sheet_marks, sheet_pictures
from layout_gui.drawing.views import bodies, dimensions, folded
from layout_gui.files.exports import dxf_fonts
from layout_gui.files.exports.options import ExportOptions, Written
from layout_gui.geometry.shapes.slabs import Slab
from layout_gui.geometry.views import FOLDED, TOP, Point, View
from layout_gui.reports import warm_or_cold

# AutoCAD's colour indices.
_COLOURS = {
    Layer.CHIEF_RAY: 1, Layer.WARNING: 30, Layer.ERROR: 1, Layer.ENVELOPE: 4, Layer.BEAM: 5, Layer.WAIST: 5,
    Layer.CARTRIDGE: 8, Layer.PLATE: 8, Layer.HOLE: 8, Layer.KEEPOUT: 6, Layer.KEEPOUT_EDGE: 6,
    Layer.FEED: 32,
}  # fmt: skip
_PROFILE_POINTS = 401  # keeps the chords of an ALMA mirror within 0.1 µm of its conic
_STYLE = dxf_fonts.STYLE
_LONGEST_LINE = 90  # in heights of the usual text
_DEFAULT_COLOUR = 7  # black or white, against the background
_TEXT_HEIGHTS_ACROSS = 90  # the folded view's size, in heights of the usual text
_OUT_OF_PLANE = 1e-6  # mm along y, beyond which a design needs a top view
_ROUND_SHIFT = 100  # mm; the top view is moved by a multiple of this
_LINE_SPACING = 1.8  # text heights
_DESCENT = 0.21  # type sizes, from the bottom of a label's box to its baseline
_SCREEN_ASPECT = 1.6  # width over height, of the window that the file is expected to open in
_OPENING_ZOOM = 1.2  # the height of the opening view, over that which just holds the drawing
_TITLE_ABOVE = 6  # text heights, from the top of a further view to its title
_HEADINGS_ABOVE = 9  # text heights, from the top of a further view to the headings


def new_document() -> Drawing:
    """An empty DXF document in mm, with the program's text style."""
    document = ezdxf.new("R2010", units=ezdxf.units.MM)
    document.styles.add(_STYLE, font=dxf_fonts.FONT)
    return document


def add_text(
    space: Modelspace, text: str, at: tuple[float, float], height: float, layer: str = "TEXT"
) -> None:
    """Add one line of text that starts at `at`, in a style that has its letters."""
    style = dxf_fonts.style_for(space.doc, text)
    entity = space.add_text(_literal(text), height=height, dxfattribs={"layer": layer, "style": style})
    entity.set_placement(at, align=TextEntityAlignment.LEFT)


def write(analysis: Analysis, path: Path, options: ExportOptions) -> Written:
    design = analysis.design
    document = new_document()
    frequency = options.frequency or design.shaping_frequency
    picture = folded.draw(analysis, FOLDED, frequency)
    left, bottom, right, top = picture.bounds()
    text_height = float(f"{max(right - left, top - bottom) / _TEXT_HEIGHTS_ACROSS:.2g}")
    _add_dimension_style(document, text_height)
    space = document.modelspace()
    gap = 2 * text_height
    type_size = text_height / page.CAP_HEIGHT
    folds = sheet_pictures.Folds(analysis, picture)

    def of_surroundings(view: View) -> list[Length]:
        return [*dimensions.holes(analysis, view, 2 * gap), *dimensions.keepouts(analysis, view, gap)]

    writer = _Writer(space, analysis, FOLDED, (0.0, 0.0), text_height)
    # Branches crowd round a grid or splitter, so its legs are left to its true view if it has one.
    forks = {branch.origin for branch in design.branches} & {visit.name for visit in folds.apart}
    crowded = {leg.visit.name for leg in analysis.scene.legs if forks & set(leg.ends)}
    legs = [leg for leg in folds.legs(gap) if leg.owner not in crowded]
    listed: list[Length | Angle] = [*of_surroundings(FOLDED), *legs, *folds.plain]
    writer.picture(sheet_marks.marked(picture, analysis, FOLDED, type_size), listed)
    headings = _headings(analysis)
    middle = (bottom + top) / 2
    # Further views go to the right of `right`, and the headings above `highest`.
    highest = top + 8 * text_height
    if any(abs(visit.position[1]) > _OUT_OF_PLANE for visit in analysis.visits.values()):
        top_view = folded.draw(analysis, TOP, frequency)
        start, _, end, far = top_view.bounds()
        shift = _ROUND_SHIFT * math.ceil((right + 14 * text_height - start) / _ROUND_SHIFT + 0.5)
        beside = _Writer(space, analysis, TOP, (shift, 0.0), text_height)
        beside.picture(sheet_marks.marked(top_view, analysis, TOP, type_size), of_surroundings(TOP))
        beside.text(
            f"Top view, moved {shift} mm along x",
            (start + shift, far + _TITLE_ABOVE * text_height),
            text_height,
        )
        right = end + shift
        highest = max(highest, far + _HEADINGS_ABOVE * text_height)
    for visit in folds.apart:
        view = sheet_pictures.true_view(visit)
        fold = sheet_pictures.of_fold(analysis, visit, view)
        title = sheet_pictures.true_title(visit, view)
        start, low, end, high = fold.bounds()
        x, y = right + 16 * text_height, middle - (low + high) / 2
        beside = _Writer(space, analysis, view, (x - start, y), text_height)
        beside.picture(fold, sheet_pictures.fold_dimensions(analysis, visit, view, gap))
        beside.text(title, (x, high + y + _TITLE_ABOVE * text_height), text_height)
        right = x + max(end - start, page.width(title, type_size))
        highest = max(highest, high + y + _HEADINGS_ABOVE * text_height)
    for text, factor in reversed(headings):
        for line in reversed(page.wrapped(text, factor * type_size, _LONGEST_LINE * type_size)):
            writer.text(line, (left, highest), factor * text_height)
            right = max(right, left + page.width(line, factor * type_size))
            highest += _LINE_SPACING * factor * text_height
    extent = max(highest - bottom, (right - left) / _SCREEN_ASPECT)
    document.set_modelspace_vport(_OPENING_ZOOM * extent, ((left + right) / 2, (bottom + highest) / 2))
    document.saveas(path)
    return Written(dxf_fonts.notes(document), {})


def _headings(analysis: Analysis) -> list[tuple[str, float]]:
    """The texts above the drawing, from the top down, each with its height over the usual one."""
    state = warm_or_cold.of(analysis)
    remarks = [(text, 1.5) for text in (state.detail, *state.caveats)]
    return [(state.heading, 3.0), *remarks, (configurations.title(analysis.design), 2.0)]


def _add_dimension_style(document: Drawing, height: float) -> None:
    sizes = {
        "dimtxt": height,
        "dimasz": height,
        "dimexe": height / 2,
        "dimexo": height / 4,
        "dimgap": height / 3,
    }
    digits = {
        "dimdec": 3,
        "dimadec": 3,
        "dimzin": 8,
        "dimazin": 2,
        "dimdsep": ord("."),
        "dimlfac": 1,
        "dimtad": 1,
    }
    document.dimstyles.add(_STYLE, dxfattribs=sizes | digits | {"dimtxsty": _STYLE})


class _Writer:
    """The writer of one view into model space, moved by `shift`, with text `height` mm high."""

    def __init__(
        self, space: Modelspace, analysis: Analysis, view: View, shift: Point, height: float
    ) -> None:
        self.space = space
        self.analysis = analysis
        self.view = view
        self.height = height
        self.shift = np.array(shift, dtype=float)

    def _on(self, layer: str) -> dict[str, str]:
        """The attributes that put an entity on this view's layer, which is added if it is new."""
        name = layer.upper() if self.view is FOLDED else f"{self.view.name}_{layer}".upper()
        if name not in self.space.doc.layers:
            self.space.doc.layers.add(name, color=_COLOURS.get(layer, _DEFAULT_COLOUR))  # type: ignore[call-overload]
        return {"layer": name}

    def picture(self, picture: Picture, listed: Sequence[Length | Angle]) -> None:
        """Add a picture's shapes, the listed dimensions, and its labels clear of both."""
        for shape in picture.shapes:
            self._shape(shape)
        lines = self._dimensions(listed)
        left, bottom, right, top = picture.bounds()
        x, y = self.shift.tolist()
        room = 8 * self.height
        size = self.height / page.CAP_HEIGHT
        names = leaders.anchored(picture.labels, picture.shapes, size)
        sizes = [(page.width(label.text, size), size) for label in names]
        side_room = max(room, *(width for width, _ in sizes))
        area = (left + x - side_room, bottom + y - room, right + x + side_room, top + y + 2.5 * self.height)
        for placed in labels.place(
            names, sizes, picture.shapes + lines, labels.Mapping2D((1, 1), (x, y)), area
        ):
            self.text(placed.label.text, (placed.box[0], placed.box[1] + _DESCENT * size), self.height)
            if placed.leader:
                self.space.add_line(*placed.leader, dxfattribs=self._on("text"))

    def _shape(self, shape: Shape) -> None:
        points = shape.points
        slab = self.analysis.solids.get(shape.owner)
        if shape.radius:
            self.space.add_circle(points.mean(axis=0) + self.shift, shape.radius, self._on(shape.layer))
            return
        if shape.layer is Layer.SURFACE and isinstance(slab, Slab) and bodies.is_in_section(slab, self.view):
            points = bodies.section(slab, self.view, _PROFILE_POINTS if slab.quadric else 2)
        for ring in (points, *shape.holes):
            corners = (ring + self.shift).tolist()
            self.space.add_lwpolyline(corners, "xy", close=shape.closed, dxfattribs=self._on(shape.layer))

    def _dimensions(self, listed: Sequence[Length | Angle]) -> list[Shape]:
        """Add dimensions, and return the lines that their figures stand on, for labels to avoid."""
        common: dict[str, Any] = {"dimstyle": _STYLE, "dxfattribs": self._on(Layer.DIMENSION)}
        lines = []
        for length in (each for each in listed if isinstance(each, Length)):
            # From left to right, or the figure would stand on its head.
            start, end = (np.add(point, self.shift) for point in sorted((length.start, length.end)))
            offset = length.offset if length.start < length.end else -length.offset
            text = "%%c<>" if length.prefix else "<>"
            self.space.add_aligned_dim(start, end, offset, text=text, **common).render()
            lines += [
                Shape(length.line(extra), Layer.MIRROR, closed=False)
                for extra in (0, -self.height, self.height)
            ]
        for angle in (each for each in listed if isinstance(each, Angle)):
            lines += 3 * [Shape(dimensions.arc(angle), Layer.MIRROR, closed=False)]
            centre, start, end = (point + self.shift for point in (angle.centre, angle.start, angle.end))
            self.space.add_angular_dim_3p(start, centre, start, end, **common).render()
        return lines

    def text(self, text: str, at: tuple[float, float], height: float) -> None:
        add_text(self.space, text, at, height, self._on("text")["layer"])


def _literal(text: str) -> str:
    r"""The text with %%, ^ and \U+ escaped, which CAD programs read as codes even in plain TEXT."""
    text = text.replace("%", "%%%") if "%%" in text else text
    return text.replace("^", "^ ").replace("\\U+", "\\U+005CU+").replace("\\M+", "\\U+005CM+")
