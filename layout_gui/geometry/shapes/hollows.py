"""Closed boxes and cylinders with holes in their walls."""

import math
from functools import cached_property

import numpy as np

from layout_gui.geometry import meshes
from layout_gui.geometry.bodies import Body, past_corner
from layout_gui.geometry.frames import Frame
from layout_gui.geometry.meshes import Mesh
from layout_gui.geometry.shapes.tubes import Tube, outward_depth
from layout_gui.geometry.shapes.walls import Bore, Panel, PanelEdge, Wall
from layout_gui.geometry.vectors import Array, Vector, X, Y, Z, scale, vector

# For each face, its outward normal and the directions of a hole's two offsets on it.
FACES = {
    "top": (Z, X, Y),
    "bottom": (scale(Z, -1), X, Y),
    "-x": (scale(X, -1), Y, Z),
    "+x": (X, Y, Z),
    "-y": (scale(Y, -1), X, Z),
    "+y": (Y, X, Z),
}
LIDS = ("top", "bottom")


class Hollow(Body):
    """A box or an upright cylinder about its frame's origin, by the outline and the height of its inside."""

    def __init__(self, name: str, frame: Frame, outline: PanelEdge, height: float, thickness: float) -> None:
        self.name = self.owner = name
        self.frame, self.outline, self.thickness = frame, outline, thickness
        self.halves = np.array((outline.a, outline.b, height / 2))
        self.middle = frame.place((0, 0, 0))
        self._bores: dict[str, list[Bore]] = {face: [] for face in FACES}

    def drill(
        self, name: str, face: str, offsets: tuple[float, float], azimuth: float, radius: float
    ) -> None:
        """Make a hole. On a cylinder's side, `azimuth` carries it further round, in degrees."""
        normal, first, second = (Frame.tilted((0, 0, 0), 0, azimuth).axes.T @ each for each in FACES[face])
        depth = self._half(FACES[face][0]) + self.thickness
        if self.outline.is_round and face not in LIDS:
            depth = math.sqrt(depth**2 - offsets[0] ** 2)
        centre = self.frame.place(vector(depth * normal + offsets[0] * first + offsets[1] * second))
        frame = Frame.of(centre, self.frame.turned(second), self.frame.turned(normal))
        self._bores[face].append(Bore(name, frame, radius))

    def _half(self, direction: Vector) -> float:
        """Half the size of the inside along one of the frame's axes, in mm."""
        return float(np.abs(direction) @ self.halves)

    def spare_room(self, face: str, offsets: tuple[float, float], radius: float) -> float:
        """How far a hole stays from the edge of its face, on the inside."""
        if self.outline.is_round and face in LIDS:
            return self.outline.a - math.hypot(*offsets) - radius
        pairs = zip(FACES[face][1:], offsets, strict=True)
        return min(self._half(direction) - abs(offset) for direction, offset in pairs) - radius

    def walls(self) -> tuple[Wall, ...]:
        """The walls. Each reaches to the outside of its neighbours, so that no line slips between two."""
        if not self.outline.is_round:
            return tuple(map(self._panel, FACES))
        bores = [bore for face, bores in self._bores.items() if face not in LIDS for bore in bores]
        tube = Tube(
            self.name, self.frame, self.outline.a, self.thickness, self._half(Z) + self.thickness, bores
        )
        return (*map(self._panel, LIDS), tube)

    _walls = cached_property(walls)  # once all holes are drilled

    def _panel(self, face: str) -> Panel:
        normal, first, second = FACES[face]
        centre = self.frame.place(scale(normal, self._half(normal) + self.thickness))
        frame = Frame.of(centre, self.frame.turned(second), self.frame.turned(normal))
        a, b = (self._half(each) + self.thickness for each in (first, second))
        return Panel(
            self.name, frame, self.thickness, PanelEdge(a, b, self.outline.is_round), self._bores[face]
        )

    def _to_shape(self, local: Array, growth: float) -> Array:
        """The signed distance to its inside, grown on every side."""
        beyond = np.abs(local) - self.halves[:, None] - growth
        if self.outline.is_round:
            beyond = np.array((np.hypot(local[0], local[1]) - self.outline.a - growth, beyond[2]))
        return np.linalg.norm(np.maximum(beyond, 0), axis=0) + np.minimum(beyond.max(axis=0), 0)

    def to_inside(self, points: Array) -> Array:
        """The signed distance to the room that it encloses."""
        return self._to_shape(self.frame.local(points), 0)

    def holds(self, point: Vector) -> bool:
        """Whether a point lies in the room that it encloses."""
        return bool(self._to_shape(np.array(self.frame.find(point))[:, None], 0)[0] < 0)

    def distance(self, points: Array) -> Array:
        local = self.frame.local(points)
        bores = [bore for on_face in self._bores.values() for bore in on_face]
        shell = np.maximum(self._to_shape(local, self.thickness), -self._to_shape(local, 0))
        return np.maximum(shell, outward_depth(bores, self.middle, points))

    def true_distance(self, points: Array) -> Array:
        if self.outline.is_round:
            return np.minimum.reduce([wall.true_distance(points) for wall in self._walls])
        local = self.frame.local(points)
        bores = [bore for on_face in self._bores.values() for bore in on_face]
        shell = np.maximum(self._to_shape(local, self.thickness), -self._to_shape(local, 0))
        return np.maximum(
            self.distance(points), past_corner(shell, outward_depth(bores, self.middle, points))
        )

    def corners(self, growth: float) -> Array:
        """The corners of its inside, grown by `growth` mm on every side, by lid, corner and coordinate."""
        outline = PanelEdge(self.outline.a + growth, self.outline.b + growth, self.outline.is_round).corners()
        lids = [
            np.column_stack((outline, np.full(len(outline), side * (self._half(Z) + growth))))
            for side in (-1, 1)
        ]
        return np.array([self.frame.world(lid.T).T for lid in lids])

    def mesh(self) -> Mesh:
        """The walls' meshes, which overlap along its edges."""
        return meshes.joined(wall.mesh() for wall in self.walls())
