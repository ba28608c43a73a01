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
from layout_gui.files.exports.options import Options, Written
from layout_gui.geometry.shapes.slabs import Slab
from layout_gui.geometry.views import FOLDED, TOP, Point, View
from layout_gui.reports import warm_or_cold

_COLOURS = {
    Layer.CHIEF_RAY: 1, Layer.WARNING: 30, Layer.ERROR: 1, Layer.ENVELOPE: 4, Layer.BEAM: 5, Layer.WAIST: 5,
    Layer.CARTRIDGE: 8, Layer.PLATE: 8, Layer.HOLE: 8, Layer.KEEPOUT: 6, Layer.KEEPOUT_EDGE: 6,
    Layer.FEED: 32,
}  # fmt: skip
_PROFILE_POINTS = 401  # keeps the chords of an ALMA mirror within 0.1 µm of its conic
_STYLE = dxf_fonts.STYLE
_LONGEST_LINE = 90  # in heights of the usual text


def new_document() -> Drawing:
    document = ezdxf.new("R2010", units=ezdxf.units.MM)
    document.styles.add(_STYLE, font=dxf_fonts.FONT)
    return document


def add_text(
    space: Modelspace, text: str, at: tuple[float, float], height: float, layer: str = "TEXT"
) -> None:
    style = dxf_fonts.style_for(space.doc, text)
    entity = space.add_text(_literal(text), height=height, dxfattribs={"layer": layer, "style": style})
    entity.set_placement(at, align=TextEntityAlignment.LEFT)


def write(analysis: Analysis, path: Path, options: Options) -> Written:
    design = analysis.design
    document = new_document()
    frequency = options.frequency or design.shaping_frequency
    picture = folded.draw(analysis, FOLDED, frequency)
    left, bottom, right, top = picture.bounds()
    height = float(f"{max(right - left, top - bottom) / 90:.2g}")
    _add_dimension_style(document, height)
    space = document.modelspace()
    gap, size = 2 * height, height / page.CAP_HEIGHT
    folds = sheet_pictures.Folds(analysis, picture)

    def of_surroundings(view: View) -> list[Length]:
        return [*dimensions.holes(analysis, view, 2 * gap), *dimensions.keepouts(analysis, view, gap)]

    writer = _Writer(space, analysis, FOLDED, (0.0, 0.0), height)
    # Branches crowd round a grid or splitter, so its legs are left to its true view if it has one.
    forks = {branch.origin for branch in design.branches} & {visit.name for visit in folds.apart}
    crowded = {leg.visit.name for leg in analysis.scene.legs if forks & set(leg.ends)}
    legs = [leg for leg in folds.legs(gap) if leg.owner not in crowded]
    listed: list[Length | Angle] = [*of_surroundings(FOLDED), *legs, *folds.plain]
    writer.picture(sheet_marks.marked(picture, analysis, FOLDED, size), listed)
    found = warm_or_cold.of(analysis)
    heads = [(found.heading, 3.0), *((text, 1.5) for text in (found.detail, *found.caveats))]
    heads.append((configurations.title(design), 2.0))
    middle, highest = (bottom + top) / 2, top + 8 * height
    if any(abs(visit.position[1]) > 1e-6 for visit in analysis.visits.values()):
        above = folded.draw(analysis, TOP, frequency)
        start, _, end, far = above.bounds()
        shift = 100 * math.ceil((right + 14 * height - start) / 100 + 0.5)
        beside = _Writer(space, analysis, TOP, (shift, 0.0), height)
        beside.picture(sheet_marks.marked(above, analysis, TOP, size), of_surroundings(TOP))
        beside.text(f"Top view, moved {shift} mm along x", (start + shift, far + 6 * height), height)
        right, highest = end + shift, max(highest, far + 9 * height)
    for visit in folds.apart:
        view = sheet_pictures.true_view(visit)
        fold, title = (
            sheet_pictures.of_fold(analysis, visit, view),
            sheet_pictures.true_title(visit, view),
        )
        start, low, end, high = fold.bounds()
        x, y = right + 16 * height, middle - (low + high) / 2
        beside = _Writer(space, analysis, view, (x - start, y), height)
        beside.picture(fold, sheet_pictures.fold_dimensions(analysis, visit, view, gap))
        beside.text(title, (x, high + y + 6 * height), height)
        right, highest = x + max(end - start, page.width(title, size)), max(highest, high + y + 9 * height)
    for text, factor in reversed(heads):
        for line in reversed(page.wrapped(text, factor * size, _LONGEST_LINE * size)):
            writer.text(line, (left, highest), factor * height)
            right, highest = (
                max(right, left + page.width(line, factor * size)),
                highest + 1.8 * factor * height,
            )
    extent = max(highest - bottom, (right - left) / 1.6)
    document.set_modelspace_vport(1.2 * extent, ((left + right) / 2, (bottom + highest) / 2))
    document.saveas(path)
    return Written(dxf_fonts.notes(document), {})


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
    def __init__(
        self, space: Modelspace, analysis: Analysis, view: View, shift: Point, height: float
    ) -> None:
        self.space, self.analysis, self.view, self.height = space, analysis, view, height
        self.shift = np.array(shift, dtype=float)

    def _on(self, layer: str) -> dict[str, str]:
        name = layer.upper() if self.view is FOLDED else f"{self.view.name}_{layer}".upper()
        if name not in self.space.doc.layers:
            self.space.doc.layers.add(name, color=_COLOURS.get(layer, 7))  # type: ignore[call-overload]
        return {"layer": name}

    def picture(self, picture: Picture, listed: Sequence[Length | Angle]) -> None:
        for shape in picture.shapes:
            self._shape(shape)
        lines = self._dimensions(listed)
        (left, bottom, right, top), (x, y) = picture.bounds(), self.shift.tolist()
        room, size = 8 * self.height, self.height / page.CAP_HEIGHT
        names = leaders.anchored(picture.labels, picture.shapes, size)
        sizes = [(page.width(label.text, size), size) for label in names]
        wide = max(room, *(each for each, _ in sizes))
        area = (left + x - wide, bottom + y - room, right + x + wide, top + y + 2.5 * self.height)
        for placed in labels.place(
            names, sizes, picture.shapes + lines, labels.Mapping2D((1, 1), (x, y)), area
        ):
            self.text(placed.label.text, (placed.box[0], placed.box[1] + 0.21 * size), self.height)
            if placed.leader:
                self.space.add_line(*placed.leader, dxfattribs=self._on("text"))

    def _shape(self, shape: Shape) -> None:
        points, slab = shape.points, self.analysis.solids.get(shape.owner)
        if shape.radius:
            self.space.add_circle(points.mean(axis=0) + self.shift, shape.radius, self._on(shape.layer))
            return
        if shape.layer is Layer.SURFACE and isinstance(slab, Slab) and bodies.is_in_section(slab, self.view):
            points = bodies.section(slab, self.view, _PROFILE_POINTS if slab.quadric else 2)
        for ring in (points, *shape.holes):
            corners = (ring + self.shift).tolist()
            self.space.add_lwpolyline(corners, "xy", close=shape.closed, dxfattribs=self._on(shape.layer))

    def _dimensions(self, listed: Sequence[Length | Angle]) -> list[Shape]:
        """Returns the lines on which their figures stand, for labels to keep away from."""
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
    """CAD programs read %%, ^ and \\U+ as codes, even in plain TEXT."""
    text = text.replace("%", "%%%") if "%%" in text else text
    return text.replace("^", "^ ").replace("\\U+", "\\U+005CU+").replace("\\M+", "\\U+005CM+")
