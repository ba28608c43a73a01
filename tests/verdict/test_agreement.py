"""The live figures are held to physical optics, on receivers that are drawn at random."""

import math

import pytest

import layout_gui
from layout_gui.design.elements import KINDS
from layout_gui.verdict import reliability
from tests.helpers import DATA, changed, preset, report
from tests.receivers import drawn

SEEDS = range(48)


def by_both_methods(design, path=0, column=1):
    """The report's result, and the figures of physical optics."""
    listed = report(design)["paths"][path]
    true = layout_gui.physical_optics(design, design.frequencies[column], listed["name"])
    return listed["results"][column], true


def stopped_by_rims(true):
    return 1 - math.prod(1 - share for share in true.stopped.values())


def assert_agree(live, true):
    estimate, cross_polar = live["cross_polar_total"], true.to_dict()["cross_polar"]
    assert abs(10 * math.log10(estimate / cross_polar)) <= 2 or abs(estimate - cross_polar) <= 3e-4
    truncation, stopped = live["budget"]["by_kind"]["truncation"]["loss"], stopped_by_rims(true)
    assert abs(truncation - stopped) <= 0.01 or 1 / 2.5 <= truncation / stopped <= 2.5


def is_reliable(design):
    """A narrow envelope and a Potter horn's band concern both methods alike, so they have to agree still."""
    analysis = layout_gui.analyse(design)
    caveats = [each for path in analysis.paths for each in reliability.of_path(path, analysis.findings)]
    return all(each.brief.startswith(("an envelope", "too wide a band")) for each in caveats)


@pytest.fixture(scope="module")
def receivers():
    return {seed: design for seed in SEEDS if is_reliable(design := drawn(seed))}


@pytest.mark.parametrize("group", range(4))
def test_the_live_figures_hold_to_physical_optics(receivers, group):
    compared = 0
    for seed, design in list(receivers.items())[group::4]:
        try:
            both = by_both_methods(design, seed // 2 % (1 + len(design.branches)), seed % 3)
        except layout_gui.DesignError as refusal:
            assert "stand too close" in str(refusal)
            continue
        assert_agree(*both)
        compared += 1
    assert compared >= 7


def test_every_kind_of_part_is_among_those_receivers(receivers):
    """A pattern needs its file, and so has its test in `tests/scans/test_patterns.py`."""
    designs = receivers.values()
    assert {each.kind for design in designs for each in design.all_elements()} >= {*KINDS} - {"pattern"}
    plates = [plate for design in designs for plate in design.plates]
    assert {plate.matched for plate in plates} == {True, False}
    tightest = [layout_gui.analyse(design).paths[0].tightest for design in designs]
    assert sum(each.crossing is not None and each.clearance < 3.5 for each in tightest) >= 5


@pytest.mark.parametrize(("band", "decibels"), [(7, -21.7), (8, -21.8), (9, -19.7), (10, -21.0)])
def test_a_complete_preset_with_its_horn_unturned(band, decibels):
    """The figures are those that physical optics gives."""
    result = report(changed(f"alma-band-{band}-complete", horn={"polarisation": None}))["paths"][0][
        "results"
    ][1]
    assert 10 * math.log10(result["cross_polar_total"]) == pytest.approx(decibels, abs=0.3)


def test_a_diagonal_horn_has_its_own_cross_polar_and_is_cut_once():
    live, true = by_both_methods(layout_gui.load(DATA / "faults" / "diagonal-horn.toml"))
    assert 10 * math.log10(live["cross_polar_total"]) == pytest.approx(-12.2, abs=0.2)
    assert stopped_by_rims(true) == pytest.approx(0.039, abs=0.001)
    # The budget charges a rim about twice what it stops.
    truncation = live["budget"]["by_kind"]["truncation"]
    assert truncation["loss"] == pytest.approx(2 * 0.039, rel=0.15)
    assert truncation["noise"] == pytest.approx(2 * true.antenna.spillover_noise_from["parts"], rel=0.3)


def test_a_beam_factor_changes_neither_figure():
    design = layout_gui.edit(preset("alma-band-9-complete"), "horn", kind="diagonal_horn")
    plain, odd = (
        report(each)["paths"][0]["results"][1]
        for each in (design, layout_gui.edit(design, "horn", beam_factor=0.6))
    )
    assert odd["cross_polar_total"] == pytest.approx(plain["cross_polar_total"])
    assert odd["budget"]["by_kind"]["truncation"] == pytest.approx(plain["budget"]["by_kind"]["truncation"])


def test_a_second_like_hole_just_behind_the_first_costs_next_to_nothing():
    def truncation(*heights):
        plates = [{"name": f"at {z}", "x": 0, "z": z, "thickness": 0.001, "hole": 30} for z in heights]
        feed = {"name": "feed", "kind": "gaussian", "distance": 20, "waist": 10}
        data = preset("alma-band-9").to_dict() | {"entry": {"x": 0, "z": 10, "tilt": 0}}
        del data["cartridge"]
        design = layout_gui.from_dict(data | {"plate": plates, "element": [feed]})
        return report(design)["paths"][0]["results"][1]["budget"]["by_kind"]["truncation"]["loss"]

    assert truncation(0) == pytest.approx(1 - (1 - math.exp(-2 * 1.5**2)) ** 2, rel=0.01)
    assert truncation(0, 0.01) < 1.1 * truncation(0)
