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
_MOST_NAMED = 4  # changes in one sentence
_TOO_MANY_TO_NAME = 6  # recut mirrors; so many are only counted


class Change(NamedTuple):
    """One key of one part, with its old and its new value as text."""

    part: str
    key: str
    old: str
    new: str


def of_values(before: Design, after: Design) -> list[Change]:
    """The numbers that a solver changed by as much as is shown of them."""
    changes = []
    for handle, record in after.records.items():
        for name, spec in keys_of(type(record)).items():
            if spec.form == "number":
                values = (getattr(version, spec.attribute) for version in (before.records[handle], record))
                old, new = ("unset" if value is None else trimmed(value) for value in values)
                if old != new:
                    changes.append(Change(handle, name, old, new))
    return changes


def of_matching(before: Design, after: Design) -> str:
    """A sentence that lists what a match changed, or "" if it changed nothing."""
    changes = of_values(before, after)
    named = [
        f"{change.part.strip('[]')} {change.key.replace('_', ' ')} {change.old} → {change.new}"
        for change in changes[:_MOST_NAMED]
    ]
    rest = f", and {len(changes) - _MOST_NAMED} more" if len(changes) > _MOST_NAMED else ""
    return f"The match changed {', '.join(named)}{rest}." if changes else ""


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
    """A sentence that names the mirrors that an edit recut, or "" if it recut none."""
    names = recut(before, after)
    if not names:
        return ""
    if len(names) == 1:
        return f"This recuts {names[0]}: it is another surface now."
    listed = (
        f"{', '.join(names[:-1])} and {names[-1]}"
        if len(names) < _TOO_MANY_TO_NAME
        else f"{len(names)} mirrors"
    )
    return f"This recuts {listed}: they are other surfaces now."


def of_exact_match(matched: Analysis, fixed_feed: bool) -> str:
    """A sentence that says what an exact match has achieved."""
    design = matched.design
    main = matched.paths[0]
    if has_closed_form(design, main.route, fixed_feed) and not all_paths.why_horn_is_kept(design, main.name):
        return "The illumination is now frequency independent, at the goal taper."
    return "Matched: the coupling is at least 99.99 % over the band."


def of_inexact_match(matched: Layout) -> str:
    """The reason why the match is not exact, and its coupling; or "" if it is exact."""
    figures = _shortfalls(matched)
    if not figures:
        return ""
    if reason := _why_horn_is_kept(matched):
        cause = f"There is no exact match: {reason}."
        return f"{cause} With the horn kept, the best coupling over the band is {figures}."
    cause = "There is no exact match with the parts that are made or anchored."
    return f"{cause} The best coupling over the band is {figures}."


def of_paths_left(matched: Analysis) -> str:
    """A sentence that names the paths that are still unmatched, or "".

    A branch may have nothing of its own to match with.
    """
    poor = [
        f"{path.name} couples only {percentage(worst)}"
        for path in matched.paths
        if path.route.telescope and (worst := float(path.beams.coupling.min())) < LEAST_COUPLING
    ]
    return f"Not every path could be matched: {', '.join(poor)}." if poor else ""


def of_held_match(matched: Analysis) -> str:
    """A sentence on the coupling that Hold match could keep, or "" if the match is exact."""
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
    """The worst coupling of each inexact path, as a list in words."""
    couplings = {path: percentage(worst) for path, worst in all_paths.shortfalls(matched).items()}
    named = bool(matched.design.branches)
    return ", ".join(f"{figure} on {path}" if named else figure for path, figure in couplings.items())


def of_lost_match(before: Analysis, after: Analysis) -> str:
    """A hint on how to restore a match that an edit has lost, or "" if it lost none."""
    was, now = (min(float(path.beams.coupling.min()) for path in each.paths) for each in (before, after))
    lost = was >= LEAST_COUPLING and now < _LOST
    return "That has lost the match. Undo, or Hold match (H), restores it." if lost else ""
