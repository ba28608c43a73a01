"""The power that a feed's aperture radiates, of which every other power is a share."""

import math
from functools import lru_cache

import numpy as np

from layout_gui.diffraction.currents import Currents, VectorField, cross
from layout_gui.geometry.vectors import Z
from layout_gui.optics.aperture_fields import ApertureField
from layout_gui.optics.quadrature import quadrature

_LARGE_APERTURE = 80  # radians of phase from its middle to its rim; it radiates all but 10⁻³ of its flux
# The sums over the aperture and over the sphere grow with that phase, from a least number of points.
_PHASE_PER_RING = 2.5  # radians
_FEWEST_RINGS = 6
_ANGLES_PER_RADIAN = 1.2
_FEWEST_ANGLES = 12
_FAR = 1e4  # the sphere's radius, in wavelengths for each radian of that phase


@lru_cache(maxsize=64)
def radiated(aperture: ApertureField, wavelength: float) -> float:
    """The share of an aperture's flux that it radiates over the whole sphere; under 1 if it is small."""
    size = math.tau * float(np.hypot(*aperture.outline()).max()) / wavelength
    if size > _LARGE_APERTURE:
        return 1.0
    x, y, areas = aperture.samples(math.ceil(size / _PHASE_PER_RING) + _FEWEST_RINGS)
    electric = np.array((*aperture.at(x, y, wavelength), 0 * x))
    forward = np.array(Z)[:, None]
    currents = Currents.passing(
        np.array((x, y, 0 * x)), forward * areas, VectorField(electric, cross(forward, electric))
    )
    angles, widths = quadrature(0, math.pi, math.ceil(_ANGLES_PER_RADIAN * size) + _FEWEST_ANGLES)
    azimuths = (np.arange(aperture.lobes(size)) + 0.5) * math.tau / aperture.lobes(size)
    sines = np.sin(angles)[:, None]
    rays = np.array(
        np.broadcast_arrays(sines * np.cos(azimuths), sines * np.sin(azimuths), np.cos(angles)[:, None])
    )
    far = _FAR * size * wavelength
    field = currents.field_at(far * rays.reshape(3, -1), wavelength)
    density = (np.abs(far * field.electric) ** 2).sum(axis=0).reshape(len(angles), -1).mean(axis=1)
    return float(math.tau * (density * np.sin(angles)) @ widths)
