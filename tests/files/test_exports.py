"""Every export is read back by a reader that did not write it."""

import csv
import itertools
import math
import re
from dataclasses import replace
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pdfplumber
import pytest
from graspfile import torfile
from PIL import Image

import layout_gui
from layout_gui import DesignError
from layout_gui.design import edits
from layout_gui.drawing.sheet import PAPERS
from layout_gui.files import exports
from layout_gui.files.exports.options import Options
from tests.helpers import ODD_NAME, oddly_named, positions, preset, report, unit

POINT = 25.4 / 72


@pytest.fixture
def export(tmp_path, qapp):
    def run(design, suffix, **options):
        file = tmp_path / f"чертёж 1.{suffix}"
        exports.export(layout_gui.analyse(design), file, Options(**options))
        return file

    return run


@pytest.mark.parametrize("paper", PAPERS)
def test_the_pdf_is_true_to_its_stated_scale(export, paper):
    with pdfplumber.open(export(oddly_named(), "pdf", paper=paper)) as pdf:
        (page,) = pdf.pages
        text = page.extract_text()
        assert (page.width * POINT, page.height * POINT) == pytest.approx(PAPERS[paper][:2], abs=0.2)
        drawn, true = map(int, re.search(r"Folded view, (\d+):(\d+)", text).groups())
        sizes = (
            np.array([(each["width"], each["height"]) for each in page.rects + page.curves])
            * POINT
            * true
            / drawn
        )
        assert np.abs(sizes - (170, 210)).max(axis=1).min() < 0.05  # the cartridge
        assert not page.images
    assert all(
        word in text for word in (ODD_NAME, "95.906", "50.94°", "Ø20", "0.45022", "Top view", "Unfolded view")
    )


def test_the_svg_keeps_text_as_text_and_the_png_has_its_resolution(export):
    root = ElementTree.parse(export(oddly_named(), "svg", paper="A3")).getroot()
    assert (root.get("width"), root.get("viewBox")) == ("420mm", "0 0 420 297")
    assert ODD_NAME in [each.text for each in root.iter("{http://www.w3.org/2000/svg}text")]
    with Image.open(export(oddly_named(), "png", paper="A4")) as image:
        assert image.width / image.info["dpi"][0] * 25.4 == pytest.approx(297, abs=0.2)
        assert image.getextrema() == (0, 255)


@pytest.mark.parametrize("name", ["alma-band-3", "alma-band-9-complete", "sma-nasmyth-d"])
def test_the_chief_ray_in_the_dxf_passes_through_the_reported_positions(export, name):
    document = ezdxf.readfile(export(preset(name), "dxf"))
    assert document.header["$INSUNITS"] == 4
    assert not document.audit().has_errors
    corners = np.concatenate(
        [each.get_points("xy") for each in document.modelspace().query('*[layer=="CHIEF_RAY"]')]
    )
    for at in positions(preset(name)).values():
        assert np.linalg.norm(corners - at[::2], axis=1).min() < 1e-6


def test_the_dxf_has_true_dimensions_and_text(export):
    space = ezdxf.readfile(export(oddly_named(), "dxf")).modelspace()
    assert ODD_NAME in [each.plain_text() for each in space.query("TEXT")]
    drawn = {
        text.plain_text()
        for each in space.query("DIMENSION")
        for text in each.virtual_entities()
        if text.dxftype() == "MTEXT"
    }
    assert {"150", "95.906", "44.484", "50.94°", "50°"} <= drawn
    measured = [each.get_measurement() for each in space.query("DIMENSION")]
    assert all(
        any(math.isclose(value, each, abs_tol=1e-6) for each in measured)
        for value in (150, 95.906, 20, 50.94)
    )


def read_tor(file):
    with file.open() as text:
        objects = torfile.GraspTorFile(text)

    def plain(value):
        if isinstance(value, torfile.GraspTorStruct):
            return np.array([plain(each) for each in value.values()], dtype=float)
        if isinstance(value, torfile.GraspTorSequence):
            return [plain(each) for each in value]
        return (
            value.ref
            if isinstance(value, torfile.GraspTorRef)
            else plain(value.value)
            if hasattr(value, "value")
            else value
        )

    return {
        name: {"class": each.type} | {key: plain(value) for key, value in each.items()}
        for name, each in objects.items()
    }


def frame(objects, name):
    found = objects[name]
    return found["origin"], np.array(
        (found["x_axis"], found["y_axis"], np.cross(found["x_axis"], found["y_axis"]))
    )


@pytest.mark.parametrize(
    ("name", "path"),
    [("alma-band-9", "signal"), ("alma-band-7-complete", "second polarisation"), ("sma-nasmyth-d", "signal")],
)
def test_a_ray_through_the_grasp_file_reaches_the_focus(export, name, path):
    design = preset(name)
    objects = read_tor(export(design, "tor", path=path))
    (feed,) = (each for each in objects.values() if each["class"] == "gaussian_beam")
    point, (_, _, ray) = frame(objects, feed["coor_sys"])
    for reflector in (each for each in objects.values() if each["class"] == "reflector"):
        (origin, axes), surface = frame(objects, reflector["coor_sys"]), objects[reflector["surfaces"][-1]]
        assert unit(origin - point) == pytest.approx(ray, abs=1e-9)
        tilt = math.radians(surface.get("theta_n", 0))
        normal = surface.get("normal", np.array((math.sin(tilt), 0, math.cos(tilt)))) @ axes
        point, ray = origin, ray - 2 * (ray @ normal) * normal
    skyward = np.array(
        (-math.sin(math.radians(design.entry.tilt)), 0, math.cos(math.radians(design.entry.tilt)))
    )
    focus = (design.entry.x, 0, design.entry.z) + skyward * (
        design.to_secondary - design.telescope.focus_distance
    )
    assert ray == pytest.approx(skyward, abs=1e-9)
    assert np.cross(focus - point, ray) == pytest.approx([0, 0, 0], abs=1e-6)
    assert frame(objects, "telescope_focus_coor")[0] == pytest.approx(focus)


def test_grasp_names_are_legal_and_distinct_and_foci_are_signed(export):
    objects = read_tor(export(edits.set_key(oddly_named(), "M3", "name", "m2 e"), "tor"))
    assert [name for name, each in objects.items() if each["class"] == "reflector"] == ["M2_e", "m2_e_2"]
    assert (objects["M2_e_surface"]["r1"], objects["M2_e_surface"]["r2"]) == pytest.approx(
        (-60, -42.453), abs=1e-3
    )


@pytest.mark.parametrize("table", ["results", "prescription", "budget", "tolerances"])
def test_no_name_becomes_a_formula(export, table):
    with export(oddly_named(), "csv", table=table).open(encoding="utf-8-sig", newline="") as file:
        cells = list(itertools.chain(*csv.reader(file)))
    assert f"'{ODD_NAME}" in cells
    assert not [cell for cell in cells if cell.startswith("=") or cell in ("nan", "inf")]


def test_the_csv_has_the_report_s_figures_in_full(export):
    with export(preset("alma-band-9"), "csv").open(encoding="utf-8-sig", newline="") as file:
        row = next(
            each
            for each in csv.DictReader(file)
            if (each["Part"], each["Frequency (GHz)"]) == ("M3", "720.0")
        )
    assert (
        float(row["w (mm)"]) == report(preset("alma-band-9"))["paths"][0]["results"][2]["elements"]["M3"]["w"]
    )


def test_a_failed_export_leaves_the_file_untouched_and_says_why(export):
    before = (file := export(preset("alma-band-9"), "pdf")).read_bytes()
    with pytest.raises(DesignError, match="at 2:1 the views do not fit on A4"):
        export(replace(preset("alma-band-9"), name="Other"), "pdf", paper="A4", scale=2)
    assert file.read_bytes() == before
    assert list(file.parent.iterdir()) == [file]
