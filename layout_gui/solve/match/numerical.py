"""The best coupling over the band, where a horn, or made or anchored parts, rule out the closed form.

It varies the path's distances and its free focal lengths, and whatever bends and rolls keep its anchored
parts in place. Where an exact match exists, that is what it finds.
"""

import math
from collections.abc import Callable, Collection, Iterator, Mapping

import numpy as np

from layout_gui.analysis.finding import ERROR
from layout_gui.analysis.result import Analysis
from layout_gui.beams.routes import Route, Visit, route_named
from layout_gui.design import edits
from layout_gui.design.model import Design
from layout_gui.geometry.vectors import Array, Vector
from layout_gui.solve.kinematics import least_squares
from layout_gui.solve.kinematics.linkage import Joint, Linkage, joints_to_all, visits_of
from layout_gui.solve.kinematics.moving import is_corner
from layout_gui.solve.match.closed_form import yielding_visit
from layout_gui.solve.match.mismatch import Mismatch

CheckIn = Callable[[], None]  # called between steps; it may raise to end the search

EQUALLY_GOOD = 1e-4  # of the coupling
_EXACT = 1e-12  # of the coupling; a match that holds at every frequency, and not just in the band
_STARTS = 24  # random ones, besides the present layout
_ANCHORED_STARTS = 6  # each of these costs some twenty times as much
_START_GAPS = (0.1, 2)  # the range of a random start's gaps, in sums of the path's focal lengths
_START_POWER_FACTOR = 3  # a random start's powers lie within this factor of the present ones
_MOST_GROWTH = 10  # of a gap, in sums of the path's focal lengths
_QUICK_ROUNDS = 20  # steps of a descent during a drag
_FULL_ROUNDS = 100  # steps of a descent from each start
_BALANCING_ROUNDS = 6  # steps of a descent with one set of weights
_BALANCINGS = 30  # the most results that one balancing compares
_PROMISING = 2  # a descent that loses under this many times the least is worth balancing
_UNNOTICED = 1e-3  # a mismatch that loses a millionth
_SETTLED = 0.02  # of the loss
# What counts as much as moving a mirror by 1 mm, so that the mirrors are the last to move.
_EASE_OF_FEED = 3.0  # mm
_EASE_OF_POWER = 0.05  # of itself
_WEAKEST = 0.02  # of its present power; an element stays concave or convex


def worst(design: Design, path: str) -> float:
    """The least power coupling of a path in the band, from 0 to 1."""
    return Mismatch(route_named(design, path), design.frequencies).least_coupling()


def percentage(coupling: float) -> str:
    """A coupling in per cent, rounded down so that no shortfall reads as 100 %."""
    return f"{math.floor(1e4 * coupling) / 100:.2f} %"


def improved(design: Design, path: str, locked: Collection[Joint], places: Mapping[str, Vector]) -> Design:
    """The best design downhill from the present one: quick, and steady from frame to frame.

    The `locked` joints keep their values, and the elements in `places` their positions.
    """
    problem = _Problem(design, path, locked, places)
    return problem.design(
        problem.descend(problem.present, rounds=_QUICK_ROUNDS, enough=_UNNOTICED, settled=_SETTLED)
    )


def best(
    design: Design,
    path: str,
    locked: Collection[Joint],
    places: Mapping[str, Vector],
    check_in: CheckIn = lambda: None,
) -> Design:
    """The best-coupled design from many starts, with `locked` and `places` as for `improved`.

    Among equally good ones it prefers the fewest faults, then an exact match, then the least travel.
    """
    problem = _Problem(design, path, locked, places, check_in)
    ends = [problem.descend(start, rounds=_FULL_ROUNDS) for start in problem.starts()]
    # With unknowns to spare, a mirror can stay, and so keep its beam in the holes that it passes.
    for unknowns in problem.with_mirrors_still():
        ends.append(problem.descend(problem.present, rounds=_FULL_ROUNDS, unknowns=unknowns))
    promising_loss = _PROMISING * min(map(problem.loss, ends)) + EQUALLY_GOOD
    distinct = {tuple(np.round(end / problem.unknowns.ease, 1)): end for end in reversed(ends)}
    balanced = [problem.balanced(end) for end in distinct.values() if problem.loss(end) < promising_loss]
    least_loss = min(map(problem.loss, balanced))

    def rank(values: Array) -> tuple[int, bool, float]:
        solved = problem.design(values)
        return _faults(solved), problem.loss(values) > _EXACT, _travel(design, solved)

    equally_good = (values for values in balanced if problem.loss(values) < least_loss + EQUALLY_GOOD)
    return problem.design(min(equally_good, key=rank))


def _faults(design: Design) -> int:
    """The number of findings that are errors or that spoil a beam."""
    return sum(finding.severity == ERROR or finding.spoils_beam for finding in Analysis(design).findings)


def _travel(before: Design, after: Design) -> float:
    """The sum of the distances that the elements move between two designs, in mm."""
    old = visits_of(before)
    return sum(math.dist(visit.position, old[name].position) for name, visit in visits_of(after).items())


class _Problem:
    """One path's match as least squares. The unknowns are the joints of a linkage, then the powers."""

    def __init__(
        self,
        design: Design,
        path: str,
        locked: Collection[Joint],
        places: Mapping[str, Vector],
        check_in: CheckIn = lambda: None,
    ) -> None:
        self.check_in = check_in
        route = self.route = route_named(design, path)
        places = {visit.name: places[visit.name] for visit in route.own if visit.name in places}
        self.linkage = Linkage(design, _joints(design, route, places), locked)
        self.constraint = self.linkage.misses(places) if places and self.linkage.joints else None
        self.reshapable = route.reshapable
        self.present = np.array([*self.linkage.present, *(visit.element.power for visit in self.reshapable)])
        frequencies = sorted(set(design.frequencies))
        self.weights: Array | None = None  # of the frequencies, while they are being balanced
        self.focal_sum = sum(1 / abs(visit.element.power) for visit in route.visits if visit.element.power)
        # The columns of the unknowns, by the index of the visit whose gap or power each is.
        joints = self.linkage.joints
        self.gaps = {
            route.index(name): column for column, (name, key) in enumerate(joints) if key == "distance"
        }
        self.powers = {
            route.index(visit.name): column for column, visit in enumerate(self.reshapable, len(joints))
        }
        self.mismatch = Mismatch(route, frequencies, self.gaps, self.powers, self.present.tolist())
        self.unknowns = self._unknowns(yielding_visit(design, route))

    def _unknowns(self, yielding: Visit) -> least_squares.Unknowns:
        """The bounds and scales of the linkage's joints, narrowed for the match, and of the powers."""
        low, high, ease = (each.tolist() + [0.0] * len(self.reshapable) for each in self.linkage.unknowns)
        for index, column in self.gaps.items():
            visit = self.route.visits[index]
            present = self.present[column]
            # Two parts that are nearer than this cannot but collide.
            sizes = [each.element.aperture or 0 for each in self.route.visits[max(index - 1, 0) : index + 1]]
            low[column] = min(max(low[column], min(sizes) / 2), present)
            high[column] = min(high[column], present + _MOST_GROWTH * self.focal_sum)
            ease[column] = _EASE_OF_FEED if visit is yielding else 1
        for column in self.powers.values():
            power = self.present[column]
            low[column], high[column] = sorted((power * _WEAKEST, power / _WEAKEST))
            ease[column] = _EASE_OF_POWER * abs(power)
        return least_squares.Unknowns(np.array(low), np.array(high), np.array(ease))

    def _misfit(self, values: Array) -> tuple[Array, Array]:
        """The residuals, which are the mismatch's real and imaginary parts, and their Jacobian."""
        self.check_in()
        mismatch, jacobian = self.mismatch.with_jacobian(values.tolist())
        if self.weights is not None:
            scales = np.sqrt(self.weights)
            mismatch, jacobian = mismatch * scales, jacobian * scales
        return mismatch.view(float), jacobian.view(float).T

    def loss(self, values: Array) -> float:
        """The share of the power that is not coupled, at the worst frequency."""
        return 1 - self.mismatch.least_coupling(values.tolist())

    def descend(
        self, start: Array, rounds: int, unknowns: least_squares.Unknowns | None = None, **stopping: float
    ) -> Array:
        unknowns = unknowns or self.unknowns
        return least_squares.descend(
            self._misfit, start, unknowns, self.constraint, rounds=rounds, **stopping
        )[0]

    def with_mirrors_still(self) -> Iterator[least_squares.Unknowns]:
        """The unknowns with the first mirror's distance held, then with those of the first two, and so on."""
        low, high, ease = self.unknowns
        for index, column in sorted(self.gaps.items()):
            if self.route.visits[index].reflects:
                low, high = low.copy(), high.copy()
                low[column] = high[column] = self.present[column]
                yield least_squares.Unknowns(low, high, ease)

    def starts(self) -> Iterator[Array]:
        """The values to descend from: the present ones, then repeatable random ones that keep the anchors."""
        yield self.present
        random = np.random.default_rng(0)
        gaps, powers = list(self.gaps.values()), list(self.powers.values())
        for _ in range(_ANCHORED_STARTS if self.constraint else _STARTS):
            start = self.present.copy()
            start[gaps] = self.focal_sum * random.uniform(*_START_GAPS, len(gaps))
            start[powers] *= _START_POWER_FACTOR ** random.uniform(-1, 1, len(powers))
            start = np.clip(start, self.unknowns.low, self.unknowns.high)
            possible = (
                least_squares.satisfy(self.constraint, start, self.unknowns) if self.constraint else start
            )
            if possible is not None:
                yield possible

    def balanced(self, values: Array) -> Array:
        """The values with the least worst loss, from those with the least mean loss.

        This is Lawson's algorithm: least squares again and again, with more weight on the worse frequencies.
        """
        tried = [values]
        weights = np.ones(1)
        while len(tried) < _BALANCINGS and self.loss(tried[-1]) > EQUALLY_GOOD:
            weights = weights * np.abs(self.mismatch.at(tried[-1].tolist()))
            self.weights = weights = weights / weights.max()
            tried.append(self.descend(tried[-1], rounds=_BALANCING_ROUNDS))
        self.weights = None
        return min(tried, key=self.loss)

    def design(self, values: Array) -> Design:
        powers = zip(self.reshapable, values[len(self.linkage.joints) :].tolist(), strict=True)
        posed = self.linkage.posed(values)
        refocused = {visit.name: posed.element(visit.name).refocused(power) for visit, power in powers}
        return edits.substitute(posed, refocused)


def _joints(design: Design, route: Route, places: Mapping[str, Vector]) -> list[Joint]:
    """The joints that the match may set. Riders keep their distances, unless an anchor needs them."""
    yielding = yielding_visit(design, route)
    movers = [visit for visit in route.own[:-1] if is_corner(route, visit) or visit.element.power]
    if all(visit.name in places for visit in (*movers, route.visits[-1])):
        return []
    joints = [(visit.name, "distance") for visit in (*movers, yielding)]
    joints += joints_to_all(design, places, nearest=True)
    if yielding.name in places:
        joints.append((route.feed.name, "distance"))
    return list(dict.fromkeys(joints))
