"""Bodies against meshes and against each other, compared with brute force."""

import itertools
import math

import numpy as np
import pytest
import shapely

from layout_gui.design.enclosures import BoxEnclosure, CylinderEnclosure, Port
from layout_gui.geometry import nearness, sections
from layout_gui.geometry.frames import Frame
from layout_gui.geometry.shapes.cups import Cup
from layout_gui.geometry.shapes.lathes import Frustum, Lathe, ring_profile
from layout_gui.geometry.shapes.prisms import PlaneFigure, Prism
from layout_gui.geometry.shapes.slabs import Blank, Slab
from layout_gui.geometry.shapes.walls import Bore, Panel, PanelEdge
from layout_gui.optics.conics import Conic
from tests.shapes import CUTS, WORLD, box, hollow_box, mesh_gap, model_of, sheet, to_box, to_mesh

DISH, DOME = Conic(25, 1 / 150, 0.4).quadric, Conic(-25, 1 / 150, 0.4).quadric
SOLIDS = {
    "dish": lambda frame: Slab("a", frame, 30, math.cos(0.4), DISH, Blank(3)),
    "dome": lambda frame: Slab("a", frame, 30, math.cos(0.4), DOME, Blank(3)),
    "block": lambda frame: Slab("a", frame, 24, math.cos(0.4), DISH, Blank(4, 2, True, True)),
    "flat": lambda frame: Slab("a", frame, 16, 0.5, None, Blank(2)),
    "horn": lambda frame: Lathe("a", "a", frame, ((0, 0), (6, 0), (1, 20), (0, 20))),
    "ring": lambda frame: Lathe("a", "a", frame, ring_profile(9, 12, -1, 2)),
    "pyramid": lambda frame: Frustum("a", "a", frame, (8, 5, 0), (2, 1, 15)),
}
PORT = Port(name="port", face="+x", diameter=24, u=8, v=3)
# Each with a point at which it is awkward, and a direction in which there is room.
WALLS = {
    "prism": (Prism("b", WORLD, PlaneFigure(shapely.box(0, 0, 9, 8)), 10), (9, 8, 5), (1, 1, 1)),
    "panel": (Panel("b", WORLD, 2, PanelEdge(30, 20), [Bore("hole", WORLD, 12)]), (0, 0, 0), (0, 0, 1)),
    "lip": (Cup("b", 40, -60, 0, None), (38, 0, 0), (-1, 0, 1)),
    "can": (CylinderEnclosure(name="b", diameter=50, height=50, ports=(PORT,)).body, (25, 8, 3), (1, 0, 0)),
    "box": (
        BoxEnclosure(name="b", width=50, length=50, height=50, ports=(PORT,)).body,
        (27, 8, 3),
        (1, 0, 0),
    ),
}


def turned(random, origin):
    return Frame.turned_about_axes(origin, random.uniform(-180, 180, 3))


def backed_off(make, other, random, start=(0, 0, 0), direction=None):
    """A solid, turned at random, that is moved along a line until it is just clear of another body."""
    direction = random.normal(size=3) if direction is None else np.array(direction)
    frame, direction = turned(random, start), direction[:, None] / np.linalg.norm(direction)
    vertices, spare = make(frame).mesh().vertices[:, ::3], random.uniform(1.5, 4)
    travel = 70.0
    while travel > 0 and (room := other.distance(vertices + travel * direction).min()) > spare + 0.5:
        travel -= min(room - spare, travel)
    return make(frame._replace(origin=frame.origin + travel * direction))


def check_gap(first, second):
    meshes, found = (first.mesh(), second.mesh()), nearness.between(first, second)
    expected = mesh_gap(*meshes)
    assert max(found.gap, 0) == pytest.approx(expected, abs=0.1)
    if expected > 0.1:
        ends = found.line()
        assert math.dist(*ends) == pytest.approx(found.gap, abs=1e-6)
        off = np.array([to_mesh(mesh)(ends) for mesh in meshes])
        assert min(off.diagonal().max(), off[::-1].diagonal().max()) < 0.1
        assert nearness.between(first, second, expected + 0.11).gap == pytest.approx(expected, abs=0.1)


@pytest.mark.parametrize("cuts", CUTS)
@pytest.mark.parametrize("kind", SOLIDS)
def test_the_gap_to_a_turned_mesh(kind, cuts):
    random = np.random.default_rng([list(SOLIDS).index(kind), list(CUTS).index(cuts)])
    model = model_of(turned(random, (1, 2, 3)), bar=box((6, 15, 150), cuts=CUTS[cuts]))
    check_gap(backed_off(SOLIDS[kind], model, random, direction=model.frame.turned((1, 1, 0))), model)


@pytest.mark.parametrize(("first", "second"), list(itertools.combinations(SOLIDS, 2)))
def test_the_gap_between_two_solids(first, second):
    random = np.random.default_rng([list(SOLIDS).index(each) for each in (first, second)])
    other = SOLIDS[second](turned(random, (0, 0, 0)))
    check_gap(backed_off(SOLIDS[first], other, random), other)


@pytest.mark.parametrize("wall", WALLS)
@pytest.mark.parametrize("kind", ["dome", "block", "horn", "pyramid"])
def test_the_gap_to_a_corner_or_the_edge_of_a_hole(kind, wall):
    random = np.random.default_rng([list(SOLIDS).index(kind), list(WALLS).index(wall)])
    body, *line = WALLS[wall]
    check_gap(backed_off(SOLIDS[kind], body, random, *line), body)


def test_the_gap_from_the_middle_of_a_long_horn_to_the_cartridge_s_lip():
    """Its cells are long, and many of them promise as much as the right one."""
    axes = ((-0.99891, 0.00321, 0.04652), (0.00416, 0.99978, 0.02048), (-0.04645, 0.02065, -0.99871))
    frame = Frame(np.array([[-52.211], [0], [4.085]]), np.array(axes))
    horn, turns = Lathe("a", "a", frame, ((0, 0), (13, 0), (1, 140), (0, 140))), np.arange(0, math.tau, 1e-3)
    expected = horn.true_distance(np.array((70 * np.cos(turns), 70 * np.sin(turns), 0 * turns - 50))).min()
    assert nearness.between(horn, Cup("b", 70, -260, -50, None), 12).gap == pytest.approx(expected, abs=0.05)


@pytest.mark.parametrize("wall", ["prism", "panel", "can"])
def test_the_gap_between_things_that_are_no_parts(wall):
    body, *_ = WALLS[wall]
    frame = turned(np.random.default_rng(3), (50, 20, 15))
    check_gap(model_of(frame, bar=box((4, 5, 9))), body)
    check_gap(body, Prism("c", frame, PlaneFigure(shapely.box(0, 0, 4, 5)), 9))


def margins(model, solid):
    (holders,) = model.holders([solid.inner_point])
    return {piece: contact.margin for piece, contact in model.touching(solid, holders, 0.0)}


@pytest.mark.parametrize("kind", SOLIDS)
def test_a_thin_wall_is_never_missed(kind):
    random = np.random.default_rng(list(SOLIDS).index(kind))
    skin = sheet((-900, -700, 0), np.array((2000, 0, 0)), np.array((0, 1500, 0)))
    walls = [model_of(wall=each) for each in (skin, box((800, 900, 0.005), (0, 0, -0.005)))]
    for _ in range(4):
        frame = turned(random, (*random.uniform(-300, 300, 2), 0))
        lowest = SOLIDS[kind](frame).mesh().vertices[2].min()
        for sunk in (0.1, 1.5, -0.1):
            solid = SOLIDS[kind](frame._replace(origin=frame.origin - [[0], [0], [lowest + sunk]]))
            assert [bool(margins(wall, solid)) for wall in walls] == [sunk > 0] * 2


def flipped(corners):
    chosen = np.random.default_rng(0).random(len(corners)) < 0.3
    return np.where(chosen[:, None, None], corners[:, ::-1], corners)


BLOCK = box((40, 40, 40), cuts=(8, 8))
FILLED = {
    "plain": BLOCK,
    "inside out": BLOCK[:, ::-1],
    "some flipped": flipped(BLOCK),
    "one lost": BLOCK[1:],
    "overlapping": np.concatenate((BLOCK, box((45, 45, 45), (1, 2, 3)))),
}
HOUSING = hollow_box((40, 40, 40), 2)
EMPTY = {
    "housing": HOUSING,
    "inside out": HOUSING[:, ::-1],
    "some flipped": flipped(HOUSING),
    "open tray": box((40, 40, 40))[:-2],
}


@pytest.mark.parametrize("corners", FILLED.values(), ids=FILLED)
def test_a_part_inside_a_solid_collides(corners):
    for make in SOLIDS.values():
        assert margins(model_of(block=corners), make(WORLD))[""] < -20


@pytest.mark.parametrize("corners", EMPTY.values(), ids=EMPTY)
def test_a_part_inside_a_housing_is_clear(corners):
    for make in SOLIDS.values():
        assert not margins(model_of(housing=corners), make(WORLD))


@pytest.mark.parametrize("size", [10, 0.003])
@pytest.mark.parametrize("flaw", ["none", "lost triangles", "inside out", "a sheet through it"])
def test_the_inside_of_two_boxes_that_overlap(flaw, size):
    generator, halves, aside = np.random.default_rng(1), np.full(3, size), size * np.array((0.71, 0.53, 0.31))
    corners = np.concatenate([box(halves, centre, CUTS["fine"]) for centre in (0 * aside, aside)])
    corners = {
        "none": corners,
        "lost triangles": corners[generator.random(len(corners)) > 0.015],
        "inside out": corners[:, ::-1],
        "a sheet through it": np.concatenate((corners, size * sheet((-3, -3, 0.1), *6 * np.eye(3)[:2]))),
    }[flaw]
    points = generator.uniform(-1.2 * size, 2 * size, (3000, 3))
    depths = np.minimum(to_box(points, halves), to_box(points - aside, halves))
    plain = np.abs(depths) > 0.02 * size  # in the mouth of a hole, neither answer is wrong
    (piece,) = model_of(boxes=corners).assembly.pieces
    assert (piece.holds(points.T) == (depths < 0))[plain].all()


def test_a_model_inside_a_mirror_collides():
    speck = model_of(speck=box((0.2, 0.2, 0.2), (3, 1, -1)))
    assert margins(speck, SOLIDS["flat"](WORLD))[""] == pytest.approx(-1, abs=0.1)


@pytest.mark.parametrize("cuts", CUTS.values(), ids=CUTS)
def test_a_part_may_sit_on_a_face(cuts):
    frame = turned(np.random.default_rng(1), (5, 6, 7))
    table, part = model_of(frame, table=box((50, 50, 5), (0, 0, -5), cuts)), SOLIDS["pyramid"](frame)
    assert not margins(table, part)
    assert nearness.between(part, table).gap == pytest.approx(0, abs=0.01)
    assert margins(table, SOLIDS["pyramid"](frame.moved_to((0, 0, -0.05))))[""] < 0


def test_each_piece_answers_by_its_name():
    model = model_of(
        left=box((2, 2, 2), (-9, 0, 1)), right=box((2, 2, 2), (9, 0, 1)), far=box((2, 2, 2), (0, 30, 0))
    )
    assert set(margins(model, SOLIDS["flat"](WORLD))) == {"left", "right"}
    assert nearness.between(SOLIDS["flat"](WORLD.moved_to((0, 18, 0))), model).piece == "far"


@pytest.mark.parametrize(
    ("corners", "area", "length"),
    [
        (BLOCK, 6400, 320),
        (HOUSING, 84**2 - 80**2, 4 * 164),
        (flipped(HOUSING), 84**2 - 80**2, 4 * 164),
        (np.concatenate((box((5, 5, 5)), box((5, 5, 4), (4, 4, 0)))), 164, 56),
        (EMPTY["open tray"], 0, 320),
    ],
    ids=["block", "housing", "flipped", "overlapping", "sheet"],
)
def test_a_section_has_the_area_of_the_metal(corners, area, length):
    cut = sections.section(model_of(piece=corners).assembly.pieces[0], np.eye(3), 0.0)
    assert (shapely.area(cut).sum(), shapely.length(cut).sum()) == pytest.approx((area, length), abs=0.01)


@pytest.mark.parametrize("seed", range(6))
def test_a_post_through_a_large_mirror_lies_as_deep_as_the_mirror_does_in_it(seed):
    """The post falls between the first cells of the mirror's surface, and has its axis in the face."""
    random = np.random.default_rng(seed)
    mirror = Slab("a", WORLD, 160, 0.8, None, Blank(3))
    post = model_of(post=box((4, 4, 30), (*random.uniform(-45, 45, 2), 0)))
    assert margins(post, mirror)[""] == pytest.approx(-4, abs=0.1)
