"""The beam on the sky: the secondary's field, scaled onto the primary and transformed.

Angles are in units of λ over the primary's diameter, so that no primary is needed for the beam's shape.
"""

import math
from functools import cached_property

import numpy as np

from layout_gui.diffraction.secondary import Illumination
from layout_gui.geometry.vectors import Array

REACH = 5.0  # to either side of the peak; the secondary's sampling holds further than this
_TICKS = np.linspace(-REACH, REACH, 161)
# The polar grid on which sidelobes are sought.
_SPOKES = np.arange(24) * math.tau / 24
_RADII = np.linspace(0, REACH, 126)
# A peak is sought on this grid, and then on ever smaller ones about the best point.
_SEARCH_TICKS = np.linspace(-3, 3, 13)
_SEARCH_ROUNDS = 7
_SEARCH_ZOOM = 5  # from one grid to the next
_LEAST_SHADOW = 0.05  # of the secondary's radius; the shadow's level is a mean over at least this
_LEAST_PHASE = 1e-9  # radians; keeps J1(x) / x from dividing by zero
_TINY = 1e-300  # keeps a divisor from being zero


class SkyBeam:
    """The antenna's far field, on the secondary's axes.

    `shadow` is the secondary's diameter over the primary's.
    """

    def __init__(self, lit: Illumination, shadow: float) -> None:
        self._x, self._y = (math.pi * each / lit.radius for each in (lit.x, lit.y))
        self._fields = np.array((lit.co, lit.cross)) * lit.areas / (math.pi * lit.radius**2)
        radii = np.hypot(lit.x, lit.y) / lit.radius
        near = radii <= max(shadow, _LEAST_SHADOW, radii.min())
        # The field hardly changes across the shadow, so that is a disc of one level.
        level = np.average(np.array((lit.co, lit.cross))[:, near], axis=1, weights=lit.areas[near])
        self._shadow = shadow
        self._shaded = level * shadow**2
        self.peak = self._peak_of(np.array((1, 0)))
        self._top = float(np.abs(self.at(*self.peak[:, None])[0, 0]) ** 2) or math.nan

    def _shade(self, u: Array, v: Array) -> Array:
        """The co- and cross-polar far fields that the secondary's shadow takes away."""
        from scipy.special import j1

        phase = np.maximum(math.pi * self._shadow * np.hypot(u, v), _LEAST_PHASE)
        return np.multiply.outer(self._shaded, 2 * j1(phase) / phase)

    def at(self, u: Array, v: Array) -> Array:
        """The co- and the cross-polar field in some directions."""
        phases = np.exp(1j * (np.outer(self._x, u) + np.outer(self._y, v)))
        return self._fields @ phases - self._shade(u, v)

    def _on_grid(self, u: Array, v: Array) -> Array:
        """The fields of `at`, for every pair of one `u` and one `v`."""
        across, along = np.exp(1j * np.outer(u, self._x)), np.exp(1j * np.outer(self._y, v))
        return (self._fields[:, None] * across) @ along - self._shade(u[:, None], v)

    def _peak_of(self, mixture: Array) -> Array:
        """The direction in which a mixture of the two polarisations is strongest."""
        peak = np.zeros(2)
        ticks = _SEARCH_TICKS
        for _ in range(_SEARCH_ROUNDS):
            levels = np.abs(np.tensordot(mixture, self._on_grid(peak[0] + ticks, peak[1] + ticks), 1))
            strongest = np.unravel_index(levels.argmax(), levels.shape)
            peak = peak + ticks[list(strongest)]
            ticks = ticks / _SEARCH_ZOOM
        return peak

    @cached_property
    def gain_at_peak(self) -> float:
        """The peak's gain over that on the axis. Both are without the shadow, as the efficiency is."""
        co = self._fields[0]
        u, v = self.peak
        at_peak = abs(co @ np.exp(1j * (u * self._x + v * self._y))) ** 2
        on_axis = abs(co.sum()) ** 2
        return float(at_peak / max(on_axis, _TINY))

    @cached_property
    def pattern(self) -> tuple[Array, Array]:
        """The angles from the peak, and the power over the peak's, indexed by polarisation, x and y."""
        return _TICKS, np.abs(self._on_grid(self.peak[0] + _TICKS, self.peak[1] + _TICKS)) ** 2 / self._top

    @cached_property
    def widths(self) -> tuple[float, float]:
        """The full widths at half power along x and y, in λ over the primary's diameter."""
        ticks, (power, _) = self.pattern
        middle = len(ticks) // 2

        def half(levels: Array) -> float:
            last = int(np.argmax(levels < 0.5))
            if not last:
                return math.nan
            either_side = [last, last - 1]
            amplitudes = np.sqrt(levels[either_side])
            return float(np.interp(0.5**0.5, amplitudes, ticks[middle:][either_side]))

        x, y = (half(cut[middle:]) + half(cut[middle::-1]) for cut in (power[:, middle], power[middle]))
        return x, y

    @cached_property
    def sidelobe(self) -> float:
        """The highest level past the first dip in any direction, in dB under the peak."""
        from scipy.ndimage import map_coordinates

        ticks, (power, _) = self.pattern
        places = np.array((np.outer(np.cos(_SPOKES), _RADII), np.outer(np.sin(_SPOKES), _RADII)))
        spokes = map_coordinates(
            np.nan_to_num(power), (places + REACH) / (ticks[1] - ticks[0]), mode="nearest"
        )
        past_first_dip = np.maximum.accumulate(np.diff(spokes[:, 2:]) > 0, axis=1)
        return under(float(spokes[:, 3:][past_first_dip].max())) if past_first_dip.any() else math.nan

    @property
    def cross_polar_peak(self) -> float:
        """The highest cross-polar level, in dB under the co-polar peak."""
        return under(float(self.pattern[1][1].max()))

    @cached_property
    def squint(self) -> float:
        """The angle between the beams of the two circular polarisations, in beam widths.

        A mirror turns the other linear polarisation as it turns this one, so both follow from one field.
        """
        left, right = (self._peak_of(np.array((1, hand))) for hand in (1j, -1j))
        return 2 * float(np.linalg.norm(left - right)) / sum(self.widths)


def under(share: float) -> float:
    """The level of a share of power, in dB under 1."""
    if share > 0:
        return -10 * math.log10(share)
    return math.inf if share == 0 else math.nan
