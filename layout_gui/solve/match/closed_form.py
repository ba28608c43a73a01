"""The frequency-independent match, in closed form.

It holds when the ray matrix from the feed's aperture to the secondary images one on the other (B = 0) with
the magnification A that gives the goal taper, and with the C that gives the telescope's curvature.

In the formulae, `a` and `c` are that A and C. `ka`, `kb`, `kc` and `kd` are the entries of the known matrix
from the focusing element nearest the sky to the secondary, or to the far horn.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from layout_gui.beams.gaussian_beam import Beams
from layout_gui.beams.routes import Route, Visit, route_named
from layout_gui.design import edits
from layout_gui.design.elements import Feed
from layout_gui.design.keys import DesignError
from layout_gui.design.model import ENTRY, MAIN_PATH, TELESCOPE, Design
from layout_gui.errors import NoSolution
from layout_gui.optics import beam
from layout_gui.optics.ray_matrices import RayMatrix

LEAST_COUPLING = 0.99  # of a path that counts as matched
_LEAST_POWER = 1e-9  # per mm; a focal length of 1000 km
_SAME_FRONT = 1e-9  # radians at one beam radius; two phase fronts that differ by less are the same
_LEAST_GROWTH = 1e-9  # mm; a distance that would change by no more is left as it was typed


class _Solution(NamedTuple):
    """The values that give one path its exact match."""

    powers: tuple[float, ...]  # 1/f, from the sky to the feed
    feed_distance: float  # from the last focusing element, in mm
    aperture_curvature: float  # at the feed, in 1/mm
    target_curvature: float  # at the secondary or the far horn, in 1/mm


def has_closed_form(design: Design, route: Route, fixed_feed: bool) -> bool:
    """Whether all that `match_path` would set is free: nothing of it made, and nothing of it anchored."""
    free = route.focusing
    if any(visit.element.made for visit in free) or (len(free) == 1 and route.feed.made):
        return False
    moving = route.visits[route.index(yielding_visit(design, route).name) :]
    return fixed_feed or not free or not any(visit.element.anchored for visit in moving)


def match_path(design: Design, path: str = MAIN_PATH, *, fixed_feed: bool = False, tries: int = 4) -> Design:
    """Solve one path, leaving its mirrors where they are and its feed's aperture as it is.

    With `fixed_feed` the telescope's focus moves in place of the feed. One focusing element is a freedom
    short, so the horn's length changes too.
    """
    route = route_named(design, path)
    free = route.focusing
    if not free:
        raise NoSolution(f"the path '{path}' has no curved mirror or lens to match with")
    if fixed_feed and (len(free) < 2 or route.telescope is None):
        raise NoSolution("with the feed fixed, the match needs a telescope and two focusing elements")
    if len(free) == 2 and free[0].length == free[1].length:
        raise NoSolution(f"{free[0].name} and {free[1].name} lie in one place, so they act as one element")
    solutions = (
        _two_element_solutions(route, free, fixed_feed)
        if len(free) == 2
        else _one_element_solutions(route, free[0])
    )
    present = [visit.element.power for visit in free]
    reasons = []
    for solution in sorted(solutions, key=lambda each: math.dist(each.powers, present)):
        try:
            matched = _apply(design, route, free, solution)
        except DesignError as error:
            reasons.append(str(error))
            continue
        if not route.glazing or _pane_lengths(route_named(matched, path)) == _pane_lengths(route):
            return matched
        if not tries:
            raise NoSolution(f"{route.feed.name} would have to lie within a window or a filter")
        # The feed has moved past a pane, which the match has then to allow for.
        return match_path(matched, path, fixed_feed=fixed_feed, tries=tries - 1)
    names = " and ".join(visit.name for visit in free)
    raise NoSolution(reasons[0] if reasons else f"no horn gives the goal taper with {names} at this distance")


def _pane_lengths(route: Route) -> list[float]:
    """The length of the path within each pane, in mm, rounded so that two routes compare."""
    return [round(pane.end - pane.start, 9) for pane in route.panes]


def _reduced_distance(route: Route, first: Visit, last: Visit) -> float:
    """The distance between two visits as the beam finds it, with panes allowed for, in mm."""
    return sum(route.gaps[route.index(first.name) + 1 : route.index(last.name) + 1])


def _beyond(route: Route, last: Visit) -> tuple[RayMatrix, float, float]:
    """The ray matrix from past a visit to the path's end, and the w and curvature wanted there."""
    matrix = route.ray_matrix(route.index(last.name))
    if route.telescope:
        return matrix, route.telescope.goal_w, 1 / route.telescope.focus_distance
    assert route.far_horn
    return matrix, route.far_horn.aperture_w, -route.far_horn.aperture_curvature


def _two_element_solutions(route: Route, free: list[Visit], fixed_feed: bool) -> Iterator[_Solution]:
    """The matches by two focusing elements: at most one for each sign of A."""
    (ka, kb, kc, kd), goal_w, curvature = _beyond(route, free[0])
    feed = route.feed
    gap = _reduced_distance(route, *free)
    for a in (goal_w / feed.aperture_w, -goal_w / feed.aperture_w):
        c = a * curvature - feed.aperture_curvature / a
        wanted = curvature
        distance = _reduced_distance(route, free[1], route.visits[-1])
        try:
            if fixed_feed:
                c = (kd * a + (kb / a + gap) / distance) / kb
                wanted = (c + feed.aperture_curvature / a) / a
            # With the outer gaps taken off, what is left is two thin elements `gap` apart.
            inner_a = kd * a - kb * c
            if not fixed_feed:
                distance = -(kb / a + gap) / inner_a
        except ZeroDivisionError:
            continue
        inner_d = ka / a - distance * (ka * c - kc * a)
        powers = ((1 - inner_d) / gap, (1 - inner_a) / gap)
        yield _Solution(powers, distance, feed.aperture_curvature, wanted)


def _one_element_solutions(route: Route, only: Visit) -> Iterator[_Solution]:
    """The matches by one focusing element and the curvature at the feed's aperture."""
    (ka, kb, kc, kd), goal_w, curvature = _beyond(route, only)
    feed = route.feed
    if kb == 0:
        return
    # One element needs square A² - A + kb · (the aperture's curvature) = 0.
    square = kd - kb * curvature
    for a in (-goal_w / feed.aperture_w, goal_w / feed.aperture_w):
        distance = -kb / a
        aperture_curvature = (a - square * a * a) / kb
        # Of the two signs, only one puts the feed in front of the element.
        if distance > 0:
            c = a * curvature - aperture_curvature / a
            yield _Solution((kc * a - ka * c,), distance, aperture_curvature, curvature)


def _apply(design: Design, route: Route, free: list[Visit], solution: _Solution) -> Design:
    """The design with a solution's values. Raises `NoSolution` if they cannot be built."""
    changes: dict[str, Any] = {}
    for visit, power in zip(free, solution.powers, strict=True):
        if abs(power) < _LEAST_POWER:
            raise NoSolution(f"{visit.name} would have to be flat")
        changes[visit.name] = visit.element.refocused(power)
    changes[route.feed.name] = _reshaped(route.feed, solution.aperture_curvature)
    yielding = yielding_visit(design, route)
    growth = solution.feed_distance - _reduced_distance(route, free[-1], route.visits[-1])
    if abs(growth) > _LEAST_GROWTH:
        distance = yielding.element.distance + growth
        if distance < 0:
            before = route.visits[route.index(yielding.name) - 1].name
            raise NoSolution(f"{yielding.name} would have to lie {-distance:.1f} mm behind {before}")
        changes[yielding.name] = replace(changes.get(yielding.name, yielding.element), distance=distance)
    if route.telescope and solution.target_curvature != 1 / route.telescope.focus_distance:
        if solution.target_curvature <= 0:
            raise NoSolution("the telescope's focus would have to lie behind the secondary")
        changes[TELESCOPE] = replace(route.telescope, focus_distance=1 / solution.target_curvature)
        changes[ENTRY] = replace(design.entry, to_secondary=route.to_secondary)
    return edits.substitute(design, changes)


def yielding_visit(design: Design, route: Route) -> Visit:
    """The visit whose distance the match changes: the feed, or a splitter that stays with its horn."""
    with_feed = {branch.origin for branch in design.branches if design.side_of(branch) == "feed"}
    yielding = route.visits[-1]
    for visit in reversed(route.own[:-1]):
        if visit.element.reflects or visit.element.power:
            break
        if visit.name in with_feed:
            yielding = visit
    return yielding


def _reshaped(feed: Feed, curvature: float) -> Feed:
    """The feed with the same aperture, and the length that gives this curvature there, in 1/mm."""
    if curvature == feed.aperture_curvature:
        return feed
    if not feed.length_key:
        if abs(curvature - feed.aperture_curvature) * feed.aperture_w < _SAME_FRONT:
            return feed
        raise NoSolution(f"{feed.name} would need another {feed.size_key}, since it has no length to change")
    if curvature <= 0:
        raise NoSolution(f"{feed.name} would have to be endlessly long; move the optics away from the focus")
    if curvature * getattr(feed, feed.size_key) >= 2:
        raise NoSolution(f"{feed.name} would have to be shorter than its aperture's radius")
    return feed.with_curvature(curvature)


def refuse_narrow_waists(before: Design, matched: Design, path: str) -> None:
    """Raise `NoSolution` if a path is paraxial in `before`, and is not in `matched`."""
    waist, name = _narrowest_waist(matched, path)
    if waist < beam.LEAST_WAIST <= _narrowest_waist(before, path)[0]:
        raise NoSolution(
            f"{name} would have to make a waist of {math.floor(100 * waist) / 100:.2f} wavelengths, "
            f"and under {beam.LEAST_WAIST:g} a beam is not paraxial"
        )


def _narrowest_waist(design: Design, path: str) -> tuple[float, str]:
    """A path's narrowest waist in the band, in wavelengths, and the name of the part that makes it."""
    route = route_named(design, path)
    beams = Beams(route, np.array(design.frequencies, float))
    waists = (beam.waist(beams.q_sky, beams.wavelengths) / beams.wavelengths).min(axis=1).tolist()
    return min(
        (waist, visit.name)
        for waist, visit in zip(waists, route.visits, strict=True)
        if visit.element.power or visit is route.visits[-1]
    )
