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
_PAST_THE_RIM, _REACH = 2.0, 3.5  # in the secondary's radii, and in the beam's
_WIDEST = 0.6  # a sine, at which the grid's corners still lie well in front


class SimulatedScan(NamedTuple):
    """Fields run by x and then y. Their squares are shares of the power in each mm², or directivities."""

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
    """On a plane at a part, and by direction at the secondary."""
    steps, index = found.solution.steps, maps.index_of(found, place)
    before = steps[max(index - 1, 0)]
    done, likely = 0, before.currents.cost * maps.SHOWN**2

    def tally(pairs: int) -> None:
        nonlocal done
        done += pairs
        # How finely the part before has to be sampled afresh is not known yet.
        progress(done / (done + likely))

    sent = max(before.sent, 1e-300)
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
    path: AnalysedPath, found: PhysicalOptics, angles: Angles, sent: float, tally: Tally
) -> SimulatedScan:
    lit, last = found.illumination, found.solution.steps[-1]
    assert lit
    distance = lit.focus_distance
    w, curvature, _ = maps.gaussian_at(path, last.stage, found.frequency)
    widest = min(math.sin(math.atan(max(_PAST_THE_RIM * lit.radius, _REACH * w) / distance)), _WIDEST)
    reach = distance * math.tan(math.asin(widest))
    count = maps.points_along(last.stage.name, reach, w, curvature - 1 / distance, lit.wavelength)
    ticks = np.linspace(-1, 1, count) * (widest if angles == "sines" else math.asin(widest))
    u, v = (each.ravel() for each in np.meshgrid(ticks, ticks, indexing="ij"))
    if angles == "degrees":
        u, v, stretch = np.sin(u) * np.cos(v), np.sin(v), np.cos(v)
    else:
        stretch = 1 / np.sqrt(1 - u * u - v * v)
    co, cross = maps.far_field(found, u, v, tally)
    power = float((np.abs(co) ** 2 + np.abs(cross) ** 2) @ stretch) * np.diff(ticks)[0] ** 2 / (4 * math.pi)
    return SimulatedScan(
        name=last.stage.name,
        frequency=found.frequency,
        unit=angles,
        frame=lit.frame.moved_to((0, 0, -distance)),
        distance=distance,
        ticks=ticks if angles == "sines" else np.degrees(ticks),
        co=co.reshape(count, count),
        cross=cross.reshape(count, count),
        polarisation=maps.angle_of(lit.polarisation),
        held=power / sent,
    )
