"""Flat polylines in their own plane: lines where they have no width, and patches where they have one."""

import itertools
import math
from typing import Any, NamedTuple

import numpy as np

from layout_gui.geometry.vectors import Array

_CONTROL_POINT = 16  # the flag of a vertex that steers a spline-fit polyline, and does not lie on it
_LEAST_BULGE = 1e-7  # a flatter arc has a radius too large to compute with
_LONGEST_MITRE = 5  # half widths; a sharper corner is bevelled
_SAME_NORMAL = 1e-9  # in each component; segments whose normals agree so well meet without a corner


class _Segment(NamedTuple):
    """The straight piece or the arc between two vertices."""

    points: Array
    normals: Array  # to the left
    start_width: float
    end_width: float

    @property
    def is_wide(self) -> bool:
        return bool(self.start_width or self.end_width)


def arc_angles(start: float, sweep: float) -> Array:
    """The angles in radians along an arc whose start and sweep are in degrees.

    Between the ends they fall on whole degrees, so that the arc's extremes are exact.
    """
    low, high = sorted((start, start + sweep))
    angles = np.radians([low, *range(math.floor(low) + 1, math.ceil(high)), high])
    return angles if sweep > 0 else angles[::-1]


def drawn_vertices(polyline: Any) -> list[Any]:
    """The vertices that lie on a POLYLINE, without the control points of a spline fit."""
    drawn = [vertex for vertex in polyline.vertices if not vertex.dxf.flags & _CONTROL_POINT]
    if polyline.vertices and not drawn:
        raise ValueError("the polyline has only control points")
    return drawn


def lines_and_patches(polyline: Any) -> tuple[list[Array], list[Array]]:
    """The runs of a polyline that have no width, and the rings round those that have one."""
    vertices = _vertices(polyline)
    if polyline.is_closed:
        vertices = np.concatenate((vertices, vertices[:1]))
    if not vertices[:, 2:].any():
        return [vertices[:, :2]], []
    segments = [
        _segment(start, end) for start, end in itertools.pairwise(vertices) if any(start[:2] != end[:2])
    ]
    lines = []
    for is_wide, group in itertools.groupby(segments, lambda segment: segment.is_wide):
        if not is_wide:
            first, *rest = group
            lines.append(np.concatenate([first.points, *(segment.points[1:] for segment in rest)]))
    corners = itertools.pairwise(segments + segments[:1] if polyline.is_closed else segments)
    bands = [_band(segment) for segment in segments if segment.is_wide]
    return lines, bands + [_mitre(before, after) for before, after in corners if _needs_mitre(before, after)]


def _vertices(polyline: Any) -> Array:
    """Rows of x and y, with the start width, end width and bulge of the segment that begins there."""
    dxf = polyline.dxf
    if polyline.dxftype() == "LWPOLYLINE":
        rows = np.array(polyline.get_points("xyseb"), dtype=float).reshape(-1, 5)
        rows[~rows[:, 2:4].any(axis=1), 2:4] = dxf.const_width
        return rows
    return np.array(
        [
            (
                *vertex.dxf.location.vec2,
                vertex.dxf.get("start_width", dxf.default_start_width),
                vertex.dxf.get("end_width", dxf.default_end_width),
                vertex.dxf.bulge,
            )
            for vertex in drawn_vertices(polyline)
        ],
        dtype=float,
    ).reshape(-1, 5)


def _segment(vertex: Array, following: Array) -> _Segment:
    start, end = vertex[:2], following[:2]
    start_width, end_width, bulge = vertex[2:]
    chord = end - start
    left = np.array((-chord[1], chord[0]))
    if abs(bulge) < _LEAST_BULGE:
        normal = left / math.hypot(*left)
        return _Segment(np.array((start, end)), np.array((normal, normal)), start_width, end_width)
    # The bulge is the tangent of a quarter of the arc's angle, and positive anticlockwise.
    sweep = 4 * math.atan(bulge)
    centre = (start + end) / 2 + left / (2 * math.tan(sweep / 2))
    x, y = start - centre
    angles = arc_angles(math.degrees(math.atan2(y, x)), math.degrees(sweep))
    outward = np.column_stack((np.cos(angles), np.sin(angles)))
    points = centre + math.hypot(x, y) * outward
    points[0], points[-1] = start, end
    return _Segment(points, -np.sign(bulge) * outward, start_width, end_width)


def _band(segment: _Segment) -> Array:
    """The closed ring round a segment that has a width."""
    points = segment.points
    along = np.concatenate(([0], np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1))))
    widths = np.interp(along, (0, along[-1]), (segment.start_width, segment.end_width))
    aside = segment.normals * widths[:, None] / 2
    left, right = points + aside, points - aside
    return np.concatenate((left, right[::-1], left[:1]))


def _needs_mitre(before: _Segment, after: _Segment) -> bool:
    turns = not np.allclose(before.normals[-1], after.normals[0], rtol=0, atol=_SAME_NORMAL)
    return bool(before.end_width and after.start_width) and turns


def _mitre(before: _Segment, after: _Segment) -> Array:
    """The ring that fills the wedge between two bands, on the outside of their corner."""
    corner = after.points[0]
    first, second = before.normals[-1], after.normals[0]
    if first[0] * second[1] > first[1] * second[0]:  # a left turn, whose outside is on the right
        first, second = -first, -second
    edge = [corner + first * before.end_width / 2, corner + second * after.start_width / 2]
    half_turn_cosine = math.hypot(*(first + second)) / 2
    if math.isclose(before.end_width, after.start_width) and half_turn_cosine > 1 / _LONGEST_MITRE:
        bisector = (first + second) / (2 * half_turn_cosine)
        edge.insert(1, corner + bisector * after.start_width / 2 / half_turn_cosine)
    return np.array((corner, *edge, corner))
