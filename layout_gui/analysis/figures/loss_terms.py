"""Each loss of each part of a path, as an array over frequency."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from layout_gui.analysis.figures import temperatures, validity
from layout_gui.analysis.figures.truncation import Throughput
from layout_gui.beams.crossings import HolePass
from layout_gui.beams.feed_polarisation import Wiring
from layout_gui.beams.gaussian_beam import Beams
from layout_gui.beams.routes import Route, SlabPass
from layout_gui.design.elements import Passage
from layout_gui.design.model import Design
from layout_gui.geometry.vectors import Array
from layout_gui.optics import beam, losses
from layout_gui.optics.conics import Conic
from layout_gui.optics.cross_polar import Scatter

INTENDED = "splitter"  # the kind of loss that a design asks for, and that is no fault
_NO_SIDESTEP = 0.05  # mm
_NO_MISMATCH = 1e-9  # of the power


class Place(NamedTuple):
    """A part on a path."""

    length: float  # along the path, from the sky
    part: str
    temperature: float  # K


class LossCurve(NamedTuple):
    """One kind of loss at one part, over frequency."""

    place: Place
    kind: str
    loss: Array  # the share of the power that arrives there


def places_of(design: Design, route: Route) -> list[Place]:
    """The place of each visit of a route, from the sky to the feed."""
    return [
        Place(each.length, each.name, temperatures.temperature(design, route, each)) for each in route.visits
    ]


def of_materials(
    design: Design, wiring: Wiring, route: Route, places: Sequence[Place], frequencies: Array
) -> Iterator[LossCurve]:
    """The losses that parts absorb, reflect, scatter and split off, whatever the shape of the beam."""
    made_for = beam.wavelength(design.shaping_frequency)
    zeros = np.zeros(len(frequencies))
    mismatches = wiring.losses(route.name)
    for visit, place in zip(route.visits, places, strict=True):
        by_kind = visit.element.losses(Passage(frequencies, place.temperature, visit.reflects, made_for))
        if mismatches.get(visit.name, 0) > _NO_MISMATCH:
            by_kind["polarisation"] = mismatches[visit.name]
        yield from (LossCurve(place, kind, zeros + loss) for kind, loss in by_kind.items())
    for slab in route.slabs:
        by_kind = slab.medium.losses(frequencies, wiring.share_across(route, slab))
        yield from (LossCurve(_place_of(slab, places), kind, loss) for kind, loss in by_kind.items())


def of_beam(
    beams: Beams,
    places: Sequence[Place],
    holes: Sequence[HolePass],
    conics: Mapping[str, Conic],
    scatter: Scatter,
    throughput: Throughput,
) -> Iterator[LossCurve]:
    """The losses that rims cut off, grids dump, mirrors scatter, and tilted slabs move aside."""
    route = beams.route
    by_name = {hole.name: Place(hole.length, hole.name, hole.crossing.barrier.kelvin) for hole in holes}
    by_name |= {place.part: place for place in places}
    for name, share in throughput.stopped.items():
        yield LossCurve(by_name[name], "truncation", losses.truncation(1 - share))
    for name, lost in validity.aberrations(beams, conics).items():
        yield LossCurve(by_name[name], "aberration", lost)

    # What is scattered is a sum with phase, so it is booked where that sum ends.
    curved = [each.name for each in route.visits if each.reflects and each.element.power]
    crossed = dict(throughput.dumped)
    last = next((visit.name for visit in route.visits if visit.name in (*curved, *crossed)), None)
    if last:
        crossed[last] = crossed.get(last, 0) + scatter.cross_polar
    yield from (LossCurve(by_name[name], "cross_polar", lost) for name, lost in crossed.items())
    yield from (LossCurve(by_name[name], "distortion", scatter.distortion) for name in curved[:1])

    # A tilted slab costs this, unless the parts behind it are moved along with the beam.
    for slab in (each for each in route.slabs if each.medium.sidestep >= _NO_SIDESTEP):
        waist = beam.waist(beams.q_sky[slab.leg], beams.wavelengths)
        lost = -np.expm1(-((slab.medium.sidestep / waist) ** 2))
        yield LossCurve(_place_of(slab, places), "offset", lost)


def _place_of(slab: SlabPass, places: Sequence[Place]) -> Place:
    return places[slab.leg] if slab.kelvin is None else Place(slab.length, slab.name, slab.kelvin)
