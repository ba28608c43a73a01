"""The editor says where its figures stop holding, and what an edit has changed besides."""

import pytest
from PySide6.QtTest import QTest

from layout_gui.design import configurations
from tests.helpers import changed, preset
from tests.ui.driver import LEFT, press, wait_until


def click_tile(editor, title):
    headline = editor.workspace.headline
    number = [each.title for each in headline.figures].index(title)
    QTest.mouseClick(headline, LEFT, pos=headline.tile(number).center())


def summary_of(editor, title):
    tabs = editor.workspace.tabs
    index = [page.title for page in tabs.pages].index(title)
    QTest.mouseClick(tabs.tabBar(), LEFT, pos=tabs.tabBar().tabRect(index).center())
    wait_until(lambda: not tabs.currentWidget().stale)
    return tabs.currentWidget().summary.text()


def test_a_click_on_a_tile_goes_to_its_path_and_part(open_editor):
    faults = {"horn'": {"diameter": 4.25}, "15 K hole'": {"diameter": 5.0}}
    editor = open_editor(changed("alma-band-9-complete", **faults))
    click_tile(editor, "Match")
    assert (editor.document.path.name, editor.document.selection) == ("second polarisation", "horn'")
    for _ in range(8):
        editor.keys("+")
    click_tile(editor, "Least clearance")
    assert (editor.document.path.name, editor.document.selection) == ("LO'", "15 K hole'")
    assert editor.folded.overlay.area.contains(*editor.folded.mapping.point((9, -352)))


def test_an_aberration_comes_with_an_offer_to_shape_the_mirror(editor):
    offer = editor.workspace.findings.offer
    assert not offer.isVisible()
    editor.select("M4")
    editor.enter("sky_focus", "80")
    assert editor.listed_findings()[0].startswith("Aberration warning: M4 loses")
    press(editor.workspace.findings, "Shape M4 to the beam")
    assert editor.design == changed("alma-band-9", M4={"sky_focus": None})
    assert editor.is_clear and not offer.isVisible()


def test_a_change_of_bend_says_that_it_recuts_the_mirror(editor):
    editor.select("M4")
    editor.enter("diameter", "42")
    assert "recut" not in editor.message
    editor.enter("bend", "-55")
    assert "recuts M4" in editor.message
    x, z = editor.handle("M3", "bend")
    with editor.dragging((x, z)) as move:
        move((x - 3, z + 3))
        assert "recuts M3" in editor.message


def test_the_design_frequency_is_shown_and_followed(editor):
    editor.enter("frequencies", "275; 500")
    assert editor.field("design_frequency").placeholderText() == "(387.5)"
    assert editor.window.frequency.field.text() == "387.5"
    editor.enter("design_frequency", "345")
    editor.select("M4")
    editor.enter("sky_focus", "default")
    assert "Shaped to the beam at 345 GHz" in editor.workspace.inspector.form.derived.text()


@pytest.mark.parametrize("field", ["frequencies", "notes"])
@pytest.mark.parametrize(("keys", "title"), [("Ctrl+E", "Drawing sheet"), ("Ctrl+K", "The ALMA cryostat")])
def test_commands_work_while_a_field_has_the_focus(editor, field, keys, title):
    editor.field(field).setFocus()
    with editor.answering("Cancel") as opened:
        editor.keys(keys)
    assert opened[0].startswith(title) and editor.design == preset("alma-band-9")


def test_a_ghost_carries_its_configuration_s_name(open_editor):
    editor = open_editor(configurations.add(preset("alma-band-9"), "Short"))
    menu = editor.window.compare_menu.ghosts
    menu.aboutToShow.emit()
    for action, name in zip(menu.actions(), ("Short, as it was", "Baseline"), strict=False):
        action.trigger()
        assert editor.folded.overlay.title.endswith(f"ghost: {name}")
        assert name in editor.workspace.tabs.compare.summary.text()


def test_empty_windows_do_not_pass_for_a_met_budget(editor):
    summary = summary_of(editor, "Losses")
    assert "every goal is met" not in summary and "no window or filter is counted in window" in summary


def test_a_new_design_has_its_mixer_block_and_its_windows(editor):
    with editor.answering("Create"):
        editor.keys("Ctrl+N")
    assert editor.design.element("horn").block == 20 and editor.is_clear
    assert all(plate.material for plate in editor.design.plates)
    assert "no window" not in summary_of(editor, "Losses")


def test_a_bench_has_no_pointing_budget(editor):
    editor.choose("Start from a horn")
    assert summary_of(editor, "Tolerances").startswith("Pointing, with no budget")
