"""The dimensions of legs, bends and holes."""

import math
from collections.abc import Iterator

import numpy as np

from layout_gui.analysis.result import Layout, Path
from layout_gui.design.elements import Fold
from layout_gui.design.mechanics import CARTRIDGE
from layout_gui.drawing.primitives import Angle, Label, Layer, Length, Picture, Shape, arrowhead
from layout_gui.gestures.views import FOLDED, View
from layout_gui.optics.vectors import along


def legs(layout: Layout, view: View, gap: float) -> Iterator[Length]:
    """Each element's distance, drawn `gap` outside its envelope, on the side away from its neighbours."""
    for path in layout.paths:
        for leg in path.legs:
            station, length = leg.station, leg.station.element.distance
            start, end = (
                view.flat(along(station.position, station.incoming, -length)),
                view.flat(station.position),
            )
            if not leg.is_own or math.dist(start, end) <= 1e-6:
                continue
            before = path.route.stations[leg.index - 1] if leg.index else None
            ahead = (
                view.flat(station.outgoing) if station.reflects or not before else view.flat(before.incoming)
            )
            turn = (end[0] - start[0]) * ahead[1] - (end[1] - start[1]) * ahead[0]
            side = -math.copysign(1, turn) if station.reflects or not before else math.copysign(1, turn)
            offset = side * (max(leg.radius_at(0), leg.radius_at(length)) + gap)
            yield Length(start, end, offset, length, station.name)


def bends(layout: Layout, view: View) -> Iterator[Angle]:
    """The bends that the view shows true."""
    for name, station in layout.stations.items():
        fold = station.element
        if isinstance(fold, Fold) and abs(station.axis[view.depth]) > 0.999999 and abs(fold.bend) > 0.01:
            beside = [leg.length for path in layout.paths for leg in path.legs if name in leg.ends]
            radius = max(min(0.75 * fold.diameter, 0.6 * min(beside)), 5)
            centre = view.flat(station.position)
            start = view.flat(along(station.position, station.incoming, -radius))
            end = view.flat(along(station.position, station.reflected, radius))
            turn = (start[0] - centre[0]) * (end[1] - centre[1]) - (start[1] - centre[1]) * (
                end[0] - centre[0]
            )
            yield Angle(centre, *((start, end) if turn > 0 else (end, start)), radius, abs(fold.bend), name)


def holes(layout: Layout, view: View, gap: float) -> Iterator[Length]:
    """The diameters of the holes and of the cartridge."""
    design = layout.design
    if view is not FOLDED:
        return
    for plate in design.plates:
        level = plate.z - plate.thickness / 2
        for name, x, _, radius in plate.holes:
            yield Length((x - radius, level), (x + radius, level), 0.0, 2 * radius, name, "Ø")
    if cartridge := design.cartridge:
        radius = cartridge.diameter / 2
        yield Length((-radius, cartridge.floor), (radius, cartridge.floor), -gap, 2 * radius, CARTRIDGE, "Ø")


def datums(layout: Layout, view: View, arm: float) -> Picture:
    """The origin with its axes, `arm` long, and the entry point, from which the first leg is measured."""
    picture, design = Picture(), layout.design
    for name, (x, y) in (("x", (1.0, 0.0)), ("xyz"[view.up], (0.0, 1.0))):
        line = arm * np.array(((-x / 4, -y / 4), (x, y)))
        head = arrowhead(line[1], line[0], arm / 4)
        picture.shapes += [Shape(line, Layer.DIMENSION, closed=False), Shape(head, Layer.DIMENSION)]
        picture.labels.append(Label(name, (arm * x, arm * y), layer=Layer.DIMENSION, toward=(3 * x, 3 * y)))
    if view is FOLDED and design.telescope:
        at, is_focus = (
            (design.entry.x, design.entry.z),
            design.to_secondary == design.telescope.focus_distance,
        )
        picture.labels.append(Label("focus" if is_focus else "entry", at, toward=(1.0, 0.0), pointed=True))
    return picture


def gaps(path: Path, level: float) -> Iterator[Length]:
    """A chain of the true distances along an unfolded path, at a height `level`."""
    start = 0.0
    for station in path.route.stations:
        if station.length > start:
            yield Length((start, 0), (station.length, 0), level, station.length - start, station.name)
        start = station.length
