"""What comes of building an assembly at its cold figures: it shrinks all the same."""

import math
from typing import NamedTuple

import numpy as np

from layout_gui.analysis.figures import tolerances
from layout_gui.analysis.result import Analysis
from layout_gui.geometry.vectors import scale, subtract
from layout_gui.workshop import warm_layout


class BeamError(NamedTuple):
    """How far a beam strays from its design at one place."""

    place: str  # the first wall or window that the beam passes from outside, or else its entry
    sideways: float  # mm
    tilt: float  # mrad


def miss(analysis: Analysis) -> BeamError:
    """The error of the main path's beam, to first order, if the assembly is built at its cold figures."""
    design = analysis.design
    path = analysis.paths[0]
    growths = warm_layout.growths(analysis)
    route = path.route
    beams = path.at(design.shaping_frequency)
    shrunk = {name: 1 / (each.carried or 1) - 1 for name, each in growths.items()}
    openings = [(each.length, each.hole) for each in path.crossings]
    openings += [(each.length, each.name) for each in route.visits if each.element.seals]
    length, place = min(openings, default=(0.0, "the entry"))
    shifts = {
        index: np.array(scale(subtract(visit.position, design.datum), shrunk[visit.name]))
        for index, visit in enumerate(route.visits)
    }
    offset, slope = tolerances.offset_and_slope_at(beams, shifts, length)
    return BeamError(place, math.hypot(*offset), 1000 * math.hypot(*slope))
