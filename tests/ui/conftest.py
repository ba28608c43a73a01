import pytest

import layout_gui
from layout_gui.ui.window import Window
from tests.ui.driver import Driver


@pytest.fixture
def open_editor(qtbot):
    """Opens a preset, a file or a design in a real window."""

    def forget_changes(window):
        window.document.undo_stack.setClean()

    def run(source="alma-band-9", size=(1366, 740)):
        named = not isinstance(source, layout_gui.Design)
        window = Window(layout_gui.load(source), str(source)) if named else Window(source)
        qtbot.addWidget(window, before_close_func=forget_changes)
        if size:
            window.resize(*size)
        with qtbot.waitActive(window):
            window.show()
            window.activateWindow()
        return Driver(qtbot, window)

    return run


@pytest.fixture
def editor(open_editor):
    return open_editor()
