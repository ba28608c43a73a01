"""A horn's measured or simulated pattern, carried back to its aperture."""

import math
import os
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from layout_gui.errors import DesignError
from layout_gui.geometry.vectors import Array
from layout_gui.optics import modes
from layout_gui.optics.aperture_fields import Disc
from layout_gui.scans import gaussians, reading, transforms
from layout_gui.scans.figures import POOR_CONTENT, Figures, Secondary
from layout_gui.scans.scan import Given, Scan, ScanGrid

_REACH = 5.0  # beam radii from the middle of the aperture's grid to its edge
_POINTS = 161  # along each side of that grid
_HELD = 0.998  # the share of that grid's power that is launched
_LEAST_RADIUS = 1.5  # of the aperture, in beam radii


class PatternSource(NamedTuple):
    """The file of a horn's pattern, and what the user says of it."""

    file: str
    given: Given
    ahead: float  # of the aperture: its plane, or its phase's origin
    co_axis: str | None  # by default as the file says, or else x


@dataclass(frozen=True, kw_only=True)
class SampledAperture(Disc):
    """An aperture's field on a grid. Its amplitudes hold whatever phase its `curvature` does not."""

    grids: tuple[ScanGrid, ScanGrid] = field(compare=False, repr=False)
    origin: object  # what tells it from another

    def amplitudes(self, x: Array, y: Array) -> tuple[Array, Array]:
        inside = np.hypot(x, y) <= self.radius
        return inside * self.grids[0].at(x, y), inside * self.grids[1].at(x, y)


@dataclass(frozen=True, eq=False)
class Pattern:
    """A horn's pattern as a feed: its best Gaussian beam in the aperture, and its whole field."""

    frequency: float  # GHz
    w: float  # mm
    curvature: float  # per mm
    content: float  # the share of the co-polar power in that beam
    aperture: SampledAperture
    field: modes.FeedField
    faults: tuple[str, ...]  # of its scan
    notes: tuple[str, ...]


def of(source: PatternSource) -> Pattern:
    """The pattern in a file, which is read once for as long as it is unchanged. Raises `DesignError`."""
    try:
        status = os.stat(source.file)
        stamp = status.st_mtime_ns, status.st_size
    except OSError:
        stamp = None
    if isinstance(outcome := _kept(source, stamp), DesignError):
        raise outcome.with_traceback(None)
    return outcome


@lru_cache(maxsize=8)
def _kept(source: PatternSource, stamp: object) -> Pattern | DesignError:
    """The pattern or its failure, for the cache. `stamp` makes a changed file a new entry."""
    try:
        return _pattern(reading.read(source.file, source.given), source, stamp)
    except DesignError as error:
        return error.with_traceback(None)


def _in_aperture(scan: Scan, ahead: float, gaussian: gaussians.Gaussian) -> list[ScanGrid]:
    """The co- and cross-polar fields in the aperture, about its best Gaussian's centre and direction."""
    at = gaussian.further(-ahead)
    k = math.tau / scan.wavelength
    ticks = np.linspace(-1, 1, _POINTS) * _REACH * at.w
    untilted = np.exp(1j * k * (at.u * ticks[:, None] + at.v * ticks))
    grids = []
    for grid in (scan.co, scan.cross or scan.co._replace(values=0 * scan.co.values)):
        if scan.is_far:
            # Physical optics radiates an aperture with (1 + cos θ) / 2, where the transform has cos θ.
            cosines = transforms.sines(grid.x, grid.y)[2]
            grid = grid._replace(values=grid.values * 2 * cosines / (1 + cosines))
        near = transforms.on_plane(scan, grid, at.x + ticks, at.y + ticks, -ahead)
        grids.append(ScanGrid(ticks, ticks, near.values * untilted))
    return grids


def _holding_radius(radii: Array, powers: Array, reach: float) -> float:
    """The radius in mm that holds the share `_HELD` of the power within `reach`."""
    order = radii.ravel().argsort()
    gathered = np.cumsum((powers * (radii <= reach)).ravel()[order])
    return float(radii.ravel()[order[gathered.searchsorted(_HELD * gathered[-1])]])


def _pattern(scan: Scan, source: PatternSource, stamp: object) -> Pattern:
    figures = Figures(scan, Secondary())
    if (content := figures.gaussian.content) < POOR_CONTENT:
        raise DesignError(
            f"{source.file}: only {100 * content:.0f} % of it is a Gaussian beam, which no feed's is"
        )
    grids = _in_aperture(scan, source.ahead, figures.gaussian)
    best = gaussians.best(Scan(False, scan.frequency, grids[0]))
    ticks = grids[0].x
    co, cross = (each.values for each in grids)
    if (source.co_axis or scan.co_axis) == "y":
        co, cross = np.rot90(co, -1), -np.rot90(cross, -1)
    radii = np.hypot(ticks[:, None], ticks)
    powers = np.abs(co) ** 2 + np.abs(cross) ** 2
    radius = max(_holding_radius(radii, powers, ticks[-1]), _LEAST_RADIUS * best.w)
    curvature = (1 / best.q).real
    inside = radii <= radius
    lag = curvature * radii**2 / (1 + np.sqrt(1 + (curvature * radii) ** 2))
    size = math.sqrt((powers * inside).sum()) * (ticks[1] - ticks[0])
    co, cross = (each * np.exp(1j * math.tau * lag / scan.wavelength) / size for each in (co, cross))
    aperture = SampledAperture(
        radius=radius,
        curvature=curvature,
        grids=(ScanGrid(ticks, ticks, co), ScanGrid(ticks, ticks, cross)),
        origin=(source, stamp),
    )
    whole = modes.SampledField(ticks / best.w, best.w * inside * np.array((co, cross)))
    return Pattern(
        scan.frequency, best.w, curvature, best.content, aperture, whole, tuple(figures.faults), scan.notes
    )
