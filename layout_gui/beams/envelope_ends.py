"""Where a beam's envelope ends: on a mirror's face, which carries on level past its edge, or on a plane.

Many ends can be taken at once, since every number of a face may be an array.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from layout_gui.geometry.quadrics import CLIP, SagTerms, height_and_root
from layout_gui.geometry.shapes.slabs import Slab
from layout_gui.geometry.vectors import Array, Vector, dot

_SECANT_STEPS = 2
_LEAST_RATE = 0.05  # of the height over a face along the envelope, which keeps a grazing step short
_TINY = 1e-18  # mm²; it makes the rate 1 where a step has not moved


class EndFace(NamedTuple):
    """The face at one end of a leg. The leg's directions are given in the face's own frame."""

    inward: Any  # along the chief ray, into the leg
    first: Any  # across the leg, toward the azimuth 0
    second: Any  # and toward 90°
    terms: SagTerms
    side: Any  # 1 for a dish, -1 for a dome and 0 for a plane
    half_length: Any  # of the blank
    half_width: Any
    is_rectangular: Any

    @classmethod
    def of(cls, mirror: Slab | None, normal: Vector, *directions: Vector) -> "EndFace":
        """A curved mirror's face, or else the plane with that normal, for the leg's three directions."""
        if mirror is None or mirror.quadric is None:
            inward, first, second = ((0.0, 0.0, dot(normal, each)) for each in directions)
            return cls(inward, first, second, SagTerms(1, 0, 1, 0), 0, 1, 1, False)
        x, y, z = mirror.frame.axes.tolist()
        inward, first, second = ((dot(x, each), dot(y, each), dot(z, each)) for each in directions)
        side = -1 if mirror.is_dome else 1
        return cls(
            inward, first, second, mirror.quadric.terms, side, *mirror.halves, mirror.blank.rectangular
        )

    @property
    def numbers(self) -> list[float]:
        """All its fields in one flat list, so that the faces of many legs can be stacked."""
        blank = self.half_length, self.half_width, self.is_rectangular
        return [*self.inward, *self.first, *self.second, *self.terms, self.side, *blank]

    @classmethod
    def from_numbers(cls, rows: Array) -> "EndFace":
        """The face whose `numbers` are `rows`, with a row for each number."""
        inward, first, second = rows[:3], rows[3:6], rows[6:9]
        terms = SagTerms(*rows[9:13])
        return cls(inward, first, second, terms, *rows[13:])

    def sag(self, x: Array, y: Array) -> Array:
        """The face's height in mm. Past its edge, or where its quadric turns back, it keeps the last one."""
        terms = self.terms
        along, across = (x / self.half_length) ** 2, (y / self.half_width) ** 2
        past_edge = np.sqrt(np.where(self.is_rectangular, np.maximum(along, across), along + across))
        radius_squared = (terms.squeeze * x) ** 2 + y * y
        closing = np.sqrt(np.maximum(terms.a, 0) * radius_squared) - terms.b1 * x
        past_reach = closing * ((terms.a > 0) / (terms.b0 * CLIP))
        share = 1 / np.maximum(np.maximum(past_edge, past_reach), 1)
        return self.side * height_and_root(terms, x * share, radius_squared * share * share)[0]


def distance_to_face(
    face: EndFace, radii: Callable[[Array], Array], cos: Array, sin: Array, least: Any, most: Any
) -> Array:
    """How far into a leg, in mm, each line of a tube meets the face at its end, by the secant method.

    `radii` gives the tube's radius at a distance into the leg. `cos` and `sin` are of each line's azimuth.
    """
    outward = face.first * cos + face.second * sin

    def height(distance: Array) -> Array:
        x, y, z = distance * face.inward + radii(distance) * outward
        return z - face.sag(x, y)

    def stepped(distance: Array, its_height: Array, rate: Array) -> Array:
        return np.minimum(np.maximum(distance - its_height / np.maximum(rate, _LEAST_RATE), least), most)

    last = np.zeros(cos.shape)
    last_height = height(last)
    distance = stepped(last, last_height, face.inward[2])
    for _ in range(_SECANT_STEPS):
        new_height = height(distance)
        step = distance - last
        rate = ((new_height - last_height) * step + _TINY) / (step * step + _TINY)
        last, last_height = distance, new_height
        distance = stepped(distance, new_height, rate)
    return distance
