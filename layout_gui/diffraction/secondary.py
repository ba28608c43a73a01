"""The field on the secondary, and the figures that follow from it."""

import math
from functools import cached_property

import numpy as np

from layout_gui.diffraction.currents import VectorField
from layout_gui.diffraction.propagation import Step
from layout_gui.geometry.vectors import Array, Vector

_MOST_STEPS, _SETTLED = 50, 1e-5  # the second in radians of phase across the secondary


def ludwig(electric: Array, rays: Array, polarisation: Array) -> tuple[Array, Array]:
    """Co- and cross-polar by Ludwig's third definition, about z, for a field that goes along unit `rays`."""
    halfway = (rays + np.array(((0,), (0,), (1,)))) / (1 + rays[2])
    co, cross = (
        ((axis[:, None] - (axis @ rays) * halfway) * electric).sum(axis=0)
        for axis in (polarisation, np.cross((0, 0, 1), polarisation))
    )
    return co, cross


class Illumination:
    """Coordinates are the secondary's own: x and y across it, and z toward the sky."""

    def __init__(self, step: Step, polarisation: Vector, focus_distance: float, wavelength: float) -> None:
        assert step.stage.disc
        self.frame, self.radius, self.wavelength = step.stage.disc, step.stage.radius, wavelength
        self.focus_distance, self.power = focus_distance, step.power
        self.polarisation = self.frame.axes @ polarisation
        self.x, self.y, _ = self.frame.local(step.samples.points)
        self.areas = np.linalg.norm(step.samples.areas, axis=0)
        self.co, self.cross = self.resolved(step.samples.points, step.field)
        self._total = float((np.abs(self.co) ** 2 + np.abs(self.cross) ** 2) @ self.areas)

    def resolved(self, points: Array, field: VectorField) -> tuple[Array, Array]:
        """Co- and cross-polar, less the phase of a wave from the focus."""
        rays = self.frame.local(points) + np.array(((0,), (0,), (self.focus_distance,)))
        distances = np.linalg.norm(rays, axis=0)
        electric = self.frame.axes @ field.electric * np.exp(1j * math.tau * distances / self.wavelength)
        return ludwig(electric, rays / distances, self.polarisation)

    def _overlaps(self, focus: Array) -> tuple[Array, Array]:
        """With the telescope's focus moved by that much: each point's share, and its unit ray from there."""
        rays = np.array(np.broadcast_arrays(self.x, self.y, self.focus_distance)) - focus[:, None]
        moved = np.linalg.norm(rays, axis=0)
        lag = moved - np.sqrt(self.x**2 + self.y**2 + self.focus_distance**2)
        return self.co * np.exp(1j * math.tau * lag / self.wavelength) * self.areas, rays / moved

    def _efficiency(self, focus: Array) -> float:
        overlap = abs(self._overlaps(focus)[0].sum()) ** 2
        return self.power * float(overlap) / (self._total * math.pi * self.radius**2) if self._total else 0.0

    @cached_property
    def aperture_efficiency(self) -> float:
        return self._efficiency(np.zeros(3))

    @property
    def cross_polar(self) -> float:
        return float(np.abs(self.cross) ** 2 @ self.areas) / self._total if self._total else math.nan

    @property
    def centre(self) -> tuple[float, float]:
        """Of the co-polar power."""
        weights = np.abs(self.co) ** 2 * self.areas + 1e-300
        return float(np.average(self.x, weights=weights)), float(np.average(self.y, weights=weights))

    @property
    def _scales(self) -> Array:
        """The moves of the focus that put about a radian of phase across the secondary."""
        slope = self.radius / self.focus_distance
        return self.wavelength / math.tau * np.array((1 / slope, 1 / slope, 2 / slope**2))

    def _climbed(self, focus: Array, ways: Array) -> Array:
        """The nearest peak of the efficiency along the rows of `ways`, by Newton's method.

        scipy's minimisers would add 20 MB to every run of the editor.
        """
        for _ in range(_MOST_STEPS):
            shares, rays = self._overlaps(focus)
            slopes = -math.tau / self.wavelength * ways @ (rays - rays.mean(axis=1, keepdims=True))
            total, first, second = shares.sum(), 1j * slopes @ shares, -(slopes * shares) @ slopes.T
            bends, axes = np.linalg.eigh((total.conj() * second + np.outer(first.conj(), first)).real)
            # Uphill whichever way it curves, and by no more than a radian.
            step = axes @ ((total.conj() * first).real @ axes / (np.abs(bends) + 1e-300))
            step, level = step / max(float(np.abs(step).max()), 1.0), self._efficiency(focus)
            while np.abs(step).max() > _SETTLED and not self._efficiency(focus + step @ ways) > level:
                step /= 2
            if not np.abs(step).max() > _SETTLED:
                break
            focus = focus + step @ ways
        return focus

    @cached_property
    def refocused(self) -> tuple[float, float]:
        """The best efficiency with the focus moved along the ray, and that move toward the sky."""
        along = self._scales * (0, 0, 1)
        # There are false maxima, so the search starts from the best of a coarse one.
        best = self._climbed(max(np.outer(range(-24, 25, 2), along), key=self._efficiency), along[None])
        return self._efficiency(best), float(best[2])

    @cached_property
    def phase_centre(self) -> tuple[float, float, float]:
        """From the telescope's focus."""
        x, y, z = self._climbed(np.array((0, 0, self.refocused[1])), np.diag(self._scales)).tolist()
        return x, y, z
