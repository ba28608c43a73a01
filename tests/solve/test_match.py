import numpy as np
import pytest

import layout_gui
from layout_gui.design import edits
from layout_gui.design.elements import Flat
from layout_gui.errors import NoSolution
from layout_gui.solve.fit import aids
from layout_gui.solve.kinematics import moving
from layout_gui.solve.match import all_paths
from layout_gui.solve.templates import new_designs
from tests.helpers import ALMA, changed, findings, positions, preset, report

WITHOUT_EXACT_MATCH = ("alma-band-1", "alma-band-2", "alma-band-3")


def unanchored(design):
    return edits.update(design, {element.name: {"anchored": False} for element in design.all_elements()})


def assert_matched(design, path="signal"):
    traced = layout_gui.trace(design, [30, 300, 3000], path)
    assert traced.coupling == pytest.approx(1, abs=1e-9)


@pytest.mark.parametrize("name", [name for name in ALMA if name not in WITHOUT_EXACT_MATCH])
def test_a_match_holds_at_every_frequency_and_leaves_the_mirrors(name):
    before = unanchored(preset(name))
    after = all_paths.match(before)
    for path in after.chains():
        assert_matched(after, path)
    for element in before.elements:
        if element.kind in ("ellipsoid", "flat", "lens"):
            assert positions(after)[element.name] == pytest.approx(positions(before)[element.name])


def test_memo_394_is_recovered():
    first, second, horn = all_paths.match(changed("alma-band-9-memo-394", M1={"focal_length": 40.0})).elements
    assert (first.focal_length, second.focal_length, horn.distance) == pytest.approx(
        (25.62, 28.43, 57.133), rel=3e-3
    )


def test_sma_case_d_is_recovered_with_the_feed_fixed():
    spoilt = edits.update(
        preset("sma-nasmyth-d"), {"M2": {"focal_length": 250.0}, "[telescope]": {"focus_distance": 4000.0}}
    )
    design = all_paths.match(spoilt, fixed_feed=True)
    found = (
        design.element("M2").focal_length,
        design.element("M3").focal_length,
        design.telescope.focus_distance,
    )
    assert found == pytest.approx((305.7, 483.4, 4745), rel=3e-3)
    assert design.elements[-1] == spoilt.elements[-1]


def test_flats_between_change_nothing():
    design, _ = new_designs.add_element(preset("alma-band-9"), Flat, "M4")
    assert all_paths.match(design).element("M3") == pytest.approx(
        all_paths.match(preset("alma-band-9")).element("M3")
    )


@pytest.mark.parametrize("moved", ["M4", "M4'"])
def test_twins_follow_each_other(moved):
    before = all_paths.match(unanchored(preset("alma-band-9-complete")))
    after = all_paths.hold(before, moving.carry(before, moved, 4))
    for path in after.chains():
        assert_matched(after, path)
    assert after.element("M4").distance == after.element("M4'").distance == pytest.approx(46.453)


def test_no_solution_says_why():
    with pytest.raises(NoSolution, match="no curved mirror or lens"):
        all_paths.match(new_designs.blank())


def test_the_cross_polar_minimum_of_memo_394():
    assert aids.least_cross_polar_bend(preset("alma-band-9-memo-394"), "M2", 1e7) == pytest.approx(
        -49.5, abs=0.05
    )


def test_the_minimum_is_that_of_a_scan():
    bends = np.arange(-70, -30, 0.5)
    scanned = [
        report(changed("alma-band-9", M4={"bend": bend}))["paths"][0]["results"][1]["cross_polar"]
        for bend in bends
    ]
    assert aids.least_cross_polar_bend(preset("alma-band-9"), "M4") == pytest.approx(
        bends[np.argmin(scanned)], abs=0.3
    )


def test_sized_mirrors_just_clear():
    design = aids.size_mirrors(preset("alma-band-7"))
    assert findings(design) == set()
    assert layout_gui.trace(design, [275]).elements["M1"]["clearance"][0] == pytest.approx(5, abs=0.02)


def test_the_equivalent_diagonal_horn_launches_the_same_beam():
    design = aids.swap_horn(preset("alma-band-9"), "horn")
    assert design.element("horn").side == pytest.approx(1.5 * 5.066 / 2, rel=3e-3)
    assert layout_gui.trace(design, [661]).coupling == pytest.approx(
        layout_gui.trace(preset("alma-band-9"), [661]).coupling
    )
