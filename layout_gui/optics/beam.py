"""The fundamental Gaussian beam, by its complex parameter q, where 1/q = 1/R - jλ/(πw²).

The real part of q is the distance past the waist, and its imaginary part the confocal distance.
"""

import math
from typing import Any

import numpy as np

from layout_gui.geometry.vectors import Array

SPEED_OF_LIGHT = 299.792458  # mm GHz
TAPER_DB = 8.686  # the edge taper at a rim of one beam radius
LEAST_WAIST = 0.9  # wavelengths; a narrower waist spreads too fast for paraxial formulas


def wavelength(frequency: Any) -> Any:
    """The wavelength in mm, at a frequency in GHz or an array of them."""
    return SPEED_OF_LIGHT / frequency


def parameter(w: float, curvature: float, wavelengths: Array) -> Array:
    """The parameter q in mm of a beam of radius `w` and curvature 1/R, positive where it diverges."""
    return 1 / (curvature - 1j * wavelengths / (math.pi * w * w))


def radius(q: Array, wavelengths: Array) -> Array:
    """The beam radius w, at 1/e in amplitude."""
    return np.abs(q) * np.sqrt(wavelengths / (math.pi * q.imag))


def waist(q: Array, wavelengths: Array) -> Array:
    """The beam radius w₀ at the waist, in mm."""
    return np.sqrt(wavelengths * q.imag / math.pi)


def curvature_radius(q: Array) -> Array:
    """The phase front's radius R in mm, positive where the beam diverges and infinite at a waist."""
    with np.errstate(divide="ignore", over="ignore"):
        return np.abs(q) ** 2 / q.real


def gouy_phase(q: Array) -> Array:
    """The phase slip since the waist, from -π/2 to π/2."""
    return np.arctan2(q.real, q.imag)


def coupling(first: Array, second: Array) -> Array:
    """The power overlap of two coaxial beams that travel the same way."""
    return 4 * first.imag * second.imag / np.abs(first - np.conj(second)) ** 2


def edge_taper(rim_radius: float, w: Array) -> Array:
    """How far the power at the rim lies under that at the centre, in dB."""
    return TAPER_DB * (rim_radius / w) ** 2


def radius_for_taper(rim_radius: float, taper: float) -> float:
    """The beam radius w, in mm, that gives an edge taper of `taper` dB at a rim."""
    return rim_radius * math.sqrt(TAPER_DB / taper)


def refocus(q: Array, target_radius: float) -> Array:
    """How far on the beam has the curvature radius `target_radius`, past its confocal distance.

    NaN where the beam is never so strongly curved.
    """
    with np.errstate(invalid="ignore"):
        return target_radius / 2 + np.sqrt(target_radius**2 / 4 - q.imag**2) - q.real
