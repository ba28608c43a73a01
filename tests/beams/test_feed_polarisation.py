"""Wires and polarisations, against closed forms and a trace of the field from the reported positions."""

import math
from dataclasses import replace

import numpy as np
import pytest

import layout_gui
from layout_gui.beams.feed_polarisation import Wiring
from layout_gui.design import edits
from layout_gui.design.elements import CorrugatedHorn, Flat, Grid
from layout_gui.design.model import Branch
from layout_gui.solve.templates import new_designs
from tests.helpers import DATA, PRESETS, changed, preset, report, unit

COMPLETE = "alma-band-9-complete"
HORN = CorrugatedHorn(name="horn", distance=50, diameter=8, slant_length=40)
GRID = Grid(name="grid", distance=100, bend=90, diameter=40)


def two_horns(first=None, second=None, **grid):
    branch = Branch(name="B", origin="grid", elements=(replace(HORN, name="other", polarisation=second),))
    elements = (replace(GRID, **grid), replace(HORN, polarisation=first))
    return replace(new_designs.blank(), elements=elements, branches=(branch,))


def test_by_default_the_wires_lie_in_the_fold_s_plane_and_the_second_horn_along_them():
    design = two_horns()
    assert Wiring(design).angles() == {"grid": 90}
    assert [Wiring(design).in_use[name] for name in ("horn", "other")] == [0, 90]
    assert "turned by 90°" in Wiring(design).lines("other")[0]
    assert Wiring(design).lines("horn") == Wiring(design).lines("[telescope]") == []


@pytest.mark.parametrize("bend", [90, -90, 40, 0])
def test_wires_that_look_diagonal_lie_further_from_the_axis_in_a_tilted_grid(bend):
    design = two_horns(-45.0, bend=bend)
    in_plane = math.degrees(math.atan(1 / math.cos(math.radians(bend / 2))))  # 54.74° at 45° incidence
    assert Wiring(design).angles()["grid"] == pytest.approx(in_plane)
    assert "lie at 45°" in Wiring(design).lines("grid")[1]


def test_a_feed_that_does_not_suit_loses_by_malus_s_law():
    design = two_horns(second=60.0)
    ((feed, message),) = Wiring(design).mismatches()
    assert feed == "other" and "25.0 % is lost" in message and "of 90° would suit" in message
    assert Wiring(design).losses("B") == {"grid": pytest.approx(0.25)}
    assert Wiring(design).lines("grid")[2] == "They reflect 75.0 % of what comes from other"


def test_a_path_that_one_grid_reflects_cannot_pass_the_one_before():
    design = edits.insert_element(two_horns(second=90.0), "grid", replace(GRID, name="first", distance=40))
    ((_, message),) = Wiring(design).mismatches()
    assert "Whatever its polarisation" in message and "first: 100.0 %" in message
    assert Wiring(design).lines("first")[2] == "They pass 0.0 % of what comes from other"


def test_an_lo_horn_is_held_against_the_horn_that_it_feeds():
    suited = Wiring(preset(COMPLETE)).in_use["LO horn"]
    ((feed, message),) = Wiring(changed(COMPLETE, **{"LO horn": {"polarisation": suited + 45}})).mismatches()
    assert feed == "LO horn" and "does not suit horn: 50.0 %" in message


def test_the_far_horn_of_a_bench_suits_the_feed():
    # A periscope whose second fold is rolled by a quarter turn exchanges the two polarisations.
    first = Flat(name="M1", distance=50, bend=90, diameter=40)
    elements = (replace(HORN, name="source", distance=0), first, replace(first, name="M2", roll=90), HORN)
    bench = replace(new_designs.blank(), telescope=None, elements=elements)
    assert Wiring(bench).in_use["source"] == 90 and not list(Wiring(bench).mismatches())
    ((feed, message),) = Wiring(edits.set_key(bench, "source", "polarisation", 0.0)).mismatches()
    assert feed == "source" and "does not suit horn: 100.0 %" in message


def test_designs_that_set_no_polarisation_raise_nothing():
    designs = [*map(preset, PRESETS), layout_gui.load(DATA / "format-1.toml")]
    assert [each for design in designs for each in Wiring(design).mismatches()] == []


def traced(design, path):
    """The share of a feed's power that reaches the end of its path, with the wires as `angles` gives them."""
    analysis = layout_gui.analyse(design)
    (at,) = (each["positions"] for each in report(design)["paths"] if each["name"] == path)
    names, points = list(at)[::-1], np.array(list(at.values()))[::-1]
    tilt = math.radians(design.entry.tilt)
    rays = [*unit(np.diff(points, axis=0)), np.array((-math.sin(tilt), 0, math.cos(tilt)))]

    def turned(name, about, degrees):
        axis, angle = np.array(analysis.visits[name].axis), math.radians(degrees)
        return math.cos(angle) * axis + math.sin(angle) * np.cross(about, axis)

    field = turned(names[0], rays[0], design.element(names[0]).polarisation)
    for name, ray, onward in zip(names[1:], rays, rays[1:], strict=False):
        if design.element(name).is_feed:
            return (field @ turned(name, -ray, design.element(name).polarisation)) ** 2
        reflects = not np.allclose(ray, onward)
        if name in Wiring(design).angles():
            wire = turned(name, analysis.visits[name].normal, Wiring(design).angles()[name])
            passed = unit(np.cross(wire, ray))
            field = field - (field @ passed) * passed if reflects else (field @ passed) * passed
        if reflects:
            normal = unit(onward - ray)
            field = 2 * (field @ normal) * normal - field
    return field @ field


@pytest.mark.parametrize("seed", range(5))
def test_losses_and_suited_feeds_agree_with_a_trace_of_the_field(seed):
    random, design = np.random.default_rng(seed), preset(COMPLETE)
    changes = {
        each.name: {"polarisation" if each.is_feed else "roll": random.uniform(-180, 180)}
        for each in design.all_elements()
    }
    design = edits.update(design, changes)
    # Unset first, so that each suits what its parent will be, and not what that was.
    unset = edits.update(design, {name: {"polarisation": None} for name in Wiring(design).suited})
    angles = Wiring(unset).suited
    suited = edits.update(design, {name: {"polarisation": angle} for name, angle in angles.items()})
    lossy = [chain[-1].name for path, chain in design.chains().items() if traced(design, path) < 0.999]
    assert [feed for feed, _ in Wiring(design).mismatches()] == lossy and not list(
        Wiring(suited).mismatches()
    )
    assert suited.element("horn") == design.element("horn")
    for path in design.chains():
        kept = math.prod(1 - loss for loss in Wiring(design).losses(path).values())
        assert traced(design, path) == pytest.approx(kept, abs=1e-9)
        assert traced(suited, path) == pytest.approx(1, abs=1e-9)


def test_a_crossed_feed_shows_in_the_budget_the_notes_and_the_findings():
    design = preset("alma-band-7-complete")
    crossed = edits.update(design, {"horn'": {"polarisation": Wiring(design).in_use["horn'"] + 60}})
    analysis = layout_gui.analyse(crossed)
    found = analysis.to_dict()
    assert found["paths"][1]["results"][0]["budget"]["by_kind"]["polarisation"]["loss"] == pytest.approx(0.75)
    assert [each.part for each in analysis.advice] == ["horn'"]
    assert ("loss", ("grid",)) in {(each.kind, each.parts) for each in analysis.findings}
    assert found["wire_angles"] == Wiring(design).angles()
