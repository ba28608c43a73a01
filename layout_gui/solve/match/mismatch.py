"""How far a path's beam is from the one that is wanted, as its distances and powers vary.

The ray matrix is the same at every frequency, so it is multiplied out once, in plain floats. It carries the
complex ray (q, 1) from the feed, whose height over its slope is the beam's q anywhere.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from layout_gui.beams.gaussian_beam import wanted
from layout_gui.beams.routes import Route
from layout_gui.geometry.vectors import Array
from layout_gui.optics import beam
from layout_gui.optics.ray_matrices import free_space, propagate, thin_lens


class Mismatch:
    """For each frequency, a complex number m with coupling = 1 / (1 + |m|²)."""

    def __init__(
        self,
        route: Route,
        frequencies: Sequence[float],
        gaps: Mapping[int, int] | None = None,
        powers: Mapping[int, int] | None = None,
        present: Sequence[float] = (),
    ) -> None:
        """`gaps` and `powers` give, by a visit's index, the columns of the unknowns that are `present`."""
        wavelengths, feed = beam.wavelength(np.array(frequencies, float)), route.feed
        self._launched = np.ones((2, len(frequencies)), complex)
        self._launched[0] = beam.parameter(feed.aperture_w, feed.aperture_curvature, wavelengths)
        self._wanted = wanted(route, wavelengths)
        self._four_confocals, self._present = 4 * self._wanted.imag, present
        self._route, self._gaps, self._powers = route, gaps or {}, powers or {}

    def _rays(self, values: Sequence[float]) -> Array:
        """Rows: the height at each unknown power or the slope in each unknown gap, then both at the end."""
        route, steps = self._route, list(self._route.steps)
        for index, column in self._powers.items():
            steps[route.step_of(index)] = thin_lens(values[column])
        for index, column in self._gaps.items():
            growth = values[column] - self._present[column]
            steps[route.step_of(index) + 1] = free_space(route.gaps[index] + growth)
        planes = propagate(steps)
        rows = [(0.0, 0.0)] * len(values)
        for index, column in self._powers.items():
            plane = planes[route.step_of(index)]
            rows[column] = plane.a, plane.b
        for index, column in self._gaps.items():
            plane = planes[route.step_of(index) + 1]
            rows[column] = plane.c, plane.d
        end = planes[-1]
        return np.array([*rows, (end.a, end.b), (end.c, end.d)], complex).dot(self._launched)

    def at(self, values: Sequence[float] = ()) -> Array:
        rays = self._rays(values)
        q = rays[-2] / rays[-1]
        return (q - self._wanted) / np.sqrt(q.imag * self._four_confocals)

    def with_slopes(self, values: Sequence[float]) -> tuple[Array, Array]:
        """And its derivatives, with a row for each unknown."""
        rays = self._rays(values)
        rays = rays / rays[-1]
        q, rates = rays[-2], rays[:-2] * rays[:-2]  # of q
        size = np.sqrt(q.imag * self._four_confocals)
        mismatch = (q - self._wanted) / size
        return mismatch, rates / size - rates.imag * (mismatch / (2 * q.imag))

    def least_coupling(self, values: Sequence[float] = ()) -> float:
        return 1 / (1 + float(np.abs(self.at(values)).max()) ** 2)
