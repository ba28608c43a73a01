"""Against what the designs' authors printed."""

import csv
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import layout_gui
from layout_gui.design import edits
from tests.helpers import (
    ALMA,
    DATA,
    PRESETS,
    changed,
    findings,
    outside_samples,
    positions,
    preset,
    report,
    unit,
    with_square_wires,
)


def rows(*files):
    found = []
    for file in files:
        with (DATA / "published" / file).open(encoding="utf-8") as lines:
            found += csv.DictReader(lines)
    return pytest.mark.parametrize("row", found, ids=lambda row: "-".join(list(row.values())[:4]))


@cache
def result(design, frequency):
    return next(
        each for each in report(design)["paths"][0]["results"] if each["frequency"] == float(frequency)
    )


@rows("beams.csv", "cross-polar.csv", "multimode.csv")
def test_published_figure(row):
    found = result(preset(row["design"]), row["frequency"])
    figures = (found["elements"] | {"path": found, "secondary": found["secondary"]})[row["element"]]
    assert figures[row["quantity"]] == pytest.approx(float(row["value"]), abs=float(row["tolerance"]))


@rows("truncation.csv")
def test_published_truncation(row):
    design = edits.set_key(preset(row["design"]), row["element"], "diameter", float(row["diameter"]))
    inside = result(design, row["frequency"])["elements"][row["element"]]["power_inside"]
    assert inside == pytest.approx(float(row["power_inside"]), abs=float(row["tolerance"]))


def test_a_12_db_design_has_an_efficiency_of_86_9_per_cent():
    secondary = result(preset("alma-band-9-memo-394"), 661)["secondary"]
    assert secondary["illumination_efficiency"] * secondary["spillover_efficiency"] == pytest.approx(
        0.869, abs=6e-4
    )


def test_a_zigzag_cancels_and_its_mirror_image_does_not():
    assert result(preset("alma-band-9"), 661)["cross_polar"] == pytest.approx(0.0005, abs=5e-5)
    assert result(changed("alma-band-9", M4={"bend": 50.0}), 661)["cross_polar"] == pytest.approx(
        0.014, abs=5e-4
    )


@pytest.mark.parametrize("name", ALMA)
def test_no_alma_preset_has_an_error(name):
    assert not [each for each in findings(preset(name)) if each[1] == "error"]


@pytest.mark.parametrize("band", ["8", "9", "10", "8-complete", "9-complete", "10-complete"])
def test_the_high_bands_have_no_finding(band):
    assert findings(preset(f"alma-band-{band}")) == set()


def test_band_7_warns_of_its_small_mirror():
    (finding,) = layout_gui.analyse(preset("alma-band-7")).findings
    assert (finding.kind, finding.severity, finding.parts) == ("clearance", "warning", ("M1",))
    assert "M1 passes only 4.55 w" in finding.message


@pytest.mark.parametrize("case", "abcdef")
def test_three_sma_cases_have_rims_larger_than_their_conics(case):
    assert any(kind == "shape" for kind, *_ in findings(preset(f"sma-nasmyth-{case}"))) == (case in "abe")


def test_the_complete_band_7():
    design = with_square_wires("alma-band-7-complete")
    at = positions(design)
    first, second = unit(at["M1"] - at["horn"]), unit(at["M1'"] - at["horn'"])
    assert first == pytest.approx(second, abs=1e-5)
    assert np.linalg.norm(np.cross(at["horn'"] - at["horn"], first)) == pytest.approx(43, abs=0.01)
    for path in report(design)["paths"]:
        assert path["results"][1]["cross_polar"] == pytest.approx(0.00033, abs=5e-6)


def test_the_complete_band_9():
    design = with_square_wires("alma-band-9-complete")
    for path in ("LO", "LO'"):
        assert layout_gui.trace(design, np.linspace(602, 720, 60), path).coupling.min() > 0.999
    assert result(design, 661)["cross_polar"] == pytest.approx(0.0026, abs=1e-4)
    at = positions(design)
    first, second = (unit((at[name] - at["grid"])[:2]) for name in ("M4", "M4'"))
    assert np.degrees(np.arccos(first @ second)) == pytest.approx(125, abs=0.05)


@pytest.mark.parametrize("band", [7, 8, 9, 10])
def test_a_complete_receiver_keeps_the_published_beam(band):
    plain, complete = preset(f"alma-band-{band}"), preset(f"alma-band-{band}-complete")
    for frequency in plain.frequencies:
        for name, figures in result(plain, frequency)["elements"].items():
            found = result(complete, frequency)["elements"][name]
            # A waist that lies beyond a filter is that much further off.
            assert -1e-7 < found.pop("waist_distance") - figures["waist_distance"] < 2.7
            assert found.pop("w_telescope") == pytest.approx(figures["w_telescope"], rel=1e-5)
            assert found == pytest.approx({key: figures[key] for key in found}, rel=1e-7, abs=1e-7)


def test_the_presets_are_the_published_designs():
    files = sorted(outside_samples("designs").glob("*.toml"))
    assert {file.stem for file in files} == {
        name for name in PRESETS if "complete" not in name and "example" not in name
    }
    for file in files:
        # The presets add what the beam on the sky needs, which the optics' own reports do not give.
        published, ours = layout_gui.load(file), preset(file.stem)
        plain = replace(ours.telescope, primary_diameter=None, surface_error=0.0, blockage=0.0)
        assert published == replace(ours, telescope=plain)


def test_trace_agrees_with_the_report():
    design = replace(preset("alma-band-6"), frequencies=(250.0,))
    traced, reported = layout_gui.trace(design, [200, 250]), result(design, 250)
    assert traced.coupling[1] == pytest.approx(reported["secondary"]["coupling"])
    assert traced.elements["M1"]["w"][1] == pytest.approx(reported["elements"]["M1"]["w"])
