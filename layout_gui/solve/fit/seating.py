"""What a model still forbids the elements that it holds, while a solver moves them."""

import math
from collections.abc import Iterator

from layout_gui.analysis.checks import messages, seats
from layout_gui.analysis.checks.scene import Scene
from layout_gui.analysis.finding import Finding

_SEAT_REACH = 1.0  # mm; the parts of a model that are this near to a held body make its seat
_STAYS = 0.1  # mm; an element whose point has moved no further is still in its seat


class Seating:
    """The seats of the held elements in the layout from which a search starts.

    An element that stays at its point may lie in its seat, and turn there. Once it has left, it may only
    touch that seat. The rest of the model counts against it as against any other element.
    """

    def __init__(self, start: Scene) -> None:
        self._points = {name: visit.position for name, visit in start.visits.items()}
        self._seats = {
            (model.name, solid.name, piece)
            for model, solid in seats.held_solids(start)
            for piece, _ in model.contacts(solid, _SEAT_REACH)
        }

    def collisions(self, scene: Scene, limit: float = 0.0) -> Iterator[Finding]:
        """The collisions of a trial layout that its own findings leave out. `limit` is as for those."""
        for model, solid in seats.held_solids(scene):
            stays = math.dist(scene.visits[solid.owner].position, self._points[solid.owner]) <= _STAYS
            for piece, contact in model.contacts(solid, limit):
                is_seat = (model.name, solid.name, piece) in self._seats
                if not (is_seat and (stays or contact.margin >= -seats.FLUSH)):
                    yield from messages.collision(solid, model.name, model.name, contact, piece=piece)
