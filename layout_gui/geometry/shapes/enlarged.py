"""A solid at another size and place, as it is when warm."""

import numpy as np

from layout_gui.geometry.bodies import Solid
from layout_gui.geometry.contact import Surface
from layout_gui.geometry.meshes import Mesh
from layout_gui.geometry.vectors import Array, Vector, vector


class Enlarged(Solid):
    """A solid that has grown by `factor`, while its point `start` has gone to `stop`. It has not turned."""

    def __init__(self, solid: Solid, factor: float, start: Vector, stop: Vector) -> None:
        self._solid, self._factor = solid, factor
        self._start, self._stop = np.array(start)[:, None], np.array(stop)[:, None]
        self.name, self.owner = solid.name, solid.owner
        self.frame = solid.frame._replace(origin=self._grown(solid.frame.origin))
        self.centre, self.radius = self._grown_point(solid.centre), factor * solid.radius

    def _grown(self, points: Array) -> Array:
        return self._stop + self._factor * (points - self._start)

    def _grown_point(self, point: Vector) -> Vector:
        return vector(self._grown(np.array(point)[:, None])[:, 0])

    def _shrunk(self, points: Array) -> Array:
        return self._start + (points - self._stop) / self._factor

    @property
    def inner_point(self) -> Vector:
        return self._grown_point(self._solid.inner_point)

    def distance(self, points: Array) -> Array:
        return self._factor * self._solid.distance(self._shrunk(points))

    def rings(self) -> list[tuple[float, float, float]]:
        return [vector(self._factor * np.array(ring)) for ring in self._solid.rings()]

    def mesh(self) -> Mesh:
        mesh = self._solid.mesh()
        return mesh._replace(vertices=self._grown(mesh.vertices))

    @property
    def surface(self) -> Surface:
        small = self._solid.surface
        trim = small.trim
        return small._replace(
            place=lambda u, v: self._grown(small.place(u, v)),
            points=self._grown(small.points),
            radii=self._factor * small.radii,
            trim=trim and (lambda points: trim(self._shrunk(points))),
        )
