"""Finds the point of a surface that lies deepest in a region, by branch and bound.

A region is a field: a signed distance, negative inside, that changes no faster than the point moves. A
surface is covered by cells, so the field at a cell's centre less the cell's radius bounds the field over the
whole cell. Cells that cannot hold anything deeper than the best point so far are dropped; the others split.
"""

import math
from collections.abc import Callable
from functools import cache, reduce
from typing import NamedTuple

import numpy as np

from layout_gui.geometry.vectors import Array

DistanceField = Callable[[Array], Array]  # from points, as three rows, to a distance for each

DEPTH_RESOLUTION = 0.16  # mm; how finely a contact is measured
TOUCH_RESOLUTION = 0.01  # mm; how finely one is looked for
SEARCHED = 48  # the cells that are split in each round, until a contact is found
MEASURED = 9  # and after that
SPLIT = 7  # the parts into which each side of a cell is split
COARSE = 1.0  # mm; a cell of a larger radius says little about the field on it

_FEWEST_TO_SCOUT = 100  # points; with fewer, `sparingly` evaluates them all
_SCOUT_STRIDE = 13  # one point in so many is a scout
_RIVALS = 1.0  # mm past the nearest scout, within which a point is evaluated
_RADIUS_PER_DIAGONAL = 0.6  # of a cell; a flat one would need only 0.5


class Effort(NamedTuple):
    """The budget of a search. Parallel faces keep every cell alive, so only the most promising are split."""

    cells: int
    finest: Callable[[float], float]  # the radius of the last cells, from the least value so far
    split: int = SPLIT  # odd, so that a cell on an edge keeps a child on that edge
    coarse_cells: int = 0  # so many instead while they are large, and their centres say less about them


_SEARCHING = Effort(SEARCHED, lambda least: TOUCH_RESOLUTION)
_MEASURING = Effort(MEASURED, lambda least: DEPTH_RESOLUTION)
_DEEPENING = _SEARCHING._replace(finest=_MEASURING.finest)  # for a contact deeper than one that is known


@cache
def _offsets(split: int) -> tuple[Array, Array]:
    """The centres of a cell's children along u and v, as shares of its sides."""
    steps = (np.arange(split) - split // 2) / split
    return np.repeat(steps, split), np.tile(steps, split)


def _longest(steps: Array) -> list[float]:
    """The greatest squared length in each column of a grid of vectors."""
    return np.maximum.reduce(np.einsum("ijk,ijk->jk", steps, steps)).tolist()


class Surface(NamedTuple):
    """A parametric surface, covered by cells about the parameters (u, v), each `step_u` by `step_v`."""

    place: Callable[[Array, Array], Array]  # from u and v to points, as three rows
    u: Array
    v: Array
    step_u: float
    step_v: float
    points: Array  # the centres of the cells
    radii: Array  # mm, of a sphere about each centre that holds its cell
    trim: DistanceField | None = None  # only the points where this is not positive belong to the surface

    @classmethod
    def grid(cls, place: Callable[[Array, Array], Array], u: Array, v: Array) -> "Surface":
        """A surface with nodes at evenly spaced parameters, and cell radii measured between them."""
        nodes_u, nodes_v = u.repeat(len(v)), v[None].repeat(len(u), axis=0).ravel()
        points = place(nodes_u, nodes_v)
        mesh = points.reshape(3, len(u), len(v))
        across = _longest(mesh[:, 1:] - mesh[:, :-1])
        steps = _longest(mesh[:, :, 1:] - mesh[:, :, :-1])
        sides = zip(across, [0.0, *steps], [*steps, 0.0], strict=True)
        radii = np.array(
            [_RADIUS_PER_DIAGONAL * math.sqrt(width + max(before, after)) for width, before, after in sides]
        )
        return cls(
            place,
            nodes_u,
            nodes_v,
            u[1] - u[0],
            v[1] - v[0],
            points,
            radii[None].repeat(len(u), axis=0).ravel(),
        )


class Contact(NamedTuple):
    """The point at which a field is least, and its value there in mm: negative for an overlap."""

    margin: float
    point: Array


def deepest(
    surface: Surface,
    field: DistanceField,
    limit: float = 0.0,
    trim: DistanceField | None = None,
    slope: float = 1.0,
    effort: Effort | None = None,
) -> Contact | None:
    """The least value of `field` on the surface, if that is under `limit`.

    Only points where `trim` is not positive count. `slope` bounds a field that is steeper than a distance.
    With no `effort`, it searches hard until it has found something, and then only measures that.
    A field that is not a number anywhere gives a contact whose margin is not a number.
    """
    u, v, points, radii = surface.u, surface.v, surface.points, surface.radii
    step_u, step_v = surface.step_u, surface.step_v
    trims = [each for each in (surface.trim, trim) if each]
    searching = _SEARCHING if limit > -DEPTH_RESOLUTION else _DEEPENING
    best: Contact | None = None
    while True:
        values = field(points)
        bounds = values - (radii if slope == 1 else slope * radii)
        lowest = bounds[bounds.argmin()]
        if math.isnan(lowest):
            return Contact(math.nan, points[:, 0])
        if lowest >= limit:
            return best
        alive = (bounds < limit).nonzero()[0]
        counted = values = values[alive]
        radii = radii[alive]
        if trims:
            living = points.take(alive, axis=1)
            beyond = reduce(np.maximum, [each(living) for each in trims])
            counted = np.where(beyond > 0, math.inf, values)
        least = int(counted.argmin())
        if counted[least] < limit:
            limit = float(counted[least])
            best = Contact(limit, points[:, alive[least]])
        most, finest, split, coarse = effort or (_MEASURING if best else searching)
        largest = radii[radii.argmax()]
        smallest = finest(limit)
        if largest <= smallest:
            return best
        most = coarse if coarse and largest > COARSE else most
        least_radius = np.maximum(beyond, smallest) if trims else smallest
        keep = ((bounds[alive] < limit) & (radii > least_radius)).nonzero()[0]
        if not len(keep):
            return best
        if len(keep) > most:
            promise = values - radii / 2
            if trims:
                promise += 2 * np.maximum(beyond, 0)
            keep = keep[promise[keep].argpartition(most)[:most]]
        radii = radii[keep]
        if trims and not np.count_nonzero(beyond[keep] > -2 * radii):
            trims = []  # all that is left lies well within them
        parents = alive[keep][:, None]
        offsets_u, offsets_v = _offsets(split)
        u = (u[parents] + step_u * offsets_u).ravel()
        v = (v[parents] + step_v * offsets_v).ravel()
        step_u, step_v = step_u / split, step_v / split
        radii = (radii / split).repeat(split**2)
        points = surface.place(u, v)


def field_or_lower_bound(field: DistanceField, points: Array) -> Array:
    """The field at each point, or only a lower bound where a few scouts show that it is far from least."""
    if points.shape[1] < _FEWEST_TO_SCOUT:
        return field(points)
    scouts = points[:, ::_SCOUT_STRIDE]
    known = field(scouts)
    offsets = scouts[..., None] - points[:, None]
    values = (known[:, None] - np.sqrt(np.einsum("ijk,ijk->jk", offsets, offsets))).max(axis=0)
    near = values < known.min() + _RIVALS
    near[::_SCOUT_STRIDE] = False
    values[near] = field(points[:, near])
    values[::_SCOUT_STRIDE] = known
    return values


def worst(*contacts: Contact | None) -> Contact | None:
    """The deepest of several contacts. One whose margin is not a number beats them all."""
    found = [contact for contact in contacts if contact]
    return min(found, key=lambda c: -math.inf if math.isnan(c.margin) else c.margin, default=None)
