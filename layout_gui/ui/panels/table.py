"""A table of figures whose rows select their parts. It is updated in place, cell by cell."""

from PySide6.QtCore import QLocale, QMimeData, QSignalBlocker, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QAbstractItemView, QApplication, QHeaderView, QTableWidget, QTableWidgetItem

from layout_gui.files.exports import spreadsheet
from layout_gui.reports.tables import Table
from layout_gui.ui.document import Document

_WIDEST_TEXT = 260  # pixels that a column gives its text
_PADDING = 14  # pixels beside a column's text
_MOST_SQUEEZE = 5  # pixels of that padding which a column can give up


class TableView(QTableWidget):
    """Shows a `Table`. Its selected row follows the document's selection, and sets it."""

    def __init__(self, document: Document, name: str) -> None:
        super().__init__()
        self.document = document
        self.table = Table([], [])
        self._texts: list[list[str]] = []
        self.setAccessibleName(name)
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setAlternatingRowColors(True)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setFrameShape(QTableWidget.Shape.NoFrame)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(1)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self._widths: list[int] = []
        self.itemSelectionChanged.connect(self._chosen)
        document.settled.connect(self._follow_selection)

    def show_table(self, table: Table) -> None:
        texts, before = table.texts(), self.table
        self.table = table
        if table.columns != before.columns or len(texts) != len(self._texts) or table.owners != before.owners:
            self._build(texts)
        else:
            for row, (new, old) in enumerate(zip(texts, self._texts, strict=True)):
                for column, text in enumerate(new):
                    if text != old[column]:
                        self._cells[row][column].setText(text)
            if not self.document.dragging:
                self._measure(texts)
        self._texts = texts

    def _build(self, texts: list[list[str]]) -> None:
        table, align = self.table, Qt.AlignmentFlag
        with QSignalBlocker(self):
            self.setColumnCount(len(table.columns))
            self.setRowCount(len(texts))
            self._cells = [[QTableWidgetItem(text) for text in row] for row in texts]
            two_lines = any(column.unit for column in table.columns)
            for index, column in enumerate(table.columns):
                side = (align.AlignLeft if table.is_text(index) else align.AlignRight) | align.AlignVCenter
                heading = QTableWidgetItem(f"{column.title}\n{column.unit}" if two_lines else column.title)
                heading.setToolTip(column.help)
                heading.setTextAlignment(side)
                self.setHorizontalHeaderItem(index, heading)
                for row, cells in enumerate(self._cells):
                    cells[index].setTextAlignment(side)
                    self.setItem(row, index, cells[index])
        self._measure(texts)
        self._follow_selection()

    def _measure(self, texts: list[list[str]]) -> None:
        """Find the width that each column needs, and lay the columns out."""
        advance = self.fontMetrics().horizontalAdvance
        rows = [
            [column.title for column in self.table.columns],
            [column.unit for column in self.table.columns],
            *texts,
        ]
        self._widths = [
            min(max(map(advance, set(column))), _WIDEST_TEXT) + _PADDING for column in zip(*rows, strict=True)
        ]
        self._spread()

    def _spread(self) -> None:
        """Share the spare width among the columns, which give up some padding before the table scrolls."""
        spare = max(
            (self.viewport().width() - sum(self._widths)) // max(len(self._widths), 1), -_MOST_SQUEEZE
        )
        for index, width in enumerate(self._widths):
            self.setColumnWidth(index, width + spare)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._spread()

    def _owner(self) -> str | None:
        rows = [index.row() for index in self.selectionModel().selectedRows()]
        return self.table.owners[rows[0]] if rows and self.table.owners else None

    def _chosen(self) -> None:
        if owner := self._owner():
            self.document.select(owner)

    def _follow_selection(self) -> None:
        selection, owners = self.document.selection, self.table.owners
        if owners and self._owner() != selection:
            with QSignalBlocker(self):
                if selection in owners:
                    self.selectRow(owners.index(selection))
                else:
                    self.clearSelection()

    def copy(self) -> None:
        """Put the table on the clipboard, with the system's decimal mark.

        It goes as text at full precision, and as HTML with the digits that are shown.
        """
        table, data = self.table, QMimeData()
        data.setText(spreadsheet.as_text(table, "\t", QLocale.system().decimalPoint()))
        data.setHtml(spreadsheet.as_html(table, QLocale.system().decimalPoint()))
        QApplication.clipboard().setMimeData(data)
