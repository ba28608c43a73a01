"""The points and walls to which the measuring tool snaps."""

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
    for name, visit in layout.visits.items():
        element, solid = visit.element, layout.solids.get(name)
        yield Snap(visit.position, f"{name} {'aperture' if element.is_feed else 'centre'}", True)
        if isinstance(solid, Slab):
            # The two ends that a section shows come first, and so win a tie.
            for quarter in (0, 2) if view.facing(visit.axis) > 0.999 else (0, 2, 1, 3):
                yield Snap(vector(solid.rim_point(quarter * math.pi / 2)), f"{name} rim", True)
        elif element.aperture and view.facing(visit.incoming) < 0.999:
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
    for wall in _every_wall(layout):
        for bore in wall.bores:
            sideways = view.sideways(bore.direction)
            for depth in (0, wall.thickness) if view.facing(bore.direction) < 0.999 else (0,):
                centre = along(bore.centre, bore.direction, -depth)
                yield Snap(centre, f"{bore.name} centre", True)
                for side in (1, -1):
                    yield Snap(along(centre, sideways, side * bore.radius), f"{bore.name} edge", True)


def _every_wall(layout: Layout) -> Iterator[Wall]:
    return (wall for barrier in layout.design.barriers for wall in barrier.walls)


def _walls(layout: Layout, view: View, cursor: Point) -> Iterator[Snap]:
    design, (x, up) = layout.design, cursor

    def at(point: Point, name: str) -> Snap:
        return Snap(view.lift(point), name, False)

    for wall in _every_wall(layout):
        # A line through the cursor meets the faces that are seen edge-on at their nearest points.
        start = along(view.lift(cursor), view.toward, view.nearness(wall.frame.place((0, 0, 0))))
        if view.facing(normal := wall.normal_at(start)) < 1e-3:
            for s, _ in wall.pierced(start, normal):
                yield at(view.flat(along(start, normal, s)), wall.name)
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
        if view.facing(prism.frame.axes[2]) > 0.999999:
            local = prism.frame.local(np.array(view.lift(cursor))[:, None])[:2, 0]
            edge = shapely.get_coordinates(
                shapely.shortest_line(prism.figure.area.boundary, shapely.Point(local))
            )[0]
            yield at(view.flat(vector(prism.frame.world(np.array([[*edge, 0]]).T)[:, 0])), prism.name)
