"""The triangles of a binary glTF file as Open CASCADE writes it: one buffer, and nodes placed by matrices."""

import json
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from layout_gui.geometry.vectors import Array

_TYPES = {5121: "u1", 5123: "<u2", 5125: "<u4", 5126: "<f4"}
_WIDTHS = {"SCALAR": 1, "VEC3": 3}
_TRIANGLES = 4


class PlacedShape(NamedTuple):
    names: tuple[str, ...]  # of the shape, of its node, and of those that hold it, the nearest first
    matrix: Array
    patches: list[tuple[Array, Array]]  # each as vertices and triangles

    @property
    def triangle_count(self) -> int:
        return sum(len(triangles) for _, triangles in self.patches)

    def corners(self) -> Array:
        corners = np.concatenate([vertices[triangles] for vertices, triangles in self.patches])
        return corners @ self.matrix[:3, :3].T + self.matrix[:3, 3]


def read(data: bytes) -> list[PlacedShape]:
    size = int.from_bytes(data[12:16], "little")
    tables, buffer = json.loads(data[20 : 20 + size].decode(errors="replace")), data[28 + size :]

    def array(number: int) -> Array:
        accessor = tables["accessors"][number]
        view, kind = (
            tables["bufferViews"][accessor["bufferView"]],
            np.dtype(_TYPES[accessor["componentType"]]),
        )
        start, width = view.get("byteOffset", 0) + accessor.get("byteOffset", 0), _WIDTHS[accessor["type"]]
        strides = (view.get("byteStride", width * kind.itemsize), kind.itemsize)
        return np.ndarray((accessor["count"], width), kind, buffer, start, strides)

    def under(number: int, matrix: Array, names: tuple[str, ...]) -> Iterator[PlacedShape]:
        node = tables["nodes"][number]
        matrix, names = matrix @ _matrix(node), (node.get("name", ""), *names)
        shape = tables["meshes"][node["mesh"]] if "mesh" in node else {}
        if patches := [
            (array(each["attributes"]["POSITION"]), array(each["indices"]).reshape(-1, 3))
            for each in shape.get("primitives", ())
            if each.get("mode", _TRIANGLES) == _TRIANGLES
        ]:
            yield PlacedShape((shape.get("name", ""), *names), matrix, patches)
        for child in node.get("children", ()):
            yield from under(child, matrix, names)

    roots = [root for scene in tables.get("scenes", ()) for root in scene.get("nodes", ())]
    return [placed for root in roots for placed in under(root, np.eye(4), ())]


def _matrix(node: dict[str, Any]) -> Array:
    if node.keys() & {"rotation", "scale", "translation"}:
        raise NotImplementedError("a node is placed otherwise than by a matrix")
    return np.reshape(node.get("matrix", np.eye(4)), (4, 4)).T
