"""Surfaces as triangles."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import shapely

from layout_gui.geometry.frames import Frame
from layout_gui.geometry.vectors import Array

_DECIMALS = 9  # of mm; corners that agree to so many are one vertex
_SAME_PLACE = 1e-9  # mm


class Mesh(NamedTuple):
    """A surface of triangles, whose corners run anticlockwise as seen from outside."""

    vertices: Array  # three rows
    triangles: Array  # a row of three indices for each

    @property
    def corners(self) -> Array:
        """The corners of all triangles, by triangle, corner and coordinate."""
        return self.vertices.T[self.triangles]

    @property
    def volume(self) -> float:
        """The signed volume that a closed mesh encloses, in mm³."""
        return float(np.linalg.det(self.corners - self.vertices[:, 0]).sum() / 6)

    def placed(self, frame: Frame) -> "Mesh":
        return Mesh(frame.world(self.vertices), self.triangles)

    def inverted(self) -> "Mesh":
        """The same surface, turned inside out."""
        return Mesh(self.vertices, self.triangles[:, ::-1])


def joined(meshes: Iterable[Mesh]) -> Mesh:
    corners = np.concatenate([mesh.corners for mesh in meshes])
    return from_corners(corners)


def from_corners(corners: Array) -> Mesh:
    """The mesh of some triangles' corners. Corners that coincide merge, and collapsed triangles go."""
    points = corners.reshape(-1, 3).round(_DECIMALS) + 0.0  # the sum turns -0.0 into 0.0
    order = np.lexsort(points.T)
    points = points[order]
    is_new = np.append(True, (points[1:] != points[:-1]).any(axis=1))
    indices = np.empty(len(order), dtype=np.int64)
    indices[order] = np.cumsum(is_new) - 1
    return Mesh(points[is_new].T, _distinct(indices.reshape(-1, 3)))


def _distinct(triangles: Array) -> Array:
    """The triangles that have three different vertices."""
    return triangles[(triangles != np.roll(triangles, 1, axis=1)).all(axis=1)]


def of_rings(rings: Array) -> Mesh:
    """The bands between closed rings, given by ring, point and coordinate.

    With rings that run anticlockwise about z, a band that rises faces away from z.
    """
    count, around = rings.shape[:2]
    indices = np.arange(count * around).reshape(count, around)
    collapsed = np.ptp(rings, axis=1).max(axis=1) < _SAME_PLACE
    indices[collapsed] = indices[collapsed, :1]
    if np.abs(rings[0] - rings[-1]).max() < _SAME_PLACE:
        indices[-1] = indices[0]
    following = np.roll(indices, -1, axis=1)
    a, b, c, d = indices[:-1], following[:-1], following[1:], indices[1:]
    triangles = np.concatenate((np.stack((a, b, c), axis=2), np.stack((a, c, d), axis=2))).reshape(-1, 3)
    return Mesh(rings.reshape(-1, 3).T, _distinct(triangles))


def triangles_of(area: shapely.Geometry | Array) -> Array:
    """The triangulation of flat areas, by triangle, corner and coordinate. Each runs anticlockwise."""
    pieces = shapely.orient_polygons(shapely.get_parts(shapely.constrained_delaunay_triangles(area)))
    return shapely.get_coordinates(pieces).reshape(-1, 4, 2)[:, :3]


def extruded(area: shapely.Geometry, bottom: float, top: float) -> Mesh:
    """The closed mesh of a flat area that is extruded along z, from `bottom` to `top`."""

    def raised(points: Array, level: float) -> Array:
        return np.concatenate((points, np.full((*points.shape[:-1], 1), level)), axis=-1)

    lid = triangles_of(area)
    parts = [from_corners(raised(lid, top)), from_corners(raised(lid, bottom)).inverted()]
    for ring in shapely.get_rings(shapely.orient_polygons(shapely.get_parts(area))):
        points = shapely.get_coordinates(ring)[:-1]
        parts.append(of_rings(np.array((raised(points, bottom), raised(points, top)))))
    return joined(parts)
