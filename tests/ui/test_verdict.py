"""The verdict in the editor, and the keys that follow a field."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import layout_gui
from layout_gui.reports.headline import STALE
from tests.helpers import DATA, changed, preset
from tests.ui.driver import LEFT, press, type_into, wait_until

AT_ONE_FREQUENCY = layout_gui.edit(preset("alma-band-9"), "design", frequencies=[661])


def settle(editor):
    wait_until(lambda: editor.workspace.true_field.idle)


def click_tile(editor, title):
    headline = editor.workspace.headline
    QTest.mouseClick(headline, LEFT, pos=headline.tile(headline.figures.index(editor.tile(title))).center())


def test_a_requirement_is_typed_judged_and_undone(open_editor):
    editor = open_editor(AT_ONE_FREQUENCY, physical=True)
    assert "[requirements]" not in editor.workspace.parts.items_by_handle
    assert editor.tile("Cross-polar").status == editor.tile("Verdict").status == "neutral"
    settle(editor)
    true = layout_gui.physical_optics(editor.design).to_dict()["cross_polar"]
    assert editor.tile("Cross-polar")[1:4] == (f"{100 * true:.3f} %", "−33.8 dB, physical optics", "good")
    assert editor.tile("Verdict")[1:4] == ("Met", "by default limits", "good")
    click_tile(editor, "Verdict")
    assert editor.field("cross_polar").placeholderText() == "(1 %)"
    assert editor.enter("cross_polar", "-40 dB").text() == "0.01 %"
    settle(editor)
    assert editor.tile("Verdict")[1:4] == ("Not met", "cross-polar", "error")
    assert "over the required 0.01 %. M4 makes the most of it" in editor.listed_findings()[0]
    assert "Cross-polar: missed" in editor.workspace.inspector.form.derived.text()
    editor.keys("Ctrl+Z")
    assert editor.design == AT_ONE_FREQUENCY


def test_a_branch_gets_a_requirement_of_its_own(open_editor):
    editor = open_editor("alma-band-9-complete")
    editor.select("LO")
    assert editor.field("loss").placeholderText() == "(15 %)"
    editor.enter("loss", "2 %")
    assert editor.design.find("LO").requirements.loss == 0.02 and editor.design.requirements.loss == 0.15
    assert editor.figure("Verdict") == "Not met" and " on LO, over" in editor.listed_findings()[0]


def test_the_remedy_for_leaning_wires_is_a_button_and_a_command(open_editor):
    design = changed("alma-band-8-complete", horn={"polarisation": 130.0})
    editor = open_editor(layout_gui.edit(design, "requirements", cross_polar="0.5 %"))
    press(editor.workspace.findings, "Turn horn to 47°")
    assert (
        editor.design.element("horn").polarisation == 47 and not editor.workspace.findings.offer.isVisible()
    )
    editor.keys("Ctrl+Z")
    editor.choose("Turn the feeds for least cross-polar")
    assert editor.message.startswith("Turned horn to 47°. The worst cross-polar goes from 1.21 % to 0.0")


def test_a_bare_window_is_mended_from_its_message(open_editor):
    editor = open_editor(DATA / "faults" / "bare-quartz.toml")
    assert editor.tile("Loss and noise").note.endswith("K > 30 K at 236.3 GHz")
    press(editor.workspace.findings, "Give window matched faces")
    assert editor.is_clear and editor.tile("Loss and noise").status == "neutral"


def test_the_efficiency_does_not_stay_stale_when_a_tab_is_shown_as_the_last_study_ends(open_editor):
    editor = open_editor(AT_ONE_FREQUENCY, physical=True)
    worker, tabs = editor.workspace.true_field.worker, editor.workspace.tabs
    wait_until(lambda: worker.busy)
    worker._run.join()  # the result is there, and the window has not yet fetched it
    QTest.mouseClick(tabs.tabBar(), LEFT, pos=tabs.tabBar().tabRect(tabs.indexOf(tabs.physical)).center())
    editor.workspace.true_field.follow()
    wait_until(lambda: editor.tile("Aperture efficiency").note != STALE, seconds=10)
    assert editor.figure("Aperture efficiency") == "85.8 %"


def by_enter(editor, field):
    type_into(field, "42")


def by_a_step(editor, field):
    type_into(field, "41")
    field.setFocus()
    editor.keys("Up")


def by_a_command(editor, field):
    field.setFocus()
    field.selectAll()
    QTest.keyClicks(field, "42")
    editor.keys("Ctrl+Shift+C")


def by_enter_on_the_same_value(editor, field):
    by_enter(editor, field)
    field.setFocus()
    field.selectAll()
    editor.keys("Return")


@pytest.mark.parametrize("commit", [by_enter, by_a_step, by_a_command, by_enter_on_the_same_value])
def test_a_key_after_a_commit_is_a_command(editor, commit):
    editor.select("M4")
    field = editor.field("diameter")
    commit(editor, field)
    for key in "37":  # the first switches the view, and the second is no command at all
        QTest.keyClick(editor.window.focusWidget(), key)
    assert editor.workspace.viewer.kind == "Top"
    assert (field.text(), editor.design.element("M4").diameter) == ("42", 42)


def test_a_key_after_the_toolbar_s_frequency_is_a_command(editor):
    type_into(editor.window.frequency.field, "700")
    QTest.keyClick(editor.window.focusWidget(), "2")
    assert (editor.workspace.viewer.kind, editor.window.frequency.field.text()) == ("Side", "700")


def test_a_letter_after_a_choice_of_kind_is_a_command(editor):
    editor.select("M4")
    editor.field("kind").setFocus()
    QTest.keyClick(editor.field("kind"), "p")
    QApplication.processEvents()
    QTest.keyClick(editor.window.focusWidget(), "f")
    assert editor.design.element("M4").kind == "paraboloid"


def test_a_refused_value_keeps_the_focus(editor):
    editor.select("M4")
    field = editor.enter("diameter", "-3")
    assert field.hasFocus() and field.fault
    QTest.keyClick(field, Qt.Key.Key_Escape)
    assert field.text() == "40" and not field.hasFocus()
