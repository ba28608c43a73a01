"""The surfaces that a path's field meets, from its feed on."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from layout_gui.analysis.figures import temperatures
from layout_gui.analysis.figures.paths import AnalysedPath
from layout_gui.analysis.result import Layout
from layout_gui.beams import panes
from layout_gui.beams.poses import entry_ray
from layout_gui.beams.routes import Visit
from layout_gui.design.elements import Feed
from layout_gui.design.keys import DesignError
from layout_gui.geometry.frames import Frame
from layout_gui.geometry.shapes.slabs import Blank, Slab
from layout_gui.geometry.vectors import Array, Vector, along, cross, scale
from layout_gui.optics import beam
from layout_gui.optics.aperture_fields import ApertureField

SECONDARY = "secondary"
LENGTH_TOLERANCE = 1e-9  # mm; places along a path that are closer than this are the same
Shape = Callable[[Array, Array], Array]  # from azimuths, and shares of the way to its rim, to points


@dataclass(frozen=True, kw_only=True, eq=False)
class Stage:
    """One surface that the field meets: an element, a hole or the secondary. Lengths are in mm."""

    name: str
    length: float  # along the path, from the sky
    point: Vector  # where the chief ray meets it
    arriving: Vector  # the way that the field travels
    leaving: Vector
    shape: Shape
    temperature: float = 0.0
    reflects: bool = False
    wires: Vector | None = None  # the direction of a grid's wires
    foci: tuple[float, ...] = ()  # a lens's curvatures: of the arriving and the leaving beam
    disc: Frame | None = None  # of a round opening, at its centre
    aperture: ApertureField | None = None  # of a horn, in the frame `disc`
    stopped_by: str = ""  # an opening that hides some of its aperture, and gives it its `shape`
    advance: float = 0.0  # how much shorter windows make the way here seem

    @cached_property
    def rim(self) -> Array:
        """Eight points round its edge, as columns."""
        return self.shape(np.arange(8) * math.pi / 4, np.ones(8))

    @cached_property
    def radius(self) -> float:
        """The greatest distance of its rim from the chief ray, in mm."""
        return float(np.sqrt(self.squared_offsets(self.rim).max()))

    def squared_offsets(self, points: Array) -> Array:
        """The squared distances of points from the arriving chief ray, in mm²."""
        offsets = points - np.array(self.point)[:, None]
        return np.maximum((offsets**2).sum(axis=0) - (np.array(self.arriving) @ offsets) ** 2, 0)

    def lead(self, points: Array) -> Array:
        """The length in mm by which a lens shortens the way through each point.

        That turns the arriving spherical wave into the leaving one.
        """
        squares = self.squared_offsets(points)
        sags = (
            curvature * squares / (1 + np.sqrt(1 + curvature * curvature * squares))
            for curvature in self.foci
        )
        return sum(sags, 0 * squares)


def along_path(layout: Layout, path: AnalysedPath, holes: bool) -> list[Stage]:
    """The stages from the feed on. With `holes` they include those of barriers, which must be open."""
    for crossing in path.crossings if holes else ():
        if not crossing.opening > 0:
            raise DesignError(
                f"the {crossing.leg.name} strikes {crossing.barrier.name}, so no field gets past it"
            )
    stages = [_of_element(layout, path, index) for index in range(len(path.route.visits))]
    if holes:
        stages += _of_holes(path)
    if path.route.telescope:
        stages.append(_of_secondary(layout, path))
    # Where two lie in one place, the feed still comes first.
    stages.reverse()
    ordered = sorted(stages, key=lambda stage: (-stage.length, stage.name != path.route.feed.name))
    return list(_with_advances(path, ordered))


def round_shape(frame: Frame, radius: float) -> Shape:
    """The shape of a disc about a frame's origin, in its x-y plane."""

    def shape(azimuths: Array, shares: Array) -> Array:
        radii = radius * shares
        return frame.world(np.array((radii * np.cos(azimuths), radii * np.sin(azimuths), 0 * radii)))

    return shape


def _face(slab: Slab, point: Vector) -> Shape:
    """The shape of a slab's face within its rim. As for GRASP, the margin is not counted on to reflect."""
    # A grid's wires lie in the middle of its frame, and not on its front.
    frame = Frame(np.array(point)[:, None], slab.frame.axes)
    bare = Slab(slab.name, frame, 2 * slab.half_width, slab.squeeze, slab.quadric, Blank(slab.thickness))
    return lambda azimuths, shares: frame.world(bare.face(azimuths, shares))


def _of_element(layout: Layout, path: AnalysedPath, index: int) -> Stage:
    visit = path.route.visits[index]
    element = visit.element
    solid = layout.solids.get(visit.name)
    square = Frame.of(visit.position, visit.axis, scale(visit.incoming, -1))
    stage = Stage(
        name=visit.name,
        length=visit.length,
        point=visit.position,
        arriving=scale(visit.outgoing, -1),
        leaving=scale(visit.incoming, -1),
        shape=round_shape(square, 1),
        temperature=temperatures.temperature(layout.design, path.route, visit),
        reflects=visit.reflects,
        wires=layout.wiring.wires.get(visit.name),
    )
    if isinstance(element, Feed):
        frame = element.launch_frame(layout.sites[visit.name], layout.wiring.in_use[visit.name])
        field = element.aperture_field()
        return replace(
            stage,
            shape=round_shape(frame, float(np.hypot(*field.outline()).max())),
            disc=frame,
            aperture=field,
        )
    if isinstance(solid, Slab):
        return replace(stage, shape=_face(solid, visit.position))
    frame = solid.frame if solid and element.incidence else square
    radius = (element.aperture or 0) / 2 / math.cos(element.incidence)
    return replace(stage, shape=round_shape(frame, radius), disc=frame, foci=_foci(layout, visit))


def _foci(layout: Layout, visit: Visit) -> tuple[float, ...]:
    """A lens's two curvatures in 1/mm. It is figured for its own path's beam, at the design frequency."""
    if not (power := visit.element.power):
        return ()
    own = layout.path(layout.design.path_of(visit.name)).at(layout.design.shaping_frequency)
    sky = -float((1 / own.q_after[own.route.index(visit.name), 0]).real)
    return power - sky, sky


def _of_holes(path: AnalysedPath) -> Iterator[Stage]:
    for hole in path.holes:
        frame = Frame(np.array(hole.centre)[:, None], hole.bore.frame.axes)
        skyward = hole.crossing.leg.skyward
        yield Stage(
            name=hole.name,
            length=hole.length,
            point=hole.point,
            arriving=skyward,
            leaving=skyward,
            shape=round_shape(frame, hole.bore.radius),
            temperature=hole.crossing.barrier.kelvin,
            disc=frame,
        )


def _of_secondary(layout: Layout, path: AnalysedPath) -> Stage:
    """The secondary's stage. Its x and y are the design's where the incoming ray is upright."""
    route = path.route
    entry, incoming, axis = entry_ray(layout.design)
    assert route.telescope
    skyward = scale(incoming, -1)
    frame = Frame.of(along(entry, skyward, route.to_secondary), axis, skyward)
    return Stage(
        name=SECONDARY,
        length=-route.to_secondary,
        point=frame.place((0, 0, 0)),
        arriving=skyward,
        leaving=skyward,
        shape=round_shape(frame, route.telescope.secondary_diameter / 2),
        disc=frame,
    )


def _with_advances(path: AnalysedPath, stages: list[Stage]) -> Iterator[Stage]:
    """The stages, each with the shortening by windows since the stage before it."""
    visits = path.route.visits

    def shortening(length: float) -> float:
        """The shortening in mm from the feed to a place. An element's own counts half at that element."""
        of_panes = sum(
            max(visit.length - length, 0) - panes.in_air(passed, max(visit.length - length, 0))
            for visit, passed in zip(visits, path.route.transits, strict=True)
        )
        of_elements = sum(
            visit.element.shortening * (np.sign(visit.length - length) + 1) / 2 for visit in visits
        )
        return of_panes + of_elements

    levels = [shortening(stage.length) for stage in stages]
    for stage, level, before in zip(stages, levels, [0.0, *levels], strict=False):
        yield replace(stage, advance=level - before)


def spread_at(path: AnalysedPath, stage: Stage, frequency: float) -> float:
    """The far-field half-angle of the Gaussian beam that arrives at a stage, in radians."""
    beams = path.at(frequency)
    q, _ = beams.at(stage.length + LENGTH_TOLERANCE)
    return float(beams.wavelengths[0] / (math.pi * beam.waist(q, beams.wavelengths)[0]))


def beam_frame(stage: Stage, axis: Vector) -> Frame:
    """The frame square to the beam that arrives at a stage, with y as near to `axis` as can be."""
    x = cross(axis, stage.arriving)
    x = scale(x, 1 / math.hypot(*x))
    return Frame.of(stage.point, cross(stage.arriving, x), stage.arriving)
