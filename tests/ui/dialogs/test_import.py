import ezdxf
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from tests.drawings import FAULTS, run_import
from tests.helpers import findings
from tests.ui.driver import LEFT, naming, press, type_into, wait_until


def tick(box):
    QTest.mouseClick(box, LEFT, pos=QPoint(8, box.height() // 2))


def imported(editor, file, choose):
    def answer(dialog):
        wait_until(lambda: dialog.outcome)
        choose(dialog)
        press(dialog, "Import")

    with editor.answering(naming(file), answer):
        editor.keys("Ctrl+I")
    return editor.design.keepouts[-1]


def test_a_dxf_without_units_asks_for_them(editor, tmp_path):
    document = ezdxf.new("R12")
    document.modelspace().add_circle((100, 100), 2)
    document.modelspace().add_line((0, 0), (900, 0), {"layer": "frame"})
    document.modelspace().add_text("A")
    document.saveas(tmp_path / "boss.dxf")

    def choose(dialog):
        wait_until(lambda: dialog.outcome)
        assert not dialog.ok.isEnabled() and "1 TEXT" in dialog.notes.toPlainText()
        row = dialog.layers.visualItemRect(dialog.layers.item(1))
        QTest.mouseClick(dialog.layers.viewport(), LEFT, pos=QPoint(row.left() + 10, row.center().y()))
        QTest.keyClicks(dialog.units, "cm")
        type_into(dialog.fields["at x"], "2 cm")
        wait_until(lambda: dialog.outcome)
        assert dialog.size_note.text().startswith("40 × 40 mm")
        press(dialog, "Import")

    with editor.answering(naming(tmp_path / "boss.dxf"), choose):
        editor.keys("Ctrl+I")
    assert ("collision", "error", "horn", "boss") in findings(editor.design)


def test_a_frame_is_pointed_out_and_left_out_as_the_command_does(editor):
    def look(dialog):
        assert dialog.without_frame.isVisible() and dialog.without_frame.isChecked()
        assert "frame: a rectangle of 420 × 297 mm (A3)" in dialog.notes.toPlainText()
        assert not dialog.without_dashed.isVisible()

    assert imported(editor, FAULTS / "frame.dxf", look).figure().area == pytest.approx(800)
    assert editor.design == run_import(FAULTS / "frame.dxf")[0]


def test_a_frame_can_be_kept(editor):
    outline = imported(editor, FAULTS / "frame.dxf", lambda dialog: tick(dialog.without_frame))
    assert outline.figure().area == pytest.approx(420 * 297 - 800)


def test_dashed_lines_can_be_kept(editor):
    def keep(dialog):
        assert "dashed" in dialog.notes.toPlainText() and not dialog.without_frame.isVisible()
        tick(dialog.without_dashed)

    assert imported(editor, FAULTS / "centre-line.dxf", keep).figure().bounds == (-90, -85, 90, 85)


def test_all_three_coordinates_can_be_set_and_outlast_a_change_of_view(editor):
    def place(dialog):
        for axis, text in zip("xyz", ("1 in", "-7", "-40"), strict=True):
            type_into(dialog.fields[f"at {axis}"], text)
        QTest.keyClicks(dialog.view, "top")
        wait_until(lambda: dialog.outcome)
        QTest.keyClick(dialog.fields["at y"], Qt.Key.Key_Up)

    outline = imported(editor, FAULTS / "no-eof.dxf", place)
    assert (outline.view, outline.x, outline.y, outline.z) == ("top", 25.4, -6, -40)
    assert outline.depth == run_import(FAULTS / "no-eof.dxf", "--view", "top")[0].keepouts[-1].depth
