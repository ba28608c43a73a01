"""Cross-polar and distortion of off-axis mirrors and wire grids, added as vectors with phase.

A curved mirror turns the polarisation by an angle that grows across the beam (Murphy, 1987). A grid whose
wires lean along the beam turns it by an angle that grows with each ray's slope. Either turn moves power from
the fundamental mode into a cross-polar mode of first order, so the two can cancel.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from layout_gui.geometry.vectors import Array, Vector, across, along, dot, scale

Axes = tuple[Vector, Vector]  # across the beam


class Encounter(NamedTuple):
    """One mirror or grid on the way from the feed to the sky. Arrays run over frequency."""

    normal: Vector | None  # None where the beam goes straight through
    skyward: Vector  # the way that the beam leaves
    power: float  # 1 / focal length
    wires: Vector | None  # of a grid
    w: Array
    q: Array
    phase_slip: Array


class Scatter(NamedTuple):
    """Shares of the fundamental mode's power, over frequency."""

    cross_polar: Array
    cross_polar_worst: Array  # with no cancellation
    distortion: Array
    dumped: tuple[Array, ...]  # what each grid takes out, from the feed to the sky
    amplitude: Array  # of the cross-polar mode: a row for each of the feed's axes, as the mirrors carry them


def scatter(encounters: Iterable[Encounter], axes: Axes, count: int) -> Scatter:
    """The power that leaves the fundamental mode, at `count` frequencies. `axes` are those of the feed."""
    crossed, distorted = np.zeros((2, 2, count), complex)
    worst = np.zeros(count)
    dumped = []
    for encounter in encounters:
        if encounter.normal:
            axes = _reflected(axes[0], encounter.normal), _reflected(axes[1], encounter.normal)
        if encounter.wires:
            own = _of_grid(encounter, encounter.wires, axes)
            dumped.append(_power(crossed - own))
            crossed = own
            worst = np.sqrt(_power(own))
        elif encounter.normal and encounter.power:
            own = _of_mirror(encounter, encounter.normal, axes)
            crossed = crossed + own
            worst = worst + np.sqrt(_power(own))
            # The mode of distortion is of third order, and holds half as much power.
            distorted = distorted + own * np.exp(2j * encounter.phase_slip) / np.sqrt(2)
    return Scatter(_power(crossed), worst**2, _power(distorted), tuple(dumped), crossed)


def _of_mirror(mirror: Encounter, normal: Vector, axes: Axes) -> Array:
    """The amplitude (w tan i / 2f) exp(jφ) t, where t points the way that the normal leans."""
    lean = scale(across(normal, mirror.skyward), 1 / dot(normal, mirror.skyward))  # t tan i
    return _resolved(lean, axes) * (mirror.w * mirror.power / 2 * np.exp(1j * mirror.phase_slip))


def _of_grid(grid: Encounter, wires: Vector, axes: Axes) -> Array:
    """The amplitude (w / 2q*) exp(jφ) t tan γ, for wires that lie along t and lean by γ along the beam."""
    seen = across(wires, grid.skyward)
    lean = scale(seen, dot(wires, grid.skyward) / dot(seen, seen))  # t tan γ
    return _resolved(lean, axes) * (grid.w / (2 * grid.q.conj()) * np.exp(1j * grid.phase_slip))


def _reflected(direction: Vector, normal: Vector) -> Vector:
    return along(direction, normal, -2 * dot(direction, normal))


def _resolved(direction: Vector, axes: Axes) -> Array:
    """The components of a direction along two axes, as a column."""
    return np.array([[dot(direction, axis)] for axis in axes])


def _power(amplitude: Array) -> Array:
    return (amplitude.real**2 + amplitude.imag**2).sum(axis=0)
