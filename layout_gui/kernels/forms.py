"""The distances of bodies and beams at one point, as parts of the compiled search.

Each function names what it stands for. The reasons are there, and a test holds both to the same results.
"""

import math
from typing import Any

import numba

from layout_gui.kernels import shapes

Point = tuple[float, float, float]
part = numba.njit(error_model="numpy", forceinline=True)


@numba.njit(fastmath=True, forceinline=True)
def root_of(square: float) -> float:
    """Without fast math, LLVM would call the C library."""
    return math.sqrt(square)


@part
def sin_cos(angle: float) -> tuple[float, float]:
    """Taylor's series about π, which is exact to rounding for about one turn."""
    x, sin, cos = angle - math.pi, 1.0, 1.0
    for n in range(28, 0, -2):
        sin, cos = 1 - sin * (x * x * (1 / (n * (n + 1)))), 1 - cos * (x * x * (1 / (n * (n - 1))))
    return -x * sin, -cos


@part
def local_to(shape: Any, point: Point) -> Point:
    origin, axes = shape.origin, shape.axes
    x, y, z = point[0] - origin[0], point[1] - origin[1], point[2] - origin[2]
    return (
        axes[0, 0] * x + axes[0, 1] * y + axes[0, 2] * z,
        axes[1, 0] * x + axes[1, 1] * y + axes[1, 2] * z,
        axes[2, 0] * x + axes[2, 1] * y + axes[2, 2] * z,
    )


@part
def solved(piece: Any, x: float, y: float) -> tuple[float, float]:
    """`Quadric._solved`"""
    b, c = piece.b0 + piece.b1 * x, (piece.c * x) ** 2 + y * y
    root = root_of(max(b * b - piece.a * c, 0.0))
    return c / (b + root), root


@part
def reach_at(piece: Any, x: float, y: float) -> tuple[float, float]:
    """The radius of a point, and that at which a clipped slab ends there: `Quadric.reach`."""
    across = x * piece.squeeze
    radius = root_of(across * across + y * y + 1e-24)
    return radius, piece.clip * piece.b0 / max(root_of(piece.a) - piece.b1 / piece.c * across / radius, 1e-9)


@part
def _over_face(piece: Any, local: Point) -> Point:
    """`Slab._over_face`"""
    x, y, z = local
    if piece.rectangular:
        outside = max(abs(x) - piece.long, abs(y) - piece.short)
        inward = 1 / max(abs(x) / piece.long, abs(y) / piece.short, 1.0)
    else:
        u, v = (x / piece.long) ** 2, (y / piece.short) ** 2 + 1e-24
        radius = root_of(u + v)
        outside = (u + v - radius) / root_of(u / piece.long**2 + v / piece.short**2)
        inward = 1 / max(radius, 1.0)
    if piece.clip:
        radius, reach = reach_at(piece, x, y)
        rate = root_of((x * piece.squeeze**2) ** 2 + (y + 1e-12) ** 2)
        outside, inward = max(outside, (radius - reach) * radius / rate), min(inward, reach / radius)
    if not piece.side:
        return outside, z, 1.0
    x, y = x * inward, y * inward
    height, root = solved(piece, x, y)
    steepness = root / root_of(root * root + (piece.c**2 * x - piece.b1 * height) ** 2 + y * y)
    return outside, z - piece.side * height, steepness


@part
def distance(shell: Any, point: Point) -> float:
    """`Slab.distance`, of one whose back follows its face."""
    outside, above, slope = _over_face(shell, local_to(shell, point))
    return max(outside, max(above, -shell.thickness - above) * slope)


@part
def _within_edge(piece: Any, x: float, y: float) -> tuple[float, float]:
    """`Slab._within_edge`, with `_on_ellipse`."""
    a, b = piece.long, piece.short
    radius = root_of((x / a) ** 2 + (y / b) ** 2 + 1e-24)
    if piece.rectangular:
        x, y = min(max(x, -a), a), min(max(y, -b), b)
    elif radius > 1:
        cos, sin = abs(x) / a / radius, abs(y) / b / radius
        for _ in range(2):
            u, v = (a * a - b * b) / a * cos**3, (b * b - a * a) / b * sin**3
            du, dv = abs(x) - u, abs(y) - v
            share = root_of(((a * cos - u) ** 2 + (b * sin - v) ** 2 + 1e-24) / (du * du + dv * dv + 1e-24))
            cos, sin = min(max((u + du * share) / a, 1e-9), 1.0), min(max((v + dv * share) / b, 1e-9), 1.0)
            length = root_of(cos * cos + sin * sin)
            cos, sin = cos / length, sin / length
        x, y = math.copysign(a * cos, x), math.copysign(b * sin, y)
    radius, reach = reach_at(piece, x, y) if piece.clip else (1.0, 1.0)
    return (x * reach / radius, y * reach / radius) if reach < radius else (x, y)


@part
def true_distance(shell: Any, point: Point) -> float:
    """`Slab.true_distance`"""
    x, y, z = local_to(shell, point)
    u, v, least = x, y, math.inf
    for _ in range(shapes.SLIDES + 1):
        u, v = _within_edge(shell, u, v)
        height, root = solved(shell, u, v)
        over = z - shell.side * height
        pull = over - min(max(over, -shell.thickness), 0.0)
        last, least = least, min(least, root_of((x - u) ** 2 + (y - v) ** 2 + pull * pull))
        if not shell.side or last - least <= shapes.SETTLED:
            break
        rate = shell.side / max(root, 1e-9)
        p, q = (shell.c**2 * u - shell.b1 * height) * rate, v * rate
        stiffness = 1 + (pull != 0) * (p * p + q * q) + abs(pull) / shell.b0
        u, v = u + (x - u + pull * p) / stiffness, v + (y - v + pull * q) / stiffness
    return least


@part
def in_cup(cup: Any, point: Point, only_wall: bool) -> tuple[float, float]:
    """As `Cup.passed` measures its wall, with how far the point lies over that; or else as `_true_within`."""
    x, y, z = point
    inside, above = cup[0] - root_of(x * x + y * y), z - cup[2]
    if only_wall:
        return inside, above
    to_wall = root_of(inside * inside + above * above) if min(inside, above) > 0 else max(inside, above)
    return min(to_wall, z - cup[1], cup[3] - z), -math.inf


@part
def behind(end: Any, point: Point) -> float:
    """`LegEnd.behind_face`"""
    local = local_to(end, point)
    if not end.side or local[2] >= end.depth:
        return end.depth - local[2]
    _, above, slope = _over_face(end, local)
    return -above * slope


@part
def gap(tube: Any, panes: Any, point: Point) -> tuple[float, float]:
    """`Leg.gap`, and how far the point lies past `low` or `high`."""
    x, y, z = local_to(tube, point)
    air = s = min(max(z, tube.low), tube.high)
    for pane in range(0, 3 * int(tube.panes), 3):
        air -= panes[pane + 2] * (min(max(s, panes[pane]), panes[pane + 1]) - panes[pane])
    radius = root_of((tube.spread * (air + tube.past)) ** 2 + tube.waist**2)
    return root_of(x * x + y * y) - radius, max(tube.low - z, z - tube.high)
