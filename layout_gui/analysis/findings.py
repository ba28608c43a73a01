"""The checks of a layout, and what each says when it fails."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

from layout_gui.analysis import pairs, surroundings
from layout_gui.analysis.beams import Beams
from layout_gui.analysis.contact import Contact
from layout_gui.analysis.legs import Leg
from layout_gui.analysis.prisms import Prism
from layout_gui.analysis.solids import Slab, Solid
from layout_gui.analysis.surroundings import Crossing, Enclosure
from layout_gui.design.elements import Feed
from layout_gui.design.mechanics import CARTRIDGE, Plate
from layout_gui.design.model import Design
from layout_gui.optics.vectors import Vector, dot, subtract, vector

ERROR, WARNING = "error", "warning"
CORE = 0.8  # a body that cuts the envelope only outside this share of its radius earns a warning


@dataclass(frozen=True)
class Finding:
    """One fault of a layout. `margin` is the gap in mm, negative when violated."""

    kind: str
    severity: str
    parts: tuple[str, ...]
    margin: float
    message: str
    owners: tuple[str, ...] = field(default=(), compare=False, repr=False)  # the records to select for it
    point: Vector = field(default=(0.0, 0.0, 0.0), compare=False, repr=False)
    leg: Leg | None = field(default=None, compare=False, repr=False)

    def to_dict(self) -> dict[str, Any]:
        margin = self.margin if math.isfinite(self.margin) else None
        head = {"kind": self.kind, "severity": self.severity, "parts": list(self.parts)}
        return head | {"margin": margin, "message": self.message}


class Aperture(NamedTuple):
    """An opening on a path's own way, at the frequency where the beam is widest there."""

    name: str
    path: str
    radius: float
    w: float
    required: float
    point: Vector
    crossing: Crossing | None = None

    @property
    def clearance(self) -> float:
        return 2 * self.radius / self.w

    @property
    def margin(self) -> float:
        return self.radius - self.required * self.w / 2

    @property
    def clears(self) -> bool:
        return self.margin >= -1e-9

    @property
    def rounded(self) -> float:
        """The clearance to two decimals; rounded down where too little would read as enough."""
        return min(round(self.clearance, 2), math.inf if self.clears else self.required - 0.01)


class Scene(NamedTuple):
    """Everything that takes up room."""

    design: Design
    solids: Mapping[str, Solid]
    keepouts: Sequence[Prism]
    legs: Sequence[Leg]  # of all paths, without repeats
    crossings: Sequence[Crossing]
    apertures: Sequence[Aperture]


def apertures(beams: Beams, crossings: Sequence[Crossing]) -> list[Aperture]:
    """The elements of a path, and each of its passes through a hole at the worse face."""
    route = beams.route
    found = [
        Aperture(
            s.name,
            route.name,
            s.element.aperture / 2,
            w,
            s.element.min_clearance or route.min_clearance,
            s.position,
        )
        for s, w in zip(route.stations, beams.w.max(axis=1).tolist(), strict=True)
        if s.element.aperture and not isinstance(s.element, Feed)
    ]
    holes: dict[tuple[str, int], Aperture] = {}
    for crossing in crossings:
        if crossing.opening > 0:
            required = crossing.plate.min_clearance or route.min_clearance
            face = Aperture(
                crossing.hole, route.name, crossing.opening, crossing.w, required, crossing.point, crossing
            )
            key = (crossing.hole, crossing.leg.index)
            holes[key] = min(face, holes.get(key, face), key=lambda aperture: aperture.margin)
    return found + list(holes.values())


def check(scene: Scene, limit: float = 0.0) -> tuple[Finding, ...]:
    """Every gap under `limit` mm, once each: errors first, collisions among them, and then the deepest."""
    once: dict[tuple[str, tuple[str, ...]], Finding] = {}
    for finding in sorted(each_finding(scene, limit), key=_rank):
        once.setdefault((finding.kind, finding.parts), finding)
    return tuple(once.values())


def _rank(finding: Finding) -> tuple[bool, bool, float]:
    margin = -math.inf if math.isnan(finding.margin) else finding.margin
    return finding.severity != ERROR, finding.kind != "collision", margin


def each_finding(scene: Scene, limit: float = 0.0) -> Iterator[Finding]:
    """The findings as they turn up, with the cheap checks first. A fault may come more than once.

    A positive `limit` also reports bodies and beams that come that near without touching.
    """
    yield from _apertures(scene)
    yield from _shapes(scene)
    yield from _against_cartridge(scene, limit)
    yield from _against_plates(scene, limit)
    yield from _among_parts(scene, limit)
    yield from _against_keepouts(scene, limit)


def _millimetres(margin: float) -> str:
    return (
        f"{abs(margin):.{2 if abs(margin) < 1 else 1}f} mm" if math.isfinite(margin) else "an unknown depth"
    )


def _apertures(scene: Scene) -> Iterator[Finding]:
    for aperture in scene.apertures:
        if aperture.clears:
            continue
        plate = aperture.crossing.plate.name if aperture.crossing else None
        subject = f"The hole in {plate}" if plate == aperture.name else aperture.name
        message = f"{subject} passes only {aperture.rounded:.2f} w, and needs {aperture.required:g} w"
        name = plate or aperture.name
        leg = aperture.crossing.leg if aperture.crossing else None
        yield Finding(
            "clearance", WARNING, (name,), aperture.margin, message, (aperture.name,), aperture.point, leg
        )
    for crossing in scene.crossings:
        if not crossing.opening > 0:
            leg, plate = crossing.leg, crossing.plate.name
            message = (
                f"The {leg.name} misses the hole in {plate}"
                if crossing.plate.holes
                else f"{plate} stops the {leg.name}"
            )
            margin = crossing.opening - leg.radius_at(crossing.s)
            owners = (plate, leg.station.name)
            yield Finding("blockage", ERROR, (plate, leg.name), margin, message, owners, crossing.point, leg)


def _shapes(scene: Scene) -> Iterator[Finding]:
    for solid in scene.solids.values():
        if isinstance(solid, Slab) and solid.conic:
            reach = solid.conic.least_reach
            if not reach - solid.half_width >= 0:
                message = (
                    f"The {solid.conic.family} of {solid.name} clips its rim "
                    f"at a diameter of {_millimetres(2 * reach)}"
                )
                names = (solid.name,)
                yield Finding("shape", WARNING, names, reach - solid.half_width, message, names, solid.centre)


def _collision(
    solid: Solid, other: str, owner: str, contact: Contact | None, message: str = ""
) -> Iterator[Finding]:
    if contact:
        message = message or f"{solid.name} collides with {other}, {_millimetres(contact.margin)} deep"
        owners = (solid.owner, owner)
        yield Finding(
            "collision", ERROR, (solid.name, other), contact.margin, message, owners, vector(contact.point)
        )


def _blockage(
    leg: Leg, body: str, owner: str, search: Callable[..., Contact | None], limit: float
) -> Iterator[Finding]:
    """`search` takes a limit, and the share of the envelope's radius to look at."""
    contact = search(limit)
    if contact is None:
        return
    fringe = (1 - CORE) * leg.radius_at(dot(subtract(vector(contact.point), leg.start), leg.skyward))
    deep = not contact.margin > -fringe or (contact.margin < 0 and search(0.0, CORE) is not None)
    depth = _millimetres(contact.margin)
    if body == CARTRIDGE:
        message = f"The {leg.name} leaves the cartridge by {depth}"
    else:
        message = f"{body} {'blocks' if deep else 'grazes'} the {leg.name}, {depth} inside its envelope"
    severity, owners = ERROR if deep else WARNING, (owner, leg.station.name)
    yield Finding(
        "blockage", severity, (body, leg.name), contact.margin, message, owners, vector(contact.point), leg
    )


def _against_cartridge(scene: Scene, limit: float) -> Iterator[Finding]:
    if scene.design.cartridge is None:
        return
    enclosure = Enclosure(scene.design.cartridge, scene.design.cartridge_top)
    for solid in scene.solids.values():
        if contact := enclosure.body(solid, limit):
            side, depth = enclosure.side_of(contact), _millimetres(contact.margin)
            message = f"{solid.name} goes {depth} through the {side} of the cartridge"
            yield from _collision(solid, CARTRIDGE, CARTRIDGE, contact, message)
    for leg in scene.legs:
        yield from _blockage(leg, CARTRIDGE, CARTRIDGE, partial(enclosure.beam, leg), limit)


def _against_plates(scene: Scene, limit: float) -> Iterator[Finding]:
    crossed = {(crossing.plate.name, crossing.leg.ends) for crossing in scene.crossings}
    for plate in scene.design.plates:
        for solid in scene.solids.values():
            yield from _collision(
                solid, plate.name, plate.name, surroundings.body_in_plate(solid, plate, limit)
            )
        for leg in scene.legs:
            if leg.nears(plate.bottom - limit, plate.z + limit) and (plate.name, leg.ends) not in crossed:
                search = partial(surroundings.beam_in_plate, leg, plate)
                for finding in _blockage(leg, plate.name, plate.name, search, limit):
                    yield from _around_hole(scene, plate, leg, finding, limit)


def _around_hole(scene: Scene, plate: Plate, leg: Leg, finding: Finding, limit: float) -> Iterator[Finding]:
    """A leg's contact with a plate counts as clearance if it borders a hole on its path's way."""
    for aperture in scene.apertures:
        crossing = aperture.crossing
        ours = crossing and crossing.plate is plate and aperture.path == leg.path
        if ours and surroundings.touches_hole(leg, plate, aperture.name, limit):
            if aperture.margin >= 0:
                message = (
                    f"The {leg.name} touches {plate.name} around its hole, by {_millimetres(finding.margin)}"
                )
                yield Finding(
                    "clearance",
                    WARNING,
                    (plate.name,),
                    finding.margin,
                    message,
                    (aperture.name,),
                    finding.point,
                    leg,
                )
            return
    yield finding


def _among_parts(scene: Scene, limit: float) -> Iterator[Finding]:
    solids = list(scene.solids.values())
    for first, second in pairs.near_bodies(solids, limit):
        yield from _collision(first, second.name, second.owner, pairs.body_in_body(first, second, limit))
    for leg, solid in pairs.near_beams(scene.legs, solids, limit):
        yield from _blockage(leg, solid.name, solid.owner, partial(pairs.body_in_beam, solid, leg), limit)


def _against_keepouts(scene: Scene, limit: float) -> Iterator[Finding]:
    for prism in scene.keepouts:
        for solid in scene.solids.values():
            yield from _collision(solid, prism.name, prism.name, pairs.body_in_keepout(solid, prism, limit))
        for leg in scene.legs:
            yield from _blockage(
                leg, prism.name, prism.name, partial(pairs.keepout_in_beam, prism, leg), limit
            )
