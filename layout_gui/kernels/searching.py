"""`geometry.contact.deepest` on the surface of a slab, a point at a time, for numba to compile.

Each function names what it stands for. The reasons are there, and a test holds both to the same results.
Nothing here calls a library or takes memory, so that the code runs without numba.
"""

import math
from typing import Any

import numba
import numpy as np

from layout_gui.kernels import shapes
from layout_gui.kernels.shapes import (
    INTO_PIECE,
    INTO_TUBE,
    MOST_CELLS,
    NEAR_CUP,
    NEAR_PIECE,
    SPLIT,
    THROUGH_CUP,
)

Point = tuple[float, float, float]

_AROUND, _OVER = 24, 10  # the first cells
_TURN = math.tau / _AROUND
# Where each column of the cells starts in the room. The last three are of the cells that are to be split.
_X, _Y, _Z, _U, _V, _RADIUS, _VALUE, _BEYOND, _PROMISE, _PARENT_U, _PARENT_V, _PARENT_RADIUS = range(
    0, shapes.ROOM, MOST_CELLS
)
_part = numba.njit(error_model="numpy", forceinline=True)


def _record(shape: Any) -> Any:
    frame = [("origin", "f8", 3), ("axes", "f8", (3, 3))]
    return numba.from_dtype(np.dtype(frame + [(name, "f8") for name in shape._fields]))


@numba.njit(fastmath=True, forceinline=True)
def _root(square: float) -> float:
    """Without fast math, LLVM would call the C library."""
    return math.sqrt(square)


_gap_resolution = numba.njit(fastmath=True, forceinline=True)(shapes.gap_resolution)


@_part
def _sin_cos(angle: float) -> tuple[float, float]:
    """Taylor's series about π, which is exact to rounding for about one turn."""
    x, sin, cos = angle - math.pi, 1.0, 1.0
    for n in range(28, 0, -2):
        sin, cos = 1 - sin * (x * x * (1 / (n * (n + 1)))), 1 - cos * (x * x * (1 / (n * (n - 1))))
    return -x * sin, -cos


@_part
def _local(shape: Any, point: Point) -> Point:
    origin, axes = shape.origin, shape.axes
    x, y, z = point[0] - origin[0], point[1] - origin[1], point[2] - origin[2]
    return (
        axes[0, 0] * x + axes[0, 1] * y + axes[0, 2] * z,
        axes[1, 0] * x + axes[1, 1] * y + axes[1, 2] * z,
        axes[2, 0] * x + axes[2, 1] * y + axes[2, 2] * z,
    )


@_part
def _solved(piece: Any, x: float, y: float) -> tuple[float, float]:
    """`Quadric._solved`"""
    b, c = piece.b0 + piece.b1 * x, (piece.c * x) ** 2 + y * y
    root = _root(max(b * b - piece.a * c, 0.0))
    return c / (b + root), root


@_part
def _reach(piece: Any, x: float, y: float) -> tuple[float, float]:
    """The radius of a point, and that at which a clipped slab ends there: `Quadric.reach`."""
    across = x * piece.squeeze
    radius = _root(across * across + y * y + 1e-24)
    return radius, piece.clip * piece.b0 / max(_root(piece.a) - piece.b1 / piece.c * across / radius, 1e-9)


@_part
def _place(piece: Any, u: float, v: float, step: float, count: int, room: Any, first: int) -> None:
    """`Slab._place_in_world`, for a row of cells along v."""
    sin, cos = _sin_cos(u)
    reach = 1 / max(abs(cos), abs(sin)) if piece.rectangular else 1.0
    edge_x, edge_y = piece.long * cos * reach, piece.short * sin * reach
    radius, furthest = _reach(piece, edge_x, edge_y) if piece.clip else (1.0, 1.0)
    for cell in range(first, first + count):
        along = v + (cell - first) * step
        share = min(along / 4, (9 - along) / 4, 1.0)
        if piece.clip:
            share = _sin_cos(share * math.pi / 2)[0] * min(furthest / radius, 1.0)
        x, y = edge_x * share, edge_y * share
        z = piece.side * _solved(piece, x, y)[0] if piece.side else 0.0
        z -= min(max(along - 4, 0.0), 1.0) * (z - piece.back if piece.flat_back else piece.thickness)
        for axis in range(3):
            turned = x * piece.axes[0, axis] + y * piece.axes[1, axis] + z * piece.axes[2, axis]
            room[_X + axis * MOST_CELLS + cell] = piece.origin[axis] + turned
        room[_U + cell], room[_V + cell] = u, along


@_part
def _over_face(piece: Any, local: Point) -> Point:
    """`Slab._over_face`"""
    x, y, z = local
    if piece.rectangular:
        outside = max(abs(x) - piece.long, abs(y) - piece.short)
        inward = 1 / max(abs(x) / piece.long, abs(y) / piece.short, 1.0)
    else:
        u, v = (x / piece.long) ** 2, (y / piece.short) ** 2 + 1e-24
        radius = _root(u + v)
        outside = (u + v - radius) / _root(u / piece.long**2 + v / piece.short**2)
        inward = 1 / max(radius, 1.0)
    if piece.clip:
        radius, reach = _reach(piece, x, y)
        rate = _root((x * piece.squeeze**2) ** 2 + (y + 1e-12) ** 2)
        outside, inward = max(outside, (radius - reach) * radius / rate), min(inward, reach / radius)
    if not piece.side:
        return outside, z, 1.0
    x, y = x * inward, y * inward
    height, root = _solved(piece, x, y)
    steepness = root / _root(root * root + (piece.c**2 * x - piece.b1 * height) ** 2 + y * y)
    return outside, z - piece.side * height, steepness


@_part
def _distance(shell: Any, point: Point) -> float:
    """`Slab.distance`, of one whose back follows its face."""
    outside, above, slope = _over_face(shell, _local(shell, point))
    return max(outside, max(above, -shell.thickness - above) * slope)


@_part
def _within_edge(piece: Any, x: float, y: float) -> tuple[float, float]:
    """`Slab._within_edge`, with `_on_ellipse`."""
    a, b = piece.long, piece.short
    radius = _root((x / a) ** 2 + (y / b) ** 2 + 1e-24)
    if piece.rectangular:
        x, y = min(max(x, -a), a), min(max(y, -b), b)
    elif radius > 1:
        cos, sin = abs(x) / a / radius, abs(y) / b / radius
        for _ in range(2):
            u, v = (a * a - b * b) / a * cos**3, (b * b - a * a) / b * sin**3
            du, dv = abs(x) - u, abs(y) - v
            share = _root(((a * cos - u) ** 2 + (b * sin - v) ** 2 + 1e-24) / (du * du + dv * dv + 1e-24))
            cos, sin = min(max((u + du * share) / a, 1e-9), 1.0), min(max((v + dv * share) / b, 1e-9), 1.0)
            length = _root(cos * cos + sin * sin)
            cos, sin = cos / length, sin / length
        x, y = math.copysign(a * cos, x), math.copysign(b * sin, y)
    radius, reach = _reach(piece, x, y) if piece.clip else (1.0, 1.0)
    return (x * reach / radius, y * reach / radius) if reach < radius else (x, y)


@_part
def _true_distance(shell: Any, point: Point) -> float:
    """`Slab.true_distance`"""
    x, y, z = _local(shell, point)
    u, v, least = x, y, math.inf
    for _ in range(shapes.SLIDES + 1):
        u, v = _within_edge(shell, u, v)
        height, root = _solved(shell, u, v)
        over = z - shell.side * height
        pull = over - min(max(over, -shell.thickness), 0.0)
        last, least = least, min(least, _root((x - u) ** 2 + (y - v) ** 2 + pull * pull))
        if not shell.side or last - least <= shapes.SETTLED:
            break
        rate = shell.side / max(root, 1e-9)
        p, q = (shell.c**2 * u - shell.b1 * height) * rate, v * rate
        stiffness = 1 + (pull != 0) * (p * p + q * q) + abs(pull) / shell.b0
        u, v = u + (x - u + pull * p) / stiffness, v + (y - v + pull * q) / stiffness
    return least


@_part
def _in_cup(cup: Any, point: Point, only_wall: bool) -> tuple[float, float]:
    """As `Cup.passed` measures its wall, with how far the point lies over that; or else as `_true_within`."""
    x, y, z = point
    inside, above = cup[0] - _root(x * x + y * y), z - cup[2]
    if only_wall:
        return inside, above
    to_wall = _root(inside * inside + above * above) if min(inside, above) > 0 else max(inside, above)
    return min(to_wall, z - cup[1], cup[3] - z), -math.inf


@_part
def _behind(end: Any, point: Point) -> float:
    """`LegEnd.behind_face`"""
    local = _local(end, point)
    if not end.side or local[2] >= end.depth:
        return end.depth - local[2]
    _, above, slope = _over_face(end, local)
    return -above * slope


@_part
def _gap(tube: Any, panes: Any, point: Point) -> tuple[float, float]:
    """`Leg.gap`, and how far the point lies past `low` or `high`."""
    x, y, z = _local(tube, point)
    air = s = min(max(z, tube.low), tube.high)
    for pane in range(0, 3 * int(tube.panes), 3):
        air -= panes[pane + 2] * (min(max(s, panes[pane]), panes[pane + 1]) - panes[pane])
    radius = _root((tube.spread * (air + tube.past)) ** 2 + tube.waist**2)
    return _root(x * x + y * y) - radius, max(tube.low - z, z - tube.high)


@_part
def _apart(room: Any, first: int, second: int) -> float:
    """The square of the distance between two cells."""
    return (
        (room[_X + first] - room[_X + second]) ** 2
        + (room[_Y + first] - room[_Y + second]) ** 2
        + (room[_Z + first] - room[_Z + second]) ** 2
    )


@_part
def _cover(piece: Any, room: Any) -> int:
    """`Surface.grid`. Returns the number of cells, as `_split` does."""
    for row in range(_AROUND):
        _place(piece, row * _TURN, 0.0, 1.0, _OVER, room, row * _OVER)
    count, before = _AROUND * _OVER, 0.0
    for column in range(_OVER):
        width = after = 0.0
        for cell in range(column, count, _OVER):
            width = max(width, _apart(room, cell, cell + _OVER)) if cell + _OVER < count else width
            after = max(after, _apart(room, cell, cell + 1)) if column + 1 < _OVER else after
        for cell in range(column, count, _OVER):
            room[_RADIUS + cell] = 0.6 * _root(width + max(before, after))
        before = after
    return count


@_part
def _split(piece: Any, room: Any, parents: int, step: float) -> int:
    """`step` is the children's, as a share of that of the first cells."""
    for parent in range(parents):
        u, v, first = room[_PARENT_U + parent], room[_PARENT_V + parent], parent * SPLIT**2
        for row in range(SPLIT):
            azimuth = u + (row - SPLIT // 2) * step * _TURN
            _place(piece, azimuth, v - SPLIT // 2 * step, step, SPLIT, room, first + row * SPLIT)
        for cell in range(first, first + SPLIT**2):
            room[_RADIUS + cell] = room[_PARENT_RADIUS + parent] / SPLIT
    return parents * SPLIT**2


@_part
def _enlist(room: Any, cell: int, parents: int, most: int) -> int:
    """Keep the parents in the order of their promise, and no more than `most`. Returns their number."""
    promise = room[_VALUE + cell] - room[_RADIUS + cell] / 2 + 2 * max(room[_BEYOND + cell], 0.0)
    place = parents
    while place and promise < room[_PROMISE + place - 1]:
        for column in range(_PROMISE, shapes.ROOM, MOST_CELLS):
            room[column + place] = room[column + place - 1]
        place -= 1
    room[_PROMISE + place], room[_PARENT_RADIUS + place] = promise, room[_RADIUS + cell]
    room[_PARENT_U + place], room[_PARENT_V + place] = room[_U + cell], room[_V + cell]
    return min(parents + 1, most)


@_part
def _weighed(kind: int, region: tuple[Any, ...], point: Point, hopeless: float) -> tuple[float, float]:
    """The field at a point, and how far that lies past the trim. Both may fall short from `hopeless` on."""
    tube, first, second, numbers = region
    if kind in (INTO_PIECE, NEAR_PIECE):
        value = _distance(first, point)
        return _true_distance(
            first, point
        ) if kind == NEAR_PIECE and 0 < value < hopeless else value, -math.inf
    if kind != INTO_TUBE:
        return _in_cup(numbers, point, kind == THROUGH_CUP)
    value, beyond = _gap(tube, numbers, point)
    for end in range(int(tube.ends) if value < hopeless else 0):
        beyond = max(beyond, _behind(second, point) if end else _behind(first, point))
    return value, beyond


def loop(
    piece: Any,
    kind: int,
    tube: Any,
    first: Any,
    second: Any,
    numbers: Any,
    limit: float,
    room: Any,
    given: int,
) -> float:
    """The least value under `limit`, with its point in the first three numbers of `room`; or else infinity.

    `first` is the other piece, or with `second` the tube's ends. `numbers` are the cup, or the tube's panes.
    If `room` holds three rows of so many `given` points, the first two become their values and their trims.
    """
    region = tube, first, second, numbers
    for at in range(given):
        point = room[at], room[given + at], room[2 * given + at]
        room[at], room[given + at] = _weighed(kind, region, point, limit)
    if given:
        return math.inf
    slope, is_gap = tube.slope if kind == INTO_TUBE else 1.0, kind in (NEAR_PIECE, NEAR_CUP)
    finest = shapes.TOUCH_RESOLUTION if limit > -shapes.DEPTH_RESOLUTION else shapes.DEPTH_RESOLUTION
    least, best, most = math.inf, (0.0, 0.0, 0.0), shapes.MEASURED if is_gap else shapes.SEARCHED
    count, step = _cover(piece, room), 1.0
    while count and step > 1e-15:  # nothing could interrupt a search without end
        for cell in range(count):
            point = room[_X + cell], room[_Y + cell], room[_Z + cell]
            value, beyond = _weighed(kind, region, point, limit + slope * room[_RADIUS + cell])
            if value < limit and beyond <= 0:
                least = limit = value
                best, most, finest = point, shapes.MEASURED, shapes.DEPTH_RESOLUTION
            room[_VALUE + cell], room[_BEYOND + cell] = value, beyond
        parents, finest = 0, _gap_resolution(min(limit, 1e9)) if is_gap else finest
        for cell in range(count):
            radius = room[_RADIUS + cell]
            if room[_VALUE + cell] - slope * radius < limit and radius > max(room[_BEYOND + cell], finest):
                parents = _enlist(room, cell, parents, most)
        step /= SPLIT
        count = _split(piece, room, parents, step)
    room[0], room[1], room[2] = best
    return least


_PIECE, _NUMBERS = _record(shapes.Piece), numba.types.CPointer(numba.float64)
SIGNATURE = numba.float64(
    _PIECE, numba.intp, _record(shapes.Tube), _PIECE, _PIECE, _NUMBERS, numba.float64, _NUMBERS, numba.intp
)
OPTIONS = {"fastmath": {"arcp", "contract"}}
