"""The field at one place as a scanner would take it: with its true phase, and over the whole beam."""

import math
from typing import Literal, NamedTuple

import numpy as np

from layout_gui.analysis.figures.paths import AnalysedPath
from layout_gui.diffraction import maps
from layout_gui.diffraction.currents import Tally
from layout_gui.diffraction.result import PhysicalOptics
from layout_gui.diffraction.solving import Progress
from layout_gui.geometry.frames import Frame
from layout_gui.geometry.vectors import Array

Angles = Literal["degrees", "sines"]  # azimuth and elevation, or u and v
_PAST_THE_RIM = 2.0  # the least reach of a far field's grid, in radii of the secondary
_REACH = 3.5  # the same, in beam radii
_LEAST_POWER = 1e-300  # it keeps a beam that is wholly stopped from dividing by zero
_WIDEST = 0.6  # a sine, at which the grid's corners still lie well in front


class SimulatedScan(NamedTuple):
    """The co-polar and the cross-polar field on a square grid.

    Fields run by x and then y. Their squares are shares of the power in each mm², or directivities.
    """

    name: str
    frequency: float
    unit: Literal["mm"] | Angles
    frame: Frame  # of the plane, or at the telescope's focus; z runs along the beam
    distance: float  # from its origin to the plane
    ticks: Array
    co: Array
    cross: Array
    polarisation: float  # of co, in degrees from x toward y
    held: float  # the share that lies on the grid, of the power that was sent toward it


def take(
    path: AnalysedPath, found: PhysicalOptics, place: str, angles: Angles, progress: Progress
) -> SimulatedScan:
    """The simulated scan at a place: on a plane at a part, and by direction at the secondary."""
    steps = found.solution.steps
    index = maps.index_of(found, place)
    before = steps[max(index - 1, 0)]
    done = 0
    likely = before.currents.cost * maps.SHOWN**2

    def tally(pairs: int) -> None:
        nonlocal done
        done += pairs
        # How finely the part before has to be sampled afresh is not known yet.
        progress(done / (done + likely))

    sent = max(before.sent, _LEAST_POWER)
    if found.illumination and index == len(steps) - 1:
        return _by_direction(path, found, angles, sent, tally)
    plane = maps.at(path, found, place, tally, resolved=True)
    power = float((np.abs(plane.co) ** 2 + np.abs(plane.cross) ** 2).sum()) * np.diff(plane.ticks)[0] ** 2
    return SimulatedScan(
        name=place,
        frequency=found.frequency,
        unit="mm",
        frame=plane.frame,
        distance=0.0,
        ticks=plane.ticks,
        co=plane.co,
        cross=plane.cross,
        polarisation=plane.polarisation,
        held=power / sent,
    )


def _by_direction(
    path: AnalysedPath, optics: PhysicalOptics, angles: Angles, sent: float, tally: Tally
) -> SimulatedScan:
    """The simulated scan of the beam that leaves for the secondary, by direction from the focus."""
    illumination = optics.illumination
    last = optics.solution.steps[-1]
    assert illumination
    distance = illumination.focus_distance
    w, curvature, _ = maps.gaussian_at(path, last.stage, optics.frequency)
    widest = min(
        math.sin(math.atan(max(_PAST_THE_RIM * illumination.radius, _REACH * w) / distance)), _WIDEST
    )
    reach = distance * math.tan(math.asin(widest))
    count = maps.points_along(last.stage.name, reach, w, curvature - 1 / distance, illumination.wavelength)
    ticks = np.linspace(-1, 1, count) * (widest if angles == "sines" else math.asin(widest))
    u, v = (each.ravel() for each in np.meshgrid(ticks, ticks, indexing="ij"))
    if angles == "degrees":
        jacobian = np.cos(v)
        u, v = np.sin(u) * np.cos(v), np.sin(v)
    else:
        jacobian = 1 / np.sqrt(1 - u * u - v * v)
    co, cross = maps.far_field(optics, u, v, tally)
    power = float((np.abs(co) ** 2 + np.abs(cross) ** 2) @ jacobian) * np.diff(ticks)[0] ** 2 / (4 * math.pi)
    return SimulatedScan(
        name=last.stage.name,
        frequency=optics.frequency,
        unit=angles,
        frame=illumination.frame.moved_to((0, 0, -distance)),
        distance=distance,
        ticks=ticks if angles == "sines" else np.degrees(ticks),
        co=co.reshape(count, count),
        cross=cross.reshape(count, count),
        polarisation=maps.angle_of(illumination.polarisation),
        held=power / sent,
    )
