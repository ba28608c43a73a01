"""The chief ray of every path, followed from the sky to the feed."""

import itertools
import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

from layout_gui.analysis import panes
from layout_gui.analysis.panes import Transit
from layout_gui.design.barriers import Pane
from layout_gui.design.elements import Element, Feed
from layout_gui.design.keys import DesignError, suggestion
from layout_gui.design.model import MAIN_PATH, Branch, Design, Entry, Telescope
from layout_gui.geometry.vectors import Vector, Y, Z, along, scale, subtract, turn, unit


class Station(NamedTuple):
    """An element as one path meets it."""

    element: Element
    position: Vector
    incoming: Vector
    outgoing: Vector
    axis: Vector  # the fold's axis, rolled; at right angles to both rays
    length: float  # along the path, from its start
    reflects: bool
    backward: bool = False  # this path meets it from the side of its own path's feed

    @property
    def name(self) -> str:
        return self.element.name

    @property
    def reflected(self) -> Vector:
        """Where a fold sends the incoming ray, whether or not this path follows it."""
        bend = self.element.fold_angle
        if self.reflects or bend is None:
            return self.outgoing
        return turn(scale(self.incoming, -1), self.axis, math.radians(bend))

    @property
    def normal(self) -> Vector:
        """Out of a fold's face on the incoming side; for any other element, back along the ray."""
        if self.element.fold_angle is not None:
            return unit(subtract(self.reflected, self.incoming))
        return scale(self.incoming, -1)


@dataclass(frozen=True)
class Route:
    """One path, from the telescope or a far horn to its feed."""

    name: str
    stations: tuple[Station, ...]
    first_own: int  # the stations before this one belong to other paths
    telescope: Telescope | None
    to_secondary: float  # from the start of the path
    min_clearance: float
    branch: Branch | None = None
    backward: bool = False  # it leaves its parent going from the parent's feed
    glazing: tuple[Pane, ...] = ()  # all of the design's

    @cached_property
    def transits(self) -> list[list[Transit]]:
        """For each station, the panes between it and the one before it, or the secondary."""
        if not self.glazing:
            return [[]] * len(self.stations)
        return [
            panes.transits(self.glazing, index, station.position, station.incoming, length)
            for index, (station, length) in enumerate(zip(self.stations, self.lengths, strict=True))
        ]

    @property
    def panes(self) -> list[Transit]:
        return [each for passed in self.transits for each in passed]

    @cached_property
    def lengths(self) -> list[float]:
        """From each station to the one before it, or to the secondary. A far horn has nothing before it."""
        first = self.to_secondary + self.stations[0].length if self.telescope else 0.0
        return [first, *(after.length - before.length for before, after in itertools.pairwise(self.stations))]

    @cached_property
    def gaps(self) -> list[float]:
        """Those lengths as the beam finds them: as so much air."""
        halves = [station.element.shortening / 2 for station in self.stations]
        runs = zip(self.transits, self.lengths, halves, [0.0, *halves], strict=False)
        return [panes.in_air(passed, length) - own - before for passed, length, own, before in runs]

    @property
    def own(self) -> tuple[Station, ...]:
        return self.stations[self.first_own :]

    @property
    def feed(self) -> Feed:
        feed = self.stations[-1].element
        assert isinstance(feed, Feed)
        return feed

    @property
    def far_horn(self) -> Feed | None:
        """The horn at the start of a path that has no telescope."""
        first = self.stations[0].element
        return first if self.telescope is None and isinstance(first, Feed) else None

    def index(self, name: str) -> int:
        return self._names.index(name)

    @cached_property
    def _names(self) -> list[str]:
        return [station.element.name for station in self.stations]


def entry_ray(design: Design) -> tuple[Vector, Vector, Vector]:
    """A point on it, its direction, and the axis of a first fold that has no roll."""
    return _ray_of(design.entry)


def _ray_of(entry: Entry) -> tuple[Vector, Vector, Vector]:
    axis = turn(Y, Z, math.radians(entry.azimuth))
    return (entry.x, entry.y, entry.z), turn((0.0, 0.0, -1.0), axis, -math.radians(entry.tilt)), axis


def follow(design: Design) -> tuple[Route, ...]:
    """Every path of a design: the main one, then the branches as the design lists them."""
    # Kept with the design, since one frame of a drag asks many times.
    if "_routes" not in vars(design):
        vars(design)["_routes"] = _routes(design)
    return vars(design)["_routes"]


class _Same:
    """A key that goes by which objects it holds, since comparing records costs as much as following them."""

    def __init__(self, *records: Any) -> None:
        self.records, self._ids = records, tuple(map(id, records))

    def __hash__(self) -> int:
        return hash(self._ids)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and self._ids == other._ids


def _routes(design: Design) -> tuple[Route, ...]:
    """A solver's edit leaves most paths as they were, and those keep their routes."""
    sources = _Same(design.elements, design.entry, design.telescope, *design.barriers)
    routes = {MAIN_PATH: _main(sources, design.to_secondary, design.min_clearance)}
    for branch in design.branches_in_order():
        sources = _Same(routes[design.path_of(branch.origin)], branch)
        routes[branch.name] = _branch_off(sources, design.side_of(branch) == "feed", design.min_clearance)
    return tuple(routes[name] for name in design.chains())


@lru_cache(maxsize=4)
def _main(sources: _Same, to_secondary: float, min_clearance: float) -> Route:
    elements, entry, telescope, *barriers = sources.records
    stations = _walk(elements, *_ray_of(entry), 0.0)
    glazing = tuple(pane for barrier in barriers for pane in barrier.panes.values())
    return Route(MAIN_PATH, stations, 0, telescope, to_secondary, min_clearance, glazing=glazing)


def lay(design: Design, routes: tuple[Route, ...]) -> None:
    """For a design whose parts do not stand on one reflected ray, as they do not while it is warm."""
    vars(design)["_routes"] = routes


def route_named(design: Design, name: str) -> Route:
    routes = follow(design)
    for route in routes:
        if route.name == name:
            return route
    raise DesignError(f"there is no path '{name}'; {suggestion(name, (route.name for route in routes))}")


def _walk(
    elements: tuple[Element, ...], point: Vector, direction: Vector, axis: Vector, length: float
) -> tuple[Station, ...]:
    stations = []
    for element in elements:
        point, length = along(point, direction, element.distance), length + element.distance
        incoming, own_axis = direction, axis
        if twist := element.twist:
            own_axis = turn(axis, incoming, math.radians(twist))
        if reflects := element.reflects:
            bend = math.radians(element.fold_angle or 0)
            direction, axis = turn(scale(incoming, -1), own_axis, bend), own_axis
        stations.append(Station(element, point, incoming, direction, own_axis, length, reflects))
    return tuple(stations)


def _met_backward(station: Station, end: float) -> Station:
    element, position, incoming, outgoing, axis, length, reflects, backward = station
    incoming, outgoing = scale(outgoing, -1), scale(incoming, -1)
    return Station(element, position, incoming, outgoing, axis, end - length, reflects, not backward)


@lru_cache(maxsize=16)
def _branch_off(sources: _Same, backward: bool, min_clearance: float) -> Route:
    parent, branch = sources.records
    index = parent.index(branch.origin)
    if backward:
        end = parent.stations[-1].length
        shared = [_met_backward(station, end) for station in reversed(parent.stations[index:])]
    else:
        shared = list(parent.stations[: index + 1])
    met = shared[-1]
    fork = shared[-1] = Station(*met[:3], met.reflected, met.axis, met.length, True, met.backward)
    own = _walk(branch.elements, fork.position, fork.outgoing, fork.axis, fork.length)
    return Route(
        name=branch.name,
        stations=(*shared, *own),
        first_own=len(shared),
        telescope=None if backward else parent.telescope,
        to_secondary=0.0 if backward else parent.to_secondary,
        min_clearance=branch.min_clearance or min_clearance,
        branch=branch,
        backward=backward,
        glazing=parent.glazing,
    )
