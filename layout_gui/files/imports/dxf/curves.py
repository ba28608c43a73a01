"""Turns one entity into chords, as rows of x, y and z in the space of its block."""

import math
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from layout_gui.files.imports.dxf import polylines
from layout_gui.geometry.vectors import Array

_SAGITTA = 2e-5  # of a curve's size
_SPLINE_CHORDS = 360  # along a whole periodic spline
_LEAST_CHORDS = 16  # from one knot to the next
_SAME_ANGLE = 1e-9  # degrees
_SAME_POINT = 1e-9  # of the longest step between a spline's fit points
# The attributes that each entity must have. ezdxf makes up whatever is missing, such as a radius of 1.
_NEEDED = {
    "LINE": ("start", "end"),
    "CIRCLE": ("center", "radius"),
    "ARC": ("center", "radius", "end_angle"),
    "ELLIPSE": ("center", "major_axis", "ratio"),
}


class Stroke(NamedTuple):
    """A run of chords that an entity draws."""

    points: Array
    filled: bool = False  # the points run round a piece of a wide polyline


def is_curve(entity: Any) -> bool:
    if entity.dxftype() == "POLYLINE":
        return entity.is_2d_polyline or entity.is_3d_polyline
    return entity.dxftype() in (*_NEEDED, "SPLINE", "LWPOLYLINE")


def plane(entity: Any) -> Array:
    """The axes of an entity's own plane, which an extrusion of -Z mirrors."""
    frame = entity.ocs()
    return _points((frame.ux, frame.uy, frame.uz))


def strokes(entity: Any) -> Iterator[Stroke]:
    """The strokes that an entity draws. A damaged one raises ValueError, or any error of ezdxf's."""
    kind, dxf = entity.dxftype(), entity.dxf
    if not all(map(dxf.hasattr, _NEEDED.get(kind, ()))):
        raise ValueError("the entity is incomplete")
    if kind == "LINE":
        yield Stroke(_points((dxf.start, dxf.end)))
    elif kind == "CIRCLE":
        yield _arc(entity, 0, 360)
    elif kind == "ARC":
        # From 0° to 360° is a whole circle, but from an angle to itself is nothing.
        if not math.isclose(dxf.start_angle, dxf.end_angle, abs_tol=_SAME_ANGLE):
            yield _arc(entity, dxf.start_angle % 360, (dxf.end_angle - dxf.start_angle) % 360 or 360)
    elif kind == "ELLIPSE":
        yield Stroke(_points(entity.flattening(_SAGITTA * dxf.major_axis.magnitude or 1)))
    elif kind == "SPLINE":
        yield Stroke(_spline(entity))
    elif kind == "POLYLINE" and entity.is_3d_polyline:
        points = _points(vertex.dxf.location for vertex in polylines.drawn_vertices(entity))
        yield Stroke(np.concatenate((points, points[:1])) if entity.is_closed else points)
    else:
        yield from _flat_polyline(entity)


def _points(vertices: Iterable[Any]) -> Array:
    return np.array([tuple(vertex) for vertex in vertices], dtype=float).reshape(-1, 3)


def _arc(entity: Any, start: float, sweep: float) -> Stroke:
    angles = polylines.arc_angles(start, sweep)
    circle = np.column_stack((np.cos(angles), np.sin(angles), 0 * angles))
    return Stroke((entity.dxf.center.xyz + abs(entity.dxf.radius) * circle) @ plane(entity))


def _flat_polyline(entity: Any) -> Iterator[Stroke]:
    elevation, axes = entity.dxf.elevation, plane(entity)
    height = elevation if entity.dxftype() == "LWPOLYLINE" else elevation[2]
    lines, patches = polylines.lines_and_patches(entity)
    for figures, filled in ((lines, False), (patches, True)):
        for points in figures:
            yield Stroke(points @ axes[:2] + height * axes[2], filled)


def _spline(entity: Any) -> Array:
    from ezdxf.math import closed_uniform_bspline

    if entity.closed and not entity.control_point_count():
        return _loop_through(_points(entity.fit_points))
    tool = entity.construction_tool()
    controls = _points(tool.control_points)
    tolerance = 5 * _SAGITTA * float(np.ptp(controls, axis=0).max()) or 1
    points = _flattened(tool, tolerance)
    if entity.closed and math.dist(points[0], points[-1]) > 10 * tolerance:
        # Some programs give each control point of a closed spline once, and leave the wrapping to the reader.
        weights = list(entity.weights) or None
        return _flattened(closed_uniform_bspline(controls, tool.order, weights), tolerance)
    return points


def _flattened(spline: Any, tolerance: float) -> Array:
    """Points along a spline. The chords of a clamped one stay within `tolerance` of it."""
    if spline.is_clamped:
        return _points(spline.flattening(tolerance))
    # A periodic spline exists only between its inner knots, and ezdxf would follow it far beyond them.
    return _points(spline.points(_steps(np.unique(spline.knots()[spline.degree : spline.count + 1]))))


def _steps(knots: Array) -> Array:
    """The parameter values that go in even steps from each knot to the next."""
    chords = max(_SPLINE_CHORDS // (len(knots) - 1), _LEAST_CHORDS)
    return np.append(np.linspace(knots[:-1], knots[1:], chords, endpoint=False, axis=1), knots[-1])


def _loop_through(fit_points: Array) -> Array:
    """The periodic cubic through some points, which ezdxf would leave open."""
    from scipy.interpolate import CubicSpline

    steps = np.linalg.norm(np.roll(fit_points, -1, axis=0) - fit_points, axis=1)
    distinct = steps > _SAME_POINT * steps.max()
    points = fit_points[distinct]
    knots = np.concatenate(([0], np.cumsum(steps[distinct])))
    spline = CubicSpline(knots, np.concatenate((points, points[:1])), bc_type="periodic")
    return spline(_steps(knots))
