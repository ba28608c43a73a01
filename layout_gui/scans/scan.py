"""A beam on an even grid, and what has to be known to read one."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from layout_gui.errors import DesignError
from layout_gui.geometry.vectors import Array
from layout_gui.optics import beam

SUFFIXES = (".txt", ".csv", ".tsv", ".dat", ".grd", ".cut")
MOST_POINTS = 1_000_000
MOST_ALONG = 2001  # points along one side
LARGEST_FILE = 100_000_000  # bytes
_PAST_THE_BAND = 1.25  # how far a scan's frequency may lie outside a design's band, as a factor
DEGREES = "deg"
UNITS = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "inch": 25.4, "µm": 1e-3, DEGREES: 1.0}
_FEWEST_ALONG = 5  # points along one side
_ROUNDING_GAP = 0.2  # of a large gap between coordinates; a smaller one is only rounding
_GREATEST_MISS = 0.25  # of a step; how far a coordinate may lie from its even place


class ScanGrid(NamedTuple):
    """Complex values by x and then y, in mm; or by azimuth and elevation, in degrees."""

    x: Array
    y: Array
    values: Array

    @property
    def steps(self) -> tuple[float, float]:
        return float(self.x[1] - self.x[0]), float(self.y[1] - self.y[0])

    @property
    def middle(self) -> tuple[float, float]:
        return float(self.x[0] + self.x[-1]) / 2, float(self.y[0] + self.y[-1]) / 2

    def at(self, x: Array, y: Array) -> Array:
        """The values at any places, by cubic splines between its points, and 0 beyond them."""
        from scipy.ndimage import map_coordinates

        places = np.array(
            np.broadcast_arrays((x - self.x[0]) / self.steps[0], (y - self.y[0]) / self.steps[1])
        )
        inside = (
            (places > -1e-6).all(axis=0)
            & (places[0] < len(self.x) - 0.999999)
            & (places[1] < len(self.y) - 0.999999)
        )
        return inside * map_coordinates(self.values, places, order=3, mode="nearest")


class Scan(NamedTuple):
    """A beam's near or far field at one frequency. Time goes as exp(+jωt)."""

    is_far: bool
    frequency: float  # GHz
    co: ScanGrid
    cross: ScanGrid | None = None  # to the co-polar one's scale
    notes: tuple[str, ...] = ()  # what was assumed in reading it
    distance: float = math.inf  # of a far field that was taken short of infinity, from its phase's origin
    co_axis: str = ""  # x or y, if the file says along which the co-polar field lies
    place: str = ""  # the part of a design at which physical optics gave it

    @property
    def wavelength(self) -> float:
        return beam.wavelength(self.frequency)


class Given(NamedTuple):
    """What the user says of a file."""

    frequency: float | None = None
    unit: str | None = None
    conjugate: bool = False  # its phase has the other sign
    number: int | None = None  # of the set, from 1, in a file with several


class MissingScanOption(DesignError):
    """The error for a file that does not give its unit or its frequency, which are never guessed."""

    def __init__(self, wanted: list[str]) -> None:
        super().__init__(f"the file does not give its {' or its '.join(wanted)}")
        self.wanted = wanted


def settled(given: Given, frequency: float | None, unit: str | None, notes: list[str]) -> tuple[float, str]:
    """The frequency and the unit, from the user or else from the file. A disagreement is noted."""
    known = {"unit": given.unit or unit, "frequency": given.frequency or frequency}
    if wanted := [name for name, value in known.items() if not value]:
        raise MissingScanOption(wanted)
    if given.unit and unit and (given.unit == DEGREES) != (unit == DEGREES):
        kind = "far" if unit == DEGREES else "near"
        raise DesignError(f"it is a {kind} field in {unit}, and so cannot be in {given.unit}")
    if given.unit and unit and given.unit != unit:
        notes.append(f"The file gives its unit as {unit}, but is read in {given.unit}.")
    if given.frequency and frequency and not math.isclose(given.frequency, frequency, rel_tol=1e-6):
        notes.append(
            f"The file gives its frequency as {frequency:g} GHz, but is read at {given.frequency:g}."
        )
    return given.frequency or frequency or 0.0, given.unit or unit or ""


def suits_band(frequency: float, frequencies: Sequence[float]) -> bool:
    """Whether a scan's frequency lies in or near the band that `frequencies` span."""
    return min(frequencies) / _PAST_THE_BAND <= frequency <= max(frequencies) * _PAST_THE_BAND


def refuse_size(*counts: int) -> None:
    """Raise `DesignError` if a count of points, or those along a grid's sides, are out of bounds."""
    if math.prod(counts) > MOST_POINTS or (len(counts) > 1 and max(counts) > MOST_ALONG):
        size = " × ".join(f"{count:,}" for count in counts)
        raise DesignError(
            f"it has {size} points, and the limit is {MOST_POINTS:,}, with {MOST_ALONG:,} along a side"
        )
    if len(counts) > 1 and min(counts) < _FEWEST_ALONG:
        raise DesignError(f"it has only {min(counts)} points along one side, and needs {_FEWEST_ALONG}")


def _ticks(values: Array, name: str) -> tuple[Array, Array]:
    """The even steps that some rounded coordinates stand for, and the index of each."""
    distinct = np.unique(values)
    gaps = np.diff(distinct)
    if not len(gaps):
        raise DesignError(f"all its points have one {name}: it is a single cut, and a scan needs a grid")
    span = float(np.ptp(values))
    # Small gaps are those between the roundings of one coordinate.
    large_gap = np.percentile(gaps, 100 - 200 / max(len(gaps), 2), method="lower")
    step = float(np.median(gaps[gaps > _ROUNDING_GAP * large_gap]))
    distinct_indices = np.append(0, np.cumsum(np.round(gaps / step)))
    indices = distinct_indices[np.searchsorted(distinct, values)].astype(int)
    if not 0 < indices.max() < MOST_POINTS:
        raise DesignError(f"its {name} do not lie in even steps")
    step, start = np.polyfit(indices, values, 1)
    miss = np.abs(start + step * indices - values).max()
    if miss > _GREATEST_MISS * step:
        raise DesignError(
            f"its {name} do not lie in even steps: one is {miss:.3g} off, in a span of {span:.3g}"
        )
    return start + step * np.arange(indices.max() + 1), indices


def gridded(x: Array, y: Array, *fields: Array) -> list[ScanGrid]:
    """A grid for each field, from points in any order. Each place has to be given exactly once."""
    xs, columns = _ticks(x, "first coordinate")
    ys, rows = _ticks(y, "second coordinate")
    refuse_size(len(xs), len(ys))
    counts = np.bincount(columns * len(ys) + rows, minlength=len(xs) * len(ys)).reshape(len(xs), len(ys))
    for faulty, words in ((counts == 0, "missing"), (counts > 1, "given twice")):
        if number := int(faulty.sum()):
            i, j = np.argwhere(faulty)[0]
            raise DesignError(
                f"{number:,} of its {len(xs)} × {len(ys)} points {'is' if number == 1 else 'are'} {words}, "
                f"the first at ({round(xs[i], 9) + 0:.6g}, {round(ys[j], 9) + 0:.6g})"
            )
    order = np.lexsort((rows, columns))
    return [ScanGrid(xs, ys, field[order].reshape(counts.shape)) for field in fields]
