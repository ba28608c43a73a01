"""The best-fit Gaussian beams of horns, and the waveguide modes in the round ones."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from layout_gui.geometry.vectors import Array
from layout_gui.optics.quadrature import quadrature

# w at the aperture, over the aperture's radius.
CORRUGATED_W = 0.6435
CONICAL_W = 0.768
POTTER_W = 0.590
DIAGONAL_W = 0.43  # over the side

_HE11 = 2.404825557695773  # the first zero of J₀
_TE11 = 1.841183781340659  # of J₁'
_TM11 = 3.831705970207512  # of J₁
_BESSEL_ANGLES = (np.arange(16) + 0.5) * math.pi / 16  # the midpoint rule for Bessel's integral
_W_TOLERANCE = 1e-14  # relative; where the bisection for w stops

# A round horn's field is (even + twofold cos 2θ, twofold sin 2θ), with θ from the co-polar direction.
# This gives `even` and `twofold`, to any scale, at shares of the aperture's radius.
RadialShape = Callable[[Array], tuple[Array, Array]]


def slant_length(axial: float, half_aperture: float) -> float:
    """The distance from a horn's apex to its aperture's edge, in mm."""
    return math.hypot(axial, half_aperture)


def axial_length(slant: float, half_aperture: float) -> float:
    """The distance from a horn's apex to its aperture's centre, in mm."""
    return math.sqrt(slant * slant - half_aperture * half_aperture)


def corrugated_shape(radii: Array) -> tuple[Array, Array]:
    """The `RadialShape` of a corrugated horn: the HE11 mode."""
    return _bessel(0, _HE11 * radii), np.zeros_like(radii)


def conical_shape(radii: Array) -> tuple[Array, Array]:
    """The `RadialShape` of a smooth conical horn: the TE11 mode."""
    return _bessel(0, _TE11 * radii), _bessel(2, _TE11 * radii)


def potter_shape(radii: Array) -> tuple[Array, Array]:
    """The `RadialShape` of a Potter horn: TE11, and as much TM11 as cancels it at the wall."""
    te_at_wall, tm_at_wall = _bessel(0, np.array((_TE11, _TM11)))
    tm = -te_at_wall / tm_at_wall
    even, twofold = conical_shape(radii)
    return even + tm * _bessel(0, _TM11 * radii), twofold - tm * _bessel(2, _TM11 * radii)


def _bessel(order: int, x: Array) -> Array:
    """The Bessel function J of an order, exact to rounding up to x = 8.

    It is taken from its integral, which spares the editor's start the import of scipy.
    """
    return np.cos(order * _BESSEL_ANGLES - np.multiply.outer(x, np.sin(_BESSEL_ANGLES))).mean(axis=-1)


@lru_cache(maxsize=256)
def rectangular_w(ratio: float) -> float:
    """The w, over the width, of the round beam that best fits TE10 in an aperture of this height / width."""
    narrow, wide = min(ratio, 1) / 4, max(ratio, 1)
    while wide > narrow * (1 + _W_TOLERANCE):
        middle = math.sqrt(narrow * wide)
        if _overlap_slope(middle, ratio) > 0:
            narrow = middle
        else:
            wide = middle
    return narrow


def _overlap_slope(w: float, height: float) -> float:
    """The derivative d ln(overlap) / d ln(w), for a width of 1."""
    x, weights = quadrature(0, min(0.5, 6 * w), 24)
    product = np.cos(math.pi * x) * np.exp(-((x / w) ** 2)) * weights
    gained_across = 2 * float(product @ x**2 / product.sum()) / w**2
    edge = height / 2 / w
    lost_past_edges = 2 * edge * math.exp(-(edge**2)) / (math.sqrt(math.pi) * math.erf(edge))
    return gained_across - lost_past_edges
