"""The dimensions of legs, bends, holes and keep-outs."""

import math
from collections.abc import Iterator

import numpy as np

from layout_gui.analysis.figures.paths import AnalysedPath
from layout_gui.analysis.result import Layout
from layout_gui.beams.routes import Visit
from layout_gui.design.mechanics import CARTRIDGE
from layout_gui.drawing.primitives import Angle, Length
from layout_gui.geometry.vectors import Array, along
from layout_gui.geometry.views import View

_MOST_KEEPOUTS = 6  # more would bury the optics in dimensions; a table has them all
_SHORTEST_SEEN = 1e-6  # mm; a leg that shows shorter is seen from its end
_LEAST_BEND = 0.01  # degrees
_SIDE_ON = 1e-3  # the cosine under which a hole's axis lies in the view's plane
_LEAST_ARC_RADIUS = 5  # mm
ARC_POINTS = 25  # an odd number, so that one lies in the middle


def legs(layout: Layout, view: View, gap: float, meeting: str | None = None) -> Iterator[Length]:
    """Each element's distance, drawn `gap` outside its envelope, on the side away from its neighbours.

    With `meeting`, only the legs that end at that element.
    """
    for path in layout.paths:
        for leg in path.legs:
            visit = leg.visit
            length = leg.visit.element.distance
            start, end = (
                view.flat(along(visit.position, visit.incoming, -length)),
                view.flat(visit.position),
            )
            if not leg.is_own or math.dist(start, end) <= _SHORTEST_SEEN or meeting not in (None, *leg.ends):
                continue
            before = path.route.visits[leg.index - 1] if leg.index else None
            if visit.reflects or not before:
                ahead = view.flat(visit.outgoing)
                away = -1
            else:
                ahead = view.flat(before.incoming)
                away = 1
            turn = (end[0] - start[0]) * ahead[1] - (end[1] - start[1]) * ahead[0]
            side = away * math.copysign(1, turn)
            offset = side * (max(leg.radius_at(0), leg.radius_at(length)) + gap)
            yield Length(start, end, offset, length, visit.name)


def folds(layout: Layout) -> list[Visit]:
    """The visits at which the beam bends: each bend once, as the path that takes it meets it."""
    taken = {
        (visit.name, visit.backward): visit
        for path in layout.paths
        for visit in path.route.visits
        if visit.reflects
    }
    bends = []
    for name, own in layout.visits.items():
        if abs(own.element.fold_angle or 0) > _LEAST_BEND:
            met = [taken[name, backward] for backward in (False, True) if (name, backward) in taken]
            bends += [own] if own.reflects or not met else met
    return bends


def bend(layout: Layout, visit: Visit, view: View) -> Angle:
    """The dimension of a bend, in a view that is square to its axis."""
    leg_lengths = [leg.length for path in layout.paths for leg in path.legs if visit.name in leg.ends]
    wanted = max(0.75 * (visit.element.aperture or 0), 0.35 * min(leg_lengths))
    radius = max(min(wanted, 0.6 * min(leg_lengths)), _LEAST_ARC_RADIUS)
    centre = view.flat(visit.position)
    start = view.flat(along(visit.position, visit.incoming, -radius))
    end = view.flat(along(visit.position, visit.reflected, radius))
    turn = (start[0] - centre[0]) * (end[1] - centre[1]) - (start[1] - centre[1]) * (end[0] - centre[0])
    ends = (start, end) if turn > 0 else (end, start)
    return Angle(centre, *ends, radius, abs(visit.element.fold_angle or 0), visit.name)


def arc(angle: Angle) -> Array:
    """The points of an angle's arc."""
    start = math.atan2(angle.start[1] - angle.centre[1], angle.start[0] - angle.centre[0])
    turns = start + np.linspace(0, math.radians(angle.value), ARC_POINTS)
    return np.add(angle.centre, angle.radius * np.column_stack((np.cos(turns), np.sin(turns))))


def holes(layout: Layout, view: View, gap: float) -> Iterator[Length]:
    """The diameters of the holes and of the cartridge."""
    design = layout.design
    for barrier in design.barriers:
        for wall in barrier.walls:
            for bore in (bore for bore in wall.bores if view.facing(bore.direction) < _SIDE_ON):
                middle = along(bore.centre, bore.direction, -wall.thickness / 2)
                across = view.sideways(bore.direction)
                start, end = sorted(view.flat(along(middle, across, side * bore.radius)) for side in (1, -1))
                yield Length(start, end, 0.0, 2 * bore.radius, bore.name, "Ø")
    if view.is_upright and (cartridge := design.cartridge):
        radius = cartridge.diameter / 2
        yield Length((-radius, cartridge.floor), (radius, cartridge.floor), -gap, 2 * radius, CARTRIDGE, "Ø")


def keepouts(layout: Layout, view: View, gap: float) -> Iterator[Length]:
    """The sizes of the boxes and cylinders that were drawn in this view."""
    drawn = [each for each in layout.design.extrusions if each.view == view.name and each.size_keys]
    for each in drawn if len(drawn) <= _MOST_KEEPOUTS else ():
        half_width, half_height = (getattr(each, each.size_keys[index]) / 2 for index in (0, -1))
        points = (
            ((-half_width, 0), (half_width, 0))
            if each.radius
            else ((-half_width, -half_height), (half_width, -half_height), (half_width, half_height))
        )
        corners = [view.flat(each.body.frame.place((x, y, 0))) for x, y in points]
        if each.radius:
            yield Length(corners[0], corners[1], -(half_width + gap), 2 * half_width, each.name, "Ø")
        else:
            yield Length(corners[0], corners[1], -gap, 2 * half_width, each.name)
            yield Length(corners[1], corners[2], -gap, 2 * half_height, each.name)


def gaps(path: AnalysedPath, level: float) -> Iterator[Length]:
    """A chain of the true distances along an unfolded path, at a height `level`."""
    start = 0.0
    for visit in path.route.visits:
        if visit.length > start:
            yield Length((start, 0), (visit.length, 0), level, visit.length - start, visit.name)
        start = visit.length
