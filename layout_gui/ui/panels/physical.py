"""The tab of physical optics, for the selected path at the frequency in the toolbar."""

import operator
from collections.abc import Callable, Iterable

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QMenu, QProgressBar, QStackedWidget, QToolButton, QVBoxLayout, QWidget

from layout_gui.design.keys import DesignError
from layout_gui.reports import efficiency
from layout_gui.reports.formats import per_cent, trimmed
from layout_gui.ui.document import sentence
from layout_gui.ui.fields import Note
from layout_gui.ui.panels.field_sheets import SHEETS, AntennaSheet, Sheet
from layout_gui.ui.panels.pages import TabPage
from layout_gui.ui.true_field import Study, TrueField
from layout_gui.ui.widgets.switch import Switch

_BEST_CONVERGENCE = 1e-5  # the caption claims no better


class Physical(TabPage):
    """The page that switches between the `SHEETS`, and shows how far their studies have come."""

    title = "Physical optics"

    def __init__(self, true_field: TrueField, mark: Callable[[], None]) -> None:
        super().__init__(true_field.document)
        self.true_field, self._mark = true_field, mark
        self.menu = QMenu(self)  # the window fills it
        self.sheets: dict[str, Sheet] = {}
        self._shown: tuple[object, ...] = ()
        true_field.wishes.append(self._wish)
        true_field.arrived.connect(self._changed)

    def build(self) -> None:
        self.switch = Switch("Sheet", [kind.title for kind in SHEETS])
        self.bar = QProgressBar(textVisible=False)
        self.bar.setFixedSize(70, 8)
        export = QToolButton(autoRaise=True, popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        export.setText("Export ")
        export.setMenu(self.menu)
        for widget in (self.bar, export):
            self.switch.row.addWidget(widget)
        self.picture = QWidget(autoFillBackground=True)
        self.stack = QStackedWidget()
        self.caption = Note()
        self.caption.setContentsMargins(8, 2, 8, 2)
        self.refusal = Note("", "faint")
        self.refusal.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.stack.addWidget(self.refusal)
        inside = QVBoxLayout(self.picture)
        inside.setContentsMargins(0, 0, 0, 0)
        inside.setSpacing(0)
        inside.addWidget(self.stack, 1)
        inside.addWidget(self.caption)
        self.column.addWidget(self.switch)
        self.column.addWidget(self.picture, 1)
        self._ticker = QTimer(self, interval=150)
        self._ticker.timeout.connect(self._show_progress)
        self.switch.chosen.connect(self.refresh)
        self.switch.chosen.connect(self.true_field.follow)

    @property
    def sheet(self) -> Sheet:
        """The chosen sheet, which is made if need be."""
        title = self.switch.current
        if title not in self.sheets:
            self.sheets[title] = next(kind for kind in SHEETS if kind.title == title)(self.true_field)
            self.stack.addWidget(self.sheets[title])
        return self.sheets[title]

    @property
    def has_picture(self) -> bool:
        return self.isVisible() and not self.stale and self.stack.currentWidget() is self.sheet

    def _wish(self) -> Iterable[Study]:
        return self.sheet.studies() if self.isVisible() else ()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.true_field.follow()

    def refresh(self) -> None:
        sheet = self.sheet
        outcomes = [study.outcome for study in sheet.studies()]
        refusal = next((outcome for outcome in outcomes if isinstance(outcome, DesignError)), None)
        self._set_stale(not refusal and any(outcome is None for outcome in outcomes))
        if refusal:
            self._refuse(sentence(refusal))
        elif isinstance(sheet, AntennaSheet) and not self.document.path.route.telescope:
            self._refuse("This path ends at a horn, so it has no beam on the sky.")
        elif not self.stale:
            self._present(sheet, outcomes)
        elif self.stack.currentWidget() is not sheet:
            self._refuse("Working it out…")

    def _present(self, sheet: Sheet, outcomes: list) -> None:
        wanted = (sheet, *outcomes)
        if len(wanted) != len(self._shown) or any(map(operator.is_not, wanted, self._shown)):
            self._shown = wanted
            sheet.present(*outcomes)
        optics = outcomes[0]
        self.table = sheet.table
        where = " ".join(filter(None, (optics.path, sheet.caption())))
        converged = f"Converged to {per_cent(max(optics.solution.convergence, _BEST_CONVERGENCE))}."
        self.caption.setText(
            f"{where}, {trimmed(optics.frequency)} GHz: {efficiency.verdict(optics)} {converged}"
        )
        self.stack.setCurrentWidget(sheet)

    def _refuse(self, text: str) -> None:
        self.table = None
        self.refusal.setText(text)
        self.caption.clear()
        self.stack.setCurrentWidget(self.refusal)

    def _set_stale(self, stale: bool) -> None:
        self.bar.setVisible(stale and not self.document.dragging)
        self.caption.setEnabled(not stale)
        if stale and not self.document.dragging:
            self._ticker.start()
        else:
            self._ticker.stop()
        if stale != self.stale:
            self.stale = stale
            self.bar.setValue(0)
            self._mark()

    def _show_progress(self) -> None:
        missing = [study.outcome is None for study in self.sheet.studies()]
        self.bar.setValue(round(100 * min((missing.count(False) + self.true_field.share) / len(missing), 1)))
