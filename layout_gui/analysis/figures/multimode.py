"""Figures from the feed's whole field: the power inside each aperture, and the secondary's illumination."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from layout_gui.analysis.figures.apertures import Aperture
from layout_gui.beams.gaussian_beam import Beams
from layout_gui.beams.routes import follow
from layout_gui.design.keys import DesignError
from layout_gui.design.model import TELESCOPE, Design
from layout_gui.geometry.vectors import Array
from layout_gui.optics import beam

MOST_ROWS = 100_000  # of a report: the elements along every path, times the frequencies
ILLUMINATION_KEYS = ("edge_taper_multimode", "illumination_efficiency", "spillover_efficiency")


class Opening(NamedTuple):
    """A circle in the beam. The arrays run over frequency."""

    radius: float
    w: Array
    phase_slip: Array


class Multimode(NamedTuple):
    """The figures of the feed's whole field along one path, as arrays over frequency."""

    elements: dict[str, Array]  # the power inside each element
    holes: dict[str, Array]  # and inside each hole that the path goes through
    secondary: dict[str, Array]  # by the report's key


def refuse_too_many(design: Design) -> None:
    """Raise `DesignError` if a report of the design would have more than `MOST_ROWS` rows."""
    elements = sum(len(route.visits) for route in follow(design))
    frequencies = len(design.frequencies)
    if elements * frequencies > MOST_ROWS:
        raise DesignError(
            f"{elements:,} elements along all paths at {frequencies} frequencies are more than the limit of "
            f"{MOST_ROWS:,} rows for a report or a table; give fewer frequencies"
        )


def openings(beams: Beams, apertures: list[Aperture]) -> dict[str, Opening]:
    """The path's elements, holes and refocused secondary, by handle."""
    by_handle = {
        visit.name: Opening((visit.element.aperture or math.nan) / 2, w, slip)
        for visit, w, slip in zip(beams.route.visits, beams.w, beams.phase_slip, strict=True)
    }
    for aperture in sorted(apertures, key=lambda aperture: -aperture.clearance):
        if aperture.crossing:
            q, slip = beams.at(aperture.crossing.length)
            by_handle[aperture.name] = Opening(aperture.radius, beam.radius(q, beams.wavelengths), slip)
    if telescope := beams.route.telescope:
        rim = telescope.secondary_diameter / 2
        by_handle[TELESCOPE] = Opening(rim, beams.secondary["w_refocused"], beams.refocused_phase_slip)
    return by_handle


def evaluate(beams: Beams, apertures: list[Aperture]) -> Multimode:
    """The multimode figures of a path, with each opening taken as if it were the only one."""
    feed = beams.route.feed
    field = feed.field()

    def over_band(figure: Callable[[float, float], float], opening: Opening) -> Array:
        pairs = zip((opening.radius / opening.w).tolist(), opening.phase_slip.tolist(), strict=True)
        return np.array(
            [figure(radius, slip) if math.isfinite(radius) else math.nan for radius, slip in pairs]
        )

    circles = openings(beams, apertures)
    inside = {name: over_band(field.power_inside, opening) for name, opening in circles.items()}
    if not feed.is_ideal:
        # All of a horn's power is in its aperture, which a finite sum of modes only approaches.
        inside[feed.name] = np.ones(len(beams.frequencies))
    secondary = dict.fromkeys(ILLUMINATION_KEYS, np.full(len(beams.frequencies), math.nan))
    if TELESCOPE in circles:
        spillover = inside.pop(TELESCOPE)
        with np.errstate(invalid="ignore", divide="ignore"):
            illumination = over_band(field.aperture_efficiency, circles[TELESCOPE]) / spillover
        taper = over_band(field.edge_taper, circles[TELESCOPE])
        secondary = dict(zip(ILLUMINATION_KEYS, (taper, illumination, spillover), strict=True))
    elements = {visit.name: inside.pop(visit.name) for visit in beams.route.visits}
    return Multimode(elements, inside, secondary)
