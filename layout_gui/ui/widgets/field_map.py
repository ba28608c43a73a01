"""A square map of a field, with its axes, a rim and a colour bar."""

import math
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QMouseEvent, QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QToolTip, QWidget

from layout_gui.geometry.vectors import Array
from layout_gui.reports.formats import fixed, trimmed
from layout_gui.ui import theme as themes
from layout_gui.ui.colour_maps import Scale

_BAR = 9  # pixels across the colour bar
_CENTRED = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip


class Chart(NamedTuple):
    """What a `FieldMapView` shows: a square array of values, with its colours and its axes."""

    title: str
    values: Array  # by x and then y
    scale: Scale
    reach: float  # to either side of the middle
    unit: str  # of x and y
    rim: Array | None = None  # a row of x and a row of y
    middle: tuple[float, float] = (0.0, 0.0)
    names: tuple[str, str] = ("x", "y")


class FieldMapView(QWidget):
    """Paints a `Chart`, and shows the value under the cursor in a tooltip."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.chart: Chart | None = None
        self.setAccessibleName(name)
        self.setMinimumSize(110, 110)
        self.setMouseTracking(True)
        font = self.font()
        font.setPointSizeF(0.85 * font.pointSizeF())
        self.setFont(font)

    def show_chart(self, chart: Chart) -> None:
        self.chart = chart
        self._image = chart.scale.image(chart.values[:, ::-1])
        self.update()

    def _rooms(self) -> tuple[QRectF, QRectF]:
        """The rectangles of the map and of its bar, which goes where it leaves the map larger."""
        metrics = QFontMetricsF(self.font())
        line = metrics.height()
        left = 2 * line + 4
        width = self.width() - 2 * line - 12
        height = self.height() - 3.5 * line - 4
        # The room that the bar and its figures take, in either place.
        beside = _BAR + 10 + metrics.horizontalAdvance("−00 dB")
        under = _BAR + line + 4
        upright = min(width - beside, height) > min(width, height - under)
        width, height = (width - beside, height) if upright else (width, height - under)
        side = max(min(width, height), 10)
        square = QRectF(left + (width - side) / 2, 1.4 * line + (height - side) / 2, side, side).toRect()
        if upright:
            return QRectF(square), QRectF(square.right() + 8, square.top(), _BAR, side)
        return QRectF(square), QRectF(square.left(), square.bottom() + 2 * line + 6, side, _BAR)

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, chart = themes.current(), self.chart
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.canvas))
            if chart is None:
                return
            square, bar = self._rooms()
            line = self.fontMetrics().height()
            painter.setRenderHints(
                QPainter.RenderHint.SmoothPixmapTransform | QPainter.RenderHint.Antialiasing
            )
            painter.fillRect(square, QColor(theme.stripe))
            painter.drawImage(square, self._image)
            painter.setPen(QColor(theme.text))
            painter.drawText(QRectF(0, square.top() - 1.2 * line, self.width(), line), _CENTRED, chart.title)
            chart.scale.paint_bar(painter, bar)
            self._paint_axes(painter, chart, square)
            if chart.rim is not None:
                self._paint_rim(painter, chart, square)

    def _paint_axes(self, painter: QPainter, chart: Chart, square: QRectF) -> None:
        theme = themes.current()
        line = self.fontMetrics().height()
        side = square.width()
        least = chart.reach * min(6.5 * line / side, 0.48)  # so that the figures stand apart
        power = 10.0 ** math.floor(math.log10(least))
        step = min(digit * power for digit in (1, 2, 4, 5, 10) if digit * power >= least)
        for name, middle, turn, outward in zip(chart.names, chart.middle, (0, -90), (1, -1), strict=True):
            # On a small map the outer figures would run into the middle one.
            is_crowded = step * side / 2 / chart.reach < self.fontMetrics().horizontalAdvance(trimmed(-step))
            first, last = ((middle + way * 0.95 * chart.reach) / step for way in (-1, 1))
            painter.save()
            painter.translate(square.center())
            painter.rotate(turn)
            painter.setPen(QColor(theme.faint))
            for tick in (step * number for number in range(math.ceil(first), math.floor(last) + 1)):
                at = side / 2 * (tick - middle) / chart.reach
                edge = outward * side / 2
                painter.drawLine(QPointF(at, edge), QPointF(at, edge + 3 * outward))
                if not (is_crowded and abs(tick - middle) < step / 2):
                    place = QRectF(at, edge + outward * (2 + line / 2), 0, 0)
                    painter.drawText(place, _CENTRED, trimmed(tick))
            painter.setPen(QColor(theme.text))
            title_at = QRectF(0, outward * (side / 2 + 1.5 * line + 2), 0, 0)
            painter.drawText(title_at, _CENTRED, f"{name} ({chart.unit})")
            painter.restore()

    def _paint_rim(self, painter: QPainter, chart: Chart, square: QRectF) -> None:
        assert chart.rim is not None
        points = (chart.rim.T - chart.middle) * (1, -1) * square.width() / 2 / chart.reach
        outline = QPolygonF([square.center() + QPointF(x, y) for x, y in points.tolist()])
        painter.setClipRect(square)
        # In both black and white, to show on any colour.
        for pen in (QPen(QColor(0, 0, 0, 150), 1.2), QPen(QColor("white"), 1.2, Qt.PenStyle.DashLine)):
            painter.setPen(pen)
            painter.drawPolyline(outline)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        chart = self.chart
        square, _ = self._rooms()
        text = ""
        if chart and square.contains(event.position()):
            offset = (event.position() - square.center()) / (square.width() / 2)
            x, y = offset.x(), -offset.y()
            value = chart.values[tuple(round((each + 1) / 2 * (len(chart.values) - 1)) for each in (x, y))]
            place = f"{fixed(chart.middle[0] + x * chart.reach)}, {fixed(chart.middle[1] + y * chart.reach)}"
            text = f"{fixed(float(value), 1, chart.scale.unit)} at {place} {chart.unit}"
        QToolTip.showText(event.globalPosition().toPoint(), text, self)
