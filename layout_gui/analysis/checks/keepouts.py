"""Parts and beams against keep-outs: those that are drawn, and CAD models."""

import os
from collections.abc import Iterator
from functools import cache, partial

from layout_gui.analysis.checks import blocking
from layout_gui.analysis.checks.messages import blockage, collision, or_holding, parting
from layout_gui.analysis.checks.model_blocking import (
    Burials,
    Contacts,
    burials,
    held_faces,
    on_faces,
    with_burials,
)
from layout_gui.analysis.checks.scene import Scene
from layout_gui.analysis.finding import ERROR, Finding, Remedy
from layout_gui.beams.envelopes import Leg
from layout_gui.geometry import pairs
from layout_gui.geometry.contact import Contact, DistanceField
from layout_gui.geometry.shapes.models import Model
from layout_gui.geometry.vectors import along

_SLACK = 0.1  # mm; a contact with a model may be so much deeper than it is found to be
_MEND_THE_MODEL = Remedy("Correct its keys, or mend its file and reload it")


def check(scene: Scene, limit: float) -> Iterator[Finding]:
    """The collisions and blockages that keep-outs and CAD models cause, down to a gap of `limit` mm."""
    for prism in scene.keepouts:
        for solid in scene.solids.values():
            yield from collision(solid, prism.name, prism.name, pairs.body_in_prism(solid, prism, limit))
        for leg in scene.legs:
            yield from blockage(
                leg, prism.name, prism.name, partial(blocking.prism_in_beam, prism, leg), limit
            )
    for model in scene.models:
        yield from _against_model(scene, model, limit)


def _against_model(scene: Scene, model: Model, limit: float) -> Iterator[Finding]:
    free = (each for each in scene.solids.values() if not scene.holds(model.name, each.owner))
    solids = [each for each in free if model.beyond(each.centre) < each.radius + limit]
    middles = [along(leg.start, leg.skyward, leg.length / 2) for leg in scene.legs]
    # One search finds the pieces that hold each solid, and then those that hold the middle of each leg.
    holders = model.holders([*(each.inner_point for each in solids), *middles])
    for solid, own in zip(solids, holders, strict=False):
        for piece, contact in model.touching(solid, own, limit):
            remedy = or_holding(scene.design, model.name, solid.owner, parting(contact.margin))
            yield from collision(solid, model.name, model.name, contact, piece=piece, remedy=remedy)
    for leg, own in zip(scene.legs, holders[len(solids) :], strict=True):
        spared = held_faces(scene, model, leg)
        contacts = on_faces(model, leg, spared, limit)
        # Where no face cuts a chief ray, its middle tells for all of it.
        buried = burials(model, leg, spared) if own or (contacts and model.cuts(leg.start, leg.stop)) else {}
        yield from _in_beam(model, leg, spared, with_burials(contacts, leg, buried), buried, limit)


def _in_beam(
    model: Model, leg: Leg, spared: DistanceField | None, whole: Contacts, buried: Burials, limit: float
) -> Iterator[Finding]:
    """The blockages of one leg by the pieces of a model. `whole` has the contacts with its full envelope."""

    @cache
    def within(limit: float, share: float) -> Contacts:
        # Nothing reaches through a fringe that is wider than the deepest contact is deep.
        depth = _SLACK - min(contact.margin for contact in whole.values())
        return with_burials(
            on_faces(model, leg, spared, limit, share, (depth + limit) / (1 - share)), leg, buried, share
        )

    def search(piece: str, limit: float, share: float = 1.0) -> Contact | None:
        return (whole if share == 1 else within(limit, share)).get(piece)

    for piece in whole:
        yield from blockage(leg, model.name, model.name, partial(search, piece), limit, piece)


def missing(scene: Scene) -> Iterator[Finding]:
    """An error for each CAD model that cannot be read."""
    for record in scene.design.models:
        if cause := scene.missing.get(record.name):
            yield Finding(
                kind="missing",
                severity=ERROR,
                parts=(record.name,),
                margin=float("nan"),
                message=f"{record.name} is not checked: {cause} ({os.path.abspath(record.file)})",
                owners=(record.name,),
                point=record.origin,
                remedy=_MEND_THE_MODEL,
            )
