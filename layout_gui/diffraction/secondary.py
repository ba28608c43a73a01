"""The field on the secondary, and the figures that follow from it."""

import math
from functools import cached_property

import numpy as np

from layout_gui.diffraction.currents import VectorField
from layout_gui.diffraction.propagation import Step
from layout_gui.geometry.vectors import Array, Vector

_MOST_STEPS = 50  # of Newton's method
_SETTLED = 1e-5  # radians of phase across the secondary; a smaller step ends the search
_COARSE_DEFOCUS = range(-24, 25, 2)  # in the same radians: where the search for the focus may start
_TINY = 1e-300  # keeps a divisor from being zero


def ludwig(electric: Array, rays: Array, polarisation: Array) -> tuple[Array, Array]:
    """The co- and cross-polar fields by Ludwig's third definition about z, for waves along unit `rays`."""
    halfway = (rays + np.array(((0,), (0,), (1,)))) / (1 + rays[2])
    co, cross = (
        ((axis[:, None] - (axis @ rays) * halfway) * electric).sum(axis=0)
        for axis in (polarisation, np.cross((0, 0, 1), polarisation))
    )
    return co, cross


class Illumination:
    """The field on the secondary, in its own coordinates: x and y across it, and z toward the sky."""

    def __init__(self, step: Step, polarisation: Vector, focus_distance: float, wavelength: float) -> None:
        assert step.stage.disc
        self.frame = step.stage.disc
        self.radius = step.stage.radius
        self.wavelength = wavelength
        self.focus_distance = focus_distance
        self.power = step.power
        self.polarisation = self.frame.axes @ polarisation
        self.x, self.y, _ = self.frame.local(step.samples.points)
        self.areas = np.linalg.norm(step.samples.areas, axis=0)
        self.co, self.cross = self.resolved(step.samples.points, step.field)
        self._total = float((np.abs(self.co) ** 2 + np.abs(self.cross) ** 2) @ self.areas)

    def resolved(self, points: Array, field: VectorField) -> tuple[Array, Array]:
        """The co- and cross-polar fields at some points, less the phase of a wave from the focus."""
        rays = self.frame.local(points) + np.array(((0,), (0,), (self.focus_distance,)))
        distances = np.linalg.norm(rays, axis=0)
        electric = self.frame.axes @ field.electric * np.exp(1j * math.tau * distances / self.wavelength)
        return ludwig(electric, rays / distances, self.polarisation)

    def _overlaps(self, focus: Array) -> tuple[Array, Array]:
        """Each point's term of the overlap integral, and its unit ray, for a focus moved to `focus`."""
        rays = np.array(np.broadcast_arrays(self.x, self.y, self.focus_distance)) - focus[:, None]
        moved = np.linalg.norm(rays, axis=0)
        lag = moved - np.sqrt(self.x**2 + self.y**2 + self.focus_distance**2)
        return self.co * np.exp(1j * math.tau * lag / self.wavelength) * self.areas, rays / moved

    def _efficiency(self, focus: Array) -> float:
        """The aperture efficiency, with the telescope's focus moved by `focus`, in mm."""
        overlap = abs(self._overlaps(focus)[0].sum()) ** 2
        return self.power * float(overlap) / (self._total * math.pi * self.radius**2) if self._total else 0.0

    @cached_property
    def aperture_efficiency(self) -> float:
        return self._efficiency(np.zeros(3))

    @property
    def cross_polar(self) -> float:
        """The share of the power on the secondary that is cross-polar."""
        return float(np.abs(self.cross) ** 2 @ self.areas) / self._total if self._total else math.nan

    @property
    def centre(self) -> tuple[float, float]:
        """The centroid of the co-polar power, as x and y in mm."""
        weights = np.abs(self.co) ** 2 * self.areas + _TINY
        return float(np.average(self.x, weights=weights)), float(np.average(self.y, weights=weights))

    @property
    def _scales(self) -> Array:
        """The moves of the focus that put about a radian of phase across the secondary."""
        slope = self.radius / self.focus_distance
        return self.wavelength / math.tau * np.array((1 / slope, 1 / slope, 2 / slope**2))

    def _climbed(self, focus: Array, directions: Array) -> Array:
        """The focus of the nearest peak of efficiency along the rows of `directions`, by Newton's method.

        scipy's minimisers would add 20 MB to every run of the editor.
        """
        for _ in range(_MOST_STEPS):
            shares, rays = self._overlaps(focus)
            phase_jacobian = (
                -math.tau / self.wavelength * directions @ (rays - rays.mean(axis=1, keepdims=True))
            )
            # The overlap, and its first and second derivatives.
            total = shares.sum()
            first = 1j * phase_jacobian @ shares
            second = -(phase_jacobian * shares) @ phase_jacobian.T
            # The gradient and the Hessian of |total|², each halved.
            gradient = (total.conj() * first).real
            hessian = (total.conj() * second + np.outer(first.conj(), first)).real
            curvatures, axes = np.linalg.eigh(hessian)
            # Uphill whichever way it curves, and by no more than a radian.
            step = axes @ (gradient @ axes / (np.abs(curvatures) + _TINY))
            step = step / max(float(np.abs(step).max()), 1.0)
            level = self._efficiency(focus)
            while np.abs(step).max() > _SETTLED and not self._efficiency(focus + step @ directions) > level:
                step /= 2
            if not np.abs(step).max() > _SETTLED:
                break
            focus = focus + step @ directions
        return focus

    @cached_property
    def refocused(self) -> tuple[float, float]:
        """The best efficiency with the focus moved along the ray, and that move toward the sky in mm."""
        along = self._scales * (0, 0, 1)
        # There are false maxima, so the search starts from the best of a coarse one.
        start = max(np.outer(_COARSE_DEFOCUS, along), key=self._efficiency)
        best = self._climbed(start, along[None])
        return self._efficiency(best), float(best[2])

    @cached_property
    def phase_centre(self) -> tuple[float, float, float]:
        """The offset from the telescope's focus to the point of best efficiency, in mm."""
        x, y, z = self._climbed(np.array((0, 0, self.refocused[1])), np.diag(self._scales)).tolist()
        return x, y, z
