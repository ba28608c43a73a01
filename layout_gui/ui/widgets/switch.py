"""A row of words, of which one is chosen."""

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QButtonGroup, QHBoxLayout, QToolButton, QWidget


class Switch(QWidget):
    """A row of buttons, of which one is down. `chosen` gives the word that the user clicks."""

    chosen = Signal(str)

    def __init__(self, name: str, words: Sequence[str]) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.buttons: dict[str, QToolButton] = {}
        self.row, group = QHBoxLayout(self), QButtonGroup(self)
        self.row.setContentsMargins(4, 2, 4, 2)
        self.row.setSpacing(2)
        for word in words:
            button = self.buttons[word] = QToolButton(autoRaise=True)
            button.setText(word)
            button.setCheckable(True)
            group.addButton(button)
            self.row.addWidget(button)
        self.row.addStretch(1)
        self.choose(words[0])
        group.buttonClicked.connect(lambda _: self.chosen.emit(self.current))

    @property
    def current(self) -> str:
        return next(word for word, button in self.buttons.items() if button.isChecked())

    def choose(self, word: str) -> None:
        """Put a word's button down, without emitting `chosen`."""
        self.buttons[word].setChecked(True)
