"""Decides which loops are solid and which are holes."""

from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from layout_gui.files.imports.outlines.chains import DETAIL, GRID, JOIN_WITHIN, Shapes
from layout_gui.files.imports.outlines.loops import outer_faces, shells

_LEAST_SHARED = 0.05  # of a loop's perimeter, that it must share with another to abut it


class Nest(NamedTuple):
    """Loops, and how they lie within each other."""

    loops: Shapes  # the largest first
    depths: NDArray[np.intp]  # even for a solid, odd for a hole
    inside: list[list[int]]  # the loops within each
    merged: int  # how many loops overlap or abut another, other than by lying in it


def nested(loops: Shapes) -> Nest:
    """The nesting of some loops.

    A loop within a solid is a hole, unless it shares an edge with that solid, as a step or a boss does.
    """
    loops = loops[np.argsort(-shapely.area(loops), kind="stable")]
    larger, smaller = shapely.STRtree(loops).query(loops, predicate="intersects")
    larger, smaller = larger[larger < smaller], smaller[larger < smaller]
    shapely.prepare(loops)
    clear = shapely.contains_properly(
        shapely.buffer(loops, -DETAIL, join_style="mitre")[larger], loops[smaller]
    )
    depths = np.zeros(len(loops), dtype=np.intp)
    inside: list[list[int]] = [[] for _ in loops]
    doubles, merged = set(), set()
    for pair in np.lexsort((larger, smaller)):
        outer, inner = larger[pair], smaller[pair]
        if outer in doubles or inner in doubles:
            continue
        relation = "within" if clear[pair] else _relation(loops[outer], loops[inner])
        if relation == "double":
            doubles.add(inner)
        elif relation == "overlapping":
            merged |= {outer, inner}
        else:
            stays_solid = relation == "abutting" and depths[outer] % 2 == 0
            merged |= {outer, inner} if relation == "abutting" else set()
            depths[inner] = max(depths[inner], depths[outer] + (2 if stays_solid else 1))
            inside[outer].append(inner)
    return Nest(loops, depths, inside, len(merged - doubles))


def _relation(outer: BaseGeometry, inner: BaseGeometry) -> str:
    """How a loop lies to a larger one: "overlapping", "double", "abutting" or "within".

    Their edges meet, or nearly. The tolerances allow for the chords that stand for their curves.
    """
    if not shapely.buffer(outer, 5 * DETAIL).covers(inner):
        return "overlapping"
    if outer.area - inner.area < 2 * DETAIL * outer.length:
        return "double"
    shared = shapely.intersection(inner.boundary, shapely.buffer(outer.boundary, DETAIL))
    # Circles that touch run close together for a short way too.
    return "abutting" if shared.length > _LEAST_SHARED * inner.length else "within"


def solid(nest: Nest, lines: Shapes) -> BaseGeometry:
    """The solid loops less their holes, with whatever open lines enclose against their outsides."""
    pieces = []
    for index in np.flatnonzero(nest.depths % 2 == 0):
        holes = [nest.loops[inner] for inner in nest.inside[index] if nest.depths[inner] % 2]
        pieces.append(nest.loops[index].difference(united(holes)) if holes else nest.loops[index])
    area = united(pieces)
    lugs = _lugs(area, lines)
    return welded([area, *lugs]) if len(lugs) else area


def united(areas: list[BaseGeometry]) -> BaseGeometry:
    """The union of some areas. Only those that meet another are welded, which is slow for thousands."""
    parts = shapely.get_parts(np.array(areas, dtype=object))
    first, second = shapely.STRtree(parts).query(parts, predicate="dwithin", distance=DETAIL)
    meets = np.isin(np.arange(len(parts)), first[first != second])
    return shapely.MultiPolygon([*parts[~meets], *shapely.get_parts(welded(list(parts[meets])))])


def welded(areas: list[BaseGeometry]) -> BaseGeometry:
    """A union without the hairlines that rounding leaves between pieces that abut."""
    grown = shapely.union_all(shapely.buffer(np.array(areas, dtype=object), 2 * GRID, join_style="mitre"))
    return shapely.simplify(shapely.buffer(grown, -2 * GRID, join_style="mitre"), GRID)


def _lugs(area: BaseGeometry, lines: Shapes) -> Shapes:
    """Faces between an area and lines that end on it, such as a lug that is drawn with three sides."""
    if area.is_empty or not len(lines):
        return lines[:0]
    rims = shapely.get_exterior_ring(shapely.get_parts(area))
    silhouette = shapely.union_all(shells(rims))
    shapely.prepare(silhouette)
    # A line that runs on into the area, or through it, is no side of a lug.
    enters = shapely.intersects(shapely.buffer(silhouette, -JOIN_WITHIN), lines)
    outside = lines[~enters]
    if not shapely.dwithin(silhouette, outside, DETAIL).any():
        return lines[:0]
    faces = outer_faces(np.concatenate((outside, rims)))
    return faces[~shapely.intersects(silhouette, shapely.point_on_surface(faces))]
