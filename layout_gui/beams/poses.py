"""Where each part stands. A pose follows from distance, bend and roll along a reference ray.

The warm layout has other poses for the same parts, and so would a part that is out of place.
"""

import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from layout_gui.design.elements import Element
from layout_gui.design.model import Branch, Design
from layout_gui.geometry.vectors import Vector, Y, Z, along, scale, subtract, turn, unit


class ReferenceRay(NamedTuple):
    point: Vector
    direction: Vector
    axis: Vector  # of a next fold that has no roll


class Pose(NamedTuple):
    """A part's place, and its attitude to the reference ray that reaches it from the sky's side."""

    position: Vector
    incoming: Vector
    axis: Vector  # of its fold, or else of the last one, rolled; square to both rays
    reflected: Vector  # where a fold sends that ray; for any other part, the ray itself

    @property
    def normal(self) -> Vector:
        """The unit vector out of a fold's face on the incoming side."""
        return unit(subtract(self.reflected, self.incoming))


Poses = Mapping[str, Pose]  # by the name of the element


def entry_ray(design: Design) -> ReferenceRay:
    """The ray along which the main path enters."""
    entry = design.entry
    axis = turn(Y, Z, math.radians(entry.azimuth))
    direction = turn((0.0, 0.0, -1.0), axis, -math.radians(entry.tilt))
    return ReferenceRay((entry.x, entry.y, entry.z), direction, axis)


def place(design: Design, branches: Iterable[Branch] | None = None) -> dict[str, Pose]:
    """The pose of each element as the design operates, on the main path and by default on every branch.

    Each of the `branches` has to come after the one that it leaves.
    """
    poses = _walk(design.elements, entry_ray(design))
    for branch in design.branches_in_order() if branches is None else branches:
        fork = poses[branch.origin]
        direction = scale(fork.reflected, -1) if design.side_of(branch) == "feed" else fork.reflected
        poses |= _walk(branch.elements, ReferenceRay(fork.position, direction, fork.axis))
    return poses


def _walk(elements: tuple[Element, ...], ray: ReferenceRay) -> dict[str, Pose]:
    """The poses of a chain of elements, each at its distance from the one before."""
    point, direction, axis = ray
    poses = {}
    for element in elements:
        point = along(point, direction, element.distance)
        own_axis = turn(axis, direction, math.radians(element.twist)) if element.twist else axis
        reflected = direction
        if element.fold_angle is not None:
            reflected = turn(scale(direction, -1), own_axis, math.radians(element.fold_angle))
        poses[element.name] = Pose(point, direction, own_axis, reflected)
        if element.reflects:
            direction, axis = reflected, own_axis
    return poses
