"""Between a near field, its spectrum of plane waves, and its far field.

With the sines u = sin Az cos El and v = sin El, the spectrum is Σ E exp(+jk(ux + vy)) dx dy, and the far
field is that times cos Az cos El.
"""

import math

import numpy as np

from layout_gui.geometry.vectors import Array
from layout_gui.scans.scan import Scan, ScanGrid

_WIDEST = 0.95  # the sine of the steepest plane wave that is kept
_MOST_ALONG = 801  # points along each side of a spectrum


def sines(azimuths: Array, elevations: Array) -> Array:
    """The direction cosines u, v and that from the axis, by azimuth and elevation in degrees."""
    azimuth, elevation = np.radians(azimuths)[:, None], np.radians(elevations)
    cosines = np.sin(azimuth) * np.cos(elevation), np.sin(elevation), np.cos(azimuth) * np.cos(elevation)
    return np.array(np.broadcast_arrays(*cosines))


def far_field(
    near: ScanGrid, wavelength: float, azimuths: Array, elevations: Array, origin: tuple[float, float]
) -> ScanGrid:
    """The far field of a near field, with its phase taken from the point `origin` of that plane."""
    k = math.tau / wavelength
    u, v, cosines = sines(azimuths, elevations)
    rows = near.values @ np.exp(1j * k * np.outer(near.y - origin[1], v[0]))
    # Horner's rule along x, whose steps are even, takes a product where the sum would take an exponential.
    turn = np.exp(1j * k * near.steps[0] * u)
    field = np.zeros(u.shape, dtype=complex)
    for row in rows[::-1]:
        field = field * turn + row
    field *= np.exp(1j * k * (near.x[0] - origin[0]) * u) * cosines * math.prod(near.steps)
    return ScanGrid(azimuths, elevations, field)


def spectrum_of_far(far: ScanGrid) -> ScanGrid:
    """The plane-wave spectrum of a far field, on an even grid of u and v."""
    ends = np.sin(np.radians((far.x[[0, -1]], far.y[[0, -1]]))).clip(-_WIDEST, _WIDEST).tolist()
    u, v = (np.linspace(low, high, count) for (low, high), count in zip(ends, far.values.shape, strict=True))
    cosines = np.sqrt(np.maximum(1 - u[:, None] ** 2 - v**2, 0))
    azimuths, elevations = np.degrees(np.arctan2(u[:, None], cosines)), np.degrees(np.arcsin(v))
    is_seen = cosines > math.sqrt(1 - _WIDEST**2)
    return ScanGrid(u, v, np.where(is_seen, far.at(azimuths, elevations) / np.maximum(cosines, 0.1), 0))


def spectrum_of_near(near: ScanGrid, wavelength: float, u: Array, v: Array) -> ScanGrid:
    """The plane-wave spectrum of a near field, at the sines u and v."""
    k = math.tau / wavelength
    values = np.exp(1j * k * np.outer(u, near.x)) @ near.values @ np.exp(1j * k * np.outer(near.y, v))
    return ScanGrid(u, v, values * math.prod(near.steps))


def near_field(spectrum: ScanGrid, wavelength: float, x: Array, y: Array, distance: float) -> ScanGrid:
    """The near field of a spectrum, in a plane that lies `distance` mm further on."""
    k = math.tau / wavelength
    u, v, values = spectrum
    squares = 1 - u[:, None] ** 2 - v**2
    carried = values * (squares > 0) * np.exp(-1j * k * distance * np.sqrt(np.abs(squares)))
    field = np.exp(-1j * k * np.outer(x, u)) @ carried @ np.exp(-1j * k * np.outer(v, y))
    return ScanGrid(x, y, field * math.prod(spectrum.steps) / wavelength**2)


def _spectrum_for(near: ScanGrid, wavelength: float, x: Array, y: Array, distance: float) -> ScanGrid:
    """A near field's spectrum, so fine that its repeats miss the points x, y `distance` mm further on."""
    sines = []
    for own, wanted, step in zip(near[:2], (x, y), near.steps, strict=True):
        widest = min(wavelength / 2 / step, _WIDEST)
        span = max(own[-1], wanted.max()) - min(own[0], wanted.min()) + abs(distance) * widest
        sines.append(
            np.linspace(-widest, widest, min(math.ceil(3 * widest * span / wavelength), _MOST_ALONG))
        )
    return spectrum_of_near(near, wavelength, *sines)


def on_plane(scan: Scan, grid: ScanGrid, x: Array, y: Array, distance: float) -> ScanGrid:
    """One of a scan's grids as a near field, `distance` mm ahead of its plane or its phase's origin."""
    wavelength = scan.wavelength
    if not scan.is_far:
        return near_field(_spectrum_for(grid, wavelength, x, y, distance), wavelength, x, y, distance)
    spectrum = spectrum_of_far(grid)
    if math.isfinite(scan.distance):
        # Short of infinity, it is the spectrum of the field at its origin with a lens's phase on that.
        xs, ys = (
            np.linspace(-0.5, 0.5, len(each)) * wavelength / (each[1] - each[0]) for each in spectrum[:2]
        )
        lens = np.exp(1j * math.pi * (xs[:, None] ** 2 + ys**2) / (wavelength * scan.distance))
        near = ScanGrid(xs, ys, lens * near_field(spectrum, wavelength, xs, ys, 0.0).values)
        spectrum = _spectrum_for(near, wavelength, x, y, distance)
    return near_field(spectrum, wavelength, x, y, distance)
