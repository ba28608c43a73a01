"""Follows the guides that are too slow for the test suite, prints their figures, and renews their pictures.

xvfb-run -a python -m tests.manual.pictures [GUIDE ...]
"""

import os
import sys
import tempfile
from pathlib import Path

from PIL import Image
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel

import layout_gui
from layout_gui import cli
from layout_gui.ui.window import MainWindow
from tests.helpers import ROOT
from tests.mounts import FAULTS, HELD, cooled, notes
from tests.ui.driver import LEFT, Driver, naming, press, type_into, wait_until
from tests.ui.test_cryostats import choose, pick

SCRATCH = Path(tempfile.mkdtemp())


def opened(source="alma-band-9"):
    window = MainWindow(layout_gui.load(source), str(source))
    window.resize(1366, 740)
    window.show()
    window.activateWindow()
    QTest.qWait(300)
    return Driver(None, window)


def tell(editor, step, settled=True):
    if settled:
        QTest.qWait(700)
        wait_until(lambda: editor.workspace.true_field.idle, 200)
    print(f"\n{step}: {editor.message}")
    print(
        *(f"{each.value} ({each.status}; {each.note})" for each in editor.workspace.headline.figures),
        sep=" | ",
    )
    print(*editor.listed_findings(), sep="\n", flush=True)


def picture(widget, name):
    QTest.qWait(500)
    widget.grab().save(str(SCRATCH / name))
    with Image.open(SCRATCH / name) as image:
        small = image.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
        small.save(ROOT / "docs" / name, optimize=True)


def show_tab(editor, title):
    tabs = editor.workspace.tabs
    tabs.setCurrentIndex(next(n for n in range(tabs.count()) if tabs.tabText(n) == title))
    return tabs.currentWidget()


def first_steps():
    editor = opened()
    tell(editor, "opened")
    start = editor.place("M4")
    editor.drag(start, (start[0] + 10, start[1] + 10))
    tell(editor, "dragged")
    picture(editor.window, "first-drag.png")
    editor.choose("Match now")
    tell(editor, "matched")
    editor.choose("Undo")
    editor.choose("Undo")
    editor.choose("Hold match")
    editor.drag(start, (start[0], -55))
    tell(editor, "in the shield")
    picture(editor.window, "first-collision.png")
    editor.drag(editor.place("M4"), (start[0] + 10, start[1] + 10))
    tell(editor, "out again")
    editor.choose("Size the mirrors to their clearance")
    tell(editor, "sized")
    return editor


def enter(editor, part, **keys):
    editor.select(part)
    for key, value in keys.items():
        editor.enter(key, str(value))


def two_mirrors():
    """The start of the guides to a receiver and to a cryostat."""
    editor = opened()

    def fill(dialog):
        dialog.band.setCurrentText("ALMA band 6")
        type_into(dialog.fields["Aperture"], "9")
        type_into(dialog.fields["Slant length"], "60")
        dialog.cryostat.setCurrentText("None")
        press(dialog, "Create")

    with editor.answering(fill):
        editor.choose("New design")
    editor.choose("Hold match")
    enter(editor, "M1", distance=300, bend=60)
    enter(editor, "M2", distance=360, bend=-50)
    editor.choose("Size the mirrors to their clearance")
    tell(editor, "two mirrors")
    return editor


def receiver():
    editor = two_mirrors()
    editor.select("horn")
    pick(editor, "Add", "Wire grid")
    tell(editor, "grid added", settled=False)
    enter(editor, "grid", distance=72, diameter=32)
    tell(editor, "grid")
    editor.select("M2")
    pick(editor, "Add", "Beam splitter")
    enter(editor, "LO horn", distance=200)
    tell(editor, "splitter", settled=False)
    pick(editor, "Add", "Curved mirror")
    tell(editor, "added", settled=False)
    enter(editor, "M3", bend=-80)
    editor.choose("Size the mirrors to their clearance")
    tell(editor, "LO mirror")
    print(layout_gui.trace(editor.design, [211, 243, 275], path="LO").coupling)
    editor.choose("Zoom to fit")
    picture(editor.window, "receiver.png")
    return editor


def cryostat():
    editor = two_mirrors()
    editor.select("M2")
    for _ in range(3):
        pick(editor, "Add", "Box enclosure")
    tell(editor, "enclosures")
    for enclosure, material in zip(editor.design.enclosures, ("Z", "PT", "H"), strict=True):
        editor.select(enclosure.ports[0].name)
        choose(editor.field("material"), material)
    editor.choose("Size the mirrors to their clearance")
    print(editor.design.enclosures)
    editor.choose("Zoom to fit")
    show_tab(editor, "Losses")
    tell(editor, "panes")
    print(editor.document.analysis.to_dict()["paths"][0]["results"][1]["budget"]["infrared"])
    picture(editor.window, "cryostat.png")
    editor.field("matched").click()
    tell(editor, "bare")
    return editor


def tight_space():
    editor = opened()
    editor.select(editor.design.cartridge.handle)
    editor.enter("floor", "-180")
    tell(editor, "floor raised")
    picture(editor.window, "tight-before.png")

    def search(dialog):
        press(dialog, "Search")
        wait_until(lambda: not (dialog.worker.busy or dialog.checker.busy), 80)
        QTest.qWait(300)
        print(dialog.status.text(), *(dialog.results.item(n).text() for n in range(dialog.results.count())))
        picture(dialog, "tight-fit.png")
        press(dialog, "Apply")

    with editor.answering(search):
        editor.choose("Fit")
    tell(editor, "applied")
    picture(editor.window, "tight-after.png")
    return editor


def true_field():
    editor = opened()
    show_tab(editor, "Physical optics")
    editor.choose("True field")
    tell(editor, "opened")
    picture(editor.window, "true-field.png")
    editor.choose("True field")
    editor.select("M3")
    editor.enter("diameter", "20")
    tell(editor, "M3 of 20 mm")
    picture(editor.window, "true-field-cut.png")
    return editor


def scan():
    moved = layout_gui.load("alma-band-9")
    print(moved.element("horn").distance)
    layout_gui.save(layout_gui.edit(moved, "horn", distance=45), SCRATCH / "moved.toml")
    cli.main(["physical-optics", str(SCRATCH / "moved.toml"), "-o", str(SCRATCH / "practice.csv")])
    editor = opened()
    with editor.answering(naming(SCRATCH / "practice.csv"), "Open"):
        editor.choose("Open a scan of a beam")
    page = editor.window.scans.page
    for title in ("Figures", "Differences", "Causes"):
        QTest.mouseClick(page.switch.buttons[title], LEFT)
        wait_until(lambda: not page.stale)
        print(page.table.table.texts()[:14], page.caption.text(), page.warning.text())
    tell(editor, "causes")
    picture(editor.window, "scan-causes.png")
    return editor


def mounting():
    editor = opened(FAULTS / "mounted.toml")
    editor.select("model")
    editor.choose("Remove")

    def place(dialog):
        dialog.up.setCurrentText("its y axis")
        for title, text in (("Origin at x", "-95"), ("at y", "95"), ("at z", "-540")):
            type_into(dialog.fields[title], text)
        for _ in range(3):
            QTest.qWait(500)
            print(dialog.findings.offer.text())
            QTest.mouseClick(dialog.findings.offer, LEFT)
        print([each.text() for each in dialog.findChildren(QLabel) if "shrinks" in each.text()])
        press(dialog, "Import")

    with editor.answering(naming(FAULTS / "cartridge.step"), place):
        editor.choose("Import CAD model")
    tell(editor, "imported", settled=False)
    print("0.6 mm too low:", notes(cooled(z=-540.6, holds=HELD)))
    return editor


def workshop():
    editor = opened()
    editor.choose("Warm layout")
    tell(editor, "warm", settled=False)
    cli.main(["pack", "alma-band-9", "-o", str(SCRATCH / "pack")])
    print(*(each.name for each in sorted((SCRATCH / "pack").rglob("*"))))
    print((SCRATCH / "pack" / "prescription-warm.csv").read_text(encoding="utf-8-sig"))
    return editor


GUIDES = [first_steps, receiver, cryostat, tight_space, true_field, scan, mounting, workshop]

if __name__ == "__main__":
    os.environ["LAYOUT_GUI_HOME"] = str(SCRATCH)
    application = QApplication([])
    for guide in GUIDES:
        if guide.__name__ in sys.argv[1:] or not sys.argv[1:]:
            print(f"\n== {guide.__name__}")
            followed = guide()
            followed.document.undo_stack.setClean()
            followed.window.close()
