"""The seven figures that sum up a design. Each is the worst of all its paths, and says where that is.

A figure is given at one frequency, and has its tick only if it holds in all of the band. If physical optics
can check it, it has no tick before that has been done.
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
STALE = "stale…"
CHECKING = "Checking…"


class Tiles(NamedTuple):
    """The seven tiles of the headline."""

    clearance: Tile
    cross_polar: Tile
    match: Tile
    efficiency: Tile
    loss: Tile
    gap: Tile
    verdict: Tile


def figures(verdict: Verdict, frequency: float) -> Tiles:
    """The headline's tiles at `frequency` (GHz)."""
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
    """The readings of the path whose figure `name` is worst, and that reading.

    Values are rounded, so that of two paths that are alike the first is named.
    """
    sign = -1 if name == EFFICIENCY else 1
    candidates = [(each, each.at(name, frequency)) for each in signals]
    return max(candidates, key=lambda pair: round(sign * pair[1].value, 5))


def _blank(title: str, signals: Sequence[Readings], shown: Readings) -> Tile:
    """A tile with no value yet, which points at the path of `shown`."""
    name = shown.path.name
    return Tile(title, NONE, "", NEUTRAL, name if len(signals) > 1 else "", name, shown.path.route.feed.name)


def _method(reading: Reading) -> str:
    return "physical optics" if reading.is_checked else "live"


def _cross_polar(verdict: Verdict, signals: Sequence[Readings], frequency: float) -> Tile:
    readings, reading = _worst(signals, CROSS_POLAR, frequency)
    tile = _blank("Cross-polar", signals, readings)._replace(
        value=figure_text(CROSS_POLAR, reading.value), note=f"{decibels(reading.value)}, {_method(reading)}"
    )
    return _judged(tile, verdict, signals, frequency, (CROSS_POLAR,))


def _loss_and_noise(verdict: Verdict, signals: Sequence[Readings], frequency: float) -> Tile:
    (readings, loss), (_, noise) = (_worst(signals, name, frequency) for name in (LOSS, NOISE))
    tile = _blank("Loss and noise", signals, readings)._replace(
        value=f"{_two_figures(100 * loss.value)} % · {_two_figures(noise.value)} K",
        note=requirements.splitter_remark(readings.path)
        or ("with physical optics" if loss.is_checked else "live"),
        part=REQUIREMENTS,
    )
    if not _lacks_windows(verdict):
        return _judged(tile, verdict, signals, frequency, (LOSS, NOISE))
    tile = _judged(tile._replace(note="no window is counted"), verdict, signals, frequency, (LOSS, NOISE))
    return tile._replace(status=NEUTRAL) if tile.status == GOOD else tile


def _two_figures(value: float) -> str:
    """A value with one decimal under 10, and none above: two values have to share one tile."""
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
    path = readings.path
    optics = readings.optics.get(frequency)
    benchmark = "ideal" if path.route.telescope else "Gaussian"  # two horns' higher modes may couple too
    tile = _blank(title, signals, readings)._replace(
        value=figure_text(EFFICIENCY, reading.value),
        note=f"physical optics; {benchmark} {per_cent(path.ideal_efficiency, 1)}" if optics else "estimate",
    )
    if optics and optics.cause:
        tile = tile._replace(part=optics.cause.part)
    tile = _judged(tile, verdict, signals, frequency, (EFFICIENCY,))
    outcome = verdict.studies.known(path, frequency)
    return tile._replace(detail=f"{tile.detail}\n{efficiency.verdict(outcome)}") if outcome else tile


def _judged(
    tile: Tile, verdict: Verdict, signals: Sequence[Readings], frequency: float, names: Sequence[str]
) -> Tile:
    """The tile with its status by the limits `names`, and a note on whatever denies it a tick."""
    shown = {each.path.name: each for each in signals}
    judged = [each for each in verdict.judgements if each.limit.name in names and each.path.name in shown]
    tile = tile._replace(detail="\n".join(map(_tooltip_line, judged[: MOST_PATHS * len(names)])))
    worst = max(judged, key=lambda each: each.badness, default=None)
    if worst and not worst.is_within:
        return _missed(tile, worst)
    for each in judged:
        reading = shown[each.path.name].at(each.limit.name, frequency)
        if not each.limit.allows(reading.value):  # the frequency may lie outside the band
            return tile._replace(note=f"limit {limit_text(each.limit)}", status=WARNING)
    in_band = [verdict.readings[name] for name in shown]
    is_checked = not any(each.is_pending or each.refusal for each in (*signals, *in_band))
    for path in (each.path for each in signals):
        if caveat := verdict.caveat_on(path, is_checked):
            note = f"unreliable: {caveat.brief}"
            return tile._replace(note=note, status=WARNING, path=path.name, part=caveat.part)
    for name in names:
        for reading in (found for each in (*signals, *in_band) for found in each.disagreements(name)):
            note = f"live is off: {figure_text(name, reading.live)}"
            if reading.frequency != frequency:
                note += f" at {frequency_text(reading.frequency)}"
            tile = tile._replace(note=note)
            break
    if refusal := next((each.refusal for each in (*signals, *in_band) if each.refusal), None):
        return tile._replace(note=f"no physical optics: {efficiency.refusal_text(refusal)}")
    is_required = any(each.limit.binds for each in judged)
    return tile._replace(status=GOOD if is_checked and is_required else NEUTRAL)


def _missed(tile: Tile, judgement: Judgement) -> Tile:
    """The tile with the note and the status of a missed limit."""
    limit = judgement.limit
    worst = judgement.worst
    sign = "<" if limit.name == EFFICIENCY else ">"
    note = f"{figure_text(limit.name, worst.value, limit)} {sign} {limit_text(limit)}"
    note += f" at {frequency_text(worst.frequency)}"
    is_sure = limit.binds and not judgement.readings.is_pending
    return tile._replace(note=note, status=ERROR if is_sure else WARNING, path=judgement.path.name)


def _tooltip_line(judgement: Judgement) -> str:
    """A judgement as one line of a tooltip."""
    limit = judgement.limit
    worst = judgement.worst
    title = requirements.title(limit.name, judgement.path)
    figure = figure_text(limit.name, worst.value, limit)
    bound = f"the {'' if limit.is_stated else 'default '}limit is {limit_text(limit)}"
    return f"{title} at worst {figure} {place_text(judgement)}, by {worst.method}; {bound}"


def _verdict(verdict: Verdict, others: Sequence[Tile]) -> Tile:
    """The verdict's tile, which has a tick only if nothing else in the headline or the findings warns."""
    analysis = verdict.analysis
    missed = [each for each in verdict.requirements if not each.is_within]
    errors = analysis.error_count
    lines = [
        *map(_tooltip_line, verdict.summary),
        *requirements.assumptions(verdict),
        *([UNCHECKED] if analysis.design.keepouts else []),
    ]
    tile = Tile("Verdict", "Met", "", WARNING, part=REQUIREMENTS, detail="\n".join(lines))
    if errors:
        first = analysis.findings[0]
        count = counted(errors, "error")
        note = f"over {count}" if analysis.unmeasured else count
        if missed:
            note += f", {len(missed)} missed"
        return tile._replace(value="Not met", note=note, status=ERROR, path=first.path, part=first.owners[0])
    if missed:
        titles = dict.fromkeys(requirements.title(each.limit.name, each.path).lower() for each in missed)
        is_sure = any(not each.readings.is_pending for each in missed)
        return tile._replace(value="Not met", note=", ".join(titles), status=ERROR if is_sure else WARNING)
    return _qualified(tile, verdict, others)


def _qualified(tile: Tile, verdict: Verdict, others: Sequence[Tile]) -> Tile:
    """The verdict's tile where there is no error and no miss: with the gravest doubt left, or a tick."""
    analysis = verdict.analysis
    warnings = len(analysis.findings) - analysis.error_count
    caveats = [each.caveat for each in verdict.requirements if each.caveat]
    if verdict.is_pending:
        tile = tile._replace(value=CHECKING)
    elif caveats:
        caveat = max(caveats, key=lambda each: each.is_grave)
        return tile._replace(value="Unreliable", note=caveat.brief, part=caveat.part)
    if warnings:
        first = analysis.findings[0]
        return tile._replace(
            note=f"with {counted(warnings, 'warning')}", path=first.path, part=first.owners[0]
        )
    if warning := next((each for each in others if each.status in (WARNING, ERROR)), None):
        return tile._replace(note=f"but see {warning.title}", path=warning.path, part=warning.part)
    if unasked := next((each for each in verdict.summary if not each.is_within), None):
        return tile._replace(note=f"but see {unasked.path.name}")
    if verdict.is_pending:
        return tile._replace(note="no live fault", status=NEUTRAL)
    if advice := next((each for each in analysis.advice if each.warns), None):
        return tile._replace(note=f"but see {advice.part}", part=advice.part)
    if any(each.refusal for each in verdict.readings.values()):
        return tile._replace(note="by live figures only", status=NEUTRAL)
    is_stated = any(each.limit.is_stated for each in verdict.requirements)
    return tile._replace(note="every requirement" if is_stated else "by default limits", status=GOOD)
