import itertools
import math
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

import layout_gui
from layout_gui.design import edits
from layout_gui.design.elements import KINDS, Ellipsoid, Horn, PotterHorn, RectangularHorn
from layout_gui.design.model import Design, Entry
from layout_gui.design.twins import twin_keys
from layout_gui.solve.match import closed_form
from layout_gui.solve.templates import new_designs
from tests.helpers import ROOT, changed, positions, preset, report, unit

HORNS = [kind for kind in KINDS.values() if issubclass(kind, Horn)]
every_horn = pytest.mark.parametrize("kind", HORNS)
# GaussOpt's example at 230 GHz.
WAIST, BEHIND = 1.914630, 4.243422


def band_9(kind, **keys):
    return edits.update(edits.change_kind(preset("alma-band-9"), "horn", kind, 1), {"horn": keys})


def first_result(design):
    return report(design)["paths"][0]["results"][0]


@pytest.mark.parametrize("kind", ["corrugated_horn", "conical_horn", "potter_horn"])
def test_gaussopt_s_example(kind):
    horn = KINDS[kind](name="horn", distance=160 - BEHIND, diameter=7.2, slant_length=22.64, beam_factor=0.59)
    first = Ellipsoid(name="M1", distance=160 - BEHIND, focal_length=160, bend=40, diameter=200)
    second = replace(first, name="M2", distance=320, bend=-40)
    elements = (replace(horn, name="source", distance=0), first, second, horn)
    bench = Design(name="bench", frequencies=(230,), entry=Entry(x=0, z=0, tilt=0), elements=elements)
    found = first_result(bench)["elements"]["horn"]
    assert (found["waist"], found["waist_distance"]) == pytest.approx((WAIST, -BEHIND), abs=1e-6)
    assert layout_gui.trace(bench, [230]).coupling == pytest.approx(1, abs=1e-9)
    assert layout_gui.trace(edits.set_key(bench, "horn", "beam_factor", 0.7), [230]).coupling < 0.99


@pytest.mark.parametrize(("old", "new"), list(itertools.permutations(HORNS, 2)))
def test_changing_kind_keeps_a_beam_that_a_factor_set(old, new):
    before = band_9(old, beam_factor=0.5, polarisation=20.0)
    after = edits.change_kind(before, "horn", new, 1)
    assert after.element("horn").polarisation == 20
    wanted, found = (layout_gui.trace(each, [661]).elements["M3"]["w"] for each in (before, after))
    assert found == pytest.approx(wanted)


def test_choosing_the_same_kind_changes_nothing():
    design = band_9(RectangularHorn, height=2.0, beam_factor=0.3)
    assert edits.change_kind(design, "horn", RectangularHorn, 1) == design


@every_horn
def test_a_beam_factor_changes_the_beam_but_not_the_power_inside_any_part(kind):
    plain, narrow = (first_result(band_9(kind, beam_factor=each))["elements"] for each in (None, 0.25))
    assert narrow["horn"]["w"] < 0.8 * plain["horn"]["w"]
    for name in ("M3", "M4"):
        assert narrow[name]["power_inside"] == pytest.approx(plain[name]["power_inside"], abs=1e-9)


@every_horn
def test_a_horn_is_saved_with_its_keys(kind, tmp_path):
    design = band_9(kind, beam_factor=0.5, polarisation=0.0)
    layout_gui.save(design, tmp_path / "a.toml")
    assert layout_gui.load(tmp_path / "a.toml") == design
    assert "format = 2" in (tmp_path / "a.toml").read_text()


@pytest.mark.parametrize("factor", [None, 0.33])
def test_a_match_keeps_both_sides_of_a_rectangular_horn(factor):
    horn = RectangularHorn(name="horn", distance=60, width=9, height=5, slant_length=25, beam_factor=factor)
    mirror = Ellipsoid(name="M1", distance=200, focal_length=50, bend=40, diameter=80)
    matched = closed_form.match_path(replace(new_designs.blank(), elements=(mirror, horn)))
    found = matched.element("horn")
    assert (found.width, found.height) == (9, 5) and found.slant_length != pytest.approx(25, rel=0.01)
    assert layout_gui.trace(matched, [211, 275]).coupling == pytest.approx(1)


def test_twins_share_a_horn_s_optics_but_not_its_polarisation():
    keys = twin_keys(band_9(RectangularHorn).element("horn"))
    assert {"width", "height", "beam_factor"} <= keys.keys() and "polarisation" not in keys


@pytest.mark.parametrize("polarisation", [None, 30.0, -75.0])
def test_a_rectangular_horn_s_height_and_its_block_turn_with_its_field(polarisation):
    design = band_9(RectangularHorn, width=6.0, height=3.0, block=10.0, polarisation=polarisation)
    at, analysis, angle = positions(design), layout_gui.analyse(design), math.radians(polarisation or 0)
    forward, square_to_fold = unit(at["M4"] - at["horn"]), np.array((0, 1, 0))
    electric = math.cos(angle) * square_to_fold + math.sin(angle) * np.cross(forward, square_to_fold)
    for name, halves in (("horn", (2.5, 4)), ("horn block", (5, 5))):
        offsets = analysis.solids[name].mesh().vertices.T - at["horn"]
        reach = [np.abs(offsets @ side).max() for side in (electric, np.cross(forward, electric))]
        assert reach == pytest.approx(halves)
    frame = design.element("horn").launch_frame(analysis.sites["horn"], polarisation or 0)
    assert frame.axes[[0, 2]] == pytest.approx(np.array((electric, forward)))


@pytest.mark.parametrize("kind", ["diagonal_horn", "rectangular_horn"])
def test_a_bare_horn_s_mouth_is_the_outline_of_its_field(kind):
    design = band_9(KINDS[kind], wall=0.0, polarisation=20.0)
    horn, analysis = design.element("horn"), layout_gui.analyse(design)
    body, frame = analysis.solids["horn"], horn.launch_frame(analysis.sites["horn"], 20)
    mouth = frame.local(body.frame.world(body.corners()[0].T))[:2]
    gaps = np.linalg.norm(mouth[:, :, None] - horn.aperture_field().outline()[:, None], axis=0)
    assert gaps.min(axis=0).max() < 1e-9


def test_the_remarks_say_what_the_gaussian_beam_leaves_out():
    def remarks(design):
        return " | ".join(design.element("horn").remarks(layout_gui.analyse(design).sites["horn"]))

    conical = remarks(band_9(KINDS["conical_horn"]))
    assert all(words in conical for words in ("share 86.7 %", "cross-polar 4.1 %", "other 13.3 %"))
    assert "true only at" in remarks(band_9(PotterHorn))
    assert "leaves out" not in remarks(preset("alma-band-9"))
    assert "at best 98.1 %" in remarks(changed("alma-band-9", horn={"beam_factor": 0.5}))


def test_no_horn_needs_scipy():
    script = (
        "import sys; from layout_gui.design.elements import KINDS\n"
        "feeds = [k(name='a', distance=1, **k.starting_keys(2)) for k in KINDS.values()\n"
        "    if k.is_feed and k.kind != 'pattern']\n"
        "[(f.field().power_inside(2, 1), f.aperture_field().gaussian_share(2)) for f in feeds]\n"
        "sys.exit('scipy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], cwd=ROOT).returncode == 0
