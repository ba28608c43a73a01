"""The figures that are always in sight. A click on one goes to where it is worst."""

import html
import itertools
from functools import lru_cache

from PySide6.QtCore import QEvent, QPoint, QRect, QSize, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontMetrics,
    QHelpEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPixmap,
    QStaticText,
)
from PySide6.QtWidgets import QSizePolicy, QWidget

from layout_gui.analysis.finding import ERROR, WARNING
from layout_gui.reports import headline
from layout_gui.reports.formats import NONE
from layout_gui.reports.headline import STALE
from layout_gui.reports.tiles import GOOD, NEUTRAL, Tile
from layout_gui.ui import theme as themes
from layout_gui.ui.document import Document
from layout_gui.ui.fields import commit_typing
from layout_gui.ui.true_field import TrueField
from layout_gui.verdict.judging import Verdict

_GAP = headline.Tiles._fields.index("gap")
_WIDTHS = (1.1, 1.05, 0.95, 1.1, 1.1, 0.85, 0.85)  # of the tiles, relative, by what each has to say
_EDGES = (0, *itertools.accumulate(_WIDTHS))


@lru_cache(maxsize=32)
def _icon(theme: themes.Theme, status: str, size: int, ratio: float) -> QPixmap:
    return themes.icon(status, theme.status(status)).pixmap(QSize(size, size), ratio)


@lru_cache(maxsize=128)
def _laid_out(text: str, description: str, room: int) -> QStaticText:
    """Text that is ready to paint in the font described, shortened to `room` pixels."""
    font = QFont()
    font.fromString(description)
    static_text = QStaticText(QFontMetrics(font).elidedText(text, Qt.TextElideMode.ElideRight, room))
    static_text.setTextFormat(Qt.TextFormat.PlainText)
    return static_text


def _outdated(figure: Tile) -> Tile:
    """A tile with a warning that it rests on a model whose file has since changed."""
    return figure._replace(
        note="by an old model; F5 reloads", status=ERROR if figure.status == ERROR else WARNING
    )


class Headline(QWidget):
    """The row of tiles above the views.

    It paints them itself, since labels would lay the window out again in every frame of a drag.
    """

    gap_chosen = Signal()

    def __init__(self, document: Document, true_field: TrueField) -> None:
        super().__init__()
        self.document, self.true_field = document, true_field
        self._last = NONE  # the last figure that physical optics gave
        self.figures: list[Tile] = []
        self.beside: list[str] = []  # the ghost's figures
        self.setMouseTracking(True)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setAccessibleName("Headline figures")
        self.set_weight(1.0)
        document.opened.connect(self._forget)
        document.changed.connect(self.refresh)
        true_field.arrived.connect(self.refresh)
        self.refresh()

    def set_weight(self, weight: float) -> None:
        self._small, self._large = QFont(self.font()), QFont(self.font())
        self._small.setPointSizeF(self.font().pointSizeF() * weight)
        self._large.setPointSizeF(self.font().pointSizeF() * weight * 1.6)
        self._large.setWeight(QFont.Weight.DemiBold)
        self.updateGeometry()
        self.update()

    def _forget(self) -> None:
        self._last = NONE

    def _tiles(self) -> headline.Tiles:
        """The tiles. Until physical optics has caught up, the efficiency is the last one that it gave."""
        tiles = headline.figures(self.true_field.verdict, self.document.frequency)
        if tiles.efficiency.note == STALE:
            tiles = tiles._replace(efficiency=tiles.efficiency._replace(value=self._last))
        self._last = tiles.efficiency.value
        if self.document.outdated:
            tiles = tiles._replace(gap=_outdated(tiles.gap), verdict=_outdated(tiles.verdict))
        return tiles

    def _ghost_figures(self) -> list[str]:
        """The ghost's figure for each tile, except those that need physical optics, which it lacks."""
        document = self.document
        if document.shows_warm or not document.ghosts:
            return []
        ghost = document.ghosts[0]
        tiles = headline.figures(Verdict(ghost), ghost.design.in_band(document.frequency))
        return ["" if tile in (tiles.efficiency, tiles.verdict) else f"ghost {tile.value}" for tile in tiles]

    def refresh(self) -> None:
        figures = list(self._tiles())
        beside = self._ghost_figures()
        if (figures, beside) != (self.figures, self.beside):
            same = [
                new == old and beside == self.beside for new, old in zip(figures, self.figures, strict=False)
            ]
            self.figures, self.beside = figures, beside
            for number in range(len(figures)):
                if same[number : number + 1] != [True]:
                    self.update(self.tile(number))

    def tile(self, number: int) -> QRect:
        """The rectangle of a tile, in pixels."""
        unit = self.width() / _EDGES[-1]
        left, right = round(unit * _EDGES[number]), round(unit * _EDGES[number + 1])
        return QRect(left, 0, right - left, self.height())

    def _figure_at(self, pixel: QPoint) -> Tile | None:
        return next(
            (figure for number, figure in enumerate(self.figures) if self.tile(number).contains(pixel)), None
        )

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        figure = self._figure_at(event.position().toPoint())
        leads_on = figure is not None and bool(figure.path or figure.part)
        self.setCursor(Qt.CursorShape.PointingHandCursor if leads_on else Qt.CursorShape.ArrowCursor)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        figure = self._figure_at(event.position().toPoint())
        if event.button() == Qt.MouseButton.LeftButton and figure and (figure.path or figure.part):
            commit_typing(self.window())
            is_gap = figure is self.figures[_GAP]
            self.document.go_to(figure.path, figure.part)
            if is_gap:
                self.gap_chosen.emit()

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and (figure := self._figure_at(event.pos())):
            lines = [f"{figure.title} {figure.value}: {figure.remark}", *figure.detail.splitlines()]
            self.setToolTip(f"<p>{'<br>'.join(map(html.escape, lines))}</p>")
        return super().event(event)

    def sizeHint(self) -> QSize:
        return QSize(600, 2 * QFontMetrics(self._small).height() + QFontMetrics(self._large).height() + 6)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            for number, figure in enumerate(self.figures):
                if event.region().intersects(self.tile(number)):
                    self._paint_tile(painter, number, figure)

    def _paint_tile(self, painter: QPainter, number: int, figure: Tile) -> None:
        theme = themes.current()
        small, large = QFontMetrics(self._small), QFontMetrics(self._large)
        tile = self.tile(number)
        size = large.ascent()  # of the icon
        if number:
            painter.fillRect(tile.left(), 8, 1, tile.height() - 16, QColor(theme.rule))
        x = tile.left() + 10
        base = 3 + small.height() + large.ascent()  # the baseline of the value
        icon = QRect(x, base - (size + large.capHeight()) // 2, size, size)
        painter.drawPixmap(icon, _icon(theme, figure.status, size, self.devicePixelRatioF()))
        sound = figure.status in (GOOD, NEUTRAL)
        painter.setFont(self._large)
        ink = theme.text if sound and figure.note != STALE else theme.status(figure.status)
        painter.setPen(QColor(ink))
        value = large.elidedText(figure.value, Qt.TextElideMode.ElideRight, tile.right() - icon.right() - 4)
        painter.drawText(icon.right() + 6, base, value)
        painter.setFont(self._small)
        painter.setPen(QColor(theme.faint))
        lines = [
            (x, 3 + small.ascent(), " · ".join(filter(None, (figure.title, figure.where)))),
            (x, base + large.descent() + small.ascent() - 1, figure.note),
        ]
        if self.beside:
            lines.append(
                (icon.right() + large.horizontalAdvance(figure.value) + 14, base, self.beside[number])
            )
        for left, baseline, text in lines:
            laid_out = _laid_out(text, self._small.toString(), tile.right() - left - 2)
            painter.drawStaticText(left, baseline - small.ascent(), laid_out)
