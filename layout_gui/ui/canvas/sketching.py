"""The tools that measure, and that draw keep-outs."""

import math
from collections.abc import Callable
from functools import lru_cache

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent

from layout_gui.analysis.checks.gaps import Gap
from layout_gui.analysis.finding import millimetres
from layout_gui.analysis.result import Analysis
from layout_gui.design.mechanics import Cylinder, Extrusion, Outline
from layout_gui.drawing.primitives import Layer, circle, rectangle
from layout_gui.geometry.views import Point
from layout_gui.gestures import keepouts, snapping
from layout_gui.gestures.snapping import Snap
from layout_gui.reports.formats import fixed
from layout_gui.ui.canvas.overlay import Sketch
from layout_gui.ui.canvas.stage import StagedViewport
from layout_gui.ui.canvas.tools import REACH, Tool

_PICK_REACH = 1.5 * REACH  # pixels within which a measurement snaps to a point or a body
_SAME_PLACE = 2  # pixels within which the two ends of a measurement are one point
_TOUCHING = 0.005  # mm; a smaller gap would be shown as zero
_OUT_OF_PLANE = 5e-4  # mm by which a distance in space must exceed the one seen, to be shown too


def _gap_words(gap: Gap) -> str:
    if not gap.gap >= 0:
        return f"{gap.words}: they collide, {millimetres(gap.gap)} deep"
    if gap.gap < _TOUCHING:
        return f"{gap.words}: they touch or overlap"
    return f"{gap.words}: least gap {fixed(gap.gap, 2)} mm"


def _gap_line(view: StagedViewport, gap: Gap | None) -> list[Point]:
    return [view.plane.flat(point) for point in gap.nearest.line()] if gap and gap.nearest else []


def show_gap(view: StagedViewport) -> None:
    """Draw the design's least gap in a view."""
    if (gap := view.document.analysis.least_gap) and (line := _gap_line(view, gap)):
        view.show_sketch(Sketch(_gap_words(gap), line[0], gap=line))


class Measure(Tool):
    """Measures between two points or two bodies, which are clicked, or dragged from one to the other."""

    def __init__(self, view: StagedViewport) -> None:
        super().__init__(view)
        self._start: tuple[Snap, str | None] | None = None  # with the body that is there
        self._standing = False  # a finished measurement is on show
        self._gap = lru_cache(maxsize=8)(Analysis.gap_between)

    def _picked(self, event: QMouseEvent) -> tuple[Snap, str | None]:
        """The point to which the cursor snaps, and the name of the body under it."""
        view, pixel = self.view, event.position()
        snap = snapping.snap(
            self.document.analysis, view.plane, self.point(event), _PICK_REACH / view.mapping.scale[0]
        )
        return snap, view.body_at((pixel.x(), pixel.y()), _PICK_REACH)

    def press(self, event: QMouseEvent) -> bool:
        self._start = self._start or self._picked(event)
        self._standing = False
        self.move(event)
        return True

    def move(self, event: QMouseEvent) -> None:
        if self._standing:
            return
        end, body = self._picked(event)
        flat = self.view.plane.flat
        if self._start is None:
            self.view.show_sketch(Sketch(end.name or body or "", flat(end.point), dots=[flat(end.point)]))
            return
        start, first = self._start
        if math.dist(*(self.view.mapping.point(flat(each.point)) for each in (start, end))) <= _SAME_PLACE:
            at = flat(start.point)
            self.view.show_sketch(Sketch(f"From {start.name or first or 'here'}", at, [at, at], [at]))
            return
        gap = self._gap(self.document.analysis, first, body) if first and body and first != body else None
        # Two clicks that merely fell somewhere on two bodies ask for their gap alone.
        wants_points = gap is None or start.placed or end.placed or bool(start.name and end.name)
        points = [flat(start.point), flat(end.point)] if wants_points else []
        lines = [self._reading(start, end)] * wants_points
        if gap:
            lines.append(_gap_words(gap))
        self.view.show_sketch(
            Sketch("\n".join(lines), flat(end.point), points, points, _gap_line(self.view, gap))
        )

    def release(self, event: QMouseEvent) -> None:
        self.move(event)
        sketch = self.view.overlay.sketch
        line = [self.view.mapping.point(point) for point in sketch.line]
        if self._start and (not line or math.dist(*line) > _SAME_PLACE):
            self._start, self._standing = None, True

    def _reading(self, start: Snap, end: Snap) -> str:
        """The text that gives the distance, the angle and the offsets between two points."""
        plane = self.view.plane
        (x0, y0), (x1, y1) = plane.flat(start.point), plane.flat(end.point)
        seen = math.hypot(x1 - x0, y1 - y0)
        true = math.dist(start.point, end.point)
        lines = [f"{fixed(seen, 3)} mm at {fixed(math.degrees(math.atan2(y1 - y0, x1 - x0)), 2)}°"]
        if start.placed and end.placed and true - seen > _OUT_OF_PLANE:
            lines.append(f"{fixed(true, 3)} mm in space")
        right, up = plane.axis_names
        lines.append(f"Δ{right} {fixed(x1 - x0, 3)}   Δ{up} {fixed(y1 - y0, 3)}")
        if start.name or end.name:
            lines.append(f"{start.name or 'point'} to {end.name or 'point'}")
        return "\n".join(lines)


class DrawKeepout(Tool):
    """Draws a keep-out. A box or a cylinder is dragged out; an outline is clicked corner by corner."""

    def __init__(self, view: StagedViewport, kind: type[Extrusion], done: Callable[[], None]) -> None:
        super().__init__(view)
        self.kind, self.done = kind, done
        self._points: list[Point] = []

    def press(self, event: QMouseEvent) -> bool:
        if self.kind is Outline and len(self._points) > 2 and self._near(self._points[0], event):
            self._finish()
        elif not self._points or (self.kind is Outline and not self._near(self._points[-1], event)):
            self._points.append(self.point(event))
        return True

    def _near(self, point: Point, event: QMouseEvent) -> bool:
        return math.dist(point, self.point(event)) * self.view.mapping.scale[0] < REACH / 2

    def move(self, event: QMouseEvent) -> None:
        if not self._points:
            return
        start, cursor = self._points[0], self.point(event)
        line = [*self._points, cursor]
        text = "Double-click or press Enter to close it"
        if self.kind is Cylinder:
            line = circle(start, math.dist(start, cursor), Layer.KEEPOUT).points.tolist()
            text = f"Ø {fixed(2 * math.dist(start, cursor), 1)} mm"
        elif self.kind is not Outline:
            line = rectangle(*start, *cursor).tolist()
            text = f"{fixed(abs(cursor[0] - start[0]), 1)} × {fixed(abs(cursor[1] - start[1]), 1)} mm"
        self.view.show_sketch(Sketch(text, cursor, [*line, line[0]], self._points))

    def release(self, event: QMouseEvent) -> None:
        if self.kind is not Outline and self._points and not self._near(self._points[0], event):
            self._points.append(self.point(event))
            self._finish()

    def double_click(self, event: QMouseEvent) -> bool:
        if self.kind is Outline:
            self.press(event)
        return self._close()

    def key(self, event: QKeyEvent) -> bool:
        return event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self._close()

    def _close(self) -> bool:
        if len(self._points) > 2:
            self._finish()
        return self.kind is Outline

    def _finish(self) -> None:
        points, self._points = self._points, []
        self.done()
        self.document.edit(
            "Add a keep-out", lambda design: keepouts.add_drawn(design, self.kind, self.view.plane, points)
        )
