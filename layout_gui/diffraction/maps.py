"""The field across the beam at one place, on an even grid."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from layout_gui.analysis.figures.paths import AnalysedPath
from layout_gui.design.keys import DesignError, suggestion
from layout_gui.diffraction import stages
from layout_gui.diffraction.currents import Tally, VectorField
from layout_gui.diffraction.propagation import TooLarge, launched
from layout_gui.diffraction.result import PhysicalOptics
from layout_gui.diffraction.sampling import SurfaceSamples
from layout_gui.diffraction.secondary import ludwig
from layout_gui.diffraction.stages import Stage
from layout_gui.geometry.frames import Frame
from layout_gui.geometry.vectors import Array, Vector
from layout_gui.optics import beam

SHOWN = 101  # points along each side
MOST_ALONG = 601  # points along each side of a resolved map
_POINTS_PER_FRINGE = 2.5  # of the steepest wave in a resolved map
_RIM_POINTS = 96
# A map's reach is its half-width.
_PAST_THE_RIM = 1.25  # radii of the part
_LEAST_REACH = 2.6  # beam radii
_MOST_REACH = 6.0  # beam radii
_RESOLVED_REACH = 4.0  # beam radii, which take in a horn's first sidelobes
# The corners of a square of reach 1, the middles of its sides, and its centre.
_CORNERS = np.array(((1, 1, -1, -1, 1, -1, 0, 0, 0), (1, -1, 1, -1, 0, 0, 1, -1, 0), (0,) * 9))


class FieldMap(NamedTuple):
    """The co- and cross-polar fields on a square grid across the beam.

    They are indexed by x and then y, and their squares are shares of the feed's power in each mm².
    """

    name: str
    frequency: float
    frame: Frame  # square to the beam, with z along it
    ticks: Array
    co: Array
    cross: Array
    front: Array  # the phase that the beam should have, as a factor
    rim: Array  # as the beam sees it, in a row of x and a row of y
    w: float  # the Gaussian beam's radius, in mm
    slip: float  # its phase slip, in radians
    polarisation: float = 0.0  # of co, in degrees from x toward y

    @property
    def phase(self) -> Array:
        """The co-polar phase in degrees, from that of the beam's own front through its strongest point."""
        flat = self.co / self.front
        return np.degrees(np.angle(flat * flat.flat[np.abs(flat).argmax()].conjugate()))


def places(found: PhysicalOptics) -> list[str]:
    """The names of the parts that the field meets, from the feed on."""
    return list(dict.fromkeys(step.stage.name for step in found.solution.steps))


def index_of(found: PhysicalOptics, name: str) -> int:
    """The index of a part's step. For a hole that is passed twice, it is that of the second time."""
    if name not in places(found):
        raise DesignError(
            f"the field of '{found.path}' does not meet '{name}'; {suggestion(name, places(found))}"
        )
    return max(number for number, step in enumerate(found.solution.steps) if step.stage.name == name)


def at(
    path: AnalysedPath,
    found: PhysicalOptics,
    name: str,
    tally: Tally = lambda pairs: None,
    resolved: bool = False,
) -> FieldMap:
    """The field that arrives at a part, as if that were not there; or that a feed sends.

    A map that is `resolved` has enough points to follow the true phase, and not only its error.
    """
    steps = found.solution.steps
    wavelength = found.solution.plan.wavelength
    index = index_of(found, name)
    stage = steps[index].stage
    illumination = found.illumination if index == len(steps) - 1 else None
    w, curvature, slip = gaussian_at(path, stage, found.frequency)
    if illumination:
        curvature = 1 / illumination.focus_distance
    frame = frame_at(path, stage)
    reach = _PAST_THE_RIM * math.sqrt(stage.squared_offsets(stage.rim).max())
    if not illumination:
        reach = min(max(reach, _LEAST_REACH * w), _MOST_REACH * w)
    if resolved and index:
        reach = max(reach, _RESOLVED_REACH * w)
    count = points_along(name, reach, w, curvature, wavelength) if resolved else SHOWN
    ticks = np.linspace(-reach, reach, count)
    x, y = (each.ravel() for each in np.meshgrid(ticks, ticks, indexing="ij"))
    points = frame.world(np.array((x, y, 0 * x)))
    field = field_on(found, index, frame, reach, tally)(points)
    stretch = np.sqrt(1 + curvature**2 * (x * x + y * y))
    rays = np.array((curvature * x, curvature * y, 1 + 0 * x)) / stretch
    polarisation = illumination.polarisation if illumination else _polarisation(steps[index].field, frame)
    if stage.length == steps[0].stage.length:
        rays = rays * 0 + ((0,), (0,), (1,))  # a feed's aperture field is given square to its axis
    co, cross = ludwig(frame.axes @ field.electric, rays, polarisation)
    front = np.exp(-1j * math.tau * curvature * (x * x + y * y) / (1 + stretch) / wavelength)
    co, cross, front = (each.reshape(count, count) for each in (co, cross, front))
    rim = _rim(stage, frame)
    return FieldMap(
        name, found.frequency, frame, ticks, co, cross, front, rim, w, slip, angle_of(polarisation)
    )


def points_along(name: str, reach: float, w: float, curvature: float, wavelength: float) -> int:
    """The number of points on a map's side that follows a beam's phase. Raises `TooLarge`."""
    steepest = min(reach * abs(curvature) + 4 * wavelength / (math.pi * w), 1)
    count = max(2 * math.ceil(_POINTS_PER_FRINGE * reach * steepest / wavelength) + 1, SHOWN)
    if count > MOST_ALONG:
        raise TooLarge(
            name, f"the field at {name} would need {count:,} points a side, past the limit of {MOST_ALONG}"
        )
    return count


def angle_of(polarisation: Array) -> float:
    """The angle of a polarisation from x toward y, in degrees, and never -0."""
    return round(math.degrees(math.atan2(polarisation[1], polarisation[0])), 6) + 0.0


def field_on(
    found: PhysicalOptics, index: int, frame: Frame, reach: float, tally: Tally
) -> Callable[[Array], VectorField]:
    """A function that gives the field arriving at a step, at points in a square of half-width `reach`."""
    plan, steps = found.solution.plan, found.solution.steps
    stage = steps[index].stage
    before = steps[index - 1]
    if plan.launches(stage):
        feed = steps[0].stage
        return lambda points: launched(feed, SurfaceSamples(points, 0 * points), plan.wavelength).field
    grid = steps[index].grid
    if grid and grid is before.grid and before.cells is not None:
        distance = before.stage.length - stage.length - stage.advance
        (everywhere,) = grid.carried(before.currents, before.cells, [distance])
        return lambda points: grid.between_cells(everywhere, stage, points)
    source = plan.aimed(steps, index - 1, frame.world(reach * _CORNERS), found.solution.fineness, tally)
    return lambda points: plan.arriving(stage, points, source, tally)


def gaussian_at(path: AnalysedPath, stage: Stage, frequency: float) -> tuple[float, float, float]:
    """The radius, the curvature and the phase slip of the Gaussian beam that arrives at a stage."""
    beams = path.at(frequency)
    for index, visit in enumerate(path.route.visits):
        if (visit.name, visit.length) == (stage.name, stage.length):
            q, slip = beams.q_before[index], beams.phase_slip[index]
            break
    else:
        q, slip = beams.at(stage.length)
    return float(beam.radius(q, beams.wavelengths)[0]), float((1 / q[0]).real), float(slip[0])


def frame_at(path: AnalysedPath, stage: Stage) -> Frame:
    """The frame of a stage's map: the secondary's own, or else one square to the beam."""
    if path.route.telescope and stage.disc and stage.length == -path.route.to_secondary:
        return stage.disc
    return stages.beam_frame(stage, _axis(path, stage))


def _axis(path: AnalysedPath, stage: Stage) -> Vector:
    """The axis of the stage's fold or of the nearest toward the feed, so that x lies in the fold's plane."""
    visits = path.route.visits
    toward_feed = (visit for visit in visits if visit.length >= stage.length - stages.LENGTH_TOLERANCE)
    return next(toward_feed, visits[-1]).axis


def _polarisation(field: VectorField, frame: Frame) -> Array:
    """The direction in which most of a field lies."""
    electric = frame.axes[:2] @ field.electric
    x, y = np.linalg.eigh((electric @ electric.conj().T).real)[1][:, -1]
    return np.array((x, y, 0)) * np.sign(x if abs(x) > abs(y) else y)


def _rim(stage: Stage, frame: Frame) -> Array:
    """The closed outline of a stage in a frame, as a row of x and a row of y."""
    if stage.aperture and stage.disc and not stage.stopped_by:
        x, y = stage.aperture.outline()
        points = stage.disc.world(np.array((x, y, 0 * x)))
    else:
        points = stage.shape(np.arange(_RIM_POINTS) * math.tau / _RIM_POINTS, np.ones(_RIM_POINTS))
    return frame.local(np.column_stack((points, points[:, 0])))[:2]


def far_field(
    found: PhysicalOptics, u: Array, v: Array, tally: Tally = lambda pairs: None
) -> tuple[Array, Array]:
    """The co- and cross-polar fields in the secondary's plane, by direction sines from the focus.

    The phase is taken from the focus, and the squares are directivities.
    """
    illumination = found.illumination
    assert illumination
    distances = illumination.focus_distance / np.sqrt(1 - u * u - v * v)
    points = illumination.frame.world(np.array((u * distances, v * distances, 0 * u)))
    reach = float(np.abs(illumination.frame.local(points)).max())
    field = field_on(found, len(found.solution.steps) - 1, illumination.frame, reach, tally)(points)
    co, cross = (each * distances * math.sqrt(4 * math.pi) for each in illumination.resolved(points, field))
    return co, cross


def cuts(path: AnalysedPath, shown: FieldMap) -> dict[str, Array]:
    """Power densities along a map's ticks, by title: its own along x and y, and those of the beam's modes."""
    middle = len(shown.ticks) // 2
    radii = np.abs(shown.ticks) / shown.w
    return {
        "x": np.abs(shown.co[:, middle]) ** 2,
        "y": np.abs(shown.co[middle]) ** 2,
        "cross x": np.abs(shown.cross[:, middle]) ** 2,
        "cross y": np.abs(shown.cross[middle]) ** 2,
        "Gaussian": 2 / math.pi * np.exp(-2 * radii**2) / shown.w**2,
        "all modes": path.route.feed.field().intensity(radii, shown.slip) / shown.w**2,
    }
