import json
import math
import random

import numpy as np
import pytest

import layout_gui
from layout_gui.design import edits
from layout_gui.drawing.views import folded, unfolded
from layout_gui.files.design_file import reading, writing
from layout_gui.geometry.views import FOLDED, TOP, UNFOLDED
from layout_gui.gestures import handles, snapping
from layout_gui.gestures.dragging import Drag
from layout_gui.reports import headline, tables
from layout_gui.verdict.judging import Verdict
from tests.helpers import PRESETS, changed, positions, preset

BAND_9 = preset("alma-band-9")


def handle_of(design, name, key="move", view=FOLDED):
    analysis = layout_gui.analyse(design)
    found = [handles.move_handle(analysis, name), *handles.handles(analysis, view, analysis.paths[0], name)]
    return next(each for each in found if each and (each.owner, each.key) == (name, key))


def drag(design, name, travel, key="move", view=FOLDED, **held):
    return Drag(design, handle_of(design, name, key, view), view, (0, 0)).to(travel, **held)


def assert_sound(design):
    analysis, frequency = layout_gui.analyse(design), design.frequencies[0]
    path = analysis.paths[-1]
    json.dumps(analysis.to_dict(), allow_nan=False)
    assert all(math.isfinite(each.margin) for each in analysis.findings)
    for picture in (
        *(folded.draw(analysis, view, frequency) for view in (FOLDED, TOP)),
        unfolded.draw(analysis, path, frequency),
    ):
        assert all(np.isfinite(shape.points).all() for shape in picture.shapes)
    shown = [
        headline.figures(Verdict(analysis), frequency),
        tables.results(path, path.beams).texts(),
        tables.prescription(analysis).texts(),
    ]
    assert "nan" not in str(shown) and "inf" not in str(shown)
    assert reading.read_text(writing.to_text(design)) == design


@pytest.mark.parametrize("name", PRESETS)
def test_random_drags_leave_a_sound_design(name):
    chance, design = random.Random(name), preset(name)
    for _ in range(14):
        analysis, view = layout_gui.analyse(design), chance.choice((FOLDED, FOLDED, TOP, UNFOLDED))
        part = chance.choice(list(analysis.visits))
        path = analysis.path(design.path_of(part))
        handle = chance.choice(
            [handles.move_handle(analysis, part)] * 4 + handles.handles(analysis, view, path, part)
        )
        press, reach = view.flat(handle.point), chance.choice((3, 30, 300))
        cursor = (press[0] + chance.gauss(0, reach), press[1] + chance.gauss(0, reach))
        if chance.random() < 0.25:
            cursor = view.flat(chance.choice(list(analysis.visits.values())).position)
        design = Drag(design, handle, view, press, path.name).to(cursor, shift=chance.random() < 0.2)
        assert_sound(design)


@pytest.mark.parametrize("bend", [0, 90, -90, 170])
def test_the_plainest_bends(bend):
    design = changed("alma-band-9", M3={"bend": float(bend)})
    assert_sound(design)
    assert_sound(drag(design, "M4", (5, 5)))


def test_a_mirror_dropped_on_its_neighbour_stops_short():
    at = positions(BAND_9)
    design = drag(BAND_9, "M4", tuple((at["M3"] - at["M4"])[::2]))
    assert 0 < design.element("M4").distance < 0.2
    assert_sound(design)


def test_an_ellipsoid_can_be_dragged_into_a_hyperboloid():
    designs = [
        drag(changed("alma-band-9", M4={"sky_focus": None}), "horn", (0, up), shift=True)
        for up in range(0, 44, 4)
    ]
    assert {layout_gui.analyse(each).conic("M4").family for each in designs} == {"ellipsoid", "hyperboloid"}
    for design in designs:
        assert_sound(design)


@pytest.mark.parametrize(("view", "moved"), [(FOLDED, (7, 0, -9)), (TOP, (7, -9, 0))])
def test_a_mirror_follows_the_cursor_and_its_neighbours_stay(view, moved):
    before, after = positions(BAND_9), positions(drag(BAND_9, "M4", (7, -9), view=view))
    assert [after[name] - before[name] for name in before] == [
        pytest.approx(each, abs=1e-9) for each in ((0, 0, 0), moved, (0, 0, 0))
    ]


def test_the_first_mirror_slides_along_the_incoming_ray():
    design = drag(BAND_9, "M3", (0, -10))
    assert design.element("M3").distance == pytest.approx(160, abs=0.01)
    assert positions(design)["M4"] == pytest.approx(positions(BAND_9)["M4"])


def test_shift_carries_all_that_follows():
    assert drag(BAND_9, "M3", (0, -10), shift=True).elements[1:] == BAND_9.elements[1:]


def test_a_grid_slides_on_its_leg_and_an_unfolded_drag_shares_two_gaps():
    complete = preset("alma-band-9-complete")
    assert positions(drag(complete, "grid", (5, 9)))["M4"] == pytest.approx(positions(complete)["M4"])
    assert [each.distance for each in drag(BAND_9, "M4", (10, 3), view=UNFOLDED).elements] == pytest.approx(
        [150, 105.906, 34.484]
    )


def test_a_bend_snaps_to_whole_degrees_and_to_its_best_value():
    handle = handle_of(BAND_9, "M4", "bend")
    free = Drag(BAND_9, handle, FOLDED, (0, 0))
    bend = free.to((3, 0)).element("M4").bend
    assert free.to((3, 0), control=True).element("M4").bend == round(bend) != bend
    assert free._replace(best_bend=round(bend + 0.5, 3)).to((3, 0)).element("M4").bend == round(bend + 0.5, 3)


def test_an_impossible_size_stops_at_the_limit():
    horn = drag(BAND_9, "horn", (0, 500), "slant_length").element("horn")
    assert horn.slant_length == pytest.approx(horn.diameter / 2, abs=0.01)


def test_a_roll_handle_rolls():
    design, (_, y, _) = drag(BAND_9, "M3", (-20, 0), "roll", TOP), handle_of(BAND_9, "M3", "roll", TOP).point
    at = positions(design)
    assert math.atan2(*(at["M4"] - at["M3"])[1::-1]) == pytest.approx(math.atan2(20, y), abs=0.01)


def test_measuring_snaps_to_centres_rims_foci_and_walls():
    analysis = layout_gui.analyse(edits.update(BAND_9, {"M3": {"sky_focus": 120.0}}))
    cursors = {
        (-46, -188): "M3 centre",
        (-68, -176): "M3 rim",
        (-48, -70): "M3 sky focus",
        (84, -222): "cartridge wall",
        (0, -230): "",
    }
    assert {cursor: snapping.snap(analysis, FOLDED, cursor, 3).name for cursor in cursors} == cursors
