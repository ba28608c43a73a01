"""The 3D view. All but the first test need OpenGL, which a display gives, such as that of xvfb-run."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QSize, Qt
from PySide6.QtGui import QOpenGLContext
from PySide6.QtTest import QTest

from layout_gui.design import edits
from layout_gui.design.mechanics import Box
from layout_gui.ui.canvas import shading
from tests.helpers import changed, positions, preset
from tests.ui.driver import wait_until


def test_without_opengl_it_says_so_and_the_rest_works(editor, monkeypatch):
    shading.shader.cache_clear()
    monkeypatch.setattr(QOpenGLContext, "create", lambda self: False)
    editor.keys("4")
    assert "needs OpenGL" in editor.workspace.viewer.currentWidget().text()
    editor.keys("F")
    editor.drag(editor.place("M4"), (30, -120))
    assert positions(editor.design)["M4"] == pytest.approx((30, 0, -120), abs=0.01)


@pytest.fixture
def open_space(open_editor):
    def run(source="alma-band-9"):
        editor = open_editor(source)
        editor.keys("4")
        if editor.workspace.viewer.refusal:
            pytest.skip("no OpenGL")
        editor.keys("F")
        return editor, editor.workspace.viewer.current

    return run


def colour_at(view, point):
    pixel = QPoint(*map(round, view.mapping.point(view.plane.flat(tuple(point)))))
    return np.array(view.viewport().grab().toImage().pixelColor(pixel).getRgb()[:3])


def is_brass(colour):
    return colour[0] > colour[1] > colour[2] + 30


def look_from(editor, name):
    next(each for each in editor.workspace.viewer.looking.actions() if each.text() == name).trigger()


def test_each_beam_has_its_path_s_colour(open_space):
    editor, view = open_space("alma-band-9-complete")
    at = positions(editor.design)
    blue = colour_at(view, at["M3"] + (3, 0, 85))
    purple = colour_at(view, 0.85 * at["M5"] + 0.15 * at["M6"] + (3, 0, 0))
    orange = colour_at(view, 0.85 * at["M5'"] + 0.15 * at["M6'"] + (3, 0, 0))
    assert (
        blue[2] > blue[1] > blue[0]
        and purple[2] > purple[0] > purple[1]
        and orange[0] > orange[1] > orange[2]
    )


def test_a_click_selects_what_is_seen_and_the_walls_are_cut_away(open_space):
    editor, view = open_space()
    horn = positions(editor.design)["horn"] - (1.5, 1.5, 3)
    for direction in ("Front", "Back", "Right", "Corner", "Below"):
        look_from(editor, direction)
        assert is_brass(colour_at(view, horn)), direction
    look_from(editor, "Corner")
    editor.click(view.plane.flat(tuple(horn)), view)
    assert editor.document.selection == "horn"
    look_from(editor, "Cut the walls away")
    editor.click(view.plane.flat(tuple(np.add(horn, (12, 0, 30)))), view)
    assert editor.document.selection == "cartridge"


def test_a_drag_orbits_and_shift_pans(open_space):
    editor, view = open_space()
    design, (around, above), start = editor.design, view.angles, editor.place("M4", view)
    step = 50 / view.mapping.scale[0]
    editor.drag(start, (start[0] + step, start[1]), view)
    assert view.angles == pytest.approx((around - 20, above)) and editor.design is design
    before, start = view.mapping, editor.place("M3", view)
    editor.drag(start, (start[0] + step, start[1]), view, Qt.KeyboardModifier.ShiftModifier)
    assert view.mapping.shift[0] - before.shift[0] == pytest.approx(50) and view.angles[0] == pytest.approx(
        around - 20
    )


def test_the_selected_part_follows_the_cursor_in_the_plane_of_its_fold(open_space):
    editor, view = open_space()
    editor.select("horn")
    start = positions(editor.design)["horn"] - (0, 0, 5)
    end = np.add(start, (9, 0, -6))
    with editor.dragging(view.plane.flat(tuple(start)), view) as move:
        assert not is_brass(colour_at(view, end))
        empty = colour_at(view, end)
        move(view.plane.flat(tuple(end)))
        assert np.abs(colour_at(view, end) - empty).max() > 60
    assert positions(editor.design)["horn"] == pytest.approx(np.add(end, (0, 0, 5)), abs=0.02)
    assert editor.design.element("M4").roll == 0


def test_findings_and_ghosts_are_where_they_belong(open_space):
    x, _, z = positions(preset("alma-band-9"))["M4"]
    editor, view = open_space(
        edits.add(preset("alma-band-9"), Box(name="pin", x=x + 20, z=z - 12, width=4, height=4, depth=4))
    )
    look_from(editor, "Front")
    red, green, _ = colour_at(view, editor.document.analysis.findings[0].point)
    assert red > green + 40 and view.overlay.marks
    ghost = changed("alma-band-9", horn={"distance": 62.0})
    place = positions(ghost)["horn"] - (0, 0, 4)
    plain = colour_at(view, place)
    editor.document.set_ghosts([ghost])
    assert (plain - colour_at(view, place)).min() > 15


def test_it_works_in_a_meeting_and_saves_a_picture_of_many_tiles(open_space):
    editor, view = open_space()
    editor.keys("F11")
    wait_until(editor.window.isFullScreen)
    QTest.qWait(20)
    look_from(editor, "Right")
    assert editor.workspace.overview.current.angles == view.angles == (90, 0)
    look_from(editor, "Front")
    area, size = view.overlay.area, QSize(4500, 2500)
    picture, ratio = view.image(size), min(4500 / area.width(), 2500 / area.height())
    x, y = view.mapping.point(view.plane.flat(tuple(positions(editor.design)["horn"] - (0, 0, 5))))
    pixel = QPoint(
        round(2250 + ratio * (x - area.center().x())), round(1250 + ratio * (y - area.center().y()))
    )
    assert picture.size() == size and is_brass(picture.pixelColor(pixel).getRgb())
