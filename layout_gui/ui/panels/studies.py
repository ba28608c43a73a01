"""The tabs whose figures take longer: across the band, the beam's profile, losses and tolerances."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QGridLayout

from layout_gui.analysis.figures import multimode, sweep, tolerances
from layout_gui.analysis.figures.paths import AnalysedPath
from layout_gui.design.model import TELESCOPE
from layout_gui.diffraction.result import Outcome
from layout_gui.geometry.vectors import Array
from layout_gui.reports import efficiency, tables
from layout_gui.reports.formats import fixed, per_cent, trimmed
from layout_gui.ui.document import Document
from layout_gui.ui.panels.pages import SlowPage
from layout_gui.ui.true_field import TrueField
from layout_gui.ui.widgets.plots import Plot
from layout_gui.ui.widgets.switch import Switch

_FLOOR = -50.0  # dB below which a profile is not drawn
_PROFILE_POINTS = 160  # from the axis outward
_BEYOND_RIM = 1.25  # how far a profile reaches, in radii of the rim
_LEAST_REACH = 3  # in beam radii
_MOST_REACH = 15  # in beam radii


class AcrossBand(SlowPage):
    """Plots of the selected path's coupling, edge taper, cross-polar and clearance across the band."""

    title = "Band"

    def build(self) -> None:
        titles = ("Coupling (%)", "Edge taper (dB)", "Cross-polar (%)", "Clearance (w)")
        self.plots, grid = [Plot("Frequency (GHz)", title) for title in titles], QGridLayout()
        grid.setSpacing(0)
        for index, plot in enumerate(self.plots):
            grid.addWidget(plot, *divmod(index, 2))
        self.column.addLayout(grid)

    def subject(self) -> tuple[Any, ...]:
        return (self.document.path,)

    @staticmethod
    def work(path: AnalysedPath) -> tuple[AnalysedPath, sweep.Sweep]:
        return path, sweep.across_band(path)

    def present(self, result: tuple[AnalysedPath, sweep.Sweep]) -> None:
        path, band = result
        coupling, taper, cross_polar, clearance = self.plots
        x = band.frequencies
        telescope = path.route.telescope
        coupling.show_curves(x, {"": 100 * band.coupling}, least_span=0.05)
        taper.heading = "" if telescope else "None: the path ends at a horn"
        goal = telescope.edge_taper if telescope else None
        taper.show_curves(x, {"": band.edge_taper}, goal, marked="goal", least_span=0.1)
        both = {"as laid out": 100 * band.cross_polar, "optics, uncancelled": 100 * band.cross_polar_worst}
        cross_polar.show_curves(x, both, least_span=0.01)
        least = {"least": band.least_clearance}
        clearance.show_curves(x, least, path.route.min_clearance, marked="needed", least_span=0.5)


class _BeamProfile(NamedTuple):
    """The power across the beam at one opening, with the multimode figures of its path."""

    path: AnalysedPath
    modes: multimode.Multimode
    opening: str
    x: Array  # mm from the axis
    curves: list[Array]  # dB: of all modes, and of the Gaussian
    rim: float  # the opening's radius in mm, if positive


class Profile(SlowPage):
    """The beam's profile at the selected part, and the power that passes each opening."""

    title = "Profile"

    def build(self) -> None:
        self.summary, self.plot = self.add_summary(), Plot("Across the beam (mm)", "Power (dB)")
        self.view = self.add_table(self.plot, (1, 2))

    def subject(self) -> tuple[Any, ...]:
        return *super().subject(), self.document.selection

    @staticmethod
    def work(path: AnalysedPath, frequency: float, selection: str | None) -> _BeamProfile:
        beams = path.at(frequency)
        openings = {
            name: opening
            for name, opening in multimode.openings(beams, path.apertures).items()
            if math.isfinite(opening.w[0])
        }
        if selection in openings:
            name = selection
        elif TELESCOPE in openings:
            name = TELESCOPE
        else:
            name = next(iter(openings))
        rim = openings[name].radius
        w = float(openings[name].w[0])
        past_rim = _BEYOND_RIM * rim / w if rim > 0 else 0
        radii = np.linspace(0, min(max(_LEAST_REACH, past_rim), _MOST_REACH), _PROFILE_POINTS)
        power = path.route.feed.field().intensity(radii, float(openings[name].phase_slip[0]))
        levels = [
            10 * np.log10(np.maximum(each / each.max(), 1e-12)) for each in (power, np.exp(-2 * radii**2))
        ]
        mirrored = np.r_[_PROFILE_POINTS - 1 : 0 : -1, :_PROFILE_POINTS]
        curves = [np.where(level < _FLOOR, np.nan, level)[mirrored] for level in levels]
        modes = multimode.evaluate(beams, path.apertures)
        return _BeamProfile(path, modes, name, w * np.r_[-radii[:0:-1], radii], curves, rim)

    def present(self, result: _BeamProfile) -> None:
        path, modes, name, x, curves, rim = result
        figures = tables.illumination(modes, 0)
        self.summary.setText("   ·   ".join(f"{title} {value}" for title, value in figures.items()))
        self.summary.setVisible(bool(figures))
        self.view.show_table(tables.power_inside(path, modes, 0))
        place = "the refocused secondary" if name == TELESCOPE else name
        self.plot.heading = f"At {place}"
        named = dict(zip(("all modes", "Gaussian"), curves, strict=True))
        self.plot.show_curves(x, named, places=(-rim, rim) if rim > 0 else (), marked="rim")


class Losses(SlowPage):
    """The selected path's budget of loss and noise, by part or by method."""

    title = "Losses"

    def __init__(self, document: Document, mark: Callable[[], None], true_field: TrueField) -> None:
        super().__init__(document, mark)
        self.true_field = true_field
        true_field.wishes.append(lambda: [true_field.selected] if self.isVisible() else [])
        true_field.arrived.connect(self._changed)

    def build(self) -> None:
        self.summary, self.switch = self.add_summary(), Switch("Table", ("By part", "By method"))
        self.column.addWidget(self.switch)
        self.view = self.add_table()
        self.switch.chosen.connect(self.refresh)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.true_field.follow()

    def subject(self) -> tuple[Any, ...]:
        return *super().subject(), self.true_field.selected.outcome, self.switch.current == "By method"

    @staticmethod
    def work(
        path: AnalysedPath, frequency: float, outcome: Outcome | None, by_method: bool
    ) -> tuple[Any, ...]:
        budget = path.budget_at(frequency)
        table = efficiency.by_method(path, frequency, outcome) if by_method else tables.budget(budget)
        return budget, table, efficiency.summary(outcome)

    def present(self, result: tuple[Any, ...]) -> None:
        budget, table, physical = result
        over = ", ".join(tables.kind_title(kind).lower() for kind in budget.over_goal())
        parts = [
            f"Gaussian modes: loss {per_cent(budget.total.loss, 2)}",
            f"noise {fixed(budget.total.noise, 2)} K",
        ]
        if math.isfinite(budget.beam_squint):
            parts.append(f"beam squint {per_cent(budget.beam_squint, 1)} of the beam width")
        caveat = tables.budget_caveat(budget)
        parts += filter(None, [tables.infrared(budget)])
        if budget.has_goals and (over or not caveat):
            parts.append(f"over goal: {over}" if over else "every goal is met")
        if caveat:
            parts.append(f"incomplete: {caveat}")
        self.summary.setText("   ·   ".join(parts) + f"\n{physical[0].upper()}{physical[1:]}")
        self.view.show_table(table)


class Alignment(SlowPage):
    """What the tolerances do to the pointing, part by part and in a Monte Carlo run."""

    title = "Tolerances"

    def build(self) -> None:
        self.summary, self.plot = self.add_summary(), Plot("Pointing error (mrad)", "Trials")
        self.view = self.add_table()
        self.plot.setMaximumHeight(8 * self.fontMetrics().height())
        self.column.addWidget(self.plot)

    @staticmethod
    def work(path: AnalysedPath, frequency: float) -> tolerances.Tolerances:
        return tolerances.evaluate(path.design, path.name, frequency)

    def present(self, result: tolerances.Tolerances) -> None:
        limit = result.budget
        trials = result.monte_carlo()
        sums = {"worst case": result.worst_case, "root sum of squares": result.root_sum_square}
        words = [
            f"{title} {fixed(value, 2)} mrad"
            + (f" ({'over' if value > limit else 'within'})" if limit else "")
            for title, value in sums.items()
        ]
        words.append(f"coupling lost {per_cent(result.coupling_loss, 2)}")
        lead = f"Pointing, against {limit:g} mrad" if limit else "Pointing, with no budget"
        self.summary.setText(f"{lead}:  {'   ·   '.join(words)}")
        self.view.show_table(tables.tolerances(result))
        counts, edges = result.histogram()
        self.plot.heading = (
            f"Monte Carlo, {len(result.samples):,} trials: "
            f"95 % under {trimmed(trials['percentile_95'], 2)} mrad"
        ) + (f", {per_cent(trials['share_over_budget'], 1)} over budget" if limit else "")
        # The outline of the histogram's bars, which runs on past the budget.
        x = np.r_[edges.repeat(2), max(1.1 * (limit or 0), edges[-1])]
        y = np.r_[0, counts.repeat(2), 0, 0]
        self.plot.show_curves(x, {"": y}, places=(limit,) if limit else (), marked="budget")
