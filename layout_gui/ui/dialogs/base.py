"""What the dialogs have in common."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QKeyEvent, QShowEvent
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QHBoxLayout, QVBoxLayout, QWidget

from layout_gui.design.keys import Key
from layout_gui.drawing.primitives import Picture
from layout_gui.ui.canvas import items
from layout_gui.ui.canvas.viewport import Viewport
from layout_gui.ui.fields import InputField, Note


class Dialog(QDialog):
    """A dialog with a line for faults, Cancel, and a button that bears `verb`.

    Subclasses fill `body`, and set `outcome` before they accept.
    """

    def __init__(self, parent: QWidget, title: str, verb: str, size: tuple[int, int] | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.outcome: Any = None
        self.fields: dict[str, InputField] = {}
        self.body, self.fault = QHBoxLayout(), Note(colour="error")
        self.buttons = QDialogButtonBox()
        self.buttons.addButton("Cancel", QDialogButtonBox.ButtonRole.RejectRole)
        self.ok = self.buttons.addButton(verb, QDialogButtonBox.ButtonRole.AcceptRole)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        column, foot = QVBoxLayout(self), QHBoxLayout()
        foot.addWidget(self.fault, 1)
        foot.addWidget(self.buttons)
        column.addLayout(self.body, 1)
        column.addLayout(foot)
        self.ok.setDefault(True)  # only now has it a dialog to be the default of
        if size:
            self.resize(QSize(*size).boundedTo(parent.screen().availableSize() - QSize(20, 60)))

    def field(self, name: str, spec: Key, value: Any, form: QFormLayout | None = None) -> InputField:
        """A new field, kept in `fields` under its name, and given a row of `form` if there is one."""
        field = self.fields[name] = InputField(replace(spec, name=name, attribute=""), value)
        field.marked.connect(self.fault.setText)
        if form is not None:
            form.addRow(f"{name} ({spec.unit})" if spec.unit else name, field)
        return field

    def fields_are_sound(self) -> bool:
        """Take what is typed in each enabled field, and tell whether all is sound. A fault gets the focus."""
        faulty = [field for field in self.fields.values() if field.isEnabled() and not field.commit()]
        for field in faulty[:1]:
            field.setFocus()
            self.fault.setText(f"{field.spec.name}: {field.fault}")
        return not faulty

    def showEvent(self, event: QShowEvent) -> None:
        """Move the focus to the first of the choices, from the buttons, which were made first."""
        super().showEvent(event)
        for _ in range(len(self.buttons.buttons()) + 1):
            if self.focusWidget() is None or self.buttons.isAncestorOf(self.focusWidget()):
                self.focusNextChild()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        # Enter in a field takes that value, and no more.
        is_enter = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if not (is_enter and isinstance(self.focusWidget(), InputField)):
            super().keyPressEvent(event)

    def result_of_run(self) -> Any:
        """Show it, and return its outcome, or None if it was cancelled."""
        accepted = self.exec()
        self.deleteLater()
        return self.outcome if accepted else None


class Preview(Viewport):
    """A viewport that shows a picture, with no tools."""

    def __init__(self) -> None:
        self.paths: Sequence[str] = ()
        super().__init__(to_scale=True)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)

    def show_picture(self, picture: Picture, title: str = "", paths: Sequence[str] = ()) -> None:
        """Show and frame a picture. `paths` names its beam paths, in the order of their colours."""
        self.picture, self.overlay.title, self.paths = picture, title, paths
        self.fit()

    def redraw(self) -> None:
        theme = self.overlay.theme
        hues = {name: number for number, name in enumerate(self.paths)}
        self.overlay.marks = self.picture.marks
        self.show_shapes(
            [
                (shape, items.look(theme, shape.layer, hues.get(shape.path, 0), 1.0, False, 1.0))
                for shape in self.picture.shapes
            ]
        )
        self.show_labels(self.picture.shapes, self.picture.labels, lambda _: theme.text)
