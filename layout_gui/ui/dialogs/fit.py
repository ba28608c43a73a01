"""The fit: what may vary, the search itself, and the layouts that it offers as ghosts."""

import threading
from collections.abc import Callable, Iterator
from functools import partial

from PySide6.QtCore import QPoint, QTimer
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFormLayout,
    QGridLayout,
    QHBoxLayout,
    QListWidget,
    QProgressBar,
    QPushButton,
    QScrollArea,
    QSpinBox,
    QVBoxLayout,
    QWidget,
)

from layout_gui.design.elements import Element
from layout_gui.design.keys import DesignError, keys_of
from layout_gui.design.model import Design
from layout_gui.reports import efficiency
from layout_gui.reports.formats import trimmed, with_unit
from layout_gui.solve.fit import aims, freedoms, search
from layout_gui.ui.background import Cancelled, Worker, raise_if_any
from layout_gui.ui.dialogs.base import Dialog
from layout_gui.ui.document import Document, sentence
from layout_gui.ui.fields import Note


class FitDialog(Dialog):
    """Runs the search for a layout, and applies the chosen one to the document when it is accepted."""

    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent, "Fit", "Apply", (640, 700))
        self.document = document
        self._ghosts_before = document.ghosts
        self.candidates: list[search.Candidate] = []
        self.varied: dict[freedoms.ElementKey, QCheckBox] = {}
        self.locked: dict[freedoms.ElementKey, QCheckBox] = {}
        self._progress: list[float | None] = [0.0, None]  # the share that is done, and the best figure
        self._enough = threading.Event()  # set by Stop, which keeps what has been found
        self.worker = Worker(self)
        self._ticker = QTimer(self, interval=100)
        self.checker = Worker(self)  # runs physical optics on the layouts
        self.checker.yielded.connect(self._checked)
        self.checker.finished.connect(raise_if_any)
        self.choices = QScrollArea(widgetResizable=True)
        self.choices.setWidget(self._choices())
        self.seed = QSpinBox(maximum=999_999)
        self.bar = QProgressBar()
        self.status = Note()
        self.results = QListWidget()
        self.results.setAccessibleName("Layouts")
        self.results.setFixedHeight(9 * self.fontMetrics().height() + 8)
        self.aim = QComboBox()
        self._aimed = aims.CROSS_POLAR  # the aim of the last search
        for aim in aims.AIMS.values():
            self.aim.addItem(f"{aim.title}, {aim.meaning}", aim.name)
        self.search = QPushButton("&Search")
        self._arrange()
        self.search.clicked.connect(self._start_or_stop)
        self.results.currentRowChanged.connect(self._show_ghosts)
        self._ticker.timeout.connect(self._show_progress)
        self.worker.yielded.connect(self._arrived)
        self.worker.finished.connect(self._finished)
        self.ok.setEnabled(False)
        self.search.setDefault(True)
        self.search.setFocus()
        # To the right, so that the ghosts in the folded view stay in sight.
        self.move(parent.mapToGlobal(QPoint(max(parent.width() - self.width() - 16, 0), 20)))

    def _arrange(self) -> None:
        column, form, row = QVBoxLayout(), QFormLayout(), QHBoxLayout()
        self.body.addLayout(column)
        purpose = (
            "Looks for the best layout that is matched, raises no finding and meets the live requirements."
        )
        column.addWidget(Note(f"{purpose} What is not ticked is locked.", "faint"))
        column.addWidget(self.choices, 1)
        form.addRow("Make &least", self.aim)
        self.field("Safety margin", freedoms.MARGIN, freedoms.SAFETY_MARGIN, form)
        form.addRow("Seed", self.seed)
        column.addLayout(form)
        row.addWidget(self.search)
        row.addWidget(self.bar, 1)
        column.addLayout(row)
        column.addWidget(self.status)
        column.addWidget(self.results)

    def _choices(self) -> QWidget:
        """The grid in which the user says, for each element, what may vary and how far."""
        holder = QWidget()
        design = self.document.design
        grid = QGridLayout(holder)
        grid.setVerticalSpacing(2)
        for column, title in enumerate(("Part", "Vary", "Now", "From", "To")):
            grid.addWidget(Note(title, "faint"), 0, column)
        variables = freedoms.variables(design)
        for element in design.all_elements():
            grid.addWidget(Note(element.name), grid.rowCount(), 0)
            row = grid.rowCount() - 1
            for variable in (each for each in variables if each.element == element.name):
                self._add_variable(grid, row, element, variable)
                row += 1
            self._add_locks(grid, row, element)
            grid.setRowMinimumHeight(row + 1, 8)
        grid.setRowStretch(grid.rowCount(), 1)
        return holder

    def _add_variable(
        self, grid: QGridLayout, row: int, element: Element, variable: freedoms.Variable
    ) -> None:
        """Add a row with a key's tick, its present value, and the fields of its bounds."""
        spec = keys_of(type(element))[variable.key]
        box = self.varied[element.name, variable.key] = QCheckBox(variable.key)
        box.setChecked(variable.free)
        grid.addWidget(box, row, 1)
        now = with_unit(trimmed(variable.value_in(self.document.design), 2), spec.unit)
        grid.addWidget(Note(now, wrap=False), row, 2)
        for column, (end, value) in enumerate((("from", variable.low), ("to", variable.high)), 3):
            field = self.field(f"{element.name} {variable.key} {end}", spec, value)
            field.setEnabled(variable.free)
            box.toggled.connect(field.setEnabled)
            grid.addWidget(field, row, column)

    def _add_locks(self, grid: QGridLayout, row: int, element: Element) -> None:
        """Add the ticks that keep an element's place and diameter, forced if it is anchored or made."""
        locks = [("position", "Keep its place", element.anchored, "anchored")]
        if element.reflects:
            locks.append(("diameter", "Keep its diameter", element.made, "made"))
        for column, (key, text, is_forced, reason) in enumerate(locks):
            box = QCheckBox(text)
            if is_forced:
                box.setChecked(True)
                box.setEnabled(False)
                box.setToolTip(f"{element.name} is {reason}")
            else:
                self.locked[element.name, key] = box
            grid.addWidget(box, row, 1 + 2 * column, 1, 2)

    def _settings(self) -> search.Settings:
        design = self.document.design
        free = {(each.element, each.key) for each in freedoms.variables(design) if each.free}
        locks = {key for key, box in self.locked.items() if box.isChecked()}
        locks |= {key for key in free if not self.varied[key].isChecked()}
        bounds = {
            (name, key): (self.fields[f"{name} {key} from"].value, self.fields[f"{name} {key} to"].value)
            for (name, key), box in self.varied.items()
            if box.isChecked()
        }
        margin = self.fields["Safety margin"].value
        return search.Settings(
            locks=frozenset(locks),
            bounds=bounds,
            margin=margin,
            seed=self.seed.value(),
            fixed_feed=self.document.fixed_feed,
            aim=aims.named(self.aim.currentData()),
        )

    def _start_or_stop(self) -> None:
        if self.worker.busy:
            self._enough.set()
            return
        if not self.fields_are_sound():
            return
        design, settings = self.document.design, self._settings()
        self._aimed = settings.aim
        progress, enough = self._progress, self._enough
        progress[:] = 0.0, None
        enough.clear()

        def job(stopped: Callable[[], bool]) -> Iterator[list[search.Candidate]]:
            def report(share: float, best: float | None) -> bool:
                progress[:] = share, best
                return stopped() or enough.is_set()

            yield search.fit(design, settings, report)

        self._arrived([])
        self._set_searching(True)
        self.worker.start(job)

    def _set_searching(self, searching: bool) -> None:
        self.search.setText("&Stop" if searching else "&Search")
        self.choices.setEnabled(not searching)
        self.aim.setEnabled(not searching)
        if searching:
            self._ticker.start()
        else:
            self._ticker.stop()

    def _show_progress(self) -> None:
        share, best = self._progress
        self.bar.setValue(round(100 * (share or 0)))
        self.status.setText(
            "Nothing fits yet…" if best is None else f"The best so far has {self._aimed.text(best)}…"
        )

    def _arrived(self, candidates: list[search.Candidate]) -> None:
        self.results.clear()
        self.fault.clear()
        self.candidates = candidates
        for number in range(len(candidates)):
            self.results.addItem("")
            self._checked((number, efficiency.summary(None)))
        self.checker.start(partial(_physical_optics, [each.design for each in candidates]))
        self.results.setCurrentRow(0)
        self.ok.setEnabled(bool(candidates))

    def _checked(self, result: tuple[int, str]) -> None:
        """Show a layout's figures from physical optics in its row."""
        number, figures = result
        self.results.item(number).setText(f"{_summary(self.candidates[number], self._aimed)}\n    {figures}")

    def _finished(self, error: BaseException | None) -> None:
        self._set_searching(False)
        self.bar.setValue(100)
        now = self._aimed.text(self._aimed.measure(self.document.analysis))
        self.status.setText(f"The design now has {now}. The chosen layout is the strong ghost in the views.")
        if self.candidates:
            self.ok.setDefault(True)
            self.results.setFocus()
        elif isinstance(error, DesignError):
            text = f"{sentence(error)}\nThe design stays as it was."
            if isinstance(error, search.CannotFit) and error.nearest:
                self.document.set_ghosts([error.nearest])
                text += " That layout is the ghost."
            if not all(box.isChecked() for box in self.varied.values()):
                text += " Tick more to vary, such as a grid's bend and roll."
            self.status.setText("Stopped before any layout fitted." if self._enough.is_set() else text)
        elif error:
            raise error

    def _show_ghosts(self, row: int) -> None:
        """Show all the layouts as ghosts, with that of `row` first, which makes it the strong one."""
        designs = [each.design for each in self.candidates] if row >= 0 else []
        self.document.set_ghosts(designs[row : row + 1] + designs[:row] + designs[row + 1 :])

    def done(self, result: int) -> None:
        self.worker.stop()
        self.checker.stop()
        self.document.put_back_ghosts(self._ghosts_before)
        if result and self.candidates:
            chosen = self.candidates[self.results.currentRow()].design
            self.document.edit("Fit", lambda _: chosen, rematch=False)
        super().done(result)


def _physical_optics(designs: list[Design], stopped: Callable[[], bool]) -> Iterator[tuple[int, str]]:
    """The number of each design, with a summary of its physical optics."""

    def tick(share: float) -> None:
        if stopped():
            raise Cancelled

    for number, design in enumerate(designs):
        tick(0)
        yield number, efficiency.of_design(design, tick)


def _summary(candidate: search.Candidate, aim: aims.Aim) -> str:
    """One line on a layout: its figure, and the distance and the fold angle of each mirror."""
    mirrors = [
        f"{element.name} {trimmed(element.distance, 1)} mm, {trimmed(element.fold_angle or 0, 1)}°"
        for element in candidate.design.elements
        if element.reflects
    ]
    return "   ·   ".join([f"{aim.title} {aim.text(candidate.figure)}", *mirrors])
