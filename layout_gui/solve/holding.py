"""Keeps a whole receiver matched: its main path, its twin branches and its other branches."""

import contextlib
import itertools
from collections.abc import Collection
from functools import partial

from layout_gui.analysis.rays import Route, follow, route_named
from layout_gui.analysis.result import Layout
from layout_gui.design import edits
from layout_gui.design.elements import Element, Feed
from layout_gui.design.model import MAIN_PATH, TELESCOPE, Design
from layout_gui.design.twins import twin_keys, twin_pairs
from layout_gui.solve import coupling, keeping
from layout_gui.solve.coupling import CheckIn
from layout_gui.solve.linkage import JOINT_KEYS, Joint, joints_to, joints_to_all
from layout_gui.solve.match import (
    NoSolution,
    focusing,
    has_closed_form,
    match_path,
    reshapable,
    yielding_station,
)

Pairs = list[tuple[Element, Element]]


def match(design: Design, *, fixed_feed: bool = False, check_in: CheckIn = lambda: None) -> Design:
    """Restore the match of every path that has the means. Mirrors move only for a made or anchored part.

    A search calls `check_in` between its steps, which may raise to end it.
    """
    return hold(None, design, fixed_feed=fixed_feed, check_in=check_in)


def may_search(design: Design) -> bool:
    """Whether a match may be numerical, and so slow and inexact."""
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
        locked = keeping.edited_joints(before, design) if before else ()
    twins = {branch.name: pairs for branch, pairs in twin_pairs(design)}
    if before is not None and twins:
        design = _from_twins(before, design)
        pairs = itertools.chain(*twins.values())
        locked = {*locked, *((a.name, "distance") for a, b in pairs if (b.name, "distance") in locked)}
    old = {route.name: route for route in follow(before)} if before else {}
    main = route_named(design, MAIN_PATH)
    if has_closed_form(design, main, fixed_feed) or _differ(old.get(MAIN_PATH), main):
        design = _matched(before, design, MAIN_PATH, fixed_feed, locked, check_in)
    for branch in design.branches_in_order():
        if branch.name in twins:
            design = _twinned(before, design, branch.name, locked, check_in)
            continue
        route = route_named(design, branch.name)
        if focusing(route) and _differ(old.get(branch.name), route):
            try:
                design = _matched(before, design, branch.name, False, locked, check_in)
            except NoSolution as error:
                raise NoSolution(f"on the path '{branch.name}', {error}") from None
    return design


def placing(design: Design, name: str) -> set[Joint]:
    """The joints to lock so that a dragged part stays under the cursor; of a feed, only its distance."""
    return {(name, "distance")} if design.element(name).is_feed else set(joints_to(design, name))


def shortfalls(matched: Layout) -> dict[str, float]:
    """The worst coupling of each path that made or anchored parts leave inexact."""
    if not may_search(matched.design):
        return {}
    twins = {branch.name for branch, _ in twin_pairs(matched.design)}
    paths = [path for path in matched.paths if focusing(path.route) or path.name in twins]
    found = {path.name: min(path.beams.coupling.tolist()) for path in paths}
    return {path: worst for path, worst in found.items() if worst < 1 - coupling.EQUALLY_GOOD}


def _matched(
    before: Design | None,
    design: Design,
    path: str,
    fixed_feed: bool,
    locked: Collection[Joint],
    check_in: CheckIn,
) -> Design:
    route = route_named(design, path)
    if has_closed_form(design, route, fixed_feed):
        try:
            return _with_branches(design, _exact(before, design, path, fixed_feed), path)
        except keeping.Hindered:
            pass
        except NoSolution:
            if not any(each.element.made and each.element.power for each in route.own):
                raise
    return _coupled(before, design, path, fixed_feed, locked, check_in)


def _exact(before: Design | None, design: Design, path: str, fixed_feed: bool) -> Design:
    try:
        return match_path(
            design, path, fixed_feed=fixed_feed, keep_length=_length_edited(before, design, path)
        )
    except NoSolution:
        # A one-off match may change a horn's aperture where no length will do. In a drag it would jump.
        if before is None:
            with contextlib.suppress(NoSolution):
                return match_path(design, path, fixed_feed=fixed_feed, keep_length=True)
        raise


def _coupled(
    before: Design | None,
    design: Design,
    path: str,
    fixed_feed: bool,
    locked: Collection[Joint],
    check_in: CheckIn,
) -> Design:
    solve = coupling.improved if before else partial(coupling.best, check_in=check_in)
    route = route_named(design, path)
    places = keeping.anchors(design)
    if fixed_feed:
        places[route.feed.name] = route.stations[-1].position
    solved = solve(design, path, locked, places)
    if len(route_named(solved, path).panes) != len(route.panes):
        # A part has moved past a pane, which the match has then to allow for.
        solved = coupling.improved(solved, path, locked, places)
    try:
        return _with_branches(design, solved, path)
    except keeping.Hindered:
        # A branch cannot reach its anchored parts from there, so its fork stays. What follows may still move.
        forks = [each.name for each in route.own if _leads_to_anchor(design, each.name)]
        places |= {each.name: each.position for each in route.own if each.name in forks}
        return solve(design, path, {*locked, *joints_to_all(design, forks)}, places)


def _leads_to_anchor(design: Design, name: str) -> bool:
    return any(each.anchored for branch in edits.dependent_branches(design, name) for each in branch.elements)


def _with_branches(design: Design, solved: Design, path: str) -> Design:
    """A solved path stays as it is, and its branches find their anchored parts again."""
    has_branches = any(design.path_of(branch.origin) == path for branch in design.branches)
    if not (has_branches and keeping.anchors(design)):
        return solved
    return keeping.kept(design, solved, joints_to_all(design, [route_named(design, path).feed.name]))


def solved_keys(design: Design, fixed_feed: bool) -> set[tuple[str, str]]:
    """The handles and keys that holding the match always sets."""
    found = set()
    for route in follow(design):
        free, fixed = reshapable(route), fixed_feed and route.name == MAIN_PATH
        found |= {(station.name, key) for station in free for key in ("focal_length", "sky_focus")}
        if not has_closed_form(design, route, fixed):
            continue
        if fixed:
            found.add((TELESCOPE, "focus_distance"))
        elif free:
            found.add((yielding_station(design, route).name, "distance"))
    return found


def same_optics(first: Design, second: Design) -> bool:
    """Whether two designs differ only in what a match does not depend on, nor sets."""
    old, new = follow(first), follow(second)
    return len(old) == len(new) and not any(map(_differ, old, new))


def _twinned(
    before: Design | None, design: Design, path: str, locked: Collection[Joint], check_in: CheckIn
) -> Design:
    """A twin takes its parent's optics. If a made or anchored part keeps it from that, it is solved alone."""

    def pairs() -> Pairs:
        return next(pairs for twin, pairs in twin_pairs(design) if twin.name == path)

    uncopied = pairs()
    design = _copied(design, uncopied, uncopied)
    if all(twin_keys(parent) == twin_keys(own) for parent, own in pairs()):
        return design
    return _coupled(before, design, path, False, locked, check_in)


def _copied(design: Design, pairs: Pairs, among: Pairs) -> Design:
    """Nothing that is made is reshaped, and distances are shared only while neither twin is anchored."""

    def copied(unshared: Collection[str]) -> Design:
        changes = {
            copy.name: {
                key: value
                for key, value in twin_keys(original).items()
                if key not in unshared and not keeping.is_fixed(copy, key)
            }
            for original, copy in pairs
        }
        return edits.update(design, changes)

    if not pairs:
        return design
    if not any(element.anchored for pair in among for element in pair):
        with contextlib.suppress(keeping.Hindered):
            return _with_branches(design, copied(()), design.path_of(pairs[0][1].name))
    return copied(JOINT_KEYS)


def _from_twins(before: Design, design: Design) -> Design:
    """Where the edit was made on a twin, its parent takes it over."""

    def edited(element: Element) -> bool:
        old = before.records.get(element.name)
        return isinstance(old, Element) and twin_keys(old) != twin_keys(element)

    for _, pairs in list(twin_pairs(design)):
        taken_over = [(own, parent) for parent, own in pairs if edited(own) and not edited(parent)]
        design = _copied(design, taken_over, pairs)
    return design


def _length_edited(before: Design | None, design: Design, path: str) -> bool:
    feed = route_named(design, path).feed
    old = before.records.get(feed.name) if before else None
    if not isinstance(old, Feed):
        return False
    return old.aperture_w == feed.aperture_w and old.aperture_curvature != feed.aperture_curvature


def _differ(old: Route | None, new: Route) -> bool:
    return old is None or _optics(old) != _optics(new)


def _optics(route: Route) -> tuple[object, ...]:
    levels = [round(level, 7) for level in itertools.accumulate(route.gaps)]
    gaps = [
        (level, s.element.power) for level, s in zip(levels, route.stations, strict=True) if s.element.power
    ]
    horns = [(horn.aperture_w, horn.aperture_curvature) for horn in (route.feed, route.far_horn) if horn]
    return gaps, levels[-1], horns, route.telescope
