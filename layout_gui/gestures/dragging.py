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
_HALVINGS = 14
_HINDERED_HALVINGS = 7  # each of these costs a search of the linkage


class Outcome(NamedTuple):
    design: Design
    hindrance: str = ""  # why it stops short of the cursor, if a made or anchored part is the cause


class Drag(NamedTuple):
    design: Design
    handle: Handle
    view: View
    press: Point
    path: str = ""  # the one that the unfolded view shows
    best_bend: float | None = None
    loose_feed: bool = False  # as `moving.move` takes it

    def to(self, cursor: Point, *, shift: bool = False, control: bool = False) -> Design:
        """The design with the cursor here. Past what is possible, it stops at the limit."""
        return self.outcome(cursor, shift=shift, control=control).design

    def outcome(self, cursor: Point, *, shift: bool = False, control: bool = False) -> Outcome:
        travel = (cursor[0] - self.press[0], cursor[1] - self.press[1])
        if travel == (0, 0):
            return Outcome(self.design)
        owner, key = self.handle.owner, self.handle.key
        record = self.design.records[owner]
        try:
            constraints.refuse_move(record) if key == MOVE else constraints.refuse_change(record, key)
        except constraints.Hindered as error:
            return Outcome(self.design, str(error))
        if self.handle.key == MOVE:
            return _as_far_as_possible(
                self.design, lambda t: self._moved((t * travel[0], t * travel[1]), shift)
            )
        old = getattr(record, key)
        if self.handle.pivot is None:
            new = round(
                old + self.handle.gain * self._travel_along(self.handle.direction, travel),
                0 if control else 2,
            )
        else:
            new = round(math.remainder(old + self._swing(travel), 360), 0 if control else 2)
            if (
                key == "bend"
                and not control
                and self.best_bend is not None
                and abs(new - self.best_bend) < SNAP
            ):
                new = round(self.best_bend, 3)
        new = keys_of(type(record))[key].clamp(new) + 0.0

        def changed(share: float) -> Design:
            value = new if share == 1 else old + share * (new - old)
            return constraints.kept(self.design, edits.update(self.design, {owner: {key: value}}))

        return _as_far_as_possible(self.design, changed)

    def _travel_along(self, direction: Vector, travel: Point) -> float:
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
        x, y, area = ax + travel[0], ay + travel[1], ax * by - ay * bx
        return math.degrees(math.atan2((ax * y - ay * x) / area, (x * by - y * bx) / area))

    def _moved(self, travel: Point, shift: bool) -> Design:
        design, handle, name = self.design, self.handle, self.handle.owner
        if not isinstance(design.records[name], Element):
            return edits.shift(design, name, self.view.lift(travel))
        target = along(handle.point, self.view.lift(travel), 1)
        route = route_named(design, design.path_of(name))
        if self.view is UNFOLDED:
            # A path from horn to horn runs through its parent's elements backward.
            shown = route_named(design, self.path or route.name)
            backward = (
                dot(shown.visits[shown.index(name)].incoming, route.visits[route.index(name)].outgoing)
                < -0.999999
            )
            backward = backward and shown.telescope is None and shown.index(name) < shown.first_own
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
        name = self.handle.owner
        return constraints.kept(
            self.design, slide(self.design, name, round(distance, 2)), [(name, "distance")]
        )


def _as_far_as_possible(start: Design, attempt: Callable[[float], Design]) -> Outcome:
    """`attempt` takes the share of the whole way."""
    reached, hindrance = start, ""
    low, high, share = 0.0, 1.0, 1.0
    for halvings in range(_HALVINGS):
        try:
            reached, low = attempt(share), share
        except DesignError as error:
            high = share
            hindrance = str(error) if isinstance(error, constraints.Hindered) else hindrance
        if low == 1 or (hindrance and halvings >= _HINDERED_HALVINGS):
            break
        share = (low + high) / 2
    return Outcome(reached, hindrance)
