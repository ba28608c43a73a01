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
    """A path's mismatch: for each frequency, a complex number m with coupling = 1 / (1 + |m|²)."""

    def __init__(
        self,
        route: Route,
        frequencies: Sequence[float],
        gaps: Mapping[int, int] | None = None,
        powers: Mapping[int, int] | None = None,
        present: Sequence[float] = (),
    ) -> None:
        """Set up the mismatch as a function of some gaps, in mm, and some powers, in 1/mm.

        `gaps` and `powers` map a visit's index to the place of its unknown in `present`, which holds the
        values that the route has now.
        """
        wavelengths = beam.wavelength(np.array(frequencies, float))
        feed = route.feed
        self._launched = np.ones((2, len(frequencies)), complex)
        self._launched[0] = beam.parameter(feed.aperture_w, feed.aperture_curvature, wavelengths)
        self._wanted = wanted(route, wavelengths)
        self._four_confocals = 4 * self._wanted.imag
        self._present = present
        self._route = route
        self._gaps = gaps or {}
        self._powers = powers or {}

    def _rays(self, values: Sequence[float]) -> Array:
        """The complex ray's heights and slopes, with a column for each frequency.

        The rows are the height at each unknown power or the slope in each unknown gap, then both at the end.
        """
        route = self._route
        steps = list(route.steps)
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
        """The mismatch at each frequency, for these values of the unknowns."""
        rays = self._rays(values)
        q = rays[-2] / rays[-1]
        return (q - self._wanted) / np.sqrt(q.imag * self._four_confocals)

    def with_jacobian(self, values: Sequence[float]) -> tuple[Array, Array]:
        """The mismatch and its Jacobian, transposed: a row to an unknown, a column to a frequency."""
        rays = self._rays(values)
        rays = rays / rays[-1]
        q = rays[-2]
        q_jacobian = rays[:-2] * rays[:-2]
        normaliser = np.sqrt(q.imag * self._four_confocals)
        mismatch = (q - self._wanted) / normaliser
        return mismatch, q_jacobian / normaliser - q_jacobian.imag * (mismatch / (2 * q.imag))

    def least_coupling(self, values: Sequence[float] = ()) -> float:
        """The power coupling at the worst frequency, from 0 to 1."""
        return 1 / (1 + float(np.abs(self.at(values)).max()) ** 2)
