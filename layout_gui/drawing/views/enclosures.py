"""An enclosure in a view: cut through its middle, with every port that is seen from its side as a gap."""

from functools import lru_cache

import numpy as np
import shapely

from layout_gui.design.enclosures import Enclosure
from layout_gui.drawing.primitives import Label, Layer, Shape, areas, rectangle
from layout_gui.drawing.views import walls
from layout_gui.drawing.views.bodies import hull
from layout_gui.geometry.shapes.hollows import Hollow
from layout_gui.geometry.shapes.walls import Bore
from layout_gui.geometry.vectors import Array, dot, subtract
from layout_gui.geometry.views import View

_WIDER_THAN_CUT = 1.01  # a silhouette with so many times the section's area is drawn too


@lru_cache(maxsize=64)
def draw(enclosure: Enclosure, view: View) -> tuple[list[Shape], Label]:
    """The shapes and the label of an enclosure. They are cached, so do not change them."""
    hollow = enclosure.body
    name = enclosure.name
    outside = _cut(hollow, hollow.thickness, view)
    metal = outside - _cut(hollow, 0, view)
    shapes = []
    for bore in enclosure.bores:
        if view.facing(bore.direction) > walls.FACE_ON:
            shapes.append(walls.hole(bore, view))
            continue
        to_middle = dot(subtract(bore.centre, hollow.middle), bore.direction)
        metal -= shapely.Polygon(_along_bore(bore, -to_middle, 2 * hollow.halves.max(), view))
        if pane := enclosure.panes.get(bore.name):
            shapes.append(Shape(_along_bore(bore, -pane.thickness, 0, view), Layer.WINDOW, bore.name))
    shapes += [shape._replace(owner=name) for shape in areas(metal, Layer.PLATE)]
    shadow = hull(view.project(hollow.corners(hollow.thickness).reshape(-1, 3).T))
    if shapely.Polygon(shadow).area > _WIDER_THAN_CUT * outside.area:
        shapes.append(Shape(shadow, Layer.HOLE, name))
    corners = shapely.get_coordinates(outside)
    corner = tuple(corners[corners.sum(axis=1).argmax()])
    return shapes, Label(name, corner, name, Layer.PLATE, toward=(2.0, 1.0), pointed=True)


def _along_bore(bore: Bore, start: float, end: float, view: View) -> Array:
    """A strip as wide as a hole, between two distances out of it."""
    axes = np.array((view.flat(bore.direction), view.flat(view.sideways(bore.direction))))
    return view.flat(bore.centre) + rectangle(start, -bore.radius, end, bore.radius) @ axes


def _cut(hollow: Hollow, growth: float, view: View) -> shapely.Polygon:
    """The section through the middle of a hollow's inside, grown by `growth` mm on every side."""
    lids = hollow.corners(growth)
    starts = np.concatenate((*lids, lids[0]))
    ends = np.concatenate((*np.roll(lids, 1, axis=1), lids[1]))
    first, last = ((points - hollow.middle) @ view.toward for points in (starts, ends))
    crossing = (first > 0) != (last > 0)
    shares = (first[crossing] / (first - last)[crossing])[:, None]
    points = starts[crossing] + shares * (ends - starts)[crossing]
    return shapely.Polygon(hull(view.project(points.T)))
