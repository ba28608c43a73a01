"""The alignment budget, against an exact trace of the chief ray through parts that are really moved."""

import contextlib
import io
import json
import math
from functools import cache

import numpy as np
import pytest
from scipy.optimize import newton
from scipy.spatial.transform import Rotation

import layout_gui
from layout_gui.cli import main
from tests.diffraction.benches import FOCUS, TELESCOPE, bench, part
from tests.helpers import positions, unit
from tests.report.paraxial import Beam, wavelength_at

FREQUENCY, WAIST = 660.0, 1.2
FOCI = {"M2": (42.0, 60.0), "M1": (150.0, 54.0)}  # on the sky's side and on the feed's, from the feed on
FOCAL_LENGTHS = {name: 1 / (1 / sky + 1 / feed) for name, (sky, feed) in FOCI.items()}
SHIFT_TOLERANCE, TURN_TOLERANCE, OWN_TOLERANCE, BUDGET = 0.03, 0.4, 0.01, 3.0
DESIGN = bench(
    part("M1", "ellipsoid", 150, focal_length=FOCAL_LENGTHS["M1"], bend=40, diameter=45),
    part("M2", "ellipsoid", 96, focal_length=FOCAL_LENGTHS["M2"], bend=-50, roll=35, diameter=40),
    part("feed", "gaussian", 52, waist=WAIST, shift_tolerance=OWN_TOLERANCE),
    frequencies=[600, FREQUENCY],
    telescope=TELESCOPE,
    shift_tolerance=SHIFT_TOLERANCE,
    turn_tolerance=TURN_TOLERANCE,
    pointing_budget=BUDGET,
)
MOTIONS = [
    (name, f"{how}_{axis}") for name in ("M1", "M2", "feed") for how in ("shift", "turn") for axis in "xyz"
]
SMALL = 1e-3  # mm or mrad; the error that is traced
ONE_PER_CENT = -math.log(0.99)


def printed(*arguments):
    with contextlib.redirect_stdout(io.StringIO()) as output:
        assert main(["tolerances", *arguments, "--json"]) == 0
    return json.loads(output.getvalue())


@pytest.fixture(scope="module")
def found(tmp_path_factory):
    file = tmp_path_factory.mktemp("tolerances") / "design.toml"
    layout_gui.save(DESIGN, file)
    return printed(str(file), "--seed", "7")


def row_of(found, name, motion):
    (row,) = (each for each in found["rows"] if (each["part"], each["motion"]) == (name, motion))
    return row


@cache
def layout():
    """By part: its place, its two foci if it is a mirror, and its axes, of which y is square to its fold."""
    at = positions(DESIGN) | {"focus": np.zeros(3)}
    points, axes = {}, {}
    for before, name, after in (("feed", "M2", "M1"), ("M2", "M1", "focus")):
        to_sky, to_feed = unit(at[after] - at[name]), unit(at[before] - at[name])
        points[name] = at[name] + np.array((0 * to_sky, FOCI[name][0] * to_sky, FOCI[name][1] * to_feed))
        axes[name] = unit(np.cross(to_sky, to_feed)), unit(to_sky + to_feed)
    axes["feed"] = axes["M2"][0], unit(at["M2"] - at["feed"])
    points["feed"] = at["feed"] + np.array((np.zeros(3), axes["feed"][1]))  # and a point on its axis
    return points, {name: {"x": np.cross(y, z), "y": y, "z": z} for name, (y, z) in axes.items()}


def reflected(origin, ray, centre, *foci):
    """Where a ray meets the ellipsoid through `centre`, and its direction from there."""

    def way(point):
        return sum(np.linalg.norm(point - focus) for focus in foci)

    step = newton(lambda step: way(origin + step * ray) - way(centre), math.dist(origin, centre), tol=1e-12)
    hit = origin + step * ray
    normal = unit(sum(unit(hit - focus) for focus in foci))
    return hit, ray - 2 * (ray @ normal) * normal


@cache
def traced(name=None, motion=None):
    """With one part wrong by `SMALL`: the ray's offset and slope at the focus, and the secondary's beam."""
    points, axes = layout()
    if name:
        how, axis = motion.split("_")
        own, error = points[name], SMALL * axes[name][axis]
        turned = own[0] + Rotation.from_rotvec(error / 1000).apply(own - own[0])
        points = points | {name: own + error if how == "shift" else turned}
    origin, ray = points["feed"][0], points["feed"][1] - points["feed"][0]
    beam, last = Beam(WAIST, 0, wavelength_at(FREQUENCY)), origin
    for mirror in FOCI:
        origin, ray = reflected(origin, ray, *points[mirror])
        beam, last = (
            beam.after(math.dist(last, points[mirror][0])).focused(FOCAL_LENGTHS[mirror]),
            points[mirror][0],
        )
    slope = ray[:2] / ray[2]
    return origin[:2] - origin[2] * slope, slope, beam.after(FOCUS - last[2])


def lost(name, motion, adjusted):
    """Minus the logarithm of the coupling to the beam without the error, by the overlap integral."""
    if (name, motion) == ("feed", "turn_z"):
        return -math.log(math.cos(SMALL / 1000) ** 2)  # Malus's law
    offsets, slopes, beam = traced(name, motion)
    true, k = traced()[2], math.tau / beam.wavelength
    x = np.linspace(-6, 6, 2001) * true.w

    def field(beam, centre=0.0, slope=0.0):
        phase = k * (beam.curvature * (x - centre) ** 2 / 2 + slope * x)
        values = np.exp(-(((x - centre) / beam.w) ** 2)) * (1 if adjusted else np.exp(-1j * phase))
        return values / np.linalg.norm(values)

    # What is left beside the true field keeps its digits, where 1 less the overlap would not.
    moved = [
        field(beam, offset + FOCUS * slope, slope) for offset, slope in zip(offsets, slopes, strict=True)
    ]
    return sum(np.linalg.norm(each - np.vdot(field(true), each) * field(true)) ** 2 for each in moved)


def tolerance_of(name, motion):
    if motion.startswith("turn"):
        return TURN_TOLERANCE
    return OWN_TOLERANCE if name == "feed" else SHIFT_TOLERANCE


def pointing_errors():
    """For each motion at its tolerance, a row with the beam's slope at the focus in mrad."""
    return np.array([1000 * traced(*each)[1] / SMALL * tolerance_of(*each) for each in MOTIONS])


@pytest.mark.parametrize(("name", "motion"), MOTIONS)
def test_pointing_and_offset_are_those_of_the_traced_ray(found, name, motion):
    offset, slope, _ = traced(name, motion)
    row = row_of(found, name, motion)
    assert row["pointing"] == pytest.approx(1000 * np.linalg.norm(slope) / SMALL, rel=1e-3, abs=1e-3)
    assert row["offset"] == pytest.approx(np.linalg.norm(offset) / SMALL, rel=1e-3, abs=1e-4)


@pytest.mark.parametrize(("name", "motion"), MOTIONS)
def test_a_limit_costs_1_per_cent_of_the_overlap(found, name, motion):
    row = row_of(found, name, motion)
    for key, adjusted in (("limit", False), ("limit_adjusted", True)):
        assert 1 / (row[key] or math.inf) == pytest.approx(
            math.sqrt(lost(name, motion, adjusted) / ONE_PER_CENT) / SMALL, rel=2e-3, abs=1e-5
        )


def test_each_row_says_what_it_is(found):
    words = {"shift_x": "Shift in plane", "shift_y": "Shift out of plane", "turn_x": "Turn out of plane"}
    words["turn_y"] = "Turn in plane"
    assert [(row["part"], row["motion"]) for row in found["rows"]] == [*MOTIONS, ("feed", "turn_waist")]
    for name, motion in MOTIONS:
        row, z = row_of(found, name, motion), "axis" if name == "feed" else "normal"
        assert (
            row["description"]
            == (words | {"shift_z": f"Shift along {z}", "turn_z": f"Turn about {z}"})[motion]
        )
        assert row["unit"] == ("mm" if motion.startswith("shift") else "mrad")
        assert row["tolerance"] == tolerance_of(name, motion)
    assert row_of(found, "feed", "turn_waist")["tolerance"] is None


def test_the_sums_are_those_of_the_traced_errors(found):
    sizes = np.linalg.norm(pointing_errors(), axis=1)
    assert found["worst_case"] == pytest.approx(sizes.sum(), rel=1e-3)
    assert found["root_sum_square"] == pytest.approx(np.linalg.norm(sizes), rel=1e-3)
    kept = math.prod(math.exp(-lost(*each, False) * (tolerance_of(*each) / SMALL) ** 2) for each in MOTIONS)
    assert found["coupling_loss"] == pytest.approx(1 - kept, rel=2e-3)


def test_the_monte_carlo_agrees_with_a_separate_one(found):
    shares = np.random.default_rng(1).uniform(-1, 1, (100_000, len(MOTIONS)))
    errors, trials = np.linalg.norm(shares @ pointing_errors(), axis=1), found["monte_carlo"]
    assert trials["rms"] == pytest.approx(math.sqrt(np.mean(errors**2)), rel=0.01)
    assert trials["percentile_95"] == pytest.approx(np.percentile(errors, 95), rel=0.015)
    assert trials["share_over_budget"] == pytest.approx(np.mean(errors > BUDGET), abs=0.01)
    assert 0.05 < trials["share_over_budget"] < 0.9
    assert (trials["seed"], trials["samples"], trials["edges"][0]) == (7, sum(trials["counts"]), 0)
    below = [np.mean(errors <= edge) for edge in trials["edges"][1:]]
    assert np.cumsum(trials["counts"]) / trials["samples"] == pytest.approx(below, abs=0.015)


def test_the_budget_is_the_user_s_or_else_alma_s(found):
    """ALMA allows 6 mrad in all, and 4 of them for the cartridge."""
    keys = ("path", "frequency", "budget", "cartridge_budget")
    assert [found[key] for key in keys] == ["signal", FREQUENCY, BUDGET, None]
    alma = printed("alma-band-7-complete", "--path", "second polarisation", "--frequency", "300")
    assert [alma[key] for key in keys] == ["second polarisation", 300, 6, 4]
