"""Every kind of loss, and the budget's sums, against the formulas of ALMA Memo 362 and closed forms."""

import math
from functools import cache

import pytest

from tests.diffraction.benches import FREQUENCY, TELESCOPE, bench, part
from tests.helpers import report
from tests.report.paraxial import Beam, wavelength_at

HDPE = 1.524
FEED = part("feed", "gaussian", 60, waist=5)


def budget(*elements, path=0, **tables):
    return report(bench(*elements, telescope=TELESCOPE, **tables))["paths"][path]["results"][0]["budget"]


def loss(found, kind):
    return found["by_kind"][kind]["loss"]


@pytest.mark.parametrize("diameter", [12, 16, 22])
@pytest.mark.parametrize("is_hole", [False, True])
def test_one_tight_aperture_costs_the_overlap_of_the_cut_beam_with_the_whole(diameter, is_hole):
    """That overlap, in amplitude, is the share of the power that passes."""
    if is_hole:
        found = budget(FEED, plate=[{"name": "it", "x": 0, "z": 0, "thickness": 0.001, "hole": diameter}])
    else:
        found = budget(part("it", "stop", 0, diameter=diameter), FEED)
    assert loss(found, "truncation") == pytest.approx(
        1 - Beam(5, 60, 1).power_inside(diameter) ** 2, rel=0.02
    )


@pytest.mark.parametrize(
    ("frequency", "keys", "microns"), [(300, {}, 15), (600, {}, 8), (300, {"roughness": 60}, 60)]
)
def test_both_faces_of_a_lens_scatter(frequency, keys, microns):
    lens = part("lens", "lens", 0, focal_length=200, diameter=60, **keys)
    phase_error = math.tau * (HDPE - 1) * microns / 1000 / wavelength_at(frequency)
    left_by_a_face = math.exp(-(phase_error**2))
    found = budget(lens, FEED, frequencies=[frequency])
    assert loss(found, "roughness") == pytest.approx(1 - left_by_a_face**2)


@pytest.mark.parametrize(("frequency", "microns"), [(300, 5), (600, 3)])
def test_a_mirror_scatters_by_ruze_s_formula(frequency, microns):
    found = budget(part("M", "flat", 0, bend=40, diameter=60), FEED, frequencies=[frequency])
    phase_error = 2 * math.tau * microns / 1000 / wavelength_at(frequency)
    assert loss(found, "roughness") == pytest.approx(1 - math.exp(-(phase_error**2)))


def test_a_bare_lens_reflects_as_its_echoes_add_in_power():
    face = ((HDPE - 1) / (HDPE + 1)) ** 2
    passed = sum((1 - face) ** 2 * face ** (2 * echoes) for echoes in range(20))
    lens = part("lens", "lens", 0, focal_length=200, diameter=60, matched=False)
    assert loss(budget(lens, FEED), "reflection") == pytest.approx(1 - passed)


def test_a_grid_loses_more_than_a_mirror_and_only_where_it_reflects():
    branch = {"name": "reflected", "from": "grid", "element": [FEED | {"name": "other"}]}
    grid = part("grid", "grid", 0, bend=90, diameter=60)
    passed, reflected = (budget(grid, FEED, branch=[branch], path=path) for path in (0, 1))
    assert (loss(passed, "ohmic"), loss(passed, "roughness")) == (0, 0)
    assert loss(reflected, "ohmic") == pytest.approx(math.sqrt(8) * 0.005 * math.sqrt(FREQUENCY / 584))
    assert loss(reflected, "roughness") == pytest.approx(2 * (1 - math.exp(-((4 * math.pi * 0.005) ** 2))))


def test_a_splitter_takes_from_each_path_what_it_gives_to_the_other():
    branch = {"name": "LO", "from": "splitter", "element": [FEED | {"name": "source"}]}
    splitter = part("splitter", "splitter", 0, bend=90, diameter=60, reflectance=0.12)
    losses = [loss(budget(splitter, FEED, branch=[branch], path=path), "splitter") for path in (0, 1)]
    assert losses == pytest.approx([0.12, 0.88])


@cache
def three_parts():
    """A budget, and the loss and the temperature of each of its terms that is not nothing."""
    dielectric = {"diameter": 90, "thickness": 2, "index": 1.5}
    found = budget(
        part("window", "window", 0, loss_tangent=4e-4, temperature=280, **dielectric),
        part("filter", "window", 20, loss_tangent=3e-3, temperature=70, **dielectric),
        part("M", "flat", 60, bend=40, diameter=90, roughness=6, temperature=12),
        FEED,
    )
    terms = {
        ("window", "absorption"): (1 - math.exp(-math.tau * 1.5 * 4e-4 * 2), 280),
        ("filter", "absorption"): (1 - math.exp(-math.tau * 1.5 * 3e-3 * 2), 70),
        ("M", "ohmic"): (0.0025 * math.sqrt(FREQUENCY / 584), 12),
        ("M", "roughness"): (1 - math.exp(-((4 * math.pi * 0.006) ** 2)), 12),
    }
    return found, terms


def summed(terms):
    """The loss and the noise of several terms: what they pass multiplies, and their noise adds."""
    passed = math.prod(1 - lost for lost, _ in terms)
    noise = sum(kelvin * (1 / (1 - lost) - 1) for lost, kelvin in terms)
    return pytest.approx({"loss": 1 - passed, "noise": noise}, rel=1e-5, abs=1e-7)


def test_each_term_has_its_loss_its_temperature_and_its_noise():
    found, wanted = three_parts()
    terms = {(each["part"], each["kind"]): each for each in found["terms"] if each["loss"] > 1e-7}
    assert list(terms) == list(wanted)
    for name, (lost, kelvin) in wanted.items():
        assert terms[name]["temperature"] == kelvin
        assert {key: terms[name][key] for key in ("loss", "noise")} == summed([(lost, kelvin)])


def test_the_sums_are_those_of_the_terms():
    found, terms = three_parts()
    assert {key: found[key] for key in ("loss", "noise")} == summed(terms.values())
    for key, place in (("by_element", 0), ("by_kind", 1)):
        assert {each[place] for each in terms} <= set(found[key])
        for name, sums in found[key].items():
            assert sums == summed([term for names, term in terms.items() if names[place] == name]), name


@pytest.mark.parametrize(
    ("absorbed", "over"),
    [(0.009, []), (0.011, ["absorption"]), (0.049, ["absorption"]), (0.051, ["absorption", "total"])],
)
def test_the_goals_are_1_per_cent_for_a_kind_and_5_in_all(absorbed, over):
    loss_tangent = -math.log(1 - absorbed) / (math.tau * 1.5 * 2)
    window = part("window", "window", 0, diameter=90, thickness=2, index=1.5, loss_tangent=loss_tangent)
    assert budget(window, FEED)["over_goal"] == over


def test_each_infrared_load_has_its_stage_and_the_area_of_its_opening():
    """Memo 362, table VIII: half of 0.459 mW/mm² for the window, and 0.023 for the coldest filter."""
    plates = [
        {"name": name, "x": 0, "z": z, "thickness": 2, "hole": hole}
        for name, z, hole in (("window", 0, 60), ("80 K shield", -10, 56), ("12 K shield", -20, 50))
    ]
    wanted = [
        {"stage": stage, "part": name, "area": math.pi * hole**2 / 4, "power": flux * math.pi * hole**2 / 4}
        for stage, name, hole, flux in ((80, "window", 60, 0.459e-3 / 2), (4, "12 K shield", 50, 0.023e-3))
    ]
    assert budget(FEED, plate=plates)["infrared"] == [pytest.approx(each) for each in wanted]
