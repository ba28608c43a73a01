"""The five figures that are always in sight."""

import html

from PySide6.QtCore import QEvent, QRect, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from layout_gui.drawing import headline
from layout_gui.drawing.headline import GOOD, NEUTRAL, Figure
from layout_gui.ui import theme as themes
from layout_gui.ui.document import Document


class Headline(QWidget):
    """Painted by hand, since labels would lay the window out again in every frame of a drag."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.figures: list[Figure] = []
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setAccessibleName("Headline figures")
        self.set_weight(1.0)
        document.changed.connect(self.refresh)
        self.refresh()

    def set_weight(self, weight: float) -> None:
        self._small, self._large = QFont(self.font()), QFont(self.font())
        self._small.setPointSizeF(self.font().pointSizeF() * weight)
        self._large.setPointSizeF(self.font().pointSizeF() * weight * 1.7)
        self._large.setWeight(QFont.Weight.DemiBold)
        self._notes_below = weight > 1  # large type leaves no room beside the titles
        self.updateGeometry()
        self.update()

    def refresh(self) -> None:
        document = self.document
        figures = headline.figures(document.analysis, document.path, document.frequency)
        if document.ghosts:
            ghost = document.ghosts[0]
            others = headline.figures(ghost, ghost.paths[0], ghost.design.in_band(document.frequency))
            figures = [
                ours._replace(note=f"ghost: {theirs.value}")
                for ours, theirs in zip(figures, others, strict=True)
            ]
        if figures != self.figures:
            self.figures = figures
            self.update()

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ToolTip:
            self.setToolTip(
                html.escape(
                    "; ".join(f"{each.title} {each.value}, {each.note}" for each in self.figures)
                ).join(("<p>", "</p>"))
            )
        return super().event(event)

    def sizeHint(self) -> QSize:
        small = QFontMetrics(self._small).height() * (1 + self._notes_below)
        return QSize(600, small + QFontMetrics(self._large).height() + 14)

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, small, large = themes.current(), QFontMetrics(self._small), QFontMetrics(self._large)
        width, size = self.width() // len(self.figures), large.ascent()
        with QPainter(self) as painter:
            for number, figure in enumerate(self.figures):
                left = number * width
                if number:
                    painter.fillRect(left, 8, 1, self.height() - 16, QColor(theme.rule))
                themes.status_icon(figure.status).paint(
                    painter, QRect(left + 12, (self.height() - size) // 2, size, size)
                )
                x, room = left + size + 22, width - size - 26
                base = 7 + small.height() + large.ascent()
                painter.setFont(self._large)
                painter.setPen(
                    QColor(theme.text if figure.status in (GOOD, NEUTRAL) else theme.status(figure.status))
                )
                painter.drawText(x, base, figure.value)
                painter.setFont(self._small)
                painter.setPen(QColor(theme.faint))
                lines = (
                    [figure.title, figure.note] if self._notes_below else [f"{figure.title} · {figure.note}"]
                )
                for line, top in zip(lines, (6, base + large.descent()), strict=False):
                    line = small.elidedText(line, Qt.TextElideMode.ElideRight, room)
                    painter.drawText(x, top + small.ascent(), line)
