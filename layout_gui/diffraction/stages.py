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
Shape = Callable[[Array, Array], Array]  # from azimuths, and shares of the way to its rim, to points


@dataclass(frozen=True, kw_only=True, eq=False)
class Stage:
    name: str
    length: float  # along the path, from the sky
    point: Vector  # where the chief ray meets it
    arriving: Vector  # the way that the field travels
    leaving: Vector
    shape: Shape
    temperature: float = 0.0
    reflects: bool = False
    wires: Vector | None = None
    foci: tuple[float, ...] = ()  # a lens's curvatures: of the arriving and the leaving beam
    disc: Frame | None = None  # of a round opening, at its centre
    aperture: ApertureField | None = None  # of a horn, in the frame `disc`
    stopped_by: str = ""  # an opening that hides some of its aperture, and gives it its `shape`
    advance: float = 0.0  # how much shorter windows make the way here seem

    @cached_property
    def rim(self) -> Array:
        return self.shape(np.arange(8) * math.pi / 4, np.ones(8))

    @cached_property
    def radius(self) -> float:
        """How far from the chief ray it reaches."""
        return float(np.sqrt(self.squared_offsets(self.rim).max()))

    def squared_offsets(self, points: Array) -> Array:
        offsets = points - np.array(self.point)[:, None]
        return np.maximum((offsets**2).sum(axis=0) - (np.array(self.arriving) @ offsets) ** 2, 0)

    def lead(self, points: Array) -> Array:
        """How much a lens shortens the way through each point, so as to turn one sphere into another."""
        squares = self.squared_offsets(points)
        sags = (c * squares / (1 + np.sqrt(1 + c * c * squares)) for c in self.foci)
        return sum(sags, 0 * squares)


def along_path(layout: Layout, path: AnalysedPath, holes: bool) -> list[Stage]:
    for crossing in path.crossings if holes else ():
        if not crossing.opening > 0:
            raise DesignError(
                f"the {crossing.leg.name} strikes {crossing.barrier.name}, so no field gets past it"
            )
    found = [_of_element(layout, path, index) for index in range(len(path.route.visits))]
    found += _of_holes(path) if holes else []
    found += [_of_secondary(layout, path)] if path.route.telescope else []
    # Where two lie in one place, the feed still comes first.
    found.reverse()
    ordered = sorted(found, key=lambda stage: (-stage.length, stage.name != path.route.feed.name))
    return list(_with_advances(path, ordered))


def round_shape(frame: Frame, radius: float) -> Shape:
    def shape(azimuths: Array, shares: Array) -> Array:
        radii = radius * shares
        return frame.world(np.array((radii * np.cos(azimuths), radii * np.sin(azimuths), 0 * radii)))

    return shape


def _face(slab: Slab, point: Vector) -> Shape:
    """Within its rim, as GRASP is given it: a blank's margin is not counted on to reflect."""
    # A grid's wires lie in the middle of its frame, and not on its front.
    frame = Frame(np.array(point)[:, None], slab.frame.axes)
    bare = Slab(slab.name, frame, 2 * slab.half_width, slab.squeeze, slab.quadric, Blank(slab.thickness))
    return lambda azimuths, shares: frame.world(bare.face(azimuths, shares))


def _of_element(layout: Layout, path: AnalysedPath, index: int) -> Stage:
    design, visit = layout.design, path.route.visits[index]
    element, solid = visit.element, layout.solids.get(visit.name)
    square = Frame.of(visit.position, visit.axis, scale(visit.incoming, -1))
    stage = Stage(
        name=visit.name,
        length=visit.length,
        point=visit.position,
        arriving=scale(visit.outgoing, -1),
        leaving=scale(visit.incoming, -1),
        shape=round_shape(square, 1),
        temperature=temperatures.temperature(design, path.route, visit),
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
    """A lens is taken to be figured for its own path's beam, at the design frequency."""
    if not (power := visit.element.power):
        return ()
    own = layout.path(layout.design.path_of(visit.name)).at(layout.design.shaping_frequency)
    sky = -float((1 / own.q_after[own.route.index(visit.name), 0]).real)
    return power - sky, sky


def _of_holes(path: AnalysedPath) -> Iterator[Stage]:
    for hole in path.holes:
        frame, skyward = (
            Frame(np.array(hole.centre)[:, None], hole.bore.frame.axes),
            hole.crossing.leg.skyward,
        )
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
    """Its x and y are the design's where the incoming ray is upright."""
    route, (entry, incoming, axis) = path.route, entry_ray(layout.design)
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
    visits = path.route.visits

    def shortening(length: float) -> float:
        """From the feed to a place on the path. An element's own counts half at that element."""
        of_panes = sum(
            max(visit.length - length, 0) - panes.in_air(passed, max(visit.length - length, 0))
            for visit, passed in zip(visits, path.route.transits, strict=True)
        )
        return of_panes + sum(s.element.shortening * (np.sign(s.length - length) + 1) / 2 for s in visits)

    levels = [shortening(stage.length) for stage in stages]
    for stage, level, before in zip(stages, levels, [0.0, *levels], strict=False):
        yield replace(stage, advance=level - before)


def spread_at(path: AnalysedPath, stage: Stage, frequency: float) -> float:
    """The far-field half-angle of the Gaussian beam that arrives at a stage."""
    beams = path.at(frequency)
    q, _ = beams.at(stage.length + 1e-9)
    return float(beams.wavelengths[0] / (math.pi * beam.waist(q, beams.wavelengths)[0]))


def beam_frame(stage: Stage, axis: Vector) -> Frame:
    """Square to the beam that arrives, with y as near to `axis` as can be."""
    x = cross(axis, stage.arriving)
    x = scale(x, 1 / math.hypot(*x))
    return Frame.of(stage.point, cross(stage.arriving, x), stage.arriving)
