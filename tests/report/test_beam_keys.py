"""The report's figures of the beam and the layout, against a separate calculation."""

import math
from functools import cache

import numpy as np
import pytest
from scipy.optimize import brentq

import layout_gui
from tests.diffraction.benches import FOCUS, RADIUS, TELESCOPE, bench, part
from tests.helpers import report
from tests.report.paraxial import Beam, wavelength_at
from tests.shapes import box

FREQUENCIES = [230.0, 345.0, 280.0]
DECIBELS = 20 * math.log10(math.e)  # of taper, at a rim of one beam radius
GOAL_W = RADIUS * math.sqrt(DECIBELS / TELESCOPE["edge_taper"])
HOLE, HOLE_DEPTH = 22, 60

over_the_band = pytest.mark.parametrize("column", range(len(FREQUENCIES)))


@cache
def zigzag(second_bend=-50):
    """The report of two mirrors behind a hole. They are neither matched nor in focus."""
    design = bench(
        part("M1", "ellipsoid", 170, focal_length=70, bend=35, diameter=44),
        part("M2", "ellipsoid", 130, focal_length=32, bend=second_bend, diameter=30),
        part("feed", "gaussian", 52, waist=2.2, diameter=8),
        name="Two mirrors",
        frequencies=FREQUENCIES,
        telescope=TELESCOPE,
        plate=[{"name": "shield", "x": 0, "z": -HOLE_DEPTH, "thickness": 0.001, "hole": HOLE}],
    )
    return report(design)


def result(column, **keys):
    return zigzag(**keys)["paths"][0]["results"][column]


def traced(column):
    """By part, the beams that arrive from the feed and leave for the sky; and the beam at the secondary."""
    feed = Beam(2.2, 0, wavelength_at(FREQUENCIES[column]))
    arriving = {"feed": feed, "M2": feed.after(52)}
    leaving = {"feed": feed, "M2": arriving["M2"].focused(32)}
    arriving["M1"] = leaving["M2"].after(130)
    leaving["M1"] = arriving["M1"].focused(70)
    return arriving, leaving, leaving["M1"].after(170 + FOCUS)


def test_the_report_names_what_was_asked_for():
    (path,) = zigzag()["paths"]
    assert (zigzag()["name"], zigzag()["design_frequency"], path["name"]) == ("Two mirrors", 280, "signal")
    assert [each["frequency"] for each in path["results"]] == FREQUENCIES


def test_the_positions_follow_from_distances_and_bends():
    def heading(degrees):
        """Clockwise from straight up, with x to the right."""
        return np.array((math.sin(math.radians(degrees)), 0, math.cos(math.radians(degrees))))

    first = np.array((0, 0, -170))
    second = first + 130 * heading(35)
    wanted = {"M1": first, "M2": second, "feed": second + 52 * heading(35 + 180 - 50)}
    assert zigzag()["paths"][0]["positions"] == {name: pytest.approx(at) for name, at in wanted.items()}


@over_the_band
@pytest.mark.parametrize(("name", "diameter"), [("M1", 44), ("M2", 30)])
def test_the_beam_at_a_mirror(column, name, diameter):
    arriving, leaving, _ = traced(column)
    wanted = {
        "w": arriving[name].w,
        "r_feed": 1 / arriving[name].curvature,
        "r_sky": -1 / leaving[name].curvature,
        "waist": leaving[name].waist,
        "waist_distance": -leaving[name].past_waist,
        "phase_slip": math.degrees(arriving[name].phase_slip),
        "clearance": diameter / arriving[name].w,
    }
    found = result(column)["elements"][name]
    assert {key: found[key] for key in wanted} == pytest.approx(wanted)


@over_the_band
def test_the_beam_in_a_hole(column):
    beam = traced(column)[1]["M1"].after(170 - HOLE_DEPTH)
    wanted = {"w": beam.w, "clearance": HOLE / beam.w, "power_inside": beam.power_inside(HOLE)}
    assert result(column)["holes"] == {"shield": pytest.approx(wanted, rel=1e-4)}
    assert wanted["power_inside"] < 0.999


@over_the_band
def test_the_beam_at_the_secondary(column):
    *_, beam = traced(column)
    goal = Beam.with_front(GOAL_W, 1 / FOCUS, beam.wavelength)
    defocus = brentq(lambda move: beam.after(move).curvature - 1 / FOCUS, -FOCUS / 2, FOCUS / 2)
    refocused = beam.after(defocus)
    wanted = {
        "w": beam.w,
        "edge_taper": DECIBELS * (RADIUS / beam.w) ** 2,
        "coupling": beam.coupling(goal),
        "defocus": defocus,
        "w_refocused": refocused.w,
        "edge_taper_refocused": DECIBELS * (RADIUS / refocused.w) ** 2,
        "coupling_refocused": refocused.coupling(goal),
    }
    found = result(column)["secondary"]
    assert {key: found[key] for key in wanted} == pytest.approx(wanted, rel=5e-5)
    assert result(column)["coupling"] == pytest.approx(wanted["coupling"], rel=5e-5)
    assert wanted["coupling_refocused"] - wanted["coupling"] > 1e-3


@over_the_band
def test_a_gaussian_beam_s_efficiencies(column):
    """Goldsmith, Quasioptical Systems, section 6.2."""
    found = result(column)["secondary"]
    alpha = (RADIUS / traced(column)[2].after(found["defocus"]).w) ** 2
    spillover = 1 - math.exp(-2 * alpha)
    wanted = {
        "spillover_efficiency": spillover,
        "illumination_efficiency": 2 * (1 - math.exp(-alpha)) ** 2 / (alpha * spillover),
        "edge_taper_multimode": DECIBELS * alpha,
    }
    assert {key: found[key] for key in wanted} == pytest.approx(wanted, rel=2e-4)


@over_the_band
@pytest.mark.parametrize("second_bend", [-50, 50])
def test_two_mirrors_scatter_with_the_phase_of_each_mode(column, second_bend):
    """Murphy (1987): cross-polar is a mode of first order, and distortion one of third."""
    arriving = traced(column)[0]
    first = arriving["M1"].w * math.tan(math.radians(35 / 2)) / 70
    second = arriving["M2"].w * math.tan(math.radians(-second_bend / 2)) / 32
    slip = arriving["M1"].phase_slip - arriving["M2"].phase_slip

    def summed(order):
        return first**2 + second**2 + 2 * first * second * math.cos(order * slip)

    found = result(column, second_bend=second_bend)
    by_kind = found["budget"]["by_kind"]
    for key, wanted in (("cross_polar", summed(1) / 4), ("distortion", summed(3) / 8)):
        assert (found[key], by_kind[key]["loss"]) == pytest.approx((wanted, wanted))
    assert found["cross_polar_worst"] == pytest.approx((first + abs(second)) ** 2 / 4)
    assert found["budget"]["beam_squint"] == pytest.approx(1.4 * math.sqrt(summed(1) / 4))


def test_a_finding_says_what_is_lacking():
    design = bench(
        part("stop", "stop", 0, diameter=24), part("feed", "gaussian", 60, waist=5), telescope=TELESCOPE
    )
    found = report(design)
    (finding,) = found["findings"]
    assert (finding["kind"], finding["severity"], finding["parts"]) == ("clearance", "warning", ["stop"])
    assert finding["margin"] == pytest.approx(12 - 2.5 * Beam(5, 60, 1).w)
    assert "stop" in finding["message"]


def beside_posts(folder):
    """A stop, whose ring reaches from 20 to 23 mm off the axis, and an assembly of three posts."""
    text = ""
    for name, centre in (("touching", (24, 0, 0)), ("near", (-27, 0, 0)), ("far", (0, 80, 0))):
        loops = ["".join(f"vertex {x} {y} {z}\n" for x, y, z in each) for each in box((2, 2, 2), centre)]
        facets = "".join(f"facet normal 0 0 0\nouter loop\n{each}endloop\nendfacet\n" for each in loops)
        text += f"solid {name}\n{facets}endsolid {name}\n"
    (folder / "posts.stl").write_text(text)
    return bench(
        part("stop", "stop", 0, diameter=40),
        part("feed", "gaussian", 60, waist=5),
        telescope=TELESCOPE,
        keepout=[{"name": "posts", "kind": "model", "file": str(folder / "posts.stl"), "unit": "mm"}],
    )


def test_a_finding_and_a_gap_name_their_part_of_an_assembly(tmp_path):
    design = beside_posts(tmp_path)
    found = report(design)
    assert [(each["kind"], each["model_part"]) for each in found["findings"]] == [("collision", "touching")]
    clear = report(layout_gui.edit(design, "posts", left_out=["touching"]))
    assert not clear["findings"] and clear["gaps"][0]["model_part"] == "near"


@pytest.mark.parametrize("count", [20, 50])
def test_pairs_that_are_not_measured_are_counted(count):
    """Every two of these stops collide, and a report measures 1000 collisions."""
    stops = [part(f"stop {number}", "stop", 0.01, diameter=40) for number in range(count)]
    found = report(bench(*stops, part("feed", "gaussian", 60, waist=5), telescope=TELESCOPE))
    pairs = math.comb(count, 2)
    assert (len(found["findings"]), found["unmeasured_pairs"]) == (min(pairs, 1000), max(pairs - 1000, 0))
