"""Bodies along an axis: round ones, and those of rectangular section."""

import math
from functools import cached_property, lru_cache

import numpy as np

from layout_gui.geometry import meshes
from layout_gui.geometry.bodies import AROUND, FINELY_AROUND, Solid, onto_square, past_corner
from layout_gui.geometry.contact import Surface
from layout_gui.geometry.frames import Frame
from layout_gui.geometry.meshes import Mesh
from layout_gui.geometry.vectors import Array, Vector

# An outline of (radius, z) pairs, anticlockwise. One that reaches the axis starts there.
Profile = tuple[tuple[float, float], ...]
End = tuple[float, float, float]  # half-sizes along x and y, and z

_CELLS_ACROSS = 6  # along an edge that is as long as the profile's greatest span


def ring_profile(inner: float, outer: float, start: float, end: float) -> Profile:
    """The profile of a ring between two radii, from z = `start` to z = `end`."""
    return ((inner, start), (outer, start), (outer, end), (inner, end))


class Lathe(Solid):
    """A profile spun about z."""

    def __init__(self, name: str, owner: str, frame: Frame, profile: Profile) -> None:
        self.name, self.owner, self.frame, self.profile = name, owner, frame, profile
        start, end = min(z for _, z in profile), max(z for _, z in profile)
        self.centre = frame.place((0, 0, (start + end) / 2))
        self.radius = math.hypot(max(r for r, _ in profile), (end - start) / 2)

    @property
    def inner_point(self) -> Vector:
        radius, z = (sum(values) / len(values) for values in zip(*self.profile, strict=True))
        return self.frame.place((radius, 0, z))

    def rings(self) -> list[tuple[float, float, float]]:
        return [(radius, radius, z) for radius, z in self.profile]

    def distance(self, points: Array) -> Array:
        local = self.frame.local(points)
        local[1] = np.sqrt(local[0] ** 2 + local[1] ** 2)
        if planes := _half_planes(self.profile):
            normals, offsets = planes
            return (normals @ local[1:] - offsets).max(axis=0)
        return _outline_distance(self.profile, local[1], local[2])

    def true_distance(self, points: Array) -> Array:
        x, y, z = self.frame.local(points)
        return _outline_distance(self.profile, np.hypot(x, y), z)

    @cached_property
    def surface(self) -> Surface:
        return _placed(_lathe_surface(self.profile), self.frame)

    def mesh(self) -> Mesh:
        circle = np.column_stack((np.cos(FINELY_AROUND), np.sin(FINELY_AROUND), 0 * FINELY_AROUND))
        rings = [radius * circle + (0, 0, z) for radius, z in (*self.profile, self.profile[0])]
        return meshes.of_rings(np.array(rings)).placed(self.frame)


class Frustum(Solid):
    """A block or a cut-off pyramid, between two rectangles that are square to z. The first is the lower."""

    def __init__(self, name: str, owner: str, frame: Frame, first: End, last: End) -> None:
        self.name, self.owner, self.frame, self.ends = name, owner, frame, (first, last)
        self.centre = frame.place((0, 0, (first[2] + last[2]) / 2))
        self.radius = max(math.hypot(a, b, (last[2] - first[2]) / 2) for a, b, _ in self.ends)

    def rings(self) -> list[tuple[float, float, float]]:
        return [(math.sqrt(2) * a, math.sqrt(2) * b, z) for a, b, z in self.ends]

    def corners(self) -> Array:
        """The corners in its own frame, by end, corner and coordinate."""
        return np.array(self.ends)[:, None] * ((1, 1, 1), (-1, 1, 1), (-1, -1, 1), (1, -1, 1))

    def distance(self, points: Array) -> Array:
        first, last = self.ends
        local = self.frame.local(points)
        length = last[2] - first[2]
        rise = local[2] - first[2]
        distances = np.maximum(-rise, rise - length)
        for axis in (0, 1):
            flare = (last[axis] - first[axis]) / length
            past_side = (np.abs(local[axis]) - first[axis] - flare * rise) / math.hypot(1, flare)
            distances = np.maximum(distances, past_side)
        return distances

    def true_distance(self, points: Array) -> Array:
        """The least distance in mm to its two ends and, by symmetry, to the two sides of one quadrant."""
        first, last = np.array(self.ends)
        local = self.frame.local(points)
        local[:2] = np.abs(local[:2])
        distances = [
            past_corner(*(local[:2] - end[:2, None]), np.abs(local[2] - end[2])) for end in (first, last)
        ]
        for out, across in ((0, 1), (1, 0)):
            rise = (last - first)[[out, 2]]
            length = math.hypot(*rise)
            offset = local[[out, 2]] - first[[out, 2], None]
            height = np.array((rise[1], -rise[0])) @ offset / length
            side = ((0, 0), (first[across], 0), (last[across], length), (0, length))
            beside = _outline_distance(tuple(side), local[across], rise @ offset / length)
            distances.append(past_corner(np.abs(height), beside))
        return np.minimum.reduce(distances)

    @cached_property
    def surface(self) -> Surface:
        return _placed(_frustum_surface(*self.ends), self.frame)

    def mesh(self) -> Mesh:
        first, last = self.corners()
        rings = np.array((first * (0, 0, 1), first, last, last * (0, 0, 1)))
        return meshes.of_rings(rings).placed(self.frame)


def _placed(own: Surface, frame: Frame) -> Surface:
    """A surface that is given in a frame, as it lies in the world."""
    return own._replace(place=lambda u, v: frame.world(own.place(u, v)), points=frame.world(own.points))


def _edges(profile: Profile) -> list[tuple[Array, Array]]:
    """The profile's edges in order, less the one on the axis, which is no part of the surface."""
    corners = np.array(profile, dtype=float)
    pairs = zip(corners, np.roll(corners, -1, axis=0), strict=True)
    return [(a, b) for a, b in pairs if (a[0] or b[0]) and (a != b).any()]


@lru_cache(maxsize=256)
def _half_planes(profile: Profile) -> tuple[Array, Array] | None:
    """The normals and offsets of the planes that bound a convex profile; None for any other."""
    edges = _edges(profile)
    normals = np.array([np.array((b[1] - a[1], a[0] - b[0])) / math.dist(a, b) for a, b in edges])
    offsets = np.array([[normal @ a] for normal, (a, _) in zip(normals, edges, strict=True)])
    convex = (normals @ np.array(profile).T - offsets).max() < 1e-9
    return (normals, offsets) if convex else None


@lru_cache(maxsize=256)
def _edge_ends(profile: Profile) -> Array:
    return np.array(_edges(profile)).transpose(1, 2, 0)[..., None]


def _outline_distance(profile: Profile, radii: Array, heights: Array) -> Array:
    """The signed distance in mm from points of a profile's plane to its outline, negative inside."""
    starts, ends = _edge_ends(profile)
    steps, offsets = ends - starts, np.array((radii, heights))[:, None] - starts
    shares = ((offsets * steps).sum(axis=0) / (steps**2).sum(axis=0)).clip(0, 1)
    gaps = np.hypot(*(offsets - shares * steps)).min(axis=0)
    # A point is inside if a line from it, away from the axis, crosses an odd number of edges.
    straddles = (starts[1] > heights) != (ends[1] > heights)
    further_out = (steps[0] * offsets[1] - steps[1] * offsets[0]) * steps[1] > 0
    return np.where((straddles & further_out).sum(axis=0) % 2, -gaps, gaps)


@lru_cache(maxsize=256)
def _lathe_surface(profile: Profile) -> Surface:
    edges = _edges(profile)
    longest = max(math.dist(a, b) for a in profile for b in profile)
    nodes = np.cumsum([0] + [math.ceil(_CELLS_ACROSS * math.dist(a, b) / longest) for a, b in edges])
    corners = np.array([edges[0][0]] + [b for _, b in edges])

    def place(u: Array, v: Array) -> Array:
        radii = np.interp(v, nodes, corners[:, 0])
        return np.array((radii * np.cos(u), radii * np.sin(u), np.interp(v, nodes, corners[:, 1])))

    return Surface.grid(place, AROUND, np.arange(nodes[-1] + 1.0))


@lru_cache(maxsize=256)
def _frustum_surface(first: End, last: End) -> Surface:
    nodes, corners = (0, 3, 9, 12), np.array(((0, 0, first[2]), first, last, (0, 0, last[2]))).T

    def place(u: Array, v: Array) -> Array:
        a, b, z = (np.interp(v, nodes, values) for values in corners)
        reach = onto_square(u)
        return np.array((a * reach * np.cos(u), b * reach * np.sin(u), z))

    return Surface.grid(place, AROUND, np.arange(nodes[-1] + 1.0))
