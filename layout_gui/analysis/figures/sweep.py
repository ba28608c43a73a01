"""Figures across a whole band, at more frequencies than the design names."""

import math
from typing import NamedTuple

import numpy as np

from layout_gui.analysis.figures.paths import AnalysedPath
from layout_gui.beams.gaussian_beam import Beams
from layout_gui.geometry.vectors import Array
from layout_gui.optics import beam


class Sweep(NamedTuple):
    """The figures of one path, as arrays over its `frequencies` in GHz."""

    frequencies: Array
    coupling: Array
    edge_taper: Array
    cross_polar: Array
    cross_polar_worst: Array
    least_clearance: Array


def band_of(frequencies: tuple[float, ...]) -> tuple[float, float]:
    """The edges of a band in GHz: the lowest and the highest, or a tenth to either side of a single one."""
    low, high = min(frequencies), max(frequencies)
    return (low, high) if low < high else (0.9 * low, 1.1 * high)


def across_band(path: AnalysedPath, count: int = 61) -> Sweep:
    """The figures of a path at `count` evenly spaced frequencies."""
    beams = Beams(path.route, np.linspace(*band_of(path.route.band), count))
    least = np.full(count, math.inf if path.apertures else math.nan)
    for aperture in path.apertures:
        if aperture.crossing:
            w = beam.radius(beams.at(aperture.crossing.length)[0], beams.wavelengths)
        else:
            w = beams.w[path.route.index(aperture.name)]
        least = np.minimum(least, 2 * aperture.radius / w)
    live = path.performance_of(beams)
    cross_polar = np.interp(beams.frequencies, live.frequencies, live.cross_polar)
    taper = beams.secondary["edge_taper"]
    return Sweep(beams.frequencies, beams.coupling, taper, cross_polar, live.scatter.cross_polar_worst, least)
