"""Joins loose curves into the areas and walls of a keep-out."""

from collections.abc import Sequence

import numpy as np
import shapely

from layout_gui.design.keys import LONGEST, DesignError
from layout_gui.design.mechanics import MOST_VERTICES
from layout_gui.optics.vectors import Array

JOIN_WITHIN = 0.1  # mm
_DETAIL = 0.002  # mm
_DIGITS = 4


def join(curves: Sequence[Array], millimetres: float, *, solid: bool = True) -> shapely.Geometry:
    """Curves, in units of so many mm, as one figure in mm.

    With `solid`, closed loops become areas, and loops inside those their holes. All else stays as lines.
    """
    if not curves:
        raise DesignError("choose at least one layer")
    counts = np.array([len(curve) for curve in curves])
    points = np.concatenate(curves) * millimetres
    if not np.ptp(points, axis=0).max() <= LONGEST:
        raise DesignError(f"the outline is more than {LONGEST / 1000:g} m across; check its units")
    ends = np.concatenate((np.cumsum(counts) - counts, np.cumsum(counts) - 1))
    points[ends] = _gathered(points[ends], _DETAIL)
    # A wider gap is bridged rather than closed, so that no line moves.
    bridges = shapely.linestrings(np.stack((points[ends], _gathered(points[ends], JOIN_WITHIN)), axis=1))
    lines = shapely.simplify(
        shapely.linestrings(points, indices=np.repeat(np.arange(len(curves)), counts)), _DETAIL
    )
    if shapely.get_num_coordinates(lines).sum() - len(lines) > MOST_VERTICES:
        raise DesignError(
            f"the outline has more than the limit of {MOST_VERTICES:,} vertices; choose fewer layers"
        )
    # The union splits lines where they cross, and drops those that are doubled.
    lines = np.array([*lines, *np.asarray(bridges)])
    network = shapely.union_all(lines[shapely.length(lines) > 0], grid_size=10.0**-_DIGITS)
    pieces = shapely.get_parts(network)
    areas = shapely.get_parts(shapely.build_area(network)) if solid else pieces[:0]
    areas = areas[~shapely.is_empty(areas)]
    covered = shapely.STRtree(pieces).query(areas, predicate="covers")[1]
    walls = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(np.delete(pieces, covered))))
    walls = walls[shapely.length(walls) > 2 * JOIN_WITHIN] if len(areas) else walls
    figure = shapely.geometrycollections([*areas, *walls])
    if figure is None or figure.is_empty:
        raise DesignError("the outline is too small to keep; check its units")
    return figure


def _gathered(ends: Array, reach: float) -> Array:
    """Each end moves to the first one that lies within reach of it."""
    from scipy.spatial import KDTree

    distinct, places = np.unique(ends, axis=0, return_inverse=True)
    tree, leaders = KDTree(distinct), np.full(len(distinct), -1)
    for index, point in enumerate(distinct):
        if leaders[index] < 0:
            near = np.array(tree.query_ball_point(point, reach))
            leaders[near[leaders[near] < 0]] = index
    return distinct[leaders[places.ravel()]]


def as_shape(figure: shapely.Geometry, origin: tuple[float, float]) -> str:
    """The text that a design keeps, with `origin` as its centre."""
    moved = shapely.transform(figure, lambda points: points - np.round(origin, _DIGITS))
    return shapely.to_wkt(moved, rounding_precision=_DIGITS)
