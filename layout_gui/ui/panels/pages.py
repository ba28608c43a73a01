"""What the tabs under the views have in common, and the two quick ones."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from layout_gui.reports import tables, warm_or_cold
from layout_gui.ui.background import Worker, raise_if_any
from layout_gui.ui.document import Document
from layout_gui.ui.fields import Note
from layout_gui.ui.panels.table import TableView

_PAUSE = 120  # ms without a change, before slow work starts


class TabPage(QWidget):
    """A page of the tabs. It is built when first shown, and worked out only while it is in sight."""

    title = ""
    stale = False  # whether it shows figures of an earlier design

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.table: TableView | None = None
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(0, 0, 0, 0)
        self.column.setSpacing(0)

    def showEvent(self, event: QShowEvent) -> None:
        if self.column.isEmpty():
            self.build()
            self.document.changed.connect(self._changed)
        self.refresh()

    def _changed(self) -> None:
        if self.isVisible():
            self.refresh()

    def add_table(self, beside: QWidget | None = None, shares: tuple[int, int] = (1, 1)) -> TableView:
        """Add the page's table, with a widget `beside` it; `shares` divide the width between them."""
        self.table, row = TableView(self.document, self.title), QHBoxLayout()
        for widget, share in zip((self.table, beside), shares, strict=True):
            if widget:
                row.addWidget(widget, share)
        self.column.addLayout(row, 1)
        return self.table

    def add_summary(self) -> Note:
        note = Note()
        note.setContentsMargins(8, 4, 8, 4)
        note.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.column.addWidget(note)
        return note

    def build(self) -> None:
        raise NotImplementedError

    def refresh(self) -> None:
        raise NotImplementedError


class Results(TabPage):
    """The table of the selected path's beam at each part."""

    title = "Results"

    def build(self) -> None:
        self.view = self.add_table()

    def refresh(self) -> None:
        path = self.document.path
        self.view.show_table(tables.results(path, path.at(self.document.frequency)))


class Compare(TabPage):
    """The table of what differs between the design and its ghost."""

    title = "Compare"

    def build(self) -> None:
        self.summary = self.add_summary()
        self.view = self.add_table()

    def refresh(self) -> None:
        document = self.document
        self.view.setVisible(bool(document.ghosts))
        if document.shows_warm:
            warm = document.ghosts[0]
            self.summary.setText(f"{warm_or_cold.of(warm).text} {warm_or_cold.misbuilt(warm.cold)}")
            self.view.show_table(warm_or_cold.differences(warm))
        elif document.ghosts:
            self.summary.setText(f"The ghost is {document.ghosts[0].design.name}.")
            self.view.show_table(
                tables.differences(document.analysis, document.ghosts[0], document.frequency)
            )
        else:
            self.summary.setText(
                "Choose a configuration or a preset under Compare > Ghost, to see it under this design."
            )


class SlowPage(TabPage):
    """A page whose figures are worked out off the GUI thread, and marked as stale until they arrive.

    `mark` is called whenever `stale` changes.
    """

    def __init__(self, document: Document, mark: Callable[[], None]) -> None:
        super().__init__(document)
        self._mark = mark
        self._subject: tuple[object, ...] = ()
        self._worker = Worker(self)
        self._worker.yielded.connect(self._arrived)
        self._worker.finished.connect(raise_if_any)
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE)
        self._pause.timeout.connect(self._start)

    def subject(self) -> tuple[Any, ...]:
        """The arguments of `work`."""
        return self.document.path, self.document.frequency

    def refresh(self) -> None:
        subject = self.subject()
        if subject != self._subject:
            self._subject = subject
            self._worker.stop()
            self._set_stale(True)
            self._pause.start(_PAUSE if self.document.dragging else 0)

    def _start(self) -> None:
        work, subject = self.work, self._subject
        self._worker.start(lambda _: [work(*subject)])

    def _arrived(self, result: Any) -> None:
        self.present(result)
        self._set_stale(False)

    def _set_stale(self, stale: bool) -> None:
        if stale != self.stale:
            self.stale = stale
            self._mark()
        # Greying out would take the focus from a table that is in use.
        self.setEnabled(not (stale and self.document.dragging))

    @staticmethod
    def work(*subject: Any) -> Any:
        """The result for `present`. This runs in another thread, so it must touch no widget."""
        raise NotImplementedError

    def present(self, result: Any) -> None:
        raise NotImplementedError
