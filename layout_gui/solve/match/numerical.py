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

CheckIn = Callable[[], None]

EQUALLY_GOOD = 1e-4  # of the coupling
_EXACT = 1e-12  # of the coupling; a match that holds at every frequency, and not just in the band
_STARTS = 24
_ANCHORED_STARTS = 6  # each of these costs some twenty times as much
_BALANCINGS = 30
_UNNOTICED = 1e-3  # a mismatch that loses a millionth
_SETTLED = 0.02  # of the loss
# What counts as much as moving a mirror by 1 mm, so that the mirrors are the last to move.
_EASE_OF_FEED = 3.0  # mm
_EASE_OF_POWER = 0.05  # of itself
_WEAKEST = 0.02  # of its present power; an element stays concave or convex


def worst(design: Design, path: str) -> float:
    """The least coupling of a path in the band."""
    return Mismatch(route_named(design, path), design.frequencies).least_coupling()


def percentage(coupling: float) -> str:
    """A coupling in per cent, rounded down so that no shortfall reads as 100 %."""
    return f"{math.floor(1e4 * coupling) / 100:.2f} %"


def improved(design: Design, path: str, locked: Collection[Joint], places: Mapping[str, Vector]) -> Design:
    """The best that lies downhill from the present layout: quick, and steady from frame to frame."""
    problem = _Problem(design, path, locked, places)
    return problem.design(problem.descend(problem.present, rounds=20, enough=_UNNOTICED, settled=_SETTLED))


def best(
    design: Design,
    path: str,
    locked: Collection[Joint],
    places: Mapping[str, Vector],
    check_in: CheckIn = lambda: None,
) -> Design:
    """The best from many starts. Of equally good ones, the soundest, then an exact one, then the nearest."""
    problem = _Problem(design, path, locked, places, check_in)
    ends = [problem.descend(start, rounds=100) for start in problem.starts()]
    # With unknowns to spare, a mirror can stay, and so keep its beam in the holes that it passes.
    ends += [
        problem.descend(problem.present, rounds=100, unknowns=each) for each in problem.with_mirrors_still()
    ]
    least = min(map(problem.loss, ends))
    distinct = {tuple(np.round(each / problem.unknowns.ease, 1)): each for each in reversed(ends)}
    found = [
        problem.balanced(each) for each in distinct.values() if problem.loss(each) < 2 * least + EQUALLY_GOOD
    ]
    least = min(map(problem.loss, found))

    def rank(values: Array) -> tuple[int, bool, float]:
        solved = problem.design(values)
        return _faults(solved), problem.loss(values) > _EXACT, _travel(design, solved)

    return problem.design(
        min((each for each in found if problem.loss(each) < least + EQUALLY_GOOD), key=rank)
    )


def _faults(design: Design) -> int:
    return sum(each.severity == ERROR or each.spoils_beam for each in Analysis(design).findings)


def _travel(before: Design, after: Design) -> float:
    old = visits_of(before)
    return sum(math.dist(each.position, old[name].position) for name, each in visits_of(after).items())


class _Problem:
    """Its unknowns are the joints of a linkage, and then the powers."""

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
        places = {each.name: places[each.name] for each in route.own if each.name in places}
        self.linkage = Linkage(design, _joints(design, route, places), locked)
        self.held = self.linkage.misses(places) if places and self.linkage.joints else None
        self.free = route.reshapable
        self.present = np.array([*self.linkage.present, *(each.element.power for each in self.free)])
        frequencies = sorted(set(design.frequencies))
        self.weights: Array | None = None  # of the frequencies, while they are being balanced
        self.reach = sum(1 / abs(each.element.power) for each in route.visits if each.element.power)
        # The columns of the unknowns, by the index of the visit whose gap or power each is.
        joints = self.linkage.joints
        self.gaps = {route.index(name): n for n, (name, key) in enumerate(joints) if key == "distance"}
        self.powers = {route.index(each.name): n for n, each in enumerate(self.free, len(joints))}
        self.mismatch = Mismatch(route, frequencies, self.gaps, self.powers, self.present.tolist())
        self.unknowns = self._unknowns(yielding_visit(design, route))

    def _unknowns(self, yielding: Visit) -> least_squares.Unknowns:
        low, high, ease = (each.tolist() + [0.0] * len(self.free) for each in self.linkage.unknowns)
        for index, column in self.gaps.items():
            visit, present = self.route.visits[index], self.present[column]
            # Two parts that are nearer than this cannot but collide.
            sizes = [each.element.aperture or 0 for each in self.route.visits[max(index - 1, 0) : index + 1]]
            low[column] = min(max(low[column], min(sizes) / 2), present)
            high[column] = min(high[column], present + 10 * self.reach)
            ease[column] = _EASE_OF_FEED if visit is yielding else 1
        for column in self.powers.values():
            power = self.present[column]
            low[column], high[column] = sorted((power * _WEAKEST, power / _WEAKEST))
            ease[column] = _EASE_OF_POWER * abs(power)
        return least_squares.Unknowns(np.array(low), np.array(high), np.array(ease))

    def _misfit(self, values: Array) -> tuple[Array, Array]:
        self.check_in()
        mismatch, slopes = self.mismatch.with_slopes(values.tolist())
        if self.weights is not None:
            scales = np.sqrt(self.weights)
            mismatch, slopes = mismatch * scales, slopes * scales
        return mismatch.view(float), slopes.view(float).T

    def loss(self, values: Array) -> float:
        """The worst in the band."""
        return 1 - self.mismatch.least_coupling(values.tolist())

    def descend(
        self, start: Array, rounds: int, unknowns: least_squares.Unknowns | None = None, **ends: float
    ) -> Array:
        unknowns = unknowns or self.unknowns
        return least_squares.descend(self._misfit, start, unknowns, self.held, rounds=rounds, **ends)[0]

    def with_mirrors_still(self) -> Iterator[least_squares.Unknowns]:
        """The unknowns with the first mirror's distance held, then with those of the first two, and so on."""
        low, high, ease = self.unknowns
        for index, column in sorted(self.gaps.items()):
            if self.route.visits[index].reflects:
                low, high = low.copy(), high.copy()
                low[column] = high[column] = self.present[column]
                yield least_squares.Unknowns(low, high, ease)

    def starts(self) -> Iterator[Array]:
        yield self.present
        random = np.random.default_rng(0)
        gaps, powers = list(self.gaps.values()), list(self.powers.values())
        for _ in range(_ANCHORED_STARTS if self.held else _STARTS):
            start = self.present.copy()
            start[gaps] = self.reach * random.uniform(0.1, 2, len(gaps))
            start[powers] *= 3 ** random.uniform(-1, 1, len(powers))
            start = np.clip(start, self.unknowns.low, self.unknowns.high)
            possible = least_squares.satisfy(self.held, start, self.unknowns) if self.held else start
            if possible is not None:
                yield possible

    def balanced(self, values: Array) -> Array:
        """From the least mean loss to the least worst loss, by weighting the worse frequencies (Lawson)."""
        tried, weights = [values], np.ones(1)
        while len(tried) < _BALANCINGS and self.loss(tried[-1]) > EQUALLY_GOOD:
            weights = weights * np.abs(self.mismatch.at(tried[-1].tolist()))
            self.weights = weights = weights / weights.max()
            tried.append(self.descend(tried[-1], rounds=6))
        self.weights = None
        return min(tried, key=self.loss)

    def design(self, values: Array) -> Design:
        powers = zip(self.free, values[len(self.linkage.joints) :].tolist(), strict=True)
        posed = self.linkage.posed(values)
        return edits.substitute(posed, {s.name: posed.element(s.name).refocused(p) for s, p in powers})


def _joints(design: Design, route: Route, places: Mapping[str, Vector]) -> list[Joint]:
    """Those that the match may set. Riders keep their distances, unless an anchor needs them."""
    yielding = yielding_visit(design, route)
    movers = [each for each in route.own[:-1] if is_corner(route, each) or each.element.power]
    if all(each.name in places for each in (*movers, route.visits[-1])):
        return []
    joints = [(each.name, "distance") for each in (*movers, yielding)]
    joints += joints_to_all(design, places, nearest=True)
    if yielding.name in places:
        joints.append((route.feed.name, "distance"))
    return list(dict.fromkeys(joints))
