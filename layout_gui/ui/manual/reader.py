"""Shows one page of the manual, follows its links, and remembers the way back."""

from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QEvent, QMimeData, QPoint, Qt, QUrl, Signal
from PySide6.QtGui import QDesktopServices, QMouseEvent, QResizeEvent, QTextCursor
from PySide6.QtWidgets import QApplication, QFrame, QTextBrowser, QTextEdit

from layout_gui.ui import theme
from layout_gui.ui.manual.typesetting import JOINER, Typeset, matches

_LEAST_SIZE = 10.5  # points


class ReadingPlace(NamedTuple):
    """A place on a page that holds at any width, as a count of pixels from its top would not."""

    file: Path
    paragraph: int = 0  # the number of the one at the top of the view
    offset: float | None = None  # pixels from its top to the view's; None for the top of the page


class PageReader(QTextBrowser):
    moved = Signal()

    def __init__(self, file: Path) -> None:
        super().__init__(openLinks=False)
        self.setFrameShape(QFrame.Shape.NoFrame)
        # A bar that came and went would change the width, and so the pictures, and so the need for it.
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.behind: list[ReadingPlace] = []
        self.ahead: list[ReadingPlace] = []
        self.sought = ""
        self.found: list[QTextCursor] = []
        self.current: int | None = None  # which of those has been stepped to
        self.page = self._typeset(file)
        self.setDocument(self.page)
        self.anchorClicked.connect(self._follow)

    @property
    def place(self) -> ReadingPlace:
        top = self.verticalScrollBar().value()
        paragraph = self.cursorForPosition(QPoint(0, 0)).blockNumber()
        return ReadingPlace(self.page.file, paragraph, top - self._top_of(paragraph) if top else None)

    def open(self, file: Path, anchor: str = "") -> None:
        left = self.place
        self._show(ReadingPlace(file))
        if anchor in self.page.headings:
            self._scroll(ReadingPlace(file, self.page.headings[anchor].blockNumber(), -12))
        if self.place != left:
            self.behind.append(left)
            self.ahead.clear()
        self.moved.emit()

    def backward(self) -> None:
        self._retrace(self.behind, self.ahead)

    def forward(self) -> None:
        self._retrace(self.ahead, self.behind)

    def seek(self, sought: str) -> None:
        self.sought, self.found, self.current = sought, matches(self.page, sought), None
        self._mark()

    def step_to(self, number: int) -> None:
        """Bring that match into sight."""
        self.current = number % len(self.found)
        self._mark()
        spot, bar = self.cursorRect(self.found[self.current]), self.verticalScrollBar()
        if spot.top() < 0 or spot.bottom() > self.viewport().height():
            bar.setValue(bar.value() + spot.top() - self.viewport().height() // 3)

    def first_in_sight(self) -> int:
        """The first match that is not above the view; after the last comes the first again."""
        return next((n for n, each in enumerate(self.found) if self.cursorRect(each).top() >= 0), 0)

    def _mark(self) -> None:
        marks = []
        for number, cursor in enumerate(self.found):
            mark = QTextEdit.ExtraSelection()
            mark.cursor = cursor
            mark.format.setBackground(
                theme.colour_of(self.page.theme.brass, 1 if number == self.current else 0.35)
            )
            if number == self.current:
                mark.format.setForeground(theme.colour_of(theme.LIGHT.text))
            marks.append(mark)
        self.setExtraSelections(marks)

    def _follow(self, url: QUrl) -> None:
        if url.isLocalFile():
            self.open(Path(url.toLocalFile()), url.fragment())
        else:
            QDesktopServices.openUrl(url)

    def _retrace(self, source: list[ReadingPlace], other: list[ReadingPlace]) -> None:
        if source:
            other.append(self.place)
            self._show(source.pop())
            self.moved.emit()

    def _typeset(self, file: Path) -> Typeset:
        font = QApplication.font()
        font.setPointSizeF(max(font.pointSizeF(), _LEAST_SIZE))
        return Typeset(file, font, theme.current(), self)

    def _show(self, place: ReadingPlace) -> None:
        if (place.file, theme.current()) != (self.page.file, self.page.theme):
            old, self.page = self.page, self._typeset(place.file)
            self.page.fit(self.viewport().width(), self.devicePixelRatioF())
            self.setDocument(self.page)
            self.seek(self.sought)
            old.deleteLater()
        self._scroll(place)

    def _top_of(self, paragraph: int) -> float:
        return self.page.documentLayout().blockBoundingRect(self.page.findBlockByNumber(paragraph)).top()

    def _scroll(self, place: ReadingPlace) -> None:
        policy, overflows = Qt.ScrollBarPolicy, self.page.overflows(self.viewport().width())
        self.setHorizontalScrollBarPolicy(
            policy.ScrollBarAlwaysOn if overflows else policy.ScrollBarAlwaysOff
        )
        # Qt would finish the layout later, and only then give the bars their range.
        self.page.documentLayout().documentSizeChanged.emit(self.page.size())
        top = 0 if place.offset is None else self._top_of(place.paragraph) + place.offset
        self.verticalScrollBar().setValue(round(top))

    def createMimeDataFromSelection(self) -> QMimeData:
        """Plain text, fit for a terminal."""
        copied = QMimeData()
        copied.setText(self.textCursor().selection().toPlainText().replace(JOINER, ""))
        return copied

    def resizeEvent(self, event: QResizeEvent) -> None:
        place = self.place
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self.page.fit(self.viewport().width(), self.devicePixelRatioF())
            self._scroll(place)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self._show(self.place)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.BackButton:
            self.backward()
        elif event.button() == Qt.MouseButton.ForwardButton:
            self.forward()
        else:
            super().mouseReleaseEvent(event)
