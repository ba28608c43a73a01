"""The figures of physical optics for one path at one frequency."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from layout_gui.analysis.figures.paths import AnalysedPath
from layout_gui.analysis.result import Analysis
from layout_gui.analysis.strict_json import strict
from layout_gui.beams.envelopes import Leg
from layout_gui.design.keys import DesignError
from layout_gui.diffraction import antenna, causes, solving
from layout_gui.diffraction.propagation import Step, TooLarge
from layout_gui.diffraction.sky import SkyBeam, under
from layout_gui.diffraction.solving import Progress, Solution

_RIM = {"+x": (1, 0), "-x": (-1, 0), "+y": (0, 1), "-y": (0, -1)}
_PROBE_TICKS = np.linspace(-1, 1, 25)  # in radii of the secondary; fine enough to find the peaks
BRIEF = 6_000_000_000  # pairs of points: some seconds, which an export may take unasked


class PhysicalOptics:
    """The converged figures of one path at one frequency. Only `to_dict` is for use in scripts."""

    def __init__(
        self, analysis: Analysis, path: AnalysedPath, frequency: float, holes: bool, solution: Solution
    ) -> None:
        self.path = path.name
        self.frequency = frequency
        self.holes = holes
        self.solution = solution
        self.efficiency = solution.efficiency
        self.illumination = solution.illumination
        self.ideal = path.ideal_efficiency
        falls_short = self.efficiency < self.ideal - causes.MOST_SHORTFALL
        self.cause = causes.likely_cause(path, frequency, solution, self.ideal) if falls_short else None
        # The field is cut by rims and holes alone, so anything else in its way makes the figures too good.
        self.ignored = _blocking_part(analysis, path)
        self.stopped, self.dumped = _throughput(path, solution.steps)
        self.sky = self.antenna = None
        self.edge_taper: dict[str, float] = {}
        self.cross_polar_peak = math.nan
        if (telescope := path.route.telescope) and (illumination := self.illumination):
            self.sky = SkyBeam(
                illumination, telescope.secondary_diameter / (telescope.primary_diameter or math.inf)
            )
            self.antenna = antenna.evaluate(telescope, frequency, solution.steps, illumination, self.sky)
            self._probe()
            _ = illumination.phase_centre  # while this is off the window's thread

    def _probe(self) -> None:
        """Set the edge taper and the cross-polar peak, from the field at points across the secondary."""
        illumination = self.illumination
        *_, before, last = self.solution.steps
        assert illumination
        grid = np.reshape(np.meshgrid(_PROBE_TICKS, _PROBE_TICKS), (2, -1))
        x, y = illumination.radius * np.column_stack(((0, 0), *_RIM.values(), grid[:, np.hypot(*grid) <= 1]))
        points = illumination.frame.world(np.array((x, y, 0 * x)))
        field = self.solution.plan.arriving(last.stage, points, before, lambda pairs: None)
        co, cross = np.abs(illumination.resolved(points, field)) ** 2
        centre, *at_rim = (co + cross)[: 1 + len(_RIM)]  # what spills is of both polarisations
        with np.errstate(all="ignore"):
            self.edge_taper = {
                side: under(float(level / centre)) for side, level in zip(_RIM, at_rim, strict=True)
            }
            self.cross_polar_peak = under(
                float(max(cross.max(), np.abs(illumination.cross).max() ** 2) / co.max())
            )

    @property
    def power_on(self) -> dict[str, float]:
        """The share of the feed's power on each part, from the feed on.

        For a hole that is passed twice, it is that of the second time.
        """
        steps = self.solution.steps[1 : -1 if self.illumination else None]
        return {step.stage.name: step.power for step in steps}

    def to_dict(self) -> dict[str, Any]:
        """The figures as plain data, ready for strict JSON."""
        figures: dict[str, Any] = {
            "path": self.path,
            "frequency": float(self.frequency),
            "holes": self.holes,
            "convergence": self.solution.convergence,
            "power_on": self.power_on,
            "ideal_efficiency": self.ideal,
            "likely_cause": self.cause and {"part": self.cause.part, "message": self.cause.words},
            "ignored_blockage": self.ignored or None,
        }
        illumination = self.illumination
        if not (illumination and self.sky and self.antenna):
            return strict(figures | {"coupling": self.efficiency})
        figures |= {
            "spillover_efficiency": illumination.power,
            "aperture_efficiency": self.efficiency,
            "aperture_efficiency_refocused": illumination.refocused[0],
            "phase_centre": illumination.phase_centre,
            "illumination_centre": illumination.centre,
            "edge_taper": self.edge_taper,
            "cross_polar": illumination.cross_polar,
            "cross_polar_peak": self.cross_polar_peak,
            "beam_squint": self.sky.squint,
            "antenna": self.antenna._asdict(),
        }
        return strict(figures)


def _throughput(path: AnalysedPath, steps: Sequence[Step]) -> tuple[dict[str, float], dict[str, float]]:
    """The shares of the arriving power that each rim stops, and that each grid dumps as cross-polar."""
    stopped: dict[str, float] = {}
    for step, share in zip(steps[1:-1], antenna.cut_off(steps), strict=False):
        stopped[step.stage.name] = 1 - (1 - stopped.get(step.stage.name, 0.0)) * (1 - share)
    # A feed that is turned against the wires is dumped too, but the budget has that as a term of its own.
    mismatches = path.wiring.losses(path.name)
    dumped = {}
    for step in (each for each in steps if each.stage.wires):
        suited = step.power * (1 - mismatches.get(step.stage.name, 0.0))
        dumped[step.stage.name] = max(1 - step.sent / suited, 0.0) if suited > 0 else 0.0
    return stopped, dumped


def _blocking_part(analysis: Analysis, path: AnalysedPath) -> str:
    """The name of the first part that is found to block the path's beam; empty if none does."""
    for finding in analysis.findings:
        if finding.kind == "blockage" and _lies_on(finding.leg, path):
            return finding.parts[0]
    return ""


def _lies_on(leg: Leg | None, path: AnalysedPath) -> bool:
    return leg is not None and any(leg.ends == each.ends for each in path.legs)


def evaluate(
    analysis: Analysis,
    path: AnalysedPath,
    frequency: float,
    holes: bool = True,
    progress: Progress = lambda share: None,
) -> PhysicalOptics:
    """The physical optics of a path at a frequency in GHz.

    Raises `DesignError`: at once for a path that is too large or blocked, later for no convergence.
    """
    plan = solving.plan_for(analysis, path, frequency, holes)
    return PhysicalOptics(analysis, path, frequency, holes, solving.solve(path, plan, progress))


Outcome = PhysicalOptics | DesignError


class Studies:
    """A cache of what slow methods have found for the paths of analyses."""

    def __init__(self) -> None:
        # By the path, and a key of the method's own.
        self.outcomes: dict[tuple[AnalysedPath, object], Any] = {}

    def known(self, path: AnalysedPath, frequency: float) -> Outcome | None:
        """The outcome of `attempt`, if it has been tried."""
        return self.outcomes.get((path, (PhysicalOptics, frequency)))

    def attempt(
        self,
        analysis: Analysis,
        path: AnalysedPath,
        frequency: float,
        progress: Progress = lambda share: None,
        brief: bool = False,
    ) -> Outcome:
        """The figures of physical optics with the holes, or its error; either is kept.

        If it must be `brief`, long work is not begun.
        """
        if (outcome := self.known(path, frequency)) is not None:
            return outcome
        try:
            if brief and solving.expected_pairs(solving.plan_for(analysis, path, frequency, True)) > BRIEF:
                return TooLarge("", "it would take long; run layout-gui verify")
            outcome = evaluate(analysis, path, frequency, progress=progress)
        except DesignError as error:
            outcome = error.with_traceback(None)  # which would keep every array of the work alive
        self.outcomes[path, (PhysicalOptics, frequency)] = outcome
        return outcome

    def keep_only(self, analysis: Analysis) -> None:
        """Drop what was found for any other analysis, since each result holds megabytes of fields."""
        for key in [key for key in list(self.outcomes) if key[0] not in analysis.paths]:
            del self.outcomes[key]
