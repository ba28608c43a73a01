"""Cuts triangles into ever smaller cells that are about as long as wide, even where they are slivers."""

import numpy as np

from layout_gui.geometry.vectors import Array

_GRIDS = ((1, 16), (2, 8), (4, 4), (8, 2), (16, 1))  # pieces along a cell, and across it
_ASPECTS = np.array((1 / 8, 1 / 2, 2, 8))  # of length to width, between one grid and the next
_SQUARE = ((0, 0), (1, 0), (1, 1), (0, 1))
_SPANS = np.array(((-1, 1, 1, -1), (-1, -1, 1, 1)), dtype=float)
_TURNS = np.array(((0, 1, 2), (1, 2, 0), (2, 0, 1)))
_TINY_WIDTH = 1e-12  # mm; keeps a cell of no width from a division by zero


def _weights(along: int, across: int) -> Array:
    """The bilinear weights of a cell's four corners in each corner of its pieces."""
    nodes = [(i + di, j + dj) for i in range(along) for j in range(across) for di, dj in _SQUARE]
    u, v = (np.array(nodes) / (along, across)).T
    return np.column_stack(((1 - u) * (1 - v), u * (1 - v), u * v, (1 - u) * v))


_WEIGHTS = np.array([_weights(*grid) for grid in _GRIDS])


def cut(corners: Array) -> Array:
    """The cells into which triangles or cells split. Arrays run by cell, corner and coordinate."""
    if corners.shape[1] == 3:
        corners = _halved(corners)
    spans = _SPANS @ corners
    lengths, widths = np.sqrt(np.einsum("ijk,ijk->ji", spans, spans))
    grids = _ASPECTS.searchsorted(lengths / (widths + _TINY_WIDTH))
    return (_WEIGHTS.take(grids, 0) @ corners).reshape(-1, 4, 3)


def _halved(triangles: Array) -> Array:
    """Two right triangles for each triangle, on its longest side, as cells that have their tip twice."""
    sides = ((triangles[:, _TURNS[1]] - triangles) ** 2).sum(axis=2)
    start, end, apex = triangles[np.arange(len(triangles)), _TURNS[sides.argmax(axis=1)].T]
    shares = ((apex - start) * (end - start)).sum(axis=1) / (sides.max(axis=1) + 1e-24)
    foot = start + shares[:, None] * (end - start)
    halves = np.array(((start, foot, apex, start), (end, foot, apex, end)))
    return halves.transpose(0, 2, 1, 3).reshape(-1, 4, 3)
