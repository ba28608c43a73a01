"""Designs that cannot work get no green tick."""

import math
from dataclasses import replace

import numpy as np
import pytest

import layout_gui
from layout_gui import DesignError
from layout_gui.analysis.checks import findings as checks
from layout_gui.analysis.figures import tolerances
from layout_gui.design import edits
from layout_gui.design.elements import CorrugatedHorn, Ellipsoid, GaussianFeed, Grid, Lens
from layout_gui.design.mechanics import Box
from layout_gui.design.model import Branch
from layout_gui.reports import headline, printout
from layout_gui.solve.fit import aids
from layout_gui.solve.match import all_paths
from layout_gui.solve.templates import new_designs
from layout_gui.verdict.judging import Verdict
from tests.helpers import ALMA, changed, findings, preset, report

COMPLETE = "alma-band-9-complete"
SIDES = {"r_sky": -1, "r_feed": 1}


def tiles(design, frequency=None):
    found = headline.figures(Verdict(layout_gui.analyse(design)), frequency or design.shaping_frequency)
    return {each.title: each for each in found}


def loss(design, part, kind, column=1):
    terms = report(design)["paths"][0]["results"][column]["budget"]["terms"]
    return next(each["loss"] for each in terms if (each["part"], each["kind"]) == (part, kind))


def behind_a_lens(**keys):
    lens = Lens(name="lens", distance=100, focal_length=98, diameter=96, **keys)
    horn = CorrugatedHorn(name="horn", distance=98, diameter=15, slant_length=90)
    return replace(new_designs.blank(), frequencies=(67, 78, 90), elements=(lens, horn))


@pytest.mark.parametrize("name", ALMA)
def test_no_alma_preset_has_an_error_or_an_unsound_beam(name):
    analysis = layout_gui.analyse(preset(name))
    assert not analysis.error_count and not analysis.spoiled


def test_a_misshapen_mirror_is_found_counted_and_mended():
    design = changed("alma-band-9", M4={"sky_focus": 80.0})
    assert findings(design) == {("aberration", "warning", "M4")}
    assert loss(design, "M4", "aberration") == pytest.approx(0.09, abs=0.005)
    assert "aberration" in report(design)["paths"][0]["results"][1]["budget"]["over_goal"]
    coupling = tiles(design)["Match"]
    assert (coupling.value, coupling.status, coupling.part) == ("99.99 %", "warning", "M4")
    assert "aberration at M4" in coupling.note
    assert findings(aids.shape_to_beam(design, "M4")) == set()


def test_the_aberration_is_the_power_that_a_traced_path_error_scatters():
    """Rays between the beam's own centres of curvature, by way of a mirror that has other foci."""
    design = changed("alma-band-9", M4={"sky_focus": 46.5})
    beam = report(design)["paths"][0]["results"][1]["elements"]["M4"]
    conic, i = layout_gui.analyse(design).conic("M4"), math.radians(25)
    u, v = np.meshgrid(*[np.linspace(-2.5, 2.5, 81) * beam["w"]] * 2)
    points = np.stack((u / math.cos(i), v, conic.quadric.sag(u / math.cos(i), v)), axis=-1)
    centres = [beam[key] * np.array((side * math.sin(i), 0, math.cos(i))) for key, side in SIDES.items()]
    phase = sum(np.linalg.norm(points - centre, axis=-1) for centre in centres) * math.tau * 661 / 299.792458
    weight = np.exp(-2 * (u**2 + v**2) / beam["w"] ** 2)
    variance = np.cov(phase.ravel(), aweights=weight.ravel(), ddof=0)
    assert loss(design, "M4", "aberration") == pytest.approx(variance, rel=0.2)


@pytest.mark.parametrize(("wavelengths", "found"), [(0.15, True), (0.89, True), (0.91, False)])
def test_a_waist_under_nine_tenths_of_a_wavelength_is_not_paraxial(wavelengths, found):
    feed = GaussianFeed(name="feed", distance=0, waist=wavelengths * 299.792458 / 211)
    assert findings(replace(new_designs.blank(), elements=(feed,))) == (
        {("paraxial", "warning", "feed")} if found else set()
    )


def test_a_horn_that_is_too_small_is_found_even_after_a_match():
    design = edits.update(behind_a_lens(), {"horn": {"diameter": 5.0}})
    matched = all_paths.match(edits.update(design, {"lens": {"distance": 30.0}}))
    assert ("paraxial", "warning", "horn") in findings(matched)
    assert all(tiles(matched)[title].status == "warning" for title in ("Match", "Cross-polar"))


def test_a_lens_is_as_thick_as_its_curvature_needs():
    thickness = 1 + 96**2 / (8 * 98 * 0.524)
    body = layout_gui.analyse(behind_a_lens()).solids["lens"]
    points = np.array(
        ((0, 0, -100 - thickness / 2), (48, 0, -100.5), (24, 0, -100.5 - 0.375 * (thickness - 1)))
    )
    assert thickness == pytest.approx(23, abs=0.5)
    assert body.distance(points.T) == pytest.approx(0, abs=0.02)
    depth = math.tau * 1.524 * 4.5e-4 * thickness * 78 / 299.792458
    assert loss(behind_a_lens(), "lens", "absorption") == pytest.approx(1 - math.exp(-depth))
    near = edits.update(behind_a_lens(), {"horn": {"distance": 9.0}})
    assert ("collision", "error", "lens", "horn") in findings(near)


def test_a_diverging_lens_is_thick_at_its_edge():
    design = edits.update(behind_a_lens(), {"lens": {"focal_length": -98.0}})
    body = layout_gui.analyse(design).solids["lens"]
    on_axis, at_edge = body.distance(np.array(((0, 0, -105), (47, 0, -105))).T)
    assert (on_axis, at_edge) == pytest.approx((4.5, -1), abs=0.05)


@pytest.mark.parametrize(
    ("keys", "too_thin"),
    [({"thickness": 3}, True), ({"thickness": 3, "zoned": True}, False), ({"thickness": 23}, False)],
)
def test_a_given_thickness_that_is_too_small_is_a_finding_unless_zoned(keys, too_thin):
    assert (("shape", "warning", "lens") in findings(behind_a_lens(**keys))) == too_thin


def test_a_horn_in_a_window_s_plastic_collides():
    raised = changed("alma-band-1", horn={"distance": 110.0})
    filled = edits.update(raised, {"window": {"material": "HDPE", "material_thickness": 10.0}})
    assert findings(filled) - findings(raised) == {("collision", "error", "horn", "window")}


@pytest.mark.parametrize(("hole", "severity"), [(7.0, "error"), (12.0, "warning")])
def test_a_clearance_under_two_and_a_half_is_an_error(hole, severity):
    design = changed("alma-band-9", window={"hole": hole})
    assert findings(design) == {("clearance", severity, "window")}
    assert tiles(design)["Least clearance"].status == severity
    assert (tiles(design)["Match"].status == "good") == (severity == "warning")


def test_asking_for_less_clearance_does_not_excuse_a_clipped_beam():
    design = changed("alma-band-9", window={"hole": 7.0, "min_clearance": 1.0})
    assert findings(design) == {("clearance", "error", "window")}


def test_each_tile_shows_the_worst_path_and_names_it():
    assert {each.status for each in tiles(preset(COMPLETE)).values()} == {"good", "neutral"}
    taper = tiles(changed(COMPLETE, **{"horn'": {"diameter": 4.25}}))["Match"]
    assert (taper.status, taper.where) == ("warning", "second polarisation")
    assert float(taper.note.split()[1]) == pytest.approx(17, abs=0.5)
    hole = tiles(changed(COMPLETE, **{"15 K hole'": {"diameter": 5.0}}))["Least clearance"]
    assert (hole.status, hole.path, hole.part) == ("error", "LO'", "15 K hole'")
    missed = tiles(edits.remove(preset(COMPLETE), "4 K hole'"))["Least clearance"]
    assert (missed.status, missed.value) == ("error", "0 w")


def test_a_clipped_lo_is_laid_to_its_own_path_and_a_keep_out_blocks():
    assert tiles(changed(COMPLETE, **{"15 K plate": {"hole": 2.0}}))["Match"].where == "LO"
    lid = Box(name="lid", x=-50, z=200, width=200, height=5, depth=200)
    clearance = tiles(edits.add(preset("alma-band-9"), lid))["Least clearance"]
    assert (clearance.status, clearance.part) == ("error", "lid")


@pytest.mark.parametrize(
    ("part", "keys"),
    [
        ("splitter", {"reflectance": 1.0}),
        ("splitter", {"reflectance": 0.0}),
        ("M3", {"roughness": 100.0}),
        ("window", {"material": "Mylar"}),
    ],
)
def test_a_path_that_passes_next_to_nothing_is_a_finding(part, keys):
    assert findings(changed(COMPLETE, **{part: keys})) == {("loss", "warning", part)}


def test_the_printed_findings_say_what_the_headline_warns_of():
    lines = list(printout.findings(layout_gui.analyse(changed("alma-band-9", horn={"distance": 50.0}))))
    assert any(line.startswith("note: The coupling is") for line in lines)
    assert list(printout.findings(layout_gui.analyse(preset("alma-band-9")))) == ["No findings"]


def test_a_tile_is_green_only_if_all_of_the_band_is():
    """The taper is 11.354 dB at the top of this band, and 11.349 dB at its foot."""
    design = layout_gui.edit(changed("alma-band-9", horn={"distance": 45.0}), "telescope", edge_taper=11.852)
    match = tiles(layout_gui.edit(design, "design", frequencies=(500, 720), min_clearance=3.5), 720)["Match"]
    assert (match.status, match.note) == ("warning", "taper 11.35 dB at 500 GHz")


@pytest.mark.parametrize(("goal", "status"), [(11.4, "warning"), (12.0, "good"), (12.8, "warning")])
def test_a_taper_is_warned_of_on_either_side_of_its_goal(goal, status):
    match = tiles(layout_gui.edit(preset("alma-band-9"), "telescope", edge_taper=goal))["Match"]
    assert float(match.value.split()[0]) > 99.8 and match.status == status


@pytest.mark.parametrize(
    ("keys", "frequency"),
    [
        ({"frequencies": (275, 500)}, 387.5),
        ({"frequencies": (500, 275, 300)}, 300),
        ({"frequencies": (275, 500), "design_frequency": 345}, 345),
    ],
)
def test_mirrors_are_shaped_at_the_design_frequency(keys, frequency):
    design = replace(changed("alma-band-7", M2={"sky_focus": None}), **keys)
    assert report(design)["design_frequency"] == frequency
    wanted = layout_gui.trace(design, [frequency]).elements["M2"]["r_sky"][0]
    assert layout_gui.analyse(design).conic("M2").sky_focus == pytest.approx(wanted)


def test_swapping_the_start_twice_keeps_the_telescope_even_through_a_file(tmp_path):
    layout_gui.save(new_designs.swap_start(preset("sma-nasmyth-d"))[0], tmp_path / "bench.toml")
    assert new_designs.swap_start(layout_gui.load(tmp_path / "bench.toml"))[0] == preset("sma-nasmyth-d")


def test_only_alma_s_antenna_has_alma_s_pointing_budget():
    bench = new_designs.swap_start(preset("alma-band-9"))[0]
    budgets = [
        tolerances.evaluate(design, path).to_dict()["budget"]
        for design, path in (
            (preset(COMPLETE), "signal"),
            (preset(COMPLETE), "LO"),
            (preset("sma-nasmyth-d"), "signal"),
            (bench, "signal"),
            (replace(bench, pointing_budget=2.0), "signal"),
        )
    ]
    assert budgets == [6, None, None, None, 2]


def test_a_report_past_its_limit_is_refused_and_the_design_still_checks():
    mirrors = [
        Ellipsoid(name=f"M{n}", distance=100, focal_length=50, bend=60 * (-1) ** n, diameter=60)
        for n in range(210)
    ]
    blank = new_designs.blank()
    design = replace(blank, frequencies=tuple(range(300, 800)), elements=(*mirrors, *blank.elements))
    with pytest.raises(DesignError, match="limit of 100,000 rows"):
        layout_gui.analyse(design).to_dict()


def test_a_heap_of_faults_gives_the_worst_and_a_count_of_the_rest():
    def pair(n):
        grid = Grid(name=f"g{n}", distance=20, bend=90, diameter=60)
        return grid, CorrugatedHorn(name=f"h{n}", distance=45, diameter=8, slant_length=25)

    branches = tuple(Branch(name=f"b{n}", origin=f"g{n}", elements=pair(n + 1)) for n in range(45))
    analysis = layout_gui.analyse(replace(new_designs.blank(), elements=pair(0), branches=branches))
    lines = list(printout.findings(analysis))
    assert len(analysis.findings) < 2 * checks.MOST_CONTACTS + 100 and analysis.unmeasured > 0
    lines = [line for line in lines if not line.startswith("note")]
    assert len(lines) == 202 and lines[0].startswith("error: collision")
    assert f"{len(analysis.findings) - 200} more findings" in lines[-2]
    assert f"{analysis.unmeasured:,} more pairs" in lines[-2]
