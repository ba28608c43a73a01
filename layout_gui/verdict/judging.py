"""Each requirement against its worst figure, and the verdict on them all."""

from functools import cached_property
from typing import Any, NamedTuple

from layout_gui.analysis.figures import limits
from layout_gui.analysis.figures.limits import Limit
from layout_gui.analysis.figures.paths import AnalysedPath
from layout_gui.analysis.result import Analysis
from layout_gui.analysis.strict_json import strict
from layout_gui.design.keys import keys_of
from layout_gui.design.requirements import Requirements
from layout_gui.diffraction.result import Studies
from layout_gui.diffraction.solving import Progress
from layout_gui.verdict import reliability
from layout_gui.verdict.readings import Reading, Readings, optics_frequencies
from layout_gui.verdict.reliability import Caveat

_DECIMALS = 6  # of an excess over a limit; paths that agree so far are alike


class Judgement(NamedTuple):
    """One limit on one path, against the worst reading of its figure."""

    limit: Limit
    worst: Reading
    readings: Readings
    caveat: Caveat | None  # the gravest that concerns the method of `worst`

    @property
    def path(self) -> AnalysedPath:
        return self.readings.path

    @property
    def is_within(self) -> bool:
        return self.limit.allows(self.worst.value)

    @property
    def is_met(self) -> bool:
        """Whether the worst figure is within the limit, and no grave caveat casts doubt on it."""
        return self.is_within and not (self.caveat and self.caveat.is_grave)

    @property
    def badness(self) -> tuple[bool, bool, float]:
        """The sort key that puts the worst last.

        It is rounded, so that of two like paths the first is named.
        """
        return not self.is_within, not self.is_met, round(self.limit.excess(self.worst.value), _DECIMALS)

    def to_dict(self) -> dict[str, Any]:
        return {
            "name": self.limit.name,
            "limit": self.limit.value,
            "worst": self.worst.value,
            "path": self.path.name,
            "frequency": self.worst.frequency,
            "method": self.worst.method,
            "met": self.is_met,
            "default": not self.limit.is_stated,
            "unreliable": self.caveat and self.caveat.words,
            "methods_agree": next(self.readings.disagreements(self.limit.name), None) is None,
        }


class Verdict:
    """The verdict on a design, by what physical optics has found so far. `met` and `to_dict` are public."""

    def __init__(self, analysis: Analysis, studies: Studies | None = None) -> None:
        """Judge every limit on every path; without `studies`, by the live figures alone."""
        self.analysis = analysis
        self.studies = studies or Studies()
        self.readings = {path.name: Readings.across_band(path, self.studies) for path in analysis.paths}
        self.caveats = {path.name: reliability.of_path(path, analysis.findings) for path in analysis.paths}
        self.judgements = [
            self._judged(path, limit) for path in analysis.paths for limit in self._limits(path)
        ]

    def _limits(self, path: AnalysedPath) -> list[Limit]:
        """The limits that can be judged by now.

        The efficiency has no live figure, and waits for physical optics.
        """
        readings = self.readings[path.name]
        return limits.live_on(path) if readings.is_pending else limits.all_on(path)

    def _judged(self, path: AnalysedPath, limit: Limit) -> Judgement:
        readings = self.readings[path.name]
        worst = readings.worst(limit.name)
        return Judgement(
            limit, worst, readings, self.caveat_on(path, worst.is_checked and not readings.refusal)
        )

    def caveat_on(self, path: AnalysedPath, is_checked: bool) -> Caveat | None:
        """The gravest caveat on a figure of a path, which physical optics has or has not checked."""
        return next(
            (each for each in self.caveats[path.name] if not (is_checked and each.is_live_only)), None
        )

    @property
    def is_pending(self) -> bool:
        """Whether any path still waits for physical optics."""
        return any(each.is_pending for each in self.readings.values())

    @cached_property
    def summary(self) -> list[Judgement]:
        """The worst path's judgement for each limit, in the order of the keys."""
        groups: dict[tuple[object, ...], list[Judgement]] = {}
        for judgement in self.judgements:
            limit = judgement.limit
            # The defaults of one figure differ a little from path to path, and still are one requirement.
            which = limit.value if limit.is_stated else limits.carries_signal(judgement.path)
            groups.setdefault((limit.name, limit.is_stated, which), []).append(judgement)
        worst = [max(group, key=lambda judgement: judgement.badness) for group in groups.values()]
        order = list(keys_of(Requirements))
        return sorted(
            worst, key=lambda judgement: (order.index(judgement.limit.name), not judgement.badness[1])
        )

    @property
    def requirements(self) -> list[Judgement]:
        """The judgements of the summary whose limits bind."""
        return [each for each in self.summary if each.limit.binds]

    @property
    def met(self) -> bool:
        """Whether every requirement is met, and no finding is an error."""
        return not self.analysis.error_count and all(each.is_met for each in self.requirements)

    def to_dict(self) -> dict[str, Any]:
        """The verdict as plain data, ready for strict JSON."""
        return strict(
            {
                "met": self.met,
                "requirements": [each.to_dict() for each in self.requirements],
                "not_required": [each.to_dict() for each in self.summary if not each.limit.binds],
                "findings": [each.to_dict() for each in self.analysis.findings],
                "notes": [each.words for each in self.analysis.advice],
            }
        )


def studies_for(analysis: Analysis) -> list[tuple[AnalysedPath, float]]:
    """Each path and frequency at which a verdict needs physical optics, the signal's first."""
    paths = sorted(analysis.paths, key=lambda path: not limits.carries_signal(path))
    return [(path, frequency) for path in paths for frequency in optics_frequencies(path)]


def verify(
    analysis: Analysis,
    progress: Progress = lambda share: None,
    *,
    brief: bool = False,
    known: Studies | None = None,
) -> Verdict:
    """The verdict, once physical optics has been run. If it must be `brief`, long work is left out."""
    studies = known or Studies()
    cases = studies_for(analysis)
    for number, (path, frequency) in enumerate(cases):

        def report(share: float, number: int = number) -> None:
            progress((number + share) / len(cases))

        studies.attempt(analysis, path, frequency, report, brief=brief)
    return Verdict(analysis, studies)
