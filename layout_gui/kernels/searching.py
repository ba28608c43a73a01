"""`geometry.contact.deepest` on the surface of a slab, a point at a time, for numba to compile.

Nothing here calls a library or takes memory, so that the code runs without numba.
"""

import math
from typing import Any

import numba
import numpy as np

from layout_gui.kernels import faces, forms, shapes
from layout_gui.kernels.forms import Point, part
from layout_gui.kernels.shapes import (
    INTO_PIECE,
    INTO_TUBE,
    MOST_CELLS,
    NEAR_CUP,
    NEAR_MESH,
    NEAR_PIECE,
    SPLIT,
    THROUGH_CUP,
)

_AROUND, _OVER = 24, 10  # the first cells
_TURN = math.tau / _AROUND
# Where each column of the cells starts in the room. The last three are of the cells that are to be split.
_X, _Y, _Z, _U, _V, _RADIUS, _VALUE, _BEYOND, _PROMISE, _PARENT_U, _PARENT_V, _PARENT_RADIUS = range(
    0, shapes.ROOM, MOST_CELLS
)


def _record(shape: Any) -> Any:
    frame = [("origin", "f8", 3), ("axes", "f8", (3, 3))]
    return numba.from_dtype(np.dtype(frame + [(name, "f8") for name in shape._fields]))


_gap_resolution = numba.njit(fastmath=True, forceinline=True)(shapes.gap_resolution)


@part
def _place(piece: Any, u: float, v: float, step: float, count: int, room: Any, first: int) -> None:
    """`Slab._place_in_world`, for a row of cells along v."""
    sin, cos = forms.sin_cos(u)
    reach = 1 / max(abs(cos), abs(sin)) if piece.rectangular else 1.0
    edge_x, edge_y = piece.long * cos * reach, piece.short * sin * reach
    radius, furthest = forms.reach_at(piece, edge_x, edge_y) if piece.clip else (1.0, 1.0)
    for cell in range(first, first + count):
        along = v + (cell - first) * step
        share = min(along / 4, (9 - along) / 4, 1.0)
        if piece.clip:
            share = forms.sin_cos(share * math.pi / 2)[0] * min(furthest / radius, 1.0)
        x, y = edge_x * share, edge_y * share
        z = piece.side * forms.solved(piece, x, y)[0] if piece.side else 0.0
        z -= min(max(along - 4, 0.0), 1.0) * (z - piece.back if piece.flat_back else piece.thickness)
        for axis in range(3):
            turned = x * piece.axes[0, axis] + y * piece.axes[1, axis] + z * piece.axes[2, axis]
            room[_X + axis * MOST_CELLS + cell] = piece.origin[axis] + turned
        room[_U + cell], room[_V + cell] = u, along


@part
def _apart(room: Any, first: int, second: int) -> float:
    """The square of the distance between two cells."""
    return (
        (room[_X + first] - room[_X + second]) ** 2
        + (room[_Y + first] - room[_Y + second]) ** 2
        + (room[_Z + first] - room[_Z + second]) ** 2
    )


@part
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
            room[_RADIUS + cell] = 0.6 * forms.root_of(width + max(before, after))
        before = after
    return count


@part
def _split(piece: Any, room: Any, parents: int, step: float, split: int) -> int:
    """`step` is the children's, as a share of that of the first cells."""
    for parent in range(parents):
        u, v, first = room[_PARENT_U + parent], room[_PARENT_V + parent], parent * split * split
        for row in range(split):
            azimuth = u + (row - split // 2) * step * _TURN
            _place(piece, azimuth, v - split // 2 * step, step, split, room, first + row * split)
        for cell in range(first, first + split * split):
            room[_RADIUS + cell] = room[_PARENT_RADIUS + parent] / split
    return parents * split * split


@part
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


@part
def _weighed(kind: int, region: tuple[Any, ...], point: Point, hopeless: float) -> tuple[float, float]:
    """The field at a point, and how far that lies past the trim. Both may fall short from `hopeless` on."""
    tube, first, second, numbers, vertices, triangles = region
    if kind == NEAR_MESH:
        return faces.nearest(numbers, vertices, triangles, forms.local_to(first, point), hopeless), -math.inf
    if kind in (INTO_PIECE, NEAR_PIECE):
        value = forms.distance(first, point)
        if kind == NEAR_PIECE and 0 < value < hopeless:
            value = forms.true_distance(first, point)
        return value, -math.inf
    if kind != INTO_TUBE:
        return forms.in_cup(numbers, point, kind == THROUGH_CUP)
    value, beyond = forms.gap(tube, numbers, point)
    for end in range(int(tube.ends) if value < hopeless else 0):
        beyond = max(beyond, forms.behind(second, point) if end else forms.behind(first, point))
    return value, beyond


def loop(
    piece: Any,
    kind: int,
    tube: Any,
    first: Any,
    second: Any,
    numbers: Any,
    vertices: Any,
    triangles: Any,
    limit: float,
    room: Any,
    given: int,
) -> float:
    """The least value under `limit`, with its point in the first three numbers of `room`; or else infinity.

    `first` is the other piece, the mesh's frame, or with `second` the tube's ends. `numbers` are the cup,
    the mesh's boxes or the tube's panes.
    If `room` holds three rows of so many `given` points, the first two become their values and their trims.
    """
    region = tube, first, second, numbers, vertices, triangles
    for at in range(given):
        point = room[at], room[given + at], room[2 * given + at]
        room[at], room[given + at] = _weighed(kind, region, point, limit)
    if given:
        return math.inf
    slope, is_gap = tube.slope if kind == INTO_TUBE else 1.0, kind in (NEAR_PIECE, NEAR_CUP, NEAR_MESH)
    split = shapes.MESH_SPLIT if kind == NEAR_MESH else SPLIT
    finest = shapes.TOUCH_RESOLUTION if limit > -shapes.DEPTH_RESOLUTION else shapes.DEPTH_RESOLUTION
    least, best, most = math.inf, (0.0, 0.0, 0.0), shapes.MEASURED if is_gap else shapes.SEARCHED
    count, step = _cover(piece, room), 1.0
    while count and step > 1e-15:  # nothing could interrupt a search without end
        largest = 0.0  # of the cells that are still in the running
        for cell in range(count):
            point = room[_X + cell], room[_Y + cell], room[_Z + cell]
            value, beyond = _weighed(kind, region, point, limit + slope * room[_RADIUS + cell])
            if value < limit and beyond <= 0:
                least = limit = value
                best, most, finest = point, shapes.MEASURED, shapes.DEPTH_RESOLUTION
            room[_VALUE + cell], room[_BEYOND + cell] = value, beyond
            largest = max(largest, room[_RADIUS + cell]) if value < limit + room[_RADIUS + cell] else largest
        if kind in (NEAR_PIECE, NEAR_CUP):
            most = shapes.COARSE_CELLS if largest > shapes.COARSE else shapes.MEASURED
        parents, finest = 0, _gap_resolution(min(limit, 1e9)) if is_gap else finest
        for cell in range(count):
            radius = room[_RADIUS + cell]
            if room[_VALUE + cell] - slope * radius < limit and radius > max(room[_BEYOND + cell], finest):
                parents = _enlist(room, cell, parents, most)
        step /= split
        count = _split(piece, room, parents, step, split)
    room[0], room[1], room[2] = best
    return least


_PIECE, _NUMBERS = _record(shapes.Piece), numba.types.CPointer(numba.float64)
_REGION = (
    numba.intp,
    _record(shapes.Tube),
    _PIECE,
    _PIECE,
    _NUMBERS,
    _NUMBERS,
    numba.types.CPointer(numba.int32),
)
SIGNATURE = numba.float64(_PIECE, *_REGION, numba.float64, _NUMBERS, numba.intp)
OPTIONS = {"fastmath": {"arcp", "contract"}}
