"""A list of choices that leaves the window its keys."""

from typing import Any

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QFocusEvent, QKeyEvent, QWheelEvent
from PySide6.QtWidgets import QComboBox


class Choice(QComboBox):
    """A combo box in which a letter picks an item, until it has been used.

    From then on, letters are the window's commands again.
    """

    def __init__(self, name: str, items: dict[str, Any]) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        for text, value in items.items():
            self.addItem(text, value)
        self.is_used = False
        self.activated.connect(lambda _: setattr(self, "is_used", True))

    def focusInEvent(self, event: QFocusEvent) -> None:
        self.is_used = self.is_used and event.reason() == Qt.FocusReason.PopupFocusReason
        super().focusInEvent(event)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.text().isalpha():
            if event.type() == QEvent.Type.ShortcutOverride:
                is_plain = not event.modifiers() & ~Qt.KeyboardModifier.ShiftModifier
                event.setAccepted(is_plain and not self.is_used)
                return True
            if self.is_used:
                return True
        return super().event(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling past it must not change the design
