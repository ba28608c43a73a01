"""Lists of names, each with a tick: the parts of a CAD assembly, and the elements that it holds."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem

_CHECKED, _UNCHECKED = Qt.CheckState.Checked, Qt.CheckState.Unchecked


class TickList(QListWidget):
    """A list of names with ticks. `accept` gets the names that have one, after each change."""

    chosen_state, other_state = _CHECKED, _UNCHECKED

    def __init__(self, accept: Callable[[tuple[str, ...]], object]) -> None:
        super().__init__()
        self.names: Sequence[str] = ()
        self.itemChanged.connect(lambda _: accept(self.chosen))

    @property
    def chosen(self) -> tuple[str, ...]:
        rows = enumerate(self.names)
        return tuple(name for row, name in rows if self.item(row).checkState() == self.chosen_state)

    def show_names(self, names: Sequence[str], chosen: Sequence[str]) -> None:
        with QSignalBlocker(self):
            if names != self.names:
                self.clear()
                self.names = names
                for name in names:
                    QListWidgetItem(name, self)
            for row, name in enumerate(names):
                self.item(row).setCheckState(self.chosen_state if name in chosen else self.other_state)


class PiecesList(TickList):
    """A list of a model's parts, with a tick for those that count. `accept` gets those left out."""

    chosen_state, other_state = _UNCHECKED, _CHECKED

    def __init__(self, accept: Callable[[tuple[str, ...]], object]) -> None:
        super().__init__(accept)
        self.setAccessibleName("Parts of the model")
