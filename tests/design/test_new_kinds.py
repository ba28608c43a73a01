"""A kind is one class. These are defined here, and nothing else in the program knows them."""

import csv
import math
from dataclasses import dataclass, replace

import ezdxf
import numpy as np
import pdfplumber
import pytest

import layout_gui
from layout_gui.design import edits
from layout_gui.design.elements import KINDS, Dielectric, Mirror, Paraboloid, Stop
from layout_gui.design.keys import size
from layout_gui.design.mechanics import Box
from layout_gui.files import exports
from layout_gui.files.exports.options import ExportOptions
from layout_gui.geometry.shapes.lathes import ring_profile
from layout_gui.optics.conics import Conic
from tests.files.tor_reading import Tor
from tests.helpers import findings, positions, preset, report, unit

FOCUS, BEND, THICKNESS = 39.41, 50.94, 8.0


@pytest.fixture
def design():
    """Band 9, whose first mirror collimates toward the sky, and with a rod of plastic in its beam."""

    @dataclass(frozen=True, kw_only=True)
    class Collimator(Mirror):
        kind = "collimator"
        title = "Collimator"

        reach: float = size("To its one focus")

        @property
        def power(self):
            return 1 / self.reach

        def surface(self, sky_curvature):
            return Conic(self.reach, 0.0, self.incidence)

    @dataclass(frozen=True, kw_only=True)
    class Rod(Dielectric):
        kind = "rod"
        title = stem = "Rod"

        diameter: float = size("Across")
        thickness: float = size("Along the ray")

        def profile(self, wavelength):
            return ring_profile(0, self.diameter / 2, -self.thickness / 2, self.thickness / 2)

    dish = Collimator(name="M3", distance=150, bend=BEND, diameter=45, reach=FOCUS)
    rod = Rod(name="rod", distance=53, diameter=12, thickness=THICKNESS, material="PTFE")
    yield edits.insert_element(edits.substitute(preset("alma-band-9"), {"M3": dish}), "M4", rod)
    del KINDS["collimator"], KINDS["rod"]


@pytest.fixture
def export(design, tmp_path, qapp):
    def run(suffix, **options):
        exports.export(layout_gui.analyse(design), tmp_path / f"a.{suffix}", ExportOptions(**options))
        return tmp_path / f"a.{suffix}"

    return run


def path_errors(design, points):
    """Of a plane wave from the sky that comes to the focus by way of each point."""
    at = positions(design)
    skyward, focus = unit((-49.34, 0, -39) - at["M3"]), FOCUS * unit(at["M4"] - at["M3"])
    offsets = np.array(points) - at["M3"]
    return np.linalg.norm(offsets - focus, axis=1) - offsets @ skyward - FOCUS


def test_they_are_saved_and_traced(design, tmp_path):
    layout_gui.save(design, tmp_path / "a.toml")
    assert layout_gui.load(tmp_path / "a.toml") == design
    assert (tmp_path / "a.toml").read_text().startswith("format = 3")
    wanted = layout_gui.trace(preset("alma-band-9"), [661]).coupling
    assert layout_gui.trace(design, [661]).coupling == pytest.approx(wanted)


def test_their_bodies_and_surfaces_raise_findings(design):
    assert findings(design) == {("aberration", "warning", "M3")}
    x, _, z = positions(design)["rod"]
    bolt = Box(name="bolt", x=x, y=6, z=z, width=2, height=2, depth=2)
    assert ("collision", "error", "rod", "bolt") in findings(edits.add(design, bolt))
    # Just in front of the tangent plane, where only a curved mirror has metal.
    x, _, z = positions(design)["M3"] + 3 * unit(np.array((math.sin(math.radians(24.5)), 0, 0.91)))
    pin = replace(bolt, name="pin", x=x, y=21.5, z=z, width=0.4, height=0.4, depth=0.4)
    assert ("collision", "error", "M3", "pin") in findings(edits.add(design, pin))


def test_they_have_their_losses(design):
    terms = report(design)["paths"][0]["results"][1]["budget"]["terms"]
    losses = {(term["part"], term["kind"]): term["loss"] for term in terms}
    depth = math.tau * 1.43 * 4e-4 * THICKNESS * 661 / 299.792458
    assert losses["rod", "absorption"] == pytest.approx(1 - math.exp(-depth))
    assert losses["M3", "ohmic"] == losses["M4", "ohmic"] and losses["M3", "aberration"] > 0.01


def test_physical_optics_takes_them_as_it_does_the_kinds_that_they_resemble(design):
    dish = Paraboloid(name="M3", distance=150, bend=BEND, diameter=45, focal_length=FOCUS)
    stop = Stop(name="rod", distance=53, diameter=12)
    found, known = (
        layout_gui.physical_optics(each, holes=False).to_dict()
        for each in (design, edits.substitute(design, {"M3": dish, "rod": stop}))
    )
    for key in ("power_on", "aperture_efficiency", "cross_polar", "edge_taper"):
        assert found[key] == pytest.approx(known[key], rel=1e-4)
    assert list(found["power_on"]) == ["M4", "rod", "M3"]
    assert found["likely_cause"] == {"part": "M3", "message": "aberration at M3"}


@pytest.mark.usefixtures("live_figures_only")
def test_the_sheets_and_the_prescription_list_them(export):
    with pdfplumber.open(export("pdf")) as pdf:
        assert {"paraboloid", "rod"} <= set(" ".join(page.extract_text() for page in pdf.pages).split())
    assert (
        ">paraboloid<" in "".join(each.read_text() for each in export("svg").parent.glob("*.svg"))
        and export("png").stat().st_size > 10_000
    )
    with export("csv", table="prescription").open(encoding="utf-8-sig") as file:
        rows = {row["Part"]: row for row in csv.DictReader(file)}
    assert float(rows["M3"]["r feed (mm)"]) == float(rows["M3"]["f (mm)"]) == pytest.approx(FOCUS)
    assert float(rows["rod"]["Thickness (mm)"]) == THICKNESS


def test_the_dxf_has_the_curved_surface_and_the_rod(design, export):
    space = ezdxf.readfile(export("dxf")).modelspace()
    lines = [np.insert(each.get_points("xy"), 1, 0, axis=1) for each in space.query('*[layer=="SURFACE"]')]
    assert min(np.abs(path_errors(design, line)).max() for line in lines) < 1e-6
    (outline,) = space.query('*[layer=="LENS"]')
    x, y = np.array(outline.get_points("xy")).T
    assert abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2 == pytest.approx(12 * THICKNESS)


def test_the_grasp_file_has_the_conic_and_names_the_rod(export):
    surface = Tor(export("tor")).objects["M3_surface"]
    assert (surface["r1"], surface["r2"], surface["theta_i"]) == pytest.approx((-FOCUS, -1e10, -BEND / 2))
    assert 'The rod "rod" has only its frame' in export("tor").read_text()


def test_the_step_file_has_their_solids(design, export):
    cad = pytest.importorskip("build123d")
    solids = {each.label: each for each in cad.import_step(export("step")).children}
    face = min(solids["M3"].faces(), key=lambda each: each.distance_to(tuple(positions(design)["M3"])))
    rim = [tuple(face.edges()[0].position_at(t)) for t in np.linspace(0, 1, 17)]
    assert np.abs(path_errors(design, rim)).max() < 1e-3
    assert solids["rod"].volume == pytest.approx(math.pi * 36 * THICKNESS)
