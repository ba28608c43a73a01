import math

import pytest

import layout_gui
from tests.helpers import changed, preset, report, with_square_wires


def budget(design, column=1):
    return report(design)["paths"][0]["results"][column]["budget"]


def term(found, part, kind):
    return next(each for each in found["terms"] if (each["part"], each["kind"]) == (part, kind))


def test_a_warm_mirror_has_twice_the_ohmic_loss_and_adds_its_noise():
    cold, warm = (
        term(budget(changed("alma-band-9", M3={"temperature": t})), "M3", "ohmic") for t in (None, 290.0)
    )
    assert warm["loss"] == pytest.approx(0.005 * math.sqrt(661 / 584)) == 2 * cold["loss"]
    assert warm["noise"] == pytest.approx(290 * warm["loss"] / (1 - warm["loss"]))


def test_20_microns_of_roughness_leave_53_per_cent_at_950_ghz():
    found = budget(changed("alma-band-10", M1={"roughness": 20.0}), 2)
    assert 1 - term(found, "M1", "roughness")["loss"] == pytest.approx(0.530, abs=1e-3)
    assert {"roughness", "total"} <= set(found["over_goal"])


def test_a_window_absorbs():
    found = budget(changed("alma-band-9", window={"material": "HDPE", "material_thickness": 2.0}))
    way = 2 / math.cos(math.radians(0.974) / 1.524)
    expected = 1 - math.exp(-2 * math.pi * 1.524 * 4.5e-4 * way * 661 / 299.792458)
    assert term(found, "window", "absorption")["loss"] == pytest.approx(expected)


def test_a_grid_with_square_wires_dumps_what_the_mirrors_on_its_feed_side_made():
    result = report(with_square_wires("alma-band-9-complete"))["paths"][0]["results"][1]
    made = (result["elements"]["M4"]["w"] * math.tan(math.radians(25)) / (2 * 24.862)) ** 2
    assert term(result["budget"], "grid", "cross_polar")["loss"] == pytest.approx(made)


def test_band_7_squints_by_2_6_per_cent():
    assert budget(with_square_wires("alma-band-7-complete"))["beam_squint"] == pytest.approx(0.026, abs=6e-4)


def test_the_tilt_of_the_entry_is_no_term_of_the_squint():
    squints = [
        budget(layout_gui.edit(preset("alma-band-9"), "entry", tilt=tilt))["beam_squint"]
        for tilt in (0, 9.9, 10)
    ]
    assert squints == pytest.approx([1.4 * math.sqrt(0.00053)] * 3, rel=0.01)


def test_the_sums_by_element_and_by_kind_give_the_total():
    found = budget(preset("alma-band-9-complete"))
    for sums in (found["by_kind"], found["by_element"]):
        assert 1 - math.prod(1 - each["loss"] for each in sums.values()) == pytest.approx(found["loss"])


def test_an_lo_path_has_no_goals_to_miss():
    lo = next(path for path in report(preset("alma-band-9-complete"))["paths"] if path["name"] == "LO")
    assert lo["results"][0]["budget"]["loss"] > 0.9 and lo["results"][0]["budget"]["over_goal"] == []
