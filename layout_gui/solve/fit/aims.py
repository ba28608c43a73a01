"""What a fit can make least."""

import math
from collections.abc import Callable
from typing import NamedTuple

from layout_gui.analysis.figures import budget
from layout_gui.analysis.figures.paths import AnalysedPath
from layout_gui.analysis.result import Layout
from layout_gui.design.keys import DesignError, shown, suggestion
from layout_gui.geometry.vectors import Vector, X, Y, Z, dot, scale

RECEIVER_NOISE = 100.0  # K; against this, 1 K of the optics' noise costs as much as 1 % of loss
_HALF_SCORE_SIZE = 1000  # mm; the size that scores 0.5


class Aim(NamedTuple):
    """A figure of a layout that a fit makes least, with the words in which it is shown."""

    name: str  # as the command and the API take it
    title: str
    meaning: str
    measure: Callable[[Layout], float]
    unit: str  # "%" for a fraction
    shrinks_mirrors: bool = True

    def text(self, figure: float) -> str:
        return f"{100 * figure:.4f} %" if self.unit == "%" else f"{figure:.1f} {self.unit}"

    def score(self, figure: float) -> float:
        """The figure mapped to a score of at most 1, which keeps the order of the figures."""
        return min(figure, 1.0) if self.unit == "%" else figure / (figure + _HALF_SCORE_SIZE)


def _signal_paths(layout: Layout) -> list[AnalysedPath]:
    """The paths that end at the telescope, or all of them if none does."""
    return [path for path in layout.paths if path.route.telescope] or layout.paths


def worst_cross_polar(layout: Layout) -> float:
    """The greatest cross-polar share of the power, over the band and the signal paths."""
    return max(float(path.scatter.cross_polar.max()) for path in _signal_paths(layout))


def loss_and_noise(layout: Layout) -> float:
    """The share by which the worst path raises a receiver's noise, to first order."""
    totals = [_total(path) for path in _signal_paths(layout)]
    return max(total.loss + total.noise / RECEIVER_NOISE for total in totals)


def _total(path: AnalysedPath) -> budget.Sum:
    """The budget at the design frequency."""
    frequency = path.design.shaping_frequency
    return budget.Sum.of(path.performance_of(path.at(frequency)).terms_at(frequency))


def size(layout: Layout) -> float:
    """The diagonal, in mm, of the box along x, y and z that holds every element and mixer block."""

    def reach(direction: Vector) -> float:
        points = [solid.support(*direction) for solid in layout.solids.values()]
        points += [visit.position for visit in layout.visits.values()]
        return max(dot(point, direction) for point in points)

    return math.hypot(*(reach(axis) + reach(scale(axis, -1)) for axis in (X, Y, Z)))


CROSS_POLAR = Aim("cross-polar", "Cross-polar", "worst in band", worst_cross_polar, "%")
# A smaller mirror only ever loses more.
LOSS = Aim("loss", "Loss and noise", "with 1 K as 1 %", loss_and_noise, "%", shrinks_mirrors=False)
SIZE = Aim("size", "Size", "across the box that holds the parts", size, "mm")
AIMS = {aim.name: aim for aim in (CROSS_POLAR, LOSS, SIZE)}


def named(name: object) -> Aim:
    """The aim with this name, in any case. Raises `DesignError` if there is none."""
    word = str(name).strip().lower().replace("_", "-").replace(" ", "-")
    if word not in AIMS:
        raise DesignError(f"there is no aim {shown(name)}; {suggestion(word, AIMS)}")
    return AIMS[word]
