"""Warm and cold, part drawings and the pack, from the editor."""

import zipfile

import numpy as np
import pdfplumber
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from layout_gui.files import exports
from tests.ui.driver import naming, press, type_into

NO_CAD = 'STEP needs the optional extra "cad"'


def first_page(file):
    with pdfplumber.open(file) as document:
        return document.pages[0].extract_text()


def test_the_selected_part_s_drawing_is_warm_unless_that_is_changed(editor, tmp_path):
    def choose_cold(dialog):
        QTest.keyClick(dialog.state, Qt.Key.Key_Down)
        press(dialog, "Export…")

    editor.select("M4")
    for answer, word in (("Export…", "WARM"), (choose_cold, "COLD")):
        with editor.answering(answer, naming(tmp_path / word)):
            editor.choose("Part drawing")
        text = first_page(tmp_path / f"{word}.pdf")
        assert word in text and "M4, of ALMA band 9" in text


def test_a_part_s_points_at_a_chosen_pitch(editor, tmp_path):
    def choose(dialog):
        assert dialog.state.currentData() is False
        QTest.keyClicks(dialog.part, "M3")
        QTest.keyClicks(dialog.format, "CSV")
        type_into(dialog.pitch, "0.1 in")
        press(dialog, "Export…")

    with editor.answering(choose, naming(tmp_path / "m3")):
        editor.keys("Ctrl+E")
    assert "WARM" in (tmp_path / "m3.csv").read_text().splitlines()[0]
    assert np.diff(
        np.unique(np.loadtxt(tmp_path / "m3.csv", delimiter=",", skiprows=1)[:, 1])
    ) == pytest.approx(2.54)


def test_a_pack_keeps_its_title_block_in_the_design(editor, tmp_path, monkeypatch):
    monkeypatch.setattr(exports, "why_no_step", lambda: NO_CAD)

    def fill(dialog):
        assert NO_CAD in dialog.remark.text()
        type_into(dialog.fields["Number"], "B9-100")
        assert "B9-100" in [text.text for text in dialog.preview.page.texts]
        press(dialog, "Export…")

    with editor.answering(fill, naming(tmp_path / "pack")):
        editor.choose("Export pack")
    assert editor.design.title_block.number == "B9-100" and editor.window.isWindowModified()
    with zipfile.ZipFile(tmp_path / "pack.zip") as archive:
        assert "B9-100" in first_page(archive.extract("drawings-warm.pdf", tmp_path))


def test_step_says_what_it_needs_before_it_asks_for_a_name(editor, monkeypatch):
    monkeypatch.setattr(exports, "why_no_step", lambda: NO_CAD)
    with editor.answering("OK") as texts:
        editor.choose("STEP solids")
    assert texts == [NO_CAD]


def test_the_other_exports_follow_the_menu(editor, tmp_path):
    editor.choose("Warm dimensions")
    with editor.answering(naming(tmp_path / "a")):
        editor.choose("CSV of the prescription")
    assert "96.306" in (tmp_path / "a.csv").read_text()


def test_the_warm_ghost_follows_the_design_and_says_what_a_mistake_costs(editor):
    editor.keys("W")
    assert "0.19 mm off at window" in editor.message and "ghost: warm" in editor.folded.overlay.title
    editor.select("M4")
    editor.enter("distance", "100")
    rows = {row[0]: row[3:5] for row in editor.workspace.tabs.compare.table.table.rows}
    assert rows["M4"] == pytest.approx([100, 100.4172], abs=1e-4)
    editor.folded.setFocus()
    editor.keys("W")
    assert not editor.document.ghosts
