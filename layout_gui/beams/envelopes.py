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
_LEAST_FLARE_DIVISOR = 0.25  # it caps how much a beam's flare can lengthen its overhang
_MOST_FOOTPRINT = 1.5  # in envelope radii; an overhang stops here, or at the rim if that is further
_SQUARE_ON = 1e-6  # the sine of an incidence, under which a plane does not slant
_MOST_LEAN = 0.9  # at 1, a plane runs along the side of a cone, and cuts it in no ellipse
_LEAST_SPAN = 1e-9  # mm; it keeps a leg of no length from dividing by zero
_COVER_STEPS = 8  # along a leg, at whose ends two envelopes are compared
_SAME_RADIUS = 1e-6  # mm
_LEAST_RISE = 0.2  # the sine of the elevation over which an incoming beam counts as coming from above
_INCOMING_STRETCH = 1.04  # the incoming leg is this many times as long as its landmarks need
_INCOMING_EXTRA = 2  # mm that it runs on besides


class LegEnd:
    """The surface on which a leg ends: the face that reflects it, or else a plane square to the ray."""

    def __init__(self, visit: Visit, inward: Vector, solids: Mapping[str, Solid]) -> None:
        element = visit.element
        normal = visit.normal if visit.reflects else inward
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
        flared = radius / max(1 - spread * tan, _LEAST_FLARE_DIVISOR)
        reach = tan * min(flared, max(_MOST_FOOTPRINT * radius, self.half_width))
        if self.mirror and self.mirror.is_dome:
            reach += self.mirror.depth / self.mirror.squeeze
        return reach

    def section(self, axis: Vector, radius: float, flare: float) -> hulls.Ellipse | None:
        """The ellipse in which this end's slanting plane cuts a cone that has `radius` here.

        None if the plane does not slant, if it cuts no short ellipse, or if a dome lets the beam behind it.
        """
        cos = dot(self.normal, axis)
        aside = across(self.normal, axis)
        sin = math.hypot(*aside)
        if sin < _SQUARE_ON or abs(flare) * sin >= _MOST_LEAN * abs(cos):
            return None
        if self.mirror and self.mirror.is_dome:
            return None
        aside = scale(aside, 1 / sin)
        lean = flare * sin / cos
        lengthwise = along(aside, axis, -sin / cos)
        long = radius / (1 - lean * lean)
        return (
            along(self.position, lengthwise, -lean * long),
            scale(lengthwise, long),
            scale(cross(axis, aside), math.sqrt(radius * long)),
        )

    def behind(self, points: Array) -> Array:
        """The depth of points behind this end, in mm; negative inside the leg."""
        if self.mirror:
            return -self.mirror.height(points)
        return dot(self.normal, self.position) - np.dot(self.normal, points)

    def behind_face(self, points: Array, behind_plane: Array) -> Array:
        """The depth of points behind this end in mm, from their depth behind its plane.

        Well in front of all of the face, its highest point stands for its shape.
        """
        if self.mirror is None:
            return behind_plane
        if behind_plane[behind_plane.argmax()] > -self.mirror.depth:
            return -self.mirror.height(points)
        return behind_plane + self.mirror.depth


class Leg:
    """A straight run of one path. Distances along it are counted from its feed end toward the sky."""

    def __init__(self, beams: Beams, index: int, length: float, solids: Mapping[str, Solid]) -> None:
        route = beams.route
        self.beams = beams
        self.index = index
        self.length = length
        self.path = route.name
        self.visit = visit = route.visits[index]
        before = route.visits[index - 1] if index else None
        self.name = f"beam to {visit.name}"
        self.ends = (before.name, visit.name) if before else (visit.name,)
        self.is_own = index >= route.first_own
        self.start = visit.position
        self.skyward = scale(visit.incoming, -1)
        self.stop = along(self.start, self.skyward, length)
        self.feed_end = LegEnd(visit, self.skyward, solids)
        self.sky_end = LegEnd(before, visit.incoming, solids) if before else None
        self.half_clearance = route.min_clearance / 2  # the envelope's radius, in beam radii
        self.transits = route.transits[index]
        self.q = beams.widest[0][index]  # as it leaves the feed end
        self.wavelength = beams.widest[1]
        # w = divergence |q + s|
        self._divergence = math.sqrt(self.wavelength / (math.pi * self.q.imag))
        self.spread = self.half_clearance * self._divergence
        # A pane flattens the envelope for a while, so that it can stand out from a cone by this much.
        self._bulge = self.spread * (length - panes.in_air(self.transits, length))
        # The envelope runs from `low` to `high`, past the chief ray's ends where those slant.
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
        """Whether the envelope is sure to stay more than `limit` mm from a wall. False proves nothing."""
        return wall.clears(self.support(), *self.sphere, limit)

    def waist_place(self, q: complex) -> float | None:
        """How far along it a beam that leaves its feed end as `q` has its waist; None if elsewhere."""
        s = float(panes.along_leg(self.transits, np.array(-q.real))) if self.transits else -q.real
        return s if 0 <= s <= self.length else None

    def w_at(self, s: float) -> float:
        """The beam radius, at the frequency where it is widest."""
        return self._divergence * abs(self.q + (panes.in_air(self.transits, s) if self.transits else s))

    def radius_at(self, s: float) -> float:
        """The envelope's radius at a distance along the leg, in mm."""
        return self.half_clearance * self.w_at(s)

    def in_air(self, s: Array) -> Array:
        """The distances in air that match `s`, as `panes.all_in_air` has them but faster for many panes."""
        return s + np.interp(s, *self._shortenings) if self.transits else s

    @cached_property
    def _shortenings(self) -> Array:
        faces = sorted(face for each in self.transits for face in (each.start, each.end))
        return np.array((faces, [panes.in_air(self.transits, face) - face for face in faces]))

    def radii(self, s: Array) -> Array:
        """The envelope's radii at distances along the leg, in mm."""
        return self.spread * np.sqrt(np.square(self.in_air(s) + self.q.real) + self.q.imag**2)

    @cached_property
    def frame(self) -> Frame:
        """The frame at its feed end, with z toward the sky."""
        return Frame.of(self.start, self.visit.axis, self.skyward)

    @property
    def slope(self) -> float:
        """The Lipschitz constant of `gap`: how much faster than a distance it can change."""
        return math.hypot(1, self.spread)

    def gap(self, points: Array, share: float = 1.0) -> Array:
        """How far points lie outside the envelope, or outside that share of its radius, across the beam."""
        local = self.frame.local(points)
        x, y, s = local[0], local[1], np.minimum(np.maximum(local[2], self.low), self.high)
        return np.sqrt(x * x + y * y) - (self.radii(s) if share == 1 else share * self.radii(s))

    @cached_property
    def _end_planes(self) -> tuple[list[LegEnd], Array, Array]:
        """The ends, and the inward normals and offsets of their planes and of those at `low` and `high`."""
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
        """The distance of points past the nearer end of the envelope, in mm; negative between its ends."""
        ends, normals, offsets = self._end_planes
        behind = offsets - normals.dot(points)
        beyond = np.maximum(behind[-2], behind[-1])
        for row, end in enumerate(ends):
            beyond = np.maximum(beyond, end.behind_face(points, behind[row]))
        return beyond

    def surface(self, share: float = 1.0) -> Surface:
        """The side of the envelope, at that share of its radius, for a contact search."""

        def place(u: Array, v: Array) -> Array:
            s = self.low + v * (self.high - self.low)
            radii = share * self.radii(s)
            return self.frame.world(np.array((radii * np.cos(u), radii * np.sin(u), s)))

        return Surface.grid(place, AROUND, _LENGTHWISE)._replace(trim=self.beyond_ends)

    def mesh(self, radii: Callable[[Array], Array] | None = None, around: Array = FINELY_AROUND) -> Mesh:
        """The open mesh of the envelope, or of a narrower tube, between the surfaces at its ends."""
        radii = radii or self.radii

        def place(s: Array) -> Array:
            return self.frame.world(np.array((radii(s) * np.cos(around), radii(s) * np.sin(around), s)))

        cos, sin = np.cos(around), np.sin(around)
        middle = self.length / 2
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
        feed, sky = self.feed_end, self.sky_end
        incoming = self.visit.incoming
        return (
            EndFace.of(feed.mirror, feed.normal, self.skyward, first, second),
            EndFace.of(sky.mirror if sky else None, sky.normal if sky else incoming, incoming, first, second),
        )

    def widest_between(self, low: float, high: float) -> float:
        """An upper bound on the envelope's radius between two distances along it, in mm."""
        return max(self.radius_at(max(low, self.low)), self.radius_at(min(high, self.high))) + self._bulge

    def support(
        self, low: float = -math.inf, high: float = math.inf, share: float = 1.0
    ) -> hulls.SupportFunction:
        """The support function of the envelope between two distances along it.

        Its radius is convex, so the hull of two discs holds it.
        """
        low, high = min(max(low, self.low), self.high), min(max(high, self.low), self.high)
        first = low, share * (self.radius_at(low) + self._bulge)
        last = high, share * (self.radius_at(high) + self._bulge)
        return hulls.of_cone(self.start, self.skyward, first, last)

    @cached_property
    def mitred_support(self) -> hulls.SupportFunction:
        """The support function of the whole envelope, less what its cone has behind its end mirrors."""
        (_, first), (_, last) = self.extremes
        flare = (last - first) / max(self.high - self.low, _LEAST_SPAN)
        axis, other = self.visit.axis, cross(self.visit.axis, self.skyward)
        ends = zip((self.feed_end, self.sky_end), (0, self.length), self.extremes, strict=True)
        ellipses: list[hulls.Ellipse] = []
        for end, s, (centre, radius) in ends:
            mitre = end.section(self.skyward, first + flare * (s - self.low), flare) if end else None
            ellipses.append(mitre or (centre, scale(axis, radius), scale(other, radius)))
        return hulls.of_ellipses(ellipses)

    def covers(self, other: "Leg") -> bool:
        """Whether the envelope of another leg on the same run lies within this one's."""
        places = (self.length * step / _COVER_STEPS for step in range(_COVER_STEPS + 1))
        return all(other.radius_at(s) < self.radius_at(s) + _SAME_RADIUS for s in places)


def widest_of(legs: Iterable[Leg]) -> list[Leg]:
    """The legs that need to be checked: where paths share a run, only those whose envelopes stand out."""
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
    rise = -first.incoming[2]
    level = dot(first.position, first.incoming)
    length = first.length
    for centre, radius in landmarks:
        if rise > _LEAST_RISE:
            length = max(length, (centre[2] + radius - first.position[2]) / rise)
        else:
            length = max(length, level - dot(centre, first.incoming) + radius)
    return [Leg(beams, 0, length * _INCOMING_STRETCH + _INCOMING_EXTRA, solids), *legs]
