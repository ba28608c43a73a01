"""The beam's envelope between one element and the next, as a solid."""

import math
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property

import numpy as np

from layout_gui.beams import panes
from layout_gui.beams.envelope_ends import EndFace, distance_to_face
from layout_gui.beams.gaussian_beam import Beams
from layout_gui.beams.routes import Visit
from layout_gui.geometry import hulls, meshes
from layout_gui.geometry.bodies import AROUND, FINELY_AROUND, Solid
from layout_gui.geometry.contact import Surface
from layout_gui.geometry.frames import Frame
from layout_gui.geometry.meshes import Mesh
from layout_gui.geometry.shapes.slabs import Slab
from layout_gui.geometry.shapes.walls import Wall
from layout_gui.geometry.vectors import Array, Vector, across, along, cross, dot, scale

_RINGS = 25  # of a mesh
_LENGTHWISE = np.linspace(0, 1, 16)


class LegEnd:
    """The surface on which a leg ends: the face that reflects it, or else a plane square to the ray."""

    def __init__(self, visit: Visit, inward: Vector, solids: Mapping[str, Solid]) -> None:
        element, normal = visit.element, visit.normal if visit.reflects else inward
        solid = solids.get(element.name) if element.reflects else None
        self.mirror = solid if isinstance(solid, Slab) and solid.quadric else None
        self.position = visit.position
        self.normal = normal if dot(normal, inward) > 0 else scale(normal, -1)  # into the leg
        self.incidence = element.incidence if visit.reflects else 0.0
        self.half_width = (element.aperture or 0) / 2

    def overhang(self, radius: float, spread: float) -> float:
        """How far past its chief ray's end an envelope of this radius and spread can reach."""
        tan = math.tan(self.incidence)
        # A beam that flares nearly along the surface would otherwise run on, far past the rim.
        reach = tan * min(radius / max(1 - spread * tan, 0.25), max(1.5 * radius, self.half_width))
        if self.mirror and self.mirror.is_dome:
            reach += self.mirror.depth / self.mirror.squeeze
        return reach

    def section(self, axis: Vector, radius: float, flare: float) -> hulls.Ellipse | None:
        """Where a slanting plane that nothing lies behind cuts a cone, which has `radius` at this end."""
        cos, aside = dot(self.normal, axis), across(self.normal, axis)
        sin = math.hypot(*aside)
        if sin < 1e-6 or abs(flare) * sin >= 0.9 * abs(cos) or (self.mirror and self.mirror.is_dome):
            return None
        aside, lean = scale(aside, 1 / sin), flare * sin / cos
        lengthwise, long = along(aside, axis, -sin / cos), radius / (1 - lean * lean)
        return (
            along(self.position, lengthwise, -lean * long),
            scale(lengthwise, long),
            scale(cross(axis, aside), math.sqrt(radius * long)),
        )

    def behind(self, points: Array) -> Array:
        if self.mirror:
            return -self.mirror.height(points)
        return dot(self.normal, self.position) - np.dot(self.normal, points)

    def behind_face(self, points: Array, behind_plane: Array) -> Array:
        """Well in front of all of the face, its highest point stands for its shape."""
        if self.mirror is None:
            return behind_plane
        if behind_plane[behind_plane.argmax()] > -self.mirror.depth:
            return -self.mirror.height(points)
        return behind_plane + self.mirror.depth


class Leg:
    """A straight run of one path. Distances along it are counted from its feed end toward the sky."""

    def __init__(self, beams: Beams, index: int, length: float, solids: Mapping[str, Solid]) -> None:
        route = beams.route
        self.beams, self.index, self.length = beams, index, length
        self.path = route.name
        self.visit = visit = route.visits[index]
        before = route.visits[index - 1] if index else None
        self.name = f"beam to {visit.name}"
        self.ends = (before.name, visit.name) if before else (visit.name,)
        self.is_own = index >= route.first_own
        self.start, self.skyward = visit.position, scale(visit.incoming, -1)
        self.stop = along(self.start, self.skyward, length)
        self.feed_end = LegEnd(visit, self.skyward, solids)
        self.sky_end = LegEnd(before, visit.incoming, solids) if before else None
        self.half_clearance, self.transits = route.min_clearance / 2, route.transits[index]
        self.q, self.wavelength = beams.widest[0][index], beams.widest[1]  # as it leaves the feed end
        # w = divergence |q + s|
        self._divergence = math.sqrt(self.wavelength / (math.pi * self.q.imag))
        self.spread = self.half_clearance * self._divergence
        # A pane flattens the envelope for a while, so that it can stand out from a cone by this much.
        self._bulge = self.spread * (length - panes.in_air(self.transits, length))
        self.low = -self.feed_end.overhang(self.radius_at(0), self.spread)
        self.high = length + (
            self.sky_end.overhang(self.radius_at(length), self.spread) if self.sky_end else 0
        )
        # Two discs across the beam, by centre and radius, whose convex hull holds the whole envelope.
        first, last = self.radius_at(self.low) + self._bulge, self.radius_at(self.high) + self._bulge
        near, far = along(self.start, self.skyward, self.low), along(self.start, self.skyward, self.high)
        self.extremes = [(near, first), (far, last)]
        level = math.sqrt(max(1 - self.skyward[2] ** 2, 0))
        self.lowest = min(near[2] - first * level, far[2] - last * level)
        self.highest = max(near[2] + first * level, far[2] + last * level)
        self.widest = max(first, last)
        middle = along(self.start, self.skyward, (self.low + self.high) / 2)
        self.sphere = middle, math.hypot((self.high - self.low) / 2, self.widest)  # which holds it

    def clears(self, wall: Wall, limit: float) -> bool:
        """True only if the envelope is sure to stay more than `limit` from a wall."""
        return wall.clears(self.hull(), *self.sphere, limit)

    def waist_place(self, q: complex) -> float | None:
        """How far along it a beam that leaves its feed end as `q` has its waist; None if elsewhere."""
        s = float(panes.along_leg(self.transits, np.array(-q.real))) if self.transits else -q.real
        return s if 0 <= s <= self.length else None

    def w_at(self, s: float) -> float:
        """The beam radius, at the frequency where it is widest."""
        return self._divergence * abs(self.q + (panes.in_air(self.transits, s) if self.transits else s))

    def radius_at(self, s: float) -> float:
        return self.half_clearance * self.w_at(s)

    def in_air(self, s: Array) -> Array:
        """As `panes.all_in_air`, in a time that does not grow with the panes."""
        return s + np.interp(s, *self._shortenings) if self.transits else s

    @cached_property
    def _shortenings(self) -> Array:
        faces = sorted(face for each in self.transits for face in (each.start, each.end))
        return np.array((faces, [panes.in_air(self.transits, face) - face for face in faces]))

    def radii(self, s: Array) -> Array:
        return self.spread * np.sqrt(np.square(self.in_air(s) + self.q.real) + self.q.imag**2)

    @cached_property
    def frame(self) -> Frame:
        return Frame.of(self.start, self.visit.axis, self.skyward)

    @property
    def slope(self) -> float:
        """How much faster than a distance `gap` can change."""
        return math.hypot(1, self.spread)

    def gap(self, points: Array, share: float = 1.0) -> Array:
        """How far points lie outside the envelope, or outside that share of its radius, across the beam."""
        local = self.frame.local(points)
        x, y, s = local[0], local[1], np.minimum(np.maximum(local[2], self.low), self.high)
        return np.sqrt(x * x + y * y) - (self.radii(s) if share == 1 else share * self.radii(s))

    @cached_property
    def _end_planes(self) -> tuple[list[LegEnd], Array, Array]:
        """Its ends; and the inward normals and offsets of their planes, then of those at `low` and `high`."""
        ends = [end for end in (self.feed_end, self.sky_end) if end]
        planes = [(end.normal, end.position) for end in ends]
        planes += [(self.skyward, self.extremes[0][0]), (self.visit.incoming, self.extremes[1][0])]
        return ends, np.array([normal for normal, _ in planes]), np.array([(dot(*each),) for each in planes])

    @cached_property
    def bounding_planes(self) -> tuple[Array, Array]:
        """Inward normals, and levels from its start, of planes that none of the envelope lies behind."""
        ends, normals, offsets = self._end_planes
        sunk = [end.mirror.depth if end.mirror and end.mirror.is_dome else 0.0 for end in ends]
        return normals, offsets - normals.dot(self.frame.origin) - np.array([*sunk, 0, 0])[:, None]

    def beyond_ends(self, points: Array) -> Array:
        ends, normals, offsets = self._end_planes
        behind = offsets - normals.dot(points)
        beyond = np.maximum(behind[-2], behind[-1])
        for row, end in enumerate(ends):
            beyond = np.maximum(beyond, end.behind_face(points, behind[row]))
        return beyond

    def surface(self, share: float = 1.0) -> Surface:
        def place(u: Array, v: Array) -> Array:
            s = self.low + v * (self.high - self.low)
            radii = share * self.radii(s)
            return self.frame.world(np.array((radii * np.cos(u), radii * np.sin(u), s)))

        return Surface.grid(place, AROUND, _LENGTHWISE)._replace(trim=self.beyond_ends)

    def mesh(self, radii: Callable[[Array], Array] | None = None, around: Array = FINELY_AROUND) -> Mesh:
        """Of the envelope, or of a narrower tube, between the surfaces at its ends. It is open."""
        radii = radii or self.radii

        def place(s: Array) -> Array:
            return self.frame.world(np.array((radii(s) * np.cos(around), radii(s) * np.sin(around), s)))

        cos, sin, middle = np.cos(around), np.sin(around), self.length / 2
        feed_face, sky_face = (
            EndFace.from_numbers(np.array(each.numbers, dtype=float)[:, None])
            for each in self.end_faces(self.frame.axis(0), self.frame.axis(1))
        )
        first = distance_to_face(feed_face, radii, cos, sin, self.low, middle)
        short_of_last = distance_to_face(
            sky_face, lambda inward: radii(self.length - inward), cos, sin, self.length - self.high, middle
        )
        rings = np.linspace(first, self.length - short_of_last, _RINGS)
        return meshes.of_rings(np.array([place(s).T for s in rings]))

    def end_faces(self, first: Vector, second: Vector) -> tuple[EndFace, EndFace]:
        """The faces at its feed end and its sky end, for two directions across it."""
        feed, sky, incoming = self.feed_end, self.sky_end, self.visit.incoming
        return (
            EndFace.of(feed.mirror, feed.normal, self.skyward, first, second),
            EndFace.of(sky.mirror if sky else None, sky.normal if sky else incoming, incoming, first, second),
        )

    def widest_between(self, low: float, high: float) -> float:
        """No radius between two distances along it is more than this."""
        return max(self.radius_at(max(low, self.low)), self.radius_at(min(high, self.high))) + self._bulge

    def hull(
        self, low: float = -math.inf, high: float = math.inf, share: float = 1.0
    ) -> hulls.SupportFunction:
        """Of the envelope between two distances along it. Its radius is convex, so two discs will do."""
        low, high = min(max(low, self.low), self.high), min(max(high, self.low), self.high)
        first = low, share * (self.radius_at(low) + self._bulge)
        last = high, share * (self.radius_at(high) + self._bulge)
        return hulls.of_cone(self.start, self.skyward, first, last)

    @cached_property
    def mitred_hull(self) -> hulls.SupportFunction:
        """Of the whole envelope, less what its cone has behind the mirrors at its ends."""
        (_, first), (_, last) = self.extremes
        flare = (last - first) / max(self.high - self.low, 1e-9)
        axis, other = self.visit.axis, cross(self.visit.axis, self.skyward)
        ends = zip((self.feed_end, self.sky_end), (0, self.length), self.extremes, strict=True)
        return hulls.of_ellipses(
            [
                (end and end.section(self.skyward, first + flare * (s - self.low), flare))
                or (centre, scale(axis, radius), scale(other, radius))
                for end, s, (centre, radius) in ends
            ]
        )

    def covers(self, other: "Leg") -> bool:
        """Whether the envelope of another leg on the same run lies within this one's."""
        places = (self.length * step / 8 for step in range(9))
        return all(other.radius_at(s) < self.radius_at(s) + 1e-6 for s in places)


def widest_of(legs: Iterable[Leg]) -> list[Leg]:
    """Where paths share a run, only the envelopes that stand out need to be checked."""
    runs: dict[tuple[str, ...], list[Leg]] = {}
    for leg in sorted(legs, key=lambda leg: (-round(leg.widest, 5), not leg.is_own)):
        kept = runs.setdefault(leg.ends, [])
        if not any(wider.covers(leg) for wider in kept):
            kept.append(leg)
    return [leg for kept in runs.values() for leg in kept]


def build(beams: Beams, solids: Mapping[str, Solid], landmarks: Iterable[tuple[Vector, float]]) -> list[Leg]:
    """The legs of one path, from the sky on. The incoming one starts beyond the spheres `landmarks`."""
    visits = beams.route.visits
    legs = [Leg(beams, i, visits[i].length - visits[i - 1].length, solids) for i in range(1, len(visits))]
    if beams.route.telescope is None:
        return legs
    first = visits[0]
    rise, level = -first.incoming[2], dot(first.position, first.incoming)
    length = first.length
    for centre, radius in landmarks:
        if rise > 0.2:
            length = max(length, (centre[2] + radius - first.position[2]) / rise)
        else:
            length = max(length, level - dot(centre, first.incoming) + radius)
    return [Leg(beams, 0, length * 1.04 + 2, solids), *legs]
