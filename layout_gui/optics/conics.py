"""The surface of an off-axis mirror, in one form for ellipsoid, paraboloid and hyperboloid.

The frame sits where the chief ray hits: z is the normal, x lies in the fold plane and leans to the feed's
side, and y is the fold's axis or its opposite. With incidence i and k = f (1/r_sky - 1/r_feed), the points
whose focal distances add up to r_sky + r_feed satisfy

    x² + y² + z² - (x sin i + k z cos i)² = 4 f z cos i,

which has no singularity where a focus passes through infinity (|k| = 1).
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from layout_gui.optics.vectors import Array

# A focus further than this many focal lengths away counts as being at infinity.
_FAR = 1e9


@dataclass(frozen=True)
class Conic:
    focal_length: float
    sky_curvature: float  # 1 / (distance to the focus on the sky side); negative for a virtual focus
    incidence: float

    @property
    def feed_curvature(self) -> float:
        return 1 / self.focal_length - self.sky_curvature

    @property
    def skew(self) -> float:
        """k: 0 for equal focal distances, ±1 for a paraboloid."""
        return 2 * self.focal_length * self.sky_curvature - 1

    @property
    def sky_focus(self) -> float:
        return self._distance(self.sky_curvature)

    @property
    def feed_focus(self) -> float:
        return self._distance(self.feed_curvature)

    def _distance(self, curvature: float) -> float:
        return 1 / curvature if abs(curvature * self.focal_length) * _FAR > 1 else math.inf

    @property
    def family(self) -> str:
        product = self.sky_focus * self.feed_focus
        return "paraboloid" if math.isinf(product) else "ellipsoid" if product > 0 else "hyperboloid"

    @property
    def a(self) -> float:
        """The semi-axis along the line of the foci; infinite for a paraboloid."""
        return abs(self.sky_focus + self.feed_focus) / 2

    @property
    def b(self) -> float:
        """The semi-axis across that line; infinite for a paraboloid."""
        return math.sqrt(abs(self.sky_focus * self.feed_focus)) * math.cos(self.incidence)

    @property
    def eccentricity(self) -> float:
        return math.hypot(math.sin(self.incidence), self.skew * math.cos(self.incidence))

    @cached_property
    def _terms(self) -> tuple[float, float, float, float]:
        """cos i, then A, B₀ and B₁ of A z² - 2 (B₀ + B₁ x) z + x² cos² i + y² = 0 for the height |z|."""
        cos, skew = math.cos(self.incidence), self.skew
        lean = math.copysign(1, self.focal_length) * skew * math.sin(self.incidence) * cos
        return cos, 1 - (skew * cos) ** 2, 2 * abs(self.focal_length) * cos, lean

    def _solved(self, x: Array, y_squared: Array) -> tuple[Array, Array]:
        """The height |z|, and the root of the discriminant."""
        cos, a, b0, b1 = self._terms
        b, c = b0 + b1 * x, (cos * x) ** 2 + y_squared
        root = np.sqrt(np.maximum(b * b - a * c, 0))
        return c / (b + root), root

    def sag(self, x: Array, y: Array) -> Array:
        """The height of the surface over its tangent plane, within `reach`."""
        height, _ = self._solved(x, y * y)
        return height if self.focal_length > 0 else -height

    def sag_and_steepness(self, x: Array, y: Array) -> tuple[Array, Array]:
        """The sag, and the cosine of the angle between the surface there and the tangent plane."""
        (cos, _, _, b1), y_squared = self._terms, y * y
        height, root = self._solved(x, y_squared)
        steepness = root / np.sqrt(root * root + (cos * cos * x - b1 * height) ** 2 + y_squared)
        return height if self.focal_length > 0 else -height, steepness

    def reach(self, cosines: Array) -> Array:
        """The aperture radius at which the surface turns back on itself; very large where it never does.

        A radius ρ at the azimuth θ is the point x = ρ cos θ / cos i, y = ρ sin θ.
        """
        cos, a, b0, b1 = self._terms
        if a <= 0:
            return np.full(np.shape(cosines), b0 * _FAR)
        return b0 / np.maximum(math.sqrt(a) - b1 / cos * cosines, 1 / _FAR)

    @property
    def least_reach(self) -> float:
        cos, a, b0, b1 = self._terms
        return b0 / (math.sqrt(a) + abs(b1) / cos) if a > 0 else math.inf
