"""What stands around the optics, for a CAD kernel. Needs the extra `cad`."""

import contextlib
from typing import Any

import build123d as cad
import numpy as np
import shapely
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeSolid, BRepBuilderAPI_Sewing
from OCP.ShapeFix import ShapeFix_Solid

from layout_gui.analysis.result import Layout
from layout_gui.design.barriers import Barrier, Plate
from layout_gui.design.enclosures import Enclosure
from layout_gui.design.keys import DesignError
from layout_gui.design.mechanics import Extrusion
from layout_gui.drawing.three_d import space
from layout_gui.files.exports.cad_solids import placed, solid_of
from layout_gui.geometry import shells
from layout_gui.geometry.assemblies import Piece
from layout_gui.geometry.frames import Frame
from layout_gui.geometry.shapes.cups import Cup
from layout_gui.geometry.shapes.models import Model
from layout_gui.geometry.shapes.prisms import LINE_WIDTH
from layout_gui.geometry.shapes.walls import Panel, PanelEdge
from layout_gui.geometry.vectors import Array, dot, subtract

# Each triangle, and each side of an outline, is a face that takes some 4 kB of the file.
MOST_TRIANGLES = 1_000
MOST_CORNERS = 20_000
_SKIN = 1.0  # mm; the cartridge is only a bound, so its metal lies outside that
_THROUGH = 1.0  # mm; how far a drill runs out past a face
_LEAST_AREA_VECTOR = 1e-12  # mm²; a triangle with a shorter area vector is degenerate


def barrier(layout: Layout, record: Barrier) -> cad.Shape:
    """The solid of a plate or an enclosure, with its holes drilled."""
    if isinstance(record, Plate):
        return _plate(space.shown_panel(layout, record))
    return _enclosure(record) if isinstance(record, Enclosure) else solid_of(record.body)


def _plate(panel: Panel) -> cad.Shape:
    assert panel.outline
    drills = [_rod(bore.frame, bore.radius, -panel.thickness - _THROUGH, _THROUGH) for bore in panel.bores]
    return _difference(_block(panel.frame, panel.outline, -panel.thickness, 0), drills)


def _enclosure(enclosure: Enclosure) -> cad.Shape:
    hollow = enclosure.body
    wall = enclosure.thickness
    half_height = enclosure.height / 2
    half_x, half_y, is_round = hollow.outline
    outside = _block(
        hollow.frame,
        PanelEdge(half_x + wall, half_y + wall, is_round),
        -half_height - wall,
        half_height + wall,
    )
    # A port beside a cylinder's axis meets its wall at a slant, so each is drilled from the middle on.
    drills = [
        _rod(
            bore.frame, bore.radius, dot(subtract(hollow.middle, bore.centre), bore.direction), half_x + wall
        )
        for bore in enclosure.bores
    ]
    return _difference(outside, [_block(hollow.frame, hollow.outline, -half_height, half_height), *drills])


def cartridge(cup: Cup) -> cad.Shape:
    """An open cup whose inside is the cartridge's bound."""
    top = max(cup.top, cup.floor + _SKIN)
    outside = _rod(cup.frame, cup.radius + _SKIN, cup.floor - _SKIN, top)
    return _difference(outside, [_rod(cup.frame, cup.radius, cup.floor, top + _THROUGH)])


def keepout(record: Extrusion, notes: list[str]) -> cad.Shape:
    """The solid of an extruded keep-out, or its bounding box if it has too many corners."""
    frame = record.body.frame
    half_depth = record.depth / 2
    if record.radius:
        return _rod(frame, record.radius, -half_depth, half_depth)
    # The figure of the checks has lost its finest detail.
    pieces = shapely.get_parts(shapely.get_parts(record.figure()))
    is_area = shapely.get_dimensions(pieces) == 2
    area = shapely.union_all(
        [*pieces[is_area], *shapely.buffer(pieces[~is_area], LINE_WIDTH / 2, quad_segs=2)]
    )
    if (count := shapely.get_num_coordinates(area)) > MOST_CORNERS:
        notes.append(f"{record.name} comes as its box: it has {count:,} corners, over {MOST_CORNERS:,}.")
        area = shapely.envelope(area)
    solids = []
    for polygon in shapely.get_parts(area):
        outer, *holes = (
            cad.Wire.make_polygon([(x, y, -half_depth) for x, y in ring.coords[:-1]])
            for ring in shapely.get_rings(polygon)
        )
        solids.append(placed(cad.Solid.extrude(cad.Face(outer, holes), (0, 0, record.depth)), frame))
    return _as_one(solids)


def model(body: Model, file: str, placing: str, notes: list[str]) -> cad.Shape:
    """A CAD model sewn from its triangles, or its bounding box if they are too many or fail to sew.

    `placing` tells the user where its own file goes in place of the box.
    """
    assembly = body.assembly
    subject = f"The CAD model {body.name} ({file})"
    if assembly.count <= MOST_TRIANGLES:
        with contextlib.suppress(Exception):  # the kernel's exceptions share no narrower base
            shape = _as_one([placed(part, body.frame) for piece in assembly.pieces for part in _sewn(piece)])
            if shape.is_valid:
                notes.append(f"{subject} comes as its {assembly.count:,} triangles.")
                return shape
    notes.append(f"{subject} comes only as the box around it. Add its own file in CAD, {placing}.")
    return _box(body.frame, assembly.low, assembly.high)


def _sewn(piece: Piece) -> list[Any]:
    """The solids of a piece of a model, or its faces if it is open."""
    sewing = BRepBuilderAPI_Sewing()
    has_area = np.linalg.norm(shells.area_vectors(piece.mesh), axis=1) > _LEAST_AREA_VECTOR
    for corners in piece.mesh.corners[has_area].tolist():
        sewing.Add(cad.Face(cad.Wire.make_polygon(corners)).wrapped)
    sewing.Perform()
    sewn = cad.Compound.cast(sewing.SewedShape())
    if not piece.closed.all():
        return list(sewn.get_top_level_shapes())
    solid = BRepBuilderAPI_MakeSolid()
    for shell in sewn.shells():
        solid.Add(shell.wrapped)
    # This tells a cavity from a second solid.
    fix = ShapeFix_Solid(solid.Solid())
    fix.Perform()
    return list(cad.Compound.cast(fix.Shape()).solids())


def _box(frame: Frame, low: Array, high: Array) -> cad.Solid:
    sizes = np.maximum(high - low, LINE_WIDTH)  # a sheet has no thickness
    corner = (low + high - sizes) / 2
    return placed(cad.Solid.make_box(*sizes.tolist(), cad.Plane(corner.tolist())), frame)


def _rod(frame: Frame, radius: float, bottom: float, top: float) -> cad.Solid:
    return placed(cad.Solid.make_cylinder(radius, top - bottom, cad.Plane((0, 0, bottom))), frame)


def _block(frame: Frame, outline: PanelEdge, bottom: float, top: float) -> cad.Solid:
    half_x, half_y, is_round = outline
    if is_round:
        return _rod(frame, half_x, bottom, top)
    return placed(
        cad.Solid.make_box(2 * half_x, 2 * half_y, top - bottom, cad.Plane((-half_x, -half_y, bottom))), frame
    )


def _difference(solid: cad.Solid, tools: list[cad.Solid]) -> cad.Shape:
    left: Any = solid.cut(*tools) if tools else solid
    return _as_one(cad.ShapeList(left if isinstance(left, list) else [left]).solids())


def _as_one(shapes: list[Any]) -> cad.Shape:
    if not shapes:
        raise DesignError("its holes leave nothing of it")
    return shapes[0] if len(shapes) == 1 else cad.Compound(shapes)
