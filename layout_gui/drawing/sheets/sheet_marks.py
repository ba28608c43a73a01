"""What a view of the assembly is measured from: the origin, the datum, the floor, the entry and the focus."""

import math

import numpy as np

from layout_gui.analysis.result import Analysis
from layout_gui.beams.poses import entry_ray
from layout_gui.drawing.primitives import Bounds, Label, Layer, Picture, Shape, arrowhead, circle, ring
from layout_gui.drawing.sheets.sheet_tables import focus
from layout_gui.geometry.vectors import Array, X, Y, Z
from layout_gui.geometry.views import FOLDED, Point, View
from layout_gui.reports.formats import trimmed

_AXIS_END_ON = 0.99  # the cosine past which an axis points at the viewer, and gets no arrow
_AXIS_LENGTH = 2.2  # in type sizes
_LEAST_SEEN = 0.05  # the share of the entering ray that a view has to show, for an arrow


def marked(picture: Picture, analysis: Analysis, view: View, size: float) -> Picture:
    """A copy of a picture with the axes and the datum; and in the folded view, the entry and the floor.

    `size` is that of the type, in the design's mm.
    """
    marks = Picture()
    bounds = picture.bounds()
    _axes(marks, analysis, view, bounds, size)
    _datum(marks, analysis, view, bounds, size)
    names = picture.labels
    if view is FOLDED:
        _entry(marks, analysis, view, bounds, size)
        if cup := analysis.cartridge:
            text = f"floor, z {trimmed(cup.floor)}"
            marks.labels.append(Label(text, (cup.radius, cup.floor), layer=Layer.PLATE, toward=(2.0, 0.0)))
        blind = {each.name: each.z for each in analysis.design.plates if each.is_deck and not each.bores}
        names = [
            each._replace(text=f"{each.text}, z {trimmed(blind[each.owner])}")
            if each.owner in blind
            else each
            for each in names
        ]
    return Picture(picture.shapes + marks.shapes, names + marks.labels)


def _is_in(point: Point, bounds: Bounds, margin: float) -> bool:
    return all(bounds[i] - margin <= point[i] <= bounds[i + 2] + margin for i in (0, 1))


def _arrow(marks: Picture, line: Array, head: float) -> None:
    marks.shapes.append(Shape(line, Layer.DIMENSION, closed=False))
    marks.shapes.append(Shape(arrowhead(line[1], line[0], head), Layer.DIMENSION))


def _axes(marks: Picture, analysis: Analysis, view: View, bounds: Bounds, size: float) -> None:
    """Add the axes: at the origin in the folded view, or in a corner if the origin is not free."""
    is_free = math.hypot(*view.flat(entry_ray(analysis.design)[0])) > 2 * size
    at_origin = view is FOLDED and is_free and _is_in((0, 0), bounds, 0)
    start = np.zeros(2) if at_origin else np.array(bounds[:2]) - size
    for name, axis in zip("xyz", (X, Y, Z), strict=True):
        if view.facing(axis) < _AXIS_END_ON:
            step = np.array(view.flat(axis))
            _arrow(marks, start + np.outer((-0.5 * at_origin, _AXIS_LENGTH), step) * size, 0.6 * size)
            tip = tuple(start + _AXIS_LENGTH * size * step)
            marks.labels.append(Label(name, tip, layer=Layer.DIMENSION, toward=tuple(3 * step)))


def _datum(marks: Picture, analysis: Analysis, view: View, bounds: Bounds, size: float) -> None:
    """Add the datum's symbol, or an arrow toward it if it lies outside the view."""
    at = view.flat(analysis.cold.design.datum)
    if not _is_in(at, bounds, size):
        # It is pointed to, rather than the scale made smaller for it.
        edge = np.clip(at, bounds[:2], bounds[2:])
        step = (at - edge) / math.dist(at, edge) * size
        _arrow(marks, edge + np.outer((-1, 1.5), step), 0.7 * size)
        marks.labels.append(Label("to the datum", tuple(edge), layer=Layer.DIMENSION))
        return
    radius = 0.55 * size
    marks.shapes.append(circle(at, radius, Layer.DIMENSION)._replace(closed=False))
    for first in (0, 12):
        quarter = np.vstack(((0, 0), ring(24)[first : first + 7])) * radius + at
        marks.shapes.append(Shape(quarter, Layer.DIMENSION))
    marks.labels.append(Label("datum", at, layer=Layer.PLATE, reach=radius, toward=(1.0, 1.0)))


def _entry(marks: Picture, analysis: Analysis, view: View, bounds: Bounds, size: float) -> None:
    """Add the entering beam's arrow, and crosses at the entry and the telescope's focus."""
    design = analysis.design
    if (point := focus(design)) is None:
        return
    entry, incoming, _ = entry_ray(design)
    text = f"beam in, tilt {trimmed(design.entry.tilt)}°"
    text += f", azimuth {trimmed(design.entry.azimuth)}°" if design.entry.azimuth else ""
    start = np.array(view.flat(analysis.paths[0].legs[0].stop))
    step = np.array(view.flat(incoming))
    if (seen := float(np.hypot(*step))) > _LEAST_SEEN:
        step /= seen
        _arrow(marks, start - np.outer((2.0, 0), step) * size, 0.9 * size)
    marks.labels.append(
        Label(text, tuple(start - 1.5 * size * step), layer=Layer.DIMENSION, toward=(-1.0, 1.0))
    )
    # A focus that lies far off is in no picture; one that is near the entry stands for both.
    points = {"focus": point} if _is_in(view.flat(point), bounds, 0) else {}
    if not points or math.dist(point, entry) > size:
        points["entry"] = entry
    for name, place in points.items():
        at = view.flat(place)
        for slope in (1, -1):
            stroke = at + np.array(((-1, -slope), (1, slope))) * 0.35 * size
            marks.shapes.append(Shape(stroke, Layer.DIMENSION, closed=False))
        marks.labels.append(Label(name, at, toward=(1.0, 0.0), pointed=True))
