"""The match and the fit, where parts are made or anchored; and the fit's aims."""

import numpy as np
import pytest
from scipy.optimize import differential_evolution

import layout_gui
from layout_gui.cli import main
from layout_gui.design import edits
from layout_gui.solve.fit import aims, search
from layout_gui.solve.match import all_paths
from tests.helpers import changed, findings, positions, preset, report
from tests.solve.test_keeping import assert_kept, flagged

BENCH = "example-bench"


def worst(design, path="signal"):
    return layout_gui.trace(design, design.frequencies, path).coupling.min()


def distances(design):
    return [element.distance for element in design.elements[1:]]


def test_the_bench_is_an_example_that_is_matched_and_sound():
    bench = preset(BENCH)
    assert bench.name.startswith("Example:") and findings(bench) == set()
    assert layout_gui.trace(bench, [30, 300, 3000]).coupling == pytest.approx(1)
    assert layout_gui.match(bench) == bench


@pytest.mark.parametrize("start", [(120, 400, 190), (150, 300, 150), (400, 90, 60)])
def test_made_mirrors_are_matched_by_their_distances(start):
    spoilt = changed(BENCH, **{n: {"distance": d} for n, d in zip(("M1", "M2", "horn"), start, strict=True)})
    matched = layout_gui.match(spoilt)
    assert_kept(spoilt, matched)
    assert layout_gui.trace(matched, [30, 300, 3000]).coupling == pytest.approx(1, abs=1e-9)
    assert not all_paths.shortfalls(layout_gui.analyse(matched))


def test_the_bench_comes_back_to_its_closed_form():
    matched = layout_gui.match(changed(BENCH, M1={"distance": 140}, M2={"distance": 500}))
    assert distances(matched) == pytest.approx([150, 2 * 150 + 2 * 150**2 / 200, 150], abs=0.01)


@pytest.mark.parametrize("made", [["M3"], ["M4"], ["M3", "M4"], ["M3", "M4", "horn"]])
def test_some_or_all_may_be_made(made):
    before = flagged(changed("alma-band-9", M4={"distance": 105}), made)
    after = layout_gui.match(before)
    assert_kept(before, after)
    assert layout_gui.trace(after, [300, 661, 1500]).coupling == pytest.approx(1, abs=1e-6)
    assert np.linalg.norm(positions(after)["M4"] - positions(before)["M4"]) < 15


def one_mirror():
    return edits.update(edits.remove(preset(BENCH), "M2"), {"horn": {"diameter": 8.0, "slant_length": 30.0}})


def test_with_no_exact_match_the_coupling_is_that_of_a_global_search():
    design = one_mirror()

    def loss(gaps):
        return -worst(edits.update(design, {"M1": {"distance": gaps[0]}, "horn": {"distance": gaps[1]}}))

    searched = -differential_evolution(loss, [(10, 1500)] * 2, seed=1, tol=1e-7, popsize=10).fun
    assert searched < 0.999
    assert worst(layout_gui.match(design)) == pytest.approx(searched, abs=1e-4)


def test_the_command_says_that_its_match_is_not_exact(tmp_path, capsys):
    layout_gui.save(one_mirror(), tmp_path / "in.toml")
    assert main(["match", str(tmp_path / "in.toml"), "-o", str(tmp_path / "out.toml")]) == 0
    said, figure = capsys.readouterr().out, worst(layout_gui.load(tmp_path / "out.toml"))
    assert "no exact match" in said and f"{np.floor(1e4 * figure) / 100:.2f} %" in said


def test_an_anchored_feed_is_matched_by_moving_its_mirrors():
    before = flagged(changed("alma-band-9", horn={"distance": 48}), anchored=["horn"])
    after = layout_gui.match(before)
    assert_kept(before, after)
    assert worst(after) == pytest.approx(1, abs=1e-8) and worst(before) < 0.99


def test_holding_the_match_leaves_the_distance_that_was_edited():
    edited = layout_gui.edit(preset(BENCH), "M2", distance=480)
    held = all_paths.hold(preset(BENCH), edited)
    assert held.element("M2").distance == 480 and worst(held) > worst(edited)


def test_a_twin_that_is_made_is_matched_on_its_own():
    before = flagged(preset("alma-band-9-complete"), made=["M4'"])
    after = all_paths.hold(before, layout_gui.edit(before, "M4", distance=45))
    assert_kept(before, after)
    assert worst(after) == pytest.approx(1) and worst(after, "second polarisation") > 0.99


@pytest.mark.parametrize(
    ("made", "anchored"), [(["M4"], []), (["M3", "M4"], []), ([], ["M4"]), ([], ["horn"])]
)
def test_a_fit_keeps_what_is_made_or_anchored(made, anchored):
    before = flagged(preset("alma-band-9"), made, anchored)
    best = search.fit(before, search.Settings(generations=3))[0].design
    assert_kept(before, best)
    assert findings(best) == set() and worst(best) > 0.998


def test_each_aim_wins_by_its_own_measure():
    design = layout_gui.match(preset("alma-band-9"))
    found = {
        name: search.fit(design, search.Settings(generations=8, aim=aim))[0]
        for name, aim in aims.AIMS.items()
    }
    results = {name: report(each.design)["paths"][0]["results"][1] for name, each in found.items()}
    costs = {name: each["budget"]["loss"] + each["budget"]["noise"] / 100 for name, each in results.items()}
    spans = {name: np.ptp(list(positions(each.design).values()), axis=0) for name, each in found.items()}
    assert found["loss"].figure == pytest.approx(costs["loss"]) and min(costs, key=costs.get) == "loss"
    assert min(spans, key=lambda name: np.linalg.norm(spans[name])) == "size"
    assert min(results, key=lambda name: results[name]["cross_polar"]) == "cross-polar"


def test_size_is_the_diagonal_of_the_box_round_the_meshes():
    analysis = layout_gui.analyse(preset(BENCH))
    corners = np.concatenate([solid.mesh().vertices for solid in analysis.solids.values()], axis=1)
    assert aims.size(analysis) == pytest.approx(np.linalg.norm(np.ptp(corners, axis=1)), rel=0.01)


def test_a_mirror_that_need_not_move_keeps_its_beam_in_the_window():
    before = flagged(preset("example-side-dewar"), made=["warm mirror"])
    after = layout_gui.match(layout_gui.edit(before, "horn", diameter=8))
    assert_kept(before, after)
    assert worst(after) > 0.9999 and findings(after) == set()


def test_the_feed_still_moves_where_an_anchored_lo_pins_the_rest():
    before = preset("alma-band-9-complete")
    before = flagged(before, made=[each.name for each in before.all_elements() if each.power])
    before = layout_gui.edit(before, "M4", focal_length=26.1)
    after = layout_gui.match(before)
    assert_kept(before, after)
    assert worst(before) < 0.9 and worst(after) > 0.98
    assert "LO" in all_paths.shortfalls(layout_gui.analyse(after))
