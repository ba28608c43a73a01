"""The list of findings. Choosing one selects its part."""

import html

from PySide6.QtCore import QEvent, QSignalBlocker, QSize, Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from layout_gui.drawing.formats import counted
from layout_gui.drawing.headline import GOOD, NEUTRAL
from layout_gui.ui import theme
from layout_gui.ui.document import Document

_MOST = 200
Row = tuple[str, str, tuple[str, ...]]  # its status, its text and its parts


class FindingsList(QListWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.rows: list[Row] = []
        self.setAccessibleName("Findings")
        self.setUniformItemSizes(True)
        self.setIconSize(QSize(18, 18))
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        # A bar that came and went would lay the window out again in the middle of a drag.
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.setMinimumHeight(2 * self.fontMetrics().height())
        self.itemSelectionChanged.connect(self._chosen)
        document.changed.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        analysis = self.document.analysis
        rows: list[Row] = [
            (each.severity, f"{each.kind.capitalize()} {each.severity}: {each.message}", each.owners)
            for each in analysis.findings[:_MOST]
        ]
        if len(analysis.findings) > _MOST:
            rows.append(
                (NEUTRAL, f"{counted(len(analysis.findings) - _MOST, 'more finding')} in the report", ())
            )
        rows = rows or [(GOOD, "No findings: every aperture, beam and part clears", ())]
        rows += [(NEUTRAL, f"Note: {advice.message}", (advice.part,)) for advice in analysis.advice]
        with QSignalBlocker(self):
            while self.count() > len(rows):
                self.takeItem(self.count() - 1)
            for index, row in enumerate(rows):
                if index >= self.count():
                    self.addItem(QListWidgetItem())
                if self.rows[index : index + 1] != [row]:
                    item = self.item(index)
                    item.setText(row[1])
                    item.setToolTip(f"<p>{html.escape(row[1])}</p>")
                    if index >= len(self.rows) or self.rows[index][0] != row[0]:
                        item.setIcon(theme.status_icon(row[0]))
            changed, self.rows = rows != self.rows, rows
            self._follow_selection(changed)
            self.executeDelayedItemsLayout()  # now, or the frame would be painted twice

    def _follow_selection(self, changed: bool) -> None:
        """When the list has `changed`, its top stays in sight, since the worst are there."""
        about = [index for index, row in enumerate(self.rows) if self.document.selection in row[2]]
        if not about:
            self.clearSelection()
        elif changed or self.currentRow() not in about or not self.selectedItems():
            self.setCurrentRow(about[0])
        if changed:
            self.scrollToTop()

    def _chosen(self) -> None:
        for item in self.selectedItems():
            if owners := self.rows[self.row(item)][2]:
                self.document.select(owners[0])

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            for index, row in enumerate(self.rows):
                self.item(index).setIcon(theme.status_icon(row[0]))
