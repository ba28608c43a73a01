import pytest

import layout_gui
from layout_gui.ui import true_field
from layout_gui.ui.widgets.group import Group
from layout_gui.ui.window import MainWindow
from tests.ui.driver import Driver


@pytest.fixture
def open_editor(qtbot, monkeypatch):
    """Opens a preset, a file or a design in a real window.

    Physical optics would keep both cores busy after every edit, so it starts only where a test asks for it.
    """
    usual_pause = true_field.PAUSE

    def forget_changes(window):
        window.document.undo_stack.setClean()

    def run(source="alma-band-9", size=(1366, 740), physical=False):
        monkeypatch.setattr(Group, "unfolded", set())
        monkeypatch.setattr(true_field, "PAUSE", usual_pause if physical else 10**9)
        named = not isinstance(source, layout_gui.Design)
        window = MainWindow(layout_gui.load(source), str(source)) if named else MainWindow(source)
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
