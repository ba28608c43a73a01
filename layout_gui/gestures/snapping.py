"""The points and walls to which the measuring tool snaps."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from layout_gui.analysis.result import Layout
from layout_gui.analysis.solids import Slab
from layout_gui.design.elements import Feed
from layout_gui.gestures.views import FOLDED, Point, View
from layout_gui.optics.vectors import Vector, along, cross, unit, vector


class Snap(NamedTuple):
    point: Vector
    name: str
    placed: bool  # whether its depth in the view is known


def snap(layout: Layout, view: View, cursor: Point, within: float) -> Snap:
    """The nearest point of note within reach; failing that the nearest wall, or else the cursor itself."""
    for candidates in (_points(layout, view), _walls(layout, view, cursor)):
        nearest = min(candidates, key=lambda each: math.dist(view.flat(each.point), cursor), default=None)
        if nearest and math.dist(view.flat(nearest.point), cursor) <= within:
            return nearest
    return Snap(view.lift(cursor), "", False)


def _points(layout: Layout, view: View) -> Iterator[Snap]:
    for name, station in layout.stations.items():
        element, solid = station.element, layout.solids.get(name)
        yield Snap(station.position, f"{name} {'aperture' if isinstance(element, Feed) else 'centre'}", True)
        if isinstance(solid, Slab):
            # The two ends that a section shows come first, and so win a tie.
            for quarter in (0, 2) if abs(station.axis[view.depth]) > 0.999 else (0, 2, 1, 3):
                yield Snap(vector(solid.rim_point(quarter * math.pi / 2)), f"{name} rim", True)
        elif element.aperture and abs(station.incoming[view.depth]) < 0.999:
            across = unit(cross(station.incoming, vector(np.eye(3)[view.depth])))
            for side in (0.5, -0.5):
                yield Snap(along(station.position, across, side * element.aperture), f"{name} rim", True)
        if conic := layout.conic(name):
            for side_name, ray, distance in (
                ("sky", station.incoming, -conic.sky_focus),
                ("feed", station.outgoing, conic.feed_focus),
            ):
                if math.isfinite(distance):
                    yield Snap(along(station.position, ray, distance), f"{name} {side_name} focus", True)
    for plate in layout.design.plates:
        for name, x, y, radius in plate.holes:
            for z in (plate.z, plate.bottom) if view is FOLDED else (plate.z,):
                yield Snap((x, y, z), f"{name} centre", True)
                for side in (1, -1):
                    yield Snap((x + side * radius, y, z), f"{name} edge", True)


def _walls(layout: Layout, view: View, cursor: Point) -> Iterator[Snap]:
    design, (x, up) = layout.design, cursor

    def at(point: Point, name: str) -> Snap:
        return Snap(view.lift(point), name, False)

    if view is FOLDED:
        for plate in design.plates:
            yield from (at((x, z), plate.name) for z in (plate.z, plate.bottom))
    if cartridge := design.cartridge:
        radius = cartridge.diameter / 2
        if view is FOLDED:
            height = min(max(up, cartridge.floor), design.cartridge_top)
            yield at((math.copysign(radius, x), height), "cartridge wall")
            yield at((min(max(x, -radius), radius), cartridge.floor), "cartridge floor")
        else:
            azimuth = math.atan2(up, x)
            yield at((radius * math.cos(azimuth), radius * math.sin(azimuth)), "cartridge wall")
    for prism, keepout in zip(layout.keepouts, design.keepouts, strict=True):
        if keepout.view == view.name:
            local = prism.frame.local(np.array(view.lift(cursor))[:, None])[:2, 0]
            edge = shapely.get_coordinates(
                shapely.shortest_line(prism.figure.area.boundary, shapely.Point(local))
            )[0]
            yield at(view.flat(vector(prism.frame.world(np.array([[*edge, 0]]).T)[:, 0])), prism.name)
