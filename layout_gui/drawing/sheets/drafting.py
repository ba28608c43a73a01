"""A draughtsman's marks, round one view on a page. Places are the view's; offsets are in type sizes."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from layout_gui.drawing.labels import Mapping2D
from layout_gui.drawing.primitives import arrowhead, rectangle, ring
from layout_gui.drawing.sheets.page import Page, Pen, width
from layout_gui.geometry.vectors import Array
from layout_gui.geometry.views import Point

EDGE = Pen(0.35)
FINE = Pen(0.13)
INK = Pen(0, 0.0)
HIDDEN = Pen(0.18, None, (1.6, 0.8))
CENTRE = Pen(0.13, None, (4, 0.7, 0.5, 0.7))
_HATCH_PITCH = 0.7  # in type sizes


class Pad:
    """One view's place on a page, and the marks that can be made there. `size` is the type's, in mm."""

    def __init__(self, page: Page, mapping: Mapping2D, size: float) -> None:
        self.page = page
        self.mapping = mapping
        self.size = size

    def at(self, point: Point, offset: Point = (0, 0)) -> Array:
        """The place on the page, in mm, of a point of the view and an offset from it."""
        return np.add(self.mapping.point(point), np.multiply(offset, self.size))

    def line(self, points: Array | Sequence[Point], pen: Pen, closed: bool = False) -> None:
        self.page.line(self.mapping(np.array(points, dtype=float)), pen, closed)

    def write(self, text: str, point: Point, offset: Point, align: float = 0.5, share: float = 1.0) -> None:
        """Write a text, `share` of the type's size, with its mid-height at `offset` from `point`."""
        x, y = self.at(point, offset)
        size = share * self.size
        self.page.write(text, x, y - 0.3 * size, size, align=align)

    def hatch(self, points: Array) -> None:
        """Draw an area in section: its edge, and hatching at 45°."""
        area = shapely.make_valid(shapely.Polygon(self.mapping(points)))
        left, bottom, right, top = area.bounds
        starts = np.arange(left - (top - bottom), right, _HATCH_PITCH * self.size)
        rules = [shapely.LineString(((x, bottom), (x + top - bottom, top))) for x in starts]
        for piece in shapely.get_parts(shapely.intersection(rules, area)):
            if piece.length:
                self.page.line(shapely.get_coordinates(piece), FINE)
        self.line(points, EDGE, closed=True)

    def axis(self, start: Point, end: Point) -> None:
        """Draw a centre line, which runs a little past both points."""
        ends = self.mapping(np.array((start, end), dtype=float))
        beyond = (ends[1] - ends[0]) / math.dist(*ends) * self.size
        self.page.line((ends[0] - beyond, ends[1] + beyond), CENTRE)

    def dot(self, point: Point, share: float = 0.22) -> None:
        """Draw a dot whose radius is `share` of the type's size."""
        self.page.line(ring(16) * share * self.size + self.at(point), INK, closed=True)

    def arrow(self, tail: Array, tip: Array, pen: Pen = FINE) -> None:
        """Draw an arrow between two places on the page."""
        self.page.line((tail, tip), pen)
        self.page.line(arrowhead(tip, tail, 0.8 * self.size), INK, closed=True)

    def dimension(
        self, text: str, start: Point, end: Point, side: Point, level: float, datum: str = ""
    ) -> None:
        """Draw a dimension that stands out toward `side`, which is along an axis of the page.

        Its line runs through the page's coordinate `level`. A `datum` is the letter of the middle plane or
        the axis of what it measures.
        """
        out_axis = int(bool(side[1]))
        size = self.size
        ends = self.mapping(
            np.array(sorted((start, end), key=lambda point: point[1 - out_axis]), dtype=float)
        )
        line = ends.copy()
        along = np.eye(2)[1 - out_axis]
        line[:, out_axis] = level
        for foot, head in zip(ends, line, strict=True):
            self.page.line((foot + np.multiply(side, 0.3 * size), head + np.multiply(side, 0.5 * size)), FINE)
        is_narrow = math.dist(*line) < 2 * size
        for tip, outward in zip(line, (-along, along), strict=True):
            self.arrow(tip + outward * 1.6 * size if is_narrow else line.mean(axis=0), tip)
        self.page.line(line, FINE)
        x, y = line.mean(axis=0)
        if out_axis:
            self.page.write(text, x, y + (0.7 if side[1] > 0 else -1.5) * size, size, align=0.5)
        else:
            self.page.write(text, x + side[0] * 0.7 * size, y - 0.3 * size, size, align=float(side[0] < 0))
        if datum:
            clear = max((width(text, size) - math.dist(*line)) / 2 / size, 0) if out_axis else 0
            self.flag(datum, line[1], (along[0], along[1]), 2 + clear)

    def flag(self, letter: str, foot: Array, toward: Point, stem: float = 1.4) -> None:
        """Draw a datum's triangle on a place of the page, with its letter in a box."""
        way = np.array(toward) * self.size
        size = self.size
        across = np.array((-way[1], way[0]))
        middle = foot + (stem + 0.8) * way
        self.page.line((foot + 0.45 * across, foot - 0.45 * across, foot + 0.75 * way), INK, closed=True)
        self.page.line((foot, foot + stem * way), FINE)
        self.page.line(rectangle(-0.8, -0.8, 0.8, 0.8) * size + middle, Pen(0.25, 1.0), closed=True)
        self.page.write(letter, middle[0], middle[1] - 0.36 * size, size, bold=True, align=0.5)
