"""Chooses the layers, units and place of an imported outline, with a preview in the design."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFormLayout,
    QListWidget,
    QListWidgetItem,
    QPlainTextEdit,
    QVBoxLayout,
    QWidget,
)

from layout_gui.analysis.result import Analysis
from layout_gui.design import edits
from layout_gui.design.keys import DesignError, keys_of
from layout_gui.design.mechanics import Outline
from layout_gui.drawing.primitives import Picture
from layout_gui.drawing.views import folded
from layout_gui.files.imports import drawings
from layout_gui.files.imports.drawings import ImportChoices, Imported
from layout_gui.files.imports.dxf_reading import Drawing
from layout_gui.geometry.views import PLANES
from layout_gui.reports.formats import counted
from layout_gui.ui.background import Worker
from layout_gui.ui.dialogs.base import Dialog, Preview
from layout_gui.ui.document import Document, sentence
from layout_gui.ui.fields import Note

_CHECKED, _UNCHECKED = Qt.CheckState.Checked, Qt.CheckState.Unchecked
_TITLES = {"x": "at x", "y": "at y", "z": "at z", "angle": "Turned by", "depth": "Depth"}


class DxfImportDialog(Dialog):
    """Imports a DXF drawing as a keep-out. It makes the edit itself, when it is accepted."""

    def __init__(self, parent: QWidget, document: Document, drawing: Drawing, file_name: str) -> None:
        super().__init__(parent, f"Import {file_name}", "Import", (1040, 660))
        self.document = document
        self.drawing = drawing
        self.file_name = file_name
        self.preview = Preview()
        self.size_note = Note()
        self.worker = Worker(self)
        self._keep_frame: bool | None = None  # until the user says
        self._offered = drawings.default_place(document.design, ImportChoices.view)
        self._previewed: ImportChoices | None = None
        form, result = QFormLayout(), QVBoxLayout()
        self.body.addLayout(form, 2)
        self.body.addLayout(result, 3)
        self._add_layers(form)
        self._add_place(form)
        self._add_switches(form)
        self.notes = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.notes.setAccessibleName("Notes")
        self.notes.setFixedHeight(7 * self.fontMetrics().height())
        self._show_notes(drawing.notes)
        result.addWidget(self.preview, 1)
        result.addWidget(self.size_note)
        result.addWidget(self.notes)
        self.worker.yielded.connect(self._arrived)
        self.worker.finished.connect(self._finished)
        self.finished.connect(self.worker.stop)
        self._update()
        if drawing.unit is None:
            self.units.setFocus()

    def _add_layers(self, form: QFormLayout) -> None:
        self.layers = QListWidget()
        self.layers.setAccessibleName("Layers")
        for name, curves in self.drawing.layers.items():
            is_hidden = name in self.drawing.hidden
            count = counted(len(curves), "curve") + (", off or frozen" if is_hidden else "")
            item = QListWidgetItem(f"{name} ({count})", self.layers)
            item.setCheckState(_UNCHECKED if is_hidden else _CHECKED)
        self.layers.itemChanged.connect(self._update)
        form.addRow(Note("Layers"))
        form.addRow(self.layers)

    def _add_place(self, form: QFormLayout) -> None:
        self.units, self.view, self.anchor = QComboBox(), QComboBox(), QComboBox()
        self.units.addItems(list(drawings.UNITS))
        self.units.setPlaceholderText("The file does not say")
        self.units.setCurrentIndex(self.units.findText(self.drawing.unit or ""))
        self.view.addItems(list(PLANES))
        for anchor, words in drawings.ANCHORS.items():
            self.anchor.addItem(words, anchor)
        for title, box in (("&Units", self.units), ("&View", self.view), ("&Put", self.anchor)):
            form.addRow(title, box)
            box.currentIndexChanged.connect(self._choose_view if box is self.view else self._update)
        for name, title in _TITLES.items():
            field = self.field(title, keys_of(Outline)[name], self._offered[name], form)
            field.editingFinished.connect(self._update)

    def _add_switches(self, form: QFormLayout) -> None:
        self.solid = QCheckBox("Closed loops are &solid, not thin walls")
        self.without_dashed = QCheckBox("Leave out centre, hidden and &dashed lines")
        self.without_frame = QCheckBox("Leave out the sheet's &frame")
        for box in (self.solid, self.without_dashed):
            box.setChecked(True)
            box.toggled.connect(self._update)
            form.addRow(box)
        form.addRow(self.without_frame)
        layers = self.drawing.layers.values()
        self.without_dashed.setVisible(any(curve.dashed for curves in layers for curve in curves))
        self.without_frame.hide()
        self.without_frame.clicked.connect(self._choose_frame)

    def _choose_view(self) -> None:
        """Offer the place that suits the newly chosen view, but keep what the user has typed."""
        offered = drawings.default_place(self.document.design, self.view.currentText())
        for name, title in _TITLES.items():
            if self.fields[title].value == self._offered[name]:
                self.fields[title].set_value(offered[name])
        self._offered = offered
        self._update()

    def _choose_frame(self) -> None:
        self._keep_frame = not self.without_frame.isChecked()
        self._update()

    def _choices(self) -> ImportChoices:
        names = enumerate(self.drawing.layers)
        return ImportChoices(
            unit=self.units.currentText() or None,
            view=self.view.currentText(),
            layers=tuple(name for row, name in names if self.layers.item(row).checkState() == _CHECKED),
            anchor=self.anchor.currentData(),
            thin_walls=not self.solid.isChecked(),
            keep_frame=self._keep_frame,
            keep_dashed=not self.without_dashed.isChecked(),
            **{name: self.fields[title].value for name, title in _TITLES.items()},
        )

    def _update(self) -> None:
        """Start to work out the outline and its preview, for the present choices."""
        self.outcome = None
        self._wanted = False  # whether Import has been pressed for the outline that is on its way
        self.ok.setEnabled(self.units.currentIndex() >= 0)
        self.worker.stop()
        if not self.fields_are_sound():
            return
        self.fault.clear()
        self.size_note.setText("Joining the curves…")
        design, frequency = self.document.design, self.document.frequency
        drawing, file_name = self.drawing, self.file_name
        self._previewed = chosen = self._choices()
        # Until the units are chosen, the preview shows one unit as one mm.
        choices = replace(chosen, unit=chosen.unit or "mm")

        def job(_: Callable[[], bool]) -> Iterator[tuple[Imported, Picture]]:
            imported = drawings.add_drawing(design, drawing, file_name, choices)
            yield imported, folded.draw(Analysis(imported.design), PLANES[choices.view], frequency)

        self.worker.start(job)

    def _arrived(self, result: tuple[Imported, Picture]) -> None:
        imported, picture = result
        known = self.units.currentIndex() >= 0
        self.size_note.setText(imported.summary("mm" if known else "units"))
        self._show_notes(imported.notes)
        self.without_frame.setVisible(imported.frame is not None)
        if imported.frame and self._keep_frame is None:
            self.without_frame.setChecked(imported.frame.likely)
        self.preview.show_picture(picture, paths=list(self.document.design.chains()))
        self.fault.setText("" if known else "The file does not give its units. Choose them.")
        self.outcome = imported.outline
        if self._wanted:
            self.accept()

    def _show_notes(self, notes: tuple[str, ...]) -> None:
        self.notes.setPlainText(
            "\n".join(f"• {note}" for note in notes) or "Nothing is left out or repaired."
        )

    def _finished(self, error: BaseException | None) -> None:
        if isinstance(error, DesignError):
            self.size_note.clear()
            self._show_notes(self.drawing.notes)
            self.fault.setText(sentence(error))
        elif error:
            raise error

    def accept(self) -> None:
        """Import the outline: now, or as soon as it arrives if it is still being worked out."""
        if not self.fields_are_sound():
            return
        # The arrow keys change a field without finishing its edit.
        if self._choices() != self._previewed:
            self._update()
        outline = self.outcome
        self._wanted = True
        if outline:
            self.fault.setText(
                self.document.edit(
                    f"Import {outline.name}", lambda design: (edits.add(design, outline), outline.name)
                )
            )
            if not self.fault.text():
                super().accept()
