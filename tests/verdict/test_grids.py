"""A grid's own cross-polar, and the aid and the fit that turn its wires."""

import math

import pytest

import layout_gui
from layout_gui.design import edits
from layout_gui.design.elements import Grid
from layout_gui.design.mechanics import Box
from layout_gui.errors import NoSolution
from layout_gui.solve.fit import orientation, search
from layout_gui.solve.templates import new_designs
from tests.helpers import changed, findings, preset, report

COMPLETE = "alma-band-9-complete"


def with_grid(after, bend, roll, polarisation):
    """Band 9, with a grid between its mirrors."""
    data = preset("alma-band-9").to_dict()
    first, second, horn = data["element"]
    grid = {"name": "grid", "kind": "grid", "distance": after, "bend": bend, "roll": roll, "diameter": 24}
    second["distance"] -= after
    return layout_gui.from_dict(
        data | {"element": [first, grid, second, horn | {"polarisation": polarisation}]}
    )


def cross_polar_and_dumped(design, path=0):
    result = report(design)["paths"][path]["results"][1]
    terms = [
        each for each in result["budget"]["terms"] if (each["part"], each["kind"]) == ("grid", "cross_polar")
    ]
    return result["cross_polar"], terms[0]["loss"]


def worst(design):
    return max(each["cross_polar"] for path in report(design)["paths"][:2] for each in path["results"])


@pytest.mark.parametrize(
    ("layout", "per_cent"),
    [
        ((53.453, 90, 42.57, 0), (1.220, 1.666)),
        ((53.453, 90, 42.57, 120), (0.198, 0.389)),
        ((53.453, 90, 0, 90), (0.255, 0.479)),
        ((30, 70, 0, 45), (0.706, 1.035)),
        ((75, 100, 120, 0), (0.003, 0.047)),
    ],
)
def test_the_sum_gives_the_figures_of_a_separate_calculation(layout, per_cent):
    assert [100 * each for each in cross_polar_and_dumped(with_grid(*layout))] == pytest.approx(
        per_cent, abs=6e-4
    )


def test_a_lone_grid_makes_the_square_of_half_its_lean_times_the_divergence():
    data = preset("alma-band-9").to_dict()
    grid = {"name": "grid", "kind": "grid", "distance": 100, "bend": 90, "diameter": 60}
    feed = {"name": "feed", "kind": "gaussian", "distance": 50, "waist": 2}
    result = report(layout_gui.from_dict(data | {"element": [grid, feed]}))["paths"][0]["results"][1]
    divergence = 299.792458 / 661 / (math.pi * 2)
    assert result["cross_polar"] == pytest.approx((divergence * math.tan(math.radians(45)) / 2) ** 2)


@pytest.mark.parametrize(("path", "name"), [(0, "signal"), (1, "second polarisation")])
def test_what_a_grid_dumps_is_what_physical_optics_finds(path, name):
    design = changed(COMPLETE, horn={"polarisation": 0.0})
    true = layout_gui.physical_optics(design, path=name, holes=False)
    assert cross_polar_and_dumped(design, path)[1] == pytest.approx(true.dumped["grid"], rel=0.1)


def test_a_grid_dumps_a_diagonal_horn_s_own_cross_polar_and_passes_none_of_it():
    design = layout_gui.edit(with_grid(75, 100, 120, 0), "horn", kind="diagonal_horn")
    assert cross_polar_and_dumped(design)[1] == pytest.approx(0.0947, abs=0.015)
    assert report(design)["paths"][0]["results"][1]["cross_polar_total"] < 0.001


def test_the_aid_finds_the_best_angle_and_turns_the_feeds_that_must_suit():
    design = changed(COMPLETE, **{"horn": {"polarisation": 0.0}, "horn'": {"polarisation": 42.35}})
    turned = orientation.for_least_cross_polar(design)
    tried = [worst(changed(COMPLETE, horn={"polarisation": float(angle)})) for angle in range(100, 140, 5)]
    assert worst(turned) <= min(tried) + 1e-5 and worst(turned) < worst(design) / 5
    assert turned.element("horn'").polarisation == pytest.approx(-78.65, abs=0.01)
    assert not layout_gui.analyse(turned).advice


def test_the_aid_keeps_a_turned_mixer_block_clear():
    design = layout_gui.edit(with_grid(53.453, 90, 42.57, 0), "horn", block=20)
    x, _, z = layout_gui.analyse(design).solids["horn block"].centre
    design = edits.add(design, Box(name="wall", x=x, y=15.5, z=z, width=20, height=10, depth=10))
    free = orientation.for_least_cross_polar(edits.remove(design, "wall"))
    assert ("collision", "error", "horn block", "wall") in findings(edits.add(free, design.keepouts[0]))
    turned = orientation.for_least_cross_polar(design)
    assert findings(turned) == findings(design) and worst(turned) < worst(design)


def test_without_a_grid_there_is_nothing_to_turn():
    with pytest.raises(NoSolution, match="there is no grid"):
        orientation.for_least_cross_polar(preset("alma-band-9"))


@pytest.mark.parametrize("name", [f"alma-band-{n}-complete" for n in (7, 8, 9, 10)] + ["example-side-dewar"])
def test_a_preset_s_orientation_is_the_best_and_is_marked_as_assumed(name):
    design = preset(name)
    assert orientation.for_least_cross_polar(design) == design
    assert "wires, is assumed" in design.notes


def test_the_fit_may_vary_the_feed_s_angle_and_the_grid_s_place_and_roll():
    design = with_grid(53.453, 90, 42.57, 0)
    locks = frozenset({("M3", "distance"), ("M3", "bend"), ("M4", "bend"), ("M4", "distance")})
    bounds = {("horn", "polarisation"): (0, 180), ("grid", "distance"): (45, 65), ("grid", "roll"): (0, 360)}
    best = search.fit(design, search.Settings(locks, bounds, generations=8))[0].design
    assert worst(best) < worst(design) / 20 and best.element("horn").polarisation
    assert best.element("grid").distance != 53.453 and best.element("grid").roll != 42.57


def test_a_new_grid_comes_with_a_good_orientation_unless_the_user_has_set_one():
    design, _ = new_designs.add_element(preset("alma-band-9"), Grid, "M4")
    assert worst(design) < worst(layout_gui.edit(design, "horn", polarisation=None)) / 1.4
    assert "polarisation is assumed" in design.notes
    own, _ = new_designs.add_element(changed("alma-band-9", horn={"polarisation": 10.0}), Grid, "M4")
    assert own.element("horn").polarisation == 10
