"""Findings against CAD models, and the solvers that have to respect them."""

import numpy as np
import pytest
import shapely

import layout_gui
from layout_gui.design import edits
from layout_gui.design.mechanics import CadModel
from layout_gui.drawing.primitives import Layer
from layout_gui.drawing.views import folded
from layout_gui.geometry.frames import Frame
from layout_gui.geometry.views import FOLDED, SIDE, TOP
from layout_gui.solve.fit import region, search
from tests.analysis.sampling import rectangle, sampled
from tests.helpers import DATA, changed, findings, positions
from tests.shapes import CUTS, box, hollow_box, sheet, to_box, with_model

BAND_9 = changed("alma-band-9", horn={"slant_length": None, "axial_length": 15.516})
AT = positions(BAND_9)
HALVES = np.array((2.0, 4.0, 12.0))


@pytest.fixture(scope="module")
def clouds():
    return sampled(BAND_9)


@pytest.fixture
def file(tmp_path):
    return tmp_path / "model.stl"


def skin_of(halves):
    """Points half a step apart, all over a box."""
    faces = []
    for axis in range(3):
        flat = rectangle(*(2 * np.delete(halves, axis)))[0] / 2
        faces += [np.insert(flat, axis, side * halves[axis], axis=1) for side in (-1, 1)]
    return np.concatenate(faces)


@pytest.mark.parametrize("seed", range(4))
def test_margins_agree_with_brute_force(seed, clouds, tmp_path):
    random = np.random.default_rng(seed)
    bodies, envelopes = clouds
    near = (AT["M3"], AT["M4"], AT["horn"], (AT["M3"] + AT["M4"]) / 2)[seed]
    origin, turns = (near + random.normal(0, 5, 3)).tolist(), random.uniform(-180, 180, 3).tolist()
    keys = dict(zip(("x", "y", "z", "turn_x", "turn_y", "turn_z"), origin + turns, strict=True))
    frame = Frame.turned_about_axes(origin, turns)
    skin, expected = frame.world(skin_of(HALVES).T).T, {}
    for name, body in bodies.items():
        depths = to_box(frame.local(body.points.T).T, HALVES)
        if depths.min() < 0:
            expected[name, "model"] = min(depths.min(), body.signed_distance(skin).min())
    for name, envelope in envelopes.items():
        expected["model", name] = envelope.gap(skin).min()
        length = BAND_9.element(name.removeprefix("beam to ")).distance
        ray = envelope.start + np.outer(np.linspace(0.01, length - 0.01, 2000), envelope.skyward)
        if len(buried := ray[to_box(frame.local(ray.T).T, HALVES) < 0]):
            expected["model", name] = min(expected["model", name], envelope.gap(buried).min())
    expected = {parts: margin for parts, margin in expected.items() if margin < 0}
    assert expected
    for title, cuts in CUTS.items():
        design = with_model(BAND_9, tmp_path / f"{title}.stl", box(HALVES, cuts=cuts), **keys)
        found = {each.parts: each.margin for each in layout_gui.analyse(design).findings}
        assert found == pytest.approx(expected, abs=0.1), title


def test_a_single_skin_across_the_beam_blocks_it(file):
    skin = sheet((-700, -900, -100), np.array((2000, 0, 0)), np.array((0, 2000, 0)))
    assert ("blockage", "error", "model", "beam to M3") in findings(with_model(BAND_9, file, skin))


def test_a_housing_is_clear_but_for_its_lid(file):
    design = with_model(BAND_9, file, hollow_box((90, 50, 90), 2, (0, 0, -150)))
    assert findings(design) == {("blockage", "error", "model", "beam to M3")}


def test_all_that_lies_in_a_solid_is_found(file):
    found = findings(with_model(BAND_9, file, box((300, 300, 300))))
    assert {each[2:] for each in found} == {
        parts for name in AT for parts in ((name, "model"), ("model", f"beam to {name}"))
    }


def test_a_beam_that_ends_deep_in_a_solid_is_measured_where_it_is_widest(file):
    """The block holds M3 and the last quarter of the beam to it, and its faces meet only a narrower part."""
    analysis = layout_gui.analyse(with_model(BAND_9, file, box((45, 45, 45), AT["M3"])))
    (found,) = [each for each in analysis.findings if each.parts == ("model", "beam to M3")]
    assert found.margin == pytest.approx(-found.leg.radius_at(0))


def test_findings_name_the_part_of_the_assembly(file):
    text = ""
    for name, centre in (("post", AT["M4"]), ("foot", (0, 60, -240))):
        loops = ["".join(f"vertex {x} {y} {z}\n" for x, y, z in each) for each in box((2, 2, 2), centre)]
        facets = "".join(f"facet normal 0 0 0\nouter loop\n{each}endloop\nendfacet\n" for each in loops)
        text += f"solid {name}\n{facets}endsolid {name}\n"
    file.write_text(text)
    design = edits.add(BAND_9, CadModel(name="model", file=str(file), unit="mm"))
    found = layout_gui.analyse(design).findings
    assert found
    assert all(each.piece == "post" and "post" in each.message for each in found)
    assert not findings(edits.update(design, {"model": {"left_out": ("post",)}}))


def test_a_mirror_cannot_go_into_a_model(file):
    def allowed(design):
        return next(region.explore(layout_gui.analyse(design), "M4", lambda: False, hold=True))

    free = allowed(BAND_9)
    places = free.points[free.allowed]
    x, z = furthest = places[np.linalg.norm(places - AT["M4"][::2], axis=1).argmax()]
    taken = allowed(with_model(BAND_9, file, box((1, 30, 1), (x, 0, z))))
    assert not taken.allowed[(taken.points == furthest).all(axis=2)].any()
    assert taken.allowed.any()


def test_fit_gets_clear_of_a_model(file):
    design = with_model(BAND_9, file, box((4, 30, 4), AT["M4"]))
    assert findings(design)
    assert not findings(search.fit(design, search.Settings(generations=3, seed=1))[0].design)


def section_area(design, view):
    shapes = folded.draw(layout_gui.analyse(design), view, 661).shapes
    return sum(shapely.Polygon(s.points, s.holes).area for s in shapes if s.layer is Layer.KEEPOUT)


@pytest.mark.parametrize("view", [FOLDED, SIDE, TOP], ids=lambda view: view.name)
def test_a_model_is_drawn_in_section(view, file):
    design = with_model(BAND_9, file, hollow_box((90, 90, 90), 2), z=-150, turn_x=90)
    assert section_area(design, view) == pytest.approx(184**2 - 180**2, rel=1e-4)


def test_a_ring_is_drawn_in_section():
    design = layout_gui.load(DATA / "faults" / "ring-shield.toml")
    assert section_area(design, FOLDED) == pytest.approx(2 * 2 * 140, rel=0.01)
    assert section_area(design, TOP) == pytest.approx(np.pi * (78**2 - 76**2), rel=0.01)


@pytest.mark.parametrize("name", ["M3", "M4"])
@pytest.mark.parametrize(("share", "severity"), [(0.77, "error"), (0.83, "warning")])
def test_a_model_blocks_a_beam_where_it_reaches_the_core(file, name, share, severity):
    leg = next(leg for leg in layout_gui.analyse(BAND_9).scene.legs if leg.visit.name == name)
    x, _, z = leg.frame.place((0, 0, 25))
    needle = box((0.01, 3, 0.01), (x, share * leg.radius_at(25) + 3, z))
    assert ("blockage", severity, "model", leg.name) in findings(with_model(BAND_9, file, needle))
