"""The searches for contacts of bodies, keep-outs, walls and the cartridge with the envelopes of beams.

A search gives the deepest contact whose margin is under `limit` mm, or None. `share` narrows the envelope to
that share of its radius.
"""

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

_ALONG = np.linspace(0, 1, 33)  # where a chief ray is sampled, as shares of its leg
_MITRE_STEPS = 3  # what a mitre clears at all, it mostly clears at once
_LEAST_SPAN = 1e-9  # mm; it keeps a leg of no length from dividing by zero
_ON_AXIS = 1e-6  # mm; a centre this near to a chief ray lies to no side of it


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
    flare = (last - first) / np.maximum(high - low, _LEAST_SPAN)
    beside = (across - first - flare * (s - low)) / np.hypot(1, flare)
    past_an_end = np.maximum(low - s, s - high)
    radii = np.array([solid.radius for solid in solids])
    return under(np.where(past_an_end >= radii, math.inf, beside - radii), limit)


def may_block(solid: Solid, leg: Leg, limit: float, share: float = 1.0) -> bool:
    """Whether that share of a leg comes within `limit` of the hull of a body that is not one of its ends."""
    if solid.owner in leg.ends:
        return False
    start, axis = leg.start, leg.skyward
    support = solid.support
    offset = subtract(solid.centre, start)
    level, datum = dot(offset, axis), dot(start, axis)
    # Most lie well to one side, which one plane shows.
    x, y, z = aside = along(offset, axis, -level)
    off_axis = math.hypot(x, y, z)
    if off_axis > _ON_AXIS:
        nearest = dot(subtract(support(-x, -y, -z), start), aside) / off_axis
        if nearest - limit > share * leg.widest_between(level - solid.radius, level + solid.radius):
            return False
    offset = along(offset, axis, -min(max(level, leg.low), leg.high))
    low = dot(support(*scale(axis, -1)), axis) - datum
    high = dot(support(*axis), axis) - datum
    if hulls.apart(support, leg.support(low, high, share), offset, limit):
        return False
    at_a_mirror = low < -leg.low or high > 2 * leg.length - leg.high
    return not (
        at_a_mirror and limit <= 0 and hulls.apart(support, leg.mitred_support, offset, limit, _MITRE_STEPS)
    )


def _reach(
    surface: Surface, leg: Leg, limit: float, share: float, trim: DistanceField | None = None
) -> Contact | None:
    """How far across the beam a surface reaches into that share of its envelope."""

    def left_out(points: Array) -> Array:
        return np.maximum(leg.beyond_ends(points), trim(points)) if trim else leg.beyond_ends(points)

    return deepest(surface, lambda points: leg.gap(points, share), limit, left_out, leg.slope)


def _axis(leg: Leg) -> tuple[Array, Array]:
    """Distances along a leg's envelope in mm, and the points of its chief ray there, a column for each."""
    s = leg.low + (leg.high - leg.low) * _ALONG
    return s, leg.frame.world(np.array((0 * s, 0 * s, s)))


def body_in_beam(solid: Solid, leg: Leg, limit: float, share: float = 1.0) -> Contact | None:
    """The deepest contact of a body with a beam. The caller has found that it `may_block` the envelope."""
    if share != 1 and not may_block(solid, leg, limit, share):
        return None
    return _reach(solid.surface, leg, limit, share)


def prism_in_beam(prism: Prism, leg: Leg, limit: float, share: float = 1.0) -> Contact | None:
    """The deepest contact of a drawn keep-out with a beam."""
    s, axis = _axis(leg)
    gaps = prism.distance(axis)
    radii = share * leg.radii(s)
    if (gaps - radii).min() >= limit + (s[1] - s[0]) * leg.slope:
        return None
    contacts = [
        _reach(surface, leg, limit, share) for surface in prism.surfaces_near(axis, leg.widest + limit)
    ]
    # Where the chief ray itself runs inside, no wall need be near.
    buried = np.where((gaps < 0) & (s >= 0) & (s <= leg.length), -radii, math.inf)
    if buried.min() < 0:
        contacts.append(Contact(float(buried.min()), axis[:, buried.argmin()]))
    return worst(*contacts)


def wall_in_beam(
    wall: Wall, leg: Leg, spared: DistanceField | None, limit: float, share: float = 1.0
) -> Contact | None:
    """The deepest contact of a wall with a beam, leaving out the part where `spared` is positive."""
    if isinstance(wall, Panel) and wall.is_endless:
        return _past_near_face(wall, leg, limit, share)
    s, axis = _axis(leg)
    near = wall.distance(axis) - share * leg.radii(s) < limit + (s[1] - s[0]) * leg.slope
    if not near.any():
        return None
    surfaces = wall.surfaces_near(axis[:, near], leg.widest + limit + s[1] - s[0])
    return worst(*(_reach(surface, leg, limit, share, spared) for surface in surfaces))


def _past_near_face(panel: Panel, leg: Leg, limit: float, share: float) -> Contact | None:
    """The deepest contact with an endless panel, of an envelope whose chief ray stays on one side of it."""
    side = math.copysign(1, panel.level(leg.start))
    half = panel.thickness / 2

    def field(points: Array) -> Array:
        return np.maximum(side * panel.levels(points) - half, panel.bore_depth(points))

    return deepest(leg.surface(share), field, limit)


def touches_hole(leg: Leg, wall: Wall, bore: Bore, limit: float) -> bool:
    """Whether an envelope reaches the edge of a hole."""
    points = np.concatenate([wall.rim(bore, face) for face in (OUTER, INNER)], axis=1)
    return bool((np.maximum(leg.gap(points), leg.beyond_ends(points)) <= limit).any())


def beam_past_cup(cup: Cup, leg: Leg, limit: float, share: float = 1.0) -> Contact | None:
    """The contact at which a beam reaches furthest out of the cartridge."""
    outermost = max(_outermost(*disc, leg.skyward) for disc in leg.extremes)
    if outermost > cup.radius - limit and cup.surrounds(leg.mitred_support, leg.start, limit):
        outermost = -math.inf
    if not cup.is_near(outermost, leg.lowest, limit):
        return None
    return cup.passed(leg.surface(share), outermost, leg.lowest, leg.highest, limit)


def _outermost(centre: Vector, radius: float, axis: Vector) -> float:
    """An upper bound, in mm, on the distance of any point of a disc from the z axis."""
    square = centre[0] ** 2 + centre[1] ** 2
    lengthwise = centre[0] * axis[0] + centre[1] * axis[1]
    return math.sqrt(square + 2 * radius * math.sqrt(max(square - lengthwise**2, 0)) + radius**2)
