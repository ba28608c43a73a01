"""Gaussian beam modes, with radii in units of the fundamental's w, and sums over them."""

import math
from typing import NamedTuple

import numpy as np

from layout_gui.geometry.vectors import Array

EXTENT = 16.0  # past this radius the highest mode has died away
RADII = np.linspace(0, EXTENT, 1601)


class Rebased(NamedTuple):
    """A second Gaussian beam in some plane, in terms of the one that is traced."""

    w: float
    phase_slip: float
    chirp: float  # its phase lags the traced beam's by this times the radius squared

    @classmethod
    def of(cls, aperture_w: float, phase_slip: float) -> "Rebased":
        """The beam that leaves the aperture with the same phase front, and `aperture_w` times as wide.

        Whatever the optics, w cos φ goes as the w at the aperture, and w sin φ as its inverse.
        """
        cos, sin = math.cos(phase_slip), math.sin(phase_slip)
        imaged, diffracted = cos * aperture_w, sin / aperture_w
        w = math.hypot(imaged, diffracted)
        chirp = cos * sin * (aperture_w**-2 - aperture_w**2) / w**2
        return cls(w, math.atan2(diffracted, imaged), chirp)

    def front(self, radii: Array) -> Array:
        """This beam's phase front against the traced beam's, as a complex factor at each radius."""
        return np.exp(-1j * self.chirp * radii**2)


def laguerre(count: int, radii: Array, order: int = 0) -> Array:
    """The radial parts of the first Laguerre-Gauss modes that go as exp(j order θ), of unit power."""
    x = 2 * radii**2
    first = math.sqrt(2 / math.pi / math.factorial(order)) * x ** (order / 2) * np.exp(-x / 2)
    rows = [np.zeros_like(x), first]
    for p in range(count - 1):
        step = (2 * p + 1 + order - x) * rows[-1] - math.sqrt(p * (p + order)) * rows[-2]
        rows.append(step / math.sqrt((p + 1) * (p + 1 + order)))
    return np.array(rows[1:])


def hermite(count: int, x: Array) -> Array:
    """The first even Hermite-Gauss modes along one axis, each of unit power."""
    return every_hermite(2 * count - 1, x)[::2]


def every_hermite(count: int, x: Array) -> Array:
    """The first Hermite-Gauss modes along one axis, odd ones too, by order and place. Each has unit power."""
    rows = np.zeros((count + 1, len(x)))
    rows[1] = (2 / math.pi) ** 0.25 * np.exp(-x * x)
    for order in range(1, count):
        rows[order + 1] = (2 * x * rows[order] - math.sqrt(order - 1) * rows[order - 1]) / math.sqrt(order)
    return rows[1:]


def phases(count: int, phase_slip: float) -> Array:
    """The phase factor that each Laguerre-Gauss or even Hermite-Gauss mode has gained on the first."""
    return np.exp(2j * phase_slip * np.arange(count))


def fading(count: int) -> Array:
    """Weights that fade out the upper half of the modes. Cut off short, a hard-edged field would ring."""
    past_half = np.clip(2 * np.arange(count) / count - 1, 0, 1)
    return np.cos(math.pi / 2 * past_half) ** 2


def beyond_modes_inside(count: int, radii: Array, edge: float, phase_slip: float | Array) -> Array:
    """The share within each radius of the power that a hard edge puts beyond the modes that are summed.

    That power leaves the edge as rays, half outward and half inward, thinning as 1 / angle².
    """
    start = edge * np.abs(np.cos(phase_slip))
    least_travel = np.maximum(math.sqrt(2 * count) * np.abs(np.sin(phase_slip)), 1e-12)

    def short_of(travel: Array) -> Array:
        return 1 - least_travel / np.maximum(travel, least_travel)

    outward, inward = short_of(radii - start), short_of(radii + start) - short_of(start - radii)
    return (outward + inward) / 2


def squared_sum(weights: Array, table: Array) -> Array:
    """The power density |Σ weight × mode|² at each place, from a real table by mode and place."""
    return np.einsum("p,pr->r", weights.real, table) ** 2 + np.einsum("p,pr->r", weights.imag, table) ** 2


def running_integral(values: Array) -> Array:
    """The integral from 0 to each of `RADII` of values given there, by the trapezium rule."""
    return (np.cumsum(values) - (values + values[0]) / 2) * RADII[1]
