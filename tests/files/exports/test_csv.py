"""Each CSV table is read by its headings, and held against the report or the design."""

import csv
import json
import math

import numpy as np
import pytest

import layout_gui
from layout_gui.cli import main
from layout_gui.files import exports
from layout_gui.files.exports.options import TABLES, ExportOptions
from tests.helpers import ODD_NAME, oddly_named, positions, preset, report, unit

COMPLETE = "alma-band-9-complete"


def _cell(text):
    try:
        return float(text)
    except ValueError:
        return text or None


@pytest.fixture
def rows_of(tmp_path):
    def run(design, **options):
        exports.export(layout_gui.analyse(design), tmp_path / "a.csv", ExportOptions(**options))
        with (tmp_path / "a.csv").open(encoding="utf-8-sig", newline="") as file:
            return [{heading: _cell(text) for heading, text in row.items()} for row in csv.DictReader(file)]

    return run


def results_of(design):
    return [(path["name"], result) for path in report(design)["paths"] for result in path["results"]]


@pytest.mark.parametrize("table", TABLES)
def test_no_name_becomes_a_formula(rows_of, table):
    design = oddly_named()
    if table == "physical-optics":  # which has a row for each path, and none for a part
        design = layout_gui.edit(preset(COMPLETE), "design", frequencies=[300], design_frequency=661)
        design = layout_gui.edit(design, "second polarisation", name=ODD_NAME)
    cells = [cell for row in rows_of(design, table=table) for cell in row.values() if cell]
    assert f"'{ODD_NAME}" in cells
    assert not [cell for cell in cells if str(cell).startswith("=") or str(cell) in ("nan", "inf")]


def test_the_results_are_the_report_s_figures_in_full(rows_of):
    rows = {(row["Path"], row["Frequency (GHz)"], row["Part"]): row for row in rows_of(preset(COMPLETE))}
    headings = {
        "w": "w (mm)",
        "clearance": "Clearance (w)",
        "r_feed": "R feed (mm)",
        "r_sky": "R sky (mm)",
        "waist": "Waist (mm)",
        "waist_distance": "To waist (mm)",
        "phase_slip": "Slip (°)",
        "w_telescope": "w wanted (mm)",
        "power_inside": "Power inside (fraction)",
    }
    for path, result in results_of(preset(COMPLETE)):
        whole = {
            "Edge taper (dB)": result["secondary"]["edge_taper"],
            "Coupling (fraction)": result["coupling"],
            "Cross-polar (fraction)": result["cross_polar"],
            "Distortion (fraction)": result["distortion"],
        }
        for part, figures in (result["elements"] | result["holes"]).items():
            expected = whole | {headings[key]: figures[key] for key in headings if key in figures}
            if "horn" in part:
                expected["Clearance (w)"] = None
            row = rows[path, result["frequency"], part]
            assert {heading: row[heading] for heading in expected} == pytest.approx(expected, abs=1e-12)


def test_the_budget_has_the_report_s_terms(rows_of):
    headings = {
        "part": "Part",
        "kind": "Kind",
        "loss": "Loss (fraction)",
        "temperature": "T (K)",
        "noise": "Noise (K)",
    }
    rows = rows_of(preset(COMPLETE), table="budget")
    assert all(row.pop("Dimensions").startswith("COLD") for row in rows)
    assert rows == [
        {"Path": path, "Frequency (GHz)": result["frequency"]}
        | {headings[key]: term[key] for key in headings}
        for path, result in results_of(preset(COMPLETE))
        for term in result["budget"]["terms"]
    ]


def test_the_prescription_describes_a_rolled_mirror_and_its_horn(rows_of):
    design = preset(COMPLETE)
    rows, at = {row["Part"]: row for row in rows_of(design, table="prescription")}, positions(design)
    for name, place in at.items():
        assert [rows[name][f"{axis} (mm)"] for axis in "xyz"] == place.tolist()
    mirror = next(each for each in design.all_elements() if each.name == "M4'")
    to_sky, to_feed = unit(at["grid"] - at["M4'"]), unit(at["horn'"] - at["M4'"])
    r_sky, r_feed = mirror.sky_focus, 1 / (1 / mirror.focal_length - 1 / mirror.sky_focus)
    a, c = (r_sky + r_feed) / 2, np.linalg.norm(r_sky * to_sky - r_feed * to_feed) / 2
    expected = dict(zip(("nx", "ny", "nz"), unit(to_sky + to_feed), strict=True)) | {
        "Distance (mm)": mirror.distance,
        "Bend (°)": mirror.bend,
        "Roll (°)": mirror.roll,
        "f (mm)": mirror.focal_length,
        "r sky (mm)": r_sky,
        "r feed (mm)": r_feed,
        "a (mm)": a,
        "b (mm)": math.sqrt(a**2 - c**2),
        "e": c / a,
        "Aperture (mm)": mirror.diameter,
        "Rim length (mm)": mirror.diameter / math.cos(math.radians(mirror.bend / 2)),
        "Thickness (mm)": mirror.thickness,
    }
    assert {heading: rows["M4'"][heading] for heading in expected} == pytest.approx(expected)
    assert [rows["horn'"][heading] for heading in ("nx", "ny", "nz")] == pytest.approx(-to_feed)
    assert (rows["horn'"]["Aperture (mm)"], rows["horn'"]["Slant (mm)"]) == (5.066, 15.722)


def test_the_tolerances_are_those_of_the_chosen_path_and_frequency(rows_of, capsys):
    path = "second polarisation"
    assert main(["tolerances", COMPLETE, "--json", "--path", path, "--frequency", "610"]) == 0
    reported = json.loads(capsys.readouterr().out)
    rows = rows_of(preset(COMPLETE), table="tolerances", path=path, frequency=610.0)
    headings = {
        "part": "Part",
        "description": "Error",
        "unit": "Unit",
        "pointing": "Pointing (mrad/unit)",
        "offset": "Offset (mm/unit)",
        "limit": "1 % loss (unit)",
        "limit_adjusted": "Readjusted (unit)",
        "tolerance": "Tolerance (unit)",
    }
    parts = [{key: row[headings[key]] for key in headings} for row in rows if row["Part"] != "All parts"]
    assert parts == [{key: row[key] for key in headings} for row in reported["rows"]]
    sums = {row["Error"]: row["Costs (mrad)"] for row in rows if row["Part"] == "All parts"}
    assert (sums["Worst case"], sums["Root sum of squares"]) == (
        reported["worst_case"],
        reported["root_sum_square"],
    )


def test_physical_optics_stands_beside_the_other_methods(rows_of):
    design = layout_gui.edit(preset("alma-band-9"), "design", frequencies=[602, 720])
    rows = rows_of(design, table="physical-optics")
    assert {(row["Path"], row["Remark"]) for row in rows} == {("signal", None)}
    for _, result in results_of(design):
        here = {row["Figure"]: row for row in rows if row["Frequency (GHz)"] == result["frequency"]}
        true, modes = layout_gui.physical_optics(design, result["frequency"]).to_dict(), result["secondary"]
        expected = {
            ("Aperture efficiency (%)", "Physical optics"): 100 * true["aperture_efficiency"],
            ("Spillover efficiency (%)", "Physical optics"): 100 * true["spillover_efficiency"],
            ("Edge taper (dB)", "Physical optics"): np.mean(list(true["edge_taper"].values())),
            ("Cross-polar (%)", "Physical optics"): 100 * true["cross_polar"],
            ("Total efficiency (%)", "Physical optics"): 100 * true["antenna"]["total_efficiency"],
            ("Spillover noise (K)", "Physical optics"): true["antenna"]["spillover_noise"],
            ("Spillover efficiency (%)", "Multimode"): 100 * modes["spillover_efficiency"],
            ("Edge taper (dB)", "Multimode"): modes["edge_taper_multimode"],
            ("Spillover efficiency (%)", "Gaussian"): 100 * (1 - 10 ** (-modes["edge_taper"] / 10)),
            ("Edge taper (dB)", "Gaussian"): modes["edge_taper"],
            ("Cross-polar (%)", "Gaussian"): 100 * result["cross_polar"],
            ("Total efficiency (%)", "Gaussian"): None,
        }
        assert {(figure, method): here[figure][method] for figure, method in expected} == pytest.approx(
            expected
        )


def test_a_frequency_too_high_for_physical_optics_has_empty_cells_and_the_cause(rows_of):
    design = layout_gui.edit(preset("alma-band-9"), "design", frequencies=[1e5], design_frequency=661)
    rows = rows_of(design, table="physical-optics")
    assert {row["Physical optics"] for row in rows} == {None}
    assert all(row["Gaussian"] is not None and "past the limit" in row["Remark"] for row in rows)
