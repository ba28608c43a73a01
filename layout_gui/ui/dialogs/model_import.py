"""Chooses the unit, the parts and the place of a CAD model, in a preview where it can be dragged."""

import contextlib
import os
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QComboBox, QFormLayout, QPushButton, QVBoxLayout, QWidget

from layout_gui.cad import library
from layout_gui.cad.library import ModelSource
from layout_gui.design import edits
from layout_gui.design.keys import DesignError, keys_of
from layout_gui.design.mechanics import CadModel
from layout_gui.design.model import Design
from layout_gui.design.parsing.units import DRAWING_UNITS
from layout_gui.drawing.three_d import space
from layout_gui.files.imports import models
from layout_gui.optics.contraction import METALS
from layout_gui.reports.formats import fixed, trimmed
from layout_gui.ui.dialogs.base import Dialog
from layout_gui.ui.document import Document, sentence
from layout_gui.ui.fields import Note
from layout_gui.ui.panels.findings import FindingsList
from layout_gui.ui.panels.pieces import PiecesList
from layout_gui.ui.viewer import Viewer

_TITLES = {"x": "Origin at x", "y": "at y", "z": "at z", "turn_z": "Turned about z"}
_DECIMALS = 3  # of the place, as it is shown
_NO_UNIT = "An STL file does not give its unit. Choose it."


class ModelDialog(Dialog):
    """Imports a CAD model as a keep-out, after trying it in a document of its own, `trial`.

    Its fields place the model at 20 °C, as it is drawn. The preview shows it as it operates.
    """

    def __init__(self, parent: QWidget, document: Document, source: ModelSource, path: str) -> None:
        super().__init__(parent, f"Import {os.path.basename(path)}", "Import", (1180, 740))
        self.document, self.source = document, source
        record = models.record_for(document.design, path)
        self.name = record.name
        self._chosen: dict[str, Any] = {"temperature": None, "metal": None}  # None for that of its place
        # Until the unit is chosen, the preview shows one unit as one mm.
        record = self._cooled(replace(record, unit=None if source.is_step else "mm"))
        self.trial = Document(edits.add(document.design, record), self)
        self.trial.only = self.name
        self.trial.frequency = document.frequency
        self.viewer = Viewer(self.trial)
        self.findings = FindingsList(self.trial, fixed_rows=4)
        self.summary, self.cooling = Note(), Note(colour="faint")
        self.viewer.made.connect(self._frame_all)
        self._frame_all(self.viewer.current)
        form, preview = QFormLayout(), QVBoxLayout()
        self.body.addLayout(form, 1)
        self.body.addLayout(preview, 3)
        self._add_choices(form)
        for widget in (self.viewer, self.summary, self.findings):
            preview.addWidget(widget, widget is self.viewer)
        self.trial.changed.connect(self._follow)
        # A moment later, since the end of a drag is still being put on the undo stack.
        later = QTimer(self, singleShot=True, interval=0)
        later.timeout.connect(self._follow_place)
        self.trial.changed.connect(later.start)
        self.trial.select(self.name)

    @staticmethod
    def _frame_all(view: Any) -> None:
        view.frames_all = True

    @property
    def record(self) -> CadModel:
        return next(each for each in self.trial.design.models if each.name == self.name)

    @property
    def _knows_unit(self) -> bool:
        return self.source.is_step or self.units.currentIndex() >= 0

    def _add_choices(self, form: QFormLayout) -> None:
        self.units, self.up = QComboBox(), QComboBox()
        self.pieces = PiecesList(lambda names: self._set(left_out=names))
        if not self.source.is_step:
            for unit, scale in DRAWING_UNITS.items():
                self.units.addItem(f"{unit}: {models.size_of(self.source.whole, scale)}", unit)
            self.units.setPlaceholderText("The file does not say")
            self.units.setCurrentIndex(-1)
            self.units.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            self.units.setMinimumContentsLength(22)
            self.units.currentIndexChanged.connect(lambda _: self._set(unit=self.units.currentData()))
            form.addRow("&Unit", self.units)
        self.up.addItems([f"its {axis.replace('-', '−')} axis" for axis in models.UP])
        self.up.currentIndexChanged.connect(self._stand_up)
        form.addRow("U&p is", self.up)
        form.addRow(Note("Its place in the layout at 20 °C"))
        for name, title in _TITLES.items():
            self.field(title, keys_of(CadModel)[name], 0.0, form).accept = partial(self._set_one, name)
        centre = QPushButton("&Centre it on the optics", autoDefault=False)
        centre.clicked.connect(self._centre)
        form.addRow(centre)
        form.addRow(Note("Or drag it in the preview.", "faint"))
        self._add_cooling(form)
        if len(self.source.pieces) > 1:
            form.addRow(Note("Parts that count"))
            form.addRow(self.pieces)

    def _add_cooling(self, form: QFormLayout) -> None:
        temperature = self.field("Temperature", keys_of(CadModel)["temperature"], None, form)
        temperature.accept = partial(self._choose, "temperature")
        temperature.setToolTip("At which it operates; by default that of the place where it stands")
        self.metal = QComboBox()
        for metal in (None, *METALS):
            self.metal.addItem(metal or "", metal)
        self.metal.currentIndexChanged.connect(lambda _: self._choose("metal", self.metal.currentData()))
        form.addRow("&Metal", self.metal)
        form.addRow(self.cooling)

    def _choose(self, name: str, value: Any) -> str:
        self._chosen[name] = value
        return self._set()

    def _cooled(self, warm: CadModel) -> CadModel:
        """The model as it operates. If it cannot be cooled it stays as it is, and the preview says why."""
        with contextlib.suppress(DesignError):
            return models.cooled(self.document.design, warm, **self._chosen)
        return warm

    @property
    def _warm_record(self) -> CadModel:
        return models.warmed(self.document.design, self.record)

    def _stand_up(self, index: int) -> None:
        turn_x, turn_y = list(models.UP.values())[index]
        self._set(turn_x=turn_x, turn_y=turn_y)

    def _centre(self) -> None:
        for model in (each for each in self.trial.analysis.models if each.name == self.name):
            shift = np.array(space.middle_of(self.trial.analysis)) - model.corners().mean(axis=1)
            place = (self._warm_record.origin + shift).round(1).tolist()
            self._set(**dict(zip("xyz", place, strict=True)))

    def _set_one(self, name: str, value: Any) -> str:
        return self._set(**{name: value})

    def _set(self, **keys: Any) -> str:
        """Set keys of the model at 20 °C, and cool it where it then stands."""
        refusal = self.trial.edit("Place", partial(self._placed, keys))
        self._follow()
        if self.viewer.current.fitted:
            self.viewer.current.fit()
        return refusal

    def _placed(self, keys: dict[str, Any], design: Design) -> tuple[Design, str]:
        record = self._cooled(self._warm_record.changed(keys))
        return edits.substitute(design, {self.name: record}), self.name

    def _follow_place(self) -> None:
        """Give a model that is dropped in another place the temperature and the metal of that place."""
        if self.trial.dragging:
            return
        now, wanted = self.record, self._cooled(self._warm_record)
        if (now.temperature, now.metal) != (wanted.temperature, wanted.metal):
            self._set()

    def _follow(self) -> None:
        """Bring the fields and the notes up to date with the trial."""
        record, analysis = self.record, self.trial.analysis
        warm = self._warm_record
        for name, title in _TITLES.items():
            self.fields[title].set_value(round(getattr(warm, name), _DECIMALS))
        self._show_cooling()
        self.pieces.show_names([piece.name for piece in self.source.pieces], record.left_out)
        cause = analysis.scene.missing.get(self.name)
        if not self._knows_unit:
            self.fault.setText(_NO_UNIT)
        else:
            self.fault.setText(sentence(cause.capitalize()) if cause else "")
        self.ok.setEnabled(not self.fault.text())
        nearest = self._least_gap_words(record)
        if not cause:
            assembly = library.body(record).assembly
            size = models.summary(assembly) if self._knows_unit else "Shown as if it were in mm"
            self.summary.setText(" ".join([f"{size}.{nearest}", *models.notes(assembly)]))

    def _least_gap_words(self, record: CadModel) -> str:
        """A sentence on the model's least gap to an element that it does not hold; empty in a drag."""
        if self.trial.dragging:
            return ""
        analysis = self.trial.analysis
        gaps = (analysis.gap_between(name, self.name) for name in analysis.visits if name not in record.holds)
        gap = min(filter(None, gaps), key=lambda each: each.gap, default=None)
        return f" Least gap {fixed(gap.gap, 2, ' mm')}, {gap.words}." if gap else ""

    def _show_cooling(self) -> None:
        design, record = self.document.design, self.record
        usual = "room" if record.temperature is None else trimmed(record.temperature)
        self.fields["Temperature"].setPlaceholderText(f"({usual})")
        own = "" if self._chosen["metal"] else f": {record.metal or design.metal}"
        self.metal.setItemText(0, f"of its place{own}")
        self.cooling.setText(models.cooling_words(design, record))

    def accept(self) -> None:
        if self.fields_are_sound():
            self._follow_place()
            record = self.record
            refusal = self.document.edit(
                f"Import {record.name}", lambda design: (edits.add(design, record), record.name)
            )
            self.fault.setText(refusal)
            if not refusal:
                super().accept()
