import pytest

import layout_gui
from layout_gui import DesignError
from layout_gui.design import configurations, edits
from layout_gui.design.elements import Grid
from layout_gui.files.design_file import reading, writing
from layout_gui.solve.templates import new_designs
from tests.helpers import changed, preset

COMPLETE = preset("alma-band-9-complete")


def test_renaming_a_grid_keeps_its_branch():
    assert edits.set_key(COMPLETE, "grid", "name", "G").branches[0].origin == "G"


def test_removing_a_grid_takes_all_that_hangs_on_it_and_keeps_the_path_s_length():
    design = edits.remove(COMPLETE, "grid")
    assert [branch.name for branch in design.branches] == ["LO"]
    assert design.element("M4").distance == pytest.approx(95.906)


def test_a_path_keeps_its_feed():
    with pytest.raises(DesignError, match="needs its feed"):
        edits.remove(COMPLETE, "horn")


def test_reordering_keeps_the_gaps():
    design = edits.reorder(preset("alma-band-9"), "M3", 1)
    assert [(each.name, each.distance) for each in design.elements[:2]] == [("M4", 150), ("M3", 95.906)]


def test_configurations_keep_their_edits_through_steps_and_a_file():
    design = edits.set_key(configurations.add(preset("alma-band-9"), "Short"), "M4", "distance", 80.0)
    design = reading.read_text(writing.to_text(configurations.switch(design, "Baseline")))
    assert design.elements == preset("alma-band-9").elements
    short = configurations.switch(design, configurations.neighbour(design, 1))
    assert short.elements == changed("alma-band-9", M4={"distance": 80.0}).elements
    assert configurations.remove_live(short).elements == design.elements


def test_a_new_grid_is_rolled_to_where_its_branch_raises_the_fewest_errors():
    design, name = new_designs.add_element(preset("alma-band-9"), Grid, "M4")
    flat = edits.update(design, {name: {"roll": 0}})
    assert layout_gui.analyse(design).error_count < layout_gui.analyse(flat).error_count


def test_a_change_of_numbers_gives_the_design_that_its_file_would():
    design = edits.update(COMPLETE, {"M4": {"distance": 40.0}, "M6'": {"bend": 80.0}})
    read = layout_gui.from_dict(design.to_dict())
    assert design == read and design.records == read.records and list(design.records) == list(read.records)
    assert design.element("M6'").bend == 80 != COMPLETE.element("M6'").bend
    assert design.branches_in_order() == read.branches_in_order()
    assert layout_gui.analyse(design).to_dict() == layout_gui.analyse(read).to_dict()
    with pytest.raises(DesignError, match="repeated"):
        edits.set_key(design, "M4", "name", "M3")
