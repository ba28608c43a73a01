"""The distance from a point to a mesh, as a part of the compiled search.

libigl gives it too, but cannot be told to give up at a bound, and most points of a search lie far off.
`boxes` is the table of `triangles.Index.packed`.
"""

import math
from typing import Any

from layout_gui.kernels.forms import Point, part, root_of
from layout_gui.kernels.shapes import FAN


@part
def _dot(a: Point, b: Point) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@part
def _cross(a: Point, b: Point) -> Point:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@part
def _corner(vertices: Any, index: int, point: Point) -> Point:
    return (
        vertices[3 * index] - point[0],
        vertices[3 * index + 1] - point[1],
        vertices[3 * index + 2] - point[2],
    )


@part
def _to_side(a: Point, b: Point) -> float:
    """From the origin, squared; as are the next two."""
    side = b[0] - a[0], b[1] - a[1], b[2] - a[2]
    share = min(max(-_dot(a, side) / (_dot(side, side) + 1e-300), 0.0), 1.0)
    foot = a[0] + share * side[0], a[1] + share * side[1], a[2] + share * side[2]
    return _dot(foot, foot)


@part
def _to_triangle(vertices: Any, triangles: Any, number: int, point: Point) -> float:
    a, b = (
        _corner(vertices, triangles[3 * number], point),
        _corner(vertices, triangles[3 * number + 1], point),
    )
    c = _corner(vertices, triangles[3 * number + 2], point)
    normal = _cross((b[0] - a[0], b[1] - a[1], b[2] - a[2]), (c[0] - a[0], c[1] - a[1], c[2] - a[2]))
    if _dot(_cross(a, b), normal) > 0 and _dot(_cross(b, c), normal) > 0 and _dot(_cross(c, a), normal) > 0:
        return _dot(a, normal) ** 2 / _dot(normal, normal)
    return min(_to_side(a, b), _to_side(b, c), _to_side(c, a))


@part
def _to_box(boxes: Any, level: int, number: int, point: Point) -> float:
    at = int(boxes[2 * level + 2]) + 6 * number
    x, y = abs(point[0] - boxes[at]) - boxes[at + 3], abs(point[1] - boxes[at + 1]) - boxes[at + 4]
    outside = max(x, 0.0), max(y, 0.0), max(abs(point[2] - boxes[at + 2]) - boxes[at + 5], 0.0)
    return _dot(outside, outside)


@part
def _count(boxes: Any, level: int) -> int:
    """Of the boxes of a level; or past the last, of the triangles."""
    return int(boxes[2 * level + 1])


@part
def _nearest_box(boxes: Any, level: int, first: int, point: Point) -> int:
    """Of those in one box of the level above."""
    least, chosen = math.inf, first
    for number in range(first, min(first + FAN, _count(boxes, level))):
        square = _to_box(boxes, level, number, point)
        if square < least:
            least, chosen = square, number
    return chosen


@part
def nearest(boxes: Any, vertices: Any, triangles: Any, point: Point, bound: float) -> float:
    """The distance; or `bound`, if that is less."""
    likely, depth = 0, int(boxes[0])
    for each in range(depth):
        likely = FAN * _nearest_box(boxes, each, likely, point)
    least = min(bound * bound, _to_triangle(vertices, triangles, likely, point))
    level = number = 0
    while level or number < _count(boxes, 0):
        if level == depth:
            least = min(least, _to_triangle(vertices, triangles, number, point))
        elif _to_box(boxes, level, number, point) < least:
            level, number = level + 1, number * FAN
            continue
        number += 1
        while level and (number % FAN == 0 or number == _count(boxes, level)):
            level, number = level - 1, (number + FAN - 1) // FAN
    return root_of(least) if least < bound * bound else bound
