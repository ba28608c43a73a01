import subprocess
import sys

import numpy as np
import pytest

import layout_gui
from layout_gui.design import edits
from tests.files.step_reading import members, part
from tests.helpers import DATA, ODD_NAME, oddly_named, positions, report, unit


@pytest.fixture(scope="module")
def every_kind(tmp_path_factory):
    """A design, its file, and the solids in that."""
    design = edits.set_key(layout_gui.load(DATA / "format-1.toml"), "M1", "name", ODD_NAME)
    file = tmp_path_factory.mktemp("step") / "a.stp"
    return design, file, members(design, file)


def extents(solid, origin, *axes):
    """The least and the greatest coordinate of a solid's edges along each axis."""
    points = [tuple(edge.position_at(t)) for edge in solid.edges() for t in np.linspace(0, 1, 181)]
    coordinates = (np.array(points) - origin) @ np.array(axes).T
    return np.column_stack((coordinates.min(axis=0), coordinates.max(axis=0)))


def test_every_kind_becomes_a_valid_named_solid(every_kind):
    design, file, solids = every_kind
    elements = [each.name for each in design.all_elements()]
    names = [*elements, *(f"beam to {name}" for name in elements), "horn block"]
    assert [name for name in names if not (solids[name].is_valid and solids[name].volume > 0)] == []
    assert "'=M2 <&> \\X2\\00E9\\X0\\'" in file.read_text()


def test_a_flat_has_its_elliptical_rim_and_its_thickness_behind_its_face(every_kind):
    design, _, solids = every_kind
    at = positions(design)
    to_sky, to_feed = unit(at["grid"] - at["M2"]), unit(at["splitter"] - at["M2"])
    lengthwise, normal = unit(to_feed - to_sky), unit(to_feed + to_sky)
    half_length = 15 / np.cos(np.radians(35))
    assert extents(solids["M2"], at["M2"], lengthwise, np.cross(normal, lengthwise), normal) == pytest.approx(
        np.array([(-half_length, half_length), (-15, 15), (-3, 0)]), abs=0.01
    )


def test_a_horn_and_its_block_lie_behind_the_aperture(every_kind):
    design, _, solids = every_kind
    at = positions(design)
    back, length = unit(at["horn"] - at["M2"]), np.sqrt(40**2 - 4**2)
    side = unit(np.cross(back, at["grid"] - at["M2"]))
    assert extents(solids["horn"], at["horn"], side, back) == pytest.approx(
        np.array([(-4.5, 4.5), (0, length)]), abs=0.01
    )
    assert extents(solids["horn block"], at["horn"], side, back) == pytest.approx(
        np.array([(-6, 6), (length, length + 20)]), abs=0.01
    )
    assert solids["horn block"].volume == pytest.approx(12 * 12 * 20)


def test_an_envelope_is_as_wide_as_the_widest_reported_beam_needs(every_kind):
    design, _, solids = every_kind
    at, results = positions(design), report(design)["paths"][0]["results"]
    side = unit(np.cross(at["horn"] - at["M2"], at["grid"] - at["M2"]))
    widest = max(result["elements"][name]["w"] for result in results for name in ("splitter", "horn"))
    ((_, radius),) = extents(solids["beam to horn"], at["horn"], side)
    assert radius == pytest.approx(design.min_clearance / 2 * widest, rel=0.01)


def test_without_the_extra_the_export_says_how_to_get_it(tmp_path):
    code = "import sys; sys.modules['build123d'] = None; from layout_gui.cli import main; sys.exit(main())"
    command = [sys.executable, "-c", code, "export", "alma-band-9", "-o", tmp_path / "a.step"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 2
    assert 'pip install ".[cad]"' in done.stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("blank", ["ellipse", "rectangle"])
@pytest.mark.parametrize("focal_length", [39.41, -60.0])
def test_a_block_has_its_flat_back_and_its_margin(tmp_path, blank, focal_length):
    keys = {"blank": blank, "margin": 2.0, "thickness": 5.0, "focal_length": focal_length}
    design = edits.update(oddly_named(), {"M3": keys})
    solid, mesh = part(design, tmp_path / "a.step", "M3"), layout_gui.analyse(design).solids["M3"].mesh()
    back = max((face for face in solid.faces() if face.is_planar), key=lambda face: face.area)
    sides = (45 / np.cos(np.radians(25.47)) + 4) * 49
    assert solid.is_valid and back.area == pytest.approx(
        sides * (np.pi / 4 if blank == "ellipse" else 1), rel=1e-4
    )
    assert solid.volume == pytest.approx(mesh.volume, rel=3e-3)
