"""The live cross-polar: what the mirrors and grids of a path scatter out of its fundamental mode.

`truncation` adds the feed's own cross-polar, for the total on the secondary.
"""

from layout_gui.beams.feed_polarisation import Wiring
from layout_gui.beams.gaussian_beam import Beams
from layout_gui.geometry.vectors import scale
from layout_gui.optics.cross_polar import Encounter, Scatter, scatter


def of_beams(wiring: Wiring, beams: Beams) -> Scatter:
    """The cross-polar, the distortion and what each grid dumps, at the frequencies of `beams`."""
    route = beams.route
    encounters = [
        Encounter(
            normal=visit.normal if visit.reflects else None,
            skyward=scale(visit.incoming, -1),
            power=visit.element.power,
            wires=wiring.wires.get(visit.name),
            w=beams.w[index],
            q=beams.q_before[index],
            phase_slip=beams.phase_slip[index],
        )
        for index, visit in enumerate(route.visits)
        if visit.reflects or visit.element.polarises
    ]
    return scatter(reversed(encounters), wiring.axes_of(route), len(beams.frequencies))
