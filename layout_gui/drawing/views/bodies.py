"""Elements as seen in a view: in section where they lie in its plane, and in silhouette where they do not."""

import math
from collections.abc import Iterator
from functools import cache, lru_cache, singledispatch

import numpy as np
import shapely

from layout_gui.beams.routes import Visit
from layout_gui.design.elements import Element
from layout_gui.drawing.primitives import Label, Layer, Shape, areas, ring
from layout_gui.geometry.bodies import Solid
from layout_gui.geometry.shapes.lathes import Frustum, Lathe
from layout_gui.geometry.shapes.slabs import Slab
from layout_gui.geometry.vectors import Array
from layout_gui.geometry.views import View

_ROUGH_RIM = 32  # points round a rim, in a drag
_SMOOTH_RIM = 128  # points round a rim, at rest
_LEAST_AREA = 1e-9  # mm²; a smaller triangle is seen from its edge
_UNION_GRID = 1e-6  # mm; the precision to which triangles are merged
_SQUARE_ON = 0.99999  # the cosine past which a fold's plane is the view's
_SIDE_ON = 1e-3  # the cosine under which an axis lies in the view's plane
_NORMAL_IN_VIEW = 0.99  # the share of a normal that a view shows, past which a part is seen from its side
_NORMAL_END_ON = 0.1  # and under which the normal gives a label no side


def shapes(solid: Solid, element: Element, view: View, path: str, rough: bool) -> Iterator[Shape]:
    """The shapes of one of an element's solids, with their owner and their path."""
    layer = Layer(element.look) if solid.name == solid.owner else Layer.BLOCK
    for shape in outlines(solid, layer, view, _ROUGH_RIM if rough else _SMOOTH_RIM):
        yield Shape(shape.points, shape.layer, solid.owner, shape.closed, path, shape.holes)


@singledispatch
def outlines(solid: Solid, layer: Layer, view: View, count: int) -> Iterator[Shape]:
    """The outlines of a solid, with `count` points round a rim.

    A solid of a class that is not registered here is drawn from its mesh.
    """
    mesh = solid.mesh()
    triangles = np.asarray(shapely.polygons(view.project(mesh.vertices)[mesh.triangles]))
    yield from areas(
        shapely.union_all(triangles[shapely.area(triangles) > _LEAST_AREA], grid_size=_UNION_GRID), layer
    )


def is_in_section(slab: Slab, view: View) -> bool:
    """Whether the view looks square on to a slab's fold plane."""
    return view.facing(slab.frame.axes[1]) > _SQUARE_ON


def section(slab: Slab, view: View, count: int) -> Array:
    """Points of the face where the fold plane cuts it."""
    return view.project(slab.frame.world(slab.face(*_across(count))))


@cache
def _across(count: int) -> tuple[Array, Array]:
    """The azimuths, and the shares of the way to the edge, of points across a face in the fold plane."""
    shares = np.linspace(-1, 1, count)
    return np.where(shares < 0, math.pi, 0.0), np.abs(shares)


@cache
def _over_face(count: int, curved: bool) -> tuple[Array, Array]:
    """The azimuths and shares of points round a face's edge, closed, and then on inner rings.

    Those stand out behind a deep dish that is seen from the side.
    """
    edge = np.linspace(0, math.tau, count + 1)
    inner = np.linspace(0, 1, count // 16, endpoint=False) if curved else np.empty(0)
    azimuths, shares = np.meshgrid(edge[:-1:2], inner)
    return np.append(edge, azimuths), np.append(np.ones(count + 1), shares)


@lru_cache(maxsize=32)
def _surface_points(slab: Slab, count: int, in_section: bool) -> Array:
    """Points of the face, and then those of the back in the opposite order. Kept for the second view."""
    face = slab.face(*(_across(3 * count // 4 + 1) if in_section else _over_face(count, bool(slab.quadric))))
    return slab.frame.world(np.concatenate((face, slab.behind(face)[:, ::-1]), axis=1))


@outlines.register
def _slab(slab: Slab, layer: Layer, view: View, count: int) -> Iterator[Shape]:
    in_section = is_in_section(slab, view)
    points = view.project(_surface_points(slab, count, in_section))
    yield Shape(points if in_section else hull(points), layer)
    if layer is Layer.MIRROR:
        line = points[: len(points) // 2 if in_section else count + 1]
        if slab.blank.margin or slab.blank.rectangular:
            line = _optical_surface(slab, view, count, line if in_section else None)
        yield Shape(line, Layer.SURFACE, closed=False)


def _optical_surface(slab: Slab, view: View, count: int, cut: Array | None) -> Array:
    """The part of a section that lies within the rim, or else that rim."""
    if cut is None:
        return view.project(slab.frame.world(slab.rim(_over_face(count, False)[0])))
    azimuths, shares = _across(len(cut))
    within = slab.half_width / slab.squeeze / slab.halves[0]
    return view.project(slab.frame.world(slab.face(azimuths, shares * within)))


@outlines.register
def _lathe(lathe: Lathe, layer: Layer, view: View, count: int) -> Iterator[Shape]:
    axis = lathe.frame.axis(2)
    profile = np.array(lathe.profile, dtype=float)
    inner = min(lathe.profile)[0]
    origin = view.project(lathe.frame.origin)
    if view.facing(axis) < _SIDE_ON:
        x, y = view.flat(axis)
        right, left = (origin + profile @ np.array(((-y * side, x * side), (x, y))) for side in (1, -1))
        for outline in (right, left) if inner > 0 else (np.concatenate((right, left[::-1])),):
            yield Shape(outline, layer)
        return
    axes = view.project(lathe.frame.axes.T)
    around = ring(count) @ axes[:2]

    def rings(corners: Array) -> Array:
        return (origin + corners[:, :1, None] * around + corners[:, 1:, None] * axes[2]).reshape(-1, 2)

    holes = (rings(np.array([[inner, 0]])),) if inner > 0 else ()
    yield Shape(hull(rings(profile)), layer, holes=holes)


@outlines.register
def _frustum(frustum: Frustum, layer: Layer, view: View, count: int) -> Iterator[Shape]:
    yield Shape(hull(view.project(frustum.frame.world(frustum.corners().reshape(-1, 3).T))), layer)


def hull(points: Array) -> Array:
    """The corners of the convex hull of points in a plane."""
    return shapely.get_coordinates(shapely.convex_hull(shapely.linestrings(points)))


def label(visit: Visit, solid: Solid | None, view: View, path: str) -> Label:
    """An element's label, which goes behind a mirror and beside any other body."""
    element = visit.element
    x, y = view.flat(visit.normal)
    normal_in_view = math.hypot(x, y)
    anchor = view.flat(visit.position)
    reach = (element.aperture or 0) / 2
    if isinstance(solid, Slab) and visit.reflects:
        toward = (-x, -y)
        reach = solid.thickness + reach * (1 - normal_in_view)
    else:
        toward = (abs(y), -x if y > 0 else x)
        if element.is_feed and solid:
            anchor = view.flat(solid.centre)
        elif normal_in_view > _NORMAL_IN_VIEW and element.fold_angle is None:
            anchor = (anchor[0] + toward[0] * reach, anchor[1] + toward[1] * reach)
            reach = 0
    toward = (
        (toward[0] / normal_in_view, toward[1] / normal_in_view)
        if normal_in_view > _NORMAL_END_ON
        else (0.0, 1.0)
    )
    return Label(element.name, anchor, element.name, Layer(element.look), path, reach, toward)
