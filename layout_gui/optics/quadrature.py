"""Gauss-Legendre points for the integrals over fields."""

from functools import cache

import numpy as np

from layout_gui.geometry.vectors import Array

_legendre = cache(np.polynomial.legendre.leggauss)


def quadrature(start: float, end: float, count: int) -> tuple[Array, Array]:
    """The Gauss-Legendre points from `start` to `end`, and their weights."""
    nodes, weights = _legendre(count)
    return start + (nodes + 1) * (end - start) / 2, weights * (end - start) / 2
