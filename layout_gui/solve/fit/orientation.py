"""Turns the feeds, and so the wires of the grids, for the least cross-polar."""

from collections.abc import Iterator

import numpy as np

from layout_gui.analysis.figures import cross_polar
from layout_gui.analysis.result import Analysis
from layout_gui.beams.feed_polarisation import Wiring
from layout_gui.beams.gaussian_beam import Beams
from layout_gui.beams.routes import follow, route_named
from layout_gui.design import edits
from layout_gui.design.elements import Feed
from layout_gui.design.model import MAIN_PATH, Design
from layout_gui.errors import NoSolution

_COARSE_STEP = 6  # degrees
_MOST_TRIED = 30  # angles that are checked for collisions, which covers every coarse one
_DUMPED_WEIGHT = 0.05  # where angles are about equally good, what the grids dump decides


def leading_feeds(design: Design) -> list[str]:
    """The feeds that lay the wires of a grid, and that no other grid or horn ties down."""
    tied = Wiring(design).suited
    routes = [route for route in follow(design) if any(each.element.polarises for each in route.own)]
    return [route.feed.name for route in routes if route.feed.name not in tied]


def turned(design: Design, feed: str, polarisation: float) -> Design:
    """The design with one feed turned, and with every feed that has to suit it turned to do so."""
    return with_feeds_suited(edits.update(design, {feed: {"polarisation": polarisation}}), design)


def with_feeds_suited(design: Design, before: Design) -> Design:
    """The design with each feed that has to suit a grid or a horn turned to do so.

    `before` is the design before the edit.

    A feed whose polarisation is not set suits by itself, and one that the edit has turned stays so.
    """
    for path in (MAIN_PATH, *(branch.name for branch in design.branches_in_order())):
        route = route_named(design, path)
        feed = route.far_horn if path == MAIN_PATH else route.feed
        if feed is None or feed.polarisation is None or feed.name not in Wiring(design).suited:
            continue
        if feed.polarisation == getattr(before.element(feed.name), "polarisation", None):
            suited = round(Wiring(design).suited[feed.name], 2)
            design = edits.update(design, {feed.name: {"polarisation": suited}})
    return design


def with_bodies_turned(design: Design) -> Design:
    """The design with a polarisation on each feed that only counts as turned, so that its body turns too."""
    angles = Wiring(design).in_use
    unset = [each for each in design.all_elements() if isinstance(each, Feed) and each.polarisation is None]
    turns = {each.name: round(angles[each.name], 2) for each in unset}
    return edits.update(design, {name: {"polarisation": angle} for name, angle in turns.items() if angle})


def for_least_cross_polar(design: Design) -> Design:
    """The design with each leading feed at the best whole degree that raises no new finding."""
    feeds = leading_feeds(design)
    if not feeds:
        raise NoSolution("there is no grid, and without one a feed's turn does not change the cross-polar")
    frequencies = np.array(design.frequencies, dtype=float)
    signals = [
        Beams(route, frequencies) for route in follow(design) if route.telescope or not design.telescope
    ]
    for feed in feeds:
        design = _best_turn(design, feed, signals)
    return design


def _best_turn(design: Design, feed: str, signals: list[Beams]) -> Design:
    """The design with one feed at its best clear angle, or as it is if no better angle is clear."""
    present_cost = _cost(design, signals)
    present_faults = _faults(design)
    for tried, (cost, trial) in enumerate(_ranked_turns(design, feed, signals)):
        if cost >= present_cost or tried == _MOST_TRIED:
            break
        if _faults(trial) <= present_faults:
            return trial
    return design


def _ranked_turns(design: Design, feed: str, signals: list[Beams]) -> Iterator[tuple[float, Design]]:
    """The costs and designs of a feed's trial angles, the best first.

    The angles are coarse steps all round, and whole degrees about the best of those.
    """

    def tried(angle: int) -> tuple[float, Design]:
        trial = turned(design, feed, float(angle % 180))
        return _cost(trial, signals), trial

    trials = {angle: tried(angle) for angle in range(0, 180, _COARSE_STEP)}
    best = min(trials, key=lambda angle: trials[angle][0])
    trials |= {best + step: tried(best + step) for step in range(1 - _COARSE_STEP, _COARSE_STEP) if step}
    yield from sorted(trials.values(), key=lambda each: each[0])


def _cost(design: Design, signals: list[Beams]) -> float:
    """The worst cross-polar in the band. A turn moves no beam, so the traced ones still hold."""
    wiring = Wiring(design)
    scatters = [cross_polar.of_beams(wiring, beams) for beams in signals]
    return max(
        float((scatter.cross_polar + _DUMPED_WEIGHT * sum(scatter.dumped)).max()) for scatter in scatters
    )


def _faults(design: Design) -> set[tuple[object, ...]]:
    """The identities of the findings, with the bodies as they are drawn and as they will be turned."""
    findings = [each for trial in {design, with_bodies_turned(design)} for each in Analysis(trial).findings]
    return {(each.kind, each.severity, each.parts, each.piece) for each in findings}
