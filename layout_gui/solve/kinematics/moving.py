"""Moves one element in space while its neighbours stay, by finding the gaps, bends and rolls that do it."""

import itertools
import math
from collections.abc import Mapping
from typing import Any

from layout_gui.beams.poses import entry_ray
from layout_gui.beams.routes import Route, Visit, route_named
from layout_gui.design import edits
from layout_gui.design.elements import Element
from layout_gui.design.keys import DesignError
from layout_gui.design.model import Design
from layout_gui.geometry.vectors import (
    Vector,
    across,
    along,
    angle_about,
    cross,
    dot,
    scale,
    subtract,
    turn,
    unit,
)

SHORTEST_LEG = 0.1  # mm
_LEG_SLACK = 0.999  # lets a leg of just `SHORTEST_LEG` pass in spite of rounding
_SQUEEZED_GAP_DIVISOR = 10  # riders give way once the moving gap is down to the leg's length over this
_LEAST_PROJECTION = 1e-6  # a shorter projection of a unit vector has no direction to trust
_PARALLEL = 1e-9  # the sine of the angle under which two rays span no plane
_ROUNDING = 1e-9  # mm or degrees

Changes = dict[str, dict[str, Any]]  # new values, by an element's name and then by key


def is_corner(route: Route, visit: Visit) -> bool:
    """Whether a visit is a mirror or the feed. Everything else rides on a leg between such corners."""
    return visit.element.reflects or visit is route.visits[-1]


def is_free(route: Route, name: str) -> bool:
    """Whether an element can leave its incoming ray: a corner with something before it that can aim at it."""
    corners = [visit.name for visit in route.own if is_corner(route, visit)]
    return name in corners and (route.branch is not None or name != corners[0])


def share_gaps(design: Design, name: str, shift: float) -> Design:
    """The design with an element slid `shift` mm along its path, while what follows it stays."""
    chain = design.chains()[design.path_of(name)]
    element = design.element(name)
    index = chain.index(element)
    if index + 1 == len(chain):
        return carry(design, name, shift)
    follower = chain[index + 1]
    shift = min(max(shift, -element.distance), follower.distance)
    gaps = {
        name: {"distance": element.distance + shift},
        follower.name: {"distance": follower.distance - shift},
    }
    return edits.update(design, gaps)


def carry(design: Design, name: str, shift: float) -> Design:
    """The design with an element, and all that follows it, slid `shift` mm along its incoming beam."""
    return edits.update(design, {name: {"distance": max(design.element(name).distance + shift, 0.0)}})


def move(design: Design, name: str, target: Vector, *, loose_feed: bool = False) -> Design:
    """Put an element at `target`, or as near as its ray allows. Raises where no bend can do that.

    A `loose_feed` is one whose distance a match will set. It cannot stay in its place, so it keeps its
    direction from the last mirror instead, and a move there and back leaves it where it was.
    """
    route = route_named(design, design.path_of(name))
    moved = route.visits[route.index(name)]
    shift = dot(subtract(target, moved.position), moved.incoming)
    if not is_corner(route, moved):
        return share_gaps(design, name, shift)
    if not is_free(route, name):
        target = along(moved.position, moved.incoming, max(shift, SHORTEST_LEG - moved.length))
    targets = {name: target}
    legs = _legs(route)
    if loose_feed and len(legs) > 1 and legs[-2][-1] is moved and route.focusing:
        targets[route.feed.name] = along(route.visits[-1].position, subtract(target, moved.position), 1)
    return edits.update(design, placing(design, route, targets))


def placing(design: Design, route: Route, targets: Mapping[str, Vector]) -> Changes:
    """The changes that put some corners of a path at their targets, while the others stay.

    The entry cannot turn.
    """
    fork = route.visits[route.first_own - 1] if route.branch else None
    start = fork.position if fork else entry_ray(design)[0]
    changes: Changes = {visit.name: {} for visit in route.visits}
    legs = _legs(route)
    points = [start] + [targets.get(leg[-1].name, leg[-1].position) for leg in legs]
    directions = []
    for number, (leg, (leg_start, leg_end)) in enumerate(zip(legs, itertools.pairwise(points), strict=True)):
        starts_here = number > 0 and legs[number - 1][-1].name in targets
        if not (starts_here or leg[-1].name in targets):
            directions.append(leg[0].incoming)
            continue
        length = math.dist(leg_start, leg_end)
        if length < SHORTEST_LEG * _LEG_SLACK:
            raise DesignError(f"{next(iter(targets))} cannot lie on its neighbour")
        directions.append(unit(subtract(leg_end, leg_start)) if number or fork else leg[0].incoming)
        _stretch([visit.element for visit in leg], length, 0 if starts_here else -1, changes)
    _aim(route, fork, legs, directions, entry_ray(design)[2], changes)
    return real_changes(design, changes)


def _legs(route: Route) -> list[list[Visit]]:
    """The path's own visits in runs, each ending with a corner."""
    legs: list[list[Visit]] = [[]]
    for visit in route.own:
        legs[-1].append(visit)
        if is_corner(route, visit):
            legs.append([])
    return legs[:-1]


def _stretch(leg: list[Element], length: float, moving: int, changes: Changes) -> None:
    """Add to `changes` the distances that make a leg `length` mm long.

    The gap with the index `moving` takes up the change, so riders keep their distance from the end that
    stays, for as long as there is room.
    """
    gaps = [element.distance for element in leg]
    other_gaps = sum(gaps) - gaps[moving]
    moving_gap = (
        max(length - other_gaps, min(gaps[moving], length / _SQUEEZED_GAP_DIVISOR)) if other_gaps else length
    )
    gaps = [gap * (length - moving_gap) / other_gaps if other_gaps else gap for gap in gaps]
    gaps[moving] = moving_gap
    for element, gap in zip(leg, gaps, strict=True):
        changes[element.name]["distance"] = gap


def _aim(
    route: Route,
    fork: Visit | None,
    legs: list[list[Visit]],
    directions: list[Vector],
    carried: Vector,
    changes: Changes,
) -> None:
    """Add to `changes` the bends and rolls that send each leg along its direction.

    `carried` is the axis that the first fold has with no roll.
    """
    if fork:
        carried, bend = _fold(fork, fork.incoming, directions[0])
        # A roll is always about the parent path's ray, which a backward branch meets the other way.
        extra = math.degrees(angle_about(fork.incoming, fork.axis, carried)) * (-1 if route.backward else 1)
        changes[fork.name] = {"bend": bend, "roll": math.remainder(fork.element.twist + extra, 360)}
    for number, (leg, incoming) in enumerate(zip(legs, directions, strict=True)):
        for visit in leg:
            if visit.element.reflects:
                axis, changes[visit.name]["bend"] = _fold(visit, incoming, directions[number + 1])
            elif visit.element.fold_angle is not None:
                axis = _across(visit, incoming)
            else:
                continue
            changes[visit.name]["roll"] = math.degrees(angle_about(incoming, carried, axis))
            if visit.element.reflects:
                carried = axis


def _across(visit: Visit, incoming: Vector) -> Vector:
    """The visit's axis, turned as little as will set it at right angles to a new incoming ray."""
    axis = across(visit.axis, incoming)
    return (
        unit(axis) if math.hypot(*axis) > _LEAST_PROJECTION else turn(visit.axis, visit.incoming, math.pi / 2)
    )


def _fold(visit: Visit, incoming: Vector, outgoing: Vector) -> tuple[Vector, float]:
    """The axis nearest to the old one, and the bend about it in degrees, that send one ray into the other."""
    back = scale(incoming, -1)
    normal = cross(back, outgoing)
    if math.hypot(*normal) < _PARALLEL:
        axis = _across(visit, incoming)
    else:
        axis = scale(unit(normal), -1 if dot(normal, visit.axis) < 0 else 1)
    return axis, math.degrees(angle_about(axis, back, outgoing))


def real_changes(design: Design, changes: Changes, least: float = _ROUNDING) -> Changes:
    """The changes that are more than rounding, so that untouched values stay as they were typed."""
    kept: Changes = {}
    for name, keys in changes.items():
        for key, value in keys.items():
            difference = value - getattr(design.records[name], key)
            if abs(math.remainder(difference, 360) if key == "roll" else difference) > least:
                kept.setdefault(name, {})[key] = value
    return kept
