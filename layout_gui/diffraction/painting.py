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
from layout_gui.diffraction.propagation import Step
from layout_gui.diffraction.result import PhysicalOptics
from layout_gui.diffraction.stages import LENGTH_TOLERANCE, Stage
from layout_gui.geometry.frames import Frame
from layout_gui.geometry.vectors import Array, Vector, along, dot, scale, subtract, unit
from layout_gui.optics import beam

_MOST_WAVES = 192  # along each side of the spectrum
_FEWEST_WAVES = 4  # to either side of the chief ray
_SLICES = 72  # depths along a streak
_ACROSS = 129  # points along each side of a slice
_REACH = 4.0  # beam radii to either side
_PERIOD = 4  # reaches, after which a sum of evenly spaced plane waves repeats
_MOST_DRIFT = 0.6  # periods; a wave that has drifted so far aside has faded out
_FADE = 4  # a wave fades over the last quarter of the way to a limit
# The sines of waves' angles from the chief ray.
_LEAST_STEEP = 0.12  # the spectrum reaches at least this, unless it would need too many waves
_STEEPEST = 0.75  # the most that is asked for
_GRAZING = 0.95  # the most that is kept, where the fewest waves reach further
_FAR = 1e7  # mm, to the far field
_TINY = 1e-38  # keeps a divisor from being zero in single precision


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
    """The length in mm of each stretch that is long enough to show, by the index of the step it leaves."""
    sky_end = path.legs[0].visit.length - path.legs[0].length
    pairs = itertools.pairwise(step.stage for step in found.solution.steps)
    lengths = (here.length - max(there.length, sky_end) for here, there in pairs)
    return {index: run for index, run in enumerate(lengths) if run > found.solution.plan.wavelength}


def _sines(step: Step, spread: float, period: float, wavelength: float) -> Array:
    """The direction sines, along one side, of the plane waves that carry a step's field on."""
    # Wide enough for the beam itself, and for what the rim diffracts.
    wanted = max(4 * spread + 8 * wavelength / step.stage.radius, _LEAST_STEEP)
    steepest = min(wanted, _STEEPEST, _MOST_WAVES * wavelength / (2 * period))
    if step.grid:
        steepest = min(steepest, wavelength / (2 * step.grid.cell))
    half = max(math.floor(steepest * period / wavelength), _FEWEST_WAVES)
    return np.arange(-half, half + 1) * wavelength / period


def streak(path: AnalysedPath, found: PhysicalOptics, index: int, tally: Tally) -> Streak:
    """The beam's power along the stretch that leaves the step at `index`, which must be one of `runs`."""
    run = runs(path, found)[index]
    plan, steps = found.solution.plan, found.solution.steps
    wavelength = plan.wavelength
    here, there = steps[index].stage, steps[index + 1].stage
    visit = next(each for each in path.route.visits if each.length >= here.length - LENGTH_TOLERANCE)
    frame = Frame.of(here.point, visit.axis, here.leaving)

    # The Gaussian beam, just inside either end, says how wide the picture and its spectrum must be.
    beams = path.at(found.frequency)
    qs = np.array([beams.at(here.length - share * run)[0][0] for share in (1e-6, 1 - 1e-6)])
    reach = _REACH * float(beam.radius(qs, beams.wavelengths).max())
    spread = wavelength / (math.pi * float(beam.waist(qs, beams.wavelengths)[0]))
    period = _PERIOD * reach

    # The plane waves, from the far field of the surface that the beam leaves.
    sines = _sines(steps[index], spread, period, wavelength)
    u, v = np.meshgrid(sines, sines, indexing="ij")
    leaning = np.hypot(u, v)
    kept = leaning <= min(sines[-1], _GRAZING)
    rays = np.array((u[kept], v[kept], np.sqrt(1 - leaning[kept] ** 2)))
    azimuths = np.arange(8) * math.pi / 4
    edge = leaning[kept].max()
    cone = np.array((edge * np.cos(azimuths), edge * np.sin(azimuths), np.full(8, math.sqrt(1 - edge**2))))
    source = plan.aimed(steps, index, frame.world(_FAR * cone), 1.0, tally)
    far = frame.axes[:2] @ source.currents.field_at(frame.world(_FAR * rays), wavelength, tally).electric
    # A hard edge to the spectrum would ring.
    taper = np.minimum(_FADE * (1 - leaning[kept] / (1.01 * edge)), 1)
    waves = (far / rays[2] * taper).astype(np.complex64)

    # The slices, which reach past either end as far as a slanting surface does.
    ends = _surface(here, here.leaving), _surface(there, here.leaving)
    slants = [math.acos(min(abs(dot(normal, here.leaving)), 1)) for _, normal in ends]
    overhangs = [min(reach * math.tan(slant), run) for slant in slants]
    depths = np.linspace(-overhangs[0], run + overhangs[1], _SLICES)
    ticks = np.linspace(-reach, reach, _ACROSS)
    inverse_transform = np.exp(-1j * math.tau * np.outer(ticks, sines) / wavelength).astype(np.complex64)
    in_air = 1 - there.advance / (here.length - there.length)
    spectrum = np.zeros((2, *u.shape), np.complex64)
    powers = np.empty((_SLICES, _ACROSS, _ACROSS), np.float32)
    for number, depth in enumerate(depths * in_air):
        # A wave that has drifted far aside would come back in from the other side.
        stays = np.clip(_FADE * (1 - leaning[kept] * abs(depth) / (rays[2] * _MOST_DRIFT * period)), 0, 1)
        spectrum[:, kept] = waves * (stays * np.exp(-1j * math.tau * (rays[2] - 1) * depth / wavelength))
        powers[number] = (np.abs(inverse_transform @ spectrum @ inverse_transform.T) ** 2).sum(axis=0)
        tally(0)
    powers /= powers.max(axis=(1, 2), keepdims=True) + _TINY
    near, (_, normal) = ends
    far_end = along(here.point, here.leaving, run), scale(normal, -1)
    return Streak(frame, here.length, depths, ticks, powers, (near, far_end), run)


def _surface(stage: Stage, direction: Vector) -> tuple[Vector, Vector]:
    """A stage's plane, as a point and the normal that points along a direction."""
    normal = unit(subtract(stage.leaving, stage.arriving)) if stage.reflects else direction
    return stage.point, normal if dot(normal, direction) > 0 else scale(normal, -1)
