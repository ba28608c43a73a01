"""Says what keeps a verdict from being green: the figure, the limit, the cause and the remedy."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from layout_gui.analysis import remedies
from layout_gui.analysis.figures import cross_polar, limits
from layout_gui.analysis.figures.budget import Term
from layout_gui.analysis.figures.limits import CROSS_POLAR, EFFICIENCY, LOSS, NOISE
from layout_gui.analysis.figures.loss_terms import INTENDED
from layout_gui.analysis.figures.paths import AnalysedPath
from layout_gui.analysis.finding import ERROR, WARNING, Remedy
from layout_gui.analysis.result import Analysis
from layout_gui.design.elements import Feed
from layout_gui.design.keys import DesignError
from layout_gui.design.requirements import REQUIREMENTS
from layout_gui.diffraction.result import PhysicalOptics
from layout_gui.geometry.vectors import dot
from layout_gui.reports import requirements
from layout_gui.reports.formats import decibels, per_cent, trimmed
from layout_gui.reports.requirements import figure_text, frequency_text, limit_text, place_text
from layout_gui.reports.tiles import NEUTRAL
from layout_gui.solve.fit import orientation
from layout_gui.solve.match.closed_form import LEAST_COUPLING
from layout_gui.verdict.judging import Judgement, Verdict

_WORTH_TURNING = 0.8  # a turn is offered if it leaves no more than this share of the cross-polar
_LEAST_LEAN = 1.0  # degrees
_MATCH = Remedy("Solve > Match now restores the match")
_LOSS_PHRASES = {
    "ohmic": "loses {} in its metal",
    "roughness": "scatters {} from its rough surface",
    "absorption": "absorbs {}",
    "reflection": "reflects {}, since its faces are bare",
    "offset": "loses {}, since its tilt moves the beam aside",
    "truncation": "costs {} by cutting off the beam",
    "cross_polar": "leaves {} cross-polar",
    "distortion": "leaves {} in a distorted beam",
    "aberration": "loses {}, since its foci are far from the beam's",
    "polarisation": "loses {}, since the feed's polarisation does not suit it",
    "splitter": "takes {}",
}


class Statement(NamedTuple):
    """One explanation of a verdict, with its gravity and the remedy to offer."""

    status: str
    text: str
    part: str  # the handle to select for it
    remedy: Remedy | None = None


class _Cause(NamedTuple):
    """The reason for a poor figure, the part to blame, and what would help."""

    words: str  # a sentence, without its full stop
    part: str
    remedy: Remedy | None = None


class Explainer:
    """Explains the verdicts on one analysis.

    Unless it `searches`, it names no remedy that takes time to find.
    """

    def __init__(self, analysis: Analysis, *, searches: bool = True) -> None:
        self.analysis = analysis
        self.searches = searches

    def statements(self, verdict: Verdict) -> list[Statement]:
        """The statements on a verdict, the gravest first. What the findings say already is left to them."""
        missed = [each for each in verdict.summary if not each.is_within]
        statements = [self._of_miss(each) for each in missed]
        statements += self._of_caveats(verdict)
        statements += self._of_methods(verdict)
        statements += self._of_unturned_bodies
        if all(each.limit.name != EFFICIENCY for each in missed):
            statements += self._of_shortfall(verdict)
        return sorted(statements, key=lambda each: (ERROR, WARNING, NEUTRAL).index(each.status))

    def shortfall(self, path: AnalysedPath, optics: PhysicalOptics) -> str:
        """The reason why an efficiency is under its ideal, and what would help; or "" if it is near that."""
        return _sentences("", self._of_efficiency(path, optics)) if optics.cause else ""

    def _of_miss(self, judgement: Judgement) -> Statement:
        """The statement on a figure that misses its limit."""
        limit = judgement.limit
        worst = judgement.worst
        figure = figure_text(limit.name, worst.value, limit)
        figure += f" ({decibels(worst.value)})" if limit.name == CROSS_POLAR else ""
        side = "under" if limit.name == EFFICIENCY else "over"
        bound = f"the {'required' if limit.is_stated else 'default limit of'} {limit_text(limit)}"
        subject = requirements.title(limit.name, judgement.path)
        opening = f"{subject} is {figure} {place_text(judgement)}, {side} {bound}"
        cause = self._cause(judgement)
        is_sure = limit.binds and not judgement.readings.is_pending
        return Statement(ERROR if is_sure else WARNING, _sentences(opening, cause), cause.part, cause.remedy)

    def _cause(self, judgement: Judgement) -> _Cause:
        """The main cause of a judgement's worst figure."""
        path = judgement.path
        name = judgement.limit.name
        frequency = judgement.worst.frequency
        if name == EFFICIENCY:
            return self._of_efficiency(path, judgement.readings.optics.get(frequency))
        if name not in (LOSS, NOISE):
            return self._of_cross_polar(path, frequency, counts_feed=name == CROSS_POLAR)
        if name == NOISE:
            terms = list(judgement.readings.best.terms_at(frequency))
            term = max(terms, key=lambda each: each.noise, default=None)
        else:
            terms = [each for each in judgement.readings.best.terms_at(frequency) if each.kind != INTENDED]
            term = max(terms, key=lambda each: each.loss, default=None)
        mismatch = 0.0 if path.route.telescope or name == NOISE else 1 - float(path.at(frequency).coupling[0])
        if term is None or mismatch > term.loss:
            return _Cause(
                f"The beams of its two horns differ by {per_cent(mismatch, 1)}", path.route.feed.name, _MATCH
            )
        cause = self._of_term(path, term)
        if name == NOISE:
            return cause._replace(words=f"{cause.words}; that is at {trimmed(term.temperature)} K")
        return cause

    def _of_term(self, path: AnalysedPath, term: Term) -> _Cause:
        """The cause that one term of the loss budget stands for."""
        if term.kind == "cross_polar" and term.part in path.wiring.wires:
            return self._of_dump(path, term.part, term.loss)
        action = _LOSS_PHRASES.get(term.kind, "loses {}").format(per_cent(term.loss, 1))
        return _Cause(
            f"{_the(term.part)} {action}", term.part, remedies.for_loss(path.design, term.part, term.kind)
        )

    def _of_dump(self, path: AnalysedPath, grid: str, share: float) -> _Cause:
        """The reason why a grid dumps `share` of the power."""
        feed = path.route.feed
        opening = f"{_the(grid)} dumps {per_cent(share, 1)}"
        if feed.usable_field().cross_polar_share() > share / 2:
            words = f"{opening}, most of it being the cross-polar of {_the(feed.name)} itself"
            return _Cause(words, feed.name, Remedy("A corrugated horn has none"))
        if (lean := _lean(path, grid)) >= _LEAST_LEAN:
            opening += f" because its wires lean {lean:.0f}° along the beam"
        else:
            opening += ", which is the cross-polar of the mirrors behind it"
        return _Cause(opening, grid, self._turning or Remedy("Fit can vary its place and its roll"))

    def _of_cross_polar(self, path: AnalysedPath, frequency: float, counts_feed: bool) -> _Cause:
        """The main source of a path's cross-polar: a grid, the feed if it counts, or a mirror."""
        route = path.route
        feed = path.route.feed
        of_optics = float(cross_polar.of_beams(path.wiring, path.at(frequency)).cross_polar[0])
        grid = next((visit.name for visit in route.visits if visit.element.polarises), None)
        if grid:
            lean = _lean(path, grid)
            words = f"The wires of {_the(grid)} lean {lean:.0f}° along the beam"
            if lean < _LEAST_LEAN:
                words = f"The wires of {_the(grid)} lie square to the beam, and so cancel nothing"
            return _Cause(
                words, grid, self._turning or Remedy("Fit can vary the grid's place, bend and roll")
            )
        if counts_feed and feed.usable_field().cross_polar_share() > of_optics:
            remedy = Remedy("A corrugated horn has none, and a grid in front of this one would take it out")
            return _Cause(f"Most of it is that of {_the(feed.name)} itself", feed.name, remedy)
        strengths = {
            visit.name: abs(visit.element.power) * math.tan(visit.element.incidence) * float(w[0])
            for visit, w in zip(route.visits, path.at(frequency).w, strict=True)
            if visit.reflects and visit.element.power
        }
        if not strengths:
            return _Cause("No mirror or grid of this path accounts for it", feed.name)
        mirror = max(strengths, key=strengths.__getitem__)
        advice = "Solve > Bend for least cross-polar lets the others cancel it"
        return _Cause(
            f"{_the(mirror)} makes the most of it",
            mirror,
            Remedy(advice if len(strengths) > 1 else "A smaller bend would make less"),
        )

    def _of_efficiency(self, path: AnalysedPath, optics: PhysicalOptics | None) -> _Cause:
        """The cause of a low efficiency, by physical optics if that has been worked out."""
        feed = path.route.feed.name
        ideal = per_cent(path.ideal_efficiency, 1)
        if optics is None and path.beams.coupling.min() < LEAST_COUPLING:
            return _Cause(f"{_the(feed)} is not matched", feed, _MATCH)
        if optics is None or optics.cause is None:
            words = f"Through perfect optics, {_the(feed)} could give only {ideal}"
            return _Cause(words, feed, Remedy("A corrugated horn at an edge taper near 12 dB gives the most"))
        cause = optics.cause
        if cause.kind == "cross_polar":
            return self._of_dump(path, cause.part, cause.cost)
        remedy = _MATCH if cause.kind == "match" else remedies.for_loss(path.design, cause.part, cause.kind)
        return _Cause(f"The likely cause: {cause.words}", cause.part, remedy)

    @cached_property
    def _turning(self) -> Remedy | None:
        """The turn of the feeds for the least cross-polar, if that is much better."""
        if not self.searches:
            return None
        design = self.analysis.design
        try:
            after = Analysis(orientation.for_least_cross_polar(design))
        except DesignError:
            return None
        before, _ = _worst_scatter(self.analysis)
        crossed, dumped = _worst_scatter(after)
        if not crossed < _WORTH_TURNING * before:
            return None
        changes = _turned_feeds(self.analysis, after)
        feed = next(iter(changes))
        angle = f"{changes[feed]['polarisation']:g}°"
        words = (
            f"Turning {_the(feed)} to {angle} leaves a cross-polar of {figure_text(CROSS_POLAR, crossed)}, "
            f"with {per_cent(dumped, 1)} dumped"
        )
        return Remedy(words, f"Turn {feed} to {angle}", changes)

    @cached_property
    def _of_unturned_bodies(self) -> list[Statement]:
        """A warning, at most one, of an error that would show if a feed's body were turned.

        A feed that only counts as turned is drawn and checked unturned, which may hide an error.
        """
        design = self.analysis.design
        if not self.searches or (turned := orientation.with_bodies_turned(design)) is design:
            return []
        after = Analysis(turned)
        known = {(each.kind, each.parts) for each in self.analysis.findings}
        new_errors = [
            each for each in after.findings if each.severity == ERROR and (each.kind, each.parts) not in known
        ]
        turns = _turned_feeds(self.analysis, after)
        for finding, feed in ((each, feed) for each in new_errors for feed in each.owners if feed in turns):
            angle = f"{turns[feed]['polarisation']:g}°"
            remedy = Remedy(
                "Set its polarisation to see that", f"Turn {feed} to {angle}", {feed: turns[feed]}
            )
            words = f"{feed} is drawn unturned, but has to be turned to {angle}. Then {finding.message}"
            return [Statement(WARNING, f"{words}. {remedy.words}", feed, remedy)]
        return []

    def _of_caveats(self, verdict: Verdict) -> Iterator[Statement]:
        """A warning for each caveat that no finding gives already."""
        said = {each.message for each in self.analysis.findings}
        for caveat in (each for listed in verdict.caveats.values() for each in listed):
            if caveat.words not in said:
                said.add(caveat.words)
                yield Statement(WARNING, f"Unreliable: {caveat.words}", caveat.part)

    def _of_methods(self, verdict: Verdict) -> Iterator[Statement]:
        """Notes on the first path where the methods disagree, and the first that physical optics refuses."""
        for name in limits.LIVE:
            differing = (
                (each, reading) for each in verdict.readings.values() for reading in each.disagreements(name)
            )
            for readings, reading in differing:
                figure = requirements.title(name, readings.path).lower()
                words = (
                    f"The live {figure} of '{readings.path.name}' is "
                    f"{figure_text(name, reading.live)} at {frequency_text(reading.frequency)}, but physical "
                    f"optics finds {figure_text(name, reading.value)}. Do not steer a drag by the live figure"
                )
                yield Statement(NEUTRAL, words, REQUIREMENTS)
                break
        for readings in [each for each in verdict.readings.values() if each.refusal][:1]:
            words = f"Only the live figures judge '{readings.path.name}': {readings.refusal}"
            yield Statement(NEUTRAL, words, getattr(readings.refusal, "part", "") or REQUIREMENTS)

    def _of_shortfall(self, verdict: Verdict) -> Iterator[Statement]:
        """A note on an efficiency that is within its limit, though well under what its horn could give."""
        for judgement in (each for each in verdict.summary if each.limit.name == EFFICIENCY):
            optics = judgement.readings.optics.get(judgement.worst.frequency)
            if optics and optics.cause:
                opening = (
                    f"{requirements.title(EFFICIENCY, judgement.path)} is {per_cent(optics.efficiency, 1)} "
                    f"{place_text(judgement)}, of an ideal {per_cent(optics.ideal, 1)}"
                )
                cause = self._of_efficiency(judgement.path, optics)
                yield Statement(NEUTRAL, _sentences(opening, cause), cause.part, cause.remedy)


def of_turning(before: Analysis, after: Analysis) -> str:
    """A report of which feeds were turned, and what that did to the cross-polar."""
    turns = [f"{feed} to {keys['polarisation']:g}°" for feed, keys in _turned_feeds(before, after).items()]
    if not turns:
        return "No other turn of the feeds gives less cross-polar and leaves their bodies clear."
    was, _ = _worst_scatter(before)
    crossed, dumped = _worst_scatter(after)
    return (
        f"Turned {', '.join(turns)}. The worst cross-polar goes from {figure_text(CROSS_POLAR, was)} to "
        f"{figure_text(CROSS_POLAR, crossed)}, with {per_cent(dumped, 1)} dumped."
    )


def _turned_feeds(before: Analysis, after: Analysis) -> dict[str, dict[str, float | None]]:
    """The feeds that were turned, each with its new key."""
    return {
        each.name: {"polarisation": each.polarisation}
        for each in after.design.all_elements()
        if isinstance(each, Feed) and each != before.design.element(each.name)
    }


def _sentences(opening: str, cause: _Cause) -> str:
    """An opening, a cause and its remedy as one text, without the last full stop."""
    words = f"The {cause.words[4:]}" if cause.words.startswith("the ") else cause.words
    return ". ".join(filter(None, (opening, words, cause.remedy and cause.remedy.words)))


def _the(name: str) -> str:
    """A part's name in a sentence: "the grid", but "M3"."""
    return f"the {name}" if name[0].islower() and not name.startswith("the ") else name


def _lean(path: AnalysedPath, grid: str) -> float:
    """The angle, in degrees, by which a grid's wires are out of square to the beam."""
    visit = path.route.visits[path.route.index(grid)]
    return math.degrees(math.asin(min(abs(dot(path.wiring.wires[grid], visit.incoming)), 1)))


def _worst_scatter(analysis: Analysis) -> tuple[float, float]:
    """The most cross-polar, and the most that grids dump, on any path of the signal."""
    performances = [path.performance for path in analysis.paths if limits.carries_signal(path)]
    dumped = [sum(each.throughput.dumped.values(), 0 * each.beams.coupling) for each in performances]
    return max(float(each.cross_polar.max()) for each in performances), max(
        float(each.max()) for each in dumped
    )
