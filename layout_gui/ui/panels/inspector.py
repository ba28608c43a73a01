"""Every key of the selected record, made from the record's own declaration of its keys."""

from functools import lru_cache, partial
from typing import Any

import numpy as np
import shapely
from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QScrollArea,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from layout_gui.analysis import defaults
from layout_gui.cad import library
from layout_gui.design import edits
from layout_gui.design.elements import KINDS, Element
from layout_gui.design.keys import Key, Linked, Record
from layout_gui.design.mechanics import CadModel, Outline
from layout_gui.design.model import DESIGN, Design
from layout_gui.design.requirements import REQUIREMENTS, Requirements
from layout_gui.reports import requirements, tables
from layout_gui.reports.formats import trimmed
from layout_gui.solve.match import all_paths
from layout_gui.ui.document import Document
from layout_gui.ui.fields import InputField, Note, ProseField, tip_of
from layout_gui.ui.panels import words
from layout_gui.ui.panels.model_parts import ModelPartsGroup
from layout_gui.ui.panels.pieces import PiecesList, TickList
from layout_gui.ui.widgets.choice import Choice
from layout_gui.ui.widgets.group import Group
from layout_gui.verdict.judging import Verdict

# What an empty choice is called, where that is not "default".
_UNSET = {"material": "none", "unit": "the file's own"}


class Inspector(QScrollArea):
    """The form of the selected record, or of the design itself when nothing is selected."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.setWidgetResizable(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFrameShape(QScrollArea.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.form: _Form | None = None
        document.changed.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        design = self.document.design
        record = design.find(self.document.selection or DESIGN) or design
        if self.form is None or self.form.kind is not type(record):
            focused = self.form is not None and self.form.isAncestorOf(self.window().focusWidget())
            if self.form:
                # One of its fields may be in the middle of the edit that led here.
                self.form.retire()
                self.takeWidget().deleteLater()
            self.form = _Form(self.document, type(record))
            self.setWidget(self.form)
            if focused:
                self.form.take_focus()
        self.form.show_record(record)

    def follow_verdict(self) -> None:
        if self.document.selection == REQUIREMENTS:
            self.refresh()

    def edit_key(self, name: str, origin: QWidget | None) -> None:
        """Put the focus in the field of a key.

        Enter then gives it back to `origin`, so that the next key is a command again.
        """
        if self.form and isinstance(field := self.form.editors.get(name), InputField):
            self.form.groups[name].unfold(True)
            field.setFocus()
            field.selectAll()
            field.origin = None if origin is None or self.isAncestorOf(origin) else origin


@lru_cache(maxsize=4)
def _corners(record: Record) -> int:
    """The number of an outline's distinct vertices. A ring's last point repeats its first."""
    assert isinstance(record, Outline)
    return len(np.unique(shapely.get_coordinates(record.figure()).view(complex)))


def _briefly(spec: Key, value: float) -> str:
    """A default value as short text, for a field's placeholder."""
    if spec.notation:
        return f"{trimmed(100 * value, 1)} %"
    return trimmed(value, 3 if abs(value) >= 0.1 else 6)


class _Form(QWidget):
    """The editors for one kind of record. It serves any record of that kind in turn."""

    def __init__(self, document: Document, kind: type[Record]) -> None:
        super().__init__()
        self.document = document
        self.kind = kind
        self.handle = ""  # of the record on show; empty once the form is retired
        self.specs = edits.editable_keys(kind)
        self._record: Record | None = None  # the last that was shown
        self.editors: dict[str, QWidget] = {}
        self.groups: dict[str, Group] = {}  # by key
        column = QVBoxLayout(self)
        column.setContentsMargins(8, 4, 8, 4)
        column.setSpacing(1)
        title = Note(getattr(kind, "title", kind.table.replace("_", " ").capitalize()))
        font = title.font()
        font.setBold(True)
        title.setFont(font)
        column.addWidget(title)
        for heading, specs in words.grouped(kind, self.specs).items():
            group = Group(heading)
            column.addWidget(group)
            for spec in specs:
                self._add_row(group, spec, self._editor(spec))
                if spec.name == "name" and issubclass(kind, Element):
                    self._add_kind_row(group, kind)
        self.model_parts = ModelPartsGroup(document) if issubclass(kind, CadModel) else None
        if self.model_parts:
            column.addWidget(self.model_parts)
        self.derived = Note(colour="faint")
        column.addSpacing(4)
        column.addWidget(self.derived)
        column.addStretch(1)

    def _add_kind_row(self, group: Group, kind: type[Element]) -> None:
        """Add the choice of the kinds that an element can become."""
        others = (other for other in KINDS.values() if other is kind or not issubclass(other, Linked))
        alike = {other.title: other.kind for other in others if other.is_feed == kind.is_feed}
        choice = Choice("kind", alike)
        choice.activated.connect(lambda _: self._change_kind(choice.currentData()))
        about = "Another kind keeps the keys that both have"
        self._add_row(group, Key("choice", about, name="kind"), choice)

    def take_focus(self) -> None:
        """Take over the focus from a form whose kind has just been changed."""
        if isinstance(kinds := self.editors.get("kind"), Choice):
            kinds.setFocus()
            kinds.is_used = True
        else:
            self.setFocus()

    def retire(self) -> None:
        """Keep the form's fields from making any further edit."""
        self.handle = ""
        if self.model_parts:
            self.model_parts.model = None

    def _editor(self, spec: Key) -> QWidget:
        accept = partial(self._set, spec.name)
        if spec.form == "choice":
            unset = {_UNSET.get(spec.name, "default"): None} if spec.default is None else {}
            choice = Choice(spec.name, unset | {word: word for word in spec.choices})
            choice.activated.connect(lambda _: accept(choice.currentData()))
            return choice
        if spec.form == "flag":
            box = QCheckBox()
            box.setAccessibleName(spec.name)
            box.clicked.connect(lambda: accept(box.isChecked()))
            return box
        if spec.form == "names":
            ticks = TickList(accept) if spec.name == "holds" else PiecesList(accept)
            ticks.setFixedHeight(6 * self.fontMetrics().height())
            return ticks
        if spec.form == "shape":
            return Note()
        return ProseField(spec, accept) if spec.form == "prose" else InputField(spec, accept=accept)

    def _add_row(self, group: Group, spec: Key, editor: QWidget) -> None:
        grid = group.grid
        title = words.title_of(spec.name)
        row = grid.rowCount()
        label = Note(title, wrap=False)
        self.editors[spec.name] = editor
        self.groups[spec.name] = group
        for widget in (label, editor):
            widget.setToolTip(tip_of(spec))
        editor.setAccessibleName(title)
        editor.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        grid.addWidget(label, row, 0)
        if spec.form in ("prose", "names", "file"):
            grid.addWidget(editor, row + 1, 0, 1, 3)
        else:
            grid.addWidget(editor, row, 1, 1, 1 if spec.unit else 2)
            if spec.unit:
                grid.addWidget(Note(spec.unit, "faint", wrap=False), row, 2)
        if isinstance(editor, InputField | ProseField):
            fault = Note(colour="error")
            fault.hide()
            grid.addWidget(fault, grid.rowCount(), 0, 1, 3)
            editor.marked.connect(fault.setText)
            editor.marked.connect(lambda text: fault.setVisible(bool(text)))

    def show_record(self, record: Record) -> None:
        another = record.handle != self.handle
        self.handle = record.handle
        # In a drag, the values that are as in the last frame are passed over.
        before = self._record if self.document.dragging and not another else None
        self._record = record
        for name, spec in self.specs.items():
            value = edits.value_of(record, spec)
            if not (before and edits.value_of(before, spec) is value):
                self._show_value(self.editors[name], record, value, insist=another)
        if isinstance(kinds := self.editors.get("kind"), Choice):
            kinds.setCurrentIndex(kinds.findData(record.kind))
        self._show_defaults()
        if not self.document.dragging:
            self._count_set_keys(record)
            self._show_solved()
            if self.model_parts and isinstance(record, CadModel):
                self.model_parts.show_model(record)
            self.derived.setText(self._derived_text(record))
        self.derived.setVisible(not self.document.dragging)

    def _show_value(self, editor: QWidget, record: Record, value: Any, *, insist: bool) -> None:
        if isinstance(editor, InputField | ProseField):
            editor.set_value(value, insist=insist)
        elif isinstance(editor, Choice):
            editor.setCurrentIndex(max(editor.findData(value), 0))
        elif isinstance(editor, QCheckBox):
            editor.setChecked(value)
        elif isinstance(editor, PiecesList) and isinstance(record, CadModel):
            editor.show_names(library.part_names(record) or list(value), value)
        elif isinstance(editor, TickList):
            editor.show_names([element.name for element in self.document.design.all_elements()], value)
        elif isinstance(editor, Note) and not self.document.dragging:
            editor.setText(f"{_corners(record):,} vertices")

    def _derived_text(self, record: Record) -> str:
        if isinstance(record, Requirements):
            return "\n".join(requirements.lines(Verdict(self.document.analysis, self.document.studies)))
        return "\n".join(tables.derived(self.document.analysis, record.handle))

    def _count_set_keys(self, record: Record) -> None:
        """Say in each heading how many of its keys are set, so that nothing is hidden without a sign."""
        counts = dict.fromkeys(self.groups.values(), 0)
        for name, spec in self.specs.items():
            counts[self.groups[name]] += edits.value_of(record, spec) != spec.default
        for group, count in counts.items():
            group.heading.setText(f"{group.title} ({count} set)" if count else group.title)

    def _show_solved(self) -> None:
        """Disable the editors of the keys that Hold match sets."""
        document = self.document
        solved = all_paths.solved_keys(document.design, document.fixed_feed) if document.hold else set()
        for name, spec in self.specs.items():
            is_solved = (self.handle, name) in solved
            self.editors[name].setEnabled(not is_solved)
            self.editors[name].setToolTip(f"Hold match sets this ({name})" if is_solved else tip_of(spec))

    def _show_defaults(self) -> None:
        """Show in each empty field the value that is used in its place."""
        document = self.document
        fields = {
            name: editor
            for name, editor in self.editors.items()
            if isinstance(editor, InputField) and editor.spec.default is None
            if not document.dragging or (editor.value is None and editor.isVisible())
        }
        values = defaults.in_use(document.analysis, self.handle, document.frequency) if fields else {}
        for name, editor in fields.items():
            editor.setPlaceholderText(
                f"({_briefly(editor.spec, values[name])})" if name in values else "none"
            )

    def _set(self, name: str, value: Any) -> str:
        """Set a key of the record on show. Returns why that was refused, or an empty string."""
        handle = self.handle
        if not handle:
            return ""

        def edit(design: Design) -> Design | tuple[Design, str]:
            changed = edits.set_key(design, handle, name, value)
            return (changed, value) if name == "name" and handle != DESIGN else changed

        refusal = self.document.edit(f"Change {name} of {handle.strip('[]')}", edit)
        if refusal and not isinstance(self.editors[name], InputField | ProseField):
            self.show_record(self.document.design.find(handle) or self.document.design)
        return refusal

    def _change_kind(self, kind: str) -> None:
        document, name = self.document, self.handle
        path = document.analysis.path(document.design.path_of(name))
        w = float(path.beams.w[path.route.index(name)].max())
        if document.edit(
            f"Change the kind of {name}", lambda design: edits.change_kind(design, name, KINDS[kind], w)
        ):
            self.show_record(document.design.element(name))
