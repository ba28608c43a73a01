"""A scan in the editor, and a pattern for a feed."""

import numpy as np
import pytest
from PySide6.QtTest import QTest

from layout_gui.drawing.primitives import Layer
from tests.helpers import preset
from tests.scans import made_up
from tests.scans.test_patterns import corrugated_far_field
from tests.ui.driver import LEFT, naming, press, type_into, wait_until


def measured(editor):
    return [each for each in editor.unfolded.picture.shapes if each.layer is Layer.MEASURED]


def sheet(editor, title):
    page = editor.window.scans.page
    QTest.mouseClick(page.switch.buttons[title], LEFT)
    wait_until(lambda: not page.stale)
    return page


def test_a_bare_scan_is_asked_about_shown_and_compared(open_editor, tmp_path):
    editor = open_editor(physical=True)

    def beam(x, y):
        """Band 9's, 150 mm past its focus, and 10 mrad off."""
        return np.exp(
            -2j * np.pi * 661 / 299.792458 * ((x - 1.5) ** 2 + y * y + 0.02 * x * (q := 150 + 52j)) / (2 * q)
        )

    (tmp_path / "a.txt").write_text(made_up.columns(made_up.rows(30.0, 81, beam)))

    def answer(dialog):
        press(dialog, "Open")
        assert dialog.isVisible() and "unit or its frequency" in dialog.fault.text()
        QTest.keyClicks(dialog.unit, "mm")
        type_into(dialog.fields["Frequency"], "661")
        type_into(dialog.fields["Ahead of that"], "15 cm")
        press(dialog, "Open")

    with editor.answering(naming(tmp_path / "a.txt"), answer):
        editor.keys("Ctrl+Shift+O")
    page = editor.workspace.tabs.currentWidget()
    assert [each.chart.title for each in page.maps if not each.isHidden()] == [
        "Amplitude",
        "Phase",
        "Far field",
    ]
    assert measured(editor)[1].points[0, 0] == pytest.approx(-150)
    assert dict(sheet(editor, "Figures").table.table.texts())["Waist behind the scan"] == "150.0 mm"
    budget, *_ = sheet(editor, "Differences").table.table.rows
    assert budget[3:] == [pytest.approx(10.9, abs=0.2), 6, "OVER"]
    assert len(sheet(editor, "Cuts").plots[0].curves) == 2
    causes = sheet(editor, "Causes").table
    QTest.mouseClick(causes.viewport(), LEFT, pos=causes.visualItemRect(causes.item(0, 0)).center())
    assert editor.document.selection == causes.table.rows[0][0] and "several" in page.caption.text().lower()

    def other_sign(dialog):
        QTest.mouseClick(dialog.conjugate, LEFT, pos=dialog.conjugate.rect().center() * 0.2)
        press(dialog, "Open")

    with editor.answering(other_sign):
        press(page, "Settings…")
    assert "sign of its phase" in sheet(editor, "Causes").warning.text()
    press(page, "Close")
    assert (
        not measured(editor)
        and page not in editor.workspace.tabs.pages
        and not editor.window.isWindowModified()
    )


def test_a_scan_of_another_band_is_shown_but_not_laid(open_editor, tmp_path):
    editor = open_editor(physical=True)
    (tmp_path / "a.txt").write_bytes(made_up.nsi(made_up.rows(15.0)).encode("cp1252"))
    with editor.answering(naming(tmp_path / "a.txt"), "Open"):
        editor.keys("Ctrl+Shift+O")
    assert "too small" in editor.window.scans.page.warning.text()
    assert not measured(editor) and editor.document.frequency == 661
    assert "far from this design's" in sheet(editor, "Cuts").waiting.text()


def test_a_scan_with_missing_points_is_refused(editor, tmp_path):
    (tmp_path / "a.txt").write_text(made_up.columns(made_up.rows()[3:]))
    with editor.answering(naming(tmp_path / "a.txt"), "OK") as texts:
        editor.keys("Ctrl+Shift+O")
    assert "3 of its 31 × 31 points are missing" in texts[1] and editor.document.scan is None


def test_a_pattern_becomes_the_feed_in_one_step(open_editor, tmp_path):
    editor = open_editor("alma-band-9-complete")
    (tmp_path / "a.cut").write_text(made_up.cuts(corrugated_far_field, 60, (0, 45, 90)))

    def answer(dialog):
        type_into(dialog.fields["Frequency"], "661")
        press(dialog, "Use as the feed")

    with editor.answering(naming(tmp_path / "a.cut"), answer):
        editor.choose("Feed from a pattern")
    assert {editor.design.element(name).kind for name in ("horn", "horn'")} == {"pattern"}
    assert float(editor.figure("Match").split()[0]) > 99.9
    assert "Gaussian content 98" in editor.workspace.inspector.form.derived.text()
    assert any(shape.owner == "horn" for shape in editor.folded.picture.shapes)
    editor.choose("Undo")
    assert editor.design == preset("alma-band-9-complete")
