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
_FAINT_CROSS_POLAR = 0.01  # a smaller share of the power gets a third decimal


def title(name: str, path: AnalysedPath) -> str:
    """The title of the figure `name` on a path."""
    return "True coupling" if name == EFFICIENCY and not path.route.telescope else _TITLES[name]


def figure_text(name: str, value: float, limit: Limit | None = None) -> str:
    """A figure with its unit, K or %.

    It has as many more decimals as it takes for a figure that misses its limit not to read as that limit.
    """
    scale, unit = (1, " K") if name == NOISE else (100, " %")
    decimals = (3 if value < _FAINT_CROSS_POLAR else 2) if name == CROSS_POLAR else 1
    while (
        limit
        and not limit.allows(value)
        and limit.allows(round(scale * value, decimals) / scale)
        and decimals < _MOST_DECIMALS
    ):
        decimals += 1
    return fixed(scale * value, decimals, unit)


def limit_text(limit: Limit) -> str:
    """A limit with its unit, K or %."""
    return (
        f"{trimmed(limit.value)} K"
        if limit.name == NOISE
        else f"{in_full(float(f'{100 * limit.value:.3g}'))} %"
    )


def place_text(judgement: Judgement) -> str:
    """The frequency of a judgement's worst figure, and its path if there are several, in words."""
    on_path = f" on {judgement.path.name}" if judgement.path.design.branches else ""
    return f"at {frequency_text(judgement.worst.frequency)}{on_path}"


def frequency_text(frequency: float) -> str:
    return f"{trimmed(frequency, 1 if frequency >= 10 else 3)} GHz"


def outcome_text(judgement: Judgement) -> str:
    """The result of a judgement in a word or three, such as "met" or "missed"."""
    if not judgement.is_within:
        return "missed" if judgement.limit.binds else "past its default"
    if judgement.caveat:
        return "met, unreliably" if judgement.is_met else "unreliable"
    return "met" if judgement.limit.binds else "not required"


def table(verdict: Verdict) -> Table:
    """A table with a row for each limit, and the worst figure of all paths and frequencies."""
    rows: list[list[Cell]] = []
    for judgement in verdict.summary:
        limit = judgement.limit
        worst = judgement.worst
        bound = f"{'at least' if limit.name == EFFICIENCY else 'at most'} {limit_text(limit)}"
        rows.append(
            [
                title(limit.name, judgement.path),
                bound if limit.is_stated else f"{bound} (default)",
                figure_text(limit.name, worst.value, limit),
                place_text(judgement),
                worst.method,
                outcome_text(judgement),
            ]
        )
    titles = ("Requirement", "Limit", "Worst", "Where", "Method", "Result")
    return Table([Column(judgement) for judgement in titles], rows)


def lines(verdict: Verdict) -> list[str]:
    """The table of requirements as sentences, for a narrow pane."""
    sentences = []
    for judgement in verdict.summary:
        name = judgement.limit.name
        worst = judgement.worst
        figure = f"{figure_text(name, worst.value, judgement.limit)} {place_text(judgement)}"
        sentences.append(
            f"{title(name, judgement.path)}: {outcome_text(judgement)}. At worst {figure}, by {worst.method}"
        )
    if any(not judgement.limit.binds for judgement in verdict.summary):
        sentences.append("A default in brackets only warns, now that the design has requirements of its own")
    return sentences


def assumptions(verdict: Verdict) -> list[str]:
    """The things that the figures leave out or take on trust, as sentences without their full stops."""
    paths = verdict.analysis.paths
    design = verdict.analysis.design
    coated = [each.name for path in paths for each in path.route.slabs if each.medium.matched]
    coated += [each.name for each in design.all_elements() if isinstance(each, Transparent) and each.matched]
    empty = [name for path in paths if path.route.telescope for name in path.empty_holes]
    split = max(path.performance.intended_loss for path in paths if carries_signal(path))
    sentences = []
    if coated:
        sentences.append(
            f"Taken as matched, and so as reflecting nothing: {', '.join(dict.fromkeys(coated))}"
        )
    if empty:
        sentences.append(f"No window or filter is counted in: {', '.join(dict.fromkeys(empty))}")
    if split:
        sentences.append(f"The loss leaves out the {per_cent(split, 1)} of the signal that splitters take")
    if design.telescope:
        sentences.append("The aperture efficiency leaves out the antenna's own blockage and surface error")
    if design.barriers:
        sentences.append("The strength of windows and the heat that the stages can take are not judged")
    return sentences


def splitter_remark(path: AnalysedPath) -> str:
    """A remark on the share that a path's splitters take, or "" if it has none."""
    share = path.performance.intended_loss
    return f"besides the splitter's {per_cent(share, 0 if share >= 0.01 else 1)}" if share else ""
