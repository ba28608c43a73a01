"""The window's actions, by name. Each knows when it applies, and follows the theme."""

from collections.abc import Callable, Sequence

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

from layout_gui.ui import theme
from layout_gui.ui.fields import commit_typing

Keys = str | QKeySequence.StandardKey | Sequence[str]


def literal(text: str) -> str:
    """A user's text for a menu, where & would mark a shortcut."""
    return text.replace("&", "&&")


class Commands(dict[str, QAction]):
    """The window's actions, by their text without its & and its closing dots."""

    def __init__(self, window: QMainWindow) -> None:
        super().__init__()
        self.window = window
        self._icons: list[tuple[QAction, str]] = []
        self._rules: list[Callable[[], None]] = []

    def menu(self, title: str) -> QMenu:
        return self.window.menuBar().addMenu(title)

    def add(
        self,
        menu: QMenu,
        text: str,
        run: Callable[..., object],
        keys: Keys = (),
        icon: str = "",
        *,
        tip: str = "",
        when: Callable[[], object] | None = None,
        checked: Callable[[], bool] | None = None,
    ) -> QAction:
        """Add an action to a menu, and return it.

        It is enabled while `when` gives something true. With `checked`, which tells its true state, it can be
        checked, and `run` then gets the new state.
        """
        name = text.replace("&", "").rstrip("…")
        action = self[name] = menu.addAction(text)
        # On the window too, so that its keys work while the menu bar is hidden.
        self.window.addAction(action)
        if isinstance(keys, QKeySequence.StandardKey):
            action.setShortcuts(keys)
        else:
            sequences = [keys] if isinstance(keys, str) else keys
            action.setShortcuts([QKeySequence(sequence) for sequence in sequences])
        shortcut = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        action.setToolTip((tip or name) + (f" ({shortcut})" if shortcut else ""))
        action.setCheckable(checked is not None)

        def triggered(state: bool = False) -> None:
            commit_typing(self.window)
            if checked:
                run(state)
            else:
                run()
            self.refresh()

        action.triggered.connect(triggered)
        if icon:
            self._icons.append((action, icon))
            action.setIcon(theme.action_icon(icon))
            action.setIconVisibleInMenu(checked is None)
        if when:
            self._rules.append(lambda: action.setEnabled(bool(when())))
        if checked:
            self._rules.append(lambda: action.setChecked(checked()))
        return action

    def refresh(self) -> None:
        """Enable and check each action as its rules say."""
        for rule in self._rules:
            rule()

    def restyle(self) -> None:
        """Give the icons the colours of the present theme."""
        for action, icon in self._icons:
            action.setIcon(theme.action_icon(icon))
