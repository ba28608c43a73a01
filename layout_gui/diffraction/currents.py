"""Currents on a surface, and the field that they radiate."""

import math
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import NamedTuple

import numpy as np

from layout_gui.diffraction import kernel
from layout_gui.geometry.vectors import Array

_PAIRS_AT_ONCE = 2_000_000  # a few milliseconds, after which the work can be stopped

Tally = Callable[[int], None]  # gets the count of pairs just summed, and may raise to stop the work


class VectorField(NamedTuple):
    """The complex electric and magnetic fields, each with three rows and a column for each point."""

    electric: Array
    magnetic: Array

    @property
    def flux(self) -> Array:
        """The Poynting vector at each point, as the real part of E × H*."""
        return cross(self.electric, self.magnetic.conj()).real


def cross(a: Array, b: Array) -> Array:
    """The cross products of vectors that are stored as columns."""
    return np.array((a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]))


class Currents(NamedTuple):
    """Electric and magnetic surface currents, each already multiplied by the area of its point."""

    points: Array
    electric: Array
    magnetic: Array | None = None

    @classmethod
    def passing(cls, points: Array, areas: Array, field: VectorField) -> "Currents":
        """The equivalent currents that carry a field past an opening. `areas` point the way it goes."""
        return cls(points, cross(areas, field.magnetic), -cross(areas, field.electric))

    @property
    def cost(self) -> int:
        """The number of pairs to sum for each target."""
        return self.points.shape[1] * (1 if self.magnetic is None else 2)

    def field_at(self, targets: Array, wavelength: float, tally: Tally = lambda pairs: None) -> VectorField:
        """The field that they radiate at `targets`. That of magnetic currents follows by duality."""
        electric, magnetic = summed(self.points, self.electric, targets, wavelength, tally)
        if self.magnetic is None:
            return VectorField(electric, magnetic)
        dual = summed(self.points, self.magnetic, targets, wavelength, tally)
        return VectorField(electric - dual.magnetic, magnetic + dual.electric)


def cores() -> int:
    """The number of processor cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@cache
def _pool(threads: int) -> ThreadPoolExecutor:
    return ThreadPoolExecutor(threads, "diffraction")


def summed(
    points: Array,
    currents: Array,
    targets: Array,
    wavelength: float,
    tally: Tally,
    threads: int | None = None,
) -> VectorField:
    """The field of electric currents at `targets`, summed by default on all cores."""
    radiate = kernel.compiled()
    count = targets.shape[1]
    threads = threads or cores()
    # The kernel takes lengths in units of 1/k, from the middle of the sources.
    k = math.tau / wavelength
    middle = points.mean(axis=1, keepdims=True)
    sources = np.ascontiguousarray(
        np.concatenate((k * (points - middle), currents.real, currents.imag)), np.float32
    )
    scaled = k * (targets - middle)
    distances = np.linalg.norm(scaled, axis=0)
    rows = np.ascontiguousarray(np.vstack((scaled, distances)).T, np.float32)
    sums = np.empty((count, 12), np.float32)  # E and H at each target, as six complex numbers
    targets_per_job = max(min(_PAIRS_AT_ONCE // sources.shape[1], math.ceil(count / threads)), 1)
    spans = [(start, min(start + targets_per_job, count)) for start in range(0, count, targets_per_job)]
    jobs = [
        _pool(threads).submit(radiate, sources, sources.shape[1], rows[start:], sums[start:], stop - start)
        for start, stop in spans
    ]
    try:
        for job, (start, stop) in zip(jobs, spans, strict=True):
            job.result()
            tally((stop - start) * sources.shape[1])
    finally:
        for job in jobs:
            job.cancel()
    fields = np.multiply(
        sums.view(np.complex64).T, k * k / (4 * math.pi) * np.exp(-1j * distances), order="C"
    )
    return VectorField(fields[:3], fields[3:])
