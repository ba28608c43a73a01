"""A design in three dimensions: the things to shade, and the labels and marks that go over them."""

import math
from collections.abc import Callable, Collection, Iterable, Iterator
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from layout_gui.analysis.finding import ERROR
from layout_gui.analysis.result import Analysis, Layout
from layout_gui.beams.envelopes import Leg
from layout_gui.design.barriers import Plate
from layout_gui.drawing.primitives import Label, Layer, Picture, Shape
from layout_gui.drawing.three_d.vertex_buffers import VertexBuffer, joined, vertex_buffer_of
from layout_gui.drawing.views import bodies, folded, walls
from layout_gui.geometry.assemblies import Assembly
from layout_gui.geometry.bodies import FINELY_AROUND, Body, Solid
from layout_gui.geometry.frames import Frame
from layout_gui.geometry.shapes.cups import Cup
from layout_gui.geometry.shapes.lathes import Lathe, ring_profile
from layout_gui.geometry.shapes.models import Model
from layout_gui.geometry.shapes.prisms import Prism
from layout_gui.geometry.shapes.walls import Panel, PanelEdge
from layout_gui.geometry.vectors import Vector, X, Y, Z, across, dot, scale, unit, vector
from layout_gui.geometry.views import View
from layout_gui.runtime.heap import release_freed_memory

_STEEP = 0.85  # seen from further above or below than this, the walls are cut level
_MOST_MARKED = 24  # findings
_ROUND_A_BEAM = FINELY_AROUND[::2]
_BLIND_REACH = 50  # mm; the size of an endless plate that has no holes to go by
_MOST_SAMPLED = 3000  # vertices of a thing, to find its extent
_SHORTEST_LEG = 1e-6  # mm; a shorter one is not shown
_BEAM_OVER_RAY = 90  # the narrowest leg's greatest radius, over its share of the chief ray's radius
_LEG_OVER_RAY = 900  # the longest leg's length, over its share of that radius
_BALL_OVER_RAY = 7  # the least radius of a fault's ball, over the chief ray's


class ShadedBody(NamedTuple):
    """A vertex buffer to shade, with its layer, the record and the path that own it, and how it is cut."""

    vertex_buffer: VertexBuffer
    layer: Layer
    owner: str = ""
    path: str = ""
    frame: Frame | None = None  # that the vertices are in, if not the world's
    cut: bool = False  # its near side is taken away
    solid: bool = True  # so that a cut shows a face, and not its inside


class Cutaway(NamedTuple):
    """A cutting plane: all that lies further along `normal` than `level` (mm) is taken away."""

    normal: Vector
    level: float


class VertexBuffers:
    """A cache of one view's vertex buffers, so that a body that stays is not meshed again."""

    def __init__(self) -> None:
        self._kept: dict[tuple[object, object], VertexBuffer] = {}

    def of(self, owner: object, key: object, make: Callable[[], VertexBuffer]) -> VertexBuffer:
        """The vertex buffer kept for `owner` and `key`, which `make` makes if there is none."""
        if (owner, key) not in self._kept:
            self._kept[owner, key] = make()
        return self._kept[owner, key]

    def of_body(self, body: Body, mirror: bool = False) -> VertexBuffer:
        """A body's vertex buffer, with its face marked if it is a `mirror`."""
        return self.of(
            body, mirror, lambda: vertex_buffer_of(body.mesh(), body.frame.axis(2) if mirror else None)
        )

    def keep_only(self, things: Iterable[ShadedBody]) -> None:
        """Drop the buffers that no thing uses. A drag makes new ones in every frame, and they are large."""
        wanted = {thing.vertex_buffer for thing in things}
        self._kept = {key: buffer for key, buffer in self._kept.items() if buffer in wanted}


def _assembly_buffer(assembly: Assembly) -> VertexBuffer:
    """One vertex buffer for all the pieces of a CAD model, each with its faces turned outward."""
    meshes = (each.mesh if each.mesh.volume >= 0 else each.mesh.inverted() for each in assembly.pieces)
    buffer = joined([vertex_buffer_of(mesh) for mesh in meshes])
    release_freed_memory()
    return buffer


@lru_cache(maxsize=4)
def _cup(name: str, radius: float, floor: float, top: float) -> Cup:
    """A cartridge's cup, which is the same object in every frame of a drag so that its buffer is kept."""
    return Cup(name, radius, floor, top, None)


@lru_cache(maxsize=64)
def _disc(plate: Plate, centre: Vector, radius: float) -> Panel:
    """An endless plate, cut off round the point of it that is nearest to `centre`."""
    x, y, _ = plate.frame.find(centre)
    frame = plate.frame.moved_to((x, y, 0))
    return Panel(plate.name, frame, plate.thickness, PanelEdge(radius, radius, True), plate.bores)


def shown_panel(layout: Layout, plate: Plate) -> Panel:
    """The body to show for a plate: its own, or a disc in place of an endless one."""
    if plate.outline:
        return plate.body
    cup = layout.cartridge if plate.is_deck else None
    centre = (0.0, 0.0, plate.z) if cup else plate.body.point
    if cup and cup.floor <= plate.z < cup.top:
        return _disc(plate, centre, cup.radius)
    reach = max(
        (math.dist(bore.centre, centre) + 2 * bore.radius for bore in plate.bores), default=_BLIND_REACH
    )
    return _disc(plate, centre, max(reach, cup.radius if cup else 0) + walls.OVERHANG / 2)


def _surrounds(body: Prism | Model, layout: Layout) -> bool:
    """Whether a body would hide the optics, and so is cut open. One that only stands among them is not."""
    local = body.frame.local(body.corners())
    low, high = local.min(axis=1, keepdims=True), local.max(axis=1, keepdims=True)
    parts = body.frame.local(np.array([each.position for each in layout.paths[0].route.own]).T)
    inside = ((low < parts) & (parts < high)).all(axis=0)
    return bool(inside.mean() > 0.5 and np.ptp(parts, axis=1).max() < (high - low).max())


def middle_of(layout: Layout) -> Vector:
    """The centroid of the main path's elements, in mm."""
    return vector(np.mean([visit.position for visit in layout.paths[0].route.own], axis=0))


def cut_for(layout: Layout, view: View) -> Cutaway:
    """The plane that opens the walls toward the viewer.

    From far above or below it is level. Otherwise it runs through a cartridge's axis; or through the optics,
    square to the axis that faces the viewer most.
    """
    if abs(view.toward[2]) > _STEEP:
        normal = scale(Z, math.copysign(1, view.toward[2]))
        return Cutaway(normal, max(dot(each.position, normal) for each in layout.paths[0].route.own))
    if layout.cartridge:
        return Cutaway(unit(across(view.toward, Z)), 0.0)
    axis = max((Y, X), key=view.facing)
    normal = scale(axis, math.copysign(1, view.nearness(axis)))
    return Cutaway(normal, dot(middle_of(layout), normal))


def surroundings(layout: Layout, buffers: VertexBuffers) -> Iterator[ShadedBody]:
    """The things round the optics: the cartridge, walls, windows, keep-outs and models."""
    if cup := layout.cartridge:
        buffer = buffers.of_body(_cup(cup.name, cup.radius, cup.floor, cup.top))
        yield ShadedBody(buffer, Layer.CARTRIDGE, cup.name, cut=True)
    for barrier in layout.design.barriers:
        body = shown_panel(layout, barrier) if isinstance(barrier, Plate) else barrier.body
        yield ShadedBody(buffers.of_body(body), Layer.PLATE, barrier.name, cut=True)
        for name, pane in barrier.panes.items():
            yield ShadedBody(buffers.of_body(pane.body), Layer.WINDOW, name)
    for prism in layout.keepouts:
        yield ShadedBody(buffers.of_body(prism), Layer.KEEPOUT, prism.name, cut=_surrounds(prism, layout))
    for model in layout.models:
        yield ShadedBody(
            vertex_buffer=buffers.of(model.assembly, None, partial(_assembly_buffer, model.assembly)),
            layer=Layer.KEEPOUT,
            owner=model.name,
            frame=model.frame,
            cut=_surrounds(model, layout),
            solid=all(piece.closed.all() for piece in model.assembly.pieces),
        )


def _solids(layout: Layout, name: str) -> list[Solid]:
    """An element's solids. A Gaussian feed with no body gets a cone, as something to see and to drag."""
    if solids := [solid for solid in layout.solids.values() if solid.owner == name]:
        return solids
    element = layout.visits[name].element
    size = getattr(element, element.size_key, 1.0)
    return [Lathe(name, name, layout.sites[name].frame, ((0, 0), (size, 0), (0, 2 * size)))]


def _envelope(leg: Leg, buffers: VertexBuffers) -> VertexBuffer:
    return buffers.of(leg, None, lambda: vertex_buffer_of(leg.mesh(None, _ROUND_A_BEAM)))


def _ray(leg: Leg, buffers: VertexBuffers, radius: float) -> VertexBuffer:
    rod = Lathe("", "", leg.frame, ring_profile(0, radius, 0, leg.length))
    return buffers.of(leg, radius, lambda: vertex_buffer_of(rod.mesh()))


def _ray_radius(layout: Layout) -> float:
    """The chief ray's radius in mm: thin beside the parts, yet visible with the whole design in view."""
    legs = layout.paths[0].legs
    return min(leg.widest for leg in legs) / _BEAM_OVER_RAY + max(leg.length for leg in legs) / _LEG_OVER_RAY


def optics(
    layout: Layout, buffers: VertexBuffers, hidden: Collection[str] = (), ghost: bool = False
) -> Iterator[ShadedBody]:
    """The parts, chief rays and envelopes of the paths that are not hidden. A `ghost` has no envelopes."""
    ray_radius = _ray_radius(layout)
    for path in (each for each in layout.paths if each.name not in hidden):
        for visit in path.route.own:
            for solid in _solids(layout, visit.name):
                layer = Layer(visit.element.look) if solid.name == solid.owner else Layer.BLOCK
                buffer = buffers.of_body(solid, visit.element.reflects)
                yield (
                    ShadedBody(buffer, Layer.GHOST)
                    if ghost
                    else ShadedBody(buffer, layer, solid.owner, path.name)
                )
        for leg in (each for each in path.legs if each.is_own and each.length > _SHORTEST_LEG):
            yield ShadedBody(
                _ray(leg, buffers, ray_radius), Layer.GHOST if ghost else Layer.CHIEF_RAY, path=path.name
            )
            if not ghost:
                yield ShadedBody(_envelope(leg, buffers), Layer.ENVELOPE, path=path.name)


def faults(analysis: Analysis) -> Iterator[ShadedBody]:
    """A ball at each collision, blockage and narrow gap."""
    turns = np.linspace(0, math.pi, 13)
    for finding in analysis.findings[:_MOST_MARKED]:
        if finding.kind in ("collision", "blockage", "gap") and math.isfinite(finding.margin):
            radius = _BALL_OVER_RAY * _ray_radius(analysis) + abs(finding.margin) / 2
            profile = tuple((round(radius * math.sin(turn), 9), -radius * math.cos(turn)) for turn in turns)
            ball = Lathe("", "", Frame.of(finding.point, Y, Z), profile)
            yield ShadedBody(
                vertex_buffer_of(ball.mesh()), Layer.ERROR if finding.severity == ERROR else Layer.WARNING
            )


def captions(
    analysis: Analysis, buffers: VertexBuffers, view: View, hidden: Collection[str], cut: Cutaway | None
) -> Picture:
    """The labels and marks that go over the 3D view.

    The picture's shapes are not for showing: they mark what labels should avoid, and what a fit should frame.
    """
    picture = Picture()
    paths = [path for path in analysis.paths if path.name not in hidden]
    picture.shapes += [
        shape for shapes in folded.parts_of(analysis, view, paths, True).values() for shape in shapes
    ]
    for path in paths:
        picture.shapes.append(
            Shape(folded.chief_ray(path, view), Layer.CHIEF_RAY, closed=False, path=path.name)
        )
        picture.labels += [
            bodies.label(each, analysis.solids.get(each.name), view, path.name) for each in path.route.own
        ]
    for thing in surroundings(analysis, buffers):
        points = thing.vertex_buffer.corners[
            :: 1 + len(thing.vertex_buffer.corners) // _MOST_SAMPLED, :3
        ].T.astype(float)
        points = thing.frame.world(points) if thing.frame else points
        if cut and thing.cut:
            points = points - np.outer(cut.normal, np.maximum(np.array(cut.normal) @ points - cut.level, 0))
        seen = view.project(points)
        picture.shapes.append(
            Shape(np.array((seen.min(axis=0), seen.max(axis=0))), Layer.REGION, closed=False)
        )
        if thing.layer in (Layer.PLATE, Layer.KEEPOUT):
            anchor = tuple(seen[(seen @ (1, 0.01)).argmax()].tolist())
            picture.labels.append(Label(thing.owner, anchor, thing.owner, thing.layer, toward=(2.0, 0.0)))
    picture.marks = [
        (view.flat(each.point), Layer.ERROR if each.severity == ERROR else Layer.WARNING)
        for each in analysis.findings[:_MOST_MARKED]
    ]
    return picture
