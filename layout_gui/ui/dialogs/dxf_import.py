"""Chooses the layers, units and place of an imported outline, with a preview in the design."""

from collections.abc import Callable, Iterator
from pathlib import Path

import shapely
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QListWidget, QListWidgetItem, QWidget

from layout_gui.analysis.result import Analysis
from layout_gui.design import edits
from layout_gui.design.keys import DesignError, keys_of
from layout_gui.design.mechanics import Outline
from layout_gui.drawing import folded
from layout_gui.drawing.formats import counted, trimmed
from layout_gui.drawing.primitives import Picture
from layout_gui.files import outlines
from layout_gui.files.dxf_reading import UNITS, Drawing
from layout_gui.gestures import keepouts
from layout_gui.gestures.views import FOLDED, PLANES
from layout_gui.ui.background import Worker
from layout_gui.ui.dialogs.base import Dialog, Preview
from layout_gui.ui.document import Document, sentence
from layout_gui.ui.fields import Note

_CHECKED, _UNCHECKED = Qt.CheckState.Checked, Qt.CheckState.Unchecked


class ImportDialog(Dialog):
    def __init__(self, parent: QWidget, document: Document, drawing: Drawing, file_name: str) -> None:
        super().__init__(parent, f"Import {file_name}", "Import", (1040, 660))
        self.document, self.drawing = document, drawing
        stem = "".join(filter(str.isprintable, Path(file_name).stem))[:60].strip()
        self.name = edits.fresh_name(
            document.design, stem if len(stem) > 1 and stem != "cartridge" else "outline"
        )
        self.preview, self.size_note, self.worker = Preview(), Note(), Worker(self)
        form = QFormLayout()
        self.body.addLayout(form, 2)
        self.body.addWidget(self.preview, 3)
        self._add_choices(form)
        skipped = ", ".join(f"{count} {kind}" for kind, count in drawing.skipped.items())
        self.skipped = Note(
            f"Skipped, since they are not outlines: {skipped}" if skipped else "Nothing was skipped.", "faint"
        )
        form.addRow(self.size_note)
        form.addRow(self.skipped)
        self.worker.yielded.connect(self._arrived)
        self.worker.finished.connect(self._finished)
        self.finished.connect(self.worker.stop)
        self._choose_view()
        if drawing.unit is None:
            self.units.setFocus()

    def _add_choices(self, form: QFormLayout) -> None:
        drawing = self.drawing
        self.layers = QListWidget()
        self.layers.setAccessibleName("Layers")
        for name, curves in drawing.layers.items():
            item = QListWidgetItem(f"{name} ({counted(len(curves), 'curve')})", self.layers)
            item.setCheckState(_UNCHECKED if name in drawing.hidden else _CHECKED)
        self.units, self.view, self.anchor = QComboBox(), QComboBox(), QComboBox()
        self.units.addItems(list(UNITS))
        self.units.setPlaceholderText("The file does not say")
        self.units.setCurrentIndex(self.units.findText(drawing.unit or ""))
        self.view.addItems(list(PLANES))
        self.anchor.addItems(["the outline's middle", "the drawing's origin"])
        self.solid = QCheckBox("Closed loops are solid, not thin walls")
        self.solid.setChecked(True)
        form.addRow(Note("Layers"))
        form.addRow(self.layers)
        for title, box in (("&Units", self.units), ("&View", self.view), ("&Put", self.anchor)):
            form.addRow(title, box)
            box.currentIndexChanged.connect(self._choose_view if box is self.view else self._update)
        for name, key, value in (
            ("at x", "x", 0.0),
            ("at z or y", "z", 0.0),
            ("Turned by", "angle", 0.0),
            ("Depth", "depth", 1.0),
        ):
            self.field(name, keys_of(Outline)[key], value, form).editingFinished.connect(self._update)
        form.addRow(self.solid)
        self.layers.itemChanged.connect(self._update)
        self.solid.toggled.connect(self._update)

    def _choose_view(self) -> None:
        design, view = self.document.design, PLANES[self.view.currentText()]
        middle = (
            (design.cartridge.floor + design.cartridge_top) / 2
            if design.cartridge and view is FOLDED
            else 0.0
        )
        self.fields["at z or y"].set_value(middle)
        self.fields["Depth"].set_value(keepouts.placing(design, view, (0, 0))["depth"])
        self._update()

    def _update(self) -> None:
        self.outcome, self._wanted = None, False
        self.ok.setEnabled(self.units.currentIndex() >= 0)
        self.worker.stop()
        if not self.fields_are_sound():
            return
        self.fault.clear()
        self.size_note.setText("Joining the curves…")
        ticked = (self.layers.item(row).checkState() == _CHECKED for row in range(self.layers.count()))
        curves = [
            curve
            for layer, on in zip(self.drawing.layers.values(), ticked, strict=True)
            if on
            for curve in layer
        ]
        design, frequency, name, view = (
            self.document.design,
            self.document.frequency,
            self.name,
            PLANES[self.view.currentText()],
        )
        x, up, angle, depth = (field.value for field in self.fields.values())
        keys = keepouts.placing(design, view, (x, up)) | {"angle": angle, "depth": depth}
        # Until the units are chosen, the preview shows one unit as one mm.
        unit, solid, centred = (
            UNITS.get(self.units.currentText(), 1.0),
            self.solid.isChecked(),
            not self.anchor.currentIndex(),
        )

        def job(_: Callable[[], bool]) -> Iterator[tuple[Outline, shapely.Geometry, Picture]]:
            figure = outlines.join(curves, unit, solid=solid)
            origin = shapely.bounds(figure).reshape(2, 2).mean(axis=0) if centred else (0.0, 0.0)
            outline = Outline(name=name, shape=outlines.as_shape(figure, (origin[0], origin[1])), **keys)
            yield outline, figure, folded.draw(Analysis(edits.add(design, outline)), view, frequency)

        self.worker.start(job)

    def _arrived(self, result: tuple[Outline, shapely.Geometry, Picture]) -> None:
        outline, figure, picture = result
        known = self.units.currentIndex() >= 0
        left, bottom, right, top = shapely.bounds(figure)
        areas = int((shapely.get_dimensions(shapely.get_parts(figure)) == 2).sum())
        lines = int(shapely.get_num_geometries(figure)) - areas
        size = f"{trimmed(right - left)} × {trimmed(top - bottom)} {'mm' if known else 'units'}"
        self.size_note.setText(f"{size}: {counted(areas, 'area')} and {counted(lines, 'open line')}")
        self.preview.show_picture(picture, paths=list(self.document.design.chains()))
        self.fault.setText("" if known else "The file does not give its units. Choose them.")
        self.outcome = outline
        if self._wanted:
            self.accept()

    def _finished(self, error: BaseException | None) -> None:
        if isinstance(error, DesignError):
            self.size_note.clear()
            self.fault.setText(sentence(error))
        elif error:
            raise error

    def accept(self) -> None:
        """While the outline is still being worked out, it is imported as soon as it arrives."""
        outline, self._wanted = self.outcome, True
        if outline and self.fields_are_sound():
            self.fault.setText(
                self.document.edit(
                    f"Import {outline.name}", lambda design: (edits.add(design, outline), outline.name)
                )
            )
            if not self.fault.text():
                super().accept()
