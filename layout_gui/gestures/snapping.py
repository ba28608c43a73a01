"""The points and walls to which the measuring tool snaps."""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from layout_gui.analysis.result import Layout
from layout_gui.geometry.shapes.slabs import Slab
from layout_gui.geometry.shapes.walls import Wall
from layout_gui.geometry.vectors import Vector, along, vector
from layout_gui.geometry.views import TOP, Point, View

# Cosines of the angle between a direction and the line of sight.
_END_ON = 0.999  # over this, an axis points at the viewer
_EXACTLY_END_ON = 0.999999  # over this, a keep-out's outline is seen as it was drawn
_EDGE_ON = 1e-3  # a face whose normal is under this is seen as a line


class Snap(NamedTuple):
    """A point to measure from or to, with the name that is shown for it."""

    point: Vector
    name: str
    placed: bool  # whether its depth in the view is known


def snap(layout: Layout, view: View, cursor: Point, within: float) -> Snap:
    """The nearest point of note within reach; failing that the nearest wall, or else the cursor itself."""
    points = itertools.chain(_element_points(layout, view), _hole_points(layout, view))
    for candidates in (points, _walls(layout, view, cursor)):
        nearest = min(candidates, key=lambda each: math.dist(view.flat(each.point), cursor), default=None)
        if nearest and math.dist(view.flat(nearest.point), cursor) <= within:
            return nearest
    return Snap(view.lift(cursor), "", False)


def _element_points(layout: Layout, view: View) -> Iterator[Snap]:
    """The centre of each element, the points of its rim, and its foci."""
    for name, visit in layout.visits.items():
        element = visit.element
        solid = layout.solids.get(name)
        yield Snap(visit.position, f"{name} {'aperture' if element.is_feed else 'centre'}", True)
        if isinstance(solid, Slab):
            # The two ends that a section shows come first, and so win a tie.
            for quarter in (0, 2) if view.facing(visit.axis) > _END_ON else (0, 2, 1, 3):
                yield Snap(vector(solid.rim_point(quarter * math.pi / 2)), f"{name} rim", True)
        elif element.aperture and view.facing(visit.incoming) < _END_ON:
            sideways = view.sideways(visit.incoming)
            for side in (0.5, -0.5):
                yield Snap(along(visit.position, sideways, side * element.aperture), f"{name} rim", True)
        if conic := layout.conic(name):
            for side_name, ray, distance in (
                ("sky", visit.incoming, -conic.sky_focus),
                ("feed", visit.outgoing, conic.feed_focus),
            ):
                if math.isfinite(distance):
                    yield Snap(along(visit.position, ray, distance), f"{name} {side_name} focus", True)


def _hole_points(layout: Layout, view: View) -> Iterator[Snap]:
    """The centre and edges of each hole, on each face of its wall that the view tells apart."""
    for wall in _every_wall(layout):
        for bore in wall.bores:
            sideways = view.sideways(bore.direction)
            for depth in (0, wall.thickness) if view.facing(bore.direction) < _END_ON else (0,):
                centre = along(bore.centre, bore.direction, -depth)
                yield Snap(centre, f"{bore.name} centre", True)
                for side in (1, -1):
                    yield Snap(along(centre, sideways, side * bore.radius), f"{bore.name} edge", True)


def _every_wall(layout: Layout) -> Iterator[Wall]:
    return (wall for barrier in layout.design.barriers for wall in barrier.walls)


def _walls(layout: Layout, view: View, cursor: Point) -> Iterator[Snap]:
    """The points nearest the cursor on the walls, cartridge and keep-outs that are seen edge-on."""
    design = layout.design
    x, up = cursor

    def at(point: Point, name: str) -> Snap:
        return Snap(view.lift(point), name, False)

    for wall in _every_wall(layout):
        # A line through the cursor meets the faces that are seen edge-on at their nearest points.
        start = along(view.lift(cursor), view.toward, view.nearness(wall.frame.place((0, 0, 0))))
        normal = wall.normal_at(start)
        if view.facing(normal) < _EDGE_ON:
            for distance, _ in wall.pierced(start, normal):
                yield at(view.flat(along(start, normal, distance)), wall.name)
    if cartridge := design.cartridge:
        radius = cartridge.diameter / 2
        if view.is_upright:
            height = min(max(up, cartridge.floor), design.cartridge_top)
            yield at((math.copysign(radius, x), height), "cartridge wall")
            yield at((min(max(x, -radius), radius), cartridge.floor), "cartridge floor")
        elif view is TOP:
            azimuth = math.atan2(up, x)
            yield at((radius * math.cos(azimuth), radius * math.sin(azimuth)), "cartridge wall")
    for prism in layout.keepouts:
        if view.facing(prism.frame.axes[2]) > _EXACTLY_END_ON:
            local = prism.frame.local(np.array(view.lift(cursor))[:, None])[:2, 0]
            to_outline = shapely.shortest_line(prism.figure.area.boundary, shapely.Point(local))
            edge = shapely.get_coordinates(to_outline)[0]
            yield at(view.flat(vector(prism.frame.world(np.array([[*edge, 0]]).T)[:, 0])), prism.name)
