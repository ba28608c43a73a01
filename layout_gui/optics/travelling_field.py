"""A feed's whole field on its way through rims and grids, in Laguerre-Gauss modes at several frequencies.

Each rim cuts the field that the rims before it have left, so no power is charged twice. Radii are in units of
the fundamental's w at the plane in question. Mode (p, l) goes as exp(j l θ), and gains the phase (2p + |l|)φ.
"""

import math
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from layout_gui.geometry.vectors import Array
from layout_gui.optics import mode_shapes
from layout_gui.optics.aperture_fields import ApertureField
from layout_gui.optics.quadrature import quadrature

_RADIAL_MODES = 48
_HIGHEST_ORDER = 8  # of l
_LEAST_POWER = 1e-6  # of an order that is worth following
_RINGS = 40  # across the feed's aperture
_EXTENT = 12.0  # past this radius the highest mode has died away
_NODES = 384  # of an integral from the axis to `_EXTENT`
_AZIMUTHS = np.arange(2 * _HIGHEST_ORDER + 4) * math.tau / (2 * _HIGHEST_ORDER + 4)
# An aperture radiates no wave past 90° from its axis, and a little extra just short of that. For the waves
# from a hard edge, the two together act as a cut at this sine.
_HORIZON = 4 / math.pi


class _Rings(NamedTuple):
    """The nodes of the integrals over a plane."""

    radii: Array
    widths: Array
    inner_edges: Array
    areas: Array


@cache
def _rings() -> _Rings:
    radii, widths = quadrature(0, _EXTENT, _NODES)
    return _Rings(radii, widths, np.cumsum(widths) - widths, math.tau * radii * widths)


class _Expansion(NamedTuple):
    """A field in its aperture. Arrays have a row for each azimuthal order of each polarisation."""

    orders: Array
    is_cross_polar: Array
    amplitudes: Array  # by row and radial mode
    shapes: Array  # by row, ring and radial mode
    slopes: Array  # of those shapes, along the radius
    edge: float  # the radius of a round aperture of the same area


@lru_cache(maxsize=16)
def _expansion(aperture: ApertureField, w: float) -> _Expansion:
    """The modes of an aperture's field, in a beam of radius `w`. Orders with no power are left out."""
    x, y, areas = aperture.samples(_RINGS)
    radii, azimuths = np.hypot(x, y) / w, np.arctan2(y, x)
    # Rings repeat their radius at every azimuth, and the modes are slow to evaluate.
    distinct, places = np.unique(radii.round(12), return_inverse=True)
    rows = []
    for order in range(-_HIGHEST_ORDER, _HIGHEST_ORDER + 1):
        for is_cross_polar, field in enumerate(aperture.amplitudes(x, y)):
            weighted = field * np.exp(-1j * order * azimuths) * areas / w
            by_radius = np.bincount(places, weighted.real) + 1j * np.bincount(places, weighted.imag)
            if np.abs(by_radius).sum() > _LEAST_POWER:
                amplitudes = mode_shapes.laguerre(_RADIAL_MODES, distinct, abs(order)) @ by_radius
                if _squared(amplitudes).sum() > _LEAST_POWER:
                    rows.append((order, bool(is_cross_polar), amplitudes))
    orders, crossed, amplitudes = map(np.array, zip(*rows, strict=True))
    shapes = np.array([mode_shapes.laguerre(_RADIAL_MODES, _rings().radii, abs(order)).T for order in orders])
    slopes = np.gradient(shapes, _rings().radii, axis=1)
    return _Expansion(orders, crossed, amplitudes, shapes, slopes, math.sqrt(areas.sum() / math.pi) / w)


class TravellingField:
    """A field that its methods carry on toward the sky. Their arrays run over frequency."""

    def __init__(self, aperture: ApertureField, w: float, q: Array, wavelengths: Array) -> None:
        """Launch an aperture's field. `w` and `q` are those of its best Gaussian beam there."""
        self._modes = modes = _expansion(*aperture.normalised(w))
        self._gains = 2 * np.arange(_RADIAL_MODES)[:, None] + np.abs(modes.orders)[:, None, None]
        # By row, radial mode and frequency, with the phases that they had in the aperture.
        self._amplitudes = np.repeat(modes.amplitudes[..., None], len(wavelengths), axis=2)
        # A hard edge also sends waves that are too steep for these modes. They thin as 1 / angle².
        steepest = math.sqrt(2 * _RADIAL_MODES) * wavelengths / (math.pi * w)
        beyond_modes = max(1 - float(_squared(modes.amplitudes).sum()), 0.0)
        self._steep_at_first = self._steep = beyond_modes * np.maximum(1 - steepest / _HORIZON, 0)
        horizon = _HORIZON * np.sqrt(math.pi * q.imag / wavelengths)
        self._cut_modes(horizon[None], math.pi / 2 - np.arctan2(q.real, q.imag))
        self._power = self._in_modes() + self._steep

    def cut(self, reaches: Array, phase_slip: Array) -> Array:
        """The share of the power that a rim stops.

        `reaches` has a row for each of some evenly spread azimuths: how far from the chief ray the rim lies.
        """
        edge = self._modes.edge
        radii = reaches.mean(axis=0)
        inside = mode_shapes.beyond_modes_inside(_RADIAL_MODES, radii, edge, phase_slip)
        steep = np.minimum(self._steep, self._steep_at_first * inside)
        stopped = self._cut_modes(reaches, phase_slip) + self._steep - steep
        self._steep = steep
        return self._lose(stopped)

    def polarise(self) -> Array:
        """The share of the power that a grid takes out, being the feed's own cross-polar."""
        before = self._in_modes()
        self._amplitudes[self._modes.is_cross_polar] = 0
        return self._lose(before - self._in_modes())

    def cross_polar_within(self, radius: Array, phase_slip: Array, amplitude: Array) -> Array:
        """The cross-polar share of the power within a circle: the feed's own, and what the optics add.

        `amplitude` is `Scatter.amplitude`. For the fundamental mode alone and an endless circle, the share is
        its power. Other fields, and a part of one, have their own weights of place and slope.
        """
        modes = self._modes
        cover = _cover(radius[None])
        count = len(cover)
        radii = _rings().radii[:count, None]
        areas = _rings().areas[:count, None] * cover
        amplitudes = self._amplitudes * self._phases(phase_slip)
        fields = _product(modes.shapes[:, :count], amplitudes)
        powers = (_squared(fields) * areas).sum(axis=1)

        # The co-polar field and its gradient, by azimuth, ring and frequency.
        co = ~modes.is_cross_polar
        around = np.exp(1j * np.outer(_AZIMUTHS, modes.orders[co]))
        field = np.tensordot(around, fields[co], 1)
        outward = np.tensordot(around, _product(modes.slopes[co, :count], amplitudes[co]), 1)
        sideways = np.tensordot(around * 1j * modes.orders[co], fields[co], 1) / radii

        # The polarisation turns most at right angles to the amplitude's own direction.
        along_x, along_y = amplitude.conj() * np.exp(1j * phase_slip)
        cos, sin = np.cos(_AZIMUTHS)[:, None, None], np.sin(_AZIMUTHS)[:, None, None]
        radial, azimuthal = along_x * sin - along_y * cos, along_x * cos + along_y * sin
        by_place = 2 * radial.real * radii * field
        by_slope = radial.imag * outward + azimuthal.imag * sideways
        turned = (_squared(by_place - 1j * by_slope).mean(axis=0) * areas).sum(axis=0)
        whole = np.maximum(powers.sum(axis=0), np.finfo(float).tiny)
        return np.minimum((powers[modes.is_cross_polar].sum(axis=0) + turned) / whole, 1)

    def _phases(self, phase_slip: Array) -> Array:
        return np.exp(1j * self._gains * phase_slip)

    def _in_modes(self) -> Array:
        """The power that the modes hold, at each frequency."""
        return _squared(self._amplitudes).sum(axis=(0, 1))

    def _cut_modes(self, reaches: Array, phase_slip: Array) -> Array:
        """The power that the modes lose. A rim also scatters a little out of them, which goes on."""
        cover = _cover(reaches)
        phases = self._phases(phase_slip)
        shapes = self._modes.shapes[:, : len(cover)]
        areas = _rings().areas[: len(cover), None] * cover
        fields = _product(shapes, self._amplitudes * phases)
        stopped = self._in_modes() - (_squared(fields) * areas).sum(axis=(0, 1))
        self._amplitudes = _product(shapes.transpose(0, 2, 1), fields * areas) * phases.conj()
        return np.maximum(stopped, 0)

    def _lose(self, power: Array) -> Array:
        """Take some power away, and return its share of what was left before."""
        share = np.divide(power, self._power, out=np.zeros_like(power), where=self._power > 0)
        self._power = self._power - power
        return np.minimum(share, 1)


def _cover(reaches: Array) -> Array:
    """The share of each ring that lies within a rim, by ring and frequency, as far out as any does."""
    rings = _rings()
    count = max(int(rings.inner_edges.searchsorted(reaches.max())), 1)
    depths = (reaches[:, None] - rings.inner_edges[:count, None]) / rings.widths[:count, None]
    return np.minimum(np.maximum(depths, 0), 1).mean(axis=0)


def _product(real: Array, complex_: Array) -> Array:
    """The matrix product, without making a complex copy of the real factor."""
    return (real @ np.ascontiguousarray(complex_).view(float)).view(complex)


def _squared(values: Array) -> Array:
    return values.real**2 + values.imag**2
