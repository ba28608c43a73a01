"""The true vector field in a feed's aperture.

Lengths are in mm, in the feed's launch frame: z along the beam that it sends, and x along its co-polar
electric field. Every field has unit power: |co|² + |cross|² sums to 1 over the aperture's area.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple, Self

import numpy as np

from layout_gui.geometry.vectors import Array
from layout_gui.optics.horns import RadialShape
from layout_gui.optics.quadrature import quadrature

GAUSSIAN_REACH = 3.5  # in beam radii; 2·10⁻¹¹ of the power lies further out
_RINGS = 32  # enough for the overlaps here, which have no phase in them
_RIM_POINTS = 360  # of a round aperture's outline
_SAME_PROPORTIONS = 9  # the decimals to which two horns' proportions agree if they share an expansion
_RADII, _WIDTHS = quadrature(0, 1, _RINGS)
_RING_AREAS = math.tau * _RADII * _WIDTHS


class ApertureSamples(NamedTuple):
    """Points for an integral over an aperture, as flat arrays."""

    x: Array
    y: Array
    areas: Array


@dataclass(frozen=True, kw_only=True)
class ApertureField(ABC):
    """The co- and cross-polar field over an aperture, with unit power and a spherical phase front."""

    curvature: float = 0.0  # of the phase front at the centre, per mm; a horn's is about its apex

    @abstractmethod
    def amplitudes(self, x: Array, y: Array) -> tuple[Array, Array]:
        """The co- and cross-polar fields, along x and y, without their phase. Zero outside the aperture."""

    @abstractmethod
    def outline(self) -> Array:
        """The aperture's edge, anticlockwise, as a row of x and a row of y."""

    @abstractmethod
    def samples(self, rings: int) -> ApertureSamples:
        """Gauss-Legendre points, with `rings` of them from the centre to the edge."""

    def normalised(self, w: float) -> tuple[Self, float]:
        """The field with no curvature and, where it can be, of unit size; and `w` to that scale.

        Horns of one shape then share their expansion in modes.
        """
        return replace(self, curvature=0.0), w

    def lobes(self, size: float) -> int:
        """How many azimuths it takes to average the far field's power, for a radius of `size` radians."""
        return 2 * math.ceil(size) + 8

    def at(self, x: Array, y: Array, wavelength: float) -> tuple[Array, Array]:
        """The complex fields with their spherical phase, for time as exp(+jωt)."""
        squared = x * x + y * y
        # √(R² + r²) - R, in a form that holds for a flat front too.
        lag = self.curvature * squared / (1 + np.sqrt(1 + self.curvature**2 * squared))
        phase = np.exp(-1j * math.tau * lag / wavelength)
        co, cross = self.amplitudes(x, y)
        return co * phase, cross * phase

    def gaussian_share(self, w: float) -> float:
        """The share of all the power in the co-polar Gaussian beam of this w and the same phase front."""
        x, y, areas = self.samples(_RINGS)
        co, _ = self.amplitudes(x, y)
        return float(abs((co * _gaussian(np.hypot(x, y), w)) @ areas)) ** 2

    def cross_polar_share(self) -> float:
        """The share of all the power that is cross-polar."""
        x, y, areas = self.samples(_RINGS)
        _, cross = self.amplitudes(x, y)
        return float(np.abs(cross) ** 2 @ areas)


@dataclass(frozen=True, kw_only=True)
class Disc(ApertureField):
    """A field in a circular aperture."""

    radius: float

    def outline(self) -> Array:
        azimuths = np.linspace(0, math.tau, _RIM_POINTS, endpoint=False)
        return self.radius * np.array((np.cos(azimuths), np.sin(azimuths)))

    def samples(self, rings: int) -> ApertureSamples:
        radii, widths = quadrature(0, self.radius, rings)
        spokes = 4 * rings
        azimuths = (np.arange(spokes) + 0.5) * math.tau / spokes
        x, y = np.outer(radii, np.cos(azimuths)), np.outer(radii, np.sin(azimuths))
        return ApertureSamples(x.ravel(), y.ravel(), np.repeat(radii * widths * math.tau / spokes, spokes))


@dataclass(frozen=True, kw_only=True)
class RoundAperture(Disc):
    """The field of a round horn, which is given by its shape along one radius."""

    shape: RadialShape

    def amplitudes(self, x: Array, y: Array) -> tuple[Array, Array]:
        radii, doubled = np.hypot(x, y) / self.radius, 2 * np.arctan2(y, x)
        even, twofold = self.shape(np.minimum(radii, 1))
        level = (radii <= 1) / (self.radius * math.sqrt(power_of(self.shape)))
        return level * (even + twofold * np.cos(doubled)), level * twofold * np.sin(doubled)

    def normalised(self, w: float) -> tuple[Self, float]:
        return replace(self, curvature=0.0, radius=1.0), round(w / self.radius, _SAME_PROPORTIONS)

    def lobes(self, size: float) -> int:
        return 6

    # Along one radius, since the inspector asks for these in every frame of a drag.

    def gaussian_share(self, w: float) -> float:
        even, _ = self.shape(_RADII)
        overlap = float((even * _gaussian(_RADII, w / self.radius)) @ _RING_AREAS)
        return overlap**2 / power_of(self.shape)

    def cross_polar_share(self) -> float:
        _, twofold = self.shape(_RADII)
        return float(twofold**2 @ _RING_AREAS) / 2 / power_of(self.shape)


@dataclass(frozen=True, kw_only=True)
class RectangularAperture(ApertureField):
    """The TE10 field of a rectangular horn. The field runs along the height, so that lies along x."""

    width: float
    height: float

    def amplitudes(self, x: Array, y: Array) -> tuple[Array, Array]:
        inside = (np.abs(x) <= self.height / 2) & (np.abs(y) <= self.width / 2)
        co = inside * math.sqrt(2 / (self.width * self.height)) * np.cos(math.pi * y / self.width)
        return co, np.zeros_like(co)

    def normalised(self, w: float) -> tuple[Self, float]:
        height, w = (round(each / self.width, _SAME_PROPORTIONS) for each in (self.height, w))
        return replace(self, curvature=0.0, width=1.0, height=height), w

    def outline(self) -> Array:
        return np.array(((1, -1, -1, 1), (1, 1, -1, -1))) * ((self.height / 2,), (self.width / 2,))

    def samples(self, rings: int) -> ApertureSamples:
        x, x_steps = quadrature(-self.height / 2, self.height / 2, 2 * rings)
        y, y_steps = quadrature(-self.width / 2, self.width / 2, 2 * rings)
        return ApertureSamples(np.repeat(x, len(y)), np.tile(y, len(x)), np.outer(x_steps, y_steps).ravel())


@dataclass(frozen=True, kw_only=True)
class DiagonalAperture(ApertureField):
    """The field of a diagonal horn: TE10 and TE01 alike, in a square whose corners lie on x and y."""

    side: float

    @property
    def _square(self) -> RectangularAperture:
        return RectangularAperture(width=self.side, height=self.side)

    def amplitudes(self, x: Array, y: Array) -> tuple[Array, Array]:
        u, v = _eighth_turn(x, y)
        along_u, _ = self._square.amplitudes(u, v)
        along_v, _ = self._square.amplitudes(v, u)
        return (along_u + along_v) / 2, (along_v - along_u) / 2

    def normalised(self, w: float) -> tuple[Self, float]:
        return replace(self, curvature=0.0, side=1.0), round(w / self.side, _SAME_PROPORTIONS)

    def outline(self) -> Array:
        return np.array(_eighth_turn(*self._square.outline()))

    def samples(self, rings: int) -> ApertureSamples:
        u, v, areas = self._square.samples(rings)
        return ApertureSamples(*_eighth_turn(u, v), areas)


def gaussian_shape(radii: Array) -> tuple[Array, Array]:
    """The `RadialShape` of a pure Gaussian beam, in an aperture of `GAUSSIAN_REACH` beam radii."""
    return np.exp(-((GAUSSIAN_REACH * radii) ** 2)), np.zeros_like(radii)


@cache
def power_of(shape: RadialShape) -> float:
    """The power of a radial shape in an aperture of unit radius."""
    even, twofold = shape(_RADII)
    return float((even**2 + twofold**2) @ _RING_AREAS)


def _gaussian(radii: Array, w: float) -> Array:
    """The amplitude of a Gaussian beam of unit power."""
    return math.sqrt(2 / math.pi) / w * np.exp(-((radii / w) ** 2))


def _eighth_turn(x: Array, y: Array) -> tuple[Array, Array]:
    return (x - y) / math.sqrt(2), (x + y) / math.sqrt(2)
