"""Every unit, by each of its names, against SciPy's constants."""

import math

import pytest
from scipy import constants

import layout_gui
from layout_gui.cli import main
from layout_gui.design.parsing.units import DRAWING_UNITS, OTHER_NAMES, UNITS
from tests.diffraction.benches import TELESCOPE, bench, part
from tests.drawings import closed, corners, new_space
from tests.helpers import report
from tests.shapes import box, write_stl

DESIGN = bench(
    part("stop", "stop", 0, diameter=40),
    part("feed", "gaussian", 60, waist=5),
    telescope=TELESCOPE,
)


def by_name(sizes):
    return {name: size for names, size in sizes.items() for name in names.split()}


# By a key that takes them: its part, its own unit, a value that it may have, and the units' sizes in SI.
TYPED = {
    ("feed", "distance", constants.milli, 70): {
        "mm": constants.milli,
        "cm": constants.centi,
        "m": 1,
        "µm um micron microns": constants.micron,
        "nm": constants.nano,
        'in inch inches " ″': constants.inch,
        "mil thou": constants.mil,
        "ft": constants.foot,
    },
    ("entry", "tilt", constants.degree, 3): {
        "° º deg degree degrees": constants.degree,
        "rad": 1,
        "mrad": constants.milli,
        "µrad urad": constants.micro,
        "arcmin": constants.arcmin,
        "arcsec": constants.arcsec,
    },
    ("design", "design_frequency", constants.giga, 230): {
        "Hz": 1,
        "kHz": constants.kilo,
        "MHz": constants.mega,
        "GHz": constants.giga,
        "THz": constants.tera,
    },
    ("stop", "temperature", 1, 15): {"K": 1, "mK": constants.milli},
    ("telescope", "edge_taper", 1, 11): {"dB": 1},
    ("design", "min_clearance", 1, 4): {"w": 1},
    ("telescope", "blockage", 1, 0.07): {"%": constants.centi},
}
# The units of drawings and models, in metres.
DRAWN = by_name(
    {
        "mm millimetre millimetres millimeter millimeters": constants.milli,
        "cm centimetre centimetres centimeter centimeters": constants.centi,
        "dm decimetre decimetres decimeter decimeters": constants.deci,
        "m metre metres meter meters": 1,
        "µm μm um micron microns micrometre micrometres micrometer micrometers": constants.micron,
        'inch inchs in inches inchess " ″': constants.inch,
        "foot foots ft feet feets ' ′": constants.foot,
        "mil mils thou thous": constants.mil,
    }
)


def test_every_unit_has_a_size_here():
    """A new unit needs a row in `TYPED` or `DRAWN`, from which the tests below check it."""
    assert {name.lower() for sizes in TYPED.values() for name in by_name(sizes)} == set(UNITS)
    assert set(DRAWN) == {*DRAWING_UNITS, *OTHER_NAMES}


@pytest.mark.parametrize(
    ("key", "name", "size"),
    [
        pytest.param(key, name, size, id=name)
        for key, sizes in TYPED.items()
        for name, size in by_name(sizes).items()
    ],
)
def test_a_typed_unit_has_its_size(key, name, size):
    handle, key, own_size, value = key
    tables = layout_gui.edit(DESIGN, handle, **{key: f"{value * own_size / size:.9e} {name}"}).to_dict()
    records = tables | {each["name"]: each for each in tables["element"]} | {"design": tables}
    assert records[handle][key] == pytest.approx(value, rel=1e-8)


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    """A design, and by the size of its unit a drawing of a rectangle that is 30 by 20 mm."""
    folder = tmp_path_factory.mktemp("units")
    layout_gui.save(DESIGN, folder / "design.toml")
    for size in set(DRAWN.values()):
        space = new_space(units=0)
        closed(space, corners(0, 0, 0.03 / size, 0.02 / size))
        space.doc.saveas(folder / f"{size}.dxf")
    return folder


@pytest.mark.parametrize(("name", "size"), DRAWN.items(), ids=DRAWN)
def test_a_drawing_s_unit_has_its_size(name, size, files, tmp_path):
    design, drawing, written = files / "design.toml", files / f"{size}.dxf", tmp_path / "out.toml"
    assert main(["import", str(design), str(drawing), "--unit", name, "-o", str(written)]) == 0
    (outline,) = layout_gui.load(written).keepouts
    assert outline.figure().bounds == pytest.approx((-15, -10, 15, 10), abs=1e-3)


@pytest.mark.parametrize(("name", "size"), DRAWN.items(), ids=DRAWN)
def test_a_model_s_unit_has_its_size(name, size, tmp_path):
    """A cube reaches to 8 mm from the feed's axis, and so into a beam that needs 12.5."""
    write_stl(tmp_path / "cube.stl", box((0.002, 0.002, 0.002), (0.01, 0, -0.057)) / size)
    cube = {"name": "cube", "kind": "model", "file": str(tmp_path / "cube.stl"), "unit": name}
    (finding,) = report(layout_gui.from_dict(DESIGN.to_dict() | {"keepout": [cube]}))["findings"]
    assert finding["margin"] == pytest.approx(8 - 2.5 * math.hypot(5, 5 / (5 * math.pi)), abs=0.1)
