"""Every body's distance and mesh describe one and the same thing, and every view shows it."""

import math

import numpy as np
import pytest
import shapely

import layout_gui
from layout_gui.design.enclosures import CylinderEnclosure, Port
from layout_gui.drawing.primitives import Layer
from layout_gui.drawing.views import bodies, folded
from layout_gui.geometry.bodies import Solid
from layout_gui.geometry.frames import Frame
from layout_gui.geometry.shapes.lathes import Frustum, Lathe, ring_profile
from layout_gui.geometry.shapes.prisms import PlaneFigure, Prism
from layout_gui.geometry.shapes.slabs import Blank, Slab
from layout_gui.geometry.shapes.walls import Bore, Panel, PanelEdge
from layout_gui.geometry.views import View
from layout_gui.optics.conics import Conic
from tests.helpers import DATA, positions, preset

FRAME = Frame.tilted((3, -4, 5), 35, 70)
DISH = Conic(40, 1 / 150, 0.4).quadric
BORES = [Bore("hole", FRAME.moved_to((5, 2, 0)), 4)]
FIGURE = PlaneFigure(shapely.box(0, 0, 9, 8) - shapely.box(2, 2, 4, 4))
# Each with its volume.
BODIES = {
    "ring": (Lathe("a", "a", FRAME, ring_profile(3, 5, -1, 2)), math.pi * 16 * 3),
    "cone": (Lathe("a", "a", FRAME, ((0, 0), (6, 0), (0, 10))), math.pi * 120),
    "frustum": (Frustum("a", "a", FRAME, (4, 2, 0), (2, 1, 9)), 3 * (32 + 16 + 8)),
    "shell": (Slab("a", FRAME, 30, math.cos(0.4), DISH, Blank(3)), math.pi * 225 / math.cos(0.4) * 3),
    "flat block": (Slab("a", FRAME, 10, 0.5, None, Blank(4, 1, True, True)), 22 * 12 * 4),
    "prism": (Prism("a", FRAME, FIGURE, 5), 68 * 5),
    "panel": (Panel("a", FRAME, 2, PanelEdge(20, 10), BORES), (800 - math.pi * 16) * 2),
    "disc": (Panel("a", FRAME, 2, PanelEdge(20, 20, True), BORES), math.pi * 384 * 2),
}
CAN = CylinderEnclosure(
    name="can",
    diameter=60,
    height=40,
    tilt=35,
    azimuth=70,
    ports=(Port(name="port", face="-y", diameter=10, u=8, v=5, azimuth=100),),
)
OBLIQUE = View.from_direction("oblique", (1, -2, 0.7))


@pytest.mark.parametrize(("body", "volume"), BODIES.values(), ids=BODIES)
def test_the_mesh_is_closed_and_lies_where_the_distance_is_zero(body, volume):
    mesh = body.mesh()
    edges = {(int(each[n - 1]), int(each[n])) for each in mesh.triangles for n in range(3)}
    assert edges == {(b, a) for a, b in edges}
    assert mesh.volume == pytest.approx(volume, rel=3e-3)
    assert np.abs(body.distance(mesh.vertices)).max() < 0.02
    a, b, c = mesh.corners.transpose(1, 0, 2)
    outward = np.cross(b - a, c - a)
    within = (a + b + c) / 3 - 0.05 * outward / np.linalg.norm(outward, axis=1, keepdims=True)
    assert (body.distance(within.T) < 0.02).all()


def test_an_enclosure_s_mesh_lies_on_its_walls():
    mesh = CAN.body.mesh()
    tube, lids = math.pi * (32**2 - 30**2) * 44, 2 * math.pi * 32**2 * 2
    assert mesh.volume == pytest.approx(
        tube + lids - math.pi * 25 * 2 / math.cos(math.asin(8 / 31)), rel=2e-3
    )
    assert CAN.body.distance(mesh.vertices).max() < 0.02


@pytest.mark.parametrize("name", ["cone", "frustum", "shell", "flat block"])
def test_an_outline_from_any_direction_is_the_shadow_of_the_mesh(name):
    body = BODIES[name][0]
    drawn, from_mesh = (
        next(draw(body, Layer.FEED, OBLIQUE, 128)).figure()
        for draw in (bodies.outlines, bodies.outlines.dispatch(Solid))
    )
    assert (drawn ^ from_mesh).area < 0.02 * from_mesh.area


@pytest.mark.parametrize("toward", [(1, 0, 0), (1, -2, 0.7), (0, 0, -1), (-1, 1, 0)])
def test_a_design_is_drawn_from_any_direction(toward):
    view = View.from_direction("any", toward)
    assert np.linalg.det((view.right, view.up, view.toward)) == pytest.approx(1)
    assert np.cross(view.toward, toward) == pytest.approx(0)
    for design in (preset("alma-band-9-complete"), layout_gui.load(DATA / "format-1.toml")):
        shapes = folded.draw(layout_gui.analyse(design), view, design.shaping_frequency).shapes
        assert all(np.isfinite(shape.points).all() for shape in shapes)
        for name, at in positions(design).items():
            own = shapely.MultiPoint(np.concatenate([s.points for s in shapes if s.owner == name]))
            assert own.convex_hull.distance(shapely.Point(at @ view.right, at @ view.up)) < 0.05
