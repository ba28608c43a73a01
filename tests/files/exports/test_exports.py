"""Every export is read back by a reader that did not write it."""

import math
import re
from dataclasses import replace
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pdfplumber
import pytest
from ezdxf.fonts import fonts
from PIL import Image

import layout_gui
from layout_gui import DesignError
from layout_gui.drawing.sheets.page import PAPERS
from layout_gui.files import exports
from layout_gui.files.exports.options import ExportOptions
from tests.files.tor_reading import path_error
from tests.helpers import ODD_NAME, changed, oddly_named, positions, preset, report, unit

POINT = 25.4 / 72
SVG = "{http://www.w3.org/2000/svg}"


@pytest.fixture
def export(tmp_path, qapp):
    def run(design, suffix, **options):
        file = tmp_path / f"чертёж 1.{suffix}"
        exports.export(layout_gui.analyse(design), file, ExportOptions(**options))
        return file

    return run


@pytest.mark.parametrize("paper", PAPERS)
@pytest.mark.usefixtures("live_figures_only")
def test_the_pdf_is_true_to_its_stated_scale(export, paper):
    with pdfplumber.open(export(oddly_named(), "pdf", paper=paper)) as pdf:
        page, text = pdf.pages[0], " ".join(each.extract_text() for each in pdf.pages)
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


@pytest.mark.usefixtures("live_figures_only")
def test_the_svg_keeps_text_as_text_and_the_png_has_its_resolution(export):
    root = ElementTree.parse(export(oddly_named(), "svg", paper="A3")).getroot()
    assert (root.get("width"), root.get("viewBox")) == ("420mm", "0 0 420 297")
    assert ODD_NAME in [each.text for each in root.iter(f"{SVG}text")]
    with Image.open(export(oddly_named(), "png", paper="A4")) as image:
        assert image.width / image.info["dpi"][0] * 25.4 == pytest.approx(297, abs=0.2)
        assert image.info["dpi"] == pytest.approx((200, 200), abs=0.01)
        assert image.getextrema() == (0, 255)


def svg_lines(root):
    """In mm from the paper's top left corner, as in the PDF."""
    return [
        np.array(re.findall(r"(-?[\d.]+) (-?[\d.]+)", each.get("d")), float)
        for each in root.iter(f"{SVG}path")
    ]


def pdf_lines(page):
    return [np.array(each["pts"]) * POINT for each in page.rects + page.curves + page.lines]


@pytest.mark.parametrize("suffix", ["svg", "pdf"])
@pytest.mark.usefixtures("live_figures_only")
def test_the_sheet_has_each_part_at_its_place_in_the_cartridge(export, suffix):
    design, scale = preset("alma-band-9"), 0.5
    file = export(design, suffix, paper="A3", scale=scale)
    if suffix == "svg":
        lines = svg_lines(ElementTree.parse(file).getroot())
    else:
        with pdfplumber.open(file) as pdf:
            lines = pdf_lines(pdf.pages[0])
    walls = next(each for each in lines if np.allclose(np.ptp(each, axis=0) / scale, (170, 210), atol=0.05))
    axis, floor = (walls[:, 0].min() + walls[:, 0].max()) / 2, walls[:, 1].max()
    corners = np.concatenate(lines)
    for x, _, z in positions(design).values():
        on_paper = (axis + scale * x, floor - scale * (z - design.cartridge.floor))
        assert np.linalg.norm(corners - on_paper, axis=1).min() < 0.02


def test_the_svg_and_the_pdf_have_the_same_text_at_the_chosen_frequency(export):
    root = ElementTree.parse(export(preset("alma-band-9"), "svg", frequency=633.0)).getroot()
    with pdfplumber.open(export(preset("alma-band-9"), "pdf", frequency=633.0)) as pdf:
        page = pdf.pages[0]
        assert "633 GHz" in " ".join(each.extract_text() for each in pdf.pages)
        baselines = [
            (each["matrix"][4], page.height - each["matrix"][5], each["size"]) for each in page.chars
        ]
    letters = np.array(baselines) * POINT
    texts = [[float(each.get(key)) for key in ("x", "y", "font-size")] for each in root.iter(f"{SVG}text")]
    assert max(np.abs(letters - text).max(axis=1).min() for text in texts) < 0.2
    pens = [float(each.get("stroke-width")) for each in root.iter(f"{SVG}path") if each.get("stroke")]
    assert (min(pens), max(pens)) == (0.13, 0.7)


@pytest.mark.usefixtures("live_figures_only")
def test_the_png_shows_what_the_pdf_does(export):
    def coarse(image):
        return np.asarray(image.convert("L").resize((148, 105), Image.Resampling.BOX), float).ravel()

    with pdfplumber.open(export(preset("alma-band-9"), "pdf", paper="A4")) as pdf:
        printed = coarse(pdf.pages[0].to_image(resolution=200, antialias=True).original)
    with Image.open(export(preset("alma-band-9"), "png", paper="A4")) as image:
        assert np.corrcoef(coarse(image), printed)[0, 1] > 0.95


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


def polylines(space, layer):
    return [np.array(each.get_points("xy")) for each in space.query(f'LWPOLYLINE[layer=="{layer}"]')]


def test_a_mirror_s_profile_in_the_dxf_is_its_conic_from_rim_to_rim(export):
    design = preset("alma-band-9")
    at = {name: place[::2] for name, place in positions(design).items()}
    space = ezdxf.readfile(export(design, "dxf")).modelspace()
    profile = min(
        (each - at["M4"] for each in polylines(space, "SURFACE")), key=lambda each: np.abs(each).max()
    )
    mirror, to_sky, to_feed = design.elements[1], unit(at["M3"] - at["M4"]), unit(at["horn"] - at["M4"])
    foci = [(mirror.sky_focus, to_sky), (1 / (1 / mirror.focal_length - 1 / mirror.sky_focus), to_feed)]
    chord_middles = (profile[1:] + profile[:-1]) / 2
    assert np.abs(path_error(chord_middles, foci)).max() < 1e-3
    rim_length = mirror.diameter / math.cos(math.radians(mirror.bend / 2))
    assert np.ptp(profile @ unit(to_feed - to_sky)) == pytest.approx(rim_length)
    assert {each.closed for each in space.query('LWPOLYLINE[layer=="MIRROR"]')} == {True}


def test_the_top_view_in_the_dxf_lies_where_its_caption_says(export):
    design = preset("alma-band-9-complete")
    space = ezdxf.readfile(export(design, "dxf")).modelspace()
    captions = " ".join(each.plain_text() for each in space.query("TEXT"))
    shift = np.array((float(re.search(r"moved (\d+) mm along x", captions)[1]), 0))
    corners = np.concatenate(polylines(space, "TOP_CHIEF_RAY")) - shift
    for at in positions(design).values():
        assert np.linalg.norm(corners - at[:2], axis=1).min() < 1e-6
    circles = np.array(
        [(*(each.dxf.center.vec2 - shift), 2 * each.dxf.radius) for each in space.query("CIRCLE")]
    )
    holes = [(plate.x, plate.y, plate.hole) for plate in design.plates if plate.hole]
    for circle in [(0, 0, design.cartridge.diameter), *holes]:
        assert np.abs(circles - circle).max(axis=1).min() < 1e-6


@pytest.mark.parametrize(("warm", "word", "leg"), [(False, "COLD", 95.906), (True, "WARM", 96.306)])
def test_the_dxf_says_warm_or_cold_in_its_largest_text(export, warm, word, leg):
    space = ezdxf.readfile(export(preset("alma-band-9"), "dxf", warm=warm)).modelspace()
    texts = sorted(space.query("TEXT"), key=lambda each: -each.dxf.height)
    assert texts[0].plain_text().startswith(word)
    large = " ".join(each.plain_text() for each in texts if each.dxf.height > 1.4 * texts[-1].dxf.height)
    assert "Aluminium 6061" in large and "datum" in large and "(0, 0, −260)" in large
    assert min(abs(each.get_measurement() - leg) for each in space.query("DIMENSION")) < 5e-4


def test_the_dxf_has_a_true_view_of_each_fold_that_leaves_the_plane(export):
    space = ezdxf.readfile(export(preset("alma-band-7-complete"), "dxf")).modelspace()
    captions = [each.plain_text().split(",")[0] for each in space.query('TEXT[layer=="TRUE_TEXT"]')]
    assert {"True view of grid", "True view of M1'"} <= set(captions)

    def measured(layer):
        return sorted(
            round(each.get_measurement(), 3) for each in space.query(f'DIMENSION[layer=="{layer}"]')
        )

    assert measured("TRUE_DIMENSION") == [38, 40, 53, 53, 53, 104, 132.135]
    assert measured("DIMENSION").count(38) == 1


def test_a_japanese_name_in_the_dxf_has_a_font_with_its_letters(export):
    name = "楕円鏡 ミラー"
    document = ezdxf.readfile(export(changed("alma-band-9", M4={"name": name}), "dxf"))
    styles = {each.plain_text(): each.dxf.style for each in document.modelspace().query("TEXT")}
    font, usual = (document.styles.get(styles[each]).dxf.font for each in (name, "M3"))
    assert usual == "arial.ttf" != font
    if not fonts.font_manager.has_font(font):
        pytest.skip(f"{font} is not installed")
    assert set(map(ord, name)) <= set(fonts.font_manager.get_ttf_font(font).getBestCmap())


@pytest.mark.parametrize("column", [0, 2])
def test_the_beam_in_the_dxf_is_that_of_the_chosen_frequency(export, column):
    design = preset("alma-band-9")
    result = report(design)["paths"][0]["results"][column]
    space = ezdxf.readfile(export(design, "dxf", frequency=result["frequency"])).modelspace()
    bars = [np.linalg.norm(end - start) for start, end in polylines(space, "WAIST")]
    expected = design.min_clearance * result["elements"]["M4"]["waist"]
    assert min(abs(bar - expected) for bar in bars) < 1e-6


@pytest.mark.parametrize("suffix", ["pdf", "svg", "png", "dxf", "tor", "csv"])
@pytest.mark.usefixtures("live_figures_only")
def test_an_export_that_is_stopped_when_all_is_written_leaves_nothing(export, tmp_path, suffix):
    def stop(share):
        if share == 1:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        export(preset("alma-band-9"), suffix, progress=stop)
    assert not list(tmp_path.iterdir())


@pytest.mark.usefixtures("live_figures_only")
def test_a_failed_export_leaves_the_file_untouched_and_says_why(export):
    before = (file := export(preset("alma-band-9"), "pdf")).read_bytes()
    with pytest.raises(DesignError, match="at 2:1 the views do not fit on A4"):
        export(replace(preset("alma-band-9"), name="Other"), "pdf", paper="A4", scale=2)
    assert file.read_bytes() == before
    assert list(file.parent.iterdir()) == [file]
