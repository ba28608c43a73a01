"""Made and anchored parts, under the mouse and the keys."""

import numpy as np
import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import layout_gui
from layout_gui.design import edits
from layout_gui.design.elements import Lens
from layout_gui.design.model import DESIGN
from layout_gui.solve.templates import new_designs
from tests.helpers import positions, preset
from tests.solve.test_keeping import COMPLETE, assert_kept, flagged
from tests.solve.test_made_match import one_mirror, worst
from tests.ui.driver import press, wait_until


def test_an_anchored_part_does_not_move_and_the_editor_says_why(open_editor):
    editor = open_editor(flagged(preset("alma-band-9"), anchored=["M4"]))
    anchored, (x, z) = editor.design, editor.place("M4")
    editor.drag((x, z), (x + 10, z))
    assert editor.design == anchored and "M4 is anchored" in editor.message
    editor.folded.setFocus()
    editor.keys("Up")
    assert editor.design == anchored and "M4 is anchored" in editor.message
    editor.select("M3")
    editor.enter("distance", "160")
    assert editor.design.element("M3").distance == 160
    assert_kept(anchored, editor.design)


@pytest.mark.parametrize("hold", [False, True])
def test_dragging_m4_leaves_the_lo_where_it_is(open_editor, hold):
    editor = open_editor(COMPLETE)
    if hold:
        editor.keys("H")
    x, z = editor.place("M4")
    editor.drag((x, z), (x + 7, z - 7))
    assert editor.place("M4") == pytest.approx((x + 7, z - 7), abs=0.01)
    assert_kept(preset(COMPLETE), editor.design)
    assert editor.document.analysis.error_count == 0


def test_with_the_match_held_a_made_mirror_stays_under_the_cursor(open_editor):
    editor = open_editor("example-bench")
    editor.keys("H")
    x, z = editor.place("M2")
    editor.drag((x, z), (x + 30, z + 20))
    assert editor.place("M2") == pytest.approx((x + 30, z + 20), abs=0.01)
    assert_kept(preset("example-bench"), editor.design)
    assert f"{np.floor(1e4 * worst(editor.design)) / 100:.2f} %" in editor.message
    editor.enter("focal_length", "160")
    assert editor.design.element("M2").focal_length == 160 and worst(editor.design) > 0.9999


def test_a_match_that_is_not_exact_says_so(open_editor):
    editor = open_editor(one_mirror())
    editor.keys("Ctrl+M")
    assert "no exact match" in editor.message
    assert f"{np.floor(1e4 * worst(editor.design)) / 100:.2f} %" in editor.message


def test_the_fit_can_aim_at_the_smallest_size(editor):
    def search(dialog):
        QTest.keyClick(dialog.aim, Qt.Key.Key_End)
        press(dialog, "Search")
        wait_until(lambda: dialog.bar.value() > 10 and "best" in dialog.status.text())
        press(dialog, "Stop")
        wait_until(lambda: not dialog.worker.busy)
        assert dialog.results.item(0).text().startswith("Size")
        press(dialog, "Apply")

    def span(design):
        return np.linalg.norm(np.ptp(list(positions(design).values()), axis=0))

    with editor.answering(search):
        editor.keys("Ctrl+F")
    assert span(editor.design) < span(preset("alma-band-9"))


def test_ticking_made_takes_a_mirrors_handles_away(editor):
    def keys():
        return {handle.key for handle, _ in editor.folded.overlay.handles if handle.owner == "M4"}

    editor.select("M4")
    assert {"bend", "diameter"} <= keys()
    for flag in ("made", "anchored"):
        QTest.keyClick(editor.field(flag), Qt.Key.Key_Space)
        assert getattr(editor.design.element("M4"), flag)
    assert not {"bend", "diameter"} & keys()
    QTest.keyClick(editor.field("made"), Qt.Key.Key_Space)
    assert not editor.design.element("M4").made


def test_a_match_names_what_it_changed(editor):
    editor.select("M4")
    editor.enter("focal_length", "50")
    editor.folded.setFocus()
    editor.keys("H")
    assert f"M4 focal length 50 → {editor.design.element('M4').focal_length:.3f}"[:-2] in editor.message


def test_a_made_zoned_lens_keeps_its_thickness_at_another_frequency(open_editor):
    design, name = new_designs.add_element(preset("example-bench"), Lens, "M2")
    design = layout_gui.edit(design, name, zoned=True)
    one_wave = pytest.approx(1 + 299.792458 / 243 / (1.524 - 1))
    editor = open_editor(design)
    editor.select(name)
    QTest.keyClick(editor.field("made"), Qt.Key.Key_Space)
    editor.select(DESIGN)
    editor.enter("design_frequency", "211")
    assert editor.design.shaping_frequency == 211
    assert editor.design.element(name).thickness == one_wave
    as_in_a_file = edits.update(design, {name: {"made": True}}).to_dict()
    assert layout_gui.from_dict(as_in_a_file).element(name).thickness == one_wave


@pytest.mark.parametrize("keys", ["Ctrl+M", "H"])
def test_a_long_match_can_be_cancelled(open_editor, keys):
    design = flagged(preset(COMPLETE), made=["M3"], anchored=["horn", "horn'"])
    design = layout_gui.edit(design, "design", frequencies=np.linspace(602, 720, 200))
    design = layout_gui.edit(design, "telescope", edge_taper=9)
    editor = open_editor(design)

    def cancel():
        if dialog := QApplication.activeModalWidget():
            timer.stop()
            press(dialog, "Cancel")

    timer = QTimer(interval=10)
    timer.timeout.connect(cancel)
    timer.start()
    editor.keys(keys)
    timer.stop()
    assert editor.design == design and "cancelled" in editor.message
    assert not editor.window.commands["Hold match"].isChecked()
