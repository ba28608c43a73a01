"""Bodies against beams."""

import math
from collections.abc import Sequence

import numpy as np

from layout_gui.beams.envelopes import Leg
from layout_gui.geometry import hulls
from layout_gui.geometry.bodies import Solid
from layout_gui.geometry.contact import Contact, DistanceField, Surface, deepest, worst
from layout_gui.geometry.pairs import under
from layout_gui.geometry.shapes.cups import Cup
from layout_gui.geometry.shapes.prisms import Prism
from layout_gui.geometry.shapes.walls import INNER, OUTER, Bore, Panel, Wall
from layout_gui.geometry.vectors import Array, Vector, along, dot, scale, subtract

_ALONG = np.linspace(0, 1, 33)
_MITRE_STEPS = 3  # what a mitre clears at all, it mostly clears at once


def near_beams(legs: Sequence[Leg], solids: Sequence[Solid], limit: float) -> Array:
    """The indices of each leg and body whose cone and sphere come within `limit`, the deepest first."""
    if not solids:
        return np.empty((0, 2), dtype=int)
    offsets = np.array([solid.centre for solid in solids]) - np.array([leg.start for leg in legs])[:, None]
    directions = np.array([leg.skyward for leg in legs])[:, None]
    cones = np.array([(leg.low, leg.high, leg.extremes[0][1], leg.extremes[1][1]) for leg in legs])
    low, high, first, last = cones.T[:, :, None]
    s = (offsets * directions).sum(axis=2)
    across = np.sqrt(np.maximum((offsets**2).sum(axis=2) - s * s, 0))
    # The envelope's radius is convex along the leg, so the cone between its ends holds it.
    flare = (last - first) / np.maximum(high - low, 1e-9)
    beside = (across - first - flare * (s - low)) / np.hypot(1, flare)
    past_an_end = np.maximum(low - s, s - high)
    radii = np.array([solid.radius for solid in solids])
    return under(np.where(past_an_end >= radii, math.inf, beside - radii), limit)


def may_block(solid: Solid, leg: Leg, limit: float, share: float = 1.0) -> bool:
    """Whether that share of a leg comes within `limit` of the hull of a body that is not one of its ends."""
    if solid.owner in leg.ends:
        return False
    start, axis, hull = leg.start, leg.skyward, solid.hull
    offset = subtract(solid.centre, start)
    level, datum = dot(offset, axis), dot(start, axis)
    # Most lie well to one side, which one plane shows.
    x, y, z = aside = along(offset, axis, -level)
    if (way := math.hypot(x, y, z)) > 1e-6:
        nearest = dot(subtract(hull(-x, -y, -z), start), aside) / way
        if nearest - limit > share * leg.widest_between(level - solid.radius, level + solid.radius):
            return False
    offset = along(offset, axis, -min(max(level, leg.low), leg.high))
    low, high = dot(hull(*scale(axis, -1)), axis) - datum, dot(hull(*axis), axis) - datum
    if hulls.apart(hull, leg.hull(low, high, share), offset, limit):
        return False
    at_a_mirror = low < -leg.low or high > 2 * leg.length - leg.high
    return not (
        at_a_mirror and limit <= 0 and hulls.apart(hull, leg.mitred_hull, offset, limit, _MITRE_STEPS)
    )


def _reach(
    surface: Surface, leg: Leg, limit: float, share: float, trim: DistanceField | None = None
) -> Contact | None:
    """How far across the beam a surface reaches into that share of its envelope."""

    def left_out(points: Array) -> Array:
        return np.maximum(leg.beyond_ends(points), trim(points)) if trim else leg.beyond_ends(points)

    return deepest(surface, lambda points: leg.gap(points, share), limit, left_out, leg.slope)


def _axis(leg: Leg) -> tuple[Array, Array]:
    s = leg.low + (leg.high - leg.low) * _ALONG
    return s, leg.frame.world(np.array((0 * s, 0 * s, s)))


def body_in_beam(solid: Solid, leg: Leg, limit: float, share: float = 1.0) -> Contact | None:
    """For one that `may_block` the whole envelope."""
    if share != 1 and not may_block(solid, leg, limit, share):
        return None
    return _reach(solid.surface, leg, limit, share)


def prism_in_beam(prism: Prism, leg: Leg, limit: float, share: float = 1.0) -> Contact | None:
    s, axis = _axis(leg)
    gaps, radii = prism.distance(axis), share * leg.radii(s)
    if (gaps - radii).min() >= limit + (s[1] - s[0]) * leg.slope:
        return None
    found = [_reach(surface, leg, limit, share) for surface in prism.surfaces_near(axis, leg.widest + limit)]
    # Where the chief ray itself runs inside, no wall need be near.
    buried = np.where((gaps < 0) & (s >= 0) & (s <= leg.length), -radii, math.inf)
    if buried.min() < 0:
        found.append(Contact(float(buried.min()), axis[:, buried.argmin()]))
    return worst(*found)


def wall_in_beam(
    wall: Wall, leg: Leg, spared: DistanceField | None, limit: float, share: float = 1.0
) -> Contact | None:
    """The part of the wall where `spared` is positive does not count."""
    if isinstance(wall, Panel) and wall.is_endless:
        return _past_near_face(wall, leg, limit, share)
    s, axis = _axis(leg)
    near = wall.distance(axis) - share * leg.radii(s) < limit + (s[1] - s[0]) * leg.slope
    if not near.any():
        return None
    surfaces = wall.surfaces_near(axis[:, near], leg.widest + limit + s[1] - s[0])
    return worst(*(_reach(surface, leg, limit, share, spared) for surface in surfaces))


def _past_near_face(panel: Panel, leg: Leg, limit: float, share: float) -> Contact | None:
    """For an envelope whose chief ray stays on one side of the panel."""
    side, half = math.copysign(1, panel.level(leg.start)), panel.thickness / 2

    def field(points: Array) -> Array:
        return np.maximum(side * panel.levels(points) - half, panel.bore_depth(points))

    return deepest(leg.surface(share), field, limit)


def touches_hole(leg: Leg, wall: Wall, bore: Bore, limit: float) -> bool:
    """Whether an envelope reaches the edge of a hole."""
    points = np.concatenate([wall.rim(bore, face) for face in (OUTER, INNER)], axis=1)
    return bool((np.maximum(leg.gap(points), leg.beyond_ends(points)) <= limit).any())


def beam_past_cup(cup: Cup, leg: Leg, limit: float, share: float = 1.0) -> Contact | None:
    outermost = max(_outermost(*disc, leg.skyward) for disc in leg.extremes)
    if outermost > cup.radius - limit and cup.surrounds(leg.mitred_hull, leg.start, limit):
        outermost = -math.inf
    if not cup.is_near(outermost, leg.lowest, limit):
        return None
    return cup.passed(leg.surface(share), outermost, leg.lowest, leg.highest, limit)


def _outermost(centre: Vector, radius: float, axis: Vector) -> float:
    """No point of a disc lies further than this from the z axis."""
    square, lengthwise = centre[0] ** 2 + centre[1] ** 2, centre[0] * axis[0] + centre[1] * axis[1]
    return math.sqrt(square + 2 * radius * math.sqrt(max(square - lengthwise**2, 0)) + radius**2)
