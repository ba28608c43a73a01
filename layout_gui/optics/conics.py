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

from layout_gui.geometry.quadrics import Quadric

# A focus further than this many focal lengths away counts as being at infinity.
_FAR = 1e9


@dataclass(frozen=True)
class Conic:
    """The conic of revolution of a mirror, by its focal length, one focus and its incidence in radians."""

    focal_length: float
    sky_curvature: float  # 1 / (distance to the focus on the sky side); negative for a virtual focus
    incidence: float

    @property
    def feed_curvature(self) -> float:
        return 1 / self.focal_length - self.sky_curvature

    @property
    def skew(self) -> float:
        """The k of the equation above: 0 for equal focal distances, ±1 for a paraboloid."""
        return 2 * self.focal_length * self.sky_curvature - 1

    @property
    def sky_focus(self) -> float:
        """The distance in mm to the focus on the sky's side; negative if that is virtual."""
        return self._distance(self.sky_curvature)

    @property
    def feed_focus(self) -> float:
        """The distance in mm to the focus on the feed's side; negative if that is virtual."""
        return self._distance(self.feed_curvature)

    def _distance(self, curvature: float) -> float:
        return 1 / curvature if abs(curvature * self.focal_length) * _FAR > 1 else math.inf

    @property
    def family(self) -> str:
        product = self.sky_focus * self.feed_focus
        if math.isinf(product):
            return "paraboloid"
        return "ellipsoid" if product > 0 else "hyperboloid"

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
    def quadric(self) -> Quadric:
        cos = math.cos(self.incidence)
        return Quadric(4 * self.focal_length * cos, math.sin(self.incidence), self.skew * cos)
