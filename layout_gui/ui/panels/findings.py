"""The list of findings. Choosing one selects its part."""

import html
import os
from typing import NamedTuple

from PySide6.QtCore import QEvent, QSignalBlocker, QSize, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QPushButton, QVBoxLayout

from layout_gui.analysis.finding import ERROR, WARNING, Remedy
from layout_gui.design import edits
from layout_gui.reports import tables
from layout_gui.reports.explanations import Explainer
from layout_gui.reports.tiles import GOOD, NEUTRAL
from layout_gui.ui import theme
from layout_gui.ui.document import Document
from layout_gui.ui.true_field import TrueField

_MOST_ROWS = 5  # in sight at once
_ORDER = (ERROR, WARNING, NEUTRAL)


class Row(NamedTuple):
    """One line of the list, with the parts that it is about and what would mend it."""

    status: str
    text: str
    parts: tuple[str, ...] = ()
    remedy: Remedy | None = None


class FindingsList(QListWidget):
    """The list of findings and notes. It is as tall as its rows, up to a few, or has `fixed_rows`."""

    def __init__(self, document: Document, true_field: TrueField | None = None, fixed_rows: int = 0) -> None:
        """Given `true_field`, the list also says what stands in the way of the verdict."""
        super().__init__()
        self.document = document
        self._fixed_rows = fixed_rows
        self._true_field = true_field
        self._explainer = Explainer(document.analysis)
        self.rows: list[Row] = []
        self.setAccessibleName("Findings")
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.setIconSize(QSize(18, 18))
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        # A bar that came and went would lay the window out again in the middle of a drag.
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.remedy: Remedy | None = None  # the one that the button offers
        self.offer = QPushButton(autoDefault=False)
        self.offer.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.offer.clicked.connect(self._apply_remedy)
        corner = QVBoxLayout(self)
        corner.setContentsMargins(4, 4, 8 + self.verticalScrollBar().sizeHint().width(), 4)
        corner.addWidget(self.offer, 0, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignBottom)
        self.itemSelectionChanged.connect(self._chosen)
        document.changed.connect(self.refresh)
        if true_field:
            true_field.arrived.connect(self.refresh)
        self.refresh()

    def _verdict_rows(self) -> list[Row]:
        if self._true_field is None:
            return []
        analysis = self.document.analysis
        searches = not self.document.dragging
        if (self._explainer.analysis, self._explainer.searches) != (analysis, searches):
            self._explainer = Explainer(analysis, searches=searches)
        return [
            Row(
                statement.status,
                f"Note: {statement.text}" if statement.status == NEUTRAL else statement.text,
                (statement.part,),
                statement.remedy,
            )
            for statement in self._explainer.statements(self._true_field.verdict)
        ]

    def _listed(self) -> list[Row]:
        """All the rows: changed files, doubts about the design's file, findings by severity, and advice."""
        analysis = self.document.analysis
        rows = [
            Row(
                finding.severity,
                f"{finding.kind.capitalize()} {finding.severity}: {finding.words}",
                finding.owners,
                finding.remedy,
            )
            for finding in analysis.findings[: tables.MOST_LISTED]
        ]
        if rest := tables.unlisted_findings(analysis):
            rows.append(Row(NEUTRAL, rest))
        rows = sorted([*rows, *self._verdict_rows()], key=lambda row: _ORDER.index(row.status))
        if all(row.status == NEUTRAL for row in rows):
            rows.insert(0, Row(GOOD, "No findings: every optical part and beam clears"))
        doubts = [
            Row(WARNING, f"In the file: {doubt.message}", (doubt.handle,)) for doubt in analysis.design.doubts
        ]
        outdated = [
            Row(WARNING, f"{os.path.basename(path)} has changed on disk; F5 checks against the new one")
            for path in self.document.outdated
        ]
        notes = analysis.quick_advice if self.document.dragging else analysis.advice
        advice = [
            Row(WARNING if note.warns else NEUTRAL, f"Note: {note.words}", (note.part,), note.remedy)
            for note in notes
        ]
        return [*outdated, *doubts, *rows, *advice]

    def refresh(self) -> None:
        rows = self._listed()
        with QSignalBlocker(self):
            while self.count() > len(rows):
                self.takeItem(self.count() - 1)
            for index, row in enumerate(rows):
                if index >= self.count():
                    self.addItem(QListWidgetItem())
                if self.rows[index : index + 1] != [row]:
                    item = self.item(index)
                    item.setText(row.text)
                    item.setToolTip(f"<p>{html.escape(row.text)}</p>")
                    if index >= len(self.rows) or self.rows[index].status != row.status:
                        item.setIcon(theme.status_icon(row.status))
            self.setWordWrap(not self.document.dragging)
            self.setUniformItemSizes(self.document.dragging)
            changed = rows != self.rows
            self.rows = rows
            self._follow_selection(changed)
            self.executeDelayedItemsLayout()  # now, or the frame would be painted twice
        self._make_offer()
        self._fit_height()

    def _fit_height(self) -> None:
        """Make the list as tall as its rows, except in a drag, where that would lay the window out again."""
        if not self.document.dragging:
            line = max(self.fontMetrics().height(), self.iconSize().height()) + 2
            rows = (
                self.visualItemRect(self.item(row)).height() for row in range(min(self.count(), _MOST_ROWS))
            )
            wanted = self._fixed_rows * line or min(max(sum(rows), line), _MOST_ROWS * line)
            button = 0 if self.offer.isHidden() else self.offer.sizeHint().height() + 6
            self.setViewportMargins(0, 0, 0, button)
            self.setFixedHeight(wanted + button + 2 * self.frameWidth())

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self.doItemsLayout()
            self._fit_height()

    def _make_offer(self) -> None:
        """Have the button offer the remedy of the chosen row, or else the first that there is."""
        offers = [row.remedy for row in self.rows if row.remedy and row.remedy.button]
        chosen = [self.rows[self.row(item)].remedy for item in self.selectedItems()]
        self.remedy = next((each for each in (*chosen, *offers) if each in offers), None)
        if self.document.dragging or not (
            self.remedy and all(map(self.document.may_edit, self.remedy.changes))
        ):
            self.offer.hide()
            return
        self.offer.setText(self.remedy.button.replace("&", "&&"))
        self.offer.setToolTip(f"<p>{html.escape(self.remedy.words)}</p>")
        self.offer.show()

    def _apply_remedy(self) -> None:
        if remedy := self.remedy:
            part = next(iter(remedy.changes))
            self.document.edit(remedy.button, lambda design: (edits.update(design, remedy.changes), part))

    def _follow_selection(self, changed: bool) -> None:
        """Select a row about the selected part. A list that has `changed` shows its top, with the worst."""
        about = [index for index, row in enumerate(self.rows) if self.document.selection in row.parts]
        if not about:
            self.clearSelection()
        elif self.currentRow() not in (about[:1] if changed else about) or not self.selectedItems():
            self.setAutoScroll(not changed)
            self.setCurrentRow(about[0])
            self.setAutoScroll(True)
        if changed:
            self.scrollToTop()

    def _chosen(self) -> None:
        for item in self.selectedItems():
            if owners := self.rows[self.row(item)].parts:
                self.document.select(owners[0])
        self._make_offer()
        self._fit_height()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            for index, row in enumerate(self.rows):
                self.item(index).setIcon(theme.status_icon(row.status))
