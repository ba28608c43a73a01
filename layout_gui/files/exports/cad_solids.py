"""Bodies as the exact solids of a CAD kernel. Needs the extra `cad`."""

import math
from functools import singledispatch
from typing import Any

import build123d as cad
import numpy as np
from OCP.BRep import BRep_Tool
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeEdge, BRepBuilderAPI_MakeFace, BRepBuilderAPI_MakeWire
from OCP.BRepLib import BRepLib
from OCP.collections import Array1_double, Array1_int, Array2_double, Array2_gp_Pnt
from OCP.Geom import Geom_BSplineSurface
from OCP.GeomAPI import GeomAPI
from OCP.gp import gp_Pln, gp_Pnt

from layout_gui.design.keys import DesignError
from layout_gui.geometry.bodies import FINELY_AROUND, Body
from layout_gui.geometry.frames import Frame
from layout_gui.geometry.quadrics import Quadric
from layout_gui.geometry.shapes.lathes import Frustum, Lathe
from layout_gui.geometry.shapes.slabs import Slab
from layout_gui.geometry.vectors import Array

_KERNEL_PRECISION = 1e-6  # mm
_MOST_SEGMENTS = 200  # of the spline that the kernel fits to a trimmed edge
_LEAST_SKIRT = 1.5  # times the size of the rim that it surrounds
_PATCH_OVERSIZE = 1.02  # so that a rim lies clear of its patch's edges


def placed(solid: Any, frame: Frame) -> Any:
    """A shape moved from a frame's own coordinates to where that frame lies."""
    x, _, z = frame.axes.tolist()
    return solid.transform_shape(cad.Plane(frame.origin[:, 0].tolist(), x, z).reverse_transform)


def largest(shapes: Any) -> cad.Solid:
    """The solid of the greatest volume in a shape, or in a list of shapes."""
    pieces = cad.ShapeList(shapes if isinstance(shapes, list) else [shapes]).solids()
    return pieces[0] if len(pieces) == 1 else max(pieces, key=lambda piece: piece.volume)


def spun(outline: cad.Wire) -> cad.Solid:
    """The solid of revolution about z of an outline in the plane y = 0."""
    return cad.Solid.revolve(cad.Face(outline), 360, cad.Axis.Z)


@singledispatch
def solid_of(body: Body) -> cad.Solid:
    """The solid of a body, in the design's frame. A class with no exact form is sewn from its mesh."""
    faces = [cad.Face(cad.Wire.make_polygon(corners)) for corners in body.mesh().corners.tolist()]
    return cad.Solid(cad.Shell(faces))


@solid_of.register
def _lathe(lathe: Lathe) -> cad.Solid:
    outline = cad.Wire.make_polygon([(radius, 0, z) for radius, z in dict.fromkeys(lathe.profile)])
    return placed(spun(outline), lathe.frame)


@solid_of.register
def _frustum(frustum: Frustum) -> cad.Solid:
    ends = [cad.Face(cad.Wire.make_polygon(corners)) for corners in frustum.corners().tolist()]
    return placed(cad.loft(ends, ruled=True).solid(), frustum.frame)


@solid_of.register
def _slab(slab: Slab) -> cad.Solid:
    if not (slab.blank.flat_back and slab.quadric):
        return placed(shell(slab, slab.thickness), slab.frame)
    deep = shell(slab, 2 * slab.depth + slab.thickness + 1)
    return placed(largest(deep.split(cad.Plane((0, 0, slab.back)))), slab.frame)


def shell(slab: Slab, thickness: float) -> cad.Solid:
    """The solid of a slab in its own frame, with a back that follows its face."""
    edge = slab.face(FINELY_AROUND, np.ones(1))
    if slab.quadric:
        face = _quadric_face(slab.quadric, edge, has_corners=slab.blank.rectangular)
    elif slab.blank.rectangular:
        face = cad.Face.make_rect(*(2 * half for half in slab.halves))
    else:
        face = cad.Face(cad.Wire([cad.Edge.make_ellipse(*slab.halves)]))
    return cad.Solid.extrude(face, (0, 0, -thickness))


def carried_on(slab: Slab, reach: float) -> cad.Shell:
    """A slab's curved face in its own frame, carried on level past its edge to `reach` mm or more."""
    assert slab.quadric
    rim = slab.face(FINELY_AROUND, np.ones(1))
    face = _quadric_face(slab.quadric, rim, slab.blank.rectangular)
    times = max(reach / float(np.hypot(*rim[:2]).min()), _LEAST_SKIRT)
    wider = cad.Matrix([[times, 0, 0, 0], [0, times, 0, 0], [0, 0, 1, 0]])
    skirt = [cad.Face.make_surface_from_curves(edge, edge.transform_geometry(wider)) for edge in face.edges()]
    return cad.Shell([face, *skirt])


def _quadric_face(quadric: Quadric, rim: Array, has_corners: bool) -> cad.Face:
    """The exact conic as a rational quadratic patch, trimmed to its rim.

    Write the conic as A(P) = h z, and let d be its diameter through the origin, scaled to a z of 1. Then each
    point t of the tangent plane gives the point (t + d A(t) / h) / (1 + A(d) A(t) / h²) of the surface. This
    has no pole within a mirror, and is the same for all three families.
    """
    cos = math.sqrt(1 - quadric.lean**2)
    h = quadric.span
    lean = quadric.rise * quadric.lean / cos**2
    a = 1 + lean**2 - (lean * quadric.lean + quadric.rise) ** 2
    x, y, z = rim
    parameters = np.array(((x - lean * z) * cos, y)) / (1 - a * z / h)
    (u, u_squared, u_knots), (v, v_squared, v_knots) = (_blossoms(values) for values in parameters)
    squares = u_squared[:, None] + v_squared
    weights = 1 + a * squares / h**2
    if weights.min() <= 0:
        raise DesignError("its rim reaches too far out on its hyperboloid")
    poles = np.stack(np.broadcast_arrays(u[:, None] / cos + lean * squares / h, v, squares / h), axis=2)
    net, net_weights = Array2_gp_Pnt(1, 4, 1, 4), Array2_double(1, 4, 1, 4)
    for i, j in np.ndindex(4, 4):
        net.SetValue(i + 1, j + 1, gp_Pnt(*(poles[i, j] / weights[i, j]).tolist()))
        net_weights.SetValue(i + 1, j + 1, float(weights[i, j]))
    knots = [_array(Array1_double, knot_vector.tolist()) for knot_vector in (u_knots, v_knots)]
    multiplicities = _array(Array1_int, [3, 1, 3])
    surface = Geom_BSplineSurface(net, net_weights, *knots, multiplicities, multiplicities, 2, 2)
    return _trimmed_face(surface, parameters, has_corners)


def _trimmed_face(surface: Any, parameters: Array, has_corners: bool) -> cad.Face:
    """The face of a surface within a rim, which is given as a row of u and a row of v."""
    wire = BRepBuilderAPI_MakeWire()
    for side in _sides([(*point, 0) for point in parameters.T.tolist()], has_corners):
        trim = GeomAPI.To2d_s(BRep_Tool.Curve_s(side.wrapped, 0.0, 0.0), gp_Pln())
        wire.Add(BRepBuilderAPI_MakeEdge(trim, surface).Edge())
    face = BRepBuilderAPI_MakeFace(surface, wire.Wire(), True).Face()
    BRepLib.BuildCurves3d_s(face, _KERNEL_PRECISION, MaxSegment=_MOST_SEGMENTS)
    return cad.Face(face)


def _sides(points: list[tuple[float, ...]], has_corners: bool) -> list[cad.Edge]:
    """One closed curve, or four that meet an eighth, three eighths and so on of the way round."""
    if not has_corners:
        return [cad.Edge.make_spline(points, periodic=True)]
    eighth = len(points) // 8
    return [cad.Edge.make_spline((2 * points)[n * eighth : (n + 2) * eighth + 1]) for n in (1, 3, 5, 7)]


def _array(kind: Any, values: list[float]) -> Any:
    """An Open CASCADE array of the class `kind`, whose indices start at 1."""
    array = kind(1, len(values))
    for index, value in enumerate(values, 1):
        array.SetValue(index, value)
    return array


def _blossoms(values: Array) -> tuple[Array, Array, Array]:
    """The control values of t and of t² in a quadratic spline that spans some values and has a knot at 0."""
    low, high = _PATCH_OVERSIZE * values.min(), _PATCH_OVERSIZE * values.max()
    return (
        np.array((low, low / 2, high / 2, high)),
        np.array((low**2, 0, 0, high**2)),
        np.array((low, 0, high)),
    )
