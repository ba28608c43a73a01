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
    """Each with three rows, and a column for each point."""

    electric: Array
    magnetic: Array

    @property
    def flux(self) -> Array:
        return cross(self.electric, self.magnetic.conj()).real


def cross(a: Array, b: Array) -> Array:
    return np.array((a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]))


class Currents(NamedTuple):
    """Each is already multiplied by the area that its point stands for."""

    points: Array
    electric: Array
    magnetic: Array | None = None

    @classmethod
    def passing(cls, points: Array, areas: Array, field: VectorField) -> "Currents":
        """Those that carry a field on past an opening. `areas` are vectors that point the way it goes."""
        return cls(points, cross(areas, field.magnetic), -cross(areas, field.electric))

    @property
    def cost(self) -> int:
        """The pairs to sum for each target."""
        return self.points.shape[1] * (1 if self.magnetic is None else 2)

    def field_at(self, targets: Array, wavelength: float, tally: Tally = lambda pairs: None) -> VectorField:
        electric, magnetic = summed(self.points, self.electric, targets, wavelength, tally)
        if self.magnetic is None:
            return VectorField(electric, magnetic)
        dual = summed(self.points, self.magnetic, targets, wavelength, tally)
        return VectorField(electric - dual.magnetic, magnetic + dual.electric)


def cores() -> int:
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
    """The field of electric currents; by default on all cores."""
    radiate, count = kernel.compiled(), targets.shape[1]
    k, middle, threads = math.tau / wavelength, points.mean(axis=1, keepdims=True), threads or cores()
    sources = np.ascontiguousarray(
        np.concatenate((k * (points - middle), currents.real, currents.imag)), np.float32
    )
    scaled = k * (targets - middle)
    far = np.linalg.norm(scaled, axis=0)
    rows = np.ascontiguousarray(np.vstack((scaled, far)).T, np.float32)
    sums = np.empty((count, 12), np.float32)
    step = max(min(_PAIRS_AT_ONCE // sources.shape[1], math.ceil(count / threads)), 1)
    spans = [(start, min(start + step, count)) for start in range(0, count, step)]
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
    fields = np.multiply(sums.view(np.complex64).T, k * k / (4 * math.pi) * np.exp(-1j * far), order="C")
    return VectorField(fields[:3], fields[3:])
