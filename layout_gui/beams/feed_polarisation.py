"""Each feed's polarisation, carried along its path, and the wires that each grid needs.

A grid's wires are laid to pass the feed of the path that it belongs to. For any other path the grid is a
gate, and so is a horn at a path's far end: it takes one polarisation, and the rest is lost. Mirrors keep
the angle between two fields, so each gate is known by the feed's `polarisation` that it would take whole.
Angles are in degrees, right-handed about the way from the feed.
"""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from layout_gui.beams.routes import Route, SlabPass, Visit, follow
from layout_gui.design.elements import Feed
from layout_gui.design.model import MAIN_PATH, Design
from layout_gui.geometry.vectors import Vector, across, along, angle_about, cross, dot, scale, turn, unit

_SQUARE_ON = 1e-12  # the square of the sine of an incidence
_LEAST_LOSS = 1e-3  # that is worth a word; a feed 1.8° off


class PolarisationFault(NamedTuple):
    """A feed that loses power at a gate, with the message that says so."""

    feed: str
    message: str


class _Basis(NamedTuple):
    """Where the fields of polarisation 0 and 90 point, somewhere along a path."""

    zero: Vector
    ninety: Vector

    @classmethod
    def of(cls, axis: Vector, forward: Vector) -> "_Basis":
        return cls(axis, cross(forward, axis))

    def field(self, polarisation: float) -> Vector:
        """The direction of the field that has a polarisation, in degrees."""
        return turn(self.zero, cross(self.zero, self.ninety), math.radians(polarisation))

    def polarisation(self, field: Vector) -> float:
        """The polarisation of a field, in degrees."""
        return _of_a_line(math.atan2(dot(field, self.ninety), dot(field, self.zero)))

    def past(self, visit: Visit) -> "_Basis":
        """The basis as it leaves a visit, which may reflect it."""
        if not visit.reflects:
            return self
        # A conductor reverses the part of the field that lies along it.
        normal = visit.normal
        return _Basis(*(along(scale(field, -1), normal, 2 * dot(field, normal)) for field in self))


class Wiring:
    """The polarisations of all the feeds of a design, and the wires of all its grids.

    Paths are taken parents first, since a parent lays the wires that a branch meets.
    """

    def __init__(self, design: Design, routes: Iterable[Route] | None = None) -> None:
        """`routes` are those of the design, where the caller has them already."""
        self._design = design
        self._routes = {route.name: route for route in routes or follow(design)}
        self.wires: dict[str, Vector] = {}  # by grid
        self.in_use: dict[str, float] = {}  # by feed: the one that is set, or else that suits, or else 0
        self.suited: dict[str, float] = {}  # by feed, of those that have something to suit
        self.shares: dict[str, dict[str, float]] = {}  # by path and gate: what it takes of what reaches it
        self.leaving: dict[str, dict[str, Vector]] = {}  # by path and element: the field that goes on from it
        self._launched: dict[str, Vector] = {}
        for name in (MAIN_PATH, *(branch.name for branch in design.branches_in_order())):
            self._follow(self._routes[name])

    def _follow(self, route: Route) -> None:
        """Carry a feed's polarisation along its path, laying its own grids' wires and noting each gate."""
        feed = route.feed
        gates = self._gates(route)
        if gates:
            self.suited[feed.name] = next(iter(gates.values()))
        polarisation = self._settle(feed, _launching(route))
        shares = self.shares.setdefault(route.name, {})
        leaving = self.leaving.setdefault(route.name, {})
        for visit, basis in _from_feed(route):
            if visit.name in gates:
                shares[visit.name] = _share(polarisation, gates[visit.name])
                polarisation = gates[visit.name]
            elif visit.element.polarises:
                self.wires[visit.name] = unit(cross(basis.field(polarisation), visit.normal))
            leaving[visit.name] = basis.past(visit).field(polarisation)
        if route.name == MAIN_PATH and (horn := route.far_horn):
            first = route.visits[0]
            own = _Basis.of(first.axis, first.incoming)
            self.suited[horn.name] = own.polarisation(leaving[horn.name])
            shares[horn.name] = _share(self._settle(horn, own), self.suited[horn.name])

    def axes_of(self, route: Route) -> tuple[Vector, Vector]:
        """The directions of a path's electric and magnetic fields, as its feed launches them."""
        polarisation = self.in_use[route.feed.name]
        basis = _launching(route)
        return basis.field(polarisation), basis.field(polarisation + 90)

    def share_across(self, route: Route, slab: SlabPass) -> float:
        """The share of the power that is polarised square to a slab's plane of incidence."""
        size = dot(slab.across, slab.across)
        field = self.leaving[route.name][route.visits[slab.leg].name]
        return dot(field, slab.across) ** 2 / size if size > _SQUARE_ON else 1.0

    def angles(self) -> dict[str, float]:
        """The angle of each grid's wires in degrees, by name.

        It runs from the fold's axis, in the grid's own plane, anticlockwise from the sky's side.
        """
        return {
            visit.name: self._wire_angle(visit, visit.normal)
            for route in self._routes.values()
            for visit in route.own
            if visit.element.polarises
        }

    def lines(self, name: str) -> list[str]:
        """What the inspector says of a grid, or of a feed that counts as turned. Other parts have none."""
        part = self._design.find(name)
        if name in self.wires:
            return self._grid_lines(name)
        if isinstance(part, Feed) and part.polarisation is None and (angle := self.in_use[name]):
            return [
                f"Counts as turned by {_degrees(angle)}, to suit. Set its polarisation to turn its body too"
            ]
        return []

    def _grid_lines(self, grid_name: str) -> list[str]:
        owner = self._routes[self._design.path_of(grid_name)]
        grid = owner.visits[owner.index(grid_name)]
        in_plane = self._wire_angle(grid, grid.normal)
        seen = self._wire_angle(grid, scale(grid.incoming, -1))
        said = [
            f"Wires at {_degrees(in_plane)} from the fold's axis, anticlockwise from the sky's side",
            f"Seen along the beam they lie at {_degrees(seen)}, and pass {owner.feed.name}",
        ]
        for route in self._routes.values():
            if (share := self.shares[route.name].get(grid_name)) is not None:
                action = "reflect" if route.visits[route.index(grid_name)].reflects else "pass"
                said.append(f"They {action} {100 * share:.1f} % of what comes from {route.feed.name}")
        return said

    def losses(self, path: str) -> dict[str, float]:
        """The share of a path's power that is lost at each grid or far horn, by name."""
        route = self._routes[path]
        gates = sum(visit.element.polarises for visit in route.visits) + (route.far_horn is not None)
        if gates < 2 and _answerable(route).polarisation is None:
            return {}  # it counts as turned to suit its one gate
        return {gate: 1 - share for gate, share in self.shares[path].items()}

    def mismatches(self) -> Iterator[PolarisationFault]:
        """The first notable loss of polarisation on each path."""
        for route in self._routes.values():
            feed = _answerable(route)
            for order, (gate, loss) in enumerate(self.losses(route.name).items()):
                if loss < _LEAST_LOSS:
                    continue
                other = route.feed.name if gate == feed.name else gate
                what = f"the wires of {other}" if self._design.element(other).polarises else other
                lost = f"{100 * loss:.1f} % is lost"
                if order == 0:
                    remedy = f"A polarisation of {_degrees(self.suited[feed.name])} would suit"
                    message = f"The polarisation of {feed.name} does not suit {what}: {lost}. {remedy}"
                else:
                    message = f"Whatever its polarisation, {feed.name} cannot also suit {what}: {lost} there"
                yield PolarisationFault(feed.name, message)
                break

    def _wire_angle(self, grid: Visit, about: Vector) -> float:
        return _of_a_line(angle_about(about, grid.axis, self.wires[grid.name]))

    def _settle(self, feed: Feed, basis: _Basis) -> float:
        """Record and return the polarisation in use for a feed, in degrees."""
        polarisation = self.suited.get(feed.name, 0.0) if feed.polarisation is None else feed.polarisation
        self.in_use[feed.name] = polarisation
        self._launched[feed.name] = basis.field(polarisation)
        return polarisation

    def _gates(self, route: Route) -> dict[str, float]:
        """The polarisation that each gate takes whole, by name, from the feed on.

        Only parents' parts are known by now.
        """
        gates = {}
        for visit, basis in _from_feed(route):
            if visit.name in self._launched:
                gates[visit.name] = basis.polarisation(self._launched[visit.name])
            elif visit.name in self.wires:
                ray = visit.outgoing
                reflected = unit(across(self.wires[visit.name], ray))
                taken = reflected if visit.reflects else cross(ray, reflected)
                gates[visit.name] = basis.polarisation(taken)
        return gates


def _answerable(route: Route) -> Feed:
    """The feed that has to suit the rest. The main path's own sets the polarisation of all the others."""
    return route.far_horn if route.name == MAIN_PATH and route.far_horn else route.feed


def _launching(route: Route) -> _Basis:
    feed = route.visits[-1]
    return _Basis.of(feed.axis, scale(feed.incoming, -1))


def _from_feed(route: Route) -> Iterator[tuple[Visit, _Basis]]:
    """Each visit, with the fields that arrive there from the feed."""
    basis = _launching(route)
    for visit in reversed(route.visits):
        yield visit, basis
        basis = basis.past(visit)


def _share(polarisation: float, taken: float) -> float:
    """The share of the power that a gate takes, by Malus's law."""
    return math.cos(math.radians(polarisation - taken)) ** 2


def _of_a_line(radians: float) -> float:
    """The angle of a line in degrees, over -90 and up to 90. Rounding keeps noise from flipping 90."""
    short_of_90 = round(90 - math.degrees(radians), 9) % 180
    return round(90 - short_of_90, 9)


def _degrees(angle: float) -> str:
    return f"{round(angle, 1) + 0.0:g}°"
