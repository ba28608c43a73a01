"""3-vectors as tuples, which for single vectors are many times faster than arrays."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

Vector = tuple[float, float, float]
Array = NDArray[Any]
X, Y, Z = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)


def along(point: Vector, direction: Vector, distance: float) -> Vector:
    """The point `point + distance * direction`."""
    return (
        point[0] + distance * direction[0],
        point[1] + distance * direction[1],
        point[2] + distance * direction[2],
    )


def subtract(a: Vector, b: Vector) -> Vector:
    return (a[0] - b[0], a[1] - b[1], a[2] - b[2])


def scale(a: Vector, factor: float) -> Vector:
    return (a[0] * factor, a[1] * factor, a[2] * factor)


def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def cross(a: Vector, b: Vector) -> Vector:
    return (a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0])


def unit(a: Vector) -> Vector:
    return scale(a, 1 / math.hypot(*a))


def turn(a: Vector, axis: Vector, angle: float) -> Vector:
    """Turn `a` right-handedly about a unit axis that is perpendicular to it."""
    cos, sin = math.cos(angle), math.sin(angle)
    x, y, z = a
    u, v, w = axis
    return (x * cos + (v * z - w * y) * sin, y * cos + (w * x - u * z) * sin, z * cos + (u * y - v * x) * sin)


def across(a: Vector, axis: Vector) -> Vector:
    """The part of `a` that is square to a unit axis."""
    return along(a, axis, -dot(a, axis))


def angle_about(axis: Vector, start: Vector, end: Vector) -> float:
    """The right-handed turn about `axis` that takes `start` to `end`, from -π to π."""
    return math.atan2(dot(axis, cross(start, end)), dot(start, end) - dot(start, axis) * dot(end, axis))


def vector(values: Array) -> Vector:
    x, y, z = np.asarray(values, dtype=float).tolist()
    return (x, y, z)
