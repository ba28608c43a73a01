"""Collisions of pairs of bodies: quick tests that rule a pair out, and the depth of a contact."""

import math
from collections.abc import Sequence

import numpy as np

from layout_gui.geometry import hulls
from layout_gui.geometry.bodies import Body, Solid
from layout_gui.geometry.contact import DEPTH_RESOLUTION, Contact, deepest, worst
from layout_gui.geometry.shapes.prisms import Prism
from layout_gui.geometry.vectors import Array, subtract


def near_bodies(solids: Sequence[Solid], limit: float) -> Array:
    """The indices of the pairs whose spheres come within `limit`, those that overlap most first."""
    if len(solids) < 2:
        return np.empty((0, 2), dtype=int)
    centres = np.array([solid.centre for solid in solids])
    radii = np.array([solid.radius for solid in solids])
    gaps = np.sqrt(sum((row[:, None] - row) ** 2 for row in centres.T)) - radii - radii[:, None]
    gaps[np.tri(len(solids), dtype=bool)] = math.inf
    return under(gaps, limit)


def under(gaps: Array, limit: float) -> Array:
    """The indices of the gaps under a limit, the least first. A gap that is not a number counts too."""
    near = ~(gaps >= limit)
    return np.array(near.nonzero()).T[gaps[near].argsort(kind="stable")]


def may_touch(first: Solid, second: Solid, limit: float) -> bool:
    """Whether their hulls come within `limit`. The bodies of one owner may touch."""
    offset = subtract(first.centre, second.centre)
    if math.hypot(*offset) >= first.radius + second.radius + limit:
        return False
    if first.owner == second.owner or hulls.apart(first.support, second.support, offset, limit):
        return False
    small, large = (first, second) if first.radius < second.radius else (second, first)
    return not large.cradles(small.centre, small.radius + max(limit, 0))


def body_in_body(first: Solid, second: Solid, limit: float) -> Contact | None:
    """The deepest contact of either solid's surface with the other, if its margin is under `limit`."""
    small, large = sorted((first, second), key=lambda solid: solid.radius)
    found = deepest(small.surface, large.distance, limit)
    if found is None or not found.margin < 0:
        return found
    if found.margin < DEPTH_RESOLUTION / 2 - small.greatest_depth:
        return found  # nothing can lie noticeably deeper in the small one
    return worst(found, deepest(large.surface, small.distance, found.margin))


def body_in_wall(solid: Solid, wall: Body, limit: float) -> Contact | None:
    """The deepest contact of a solid with a wall, even with one that lies wholly inside the solid."""
    if found := deepest(solid.surface, wall.distance, limit):
        return found
    origin = wall.frame.origin
    if not wall.distance(origin)[0] <= 0:
        return None
    depth = float(solid.distance(origin)[0])
    return Contact(depth, origin[:, 0]) if depth < 0 else None


def body_in_prism(solid: Solid, prism: Prism, limit: float) -> Contact | None:
    """The deepest contact of a solid with a prism, if its margin is under `limit`."""
    centre = np.array(solid.centre)[:, None]
    if prism.distance(centre)[0] >= solid.radius + limit:
        return None
    found = deepest(solid.surface, prism.distance, limit)
    if found is None:
        # A prism that touches no face may still lie wholly inside.
        points = prism.landmarks(solid.centre)
        depths = solid.distance(points)
        return Contact(float(depths.min()), points[:, depths.argmin()]) if depths.min() < 0 else None
    walls = prism.surfaces_near(centre, solid.radius) if found.margin < 0 else []
    return worst(found, *(deepest(wall, solid.distance, found.margin) for wall in walls))
