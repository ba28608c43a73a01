"""The large view and what stands beside it."""

import math

import pytest
from PIL import Image
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel, QSplitter

from layout_gui.design import edits
from layout_gui.design.mechanics import Box
from layout_gui.ui import storage
from tests.helpers import positions, preset
from tests.ui.driver import LEFT, naming, type_into, wait_until

COMPLETE = "alma-band-9-complete"
NO_BUTTON = Qt.MouseButton.NoButton


def in_sight(editor, view=None):
    view = view or editor.folded
    return {
        name
        for name in editor.document.analysis.visits
        if view.overlay.area.contains(*view.mapping.point(editor.place(name, view)))
    }


def owners_with_handles(view):
    return {handle.owner for handle, _ in view.overlay.handles}


@pytest.mark.parametrize("size", [(1600, 900), (1366, 740), (1920, 1080)])
def test_the_large_view_has_half_of_the_window_whatever_release_1_saved(open_editor, size):
    settings, collapsed = storage.settings(), QSplitter()
    for _ in range(3):
        collapsed.addWidget(QLabel())
    collapsed.setSizes([0, 0, 500])
    for number in range(4):
        settings.setValue(f"splitter{number}", collapsed.saveState())
    settings.sync()
    editor = open_editor(size=size)
    workspace = editor.workspace
    assert editor.folded.width() * editor.folded.height() >= size[0] * size[1] / 2
    for pane in (editor.unfolded, workspace.inspector, workspace.parts, workspace.tabs):
        assert pane.isVisible() and min(pane.width(), pane.height()) > 110


def test_a_drag_in_the_side_view_leaves_x_alone(editor):
    before = positions(editor.design)["horn"]
    editor.keys("2")
    side = editor.workspace.viewer.current
    assert side.overlay.title == "Side (y, z)" and editor.unfolded.isVisible()
    y, z = editor.place("horn", side)
    editor.drag((y, z - 3), (y + 6, z - 3), side)
    assert positions(editor.design)["horn"] - before == pytest.approx((0, 6, 0), abs=0.05)


def test_the_fold_view_shows_the_selected_fold_true(open_editor):
    editor = open_editor(COMPLETE)
    editor.select("M4'")
    editor.keys("5")
    view = editor.workspace.viewer.current
    grid, mirror, splitter = (complex(*editor.place(name, view)) for name in ("grid", "M4'", "splitter'"))
    turn = (grid - mirror) / (splitter - mirror)
    assert abs(math.degrees(math.atan2(turn.imag, turn.real))) == pytest.approx(50, abs=1e-6)
    assert abs(grid - mirror) == pytest.approx(editor.design.element("M4'").distance)
    assert view.overlay.title == "True view of the fold at M4', 50°"
    editor.select("M6")
    assert {"M5", "M6", "LO horn"} <= in_sight(editor, view) and "M6" in view.overlay.title


def test_a_key_or_a_double_click_enlarges_a_view(editor):
    width = editor.workspace.width()
    editor.keys("E")
    QApplication.processEvents()
    assert editor.folded.width() == width and not editor.unfolded.isVisible()
    editor.keys("Esc")
    QApplication.processEvents()
    QTest.mouseDClick(editor.unfolded.viewport(), LEFT, pos=QPoint(editor.unfolded.width() // 2, 12))
    QApplication.processEvents()
    assert editor.unfolded.width() == width and not editor.workspace.viewer.isVisible()
    editor.keys("E")
    assert editor.workspace.viewer.isVisible() and editor.workspace.tabs.isVisible()


def test_fit_frames_the_optics_shown_in_full_and_then_everything(open_editor):
    editor = open_editor(COMPLETE, size=(1600, 900))
    everything, far = set(editor.document.analysis.visits), {"M6", "M6'", "LO horn", "LO horn'"}
    editor.keys("F")
    assert in_sight(editor) == everything - far
    left, right = (editor.folded.mapping.point(editor.place(name))[0] for name in ("M3", "M4"))
    assert right - left > 350
    editor.keys("F")
    assert in_sight(editor) == everything and editor.folded.overlay.area.contains(
        *editor.folded.mapping.point((0, 0))
    )
    editor.select("M6")
    editor.keys("F")
    assert {"M6", "M3"} <= in_sight(editor)
    assert not editor.folded.overlay.area.contains(*editor.folded.mapping.point((0, 0)))


def test_crowded_handles_show_only_on_the_hovered_or_selected_part(open_editor):
    assert owners_with_handles(open_editor().folded) == {"M3", "M4", "horn"}
    editor = open_editor(COMPLETE)
    editor.keys("F")
    editor.keys("F")
    assert not owners_with_handles(editor.folded)
    editor.mouse("Move", editor.place("M4"), buttons=NO_BUTTON)
    assert owners_with_handles(editor.folded) == {"M4"}
    editor.mouse("Move", (300, -100), buttons=NO_BUTTON)
    editor.select("M3")
    assert owners_with_handles(editor.folded) == {"M3"}


def test_a_meeting_has_no_spare_handles_and_an_overview_with_every_beam(open_editor):
    editor = open_editor(COMPLETE)
    editor.keys("F11")
    wait_until(editor.window.isFullScreen)
    overview = editor.workspace.overview
    assert not owners_with_handles(editor.folded) and len(editor.folded.overlay.paths) == 4
    assert in_sight(editor, overview.current) == set(editor.document.analysis.visits)
    editor.keys("3")
    assert overview.kind == "Top"
    editor.keys("F11")
    assert not overview.isVisible() and editor.workspace.tabs.isVisible()


def test_the_inspector_speaks_in_words_and_folds_the_rest_away(editor):
    editor.select("M4")
    QApplication.processEvents()
    form = editor.workspace.inspector.form
    shown = [each.accessibleName() for each in form.editors.values() if each.isVisible()]
    assert shown == ["Name", "Kind", "Distance", "Focal length", "Bend", "Roll", "Diameter"]
    assert "(focal_length)" in form.editors["focal_length"].toolTip()
    assert form.groups["sky_focus"].heading.text() == "Surface (1 set)"
    assert editor.enter("thickness", "5").isVisible() and editor.design.element("M4").thickness == 5


def test_the_list_of_findings_is_as_tall_as_they_are(editor):
    findings = editor.workspace.findings
    line = findings.fontMetrics().height()
    assert findings.height() < 2 * line
    editor.drag(editor.place("M4"), (26, -52))
    assert findings.count() > 2 and findings.height() > 3 * line


BRACKETED = edits.add(preset("alma-band-9"), Box(name="bracket", x=55, z=-138, width=10, height=10, depth=30))


def test_the_least_gap_follows_a_drag_and_a_click_draws_it(open_editor):
    editor = open_editor(BRACKETED)
    headline = editor.workspace.headline
    assert (headline.figures[5].value, headline.figures[5].note) == ("3.99 mm", "M4 to bracket")
    with editor.dragging((57, -136)) as move:
        move((54, -136))
        assert headline.figures[5][1:4] == ("0.99 mm", "M4 to bracket", "neutral")
    editor.keys("Esc")
    editor.enter("min_gap", "1.5")
    assert headline.figures[5].status == "warning"
    assert editor.listed_findings() == [
        "Gap warning: M4 is 0.99 mm from bracket, and 1.5 mm is wanted. Part them by at least 0.51 mm"
    ]
    QTest.mouseClick(headline, LEFT, pos=headline.tile(5).center())
    assert math.dist(*editor.folded.overlay.sketch.gap) == pytest.approx(0.99, abs=0.01)


def test_measure_gives_the_least_gap_between_two_bodies(open_editor):
    editor = open_editor(BRACKETED)
    editor.keys("F")
    editor.keys("M")
    editor.click((55, -138))
    editor.click((17, -122.5))
    sketch = editor.folded.overlay.sketch
    assert sketch.text == "bracket to M4: least gap 3.99 mm" and not sketch.line
    assert sorted(x for x, _ in sketch.gap) == pytest.approx([46.01, 50], abs=0.01)


def test_a_view_is_saved_at_any_size(editor, tmp_path):
    def size(dialog):
        area = editor.folded.overlay.area
        type_into(dialog.wide, "2400")
        assert dialog.high.value == pytest.approx(2400 * area.height() / area.width(), abs=3)
        type_into(dialog.high, "900")

    before = editor.folded.mapping
    with editor.answering(size, naming(tmp_path / "view.png")):
        editor.choose("Picture of the view")
    picture = Image.open(tmp_path / "view.png").convert("RGB")
    brass = sum(count for count, (r, g, b) in picture.getcolors(10**6) if r > 200 > g > 140 and b < 90)
    assert picture.size == (2400, 900) and brass > 200 and editor.folded.mapping == before
