"""Each loss of each part of a path, as an array over frequency."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from layout_gui.analysis import heat, validity, wires
from layout_gui.analysis.beams import Beams
from layout_gui.analysis.crossings import HolePass
from layout_gui.analysis.panes import Transit
from layout_gui.analysis.rays import Route, Station
from layout_gui.analysis.throughput import Throughput
from layout_gui.design.elements import Passage
from layout_gui.design.model import Design
from layout_gui.geometry.vectors import Array, cross, dot
from layout_gui.optics import beam, dielectrics, losses
from layout_gui.optics.conics import Conic
from layout_gui.optics.polarisation import Scatter

INTENDED = "splitter"  # the kind of loss that a design asks for, and that is no fault
_NO_SIDESTEP = 0.05  # mm
_SQUARE_ON = 1e-12  # the square of the sine of an incidence
_NO_MISMATCH = 1e-9  # of the power


class Place(NamedTuple):
    """A part on a path."""

    length: float  # along the path, from the sky
    part: str
    temperature: float  # K


class LossCurve(NamedTuple):
    place: Place
    kind: str
    loss: Array  # the share of the power that arrives there


def places_of(design: Design, route: Route) -> list[Place]:
    """One for each station."""
    return [Place(each.length, each.name, heat.temperature(design, route, each)) for each in route.stations]


def of_materials(
    design: Design, route: Route, places: Sequence[Place], frequencies: Array
) -> Iterator[LossCurve]:
    """What parts absorb, reflect, scatter and split off, whatever the shape of the beam."""
    level = np.zeros(len(frequencies))
    mismatches = wires.losses(design, route.name)
    for station, place in zip(route.stations, places, strict=True):
        found = station.element.losses(_passage(design, route, station, place, frequencies))
        if mismatches.get(station.name, 0) > _NO_MISMATCH:
            found["polarisation"] = mismatches[station.name]
        yield from (LossCurve(place, kind, level + loss) for kind, loss in found.items())
    for transit in route.panes:
        pane = transit.pane
        share = _share_across(design, route, transit)
        found = dielectrics.slab_losses(
            frequencies, pane.material, pane.thickness, transit.incidence, pane.matched, share
        )
        yield from (LossCurve(_place_of(route, transit), kind, loss) for kind, loss in found.items())


def uncounted_cross_polar(design: Design, route: Route, frequencies: Array) -> dict[str, float]:
    """By part, the most that a tilted bare window turns cross-polar. Neither method counts that."""
    found = {}
    for station, place in zip(route.stations, places_of(design, route), strict=True):
        found[station.name] = station.element.cross_polar(
            _passage(design, route, station, place, frequencies)
        )
    for transit in (each for each in route.panes if not each.pane.matched):
        pane, share = transit.pane, _share_across(design, route, transit)
        found[pane.bore.name] = dielectrics.slab_cross_polar(
            frequencies, pane.material.refractive_index, pane.thickness, transit.incidence, share
        )
    return {name: float(np.max(shares)) for name, shares in found.items()}


def _passage(design: Design, route: Route, station: Station, place: Place, frequencies: Array) -> Passage:
    made_for = beam.wavelength(design.shaping_frequency)
    field = wires.wiring(design).leaving[route.name][station.name]
    return Passage(frequencies, place.temperature, station.reflects, made_for, dot(field, station.axis) ** 2)


def _share_across(design: Design, route: Route, transit: Transit) -> float:
    """The share of the power that is polarised square to a pane's plane of incidence."""
    station = route.stations[transit.leg]
    square = cross(station.incoming, transit.pane.bore.direction)
    if dot(square, square) < _SQUARE_ON:
        return 1.0
    field = wires.wiring(design).leaving[route.name][station.name]
    return dot(field, square) ** 2 / dot(square, square)


def of_beam(
    beams: Beams,
    places: Sequence[Place],
    holes: Sequence[HolePass],
    conics: Mapping[str, Conic],
    scatter: Scatter,
    throughput: Throughput,
) -> Iterator[LossCurve]:
    """What rims cut off, grids dump, mirrors scatter, and tilted slabs move aside."""
    route = beams.route
    by_name = {hole.name: Place(hole.length, hole.name, hole.crossing.barrier.kelvin) for hole in holes}
    by_name |= {place.part: place for place in places}
    for name, share in throughput.stopped.items():
        yield LossCurve(by_name[name], "truncation", losses.truncation(1 - share))
    for name, lost in validity.aberrations(beams, conics).items():
        yield LossCurve(by_name[name], "aberration", lost)

    # What is scattered is a sum with phase, so it is booked where that sum ends.
    curved = [each.name for each in route.stations if each.reflects and each.element.power]
    crossed = dict(throughput.dumped)
    if last := next((each.name for each in route.stations if each.name in (*curved, *crossed)), None):
        crossed[last] = crossed.get(last, 0) + scatter.cross_polar
    yield from (LossCurve(by_name[name], "cross_polar", lost) for name, lost in crossed.items())
    yield from (LossCurve(by_name[name], "distortion", scatter.distortion) for name in curved[:1])

    sidesteps = [(places[index], index, each.element.sidestep) for index, each in enumerate(route.stations)]
    sidesteps += [(_place_of(route, transit), transit.leg, transit.sidestep) for transit in route.panes]
    for place, index, sidestep in sidesteps:
        # A tilted slab costs this, unless the parts behind it are moved along with the beam.
        if sidestep >= _NO_SIDESTEP:
            waist = beam.waist(beams.q_sky[index], beams.wavelengths)
            yield LossCurve(place, "offset", -np.expm1(-((sidestep / waist) ** 2)))


def _place_of(route: Route, transit: Transit) -> Place:
    pane = transit.pane
    return Place(route.stations[transit.leg].length - transit.start, pane.bore.name, pane.temperature)
