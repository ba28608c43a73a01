"""Truncation: the share of the feed's whole field that each rim and hole cuts off, one after the other.

The same field is followed through each grid and on to the secondary. So this also adds the feed's own
cross-polar to what `cross_polar` finds for the mirrors and grids.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from layout_gui.analysis.figures import cross_polar
from layout_gui.beams.crossings import HolePass
from layout_gui.beams.feed_polarisation import Wiring
from layout_gui.beams.gaussian_beam import Beams
from layout_gui.geometry.vectors import Array
from layout_gui.optics import beam
from layout_gui.optics.cross_polar import Scatter
from layout_gui.optics.travelling_field import TravellingField


class Throughput(NamedTuple):
    """Shares of the power that arrives at a part, by its name. Arrays run over frequency."""

    stopped: dict[str, Array]  # by its rim, in all of the beam's passes
    dumped: dict[str, Array]  # by a grid, as cross-polar
    cross_polar: Array  # of the power on the secondary; NaN on a path from horn to horn


class _Rim(NamedTuple):
    length: float  # along the path, from the sky
    name: str
    reaches: Array  # from the chief ray, in beam radii, by azimuth and frequency
    phase_slip: Array


def follow(wiring: Wiring, beams: Beams, scatter: Scatter, holes: Sequence[HolePass]) -> Throughput:
    """The throughput of a path, from the feed to the sky. `scatter` must be that of `beams`."""
    if (best := _best_beams(beams)) is not beams:
        beams, scatter = best, cross_polar.of_beams(wiring, best)
    route, feed = beams.route, beams.route.feed
    field = TravellingField(feed.usable_field(), feed.aperture_w, beams.q_before[-1], beams.wavelengths)
    grids = [visit.name for visit in reversed(route.visits) if visit.element.polarises]
    dumped = dict(zip(grids, scatter.dumped, strict=True))
    stopped: dict[str, Array] = {}
    for rim in sorted(_rims(beams, holes), key=lambda each: -each.length):
        share = field.cut(rim.reaches, rim.phase_slip)
        stopped[rim.name] = _both(stopped[rim.name], share) if rim.name in stopped else share
        if rim.name in dumped:
            dumped[rim.name] = _both(dumped[rim.name], field.polarise())
    if route.telescope is None:
        return Throughput(stopped, dumped, np.full(len(beams.frequencies), math.nan))
    radius = route.telescope.secondary_diameter / 2 / beam.radius(beams.q_end, beams.wavelengths)
    return Throughput(stopped, dumped, field.cross_polar_within(radius, beams.end_slip, scatter.amplitude))


def _both(first: Array, second: Array) -> Array:
    """The share that two losses take, one after the other."""
    return first + second - first * second


def _best_beams(beams: Beams) -> Beams:
    """The beams in whose modes the feed's field is best expanded, whatever its `beam_factor`."""
    *optics, last = beams.route.visits
    best = beams.route.feed.with_best_beam()
    if best is last.element:
        return beams
    return Beams(replace(beams.route, visits=(*optics, last._replace(element=best))), beams.frequencies)


def _rims(beams: Beams, holes: Sequence[HolePass]) -> Iterator[_Rim]:
    """The rims of a path's elements, from the feed on, and then those of its holes.

    The order matters: of parts that lie in one place, the one nearer to the feed has to cut first.
    """
    for index, visit in reversed(list(enumerate(beams.route.visits))):
        if visit.element.aperture and not visit.element.is_feed:
            reaches = visit.element.aperture / 2 / beams.w[index]
            yield _Rim(visit.length, visit.name, reaches[None], beams.phase_slip[index])
    for hole in holes:
        q, phase_slip = beams.at(hole.length)
        yield _Rim(
            hole.length, hole.name, hole.reaches[:, None] / beam.radius(q, beams.wavelengths), phase_slip
        )
