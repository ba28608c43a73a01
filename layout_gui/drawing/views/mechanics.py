"""The cartridge and the walls in a view."""

import numpy as np

from layout_gui.analysis.result import Layout
from layout_gui.design.mechanics import CARTRIDGE
from layout_gui.drawing.primitives import Label, Layer, Picture, Shape, circle, rectangle, ring
from layout_gui.drawing.views import enclosures, walls
from layout_gui.drawing.views.bodies import hull
from layout_gui.geometry.shapes.cups import Cup
from layout_gui.geometry.views import View

_END_ON = 0.999999  # the cosine past which the cartridge is seen along its axis
_RIM_POINTS = 144  # round each rim of the cartridge


def draw(layout: Layout, view: View, picture: Picture) -> None:
    """Add the cartridge, its ceiling, the plates and the enclosures to a picture."""
    if cup := layout.cartridge:
        picture.shapes.append(_cartridge(cup, view))
        if cup.ceiling is not None and view.is_upright:
            left, right = walls.span_of_level_plates(layout, view)
            line = np.array(((left, cup.ceiling), (right, cup.ceiling)))
            picture.shapes.append(Shape(line, Layer.HOLE, CARTRIDGE, closed=False))
            picture.labels.append(
                Label("ceiling", (right - walls.OVERHANG, cup.ceiling), CARTRIDGE, Layer.PLATE)
            )
    walls.draw(layout, view, picture)
    for shapes, label in (enclosures.draw(enclosure, view) for enclosure in layout.design.enclosures):
        picture.shapes += shapes
        picture.labels.append(label)


def _cartridge(cup: Cup, view: View) -> Shape:
    """The cartridge's silhouette."""
    if view.is_upright:
        return Shape(rectangle(-cup.radius, cup.floor, cup.radius, cup.top), Layer.CARTRIDGE, CARTRIDGE)
    if view.facing(cup.frame.axes[2]) > _END_ON:
        return circle((0, 0), cup.radius, Layer.CARTRIDGE, CARTRIDGE)
    rims = [
        np.column_stack((cup.radius * ring(_RIM_POINTS), np.full(_RIM_POINTS, z)))
        for z in (cup.floor, cup.top)
    ]
    return Shape(hull(view.project(np.concatenate(rims).T)), Layer.CARTRIDGE, CARTRIDGE)
