"""The figures of one path: by physical optics where that has arrived, and else the live ones."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from layout_gui.analysis.figures.limits import CROSS_POLAR, EFFICIENCY, LOSS, NOISE, SQUINT
from layout_gui.analysis.figures.paths import AnalysedPath
from layout_gui.analysis.figures.performance import Performance
from layout_gui.analysis.figures.truncation import Throughput
from layout_gui.design.keys import DesignError
from layout_gui.diffraction.result import PhysicalOptics, Studies
from layout_gui.geometry.vectors import Array

# The methods that a reading may come from.
PHYSICAL_OPTICS = "physical optics"
GAUSSIAN_MODES = "Gaussian modes"
BUDGET_WITH_OPTICS = "budget with physical optics"
BUDGET = "budget"

_MOST_LISTED = 5  # of a design's frequencies, that physical optics takes one and all
_WIDEST_STEP = 1.25  # as a ratio, between two frequencies of physical optics
_MOST_FILLED = 9  # frequencies; no gap is filled once there are so many
_NOTABLY_WORSE = 1.02  # as a ratio; a live peak this much over those chosen earns a frequency of its own


class Bound(NamedTuple):
    """How near two methods have to come to agree: either in their ratio, or in their difference."""

    ratio: float
    difference: float

    def holds(self, first: float, second: float) -> bool:
        low, high = sorted((first, second))
        return high <= self.ratio * low or high - low <= self.difference


BOUNDS = {CROSS_POLAR: Bound(10**0.2, 3e-4), LOSS: Bound(1.25, 0.01), NOISE: Bound(1.25, 3.0)}


class Reading(NamedTuple):
    """One figure at one frequency."""

    value: float
    frequency: float
    method: str
    live: float  # what the live method gives there

    @property
    def is_checked(self) -> bool:
        """Whether physical optics has had its say in it."""
        return self.method in (PHYSICAL_OPTICS, BUDGET_WITH_OPTICS)


def optics_frequencies(path: AnalysedPath) -> list[float]:
    """The frequencies in GHz at which a verdict needs physical optics, the band's edges first.

    Physical optics is lossless, and so has no fringes. A few frequencies serve, with those at which the live
    figures peak.
    """
    live = path.performance
    listed = sorted(set(path.route.band))
    grid = live.beams.frequencies.tolist()
    chosen = dict.fromkeys([listed[0], listed[-1], *(listed if len(listed) <= _MOST_LISTED else ())])
    while len(chosen) < _MOST_FILLED and (middle := _amid_widest_gap(sorted(chosen), grid)):
        chosen[middle] = None
    cut = sum(live.throughput.stopped.values(), np.zeros(len(grid)))
    for badness in (live.throughput.cross_polar, cut, 1 - live.beams.coupling):
        worst_chosen = max(badness[grid.index(each)] for each in chosen)
        if badness.max() > _NOTABLY_WORSE * worst_chosen + BOUNDS[CROSS_POLAR].difference / 10:
            chosen[grid[badness.argmax()]] = None
    return list(map(float, chosen))


def _amid_widest_gap(chosen: Sequence[float], grid: Sequence[float]) -> float | None:
    """The frequency of the grid that best halves the widest gap in `chosen`; None if none is too wide."""
    low, high = max(pairwise(chosen), key=lambda pair: pair[1] / pair[0], default=(1.0, 1.0))
    if len(chosen) > 2 and high <= _WIDEST_STEP * low:
        return None
    between = [each for each in grid if low < each < high]
    return min(between, key=lambda each: abs(math.log(each * each / (low * high))), default=None)


class Readings:
    """The figures of one path, resting on the results of physical optics that are known when it is made."""

    def __init__(
        self, path: AnalysedPath, live: Performance, frequencies: Sequence[float], studies: Studies
    ) -> None:
        """`frequencies` are those of physical optics, and are among those of `live`."""
        self.path, self.live = path, live
        self._outcomes = {each: studies.known(path, each) for each in sorted(frequencies)}
        self.optics = {at: each for at, each in self._outcomes.items() if isinstance(each, PhysicalOptics)}
        self.is_pending = any(each is None for each in self._outcomes.values())
        self.refusal = next((each for each in self._outcomes.values() if isinstance(each, DesignError)), None)

    @classmethod
    def across_band(cls, path: AnalysedPath, studies: Studies) -> "Readings":
        """The readings of a path over its whole band."""
        return cls(path, path.performance, optics_frequencies(path), studies)

    @classmethod
    def at_one(cls, path: AnalysedPath, frequency: float, studies: Studies) -> "Readings":
        """The readings of a path that hold at one frequency alone."""
        return cls(path, path.performance_at(frequency), [frequency], studies)

    @cached_property
    def best(self) -> Performance:
        """The live budget, with what physical optics finds that rims stop and grids dump."""
        if not self.optics:
            return self.live
        live = self.live.throughput
        stopped = {
            name: self._merged(shares, lambda optics, name=name: optics.stopped.get(name))
            for name, shares in live.stopped.items()
        }
        dumped = {
            name: self._merged(shares, lambda optics, name=name: optics.dumped.get(name))
            for name, shares in live.dumped.items()
        }
        return self.live.with_throughput(Throughput(stopped, dumped, live.cross_polar))

    def _merged(self, live: Array, figure: Callable[..., float | None]) -> Array:
        """A figure by physical optics, interpolated over the live one's frequencies."""
        grid = self.live.beams.frequencies
        figures = [figure(self.optics[at]) if at in self.optics else None for at in self._outcomes]
        stand_ins = np.interp(list(self._outcomes), grid, live)
        values = [
            stand_in if each is None else each for each, stand_in in zip(figures, stand_ins, strict=True)
        ]
        return np.interp(grid, list(self._outcomes), values)

    def at(self, name: str, frequency: float) -> Reading:
        """The reading of the requirement `name` at one frequency, by the best method that is at hand."""
        optics = self.optics.get(frequency)
        column = self.live.column(frequency)
        if name == EFFICIENCY:
            value = optics.efficiency if optics else self._estimated_efficiency(frequency)
            return Reading(value, frequency, PHYSICAL_OPTICS if optics else GAUSSIAN_MODES, value)
        live = float(getattr(self.live, name)[column])
        if name in (LOSS, NOISE):
            method = BUDGET_WITH_OPTICS if self._is_amid_optics(frequency) else BUDGET
            return Reading(float(getattr(self.best, name)[column]), frequency, method, live)
        if optics and optics.illumination and optics.sky:
            value = optics.sky.squint if name == SQUINT else optics.illumination.cross_polar
            return Reading(value, frequency, PHYSICAL_OPTICS, live)
        return Reading(live, frequency, GAUSSIAN_MODES, live)

    def worst(self, name: str) -> Reading:
        """The highest reading in the band; of an efficiency, the lowest."""
        if name in (LOSS, NOISE) or not (self.optics or name == EFFICIENCY):
            return self.at(name, float(self.live.frequencies[getattr(self.best, name).argmax()]))
        readings = [self.at(name, frequency) for frequency in self._outcomes]
        return (min if name == EFFICIENCY else max)(readings, key=lambda each: each.value)

    def disagreements(self, name: str) -> Iterator[Reading]:
        """The readings by physical optics from which the live figure differs by more than its bound."""
        for frequency in self.optics if name in BOUNDS else ():
            reading = self.at(name, frequency)
            if not BOUNDS[name].holds(reading.value, reading.live):
                yield reading

    def _is_amid_optics(self, frequency: float) -> bool:
        """Whether physical optics has results at its nearest frequencies on both sides of this one."""
        below = max((each for each in self._outcomes if each <= frequency), default=None)
        above = min((each for each in self._outcomes if each >= frequency), default=None)
        return below in self.optics and above in self.optics

    def _estimated_efficiency(self, frequency: float) -> float:
        """The feed's ideal, less the mismatch and all that spoils the shape of the beam."""
        spoiling = ("truncation", "cross_polar", "distortion", "aberration", "polarisation")
        kept = math.prod(1 - term.loss for term in self.live.terms_at(frequency) if term.kind in spoiling)
        return self.path.ideal_efficiency * float(self.path.at(frequency).coupling[0]) * kept
