"""A flat or curved face, with the metal behind it."""

import math
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from layout_gui.geometry import hulls, meshes
from layout_gui.geometry.bodies import AROUND, FINELY_AROUND, Solid, onto_square, past_corner
from layout_gui.geometry.contact import Surface
from layout_gui.geometry.frames import Frame
from layout_gui.geometry.meshes import Mesh
from layout_gui.geometry.quadrics import CLIP, Quadric
from layout_gui.geometry.vectors import Array, Vector

_SHALLOW = 1.0  # mm; nearer to the surface than this, first order gives a point's depth well enough
_SLIDES = 3  # steps toward the nearest point of a slab
_SETTLED = 1e-3  # mm; a step that gains no more than this is the last
_CLIP_MARGIN = 1.05  # a face is clipped if its quadric turns back within this many times its extent
_SAG_MARGIN = 1.1  # on the sag, which is taken at only some points of the edge
# The surface's parameter v runs out along the face (0 to 4), down the edge (to 5) and back in (to 9).
_OVER_AND_BACK = np.arange(10.0)
_TURNS = np.array((-4.0, 4.0, 5.0, 13.0))  # the values of v between which the next two are interpolated
_SHARES = np.array((-1.0, 1.0, 1.0, -1.0))  # of the way from the centre to the edge
_DROPS = np.array((0.0, 0.0, 1.0, 1.0))  # of the way from the face to the back


class Blank(NamedTuple):
    """The piece that a face is cut in."""

    thickness: float  # where it is thinnest
    margin: float = 0.0  # round the rim; the face carries on over it
    rectangular: bool = False
    flat_back: bool = False  # or else a shell, whose back follows its face


class Slab(Solid):
    """A flat or curved face with the material behind it, such as a mirror.

    In its frame z is the face's normal at the origin, and x the long axis of the elliptical rim.
    """

    def __init__(
        self, name: str, frame: Frame, width: float, squeeze: float, quadric: Quadric | None, blank: Blank
    ) -> None:
        """The rim is `width` across, and longer by 1 / `squeeze`."""
        self.name = self.owner = name
        self.frame = frame
        self.quadric = quadric
        self.blank = blank
        self.thickness = blank.thickness
        self.half_width, self.squeeze = width / 2, squeeze
        self.halves = (width / 2 / squeeze + blank.margin, width / 2 + blank.margin)  # of the blank
        self._corner = math.sqrt(2) if blank.rectangular else 1.0
        self.clipped = quadric is not None and quadric.least_reach * CLIP < self.extent * _CLIP_MARGIN
        self.sag = self._deepest_edge()
        self.depth = _SAG_MARGIN * self.sag  # no point of the face lies further from the plane
        self.is_dome = quadric is not None and not quadric.is_dish
        self.centre = tuple(frame.origin[:, 0].tolist())
        self.radius = math.hypot(self._corner * self.halves[0], self.depth + self.thickness)

    @property
    def extent(self) -> float:
        """How far the blank reaches, as `Quadric.reach` counts it."""
        return self._corner * self.halves[1]

    @property
    def back(self) -> float:
        """The z of a flat back."""
        return -self.thickness - (self.sag if self.is_dome else 0)

    def _deepest_edge(self) -> float:
        """The greatest size of the sag along the blank's edge, in mm."""
        if self.quadric is None:
            return 0.0
        if self.clipped or self.blank.flat_back:
            return float(np.abs(self.face(FINELY_AROUND, np.ones(1))[2]).max())
        long, short = self.halves
        ring = long * self.quadric.squeeze
        return max(self.quadric.on_ring(*each)[0] for each in ((ring, long), (ring, -long), (short, 0)))

    @property
    def inner_point(self) -> Vector:
        return self.frame.place((0, 0, -self.thickness / 2))

    def rings(self) -> list[tuple[float, float, float]]:
        a, b = (self._corner * half for half in self.halves)
        sunk = self.depth if self.is_dome else 0
        return [(a, b, self.depth - sunk), (a, b, -self.thickness - sunk)]

    @cached_property
    def support(self) -> hulls.SupportFunction:
        """The support function. Rings fit a deep dish loosely, so the usual dish has one of its own."""
        quadric, blank = self.quadric, self.blank
        if quadric is None or self.is_dome or self.clipped or blank.rectangular or blank.flat_back:
            return super().support
        radius = max(self.halves[0] * quadric.squeeze, self.halves[1])
        return hulls.of_dish(self.centre, self.frame.axes.tolist(), quadric, radius, self.thickness)

    @property
    def greatest_depth(self) -> float:
        return self.radius if self.blank.flat_back else self.thickness / 2

    def cradles(self, centre: Vector, radius: float) -> bool:
        return self.quadric is not None and self.quadric.encloses(self.frame.find(centre), radius)

    def _share_in_reach(self, x: Array, y: Array) -> Array:
        """The share of the way to each point that the quadric reaches, and at most 1."""
        assert self.quadric
        across = x * self.squeeze
        radii = np.sqrt(across * across + y * y + 1e-24)
        return np.minimum(self.quadric.reach(across / radii) * CLIP / radii, 1)

    def _raised(self, x: Array, y: Array, shares: Array) -> Array:
        """The points of the face, in its own frame, at shares of the way out to (x, y)."""
        if self.clipped:
            # The sine crowds the nodes where the face is steep.
            shares = np.sin(shares * math.pi / 2) * self._share_in_reach(x, y)
        x, y = x * shares, y * shares
        return np.array((x, y, self.quadric.sag(x, y) if self.quadric else np.zeros_like(x)))

    def face(self, azimuths: Array, shares: Array) -> Array:
        """Points of the face in its own frame, from the centre (share 0) to the blank's edge (share 1)."""
        x, y = self.halves[0] * np.cos(azimuths), self.halves[1] * np.sin(azimuths)
        if self.blank.rectangular:
            reach = onto_square(azimuths)
            x, y = x * reach, y * reach
        return self._raised(x, y, shares)

    def rim(self, azimuths: Array) -> Array:
        """Points of the rim in its own frame, which lies within the blank's margin."""
        x, y = self.half_width / self.squeeze * np.cos(azimuths), self.half_width * np.sin(azimuths)
        return self._raised(x, y, np.ones(1))

    def rim_point(self, azimuth: float) -> Array:
        """The point of the rim at an azimuth in radians, in the world's frame."""
        return self.frame.world(self.rim(np.array([azimuth])))[:, 0]

    def behind(self, face: Array) -> Array:
        """The points of the back under those of the face."""
        z = 0 * face[2] + self.back if self.blank.flat_back else face[2] - self.thickness
        return np.array((*face[:2], z))

    def _beside(self, x: Array, y: Array) -> tuple[Array, Array]:
        """How far points lie outside the blank's edge, and what share of the way to them that edge lies."""
        a, b = self.halves
        if self.blank.rectangular:
            outside = np.maximum(np.abs(x) - a, np.abs(y) - b)
            inward = 1 / np.maximum(np.maximum(np.abs(x) / a, np.abs(y) / b), 1)
        else:
            u_squared, v_squared = np.square(x / a), np.square(y / b) + 1e-24
            squares = u_squared + v_squared
            radii = np.sqrt(squares)
            outside = (squares - radii) / np.sqrt(u_squared / a**2 + v_squared / b**2)
            inward = 1 / np.maximum(radii, 1)
        if self.clipped:
            across = x * self.squeeze
            radii = np.sqrt(across * across + y * y + 1e-24)
            reach = self.quadric.reach(across / radii) * CLIP if self.quadric else radii
            outside = np.maximum(
                outside, (radii - reach) * radii / np.hypot(across * self.squeeze, y + 1e-12)
            )
            inward = np.minimum(inward, reach / radii)
        return outside, inward

    def holds(self, x: Array, y: Array) -> Array:
        """Whether points of its own plane lie within the blank's edge."""
        return self._beside(x, y)[1] > 1 - 1e-12

    def _over_face(self, local: Array) -> tuple[Array, Array, Array | float]:
        """How far points lie outside the edge and above the face, and the cosine of its slope there."""
        x, y, z = local[0], local[1], local[2]  # unpacking an array is slow
        outside, inward = self._beside(x, y)
        if self.quadric is None:
            return outside, z, 1.0
        sag, slope = self.quadric.sag_and_steepness(x * inward, y * inward)
        return outside, z - sag, slope

    def height(self, points: Array) -> Array:
        """About how far points lie in front of the face, which carries on level past its edge."""
        _, above, slope = self._over_face(self.frame.local(points))
        return above * slope

    def distance(self, points: Array) -> Array:
        local = self.frame.local(points)
        outside, above, slope = self._over_face(local)
        if not self.blank.flat_back:
            return np.maximum(outside, np.maximum(above, -self.thickness - above) * slope)
        distances = np.maximum(np.maximum(outside, above * slope), self.back - local[2])
        deep = np.flatnonzero(distances < -_SHALLOW)
        if len(deep) and not self.clipped:
            distances[deep] = self._depth_in_block(local[:, deep])
        return distances

    def true_distance(self, points: Array) -> Array:
        """The distance in mm of points outside, by a descent toward the nearest point.

        A foot slides over the blank, down the gradient of its distance, and is kept within the edge.
        """
        local = self.frame.local(points)
        foot = self._within_edge(local[:2])
        if self.quadric is None:
            return past_corner(np.hypot(*(local[:2] - foot)), local[2], -self.thickness - local[2])
        distances = np.full(points.shape[1], math.inf)
        flat, heights = local[:2], local[2]
        curvature = 2 / abs(self.quadric.span)
        for step in range(_SLIDES + 1):
            sag, slope = self.quadric.sag_and_slopes(foot[0], foot[1])
            over = heights - sag
            offsets = flat - foot
            if self.blank.flat_back:
                pull = np.maximum(over, 0)
                upright = pull + np.minimum(heights - self.back, 0)
            else:
                pull = upright = over - np.minimum(np.maximum(over, -self.thickness), 0)
            last = distances
            distances = np.minimum(distances, np.sqrt(_squares(offsets) + upright * upright))
            if step == _SLIDES or not np.count_nonzero(last - distances > _SETTLED):
                break
            stiffness = 1 + (pull != 0) * _squares(slope) + curvature * np.abs(pull)
            foot = self._within_edge(foot + (offsets + pull * slope) / stiffness)
        return distances

    def _within_edge(self, points: Array) -> Array:
        """The nearest points of the blank's outline and its inside, as two rows."""
        halves = np.array(self.halves)[:, None]
        if self.blank.rectangular:
            nearest = points.clip(-halves, halves)
        else:
            sizes = np.abs(points)
            shares = sizes / halves
            radii = _lengths(shares)
            on_edge = _on_ellipse(sizes, halves, shares / radii, 2)
            nearest = np.where(radii > 1, np.copysign(on_edge, points), points)
        return nearest * self._share_in_reach(*nearest) if self.clipped else nearest

    def _depth_in_block(self, local: Array) -> Array:
        """The signed distance in mm of points that lie deep in a blank with a flat back."""
        x, y, z = local
        outside = self._beside(x, y)[0] if self.blank.rectangular else -_to_ellipse(x, y, *self.halves)
        above = z
        if self.quadric:
            # The nearest point of the face is where its normal passes through the point.
            for _ in range(3):
                foot = np.array((x, y, self.quadric.sag(x, y)))
                normals = self.quadric.normals(foot)
                above = ((local - foot) * normals).sum(axis=0)
                x, y, _ = local - above * normals
                inward = self._beside(x, y)[1]
                x, y = x * inward, y * inward
        return np.maximum(np.maximum(outside, above), self.back - z)

    def _place(self, u: Array, v: Array) -> Array:
        """The points of the surface in its own frame, at azimuths u and at v as in `_OVER_AND_BACK`."""
        points = self.face(u, np.interp(v, _TURNS, _SHARES))
        drop = points[2] - self.back if self.blank.flat_back else self.thickness
        points[2] -= np.interp(v, _TURNS, _DROPS) * drop
        return points

    def _place_in_world(self, u: Array, v: Array) -> Array:
        return self.frame.world(self._place(u, v))

    @cached_property
    def _cells(self) -> tuple[Any, ...]:
        """The fields of `surface` but for `place`, which would tie the slab to itself in a cycle."""
        return Surface.grid(self._place_in_world, AROUND, _OVER_AND_BACK)[1:]

    @property
    def surface(self) -> Surface:
        return Surface(self._place_in_world, *self._cells)

    def mesh(self) -> Mesh:
        outward = np.linspace(0, 4, 17 if self.quadric else 2)
        v = np.concatenate((outward, 5 + (outward[[0, -1]] if self.blank.flat_back else outward)))[::-1]
        points = self._place(np.tile(FINELY_AROUND, len(v)), v.repeat(len(FINELY_AROUND)))
        return meshes.of_rings(points.T.reshape(len(v), -1, 3)).placed(self.frame)


def _to_ellipse(x: Array, y: Array, a: float, b: float) -> Array:
    """The distance of points from the ellipse whose half-axes are a and b."""
    points = np.abs((x, y))
    return _lengths(points - _on_ellipse(points, np.array(((a,), (b,))), np.sqrt(0.5), 3))


def _on_ellipse(points: Array, halves: Array, guess: Array, steps: int) -> Array:
    """The nearest points of an ellipse's first quadrant, by steps on each guess's circle of curvature.

    A guess is the cosine and the sine of a point's parameter.
    """
    evolute = (halves**2 - halves[::-1] ** 2) / halves
    for _ in range(steps):
        centres = evolute * guess * guess * guess
        outward = points - centres
        guess = (centres + outward * (_lengths(halves * guess - centres) / _lengths(outward))) / halves
        guess = np.minimum(np.maximum(guess, 1e-9), 1)
        guess /= _lengths(guess)
    return halves * guess


def _squares(flat: Array) -> Array:
    squares = flat * flat
    return squares[0] + squares[1]


def _lengths(flat: Array) -> Array:
    return np.sqrt(_squares(flat) + 1e-24)
