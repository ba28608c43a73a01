"""What keeps its size at any zoom: labels, handles, marks and a tool's sketch."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QPainter, QPen, QPolygonF

from layout_gui.drawing.labels import Mapping2D, Placed
from layout_gui.drawing.primitives import Layer
from layout_gui.gestures.handles import Handle
from layout_gui.gestures.views import Point
from layout_gui.ui import theme as themes
from layout_gui.ui.canvas.items import PixelItem
from layout_gui.ui.theme import colour_of

_CENTRED = Qt.AlignmentFlag.AlignCenter


class Sketch(NamedTuple):
    """What a tool shows, in the view's coordinates."""

    text: str = ""
    at: Point = (0.0, 0.0)
    line: Sequence[Point] = ()
    dots: Sequence[Point] = ()


class Overlay(PixelItem):
    def __init__(self) -> None:
        super().__init__()
        self.mapping = Mapping2D((1, 1), (0, 0))
        self.font, self.weight, self.theme = QFont(), 1.0, themes.LIGHT
        self.title, self.legend = "", ""
        self.labels: Sequence[tuple[Placed, str]] = ()  # each with its colour
        self.handles: Sequence[tuple[Handle, Point]] = ()  # each with its pixel
        self.marks: Sequence[tuple[Point, Layer]] = ()
        self.best_bend: tuple[Point, Point] | None = None  # the pixels of the mirror and of the mark
        self.sketch = Sketch()

    def paint(self, painter: QPainter, *_: Any) -> None:
        theme = self.theme
        painter.setClipRect(self.area.toRect())
        painter.setFont(self.font)
        self._labels(painter)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        size = 8 * self.weight
        for point, layer in self.marks:
            x, y = self.mapping.point(point)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(colour_of(theme.canvas, 0.85))
            box = QRectF(x + size / 2, y - 2.5 * size, 2 * size, 2 * size)
            painter.drawEllipse(box)
            themes.status_icon(layer.value).paint(painter, box.toRect())
        self._handles(painter)
        self._sketch(painter)

    def _labels(self, painter: QPainter) -> None:
        theme = self.theme
        backing, faint = colour_of(theme.canvas, 0.7), colour_of(theme.faint)
        for placed, colour in self.labels:
            # Labels are placed with y upward.
            left, bottom, right, top = placed.box
            box = QRectF(left, -top, right - left, top - bottom)
            if placed.leader:
                painter.setPen(faint)
                painter.drawLine(*(QPointF(x, -y) for x, y in placed.leader))
            painter.fillRect(box, backing)
            painter.setPen(colour_of(colour))
            painter.drawText(box, _CENTRED, placed.label.text)
        metrics = QFontMetricsF(self.font)
        painter.setPen(faint)
        room = self.area.width() - 12
        text = (
            f"{self.title}   {self.legend}"
            if metrics.horizontalAdvance(self.title + self.legend) < room - 20
            else self.title
        )
        text = metrics.elidedText(text.strip(), Qt.TextElideMode.ElideRight, room)
        box = QRectF(self.area.x(), self.area.y(), metrics.horizontalAdvance(text) + 12, metrics.height() + 6)
        painter.fillRect(box, backing)
        painter.drawText(box, _CENTRED, text)

    def _handles(self, painter: QPainter) -> None:
        theme, size = self.theme, 4 * self.weight
        if self.best_bend:
            mirror, mark = (QPointF(*point) for point in self.best_bend)
            painter.setPen(QPen(colour_of(theme.good), 1, Qt.PenStyle.DashLine))
            painter.drawLine(mirror, mark)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(colour_of(theme.good))
            painter.drawEllipse(mark, 0.8 * size, 0.8 * size)
        painter.setPen(QPen(colour_of(theme.text), self.weight))
        for handle, (x, y) in self.handles:
            painter.setBrush(colour_of(theme.accent if handle.key == "roll" else theme.canvas))
            if handle.key == "roll":
                corners = ((-1.4, 0), (0, 1.4), (1.4, 0), (0, -1.4))
                painter.drawPolygon(QPolygonF([QPointF(x + dx * size, y + dy * size) for dx, dy in corners]))
            elif handle.pivot:
                painter.drawEllipse(QPointF(x, y), 1.2 * size, 1.2 * size)
            else:
                painter.drawRect(
                    QRectF(round(x - size) + 1.5, round(y - size) + 1.5, 2 * size - 2, 2 * size - 2)
                )

    def _sketch(self, painter: QPainter) -> None:
        sketch, theme = self.sketch, self.theme
        painter.setPen(QPen(colour_of(theme.accent), 1.5 * self.weight))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawPolyline(QPolygonF([QPointF(*self.mapping.point(point)) for point in sketch.line]))
        for point in sketch.dots:
            painter.drawEllipse(QPointF(*self.mapping.point(point)), 4 * self.weight, 4 * self.weight)
        if not sketch.text:
            return
        x, y = self.mapping.point(sketch.at)
        box = QFontMetricsF(self.font).boundingRect(QRectF(), 0, sketch.text).adjusted(0, 0, 14, 8)
        box.moveTo(
            round(max(min(x + 16, self.area.right() - box.width() - 2), self.area.left())),
            round(max(y + 18 if y + 20 + box.height() < self.area.bottom() else y - 14 - box.height(), 0)),
        )
        painter.fillRect(box, colour_of(theme.text, 0.92))
        painter.setPen(colour_of(theme.canvas))
        painter.drawText(box.adjusted(7, 4, 0, 0), 0, sketch.text)
