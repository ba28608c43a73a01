"""Walls against walls: enclosures that cut through each other, and panes that reach into the next wall.

Walls at one temperature may be one piece of metal, such as a dewar and its snout, and so may overlap. Plates
are not checked against walls, since an endless one cuts through every enclosure that it carries.
"""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from layout_gui.analysis.finding import ERROR, Finding, millimetres
from layout_gui.design.barriers import Barrier, Pane
from layout_gui.design.enclosures import Enclosure
from layout_gui.geometry import pairs
from layout_gui.geometry.contact import TOUCH_RESOLUTION, Contact, deepest, worst
from layout_gui.geometry.vectors import vector

MOST_MEASURED = 100  # pairs of each sort; those past it are only counted
_FLUSH = -TOUCH_RESOLUTION  # faces that merely meet do not collide
_AT_MIDDLE = 0.05  # mm; a contact this near to the middle of a wall is as deep as any can be


class Clashes(NamedTuple):
    """The collisions among walls and panes, and the number of pairs that were not measured."""

    findings: tuple[Finding, ...]
    unmeasured: int


@lru_cache(maxsize=4)
def check(barriers: tuple[Barrier, ...]) -> Clashes:
    """The clashes among barriers. They are cached, since a drag of the optics leaves the walls alone."""
    shields = _unnested([each for each in barriers if isinstance(each, Enclosure)])
    panes = list(_reaching_panes(barriers))
    collisions = [_shield_in_shield(*pair) for pair in shields[:MOST_MEASURED]]
    collisions += [_pane_in_barrier(*pair) for pair in panes[:MOST_MEASURED]]
    unmeasured = len(shields[MOST_MEASURED:]) + len(panes[MOST_MEASURED:])
    return Clashes(tuple(filter(None, collisions)), unmeasured)


def _unnested(enclosures: Sequence[Enclosure]) -> list[tuple[Enclosure, Enclosure]]:
    """The pairs of unlike temperature that are near each other, with neither wholly inside the other."""
    if len(enclosures) < 2:
        return []
    corners = [each.body.corners(each.thickness).reshape(-1, 3) for each in enclosures]
    lows = np.array([np.min(each, axis=0) for each in corners])
    highs = np.array([np.max(each, axis=0) for each in corners])
    starts_before_end = (lows[:, None] < highs).all(axis=2)
    kelvins = np.array([each.kelvin for each in enclosures])
    suspect = starts_before_end & starts_before_end.T & (kelvins[:, None] != kelvins)
    points = np.concatenate(corners).T
    starts = np.cumsum([0, *map(len, corners[:-1])])
    # An inside is convex, so it holds whatever it holds the corners of.
    holds = np.array([np.maximum.reduceat(each.body.to_inside(points), starts) <= 0 for each in enclosures])
    return [(enclosures[i], enclosures[j]) for i, j in np.argwhere(np.triu(suspect & ~holds & ~holds.T))]


def _shield_in_shield(first: Enclosure, second: Enclosure) -> Finding | None:
    thin, thick = sorted((first, second), key=lambda each: each.thickness)
    corners = thick.body.corners(thick.thickness).reshape(-1, 3).T
    contact = None
    for surface in (each for wall in thin.walls for each in wall.surfaces_near(corners, 0)):
        contact = worst(contact, deepest(surface, thick.body.distance, contact.margin if contact else _FLUSH))
        if contact and math.isclose(contact.margin, -thick.thickness / 2, abs_tol=_AT_MIDDLE):
            break  # nothing can lie deeper
    return _collision(first.name, second.name, contact, first.name)


def _reaching_panes(barriers: Sequence[Barrier]) -> Iterator[tuple[Pane, Barrier]]:
    """Each pane that is thicker than its own wall, with each other barrier that it comes near."""
    for own in barriers:
        for pane in own.panes.values():
            if pane.thickness > own.walls[0].thickness:
                yield from ((pane, each) for each in barriers if each is not own and _is_near(pane, each))


def _is_near(pane: Pane, barrier: Barrier) -> bool:
    body = pane.body
    near_wall = not all(wall.clears(body.support, body.centre, body.radius, 0) for wall in barrier.walls)
    return near_wall or any(pairs.may_touch(body, each.body, 0) for each in barrier.panes.values())


def _pane_in_barrier(pane: Pane, barrier: Barrier) -> Finding | None:
    contacts = [pairs.body_in_body(pane.body, each.body, _FLUSH) for each in barrier.panes.values()]
    contact = worst(pairs.body_in_wall(pane.body, barrier.body, _FLUSH), *contacts)
    return _collision(pane.bore.name, barrier.name, contact, f"The {pane.title} of {pane.bore.name}")


def _collision(first: str, second: str, contact: Contact | None, subject: str) -> Finding | None:
    if contact is None:
        return None
    return Finding(
        kind="collision",
        severity=ERROR,
        parts=(first, second),
        margin=contact.margin,
        message=f"{subject} collides with {second}, {millimetres(contact.margin)} deep",
        owners=(first, second),
        point=vector(contact.point),
    )
