"""The triangles of a binary glTF file as Open CASCADE writes it: one buffer, and nodes placed by matrices."""

import json
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from layout_gui.geometry.vectors import Array

_TYPES = {5121: "u1", 5123: "<u2", 5125: "<u4", 5126: "<f4"}  # NumPy's, by glTF's componentType
_WIDTHS = {"SCALAR": 1, "VEC3": 3}
_TRIANGLES = 4  # the mode of a primitive that is a list of triangles
_JSON_START = 20  # bytes: the file's header, and the first chunk's
_CHUNK_HEADER = 8  # bytes


class PlacedShape(NamedTuple):
    """One use of a mesh in the scene, with the 4 × 4 matrix that places it."""

    names: tuple[str, ...]  # of the shape, of its node, and of those that hold it, the nearest first
    matrix: Array
    patches: list[tuple[Array, Array]]  # each as vertices and triangles

    @property
    def triangle_count(self) -> int:
        return sum(len(triangles) for _, triangles in self.patches)

    def corners(self) -> Array:
        """The placed corners of its triangles, by triangle, corner and coordinate, in the file's unit."""
        corners = np.concatenate([vertices[triangles] for vertices, triangles in self.patches])
        return corners @ self.matrix[:3, :3].T + self.matrix[:3, 3]


def read(data: bytes) -> list[PlacedShape]:
    """Every shape that has triangles, in all scenes of a file."""
    json_end = _JSON_START + int.from_bytes(data[12:16], "little")
    tables = json.loads(data[_JSON_START:json_end].decode(errors="replace"))
    buffer = data[json_end + _CHUNK_HEADER :]

    def array(number: int) -> Array:
        accessor = tables["accessors"][number]
        view = tables["bufferViews"][accessor["bufferView"]]
        kind = np.dtype(_TYPES[accessor["componentType"]])
        start = view.get("byteOffset", 0) + accessor.get("byteOffset", 0)
        width = _WIDTHS[accessor["type"]]
        strides = (view.get("byteStride", width * kind.itemsize), kind.itemsize)
        return np.ndarray((accessor["count"], width), kind, buffer, start, strides)

    def under(number: int, matrix: Array, names: tuple[str, ...]) -> Iterator[PlacedShape]:
        node = tables["nodes"][number]
        matrix = matrix @ _matrix(node)
        names = (node.get("name", ""), *names)
        shape = tables["meshes"][node["mesh"]] if "mesh" in node else {}
        patches = [
            (array(primitive["attributes"]["POSITION"]), array(primitive["indices"]).reshape(-1, 3))
            for primitive in shape.get("primitives", ())
            if primitive.get("mode", _TRIANGLES) == _TRIANGLES
        ]
        if patches:
            yield PlacedShape((shape.get("name", ""), *names), matrix, patches)
        for child in node.get("children", ()):
            yield from under(child, matrix, names)

    roots = [root for scene in tables.get("scenes", ()) for root in scene.get("nodes", ())]
    return [placed for root in roots for placed in under(root, np.eye(4), ())]


def _matrix(node: dict[str, Any]) -> Array:
    if node.keys() & {"rotation", "scale", "translation"}:
        raise NotImplementedError("a node is placed otherwise than by a matrix")
    return np.reshape(node.get("matrix", np.eye(4)), (4, 4)).T
