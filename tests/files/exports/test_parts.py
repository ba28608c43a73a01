"""Part drawings and surfaces, read back from their files."""

import csv
import itertools
import math
import re

import ezdxf
import numpy as np
import pdfplumber
import pytest

import layout_gui
from layout_gui import DesignError
from layout_gui.files.exports.options import ExportOptions
from layout_gui.workshop import workpieces
from tests.helpers import PRESETS, preset

GROWTH = 1 / (1 - 415.45e-5)
F = 24.862
# The keys of M4, and its distances to the focus on the sky side and on the feed side.
MIRRORS = {
    "ellipsoid": ({"sky_focus": 42.0}, 42, 1 / (1 / F - 1 / 42)),
    "paraboloid": ({"kind": "paraboloid", "blank": "rectangle", "margin": 1}, math.inf, F),
    "hyperboloid": ({"sky_focus": -90, "blank": "ellipse"}, -90, 1 / (1 / F + 1 / 90)),
    "convex": ({"focal_length": -60, "sky_focus": -100, "blank": "ellipse"}, -100, -150),
    "rolled": ({"sky_focus": 50, "roll": 37, "bend": 64, "diameter": 30}, 50, 1 / (1 / F - 1 / 50)),
}


def text_of(design, file, **options):
    layout_gui.export(design, file, **options)
    with pdfplumber.open(file) as document:
        page = document.pages[0]
        column = page.crop((0.64 * page.width, 0, page.width, 0.87 * page.height))
        return column.extract_text().replace("−", "-"), page.extract_text()


def printed_surface(text):
    def expression(name):
        written = re.search(rf"^{name} = (.*)$", text, re.M)[1].replace("²", "**2")
        return re.sub(r"(\d) ([xQ])", r"\1*\2", written)

    def height(x, y):
        names = {"x": x, "y": y, "sqrt": np.sqrt}
        return eval(expression("z"), names | {name: eval(expression(name), names) for name in "QB"})

    return height


def numbers(text):
    return [float(each) for each in re.findall(r"-?\d+\.\d+", text)]


@pytest.mark.parametrize("warm", [False, True])
@pytest.mark.parametrize("case", MIRRORS)
def test_the_equation_the_check_points_and_the_csv_agree_with_the_foci(case, warm, tmp_path):
    keys, *distances = MIRRORS[case]
    design = layout_gui.edit(preset("alma-band-9"), "M4", **keys)
    text, whole = text_of(design, tmp_path / "m.pdf", part="M4", warm=warm)
    assert ("WARM" in whole, "COLD" in whole) == (warm, not warm) and "Aluminium" in whole
    layout_gui.export(design, tmp_path / "m.csv", part="M4", table="surface", warm=warm, pitch="0,1 cm")
    listed = np.loadtxt(tmp_path / "m.csv", delimiter=",", skiprows=1)
    checked = np.reshape(numbers(text.split("Check points")[1].split("Material")[0]), (-1, 3))
    assert len(checked) == 13 and len(listed) > 700 and np.diff(np.unique(listed[:, 0])) == pytest.approx(1)
    points, hit = np.vstack((checked, listed)), np.array(numbers(re.search("P, where.*", text)[0]))
    assert printed_surface(text)(*points.T[:2]) == pytest.approx(points[:, 2], abs=1e-4)
    incidence, way = math.radians(abs(design.element("M4").bend) / 2), 0.0
    for side, distance, line in zip((-1, 1), distances, re.findall("F[12], .*", text), strict=True):
        ray, distance = (
            np.array((side * math.sin(incidence), 0, math.cos(incidence))),
            distance * GROWTH**warm,
        )
        assert numbers(line)[:3] == pytest.approx(
            ray if math.isinf(distance) else hit + distance * ray, abs=2e-4
        )
        if math.isinf(distance):
            way -= (points - hit) @ ray
        else:
            way += np.sign(distance) * np.linalg.norm(points - numbers(line)[:3], axis=1) - distance
    assert np.abs(way).max() < 1e-3


def test_the_blank_s_frame_puts_the_foci_on_the_design_s_rays():
    analysis = layout_gui.analyse(preset("alma-band-9-complete"))
    piece, at = (
        workpieces.named(analysis, "M4'"),
        {n: np.array(s.position) for n, s in analysis.visits.items()},
    )
    for focus, neighbour in zip(piece.foci.values(), ("grid", "splitter'"), strict=True):
        rays = [each - at["M4'"] for each in (piece.frame.place(focus), at[neighbour])]
        assert rays[0] / np.linalg.norm(rays[0]) == pytest.approx(rays[1] / np.linalg.norm(rays[1]))


def test_a_horn_has_its_flare_and_its_phase_centre(tmp_path):
    text, _ = text_of(preset("alma-band-9"), tmp_path / "h.pdf", part="horn", warm=True)
    radius, slant, wavelength = 2.533, 15.722, 299.792458 / 661
    centre = slant / (1 + (wavelength * slant / (math.pi * (0.6435 * radius) ** 2)) ** 2)
    assert f"Ø{2 * radius * GROWTH:.3f}" in text and f"{math.degrees(math.asin(radius / slant)):.3f}°" in text
    assert numbers(re.search("^661 .*", text, re.M)[0]) == pytest.approx([centre * GROWTH], abs=2e-3)
    assert "corrugations" in text and "not designed here" in text


def test_a_lens_has_the_lensmaker_s_curvature(tmp_path):
    layout_gui.export(preset("alma-band-1"), tmp_path / "l.csv", part="lens", table="surface", pitch=5)
    with (tmp_path / "l.csv").open() as file:
        heights = {(float(row["x"]), float(row["y"])): float(row["z"]) for row in csv.DictReader(file)}
    radius = 10**2 / 2 / (heights[0, 0] - heights[10, 0])
    lens = preset("alma-band-1").element("lens")
    assert radius / 2 / (lens.substance.refractive_index - 1) == pytest.approx(lens.focal_length, rel=1e-5)


def test_a_part_s_dxf_is_full_size(tmp_path):
    layout_gui.export(preset("alma-band-9"), tmp_path / "m.dxf", part="M4", warm=True)
    space = ezdxf.readfile(tmp_path / "m.dxf").modelspace()
    sizes = [np.ptp(each.get_points("xy"), axis=0) for each in space.query("LWPOLYLINE[layer=='OUTLINE']")]
    assert any(size == pytest.approx(40 * GROWTH / np.cos(np.radians((25, 0))), abs=2e-3) for size in sizes)
    assert any("WARM" in each.dxf.text for each in space.query("TEXT"))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"part": "M5"}, "no mirror, lens or horn 'M5'"),
        ({"part": "window"}, "no mirror, lens or horn 'window'"),
        ({"table": "surface"}, "choose from M3, M4, horn"),
        ({"part": "M4", "pitch": 0.001}, "the limit is 2,000,000"),
        ({"part": "M4", "pitch": 0}, "pitch cannot be zero"),
    ],
)
def test_what_cannot_be_had_is_refused_by_name(options, words, tmp_path):
    with pytest.raises(DesignError, match=words):
        layout_gui.export(preset("alma-band-9"), tmp_path / "a.csv", **options)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("name", "paper"), [*((name, None) for name in PRESETS), ("alma-band-9-complete", "A4")]
)
def test_no_text_lies_on_other_text_or_off_the_sheet(name, paper):
    analysis = layout_gui.analyse(preset(name))
    for part in workpieces.names(analysis):
        options = ExportOptions(paper, warm=True, part=part)
        (page,) = options.preview(options.subject(analysis))
        for first, second in itertools.combinations(page.texts, 2):
            a, b = first.box, second.box
            assert min(a[2], b[2]) <= max(a[0], b[0]) or min(a[3], b[3]) <= max(a[1], b[1]), (
                part,
                first,
                second,
            )
        corners = np.array([text.box for text in page.texts]).reshape(-1, 2)
        corners = np.vstack((corners, *(line.rings[0] for line in page.lines)))
        assert (corners > 9.9).all() and (corners < (page.width - 9.9, page.height - 9.9)).all(), part


@pytest.mark.parametrize("suffix", ["csv", "tor", "svg"])
@pytest.mark.parametrize("warm", [False, True])
def test_every_export_says_whether_it_is_warm(suffix, warm, tmp_path):
    design = layout_gui.edit(preset("alma-band-9"), "design", metal="Copper", datum_z=-50)
    layout_gui.export(design, tmp_path / f"a.{suffix}", warm=warm, table="prescription")
    text = " ".join(re.sub(r"<[^>]*>|^//", " ", (tmp_path / f"a.{suffix}").read_text(), flags=re.M).split())
    assert ("WARM" in text, "COLD" in text) == (warm, not warm)
    assert "Copper" in text and "(0, 0, -50)" in text.replace("−", "-")
