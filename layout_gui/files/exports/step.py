"""Named solids as STEP, in the design's frame. Needs the extra `cad`."""

import math
import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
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

from layout_gui.analysis.legs import Leg, LegEnd
from layout_gui.analysis.result import Analysis
from layout_gui.analysis.solids import Frame, Lathe, Slab, Solid
from layout_gui.design.keys import DesignError
from layout_gui.files.exports.options import Options
from layout_gui.optics.conics import Conic
from layout_gui.optics.vectors import Array, along

_RIM = np.arange(96) * math.pi / 48
_KERNEL_PRECISION = 1e-6  # mm


def write(analysis: Analysis, path: Path, options: Options) -> None:
    makers: list[tuple[str, Callable[[], cad.Solid]]] = [
        (name, partial(_body, solid)) for name, solid in analysis.solids.items()
    ]
    legs = [leg for each in analysis.paths for leg in each.legs if leg.is_own and leg.length > 1e-3]
    makers += [(leg.name, partial(_envelope, leg)) for leg in legs]
    solids: list[cad.Solid] = []
    for name, make in makers:
        options.progress(len(solids) / (len(makers) + 1))
        try:
            solid = make()
        except Exception as error:  # the kernel's exceptions share no narrower base
            raise DesignError(f"no solid can be made of {name}: {error}") from None
        solid.label = f"NAME{len(solids) + 1}"
        solids.append(solid)
    cad.export_step(cad.Compound(label="NAME0", children=solids), path)
    text = path.read_text(encoding="ascii")
    if not text.rstrip().endswith("END-ISO-10303-21;"):
        raise OSError(0, "It was cut short; the disk may be full")
    names = [analysis.design.name, *(name for name, _ in makers)]
    path.write_text(
        re.sub(r"'NAME(\d+)'", lambda found: f"'{_escaped(names[int(found[1])])}'", text), "ascii"
    )


def _placed(solid: cad.Solid, frame: Frame) -> cad.Solid:
    x, _, z = frame.axes.tolist()
    return solid.transform_shape(cad.Plane(frame.origin[:, 0].tolist(), x, z).reverse_transform)


def _body(solid: Solid) -> cad.Solid:
    if isinstance(solid, Slab):
        return _placed(_slab(solid, solid.thickness), solid.frame)
    assert isinstance(solid, Lathe)
    if solid.square:
        corners = [(math.sqrt(2) * max(radius, 1e-3), z) for radius, z in solid.profile[1:3]]
        squares = [cad.Wire.make_polygon([(r, 0, z), (0, r, z), (-r, 0, z), (0, -r, z)]) for r, z in corners]
        return _placed(cad.Solid.make_loft(squares, ruled=True), solid.frame)
    outline = cad.Wire.make_polygon([(radius, 0, z) for radius, z in dict.fromkeys(solid.profile)])
    return _placed(cad.Solid.revolve(cad.Face(outline), 360, cad.Axis.Z), solid.frame)


def _slab(slab: Slab, thickness: float) -> cad.Solid:
    if slab.conic:
        face = _conic_face(slab.conic, slab.face(_RIM, np.ones(1)))
    else:
        face = cad.Face(cad.Wire([cad.Edge.make_ellipse(slab.half_width / slab.squeeze, slab.half_width)]))
    return cad.Solid.extrude(face, (0, 0, -thickness))


def _conic_face(conic: Conic, rim: Array) -> cad.Face:
    """The exact conic as a rational quadratic patch, trimmed to its rim.

    Write the conic as A(P) = h z, and let d be its diameter through the origin, scaled to a z of 1. Then each
    point t of the tangent plane gives the point (t + d A(t) / h) / (1 + A(d) A(t) / h²) of the surface. This
    has no pole within a mirror, and is the same for all three families.
    """
    cos, sin = math.cos(conic.incidence), math.sin(conic.incidence)
    h, lean = 4 * conic.focal_length * cos, conic.skew * sin / cos
    a = 1 + lean**2 - (lean * sin + conic.skew * cos) ** 2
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
    knots = [_array(Array1_double, each.tolist()) for each in (u_knots, v_knots)]
    repeats = _array(Array1_int, [3, 1, 3])
    surface = Geom_BSplineSurface(net, net_weights, *knots, repeats, repeats, 2, 2)
    loop = cad.Edge.make_spline([(*point, 0) for point in parameters.T.tolist()], periodic=True)
    trim = GeomAPI.To2d_s(BRep_Tool.Curve_s(loop.wrapped, 0.0, 0.0), gp_Pln())
    wire = BRepBuilderAPI_MakeWire(BRepBuilderAPI_MakeEdge(trim, surface).Edge()).Wire()
    face = BRepBuilderAPI_MakeFace(surface, wire, True).Face()
    BRepLib.BuildCurves3d_s(face, _KERNEL_PRECISION, MaxSegment=200)
    return cad.Face(face)


def _array(kind: Any, values: list[float]) -> Any:
    array = kind(1, len(values))
    for index, value in enumerate(values, 1):
        array.SetValue(index, value)
    return array


def _blossoms(values: Array) -> tuple[Array, Array, Array]:
    """The control values of t and of t² in a quadratic spline that spans some values and has a knot at 0."""
    low, high = 1.02 * values.min(), 1.02 * values.max()
    return (
        np.array((low, low / 2, high / 2, high)),
        np.array((low**2, 0, 0, high**2)),
        np.array((low, 0, high)),
    )


def _envelope(leg: Leg) -> cad.Solid:
    s = np.linspace(leg.low - 0.1, leg.high + 0.1, 41)
    points = [(radius, 0, z) for radius, z in zip(leg.radii(s).tolist(), s.tolist(), strict=True)]
    axis = cad.Wire.make_polygon([points[-1], (0, 0, s[-1]), (0, 0, s[0]), points[0]], close=False)
    outline = cad.Wire([cad.Edge.make_spline(points), *axis.edges()])
    solid = _placed(cad.Solid.revolve(cad.Face(outline), 360, cad.Axis.Z), leg.frame)
    for end in filter(None, (leg.feed_end, leg.sky_end)):
        if end.mirror:
            solid = _cut_to_mirror(solid, end)
        else:
            solid = _largest(solid.split(cad.Plane(end.position, z_dir=end.normal)))
    return solid


def _cut_to_mirror(solid: cad.Solid, end: LegEnd) -> cad.Solid:
    """Cut on the mirror's face, and beyond its rim on a plane through its hindmost point."""
    mirror = end.mirror
    assert mirror and mirror.conic
    hindmost = along(end.position, end.normal, -(mirror.depth if mirror.conic.focal_length < 0 else 0) - 0.01)
    solid = _largest(solid.split(cad.Plane(hindmost, z_dir=end.normal)))
    with cad.SkipClean():
        rest = solid.cut(_placed(_slab(mirror, 2 * mirror.depth + 1), mirror.frame))
    return _largest(rest) if rest and _largest(rest).is_valid else solid


def _largest(shapes: Any) -> cad.Solid:
    pieces = cad.ShapeList(shapes if isinstance(shapes, list) else [shapes]).solids()
    return pieces[0] if len(pieces) == 1 else max(pieces, key=lambda piece: piece.volume)


def _escaped(name: str) -> str:
    """A name as ISO 10303-21 spells it. The kernel would garble what is not ASCII."""
    name = name.replace("\\", "\\\\").replace("'", "''")
    return re.sub(r"[^ -~]+", lambda run: f"\\X2\\{run[0].encode('utf-16-be').hex().upper()}\\X0\\", name)
