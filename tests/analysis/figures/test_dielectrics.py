"""Windows, filters and what they are made of."""

import cmath
import math
from dataclasses import replace

import numpy as np
import pytest

import layout_gui
from layout_gui import DesignError
from layout_gui.design import edits
from layout_gui.design.barriers import Plate
from layout_gui.design.elements import GaussianFeed, Paraboloid, Window
from layout_gui.files.design_file import reading
from layout_gui.optics import dielectrics
from layout_gui.solve.match import all_paths
from layout_gui.solve.templates import new_designs
from tests.helpers import changed, findings, preset, report

FEED = GaussianFeed(name="feed", distance=60, waist=6)
BARE = replace(new_designs.blank(), elements=(replace(FEED, distance=100),))


def through(**keys):
    window = Window(**{"name": "window", "distance": 40, "diameter": 80, "thickness": 10} | keys)
    return replace(BARE, elements=(window, FEED))


def result(design, column=1):
    return report(design)["paths"][0]["results"][column]


def loss(design, kind, part="window"):
    terms = result(design)["budget"]["terms"]
    return sum(term["loss"] for term in terms if (term["part"], term["kind"]) == (part, kind))


@pytest.mark.parametrize(("material", "index"), [("quartz", 2.106), ("HDPE", 1.524), ("silicon", 3.417)])
def test_a_slab_moves_the_focus_whether_it_is_an_element_or_in_a_hole(material, index):
    shift = 10 * (1 - 1 / index)
    plate = Plate(name="p", x=0, z=-35, thickness=12, hole=80, material=material, material_thickness=10)
    for design in (through(material=material), replace(BARE, plates=(plate,))):
        assert result(design)["secondary"]["defocus"] - result(BARE)["secondary"]["defocus"] == pytest.approx(
            shift
        )
    leaving = result(through(material=material))["elements"]["window"]
    assert (leaving["waist"], leaving["waist_distance"]) == pytest.approx((6, shift - 60))


def test_a_waist_beyond_a_filter_lies_that_much_further_off():
    plain, filled = (
        result(preset(name))["elements"]["M3"] for name in ("alma-band-9", "alma-band-9-complete")
    )
    assert filled["waist_distance"] - plain["waist_distance"] == pytest.approx(1 - 1 / 1.2, abs=1e-3)


@pytest.mark.parametrize("tilt", [0, 15, 45])
def test_a_tilted_slab_agrees_with_traced_rays(tilt):
    normal = np.array((math.sin(math.radians(tilt)), 0, math.cos(math.radians(tilt))))

    def leaves_at(slope):
        """Where a ray from the origin meets z = 50, past 10 mm of index 1.5."""
        ray = np.array((*slope, 1)) / math.hypot(*slope, 1)
        sideways = (ray - (ray @ normal) * normal) / 1.5
        inside = sideways + math.sqrt(1 - sideways @ sideways) * normal
        point = ray * 5 / (ray @ normal) + inside * 10 / (inside @ normal)
        return point + ray * (50 - point[2]) / ray[2]

    seeming = [
        (leaves_at(step) - leaves_at(-step))[axis] / 2e-5 for axis, step in enumerate(1e-5 * np.eye(2))
    ]
    window = through(index=1.5, loss_tangent=0, tilt=tilt).elements[0]
    assert window.shortening == pytest.approx(50 - np.mean(seeming), abs=1e-5)
    assert window.medium.sidestep == pytest.approx(abs(leaves_at((0, 0))[0]), abs=1e-9)


def test_a_bare_slab_reflects_as_its_summed_echoes_and_a_matched_one_not_at_all():
    face, phase = (1 - 2.106) / (1 + 2.106), cmath.exp(-2j * math.tau * 2.106 * 10 * 243 / 299.792458)
    echoes = face + sum((1 - face**2) * (-face) * phase * (face**2 * phase) ** n for n in range(60))
    assert loss(through(material="quartz", matched=False), "reflection") == pytest.approx(abs(echoes) ** 2)
    assert loss(through(material="quartz"), "reflection") == 0
    assert dielectrics.face_reflectances(1.5, math.atan(1.5))[1] == pytest.approx(0)


def test_one_s_own_figures_stand_alone_or_replace_a_material_s():
    def absorbed(index, tangent):
        return pytest.approx(1 - math.exp(-math.tau * index * tangent * 10 * 243 / 299.792458))

    assert loss(through(index=1.9, loss_tangent=2e-3), "absorption") == absorbed(1.9, 2e-3)
    assert loss(through(material="TPX", loss_tangent=1e-4), "absorption") == absorbed(1.458, 1e-4)
    for keys, cause in (({}, "give a material"), ({"index": 2.0}, "both index and loss_tangent")):
        with pytest.raises(DesignError, match=cause):
            through(**keys)


@pytest.mark.parametrize("word", ["Quartz", "Crystal quartz", "crystal_quartz"])
def test_a_material_goes_by_its_usual_names(word):
    complete = preset("alma-band-9-complete")
    assert reading.read_text(complete.text.replace('"quartz"', f'"{word}"')) == complete


def test_a_window_is_solid_and_its_tilt_is_said():
    design = edits.update(
        through(material="HDPE", tilt=30, distance=96), {"feed": {"distance": 4, "diameter": 20}}
    )
    assert ("collision", "error", "window", "feed") in findings(design)
    (note,) = layout_gui.analyse(through(material="HDPE", tilt=30)).advice
    assert "1.99 mm sideways" in note.message
    assert loss(through(material="HDPE", tilt=30), "offset") == pytest.approx(
        1 - math.exp(-((1.992 / 6) ** 2)), rel=0.01
    )


@pytest.mark.parametrize("before", ["M3", "M4", "horn"])
def test_the_match_allows_for_a_window_anywhere(before):
    window = Window(name="slab", distance=20, diameter=60, thickness=6, material="silicon", tilt=10)
    design = edits.insert_element(preset("alma-band-9-complete"), before, replace(window, distance=5))
    design = replace(design, branches=())
    assert layout_gui.trace(design, [661]).coupling < 0.9998 or before == "M3"
    assert layout_gui.trace(all_paths.match(design), [100, 661, 2000]).coupling == pytest.approx(1, abs=1e-9)


def test_the_infrared_loads_are_those_of_memo_362():
    areas = {"window": 2827, "90 K shield": 2827, "15 K shield": 2552}
    design = changed(
        "alma-band-5", **{name: {"hole": math.sqrt(4 * a / math.pi)} for name, a in areas.items()}
    )
    loads = [(each["stage"], each["part"], each["power"]) for each in result(design)["budget"]["infrared"]]
    assert loads == [
        (90, "window", pytest.approx(0.648, abs=1e-3)),
        (4, "15 K shield", pytest.approx(0.059, abs=5e-4)),
    ]
    assert result(BARE)["budget"]["infrared"] == []


@pytest.mark.parametrize("side", ["sky", "feed"])
def test_a_paraboloid_has_one_focus_whatever_its_beam(side):
    mirror = Paraboloid(name="M", distance=100, focal_length=80, bend=60, diameter=70, collimated=side)
    conic = layout_gui.analyse(replace(BARE, elements=(mirror, FEED))).conic("M")
    foci = (conic.sky_focus, conic.feed_focus)
    assert conic.family == "paraboloid" and foci[:: 1 if side == "sky" else -1] == (math.inf, 80)
