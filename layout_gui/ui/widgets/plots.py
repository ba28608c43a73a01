"""A small plot of curves that follows the theme."""

import itertools
from collections.abc import Mapping, Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QFont, QFontMetrics, QPainter, QPaintEvent, QPen

from layout_gui.geometry.vectors import Array
from layout_gui.ui import theme as themes

_STYLES = (Qt.PenStyle.SolidLine, Qt.PenStyle.DashLine, Qt.PenStyle.DashDotLine)
_SAMPLE = 14  # pixels of a curve's line, in the legend


class Plot(pg.PlotWidget):
    """A plot whose curves each have their own colour and line. Dotted lines mark a goal or a place."""

    def __init__(self, x_title: str, y_title: str) -> None:
        super().__init__(enableMenu=False)
        self.heading = ""
        self.titles = (x_title, y_title)
        self.curves: list[pg.PlotCurveItem] = []
        self._legend: list[tuple[str, QPen]] = []
        self.setAccessibleName(y_title)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setMinimumSize(120, 70)
        self.plotItem.setMouseEnabled(False, False)
        self.plotItem.hideButtons()
        self.lines = [pg.InfiniteLine(angle=angle) for angle in (0, 90, 90)]
        for item in self.lines:
            self.plotItem.addItem(item, ignoreBounds=True)
            item.hide()
        self._names: list[str] = []
        self._marked = ""
        self._restyle()

    @property
    def _small(self) -> QFont:
        font = self.font()
        font.setPointSizeF(0.85 * font.pointSizeF())
        return font

    def _restyle(self) -> None:
        theme = themes.current()
        font = self._small
        ratio = self.devicePixelRatioF()
        self.setBackground(theme.canvas)
        for side, title in zip(("bottom", "left"), self.titles, strict=True):
            axis = self.plotItem.getAxis(side)
            axis.setPen(theme.rule)
            axis.setTextPen(theme.faint)
            axis.setStyle(tickFont=font, maxTickLevel=1, tickLength=4)
            axis.enableAutoSIPrefix(False)
            axis.label.setFont(font)
            axis.setLabel(title, color=theme.text)
        self.plotItem.getAxis("bottom").setHeight(2 * QFontMetrics(font).height() + 6)
        colours = itertools.cycle((theme.accent, *theme.paths[:0:-1], theme.faint))
        self._legend = []
        for curve, name, colour, style in zip(
            self.curves, self._names, colours, itertools.cycle(_STYLES), strict=False
        ):
            curve.setPen(pg.mkPen(colour, width=1.6 * ratio, style=style))
            if name:
                self._legend.append((name, QPen(themes.colour_of(colour), 1.6, style)))
        for line in self.lines:
            line.setPen(pg.mkPen(theme.warning, width=ratio, style=Qt.PenStyle.DotLine))
        if self._marked:
            self._legend.append((self._marked, QPen(themes.colour_of(theme.warning), 1, Qt.PenStyle.DotLine)))
        self._make_room()

    def _places(self) -> list[tuple[int, int]]:
        """The x in pixels and the line of each entry of the legend, which follows the heading."""
        metrics = QFontMetrics(self._small)
        places = []
        x = 8 + (metrics.horizontalAdvance(self.heading) + 12 if self.heading else 0)
        line = 0
        for name, _ in self._legend:
            width = _SAMPLE + 12 + metrics.horizontalAdvance(name)
            if x > 8 and x + width > self.width() + 6:
                x, line = 8, line + 1
            places.append((x, line))
            x += width
        return places

    def _make_room(self) -> None:
        """Leave a margin above the plot for the heading and the legend."""
        lines = max((line + 1 for _, line in self._places()), default=bool(self.heading))
        self.plotItem.layout.setContentsMargins(0, lines * QFontMetrics(self._small).height() + 7, 12, 0)

    def resizeEvent(self, event: QEvent) -> None:
        super().resizeEvent(event)
        if "_marked" in vars(self):  # events arrive before __init__ has finished
            self._make_room()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and "_marked" in vars(self):
            self._restyle()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        metrics, ink = QFontMetrics(self._small), self.palette().text().color()
        with QPainter(self.viewport()) as painter:
            painter.setFont(self._small)
            painter.setPen(ink)
            heading = metrics.elidedText(self.heading, Qt.TextElideMode.ElideRight, self.width() - 12)
            painter.drawText(8, metrics.ascent() + 3, heading)
            for (name, pen), (x, line) in zip(self._legend, self._places(), strict=True):
                top = 3 + line * metrics.height()
                painter.setPen(pen)
                painter.drawLine(x, top + metrics.height() // 2, x + _SAMPLE, top + metrics.height() // 2)
                painter.setPen(ink)
                painter.drawText(x + _SAMPLE + 4, top + metrics.ascent(), name)

    def show_curves(
        self,
        x: Array,
        curves: Mapping[str, Array],
        level: float | None = None,
        places: Sequence[float] = (),
        *,
        marked: str = "",
        least_span: float = 0.0,
        floor: float = -np.inf,
    ) -> None:
        """Plot named curves against `x`, with dotted lines at one `level` and at up to two `places`.

        `marked` names the dotted lines. `least_span` hides the rounding errors of a flat curve, and values
        below `floor` do not widen the range.
        """
        while len(self.curves) < len(curves):
            self.curves.append(pg.PlotCurveItem(antialias=True, connect="finite"))
            self.plotItem.addItem(self.curves[-1], ignoreBounds=True)
        for curve, values in itertools.zip_longest(self.curves, curves.values()):
            if values is None:
                curve.clear()
            else:
                curve.setData(x, np.asarray(values, float))
        for line, place in zip(self.lines, (level, *places, None, None), strict=False):
            line.setVisible(place is not None)
            line.setValue(place or 0)
        self._names = list(curves)
        self._marked = marked if places or level is not None else ""
        self._restyle()
        values = np.concatenate([*curves.values(), [] if level is None else [level]])
        values = np.maximum(values[np.isfinite(values)], floor)
        low, high = (values.min(), values.max()) if len(values) else (0, 1)
        self.plotItem.setRange(xRange=(x[0], x[-1]), padding=0)
        self.plotItem.setRange(
            yRange=(min(low, max(high - least_span, 0)), max(high, least_span if low >= 0 else high)),
            padding=0.08,
        )
        self.viewport().update()
