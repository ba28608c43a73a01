"""Keeps made parts as they are and anchored parts where they are, whatever is dragged, typed or solved.

An edit is first made as if nothing were anchored. The anchored parts are then put back: in closed form, by
re-aiming their neighbours, or else by the least change of the linkage that does it.
"""

import contextlib
import math
from collections.abc import Collection, Iterable, Mapping

from layout_gui.beams.poses import Poses, place
from layout_gui.beams.routes import Route, lineage, route_named
from layout_gui.design import edits
from layout_gui.design.elements import Element
from layout_gui.design.keys import DesignError, Record
from layout_gui.design.model import MAIN_PATH, Design
from layout_gui.errors import NoSolution
from layout_gui.geometry.vectors import Vector, along, subtract
from layout_gui.solve.kinematics import least_squares, moving
from layout_gui.solve.kinematics.linkage import JOINT_KEYS, Joint, Linkage, joints_to_all
from layout_gui.solve.kinematics.made import is_fixed, with_fixed_surfaces

__all__ = ["Hindered", "anchors", "edited_joints", "is_fixed", "kept", "move", "refuse_change", "refuse_move"]

_IN_PLACE = 1e-7  # mm
_LEAST_PROGRESS = 1e-3  # of the way to a target; a part that gets no further is stuck


class Hindered(NoSolution):
    """A part that is made or anchored is in the way of an edit."""


def refuse_change(record: Record, key: str) -> None:
    """Raise if a drag or a solver may not change this key."""
    if is_fixed(record, key):
        name = record.handle
        raise Hindered(f"{name} is made, so it keeps its {key.replace('_', ' ')}; untick made to change that")


def refuse_move(record: Record) -> None:
    if isinstance(record, Element) and record.anchored:
        raise Hindered(f"{record.name} is anchored, so it stays where it is; untick anchored to move it")


def anchors(design: Design) -> dict[str, Vector]:
    """The places of the anchored parts."""
    names = [element.name for element in design.all_elements() if element.anchored]
    poses = place(design) if names else {}
    return {name: poses[name].position for name in names}


def edited_joints(before: Design, after: Design) -> set[Joint]:
    """The distances, bends and rolls that differ."""
    return {
        (element.name, key)
        for element in after.all_elements()
        if (old := before.records.get(element.name, element)) is not element
        for key in JOINT_KEYS
        if getattr(old, key, None) != getattr(element, key, None)
    }


def kept(before: Design, after: Design, locked: Collection[Joint] | None = None) -> Design:
    """An edited design, with its anchored parts back where they were. Raises `Hindered` if they cannot be.

    No made part's bend changes on the way, nor any `locked` joint: by default those that the edit has set.
    """
    if after is before:
        return with_fixed_surfaces(after)
    places = {
        name: at for name, at in anchors(before).items() if getattr(after.find(name), "anchored", False)
    }
    if _displaced(after, places):
        if locked is None:
            # Adding, removing or reordering parts shares out distances that nobody has asked for.
            same_parts = [each.name for each in before.all_elements()] == [
                each.name for each in after.all_elements()
            ]
            locked = edited_joints(before, after) if same_parts else ()
        after = _reaimed(before, after, places, locked) or _linked(after, places, locked)
    return with_fixed_surfaces(after)


def move(design: Design, name: str, target: Vector, *, loose_feed: bool = False) -> Design:
    """As `moving.move`, or as near to `target` as the made and anchored parts allow."""
    refuse_move(design.element(name))
    freely = moving.move(design, name, target, loose_feed=loose_feed)
    if not any(element.made or element.anchored for element in design.all_elements()):
        return freely
    goal = {name: place(freely)[name].position}
    unbent = _with_made_bends(design, freely, name)
    if not _displaced(unbent, goal):
        with contextlib.suppress(Hindered):
            return kept(design, unbent, joints_to_all(design, [name]))
    return _drawn_toward(design, name, goal[name])


def _with_made_bends(design: Design, moved: Design, name: str) -> Design:
    """A made mirror cannot aim at what follows it, so that goes along."""
    bends = {each.name: {"bend": each.fold_angle} for each in design.all_elements() if is_fixed(each, "bend")}
    if name not in bends or not design.element(name).reflects:
        return edits.update(moved, bends)
    mirror, chain = design.element(name), design.chains()[design.path_of(name)]
    followers = {each.name: each for each in chain[chain.index(mirror) + 1 :]}
    bends[name]["roll"] = mirror.twist
    return edits.substitute(edits.update(moved, bends), followers)


def _displaced(design: Design, places: Mapping[str, Vector]) -> list[str]:
    poses = place(design) if places else {}
    return [name for name, point in places.items() if math.dist(poses[name].position, point) > _IN_PLACE]


def _reaimed(
    before: Design, after: Design, places: Mapping[str, Vector], locked: Collection[Joint]
) -> Design | None:
    """The closed form, unless that changes what it may not."""
    design, edited = after, edited_joints(before, after)
    old = place(before)
    # Branches that do not hang on each other share one edit. `waiting` has those paths and their forks.
    pending: moving.Changes = {}
    waiting: set[str] = set()
    try:
        for path in (MAIN_PATH, *(branch.name for branch in after.branches_in_order())):
            ancestry = _paths_and_forks(design, path)
            if waiting.intersection(ancestry):
                design, pending, waiting = edits.update(design, pending), {}, set()
            route = route_named(design, path)
            if targets := _corners_to_restore(old, route, places, edited):
                pending |= moving.placing(design, route, targets)
                waiting.update(ancestry[:2])
        design = edits.update(design, pending)
    except DesignError:
        return None
    for name, key in edited_joints(after, design):
        if (name, key) in locked or is_fixed(after.element(name), key):
            return None
    return None if _displaced(design, places) else design


def _paths_and_forks(design: Design, path: str) -> list[str]:
    """The names of a path, its fork, the path of that, and so on to the main path."""
    return [*(name for branch in lineage(design, path) for name in (branch.name, branch.origin)), MAIN_PATH]


def _corners_to_restore(
    old: Poses, route: Route, places: Mapping[str, Vector], edited: Collection[Joint]
) -> dict[str, Vector]:
    """A path's displaced anchors, and the corners beyond them, which those shield from the edit."""
    targets: dict[str, Vector] = {}
    shift, shielded = None, False
    for visit in route.own:
        name = visit.name
        shielded = shielded and name in old and (name, "distance") not in edited
        if moving.is_corner(route, visit):
            if name in places and (targets or math.dist(visit.position, places[name]) > _IN_PLACE):
                targets[name], shielded = places[name], True
            elif shielded:
                targets[name] = old[name].position
            elif shift:
                targets[name] = along(visit.position, shift, 1)
            if name in targets:
                shift = subtract(targets[name], visit.position)
            shielded = shielded and (name, "bend") not in edited and (name, "roll") not in edited
    return targets


def _linked(design: Design, places: Mapping[str, Vector], locked: Collection[Joint]) -> Design:
    """The nearest joints try first, and only then the riders and the paths that theirs branch from."""
    displaced = _displaced(design, places)
    for joints in (joints_to_all(design, places, nearest=True), joints_to_all(design, places)):
        linkage = Linkage(design, joints, locked)
        values = least_squares.satisfy(linkage.misses(places), linkage.present, linkage.unknowns)
        if values is not None:
            return linkage.posed(values)
    raise Hindered(
        f"{displaced[0]} is anchored, and its neighbours could not reach it; untick anchored to move it"
    )


def _drawn_toward(design: Design, name: str, goal: Vector) -> Design:
    places = anchors(design)
    linkage = Linkage(design, joints_to_all(design, [name, *places], nearest=True))
    held = linkage.misses(places) if places else None
    values, cost = least_squares.descend(
        linkage.misses({name: goal}), linkage.present, linkage.unknowns, held
    )
    way = math.dist(place(design)[name].position, goal)
    if way > _IN_PLACE and math.sqrt(cost) > (1 - _LEAST_PROGRESS) * way:
        raise Hindered(f"{name} cannot go that way, since {_hindrances(design.all_elements())}")
    return linkage.posed(values)


def _hindrances(elements: Iterable[Element]) -> str:
    found = [
        f"{each.name} is {'anchored' if each.anchored else 'made'}"
        for each in elements
        if each.anchored or is_fixed(each, "bend")
    ]
    return " and ".join(found) if len(found) < 4 else "too many parts are made or anchored"
