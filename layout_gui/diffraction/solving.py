"""One path at one frequency, sampled ever more finely until two samplings agree."""

import itertools
import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from layout_gui.analysis.figures.paths import AnalysedPath
from layout_gui.analysis.result import Layout
from layout_gui.design.keys import DesignError
from layout_gui.diffraction import lips, propagation, stages
from layout_gui.diffraction.currents import cross
from layout_gui.diffraction.propagation import SamplingPlan, Step, TooLarge
from layout_gui.diffraction.secondary import Illumination
from layout_gui.optics import beam

TOLERANCE = 5e-4  # of any power or efficiency, between two samplings
_MOST_GAIN = 0.01  # of the feed's power, from one part to the next
_FINENESS = (0.95, 1.2, 1.5, 1.9, 2.4, 3.0)  # the factors on the planned density, in the order tried

Progress = Callable[[float], None]  # gets the share that is done, and may raise to stop the work


class NotConverged(DesignError):
    """The error for a path whose two finest samplings still disagree, first at `part`."""

    def __init__(self, part: str, change: float) -> None:
        super().__init__(
            f"physical optics does not converge: at the finest sampling, the power at {part} still moves by "
            f"{100 * change:.2f} %"
        )
        self.part = part


class Solution(NamedTuple):
    """The field along a path at one sampling, and the efficiency that it gives."""

    plan: SamplingPlan
    steps: list[Step]
    illumination: Illumination | None
    efficiency: float  # the aperture efficiency, or the coupling to a far horn
    convergence: float = math.inf
    fineness: float = 1.0

    @property
    def figures(self) -> list[float]:
        """The figures that must converge: the power at each stage past the feed, and the efficiency."""
        return [*(step.power for step in self.steps[1:]), self.efficiency]


def expected_pairs(plan: SamplingPlan) -> int:
    """The number of pairs of points in the first two samplings. Raises `TooLarge`."""
    plan.check(_FINENESS[1])
    return sum(plan.pairs(_FINENESS[0])) + sum(plan.pairs(_FINENESS[1]))


def solve(path: AnalysedPath, plan: SamplingPlan, progress: Progress) -> Solution:
    """The first solution that agrees with the sampling before it.

    Raises `TooLarge` before any work is done, or `NotConverged`.
    """
    done = 0
    expected = max(expected_pairs(plan), 1)

    def tally(pairs: int) -> None:
        nonlocal done
        done += pairs
        # A further sampling is seldom needed, and has the last tenth to approach.
        progress(0.9 * done / expected if done <= expected else 1 - 0.1 * expected / done)

    last = _judged(path, plan, plan.follow(_FINENESS[0], tally))
    changes = np.full(1, math.inf)
    for fineness in _FINENESS[1:]:
        try:
            plan.check(fineness)
        except TooLarge:
            break
        finer = _judged(path, plan, plan.follow(fineness, tally))
        changes = np.abs(np.subtract(finer.figures, last.figures))
        last = finer
        if changes.max() < TOLERANCE:
            _check_conserved(finer.steps)
            return finer._replace(convergence=float(changes.max()), fineness=fineness)
    first_unsettled = min(int(np.argmax(~(changes < TOLERANCE))) + 1, len(last.steps) - 1)
    raise NotConverged(last.steps[first_unsettled].stage.name, float(changes.max()))


def plan_for(layout: Layout, path: AnalysedPath, frequency: float, holes: bool) -> SamplingPlan:
    """The sampling plan for a path at a frequency in GHz, with or without the holes of its barriers."""
    wavelength = beam.wavelength(frequency)
    telescope = path.route.telescope
    surfaces = lips.merged(stages.along_path(layout, path, holes), wavelength)
    # The field on the secondary is weighed against a wave from the focus, as a far horn's is against its own.
    if telescope:
        surfaces[-1] = replace(surfaces[-1], foci=(1 / telescope.focus_distance, 0.0))
    spreads = {stage.name: stages.spread_at(path, stage, frequency) for stage in surfaces if stage.wires}
    return SamplingPlan(surfaces, spreads, wavelength)


def _check_conserved(steps: list[Step]) -> None:
    """Raise `DesignError` where the power grows from one part to the next.

    A mirror's currents also radiate its shadow, which a part that stands near to that takes for power.
    """
    for before, step in itertools.pairwise(steps):
        if step.power > before.power + _MOST_GAIN:
            raise DesignError(
                f"physical optics does not hold from {before.stage.name} to {step.stage.name}, where the "
                f"power would grow by {100 * (step.power - before.power):.1f} %: they stand too close, or "
                f"the beam grazes {before.stage.name}"
            )


def _judged(path: AnalysedPath, plan: SamplingPlan, steps: list[Step]) -> Solution:
    """The solution for some steps, with their aperture efficiency or their coupling to a far horn."""
    last = steps[-1]
    route = path.route
    if route.telescope:
        polarisation = path.wiring.leaving[route.name][route.visits[0].name]
        illumination = Illumination(last, polarisation, route.telescope.focus_distance, plan.wavelength)
        return Solution(plan, steps, illumination, illumination.aperture_efficiency)
    # By reciprocity, from the field that the far horn would send.
    own = propagation.launched(last.stage, last.samples, plan.wavelength).field
    reaction = cross(last.field.electric, own.magnetic) - cross(own.electric, last.field.magnetic)
    return Solution(plan, steps, None, float(abs((reaction * last.samples.areas).sum()) ** 2 / 4))
