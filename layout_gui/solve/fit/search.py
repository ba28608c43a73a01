"""Searches for the best layout that is matched and fits, by differential evolution.

A trial that fits scores at most 1, by the fit's aim. Any other scores 1 plus its faults in mm, so the search
first finds room and then improves the figure.
"""

import contextlib
import itertools
import math
import warnings
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from layout_gui.analysis.checks import findings, gaps, keepouts
from layout_gui.analysis.figures import limits
from layout_gui.analysis.result import Layout
from layout_gui.beams.routes import follow, route_named
from layout_gui.design import edits
from layout_gui.design.keys import DesignError
from layout_gui.design.model import MAIN_PATH, Design
from layout_gui.errors import NoSolution
from layout_gui.geometry.vectors import Array
from layout_gui.solve.fit import aids, freedoms, orientation
from layout_gui.solve.fit.compliance import Compliance, MissedLimit
from layout_gui.solve.fit.freedoms import Settings
from layout_gui.solve.fit.seating import Seating
from layout_gui.solve.kinematics import constraints, moving
from layout_gui.solve.kinematics.linkage import JOINT_KEYS
from layout_gui.solve.match import all_paths, numerical
from layout_gui.solve.match.closed_form import LEAST_COUPLING

__all__ = ["Candidate", "CannotFit", "Settings", "fit"]

_POPULATION = 40  # trials in a generation
_NEAR_STARTS = _POPULATION // 4  # those of the first generation that lie near the present layout
_NEAR_SPREAD = 0.05  # their standard deviation, as a share of each variable's range
_RECOMBINATION = 0.9  # the crossover probability
_CONVERGED = 0.005  # the search ends once the scores' standard deviation is this share of their mean
_SECANT_TOLERANCE = 1e-7  # mm, of the last mirror's slide for a pinned feed
_SECANT_STEPS = 12
_IN_PLACE = 1e-4  # mm; a pinned part that is no further off has stayed
_MOST_LISTED = 6  # faults in the message of a failure
_DISTINCT = 8.0  # mm; layouts count as different if a part moves this far between them
_OFFERED = 4  # the most layouts that a fit returns
_IMPOSSIBLE = 1e9  # the score of a trial that cannot be built, and the stand-in for an infinite fault
_SLACK = 1.1  # a trial may lose this many times what the best match loses now
_MM_PER_COUPLING = 100.0  # a per cent too little counts as a fault of 1 mm
_MM_PER_EXCESS = 2.0  # a figure of twice its limit counts as a fault of so many mm


class Candidate(NamedTuple):
    """A layout that fits, with its figure."""

    design: Design
    figure: float  # by the measure of the fit's aim


class CannotFit(NoSolution):
    """No layout fits. `nearest` is the design with the least faults, if there is one."""

    def __init__(self, message: str, nearest: Design | None) -> None:
        super().__init__(message)
        self.nearest = nearest


def fit(
    design: Design, settings: Settings, progress: Callable[[float, float | None], bool | None] | None = None
) -> list[Candidate]:
    """The best few layouts that differ, the best first. Raises `CannotFit`, which names what is in the way.

    `progress` gets the share that is done and the best figure so far, and returns True to stop.
    """
    search = _Search(design, settings, progress)
    with contextlib.suppress(_Stopped):
        search.run()
    if not search.sound:
        raise search.failure()
    return _distinct(sorted(search.sound, key=lambda candidate: candidate.figure))


class _Stopped(Exception):
    """The caller's `progress` has asked the search to stop."""


class _Search:
    """The state of one fit: its variables and locks, and the best trials so far."""

    def __init__(
        self, design: Design, settings: Settings, progress: Callable[..., bool | None] | None
    ) -> None:
        self.design = design  # what each trial starts from
        self.settings = settings
        self.progress = progress
        self.variables = freedoms.chosen(design, settings)
        layout = Layout(design)
        for finding in keepouts.missing(layout.scene):
            raise CannotFit(f"No layout can be trusted to fit, since {finding.message}.", None)
        self.visits = layout.visits
        self.seating = Seating(layout.scene)
        self.original = design
        self.compliance = Compliance(_matched_if_possible(layout, settings))
        self.pinned = [name for name in self.visits if settings.locked(name, "position")]
        self.locked = {
            (name, key) for name in self.visits for key in JOINT_KEYS if settings.locked(name, key)
        }
        self.least_couplings: dict[str, float] = {}
        self.flags: dict[str, dict[str, bool]] = {}  # to give back to each trial
        if all_paths.may_search(design) or all_paths.why_horn_is_kept(design, MAIN_PATH):
            self._start_matched()
        self.sound: list[Candidate] = []
        self.best: float | None = None
        self.nearest: tuple[float, Design | None] = (math.inf, None)  # the least faults, and whose
        self.refusal = ""  # why the first trial that could not be built failed
        self.bar = math.inf  # a trial that scores worse than this cannot join the population
        self.done = 0.0

    def _start_matched(self) -> None:
        """Start from the best match, and hold each trial to its coupling, where it may be inexact."""
        # For as long as the search lasts, a part whose place is locked is one more anchor. But a feed that is
        # its path's only constraint is merely pinned, since that has the far quicker solution of `_matched`.
        *optics, feed = self.design.elements
        fixed = {*self.pinned, *constraints.anchors(self.design)}
        only_feed = len(route_named(self.design, MAIN_PATH).focusing) == 2 and not any(
            each.made or each.name in fixed for each in optics
        )
        self.pinned = [feed.name] if only_feed and feed.name in fixed and not self.settings.fixed_feed else []
        self.design = edits.update(
            self.design, {name: {"anchored": name not in self.pinned} for name in fixed}
        )
        self.flags = {name: {"anchored": self.original.element(name).anchored} for name in fixed}
        with contextlib.suppress(NoSolution):
            matched = all_paths.hold(
                None, self.design, fixed_feed=self.settings.fixed_feed, locked=self.locked
            )
            self.least_couplings = _least_couplings(matched)
            self.design = self.design if self.pinned else matched

    def run(self) -> None:
        """Evolve the population. `score` gathers each trial that fits in `sound`."""
        from scipy.optimize import differential_evolution
        from scipy.stats import qmc

        low, high = np.array([(variable.low, variable.high) for variable in self.variables]).reshape(-1, 2).T
        present = np.clip([variable.value_in(self.design) for variable in self.variables], low, high)
        if not self.variables:
            self.score(present)
            return
        random = np.random.default_rng(self.settings.seed)
        population = low + (high - low) * qmc.LatinHypercube(len(low), seed=random).random(_POPULATION)
        # A quarter starts near the present layout, which is often all but right.
        near = present + (high - low) * random.normal(0, _NEAR_SPREAD, (_NEAR_STARTS, len(low)))
        population[: len(near)] = np.clip(near, low, high)
        population[0] = present
        differential_evolution(
            self.score,
            list(zip(low, high, strict=True)),
            strategy="randtobest1bin",
            init=population,
            maxiter=self.settings.generations,
            recombination=_RECOMBINATION,
            tol=_CONVERGED,
            polish=False,
            seed=random,
            callback=self._generation,
        )

    def _generation(self, intermediate_result: Any) -> None:
        """Note the worst score and the progress after a generation. scipy goes by the argument's name."""
        self.bar = float(intermediate_result.population_energies.max())
        self.done = intermediate_result.nit / self.settings.generations

    def score(self, values: Array) -> float:
        """The aim's score of a sound layout, which is under 1; for any other, 1 and its faults in mm."""
        if self.progress and self.progress(self.done, self.best):
            raise _Stopped
        try:
            layout = Layout(self._build(values))
        except DesignError as error:
            self.refusal = self.refusal or str(error)
            return _IMPOSSIBLE
        figure = self.settings.aim.measure(layout)
        score = self.settings.aim.score(figure)
        if score > self.bar:
            return score
        faults = _MM_PER_COUPLING * sum(self._shortfalls(layout).values())
        scene, margin = layout.scene, self.settings.margin
        for finding in itertools.chain(
            findings.each_finding(scene, margin), self.seating.collisions(scene, margin)
        ):
            faults += self.settings.margin - finding.margin if math.isfinite(finding.margin) else _IMPOSSIBLE
            if 1 + faults > self.bar:
                return 1 + faults
        if not faults and layout.design.min_gap > self.settings.margin:
            faults = -sum(finding.margin for finding in gaps.too_narrow(layout.scene, ()))
        if not faults:
            faults = _MM_PER_EXCESS * sum(
                min(miss.excess, _IMPOSSIBLE) for miss in self.compliance.misses(layout.paths)
            )
        if faults:
            self.nearest = min(self.nearest, (faults, layout.design), key=lambda pair: pair[0])
            return 1 + faults
        self.sound.append(Candidate(layout.design, figure))
        self.best = figure if self.best is None else min(figure, self.best)
        return score

    def _shortfalls(self, layout: Layout) -> dict[str, float]:
        """The coupling that each path lacks of its least, for the paths that lack any."""
        lacks = {
            path: least - layout.path(path).beams.coupling.min()
            for path, least in self.least_couplings.items()
        }
        return {path: float(lack) for path, lack in lacks.items() if lack > 0}

    def _build(self, values: Array) -> Design:
        """The trial design for these values: matched, with its mirrors sized and its feeds turned to suit."""
        changes: dict[str, dict[str, float]] = {}
        for variable, value in zip(self.variables, values.tolist(), strict=True):
            bounded = min(max(round(value, 2), variable.low), variable.high)
            changes.setdefault(variable.element, {})[variable.key] = bounded
        design = constraints.with_anchors_restored(
            self.design, edits.update(self.design, changes), self.locked
        )
        for name in self.pinned:
            design = moving.move(design, name, self.visits[name].position)
        unsized = [name for name in self.visits if self.settings.locked(name, "diameter")]
        design = aids.size_mirrors(self._matched(design), unsized, shrink=self.settings.aim.shrinks_mirrors)
        self._verify(design)
        design = orientation.with_feeds_suited(design, self.original)
        if not self.flags:
            return design
        return constraints.with_anchors_restored(self.original, edits.update(design, self.flags), self.locked)

    def _matched(self, design: Design) -> Design:
        """The trial design with its match restored.

        With the feed pinned, its last mirror slides until the match wants the feed just where it is.
        """

        def held(trial: Design) -> Design:
            return all_paths.hold(self.design, trial, fixed_feed=self.settings.fixed_feed, locked=self.locked)

        feed = design.elements[-1].name
        mirrors = [element.name for element in design.elements if element.reflects]
        if feed not in self.pinned or self.settings.fixed_feed or not mirrors:
            return held(design)

        from scipy.optimize import root_scalar

        @cache
        def attempt(shift: float) -> tuple[float, Design]:
            """How much further off the match wants the feed, and the matched design."""
            aimed = moving.move(moving.carry(design, mirrors[-1], shift), feed, self.visits[feed].position)
            matched = held(aimed)
            return _length(matched) - _length(aimed), matched

        with warnings.catch_warnings(action="ignore"):  # a search that stalls is caught by `_verify`
            solution = root_scalar(
                lambda shift: attempt(float(shift))[0],
                x0=0.0,
                x1=1.0,
                xtol=_SECANT_TOLERANCE,
                maxiter=_SECANT_STEPS,
            )
        return attempt(float(solution.root))[1]

    def _verify(self, design: Design) -> None:
        """Raise `NoSolution` if pinning a part or holding the match has broken a lock or a bound."""
        for name, key in self.settings.locks:
            locked_keys = [key] if key else ["distance", "bend", "roll", "polarisation"]
            element, start = design.element(name), self.design.element(name)
            for locked_key in locked_keys:
                if getattr(element, locked_key, None) != getattr(start, locked_key, None):
                    raise NoSolution(
                        f"the {locked_key} of {name} is locked, and the match or a locked position changes it"
                    )
        if not (self.pinned or self.least_couplings):
            return
        for variable in self.variables:
            if not variable.low <= variable.value_in(design) <= variable.high:
                raise NoSolution(
                    f"what has to stay puts the {variable.key} of {variable.element} out of its bounds"
                )
        placed = {visit.name: visit.position for route in follow(design) for visit in route.own}
        for name in self.pinned:
            if math.dist(placed[name], self.visits[name].position) > _IN_PLACE:
                raise NoSolution(f"{name} cannot stay in its place with the match held")

    def failure(self) -> CannotFit:
        """The error that says what is wrong with the trial that came nearest."""
        nearest = self.nearest[1]
        if nearest is None:
            return CannotFit(
                f"No layout within the bounds can be matched: {self.refusal or 'none was tried'}.", None
            )
        layout = Layout(nearest)
        scene = layout.scene
        faults = (*findings.check(scene).findings, *self.seating.collisions(scene))
        lines = [finding.message for finding in faults]
        if not lines:
            lines = [
                f"{' and '.join(finding.parts)} are {finding.margin:.2f} mm apart, under the safety margin"
                for finding in findings.check(scene, self.settings.margin).findings
            ]
        lines += [f"The path '{path}' couples less well than it can now" for path in self._shortfalls(layout)]
        lines += map(_in_words, self.compliance.misses(layout.paths))
        listed = "".join(f"\n  {line}" for line in lines[:_MOST_LISTED])
        return CannotFit(f"No layout fits. In the one that comes nearest:{listed}", nearest)


def _matched_if_possible(layout: Layout, settings: Settings) -> Layout:
    """The present layout matched, as every trial is, or as it stands if it cannot be."""
    try:
        return Layout(all_paths.hold(layout.design, layout.design, fixed_feed=settings.fixed_feed))
    except DesignError:
        return layout


def _in_words(miss: MissedLimit) -> str:
    scale, unit = (1, "K") if miss.limit.name == limits.NOISE else (100, "%")
    figure = miss.limit.name.replace("_", "-")
    whose = "its" if miss.limit.is_stated else "the default"
    return (
        f"The {figure} of the path '{miss.path}' is {scale * miss.worst:.3g} {unit}, "
        f"over {whose} limit of {scale * miss.limit.value:.3g} {unit}"
    )


def _length(design: Design) -> float:
    """The length of the main path up to its feed, in mm."""
    return route_named(design, MAIN_PATH).visits[-1].length


def _least_couplings(matched: Design) -> dict[str, float]:
    """The least coupling that a trial may have, by the name of the path.

    Where the match is only the best that can be had, a trial may not be much worse than now.
    """
    least = {}
    for route in follow(matched):
        is_main = route.name == MAIN_PATH
        if route.focusing:
            loss = _SLACK * (1 - numerical.worst(matched, route.name)) + numerical.EQUALLY_GOOD / 2
            least[route.name] = 1 - loss if is_main else min(1 - loss, LEAST_COUPLING)
    return least


def _distinct(candidates: Iterable[Candidate]) -> list[Candidate]:
    """The first few candidates that differ clearly from all those chosen before them."""
    chosen: list[tuple[Candidate, Array]] = []
    for candidate in candidates:
        places = np.array([visit.position for route in follow(candidate.design) for visit in route.own])
        if all(np.linalg.norm(places - other, axis=1).max() > _DISTINCT for _, other in chosen):
            chosen.append((candidate, places))
            if len(chosen) == _OFFERED:
                break
    return [candidate for candidate, _ in chosen]
