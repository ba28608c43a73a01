"""An analysis depends on its design alone, and on nothing that was worked out before."""

import pytest

import layout_gui
from layout_gui.workshop.warm_layout import warmed
from tests.helpers import preset

# The dewar has a warm mirror and a cold one, so its warm parts do not stand on one reflected ray.
NAMES = ["example-side-dewar", "alma-band-9-complete"]


def copy_of(design):
    copy = layout_gui.from_dict(design.to_dict())
    assert copy == design and hash(copy) == hash(design) and copy is not design
    return copy


def report_and_places(analysis):
    places = {name: (solid.centre, solid.radius) for name, solid in analysis.solids.items()}
    return analysis.to_dict(), analysis.least_gap[:3], places


@pytest.mark.parametrize("name", NAMES)
def test_what_was_analysed_before_changes_nothing(name):
    design = copy_of(preset(name))
    first = report_and_places(layout_gui.analyse(design))
    crowded = layout_gui.analyse(layout_gui.edit(design, "horn", distance=3))
    assert crowded.error_count and crowded.least_gap.gap < 0
    warmed(layout_gui.analyse(design))
    assert report_and_places(layout_gui.analyse(design)) == first
    assert report_and_places(layout_gui.analyse(copy_of(design))) == first


@pytest.mark.parametrize("name", NAMES)
def test_equal_designs_have_equal_warm_layouts(name):
    first, second = (warmed(layout_gui.analyse(copy_of(preset(name)))) for _ in range(2))
    assert first.design == second.design
    assert report_and_places(first) == report_and_places(second)


def test_a_warm_design_does_not_remember_the_poses_of_its_layout():
    warm = warmed(layout_gui.analyse(preset(NAMES[0])))
    afresh = layout_gui.analyse(warm.design)
    assert report_and_places(afresh) == report_and_places(layout_gui.analyse(copy_of(warm.design)))
    assert afresh.poses["horn"].position != pytest.approx(warm.poses["horn"].position, abs=0.1)
