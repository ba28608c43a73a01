"""New walls, holes and enclosures, placed and sized to suit the beams."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from layout_gui.analysis.result import Layout
from layout_gui.beams.crossings import Crossing
from layout_gui.beams.routes import route_named
from layout_gui.design import edits
from layout_gui.design.barriers import Barrier, Hole, Plate
from layout_gui.design.enclosures import Enclosure, Port
from layout_gui.design.keys import DesignError
from layout_gui.design.mechanics import Cartridge
from layout_gui.design.model import Design
from layout_gui.geometry.shapes.hollows import FACES, LIDS
from layout_gui.geometry.vectors import Array, Vector, along, dot, subtract
from layout_gui.optics import beam

_BETWEEN_WALLS = 12.0  # mm
_AMPLE = 1.1  # of the envelope, for a new hole
_AMPLE_PLATE = 1.2  # of the least clearance, for a new plate's hole
_PLATE_THICKNESS = 3  # mm
_USUAL_HOLE = 20.0  # mm; the diameter of a hole that no beam calls for
_BESIDE_THE_HOLE = 20  # mm; from the edge of a plate's main hole to the middle of such a hole
_LEAST_COSINE = 0.3  # of the incidence; a more glancing beam gets no larger hole
_IN_PLANE = 1e-9  # a ray whose y is less lies in the folded view
_LONGEST_STEM = 100  # characters of an enclosure's name that go into its port's
_CARTRIDGE_ROOM = 20  # mm; added to a new cartridge's diameter, and left above its floor
_BODILESS_RADIUS = 10  # mm; the room for each element, where none has a body
# From the innermost outward, with the thickness of its walls.
_NESTED = (("4 K shield", 2.0), ("50 K shield", 2.0), ("dewar", 8.0))


def add_plate(design: Design, before: str | None = None) -> tuple[Design, str]:
    """The design with a new plate square to the beam, and the plate's name.

    The plate lies halfway along the gap before an element, or else on the incoming ray.
    """
    path = Layout(design).path(design.path_of(before) if before else next(iter(design.chains())))
    visits = path.route.visits
    index = max(path.route.index(before) if before else 0, 1 if path.route.far_horn else 0)
    visit = visits[index]
    back = visit.element.distance / 2
    if index == 0 and not before:
        passed = [crossing.s for crossing in path.crossings if crossing.leg.index == 0]
        back = max(min(passed) - _BETWEEN_WALLS, min(passed) / 2) if passed else visit.element.distance
    w = float(beam.radius(path.beams.at(visit.length - back)[0], path.beams.wavelengths).max())
    hole = math.ceil(_AMPLE_PLATE * path.route.min_clearance * w)
    x, y, z = (round(value, 2) for value in along(visit.position, visit.incoming, -back))
    tilt, azimuth = _facing(visit.incoming)
    # An endless plate anywhere but across an upright incoming ray would cut through the optics.
    width = None if index == 0 and tilt == 0 else hole + 2 * _BETWEEN_WALLS
    name = edits.fresh_name(design, "plate")
    plate = Plate(
        name=name,
        x=x,
        y=y,
        z=z,
        thickness=_PLATE_THICKNESS,
        hole=hole,
        tilt=tilt,
        azimuth=azimuth,
        width=width,
        length=width,
    )
    return edits.add(design, plate), name


def _facing(ray: Vector) -> tuple[float, float]:
    """The tilt and azimuth, in degrees, of a plate whose top meets a ray square on."""
    x, y, z = ray
    angles = (math.atan2(x, -z), 0.0) if abs(y) < _IN_PLANE else (math.acos(-z), math.atan2(y, x))
    tilt, azimuth = (round(math.degrees(angle), 3) + 0.0 for angle in angles)
    return tilt, azimuth


def _strikes(design: Design, barrier: Barrier) -> list[Crossing]:
    """The crossings at which the first beam that strikes a barrier meets the faces of that wall."""
    struck = [
        crossing
        for crossing in Layout(design).scene.crossings
        if crossing.barrier is barrier and crossing.opening <= 0
    ]
    alike = [
        crossing for crossing in struck if crossing.leg is struck[0].leg and crossing.wall is struck[0].wall
    ]
    return sorted(alike, key=lambda crossing: abs(crossing.s - struck[0].s))[:2]


def _hole_for(strikes: Sequence[Crossing]) -> tuple[Vector, float]:
    """The middle of a hole that passes a beam, and its diameter."""
    first, last = strikes[0], strikes[-1]
    middle = along(first.point, subtract(last.point, first.point), 0.5)
    cos = max(abs(dot(first.leg.skyward, first.wall.normal_at(middle))), _LEAST_COSINE)
    drift = first.wall.thickness * math.sqrt(1 - cos * cos) / cos
    envelope = max(each.leg.radius_at(each.s) for each in strikes)
    return middle, math.ceil(2 * _AMPLE * envelope / cos + drift)


def add_hole(design: Design, plate: Plate) -> tuple[Design, str]:
    """The design with another hole, where a beam now strikes the plate if one does, and its name."""
    x, y = plate.hole / 2 + _BESIDE_THE_HOLE, 0.0
    diameter = _USUAL_HOLE
    if strikes := _strikes(design, plate):
        middle, diameter = _hole_for(strikes)
        x, y, _ = plate.frame.find(middle)
    name = edits.fresh_name(design, "hole")
    hole = Hole(name=name, diameter=diameter, x=round(plate.x + x, 2), y=round(plate.y + y, 2))
    return edits.add_hole(design, plate, hole), name


def add_port(design: Design, enclosure: Enclosure) -> tuple[Design, str]:
    """The design with a new port, and the port's name.

    The port lies where a beam now strikes the enclosure, or else in the middle of its top.
    """
    name = edits.fresh_name(design, f"{enclosure.name[:_LONGEST_STEM]} port")
    hollow = enclosure.body
    face = "top"
    offsets = (0.0, 0.0)
    azimuth = 0.0
    diameter = _USUAL_HOLE
    if strikes := _strikes(design, enclosure):
        middle, diameter = _hole_for(strikes)
        normal = enclosure.frame.axes @ strikes[0].wall.normal_at(middle)
        place = enclosure.frame.find(middle)
        face = max(FACES, key=lambda each: normal @ FACES[each][0])
        offsets = (round(dot(place, FACES[face][1]), 2), round(dot(place, FACES[face][2]), 2))
        if enclosure.outline.is_round and face not in LIDS:
            face, offsets = "+x", (0.0, offsets[1])
            azimuth = round(math.degrees(math.atan2(place[1], place[0])), 2)
    room = math.floor(2 * hollow.spare_room(face, offsets, 0))
    if room < 1:
        raise DesignError(f"the beam strikes {enclosure.name} at an edge; move or enlarge it first")
    port = Port(
        name=name, face=face, diameter=min(diameter, room), u=offsets[0], v=offsets[1], azimuth=azimuth
    )
    return edits.add_hole(design, enclosure, port), name


def add_enclosure(design: Design, kind: type[Enclosure], first: str | None = None) -> tuple[Design, str]:
    """The design with a new enclosure, and the enclosure's name.

    It goes round the element `first` and all that follows; else round the enclosures so far, or round all the
    optics.

    It comes with a port for each beam that passes its walls.
    """
    points = _contents(design, first)
    low, high = points.min(axis=1) - _BETWEEN_WALLS, points.max(axis=1) + _BETWEEN_WALLS
    x, y, z = ((low + high) / 2).round(1).tolist()
    width, length, height = np.ceil(high - low).tolist()
    if kind.size_keys[0] == kind.size_keys[1]:
        width = length = math.ceil(2 * (np.hypot(points[0] - x, points[1] - y).max() + _BETWEEN_WALLS))
    stem, thickness = _NESTED[0 if first else min(len(design.enclosures), len(_NESTED) - 1)]
    name = edits.fresh_name(design, stem)
    sizes = dict(zip(kind.size_keys, (width, length), strict=True))
    design = edits.add(design, kind(name=name, x=x, y=y, z=z, height=height, thickness=thickness, **sizes))
    for _ in range(len(design.records)):
        enclosure = design.enclosures[-1]
        if not _strikes(design, enclosure):
            break
        try:
            design, _ = add_port(design, enclosure)
        except DesignError:
            break  # the findings show where
    return design, name


def _contents(design: Design, first: str | None) -> Array:
    """The points that a new enclosure has to hold, as three rows of x, y and z in mm."""
    if first is None and design.enclosures:
        corners = [each.body.corners(each.thickness).reshape(-1, 3) for each in design.enclosures]
        return np.concatenate(corners).T
    layout = Layout(design)
    names = set(layout.visits)
    if first is not None:
        route = route_named(design, design.path_of(first))
        names = {visit.name for visit in route.visits[route.index(first) :]}
        for branch in design.branches_in_order():
            names |= {element.name for element in branch.elements if branch.origin in names}
    points = [solid.mesh().vertices for solid in layout.solids.values() if solid.owner in names]
    return np.concatenate([*points, np.array([layout.visits[name].position for name in names]).T], axis=1)


def add_cartridge(design: Design) -> Design:
    """The design with a cartridge that holds what is there now."""
    layout = Layout(design)
    spheres = [(solid.centre, solid.radius) for solid in layout.solids.values()]
    if not spheres:
        spheres = [(visit.position, _BODILESS_RADIUS) for visit in layout.visits.values()]
    diameter = 2 * max(math.hypot(*centre[:2]) + radius for centre, radius in spheres) + _CARTRIDGE_ROOM
    floor = min(design.cartridge_top, *(centre[2] - radius for centre, radius in spheres)) - _CARTRIDGE_ROOM
    return replace(design, cartridge=Cartridge(diameter=round(diameter, -1), floor=round(floor, -1)))
