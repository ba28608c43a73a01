"""The sheets of the tab of physical optics: maps, cuts, figures, the band and the antenna."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from PySide6.QtWidgets import QGridLayout, QWidget

from layout_gui.analysis.figures.sweep import band_of
from layout_gui.design.model import TELESCOPE
from layout_gui.diffraction import maps
from layout_gui.diffraction.maps import FieldMap
from layout_gui.diffraction.result import PhysicalOptics
from layout_gui.diffraction.stages import SECONDARY
from layout_gui.geometry.vectors import Array
from layout_gui.reports import physical_tables
from layout_gui.reports.formats import fixed
from layout_gui.ui.colour_maps import PHASE, POWER, Scale, decibels
from layout_gui.ui.panels.table import TableView
from layout_gui.ui.true_field import Study, TrueField
from layout_gui.ui.widgets.field_map import Chart, FieldMapView
from layout_gui.ui.widgets.plots import Plot

_RANGE = 40  # dB that a map shows
_PHASE_DOWN_TO = -30  # dB; the phase of a weaker field says little
_ACROSS_BAND = 7  # frequencies
_MOST_PARTS = 6  # in the plot of the power left
_CUT_FLOOR = -50  # dB down to which a cut is plotted
_LOWEST_CROSS_TOP = -60  # dB; the cross-polar map's scale reaches at least this high
_NO_CROSS_POLAR = -100  # dB below which there is said to be none
_PHASE_SCALED_ABOVE = -12  # dB; the phase of a stronger field sets the map's scale


class Sheet(QWidget):
    """One sheet of the tab. It is shown once all its `studies` are there."""

    title = ""
    table: TableView | None = None

    def __init__(self, true_field: TrueField) -> None:
        super().__init__()
        self.true_field, self.document = true_field, true_field.document
        self.grid = QGridLayout(self)
        self.grid.setContentsMargins(0, 0, 0, 0)
        self.grid.setSpacing(0)
        self.build()

    def fill(self, *widgets: QWidget, columns: int = 3) -> None:
        for number, widget in enumerate(widgets):
            self.grid.addWidget(widget, *divmod(number, columns))
            self.grid.setColumnStretch(number % columns, 1)

    def build(self) -> None:
        raise NotImplementedError

    def studies(self) -> Iterator[Study]:
        """The studies that the sheet needs. The first is that of the selected path's figures."""
        yield self.true_field.selected

    def present(self, optics: PhysicalOptics, *more: Any) -> None:
        """Show the outcomes of `studies`, in their order."""
        raise NotImplementedError

    def caption(self) -> str:
        """Words that say where the field was taken, for the tab's caption."""
        return ""


def place_of(selection: str | None, optics: PhysicalOptics) -> str:
    """The place to map: the selected part, or the hole of a selected plate; or else where the field ends."""
    places = maps.places(optics)
    return selection if selection in places and selection != TELESCOPE else places[-1]


class _AtAPart(Sheet):
    """A sheet on the field at the selected part, whose `FieldMap` is its second outcome."""

    def studies(self) -> Iterator[Study]:
        figures = self.true_field.selected
        yield figures
        optics = figures.outcome
        if isinstance(optics, PhysicalOptics):
            path = figures.path
            place = place_of(self.document.selection, optics)
            yield self.true_field.study(
                path, (FieldMap, optics.frequency, place), lambda tick: maps.at(path, optics, place, tick)
            )

    def caption(self) -> str:
        place = place_of(self.document.selection, self.true_field.selected.outcome)
        return "at the secondary" if place == SECONDARY else f"at {place}"


class Maps(_AtAPart):
    """Maps of the co-polar power, the cross-polar power and the phase error."""

    title = "Maps"

    def build(self) -> None:
        self.maps = [FieldMapView(name) for name in ("Co-polar", "Cross-polar", "Phase")]
        self.fill(*self.maps)

    def present(self, optics: PhysicalOptics, *more: Any) -> None:
        shown: FieldMap = more[0]
        peak = float(np.abs(shown.co).max()) ** 2
        co, cross = (decibels(np.abs(field) ** 2, peak) for field in (shown.co, shown.cross))
        top = max(10 * math.ceil(cross.max() / 10), _LOWEST_CROSS_TOP)
        worst = np.abs(shown.phase[co > _PHASE_SCALED_ABOVE]).max(initial=0)
        span = next((degrees for degrees in (10, 30, 90) if worst < degrees), 180)
        level = f"peak {fixed(float(cross.max()), 1)} dB" if cross.max() > _NO_CROSS_POLAR else "none"
        charts = (
            ("Co-polar", co, Scale(POWER, -_RANGE, 0, " dB")),
            (f"Cross-polar, {level}", cross, Scale(POWER, top - _RANGE, top, " dB")),
            (
                "Phase error",
                np.where(co > _PHASE_DOWN_TO, shown.phase, np.nan),
                Scale(PHASE, -span, span, "°"),
            ),
        )
        for view, chart in zip(self.maps, charts, strict=True):
            view.show_chart(Chart(*chart, float(shown.ticks[-1]), "mm", shown.rim))


class Cuts(_AtAPart):
    """Cuts through the field along x and y, beside those that the Gaussian modes give."""

    title = "Cuts"

    def build(self) -> None:
        self.plots = [Plot(f"{axis} (mm)", "Power (dB)") for axis in "xy"]
        self.fill(*self.plots)

    def present(self, optics: PhysicalOptics, *more: Any) -> None:
        shown: FieldMap = more[0]
        cuts = maps.cuts(self.document.path, shown)
        peak = float(np.abs(shown.co).max()) ** 2
        for plot, axis, rim in zip(self.plots, "xy", shown.rim, strict=True):
            names = {"true": axis, "Gaussian": "Gaussian", "multimode": "all modes", "cross": f"cross {axis}"}
            curves = {name: decibels(cuts[key], peak) for name, key in names.items()}
            plot.show_curves(
                shown.ticks, curves, places=(rim.min(), rim.max()), marked="rim", floor=_CUT_FLOOR
            )


class FiguresSheet(Sheet):
    """Tables of the figures at the secondary, and of the power along the path."""

    title = "Figures"

    def build(self) -> None:
        self.table, self.power = TableView(self.document, "Figures"), TableView(self.document, "Power")
        self.fill(self.table, self.power)
        self.grid.setColumnStretch(0, 11)
        self.grid.setColumnStretch(1, 8)
        self.grid.setSpacing(6)

    def present(self, optics: PhysicalOptics, *more: Any) -> None:
        assert self.table
        self.table.show_table(physical_tables.at_secondary(optics))
        self.power.show_table(physical_tables.power(optics))


class BandSheet(Sheet):
    """Plots of physical optics across the band. Its further outcomes are one for each frequency."""

    title = "Band"

    def build(self) -> None:
        titles = ("Efficiency (%)", "Power left (%)", "Edge taper (dB)", "Cross-polar (dB)")
        self.plots = [Plot("Frequency (GHz)", title) for title in titles]
        self.fill(*self.plots, columns=2)

    def _frequencies(self) -> Array:
        return np.linspace(*band_of(self.document.design.frequencies), _ACROSS_BAND)

    def studies(self) -> Iterator[Study]:
        yield from super().studies()
        yield from (self.true_field.figures(self.document.path, f) for f in self._frequencies().tolist())

    def present(self, optics: PhysicalOptics, *more: Any) -> None:
        x = self._frequencies()
        efficiency, power, taper, cross = self.plots
        shares = {"aperture" if optics.illumination else "coupling": [each.efficiency for each in more]}
        if optics.illumination:
            shares["spillover"] = [each.illumination.power for each in more]
            shares["total"] = [each.antenna.total_efficiency for each in more]
        named = {name: 100 * np.array(values) for name, values in shares.items()}
        efficiency.show_curves(x, named, 100 * optics.ideal, marked="ideal", least_span=1)
        lost = dict(zip(optics.power_on, -np.diff([1, *optics.power_on.values()]), strict=True))
        worst = sorted(lost, key=lost.__getitem__)[-_MOST_PARTS:]
        left = {
            part: 100 * np.array([each.power_on.get(part, np.nan) for each in more])
            for part in lost
            if part in worst
        }
        power.show_curves(x, left, least_span=0.1)
        for plot in (taper, cross):
            plot.setVisible(bool(optics.illumination))
        if optics.illumination:
            sides = {side: np.array([each.edge_taper[side] for each in more]) for side in optics.edge_taper}
            taper.show_curves(x, sides, least_span=0.5)
            peaks = -np.array([each.cross_polar_peak for each in more])
            powers = decibels(np.array([each.illumination.cross_polar for each in more]), 1)
            cross.show_curves(x, {"peak": peaks, "power": powers})


class AntennaSheet(Sheet):
    """The antenna's figures, and its beam on the sky as a map and as cuts."""

    title = "Antenna"

    def build(self) -> None:
        self.table, self.map = TableView(self.document, "Antenna"), FieldMapView("The beam on the sky")
        self.plot = Plot("Angle", "Power (dB)")
        self.fill(self.table, self.map, self.plot)
        for column, share in enumerate((8, 5, 5)):
            self.grid.setColumnStretch(column, share)

    def present(self, optics: PhysicalOptics, *more: Any) -> None:
        table = physical_tables.antenna(optics)
        sky, antenna = optics.sky, optics.antenna
        assert self.table and table and sky and antenna
        self.table.show_table(table)
        ticks, powers = sky.pattern
        arcseconds = antenna.beam_width[0] / sky.widths[0]
        ticks, unit = (ticks * arcseconds, "″") if math.isfinite(arcseconds) else (ticks, "λ/D")
        co, cross = decibels(np.nan_to_num(powers), 1)
        self.map.show_chart(Chart("On the sky", co, Scale(POWER, -_RANGE, 0, " dB"), float(ticks[-1]), unit))
        middle = len(ticks) // 2
        stronger = max(cross[:, middle], cross[middle], key=np.max)
        self.plot.titles = f"From the peak ({unit})", "Power (dB)"
        self.plot.show_curves(
            ticks, {"x": co[:, middle], "y": co[middle], "cross": stronger}, floor=_CUT_FLOOR
        )


SHEETS = (Maps, Cuts, FiguresSheet, BandSheet, AntennaSheet)
