"""Keep-outs from what the user draws in a view."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from layout_gui.design import edits
from layout_gui.design.keys import DesignError
from layout_gui.design.mechanics import Box, Cylinder, Extrusion
from layout_gui.design.model import Design
from layout_gui.geometry.views import FOLDED, Point, View

_DEPTH = 200.0  # mm, where there is no cartridge to go by


def placing(design: Design, view: View, centre: Point) -> dict[str, Any]:
    """The keys that put a keep-out at a point of a view, reaching right through the cartridge."""
    cartridge = design.cartridge
    if view is FOLDED:
        return {
            "view": view.name,
            "x": centre[0],
            "z": centre[1],
            "depth": cartridge.diameter if cartridge else _DEPTH,
        }
    top = design.cartridge_top
    floor = cartridge.floor if cartridge and cartridge.floor < top else top - _DEPTH
    return {"view": view.name, "x": centre[0], "y": centre[1], "z": (top + floor) / 2, "depth": top - floor}


def add_drawn(
    design: Design, kind: type[Extrusion], view: View, points: Sequence[Point]
) -> tuple[Design, str]:
    """The design with a keep-out that was drawn in a view, and the keep-out's name.

    The points are a box's opposite corners, a cylinder's centre and rim, or an outline's corners.
    """
    corners = np.array(points).round(1)
    centre = corners[0] if kind is Cylinder else ((corners.min(axis=0) + corners.max(axis=0)) / 2).round(2)
    keys = placing(design, view, tuple(centre.tolist()))
    if kind is Cylinder:
        keys["diameter"] = round(2 * math.dist(*corners), 1)
    elif kind is Box:
        keys["width"], keys["height"] = np.ptp(corners, axis=0).round(1).tolist()
    else:
        outline = shapely.Polygon(corners - centre)
        if not outline.is_valid:
            raise DesignError("the outline crosses itself; draw it again")
        keys["shape"] = shapely.to_wkt(outline, rounding_precision=2)
    keepout = kind(name=edits.fresh_name(design, "keep-out"), **keys)
    return edits.add(design, keepout), keepout.name
