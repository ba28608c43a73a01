"""What an edit did besides what was asked for, in words."""

import math
from typing import NamedTuple

from layout_gui.analysis.result import Analysis, Layout
from layout_gui.design.elements import Element
from layout_gui.design.keys import keys_of
from layout_gui.design.model import Design
from layout_gui.reports.formats import trimmed
from layout_gui.solve.match import all_paths
from layout_gui.solve.match.closed_form import LEAST_COUPLING, has_closed_form
from layout_gui.solve.match.numerical import percentage

_LOST = 0.9  # the coupling under which a drag earns a word about Hold match
_SAME_SURFACE = 1e-4  # of incidence in radians, and of skew; a µm or so at the rim
_MOST_NAMED = 4


class Change(NamedTuple):
    part: str
    key: str
    old: str
    new: str


def of_values(before: Design, after: Design) -> list[Change]:
    """The numbers that a solver changed by as much as is shown of them."""
    found = []
    for handle, record in after.records.items():
        for name, spec in keys_of(type(record)).items():
            if spec.form == "number":
                values = (getattr(each, spec.attribute) for each in (before.records[handle], record))
                old, new = ("unset" if value is None else trimmed(value) for value in values)
                if old != new:
                    found.append(Change(handle, name, old, new))
    return found


def of_matching(before: Design, after: Design) -> str:
    found = of_values(before, after)
    named = [
        f"{each.part.strip('[]')} {each.key.replace('_', ' ')} {each.old} → {each.new}"
        for each in found[:_MOST_NAMED]
    ]
    rest = f", and {len(found) - _MOST_NAMED} more" if len(found) > _MOST_NAMED else ""
    return f"The match changed {', '.join(named)}{rest}." if found else ""


def recut(before: Analysis, after: Analysis) -> list[str]:
    """The mirrors that have another surface, though their focal lengths and foci were not edited."""

    def cut_by(element: Element) -> tuple[object, ...]:
        return element.kind, element.power, getattr(element, "sky_focus", None)

    return [
        name
        for name, conic in after.conics.items()
        if (old := before.conic(name))
        and cut_by(before.visits[name].element) == cut_by(after.visits[name].element)
        and math.hypot(conic.incidence - old.incidence, conic.skew - old.skew) > _SAME_SURFACE
    ]


def of_recutting(before: Analysis, after: Analysis) -> str:
    names = recut(before, after)
    if not names:
        return ""
    if len(names) == 1:
        return f"This recuts {names[0]}: it is another surface now."
    listed = f"{', '.join(names[:-1])} and {names[-1]}" if len(names) < 6 else f"{len(names)} mirrors"
    return f"This recuts {listed}: they are other surfaces now."


def of_exact_match(matched: Analysis, fixed_feed: bool) -> str:
    design, main = matched.design, matched.paths[0]
    if has_closed_form(design, main.route, fixed_feed) and not all_paths.why_horn_is_kept(design, main.name):
        return "The illumination is now frequency independent, at the goal taper."
    return "Matched: the coupling is at least 99.99 % over the band."


def of_inexact_match(matched: Layout) -> str:
    """Why the match is not exact, and its coupling. Nothing if it is exact."""
    figures = _shortfalls(matched)
    if not figures:
        return ""
    if reason := _why_horn_is_kept(matched):
        cause = f"There is no exact match: {reason}."
        return f"{cause} With the horn kept, the best coupling over the band is {figures}."
    cause = "There is no exact match with the parts that are made or anchored."
    return f"{cause} The best coupling over the band is {figures}."


def of_paths_left(matched: Analysis) -> str:
    """A branch may have nothing of its own to match with."""
    poor = [
        f"{path.name} couples only {percentage(worst)}"
        for path in matched.paths
        if path.route.telescope and (worst := float(path.beams.coupling.min())) < LEAST_COUPLING
    ]
    return f"Not every path could be matched: {', '.join(poor)}." if poor else ""


def of_held_match(matched: Analysis) -> str:
    figures = _shortfalls(matched)
    if not figures:
        return ""
    if reason := _why_horn_is_kept(matched):
        return f"With the horn kept, the coupling over the band is {figures}. For an exact match, {reason}."
    return f"With the parts that are made or anchored, the coupling over the band is {figures}."


def _why_horn_is_kept(matched: Layout) -> str:
    """The reason of the first inexact path that has one."""
    reasons = (all_paths.why_horn_is_kept(matched.design, path) for path in all_paths.shortfalls(matched))
    return next(filter(None, reasons), "")


def _shortfalls(matched: Layout) -> str:
    found = {path: percentage(worst) for path, worst in all_paths.shortfalls(matched).items()}
    named = bool(matched.design.branches)
    return ", ".join(f"{figure} on {path}" if named else figure for path, figure in found.items())


def of_lost_match(before: Analysis, after: Analysis) -> str:
    was, now = (min(float(path.beams.coupling.min()) for path in each.paths) for each in (before, after))
    lost = was >= LEAST_COUPLING and now < _LOST
    return "That has lost the match. Undo, or Hold match (H), restores it." if lost else ""
