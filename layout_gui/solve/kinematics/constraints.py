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

__all__ = [
    "Hindered",
    "anchors",
    "edited_joints",
    "is_fixed",
    "move",
    "refuse_change",
    "refuse_move",
    "with_anchors_restored",
]

_IN_PLACE = 1e-7  # mm
_LEAST_PROGRESS = 1e-3  # of the way to a target; a part that gets no further is stuck
_MOST_NAMED = 3  # hindering parts that a message lists


class Hindered(NoSolution):
    """A part that is made or anchored is in the way of an edit."""


def refuse_change(record: Record, key: str) -> None:
    """Raise if a drag or a solver may not change this key."""
    if is_fixed(record, key):
        name = record.handle
        raise Hindered(f"{name} is made, so it keeps its {key.replace('_', ' ')}; untick made to change that")


def refuse_move(record: Record) -> None:
    """Raise `Hindered` if the record is an anchored element."""
    if isinstance(record, Element) and record.anchored:
        raise Hindered(f"{record.name} is anchored, so it stays where it is; untick anchored to move it")


def anchors(design: Design) -> dict[str, Vector]:
    """The position of each anchored part, in mm, by its name."""
    names = [element.name for element in design.all_elements() if element.anchored]
    poses = place(design) if names else {}
    return {name: poses[name].position for name in names}


def edited_joints(before: Design, after: Design) -> set[Joint]:
    """The joints whose distance, bend or roll differs between two designs."""
    edited = set()
    for element in after.all_elements():
        old = before.records.get(element.name, element)
        if old is element:
            continue
        for key in JOINT_KEYS:
            if getattr(old, key, None) != getattr(element, key, None):
                edited.add((element.name, key))
    return edited


def with_anchors_restored(before: Design, after: Design, locked: Collection[Joint] | None = None) -> Design:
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
            old_names = [element.name for element in before.all_elements()]
            same_parts = old_names == [element.name for element in after.all_elements()]
            locked = edited_joints(before, after) if same_parts else ()
        after = _reaimed(before, after, places, locked) or _linked(after, places, locked)
    return with_fixed_surfaces(after)


def move(design: Design, name: str, target: Vector, *, loose_feed: bool = False) -> Design:
    """The design with an element as near to `target` as the made and anchored parts allow.

    The arguments are those of `moving.move`. Raises `Hindered` if the element cannot go that way at all.
    """
    refuse_move(design.element(name))
    freely = moving.move(design, name, target, loose_feed=loose_feed)
    if not any(element.made or element.anchored for element in design.all_elements()):
        return freely
    goal = {name: place(freely)[name].position}
    unbent = _with_made_bends(design, freely, name)
    if not _displaced(unbent, goal):
        with contextlib.suppress(Hindered):
            return with_anchors_restored(design, unbent, joints_to_all(design, [name]))
    return _drawn_toward(design, name, goal[name])


def _with_made_bends(design: Design, moved: Design, name: str) -> Design:
    """The design `moved`, with each made part's bend put back to what it is in `design`.

    A made mirror cannot aim at what follows it, so that goes along when the mirror moves.
    """
    bends = {each.name: {"bend": each.fold_angle} for each in design.all_elements() if is_fixed(each, "bend")}
    if name not in bends or not design.element(name).reflects:
        return edits.update(moved, bends)
    mirror = design.element(name)
    chain = design.chains()[design.path_of(name)]
    followers = {each.name: each for each in chain[chain.index(mirror) + 1 :]}
    bends[name]["roll"] = mirror.twist
    return edits.substitute(edits.update(moved, bends), followers)


def _displaced(design: Design, places: Mapping[str, Vector]) -> list[str]:
    """The names of the elements that are not at their `places`."""
    poses = place(design) if places else {}
    return [name for name, point in places.items() if math.dist(poses[name].position, point) > _IN_PLACE]


def _reaimed(
    before: Design, after: Design, places: Mapping[str, Vector], locked: Collection[Joint]
) -> Design | None:
    """The design with its anchors restored in closed form, or None if that changes what it may not."""
    design = after
    edited = edited_joints(before, after)
    old_poses = place(before)
    # Branches that do not hang on each other share one edit. `waiting` has those paths and their forks.
    pending: moving.Changes = {}
    waiting: set[str] = set()
    try:
        for path in (MAIN_PATH, *(branch.name for branch in after.branches_in_order())):
            ancestry = _paths_and_forks(design, path)
            if waiting.intersection(ancestry):
                design = edits.update(design, pending)
                pending, waiting = {}, set()
            route = route_named(design, path)
            if targets := _corners_to_restore(old_poses, route, places, edited):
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
    """The target positions of a path's displaced anchors and of the corners beyond them.

    A corner that an anchor shields from the edit goes back to its old place. Any other shifts as the corner
    before it does.
    """
    targets: dict[str, Vector] = {}
    shift = None  # of the last corner that has a target
    shielded = False  # whether an anchor lies before this visit, with no edited joint since
    for visit in route.own:
        name = visit.name
        shielded = shielded and name in old and (name, "distance") not in edited
        if moving.is_corner(route, visit):
            if name in places and (targets or math.dist(visit.position, places[name]) > _IN_PLACE):
                targets[name] = places[name]
                shielded = True
            elif shielded:
                targets[name] = old[name].position
            elif shift:
                targets[name] = along(visit.position, shift, 1)
            if name in targets:
                shift = subtract(targets[name], visit.position)
            shielded = shielded and (name, "bend") not in edited and (name, "roll") not in edited
    return targets


def _linked(design: Design, places: Mapping[str, Vector], locked: Collection[Joint]) -> Design:
    """The design with its anchors restored by the least change of the linkage.

    The nearest joints try first, and only then the riders and the paths that theirs branch from.
    """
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
    """The design with an element as near to `goal` as the linkage takes it while the anchors stay."""
    places = anchors(design)
    linkage = Linkage(design, joints_to_all(design, [name, *places], nearest=True))
    constraint = linkage.misses(places) if places else None
    values, cost = least_squares.descend(
        linkage.misses({name: goal}), linkage.present, linkage.unknowns, constraint
    )
    distance = math.dist(place(design)[name].position, goal)
    if distance > _IN_PLACE and math.sqrt(cost) > (1 - _LEAST_PROGRESS) * distance:
        raise Hindered(f"{name} cannot go that way, since {_hindrances(design.all_elements())}")
    return linkage.posed(values)


def _hindrances(elements: Iterable[Element]) -> str:
    """A clause for a message, which names the anchored parts and those whose bend is fixed."""
    reasons = [
        f"{element.name} is {'anchored' if element.anchored else 'made'}"
        for element in elements
        if element.anchored or is_fixed(element, "bend")
    ]
    return " and ".join(reasons) if len(reasons) <= _MOST_NAMED else "too many parts are made or anchored"
