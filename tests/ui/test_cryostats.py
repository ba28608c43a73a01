"""Walls and enclosures in the editor, with mouse and keys."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import layout_gui
from layout_gui.design.elements import Window
from layout_gui.solve.templates import new_designs, new_walls
from tests.helpers import preset, report
from tests.ui.driver import LEFT, press, type_into, wait_until

EXAMPLE = "example-side-dewar"


def pick(editor, title, entry):
    """Click a menu's title, and then one of its entries."""
    bar = editor.window.menuBar()
    opener = next(each for each in bar.actions() if each.text().replace("&", "") == title)
    QTest.mouseClick(bar, LEFT, pos=bar.actionGeometry(opener).center())
    wait_until(QApplication.activePopupWidget)
    menu = QApplication.activePopupWidget()
    action = next(each for each in menu.actions() if each.text().replace("&", "") == entry)
    QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(action).center())


def choose(box, start):
    box.setFocus()
    wanted = box.findText(start, Qt.MatchFlag.MatchStartsWith)
    for _ in range(wanted - box.currentIndex()):
        QTest.keyClick(box, Qt.Key.Key_Down)


def test_the_side_looking_receiver_is_built_from_new_design(editor):
    def fill(dialog):
        type_into(dialog.fields["Frequencies"], "210 to 250")
        type_into(dialog.fields["Aperture"], "9")
        type_into(dialog.fields["Slant length"], "60")
        choose(dialog.cryostat, "N")
        press(dialog, "Create")

    with editor.answering(fill):
        editor.keys("Ctrl+N")
    for part, keys in (
        ("[entry]", {"tilt": "0"}),
        ("M1", {"distance": "30 cm", "bend": "90"}),
        ("M2", {"distance": "360", "bend": "-51"}),
    ):
        editor.select(part)
        for key, text in keys.items():
            editor.enter(key, text)
    editor.keys("Ctrl+M")
    pick(editor, "Solve", "Size the mirrors to their clearance")
    editor.select("horn")
    pick(editor, "Add", "Wire grid")
    for key, text in (("distance", "72"), ("diameter", "28")):
        editor.enter(key, text)
    pick(editor, "Solve", "Match now")
    editor.select("M2")
    for _ in range(3):
        pick(editor, "Add", "Box enclosure")
    for enclosure, material in zip(editor.design.enclosures, ("Z", "PT", "H"), strict=True):
        editor.select(enclosure.ports[0].name)
        choose(editor.field("material"), material)
    pick(editor, "Solve", "Match now")
    pick(editor, "Solve", "Size the mirrors to their clearance")

    design = editor.design
    assert [(each.kelvin, each.ports[0].face, each.ports[0].material) for each in design.enclosures] == [
        (4, "-x", "Zitex"),
        (50, "-x", "PTFE"),
        (290, "-x", "HDPE"),
    ]
    assert editor.is_clear and editor.figure("Match") == "100.00 %"
    signal, second = report(design)["paths"]
    kelvins = {term["part"]: term["temperature"] for term in signal["results"][1]["budget"]["terms"]}
    assert (signal["results"][1]["frequency"], kelvins["M1"], kelvins["M2"]) == (230, 290, 4)
    assert second["results"][1]["coupling"] == pytest.approx(1)


def test_new_design_offers_a_box_dewar(editor):
    def fill(dialog):
        choose(dialog.cryostat, "B")
        assert not dialog.fields["Window x"].isVisible()
        press(dialog, "Create")

    with editor.answering(fill):
        editor.keys("Ctrl+N")
    assert [each.name for each in editor.design.enclosures] == ["4 K shield", "50 K shield", "dewar"]
    assert {each.blank for each in editor.design.elements[:2]} == {"ellipse"}
    assert editor.is_clear and editor.figure("Match") == "100.00 %"


def test_an_enclosure_is_dragged_by_its_wall_and_sized_by_its_handles(open_editor):
    editor = open_editor(EXAMPLE)
    dewar = editor.design.records["dewar"]
    wall = (dewar.x + 30, dewar.z - dewar.height / 2 - 6)
    editor.drag(wall, (wall[0], wall[1] + 20))
    assert editor.design.records["dewar"].z == pytest.approx(dewar.z + 20, abs=0.02)
    assert any("misses the hole in dewar" in line for line in editor.listed_findings())
    editor.keys("Ctrl+Z")
    editor.select("dewar")
    x, z = editor.handle("dewar", "width")
    editor.drag((x, z), (x + 10, z))
    assert editor.design.records["dewar"].width == pytest.approx(dewar.width + 20)
    editor.select("window")
    x, z = editor.handle("window", "v")
    editor.drag((x, z), (x, z + 500))
    port = editor.design.records["window"]
    assert port.v + port.diameter / 2 == pytest.approx(dewar.height / 2, abs=0.1)  # it stops at the edge


def test_a_finite_plate_is_moved_sized_and_tilted(open_editor):
    design, name = new_walls.add_plate(preset("alma-band-9"), "M3")
    editor, plate = open_editor(design), design.records[name]
    editor.select(name)
    editor.folded.setFocus()
    QTest.keyClick(editor.folded, Qt.Key.Key_Right)
    assert editor.design.records[name].x == pytest.approx(plate.x + 1)
    x, z = editor.handle(name, "width")
    editor.drag((x, z), (x + 5, z))
    assert editor.design.records[name].width == pytest.approx(plate.width + 10, abs=0.05)
    x, z = editor.handle(name, "tilt")
    editor.drag((x, z), (x, z - 10))
    assert editor.design.records[name].tilt > plate.tilt + 10


def test_a_window_is_tilted_by_its_handle(open_editor):
    design, name = new_designs.add_element(preset("alma-band-9"), Window, "M3")
    editor = open_editor(design)
    editor.select(name)
    x, z = editor.handle(name, "tilt")
    editor.drag((x, z), (x, z + 3))
    body = layout_gui.analyse(editor.design).solids[name]
    assert abs(editor.design.element(name).tilt) > 5
    assert abs(body.frame.find((x, 0, z + 3))[2]) < 0.05  # its plane follows the cursor


def test_a_shield_that_is_dragged_through_the_next_collides_with_it(open_editor):
    editor = open_editor(EXAMPLE, size=(1900, 1100))
    editor.select("4 K shield")
    x, z = editor.handle("4 K shield", "height")
    editor.drag((x, z), (x, z + 11.9))
    assert editor.is_clear
    editor.keys("Ctrl+Z")
    editor.drag((x, z), (x, z + 12.5))
    assert editor.listed_findings() == ["Collision error: 4 K shield collides with 50 K shield, 0.50 mm deep"]
