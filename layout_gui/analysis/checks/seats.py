"""How the elements that a model holds sit in it."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from layout_gui.analysis.checks import model_places
from layout_gui.analysis.checks.scene import Scene
from layout_gui.beams.routes import Visit
from layout_gui.design.mechanics import CadModel
from layout_gui.geometry.bodies import Solid
from layout_gui.geometry.shapes.models import Model, Touch
from layout_gui.geometry.vectors import Vector, along

FLUSH = 0.05  # mm; bodies this near to contact touch, since a model's triangles only approach its faces
SKIN = 0.1  # mm; a model's face that is this near to a held part's own face is taken to be that face
_PROUD = 0.5  # mm; a body that stands no further out of a model is contained in it


class Overlap(NamedTuple):
    """A body that reaches into a piece of a model."""

    solid: Solid
    piece: str  # of a CAD assembly
    depth: float  # mm


class Seat(NamedTuple):
    """How one element sits in the model that holds it."""

    touches: bool
    overlaps: list[Overlap]  # leaving out the metal in which a whole body is cut
    cover: float  # mm of metal in front of the middle of its optical face; 0 where that is bare
    is_capped: bool  # it is a feed, and a face of the model lies across its mouth

    @property
    def fits(self) -> bool:
        return self.touches and not self.overlaps and not self.cover


def has_face(visit: Visit) -> bool:
    """Whether a beam ends on a face of an element, and does not pass through it."""
    return visit.reflects or visit.element.is_feed


def held_solids(scene: Scene) -> Iterator[tuple[Model, Solid]]:
    """Each body of a held element, with the model that holds it."""
    for model in scene.models:
        yield from ((model, each) for each in scene.solids.values() if scene.holds(model.name, each.owner))


def overlaps(model: Model, solid: Solid) -> list[Overlap]:
    """The parts of a model that a body does more than touch."""
    return _overlaps_among(model.contacts(solid, 0.0), solid)


def _overlaps_among(contacts: list[Touch], solid: Solid) -> list[Overlap]:
    return [Overlap(solid, piece, -each.margin) for piece, each in contacts if each.margin < -FLUSH]


def seat_of(scene: Scene, model: Model, element: str) -> Seat:
    """The seat of an element. An element that has no body touches whatever holds it."""
    contacts = {each: model.contacts(each, FLUSH) for each in scene.solids.values() if each.owner == element}
    overlapping = [each for solid, own in contacts.items() for each in _partial_overlaps(model, solid, own)]
    touches = not contacts or any(contacts.values())
    return Seat(touches, overlapping, _cover(scene, model, element), _is_capped(model, scene.visits[element]))


def _is_capped(model: Model, visit: Visit) -> bool:
    """Whether a face of a model lies across the mouth of a feed.

    The beam may touch a face that is flush with a horn's rim, so that no finding sees a cap.
    """
    ends = (along(visit.position, visit.incoming, way) for way in (-SKIN, SKIN))
    return visit.element.is_feed and model.cuts(*ends)


def _partial_overlaps(model: Model, solid: Solid, contacts: list[Touch]) -> list[Overlap]:
    """The overlaps of a body, leaving out the pieces in which the whole of it is cut."""
    overlapping = _overlaps_among(contacts, solid)
    if not (overlapping and model.contains(solid.surface.points, _PROUD)):
        return overlapping
    containers = [model.title_of(piece) for piece in model.holders([solid.inner_point])[0]]
    return [each for each in overlapping if each.piece not in containers]


def _cover(scene: Scene, model: Model, element: str) -> float:
    """The depth of metal in front of the middle of an element's optical face, in mm."""
    visit = scene.visits[element]
    if not has_face(visit):
        return 0.0
    depth = model.depth_of(visit.position)
    return depth if depth > SKIN else 0.0


def fitting_origin(scene: Scene, record: CadModel) -> Vector | None:
    """The origin at which a cold model would fit all that it holds, if its x, y and z are those of 20 °C.

    That comes of giving a placed model a temperature. None where it fits as it is, or would not fit there.
    """
    model = next((each for each in scene.models if each.name == record.name), None)
    if model is None or not record.holds:
        return None
    origin = model_places.cold_origin(scene.design, record, record.origin)

    def fits(placed: Model) -> bool:
        return all(seat_of(scene, placed, element).fits for element in record.holds)

    if math.dist(origin, record.origin) < FLUSH or fits(model):
        return None
    moved = model.placed(model.frame._replace(origin=np.array(origin)[:, None]))
    return origin if fits(moved) else None
