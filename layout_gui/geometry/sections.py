"""A mesh as a draughtsman shows it: where a plane cuts it, and the lines of its outline."""

from typing import Any

import numpy as np
import shapely

from layout_gui.geometry import shells
from layout_gui.geometry.assemblies import Piece
from layout_gui.geometry.vectors import Array

_FINEST = 0.01  # mm
_OFF_VERTICES = 1.3e-6  # mm; so that no vertex lies in the plane
_EDGE_ON = 1e-4  # mm; a triangle that looks about this thin is seen edge-on


def _joined(segments: Array) -> shapely.Geometry:
    """Line segments merged into polylines, without those of no length."""
    segments = segments[(segments[:, 0] != segments[:, 1]).any(axis=1)]
    return shapely.line_merge(shapely.multilinestrings(shapely.linestrings(segments)))


def section(piece: Piece, axes: Array, depth: float) -> list[shapely.Geometry]:
    """The areas of a piece's solids and the lines of its sheets, at a depth along the last axis."""
    mesh, depth = piece.mesh, depth + _OFF_VERTICES
    vertices = axes @ mesh.vertices
    above = (vertices[2] > depth)[mesh.triangles]
    sides = np.flatnonzero(above != np.roll(above, -1, axis=1))
    if not len(sides):
        return []
    # In one order for both of an edge's triangles, so that they agree on its point to the last bit.
    start, end = (vertices[:, each] for each in np.sort(shells.ends_of(mesh, sides), axis=0))
    segments = (start + (end - start) * (depth - start[2]) / (end[2] - start[2]))[:2].T.reshape(-1, 2, 2)
    lines: Any = shapely.simplify(_joined(segments), _FINEST)
    if lines.is_empty:
        return []
    faces, cuts, dangles, _ = shapely.polygonize_full([shapely.node(lines)])
    regions = shapely.get_parts(faces)
    inner = shapely.get_coordinates(shapely.point_on_surface(regions))
    filled = piece.holds(axes.T @ np.array((*inner.T, np.full(len(inner), depth))))
    metal = shapely.union_all(regions[filled])
    open_lines = [cuts, dangles] if piece.closed.all() else [lines - metal]
    return [each for each in shapely.get_parts([metal, *open_lines]) if not each.is_empty]


def outline(piece: Piece, axes: Array) -> Array:
    """The silhouette and the free edges of a piece, hidden ones too, as seen along the last axis."""
    mesh = piece.mesh
    first, second, loose = piece.edges
    vertices = (axes @ mesh.vertices)[:2].T
    a, b, c = (vertices[mesh.triangles[:, corner]] for corner in range(3))
    (ux, uy), (vx, vy) = (b - a).T, (c - a).T
    # A triangle that is seen edge-on counts as turned away.
    facing = ux * vy - uy * vx > _EDGE_ON * (np.abs(ux) + np.abs(uy) + np.abs(vx) + np.abs(vy))
    sides = np.concatenate((first[facing[first // 3] != facing[second // 3]], loose))
    segments = vertices[shells.ends_of(mesh, sides).T].round(3)
    backward = (segments[:, 0] - segments[:, 1]) @ (1, 1e-3) > 0
    segments[backward] = segments[backward, ::-1]
    return shapely.get_parts(shapely.simplify(_joined(np.unique(segments, axis=0)), _FINEST))
