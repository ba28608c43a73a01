"""What a STEP file holds besides the optics, and what it says."""

import numpy as np
import pytest

from layout_gui.cad import step
from layout_gui.design import edits
from tests.files.step_reading import WARMING, bench, bounds, centre, export, members, read
from tests.models import MODELS, box, text_stl

MIRROR = {"name": "M", "kind": "ellipsoid", "distance": 100, "focal_length": 40, "sky_focus": 100}
MIRROR |= {"bend": 90, "diameter": 30, "temperature": 4}
HORN = {"name": "horn", "kind": "corrugated_horn", "distance": 60, "diameter": 6, "axial_length": 20}
HORN |= {"temperature": 4}
PANE = {"material": "PTFE", "material_thickness": 2}
BRACKET = "POLYGON ((0 0, 10 -0.005, 20 0, 0 20, 0 0), (2 2, 5 2, 2 5, 2 2))"
BRACKET = f"GEOMETRYCOLLECTION ({BRACKET}, LINESTRING (0 30, 20 30))"
DESIGN = bench(
    MIRROR,
    HORN,
    cartridge={"diameter": 200, "floor": -160, "top": -20},
    plate=[
        {"name": "lid", "x": 0, "z": -30, "thickness": 3, "hole": 20} | PANE,
        {"name": "baffle", "x": 0, "z": -50, "thickness": 2, "hole": 24, "width": 60, "length": 40}
        | {"extra_hole": [{"name": "notch", "x": 30, "diameter": 10}]},
    ],
    enclosure=[
        {"name": "dewar", "kind": "box", "z": -80, "width": 300, "length": 280, "height": 200, "thickness": 5}
        | {"port": [{"name": "window", "face": "top", "diameter": 30} | PANE]},
        {"name": "can", "kind": "cylinder", "x": 400, "diameter": 40, "height": 50, "thickness": 2}
        | {"port": [{"name": "side", "face": "+x", "diameter": 8, "u": 10}]},
    ],
    keepout=[
        {"name": "datum", "kind": "box", "y": 60, "z": -120, "width": 10, "height": 20, "depth": 6},
        {"name": "rod", "kind": "cylinder", "view": "top", "y": -60, "z": -120, "diameter": 8, "depth": 40},
        {"name": "bracket", "kind": "outline", "y": 40, "z": -150, "depth": 4, "shape": BRACKET},
    ],
)


@pytest.fixture(scope="module")
def context(tmp_path_factory):
    return members(DESIGN, tmp_path_factory.mktemp("step") / "a.step")


def test_all_is_there_by_name_and_a_part_keeps_its_name_in_a_clash(context):
    assert set(context) == {
        *(
            "M",
            "horn",
            "beam to M",
            "beam to horn",
            "lid",
            "lid pane",
            "baffle",
            "dewar",
            "window pane",
            "can",
        ),
        *("cartridge", "datum", "rod", "bracket", "chief ray of signal", "telescope focus", "M sky focus"),
        *("M feed focus", "datum (2)"),
    }
    assert all(shape.is_valid for shape in context.values())


@pytest.mark.parametrize(
    ("name", "volume", "low", "high"),
    [
        ("lid", np.pi * (100**2 - 10**2) * 3, (-100, -100, -33), (100, 100, -30)),
        ("lid pane", np.pi * 10**2 * 2, (-10, -10, -32), (10, 10, -30)),
        ("baffle", (60 * 40 - np.pi * (12**2 + 5**2 / 2)) * 2, (-30, -20, -52), (30, 20, -50)),
        ("dewar", 310 * 290 * 210 - 300 * 280 * 200 - np.pi * 15**2 * 5, (-155, -145, -185), (155, 145, 25)),
        ("window pane", np.pi * 15**2 * 2, (-15, -15, 23), (15, 15, 25)),
        ("cartridge", np.pi * (101**2 * 141 - 100**2 * 140), (-101, -101, -161), (101, 101, -20)),
        ("datum", 10 * 20 * 6, (-5, 57, -130), (5, 63, -110)),
        ("rod", np.pi * 4**2 * 40, (-4, -64, -140), (4, -56, -100)),
        ("bracket", (200.05 - 4.5 + 10 + 2**0.5 / 8) * 4, (-0.25, 38, -150.005), (20.25, 42, -119.75)),
    ],
)
def test_the_surroundings_have_their_sizes_and_places(context, name, volume, low, high):
    assert context[name].volume == pytest.approx(volume, rel=1e-7)
    assert bounds(context[name]) == pytest.approx(np.array((low, high)), abs=1e-4)


def test_a_port_beside_the_axis_goes_through_one_wall_only(context):
    for y in (6.1, 10, 13.9):
        x = np.sqrt(np.array((20.1, 21.9)) ** 2 - y**2)
        assert [context["can"].is_inside((400 + each, y, 0)) for each in (*x, *-x)] == [0, 0, 1, 1]


def test_the_ray_the_foci_and_the_datum_are_in_place(context):
    corners = {tuple(np.round(tuple(each), 6)) for each in context["chief ray of signal"].vertices()}
    top, bend, end = sorted(corners, key=lambda point: abs(point[0]) - point[2])
    assert top[2] > 25 and np.abs((top[:2], bend[:2])).max() < 1e-6
    assert np.abs(end) == pytest.approx((60, 0, 100), abs=1e-6) and bend[2] == pytest.approx(-100)
    assert centre(context["telescope focus"]) == pytest.approx((0, 0, 0), abs=1e-6)
    assert centre(context["datum (2)"]) == pytest.approx((0, 0, -160), abs=1e-6)


def test_each_kind_has_its_colour_and_what_would_hide_the_optics_is_translucent(context):
    kinds = ("M", "horn", "beam to M", "lid", "lid pane", "cartridge", "rod", "M sky focus", "datum (2)")
    colours = {name: tuple(context[name].color) for name in (*kinds, "dewar", "chief ray of signal")}
    assert len(set(colours.values())) == len(colours)
    clear = {name for name, colour in colours.items() if colour[3] < 1}
    assert clear == {"beam to M", "lid pane", "cartridge", "rod", "dewar"}
    assert tuple(context["bracket"].color) == colours["rod"]


def test_a_warm_assembly_grows_from_its_datum(tmp_path):
    warm = members(bench(MIRROR, HORN, datum_z=-160), tmp_path / "a.step", warm=True)
    assert centre(warm["datum"]) == pytest.approx((0, 0, -160), abs=1e-6)
    assert bounds(warm["chief ray of signal"])[0, 2] == pytest.approx(-160 + 60 * WARMING, abs=1e-4)


@pytest.mark.parametrize("part", [None, "horn"])
@pytest.mark.parametrize("word", ["WARM", "COLD"])
def test_the_top_product_and_the_header_say_warm_or_cold(tmp_path, word, part):
    file = tmp_path / "a.step"
    export(bench(HORN, datum_z=-160), file, warm=word == "WARM", part=part)
    name, header = read(file)[0], file.read_text().split("ENDSEC")[0]
    assert name.startswith(word) and f"| {part or 'bench'} |" in name
    for text in (name, header.split("FILE_NAME")[0]):
        assert all(each in text for each in (word, "Aluminium", "1.004172", "datum (0, 0, -160)"))


@pytest.mark.parametrize("name", ["a', b') */ #1=X(); /*", "NAME1", "鏡 \\X\\ é"])
def test_names_stay_text(tmp_path, name):
    file, design = tmp_path / "a.step", edits.set_key(bench(HORN | {"wall": 0}), "horn", "name", name)
    assert {name, f"beam to {name}"} < set(members(design, file))
    assert file.read_text("ascii").split("FILE_DESCRIPTION")[0].count("*/") == 1
    export(design, file, part=name)
    assert f"| {name} |" in read(file)[0]


def test_a_model_comes_as_its_triangles_or_its_box_and_is_named(tmp_path):
    cavity = np.concatenate((box((0, 0, 0), (9, 9, 9)), box((1, 1, 1), (3, 3, 3))[:, ::-1]))
    row = np.concatenate([box((2 * n, 0, 0), (2 * n + 1, 2, 3)) for n in range(100)])
    for name, corners in (("small", cavity), ("large", row), ("open", box((0, 0, 0), (1, 2, 3))[:4])):
        (tmp_path / f"{name}.stl").write_bytes(text_stl(corners))
    files = {name: tmp_path / f"{name}.stl" for name in ("small", "large", "open", "lost")}
    keepouts = [
        {"name": name, "kind": "model", "file": str(file), "unit": "mm", "y": 50}
        for name, file in (files | {"wedges": MODELS / "wedges.stl"}).items()
    ]
    file = tmp_path / "a.step"
    notes, found = export(bench(HORN, keepout=keepouts), file), read(file)[1]
    assert found["small"].volume == pytest.approx(9**3 - 2**3) and "lost" not in found
    assert found["open"].area == pytest.approx(12)
    assert found["large"].volume == pytest.approx(199 * 2 * 3)
    assert bounds(found["large"]) == pytest.approx(np.array(((0, 50, 0), (199, 52, 3))), abs=1e-6)
    for name, how in (("small", "24 triangles"), ("large", "box"), ("lost", "left out")):
        (note,) = [each for each in notes if f"{name} ({name}.stl)" in each]
        assert how in note and f"/* {note} */" in file.read_text()
    assert str(tmp_path) not in file.read_text()


def test_what_cannot_be_made_of_the_context_does_not_stop_the_export(tmp_path, monkeypatch):
    def refuse(*_):
        raise RuntimeError

    pytest.importorskip("build123d")
    monkeypatch.setattr("layout_gui.files.exports.cad_beams.carried_on", refuse)
    washer = {"name": "washer", "x": 0, "z": -30, "thickness": 1, "hole": 20, "diameter": 10}
    file = tmp_path / "a.step"
    notes = export(bench(MIRROR | {"sky_focus": 1e5}, HORN, plate=[washer]), file)
    found = read(file)[1]
    assert found["beam to M"].is_valid and not {"washer", "M sky focus"} & set(found)
    for words in ("beam to M cannot be cut to M", "beam to horn cannot be cut to M", "washer", "M sky focus"):
        assert any(words in note for note in notes), words


def test_the_editor_reads_its_own_assembly(tmp_path):
    file = tmp_path / "a.step"
    export(bench(HORN), file)
    names = {name for name, _ in step.read(file.read_bytes(), lambda share: None)}
    assert {"horn", "beam to horn", "datum"} <= names
