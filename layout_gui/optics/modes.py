"""A feed's whole field as a sum of Gaussian beam modes.

Radii here are in units of the fundamental's w at the plane in question, so a field depends on the phase
slip since the aperture and on nothing else. Every field carries unit power, and leaves out the spherical
phase that its modes share.
"""

import math
from abc import ABC, abstractmethod
from functools import cache

import numpy as np

from layout_gui.geometry.vectors import Array
from layout_gui.optics import horns, mode_shapes
from layout_gui.optics.aperture_fields import power_of
from layout_gui.optics.mode_shapes import EXTENT, RADII, Rebased, running_integral, squared_sum
from layout_gui.optics.quadrature import quadrature

MODES = 100  # of each series; along each axis of a rectangle, the even orders only
_FADING = mode_shapes.fading(MODES)
_HALF_SIDE = 0.5 / horns.DIAGONAL_W  # of a diagonal horn's aperture
_SAMPLED_MODES = 48  # along each axis, for a field that is given on a grid
_AROUND = (np.arange(16) + 0.5) * math.pi / 8  # azimuths for a field with no symmetry
_QUADRANT = (np.arange(48) + 0.5) * math.pi / 96  # and for one that is alike in each quadrant


class FeedField(ABC):
    """The field of one kind of feed."""

    @abstractmethod
    def co_polar(self, radii: Array, phase_slip: float) -> Array:
        """The complex co-polar field, with a row for each of some evenly spread azimuths."""

    def intensity(self, radii: Array, phase_slip: float) -> Array:
        """The co-polar power density, averaged over azimuth."""
        return (np.abs(self.co_polar(radii, phase_slip)) ** 2).mean(axis=0)

    @abstractmethod
    def power_inside(self, radius: float, phase_slip: float) -> float:
        """The share of all the power, in both polarisations, within a centred circle."""

    def edge_taper(self, radius: float, phase_slip: float) -> float:
        """The centre-to-rim ratio, in dB."""
        centre, rim = self.intensity(np.array([0, radius]), phase_slip)
        return 10 * math.log10(centre / rim) if rim > 0 else math.inf

    def aperture_efficiency(self, radius: float, phase_slip: float) -> float:
        """Illumination times spillover efficiency: the overlap with a uniform disc."""
        radii, weights = quadrature(0, min(radius, EXTENT), 96)
        overlap = 2 * math.pi * (self.co_polar(radii, phase_slip).mean(axis=0) * radii) @ weights
        return float(abs(overlap) ** 2 / (math.pi * radius**2))


class RoundField(FeedField):
    """A round field in Laguerre-Gauss modes; mode p gains the phase 2pφ.

    With `order` 2 this is the radial part of a field that turns twice round the axis.
    """

    def __init__(self, amplitudes: Array, order: int = 0) -> None:
        self.amplitudes, self.order = amplitudes, order
        self._table = mode_shapes.laguerre(len(amplitudes), RADII, order) * amplitudes[:, None]

    def _phases(self, phase_slip: float) -> Array:
        return mode_shapes.phases(len(self.amplitudes), phase_slip) * np.exp(1j * self.order * phase_slip)

    def co_polar(self, radii: Array, phase_slip: float) -> Array:
        weights = self.amplitudes * self._phases(phase_slip)
        return np.einsum("p,pr->r", weights, mode_shapes.laguerre(len(weights), radii, self.order))[None]

    def power_inside(self, radius: float, phase_slip: float) -> float:
        gathered = running_integral(squared_sum(self._phases(phase_slip), self._table) * RADII)
        # The modes left out hold the field's far skirts, which no aperture passes.
        return float(np.interp(radius, RADII, gathered) / gathered[-1] * (self.amplitudes**2).sum())


class SmoothWalledField(FeedField):
    """A round horn's even part, and its twofold part, half of which is cross-polar."""

    def __init__(self, even: Array, twofold: Array, rim: float) -> None:
        self._rim = rim
        self._left_out = float(1 - even @ even - twofold @ twofold)  # the power beyond the modes
        self._parts = RoundField(even), RoundField(twofold, order=2)
        self._faded = RoundField(even * _FADING), RoundField(twofold * _FADING, order=2)

    def co_polar(self, radii: Array, phase_slip: float) -> Array:
        even, twofold = (part.co_polar(radii, phase_slip) for part in self._faded)
        return even + twofold * np.cos(2 * _QUADRANT)[:, None]

    def power_inside(self, radius: float, phase_slip: float) -> float:
        rest = mode_shapes.beyond_modes_inside(MODES, np.array(radius), self._rim, phase_slip)
        summed = sum(part.power_inside(radius, phase_slip) for part in self._parts)
        return summed + self._left_out * float(rest)


class DiagonalField(FeedField):
    """A diagonal horn's field in Hermite-Gauss modes; mode (m, n) gains the phase (m + n)φ.

    The horn's two waveguide modes are each a cosine along one axis times a top hat along the other,
    so two one-dimensional expansions describe all of it.
    """

    def co_polar(self, radii: Array, phase_slip: float) -> Array:
        azimuths = (np.arange(8) + 0.5) * math.pi / 32  # the field repeats eight times around
        x, y = np.outer(np.cos(azimuths), radii), np.outer(np.sin(azimuths), radii)
        cosine, hat = np.einsum("m,smr->sr", mode_shapes.phases(MODES, phase_slip), _cosine_and_hat())
        cosine_x, cosine_y, hat_x, hat_y = (np.interp(at, RADII, f) for f in (cosine, hat) for at in (x, y))
        return (cosine_x * hat_y + hat_x * cosine_y) / 2

    def power_inside(self, radius: float, phase_slip: float) -> float:
        phases = mode_shapes.phases(MODES, phase_slip)
        cosine, hat = (squared_sum(phases, table) for table in _cosine_and_hat())
        half_chords = np.sqrt(np.maximum(radius**2 - RADII**2, 0))
        strips = cosine * np.interp(half_chords, RADII, running_integral(hat))
        return float(4 * running_integral(strips)[-1])


class RectangularField(FeedField):
    """A cosine across the width times a top hat along the height, both given in units of w.

    Each is expanded in a beam that suits its own side, so the sums converge alike for any proportions.
    """

    def __init__(self, width: float, height: float) -> None:
        self._sides = width, height

    def _axes(self, phase_slip: float) -> list[tuple[Array, Rebased]]:
        """The table of modes and the beam that they belong to, for the width and for the height."""
        beams = (Rebased.of(horns.DIAGONAL_W * side, phase_slip) for side in self._sides)
        return list(zip(_cosine_and_hat(), beams, strict=True))

    def co_polar(self, radii: Array, phase_slip: float) -> Array:
        places = np.outer(np.cos(_QUADRANT), radii), np.outer(np.sin(_QUADRANT), radii)
        factors = []
        for (table, beam), at in zip(self._axes(phase_slip), places, strict=True):
            summed = np.einsum("m,mr->r", mode_shapes.phases(MODES, beam.phase_slip) * _FADING, table)
            factors.append(np.interp(at / beam.w, RADII, summed) * beam.front(at) / math.sqrt(beam.w))
        return factors[0] * factors[1]

    def power_inside(self, radius: float, phase_slip: float) -> float:
        angles = np.linspace(0, math.pi / 2, 257)
        edges = radius * np.sin(angles), radius * np.cos(angles)
        shares = []
        for (table, beam), edge in zip(self._axes(phase_slip), edges, strict=True):
            density = squared_sum(mode_shapes.phases(MODES, beam.phase_slip), table)
            gathered = 2 * running_integral(density)
            reach = edge / beam.w
            rest = mode_shapes.beyond_modes_inside(MODES, reach, _HALF_SIDE, beam.phase_slip)
            shares.append(np.interp(reach, RADII, gathered) + (1 - gathered[-1]) * rest)
        within_width, within_height = shares
        # Strip by strip across the circle.
        return float(np.diff(within_width) @ (within_height[1:] + within_height[:-1]) / 2)


class SampledField(FeedField):
    """Any field on a square grid, in Hermite-Gauss modes of every order below `_SAMPLED_MODES`."""

    def __init__(self, ticks: Array, fields: Array) -> None:
        """Expand `fields`, which run by polarisation, x and y. Both x and y lie at `ticks`."""
        shapes = mode_shapes.every_hermite(_SAMPLED_MODES, ticks) * (ticks[1] - ticks[0])
        self._amplitudes = shapes @ fields @ shapes.T

    def _both(self, radii: Array, phase_slip: float) -> Array:
        """The complex field, by polarisation, azimuth and radius."""
        gains = np.exp(1j * phase_slip * np.arange(_SAMPLED_MODES))
        x, y = (
            mode_shapes.every_hermite(_SAMPLED_MODES, np.outer(way(_AROUND), radii).ravel())
            for way in (np.cos, np.sin)
        )
        summed = (x * ((self._amplitudes * np.outer(gains, gains)) @ y)).sum(axis=1)
        return summed.reshape(2, len(_AROUND), -1)

    def co_polar(self, radii: Array, phase_slip: float) -> Array:
        return self._both(radii, phase_slip)[0]

    def power_inside(self, radius: float, phase_slip: float) -> float:
        radii, widths = quadrature(0, min(radius, math.sqrt(2 * _SAMPLED_MODES)), 48)
        densities = (np.abs(self._both(radii, phase_slip)) ** 2).sum(axis=0).mean(axis=0)
        return min(float(math.tau * (densities * radii) @ widths), 1.0)


class RebasedField(FeedField):
    """A field whose own w at the aperture is `own_w` times that of the beam that is traced.

    It stays expanded in its own beam, so the choice of the traced one cannot change it.
    """

    def __init__(self, field: FeedField, own_w: float) -> None:
        self._field, self._own_w = field, own_w

    def co_polar(self, radii: Array, phase_slip: float) -> Array:
        own = Rebased.of(self._own_w, phase_slip)
        return self._field.co_polar(radii / own.w, own.phase_slip) * own.front(radii) / own.w

    def power_inside(self, radius: float, phase_slip: float) -> float:
        own = Rebased.of(self._own_w, phase_slip)
        return self._field.power_inside(radius / own.w, own.phase_slip)


@cache
def gaussian_field() -> FeedField:
    return RoundField(np.ones(1))


@cache
def corrugated_field() -> RoundField:
    even, _ = _round_amplitudes(horns.corrugated_shape, horns.CORRUGATED_W)
    return RoundField(even)


@cache
def smooth_walled_field(shape: horns.RadialShape, w_per_radius: float) -> FeedField:
    return SmoothWalledField(*_round_amplitudes(shape, w_per_radius), rim=1 / w_per_radius)


def diagonal_field() -> FeedField:
    return DiagonalField()


def _round_amplitudes(shape: horns.RadialShape, w_per_radius: float) -> tuple[Array, Array]:
    """The amplitudes of the modes of a round horn's even part, and those of its twofold part."""
    rim = 1 / w_per_radius
    radii, widths = quadrature(0, rim, 200)
    even, twofold = shape(radii / rim)
    weights = math.tau * radii * widths / (rim * math.sqrt(power_of(shape)))
    return (
        mode_shapes.laguerre(MODES, radii) @ (even * weights),
        mode_shapes.laguerre(MODES, radii, order=2) @ (twofold * weights),
    )


@cache
def _cosine_and_hat() -> Array:
    """The weighted modes of a cosine and of a top hat at `RADII`, by shape, mode and place.

    Both shapes are as wide as a diagonal horn's side.
    """
    x, weights = quadrature(-_HALF_SIDE, _HALF_SIDE, 200)
    shapes = np.array([np.cos(math.pi * x / (2 * _HALF_SIDE)), np.ones_like(x)])
    shapes /= np.sqrt(shapes**2 @ weights)[:, None]
    amplitudes = (shapes * weights) @ mode_shapes.hermite(MODES, x).T
    return amplitudes[:, :, None] * mode_shapes.hermite(MODES, RADII)
