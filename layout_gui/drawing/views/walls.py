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
_END_ON = 0.999999  # the cosine past which a hole shows as a true circle
_SIDE_ON = 1e-3  # the cosine under which a plate is seen exactly from its side
_SPAN_STEP = 10  # mm; parts' places are rounded to this, so that a span seldom changes
_NAMES_IN_HEIGHT = 20  # about so many names fit in the design's height
_LABEL_INSET = 0.17  # of a level plate's span, from its right end


def draw(layout: Layout, view: View, picture: Picture) -> None:
    """Add the plates and their labels to a picture."""
    level_span = span_of_level_plates(layout, view)
    crowded = _plates_are_crowded(layout)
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
    """The left and the right end of endless level plates in a view, in mm."""
    design = layout.design
    right = view.right
    bores = (bore for plate in design.plates if plate.is_deck for bore in plate.bores)
    edges = [dot(bore.centre, right) + side * bore.radius for bore in bores for side in (1, -1)]
    places = [visit.position for visit in layout.visits.values()]
    if design.cartridge:
        edges += [-design.cartridge.diameter / 2, design.cartridge.diameter / 2]
        top = design.cartridge_top
        places = [place for place in places if place[2] > top]  # warm optics can stand far to one side
    edges += [_SPAN_STEP * round(dot(place, right) / _SPAN_STEP) for place in places]
    return min(edges) - OVERHANG, max(edges) + OVERHANG


def _span(layout: Layout, plate: Plate, view: View, level_span: Span) -> Span:
    """The two ends of a plate as it is drawn, in mm along itself."""
    panel = plate.body
    cup = layout.cartridge
    direction = lengthwise(panel.normal, view)
    if panel.outline:
        places = (np.array(direction) @ _edge(panel)).tolist()
        return min(places), max(places)
    if plate.is_deck:
        return (-cup.radius, cup.radius) if cup and cup.floor <= plate.z < cup.top else level_span
    places = [dot(bore.centre, direction) + side * bore.radius for bore in panel.bores for side in (1, -1)]
    places += [
        _SPAN_STEP * round(dot(visit.position, direction) / _SPAN_STEP) for visit in layout.visits.values()
    ]
    return min(places) - OVERHANG, max(places) + OVERHANG


def _plates_are_crowded(layout: Layout) -> bool:
    """Whether, with all of the design in view, a name will hardly fit between two plates."""
    design = layout.design
    faces = sorted(plate.z for plate in design.plates if plate.is_deck)
    heights = [visit.position[2] for visit in layout.visits.values()] + faces
    heights += [design.cartridge.floor] if design.cartridge else []
    room = (max(heights) - min(heights)) / _NAMES_IN_HEIGHT
    return any(upper - lower < room for lower, upper in itertools.pairwise(faces))


def _edge(panel: Panel) -> Array:
    """The corners of a panel's outline in the world, a column for each."""
    assert panel.outline
    corners = panel.outline.corners()
    return panel.frame.world(np.array((*corners.T, np.zeros(len(corners)))))


def hole(bore: Bore, view: View) -> Shape:
    """The rim of a hole in a view."""
    if view.facing(bore.direction) > _END_ON:
        return circle(view.flat(bore.centre), bore.radius, Layer.HOLE, bore.name)
    return Shape(view.project(bore.circle(FINELY_AROUND)), Layer.HOLE, bore.name)


@lru_cache(maxsize=256)
def _face(plate: Plate, view: View) -> tuple[list[Shape], list[Label]]:
    """The holes, the edge and the label of a plate that shows its face."""
    shapes = [hole(bore, view) for bore in plate.bores]
    if plate.body.outline is None:
        return shapes, []
    edge = view.project(_edge(plate.body))
    label = Label(plate.name, tuple(edge[edge.sum(axis=1).argmax()]), plate.name, Layer.PLATE)
    return [*shapes, Shape(edge, Layer.HOLE, plate.name)], [label]


@lru_cache(maxsize=256)
def _section(plate: Plate, view: View, span: Span, crowded: bool) -> tuple[list[Shape], list[Label]]:
    """The shapes and the label of a plate that is seen from its side.

    Every hole shows as a gap, whether or not it lies in the plane of the section.
    """
    panel = plate.body
    direction = lengthwise(panel.normal, view)
    normal = np.array(view.flat(panel.normal))
    # From the distance along the plate and the height over its outer face, to the view.
    axes = np.array((view.flat(direction), normal / (normal @ normal)))
    origin = view.flat(panel.point) - dot(panel.point, direction) * axes[0]

    def bar(start: float, end: float, depth: float, layer: Layer, owner: str) -> Shape:
        return Shape(origin + rectangle(start, -depth, end, 0) @ axes, layer, owner)

    gaps = {
        bore.name: (dot(bore.centre, direction) - bore.radius, dot(bore.centre, direction) + bore.radius)
        for bore in panel.bores
    }
    shapes = [
        bar(*each, panel.thickness, Layer.PLATE, plate.name) for each in _between(span, list(gaps.values()))
    ]
    shapes += [bar(*gaps[name], pane.thickness, Layer.WINDOW, name) for name, pane in plate.panes.items()]
    if panel.outline and view.facing(panel.normal) > _SIDE_ON:
        shapes.append(Shape(view.project(_edge(panel)), Layer.HOLE, plate.name))
    if crowded or not plate.is_deck:
        at = (span[1], -panel.thickness / 2)
        toward = 2 * axes[0]
    else:
        at = (span[1] - _LABEL_INSET * (span[1] - span[0]), 0)
        toward = 2 * normal
    return shapes, [
        Label(plate.name, tuple(origin + at @ axes), plate.name, Layer.PLATE, toward=tuple(toward))
    ]


def _between(span: Span, gaps: list[Span]) -> Iterator[Span]:
    """The stretches of a span that no gap covers."""
    start, end = span
    for left, right in sorted(gaps):
        if start < min(left, end):
            yield start, min(left, end)
        start = max(start, right)
    if start < end:
        yield start, end
