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
_MOST_MARKED = 24
_ROUND_A_BEAM = FINELY_AROUND[::2]


class Thing(NamedTuple):
    skin: VertexBuffer
    layer: Layer
    owner: str = ""
    path: str = ""
    frame: Frame | None = None  # that the skin is in, if not the world's
    cut: bool = False  # its near side is taken away
    solid: bool = True  # so that a cut shows a face, and not its inside


class Cutaway(NamedTuple):
    """All that lies further along `normal` than `level` is taken away."""

    normal: Vector
    level: float


class VertexBuffers:
    """The skins that have been made for one view, so that a body that stays is not meshed again."""

    def __init__(self) -> None:
        self._kept: dict[tuple[object, object], VertexBuffer] = {}

    def of(self, owner: object, key: object, make: Callable[[], VertexBuffer]) -> VertexBuffer:
        if (owner, key) not in self._kept:
            self._kept[owner, key] = make()
        return self._kept[owner, key]

    def of_body(self, body: Body, mirror: bool = False) -> VertexBuffer:
        return self.of(
            body, mirror, lambda: vertex_buffer_of(body.mesh(), body.frame.axis(2) if mirror else None)
        )

    def keep_only(self, things: Iterable[Thing]) -> None:
        """Drop all others. A drag makes new bodies in every frame, and their skins are large."""
        wanted = {thing.skin for thing in things}
        self._kept = {key: skin for key, skin in self._kept.items() if skin in wanted}


def _assembly_skin(assembly: Assembly) -> VertexBuffer:
    meshes = (each.mesh if each.mesh.volume >= 0 else each.mesh.inverted() for each in assembly.pieces)
    skin = joined([vertex_buffer_of(mesh) for mesh in meshes])
    release_freed_memory()
    return skin


@lru_cache(maxsize=4)
def _cup(name: str, radius: float, floor: float, top: float) -> Cup:
    """The same one for every frame of a drag, so that its skin is kept."""
    return Cup(name, radius, floor, top, None)


@lru_cache(maxsize=64)
def _disc(plate: Plate, centre: Vector, radius: float) -> Panel:
    """An endless plate, cut off round the point of it that is nearest to `centre`."""
    x, y, _ = plate.frame.find(centre)
    frame = plate.frame.moved_to((x, y, 0))
    return Panel(plate.name, frame, plate.thickness, PanelEdge(radius, radius, True), plate.bores)


def shown_panel(layout: Layout, plate: Plate) -> Panel:
    if plate.outline:
        return plate.body
    cup = layout.cartridge if plate.is_deck else None
    centre = (0.0, 0.0, plate.z) if cup else plate.body.point
    if cup and cup.floor <= plate.z < cup.top:
        return _disc(plate, centre, cup.radius)
    reach = max((math.dist(bore.centre, centre) + 2 * bore.radius for bore in plate.bores), default=50)
    return _disc(plate, centre, max(reach, cup.radius if cup else 0) + walls.OVERHANG / 2)


def _surrounds(body: Prism | Model, layout: Layout) -> bool:
    """Whether it would hide the optics, so that it is cut open. One that merely stands among them is not."""
    local = body.frame.local(body.corners())
    low, high = local.min(axis=1, keepdims=True), local.max(axis=1, keepdims=True)
    parts = body.frame.local(np.array([each.position for each in layout.paths[0].route.own]).T)
    inside = ((low < parts) & (parts < high)).all(axis=0)
    return bool(inside.mean() > 0.5 and np.ptp(parts, axis=1).max() < (high - low).max())


def middle_of(layout: Layout) -> Vector:
    return vector(np.mean([visit.position for visit in layout.paths[0].route.own], axis=0))


def cut_for(layout: Layout, view: View) -> Cutaway:
    """Through a cartridge's axis; or through the optics, square to the axis that faces the viewer most."""
    if abs(view.toward[2]) > _STEEP:
        normal = scale(Z, math.copysign(1, view.toward[2]))
        return Cutaway(normal, max(dot(each.position, normal) for each in layout.paths[0].route.own))
    if layout.cartridge:
        return Cutaway(unit(across(view.toward, Z)), 0.0)
    axis = max((Y, X), key=view.facing)
    normal = scale(axis, math.copysign(1, view.nearness(axis)))
    return Cutaway(normal, dot(middle_of(layout), normal))


def surroundings(layout: Layout, skins: VertexBuffers) -> Iterator[Thing]:
    if cup := layout.cartridge:
        skin = skins.of_body(_cup(cup.name, cup.radius, cup.floor, cup.top))
        yield Thing(skin, Layer.CARTRIDGE, cup.name, cut=True)
    for barrier in layout.design.barriers:
        body = shown_panel(layout, barrier) if isinstance(barrier, Plate) else barrier.body
        yield Thing(skins.of_body(body), Layer.PLATE, barrier.name, cut=True)
        for name, pane in barrier.panes.items():
            yield Thing(skins.of_body(pane.body), Layer.WINDOW, name)
    for prism in layout.keepouts:
        yield Thing(skins.of_body(prism), Layer.KEEPOUT, prism.name, cut=_surrounds(prism, layout))
    for model in layout.models:
        yield Thing(
            skin=skins.of(model.assembly, None, partial(_assembly_skin, model.assembly)),
            layer=Layer.KEEPOUT,
            owner=model.name,
            frame=model.frame,
            cut=_surrounds(model, layout),
            solid=all(piece.closed.all() for piece in model.assembly.pieces),
        )


def _solids(layout: Layout, name: str) -> list[Solid]:
    """A Gaussian feed with no body still needs something to see and to drag."""
    if found := [solid for solid in layout.solids.values() if solid.owner == name]:
        return found
    element = layout.visits[name].element
    size = getattr(element, element.size_key, 1.0)
    return [Lathe(name, name, layout.sites[name].frame, ((0, 0), (size, 0), (0, 2 * size)))]


def _envelope(leg: Leg, skins: VertexBuffers) -> VertexBuffer:
    return skins.of(leg, None, lambda: vertex_buffer_of(leg.mesh(None, _ROUND_A_BEAM)))


def _ray(leg: Leg, skins: VertexBuffers, radius: float) -> VertexBuffer:
    rod = Lathe("", "", leg.frame, ring_profile(0, radius, 0, leg.length))
    return skins.of(leg, radius, lambda: vertex_buffer_of(rod.mesh()))


def _ray_radius(layout: Layout) -> float:
    """Thin beside the parts, and still to be seen with all of the design in view."""
    legs = layout.paths[0].legs
    return min(leg.widest for leg in legs) / 90 + max(leg.length for leg in legs) / 900


def optics(
    layout: Layout, skins: VertexBuffers, hidden: Collection[str] = (), ghost: bool = False
) -> Iterator[Thing]:
    ray = _ray_radius(layout)
    for path in (each for each in layout.paths if each.name not in hidden):
        for visit in path.route.own:
            for solid in _solids(layout, visit.name):
                layer = Layer(visit.element.look) if solid.name == solid.owner else Layer.BLOCK
                skin = skins.of_body(solid, visit.element.reflects)
                yield Thing(skin, Layer.GHOST) if ghost else Thing(skin, layer, solid.owner, path.name)
        for leg in (each for each in path.legs if each.is_own and each.length > 1e-6):
            yield Thing(_ray(leg, skins, ray), Layer.GHOST if ghost else Layer.CHIEF_RAY, path=path.name)
            if not ghost:
                yield Thing(_envelope(leg, skins), Layer.ENVELOPE, path=path.name)


def faults(analysis: Analysis) -> Iterator[Thing]:
    """A ball at each contact."""
    turns = np.linspace(0, math.pi, 13)
    for finding in analysis.findings[:_MOST_MARKED]:
        if finding.kind in ("collision", "blockage", "gap") and math.isfinite(finding.margin):
            radius = 7 * _ray_radius(analysis) + abs(finding.margin) / 2
            profile = tuple((round(radius * math.sin(turn), 9), -radius * math.cos(turn)) for turn in turns)
            ball = Lathe("", "", Frame.of(finding.point, Y, Z), profile)
            yield Thing(
                vertex_buffer_of(ball.mesh()), Layer.ERROR if finding.severity == ERROR else Layer.WARNING
            )


def captions(
    analysis: Analysis, skins: VertexBuffers, view: View, hidden: Collection[str], cut: Cutaway | None
) -> Picture:
    """Its shapes are not for showing: they mark what labels should avoid, and what a fit should frame."""
    picture, paths = Picture(), [path for path in analysis.paths if path.name not in hidden]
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
    for thing in surroundings(analysis, skins):
        points = thing.skin.corners[:: 1 + len(thing.skin.corners) // 3000, :3].T.astype(float)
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
