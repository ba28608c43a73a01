"""The paths as a linkage, for placing parts where no closed form does it.

Its joints are the distances, bends and rolls. Each slides or turns all that lies beyond it as one body.
"""

import math
from collections.abc import Collection, Iterable, Iterator, Mapping

import numpy as np

from layout_gui.beams.poses import Pose, place
from layout_gui.beams.routes import Visit, follow, route_named
from layout_gui.design import edits
from layout_gui.design.elements import BEND_LIMIT
from layout_gui.design.keys import LONGEST
from layout_gui.design.model import Design
from layout_gui.geometry.vectors import Array, Vector, cross, scale, subtract
from layout_gui.solve.kinematics.least_squares import Misfit, Unknowns
from layout_gui.solve.kinematics.moving import SHORTEST_LEG, Changes, real_changes

Joint = tuple[str, str]  # an element's name, and one of these keys
JOINT_KEYS = ("distance", "bend", "roll")
_ROUNDING = 1e-12  # mm or degrees; a joint that changes by no more keeps its value


def visits_of(design: Design) -> dict[str, Visit]:
    """The visit of each element on its own path, by the element's name."""
    return {visit.element.name: visit for route in follow(design) for visit in route.own}


def joints_to(design: Design, name: str, *, nearest: bool = False) -> Iterator[Joint]:
    """The joints that move an element, from there toward the sky.

    The `nearest` are those of its own path's mirrors and fork, which give way before any other part does.
    """
    route = route_named(design, design.path_of(name))
    yield name, "distance"
    for visit in reversed(route.visits[route.first_own : route.index(name)]):
        if visit.reflects:
            yield from ((visit.name, key) for key in JOINT_KEYS)
        elif not nearest:
            yield visit.name, "distance"
    if route.branch:
        yield from ((route.branch.origin, key) for key in ("bend", "roll"))
        if not nearest:
            yield from joints_to(design, route.branch.origin)


def joints_to_all(design: Design, names: Iterable[str], *, nearest: bool = False) -> list[Joint]:
    """The joints that move any of these elements, each listed once."""
    return list(dict.fromkeys(joint for name in names for joint in joints_to(design, name, nearest=nearest)))


class Linkage:
    """A design with some of its joints free. Their values are in mm and degrees."""

    def __init__(self, design: Design, joints: Iterable[Joint], locked: Collection[Joint] = ()) -> None:
        self.design = design
        self.joints = [
            (name, key)
            for name, key in joints
            if (name, key) not in locked and not (key == "bend" and design.element(name).made)
        ]
        self.present = np.array([getattr(design.element(name), key) for name, key in self.joints], float)
        ranges = {
            "distance": (SHORTEST_LEG, LONGEST),
            "bend": (-BEND_LIMIT, BEND_LIMIT),
            "roll": (-math.inf, math.inf),
        }
        low, high = np.array([ranges[key] for _, key in self.joints]).reshape(-1, 2).T
        self.unknowns = Unknowns(np.minimum(low, self.present), high, np.ones(len(self.joints)))
        self._last = (self.present.tolist(), design)  # the values last posed, and their design

    def posed(self, values: Array) -> Design:
        """The design with its free joints at these values. Any further values are ignored."""
        listed = values[: len(self.joints)].tolist()
        if listed != self._last[0]:
            changes: Changes = {}
            for (name, key), value in zip(self.joints, listed, strict=True):
                changes.setdefault(name, {})[key] = math.remainder(value, 360) if key == "roll" else value
            self._last = (listed, edits.update(self.design, real_changes(self.design, changes, _ROUNDING)))
        return self._last[1]

    def misses(self, places: Mapping[str, Vector]) -> Misfit:
        """The misfit whose residuals are the elements' offsets from their places, in mm along x, y and z."""
        movers = {name: set(joints_to(self.design, name)) for name in places}

        def misfit(values: Array) -> tuple[Array, Array]:
            poses = place(self.posed(values))
            jacobian = np.zeros((len(places), 3, len(values)))
            for row, name in enumerate(places):
                for column, joint in enumerate(self.joints):
                    if joint in movers[name]:
                        jacobian[row, :, column] = _motion(poses[joint[0]], joint[1], poses[name].position)
            residuals = [subtract(poses[name].position, goal) for name, goal in places.items()]
            return np.ravel(residuals), jacobian.reshape(3 * len(places), len(values))

        return misfit


def _motion(pose: Pose, key: str, point: Vector) -> Vector:
    """The derivative of a point beyond a joint, in mm for each mm or degree of that joint."""
    if key == "distance":
        return pose.incoming
    axis = pose.axis if key == "bend" else pose.incoming
    return scale(cross(axis, subtract(point, pose.position)), math.radians(1))
