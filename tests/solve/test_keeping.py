"""Made parts keep their shape, and anchored parts their place."""

import json
import random

import numpy as np
import pytest

import layout_gui
from layout_gui.design import edits
from layout_gui.design.elements import Flat
from layout_gui.errors import NoSolution
from layout_gui.files.design_file import reading, writing
from layout_gui.geometry.views import FOLDED, TOP, UNFOLDED
from layout_gui.gestures import handles
from layout_gui.gestures.dragging import Drag
from layout_gui.solve.fit import aids, region
from layout_gui.solve.kinematics import constraints, linkage
from layout_gui.solve.match import all_paths
from layout_gui.solve.templates import new_designs
from tests.helpers import PRESETS, changed, positions, preset

COMPLETE = "alma-band-9-complete"
LO_PARTS = ("M5", "M6", "LO horn", "M5'", "M6'", "LO horn'")


def flagged(design, made=(), anchored=()):
    for name in made:
        design = layout_gui.edit(design, name, made=True)
    for name in anchored:
        design = layout_gui.edit(design, name, anchored=True)
    return design


def assert_kept(before, after):
    """By the report's places, the file's keys and the mirrors' surfaces."""
    old, new = layout_gui.analyse(before), layout_gui.analyse(after)
    for element in before.all_elements():
        name = element.name
        if element.anchored:
            assert new.visits[name].position == pytest.approx(old.visits[name].position, abs=1e-6)
        if element.made:
            unplaced = {"distance": 0, "roll": 0}
            assert vars(after.element(name)) | unplaced == vars(element) | unplaced
            assert new.conic(name) == old.conic(name)


@pytest.mark.parametrize("hold", [False, True])
@pytest.mark.parametrize("name", PRESETS)
def test_random_drags_never_change_a_made_part_or_move_an_anchored_one(name, hold):
    chance = random.Random(f"{name} {hold}")
    names = [element.name for element in preset(name).all_elements()]
    made, anchored = ([each for each in names if chance.random() < share] for share in (0.4, 0.25))
    start = design = flagged(preset(name), made, anchored)
    for _ in range(8):
        analysis, view = layout_gui.analyse(design), chance.choice((FOLDED, FOLDED, TOP, UNFOLDED))
        part = chance.choice(names)
        path = analysis.path(design.path_of(part))
        handle = chance.choice(
            [handles.move_handle(analysis, part)] * 5 + handles.handles(analysis, view, path, part)
        )
        travel = tuple(chance.gauss(0, chance.choice((3, 30, 300))) for _ in "xy")
        drag = Drag(design, handle, view, (0, 0), path.name, loose_feed=hold)
        dragged = drag.to(travel, shift=chance.random() < 0.2)
        try:
            design = (
                all_paths.hold(design, dragged, locked=all_paths.joints_locked_by_drag(dragged, part))
                if hold
                else dragged
            )
        except NoSolution:
            design = dragged
        assert_kept(start, design)
        traced = [layout_gui.trace(design, design.frequencies, each).coupling for each in design.chains()]
        assert np.isfinite(traced).all()
    assert layout_gui.from_dict(json.loads(json.dumps(design.to_dict(), allow_nan=False))) == design


def test_the_linkage_moves_parts_as_small_edits_do():
    design = preset(COMPLETE)
    places = dict.fromkeys(("horn", "horn'", "M6", "LO horn'"), (0, 0, 0))
    joined = linkage.Linkage(design, linkage.joints_to_all(design, places))
    at, jacobian = joined.misses(places)(joined.present)
    for column, (name, key) in enumerate(joined.joints):
        nudged = linkage.visits_of(edits.update(design, {name: {key: joined.present[column] + 1e-6}}))
        moved = np.ravel([nudged[each].position for each in places])
        assert (moved - at) / 1e-6 == pytest.approx(jacobian[:, column], abs=1e-4)


@pytest.mark.parametrize("hold", [False, True])
@pytest.mark.parametrize("way", [(1, 0, 0), (-1, 0, 0), (0, 0, 1), (0, 0, -1), (0, 1, 0), (0.6, 0, -0.8)])
def test_m4_of_the_complete_band_9_moves_and_its_lo_stays_in_its_holes(way, hold):
    before = all_paths.match(preset(COMPLETE)) if hold else preset(COMPLETE)
    target = positions(before)["M4"] + 10 * np.array(way)
    after = constraints.move(before, "M4", tuple(target.tolist()), loose_feed=hold)
    if hold:
        after = all_paths.hold(before, after)
        for path in ("signal", "second polarisation"):
            assert layout_gui.trace(after, after.frequencies, path).coupling == pytest.approx(1)
    was, now, analysis = positions(preset(COMPLETE)), positions(after), layout_gui.analyse(after)
    assert now["M4"] == pytest.approx(target)
    assert all(now[name] == pytest.approx(was[name], abs=1e-6) for name in LO_PARTS)
    for finding in analysis.findings:
        assert not any("plate" in part or "hole" in part for part in finding.parts)
        assert finding.kind != "collision" or "cartridge" not in finding.parts
    assert [len(analysis.path(path).crossings) > 1 for path in ("LO", "LO'")] == [True, True]


def test_a_made_mirror_follows_the_cursor_and_takes_its_horn_along():
    before = flagged(preset("alma-band-9"), made=["M4"])
    target = positions(before)["M4"] + (7, 0, -9)
    after = constraints.move(before, "M4", tuple(target.tolist()))
    assert positions(after)["M4"] == pytest.approx(target)
    assert positions(after)["M3"] == pytest.approx(positions(before)["M3"])
    assert after.element("horn") == before.element("horn")
    assert_kept(before, after)


def test_a_made_mirror_slides_along_its_ray_where_it_cannot_aim():
    before = preset("example-bench")
    after = constraints.move(before, "M2", tuple((positions(before)["M2"] + (0, 0, 20)).tolist()))
    # The leg between the mirrors keeps its slope of 45°.
    sign = np.sign(positions(before)["M2"][2])
    assert after.element("M1").distance == pytest.approx(150 + 20 * sign)
    assert after.element("M2").distance == pytest.approx(525 + 20 * sign * 2**0.5)


def test_an_anchored_mirror_shields_what_follows_it():
    before = flagged(preset("alma-band-9"), anchored=["M4"])
    after = layout_gui.edit(before, "M3", distance=160)
    assert after.element("M3").distance == 160
    assert positions(after)["horn"] == pytest.approx(positions(before)["horn"])
    assert_kept(before, after)


def test_a_typed_value_holds_and_the_neighbours_give_way():
    before = flagged(preset("alma-band-9"), anchored=["horn"])
    for part, key, value in (("horn", "distance", 50), ("M4", "bend", -55), ("entry", "x", -45)):
        after = layout_gui.edit(before, part, **{key: value})
        assert getattr(after.find(part) or after.entry, key) == value
        assert_kept(before, after)


def test_what_cannot_be_kept_is_refused_by_name():
    with pytest.raises(layout_gui.DesignError, match="LO horn is anchored"):
        layout_gui.edit(preset(COMPLETE), "LO horn", distance=30)
    freed = layout_gui.edit(preset(COMPLETE), "LO horn", distance=30, anchored=False)
    assert freed.element("LO horn").distance == 30


def test_a_mirror_can_be_added_before_an_anchored_horn_and_removed():
    before = flagged(preset("alma-band-9"), anchored=["horn"])
    added, name = new_designs.add_element(before, Flat, "horn")
    added = constraints.with_anchors_restored(before, added)
    assert_kept(before, added)
    assert_kept(before, constraints.with_anchors_restored(added, edits.remove(added, name)))


def test_the_aids_leave_made_parts_alone():
    design = flagged(preset("alma-band-9"), made=["M4", "horn"])
    for aid, name in (
        (aids.bend_for_least_cross_polar, "M4"),
        (aids.shape_to_beam, "M4"),
        (aids.swap_horn, "horn"),
    ):
        with pytest.raises(NoSolution, match=f"{name} is made"):
            aid(design, name)
    sized = aids.size_mirrors(design)
    assert not aids.can_be_shaped(design, "M4") and sized.element("M3") != design.element("M3")
    assert_kept(design, sized)


def test_making_a_mirror_fixes_the_surface_that_it_has():
    free = changed("alma-band-9", M4={"sky_focus": None})
    surface = layout_gui.analyse(free).conic("M4")
    text = writing.to_text(edits.update(free, {"M4": {"made": True}}))
    read = reading.read_text(text)
    assert writing.to_text(read) == text
    for made in (flagged(free, made=["M4"]), read):
        moved = layout_gui.edit(made, "horn", distance=60)
        assert layout_gui.analyse(moved).conic("M4").skew == pytest.approx(surface.skew, abs=1e-12)
        assert reading.read_text(writing.to_text(moved)) == moved


def test_a_focus_at_infinity_can_be_fixed():
    mirror = {"name": "M", "kind": "ellipsoid", "distance": 50, "bend": 40, "diameter": 60, "made": True}
    feed = {"name": "feed", "kind": "gaussian", "distance": 100, "waist": 3}
    # This focal length is the beam's own radius of curvature, so it leaves from a waist.
    confocal = np.pi * 9 / (299.792458 / 661)
    mirror["focal_length"] = 100 + confocal**2 / 100
    design = layout_gui.from_dict(preset("alma-band-9").to_dict() | {"element": [mirror, feed], "plate": []})
    assert abs(design.element("M").sky_focus) == 1e9
    assert layout_gui.analyse(design).conic("M").skew == pytest.approx(-1, abs=1e-6)


def test_the_region_of_a_made_mirror_is_where_it_can_be_put_and_an_anchored_one_has_none():
    design = flagged(all_paths.match(preset("alma-band-9")), made=["M3"], anchored=["horn"])
    first = next(region.explore(layout_gui.analyse(design), "M4", lambda: False, hold=True))
    assert first.allowed.any()
    for x, z in first.points[first.allowed]:
        moved = constraints.move(design, "M4", (x, 0, z))
        assert positions(moved)["M4"] == pytest.approx((x, 0, z), abs=0.11)
        assert_kept(design, moved)
    assert not list(region.explore(layout_gui.analyse(preset(COMPLETE)), "M5", lambda: False))
