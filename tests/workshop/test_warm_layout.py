"""Warm and cold."""

import numpy as np
import pytest

import layout_gui
from layout_gui.design import edits
from layout_gui.design.mechanics import Outline
from layout_gui.optics import contraction
from layout_gui.optics.contraction import shrinkage
from layout_gui.reports import warm_or_cold
from layout_gui.workshop import misbuilding, warm_layout
from layout_gui.workshop.warm_layout import warmed
from tests.helpers import PRESETS, changed, preset
from tests.models import MODELS, with_model

GROWTH = 1.004172


def warm(design):
    return warmed(layout_gui.analyse(design))


@pytest.mark.parametrize(
    ("material", "kelvin", "per_cent"),
    [
        ("aluminium", 4, 0.415),
        ("aluminium", 77, 0.389),
        ("stainless", 4, 0.300),
        ("stainless", 77, 0.280),
        ("invar", 4, 0.040),
        ("PTFE", 4, 2.127),
        ("copper", 4, 0.326),
        ("copper", 77, 0.304),
        ("copper", 110, 0.272),
        ("aluminium", 290, 0),
    ],
)
def test_the_published_contractions(material, kelvin, per_cent):
    assert 100 * shrinkage(material, kelvin) == pytest.approx(per_cent, abs=6e-4)


def test_band_9_s_leg_is_machined_as_96_306():
    found = warm(preset("alma-band-9"))
    assert found.design.element("M4").distance == pytest.approx(96.306, abs=5e-4)
    assert found.design.find("window") == preset("alma-band-9").find("window")


@pytest.mark.parametrize("name", PRESETS)
def test_no_part_turns_and_each_is_its_cold_self_enlarged(name):
    found, datum = warm(preset(name)), np.array(preset(name).datum)[:, None]
    for key, solid in found.cold.solids.items():
        growth, there = warm_layout.growths(found.cold)[solid.owner], found.solids[key]
        assert growth.kelvin in (4, 290) or "complete" in name
        assert there.frame.axes == pytest.approx(solid.frame.axes, abs=1e-9)
        assert there.frame.origin - datum == pytest.approx(
            growth.carried * (solid.frame.origin - datum), abs=1e-6
        )
        cold, now = (each.frame.local(each.mesh().vertices) for each in (solid, there))
        assert np.ptp(now, axis=1) == pytest.approx(growth.own * np.ptp(cold, axis=1), abs=1e-6)


def test_a_part_has_its_own_metal_and_is_carried_by_the_assembly_s():
    design = layout_gui.edit(
        changed("alma-band-9", M4={"metal": "copper"}), "design", datum_x=-46.79, datum_z=0
    )
    found = warm(design)
    assert found.design.element("M4").diameter == pytest.approx(40 / (1 - 0.00326))
    assert found.design.element("M4").distance == pytest.approx(96.306, abs=5e-4)
    assert found.visits["M3"].position == pytest.approx((-46.79, 0, -188.978 * GROWTH), abs=1e-3)


def test_a_material_with_no_figure_is_named_until_it_is_given_one(monkeypatch):
    monkeypatch.delitem(contraction._FIGURES, "brass")
    brass = changed("alma-band-9", horn={"metal": "brass"})
    assert warm(brass).design.element("horn").diameter == 5.066
    assert warm_or_cold.of(warm(brass)).caveats == ["Left at the cold size, for want of a contraction: horn."]
    given = warm(layout_gui.edit(brass, "horn", contraction="0.384 %"))
    assert given.design.element("horn").diameter == pytest.approx(5.066 / (1 - 0.00384))
    assert not warm_or_cold.of(given).caveats


def test_a_cold_keep_out_grows_with_the_assembly():
    design = edits.add(
        preset("alma-band-9"), Outline(name="arm", z=-230, depth=10, shape="LINESTRING (0 0, 50 0)")
    )
    arm = warm(design).design.find("arm")
    assert (arm.figure().length, arm.z + 260) == pytest.approx((50 * GROWTH, 30 * GROWTH), abs=1e-4)


def test_a_horn_is_as_cold_as_its_block_and_warm_optics_stay():
    growths = warm_layout.growths(layout_gui.analyse(preset("alma-band-4")))
    assert [growths[name].own for name in ("M1", "M2", "horn")] == pytest.approx([1, 1, GROWTH], abs=1e-6)


def test_built_cold_the_beam_is_off_by_the_shrinking_of_its_distance_from_the_datum():
    analysis = layout_gui.analyse(preset("alma-band-9"))
    visit = analysis.visits["M3"]
    lever = np.linalg.norm(np.cross(np.subtract(visit.position, (0, 0, -260)), visit.incoming))
    found = misbuilding.miss(analysis)
    # The mirrors shrink too, which is left out, and moves no ray.
    assert (found.place, found.sideways, found.tilt) == (
        "window",
        pytest.approx(0.0041545 * lever),
        pytest.approx(0, abs=1e-6),
    )


@pytest.mark.parametrize(("kelvin", "per_cent"), [(80, 0.382), (60, 0.402), (4, 0.402 * 415.45 / 401.59)])
def test_brass_has_its_published_figures_and_goes_as_aluminium_under_them(kelvin, per_cent):
    assert 100 * shrinkage("brass", kelvin) == pytest.approx(per_cent, abs=1e-4)


def test_a_cad_model_without_a_temperature_stays_as_it_is_and_exports_say_so():
    found = warm(with_model(MODELS / "stand.step", x=30.0, z=-200.0))
    assert found.models[0].corners() == pytest.approx(found.cold.models[0].corners(), abs=1e-9)
    assert warm_or_cold.of(found).caveats == [
        "Taken to be drawn and placed at 20 °C, for want of a temperature: housing."
    ]


def test_a_filter_grows_by_its_own_material():
    found = warm(preset("alma-band-7-complete"))
    ptfe, zitex = (found.design.find(name).material_thickness for name in ("90 K shield", "15 K shield"))
    assert ptfe == pytest.approx(1.24 / (1 - shrinkage("PTFE", 90))) and zitex == 1


def test_a_warm_leg_that_is_askew_says_so():
    found = warm(preset("example-side-dewar"))
    step = found.visits["cold mirror"].position[2] - found.visits["warm mirror"].position[2]
    assert step > 0.5 and f"cold mirror by {step:.3f}" in warm_or_cold.of(found).text
    assert not warm_or_cold.of(warm(preset("alma-band-9"))).caveats
