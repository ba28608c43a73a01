"""A flat figure of any intricacy, extruded."""

import math

import numpy as np
import shapely

from layout_gui.geometry import meshes
from layout_gui.geometry.bodies import Body, past_corner
from layout_gui.geometry.contact import Surface
from layout_gui.geometry.frames import Frame
from layout_gui.geometry.meshes import Mesh
from layout_gui.geometry.vectors import Array, Vector

LINE_WIDTH = 0.5  # mm; an open line stands for a wall this thick
_SMOOTHING = 0.01  # mm; detail finer than this is dropped
_CONVEX_SHARE = 0.999  # of its convex hull's area, over which a figure counts as convex
_MOST_DIRECT_PAIRS = 40_000  # of an edge and a point; with more, the tree is asked
_CELLS_ACROSS = 12  # of the box that is searched
_MOST_CELLS_ON_EDGE = 200


class PlaneFigure:
    """The areas and lines of a prism, indexed for distance queries."""

    def __init__(self, geometry: shapely.Geometry) -> None:
        pieces = shapely.get_parts(shapely.get_parts(geometry))
        pieces = shapely.simplify(pieces, _SMOOTHING)
        flat = shapely.get_dimensions(pieces) == 2
        walls = shapely.buffer(pieces[~flat], LINE_WIDTH / 2, quad_segs=2)
        self.area = shapely.union_all([*pieces[flat], *walls])
        shapely.prepare(self.area)
        self.is_convex = self.area.area > _CONVEX_SHARE * self.area.convex_hull.area
        corners, ring = shapely.get_coordinates(
            shapely.get_rings(shapely.get_parts(self.area)), return_index=True
        )
        joined = np.flatnonzero(ring[1:] == ring[:-1])
        self.edges = np.stack((corners[joined], corners[joined + 1]), axis=1)
        self.landmarks = corners[np.unique(ring, return_index=True)[1]]  # one corner of each ring
        # GEOS builds its index on first use, which two threads may not do at once.
        shapely.contains_xy(self.area, corners[:8])
        self.tree = shapely.STRtree(np.asarray(shapely.linestrings(self.edges)))

    def distance(self, x: Array, y: Array) -> Array:
        """The signed distance of points from the figure in mm, negative inside."""
        if len(self.edges) * len(x) < _MOST_DIRECT_PAIRS:
            start = self.edges[:, 0].T[:, :, None]
            step = (self.edges[:, 1] - self.edges[:, 0]).T[:, :, None]
            dx, dy = x - start[0], y - start[1]
            share = ((dx * step[0] + dy * step[1]) / ((step**2).sum(axis=0) + 1e-30)).clip(0, 1)
            gaps = np.sqrt(((dx - share * step[0]) ** 2 + (dy - share * step[1]) ** 2).min(axis=0))
        else:
            gaps = self.tree.query_nearest(shapely.points(x, y), return_distance=True, all_matches=False)[1]
        return np.where(shapely.contains_xy(self.area, x, y), -gaps, gaps)


class Prism(Body):
    """A figure in its frame's x and y, extruded along z by half of `depth` to either side."""

    def __init__(self, name: str, frame: Frame, figure: PlaneFigure, depth: float) -> None:
        self.name = self.owner = name
        self.frame, self.figure, self.half_depth = frame, figure, depth / 2

    def mesh(self) -> Mesh:
        return meshes.extruded(self.figure.area, -self.half_depth, self.half_depth).placed(self.frame)

    def distance(self, points: Array) -> Array:
        x, y, z = self.frame.local(points)
        return np.maximum(self.figure.distance(x, y), np.abs(z) - self.half_depth)

    def true_distance(self, points: Array) -> Array:
        x, y, z = self.frame.local(points)
        return past_corner(self.figure.distance(x, y), np.abs(z) - self.half_depth)

    def corners(self) -> Array:
        """The eight corners of a box that holds it."""
        left, bottom, right, top = self.figure.area.bounds
        ends = (-self.half_depth, self.half_depth)
        return self.frame.world(
            np.array([(x, y, z) for x in (left, right) for y in (bottom, top) for z in ends]).T
        )

    def convex_corners(self) -> Array:
        """The corners of its convex hull."""
        flat = shapely.get_coordinates(shapely.convex_hull(self.figure.area))
        ends = [np.column_stack((flat, np.full(len(flat), z))) for z in (-self.half_depth, self.half_depth)]
        return self.frame.world(np.concatenate(ends).T)

    def landmarks(self, near: Vector) -> Array:
        """A point on each separate ring, as near to the level of `near` as the depth allows."""
        level = self.frame.local(np.array(near)[:, None])[2, 0].clip(-self.half_depth, self.half_depth)
        return self.frame.world(
            np.array((*self.figure.landmarks.T, np.full(len(self.figure.landmarks), level)))
        )

    def surfaces_near(self, points: Array, reach: float) -> list[Surface]:
        """The prism's walls and ends, cut down to the box around some points and `reach` beyond them."""
        local = self.frame.local(points)
        low, high = local.min(axis=1) - reach, local.max(axis=1) + reach
        bottom, top = max(low[2], -self.half_depth), min(high[2], self.half_depth)
        if bottom > top:
            return []
        surfaces = self._walls(low, high, bottom, top)
        bounds = self.figure.area.bounds
        start, end = np.maximum(low[:2], bounds[:2]), np.minimum(high[:2], bounds[2:])
        if (start < end).all():
            levels = [z for z in (-self.half_depth, self.half_depth) if low[2] <= z <= high[2]]
            surfaces += [self._end(start, end, level) for level in levels]
        return surfaces

    def _walls(self, low: Array, high: Array, bottom: float, top: float) -> list[Surface]:
        """The walls over the edges that come into a box, as one surface; none if no edge does."""
        edges = self.figure.edges[self.figure.tree.query(shapely.box(low[0], low[1], high[0], high[1]))]
        if not len(edges):
            return []
        starts, steps = edges[:, 0].T, (edges[:, 1] - edges[:, 0]).T
        lengths = np.hypot(*steps)
        cell = max(float((high - low).max()) / _CELLS_ACROSS, float(lengths.max()) / _MOST_CELLS_ON_EDGE)
        counts = np.maximum(np.ceil(lengths / cell), 1).astype(int)
        edge = np.repeat(np.arange(len(edges)), counts)
        steps = (steps / counts)[:, edge]
        starts = starts[:, edge] + steps * (np.arange(len(edge)) - (np.cumsum(counts) - counts)[edge])
        rows = max(1, math.ceil((top - bottom) / cell))

        def place(u: Array, v: Array) -> Array:
            piece = u.astype(int)
            heights = bottom + (top - bottom) * (v / rows).clip(0, 1)
            return self.frame.world(np.array((*(starts[:, piece] + steps[:, piece] * (u - piece)), heights)))

        u = np.repeat(np.arange(len(edge)) + 0.5, rows + 1)
        v = np.tile(np.arange(rows + 1.0), len(edge))
        radii = np.repeat(np.hypot(np.hypot(*steps), (top - bottom) / rows) / 2, rows + 1)
        return [Surface(place, u, v, 1.0, 1.0, place(u, v), radii)]

    def _end(self, start: Array, end: Array, level: float) -> Surface:
        """The part of one end face that lies in the rectangle from `start` to `end`."""

        def place(u: Array, v: Array) -> Array:
            x, y = start[0] + u * (end[0] - start[0]), start[1] + v * (end[1] - start[1])
            return self.frame.world(np.array((x, y, np.full(len(u), level))))

        nodes = np.linspace(0, 1, _CELLS_ACROSS)
        return Surface.grid(place, nodes, nodes)._replace(
            trim=lambda points: self.figure.distance(*self.frame.local(points)[:2])
        )
