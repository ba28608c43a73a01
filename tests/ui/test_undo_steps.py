"""Which edits make one step of undo."""

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication

from tests.ui.driver import PLAIN


def press_up(editor, repeats=0):
    """Press the arrow key, and hold it down for so many repeats."""
    for is_repeat in (False, *[True] * repeats):
        event = QKeyEvent(QEvent.Type.KeyPress, Qt.Key.Key_Up, PLAIN, "", is_repeat)
        QApplication.sendEvent(editor.folded, event)


def assert_undone_in_steps(editor, designs):
    assert len(set(designs)) == len(designs)
    for design in designs[-2::-1]:
        editor.choose("Undo")
        assert editor.design == design


def test_two_edits_of_one_key_are_two_steps(editor):
    editor.select("M4")
    designs = [editor.design]
    for text in ("41", "42"):
        editor.enter("diameter", text)
        designs.append(editor.design)
    assert_undone_in_steps(editor, designs)


def test_each_press_of_a_key_is_one_step_however_long_it_is_held(editor):
    editor.select("M4")
    designs = [editor.design]
    for repeats in (0, 3, 0):
        press_up(editor, repeats)
        designs.append(editor.design)
    assert_undone_in_steps(editor, designs)
