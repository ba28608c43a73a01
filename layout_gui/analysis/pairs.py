"""Bodies, beams and keep-outs against each other."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from layout_gui.analysis import hulls
from layout_gui.analysis.contact import Contact, deepest, worst
from layout_gui.analysis.legs import Leg
from layout_gui.analysis.prisms import Prism
from layout_gui.analysis.solids import Solid
from layout_gui.optics.vectors import along, subtract


def near_bodies(solids: Sequence[Solid], limit: float) -> Iterator[tuple[Solid, Solid]]:
    """The pairs whose hulls come within `limit`, but for a feed and its own block."""
    if len(solids) < 2:
        return
    centres, radii = (
        np.array([solid.centre for solid in solids]),
        np.array([solid.radius for solid in solids]),
    )
    gaps = np.sqrt(((centres[:, None] - centres) ** 2).sum(axis=2)) - radii - radii[:, None]
    for i, j in np.argwhere(~(gaps >= limit)).tolist():
        first, second = solids[i], solids[j]
        if (
            i < j
            and first.owner != second.owner
            and not hulls.apart(first.hull, second.hull, subtract(first.centre, second.centre), limit)
        ):
            yield first, second


def near_beams(legs: Sequence[Leg], solids: Sequence[Solid], limit: float) -> Iterator[tuple[Leg, Solid]]:
    """The legs that come within `limit` of the hull of a body that is not one of their ends."""
    if not solids:
        return
    offsets = np.array([solid.centre for solid in solids]) - np.array([leg.start for leg in legs])[:, None]
    directions = np.array([leg.skyward for leg in legs])[:, None]
    low, high, first, last = np.array([(g.low, g.high, g.extremes[0][1], g.extremes[1][1]) for g in legs]).T[
        :, :, None
    ]
    radii = np.array([solid.radius for solid in solids])
    s = (offsets * directions).sum(axis=2)
    across = np.sqrt(np.maximum((offsets**2).sum(axis=2) - s * s, 0))
    # The envelope's radius is convex along the leg, so the cone between its ends holds it.
    flare = (last - first) / np.maximum(high - low, 1e-9)
    outside = (across - first - flare * (s - low) - limit) / np.hypot(1, flare)
    for i, j in np.argwhere(~(np.maximum(outside, np.maximum(low - s, s - high)) >= radii)).tolist():
        leg, solid, level = legs[i], solids[j], float(s[i, j])
        if solid.owner not in leg.ends:
            offset = subtract(solid.centre, along(leg.start, leg.skyward, min(max(level, leg.low), leg.high)))
            if not hulls.apart(
                solid.hull, leg.hull(level - solid.radius, level + solid.radius), offset, limit
            ):
                yield leg, solid


def body_in_body(first: Solid, second: Solid, limit: float) -> Contact | None:
    """How deep the surface of either lies in the other."""
    small, large = sorted((first, second), key=lambda solid: solid.radius)
    found = deepest(small.surface, large.distance, limit)
    if found is None or not found.margin < 0:
        return found
    return worst(found, deepest(large.surface, small.distance, found.margin))


def body_in_beam(solid: Solid, leg: Leg, limit: float, share: float = 1.0) -> Contact | None:
    """How far across the beam a body reaches into its envelope."""
    return deepest(solid.surface, lambda points: leg.gap(points, share), limit, leg.beyond_ends, leg.slope)


def body_in_keepout(solid: Solid, prism: Prism, limit: float) -> Contact | None:
    centre = np.array(solid.centre)[:, None]
    if prism.distance(centre)[0] >= solid.radius + limit:
        return None
    found = deepest(solid.surface, prism.distance, limit)
    if found is None:
        # A keep-out that touches no face may still lie wholly inside.
        points = prism.landmarks(solid.centre)
        depths = solid.distance(points)
        return Contact(float(depths.min()), points[:, depths.argmin()]) if depths.min() < 0 else None
    walls = prism.surfaces_near(centre, solid.radius) if found.margin < 0 else []
    return worst(found, *(deepest(wall, solid.distance, found.margin) for wall in walls))


def keepout_in_beam(prism: Prism, leg: Leg, limit: float, share: float = 1.0) -> Contact | None:
    s = np.linspace(leg.low, leg.high, 33)
    axis = leg.frame.world(np.array((0 * s, 0 * s, s)))
    gaps, radii = prism.distance(axis), share * leg.radii(s)
    if (gaps - radii).min() >= limit + (s[1] - s[0]) * leg.slope:
        return None
    found = [
        deepest(surface, lambda points: leg.gap(points, share), limit, leg.beyond_ends, leg.slope)
        for surface in prism.surfaces_near(axis, leg.widest + limit)
    ]
    # Where the chief ray itself runs inside, no wall need be near.
    buried = np.where((gaps < 0) & (s >= 0) & (s <= leg.length), -radii, math.inf)
    if buried.min() < 0:
        found.append(Contact(float(buried.min()), axis[:, buried.argmin()]))
    return worst(*found)
