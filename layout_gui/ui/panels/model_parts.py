"""The temperature and the metal of single parts of a CAD assembly."""

from functools import partial
from typing import Any

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QSizePolicy

from layout_gui.cad import library
from layout_gui.design import edits
from layout_gui.design.keys import keys_of
from layout_gui.design.mechanics import CadModel, ModelPart
from layout_gui.reports.formats import trimmed
from layout_gui.ui.document import Document
from layout_gui.ui.fields import InputField, Note, tip_of
from layout_gui.ui.widgets.choice import Choice
from layout_gui.ui.widgets.group import Group


def _titled(part: ModelPart) -> str:
    """A part's name, followed by whatever it has of its own."""
    own = [] if part.temperature is None else [f"{trimmed(part.temperature)} K"]
    own += [part.metal] if part.metal else []
    return f"{part.name}: {', '.join(own)}" if own else part.name


class ModelPartsGroup(Group):
    """The inspector's group in which a part of a model is chosen, and given a temperature and a metal."""

    def __init__(self, document: Document) -> None:
        super().__init__("Single parts")
        self.document = document
        self.model: CadModel | None = None
        specs = keys_of(ModelPart)
        self.part = Choice("Part", {})
        self.temperature = InputField(specs["temperature"], accept=partial(self._set, "temperature"))
        self.metal = Choice(
            "Its metal", {"the model's": None} | {each: each for each in specs["metal"].choices}
        )
        self.part.currentIndexChanged.connect(lambda _: self._show_part(insist=True))
        self.metal.activated.connect(lambda _: self._set("metal", self.metal.currentData()))
        self.metal.setToolTip(tip_of(specs["metal"]))
        rows = {"Part": self.part, "Its temperature": self.temperature, "Its metal": self.metal}
        for row, (title, editor) in enumerate(rows.items()):
            editor.setAccessibleName(title)
            editor.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            self.grid.addWidget(Note(title, wrap=False), row, 0)
            self.grid.addWidget(editor, row, 1, 1, 1 if editor is self.temperature else 2)
        self.grid.addWidget(Note(specs["temperature"].unit, "faint", wrap=False), 1, 2)
        fault = Note(colour="error")
        fault.hide()
        self.grid.addWidget(fault, len(rows), 0, 1, 3)
        self.temperature.marked.connect(fault.setText)
        self.temperature.marked.connect(lambda text: fault.setVisible(bool(text)))

    def show_model(self, model: CadModel) -> None:
        """List a model's parts. The group is hidden for a model of one part that has no keys of its own."""
        self.model = model
        chosen = self.part.currentData()
        names = list(
            dict.fromkeys([*(library.part_names(model) or ()), *(each.name for each in model.parts)])
        )
        with QSignalBlocker(self.part):
            self.part.clear()
            for name in names:
                self.part.addItem(_titled(model.part(name)), name)
            self.part.setCurrentIndex(max(self.part.findData(chosen), 0))
        self.setVisible(len(names) > 1 or bool(model.parts))
        self.heading.setText(f"{self.title} ({len(model.parts)} set)" if model.parts else self.title)
        self._show_part(insist=self.part.currentData() != chosen)

    def _show_part(self, *, insist: bool) -> None:
        if self.model and (name := self.part.currentData()):
            part, usual = self.model.part(name), self.model.temperature
            self.temperature.set_value(part.temperature, insist=insist)
            self.temperature.setPlaceholderText("none" if usual is None else f"({trimmed(usual)})")
            self.metal.setCurrentIndex(max(self.metal.findData(part.metal), 0))

    def _set(self, key: str, value: Any) -> str:
        model, name = self.model, self.part.currentData()
        if not (model and name):
            return ""
        return self.document.edit(
            f"Change {key} of {name} in {model.name}",
            lambda design: edits.set_model_part(design, model.name, name, **{key: value}),
        )
