"""The field all along a path, for a picture.

Near a surface a direct sum would need very many points. So each surface's far field is taken as a spectrum of
plane waves, which gives the beam at any distance from it.
"""

import itertools
import math
from dataclasses import dataclass

import numpy as np

from layout_gui.analysis.figures.paths import AnalysedPath
from layout_gui.diffraction.currents import Tally
from layout_gui.diffraction.result import PhysicalOptics
from layout_gui.diffraction.stages import Stage
from layout_gui.geometry.frames import Frame
from layout_gui.geometry.vectors import Array, Vector, along, dot, scale, subtract, unit
from layout_gui.optics import beam

_MOST_WAVES, _SLICES, _ACROSS = 192, 72, 129
_REACH = 4.0  # beam radii to either side
_STEEPEST = 0.75
_FAR = 1e7  # mm


@dataclass(frozen=True, eq=False)
class Streak:
    """The beam from one surface to the next."""

    frame: Frame  # where it leaves, with z along it and x in the plane of the fold
    length: float  # along the path, at that place
    depths: Array
    ticks: Array
    powers: Array  # by depth, x and y; each depth's peak is 1
    ends: tuple[tuple[Vector, Vector], ...]  # a point on each surface, and its normal into the beam
    run: float  # from one surface to the next, or to where the picture ends


def runs(path: AnalysedPath, found: PhysicalOptics) -> dict[int, float]:
    """By the step that it leaves, the length of each stretch that is long enough to show."""
    sky_end = path.legs[0].visit.length - path.legs[0].length
    pairs = itertools.pairwise(step.stage for step in found.solution.steps)
    lengths = (here.length - max(there.length, sky_end) for here, there in pairs)
    return {index: run for index, run in enumerate(lengths) if run > found.solution.plan.wavelength}


def streak(path: AnalysedPath, found: PhysicalOptics, index: int, tally: Tally) -> Streak:
    run = runs(path, found)[index]
    plan, steps, beams = found.solution.plan, found.solution.steps, path.at(found.frequency)
    here, there, wavelength = steps[index].stage, steps[index + 1].stage, plan.wavelength
    visit = next(each for each in path.route.visits if each.length >= here.length - 1e-9)
    frame = Frame.of(here.point, visit.axis, here.leaving)
    qs = np.array([beams.at(here.length - share * run)[0][0] for share in (1e-6, 1 - 1e-6)])
    reach = _REACH * float(beam.radius(qs, beams.wavelengths).max())
    spread = wavelength / (math.pi * float(beam.waist(qs, beams.wavelengths)[0]))
    period = 4 * reach
    steepest = min(
        max(4 * spread + 8 * wavelength / here.radius, 0.12),
        _STEEPEST,
        _MOST_WAVES * wavelength / (2 * period),
    )
    if grid := steps[index].grid:
        steepest = min(steepest, wavelength / (2 * grid.cell))
    half = max(math.floor(steepest * period / wavelength), 4)
    sines = np.arange(-half, half + 1) * wavelength / period
    u, v = np.meshgrid(sines, sines, indexing="ij")
    leaning = np.hypot(u, v)
    kept = leaning <= min(sines[-1], 0.95)
    rays = np.array((u[kept], v[kept], np.sqrt(1 - leaning[kept] ** 2)))
    turns = np.arange(8) * math.pi / 4
    edge = leaning[kept].max()
    cone = np.array((edge * np.cos(turns), edge * np.sin(turns), np.full(8, math.sqrt(1 - edge**2))))
    source = plan.aimed(steps, index, frame.world(_FAR * cone), 1.0, tally)
    far = frame.axes[:2] @ source.currents.field_at(frame.world(_FAR * rays), wavelength, tally).electric
    # A hard edge to the spectrum would ring.
    waves = (far / rays[2] * np.minimum(4 * (1 - leaning[kept] / (1.01 * edge)), 1)).astype(np.complex64)
    ends = _surface(here, here.leaving), _surface(there, here.leaving)
    overhangs = [min(reach * math.tan(math.acos(min(abs(dot(n, here.leaving)), 1))), run) for _, n in ends]
    depths = np.linspace(-overhangs[0], run + overhangs[1], _SLICES)
    ticks = np.linspace(-reach, reach, _ACROSS)
    gather = np.exp(-1j * math.tau * np.outer(ticks, sines) / wavelength).astype(np.complex64)
    in_air = 1 - there.advance / (here.length - there.length)
    spectrum = np.zeros((2, *u.shape), np.complex64)
    powers = np.empty((_SLICES, _ACROSS, _ACROSS), np.float32)
    for number, depth in enumerate(depths * in_air):
        # A wave that has drifted far aside would come back in from the other side.
        stays = np.clip(4 * (1 - leaning[kept] * abs(depth) / (rays[2] * 0.6 * period)), 0, 1)
        spectrum[:, kept] = waves * (stays * np.exp(-1j * math.tau * (rays[2] - 1) * depth / wavelength))
        powers[number] = (np.abs(gather @ spectrum @ gather.T) ** 2).sum(axis=0)
        tally(0)
    powers /= powers.max(axis=(1, 2), keepdims=True) + 1e-38
    near, (_, normal) = ends
    far_end = along(here.point, here.leaving, run), scale(normal, -1)
    return Streak(frame, here.length, depths, ticks, powers, (near, far_end), run)


def _surface(stage: Stage, direction: Vector) -> tuple[Vector, Vector]:
    """Its plane, with the normal that points along a direction."""
    normal = unit(subtract(stage.leaving, stage.arriving)) if stage.reflects else direction
    return stage.point, normal if dot(normal, direction) > 0 else scale(normal, -1)
