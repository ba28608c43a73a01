"""Plates in a view: in section where they are seen from the side, and by their edges where they are not."""

import itertools
import math
from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from layout_gui.analysis.result import Layout
from layout_gui.design.barriers import Plate
from layout_gui.drawing.primitives import Label, Layer, Picture, Shape, circle, rectangle
from layout_gui.geometry.bodies import FINELY_AROUND
from layout_gui.geometry.shapes.walls import Bore, Panel
from layout_gui.geometry.vectors import Array, Vector, dot, scale
from layout_gui.geometry.views import View

OVERHANG = 22.0  # mm; how far an endless plate is drawn past what is near it
FACE_ON = 0.7  # a wall that faces the viewer more than this shows its face
Span = tuple[float, float]


def draw(layout: Layout, view: View, picture: Picture) -> None:
    level_span, crowded = span_of_level_plates(layout, view), _plates_are_crowded(layout)
    for plate in layout.design.plates:
        panel = plate.body
        if view.facing(panel.normal) > FACE_ON:
            shapes, labels = _face(plate, view)
        else:
            shapes, labels = _section(plate, view, _span(layout, plate, view, level_span), crowded)
        picture.shapes += shapes
        picture.labels += labels


def lengthwise(normal: Vector, view: View) -> Vector:
    """The direction in the picture along a wall: to the right, or else upward."""
    direction = view.sideways(normal)
    x, y = view.flat(direction)
    return scale(direction, math.copysign(1, x if abs(x) > 1e-6 else y))


def span_of_level_plates(layout: Layout, view: View) -> Span:
    design, right = layout.design, view.right
    bores = (bore for plate in design.plates if plate.is_deck for bore in plate.bores)
    edges = [dot(bore.centre, right) + side * bore.radius for bore in bores for side in (1, -1)]
    places = [visit.position for visit in layout.visits.values()]
    if design.cartridge:
        edges += [-design.cartridge.diameter / 2, design.cartridge.diameter / 2]
        top = design.cartridge_top
        places = [place for place in places if place[2] > top]  # warm optics can stand far to one side
    edges += [10 * round(dot(place, right) / 10) for place in places]
    return min(edges) - OVERHANG, max(edges) + OVERHANG


def _span(layout: Layout, plate: Plate, view: View, level_span: Span) -> Span:
    """From where to where a plate is drawn, along itself."""
    panel, cup = plate.body, layout.cartridge
    direction = lengthwise(panel.normal, view)
    if panel.outline:
        places = (np.array(direction) @ _edge(panel)).tolist()
        return min(places), max(places)
    if plate.is_deck:
        return (-cup.radius, cup.radius) if cup and cup.floor <= plate.z < cup.top else level_span
    places = [dot(bore.centre, direction) + side * bore.radius for bore in panel.bores for side in (1, -1)]
    places += [10 * round(dot(visit.position, direction) / 10) for visit in layout.visits.values()]
    return min(places) - OVERHANG, max(places) + OVERHANG


def _plates_are_crowded(layout: Layout) -> bool:
    """Whether, with all of the design in view, a name will hardly fit between two plates."""
    design = layout.design
    faces = sorted(plate.z for plate in design.plates if plate.is_deck)
    heights = [visit.position[2] for visit in layout.visits.values()] + faces
    heights += [design.cartridge.floor] if design.cartridge else []
    room = (max(heights) - min(heights)) / 20
    return any(upper - lower < room for lower, upper in itertools.pairwise(faces))


def _edge(panel: Panel) -> Array:
    assert panel.outline
    corners = panel.outline.corners()
    return panel.frame.world(np.array((*corners.T, np.zeros(len(corners)))))


def hole(bore: Bore, view: View) -> Shape:
    if view.facing(bore.direction) > 0.999999:
        return circle(view.flat(bore.centre), bore.radius, Layer.HOLE, bore.name)
    return Shape(view.project(bore.circle(FINELY_AROUND)), Layer.HOLE, bore.name)


@lru_cache(maxsize=256)
def _face(plate: Plate, view: View) -> tuple[list[Shape], list[Label]]:
    shapes = [hole(bore, view) for bore in plate.bores]
    if plate.body.outline is None:
        return shapes, []
    edge = view.project(_edge(plate.body))
    label = Label(plate.name, tuple(edge[edge.sum(axis=1).argmax()]), plate.name, Layer.PLATE)
    return [*shapes, Shape(edge, Layer.HOLE, plate.name)], [label]


@lru_cache(maxsize=256)
def _section(plate: Plate, view: View, span: Span, crowded: bool) -> tuple[list[Shape], list[Label]]:
    """Every hole shows as a gap, whether or not it lies in the plane of the section."""
    panel = plate.body
    direction, normal = lengthwise(panel.normal, view), np.array(view.flat(panel.normal))
    # From the distance along the plate and the height over its outer face, to the view.
    axes = np.array((view.flat(direction), normal / (normal @ normal)))
    origin = view.flat(panel.point) - dot(panel.point, direction) * axes[0]

    def bar(start: float, end: float, depth: float, layer: Layer, owner: str) -> Shape:
        return Shape(origin + rectangle(start, -depth, end, 0) @ axes, layer, owner)

    gaps = {
        b.name: (dot(b.centre, direction) - b.radius, dot(b.centre, direction) + b.radius)
        for b in panel.bores
    }
    shapes = [
        bar(*each, panel.thickness, Layer.PLATE, plate.name) for each in _between(span, list(gaps.values()))
    ]
    shapes += [bar(*gaps[name], pane.thickness, Layer.WINDOW, name) for name, pane in plate.panes.items()]
    if panel.outline and view.facing(panel.normal) > 1e-3:
        shapes.append(Shape(view.project(_edge(panel)), Layer.HOLE, plate.name))
    if crowded or not plate.is_deck:
        at, toward = (span[1], -panel.thickness / 2), 2 * axes[0]
    else:
        at, toward = (span[1] - 0.17 * (span[1] - span[0]), 0), 2 * normal
    return shapes, [
        Label(plate.name, tuple(origin + at @ axes), plate.name, Layer.PLATE, toward=tuple(toward))
    ]


def _between(span: Span, gaps: list[Span]) -> Iterator[Span]:
    start, end = span
    for left, right in sorted(gaps):
        if start < min(left, end):
            yield start, min(left, end)
        start = max(start, right)
    if start < end:
        yield start, end
