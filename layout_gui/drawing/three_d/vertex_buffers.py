"""A mesh as the graphics driver takes it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from layout_gui.geometry import shells
from layout_gui.geometry.meshes import Mesh
from layout_gui.geometry.vectors import Array, Vector

_SMOOTH = math.cos(math.radians(22))  # a corner whose normal leans further than this lies on a sharp edge


@dataclass(frozen=True, eq=False)
class VertexBuffer:
    corners: Array  # a row for each: its place, its normal, and 1 on a mirror's face
    indices: Array  # three corners for each triangle, in one row


def vertex_buffer_of(mesh: Mesh, face: Vector | None = None) -> VertexBuffer:
    """With normals that are smooth but for its sharp edges. What looks toward `face` is marked."""
    areas = shells.area_vectors(mesh)
    flat = (areas / (np.linalg.norm(areas, axis=1, keepdims=True) + 1e-300)).astype(np.float32)
    vertices, count = mesh.triangles.ravel(), mesh.vertices.shape[1]
    shared = np.array([np.bincount(vertices, each.repeat(3), count) for each in flat.T]).T
    shared = (shared / (np.linalg.norm(shared, axis=1, keepdims=True) + 1e-300)).astype(np.float32)
    leaning = np.einsum("ij,ikj->ik", flat, shared[mesh.triangles]).ravel() < _SMOOTH
    # Triangles share a smooth vertex. On a sharp edge, each has a corner of its own.
    is_sharp = np.bincount(vertices[leaning], minlength=count) > 0
    smooth, own = np.flatnonzero(~is_sharp), np.flatnonzero(is_sharp[vertices])
    indices = (np.cumsum(~is_sharp) - 1).astype(np.uint32)[vertices]
    indices[own] = len(smooth) + np.arange(len(own))
    corners = np.zeros((len(smooth) + len(own), 7), dtype=np.float32)
    corners[:, :3] = mesh.vertices.T[np.concatenate((smooth, vertices[own]))]
    corners[:, 3:6] = np.concatenate((shared[smooth], flat[own // 3]))
    if face:
        corners[:, 6] = corners[:, 3:6] @ np.array(face, np.float32) > 0.05
    return VertexBuffer(corners, indices)


def joined(skins: Sequence[VertexBuffer]) -> VertexBuffer:
    starts = np.cumsum([0, *(len(skin.corners) for skin in skins)]).tolist()
    return VertexBuffer(
        np.concatenate([skin.corners for skin in skins]),
        np.concatenate([skin.indices + start for skin, start in zip(skins, starts, strict=False)]),
    )
