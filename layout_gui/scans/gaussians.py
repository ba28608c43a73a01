"""The round Gaussian beam that has the greatest overlap with a scan."""

import math
from typing import NamedTuple

import numpy as np

from layout_gui.geometry.vectors import Array
from layout_gui.scans import transforms
from layout_gui.scans.scan import Scan, ScanGrid

_STRONG = 1e-3  # of the peak's power; only points above it count toward the fit's start
_MOST_LOG_GROWTH = 5  # of w during the fit, either way, as a natural logarithm


class Gaussian(NamedTuple):
    """A Gaussian beam in a scan's plane; for a far field, in the plane of its phase's origin.

    Lengths are in mm.
    """

    content: float  # the share of the co-polar power that it holds
    x: float
    y: float
    u: float  # the sines of its direction
    v: float
    q: complex
    wavelength: float

    @property
    def waist(self) -> float:
        return math.sqrt(self.wavelength * self.q.imag / math.pi)

    @property
    def w(self) -> float:
        return self.waist * abs(self.q) / self.q.imag

    @property
    def divergence(self) -> float:
        """The beam's half-angle far from its waist, in radians."""
        return self.waist / self.q.imag

    @property
    def tilts(self) -> tuple[float, float]:
        """The beam's tilts toward x and toward y, in degrees."""
        tilt_x, tilt_y = (math.degrees(math.asin(min(max(sine, -1), 1))) for sine in (self.u, self.v))
        return tilt_x, tilt_y

    def further(self, distance: float) -> "Gaussian":
        """The same beam, in a plane that lies `distance` mm further on."""
        return self._replace(x=self.x + self.u * distance, y=self.y + self.v * distance, q=self.q + distance)

    def to_dict(self) -> dict[str, float]:
        figures = {"content": self.content, "x": self.x, "y": self.y, "w": self.w}
        tilts = dict(zip(("tilt_x", "tilt_y"), self.tilts, strict=True))
        return figures | tilts | {"waist": self.waist, "waist_distance": self.q.real}


def coupling(first: Gaussian, second: Gaussian) -> float:
    """The power overlap of two beams in one plane, with their offset and their tilt."""
    k = math.tau / first.wavelength
    a, b = 0.5j * k / first.q, (0.5j * k / second.q).conjugate()
    overlap = 4 * a.real * b.real / abs(a + b) ** 2
    for offset, slope in ((second.x - first.x, second.u - first.u), (second.y - first.y, second.v - first.v)):
        linear = 2 * b * offset + 1j * k * slope
        overlap *= math.exp(min(2 * (linear**2 / (4 * (a + b)) - b * offset**2).real, 0))
    return overlap


class _Bell(NamedTuple):
    """The function exp(-r² / w² - j (bend r² + slope · r)), where r runs from its centre."""

    content: float
    centre: Array
    w: float
    slope: Array
    bend: float


def _start(grid: ScanGrid) -> _Bell:
    """A first guess at the bell, from the moments of the grid's strong part and its steps of phase."""
    powers = np.abs(grid.values) ** 2
    strong = powers * (powers > _STRONG * powers.max())
    places = np.array(np.meshgrid(grid.x, grid.y, indexing="ij"))
    centre = (places * strong).sum(axis=(1, 2)) / strong.sum()  # the centroid
    offsets = places - centre[:, None, None]
    w = max(math.sqrt(2 * ((offsets**2).sum(axis=0) * strong).sum() / strong.sum()), min(grid.steps))
    slopes, bends = [], []
    for axis, step in enumerate(grid.steps):
        values = np.moveaxis(grid.values, axis, 0)
        steps = (values[1:] * values[:-1].conj()).sum(axis=1)
        # Steps of steps do not wrap, even where the phase turns fast.
        bends.append(-np.angle((steps[1:] * steps[:-1].conj()).sum()) / (2 * step**2))
        between = grid[axis][:-1] + step / 2 - centre[axis]
        slopes.append(-np.angle((steps * np.exp(2j * bends[-1] * step * between)).sum()) / step)
    return _Bell(0.0, centre, w, np.array(slopes), float(np.mean(bends)))


def _best_bell(grid: ScanGrid) -> _Bell:
    """The bell that has the greatest overlap with a grid."""
    from scipy.optimize import minimize

    start = _start(grid)
    dx, dy = grid.steps
    values = grid.values / np.linalg.norm(grid.values)

    def bell(steps: Array) -> _Bell:
        """The bell at six scaled steps from the start: two of centre, log w, two of slope, and bend."""
        w = start.w * math.exp(min(max(steps[2], -_MOST_LOG_GROWTH), _MOST_LOG_GROWTH))
        return _Bell(
            0.0,
            start.centre + start.w * steps[:2],
            w,
            start.slope + steps[3:5] / start.w,
            start.bend + steps[5] / start.w**2,
        )

    def minus_overlap(steps: Array) -> float:
        _, centre, w, slope, bend = bell(steps)
        offsets = grid.x - centre[0], grid.y - centre[1]
        x, y = (
            np.exp(-((r / w) ** 2) + 1j * r * (bend * r + s)) for r, s in zip(offsets, slope, strict=True)
        )
        # By its power on the grid, but never by less than it has if the grid is too coarse to hold it.
        power = max(np.vdot(x, x).real * np.vdot(y, y).real, 1e-3 * w * w / (dx * dy), 1e-300)
        return -float(abs(np.einsum("i,i", x, np.einsum("ij,j", values, y))) ** 2 / power)

    best = minimize(minus_overlap, np.zeros(6), method="BFGS", options={"gtol": 1e-7})
    return bell(best.x)._replace(content=-float(best.fun))


def best(scan: Scan) -> Gaussian:
    """The Gaussian beam that has the greatest overlap with a scan's co-polar field."""
    wavelength, k = scan.wavelength, math.tau / scan.wavelength
    if not scan.is_far:
        content, (x, y), w, (u, v), bend = _best_bell(scan.co)
        q = 1 / (2 * bend / k - 2j / (k * w * w))
        return Gaussian(content, float(x), float(y), float(u / k), float(v / k), complex(q), wavelength)
    # The spectrum of a Gaussian beam is a bell too, whose phase says where its waist is.
    content, (u, v), spread, slope, bend = _best_bell(transforms.spectrum_of_far(scan.co))
    x, y = -slope / k
    q = complex(-2 * bend / k, 2 / (k * spread**2))
    # Short of infinity, the field is that of a beam which has passed a lens of minus that focal length.
    u, v = u - x / scan.distance, v - y / scan.distance
    q = 1 / (1 / q - 1 / scan.distance)
    return Gaussian(content, float(x), float(y), float(u), float(v), q, wavelength)
