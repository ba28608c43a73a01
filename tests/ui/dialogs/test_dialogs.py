import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

import layout_gui
from layout_gui.design.alma import BANDS
from tests.helpers import PRESETS, changed, findings, preset
from tests.ui.driver import LEFT, naming, press, type_into, wait_until


def test_the_picker_shows_source_and_assumptions_and_opens_a_preset(editor):
    def pick(dialog):
        item = dialog.items_by_name["alma-band-7-complete"]
        assert (item.parent().text(0), item.parent().parent().text(0)) == ("Band 7", "ALMA")
        dialog.tree.scrollToItem(item)
        QTest.mouseClick(dialog.tree.viewport(), LEFT, pos=dialog.tree.visualItemRect(item).center())
        assert "Memo 362" in dialog.about.text() and "are assumed" in dialog.about.text()
        press(dialog, "Choose")

    with editor.answering(pick):
        editor.keys("Ctrl+P")
    assert editor.design == preset("alma-band-7-complete")


def test_a_click_in_the_cryostat_opens_that_band(editor):
    with editor.answering(
        lambda it: QTest.mouseClick(it.plan, LEFT, pos=it.plan.pixel(BANDS[5].window).toPoint())
    ):
        editor.keys("Ctrl+K")
    assert editor.design == preset("alma-band-6")


def test_a_new_design_is_matched_and_fits(editor):
    def fill(dialog):
        QTest.keyClick(dialog.band, Qt.Key.Key_Down)
        QTest.keyClicks(dialog.horn, "Di")
        type_into(dialog.fields["Cartridge diameter"], "16 cm")
        press(dialog, "Create")

    with editor.answering(fill):
        editor.keys("Ctrl+N")
    design = editor.design
    assert ([each.kind for each in design.elements], design.cartridge.diameter) == (
        ["ellipsoid", "ellipsoid", "diagonal_horn"],
        160,
    )
    assert layout_gui.trace(design, [385, 500]).coupling == pytest.approx(1)
    assert findings(design) == set() and editor.window.isWindowModified()


def test_a_new_design_with_both_polarisations_has_its_wires_turned_well(editor):
    def fill(dialog):
        dialog.band.setCurrentText("ALMA band 9")
        QTest.keyClick(dialog.both, Qt.Key.Key_Space)
        press(dialog, "Create")

    with editor.answering(fill):
        editor.keys("Ctrl+N")
    design = editor.design
    assert len(design.branches) == 1 and findings(design) == set()
    turned = layout_gui.edit(design, "horn", polarisation=(design.element("horn").polarisation + 45) % 180)
    assert worst_cross_polar(design) < min(0.01, worst_cross_polar(turned))


def worst_cross_polar(design):
    return max(path.performance.cross_polar.max() for path in layout_gui.analyse(design).paths)


def test_the_fit_can_be_stopped_offers_ghosts_and_applies_in_one_step(editor):
    def search(dialog):
        QTest.keyClick(dialog.varied["M3", "distance"], Qt.Key.Key_Space)
        press(dialog, "Search")
        wait_until(lambda: dialog.bar.value() > 5 and "best" in dialog.status.text())
        press(dialog, "Stop")
        wait_until(lambda: not dialog.worker.busy)
        assert editor.document.ghosts[0].design == dialog.candidates[0].design != editor.design
        wait_until(lambda: not dialog.checker.busy)
        true = layout_gui.physical_optics(dialog.candidates[0].design).to_dict()["aperture_efficiency"]
        assert f"{100 * true:.1f} %" in dialog.results.item(0).text()
        press(dialog, "Apply")

    with editor.answering(search):
        editor.keys("Ctrl+F")
    assert editor.design.element("M3").distance == 150 and editor.figure("Match") == "100.00 %"
    assert not editor.document.ghosts
    editor.keys("Ctrl+Z")
    assert editor.design == preset("alma-band-9")


def test_a_fit_that_fails_names_the_cause_and_changes_nothing(open_editor):
    design = changed("alma-band-9", cartridge={"diameter": 60.0})
    editor = open_editor(design)

    def search(dialog):
        for box in dialog.varied.values():
            box.setChecked(False)
        press(dialog, "Search")
        wait_until(lambda: not dialog.worker.busy)
        assert "wall of the cartridge" in dialog.status.text() and not dialog.ok.isEnabled()
        press(dialog, "Cancel")

    with editor.answering(search):
        editor.keys("Ctrl+F")
    assert editor.design == design


def test_the_sheet_is_previewed_and_exported(editor, tmp_path):
    def choose(dialog):
        QTest.keyClicks(dialog.paper, "A4")
        assert dialog.preview.page.width == 297
        QTest.keyClicks(dialog.scale, "5")
        assert "do not fit" in dialog.fault.text() and not dialog.ok.isEnabled()
        QTest.keyClick(dialog.scale, Qt.Key.Key_Home)
        press(dialog, "Export…")

    with editor.answering(choose, naming(tmp_path / "sheet")):
        editor.keys("Ctrl+E")
    assert (tmp_path / "sheet.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    ("command", "suffix", "word"),
    [
        ("DXF drawing", "dxf", "CHIEF_RAY"),
        ("GRASP file of the selected path", "tor", "M4_prime"),
        ("CSV of the tolerances", "csv", "M4'"),
    ],
)
def test_exports_from_the_menu_follow_the_selected_path(open_editor, tmp_path, command, suffix, word):
    editor = open_editor("alma-band-9-complete")
    editor.select("M4'")
    with editor.answering(naming(tmp_path / "out")):
        editor.choose(command)
    assert word in (tmp_path / f"out.{suffix}").read_text("utf-8") and "Exported" in editor.message


def test_a_meeting_steps_through_configurations_over_a_ghost(editor):
    with editor.answering(naming("Long")):
        editor.keys("Ctrl+D")
    menu = editor.window.compare_menu.ghosts
    menu.aboutToShow.emit()
    next(each for each in menu.actions() if each.text() == "Baseline").trigger()
    small = editor.folded.overlay.font.pointSizeF()
    editor.keys("F11")
    wait_until(editor.window.isFullScreen)
    assert not editor.workspace.tabs.isVisible() and editor.folded.overlay.font.pointSizeF() > 1.2 * small
    editor.drag(editor.place("M4"), (35, -110))
    long = editor.design.elements
    editor.keys("PgDown")
    assert (
        editor.design.elements == preset("alma-band-9").elements != long
        and "Baseline" in editor.folded.overlay.title
    )
    editor.keys("PgDown")
    editor.keys("Esc")
    wait_until(editor.workspace.tabs.isVisible)
    rows = {row[0]: row[1:] for row in editor.workspace.tabs.compare.table.table.rows}
    assert rows["M4 distance (mm)"] == pytest.approx([long[1].distance, 95.906, long[1].distance - 95.906])


def test_a_preset_is_opened_with_the_keyboard_alone(editor):
    def arrows(dialog):
        for key in (Qt.Key.Key_Down, Qt.Key.Key_Return):
            QTest.keyClick(dialog.focusWidget(), key)

    with editor.answering(arrows):
        editor.keys("Ctrl+P")
    assert editor.design == preset(PRESETS[PRESETS.index("alma-band-9") + 1])


def test_enter_creates_a_new_design(editor):
    with editor.answering(lambda dialog: QTest.keyClick(dialog.focusWidget(), Qt.Key.Key_Return)):
        editor.keys("Ctrl+N")
    assert editor.design.name == "New band 7"
