"""Cancelling long jobs, and what the editor says of an export."""

import os
import threading
from contextlib import contextmanager

import ezdxf
import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QProgressDialog

from layout_gui.design import edits
from layout_gui.files import exports
from layout_gui.files.imports import dxf_reading
from layout_gui.solve.templates import new_designs
from layout_gui.ui.menus.file import ExportNotes
from tests.helpers import preset
from tests.ui.driver import naming, press

CANCELS = {
    "button": lambda dialog: press(dialog, "Cancel"),
    "escape": lambda dialog: QTest.keyClick(dialog, Qt.Key.Key_Escape),
    "close": lambda dialog: dialog.windowHandle().close(),
}
COMMANDS = {
    "dxf": "DXF drawing",
    "step": "STEP solids",
    "tor": "GRASP file of the selected path",
    "csv": "CSV of the results",
}


@contextmanager
def cancelling_after(monkeypatch, owner, function, cancel=CANCELS["button"]):
    """Holds a job up once a function of it has returned, and lets it go on after the user has cancelled."""
    real, reached, released = getattr(owner, function), threading.Event(), threading.Event()
    stayed_up = []

    def held(*arguments, **keywords):
        result = real(*arguments, **keywords)
        reached.set()
        released.wait(30)
        return result

    def act():
        dialog = QApplication.activeModalWidget()
        if reached.is_set() and isinstance(dialog, QProgressDialog):
            timer.stop()
            cancel(dialog)
            stayed_up.append(dialog.isVisible() and dialog.labelText() == "Cancelling…")
            released.set()

    monkeypatch.setattr(owner, function, held)
    timer = QTimer(interval=10, timeout=act)
    timer.start()
    try:
        yield
    finally:
        timer.stop()
    assert stayed_up == [True]


def export_over(editor, file):
    suffix = file.suffix[1:]

    def choose_sheet(dialog):
        QTest.keyClicks(dialog.format, suffix)
        press(dialog, "Export…")

    first = [] if suffix in COMMANDS else [choose_sheet]
    with editor.answering(*first, naming(file), "Yes"):
        editor.choose(COMMANDS.get(suffix, "Drawing sheet"))


@pytest.mark.parametrize(
    ("suffix", "cancel"),
    [(suffix, "button") for suffix in ("pdf", "svg", "png", *COMMANDS)]
    + [("dxf", "escape"), ("dxf", "close")],
)
@pytest.mark.usefixtures("live_figures_only")
def test_a_cancel_at_the_last_moment_leaves_the_old_file(open_editor, tmp_path, monkeypatch, suffix, cancel):
    if suffix == "step":
        pytest.importorskip("build123d")
    # This one has a clipped rim, whose file must not appear either.
    editor, file = (
        open_editor("sma-nasmyth-e" if suffix == "tor" else "alma-band-9"),
        tmp_path / f"a.{suffix}",
    )
    file.write_text("old")
    with cancelling_after(monkeypatch, os, "fsync", CANCELS[cancel]):
        export_over(editor, file)
    assert file.read_text() == "old" and list(tmp_path.iterdir()) == [file]
    assert editor.message == "The export was cancelled."


def test_a_cancel_after_the_job_s_last_report_counts_too(editor, tmp_path, monkeypatch):
    (file := tmp_path / "a.dxf").write_text("old")
    with cancelling_after(monkeypatch, exports, "draft"):
        export_over(editor, file)
    assert file.read_text() == "old" and editor.message == "The export was cancelled."
    monkeypatch.undo()
    export_over(editor, file)
    assert "CHIEF_RAY" in file.read_text("utf-8") and editor.message.startswith("Exported")


def test_a_drawing_that_is_read_in_spite_of_a_cancel_is_not_offered(editor, tmp_path, monkeypatch):
    document = ezdxf.new(units=4)
    document.modelspace().add_circle((0, 0), 2)
    document.saveas(tmp_path / "boss.dxf")
    with (
        cancelling_after(monkeypatch, dxf_reading, "read_dxf"),
        editor.answering(naming(tmp_path / "boss.dxf")),
    ):
        editor.keys("Ctrl+I")
    assert editor.design == preset("alma-band-9") and editor.message == "The import was cancelled."


def test_a_design_that_is_laid_out_in_spite_of_a_cancel_is_not_opened(editor, monkeypatch):
    def create(dialog):
        press(dialog, "Create")
        assert dialog.isVisible()
        press(dialog, "Cancel")

    with cancelling_after(monkeypatch, new_designs, "two_mirrors"), editor.answering(create):
        editor.keys("Ctrl+N")
    assert editor.design == preset("alma-band-9")


def test_the_notes_of_an_export_are_shown_as_plain_text(open_editor, tmp_path):
    editor = open_editor(edits.set_key(preset("alma-band-9-complete"), "horn", "name", "<b>horn</b>"))
    with editor.answering(naming(tmp_path / "a.tor")):
        editor.choose(COMMANDS["tor"])
    dialog = editor.window.findChild(ExportNotes)
    assert all(word in dialog.notes.toPlainText() for word in ("<b>horn</b>", "splitter", "unconfirmed"))
    press(dialog, "Close")
    assert not dialog.isVisible()
