"""Openings that stand close together, square to one straight beam.

A direct sum from one to the next would need very many points, so they share an even grid, and the field goes
between them as a spectrum of plane waves.
"""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from layout_gui.diffraction.currents import Currents, VectorField, cross
from layout_gui.diffraction.stages import Stage
from layout_gui.geometry.frames import Frame
from layout_gui.geometry.vectors import Array, dot, subtract

_SQUARE = math.cos(math.radians(5))  # an opening that is tilted less counts as square to the beam
_INTERLEAVED = 3  # wavelengths between the rims of tilted openings, under which they count as close
_CELLS_PER_FRINGE = 2.3  # of the steepest wave; a little over Nyquist's 2
_GRID_WIDTH = 4.2  # radii of the largest opening, which leaves room to pad the FFT
_MOST_DRIFT = _GRID_WIDTH / 2  # in the same radii
_STEEP = 0.35  # the slope of a ray from rim to rim, past which two openings count as close
_GRAZING = 0.97  # the sine of the steepest plane wave that is kept
_EDGE = 3  # cells to either side of a rim
_ACROSS_THE_LEAST = 20  # cells across the smallest opening


def are_close(first: Stage, second: Stage, wavelength: float) -> bool:
    """Whether two stages are openings that stand close enough to share a grid.

    Openings that are tilted count too where they interleave, since no direct sum would converge there.
    """
    if any(stage.disc is None or stage.aperture for stage in (first, second)):
        return False
    gap = first.length - second.length
    if gap * _STEEP > first.radius + second.radius:
        return False
    cosines = [abs(dot(stage.disc.axis(2), stage.arriving)) for stage in (first, second) if stage.disc]
    depths = [
        stage.radius * math.sqrt(1 - min(cosine, 1) ** 2)
        for stage, cosine in zip((first, second), cosines, strict=True)
    ]
    return min(cosines) > _SQUARE or gap < sum(depths) + _INTERLEAVED * wavelength


def cell_for(group: Sequence[Stage], before: Array, after: Array, wavelength: float) -> float:
    """The grid's pitch in mm, for the rays that come from some points and go on to others."""

    def steepest(stage: Stage, others: Array) -> float:
        rays = stage.rim[:, None] - others[..., None]
        cosines = np.einsum("i,ijk->jk", stage.arriving, rays) / np.linalg.norm(rays, axis=0)
        return math.sqrt(1 - min(float((cosines**2).min()), 1))

    bent = sum(stage.radius * abs(sum(stage.foci)) for stage in group if stage.foci)
    sine = min(max(steepest(group[0], before), steepest(group[-1], after), bent), 1)
    return min(
        wavelength / (_CELLS_PER_FRINGE * sine), 2 * min(stage.radius for stage in group) / _ACROSS_THE_LEAST
    )


def _edge(depths: Array) -> Array:
    """The weights of cells by their depth inside a rim, in cells: the integral of Lanczos's kernel.

    It overshoots a little. The plain share of each cell would blur a rim, and lose the waves that it sends.
    """
    ticks = np.linspace(-_EDGE, _EDGE, 601)
    kernel = np.sinc(ticks) * np.sinc(ticks / _EDGE)
    levels = np.cumsum(kernel) - kernel / 2
    return np.interp(depths, ticks, levels / levels[-1], left=0)


class FourierGrid:
    """A square grid about the chief ray, in a frame whose z runs along it. It is padded for the FFT."""

    def __init__(self, group: Sequence[Stage], frame: Frame, cell: float, wavelength: float) -> None:
        from scipy.fft import next_fast_len

        self.frame = frame
        self.cell = cell
        self.wavelength = wavelength
        self.reach = max(stage.radius for stage in group)
        self.size = next_fast_len(math.ceil(_GRID_WIDTH * self.reach / cell))

    @cached_property
    def ticks(self) -> Array:
        return (np.arange(self.size) - self.size // 2) * self.cell

    def points(self, stage: Stage) -> Array:
        """The centres of all cells in a stage's plane, as columns."""
        x, y = np.meshgrid(self.ticks, self.ticks, indexing="ij")
        return self.frame.axes[:2].T @ np.array((x.ravel(), y.ravel())) + np.array(stage.point)[:, None]

    def cover(self, stage: Stage, points: Array) -> Array:
        """The weight of each cell in a sum over an opening, as seen along the beam."""
        assert stage.disc
        local = stage.disc.local(points)
        ray = stage.disc.axes @ stage.arriving
        x, y = local[:2] - np.outer(ray[:2], local[2] / ray[2])
        radius = math.hypot(*subtract(tuple(stage.rim[:, 0]), stage.disc.place((0, 0, 0))))
        return _edge((radius - np.hypot(x, y)) / self.cell)

    def carried(self, currents: Currents, cells: Array, distances: Sequence[float]) -> list[VectorField]:
        """The field of currents in some of its cells, in all of them at each distance further on."""
        from scipy import fft

        assert currents.magnetic is not None
        sheets = np.zeros((6, self.size**2), np.complex64)
        sheets[:3, cells] = self.frame.axes @ currents.electric / self.cell**2
        sheets[3:, cells] = self.frame.axes @ currents.magnetic / self.cell**2
        spectra = fft.fft2(sheets.reshape(6, self.size, self.size))
        # With time as exp(+jωt), a wave that leans toward +x has a negative spatial frequency.
        sines = -fft.fftfreq(self.size, self.cell) * self.wavelength
        kept = np.hypot(sines[:, None], sines) < _GRAZING
        u, v = (each[kept] for each in np.meshgrid(sines, sines, indexing="ij"))
        rays = np.array((u, v, np.sqrt(1 - u * u - v * v)))
        electric, magnetic = spectra[:3, kept], spectra[3:, kept]
        waves = (rays * (electric * rays).sum(axis=0) - electric - cross(magnetic, rays)) / (2 * rays[2])
        both = np.concatenate((waves, cross(rays, waves)))  # E and H of each plane wave
        at_distances = []
        for distance in distances:
            # A wave that drifts further than this misses every opening, and would come round the grid's back.
            stays = np.hypot(u, v) * abs(distance) < _MOST_DRIFT * self.reach * rays[2]
            spectra[:] = 0
            spectra[:, kept] = both * stays * np.exp(-1j * math.tau * rays[2] * distance / self.wavelength)
            fields = fft.ifft2(spectra).reshape(2, 3, -1)
            at_distances.append(VectorField(*(self.frame.axes.T @ each for each in fields)))
        return at_distances

    def between_cells(self, everywhere: VectorField, stage: Stage, points: Array) -> VectorField:
        """A field that `carried` gave, interpolated to any points of that stage's plane."""
        from scipy.ndimage import map_coordinates

        places = self.frame.axes[:2] @ (points - np.array(stage.point)[:, None]) / self.cell + self.size // 2
        rows = np.concatenate(everywhere).reshape(6, self.size, self.size)
        interpolated = np.array([map_coordinates(row, places, order=5) for row in rows])
        return VectorField(interpolated[:3], interpolated[3:])
