"""Walls at any angle, enclosures and mirror blocks, against brute force and closed forms."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial import KDTree
from scipy.spatial.transform import Rotation

import layout_gui
from layout_gui import DesignError
from layout_gui.design import edits
from layout_gui.design.barriers import Hole, Plate
from layout_gui.design.elements import Flat
from layout_gui.design.enclosures import BoxEnclosure, CylinderEnclosure, Port
from layout_gui.solve.templates import new_designs, new_walls
from tests.analysis.sampling import STEP, disc, rectangle, sampled
from tests.analysis.test_findings import crowded
from tests.helpers import changed, findings, positions, preset, report


class Metal:
    """A wall as a cloud of points, from its record's keys alone."""

    def __init__(self, record):
        self.record, self.centre = record, np.array((record.x, record.y, record.z))
        self.turn = Rotation.from_euler("yz", (-record.tilt, record.azimuth), degrees=True).as_matrix()
        faces = np.concatenate(list(self.faces()))
        linings = np.concatenate(list(self.linings()))
        local = np.concatenate((faces[~self.in_hole(faces)], linings[self.in_shell(linings)]))
        self.points = local @ self.turn.T + self.centre

    def in_hole(self, local):
        found = np.zeros(len(local), bool)
        for start, axis, radius in self.holes():
            offsets = local - start
            found |= (offsets @ axis > 0) & (np.linalg.norm(np.cross(offsets, axis), axis=1) < radius)
        return found

    def linings(self):
        for start, axis, radius in self.holes():
            first = np.cross(axis, (0.3, 0.5, 0.8))
            first /= np.linalg.norm(first)
            ring = disc(radius, radius)[1] @ (first, np.cross(axis, first))
            yield from (start + ring + s * axis for s in np.arange(0, 45, STEP))

    def depth(self, points):
        """Of the deepest of some points; 0 if none is inside."""
        local = (points - self.centre) @ self.turn
        inside = points[self.in_shell(local) & ~self.in_hole(local)]
        return -KDTree(self.points).query(inside)[0].max() if len(inside) else 0


def prism(halves, is_round):
    """Points on a box or an upright cylinder about the origin."""
    lid, edge = (disc if is_round else rectangle)(*halves[:2])
    levels = np.linspace(-halves[2], halves[2], int(2 * halves[2] / STEP) + 2)
    layers = [(lid, levels[0]), (lid, levels[-1]), *((edge, z) for z in levels)]
    return np.concatenate([np.column_stack((flat, np.full(len(flat), z))) for flat, z in layers])


def within(local, halves, is_round):
    beyond = np.abs(local) >= halves
    if is_round:
        beyond[:, 0] = beyond[:, 1] = np.hypot(*local.T[:2]) >= halves[0]
    return ~beyond.any(axis=1)


class Wall(Metal):
    @property
    def shape(self):
        plate = self.record
        sizes = (plate.diameter or plate.width, plate.diameter or plate.length, plate.thickness)
        return np.array(sizes) / 2, bool(plate.diameter)

    def faces(self):
        yield prism(*self.shape) - (0, 0, self.record.thickness / 2)

    def in_shell(self, local):
        return within(np.add(local, (0, 0, self.record.thickness / 2)), *self.shape)

    def holes(self):
        plate = self.record
        for x, y, size in (
            (plate.x, plate.y, plate.hole),
            *((h.x, h.y, h.diameter) for h in plate.extra_holes),
        ):
            yield np.array((x - plate.x, y - plate.y, 1)), np.array((0, 0, -1)), size / 2


class Can(Metal):
    @property
    def shapes(self):
        can, is_round = self.record, self.record.kind == "cylinder"
        halves = np.array((*((can.diameter,) * 2 if is_round else (can.width, can.length)), can.height)) / 2
        return (halves, is_round), (halves + can.thickness, is_round)

    def faces(self):
        return (prism(*shape) for shape in self.shapes)

    def in_shell(self, local):
        inner, outer = self.shapes
        return within(local, *outer) & ~within(local, *inner)

    def holes(self):
        for port in self.record.ports:
            start, axis = {"top": ((port.u, port.v, 0), (0, 0, 1)), "-x": ((0, port.u, port.v), (-1, 0, 0))}[
                port.face
            ]
            turn = Rotation.from_euler("z", port.azimuth, degrees=True)
            yield turn.apply(start), turn.apply(axis), port.diameter / 2


def walled(seed):
    """Crowded mirror blocks, with a tilted plate and an enclosure thrown among them."""
    random, design = np.random.default_rng(100 + seed), crowded(seed)
    blocks = {
        mirror.name: {
            "blank": str(random.choice(("ellipse", "rectangle"))),
            "margin": random.uniform(0, 2),
            "thickness": random.uniform(3, 9),
        }
        for mirror in design.elements[:-1]
    }
    design = edits.update(replace(design, cartridge=None, plates=()), blocks)
    middle = np.mean(list(positions(design).values()), axis=0)

    def anyhow(spread):
        place = dict(zip("xyz", (middle + random.normal(0, spread, 3)).tolist(), strict=True))
        return place | {"tilt": random.uniform(-180, 180), "azimuth": random.uniform(-180, 180)}

    place = anyhow(12)
    outline = {"diameter": 36} if seed % 2 else {"width": 36, "length": 24}
    hole = Hole(name="hole", diameter=5, x=place["x"] + 9, y=place["y"] - 4)
    plate = Plate(
        name="plate", thickness=random.uniform(1, 6), hole=8, extra_holes=(hole,), **outline, **place
    )
    ports = (
        Port(name="lid", face="top", diameter=14, u=3, v=-4),
        Port(name="side", face="-x", diameter=16, u=-5, v=2, azimuth=40 * (seed // 2 % 2)),
    )
    keys = {"name": "can", "height": 36, "thickness": random.uniform(1, 7), "ports": ports, **anyhow(4)}
    can = (
        CylinderEnclosure(diameter=46, **keys) if seed // 2 % 2 else BoxEnclosure(width=44, length=38, **keys)
    )
    return replace(design, plates=(plate,), enclosures=(can,))


@pytest.mark.parametrize("seed", range(4))
def test_margins_against_walls_enclosures_and_blocks_agree_with_brute_force(seed):
    design = walled(seed)
    analysis, (bodies, envelopes) = layout_gui.analyse(design), sampled(design)
    walls = {"plate": Wall(design.plates[0]), "can": Can(design.enclosures[0])}
    expected = {
        (name, wall): walls[wall].depth(body.points) for name, body in bodies.items() for wall in walls
    }
    for (first, a), (second, b) in itertools.combinations(bodies.items(), 2):
        expected[first, second] = min(a.signed_distance(b.points).min(), b.signed_distance(a.points).min())
    # A beam that passes a wall has a clearance there, and the first one starts wherever it has to.
    passed = {(each.barrier.name, each.leg.name) for each in analysis.scene.crossings}
    for leg, envelope in list(envelopes.items())[1:]:
        for name, body in (walls | bodies).items():
            if name not in envelope.ends and (name, leg) not in passed:
                expected[name, leg] = envelope.gap(body.points).min()
    found = {each.parts: each.margin for each in analysis.findings if each.kind != "gap"}
    around_holes = {each.parts[0] for each in analysis.findings if each.kind == "clearance"}
    assert min(margin for parts, margin in expected.items() if set(parts) & set(walls)) < -0.4
    for parts, margin in expected.items():
        if parts in found or parts[0] not in around_holes & set(walls):
            assert found.get(parts, 0) == pytest.approx(min(margin, 0), abs=0.2), parts
            assert parts in found or margin > -0.1, parts


@pytest.mark.parametrize(("tilt", "azimuth"), [(90, 0), (90, 90), (180, 0), (-50, 215)])
def test_a_receiver_that_is_turned_as_a_whole_has_the_same_figures(tilt, azimuth):
    upright = changed("alma-band-9", **{"[entry]": {"x": 0, "z": 0, "tilt": 0}, "M4": {"roll": 30.0}})
    wall = Plate(
        name="wall", x=0, z=0, thickness=5, hole=12, width=60, material="quartz", material_thickness=2
    )
    upright = replace(upright, cartridge=None, plates=(wall,))
    angles = {"tilt": tilt, "azimuth": azimuth}
    turned = edits.update(upright, {"[entry]": angles, "wall": angles})
    rotation = Rotation.from_euler("yz", (-tilt, azimuth), degrees=True)
    for name, at in positions(upright).items():
        assert positions(turned)[name] == pytest.approx(rotation.apply(at))
    before, after = (report(each) for each in (upright, turned))
    assert after["findings"][0]["margin"] == pytest.approx(before["findings"][0]["margin"])
    for key in ("coupling", "cross_polar"):
        assert after["paths"][0]["results"][0][key] == pytest.approx(before["paths"][0]["results"][0][key])


def test_a_slanting_wall_foreshortens_its_hole_and_a_finite_one_lets_a_beam_by():
    wall = Plate(name="wall", x=0, z=-100, thickness=0.001, hole=80, tilt=60, width=200)
    design = replace(new_designs.blank(), plates=(wall,))
    hole = report(design)["paths"][0]["results"][0]["holes"]["wall"]
    assert hole["clearance"] * hole["w"] == pytest.approx(80 * math.cos(math.radians(60)), abs=0.01)
    assert ("blockage", "error", "wall", "beam to horn") in findings(
        edits.update(design, {"wall": {"hole": 0}})
    )
    assert findings(edits.update(design, {"wall": {"hole": 0, "y": 250}})) == set()


@pytest.mark.parametrize("kind", [BoxEnclosure, CylinderEnclosure])
@pytest.mark.parametrize("azimuth", [0, 90, 200])
def test_new_shields_nest_with_their_ports_and_set_temperatures(kind, azimuth):
    design = new_designs.in_the_open(preset("alma-band-9"))
    warm = Flat(name="warm", distance=10, bend=90, diameter=30)
    design = edits.insert_element(edits.update(design, {"M3": {"distance": 260}}), "M3", warm)
    design = edits.update(
        design,
        {"[entry]": {"tilt": 0, "azimuth": azimuth if kind is CylinderEnclosure else azimuth // 90 * 90}},
    )
    for first in ("M3", None, None):
        design, _ = new_walls.add_enclosure(design, kind, first)
    assert [len(each.ports) for each in design.enclosures] == [1, 1, 1]
    assert not [each for each in findings(design) if set(each) & {e.name for e in design.enclosures}]
    terms = report(design)["paths"][0]["results"][0]["budget"]["terms"]
    kelvins = {term["part"]: term["temperature"] for term in terms}
    assert [kelvins[name] for name in ("warm", "dewar port", "50 K shield port", "M3")] == [290, 290, 50, 4]
    closed = edits.remove(design, "50 K shield port")
    assert ("blockage", "error", "50 K shield", "beam to M3") in findings(closed)


def test_a_port_must_lie_within_its_face():
    with pytest.raises(DesignError, match="port 'p': it reaches 5 mm past the edge"):
        BoxEnclosure(
            name="b", width=40, length=40, height=40, ports=(Port(name="p", face="+x", diameter=20, v=15),)
        )


def test_a_new_plate_stands_square_to_its_beam():
    design, name = new_walls.add_plate(changed("alma-band-9", M3={"roll": 25.0}), "M4")
    at = positions(design)
    ray = (at["M4"] - at["M3"]) / 95.906
    assert design.records[name].body.normal == pytest.approx(-ray, abs=1e-4)
    assert report(design)["paths"][0]["results"][0]["holes"][name]["clearance"] > 5
