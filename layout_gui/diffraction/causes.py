"""Which part is the likely cause, where a path falls short of the best that its horn could do."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from layout_gui.analysis.figures import cross_polar
from layout_gui.analysis.figures.paths import AnalysedPath
from layout_gui.beams.gaussian_beam import Beams
from layout_gui.design.model import TELESCOPE
from layout_gui.diffraction import antenna
from layout_gui.diffraction.propagation import Step
from layout_gui.diffraction.solving import Solution

MOST_SHORTFALL = 0.02  # of efficiency, under the ideal; a path that loses more is given a cause


class Cause(NamedTuple):
    """One reason for a shortfall in efficiency. Causes compare by their cost first."""

    cost: float  # the share of the efficiency, roughly
    part: str  # a handle
    words: str
    kind: str  # of loss, as in the budget; or "match"


def likely_cause(path: AnalysedPath, frequency: float, solution: Solution, ideal: float) -> Cause:
    """The cause that costs the most. `ideal` is the best efficiency that the feed could have."""
    return max(_causes(path, frequency, solution, ideal))


def _causes(path: AnalysedPath, frequency: float, solution: Solution, ideal: float) -> Iterator[Cause]:
    beams = path.at(frequency)
    yield from _lost_on_the_way(solution.steps)
    yield from _in_the_budget(path, frequency)
    yield from _mirror_distortion(path, beams)
    yield from _mismatches(path, beams, solution, ideal)
    yield from _strong_lenses(path, beams)


def _in_the_budget(path: AnalysedPath, frequency: float) -> Iterator[Cause]:
    """The causes that the loss budget has terms for: a far horn's polarisation, and aberrations."""
    terms = path.budget_at(frequency).terms
    if horn := path.route.far_horn:
        crossed = sum(term.loss for term in terms if (term.part, term.kind) == (horn.name, "polarisation"))
        yield Cause(crossed, horn.name, f"{horn.name} takes another polarisation", "polarisation")
    for term in terms:
        if term.kind == "aberration":
            yield Cause(term.loss, term.part, f"aberration at {term.part}", term.kind)


def _mirror_distortion(path: AnalysedPath, beams: Beams) -> Iterator[Cause]:
    """The power that all curved mirrors scatter together, blamed on the one that skews the beam most."""
    scatter = cross_polar.of_beams(path.wiring, beams)
    scattered = float(scatter.cross_polar[0] + scatter.distortion[0])
    skews = {
        visit.name: abs(float(w[0]) * visit.element.power) * math.tan(visit.element.incidence)
        for visit, w in zip(path.route.visits, beams.w, strict=True)
        if visit.reflects and visit.element.power
    }
    if skews:
        worst = max(skews, key=skews.__getitem__)
        yield Cause(scattered, worst, f"distortion at {worst}", "distortion")


def _mismatches(path: AnalysedPath, beams: Beams, solution: Solution, ideal: float) -> Iterator[Cause]:
    """The costs of a beam that is not matched, is out of focus, or does not image the feed."""
    feed = path.route.feed
    yield Cause(1 - float(beams.coupling[0]), feed.name, f"{feed.name} is not matched", "match")
    if (telescope := path.route.telescope) and (illumination := solution.illumination):
        best = illumination.refocused[0]
        if beams.coupling[0] > 1 - MOST_SHORTFALL and best > 0:
            yield Cause(1 - solution.efficiency / best, TELESCOPE, "out of focus", "match")
        radius = telescope.secondary_diameter / 2 / telescope.goal_w
        slip = float(beams.end_slip[0])
        blurred = 1 - feed.field().aperture_efficiency(radius, slip) / ideal
        yield Cause(blurred, feed.name, f"{feed.name} is not imaged on the secondary", "match")


def _strong_lenses(path: AnalysedPath, beams: Beams) -> Iterator[Cause]:
    """The cost of each lens, taken as the fourth power of the beam's radius over its focal length."""
    for visit in path.route.visits:
        if visit.element.power and not visit.reflects:
            fast = float(beams.w[path.route.index(visit.name), 0]) * abs(visit.element.power)
            yield Cause(fast**4, visit.name, f"{visit.name} is a strong lens", "distortion")


def _lost_on_the_way(steps: Sequence[Step]) -> Iterator[Cause]:
    """The costs of the power that rims cut off and that wire grids dump.

    The last stage is meant to spill. A rim costs twice: the power, and the shape of what is left.
    """
    for step, lost in zip(steps[1:], antenna.cut_off(steps), strict=True):
        name = step.stage.stopped_by if step is steps[-1] else step.stage.name
        if not name:
            continue
        yield Cause(1 - (1 - lost) ** 2, name, f"clipped by {name}", "truncation")
        if step.dumped > 0 and step.power > 0:
            dumped = step.dumped / step.power
            yield Cause(dumped, name, f"{name} dumps {100 * dumped:.1f} %", "cross_polar")
