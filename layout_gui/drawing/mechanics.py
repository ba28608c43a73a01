"""The cartridge, the plates and the keep-outs in a view."""

import itertools
from collections.abc import Iterator
from functools import lru_cache

import numpy as np
import shapely

from layout_gui.analysis.prisms import Prism
from layout_gui.analysis.result import Layout
from layout_gui.design.mechanics import CARTRIDGE, Cylinder, Keepout, Plate
from layout_gui.drawing.primitives import Label, Layer, Picture, Shape, circle, rectangle
from layout_gui.gestures.views import FOLDED, View

_OVERHANG = 22.0  # mm; how far the unbounded plates are drawn past what is near them


def draw(layout: Layout, view: View, picture: Picture) -> None:
    design = layout.design
    if cartridge := design.cartridge:
        radius = cartridge.diameter / 2
        if view is FOLDED:
            walls = rectangle(-radius, cartridge.floor, radius, design.cartridge_top)
            picture.shapes.append(Shape(walls, Layer.CARTRIDGE, CARTRIDGE))
            if cartridge.ceiling is not None:
                left, right = plate_span(layout)
                line = np.array(((left, cartridge.ceiling), (right, cartridge.ceiling)))
                picture.shapes.append(Shape(line, Layer.HOLE, CARTRIDGE, closed=False))
                picture.labels.append(
                    Label("ceiling", (right - _OVERHANG, cartridge.ceiling), CARTRIDGE, Layer.PLATE)
                )
        else:
            picture.shapes.append(circle((0, 0), radius, Layer.CARTRIDGE, CARTRIDGE))
    span, crowded = plate_span(layout), _plates_are_crowded(layout)
    for plate in design.plates:
        if view is FOLDED:
            inside = cartridge and cartridge.floor <= plate.z < design.cartridge_top
            _plate(plate, (-radius, radius) if inside else span, crowded, picture)
        else:
            picture.shapes += [circle((x, y), hole, Layer.HOLE, name) for name, x, y, hole in plate.holes]
    for keepout in design.keepouts:
        shapes, label = _keepout(keepout, view)
        picture.shapes += shapes
        picture.labels.append(label)


def plate_span(layout: Layout) -> tuple[float, float]:
    design = layout.design
    edges = [
        x + side * radius for plate in design.plates for _, x, _, radius in plate.holes for side in (1, -1)
    ]
    if design.cartridge:
        edges += [-design.cartridge.diameter / 2, design.cartridge.diameter / 2]
    else:
        edges += [station.position[0] for station in layout.stations.values()]
    # Warm optics can stand far to one side, and the plates run on under them.
    edges += [
        10 * round(s.position[0] / 10)
        for s in layout.stations.values()
        if s.position[2] > design.cartridge_top
    ]
    return min(edges) - _OVERHANG, max(edges) + _OVERHANG


def _plates_are_crowded(layout: Layout) -> bool:
    """Whether, with all of the design in view, a name will hardly fit between two plates."""
    design = layout.design
    faces = sorted(plate.z for plate in design.plates)
    heights = [station.position[2] for station in layout.stations.values()] + faces
    heights += [design.cartridge.floor] if design.cartridge else []
    return any(
        upper - lower < (max(heights) - min(heights)) / 20 for lower, upper in itertools.pairwise(faces)
    )


def _plate(plate: Plate, span: tuple[float, float], crowded: bool, picture: Picture) -> None:
    """Every hole shows as a gap, whether or not it lies in the plane y = 0."""
    left, right = span
    for _, x, _, radius in sorted(plate.holes, key=lambda hole: hole[1] - hole[3]):
        if x - radius > left:
            picture.shapes.append(
                Shape(rectangle(left, plate.bottom, x - radius, plate.z), Layer.PLATE, plate.name)
            )
        left = max(left, x + radius)
    if left < right:
        picture.shapes.append(Shape(rectangle(left, plate.bottom, right, plate.z), Layer.PLATE, plate.name))
    if plate.material and plate.material_thickness and plate.hole:
        pane = rectangle(
            plate.x - plate.hole / 2, plate.z - plate.material_thickness, plate.x + plate.hole / 2, plate.z
        )
        picture.shapes.append(Shape(pane, Layer.WINDOW, plate.name))
    if crowded:
        at, toward = (right, plate.z - plate.thickness / 2), (2.0, 0.0)
    else:
        at, toward = (right - 0.17 * (right - span[0]), plate.z), (0.0, 2.0)
    picture.labels.append(Label(plate.name, at, plate.name, Layer.PLATE, toward=toward))


@lru_cache(maxsize=256)
def _keepout(keepout: Keepout, view: View) -> tuple[list[Shape], Label]:
    """Cached, so that an intricate outline costs nothing while other things are dragged."""
    prism, name = Prism(keepout), keepout.name
    corners = view.project(prism.corners())
    low, high = corners.min(axis=0).tolist(), corners.max(axis=0).tolist()
    label = Label(name, ((low[0] + high[0]) / 2, high[1]), name, Layer.KEEPOUT)
    if keepout.view != view.name:
        return [Shape(rectangle(*low, *high), Layer.KEEPOUT, name)], label
    origin = view.project(prism.frame.origin)
    if isinstance(keepout, Cylinder):
        return [circle(tuple(origin[0]), keepout.diameter / 2, Layer.KEEPOUT, name)], label
    axes = view.project(prism.frame.axes[:2].T)
    shapes = [
        Shape(
            origin + rings[0] @ axes,
            Layer.KEEPOUT,
            name,
            closed,
            holes=tuple(origin + ring @ axes for ring in rings[1:]),
        )
        for closed, rings in _pieces(keepout.figure())
    ]
    return shapes, label


def _pieces(figure: shapely.Geometry) -> Iterator[tuple[bool, list[np.ndarray]]]:
    for piece in shapely.get_parts(shapely.get_parts(figure)):
        closed = isinstance(piece, shapely.Polygon)
        yield (
            closed,
            [shapely.get_coordinates(ring) for ring in (shapely.get_rings(piece) if closed else [piece])],
        )
