"""Fields that take values as people type them, and mark in place what they cannot take."""

from collections.abc import Callable
from typing import Any, Protocol, cast, runtime_checkable

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QColor, QFocusEvent, QKeyEvent, QKeySequence, QMouseEvent, QPalette
from PySide6.QtWidgets import QLabel, QLineEdit, QPlainTextEdit, QWidget

from layout_gui.design.keys import DesignError, Key
from layout_gui.design.parsing.quantities import parse_for_key, parse_numbers
from layout_gui.ui import theme

_MODIFIER_KEYS = (Qt.Key.Key_Shift, Qt.Key.Key_Control, Qt.Key.Key_Alt, Qt.Key.Key_Meta)
# What the Up and Down keys add to a number.
_SHARE_STEP = 0.001  # to a share that is shown in per cent
_FRACTION_STEP = 0.01  # to a key that cannot exceed 1
_FINE_STEP = 0.1  # to a value below _FINE_BELOW; any other steps by 1
_FINE_BELOW = 5


class Note(QLabel):
    """Plain text, whatever it holds, in one of the theme's colours."""

    def __init__(self, text: str = "", colour: str = "text", wrap: bool = True) -> None:
        super().__init__(text)
        self.colour = colour
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(wrap)
        self._recolour()

    def _recolour(self) -> None:
        palette = QPalette()
        palette.setColor(QPalette.ColorRole.WindowText, QColor(getattr(theme.current(), self.colour)))
        self.setPalette(palette)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        wanted = QColor(getattr(theme.current(), self.colour))
        if event.type() == QEvent.Type.PaletteChange and self.palette().windowText().color() != wanted:
            self._recolour()


def tip_of(spec: Key) -> str:
    """The tooltip of a key: its help, and its name in the design file if it has one there."""
    return f"{spec.help} ({spec.name})" if spec.attribute or spec.name == "kind" else spec.help


def shown(value: Any) -> str:
    """A value as the text of a field. Numbers have at most seven digits, and never a negative zero."""
    if isinstance(value, tuple):
        return "; ".join(map(shown, value))
    if value is None:
        return ""
    return value if isinstance(value, str) else f"{round(value, 6) + 0.0:.7g}"


@runtime_checkable
class HasShortcuts(Protocol):
    """A window in which single keys are commands."""

    def focus_view(self) -> None: ...


def release_focus(field: QWidget) -> None:
    """Take the focus from a field that is done with, so that the next key is a command and not its text."""
    window = field.window()
    if window.focusWidget() is field and isinstance(window, HasShortcuts):
        window.focus_view()


def _is_a_command(event: QKeyEvent) -> bool:
    """Whether a key is Ctrl with a letter, other than the usual editing shortcuts.

    Qt would take Ctrl+E, D, K and others as editing keys of the Emacs kind, which few expect.
    """
    standard = QKeySequence.StandardKey
    editing = (standard.Copy, standard.Cut, standard.Paste, standard.SelectAll, standard.Undo, standard.Redo)
    held = event.modifiers() & ~Qt.KeyboardModifier.ShiftModifier
    is_letter = Qt.Key.Key_A <= event.key() <= Qt.Key.Key_Z
    return held == Qt.KeyboardModifier.ControlModifier and is_letter and not any(map(event.matches, editing))


class InputField(QLineEdit):
    """A field for a number, a list of numbers or a name.

    `accept` gets each new value, and may refuse it by returning the reason.
    """

    marked = Signal(str)  # the fault, or nothing once it is gone

    def __init__(
        self, spec: Key, value: Any = None, accept: Callable[[Any], str | None] | None = None
    ) -> None:
        super().__init__()
        self.spec = spec
        self.accept = accept
        self.value = value
        self.fault = ""  # why the text cannot be taken
        self.setText(self._shown_value)
        self.setToolTip(tip_of(spec))
        self.setAccessibleName(spec.name)
        self.origin: QWidget | None = None  # where the focus goes once, after Enter
        self._stepped = False  # Up or Down has just set its value
        self._reset = None
        if spec.default is None:
            self._reset = self.addAction(
                theme.icon("clear", theme.LIGHT.metal), QLineEdit.ActionPosition.TrailingPosition
            )
            self._reset.setToolTip("Back to the default; or type 'default'")
            self._reset.setVisible(value is not None)
            self._reset.triggered.connect(self._unset)
        self.editingFinished.connect(self.commit)

    @property
    def _shown_value(self) -> str:
        is_share = self.spec.notation and self.value is not None
        return f"{100 * self.value:.4g} %" if is_share else shown(self.value)

    def _unset(self) -> None:
        self._offer(None)
        release_focus(self)

    def set_value(self, value: Any, *, insist: bool = False) -> None:
        """Show a value. What the user is typing stays if the value is unchanged, unless `insist` is set."""
        if value != self.value or insist:
            self.value = value
            self.setText(self._shown_value)
            self.setCursorPosition(0)
            self._mark("")
            if self._reset:
                self._reset.setVisible(value is not None)

    def commit(self) -> bool:
        """Take what is typed, and tell whether the field is sound."""
        text, spec = self.text().strip(), self.spec
        if text == self._shown_value:
            self._mark("")
        elif self._reset and (text.lower() == "default" if spec.form != "name" else not text):
            self._offer(None)
        else:
            try:
                self._offer(self._parsed(text))
            except DesignError as error:
                self._mark(str(error) + ("; × gives the default" if self._reset and not text else ""))
        return not self.fault

    def _parsed(self, text: str) -> Any:
        if self.spec.form == "number":
            return parse_for_key(self.spec, text)
        return parse_numbers(text, self.spec.unit) if self.spec.form == "numbers" else text

    def _offer(self, value: Any) -> None:
        """Take a value if its key and `accept` allow it, and otherwise mark the fault."""
        before = self.value
        if fault := self.spec.fault(value) or (self.accept and self.accept(value)):
            self._mark(fault)
        else:
            # Whoever accepted it may already have put a value of its own here.
            self.set_value(value if self.value == before else self.value, insist=True)
            if self.hasFocus():
                self.selectAll()

    def _mark(self, fault: str) -> None:
        if fault != self.fault:
            self.fault = fault
            border = (
                f"QLineEdit {{ border: 2px solid {theme.current().error}; border-radius: 2px; padding: 1px }}"
            )
            self.setStyleSheet(border if fault else "")
            self.setToolTip(tip_of(self.spec))
            self.marked.emit(fault and f"{self.spec.name}: {fault}")

    def event(self, event: QEvent) -> bool:
        """Share out the shortcuts: with text typed, Esc is the field's; without, undo is the design's."""
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent):
            if _is_a_command(event) or self._passes_on(event):
                return False
            typed = self.text() != self._shown_value
            if event.key() == Qt.Key.Key_Escape and typed:
                event.accept()
                return True
            if not typed and (
                event.matches(QKeySequence.StandardKey.Undo) or event.matches(QKeySequence.StandardKey.Redo)
            ):
                return False
        return super().event(event)

    def _passes_on(self, event: QKeyEvent) -> bool:
        """Whether a typed character is a command of the window, as it is just after Up or Down."""
        is_character = bool(event.text()) and event.text().isprintable()
        return self._stepped and is_character and isinstance(self.window(), HasShortcuts)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self._passes_on(event):
            return
        step = {Qt.Key.Key_Up: 1, Qt.Key.Key_Down: -1}.get(Qt.Key(event.key()))
        if event.key() == Qt.Key.Key_Escape and self.text() != self._shown_value:
            self.set_value(self.value, insist=True)
            release_focus(self)
        elif step and self.spec.form == "number" and self.commit() and self.value is not None:
            self._offer(self.spec.clamp(round(self.value + step * self._step_size, 9)))
            self._stepped = True
        else:
            self._stepped = self._stepped and event.key() in _MODIFIER_KEYS
            origin = self.origin
            super().keyPressEvent(event)
            if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and not self.fault:
                if origin:
                    origin.setFocus()
                else:
                    release_focus(self)

    @property
    def _step_size(self) -> float:
        if self.spec.notation:
            return _SHARE_STEP
        if self.spec.high <= 1:
            return _FRACTION_STEP
        return _FINE_STEP if abs(self.value) < _FINE_BELOW else 1

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._stepped = False
        super().mousePressEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self.origin, self._stepped = None, False


class ProseField(QPlainTextEdit):
    """Several lines of text, taken when the focus leaves."""

    marked = Signal(str)

    def __init__(self, spec: Key, accept: Callable[[str], str | None]) -> None:
        super().__init__()
        self.accept, self.value = accept, ""
        self.setToolTip(tip_of(spec))
        self.setAccessibleName(spec.name)
        self.setTabChangesFocus(True)
        self.setFixedHeight(6 * self.fontMetrics().height())

    def set_value(self, value: str, *, insist: bool = False) -> None:
        if value != self.value or insist:
            self.value = value
            self.setPlainText(value)

    def commit(self) -> None:
        if self.document().isModified():
            self.document().setModified(False)
            self.marked.emit(self.accept(self.toPlainText()) or "")

    def event(self, event: QEvent) -> bool:
        overriding = event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent)
        return not (overriding and _is_a_command(cast(QKeyEvent, event))) and super().event(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self.commit()


def commit_typing(window: QWidget) -> None:
    """Take what is being typed, before it is saved or the selection moves on."""
    focused = window.focusWidget()
    if isinstance(focused, ProseField):
        focused.commit()
        release_focus(focused)
    elif isinstance(focused, InputField) and focused.commit():
        release_focus(focused)
