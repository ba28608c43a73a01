"""No work is lost."""

import subprocess
import sys

import pytest
from PySide6.QtCore import QMimeData, QPoint, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication

import layout_gui
from tests.helpers import changed, preset
from tests.ui.driver import LEFT, PLAIN, naming, wait_until

EDITED = changed("alma-band-9", M4={"diameter": 44.0})
# Starts the real editor, makes an edit, and then runs its last argument.
CHILD = """
import sys
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
from layout_gui import cli
from layout_gui.design import edits
from layout_gui.ui.window import MainWindow

def work(window):
    window.document.edit("Edit", lambda design: edits.set_key(design, "M4", "diameter", 44.0))
    exec(sys.argv[1])

show = MainWindow.show
MainWindow.show = lambda window: (show(window), QTimer.singleShot(0, lambda: work(window)))
sys.exit(cli.main([]))
"""


@pytest.fixture
def file(tmp_path):
    layout_gui.save(preset("alma-band-9"), tmp_path / "受信機 9.toml")
    return tmp_path / "受信機 9.toml"


def edit(editor):
    editor.select("M4")
    editor.enter("diameter", "44")


def kept(home):
    return list((home / "recovery").glob("[!.]*.json"))


def test_a_preset_is_saved_under_a_new_name_and_becomes_recent(editor, tmp_path):
    edit(editor)
    with editor.answering(naming(tmp_path / "mine")):
        editor.keys("Ctrl+S")
    assert layout_gui.load(tmp_path / "mine.toml") == EDITED and not editor.window.isWindowModified()
    editor.keys("Ctrl+Shift+N")
    editor.window.file_menu.recent.aboutToShow.emit()
    editor.window.file_menu.recent.actions()[0].trigger()
    assert editor.design == EDITED


def test_unsaved_work_is_not_dropped_unasked(open_editor, file):
    editor = open_editor(file)
    edit(editor)
    with editor.answering("Cancel", "Cancel", "Save"):
        editor.keys("Ctrl+Shift+N")
        editor.keys("Ctrl+Q")
        assert editor.window.isVisible() and editor.design == EDITED
        editor.keys("Ctrl+Q")
    assert layout_gui.load(file) == EDITED and not editor.window.isVisible()


def test_a_bad_file_leaves_the_open_design_as_it_was(editor, file):
    file.write_text(preset("alma-band-9").text.replace("distance = 150", "distance = -150"))
    edit(editor)
    with editor.answering(naming(file), "OK") as said:
        editor.keys("Ctrl+O")
    assert "element 'M3': distance cannot be negative" in said[1] and editor.design == EDITED


def test_a_change_on_disk_is_noticed_before_it_is_overwritten(open_editor, file):
    editor = open_editor(file)
    edit(editor)
    layout_gui.save(preset("alma-band-7"), file)
    with editor.answering("Cancel", "Overwrite") as asked:
        editor.keys("Ctrl+S")
        assert layout_gui.load(file) == preset("alma-band-7")
        editor.keys("Ctrl+S")
    assert "Something else has changed" in asked[0] and layout_gui.load(file) == EDITED


def test_a_save_that_fails_keeps_the_design_open(open_editor, file):
    editor = open_editor(file)
    edit(editor)
    file.unlink()
    file.parent.rmdir()
    with editor.answering("OK") as said:
        editor.keys("Ctrl+S")
    assert "could not be written" in said[0] and editor.design == EDITED and editor.window.isWindowModified()


def test_a_file_can_be_dropped_on_the_window(open_editor, file):
    editor, data = open_editor("alma-band-7"), QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(file))])
    for kind in (QDragEnterEvent, QDropEvent):
        QApplication.sendEvent(
            editor.window, kind(QPoint(200, 300), Qt.DropAction.CopyAction, data, LEFT, PLAIN)
        )
    wait_until(lambda: editor.design == preset("alma-band-9"))
    assert not editor.folded.viewport().acceptDrops()


def test_work_is_recovered_after_a_kill_but_not_from_under_a_live_window(open_editor, home):
    with subprocess.Popen([sys.executable, "-c", CHILD, "window.document.hold = True"]) as child:
        try:
            wait_until(lambda: kept(home))
            other = open_editor("alma-band-7")
            with other.answering():
                other.window.storage.offer_recovery()
            other.select("M1")
            other.enter("diameter", "50")
            wait_until(lambda: len(kept(home)) == 2)
        finally:
            child.kill()
    editor = open_editor("alma-band-6")
    with editor.answering("Later", "Recover"):
        editor.window.storage.offer_recovery()
        editor.window.storage.offer_recovery()
    assert editor.design == EDITED and editor.window.isWindowModified()
    assert editor.window.commands["Hold match"].isChecked()
    with editor.answering("Discard"):
        editor.keys("Ctrl+Q")
    assert [b"band 7" in each.read_bytes() for each in kept(home)] == [True]


def test_an_unexpected_exception_shows_its_details_and_the_work_survives():
    script = """
def check():
    box = QApplication.activeModalWidget()
    next(each for each in box.buttons() if each.text() == "Copy details").click()
    design = window.storage.slot.read().design
    print(QApplication.clipboard().text(), box.isVisible(), design.element("M4").diameter)
    QApplication.exit(0)
globals()["window"] = window
QTimer.singleShot(200, check)
1 / 0
"""
    done = subprocess.run([sys.executable, "-c", CHILD, script], capture_output=True, text=True, timeout=120)
    assert "Traceback" in done.stdout and "ZeroDivisionError" in done.stdout
    assert done.stdout.endswith("True 44.0\n")


def test_the_window_remembers_its_layout_and_comes_back_on_screen(open_editor):
    first = open_editor(size=(780, 600))
    first.workspace.side.setSizes([400, 100])
    sizes = first.workspace.side.sizes()
    first.window.move(-9000, 9000)
    first.window.close()
    second = open_editor(size=None)
    assert second.workspace.side.sizes() == pytest.approx(sizes, abs=3)
    assert second.window.screen().geometry().contains(second.window.geometry().center())
