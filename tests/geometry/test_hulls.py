"""A hull holds all of its body, or a contact would go unreported; and it fits, or it would save nothing."""

import math

import numpy as np
import pytest

import layout_gui
from layout_gui.geometry import hulls
from layout_gui.geometry.frames import Frame
from layout_gui.geometry.shapes.slabs import Blank, Slab
from layout_gui.optics.conics import Conic

FRAME = Frame.tilted((3, -4, 5), 35, 70)
DIRECTIONS = np.vstack((np.random.default_rng(0).normal(size=(400, 3)), FRAME.axes, -FRAME.axes))
DIRECTIONS /= np.linalg.norm(DIRECTIONS, axis=1)[:, None]
DISHES = {
    f"{family}, {margin} mm margin": Slab(
        "a", FRAME, 30, math.cos(incidence), Conic(40, curvature, incidence).quadric, Blank(3, margin)
    )
    for family, curvature, incidence in (
        ("ellipsoid", 1 / 150, 0.4),
        ("oblique ellipsoid", 1 / 55, 0.9),
        ("paraboloid", 0, 0.7),
        ("hyperboloid", -1 / 60, 0.5),
        ("sphere", 1 / 80, 0),
    )
    for margin in (0, 2)
}


def slack(hull, points):
    reaches = np.array([np.dot(hull(*each), each) for each in DIRECTIONS.tolist()])
    return reaches - (DIRECTIONS @ points).max(axis=1)


@pytest.mark.parametrize("dish", DISHES.values(), ids=DISHES)
def test_a_dish_lies_snugly_in_its_hull(dish):
    found = slack(dish.support, dish.mesh().vertices)
    assert found.min() > -1e-9
    assert found.max() < 1 + dish.blank.margin


@pytest.mark.parametrize("dish", DISHES.values(), ids=DISHES)
def test_a_cradled_sphere_touches_nothing(dish):
    centres = FRAME.world(np.random.default_rng(1).uniform(-25, 25, (3, 500)))
    cradled = np.array([dish.cradles(centre, 4) for centre in centres.T.tolist()])
    assert cradled.any()
    assert dish.true_distance(centres[:, cradled]).min() > 4


@pytest.mark.parametrize("dish", DISHES.values(), ids=DISHES)
def test_a_hull_is_within_only_a_radius_that_holds_its_body(dish):
    outermost = np.hypot(*dish.mesh().vertices[:2]).max()
    assert not hulls.within(dish.support, dish.centre, outermost - 1e-6)
    assert hulls.within(dish.support, dish.centre, outermost + 4)


def test_an_envelope_lies_in_both_of_its_hulls():
    for leg in layout_gui.analyse(layout_gui.load("alma-band-9-complete")).scene.legs:
        surface = leg.surface()
        u, v = np.meshgrid(np.linspace(0, math.tau, 50), np.linspace(0, 1, 200))
        points = surface.place(u.ravel(), v.ravel())
        assert slack(leg.support(), points).min() > -1e-9
        assert slack(leg.mitred_support, points[:, leg.beyond_ends(points) <= 0]).min() > -1e-9
