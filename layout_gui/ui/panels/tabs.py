"""The tabs of figures under the views."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QTabWidget

from layout_gui.ui.document import Document
from layout_gui.ui.fields import Note
from layout_gui.ui.panels import studies
from layout_gui.ui.panels.pages import Compare, Page, Results, SlowPage


class Tabs(QTabWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        slow = (studies.AcrossBand, studies.Profile, studies.Losses, studies.Alignment)
        self.compare = Compare(document)
        self.pages: list[Page] = [
            Results(document),
            *(kind(document, self._mark) for kind in slow),
            self.compare,
        ]
        for page in self.pages:
            self.addTab(page, page.title)
        self.stale = Note("", "warning", wrap=False)
        self.stale.setFixedSize(
            self.fontMetrics().horizontalAdvance("stale…") + 12, self.fontMetrics().height() + 6
        )
        self.setCornerWidget(self.stale, Qt.Corner.TopRightCorner)
        self.currentChanged.connect(self._mark)

    def _mark(self) -> None:
        page = self.currentWidget()
        self.stale.setText("stale…" if isinstance(page, SlowPage) and page.stale else "")
