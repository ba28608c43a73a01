"""Joins loose curves end to end, and bridges the gaps between them. Lengths are in mm."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from layout_gui.design.keys import DesignError
from layout_gui.design.mechanics import MOST_VERTICES
from layout_gui.geometry.vectors import Array

JOIN_WITHIN = 0.1  # mm, the widest gap that is bridged
DETAIL = 0.002  # mm; closer ends count as one point, and finer detail is simplified away
DIGITS = 4  # decimals of a saved coordinate
GRID = 10.0**-DIGITS  # mm, the step of the saved coordinates

Shapes = NDArray[Any]  # of shapely geometries


def chained(curves: Sequence[Array]) -> tuple[Shapes, Array]:
    """Lines that run on until they close, end or branch, and the width of each gap that was bridged."""
    if not curves:
        return np.empty(0, dtype=object), np.empty(0)
    counts = np.array([len(curve) for curve in curves])
    points = np.concatenate(curves)
    ends = np.concatenate((np.cumsum(counts) - counts, np.cumsum(counts) - 1))
    points[ends] = _snapped(points[ends], DETAIL)
    lines = shapely.simplify(as_lines(points, counts), DETAIL)
    check_vertices(shapely.get_num_coordinates(lines).sum() - len(lines))
    chains = _merged(_without_duplicates(lines[shapely.length(lines) > 0]))
    gaps = []
    # A gap is bridged rather than closed, so that no line moves.
    for find_bridges in (_bridges_to_ends, _bridges_to_sides):
        if not shapely.is_closed(chains).all():
            bridges = find_bridges(chains)
            gaps += shapely.length(bridges).tolist()
            chains = _merged(np.concatenate((chains, bridges)))
    return chains, np.array([gap for gap in gaps if gap > DETAIL])


def as_lines(points: Array, counts: Any) -> Shapes:
    """Line strings from consecutive runs of points, with `counts` points in each."""
    return np.asarray(shapely.linestrings(points, indices=np.repeat(np.arange(len(counts)), counts)))


def check_vertices(count: int) -> None:
    """Refuse an outline that has too many vertices."""
    if count > MOST_VERTICES:
        raise DesignError(
            f"the outline has more than the limit of {MOST_VERTICES:,} vertices; choose fewer layers"
        )


def end_points(lines: Shapes) -> Shapes:
    """The first points of all the lines, and then their last points."""
    return np.concatenate((shapely.get_point(lines, 0), shapely.get_point(lines, -1)))


def segments_of(lines: Shapes) -> tuple[Array, NDArray[np.intp]]:
    """The two ends of every straight piece, and the index of the line that it belongs to."""
    points, owners = shapely.get_coordinates(lines, return_index=True)
    starts = np.flatnonzero(owners[1:] == owners[:-1])
    return np.stack((points[starts], points[starts + 1]), axis=1), owners[starts]


def _snapped(points: Array, reach: float) -> Array:
    """The points, each snapped to the first one that lies within `reach` of it."""
    from scipy.spatial import KDTree

    distinct, places = np.unique(points, axis=0, return_inverse=True)
    tree = KDTree(distinct)
    leaders = np.arange(len(distinct))
    unsettled = tree.query_ball_point(distinct, reach, return_length=True) > 1
    for index in np.flatnonzero(unsettled):
        if unsettled[index]:
            near = np.array(tree.query_ball_point(distinct[index], reach))
            leaders[near[unsettled[near]]] = index
            unsettled[near] = False
    return distinct[leaders[places.ravel()]]


def _without_duplicates(lines: Shapes) -> Shapes:
    """The lines without duplicates.

    A duplicate may run the other way or have other chords, but it passes the same places.
    """
    if not len(lines):
        return lines
    forward = np.where(shapely.is_closed(lines), lines, shapely.normalize(lines))
    places = [shapely.get_coordinates(shapely.get_point(forward, end)) for end in (0, -1)]
    for share in (0.25, 0.5, 0.75):
        on_the_way = shapely.line_interpolate_point(forward, share, normalized=True)
        places.append(_snapped(shapely.get_coordinates(on_the_way), 5 * DETAIL))
    return lines[np.sort(np.unique(np.hstack(places), axis=0, return_index=True)[1])]


def _merged(lines: Shapes) -> Shapes:
    """The lines, with the open ones joined end to end where they do not branch."""
    closed = shapely.is_closed(lines)
    if closed.all():
        return lines
    joined = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(lines[~closed])))
    return np.concatenate((lines[closed], joined))


def _bridges_to_ends(chains: Shapes) -> Shapes:
    """Short lines between the ends of open chains that lie within `JOIN_WITHIN` of each other."""
    ends = np.unique(shapely.get_coordinates(end_points(chains[~shapely.is_closed(chains)])), axis=0)
    bridges = np.asarray(shapely.linestrings(np.stack((ends, _snapped(ends, JOIN_WITHIN)), axis=1)))
    return bridges[shapely.length(bridges) > 0]


def _bridges_to_sides(chains: Shapes) -> Shapes:
    """Short lines from each free end to the nearest side within reach, even of its own chain."""
    ends = end_points(chains)
    _, places, counts = np.unique(
        shapely.get_coordinates(ends), axis=0, return_inverse=True, return_counts=True
    )
    free = np.flatnonzero(counts[places.ravel()] == 1)
    pairs, owners = segments_of(chains)
    sides = np.asarray(shapely.linestrings(pairs))
    near, side = shapely.STRtree(sides).query(ends[free], predicate="dwithin", distance=JOIN_WITHIN)
    end = free[near]
    # The stretch of its own chain that leads up to an end is always near it, and is no gap.
    lengths = shapely.length(sides)
    before = np.cumsum(lengths) - lengths
    from_start = before - before[np.searchsorted(owners, owners)]
    from_finish = shapely.length(chains)[owners] - from_start - lengths
    along = np.where(end < len(chains), from_start[side], from_finish[side])
    leads_up = (owners[side] == end % len(chains)) & (along < 2 * JOIN_WITHIN)
    end, side = end[~leads_up], side[~leads_up]
    bridges = shapely.shortest_line(ends[end], sides[side])
    shortest_first = np.argsort(shapely.length(bridges), kind="stable")
    bridges = bridges[shortest_first[np.unique(end[shortest_first], return_index=True)[1]]]
    return bridges[shapely.length(bridges) > GRID / 10]
