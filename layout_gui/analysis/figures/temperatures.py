"""How cold each part is, and the infrared that each stage has to take."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from layout_gui.analysis.figures.apertures import Aperture
from layout_gui.beams.routes import Route, Visit
from layout_gui.design.elements import Feed
from layout_gui.design.growth import Growth, of_material
from layout_gui.design.model import Design
from layout_gui.geometry.vectors import Vector, along, dot, scale, subtract
from layout_gui.optics.losses import FILTER_LOAD, ROOM_TEMPERATURE, WINDOW_LOAD

CARTRIDGE_TEMPERATURE = 4.0  # K
WARM_ABOVE = 200.0  # K; a wall or a part at least this warm is not a cold stage
_ROUNDING = 1e-9  # mm; a window that lies on a face of a wall is in that wall


class Load(NamedTuple):
    """The infrared power that one cold stage has to take."""

    stage: float  # its temperature, in K
    part: str  # the window or the filter whose area sets it
    area: float  # mm²
    power: float  # W


class _Opening(NamedTuple):
    length: float  # along the path
    name: str
    temperature: float
    area: float


def temperature(design: Design, route: Route, visit: Visit) -> float:
    """The temperature of an element in K: its own, or else that of its mount or its surroundings."""
    element = visit.element
    if element.temperature is not None:
        return element.temperature
    if element.seals and (mount := _mount(design, visit)) is not None:
        return mount
    # A horn is as cold as the block that holds it, wherever its mouth reaches to.
    behind = element.length if isinstance(element, Feed) and element is not route.far_horn else 0.0
    around = temperature_at(design, visit.position)
    if around is None:
        around = temperature_at(design, along(visit.position, visit.incoming, behind))
    return _behind_walls(design, route, visit) if around is None else around


def growth_of(design: Design, route: Route, visit: Visit) -> Growth:
    """How much larger an element is at 20 °C than as it operates."""
    element = visit.element
    kelvin = temperature(design, route, visit)
    return of_material(design, kelvin, element.material_name, element.contraction)


def temperature_at(design: Design, point: Vector) -> float | None:
    """The temperature at a point, in K; None outside the cartridge and every enclosure."""
    around = [barrier.kelvin for barrier in design.barriers if barrier.holds(point)]
    has_decks = design.cartridge is not None or any(barrier.is_deck for barrier in design.barriers)
    if has_decks and point[2] < design.cartridge_top:
        return CARTRIDGE_TEMPERATURE
    return min(around, default=None)


def _mount(design: Design, visit: Visit) -> float | None:
    """The temperature of the wall in whose hole a window stands."""
    for barrier in design.barriers:
        for wall in barrier.walls:
            for bore in wall.bores:
                depth = dot(subtract(bore.centre, visit.position), bore.direction)
                if -_ROUNDING <= depth <= wall.thickness + _ROUNDING and bore.depth_of(visit.position) > 0:
                    return barrier.kelvin
    return None


def _behind_walls(design: Design, route: Route, visit: Visit) -> float:
    """The temperature in K of the coldest plate that the beam has passed by a visit, leaving out decks."""
    walls = [(plate.kelvin, plate.body) for plate in design.plates if not plate.is_deck]
    coldest = ROOM_TEMPERATURE
    for passed, length in zip(route.visits[: route.index(visit.name) + 1], route.lengths, strict=False):
        for kelvin, wall in walls:
            if any(0 <= s <= length for s, _ in wall.pierced(passed.position, scale(passed.incoming, -1))):
                coldest = min(coldest, kelvin)
    return coldest


def infrared(design: Design, route: Route, apertures: Sequence[Aperture]) -> list[Load]:
    """The infrared loads through the holes and windows on one path, with filters as good as ALMA's."""
    openings = sorted(_openings(design, route, apertures))
    inside = temperature(design, route, route.visits[-1])
    cold = [opening for opening in openings if opening.temperature < WARM_ABOVE]
    entrance = cold[0].length if cold else math.inf
    warm = [opening for opening in openings if opening.length < entrance]
    if route.telescope is None or not warm or inside >= WARM_ABOVE:
        return []
    window = min(warm, key=lambda opening: opening.area)
    loads = [
        Load(cold[0].temperature if cold else inside, window.name, window.area, WINDOW_LOAD * window.area)
    ]
    if cold:
        last = min(cold, key=lambda opening: (opening.temperature, opening.area))
        loads.append(Load(min(inside, last.temperature), last.name, last.area, FILTER_LOAD * last.area))
    return loads


def _openings(design: Design, route: Route, apertures: Sequence[Aperture]) -> list[_Opening]:
    openings = [
        _Opening(crossing.length, aperture.name, crossing.barrier.kelvin, math.pi * crossing.bore.radius**2)
        for aperture in apertures
        if (crossing := aperture.crossing) and crossing.bore
    ]
    for visit in route.visits:
        if visit.element.seals:
            diameter = (visit.element.aperture or 0) / math.cos(visit.element.incidence)
            kelvin = temperature(design, route, visit)
            openings.append(_Opening(visit.length, visit.name, kelvin, math.pi * diameter**2 / 4))
    return openings
