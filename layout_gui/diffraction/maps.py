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
MOST_ALONG = 601
_PAST_THE_RIM, _LEAST_REACH, _MOST_REACH = 1.25, 2.6, 6.0  # the last two in beam radii
_RESOLVED_REACH = 4.0  # beam radii, which take in a horn's first sidelobes
_CORNERS = np.array(((1, 1, -1, -1, 1, -1, 0, 0, 0), (1, -1, 1, -1, 0, 0, 1, -1, 0), (0,) * 9))


class FieldMap(NamedTuple):
    """Fields run by x and then y, and their squares are shares of the feed's power in each mm²."""

    name: str
    frequency: float
    frame: Frame  # square to the beam, with z along it
    ticks: Array
    co: Array
    cross: Array
    front: Array  # the phase that the beam should have, as a factor
    rim: Array  # as the beam sees it, in a row of x and a row of y
    w: float
    slip: float
    polarisation: float = 0.0  # of co, in degrees from x toward y

    @property
    def phase(self) -> Array:
        """In degrees, from that of the beam's own front through its strongest point."""
        flat = self.co / self.front
        return np.degrees(np.angle(flat * flat.flat[np.abs(flat).argmax()].conjugate()))


def places(found: PhysicalOptics) -> list[str]:
    """From the feed on."""
    return list(dict.fromkeys(step.stage.name for step in found.solution.steps))


def index_of(found: PhysicalOptics, name: str) -> int:
    """Among the steps. Of a hole that is passed twice, it is the second time's."""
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
    steps, wavelength = found.solution.steps, found.solution.plan.wavelength
    index = index_of(found, name)
    stage, lit = steps[index].stage, found.illumination if index == len(steps) - 1 else None
    w, curvature, slip = gaussian_at(path, stage, found.frequency)
    curvature = 1 / lit.focus_distance if lit else curvature
    frame = frame_at(path, stage)
    reach = _PAST_THE_RIM * math.sqrt(stage.squared_offsets(stage.rim).max())
    reach = reach if lit else min(max(reach, _LEAST_REACH * w), _MOST_REACH * w)
    if resolved and index:
        reach = max(reach, _RESOLVED_REACH * w)
    count = points_along(name, reach, w, curvature, wavelength) if resolved else SHOWN
    ticks = np.linspace(-reach, reach, count)
    x, y = (each.ravel() for each in np.meshgrid(ticks, ticks, indexing="ij"))
    points = frame.world(np.array((x, y, 0 * x)))
    field = field_on(found, index, frame, reach, tally)(points)
    stretch = np.sqrt(1 + curvature**2 * (x * x + y * y))
    rays = np.array((curvature * x, curvature * y, 1 + 0 * x)) / stretch
    polarisation = lit.polarisation if lit else _polarisation(steps[index].field, frame)
    co, other = ludwig(
        frame.axes @ field.electric,
        rays if stage.length != steps[0].stage.length else rays * 0 + ((0,), (0,), (1,)),
        polarisation,
    )
    front = np.exp(-1j * math.tau * curvature * (x * x + y * y) / (1 + stretch) / wavelength)
    co, other, front = (each.reshape(count, count) for each in (co, other, front))
    rim = _rim(stage, frame)
    return FieldMap(
        name, found.frequency, frame, ticks, co, other, front, rim, w, slip, angle_of(polarisation)
    )


def points_along(name: str, reach: float, w: float, curvature: float, wavelength: float) -> int:
    """Enough for a side of a map to follow the phase of a beam. Raises `TooLarge`."""
    steepest = min(reach * abs(curvature) + 4 * wavelength / (math.pi * w), 1)
    count = max(2 * math.ceil(2.5 * reach * steepest / wavelength) + 1, SHOWN)
    if count > MOST_ALONG:
        raise TooLarge(
            name, f"the field at {name} would need {count:,} points a side, past the limit of {MOST_ALONG}"
        )
    return count


def angle_of(polarisation: Array) -> float:
    return round(math.degrees(math.atan2(polarisation[1], polarisation[0])), 6) + 0.0


def field_on(
    found: PhysicalOptics, index: int, frame: Frame, reach: float, tally: Tally
) -> Callable[[Array], VectorField]:
    """The field that arrives at a step, anywhere in a square about it."""
    plan, steps = found.solution.plan, found.solution.steps
    stage, before = steps[index].stage, steps[index - 1]
    if plan.launches(stage):
        feed = steps[0].stage
        return lambda points: launched(feed, SurfaceSamples(points, 0 * points), plan.wavelength).field
    if (grid := steps[index].grid) and grid is before.grid and before.cells is not None:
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
    """Of its map."""
    if path.route.telescope and stage.disc and stage.length == -path.route.to_secondary:
        return stage.disc
    return stages.beam_frame(stage, _axis(path, stage))


def _axis(path: AnalysedPath, stage: Stage) -> Vector:
    """That of the nearest fold toward the feed, or of its own, so that x lies in the fold's plane."""
    visits = path.route.visits
    return next((each for each in visits if each.length >= stage.length - 1e-9), visits[-1]).axis


def _polarisation(field: VectorField, frame: Frame) -> Array:
    """The direction in which most of a field lies."""
    electric = frame.axes[:2] @ field.electric
    x, y = np.linalg.eigh((electric @ electric.conj().T).real)[1][:, -1]
    return np.array((x, y, 0)) * np.sign(x if abs(x) > abs(y) else y)


def _rim(stage: Stage, frame: Frame) -> Array:
    if stage.aperture and stage.disc and not stage.stopped_by:
        x, y = stage.aperture.outline()
        points = stage.disc.world(np.array((x, y, 0 * x)))
    else:
        points = stage.shape(np.arange(96) * math.tau / 96, np.ones(96))
    return frame.local(np.column_stack((points, points[:, 0])))[:2]


def far_field(
    found: PhysicalOptics, u: Array, v: Array, tally: Tally = lambda pairs: None
) -> tuple[Array, Array]:
    """Co- and cross-polar at the secondary's plane, by the sines of their directions from the focus.

    The phase is taken from the focus, and the squares are directivities.
    """
    lit = found.illumination
    assert lit
    distances = lit.focus_distance / np.sqrt(1 - u * u - v * v)
    points = lit.frame.world(np.array((u * distances, v * distances, 0 * u)))
    reach = float(np.abs(lit.frame.local(points)).max())
    field = field_on(found, len(found.solution.steps) - 1, lit.frame, reach, tally)(points)
    co, other = (each * distances * math.sqrt(4 * math.pi) for each in lit.resolved(points, field))
    return co, other


def cuts(path: AnalysedPath, shown: FieldMap) -> dict[str, Array]:
    """Power densities along its ticks, by title: its own along x and y, and those of the beam's modes."""
    middle, radii = len(shown.ticks) // 2, np.abs(shown.ticks) / shown.w
    return {
        "x": np.abs(shown.co[:, middle]) ** 2,
        "y": np.abs(shown.co[middle]) ** 2,
        "cross x": np.abs(shown.cross[:, middle]) ** 2,
        "cross y": np.abs(shown.cross[middle]) ** 2,
        "Gaussian": 2 / math.pi * np.exp(-2 * radii**2) / shown.w**2,
        "all modes": path.route.feed.field().intensity(radii, shown.slip) / shown.w**2,
    }
