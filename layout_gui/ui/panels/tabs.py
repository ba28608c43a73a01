"""The tabs of figures beside the views."""

from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QProxyStyle, QStyle, QTabWidget

from layout_gui.ui.fields import Note
from layout_gui.ui.panels import studies
from layout_gui.ui.panels.pages import Compare, Results, TabPage
from layout_gui.ui.panels.physical import Physical
from layout_gui.ui.true_field import TrueField


class _Narrow(QProxyStyle):
    """A style with little room round each tab's word, so that all are in sight on a small screen."""

    def pixelMetric(self, metric: QStyle.PixelMetric, *details: Any) -> int:
        return (
            12 if metric == QStyle.PixelMetric.PM_TabBarTabHSpace else super().pixelMetric(metric, *details)
        )


class Tabs(QTabWidget):
    """The tabs, with a note in their corner while the page on show is stale."""

    def __init__(self, true_field: TrueField) -> None:
        super().__init__()
        document, mark = true_field.document, self.mark
        style = _Narrow("Fusion")
        style.setParent(self)
        self.tabBar().setStyle(style)
        self.compare, self.physical = Compare(document), Physical(true_field, mark)
        self.pages: list[TabPage] = [
            Results(document),
            studies.AcrossBand(document, mark),
            studies.Profile(document, mark),
            self.physical,
            studies.Losses(document, mark, true_field),
            studies.Alignment(document, mark),
            self.compare,
        ]
        for page in self.pages:
            self.addTab(page, page.title)
        self.stale = Note("", "warning", wrap=False)
        self.stale.setFixedSize(
            self.fontMetrics().horizontalAdvance("stale…") + 4, self.fontMetrics().height() + 6
        )
        self.setCornerWidget(self.stale, Qt.Corner.TopRightCorner)
        self.currentChanged.connect(self.mark)

    def show_page(self, page: TabPage) -> None:
        """Show a page. One that is not yet among the tabs goes first, where it needs no scrolling."""
        if page not in self.pages:
            self.pages.insert(0, page)
            self.insertTab(0, page, page.title)
        self.setCurrentWidget(page)

    def drop_page(self, page: TabPage) -> None:
        if page in self.pages:
            self.pages.remove(page)
            self.removeTab(self.indexOf(page))

    def mark(self) -> None:
        """Say in the corner whether the page on show is stale."""
        page = self.currentWidget()
        self.stale.setText("stale…" if isinstance(page, TabPage) and page.stale else "")
