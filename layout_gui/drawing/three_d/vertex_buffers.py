"""Vertex buffers: meshes in the form that the graphics driver takes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from layout_gui.geometry import shells
from layout_gui.geometry.meshes import Mesh
from layout_gui.geometry.vectors import Array, Vector

_SMOOTH = math.cos(math.radians(22))  # a corner whose normal leans further than this lies on a sharp edge
_TINY = 1e-300  # keeps a normal of no length from dividing by zero
_FACING = 0.05  # the least cosine between a normal on a mirror's face and its axis


@dataclass(frozen=True, eq=False)
class VertexBuffer:
    """The vertices and the triangles of a mesh. It is hashed by identity."""

    corners: Array  # a row for each: its place, its normal, and 1 on a mirror's face
    indices: Array  # three corners for each triangle, in one row


def vertex_buffer_of(mesh: Mesh, face: Vector | None = None) -> VertexBuffer:
    """A mesh's vertex buffer, with normals that are smooth but for its sharp edges.

    Vertices that look toward `face` are marked as a mirror's face.
    """
    areas = shells.area_vectors(mesh)
    face_normals = (areas / (np.linalg.norm(areas, axis=1, keepdims=True) + _TINY)).astype(np.float32)
    vertices = mesh.triangles.ravel()
    count = mesh.vertices.shape[1]
    vertex_normals = np.array([np.bincount(vertices, each.repeat(3), count) for each in face_normals.T]).T
    vertex_normals = (
        vertex_normals / (np.linalg.norm(vertex_normals, axis=1, keepdims=True) + _TINY)
    ).astype(np.float32)
    leaning = np.einsum("ij,ikj->ik", face_normals, vertex_normals[mesh.triangles]).ravel() < _SMOOTH
    # Triangles share a smooth vertex. On a sharp edge, each has a corner of its own.
    is_sharp = np.bincount(vertices[leaning], minlength=count) > 0
    smooth = np.flatnonzero(~is_sharp)
    own = np.flatnonzero(is_sharp[vertices])
    indices = (np.cumsum(~is_sharp) - 1).astype(np.uint32)[vertices]
    indices[own] = len(smooth) + np.arange(len(own))
    corners = np.zeros((len(smooth) + len(own), 7), dtype=np.float32)
    corners[:, :3] = mesh.vertices.T[np.concatenate((smooth, vertices[own]))]
    corners[:, 3:6] = np.concatenate((vertex_normals[smooth], face_normals[own // 3]))
    if face:
        corners[:, 6] = corners[:, 3:6] @ np.array(face, np.float32) > _FACING
    return VertexBuffer(corners, indices)


def joined(buffers: Sequence[VertexBuffer]) -> VertexBuffer:
    """One vertex buffer with the triangles of several."""
    starts = np.cumsum([0, *(len(buffer.corners) for buffer in buffers)]).tolist()
    return VertexBuffer(
        np.concatenate([buffer.corners for buffer in buffers]),
        np.concatenate([buffer.indices + start for buffer, start in zip(buffers, starts, strict=False)]),
    )
