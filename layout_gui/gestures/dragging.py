"""A drag, as a function of the design at the press, the handle, the cursor and the modifiers."""

import math
from collections.abc import Callable
from typing import NamedTuple

from layout_gui.beams.routes import route_named
from layout_gui.design import edits
from layout_gui.design.elements import Element
from layout_gui.design.keys import DesignError, keys_of
from layout_gui.design.model import Design
from layout_gui.geometry.vectors import Vector, across, along, cross, dot, subtract
from layout_gui.geometry.views import UNFOLDED, Point, View
from layout_gui.gestures.handle import EDGE_ON, MOVE, Handle
from layout_gui.solve.kinematics import constraints, moving

SNAP = 0.75  # degrees; this near its cross-polar minimum, a bend jumps to it
_OPPOSED = -0.999999  # the cosine under which two rays run opposite ways
_HALVINGS = 14  # of the bisection for the furthest possible drag
_HINDERED_HALVINGS = 7  # each of these costs a search of the linkage


class Outcome(NamedTuple):
    """The design that a drag has reached, and what hinders it."""

    design: Design
    hindrance: str = ""  # why it stops short of the cursor, if a made or anchored part is the cause


class Drag(NamedTuple):
    """One drag of a handle, from the design and the cursor's point at the press."""

    design: Design
    handle: Handle
    view: View
    press: Point
    path: str = ""  # the one that the unfolded view shows
    best_bend: float | None = None  # degrees; the bend with the least cross-polar
    loose_feed: bool = False  # as `moving.move` takes it

    def to(self, cursor: Point, *, shift: bool = False, control: bool = False) -> Design:
        """The design with the cursor here. Past what is possible, it stops at the limit."""
        return self.outcome(cursor, shift=shift, control=control).design

    def outcome(self, cursor: Point, *, shift: bool = False, control: bool = False) -> Outcome:
        """The design with the cursor here, and the reason if a made or anchored part stops it short.

        With `shift`, a moved element carries all that follows it. With `control`, a key takes whole numbers.
        """
        travel = (cursor[0] - self.press[0], cursor[1] - self.press[1])
        if travel == (0, 0):
            return Outcome(self.design)
        owner, key = self.handle.owner, self.handle.key
        record = self.design.records[owner]
        try:
            if key == MOVE:
                constraints.refuse_move(record)
            else:
                constraints.refuse_change(record, key)
        except constraints.Hindered as error:
            return Outcome(self.design, str(error))
        if key == MOVE:
            return _as_far_as_possible(
                self.design, lambda t: self._moved((t * travel[0], t * travel[1]), shift)
            )
        old = getattr(record, key)
        new = self._dragged_value(old, travel, whole=control)
        new = keys_of(type(record))[key].clamp(new) + 0.0

        def changed(share: float) -> Design:
            value = new if share == 1 else old + share * (new - old)
            return constraints.with_anchors_restored(
                self.design, edits.update(self.design, {owner: {key: value}})
            )

        return _as_far_as_possible(self.design, changed)

    def _dragged_value(self, old: float, travel: Point, *, whole: bool) -> float:
        """The handle's key after this travel, in mm or degrees: to 0.01, or to a `whole` number."""
        handle = self.handle
        decimals = 0 if whole else 2
        if handle.pivot is None:
            return round(old + handle.gain * self._travel_along(handle.direction, travel), decimals)
        angle = round(math.remainder(old + self._swing(travel), 360), decimals)
        may_snap = handle.key == "bend" and not whole
        if may_snap and self.best_bend is not None and abs(angle - self.best_bend) < SNAP:
            return round(self.best_bend, 3)
        return angle

    def _travel_along(self, direction: Vector, travel: Point) -> float:
        """The distance along a direction, in mm, that the travel stands for; 0 if seen end-on."""
        x, y = self.view.flat(direction)
        seen = x * x + y * y
        return (travel[0] * x + travel[1] * y) / seen if seen > (EDGE_ON / 2) ** 2 else 0.0

    def _swing(self, travel: Point) -> float:
        """The turn, in degrees, that takes the handle along its circle to the cursor."""
        handle, view = self.handle, self.view
        assert handle.pivot is not None
        arm = subtract(handle.point, handle.pivot)
        arm = across(arm, handle.direction)
        (ax, ay), (bx, by) = view.flat(arm), view.flat(cross(handle.direction, arm))
        if view.facing(handle.direction) < EDGE_ON:
            # Seen edge-on the circle is a line, so the travel along that line counts as arc.
            x, y = (bx, by) if math.hypot(bx, by) > math.hypot(ax, ay) / 3 else (-ax, -ay)
            return math.degrees((travel[0] * x + travel[1] * y) / (math.hypot(x, y) * math.hypot(*arm)))
        # The cursor is resolved along the arm (a) and the tangent (b), as the view shows them.
        x, y = ax + travel[0], ay + travel[1]
        area = ax * by - ay * bx
        return math.degrees(math.atan2((ax * y - ay * x) / area, (x * by - y * bx) / area))

    def _moved(self, travel: Point, shift: bool) -> Design:
        """The design with the handle's owner moved by the cursor's travel."""
        design, handle = self.design, self.handle
        name = handle.owner
        if not isinstance(design.records[name], Element):
            return edits.shift(design, name, self.view.lift(travel))
        target = along(handle.point, self.view.lift(travel), 1)
        route = route_named(design, design.path_of(name))
        if self.view is UNFOLDED:
            # A path from horn to horn runs through its parent's elements backward.
            shown = route_named(design, self.path or route.name)
            index = shown.index(name)
            cosine = dot(shown.visits[index].incoming, route.visits[route.index(name)].outgoing)
            backward = cosine < _OPPOSED and shown.telescope is None and index < shown.first_own
            distance = -travel[0] if backward else travel[0]
            return self._slid(moving.carry if shift else moving.share_gaps, distance)
        if not shift and moving.is_free(route, name):
            return constraints.move(design, name, target, loose_feed=self.loose_feed)
        distance = self._travel_along(handle.direction, travel)
        if shift:
            return self._slid(moving.carry, distance)
        target = along(handle.point, handle.direction, distance)
        return constraints.move(design, name, target, loose_feed=self.loose_feed)

    def _slid(self, slide: Callable[[Design, str, float], Design], distance: float) -> Design:
        """The design with the element slid `distance` mm along its path, and the anchors kept."""
        name = self.handle.owner
        return constraints.with_anchors_restored(
            self.design, slide(self.design, name, round(distance, 2)), [(name, "distance")]
        )


def _as_far_as_possible(start: Design, attempt: Callable[[float], Design]) -> Outcome:
    """The outcome of the greatest share of a drag that raises no error, by bisection.

    `attempt` takes the share of the whole way.
    """
    reached = start
    hindrance = ""
    low, high = 0.0, 1.0
    share = 1.0
    for halvings in range(_HALVINGS):
        try:
            reached = attempt(share)
            low = share
        except DesignError as error:
            high = share
            hindrance = str(error) if isinstance(error, constraints.Hindered) else hindrance
        if low == 1 or (hindrance and halvings >= _HINDERED_HALVINGS):
            break
        share = (low + high) / 2
    return Outcome(reached, hindrance)
