"""The openings on a path's own way, and whether they are wide enough."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from layout_gui.analysis.finding import ERROR, WARNING, Finding, Remedy
from layout_gui.beams.crossings import Crossing
from layout_gui.beams.gaussian_beam import Beams
from layout_gui.beams.routes import Route
from layout_gui.design.barriers import Plate
from layout_gui.design.model import Design
from layout_gui.geometry.vectors import Vector, dot

LEAST_CLEARANCE = 2.5  # beam radii; an aperture under this is an error, whatever the design asks for
_MOST_SLANT = 0.05  # as a cosine
_ROUNDING = 1e-9  # mm; a margin no further under zero than this still clears


class Aperture(NamedTuple):
    """An opening on a path's own way, at the frequency where the beam is widest there."""

    name: str
    path: str
    radius: float  # mm
    w: float  # the beam radius, in mm
    required: float  # the least clearance, in beam radii
    point: Vector
    crossing: Crossing | None = None

    @property
    def clearance(self) -> float:
        """The diameter, in beam radii."""
        return 2 * self.radius / self.w

    @property
    def margin(self) -> float:
        """The radius that it has to spare, in mm; negative if it is too small."""
        return self.radius - self.required * self.w / 2

    @property
    def clears(self) -> bool:
        return self.margin >= -_ROUNDING

    @property
    def severity(self) -> str:
        """The severity of its finding, should it not clear."""
        return ERROR if self.clearance < LEAST_CLEARANCE else WARNING

    @property
    def rounded(self) -> float:
        """The clearance to two decimals; rounded down where too little would read as enough."""
        missed = LEAST_CLEARANCE if self.severity == ERROR else self.required
        return min(round(self.clearance, 2), math.inf if self.clears else missed - 0.01)


def required_clearance(own: float | None, route: Route) -> float:
    """The least diameter of an aperture, in beam radii: its `own`, or else that of its path."""
    return max(own or route.min_clearance, LEAST_CLEARANCE)


def along(beams: Beams, crossings: Sequence[Crossing]) -> list[Aperture]:
    """The apertures of a path: its elements, and each of its passes through a hole at the worse face."""
    route = beams.route
    elements = [
        Aperture(
            visit.name,
            route.name,
            visit.element.aperture / 2,
            w,
            required_clearance(visit.element.min_clearance, route),
            visit.position,
        )
        for visit, w in zip(route.visits, beams.w.max(axis=1).tolist(), strict=True)
        if visit.element.aperture and not visit.element.is_feed
    ]
    holes: dict[tuple[str, int], Aperture] = {}
    for crossing in crossings:
        if crossing.opening > 0:
            face = Aperture(
                name=crossing.hole,
                path=route.name,
                radius=crossing.opening,
                w=crossing.w,
                required=required_clearance(crossing.barrier.min_clearance, route),
                point=crossing.point,
                crossing=crossing,
            )
            key = (crossing.hole, crossing.leg.index)
            holes[key] = min(face, holes.get(key, face), key=lambda aperture: aperture.margin)
    return elements + list(holes.values())


def too_small(design: Design, apertures: Iterable[Aperture]) -> Iterator[Finding]:
    """A finding for each aperture that does not clear."""
    for aperture in apertures:
        if aperture.clears:
            continue
        plate = aperture.crossing.barrier.name if aperture.crossing else None
        subject = f"The hole in {plate}" if plate == aperture.name else aperture.name
        yield Finding(
            kind="clearance",
            severity=aperture.severity,
            parts=(plate or aperture.name,),
            margin=aperture.margin,
            message=f"{subject} passes only {aperture.rounded:.2f} w, and needs {aperture.required:g} w",
            owners=(aperture.name,),
            point=aperture.point,
            leg=aperture.crossing.leg if aperture.crossing else None,
            path=aperture.path,
            remedy=_widening(design, aperture),
        )


def _widening(design: Design, aperture: Aperture) -> Remedy:
    """The remedy that names the least diameter, to 0.1 mm, which gives an aperture its clearance."""
    record = design.records[aperture.name]
    crossing = aperture.crossing
    key = "hole" if isinstance(record, Plate) else "diameter"
    if not hasattr(record, key):
        return Remedy(f"It has to be {-2 * aperture.margin:.1f} mm wider")
    if crossing and crossing.bore:
        foreshortening = max(abs(dot(crossing.leg.skyward, crossing.bore.direction)), _MOST_SLANT)
    else:
        foreshortening = 2 * aperture.radius / getattr(record, key)
    needed = math.ceil(10 * (getattr(record, key) - 2 * aperture.margin / foreshortening)) / 10
    words = f"A diameter of {needed:g} mm would clear it"
    if getattr(record, "made", False):
        return Remedy(f"{words}, but it is made")
    return Remedy(words, f"Widen {aperture.name} to {needed:g} mm", {aperture.name: {key: needed}})


def missed(crossings: Iterable[Crossing]) -> Iterator[Finding]:
    """An error for each chief ray that strikes a wall outside its holes."""
    for crossing in crossings:
        if crossing.opening > 0:
            continue
        leg = crossing.leg
        plate = crossing.barrier.name
        if crossing.bore:
            message = f"The {leg.name} misses the hole in {plate}"
            remedy = Remedy("Move the hole onto the beam, or the beam into it")
        else:
            message = f"{plate} stops the {leg.name}"
            remedy = Remedy("Give it a hole")
        yield Finding(
            kind="blockage",
            severity=ERROR,
            parts=(plate, leg.name),
            margin=crossing.opening - leg.radius_at(crossing.s),
            message=message,
            owners=(plate, leg.visit.name),
            point=crossing.point,
            leg=leg,
            path=leg.path,
            remedy=remedy,
        )
