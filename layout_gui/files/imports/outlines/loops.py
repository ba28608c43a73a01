"""Finds the loops that chains enclose, each as a polygon without holes.

A chain that closes is a loop, whatever crosses it. Where chains branch, the loops are peeled from outside:
the faces next to the outside lie in the first loop, the faces behind those in the second, and so on.
"""

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from layout_gui.files.imports.outlines.chains import (
    DETAIL,
    GRID,
    JOIN_WITHIN,
    Shapes,
    end_points,
    segments_of,
)

_SLIVER_COST = 1e-9  # of leaving a sliver: next to nothing, but a sparse graph takes 0 for no edge


def loops_and_lines(chains: Shapes) -> tuple[Shapes, Shapes]:
    """The loops, and the chains that are more than the plain edge of one."""
    closed = shapely.is_closed(chains)
    plain = closed & shapely.is_simple(chains)
    loops = [*shells(chains[plain])]
    for tangled in chains[closed & ~plain]:
        loops += _peeled(np.array([tangled]))
    branching = chains[~closed]
    loops += _peeled(branching[~_passing(branching, chains[closed])])
    return np.array(loops, dtype=object), chains[~plain]


def shells(rings: Shapes) -> Shapes:
    """The polygons within closed lines."""
    if not len(rings):
        return rings
    points, owners = shapely.get_coordinates(rings, return_index=True)
    return np.asarray(shapely.polygons(shapely.linearrings(points, indices=owners)))


def faces_of(lines: Shapes) -> Shapes:
    """The polygons into which lines divide the plane."""
    # The union splits lines where they cross, and drops those that are doubled.
    return shapely.get_parts(shapely.polygonize(shapely.get_parts(shapely.union_all(lines, grid_size=GRID))))


def outer_faces(lines: Shapes) -> Shapes:
    """The faces that have an edge on the outside."""
    faces = faces_of(lines)
    return faces[_depths(faces, _edges(faces)[1])[:-1] == 1] if len(faces) else faces


def _passing(lines: Shapes, rings: Shapes) -> NDArray[np.bool_]:
    """A mask of the straight lines that cross a loop and end on no other line.

    Such lines enclose nothing. Centre lines are the usual case.
    """
    ends = end_points(lines)
    straight = shapely.length(lines) < shapely.distance(*ends.reshape(2, -1)) + DETAIL
    crossing = shapely.STRtree(lines).query(rings, predicate="intersects")[1]
    end, met = shapely.STRtree(lines).query(ends, predicate="dwithin", distance=DETAIL)
    owner = np.tile(np.arange(len(lines)), 2)[end]
    indices = np.arange(len(lines))
    return straight & np.isin(indices, crossing) & ~np.isin(indices, owner[owner != met])


def _peeled(lines: Shapes) -> list[BaseGeometry]:
    """The loops of lines that branch or cross, from the outermost inward."""
    faces = faces_of(lines)
    if not len(faces):
        return []
    edges, sides = _edges(faces)
    depths = _depths(faces, sides)[sides]
    steps = depths[:, 0] != depths[:, 1]
    edges, levels = edges[steps], depths[steps].max(axis=1)
    loops = np.concatenate(
        [shapely.get_parts(shapely.polygonize(edges[levels == level])) for level in np.unique(levels)]
    )
    # Lines that overshoot a corner leave a speck between themselves and their bridge.
    return list(loops[shapely.area(loops) > JOIN_WITHIN**2])


def _edges(faces: Shapes) -> tuple[Shapes, NDArray[np.intp]]:
    """Each edge once, with the faces on its two sides. The outside comes after the last face."""
    rings, ring_faces = shapely.get_rings(faces, return_index=True)
    pairs, owners = segments_of(rings)
    segments = shapely.normalize(np.asarray(shapely.linestrings(pairs)))
    _, first, edge = np.unique(
        shapely.get_coordinates(segments).reshape(-1, 4), axis=0, return_index=True, return_inverse=True
    )
    sides = np.full((len(first), 2), len(faces))
    is_second = first[edge.ravel()] != np.arange(len(segments))
    sides[edge.ravel(), is_second.astype(int)] = ring_faces[owners]
    return segments[first], sides


def _depths(faces: Shapes, sides: NDArray[np.intp]) -> NDArray[np.intp]:
    """The number of lines between each face and the outside. A sliver's two sides count as one."""
    from scipy.sparse import csr_matrix
    from scipy.sparse.csgraph import dijkstra

    is_sliver = 2 * shapely.area(faces) / shapely.length(faces) < JOIN_WITHIN / 2
    cost_of_leaving = np.append(np.where(is_sliver, _SLIVER_COST, 1.0), 1.0)
    leaving, entering = np.unique(np.concatenate((sides, sides[:, ::-1])), axis=0).T
    graph = csr_matrix((cost_of_leaving[leaving], (leaving, entering)), shape=(len(faces) + 1,) * 2)
    return dijkstra(graph, indices=len(faces)).round().astype(np.intp)
