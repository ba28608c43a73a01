import numpy as np
import pytest

import layout_gui
from layout_gui.cli import main
from layout_gui.design import edits
from layout_gui.design.mechanics import Box
from layout_gui.solve.fit import region, search
from layout_gui.solve.kinematics import moving
from layout_gui.solve.match import all_paths
from tests.helpers import changed, findings, positions, preset, report


def worst(design):
    return max(each["cross_polar"] for each in report(design)["paths"][0]["results"])


@pytest.mark.parametrize("name", ["alma-band-6", "alma-band-9"])
def test_the_command_finds_a_matched_layout_with_a_third_of_the_cross_polar(tmp_path, name):
    assert main(["fit", name, "-o", str(tmp_path / "a.toml"), "--seed", "1"]) == 0
    design = layout_gui.load(tmp_path / "a.toml")
    assert findings(design) == set()
    assert layout_gui.trace(design, design.frequencies).coupling.min() > 0.9999
    assert worst(design) < worst(preset(name)) / 3


def test_locks_bounds_keep_outs_and_the_seed_are_respected():
    box = Box(name="box", x=0, z=-80, width=50, height=40, depth=100)
    design = edits.add(changed("alma-band-9", horn={"block": 20.0}), box)
    settings = search.Settings(
        frozenset({("M3", "distance"), ("M4", "diameter")}), {("M3", "bend"): (40, 55)}, 2, 3, generations=6
    )
    found = search.fit(design, settings)
    assert found == search.fit(design, settings)
    for candidate, _ in found:
        assert (candidate.element("M3").distance, candidate.element("M4").diameter) == (150, 40)
        assert 40 <= candidate.element("M3").bend <= 55
        assert findings(edits.update(candidate, {"box": {"width": 53.5, "height": 43.5}})) == set()


@pytest.mark.parametrize("name", ["M4", "horn"])
def test_a_part_can_keep_its_place(name):
    design = preset("alma-band-9")
    best = search.fit(design, search.Settings(frozenset({(name, "position")}), generations=5))[0].design
    assert positions(best)[name] == pytest.approx(positions(design)[name], abs=1e-3)
    assert findings(best) == set()


def test_a_cartridge_too_small_gets_a_plain_answer():
    with pytest.raises(search.CannotFit, match=r"(?s)No layout fits.*cartridge"):
        search.fit(changed("alma-band-9", cartridge={"diameter": 60.0}), search.Settings(generations=3))


def test_with_the_match_held_the_region_is_where_a_move_raises_no_error():
    analysis = layout_gui.analyse(preset("alma-band-9"))
    pictures = region.explore(analysis, "M4", lambda: False, hold=True)
    coarse, finer = next(pictures), next(pictures)
    assert 0 < finer.allowed.mean() < 1 and finer.allowed.size > coarse.allowed.size
    for row, column in np.random.default_rng(0).integers(0, len(finer.allowed), (60, 2)):
        if np.isfinite(finer.cross_polar[row, column]):
            x, z = finer.points[row, column]
            moved = all_paths.match(moving.move(analysis.design, "M4", (x, 0, z), loose_feed=True))
            grave = [each for each in findings(moved) if each[1] == "error" or each[0] == "paraxial"]
            assert finer.allowed[row, column] == (not grave)
            assert finer.cross_polar[row, column] == pytest.approx(worst(moved))


def test_without_the_match_held_the_region_is_only_where_the_beam_still_couples():
    analysis = layout_gui.analyse(preset("alma-band-9"))
    *_, last = region.explore(analysis, "M4", lambda: False)
    places = last.points[last.allowed]
    assert last.final and len(places) > 50
    for x, z in places[:: len(places) // 40]:
        moved = moving.move(analysis.design, "M4", (x, 0, z))
        assert layout_gui.trace(moved, moved.frequencies).coupling.min() > 0.988
        assert all(each[1] != "error" for each in findings(moved))


def test_the_region_holds_the_mirror_even_on_a_small_island():
    analysis = layout_gui.analyse(preset("alma-band-9-complete"))
    first = next(region.explore(analysis, "M4", lambda: False))
    away = np.linalg.norm(first.points - analysis.visits["M4"].position[::2], axis=2)
    assert away.min() < 1e-9 and first.allowed.flat[away.argmin()] and first.allowed.mean() < 0.1
