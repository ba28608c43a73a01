"""The seven figures that sum up a design. Each is the worst of all its paths, and says where that is.

A figure is given at one frequency, and has its tick only if it holds in all of the band. One that physical
optics can check has no tick before that has been done.
"""

from collections.abc import Sequence
from typing import NamedTuple

from layout_gui.analysis.figures import limits
from layout_gui.analysis.figures.limits import CROSS_POLAR, EFFICIENCY, LOSS, NOISE
from layout_gui.analysis.finding import ERROR, WARNING
from layout_gui.design.requirements import REQUIREMENTS
from layout_gui.reports import efficiency, requirements, tiles
from layout_gui.reports.formats import NONE, counted, decibels, fixed, per_cent
from layout_gui.reports.requirements import figure_text, frequency_text, limit_text, place_text
from layout_gui.reports.tiles import GOOD, MOST_PATHS, NEUTRAL, Tile
from layout_gui.verdict.judging import Judgement, Verdict
from layout_gui.verdict.readings import Reading, Readings

UNCHECKED = "Keep-outs and models are checked against the optics, and not against walls or each other."
STALE, CHECKING = "stale…", "Checking…"


class Tiles(NamedTuple):
    clearance: Tile
    cross_polar: Tile
    match: Tile
    efficiency: Tile
    loss: Tile
    gap: Tile
    verdict: Tile


def figures(verdict: Verdict, frequency: float) -> Tiles:
    analysis = verdict.analysis
    signals = [
        Readings.at_one(path, frequency, verdict.studies)
        for path in analysis.paths
        if limits.carries_signal(path)
    ]
    others = (
        tiles.clearance(analysis),
        _cross_polar(verdict, signals, frequency),
        tiles.match(verdict, frequency),
        _efficiency(verdict, signals, frequency),
        _loss_and_noise(verdict, signals, frequency),
        tiles.least_gap(analysis),
    )
    return Tiles(*others, _verdict(verdict, others))


def _worst(signals: Sequence[Readings], name: str, frequency: float) -> tuple[Readings, Reading]:
    """Rounded, so that of two paths that are alike the first is named."""
    sign = -1 if name == EFFICIENCY else 1
    found = [(each, each.at(name, frequency)) for each in signals]
    return max(found, key=lambda pair: round(sign * pair[1].value, 5))


def _blank(title: str, signals: Sequence[Readings], shown: Readings) -> Tile:
    name = shown.path.name
    return Tile(title, NONE, "", NEUTRAL, name if len(signals) > 1 else "", name, shown.path.route.feed.name)


def _method(reading: Reading) -> str:
    return "physical optics" if reading.is_checked else "live"


def _cross_polar(verdict: Verdict, signals: Sequence[Readings], frequency: float) -> Tile:
    readings, reading = _worst(signals, CROSS_POLAR, frequency)
    figure = _blank("Cross-polar", signals, readings)._replace(
        value=figure_text(CROSS_POLAR, reading.value), note=f"{decibels(reading.value)}, {_method(reading)}"
    )
    return _judged(figure, verdict, signals, frequency, (CROSS_POLAR,))


def _loss_and_noise(verdict: Verdict, signals: Sequence[Readings], frequency: float) -> Tile:
    (readings, loss), (_, noise) = (_worst(signals, name, frequency) for name in (LOSS, NOISE))
    figure = _blank("Loss and noise", signals, readings)._replace(
        value=f"{_two_figures(100 * loss.value)} % · {_two_figures(noise.value)} K",
        note=requirements.splitter_remark(readings.path)
        or ("with physical optics" if loss.is_checked else "live"),
        part=REQUIREMENTS,
    )
    if not _lacks_windows(verdict):
        return _judged(figure, verdict, signals, frequency, (LOSS, NOISE))
    figure = _judged(figure._replace(note="no window is counted"), verdict, signals, frequency, (LOSS, NOISE))
    return figure._replace(status=NEUTRAL) if figure.status == GOOD else figure


def _two_figures(value: float) -> str:
    """Or more, before the point. Two values have to share one tile."""
    return fixed(value, 1 if round(value, 1) < 10 else 0)


def _lacks_windows(verdict: Verdict) -> bool:
    """Whether a beam from the sky passes walls, and no window or filter at all."""
    return any(
        path.route.telescope and path.holes and set(path.empty_holes) >= {each.name for each in path.holes}
        for path in verdict.analysis.paths
    )


def _efficiency(verdict: Verdict, signals: Sequence[Readings], frequency: float) -> Tile:
    title = requirements.title(EFFICIENCY, signals[0].path)
    if any(each.is_pending for each in signals):
        return Tile(title, NONE, STALE, NEUTRAL)
    readings, reading = _worst(signals, EFFICIENCY, frequency)
    path, optics = readings.path, readings.optics.get(frequency)
    bar = "ideal" if path.route.telescope else "Gaussian"  # two horns' higher modes may couple too
    figure = _blank(title, signals, readings)._replace(
        value=figure_text(EFFICIENCY, reading.value),
        note=f"physical optics; {bar} {per_cent(path.ideal_efficiency, 1)}" if optics else "estimate",
    )
    if optics and optics.cause:
        figure = figure._replace(part=optics.cause.part)
    figure = _judged(figure, verdict, signals, frequency, (EFFICIENCY,))
    outcome = verdict.studies.known(path, frequency)
    return figure._replace(detail=f"{figure.detail}\n{efficiency.verdict(outcome)}") if outcome else figure


def _judged(
    figure: Tile, verdict: Verdict, signals: Sequence[Readings], frequency: float, names: Sequence[str]
) -> Tile:
    """With its status, and a note on whatever denies it a tick."""
    shown = {each.path.name: each for each in signals}
    judged = [each for each in verdict.judgements if each.limit.name in names and each.path.name in shown]
    figure = figure._replace(detail="\n".join(map(_line, judged[: MOST_PATHS * len(names)])))
    worst = max(judged, key=lambda each: each.badness, default=None)
    if worst and not worst.is_within:
        return _missed(figure, worst)
    for each in judged:
        reading = shown[each.path.name].at(each.limit.name, frequency)
        if not each.limit.allows(reading.value):  # the frequency may lie outside the band
            return figure._replace(note=f"limit {limit_text(each.limit)}", status=WARNING)
    in_band = [verdict.readings[name] for name in shown]
    is_checked = not any(each.is_pending or each.refusal for each in (*signals, *in_band))
    for path in (each.path for each in signals):
        if caveat := verdict.caveat_on(path, is_checked):
            note = f"unreliable: {caveat.brief}"
            return figure._replace(note=note, status=WARNING, path=path.name, part=caveat.part)
    for name in names:
        for reading in (found for each in (*signals, *in_band) for found in each.disagreements(name)):
            note = f"live is off: {figure_text(name, reading.live)}"
            figure = figure._replace(
                note=note
                if reading.frequency == frequency
                else f"{note} at {frequency_text(reading.frequency)}"
            )
            break
    if refusal := next((each.refusal for each in (*signals, *in_band) if each.refusal), None):
        return figure._replace(note=f"no physical optics: {efficiency.refusal_text(refusal)}")
    is_required = any(each.limit.binds for each in judged)
    return figure._replace(status=GOOD if is_checked and is_required else NEUTRAL)


def _missed(figure: Tile, judgement: Judgement) -> Tile:
    limit, worst = judgement.limit, judgement.worst
    sign = "<" if limit.name == EFFICIENCY else ">"
    note = f"{figure_text(limit.name, worst.value, limit)} {sign} {limit_text(limit)}"
    note += f" at {frequency_text(worst.frequency)}"
    is_sure = limit.binds and not judgement.readings.is_pending
    return figure._replace(note=note, status=ERROR if is_sure else WARNING, path=judgement.path.name)


def _line(judgement: Judgement) -> str:
    limit, worst = judgement.limit, judgement.worst
    title, figure = (
        requirements.title(limit.name, judgement.path),
        figure_text(limit.name, worst.value, limit),
    )
    bound = f"the {'' if limit.is_stated else 'default '}limit is {limit_text(limit)}"
    return f"{title} at worst {figure} {place_text(judgement)}, by {worst.method}; {bound}"


def _verdict(verdict: Verdict, others: Sequence[Tile]) -> Tile:
    """It has a tick only if nothing else in the headline or the findings warns."""
    analysis = verdict.analysis
    missed = [each for each in verdict.requirements if not each.is_within]
    errors, warnings = analysis.error_count, len(analysis.findings) - analysis.error_count
    lines = [
        *map(_line, verdict.summary),
        *requirements.assumptions(verdict),
        *([UNCHECKED] if analysis.design.keepouts else []),
    ]
    figure = Tile("Verdict", "Met", "", WARNING, part=REQUIREMENTS, detail="\n".join(lines))
    if errors:
        first, count = analysis.findings[0], counted(errors, "error")
        note = ", ".join(
            [
                f"over {count}" if analysis.unmeasured else count,
                *([f"{len(missed)} missed"] if missed else []),
            ]
        )
        return figure._replace(
            value="Not met", note=note, status=ERROR, path=first.path, part=first.owners[0]
        )
    if missed:
        titles = dict.fromkeys(requirements.title(each.limit.name, each.path).lower() for each in missed)
        is_sure = any(not each.readings.is_pending for each in missed)
        return figure._replace(value="Not met", note=", ".join(titles), status=ERROR if is_sure else WARNING)
    caveats = [each.caveat for each in verdict.requirements if each.caveat]
    if verdict.is_pending:
        figure = figure._replace(value=CHECKING)
    elif caveats:
        caveat = max(caveats, key=lambda each: each.is_grave)
        return figure._replace(value="Unreliable", note=caveat.brief, part=caveat.part)
    if warnings:
        first = analysis.findings[0]
        return figure._replace(
            note=f"with {counted(warnings, 'warning')}", path=first.path, part=first.owners[0]
        )
    if warning := next((each for each in others if each.status in (WARNING, ERROR)), None):
        return figure._replace(note=f"but see {warning.title}", path=warning.path, part=warning.part)
    if unasked := next((each for each in verdict.summary if not each.is_within), None):
        return figure._replace(note=f"but see {unasked.path.name}")
    if verdict.is_pending:
        return figure._replace(note="no live fault", status=NEUTRAL)
    if advice := next((each for each in analysis.advice if each.warns), None):
        return figure._replace(note=f"but see {advice.part}", part=advice.part)
    if any(each.refusal for each in verdict.readings.values()):
        return figure._replace(note="by live figures only", status=NEUTRAL)
    is_stated = any(each.limit.is_stated for each in verdict.requirements)
    return figure._replace(note="every requirement" if is_stated else "by default limits", status=GOOD)
