"""Receivers that cannot work, though every requirement of theirs seems to be met."""

import math
from dataclasses import replace

import numpy as np
import pytest
import trimesh

import layout_gui
from layout_gui.reports import requirements
from layout_gui.verdict import reliability
from layout_gui.verdict.judging import Verdict
from tests.helpers import preset, report

DEWAR, BENCH = "example-side-dewar", "example-bench"
TILT, INDEX, THICKNESS, FREQUENCY = 62, 1.524, 0.07, 250


def caveats(design):
    analysis = layout_gui.analyse(design)
    return [each.brief for each in reliability.of_path(analysis.paths[0], analysis.findings)]


def warnings(design):
    return [each.message for each in layout_gui.analyse(design).advice if each.warns]


def through_tilted_slab(polarisation, as_pane):
    data = {"name": "slab", "frequencies": [FREQUENCY], "entry": {"x": 0, "z": 0, "tilt": 0}}
    data["telescope"] = {"secondary_diameter": 750, "focus_distance": 6000, "edge_taper": 12}
    horn = {"name": "horn", "kind": "gaussian", "distance": 100, "waist": 7, "polarisation": polarisation}
    slab = {"name": "slab", "material": "HDPE", "matched": False, "tilt": TILT}
    if as_pane:
        plate = slab | {"x": 0, "z": -100, "thickness": 0.1, "hole": 150, "material_thickness": THICKNESS}
        return layout_gui.from_dict(data | {"plate": [plate], "element": [horn | {"distance": 200}]})
    window = slab | {"kind": "window", "distance": 100, "diameter": 150, "thickness": THICKNESS}
    return layout_gui.from_dict(data | {"element": [window, horn]})


def passed_by_matrix(is_across):
    """The slab's amplitude by its characteristic matrix, as in Born and Wolf."""
    outer = math.cos(math.radians(TILT))
    inner = math.sqrt(1 - (1 - outer**2) / INDEX**2)
    ratio = INDEX * inner / outer if is_across else INDEX * outer / inner
    phase = math.tau * INDEX * THICKNESS * inner * FREQUENCY / 299.792458
    return 1 / (math.cos(phase) + 0.5j * (ratio + 1 / ratio) * math.sin(phase))


@pytest.mark.parametrize("as_pane", [False, True])
@pytest.mark.parametrize("polarisation", [0, 30, 90])
def test_a_tilted_bare_slab_reflects_by_the_feed_s_polarisation(polarisation, as_pane):
    design = through_tilted_slab(polarisation, as_pane)
    share, across, within = math.cos(math.radians(polarisation)) ** 2, *map(passed_by_matrix, (True, False))
    reflected = report(design)["paths"][0]["results"][0]["budget"]["by_kind"]["reflection"]["loss"]
    assert reflected == pytest.approx(1 - share * abs(across) ** 2 - (1 - share) * abs(within) ** 2)
    said = [
        each.words for each in Verdict(layout_gui.analyse(design)).caveats["signal"] if "tilted" in each.words
    ]
    crossed = share * (1 - share) * abs(across - within) ** 2
    assert [f"{100 * crossed:.2f} %" in each for each in said] == [True] * (polarisation == 30)


def test_a_narrow_envelope_and_too_wide_a_band_are_marked():
    assert caveats(preset(BENCH)) == []
    assert caveats(replace(preset(BENCH), min_clearance=3)) == ["an envelope of only 3 w"]
    assert "too wide a band for horn" in caveats(replace(preset(BENCH), frequencies=(211, 243, 450)))


def test_a_lens_that_is_said_to_be_thinner_than_it_can_be_is_still_thick():
    design = preset("alma-band-1")
    assert "lens is not thin" in caveats(layout_gui.edit(design, "lens", thickness=2, zoned=False))


def test_cold_parts_need_a_vessel_and_that_needs_a_dense_window():
    design = preset(DEWAR)
    assert warnings(design) == []
    without = replace(design, enclosures=tuple(each for each in design.enclosures if each.name != "dewar"))
    assert warnings(without) == ["4 K shield is at 4 K, but stands in no vacuum vessel"]
    cold_mirror = layout_gui.edit(design, "warm mirror", temperature=4)
    assert warnings(cold_mirror) == ["warm mirror is at 4 K, but stands in no vacuum vessel"]
    porous = layout_gui.edit(design, "window", material="Zitex")
    assert warnings(porous) == ["The Zitex in window is porous, and cannot hold a vacuum"]


def test_a_cap_on_a_horn_that_a_model_holds_is_pointed_out(tmp_path):
    cap = trimesh.creation.box(bounds=np.array([[0, -12, -12], [0.08, 12, 12]]))
    cap.export(tmp_path / "cap.stl")
    model = {
        "name": "cap",
        "kind": "model",
        "file": str(tmp_path / "cap.stl"),
        "unit": "mm",
        "holds": ["source"],
    }
    design = layout_gui.from_dict(preset(BENCH).to_dict() | {"keepout": [model]})
    assert "cap closes the mouth of source, which it holds" in warnings(design)


def test_the_verdict_says_what_it_takes_on_trust():
    def assumed(design):
        return "\n".join(requirements.assumptions(Verdict(layout_gui.analyse(design))))

    assert "reflecting nothing: 4 K filter, 50 K filter, window" in assumed(preset(DEWAR))
    assert "the 7.0 % of the signal that splitters take" in assumed(preset("alma-band-9-complete"))
    assert "No window or filter is counted in: window, 90 K shield" in assumed(preset("alma-band-9"))
    assert assumed(preset(BENCH)) == ""
