"""The checks, the flat views and STEP all have one envelope, also where it passes a mirror's edge."""

import numpy as np
import pytest

import layout_gui
from layout_gui.design import edits
from layout_gui.drawing.views import beams
from layout_gui.geometry.views import PLANES
from tests.files.step_reading import members
from tests.helpers import DATA, PRESETS, preset
from tests.models import MODELS, with_model

BRACKET = layout_gui.load(DATA / "faults" / "bracket-by-the-beam.toml")
SMALL = {
    "a dish": {"diameter": 30.0},
    "a block with corners": {"diameter": 26.0, "blank": "rectangle", "margin": 1.0},
    "a dome": {"diameter": 30.0, "focal_length": -200.0},
}


def outside(leg, points):
    """Zero on the surface that the checks use."""
    return np.maximum(leg.gap(points), leg.beyond_ends(points))


def test_a_bracket_that_clears_the_beam_clears_it_in_step(tmp_path):
    solids = members(BRACKET, tmp_path / "a.step")
    bracket = pytest.importorskip("build123d").Solid.make_box(4, 30, 6).translate((-74.5, -15, -180))
    assert not layout_gui.analyse(BRACKET).findings
    assert not solids["beam to M3"] & bracket and not solids["beam to M4"] & bracket


@pytest.mark.parametrize("mirror", SMALL)
def test_the_envelope_in_step_is_that_of_the_checks(tmp_path, mirror):
    design = edits.remove(edits.update(with_model(MODELS / "wedges.stl"), {"M3": SMALL[mirror]}), "M4")
    solids = members(design, tmp_path / "a.step")
    for leg in layout_gui.analyse(design).paths[0].legs:
        solid = solids[leg.name]
        points = [tuple(edge.position_at(t)) for edge in solid.edges() for t in np.linspace(0, 1, 25)]
        assert solid.is_valid and np.abs(outside(leg, np.array(points).T)).max() < 0.11, leg.name


@pytest.mark.parametrize("source", [*SMALL, "alma-band-9-complete", "alma-band-7-complete", "alma-band-4"])
def test_the_outline_in_a_flat_view_is_that_of_the_checks(source):
    design = preset(source) if source in PRESETS else edits.update(BRACKET, {"M3": SMALL[source]})
    view = PLANES["folded"]
    legs = [leg for path in layout_gui.analyse(design).paths for leg in path.legs]
    legs = [leg for leg in legs if view.facing(leg.skyward) < 1e-6]
    for leg, shape in zip(legs, beams.outlines(list(map(beams.envelope, legs)), view, False), strict=True):
        points = np.array([(x, leg.start[1], z) for x, z in shape.points]).T
        assert np.abs(outside(leg, points)).max() < 0.1, leg.name
    assert legs
