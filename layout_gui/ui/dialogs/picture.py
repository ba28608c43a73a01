"""Asks for the size of a picture."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QFormLayout, QWidget

from layout_gui.design.keys import Key
from layout_gui.ui.dialogs.base import Dialog

_SIDE = Key("number", "In pixels", low=100, high=12_000)
_SHARPNESS = 3.0  # pixels of the proposed picture for one of the screen


class PictureDialog(Dialog):
    """Asks for a picture's size, which is its outcome. The height follows the width until it is typed."""

    def __init__(self, parent: QWidget, seen: QSize) -> None:
        super().__init__(parent, "Picture of the view", "Save…")
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("m" * 44))
        form = QFormLayout()
        self._shape = seen.height() / seen.width()
        self.body.addLayout(form)
        self.wide = self.field("Width in pixels", _SIDE, _SHARPNESS * seen.width(), form)
        self.high = self.field("Height in pixels", _SIDE, _SHARPNESS * seen.height(), form)
        self._follows = True
        self.wide.accept = self._follow
        self.high.textEdited.connect(self._let_go)

    def _follow(self, width: float) -> None:
        if self._follows:
            self.high.set_value(_SIDE.clamp(round(width * self._shape)))

    def _let_go(self) -> None:
        self._follows = False

    def keyPressEvent(self, event: QKeyEvent) -> None:
        is_enter = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if is_enter and self.high.hasFocus():
            self.accept()
        else:
            super().keyPressEvent(event)
        if is_enter and self.wide.hasFocus() and not self.wide.fault:
            self.high.setFocus()
            self.high.selectAll()

    def accept(self) -> None:
        if self.fields_are_sound():
            self.outcome = QSize(round(self.wide.value), round(self.high.value))
            super().accept()
