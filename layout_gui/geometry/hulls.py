"""Convex hulls as support functions in plain floats. They clear most near pairs without a search.

The term 1e-300 keeps a divisor from being zero. It is a literal, since these loops are hot.
"""

import math
from collections.abc import Callable, Sequence

from layout_gui.geometry.quadrics import Quadric
from layout_gui.geometry.vectors import Vector

# A convex set, as the function from a direction to its furthest point that way.
SupportFunction = Callable[[float, float, float], Vector]
Ellipse = tuple[Vector, Vector, Vector]  # its centre and its two half-axes
_STEPS = 10  # of Gilbert's algorithm, before it gives up
_MOST_TANGENTS = 20  # that `within` adds, before it gives up


def of_rings(
    origin: Vector, axes: Sequence[Sequence[float]], rings: list[tuple[float, float, float]]
) -> SupportFunction:
    """The support function of ellipses about a frame's z, each as its half-axes along x and y and its z."""
    (xx, xy, xz), (yx, yy, yz), (zx, zy, zz) = axes
    ox, oy, oz = origin

    def furthest(dx: float, dy: float, dz: float) -> Vector:
        u, v, w = dx * xx + dy * xy + dz * xz, dx * yx + dy * yy + dz * yz, dx * zx + dy * zy + dz * zz
        best, x, y, z = -math.inf, 0.0, 0.0, 0.0
        for a, b, level in rings:
            across = math.hypot(a * u, b * v) + 1e-300
            if across + level * w > best:
                best = across + level * w
                x, y, z = a * a * u / across, b * b * v / across, level
        return ox + x * xx + y * yx + z * zx, oy + x * xy + y * yy + z * zy, oz + x * xz + y * yz + z * zz

    return furthest


def of_dish(
    origin: Vector, axes: Sequence[Sequence[float]], quadric: Quadric, radius: float, thickness: float
) -> SupportFunction:
    """The support function of a shell behind a dish, cut off at a radius as `Quadric.reach` counts it.

    The rim's height is convex in x, so it lies under two chords and over every tangent.
    """
    (xx, xy, xz), (yx, yy, yz), (zx, zy, zz) = axes
    ox, oy, oz = origin
    a, b = radius / quadric.squeeze, radius
    middle, tilt = quadric.on_ring(radius, 0)
    ahead, behind = ((quadric.on_ring(radius, x)[0] - middle) / x for x in (a, -a))  # the chords' slopes

    def furthest(dx: float, dy: float, dz: float) -> Vector:
        u, v, w = dx * xx + dy * xy + dz * xz, dx * yx + dy * yy + dz * yz, dx * zx + dy * zy + dz * zz
        if w < 0 and (bulge := quadric.point_with_slopes(-u / w, -v / w, radius)):
            x, y, z = bulge
        else:
            if w < 0:
                lengthwise = a * (u + w * tilt)
                near = a * lengthwise / (math.hypot(lengthwise, b * v) + 1e-300)
                height, slope = quadric.on_ring(radius, near)
                level = height - slope * near
            else:
                level = middle
                slope = ahead if abs(u + w * ahead) >= abs(u + w * behind) else behind
            lengthwise = a * (u + w * slope)
            across = math.hypot(lengthwise, b * v)
            x, y = (a * lengthwise / across, b * b * v / across) if across else (0.0, 0.0)
            z = level + slope * x
        if w < 0:
            z -= thickness
        return ox + x * xx + y * yx + z * zx, oy + x * xy + y * yy + z * zy, oz + x * xz + y * yz + z * zz

    return furthest


def of_cone(
    origin: Vector, axis: Vector, first: tuple[float, float], last: tuple[float, float]
) -> SupportFunction:
    """The support function of two discs about a unit axis, each as its distance along that and its radius."""
    (ox, oy, oz), (ax, ay, az) = origin, axis
    length, growth = last[0] - first[0], last[1] - first[1]

    def furthest(dx: float, dy: float, dz: float) -> Vector:
        w = dx * ax + dy * ay + dz * az
        x, y, z = dx - w * ax, dy - w * ay, dz - w * az
        across = math.hypot(x, y, z)
        s, radius = last if length * w + growth * across > 0 else first
        # Along the axis, what is left across it is only rounding, and may point anywhere.
        share = radius / across if across > 1e-9 * abs(w) else 0.0
        return ox + s * ax + share * x, oy + s * ay + share * y, oz + s * az + share * z

    return furthest


def of_ellipses(ellipses: Sequence[Ellipse]) -> SupportFunction:
    """The support function of the convex hull of ellipses that lie anywhere in space."""

    def furthest(dx: float, dy: float, dz: float) -> Vector:
        best, point = -math.inf, ellipses[0][0]
        for (x, y, z), (ax, ay, az), (bx, by, bz) in ellipses:
            u, v = dx * ax + dy * ay + dz * az, dx * bx + dy * by + dz * bz
            across = math.hypot(u, v) + 1e-300
            if (reach := dx * x + dy * y + dz * z + across) > best:
                u, v = u / across, v / across
                best = reach
                point = (x + u * ax + v * bx, y + u * ay + v * by, z + u * az + v * bz)
        return point

    return furthest


def apart(
    first: SupportFunction, second: SupportFunction, offset: Vector, limit: float, steps: int = _STEPS
) -> bool:
    """Whether a plane is found that keeps two hulls more than `limit` apart (Gilbert's algorithm).

    `offset` runs from any point of the second to any point of the first.
    """
    x, y, z = offset
    for _ in range(steps):
        (ax, ay, az), (bx, by, bz) = first(-x, -y, -z), second(x, y, z)
        dx, dy, dz = ax - bx - x, ay - by - y, az - bz - z
        square = x * x + y * y + z * z
        lean = x * dx + y * dy + z * dz
        if square + lean > limit * math.sqrt(square):
            return True
        if square < limit * abs(limit):
            break
        share = min(-lean / (dx * dx + dy * dy + dz * dz + 1e-300), 1.0)
        x, y, z = x + share * dx, y + share * dy, z + share * dz
    return False


def within(hull: SupportFunction, inside: Vector, radius: float) -> bool:
    """Whether the hull is sure to lie within `radius` of the z axis. `inside` is one of its points.

    Seen from above, its tangents make a polygon round it, whose corners are cut off while they stand out.
    """

    def tangent(azimuth: float) -> tuple[float, float]:
        cos, sin = math.cos(azimuth), math.sin(azimuth)
        x, y, _ = hull(cos, sin, 0.0)
        return azimuth, x * cos + y * sin

    start = math.atan2(inside[1], inside[0])
    sides = [tangent(start + quarter * math.pi / 2) for quarter in range(4)]
    corners = list(zip(sides, [*sides[1:], (start + math.tau, sides[0][1])], strict=True))
    cuts = 0
    while corners:
        first, second = corners.pop()
        turn, reach = second[0] - first[0], first[1]
        if math.hypot(reach, (second[1] - reach * math.cos(turn)) / math.sin(turn)) <= radius:
            continue
        if cuts == _MOST_TANGENTS or max(reach, second[1]) > radius:
            return False
        cuts += 1
        middle = tangent(first[0] + turn / 2)
        corners += [(first, middle), (middle, second)]
    return True
