"""The findings that contacts become, with their messages and remedies."""

import math
from collections.abc import Callable, Iterator

from layout_gui.analysis.finding import ERROR, WARNING, Finding, Remedy, millimetres, titled
from layout_gui.beams.envelopes import Leg
from layout_gui.design.mechanics import CARTRIDGE, CadModel
from layout_gui.design.model import Design
from layout_gui.geometry.bodies import Solid
from layout_gui.geometry.contact import Contact
from layout_gui.geometry.vectors import dot, subtract, vector

CORE = 0.8  # a body that cuts the envelope only outside this share of its radius earns a warning


def parting(margin: float) -> Remedy:
    """The remedy for two bodies whose gap is so many mm short."""
    return Remedy(f"Part them by at least {millimetres(margin)}" if math.isfinite(margin) else "Part them")


def or_holding(design: Design, other: str, element: str, remedy: Remedy) -> Remedy:
    """A remedy, with the offer to let the other body hold the element if that body is a model."""
    model = design.records.get(other)
    if not isinstance(model, CadModel):
        return remedy
    return Remedy(
        f"{remedy.words}, or let {other} hold {element}",
        f"Let {other} hold {element}",
        {other: {"holds": (*model.holds, element)}},
    )


def collision(
    solid: Solid,
    other: str,
    owner: str,
    contact: Contact | None,
    message: str = "",
    piece: str = "",
    remedy: Remedy | None = None,
) -> Iterator[Finding]:
    """The error for a solid's contact with another body; nothing if there is no contact."""
    if not contact:
        return
    if remedy is None and other == CARTRIDGE:
        remedy = Remedy("Move it inward, or make it smaller")
    elif remedy is None:
        remedy = parting(contact.margin)
    if not message:
        message = f"{solid.name} collides with {titled(other, piece)}, {millimetres(contact.margin)} deep"
    yield Finding(
        kind="collision",
        severity=ERROR,
        parts=(solid.name, other),
        margin=contact.margin,
        message=message,
        owners=(solid.owner, owner),
        point=vector(contact.point),
        piece=piece,
        remedy=remedy,
    )


def blockage(
    leg: Leg, body: str, owner: str, search: Callable[..., Contact | None], limit: float, piece: str = ""
) -> Iterator[Finding]:
    """The finding for a body in a beam: an error if it reaches the core, and else a warning.

    `search` takes a limit, and the share of the envelope's radius to look at.
    """
    contact = search(limit)
    if contact is None:
        return
    fringe = (1 - CORE) * leg.radius_at(dot(subtract(vector(contact.point), leg.start), leg.skyward))
    deep = not contact.margin > -fringe or (contact.margin < 0 and search(0.0, CORE) is not None)
    depth = millimetres(contact.margin)
    room = f"The beam needs a width of {2 * leg.half_clearance:g} w"
    if body == CARTRIDGE:
        message = f"The {leg.name} leaves the cartridge by {depth}"
        remedy = f"{room}: move it inward"
    else:
        verb = "blocks" if deep else "grazes"
        message = f"{titled(body, piece)} {verb} the {leg.name}, {depth} inside its envelope"
        remedy = f"{room}: move it aside, or make room in {body}"
    yield Finding(
        kind="blockage",
        severity=ERROR if deep else WARNING,
        parts=(body, leg.name),
        margin=contact.margin,
        message=message,
        owners=(owner, leg.visit.name),
        point=vector(contact.point),
        leg=leg,
        path=leg.path,
        piece=piece,
        remedy=Remedy(remedy),
    )
