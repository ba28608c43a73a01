"""The planes in which a design is drawn and dragged."""

from typing import NamedTuple

from layout_gui.optics.vectors import Array, Vector

Point = tuple[float, float]


class View(NamedTuple):
    name: str
    up: int  # the coordinate that is drawn upward; x is always drawn to the right
    depth: int  # the one that is not drawn

    def flat(self, vector: Vector) -> Point:
        return vector[0], vector[self.up]

    def project(self, points: Array) -> Array:
        """From three rows of coordinates to one row for each point."""
        return points[:: self.up][:2].T

    def lift(self, point: Point) -> Vector:
        return (point[0], 0.0, point[1]) if self.up == 2 else (point[0], point[1], 0.0)


FOLDED = View("folded", 2, 1)
TOP = View("top", 1, 2)
# Path length to the right and the beam's radius upward. Its points are stored as (length, 0, radius).
UNFOLDED = View("unfolded", 2, 1)
PLANES = {view.name: view for view in (FOLDED, TOP)}
