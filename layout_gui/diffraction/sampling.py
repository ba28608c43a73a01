"""Points for the sum over a surface: Gauss-Legendre rings, as many as the phase across it needs."""

import math
from typing import NamedTuple

import numpy as np

from layout_gui.diffraction.currents import cross
from layout_gui.diffraction.stages import Stage
from layout_gui.geometry.vectors import Array
from layout_gui.optics.quadrature import quadrature

# What the beam's own profile needs, with no phase in it.
_FEWEST_RINGS = 7
_FEWEST_SPOKES = 10
_PHASE_PER_RING = 4  # radians along a spoke
# Where the phase is probed: the azimuths, and the shares of the way to the rim.
_SPOKES = np.arange(32) * math.pi / 16
_STEPS = np.linspace(0, 1, 7)
_NUDGE = 1e-6  # the step of the finite differences that give a surface's tangents


class Density(NamedTuple):
    """The numbers of rings and of spokes with which a surface is sampled, before rounding."""

    rings: float
    spokes: float  # at the rim, beyond the fewest

    def scaled(self, factor: float) -> "Density":
        return Density(self.rings * factor, self.spokes * factor)

    @property
    def points(self) -> int:
        """An estimate of the number of points on the surface."""
        return math.ceil(self.rings * (self.spokes / 2 + _FEWEST_SPOKES))


class SurfaceSamples(NamedTuple):
    """The quadrature points of a surface in mm, as columns, and the area of each in mm²."""

    points: Array
    areas: Array  # vectors, toward the side that the field leaves by, or would if it went through


def outline(stage: Stage) -> Array:
    """The points of a stage's rim and middle, which bound the rays that it sends or takes."""
    return np.column_stack((stage.rim, stage.point))


def needed(stage: Stage, sources: Array | None, targets: Array, wavelength: float) -> Density:
    """The density that follows the phase from any of `sources` to any of `targets`. A feed has no sources.

    Gauss-Legendre needs a ring for every 4 radians of phase along a spoke, and a ring needs a point for every
    radian that the phase turns in one radian of azimuth.
    """
    points = stage.shape(np.repeat(_SPOKES, len(_STEPS)), np.tile(_STEPS, len(_SPOKES)))
    onward = np.linalg.norm(points[:, None] - targets[..., None], axis=0)
    inward = (stage.aperture.curvature if stage.aperture else 0) * stage.squared_offsets(points)[None] / 2
    inward = inward - stage.lead(points)
    if sources is not None:
        inward = inward + np.linalg.norm(points[:, None] - sources[..., None], axis=0)
    phases = (inward[:, None] + onward).reshape(-1, len(_SPOKES), len(_STEPS)) * math.tau / wavelength
    outward = np.abs(np.diff(phases, axis=2)).sum(axis=2).max()
    around = np.abs(phases - np.roll(phases, 1, axis=1))[..., 1:] / (_SPOKES[1] * _STEPS[1:])
    # Close to a surface, its points must lie nearer to each other than to the target.
    closeness = 2 * stage.radius / max(onward.min(), wavelength / 4)
    rings = _FEWEST_RINGS + max(outward / _PHASE_PER_RING, closeness)
    spokes = max(around.max(), math.pi * closeness)
    return Density(rings, spokes)


def samples(stage: Stage, density: Density) -> SurfaceSamples:
    """The points and areas of a stage at a density. An uncovered horn chooses its own points."""
    if stage.aperture and stage.disc and not stage.stopped_by:
        x, y, areas = stage.aperture.samples(math.ceil(max(density.rings, density.spokes / 3)))
        return SurfaceSamples(stage.disc.world(np.array((x, y, 0 * x))), np.outer(stage.leaving, areas))
    radii, widths = quadrature(0, 1, math.ceil(density.rings))
    counts = 2 * np.ceil((density.spokes * radii + _FEWEST_SPOKES) / 2).astype(int)
    ring = np.repeat(np.arange(len(radii)), counts)
    place_in_ring = np.arange(len(ring)) - (np.cumsum(counts) - counts)[ring]
    azimuths = (place_in_ring + 0.5) * math.tau / counts[ring]
    shares = radii[ring]
    points = stage.shape(azimuths, shares)
    outward = (points - stage.shape(azimuths, shares - _NUDGE)) / _NUDGE
    around = (stage.shape(azimuths + _NUDGE, shares) - points) / _NUDGE
    areas = cross(outward, around) * widths[ring] * math.tau / counts[ring]
    return SurfaceSamples(points, areas * np.sign(np.array(stage.arriving) @ areas.sum(axis=1)))
