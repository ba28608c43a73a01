"""Cooling a model and letting it hold parts, with the mouse and the keys."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import layout_gui
from layout_gui.design import edits
from layout_gui.design.mechanics import ModelPart
from layout_gui.geometry.assemblies import Assembly
from tests.helpers import preset
from tests.mounts import FAULTS, HELD, cooled, mounted
from tests.ui.driver import LEFT, press, type_into, wait_until
from tests.ui.test_models import block, drop


def click_row(listing, row):
    listing.scrollToItem(listing.item(row))
    QTest.mouseClick(listing.viewport(), LEFT, pos=listing.visualItemRect(listing.item(row)).center())


def test_the_buttons_of_the_findings_cool_a_model_and_let_it_hold_its_parts(open_editor):
    editor = open_editor(mounted())
    findings = editor.workspace.findings
    click_row(findings, findings.count() - 1)
    press(findings, "Cool model to 4 K")
    assert editor.design.models[0].origin == pytest.approx(cooled().models[0].origin, abs=1e-5)
    for _ in HELD:
        assert findings.offer.text().startswith("Let model hold")
        QTest.mouseClick(findings.offer, LEFT)
    assert editor.listed_findings() == ["No findings: every optical part and beam clears"]
    assert editor.figure("Least gap") == "7.19 mm"
    for _ in range(4):
        editor.keys("Ctrl+Z")
    assert editor.design == mounted()


def test_the_inspector_sets_what_a_model_holds_and_the_keys_of_its_parts(open_editor):
    editor = open_editor(cooled())
    editor.select("model")
    holds = editor.field("holds")
    click_row(holds, 1)
    QTest.keyClick(holds, Qt.Key.Key_Space)
    assert editor.design.models[0].holds == ("M2",)
    parts = editor.workspace.inspector.form.model_parts
    QTest.mouseClick(parts.heading, LEFT)
    QTest.keyClicks(parts.part, "o")
    assert parts.temperature.placeholderText() == "(4)"
    type_into(parts.temperature, "110")
    QTest.keyClicks(parts.metal, "c")
    assert editor.design.models[0].parts == (ModelPart(name="optics block", temperature=110, metal="copper"),)
    assert parts.part.currentText() == "optics block: 110 K, copper"
    QTest.keyClick(parts.part, Qt.Key.Key_Down)
    assert (parts.temperature.text(), parts.metal.currentText()) == ("", "the model's")
    for _ in range(3):
        editor.keys("Ctrl+Z")
    assert editor.design == cooled() and holds.chosen == ()
    editor.select("M2")
    editor.enter("name", "second")
    editor.select("model")
    assert editor.field("holds").names == ["M1", "second", "horn"]


def test_a_drag_of_a_cold_model_builds_nothing_and_its_end_brings_the_notes(open_editor, monkeypatch):
    editor = open_editor(cooled(holds=HELD))
    assembly = editor.document.analysis.models[0].assembly
    monkeypatch.setattr(Assembly, "index", property(lambda self: vars(self)["index"]))
    with editor.dragging((-70, -265)) as move:
        move((-70, -267))
        move((-70, -269))
        assert editor.document.dragging and editor.document.analysis.models[0].assembly is assembly
    assert any("overlaps M2" in each for each in editor.listed_findings())


def test_the_dialog_takes_the_place_at_20_degrees_and_says_where_that_is_when_cold(open_editor):
    editor = open_editor(edits.remove(mounted(), "model"))

    def choose(dialog):
        QTest.keyClick(dialog.up, Qt.Key.Key_Down)
        for title, text in (("Origin at x", "-95"), ("at y", "95"), ("at z", "-540")):
            type_into(dialog.fields[title], text)
        assert dialog.fields["at z"].text() == "-540"
        assert dialog.fields["Temperature"].placeholderText() == "(4)"
        assert "shrinks by 0.415 %" in dialog.cooling.text() and "z = −538.837" in dialog.cooling.text()
        for _ in HELD:
            QTest.mouseClick(dialog.findings.offer, LEFT)
        type_into(dialog.fields["Temperature"], "293")
        assert dialog.record.origin == (-95, 95, -540)
        type_into(dialog.fields["Temperature"], "default")
        press(dialog, "Import")

    with editor.answering(choose):
        drop(editor, FAULTS / "cartridge.step")
    analysis = layout_gui.analyse(editor.design)
    assert not analysis.findings and not analysis.advice


def test_a_model_that_is_dragged_out_of_the_cold_in_the_dialog_keeps_its_size(editor, tmp_path):
    block((20, 20, 20), (50, 0, -230)).export(tmp_path / "cube.stl")

    def choose(dialog):
        QTest.keyClicks(dialog.units, "mm")
        assert dialog.record.temperature == 4
        editor.drag((50, -230), (50, 40), dialog.viewer.current)
        wait_until(lambda: dialog.record.temperature is None, 5)
        QApplication.processEvents()
        assert "room temperature" in dialog.cooling.text()
        press(dialog, "Import")

    with editor.answering(choose):
        drop(editor, tmp_path / "cube.stl")
    assert editor.design != preset("alma-band-9") and editor.design.models[0].temperature is None
