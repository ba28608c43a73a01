"""The match of a path with one focusing element, which keeps the horn's aperture and a paraxial beam."""

import math

import pytest
from scipy.optimize import minimize

import layout_gui
from layout_gui import DesignError
from layout_gui.cli import main
from layout_gui.reports import changes
from layout_gui.solve.fit import search
from layout_gui.solve.match import all_paths
from tests.helpers import findings, positions, preset
from tests.solve.test_made_match import worst

ONLY_ELEMENT = {"alma-band-1": "lens", "alma-band-2": "lens", "alma-band-3": "M1"}


def horn_of(design):
    """Its keys, but for its place."""
    return design.to_dict()["element"][-1] | {"distance": None}


def is_paraxial(design):
    return all(kind != "paraxial" for kind, *_ in findings(design))


def moved(design, part, by):
    return layout_gui.edit(design, part, distance=design.element(part).distance + by)


@pytest.mark.parametrize(("name", "part"), ONLY_ELEMENT.items())
def test_where_no_length_will_do_the_horn_is_kept_and_couples_as_well_as_it_can(name, part):
    before = preset(name)
    after = layout_gui.match(before)
    assert horn_of(after) == horn_of(before) and is_paraxial(after)
    assert positions(after)[part] == pytest.approx(positions(before)[part])

    def loss(values):
        refocused = layout_gui.edit(before, part, focal_length=values[0])
        return 1 - worst(layout_gui.edit(refocused, "horn", distance=values[1]))

    start = before.element(part).focal_length, before.element("horn").distance
    searched = minimize(loss, start, method="Nelder-Mead", options={"xatol": 0.01, "fatol": 1e-7}).fun
    assert 1 - worst(after) == pytest.approx(searched, abs=2e-5) and searched > 1e-3


@pytest.mark.parametrize(
    ("name", "reason"), [("alma-band-2", "endlessly long"), ("alma-band-3", "another waist")]
)
def test_the_command_says_why_the_match_is_not_exact_and_gives_the_figure(name, reason, tmp_path, capsys):
    assert main(["match", name, "-o", str(tmp_path / "out.toml")]) == 0
    said, figure = capsys.readouterr().out, worst(layout_gui.load(tmp_path / "out.toml"))
    assert "no exact match" in said and reason in said and "made or anchored" not in said
    assert f"{math.floor(1e4 * figure) / 100:.2f} %" in said


@pytest.mark.parametrize("name", ["alma-band-8", "alma-band-10"])
def test_where_a_length_will_do_the_match_is_exact_with_the_same_aperture(name):
    after = layout_gui.match(preset(name))
    assert after.element("horn").diameter == preset(name).element("horn").diameter
    assert layout_gui.trace(after, [30, 3000]).coupling == pytest.approx(1)
    assert not changes.of_inexact_match(layout_gui.analyse(after))


def test_a_length_that_is_too_short_for_a_paraxial_beam_is_not_taken():
    before = layout_gui.edit(preset("alma-band-8"), "M1", distance=500)
    after = layout_gui.match(before)
    assert is_paraxial(before) and is_paraxial(after) and horn_of(after) == horn_of(before)
    assert "not paraxial" in changes.of_inexact_match(layout_gui.analyse(after))


@pytest.mark.parametrize("made", [False, True])
def test_a_telescope_that_is_too_fast_for_a_paraxial_beam_is_refused(made):
    fast = layout_gui.edit(preset("alma-band-8"), "telescope", focus_distance=600)
    fast = layout_gui.edit(fast, "horn", made=made)
    assert is_paraxial(fast)
    with pytest.raises(DesignError, match=r"M1 would have to make a waist of 0\.\d+ wavelengths"):
        layout_gui.match(fast)


@pytest.mark.parametrize(("name", "part"), ONLY_ELEMENT.items())
@pytest.mark.parametrize("by", [-20, 25, 60])
def test_holding_the_match_keeps_a_kept_horn_wherever_the_optics_go(name, part, by):
    """Band 2 has an exact match from 21 mm on, with a horn that is metres long at first."""
    before = layout_gui.match(preset(name))
    edited = moved(before, part, by)
    held = all_paths.hold(before, edited)
    assert horn_of(held) == horn_of(before) and held.element(part).distance == edited.element(part).distance
    assert worst(held) > 0.995
    assert "With the horn kept" in changes.of_held_match(layout_gui.analyse(held))


def test_holding_an_exact_match_changes_the_length_alone_and_stops_where_none_will_do():
    before = layout_gui.match(preset("alma-band-8"))
    held = all_paths.hold(before, moved(before, "M1", -30))
    assert held.element("horn").diameter == before.element("horn").diameter
    assert worst(held) == pytest.approx(1)
    for by, reason in ((-120, "endlessly long"), (400, "not paraxial")):
        with pytest.raises(DesignError, match=reason):
            all_paths.hold(before, moved(before, "M1", by))


def test_a_typed_length_stays_and_so_does_the_aperture():
    before = layout_gui.match(preset("alma-band-8"))
    edited = layout_gui.edit(before, "horn", axial_length=40)
    held = all_paths.hold(before, edited)
    assert horn_of(held) == horn_of(edited) and worst(edited) < worst(held) < 0.9999
    assert "23.2 mm long" in changes.of_held_match(layout_gui.analyse(held))


def test_a_move_that_loses_the_coupling_is_refused():
    before = layout_gui.match(preset("alma-band-3"))
    with pytest.raises(DesignError, match=r"couples only 9[0-8]\.\d\d %"):
        all_paths.hold(before, moved(before, "M1", 400))


def test_twins_keep_their_horns_too():
    before = layout_gui.edit(preset("alma-band-8-complete"), "M1", distance=20)
    after = layout_gui.match(before)
    for name in ("horn", "horn'"):
        assert after.element(name).axial_length == before.element(name).axial_length
    assert worst(after, "second polarisation") == pytest.approx(worst(after)) and worst(after) > worst(before)


def test_a_fit_keeps_the_horn_and_the_coupling():
    before = layout_gui.from_dict(preset("alma-band-3").to_dict() | {"plate": []})
    for found, _ in search.fit(before, search.Settings(generations=4)):
        assert horn_of(found) == horn_of(before) and worst(found) >= 0.99


def test_with_the_feed_fixed_one_element_is_still_too_few():
    with pytest.raises(DesignError, match="two focusing elements"):
        layout_gui.match(preset("alma-band-2"), fixed_feed=True)
