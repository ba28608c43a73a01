"""The gaps from metal to metal."""

import itertools
import math
import time
from dataclasses import replace

import pytest

import layout_gui
from layout_gui.analysis.checks import gaps
from layout_gui.design.elements import CorrugatedHorn, Ellipsoid, GaussianFeed
from layout_gui.design.mechanics import Cartridge
from layout_gui.solve.fit import search
from layout_gui.solve.templates import new_designs
from tests.helpers import DATA, findings, preset, report
from tests.shapes import box, mesh_gap, to_mesh, with_model

BRACKET = layout_gui.load(DATA / "faults" / "bracket-by-the-mirror.toml")


def test_a_bracket_that_all_but_touches_is_reported():
    analysis = layout_gui.analyse(BRACKET)
    assert not analysis.findings
    tightest = analysis.to_dict()["gaps"][0]
    assert tightest == {"parts": ["M4", "bracket"], "gap": pytest.approx(0.03, abs=0.02)}
    assert analysis.least_gap.gap == pytest.approx(tightest["gap"], abs=0.005)


def test_min_gap_earns_a_warning_unless_they_collide():
    design = replace(BRACKET, min_gap=1)
    (finding,) = layout_gui.analyse(design).findings
    assert (finding.kind, finding.severity, finding.parts) == ("gap", "warning", ("M4", "bracket"))
    assert finding.margin == pytest.approx(-0.97, abs=0.02)
    assert not findings(layout_gui.edit(design, "bracket", x=53))
    crashed = layout_gui.edit(design, "bracket", x=50)
    assert "gap" not in {kind for kind, *_ in findings(crashed)}
    assert report(crashed)["gaps"][0]["gap"] < 0


def test_the_report_lists_every_near_pair_with_the_tightest_first():
    analysis = layout_gui.analyse(preset("alma-band-9-complete"))
    listed = {frozenset(each["parts"]): each["gap"] for each in analysis.to_dict()["gaps"]}
    assert list(listed.values()) == sorted(listed.values())
    solids = list(analysis.solids.values())
    pairs = [
        (a, b)
        for a, b in itertools.combinations(solids, 2)
        if a.owner != b.owner and math.dist(a.centre, b.centre) < a.radius + b.radius + gaps.LISTED
    ]
    expected = {frozenset((a.name, b.name)): mesh_gap(a.mesh(), b.mesh(), 0.05) for a, b in pairs}
    near = {parts: gap for parts, gap in expected.items() if gap < gaps.LISTED}
    assert near
    assert {parts: listed.get(parts) for parts in near} == pytest.approx(near, abs=0.1)


@pytest.mark.parametrize("name", ["alma-band-9", "alma-band-9-complete"])
def test_the_least_gap_is_the_first_of_all_gaps(name):
    analysis = layout_gui.analyse(preset(name))
    every = gaps.within(analysis.scene, analysis.findings, 30)
    least = analysis.least_gap.gap
    assert least == pytest.approx(every[0].gap, abs=0.02)


def test_any_two_records_have_a_gap_and_its_line(tmp_path):
    design = with_model(BRACKET, tmp_path / "post.stl", box((4, 5, 20)), x=20, y=45, z=-200, turn_y=25)
    analysis = layout_gui.analyse(design)
    bodies = [*analysis.solids.values(), *analysis.keepouts, *analysis.models, analysis.cartridge]
    meshes = {body.owner: body.mesh() for body in (*bodies, design.plates[2].body)}
    del meshes["M3"]
    for pair in itertools.combinations(meshes, 2):
        found = analysis.gap_between(*pair)
        assert found.gap == pytest.approx(mesh_gap(*(meshes[each] for each in pair), 0.05), abs=0.1), pair
        assert analysis.gap_between(*pair[::-1]).gap == pytest.approx(found.gap, abs=0.05)
        ends = found.nearest.line()
        assert math.dist(*ends) == pytest.approx(found.gap, abs=0.01)
        assert all(to_mesh(meshes[each])(ends).min() < 0.1 for each in pair), pair
    assert analysis.gap_between("M4", "telescope") is None


def test_fit_keeps_to_min_gap():
    design = replace(BRACKET, min_gap=6)
    assert findings(design)
    for candidate in search.fit(design, search.Settings(generations=4, seed=1)):
        assert not findings(candidate.design)


def test_new_designs_start_with_no_finding():
    diameter, length = new_designs.usual_horn(CorrugatedHorn, 661)
    horn = CorrugatedHorn(name="horn", distance=50, diameter=diameter, slant_length=length)
    cartridge = Cartridge(diameter=170, floor=new_designs.USUAL_FLOOR)
    made = new_designs.two_mirrors("new", (602, 661, 720), horn, cartridge, -50, 1)
    in_the_open = new_designs.in_the_open(made)
    for design in (new_designs.blank(), made, in_the_open, new_designs.in_a_box(in_the_open)):
        assert design.min_gap == 1
        assert not findings(design)


def test_a_thousand_parts_stay_quick():
    mirrors = [
        Ellipsoid(name=f"M{n}", distance=120, focal_length=60, bend=50 * (-1) ** n, diameter=40)
        for n in range(996)
    ]
    feed = GaussianFeed(name="feed", distance=60, waist=3, diameter=8)
    design = replace(preset("alma-band-9"), cartridge=None, min_gap=1, elements=(*mirrors, feed))
    start = time.process_time()
    assert layout_gui.analyse(design).gaps
    assert time.process_time() - start < 5
