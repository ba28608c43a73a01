"""What the mirrors and grids of a path scatter out of its fundamental mode."""

from layout_gui.analysis.beams import Beams
from layout_gui.analysis.wires import Wiring
from layout_gui.geometry.vectors import scale
from layout_gui.optics.polarisation import Encounter, Scatter, scatter


def of_beams(wiring: Wiring, beams: Beams) -> Scatter:
    """The cross-polar, the distortion and what each grid dumps, at the frequencies of `beams`."""
    route = beams.route
    encounters = [
        Encounter(
            normal=station.normal if station.reflects else None,
            skyward=scale(station.incoming, -1),
            power=station.element.power,
            wires=wiring.wires.get(station.name),
            w=beams.w[index],
            q=beams.q_before[index],
            phase_slip=beams.phase_slip[index],
        )
        for index, station in enumerate(route.stations)
        if station.reflects or station.element.polarises
    ]
    return scatter(reversed(encounters), wiring.axes_of(route), len(beams.frequencies))
