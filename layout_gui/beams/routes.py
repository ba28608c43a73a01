"""The beam paths of a design. Each has a feed, a band, and the visits that its chief ray pays to parts."""

import itertools
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from layout_gui.beams import panes
from layout_gui.beams.panes import Transit
from layout_gui.beams.poses import Poses, place
from layout_gui.design.barriers import Pane
from layout_gui.design.elements import Element, Feed
from layout_gui.design.keys import DesignError, suggestion
from layout_gui.design.model import MAIN_PATH, Branch, Design, Telescope
from layout_gui.geometry.vectors import Vector, cross, scale, subtract, unit
from layout_gui.optics.dielectrics import DielectricSlab
from layout_gui.optics.ray_matrices import RayMatrix, free_space, propagate


class Visit(NamedTuple):
    """One meeting of a path with an element. Its rays run from the sky toward the feed."""

    element: Element
    position: Vector  # the hit point
    incoming: Vector
    outgoing: Vector
    reflected: Vector  # where a fold sends the incoming ray, whether or not this path follows it
    axis: Vector  # the fold's axis, rolled; at right angles to both rays
    length: float  # mm along the path, from its start
    reflects: bool
    backward: bool = False  # this path meets it from the side of its own path's feed

    @property
    def name(self) -> str:
        return self.element.name

    @property
    def normal(self) -> Vector:
        """The unit vector out of a fold's face on the incoming side; for another part, back along the ray."""
        if self.element.fold_angle is not None:
            return unit(subtract(self.reflected, self.incoming))
        return scale(self.incoming, -1)

    @property
    def medium(self) -> DielectricSlab | None:
        return self.element.medium

    @property
    def ray_matrix(self) -> RayMatrix:
        return self.element.ray_matrix


class SlabPass(NamedTuple):
    """One pass of a path through a window or a filter, be that an element or a pane in a hole."""

    name: str
    medium: DielectricSlab
    point: Vector
    length: float  # mm along the path
    leg: int  # the index of the visit that it is, or that follows it toward the feed
    across: Vector  # square to its plane of incidence; of any length, and zero for a pane that is square on
    kelvin: float | None  # a pane's temperature; an element has that of its own place


@dataclass(frozen=True)
class Route:
    """One beam path, from the telescope or a far horn to its feed."""

    name: str
    visits: tuple[Visit, ...]
    first_own: int  # the visits before this one belong to other paths
    band: tuple[float, ...]  # the frequencies that are listed for it, in GHz
    telescope: Telescope | None
    to_secondary: float  # mm from the start of the path
    min_clearance: float  # the width of its envelope, in beam radii
    branch: Branch | None = None
    backward: bool = False  # it leaves its parent going from the parent's feed
    glazing: tuple[Pane, ...] = ()  # all of the design's panes

    @cached_property
    def transits(self) -> list[list[Transit]]:
        """The passes through panes, by visit: those between it and the one before, or the secondary."""
        if not self.glazing:
            return [[]] * len(self.visits)
        return [
            panes.transits(self.glazing, index, visit.position, visit.incoming, length)
            for index, (visit, length) in enumerate(zip(self.visits, self.lengths, strict=True))
        ]

    @property
    def panes(self) -> list[Transit]:
        """Every pass through a pane."""
        return [each for passed in self.transits for each in passed]

    @cached_property
    def slabs(self) -> list[SlabPass]:
        """Every pass through a window or a filter: the elements first, and then the panes."""
        found = [
            SlabPass(each.name, medium, each.position, each.length, index, each.axis, None)
            for index, each in enumerate(self.visits)
            if (medium := each.medium)
        ]
        for transit in self.panes:
            visit, pane = self.visits[transit.leg], transit.pane
            found.append(
                SlabPass(
                    name=pane.bore.name,
                    medium=transit.medium,
                    point=pane.bore.centre,
                    length=visit.length - transit.start,
                    leg=transit.leg,
                    across=cross(visit.incoming, pane.bore.direction),
                    kelvin=pane.temperature,
                )
            )
        return found

    @cached_property
    def lengths(self) -> list[float]:
        """The mm from each visit to the one before it, or to the secondary. A far horn has none."""
        first = self.to_secondary + self.visits[0].length if self.telescope else 0.0
        return [first, *(after.length - before.length for before, after in itertools.pairwise(self.visits))]

    @cached_property
    def gaps(self) -> list[float]:
        """The `lengths` as the beam finds them: the mm of air that would spread it as much."""
        halves = [visit.element.shortening / 2 for visit in self.visits]
        runs = zip(self.transits, self.lengths, halves, [0.0, *halves], strict=False)
        return [panes.in_air(passed, length) - own - before for passed, length, own, before in runs]

    @cached_property
    def steps(self) -> list[RayMatrix]:
        """The ray matrices from the feed to the sky: for each visit its own, and then that of its gap."""
        skyward = zip(reversed(self.visits), reversed(self.gaps), strict=True)
        return [matrix for visit, gap in skyward for matrix in (visit.ray_matrix, free_space(gap))]

    def step_of(self, index: int) -> int:
        """Where the matrix of the visit with that index is among the `steps`."""
        return 2 * (len(self.visits) - 1 - index)

    def ray_matrix(self, start: int, stop: int | None = None) -> RayMatrix:
        """The matrix from the sky's side of one visit to that of one further on, or to the path's end."""
        last = None if stop is None else self.step_of(stop) + 1
        return propagate(self.steps[self.step_of(start) + 1 : last])[-1]

    @property
    def own(self) -> tuple[Visit, ...]:
        """The visits at the elements that it shares with no parent."""
        return self.visits[self.first_own :]

    @property
    def feed(self) -> Feed:
        feed = self.visits[-1].element
        assert isinstance(feed, Feed)
        return feed

    @property
    def far_horn(self) -> Feed | None:
        """The horn at the start of a path that has no telescope."""
        first = self.visits[0].element
        return first if self.telescope is None and isinstance(first, Feed) else None

    @property
    def focusing(self) -> list[Visit]:
        """The visits whose focal lengths a match solves: the path's own last two, or its only one."""
        return [visit for visit in self.own if visit.element.power][-2:]

    @property
    def reshapable(self) -> list[Visit]:
        """The same, among the elements that are not made."""
        return [visit for visit in self.own if visit.element.power and not visit.element.made][-2:]

    def index(self, name: str) -> int:
        """The index of the visit at the element of that name."""
        return self._names.index(name)

    @cached_property
    def _names(self) -> list[str]:
        return [visit.element.name for visit in self.visits]


def follow(design: Design, poses: Poses | None = None) -> tuple[Route, ...]:
    """Every path of a design: the main one, then the branches as the design lists them.

    By default the parts stand as the design operates.
    """
    poses = poses or place(design)
    routes = {MAIN_PATH: _main(design, poses)}
    for branch in design.branches_in_order():
        routes[branch.name] = _branch_off(design, routes[design.path_of(branch.origin)], branch, poses)
    return tuple(routes[name] for name in design.chains())


def route_named(design: Design, name: str) -> Route:
    """One path of a design as it operates."""
    branches = lineage(design, name)[::-1]
    poses = place(design, branches)
    route = _main(design, poses)
    for branch in branches:
        route = _branch_off(design, route, branch, poses)
    return route


def lineage(design: Design, name: str) -> list[Branch]:
    """The branch of that name, the branch that it leaves, and so on. The main path has none."""
    if name == MAIN_PATH:
        return []
    branch = design.records.get(name)
    if not isinstance(branch, Branch):
        raise DesignError(f"there is no path '{name}'; {suggestion(name, design.chains())}")
    return [branch, *lineage(design, design.path_of(branch.origin))]


def _main(design: Design, poses: Poses) -> Route:
    return Route(
        name=MAIN_PATH,
        visits=_visits_at(design.elements, poses, 0.0),
        first_own=0,
        band=design.frequencies,
        telescope=design.telescope,
        to_secondary=design.to_secondary,
        min_clearance=design.min_clearance,
        glazing=tuple(pane for barrier in design.barriers for pane in barrier.panes.values()),
    )


def _visits_at(elements: Iterable[Element], poses: Poses, length: float) -> tuple[Visit, ...]:
    """The visits of a chief ray that meets each element at its middle, from a length along its path."""
    visits = []
    for element in elements:
        position, incoming, axis, reflected = poses[element.name]
        outgoing = reflected if element.reflects else incoming
        length += element.distance
        visits.append(Visit(element, position, incoming, outgoing, reflected, axis, length, element.reflects))
    return tuple(visits)


def _met_backward(visit: Visit, end: float) -> Visit:
    """The visit of a path that runs the other way, from the length `end` of this one's."""
    return visit._replace(
        incoming=scale(visit.outgoing, -1),
        outgoing=scale(visit.incoming, -1),
        reflected=scale(visit.incoming if visit.reflects else visit.reflected, -1),
        length=end - visit.length,
        backward=not visit.backward,
    )


def _branch_off(design: Design, parent: Route, branch: Branch, poses: Poses) -> Route:
    index, backward = parent.index(branch.origin), design.side_of(branch) == "feed"
    if backward:
        end = parent.visits[-1].length
        shared = [_met_backward(visit, end) for visit in reversed(parent.visits[index:])]
    else:
        shared = list(parent.visits[: index + 1])
    fork = shared[-1] = shared[-1]._replace(outgoing=shared[-1].reflected, reflects=True)
    return Route(
        name=branch.name,
        visits=(*shared, *_visits_at(branch.elements, poses, fork.length)),
        first_own=len(shared),
        band=design.frequencies,
        telescope=None if backward else parent.telescope,
        to_secondary=0.0 if backward else parent.to_secondary,
        min_clearance=branch.min_clearance or design.min_clearance,
        branch=branch,
        backward=backward,
        glazing=parent.glazing,
    )
