import gc

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QImage, QPainter, QWheelEvent
from PySide6.QtWidgets import QApplication

import layout_gui
from tests.helpers import positions, preset
from tests.ui.driver import PLAIN

NO_BUTTON = Qt.MouseButton.NoButton


def pixels(view):
    return view.grab().toImage()


@pytest.mark.parametrize(
    ("owner", "key", "first", "second", "collision"),
    [
        ("M4", None, (30, -115), (20, -52), "M4 collides with 15 K shield"),
        ("M3", "bend", (-15, -170), (-10, -230), "cartridge"),
        ("horn", "slant_length", (26.7, -200), (26.7, -270), "horn goes"),
    ],
)
def test_a_drag_is_live_and_is_one_undo_step(editor, owner, key, first, second, collision):
    editor.select(owner)
    before = pixels(editor.folded), pixels(editor.unfolded), editor.figure("Cross-polar")
    items = editor.folded.scene().items()
    with editor.dragging(editor.handle(owner, key) if key else editor.place(owner)) as move:
        move(first)
        assert pixels(editor.folded) != before[0]
        assert key == "bend" or pixels(editor.unfolded) != before[1]
        assert editor.figure("Cross-polar") != before[2]
        move(second)
        assert any(
            line.startswith("Collision error") and collision in line for line in editor.listed_findings()
        )
        assert "error" in editor.tile("Verdict").note
    assert editor.folded.scene().items() == items
    dragged = editor.design
    editor.keys("Ctrl+Z")
    assert editor.design == preset("alma-band-9") and not editor.window.isWindowModified()
    editor.keys("Ctrl+Shift+Z")
    assert editor.design == dragged and editor.window.isWindowModified()


def test_escape_cancels_a_drag(editor):
    with editor.dragging(editor.place("M4")) as move:
        move((40, -100))
        editor.keys("Esc")
        move((45, -100))
    assert editor.design == preset("alma-band-9") and not editor.document.undo_stack.count()


def test_modifiers_carry_and_snap(editor):
    editor.drag(editor.place("M3"), (-46, -200), held=Qt.KeyboardModifier.ShiftModifier)
    assert editor.design.elements[1:] == preset("alma-band-9").elements[1:] != editor.design.elements[:2]
    with editor.dragging(editor.handle("M3", "bend")) as move:
        move((-15, -180), Qt.KeyboardModifier.ControlModifier)
        bend = editor.design.element("M3").bend
        assert bend.is_integer() and editor.folded.overlay.sketch.text == f"bend {bend:g}°"


def test_the_bend_handle_snaps_to_its_mark(editor):
    editor.select("M4")
    with editor.dragging(editor.handle("M4", "bend")) as move:
        move((0, -150))
        move(editor.folded.millimetres(QPointF(*editor.folded.overlay.best_bend[1]) + QPointF(0.3, 0)))
        assert "least cross-polar" in editor.folded.overlay.sketch.text


def test_parts_are_dragged_in_the_other_views_too(editor):
    editor.drag((245.9, 10), (255.9, 10), editor.unfolded)
    assert [each.distance for each in editor.design.elements] == pytest.approx([150, 105.906, 34.484])
    editor.select("M4")
    x, y = editor.place("M4", editor.top)
    editor.drag((x, y), (x, y + 15), editor.top)
    assert positions(editor.design)["M4"][1] == pytest.approx(15)


def test_hold_match_holds_at_every_step(editor):
    editor.keys("H")
    x, z = editor.place("M4")
    with editor.dragging((x, z)) as move:
        for step in range(2, 21):
            move((x + 0.6 * step, z + 0.8 * step))
            traced = layout_gui.trace(editor.design, editor.design.frequencies)
            assert traced.coupling.min() > 0.9999
            assert np.abs(traced.secondary["edge_taper"] - 12).max() < 0.02
    assert editor.place("M4") == pytest.approx((x + 12, z + 16))
    assert not editor.field("focal_length").isEnabled()
    editor.select("horn")
    editor.enter("diameter", "6")
    assert editor.figure("Match") == "100.00 %"


def test_where_the_match_cannot_be_held_the_last_good_design_stays(open_editor):
    editor = open_editor("alma-band-8")
    editor.keys("H")
    x, z = editor.place("M1")
    with editor.dragging((x, z)) as move:
        move((x, z - 10))
        good = editor.design
        move((x, z + 120))
        assert editor.design is good and editor.place("M1")[1] == pytest.approx(z - 10, abs=0.1)
        assert "cannot be held" in editor.message and "horn would have to be" in editor.message


def test_an_edit_keeps_the_zoom_and_the_selection_and_gives_the_view_the_focus(editor):
    view, at = editor.folded, editor.folded.mapping.point(editor.place("M4"))
    before = view.mapping
    wheel = QWheelEvent(
        QPointF(*at),
        QPointF(),
        QPoint(),
        QPoint(0, 360),
        NO_BUTTON,
        PLAIN,
        Qt.ScrollPhase.NoScrollPhase,
        False,
    )
    QApplication.sendEvent(view.viewport(), wheel)
    assert view.mapping.point(editor.place("M4")) == pytest.approx(at, abs=0.01)
    editor.drag((60, -90), (50, -80))
    zoomed = view.mapping
    assert zoomed.scale[0] == pytest.approx(1.2**3 * before.scale[0]) == -zoomed.scale[1]
    editor.click(editor.place("M4"))
    editor.enter("diameter", "50")
    assert (view.mapping, editor.document.selection, view.hasFocus()) == (zoomed, "M4", True)
    view.setFocus()
    editor.keys("F")
    editor.keys("F")
    assert view.mapping.scale == pytest.approx(before.scale, rel=0.02)


def test_the_keyboard_selects_and_nudges(editor):
    before = editor.place("M4")
    for keys in ("]", "]", "Up", "Shift+Right"):
        editor.keys(keys)
    assert editor.place("M4") == pytest.approx((before[0] + 10, before[1] + 1))


def test_hovering_reads_the_beam(editor):
    editor.mouse("Move", (-49.33, -39.56), buttons=NO_BUTTON)
    assert editor.folded.overlay.sketch.text.startswith("w 2.729 mm\nR ")


def test_measuring_snaps(editor):
    editor.keys("M")
    editor.click(np.add(editor.place("M3"), 1))
    editor.click(np.add(editor.place("M4"), -1))
    assert editor.folded.overlay.sketch.text.startswith("95.906 mm")
    assert editor.folded.overlay.sketch.text.splitlines()[-2] == "M3 centre to M4 centre"
    editor.keys("Esc")
    assert not editor.window.commands["Measure"].isChecked()


def test_keep_outs_are_drawn_dragged_and_named(editor):
    editor.choose("Keep-out box")
    editor.drag((0, -250), (40, -230))
    editor.choose("Keep-out cylinder")
    editor.drag((0, 60), (0, 70), editor.top)
    editor.choose("Keep-out outline")
    for corner in ((-70, -250), (-30, -250), (-50, -220)):
        editor.click(corner)
    editor.keys("Return")
    box, cylinder, outline = editor.design.keepouts
    assert (box.width, box.height, cylinder.diameter, cylinder.view) == (40, 20, 20, "top")
    assert outline.figure().area == pytest.approx(600, rel=0.05)
    editor.drag((35, -245), (35, -185))
    editor.enter("name", "amplifier")
    assert any("horn collides with amplifier" in line for line in editor.listed_findings())


def test_a_drag_that_loses_the_match_says_so_and_undo_brings_the_unfolded_beam_back(editor):
    scale = editor.unfolded.mapping.scale[1]
    editor.drag(editor.place("M4"), (26, -52))
    assert "Hold match" in editor.message and editor.unfolded.mapping.scale[1] / scale < 0.2
    editor.keys("Ctrl+Z")
    editor.qtbot.wait(10)  # the list of findings gives its room back
    assert "Hold match" not in editor.message and editor.unfolded.mapping.scale[1] / scale > 0.8


def test_with_the_match_held_a_collision_is_cleared_by_dragging_back(editor):
    editor.keys("H")
    start, before = editor.place("M4"), positions(editor.design)
    editor.drag(start, (start[0], -52))
    assert editor.listed_findings()[0].startswith("Collision error: M4 collides with 15 K shield")
    editor.drag(editor.place("M4"), start)
    assert positions(editor.design)["horn"] == pytest.approx(before["horn"], abs=1e-6)
    assert editor.is_clear


def test_the_roll_handle_rolls_a_mirror_whose_beam_points_at_the_viewer(editor):
    editor.select("M4")
    x, y = editor.handle("M4", "roll", editor.top)
    editor.drag((x, y), (x + 10, y), editor.top)
    mirror = editor.design.element("M4")
    assert abs(mirror.roll) > 10 and (mirror.distance, mirror.bend) == (95.906, -50)


def test_labels_stay_inside_their_view_during_a_drag(editor):
    (x, z), overlay = editor.place("M4"), editor.unfolded.overlay
    with editor.dragging((x, z)) as move:
        for step in range(2, 14):
            move((x + step / 2, z + step))
            for placed, _ in overlay.labels:
                left, bottom, right, top = placed.box
                assert overlay.area.contains(left, -bottom) and overlay.area.contains(right, -top)


def test_a_drag_leaves_the_garbage_collector_as_it_was(editor):
    before = gc.get_threshold()
    for finish in (lambda: None, lambda: editor.keys("Escape")):
        with editor.dragging(editor.place("M4")) as move:
            move((40, -125) if editor.design == preset("alma-band-9") else (20, -110))
            assert gc.get_threshold() != before
            finish()
        assert gc.get_threshold() == before


def test_a_view_is_painted_alike_in_one_piece_and_around_its_switch(editor):
    view = editor.folded
    view.zoom(3, editor.place("M3"))
    area = view.overlay.area.toRect()

    def painted(bands):
        image = QImage(view.size(), QImage.Format.Format_RGB32)
        image.fill(Qt.GlobalColor.white)
        with QPainter(image) as painter:
            view.foreground.paint_within(painter, bands)
        return np.array(image.constBits(), dtype=int)

    whole = painted([area])
    pieced = painted([area.adjusted(0, 0, 0, 30 - area.height()), area.adjusted(0, 30, 0, 0)])
    assert whole[: 4 * view.width() * 30].min() < 255
    assert np.abs(whole - pieced).max() < 16


def test_a_drag_gives_the_command_s_own_figures(editor):
    with editor.dragging(editor.place("M4")) as move:
        move((75, -120))
        in_drag = editor.listed_findings()
    assert editor.listed_findings() == in_drag and "through the wall" in in_drag[0]
    assert editor.document.analysis.to_dict() == layout_gui.analyse(editor.design).to_dict()
