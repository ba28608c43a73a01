"""What keeps its size at any zoom: labels, handles, marks and a tool's sketch."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QPainter, QPen, QPixmap, QPolygonF

from layout_gui.drawing.labels import Mapping2D, PlacedLabel
from layout_gui.drawing.primitives import Layer
from layout_gui.geometry.vectors import X, Y, Z
from layout_gui.geometry.views import Point, View
from layout_gui.gestures.handle import Handle
from layout_gui.ui import theme as themes
from layout_gui.ui.canvas.items import PixelItem
from layout_gui.ui.colour_maps import Scale
from layout_gui.ui.theme import colour_of

_SHORTEST_AXIS = 0.1  # of its true length; the triad leaves out an axis that is seen more nearly end on


@lru_cache(maxsize=512)
def _tag(text: str, font: str, colour: str, paper: str, ratio: float) -> QPixmap:
    """A pixmap of text on a translucent backing.

    Here and below, `font` is from `QFont.toString`, and `ratio` is the device's pixel ratio.
    """
    metrics = QFontMetricsF(_font(font))
    pixmap = QPixmap(
        math.ceil((metrics.horizontalAdvance(text) + 4) * ratio), math.ceil(metrics.height() * ratio)
    )
    pixmap.setDevicePixelRatio(ratio)
    pixmap.fill(colour_of(paper, 0.7))
    with QPainter(pixmap) as painter:
        painter.setFont(_font(font))
        painter.setPen(colour_of(colour))
        painter.drawText(QPointF(2, round(metrics.ascent())), text)
    return pixmap


@lru_cache(maxsize=16)
def _title(title: str, legend: str, font: str, room: float) -> str:
    """The title with its legend, or the title alone, shortened to fit `room` pixels."""
    metrics = QFontMetricsF(_font(font))
    both = f"{title}   {legend}".strip()
    fits = metrics.horizontalAdvance(both) < room
    return both if fits else metrics.elidedText(title, Qt.TextElideMode.ElideRight, room)


@lru_cache(maxsize=16)
def _disc(colour: str, opacity: float, size: float, ratio: float) -> QPixmap:
    side = math.ceil(size * ratio)
    pixmap = QPixmap(side, side)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour_of(colour, opacity))
        painter.drawEllipse(pixmap.rect())
    pixmap.setDevicePixelRatio(ratio)
    return pixmap


@lru_cache(maxsize=16)
def _mark(theme: themes.Theme, layer: Layer, size: int, ratio: float) -> QPixmap:
    """The icon of a warning or an error, on a disc."""
    pixmap = _disc(theme.canvas, 0.85, size, ratio).copy()
    with QPainter(pixmap) as painter:
        themes.icon(layer.value, theme.status(layer.value)).paint(painter, 0, 0, size, size)
    return pixmap


@lru_cache(maxsize=4)
def _support(size: float) -> QPolygonF:
    """The outline of a draughtsman's fixed support, with its tip at the origin."""
    corners = ((0, 0), (1, 1.7), (1.7, 1.7), (-1.7, 1.7), (-1, 1.7))
    return QPolygonF([QPointF(x * size, y * size) for x, y in corners])


@lru_cache(maxsize=16)
def _key_size(paths: tuple[tuple[str, str], ...], font: str) -> Point:
    """The width and the height of the key of paths, in pixels."""
    metrics = QFontMetricsF(_font(font))
    widest = max((metrics.horizontalAdvance(name) for name, _ in paths), default=0)
    return widest + 1.7 * metrics.height(), len(paths) * metrics.height()


@lru_cache(maxsize=16)
def _key(paths: tuple[tuple[str, str], ...], font: str, paper: str, ratio: float) -> QPixmap:
    """The key of paths: a swatch and a name for each."""
    width, height = _key_size(paths, font)
    pixmap = QPixmap(math.ceil((width + 2) * ratio), math.ceil((height + 2) * ratio))
    line = height / len(paths)
    pixmap.setDevicePixelRatio(ratio)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for row, (name, colour) in enumerate(paths):
            top = round(row * line)
            painter.fillRect(QRectF(0, top + 0.35 * line, 1.1 * line, 0.3 * line), colour_of(colour))
            painter.drawPixmap(round(1.3 * line), top, _tag(name, font, colour, paper, ratio))
    return pixmap


def _font(description: str) -> QFont:
    font = QFont()
    font.fromString(description)
    return font


class Sketch(NamedTuple):
    """What a tool shows, in the view's coordinates."""

    text: str = ""
    at: Point | None = None  # without it, the text goes in a corner
    line: Sequence[Point] = ()
    dots: Sequence[Point] = ()
    gap: Sequence[Point] = ()  # the shortest line between two bodies


class Overlay(PixelItem):
    """Paints over the shapes whatever its view has put in its attributes."""

    def __init__(self) -> None:
        super().__init__()
        self.mapping = Mapping2D((1, 1), (0, 0))
        self.font = QFont()
        self.weight = 1.0  # the factor on the size of marks and lines
        self.theme = themes.LIGHT
        self.title = ""
        self.legend = ""
        self.labels: Sequence[tuple[PlacedLabel, str]] = ()  # each with its colour
        self.handles: Sequence[tuple[Handle, Point]] = ()  # each with its pixel
        self.marks: Sequence[tuple[Point, Layer]] = ()
        self.anchors: Sequence[Point] = ()  # the parts that stay where they are
        self.best_bend: tuple[Point, Point] | None = None  # the pixels of the mirror and of the mark
        self.field_scale: Scale | None = None
        self.sketch = Sketch()
        self.paths: Sequence[tuple[str, str]] = ()  # a key: the name and the colour of each
        self.triad: View | None = None  # for a view whose axes have no scales
        self.beside_title = 0.0  # pixels that something else takes up

    @property
    def mark_size(self) -> int:
        return round(16 * self.weight)

    def paint(self, painter: QPainter, *_: Any) -> None:
        theme = self.theme
        painter.setClipRect(self.area.toRect())
        painter.setFont(self.font)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        size = self.mark_size
        ratio = painter.device().devicePixelRatioF()
        self._labels(painter, ratio)
        for point, layer in self.marks:
            x, y = self.mapping.point(point)
            if self.area.contains(x, y):
                painter.drawPixmap(round(x) + 3, round(y) - size - 3, _mark(theme, layer, size, ratio))
        self._anchors(painter)
        self._handles(painter)
        if self.field_scale:
            self._bar(painter, self.field_scale)
        self._key(painter, ratio)
        if self.triad:
            self._triad(painter, self.triad)
        self._sketch(painter)

    @property
    def key_box(self) -> QRectF:
        """The pixels that the key of paths covers."""
        size = _key_size(tuple(self.paths), self.font.toString())
        return QRectF(self.area.left() + 6, self.area.top() + QFontMetricsF(self.font).height() + 8, *size)

    def _key(self, painter: QPainter, ratio: float) -> None:
        if self.paths:
            key = _key(tuple(self.paths), self.font.toString(), self.theme.canvas, ratio)
            painter.drawPixmap(self.key_box.topLeft().toPoint(), key)

    def _triad(self, painter: QPainter, view: View) -> None:
        """Paint the x, y and z axes as the view sees them, in the bottom right corner."""
        line = painter.fontMetrics().height()
        origin = self.area.bottomRight() - QPointF(3 * line, 3 * line)
        painter.setPen(QPen(colour_of(self.theme.faint), self.weight))
        for name, axis in zip("xyz", (X, Y, Z), strict=True):
            x, y = view.flat(axis)
            if (seen := math.hypot(x, y)) > _SHORTEST_AXIS:
                tip = origin + QPointF(x, -y) * (1.7 * line)
                painter.drawLine(origin, tip)
                middle = tip + QPointF(x, -y) * (0.55 * line / seen)
                painter.drawText(
                    QRectF(middle, middle).adjusted(-line, -line, line, line),
                    Qt.AlignmentFlag.AlignCenter,
                    name,
                )

    def _bar(self, painter: QPainter, scale: Scale) -> None:
        """Paint the colour bar of the true field, if the view has room for it."""
        line = painter.fontMetrics().height()
        title = "True field, by physical optics"
        width = painter.fontMetrics().horizontalAdvance(title)
        if self.area.width() > 1.6 * width and self.area.height() > 16 * line:
            room = QRectF(self.area.left() + 8, self.area.bottom() - 2.7 * line - 6, width, 2.7 * line)
            painter.fillRect(room.adjusted(-4, -2, 4, 2), colour_of(self.theme.canvas, 0.8))
            painter.setPen(colour_of(self.theme.faint))
            painter.drawText(room, Qt.TextFlag.TextDontClip, title)
            scale.paint_bar(painter, QRectF(room.left(), room.top() + 1.1 * line, width, 0.5 * line))

    def _labels(self, painter: QPainter, ratio: float) -> None:
        """Paint the labels with their leaders, and the title."""
        theme, font = self.theme, self.font.toString()
        # Labels are placed with y upward.
        leaders = [[QPointF(x, -y) for x, y in placed.leader] for placed, _ in self.labels if placed.leader]
        painter.setPen(colour_of(theme.faint))
        painter.drawLines([point for leader in leaders for point in leader])
        dot = _disc(theme.faint, 1.0, 3.5 * self.weight, ratio)
        middle = QPointF(dot.width(), dot.height()) / (2 * ratio)
        for start, _ in leaders:
            painter.drawPixmap(start - middle, dot)
        title = _title(self.title, self.legend, font, self.area.width() - 12 - self.beside_title)
        tags = [(placed.box[0], -placed.box[3], placed.label.text, colour) for placed, colour in self.labels]
        for x, y, text, colour in (*tags, (self.area.left() + 4, self.area.top() + 3, title, theme.faint)):
            # On whole pixels of the screen, or the type would blur.
            at = QPointF(round(x * ratio) / ratio, round(y * ratio) / ratio)
            painter.drawPixmap(at, _tag(text, font, colour, theme.canvas, ratio))

    def _anchors(self, painter: QPainter) -> None:
        """Paint a draughtsman's fixed support under each anchored part."""
        painter.setPen(QPen(colour_of(self.theme.text), self.weight))
        painter.setBrush(colour_of(self.theme.canvas))
        for pixel in map(self.mapping.point, self.anchors):
            painter.drawPolygon(_support(4 * self.weight).translated(*pixel))

    def _handles(self, painter: QPainter) -> None:
        """Paint the mark of the best bend, and the handles: a diamond rolls, a disc turns, a square sizes."""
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
        if sketch.gap:
            ends = [QPointF(*self.mapping.point(point)) for point in sketch.gap]
            painter.setPen(QPen(colour_of(theme.warning), 2 * self.weight))
            painter.drawLine(*ends)
            for end in ends:
                painter.drawEllipse(end, 2.5 * self.weight, 2.5 * self.weight)
        if sketch.text:
            self._sketch_text(painter)

    def _sketch_text(self, painter: QPainter) -> None:
        """Paint the sketch's text in a box below its point, or above it where there is no room."""
        sketch, theme = self.sketch, self.theme
        x, y = self.mapping.point(sketch.at) if sketch.at else (self.area.left() - 10, self.area.bottom() + 8)
        box = QFontMetricsF(self.font).boundingRect(QRectF(), 0, sketch.text).adjusted(0, 0, 14, 8)
        left = max(min(x + 16, self.area.right() - box.width() - 2), self.area.left())
        fits_below = y + 20 + box.height() < self.area.bottom()
        top = y + 18 if fits_below else y - 14 - box.height()
        box.moveTo(round(left), round(max(top, 0)))
        painter.fillRect(box, colour_of(theme.text, 0.92))
        painter.setPen(colour_of(theme.canvas))
        painter.drawText(box.adjusted(7, 4, 0, 0), 0, sketch.text)
