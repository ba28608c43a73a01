"""A handle ties a place on the screen to what dragging it means."""

from typing import NamedTuple

from layout_gui.geometry.vectors import Vector, X

MOVE = "move"  # the key of the handle that is the part itself
# A circle or a line that is seen more nearly edge-on than this is too awkward to drag along.
EDGE_ON = 0.3


class Handle(NamedTuple):
    """A point that can be dragged, with the record and the key that this changes.

    `owner` names the record, and `key` may be MOVE. A size changes along `direction`; an angle turns about
    it.
    """

    owner: str
    key: str
    point: Vector
    direction: Vector = X
    gain: float = 1.0  # the change of a size for each mm of travel
    pivot: Vector | None = None  # set for an angle
