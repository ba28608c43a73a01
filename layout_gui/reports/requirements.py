"""Requirements and their figures, in words and as a table."""

from layout_gui.analysis.figures.limits import (
    CROSS_POLAR,
    EFFICIENCY,
    LOSS,
    NOISE,
    SQUINT,
    Limit,
    carries_signal,
)
from layout_gui.analysis.figures.paths import AnalysedPath
from layout_gui.design.keys import in_full
from layout_gui.design.substances import Transparent
from layout_gui.reports.formats import fixed, per_cent, trimmed
from layout_gui.reports.tables import Cell, Column, Table
from layout_gui.verdict.judging import Judgement, Verdict

_TITLES = {
    CROSS_POLAR: "Cross-polar",
    EFFICIENCY: "Aperture efficiency",
    LOSS: "Loss",
    NOISE: "Noise",
    SQUINT: "Beam squint",
}
_MOST_DECIMALS = 6


def title(name: str, path: AnalysedPath) -> str:
    return "True coupling" if name == EFFICIENCY and not path.route.telescope else _TITLES[name]


def figure_text(name: str, value: float, limit: Limit | None = None) -> str:
    """With as many more decimals as it takes for a figure that misses its limit not to read as that limit."""
    scale, unit = (1, " K") if name == NOISE else (100, " %")
    decimals = (3 if value < 0.01 else 2) if name == CROSS_POLAR else 1
    while (
        limit
        and not limit.allows(value)
        and limit.allows(round(scale * value, decimals) / scale)
        and decimals < _MOST_DECIMALS
    ):
        decimals += 1
    return fixed(scale * value, decimals, unit)


def limit_text(limit: Limit) -> str:
    return (
        f"{trimmed(limit.value)} K"
        if limit.name == NOISE
        else f"{in_full(float(f'{100 * limit.value:.3g}'))} %"
    )


def place_text(judgement: Judgement) -> str:
    """Where its worst figure is."""
    on_path = f" on {judgement.path.name}" if judgement.path.design.branches else ""
    return f"at {frequency_text(judgement.worst.frequency)}{on_path}"


def frequency_text(frequency: float) -> str:
    return f"{trimmed(frequency, 1 if frequency >= 10 else 3)} GHz"


def outcome_text(judgement: Judgement) -> str:
    if not judgement.is_within:
        return "missed" if judgement.limit.binds else "past its default"
    if judgement.caveat:
        return "met, unreliably" if judgement.is_met else "unreliable"
    return "met" if judgement.limit.binds else "not required"


def table(verdict: Verdict) -> Table:
    """A row for each limit, with the worst figure of all paths and frequencies."""
    rows: list[list[Cell]] = []
    for each in verdict.summary:
        limit, worst = each.limit, each.worst
        bound = f"{'at least' if limit.name == EFFICIENCY else 'at most'} {limit_text(limit)}"
        rows.append(
            [
                title(limit.name, each.path),
                bound if limit.is_stated else f"{bound} (default)",
                figure_text(limit.name, worst.value, limit),
                place_text(each),
                worst.method,
                outcome_text(each),
            ]
        )
    titles = ("Requirement", "Limit", "Worst", "Where", "Method", "Result")
    return Table([Column(each) for each in titles], rows)


def lines(verdict: Verdict) -> list[str]:
    """The same, for a narrow pane."""
    found = []
    for each in verdict.summary:
        name, worst = each.limit.name, each.worst
        figure = f"{figure_text(name, worst.value, each.limit)} {place_text(each)}"
        found.append(f"{title(name, each.path)}: {outcome_text(each)}. At worst {figure}, by {worst.method}")
    if any(not each.limit.binds for each in verdict.summary):
        found.append("A default in brackets only warns, now that the design has requirements of its own")
    return found


def assumptions(verdict: Verdict) -> list[str]:
    """What the figures leave out or take on trust in this design, as sentences without their full stops."""
    paths, design = verdict.analysis.paths, verdict.analysis.design
    coated = [each.name for path in paths for each in path.route.slabs if each.medium.matched]
    coated += [each.name for each in design.all_elements() if isinstance(each, Transparent) and each.matched]
    empty = [name for path in paths if path.route.telescope for name in path.empty_holes]
    split = max(path.performance.intended_loss for path in paths if carries_signal(path))
    found = []
    if coated:
        found.append(f"Taken as matched, and so as reflecting nothing: {', '.join(dict.fromkeys(coated))}")
    if empty:
        found.append(f"No window or filter is counted in: {', '.join(dict.fromkeys(empty))}")
    if split:
        found.append(f"The loss leaves out the {per_cent(split, 1)} of the signal that splitters take")
    if design.telescope:
        found.append("The aperture efficiency leaves out the antenna's own blockage and surface error")
    if design.barriers:
        found.append("The strength of windows and the heat that the stages can take are not judged")
    return found


def splitter_remark(path: AnalysedPath) -> str:
    """Nothing for a path with no splitter."""
    share = path.performance.intended_loss
    return f"besides the splitter's {per_cent(share, 0 if share >= 0.01 else 1)}" if share else ""
