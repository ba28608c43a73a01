"""Ray matrices, and the one function that propagates a beam through them.

A paraxial ray is a height and a slope. A Gaussian beam goes through optics as the complex ray (q, 1) does,
and its q anywhere is that ray's height over its slope (Goldsmith, Quasioptical Systems, chapter 3).
"""

from collections.abc import Iterable
from typing import Any, NamedTuple


class RayMatrix(NamedTuple):
    """The matrix ABCD, with lengths in mm. Its determinant is 1. Its entries may be arrays."""

    a: Any
    b: Any
    c: Any
    d: Any

    @property
    def inverse(self) -> "RayMatrix":
        return RayMatrix(self.d, -self.b, -self.c, self.a)

    def ray(self, height: Any, slope: Any) -> tuple[Any, Any]:
        """The height and the slope with which a ray leaves."""
        return self.a * height + self.b * slope, self.c * height + self.d * slope

    def beam(self, q: Any) -> Any:
        """The complex parameter with which a Gaussian beam leaves."""
        height, slope = self.ray(q, 1)
        # The confocal distance is taken by itself, since a complex division would lose a very small one.
        return ((height * slope.conjugate()).real + 1j * q.imag) / (slope.real**2 + slope.imag**2)


def free_space(length: float) -> RayMatrix:
    return RayMatrix(1.0, length, 0.0, 1.0)


def thin_lens(power: float) -> RayMatrix:
    """The matrix of a thin lens or a curved mirror whose focal length is 1 / `power`."""
    return RayMatrix(1.0, 0.0, -power, 1.0)


def propagate(steps: Iterable[RayMatrix]) -> list[RayMatrix]:
    """The matrix from the start of a system to each plane: its start, and then the end of each step."""
    a, b, c, d = 1.0, 0.0, 0.0, 1.0
    matrices = [RayMatrix(a, b, c, d)]
    for step in steps:
        a, c = step.ray(a, c)
        b, d = step.ray(b, d)
        matrices.append(RayMatrix(a, b, c, d))
    return matrices
