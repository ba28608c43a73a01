import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel

import layout_gui
from layout_gui.design import edits
from layout_gui.design.elements import KINDS, Feed
from layout_gui.ui import theme
from tests.helpers import DATA, ODD_NAME, PRESETS, changed, oddly_named, preset
from tests.ui.driver import LEFT, type_into, wait_until


def test_it_opens_with_a_hint_and_fits_a_laptop(editor):
    assert editor.message.startswith("Drag a mirror")
    assert editor.figure("Cross-polar") == "0.040 %"
    assert editor.window.minimumSizeHint().width() < 1200 and editor.window.minimumSizeHint().height() < 680


def test_every_preset_shows_its_parts_with_labels_that_do_not_overlap(editor):
    for name in PRESETS:
        editor.window.storage.open(name)
        editor.keys("F")
        editor.keys("F")
        labels = [placed for placed, _ in editor.folded.overlay.labels]
        assert {each.label.text for each in labels} >= {each.name for each in preset(name).all_elements()}
        boxes = [each.box for each in labels]
        assert all(
            a is b or min(a[2], b[2]) <= max(a[0], b[0]) or min(a[3], b[3]) <= max(a[1], b[1])
            for a in boxes
            for b in boxes
        )


def test_selecting_anything_selects_it_everywhere(open_editor):
    editor = open_editor("alma-band-7")
    table, tree, findings = (
        editor.workspace.tabs.pages[0].table,
        editor.workspace.parts,
        editor.workspace.findings,
    )

    def selected():
        return table.selectedItems()[0].text(), tree.selectedItems()[0].text(0), editor.field("name").text()

    QTest.mouseClick(findings.viewport(), LEFT, pos=findings.visualItemRect(findings.item(0)).center())
    assert selected() == ("M1",) * 3
    QTest.mouseClick(table.viewport(), LEFT, pos=table.visualItemRect(table.item(1, 2)).center())
    assert selected() == ("window",) * 3 and not findings.selectedItems()
    editor.click(editor.place("M1"))
    assert selected() == ("M1",) * 3 and findings.selectedItems()


def test_the_inspector_has_every_key_of_every_record(open_editor):
    editor = open_editor(DATA / "format-1.toml")
    for handle, record in editor.design.records.items():
        editor.select(handle)
        assert set(editor.workspace.inspector.form.editors) - {"kind"} == set(
            edits.editable_keys(type(record))
        )
    assert not editor.document.undo_stack.count()


@pytest.mark.parametrize(("text", "value"), [("1.5 in", 38.1), ("42,5", 42.5), ("4 cm + 3", 43)])
def test_a_field_takes_units_commas_and_sums(editor, text, value):
    editor.select("M4")
    assert editor.enter("diameter", text).text() == f"{value:g}"
    editor.keys("Ctrl+Z")
    assert (editor.design, editor.field("diameter").text()) == (preset("alma-band-9"), "40")


@pytest.mark.parametrize(
    ("part", "key", "text", "cause"),
    [
        ("M4", "distance", "-1", "negative"),
        ("M4", "focal_length", "0", "zero"),
        ("M4", "bend", "3 mm", "an angle"),
        ("M4", "sky_focus", "", "needs a value"),
        ("M4", "bend", "x", "not a number"),
        ("M4", "name", "M3", "repeated"),
        ("horn", "slant_length", "2", "radius"),
    ],
)
def test_a_bad_entry_is_marked_in_place_and_changes_nothing(editor, part, key, text, cause):
    editor.select(part)
    field = editor.enter(key, text)
    assert any(
        cause in each.text() and each.isVisible() for each in editor.workspace.inspector.findChildren(QLabel)
    )
    assert editor.design == preset("alma-band-9") and field.text() == text
    editor.keys("Esc")
    assert not field.fault and editor.document.selection == part


def test_typing_is_taken_by_the_part_that_it_was_meant_for(editor):
    editor.select("M4")
    editor.field("diameter").setFocus()
    editor.field("diameter").selectAll()
    QTest.keyClicks(editor.field("diameter"), "44")
    editor.click(editor.place("M3"))
    assert editor.design == changed("alma-band-9", M4={"diameter": 44.0})


@pytest.mark.parametrize("kind", [each for each in KINDS.values() if each.kind != "pattern"])
def test_every_kind_is_traced_drawn_saved_and_undone(editor, tmp_path, kind):
    if issubclass(kind, Feed):
        editor.select("horn")
        choice = editor.field("kind")
        choice.setFocus()
        QTest.keyClicks(choice, kind.title[:3])
    else:
        editor.choose(kind.title)
    name = editor.document.selection
    assert type(editor.design.element(name)) is kind
    assert layout_gui.trace(editor.design, [661]).elements[name]["w"][0] > 0
    assert all(any(shape.owner == name for shape in view.picture.shapes) for view in editor.workspace.views)
    layout_gui.save(editor.design, tmp_path / "a.toml")
    assert layout_gui.load(tmp_path / "a.toml") == editor.design
    editor.keys("Ctrl+Z")
    assert editor.design == preset("alma-band-9")


def test_a_design_is_built_from_nothing(editor):
    editor.keys("Ctrl+Shift+N")
    for command in ("Curved mirror", "Flat mirror", "Plate", "Hole in this plate", "Cartridge"):
        editor.choose(command)
    editor.enter("diameter", "300")
    editor.select("[telescope]")
    editor.enter("edge_taper", "10 dB")
    editor.select("M1")
    editor.keys("Alt+Up")
    design = editor.design
    assert [each.name for each in design.elements] == ["M1", "M2", "horn"]
    assert (design.cartridge.diameter, design.telescope.edge_taper, len(design.plates[0].bores)) == (
        300,
        10,
        2,
    )
    editor.choose("Start from a horn")
    assert editor.tile("Match").note == "horn to horn"


def test_deleting_a_grid_asks_about_its_branch_and_is_one_step(open_editor):
    editor = open_editor("alma-band-7-complete")
    editor.select("grid")
    with editor.answering("Cancel", "Remove") as asked:
        editor.keys("Del")
        assert editor.design.branches
        editor.keys("Del")
    assert "second polarisation" in asked[0] and not editor.design.branches
    editor.keys("Ctrl+Z")
    assert editor.design == preset("alma-band-7-complete")


def test_the_unfolded_view_follows_the_path_and_a_path_can_be_hidden(open_editor):
    editor = open_editor("alma-band-9-complete")
    editor.select("M5")
    assert {label.text for label in editor.unfolded.picture.labels} >= {"horn", "M5", "LO horn", "4 K plate"}
    tree = editor.workspace.parts
    dot = tree.visualRect(tree.indexFromItem(tree.items_by_handle["LO"], 1)).center()
    for state in ("dimmed", "hidden"):
        QTest.mouseClick(tree.viewport(), LEFT, pos=dot)
        assert editor.document.visibility("LO") == state
    assert {shape.path for shape in editor.folded.picture.shapes} == {
        "",
        "signal",
        "second polarisation",
        "LO'",
    }


def test_the_frequency_control(editor):
    type_into(editor.window.frequency.field, "0,72 THz")
    assert editor.figure("Cross-polar") == "0.036 %"
    QTest.keyClick(editor.window.frequency.slider, Qt.Key.Key_Home)
    assert editor.window.frequency.field.text() == "602" and not editor.document.undo_stack.count()


@pytest.mark.parametrize("index", [1, 2, 4, 5])
def test_slow_figures_are_stale_until_they_arrive(open_editor, index):
    editor = open_editor("alma-band-9-complete")
    tabs = editor.workspace.tabs
    QTest.mouseClick(tabs.tabBar(), LEFT, pos=tabs.tabBar().tabRect(index).center())
    page = tabs.currentWidget()

    def figures():
        wait_until(lambda: not page.stale)
        return page.table.table.rows if page.table else page.plots[0].curves[0].yData.tolist()

    before = figures()
    editor.select("M4")
    with editor.dragging(editor.place("M4")) as move:
        move((32, -120))
        assert tabs.stale.text() and page.stale
    assert figures() != before and not tabs.stale.text()
    editor.select("LO'")
    assert figures() != before


def test_the_region_fills_in_behind_a_drag(editor):
    editor.select("M4")
    editor.keys("H")
    editor.keys("G")
    wait_until(lambda: editor.folded.region.shapes)
    with editor.dragging(editor.place("M4")) as move:
        move((35, -110))
        assert not editor.workspace.region.worker.busy and editor.folded.region.shapes
    wait_until(lambda: editor.folded.region.labels)
    assert all(label.text.endswith(" %") for label in editor.folded.region.labels)
    editor.keys("G")
    assert not editor.folded.region.shapes


def test_tables_and_views_copy_to_the_clipboard(open_editor):
    editor, clipboard = open_editor(oddly_named()), QApplication.clipboard()
    editor.keys("Ctrl+C")
    assert clipboard.image().size() == editor.folded.grab().size()
    editor.keys("Ctrl+Shift+C")
    assert f"\n'{ODD_NAME}\t7" in clipboard.text()
    assert "=M2 &lt;&amp;&gt; é" in clipboard.mimeData().html()
    clipboard.clear()


def test_the_theme_changes_everywhere(editor):
    for scheme, colours in (("Dark", theme.DARK), ("Light", theme.LIGHT)):
        editor.choose(scheme)
        QApplication.processEvents()
        assert editor.folded.grab().toImage().pixelColor(60, 300).name() == colours.canvas
        assert editor.workspace.message.note.palette().windowText().color().name() == colours.text


def test_an_unset_key_shows_the_value_in_use(editor):
    editor.select("M4")
    assert [editor.field(key).placeholderText() for key in ("roughness", "temperature")] == ["(3)", "(4)"]
    editor.select("90 K shield")
    assert editor.field("temperature").placeholderText() == "(90)"


def test_escape_leaves_the_inspector_so_that_keys_are_commands_again(editor):
    editor.select("M4")
    editor.enter("diameter", "42")
    editor.keys("Esc")
    editor.keys("M")
    assert editor.workspace.measuring and editor.field("name").text() == "ALMA band 9 (2003)"


def test_after_a_renaming_keys_are_commands_again(editor):
    editor.click(editor.place("M3"))
    editor.keys("F2")
    QTest.keyClicks(editor.window.focusWidget(), "first\r")
    editor.keys("]")
    assert editor.design.elements[0].name == "first" and editor.document.selection == "M4"


def test_parts_added_to_a_blank_design_clear_each_other_and_stay_in_sight(editor):
    editor.keys("Ctrl+Shift+N")
    for command in ("Curved mirror", "Curved mirror", "Mixer block", "Cartridge"):
        editor.select("horn")
        editor.choose(command)
    assert len(editor.design.elements) == 3 and editor.design.element("horn").block == 20
    assert editor.is_clear and not editor.folded.outgrown()


@pytest.mark.parametrize("name", ["alma-band-3", "alma-band-3-2001", "alma-band-4-2001"])
def test_crowded_plates_are_named_in_their_order(open_editor, name):
    editor = open_editor(name)
    levels = {placed.label.text: placed.box[1] for placed, _ in editor.folded.overlay.labels}
    assert levels["window"] > levels["90 K shield"] > levels["15 K shield"]
