"""Follows the manual's guides to the letter. With LAYOUT_GUI_PICTURES set, it renews their pictures too."""

import os

import pytest
from PIL import Image
from PySide6.QtTest import QTest

import layout_gui
from tests.helpers import ROOT
from tests.models import MODELS
from tests.ui.driver import LEFT, naming, press, type_into, wait_until

DOCS = ROOT / "docs"


def settle(editor):
    wait_until(lambda: editor.workspace.true_field.idle and not editor.workspace.region.worker.busy, 120)


def picture(widget, name):
    if os.environ.get("LAYOUT_GUI_PICTURES"):
        QTest.qWait(1000)
        assert widget.grab().save(str(DOCS / name))


def says(page, *phrases):
    text = " ".join((DOCS / page).read_text(encoding="utf-8").split())
    assert [each for each in phrases if each not in text] == []


def test_the_guide_to_requirements(open_editor):
    editor = open_editor("alma-band-9-complete", physical=True)
    wait_until(lambda: "physical optics" in editor.tile("Cross-polar").note)
    before = editor.figure("Cross-polar")
    editor.select("horn")
    editor.enter("polarisation", "0")
    wait_until(lambda: "physical optics" in editor.tile("Cross-polar").note)
    says("guide-requirements.md", f"from {before} to {editor.figure('Cross-polar')}")
    headline = editor.workspace.headline
    QTest.mouseClick(headline, LEFT, pos=headline.tile(6).center())
    editor.enter("cross_polar", "-23 dB")
    assert editor.figure("Verdict") == "Not met"
    if os.environ.get("LAYOUT_GUI_PICTURES"):
        settle(editor)
        picture(editor.window, "requirements.png")
    press(editor.workspace.findings, "Turn horn to 121°")
    assert editor.tile("Verdict").note == "no live fault"


def test_the_worked_example(open_editor, tmp_path):
    editor = open_editor(physical=True)

    def new_design(dialog):
        dialog.band.setCurrentText("ALMA band 6")
        type_into(dialog.fields["Aperture"], "7.5")
        type_into(dialog.fields["Slant length"], "45")
        press(dialog, "Create")

    with editor.answering(new_design):
        editor.keys("Ctrl+N")
    tabs = editor.workspace.tabs
    QTest.mouseClick(tabs.tabBar(), LEFT, pos=tabs.tabBar().tabRect(tabs.indexOf(tabs.physical)).center())
    settle(editor)
    says("example.md", f"physical optics gives {editor.figure('Aperture efficiency')}")
    assert editor.tile("Verdict").status == "good"
    picture(editor.window, "example-new.png")
    QTest.mouseClick(tabs.tabBar(), LEFT, pos=tabs.tabBar().tabRect(0).center())

    def place(dialog):
        for title, text in (("Origin at x", "10"), ("at y", "-10"), ("at z", "-226")):
            type_into(dialog.fields[title], text)
        press(dialog, "Import")

    with editor.answering(naming(MODELS / "stand.step"), place):
        editor.keys("Ctrl+Shift+I")
    assert "horn block collides with stand (post)" in editor.listed_findings()[0]
    editor.choose("Hold match")
    editor.select("M2")
    if os.environ.get("LAYOUT_GUI_PICTURES"):
        editor.choose("Where can it go")
        QTest.qWait(1000)
        settle(editor)
        picture(editor.window, "example-collision.png")
        editor.choose("Where can it go")

    editor.enter("distance", "168")
    gap = editor.document.analysis.gap_between("horn", "stand").gap
    says(
        "example.md", f"clears the post by {gap:.1f} mm", f"M2 passes only {editor.figure('Least clearance')}"
    )
    editor.enter("diameter", "66")
    editor.keys("4")
    assert editor.workspace.viewer.kind == "3D"
    settle(editor)
    assert {each.status for each in editor.workspace.headline.figures} == {"good"}
    picture(editor.window, "example-clear.png")
    with editor.answering(naming(tmp_path / "mine.toml")):
        editor.keys("Ctrl+S")
    assert layout_gui.load(tmp_path / "mine.toml").element("M2").diameter == pytest.approx(66)
    if os.environ.get("LAYOUT_GUI_PICTURES"):
        layout_gui.export(editor.design, tmp_path / "sheet.png", warm=True)
        with Image.open(tmp_path / "sheet.png") as sheet:
            sheet.thumbnail((1400, 1000), Image.Resampling.LANCZOS)
            sheet.convert("RGB").save(DOCS / "example-sheet.png", optimize=True)
