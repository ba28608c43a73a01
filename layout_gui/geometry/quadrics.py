"""A quadric of revolution, as a height over one of its tangent planes.

With the vector g = (`lean`, 0, `rise`), its points P satisfy P² - (P·g)² = `span` z. It is an ellipsoid,
a paraboloid or a hyperboloid as the length of g is under, at or over 1, with no singularity between them.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from layout_gui.geometry.vectors import Array, Vector

_FAR = 1e9  # a ratio that stands for infinity
_LEAST_ROOT = 1e-12  # where the surface stands upright
# A clipped rim stops just short of where the quadric turns back, since the slope is infinite there.
CLIP = 0.9995


class SagTerms(NamedTuple):
    """C, A, B₀ and B₁ of A z² - 2 (B₀ + B₁ x) z + C² x² + y² = 0, for the height |z|. They may be arrays."""

    squeeze: Any
    a: Any
    b0: Any
    b1: Any


def height_and_root(terms: SagTerms, x: Any, radius_squared: Any) -> tuple[Any, Any]:
    """The size |z| of the sag in mm, and the root of the discriminant, where C² x² + y² is `radius_squared`.

    It takes numbers and arrays alike. Past the quadric's reach the root is 0.
    """
    b = terms.b0 + terms.b1 * x
    discriminant = b * b - terms.a * radius_squared
    root = (discriminant * (discriminant > 0)) ** 0.5
    return radius_squared / (b + root), root


@dataclass(frozen=True)
class Quadric:
    """A quadric of revolution that touches the plane z = 0 at the origin."""

    span: float  # negative for a dome, and positive for a dish
    lean: float
    rise: float

    @cached_property
    def terms(self) -> SagTerms:
        slant = math.copysign(1, self.span) * self.lean * self.rise
        return SagTerms(math.sqrt(1 - self.lean**2), 1 - self.rise**2, abs(self.span) / 2, slant)

    @property
    def is_dish(self) -> bool:
        return self.span > 0

    def _solved(self, x: Array, y_squared: Array) -> tuple[Array, Array]:
        """The height |z|, and the root of the discriminant."""
        return height_and_root(self.terms, x, np.square(self.squeeze * x) + y_squared)

    def sag(self, x: Array, y: Array) -> Array:
        """The height of the surface over its tangent plane, within `reach`."""
        height, _ = self._solved(x, y * y)
        return height if self.is_dish else -height

    def sag_and_steepness(self, x: Array, y: Array) -> tuple[Array, Array]:
        """The sag, and the cosine of the angle between the surface there and the tangent plane."""
        squeeze, _, _, b1 = self.terms
        y_squared = y * y
        height, root = self._solved(x, y_squared)
        steepness = root / np.sqrt(root * root + (squeeze * squeeze * x - b1 * height) ** 2 + y_squared)
        return height if self.is_dish else -height, steepness

    def sag_and_slopes(self, x: Array, y: Array) -> tuple[Array, Array]:
        """The sag, and its slopes along x and y as two rows."""
        squeeze, _, _, b1 = self.terms
        height, root = self._solved(x, y * y)
        slopes = np.array((squeeze * squeeze * x - b1 * height, y)) / np.maximum(root, 1 / _FAR)
        return (height, slopes) if self.is_dish else (-height, -slopes)

    @property
    def squeeze(self) -> float:
        """The factor C: a ring of one radius is an ellipse that is 1 / C times as long in x as in y."""
        return self.terms.squeeze

    def on_ring(self, radius: float, x: float) -> tuple[float, float]:
        """The height |z| at one x of the ring of a radius, and its slope along x, in which it is convex."""
        height, root = height_and_root(self.terms, x, radius * radius)
        return height, -self.terms.b1 * height / max(root, _LEAST_ROOT)

    def point_with_slopes(self, p: float, q: float, radius: float) -> Vector | None:
        """The point at which the height |z| has these slopes along x and y, if that is within a radius."""
        squeeze, a, b0, b1 = self.terms
        square = squeeze * squeeze
        steepness = p * p / square + q * q
        lean = 1 - b1 * p / square
        spread = lean * lean + (a - b1 * b1 / square) * steepness
        if spread <= 0:
            return None
        root = b0 / math.sqrt(spread)
        if (divisor := b0 + root * lean) <= 0:
            return None
        height = root * root * steepness / divisor
        x, y = (p * root + b1 * height) / square, q * root
        return (x, y, height) if square * x * x + y * y <= radius * radius else None

    def encloses(self, centre: Vector, radius: float) -> bool:
        """Whether a sphere is sure to lie wholly on the hollow side of a dish."""
        x, y, z = centre
        along_g = x * self.lean + z * self.rise
        value = x * x + y * y + z * z - along_g * along_g - self.span * z
        gradient = math.hypot(x - along_g * self.lean, y, z - along_g * self.rise - self.span / 2)
        return self.is_dish and z > 0 and value + radius * (2 * gradient + radius) < 0

    def normals(self, points: Array) -> Array:
        """The unit normals at points of the surface. That at the origin points toward +z."""
        x, y, z = points
        along_g = x * self.lean + z * self.rise
        gradient = np.array((along_g * self.lean - x, -y, along_g * self.rise - z + self.span / 2))
        return gradient / np.copysign(np.linalg.norm(gradient, axis=0), self.span)

    def reach(self, cosines: Array) -> Array:
        """The radius at which the surface turns back on itself; very large where it never does.

        A radius ρ at the azimuth θ is the point x = ρ cos θ / C, y = ρ sin θ.
        """
        squeeze, a, b0, b1 = self.terms
        if a <= 0:
            return np.full(np.shape(cosines), b0 * _FAR)
        return b0 / np.maximum(math.sqrt(a) - b1 / squeeze * cosines, 1 / _FAR)

    @property
    def least_reach(self) -> float:
        """The least of `reach` over all azimuths, in mm."""
        squeeze, a, b0, b1 = self.terms
        return b0 / (math.sqrt(a) + abs(b1) / squeeze) if a > 0 else math.inf
