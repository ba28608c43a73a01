"""The round wall of a cylinder, with its holes."""

import itertools
import math
from collections.abc import Sequence

import numpy as np
import shapely

from layout_gui.geometry import hulls, meshes
from layout_gui.geometry.bodies import FINELY_AROUND
from layout_gui.geometry.contact import Surface
from layout_gui.geometry.frames import Frame
from layout_gui.geometry.meshes import Mesh
from layout_gui.geometry.shapes.walls import EDGE, INNER, OUTER, Bore, Wall, patch
from layout_gui.geometry.vectors import Array, Vector, across, dot, subtract, unit

_SPREAD = np.linspace(-1, 1, 17)  # the azimuths that each round of a search tries, as shares of its reach


def outward_depth(bores: Sequence[Bore], middle: Vector, points: Array) -> Array:
    """How far points lie inside holes that run outward from the middle of a hollow body."""
    depth = np.full(points.shape[1], -math.inf)
    for bore in bores:
        ahead = np.array(bore.direction) @ points - dot(bore.direction, middle)
        depth = np.maximum(depth, np.minimum(bore.depth(points), ahead))
    return depth


class Tube(Wall):
    """The round wall of a cylinder about its frame's z. Its holes run square to that axis."""

    def __init__(
        self,
        name: str,
        frame: Frame,
        radius: float,
        thickness: float,
        half_height: float,
        bores: Sequence[Bore],
    ) -> None:
        """Make the wall from its inner `radius` outward."""
        self.name = self.owner = name
        self.frame, self.thickness, self.half_height, self.bores = frame, thickness, half_height, bores
        self.radii = {OUTER: radius + thickness, INNER: radius}
        self.middle, self.axis = frame.place((0, 0, 0)), frame.axis(2)

    def bore_depth(self, points: Array) -> Array:
        return outward_depth(self.bores, self.middle, points)

    def bores_at(self, point: Vector) -> Sequence[Bore]:
        return [bore for bore in self.bores if dot(subtract(point, self.middle), bore.direction) > 0]

    def distance(self, points: Array) -> Array:
        x, y, z = self.frame.local(points)
        radial = np.abs(np.hypot(x, y) - self.radii[INNER] - self.thickness / 2) - self.thickness / 2
        return np.maximum(np.maximum(radial, np.abs(z) - self.half_height), self.bore_depth(points))

    def true_distance(self, points: Array) -> Array:
        x, y, z = self.frame.local(points)
        radii = np.hypot(x, y)
        foot_heights = z.clip(-self.half_height, self.half_height)
        foot_radii = radii.clip(*sorted(self.radii.values()))
        feet = np.array((np.arctan2(y, x), foot_heights, foot_radii))
        distances = np.hypot(radii - feet[2], z - feet[1])
        for bore in self.bores:
            over_hole = np.flatnonzero(outward_depth([bore], self.middle, self._wrapped(feet)) > 0)
            if len(over_hole):
                distances[over_hole] = self._to_lining(bore, points[:, over_hole])
        return distances

    def _to_lining(self, bore: Bore, points: Array) -> Array:
        """The distance in mm to a hole's lining. That meets the wall at a slant, so it is searched for."""
        direction = np.array(bore.direction)
        best = np.zeros(points.shape[1])
        for reach in math.pi / 8.0 ** np.arange(4):
            azimuths = best[:, None] + reach * _SPREAD
            inner, outer = (self.edge(bore, face, azimuths.ravel()) for face in (INNER, OUTER))
            offsets = points.repeat(len(_SPREAD), axis=1) - inner
            along = (direction @ offsets).clip(0, direction @ (outer - inner))
            gaps = np.linalg.norm(offsets - np.outer(direction, along), axis=0).reshape(azimuths.shape)
            best = azimuths[np.arange(len(best)), gaps.argmin(axis=1)]
        return gaps.min(axis=1)

    def normal_at(self, point: Vector) -> Vector:
        outward = across(subtract(point, self.middle), self.axis)
        return unit(outward) if math.hypot(*outward) > 1e-9 else self.frame.axis(0)

    def pierced(self, start: Vector, direction: Vector) -> list[tuple[float, int]]:
        offset = subtract(start, self.middle)
        flat_offset, flat_direction = across(offset, self.axis), across(direction, self.axis)
        a, b = dot(flat_direction, flat_direction), dot(flat_offset, flat_direction)
        crossings = []
        for face, radius in self.radii.items():
            discriminant = b * b - a * (dot(flat_offset, flat_offset) - radius**2)
            if a > 1e-18 and discriminant > 0:
                crossings += [((sign * math.sqrt(discriminant) - b) / a, face) for sign in (1, -1)]
        height, rise = dot(offset, self.axis), dot(direction, self.axis)
        return [(s, face) for s, face in crossings if abs(height + s * rise) <= self.half_height]

    def edge(self, bore: Bore, face: int, azimuths: Array = EDGE) -> Array:
        circle, direction = bore.circle(azimuths), np.array(bore.direction)
        offsets = circle - self.frame.origin
        aside = np.cross(self.axis, direction) @ offsets
        ahead = np.sqrt(np.maximum(self.radii[face] ** 2 - aside**2, 0))
        return circle + np.outer(direction, ahead - direction @ offsets)

    def clears(self, hull: hulls.SupportFunction, centre: Vector, radius: float, limit: float) -> bool:
        offset = subtract(centre, self.middle)
        off_axis = math.hypot(*across(offset, self.axis))
        reach = radius + limit
        beyond_ends = abs(dot(offset, self.axis)) - reach >= self.half_height
        return beyond_ends or off_axis + reach <= self.radii[INNER] or off_axis - reach >= self.radii[OUTER]

    def _wrapped(self, unrolled: Array) -> Array:
        """The world's points at some azimuths, heights and radii, which are given as three rows."""
        azimuths, heights, radii = unrolled
        return self.frame.world(np.array((radii * np.cos(azimuths), radii * np.sin(azimuths), heights)))

    def surfaces_near(self, points: Array, reach: float) -> list[Surface]:
        heights = self.frame.local(points)[2]
        bottom = max(heights.min() - reach, -self.half_height)
        top = min(heights.max() + reach, self.half_height)
        if bottom >= top:
            return []
        halves = [(np.array((start, bottom)), np.array((start + math.pi, top))) for start in (0, math.pi)]
        faces = [
            patch(self._wrapped, *half, r, self.bore_depth) for half in halves for r in self.radii.values()
        ]
        return faces + self._linings()

    def mesh(self) -> Mesh:
        ends = [
            (self.radii[face], side * self.half_height)
            for face, side in ((INNER, -1), (OUTER, -1), (OUTER, 1), (INNER, 1))
        ]
        rings = np.array(
            [self._wrapped(np.array(np.broadcast_arrays(FINELY_AROUND, z, r))).T for r, z in ends]
        )
        parts = [
            self._face(OUTER),
            self._face(INNER).inverted(),
            meshes.of_rings(rings[:2]),
            meshes.of_rings(rings[2:]),
        ]
        for bore in self.bores:
            parts.append(
                meshes.of_rings(np.array([self.edge(bore, face, FINELY_AROUND).T for face in (OUTER, INNER)]))
            )
        return meshes.joined(parts)

    def _face(self, face: int) -> Mesh:
        """The mesh of one face. It is triangulated unrolled, in upright strips, and then rolled up."""
        holes = []
        for bore in self.bores:
            x, y, z = self.frame.local(self.edge(bore, face, FINELY_AROUND))
            azimuths = np.unwrap(np.arctan2(y, x))
            holes += [
                shapely.Polygon(np.column_stack((azimuths + turn, z))) for turn in (-math.tau, 0, math.tau)
            ]
        sides = np.append(FINELY_AROUND, math.tau)
        strips = [
            shapely.box(a, -self.half_height, b, self.half_height) for a, b in itertools.pairwise(sides)
        ]
        flat = meshes.triangles_of(shapely.difference(strips, shapely.union_all(holes))).reshape(-1, 2)
        corners = self._wrapped(np.array((*flat.T, np.full(len(flat), self.radii[face]))))
        return meshes.from_corners(corners.T.reshape(-1, 3, 3))
