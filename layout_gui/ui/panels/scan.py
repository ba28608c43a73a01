"""The tab of the scan that is open: its maps, its figures, and how it compares with the design."""

import math
import os
from collections.abc import Callable, Iterable
from functools import partial

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QStackedWidget, QToolButton

from layout_gui.design.keys import DesignError
from layout_gui.geometry.vectors import Array
from layout_gui.measurement.comparing import Comparison
from layout_gui.reports import scan_tables
from layout_gui.reports.tables import Table
from layout_gui.scans.figures import Figures
from layout_gui.scans.scan import ScanGrid
from layout_gui.ui.colour_maps import PHASE, POWER, Scale, decibels
from layout_gui.ui.document import sentence
from layout_gui.ui.fields import Note
from layout_gui.ui.open_scan import OpenScan
from layout_gui.ui.panels.pages import TabPage
from layout_gui.ui.panels.table import TableView
from layout_gui.ui.true_field import Study, TrueField
from layout_gui.ui.widgets.field_map import Chart, FieldMapView
from layout_gui.ui.widgets.packing import packed
from layout_gui.ui.widgets.plots import Plot
from layout_gui.ui.widgets.switch import Switch

MAPS, FIGURES, CUTS, DIFFERENCES, CAUSES = "Maps", "Figures", "Cuts", "Differences", "Causes"
_RANGE = 50  # dB that a map or a cut shows
_CROSS_RANGE = 30  # dB that the cross-polar map shows
_LOWEST_CROSS_TOP = -60  # dB; that map's scale reaches at least this high
_LEAST_CROSS_POLAR = 1e-4  # of the peak amplitude; a weaker field gets no map
_PHASE_DOWN_TO = -35  # dB; the phase of a weaker field says little
_PIXELS = 241  # along a side of a map
_FAR_REACH = 4  # of the far field's map, in the beam's half-angles


def _decibels(amplitudes: Array, peak: float = 1.0) -> Array:
    return decibels(np.abs(amplitudes) ** 2, peak**2)


def _square(grid: ScanGrid, middle: tuple[float, float], reach: float) -> Array:
    """A square of a grid's values, reaching `reach` to either side of `middle`; NaN beyond the grid.

    Each pixel takes the nearest point, so that a coarse scan looks coarse.
    """
    ticks = np.linspace(-reach, reach, _PIXELS)
    i, j = (np.rint((middle[n] + ticks - grid[n][0]) / grid.steps[n]).astype(int) for n in (0, 1))
    inside = np.outer((i >= 0) & (i < len(grid.x)), (j >= 0) & (j < len(grid.y)))
    return np.where(
        inside, grid.values[np.ix_(i.clip(0, len(grid.x) - 1), j.clip(0, len(grid.y) - 1))], np.nan
    )


def charts(figures: Figures) -> list[Chart]:
    """The amplitude and the phase as scanned, the cross-polar field, and the far field of a near one."""
    scan, far = figures.scan, figures.far
    power = Scale(POWER, -_RANGE, 0, " dB")
    wanted = max(2 * figures.half_angle, _FAR_REACH * math.degrees(figures.gaussian.divergence))
    reach = min(wanted, float(max(np.ptp(far.x), np.ptp(far.y))) / 2)
    by_angle = Chart("Far field", far.values, power, reach, "°", figures.rim, figures.toward, ("Az", "El"))
    reach = float(max(np.ptp(scan.co.x), np.ptp(scan.co.y))) / 2
    as_scanned = by_angle if scan.is_far else Chart("", far.values, power, reach, "mm", middle=scan.co.middle)
    strongest = complex(scan.co.values.flat[np.abs(scan.co.values).argmax()])
    peak = abs(strongest)
    values = _square(scan.co, as_scanned.middle, as_scanned.reach)
    levels = _decibels(values, peak)
    phases = np.where(levels > _PHASE_DOWN_TO, np.degrees(np.angle(values * strongest.conjugate())), np.nan)
    maps = [
        as_scanned._replace(title="Amplitude", values=levels),
        as_scanned._replace(title="Phase", values=phases, scale=Scale(PHASE, -180, 180, "°")),
    ]
    if scan.cross and np.abs(scan.cross.values).max() > _LEAST_CROSS_POLAR * peak:
        crossed = _decibels(_square(scan.cross, as_scanned.middle, as_scanned.reach), peak)
        top = 10 * math.ceil(np.nanmax(crossed, initial=_LOWEST_CROSS_TOP) / 10)
        maps.append(
            as_scanned._replace(
                title="Cross-polar", values=crossed, scale=Scale(POWER, top - _CROSS_RANGE, top, " dB")
            )
        )
    if not scan.is_far:
        values = _square(far, by_angle.middle, by_angle.reach)
        maps.append(by_angle._replace(values=_decibels(values, float(np.abs(far.values).max()))))
    return maps


class ScanPage(TabPage):
    """The page of the open scan. Its comparison with the design is worked out in the background."""

    title = "Scan"

    def __init__(self, true_field: TrueField, mark: Callable[[], None], actions: Iterable[QAction]) -> None:
        super().__init__(true_field.document)
        self.true_field = true_field
        self._mark = mark
        self._actions = actions
        self._scan: OpenScan | None = None  # what the sheets hold
        self._compared: Comparison | None = None
        true_field.wishes.append(self._wish)
        true_field.arrived.connect(self._changed)

    def build(self) -> None:
        self.switch = Switch("Sheet", (MAPS, FIGURES, CUTS, DIFFERENCES, CAUSES))
        for action in self._actions:
            button = QToolButton(autoRaise=True)
            button.setDefaultAction(action)
            self.switch.row.addWidget(button)
        self.maps = [FieldMapView(f"Map {number + 1} of the scan") for number in range(4)]
        self.plots = [Plot("", "Power (dB)") for _ in "xy"]
        self.tables = {name: TableView(self.document, name) for name in (FIGURES, DIFFERENCES, CAUSES)}
        self.waiting, self.stack = Note("", "faint"), QStackedWidget()
        self.waiting.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.sheets = {
            MAPS: packed(QHBoxLayout, dict.fromkeys(self.maps, 1)),
            CUTS: packed(QHBoxLayout, dict.fromkeys(self.plots, 1)),
            **self.tables,
        }
        for widget in (*self.sheets.values(), self.waiting):
            self.stack.addWidget(widget)
        self.column.addWidget(self.switch)
        self.column.addWidget(self.stack, 1)
        self.caption, self.warning = self.add_summary(), Note("", "warning")
        self.warning.setContentsMargins(8, 0, 8, 4)
        self.column.addWidget(self.warning)
        self.switch.chosen.connect(self.refresh)
        self.switch.chosen.connect(self.true_field.follow)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.true_field.follow()

    def _study(self, scan: OpenScan) -> Study:
        analysis = self.document.analysis
        path = next((each for each in analysis.paths if each.name == scan.path), analysis.paths[0])
        return self.true_field.study(
            path, (Comparison, scan), partial(Comparison, analysis, path, scan.figures, scan.placement)
        )

    def _wish(self) -> Iterable[Study]:
        scan = self.document.scan
        return [self._study(scan)] if scan and self.isVisible() else []

    def refresh(self) -> None:
        if not (scan := self.document.scan):
            return
        sheet = self.switch.current
        outcome = self._study(scan).outcome
        figures = scan.figures
        if scan is not self._scan:
            self._scan, self._compared = scan, None
            self._show_scan(figures)
        # The last comparison stays, marked as stale, until there is another outcome.
        if isinstance(outcome, DesignError):
            self._compared = None
        elif outcome is not None and outcome is not self._compared:
            self._compared = outcome
            self._show_comparison(outcome)
        needs_design = sheet not in (MAPS, FIGURES)
        lack = ""  # why the sheet cannot be shown
        heading = f"{os.path.basename(scan.file)}: {scan_tables.heading(figures)}."
        caption = " ".join((heading, *figures.scan.notes))
        warnings = figures.warnings
        if needs_design and isinstance(outcome, DesignError):
            lack = f"The scan cannot be laid in this design. {sentence(outcome)}"
        elif needs_design and (shown := self._compared):
            caption = shown.verdict if sheet == CAUSES else scan_tables.placing(shown)
            warnings = [*figures.faults, *shown.warnings]
            lack = "There is no field of physical optics to cut." if sheet == CUTS and not shown.cuts else ""
        elif needs_design:
            lack = "Working it out…"
        self.waiting.setText(lack)
        self.stack.setCurrentWidget(self.waiting if lack else self.sheets[sheet])
        self.table = None if lack else self.tables.get(sheet)
        self.caption.setText(caption)
        self.warning.setText(" ".join(warnings))
        self.warning.setVisible(bool(warnings))
        self.stale = needs_design and outcome is None
        self.stack.setEnabled(not (self.stale and self.document.dragging))
        self.caption.setEnabled(not self.stale)
        self._mark()

    def _show_scan(self, figures: Figures) -> None:
        shown = charts(figures)
        for number, view in enumerate(self.maps):
            view.setVisible(number < len(shown))
            if number < len(shown):
                view.show_chart(shown[number])
        gaussian, far = scan_tables.gaussian(figures), scan_tables.far_field(figures)
        self.tables[FIGURES].show_table(Table(gaussian.columns, [*gaussian.rows, *far.rows]))

    def _show_comparison(self, comparison: Comparison) -> None:
        self.tables[DIFFERENCES].show_table(scan_tables.differences(comparison))
        self.tables[CAUSES].show_table(scan_tables.explanations(comparison))
        titles = ("Azimuth (°)", "Elevation (°)") if comparison.figures.scan.is_far else ("x (mm)", "y (mm)")
        for plot, cut, title in zip(self.plots, comparison.cuts, titles, strict=False):
            plot.titles = title, "Power (dB)"
            curves = {"physical optics": _decibels(cut.designed), "measured": _decibels(cut.measured)}
            plot.show_curves(cut.ticks, curves, floor=-_RANGE)
