"""Keeps a whole receiver matched: its main path, its twin branches and its other branches."""

import contextlib
import itertools
import math
from collections.abc import Collection
from functools import partial

from layout_gui.analysis.result import Layout
from layout_gui.beams.routes import Route, follow, route_named
from layout_gui.design import edits
from layout_gui.design.elements import Element
from layout_gui.design.model import MAIN_PATH, TELESCOPE, Design
from layout_gui.design.twins import twin_keys, twin_pairs
from layout_gui.errors import NoSolution
from layout_gui.solve.kinematics import constraints
from layout_gui.solve.kinematics.linkage import JOINT_KEYS, Joint, joints_to, joints_to_all
from layout_gui.solve.match import numerical
from layout_gui.solve.match.closed_form import (
    LEAST_COUPLING,
    has_closed_form,
    match_path,
    refuse_narrow_waists,
    yielding_visit,
)
from layout_gui.solve.match.numerical import CheckIn

Pairs = list[tuple[Element, Element]]  # elements of a path, each with its counterpart on a twin

_SUITED_LENGTH = 0.2  # a horn that is within this share of the exact match's length counts as cut for it
_HELD_SLACK = 1.25  # under `LEAST_COUPLING`, a move may multiply the loss of an inexact match by this much
_COMPARED_DECIMALS = 7  # of a distance in mm, in telling whether an edit has changed the optics


def match(design: Design, *, fixed_feed: bool = False, check_in: CheckIn = lambda: None) -> Design:
    """Restore the match of every path that has the means. Mirrors move only for a made or anchored part.

    A search calls `check_in` between its steps, which may raise to end it.
    """
    return hold(None, design, fixed_feed=fixed_feed, check_in=check_in)


def may_search(design: Design) -> bool:
    """Whether made or anchored parts may make a match numerical, and so slow and inexact."""
    return any(element.made or element.anchored for element in design.all_elements())


def hold(
    before: Design | None,
    design: Design,
    *,
    fixed_feed: bool = False,
    locked: Collection[Joint] | None = None,
    check_in: CheckIn = lambda: None,
) -> Design:
    """Restore the match after an edit of `before`. Raises `NoSolution` with the reason.

    Where it has to solve for distances it leaves the `locked` joints: by default those that the edit has set.
    """
    if locked is None:
        locked = constraints.edited_joints(before, design) if before else ()
    twins = {branch.name: pairs for branch, pairs in twin_pairs(design)}
    if before is not None and twins:
        design = _from_twins(before, design)
        pairs = itertools.chain(*twins.values())
        shared = [(parent.name, "distance") for parent, own in pairs if (own.name, "distance") in locked]
        locked = {*locked, *shared}
    old_routes = {route.name: route for route in follow(before)} if before else {}
    main = route_named(design, MAIN_PATH)
    if has_closed_form(design, main, fixed_feed) or _differ(old_routes.get(MAIN_PATH), main):
        design = _matched(before, design, MAIN_PATH, fixed_feed, locked, check_in)
    for branch in design.branches_in_order():
        if branch.name in twins:
            design = _twinned(before, design, branch.name, locked, check_in)
            continue
        route = route_named(design, branch.name)
        if route.focusing and _differ(old_routes.get(branch.name), route):
            try:
                design = _matched(before, design, branch.name, False, locked, check_in)
            except NoSolution as error:
                raise NoSolution(f"on the path '{branch.name}', {error}") from None
    return design


def joints_locked_by_drag(design: Design, name: str) -> set[Joint]:
    """The joints to lock so that a dragged part stays under the cursor; of a feed, only its distance."""
    return {(name, "distance")} if design.element(name).is_feed else set(joints_to(design, name))


def shortfalls(matched: Layout) -> dict[str, float]:
    """The worst coupling of each path that made or anchored parts, or a horn that is kept, leave inexact."""
    twins = {branch.name for branch, _ in twin_pairs(matched.design)}
    focusing_counts = {
        path.name: len(path.route.focusing) for path in matched.paths if path.name not in twins
    }
    if not (may_search(matched.design) or 1 in focusing_counts.values()):
        return {}
    solved = twins | {path for path, count in focusing_counts.items() if count}
    couplings = {
        path.name: min(path.beams.coupling.tolist()) for path in matched.paths if path.name in solved
    }
    return {path: worst for path, worst in couplings.items() if worst < 1 - numerical.EQUALLY_GOOD}


def why_horn_is_kept(design: Design, path: str) -> str:
    """A clause that says what an exact match would ask of a path with one focusing element.

    The clause is empty if the path has that match.

    It is empty too for a twin or any other path, and where made or anchored parts rule out the closed form.
    """
    route = route_named(design, path)
    is_twin = any(branch.name == path for branch, _ in twin_pairs(design))
    if is_twin or len(route.focusing) != 1 or not has_closed_form(design, route, False):
        return ""
    try:
        wanted = route_named(_exact_with_one(design, design, path), path).feed
    except NoSolution as error:
        return str(error)
    if not wanted.length_key or math.isclose(wanted.aperture_curvature, route.feed.aperture_curvature):
        return ""
    return f"{wanted.name} would have to be {wanted.length:.1f} mm long"


def _matched(
    before: Design | None,
    design: Design,
    path: str,
    fixed_feed: bool,
    locked: Collection[Joint],
    check_in: CheckIn,
) -> Design:
    """The design with one path matched: in closed form where that is possible, or else numerically."""
    route = route_named(design, path)
    has_one = len(route.focusing) == 1
    if has_closed_form(design, route, fixed_feed):
        try:
            if has_one and not fixed_feed:
                return _matched_with_one(before, design, path, check_in)
            return _with_branches(design, match_path(design, path, fixed_feed=fixed_feed), path)
        except constraints.Hindered:
            pass
        except NoSolution:
            if not any(each.element.made and each.element.power for each in route.own):
                raise
    solved = _matched_numerically(before, design, path, fixed_feed, locked, check_in)
    if has_one:
        refuse_narrow_waists(_paraxial_reference(before, design, path), solved, path)
    return solved


def _matched_with_one(before: Design | None, design: Design, path: str, check_in: CheckIn) -> Design:
    """The exact match by the horn's length, or else the best coupling with the horn as it is.

    A move never changes from one way to the other, since the horn's length would jump in a drag.
    """
    route = route_named(design, path)
    old = _route_with_one(before, path)
    moved_from = before if old and _ends(old) == _ends(route) else None
    reference = _paraxial_reference(before, design, path)
    keeps_horn = before and old and (_length_edited(old, route) or not _horn_suits(before, path))
    if not keeps_horn:
        try:
            return _with_branches(design, _exact_with_one(reference, design, path), path)
        except NoSolution as error:
            if moved_from or isinstance(error, constraints.Hindered):
                raise
    solved = _matched_numerically(before, design, path, False, _all_but_feed_distance(design, path), check_in)
    refuse_narrow_waists(reference, solved, path)
    if moved_from:
        _refuse_lost_coupling(moved_from, solved, path)
    return solved


def _exact_with_one(reference: Design, design: Design, path: str) -> Design:
    """The design matched in closed form. Raises if that loses a paraxial beam that `reference` has."""
    matched = match_path(design, path)
    refuse_narrow_waists(reference, matched, path)
    return matched


def _route_with_one(design: Design | None, path: str) -> Route | None:
    """The route of a path, if the design has that path and it has one focusing element."""
    routes = follow(design) if design else ()
    return next((each for each in routes if each.name == path and len(each.focusing) == 1), None)


def _paraxial_reference(before: Design | None, design: Design, path: str) -> Design:
    """The design whose beam the match has to keep paraxial: after a mere move, that from before it."""
    old = _route_with_one(before, path)
    return before if before and old and _ends(old) == _ends(route_named(design, path)) else design


def _horn_suits(design: Design, path: str) -> bool:
    """Whether a path has an exact match, and its horn about the length that this takes."""
    try:
        matched = _exact_with_one(design, design, path)
    except NoSolution:
        return False
    present, wanted = (route_named(each, path).feed for each in (design, matched))
    return bool(present.length_key) and math.isclose(present.length, wanted.length, rel_tol=_SUITED_LENGTH)


def _all_but_feed_distance(design: Design, path: str) -> set[Joint]:
    """The joints to lock so that a search moves no more than the closed form does."""
    route = route_named(design, path)
    joints = {(visit.name, key) for visit in route.visits for key in JOINT_KEYS}
    return joints - {(yielding_visit(design, route).name, "distance")}


def _refuse_lost_coupling(before: Design, solved: Design, path: str) -> None:
    """Raise `NoSolution` if a move leaves a path unmatched, and clearly worse than it could be before."""
    coupling = numerical.worst(solved, path)
    if coupling >= LEAST_COUPLING:
        return
    at_best = numerical.improved(before, path, _all_but_feed_distance(before, path), {})
    if 1 - coupling > _HELD_SLACK * (1 - numerical.worst(at_best, path)):
        reason = why_horn_is_kept(solved, path) or "the exact match is out of reach"
        raise NoSolution(f"{reason}. As it is, it couples only {numerical.percentage(coupling)}")


def _matched_numerically(
    before: Design | None,
    design: Design,
    path: str,
    fixed_feed: bool,
    locked: Collection[Joint],
    check_in: CheckIn,
) -> Design:
    """The design with one path's best coupling: downhill after an edit, or else from many starts."""
    solve = numerical.improved if before else partial(numerical.best, check_in=check_in)
    route = route_named(design, path)
    places = constraints.anchors(design)
    if fixed_feed:
        places[route.feed.name] = route.visits[-1].position
    solved = solve(design, path, locked, places)
    if len(route_named(solved, path).panes) != len(route.panes):
        # A part has moved past a pane, which the match has then to allow for.
        solved = numerical.improved(solved, path, locked, places)
    try:
        return _with_branches(design, solved, path)
    except constraints.Hindered:
        # A branch cannot reach its anchored parts from there, so its fork stays. What follows may still move.
        forks = [visit.name for visit in route.own if _leads_to_anchor(design, visit.name)]
        places |= {visit.name: visit.position for visit in route.own if visit.name in forks}
        return solve(design, path, {*locked, *joints_to_all(design, forks)}, places)


def _leads_to_anchor(design: Design, name: str) -> bool:
    """Whether any branch that depends on this element has an anchored part."""
    return any(each.anchored for branch in edits.dependent_branches(design, name) for each in branch.elements)


def _with_branches(design: Design, solved: Design, path: str) -> Design:
    """The design `solved`, with the anchored parts of a path's branches back in their places.

    The solved path itself stays as it is.
    """
    has_branches = any(design.path_of(branch.origin) == path for branch in design.branches)
    if not (has_branches and any(element.anchored for element in design.all_elements())):
        return solved
    return constraints.with_anchors_restored(
        design, solved, joints_to_all(design, [route_named(design, path).feed.name])
    )


def solved_keys(design: Design, fixed_feed: bool) -> set[tuple[str, str]]:
    """The handles and keys that holding the match always sets."""
    keys = set()
    for route in follow(design):
        free = route.reshapable
        fixed = fixed_feed and route.name == MAIN_PATH
        keys |= {(visit.name, key) for visit in free for key in ("focal_length", "sky_focus")}
        if not has_closed_form(design, route, fixed):
            continue
        if fixed:
            keys.add((TELESCOPE, "focus_distance"))
        elif free:
            keys.add((yielding_visit(design, route).name, "distance"))
    return keys


def same_optics(first: Design, second: Design) -> bool:
    """Whether two designs differ only in what a match does not depend on, nor sets."""
    old, new = follow(first), follow(second)
    return len(old) == len(new) and not any(map(_differ, old, new))


def _twinned(
    before: Design | None, design: Design, path: str, locked: Collection[Joint], check_in: CheckIn
) -> Design:
    """The design with a twin given its parent's optics.

    If a made or anchored part keeps the twin from that, it is solved alone.
    """

    def pairs() -> Pairs:
        return next(pairs for twin, pairs in twin_pairs(design) if twin.name == path)

    uncopied = pairs()
    design = _copied(design, uncopied, uncopied)
    if all(twin_keys(parent) == twin_keys(own) for parent, own in pairs()):
        return design
    return _matched_numerically(before, design, path, False, locked, check_in)


def _copied(design: Design, pairs: Pairs, among: Pairs) -> Design:
    """The design with the twin keys of the first element of each pair copied to the second.

    Nothing that is made is reshaped, and joints are shared only while no element in `among` is anchored.
    """

    def copied(unshared: Collection[str]) -> Design:
        changes = {
            copy.name: {
                key: value
                for key, value in twin_keys(original).items()
                if key not in unshared and not constraints.is_fixed(copy, key)
            }
            for original, copy in pairs
        }
        return edits.update(design, changes)

    if not pairs:
        return design
    if not any(element.anchored for pair in among for element in pair):
        with contextlib.suppress(constraints.Hindered):
            return _with_branches(design, copied(()), design.path_of(pairs[0][1].name))
    return copied(JOINT_KEYS)


def _from_twins(before: Design, design: Design) -> Design:
    """The design with each edit that was made on a twin taken over by its parent."""

    def edited(element: Element) -> bool:
        old = before.records.get(element.name)
        return isinstance(old, Element) and twin_keys(old) != twin_keys(element)

    for _, pairs in list(twin_pairs(design)):
        taken_over = [(own, parent) for parent, own in pairs if edited(own) and not edited(parent)]
        design = _copied(design, taken_over, pairs)
    return design


def _length_edited(old: Route, new: Route) -> bool:
    """Whether the feed has the same aperture as before, but another curvature there."""
    same_aperture = old.feed.aperture_w == new.feed.aperture_w
    return same_aperture and old.feed.aperture_curvature != new.feed.aperture_curvature


def _differ(old: Route | None, new: Route) -> bool:
    return old is None or _optics(old) != _optics(new)


def _optics(route: Route) -> tuple[object, ...]:
    """The values on which a match depends: each power with its distance, the length, and the ends."""
    distances = [round(distance, _COMPARED_DECIMALS) for distance in itertools.accumulate(route.gaps)]
    powers = [
        (distance, visit.element.power)
        for distance, visit in zip(distances, route.visits, strict=True)
        if visit.element.power
    ]
    return powers, distances[-1], _ends(route)


def _ends(route: Route) -> tuple[object, ...]:
    """The beams that a path has to join: those of its horns, and the telescope's."""
    horns = [(horn.aperture_w, horn.aperture_curvature) for horn in (route.feed, route.far_horn) if horn]
    return horns, route.telescope
