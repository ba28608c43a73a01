"""The true field along a path, as pictures to lay in a view."""

import math
from typing import NamedTuple

import numpy as np

from layout_gui.diffraction.painting import Streak
from layout_gui.geometry.vectors import Array, Vector
from layout_gui.geometry.views import UNFOLDED, View

_ALONG = 240  # pixels
_END_ON = 0.97  # the cosine past which a beam is shown across, and not along
_FAINTEST = 1e-12  # of the peak's power, to keep the logarithm finite


class Raster(NamedTuple):
    """An image of the field, and the parallelogram that it fills."""

    levels: Array  # dB under the peak at the same depth; NaN past a surface
    corners: Array  # a row each for the start, the end of the first index and the end of the second


def in_view(streak: Streak, view: View) -> Raster:
    """The image of a streak in a view: across the beam if that is seen from its end, and else along it."""
    if view is UNFOLDED:
        reach = streak.ticks[-1]
        depths = np.linspace(0, streak.run, _ALONG)
        corners = [(streak.length, -reach), (streak.length - streak.run, -reach), (streak.length, reach)]
        return Raster(_sampled(streak, depths[:, None], streak.ticks, 0 * streak.ticks), np.array(corners))
    axis = streak.frame.axis(2)
    raster = across(streak) if view.facing(axis) > _END_ON else along(streak, view.sideways(axis))
    return raster._replace(corners=view.project(raster.corners.T))


def across(streak: Streak) -> Raster:
    """The image across the beam where the streak arrives, with its corners in the world."""
    reach = streak.ticks[-1]
    ticks = streak.ticks
    corners = np.array(((-reach, reach, -reach), (-reach, -reach, reach), (streak.run,) * 3))
    return Raster(
        _sampled(streak, np.array(streak.run), ticks[:, None], ticks), streak.frame.world(corners).T
    )


def along(streak: Streak, sideways: Vector) -> Raster:
    """The image in the plane of the streak's axis and of `sideways`, with its corners in the world."""
    x, y, _ = streak.frame.axes @ sideways
    depths = np.linspace(streak.depths[0], streak.depths[-1], _ALONG)[:, None]
    ticks = streak.ticks
    levels = _sampled(streak, depths, x * ticks, y * ticks)
    overlap = depths[1, 0] - depths[0, 0]  # or a seam would show at each hole
    for point, normal in streak.ends:
        nx, ny, nz = streak.frame.axes @ normal
        _, _, depth = streak.frame.find(point)
        levels[(nx * x + ny * y) * ticks + nz * (depths - depth) < -overlap] = math.nan
    offsets = ticks[[0, 0, -1]]
    return Raster(levels, streak.frame.world(np.array((x * offsets, y * offsets, depths[[0, -1, 0], 0]))).T)


def _sampled(streak: Streak, depths: Array, x: Array, y: Array) -> Array:
    """The levels in dB at places in the streak's frame, by linear interpolation."""
    from scipy.ndimage import map_coordinates

    scales = (streak.depths, streak.ticks, streak.ticks)
    places = [(at - each[0]) / (each[1] - each[0]) for at, each in zip((depths, x, y), scales, strict=True)]
    powers = map_coordinates(streak.powers, np.broadcast_arrays(*places), order=1, mode="nearest")
    return 10 * np.log10(np.maximum(powers, _FAINTEST))
