"""The tabs whose figures take longer: across the band, the beam's profile, losses and tolerances."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QGridLayout

from layout_gui.analysis.figures import multimode, sweep, tolerances
from layout_gui.analysis.figures.paths import AnalysedPath
from layout_gui.design.model import TELESCOPE
from layout_gui.diffraction.result import Outcome
from layout_gui.reports import efficiency, tables
from layout_gui.reports.formats import fixed, per_cent, trimmed
from layout_gui.ui.document import Document
from layout_gui.ui.panels.pages import SlowPage
from layout_gui.ui.true_field import TrueField
from layout_gui.ui.widgets.plots import Plot
from layout_gui.ui.widgets.switch import Switch

_FLOOR = -50.0  # dB


class AcrossBand(SlowPage):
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
        (path, found), (coupling, taper, cross_polar, clearance) = result, self.plots
        x, telescope = found.frequencies, path.route.telescope
        coupling.show_curves(x, {"": 100 * found.coupling}, least_span=0.05)
        taper.heading = "" if telescope else "None: the path ends at a horn"
        goal = telescope.edge_taper if telescope else None
        taper.show_curves(x, {"": found.edge_taper}, goal, marked="goal", least_span=0.1)
        both = {"as laid out": 100 * found.cross_polar, "optics, uncancelled": 100 * found.cross_polar_worst}
        cross_polar.show_curves(x, both, least_span=0.01)
        least = {"least": found.least_clearance}
        clearance.show_curves(x, least, path.route.min_clearance, marked="needed", least_span=0.5)


class Profile(SlowPage):
    title = "Profile"

    def build(self) -> None:
        self.summary, self.plot = self.add_summary(), Plot("Across the beam (mm)", "Power (dB)")
        self.view = self.add_table(self.plot, (1, 2))

    def subject(self) -> tuple[Any, ...]:
        return *super().subject(), self.document.selection

    @staticmethod
    def work(path: AnalysedPath, frequency: float, selection: str | None) -> tuple[Any, ...]:
        beams = path.at(frequency)
        openings = {
            n: o for n, o in multimode.openings(beams, path.apertures).items() if math.isfinite(o.w[0])
        }
        name = (
            selection
            if selection in openings
            else TELESCOPE
            if TELESCOPE in openings
            else next(iter(openings))
        )
        rim, w = openings[name].radius, float(openings[name].w[0])
        radii = np.linspace(0, min(max(3, 1.25 * rim / w if rim > 0 else 0), 15), 160)
        power = path.route.feed.field().intensity(radii, float(openings[name].phase_slip[0]))
        levels = [
            10 * np.log10(np.maximum(each / each.max(), 1e-12)) for each in (power, np.exp(-2 * radii**2))
        ]
        curves = [np.where(each < _FLOOR, np.nan, each)[np.r_[159:0:-1, :160]] for each in levels]
        return (
            path,
            multimode.evaluate(beams, path.apertures),
            name,
            w * np.r_[-radii[:0:-1], radii],
            curves,
            rim,
        )

    def present(self, result: tuple[Any, ...]) -> None:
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
        found = path.budget_at(frequency)
        table = efficiency.by_method(path, frequency, outcome) if by_method else tables.budget(found)
        return found, table, efficiency.summary(outcome)

    def present(self, found: tuple[Any, ...]) -> None:
        result, table, physical = found
        over = ", ".join(tables.kind_title(kind).lower() for kind in result.over_goal())
        parts = [
            f"Gaussian modes: loss {per_cent(result.total.loss, 2)}",
            f"noise {fixed(result.total.noise, 2)} K",
        ]
        if math.isfinite(result.beam_squint):
            parts.append(f"beam squint {per_cent(result.beam_squint, 1)} of the beam width")
        caveat = tables.budget_caveat(result)
        parts += filter(None, [tables.infrared(result)])
        if result.has_goals and (over or not caveat):
            parts.append(f"over goal: {over}" if over else "every goal is met")
        if caveat:
            parts.append(f"incomplete: {caveat}")
        self.summary.setText("   ·   ".join(parts) + f"\n{physical[0].upper()}{physical[1:]}")
        self.view.show_table(table)


class Alignment(SlowPage):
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
        limit, trials = result.budget, result.monte_carlo()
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
        x, y = np.r_[edges.repeat(2), max(1.1 * (limit or 0), edges[-1])], np.r_[0, counts.repeat(2), 0, 0]
        self.plot.show_curves(x, {"": y}, places=(limit,) if limit else (), marked="budget")
