"""The topology of an imported mesh: its edges, the winding of its triangles, and its closed shells."""

from typing import NamedTuple

import numpy as np

from layout_gui.geometry.meshes import Mesh
from layout_gui.geometry.vectors import Array

_LEAKY = 0.02  # a shell whose openings come to more than this share of its area is a sheet, with no inside


class Edges(NamedTuple):
    """Each side of each triangle, as 3 × triangle + side. A side starts at the corner of its number."""

    first: Array  # these two pair off the sides that meet
    second: Array
    loose: Array


def edges_of(mesh: Mesh) -> Edges:
    """The sides of a mesh's triangles, paired off. Where more than two meet, all count as loose."""
    starts, ends = mesh.triangles.ravel(), np.roll(mesh.triangles, -1, axis=1).ravel()
    codes = np.minimum(starts, ends) * mesh.vertices.shape[1] + np.maximum(starts, ends)
    order = codes.argsort().astype(np.int32)
    _, heads, counts = np.unique(codes[order], return_index=True, return_counts=True)
    paired = heads[counts == 2]
    return Edges(order[paired], order[paired + 1], order[np.repeat(counts != 2, counts)])


def ends_of(mesh: Mesh, sides: Array) -> Array:
    """The two vertices of each side, as two rows."""
    return np.array((mesh.triangles[sides // 3, sides % 3], mesh.triangles[sides // 3, (sides + 1) % 3]))


def area_vectors(mesh: Mesh) -> Array:
    """The normal of each triangle as a row, whose length is the triangle's area in mm²."""
    a, b, c = (mesh.vertices.T[mesh.triangles[:, corner]] for corner in range(3))
    return np.cross(b - a, c - a) / 2


def _groups(count: int, first: Array, second: Array) -> Array:
    """The number of the connected component of each of `count` nodes, where `first` links to `second`."""
    from scipy.sparse import coo_array, csgraph

    links = coo_array((np.ones(len(first), dtype=bool), (first, second)), shape=(count, count))
    return csgraph.connected_components(links, directed=False)[1]


def consistent(mesh: Mesh) -> Mesh:
    """The mesh with one winding in each shell: triangles that run against the majority are turned over."""
    first, second, _ = edges_of(mesh)
    opposed = mesh.triangles.ravel()[first] == mesh.triangles.ravel()[second]
    if not opposed.any():
        return mesh
    # Every triangle is there twice, as it is and turned over, and is linked to the neighbours that suit it.
    count = len(mesh.triangles)
    here, there = first // 3, second // 3
    starts = np.concatenate((here, here + count))
    groups = _groups(2 * count, starts, np.concatenate((there + count * opposed, there + count * ~opposed)))
    tie_breaks = np.arange(groups.max() + 1) / (4 * count)
    votes = np.bincount(groups[:count], minlength=groups.max() + 1) + tie_breaks
    turned = votes[groups[count:]] > votes[groups[:count]]
    return Mesh(mesh.vertices, np.where(turned[:, None], mesh.triangles[:, ::-1], mesh.triangles))


def closed_triangles(mesh: Mesh) -> Array:
    """A mask of the triangles whose shell has an inside. Cracks and a few lost triangles do no harm."""
    loose = edges_of(mesh).loose
    if not len(loose):
        return np.ones(len(mesh.triangles), dtype=bool)
    count, triangles = mesh.vertices.shape[1], mesh.triangles
    shells = _groups(count, triangles[:, :2].ravel(), triangles[:, 1:].ravel())
    starts, ends = ends_of(mesh, loose)
    loops = _groups(count, starts, ends)[starts]
    swept = np.cross(mesh.vertices.T[starts], mesh.vertices.T[ends]) / 2
    openings = np.linalg.norm([np.bincount(loops, each) for each in swept.T], axis=0)
    shell_of_loop = np.zeros(len(openings), dtype=int)
    shell_of_loop[loops] = shells[starts]
    areas = np.bincount(shells[triangles[:, 0]], np.linalg.norm(area_vectors(mesh), axis=1), count)
    return (np.bincount(shell_of_loop, openings, count) <= _LEAKY * areas)[shells[triangles[:, 0]]]
