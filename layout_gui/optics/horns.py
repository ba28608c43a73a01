"""The best-fit Gaussian beams of horns."""

import math

CORRUGATED_W = 0.6435  # w at the aperture, over the aperture's radius
DIAGONAL_W = 0.43  # w at the aperture, over the side


def slant_length(axial: float, half_aperture: float) -> float:
    return math.hypot(axial, half_aperture)


def axial_length(slant: float, half_aperture: float) -> float:
    return math.sqrt(slant * slant - half_aperture * half_aperture)
