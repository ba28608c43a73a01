"""What a small error in each part's place does to the beam, to first order.

The beam's axis is followed from the feed to the sky as an offset and a slope, and its q as a small change.
"""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from layout_gui.analysis.strict_json import strict
from layout_gui.beams.gaussian_beam import Beams
from layout_gui.beams.routes import Route, Visit, route_named
from layout_gui.design import alma
from layout_gui.design.model import MAIN_PATH, Design
from layout_gui.geometry.vectors import Array
from layout_gui.optics import beam

SAMPLES = 20_000  # Monte Carlo trials
_ONE_PER_CENT = -math.log(0.99)  # a loss of 1 %, as minus the logarithm of the coupling
_NOTHING = 1e-9  # an effect this small, for each unit of error, is rounding noise
_HISTOGRAM_BINS = 40
_LEAST_HISTOGRAM_SPAN = 1e-6  # mrad, so that the bins have a width when every error is zero

# The plane is that of the fold, and the last word is "normal" for a fold and "axis" for the rest.
_MOTIONS = (
    "Shift in plane",
    "Shift out of plane",
    "Shift along {}",
    "Turn out of plane",
    "Turn in plane",
    "Turn about {}",
)


class Motion(NamedTuple):
    """A shift of one visit by 1 mm, or a turn of it by 1 mrad."""

    visit: int  # its index
    name: str
    description: str
    shift: Array
    turn: Array
    tolerance: float | None


class Disturbance(NamedTuple):
    """How a beam differs from the design's at one plane, to first order."""

    offset: Array  # mm, across the beam
    slope: Array  # radians
    q_change: complex  # mm
    twist: float  # of the polarisation, in radians


class Sensitivity(NamedTuple):
    """One way in which one part can be wrong. Errors are in mm for a shift, and in mrad for a turn."""

    part: str
    motion: str  # shift_x to turn_z, in the part's own frame
    description: str
    pointing: float  # mrad at the telescope's focus, for each unit of error
    offset: float  # mm there, for each unit of error
    limit: float  # the error that alone costs 1 % of the coupling
    limit_adjusted: float  # the same after refocusing and repointing
    tolerance: float | None  # the user's; None for a row that restates others about another pivot
    direction: tuple[float, float]  # the pointing as a vector across the beam

    @property
    def unit(self) -> str:
        return "mm" if self.motion.startswith("shift") else "mrad"

    @property
    def share(self) -> float:
        """The pointing error at the user's tolerance."""
        return self.pointing * (self.tolerance or 0)


class Tolerances(NamedTuple):
    """The alignment budget of one path at one frequency."""

    path: str
    frequency: float
    seed: int
    rows: list[Sensitivity]
    samples: Array  # the pointing error of each Monte Carlo trial, in mrad
    budget: float | None  # mrad; None where nothing says what the pointing may be
    cartridge_budget: float | None

    @property
    def coupling_loss(self) -> float:
        """The share of the coupling that is lost with every error at its tolerance.

        The losses add as if they were independent.
        """
        shares = [(row.tolerance / row.limit) ** 2 for row in self.rows if row.tolerance]
        return -math.expm1(-_ONE_PER_CENT * sum(shares))

    @property
    def worst_case(self) -> float:
        """The pointing error in mrad, if all the errors add up."""
        return sum(row.share for row in self.rows)

    @property
    def root_sum_square(self) -> float:
        """The pointing error in mrad, if the errors add in quadrature."""
        return math.hypot(*(row.share for row in self.rows))

    def histogram(self) -> tuple[Array, Array]:
        """The counts of the trials' pointing errors, and the edges of their bins in mrad."""
        return np.histogram(
            self.samples, _HISTOGRAM_BINS, (0, max(float(self.samples.max()), _LEAST_HISTOGRAM_SPAN))
        )

    def monte_carlo(self) -> dict[str, float]:
        """The statistics of the trials' pointing errors, under the report's keys."""
        return {
            "rms": float(np.sqrt((self.samples**2).mean())),
            "percentile_95": float(np.percentile(self.samples, 95)),
            "share_over_budget": float((self.samples > self.budget).mean()) if self.budget else math.nan,
        }

    def to_dict(self) -> dict[str, Any]:
        counts, edges = self.histogram()
        hidden = {"direction"}
        rows = [
            {key: value for key, value in row._asdict().items() if key not in hidden} | {"unit": row.unit}
            for row in self.rows
        ]
        trials = {
            "seed": self.seed,
            "samples": len(self.samples),
            "counts": counts.tolist(),
            "edges": edges.tolist(),
        }
        return strict(
            {
                "path": self.path,
                "frequency": self.frequency,
                "rows": rows,
                "budget": self.budget,
                "cartridge_budget": self.cartridge_budget,
                "coupling_loss": self.coupling_loss,
                "worst_case": self.worst_case,
                "root_sum_square": self.root_sum_square,
                "monte_carlo": self.monte_carlo() | trials,
            }
        )


def evaluate(
    design: Design, path: str = MAIN_PATH, frequency: float | None = None, seed: int = 0
) -> Tolerances:
    """The alignment budget of one path; by default at the highest frequency, where it is tightest."""
    route = route_named(design, path)
    frequency = frequency or max(route.band)
    beams = Beams(route, np.array([frequency], dtype=float))
    first = 1 if beams.route.far_horn else 0  # a far horn is the reference for the rest
    rows = [row for index in range(first, len(beams.route.visits)) for row in _rows(design, beams, index)]
    spans = np.array(
        [np.multiply(row.direction, row.tolerance) for row in rows if row.tolerance and row.pointing]
    )
    errors = np.zeros((SAMPLES, 2))
    random = np.random.default_rng(seed)
    for span in spans:
        errors += random.uniform(-1, 1, (SAMPLES, 1)) * span
    return Tolerances(path, frequency, seed, rows, np.hypot(*errors.T), *budgets(design, beams.route))


def budgets(design: Design, route: Route) -> tuple[float | None, float | None]:
    """The pointing budget and the cartridge's part of it, in mrad; None where there is none.

    They hold where the main path starts, and so not for a local oscillator.
    """
    if route.telescope is None and route.name != MAIN_PATH:
        return None, None
    if design.pointing_budget is None and design.looks_at_alma:
        return alma.POINTING_BUDGET, alma.CARTRIDGE_BUDGET
    return design.pointing_budget, None


def motions(design: Design, beams: Beams, index: int) -> list[Motion]:
    """The ways in which one visit can be wrong."""
    visit = beams.route.visits[index]
    element = visit.element
    still = np.zeros(3)
    z, y = np.array(visit.normal), np.array(visit.axis)
    axes = {"x": np.cross(y, z), "y": y, "z": z}
    shift = design.shift_tolerance if element.shift_tolerance is None else element.shift_tolerance
    turn = design.turn_tolerance if element.turn_tolerance is None else element.turn_tolerance
    words = (text.format("axis" if element.fold_angle is None else "normal") for text in _MOTIONS)
    ways = [Motion(index, f"shift_{name}", next(words), axis, still, shift) for name, axis in axes.items()]
    ways += [
        Motion(index, f"turn_{name}", next(words), still, axis / 1000, turn) for name, axis in axes.items()
    ]
    if element.is_feed:
        arm = z * float(beams.q_sky[index, 0].real)  # from the waist to the aperture
        ways.append(Motion(index, "turn_waist", "Turn about waist", np.cross(y / 1000, arm), y / 1000, None))
    return ways


def _rows(design: Design, beams: Beams, index: int) -> list[Sensitivity]:
    return [_sensitivity(beams, each) for each in motions(design, beams, index)]


def _mirrored(visit: Visit, vector: Array) -> Array:
    """A vector as it leaves a visit, which may reflect it."""
    normal = np.array(visit.normal)
    return vector - 2 * (vector @ normal) * normal if visit.reflects else vector


def _launch(beams: Beams, index: int, shift: Array, turn: Array) -> Disturbance:
    """What a shift and a turn of one part do to the beam just on its sky side."""
    visit = beams.route.visits[index]
    element = visit.element
    arriving, leaving = -np.array(visit.outgoing), -np.array(visit.incoming)
    sideways = shift - (shift @ leaving) * leaving
    if element.is_feed:
        return Disturbance(
            sideways, np.cross(turn, leaving), complex(-shift @ leaving), float(turn @ leaving)
        )
    # In the moved part's own frame, the beam arrives off its centre.
    off_centre = _mirrored(visit, (shift @ arriving) * arriving - shift)
    turned = np.cross(turn, leaving) - _mirrored(visit, np.cross(turn, arriving))
    q_ratio = beams.q_after[index, 0] / beams.q_before[index, 0]
    # Seen along a slanting beam, a grid's wires turn by up to 1 / cos i times as much as the grid.
    twist = turn @ visit.normal / math.cos(element.incidence) if element.polarises else 0.0
    sidestep = element.shortening * np.cross(turn, leaving)
    return Disturbance(
        offset=off_centre + sideways + sidestep,
        slope=turned - element.power * off_centre,
        q_change=complex((shift @ arriving) * q_ratio**2 - shift @ leaving),
        twist=float(twist),
    )


def _carried_on(beams: Beams, disturbance: Disturbance, start: int, stop: int) -> Disturbance:
    """A disturbance on the sky side of one visit, as it is on that of a visit further on."""
    matrix = beams.route.ray_matrix(start, stop)
    offset, slope = matrix.ray(disturbance.offset, disturbance.slope)
    for visit in reversed(beams.route.visits[stop:start]):
        offset, slope = _mirrored(visit, offset), _mirrored(visit, slope)
    # That is the derivative of (A q + B) / (C q + D).
    q_change = disturbance.q_change / (matrix.c * complex(beams.q_after[start, 0]) + matrix.d) ** 2
    return Disturbance(offset, slope, q_change, disturbance.twist)


def carried(beams: Beams, motion: Motion, last: int) -> Disturbance:
    """What a motion does to the beam just on the sky side of the visit with the index `last`."""
    launched = _launch(beams, motion.visit, motion.shift, motion.turn)
    return _carried_on(beams, launched, motion.visit, last)


def offset_and_slope_at(beams: Beams, shifts: Mapping[int, Array], length: float) -> tuple[Array, Array]:
    """The offset and the slope of the beam at a length along its path, with visits shifted, by index."""
    visits = beams.route.visits
    still = np.zeros(3)
    passed = [index for index, visit in enumerate(visits) if visit.length >= length]
    offset = slope = still
    for index in passed:
        own = _carried_on(beams, _launch(beams, index, shifts.get(index, still), still), index, passed[0])
        offset = offset + own.offset + own.slope * (visits[passed[0]].length - length)
        slope = slope + own.slope
    return offset, slope


def _sensitivity(beams: Beams, motion: Motion) -> Sensitivity:
    """What a unit of one motion does to the pointing and to the coupling at the end of the path."""
    route, first = beams.route, beams.route.visits[0]
    offset, slope, q_change, twist = carried(beams, motion, 0)
    offset = offset + slope * route.gaps[0]
    q = complex(beams.q_end[0])
    # Each term of a loss is minus the logarithm of the coupling, for a unit error.
    per_area = math.pi / (float(beams.wavelengths[0]) * q.imag)
    misalignment = per_area * float((np.abs(offset - q * slope) ** 2).sum())
    loss = misalignment + abs(q_change / (2 * q.imag)) ** 2 + twist**2
    adjusted_loss, at_focus = loss, offset
    if route.telescope:
        # Pointing and focus take out the tilt and curvature at the secondary, and leave its illumination.
        w = float(beam.radius(beams.q_end, beams.wavelengths)[0])
        widening = (q_change / q**2).imag / (2 * (1 / q).imag)
        adjusted_loss = float(offset @ offset) / w**2 + widening**2 + twist**2
        at_focus = offset - slope * route.telescope.focus_distance
    across = np.array(first.axis)
    direction = (1000 * float(slope @ across), 1000 * float(slope @ np.cross(across, first.incoming)))
    return Sensitivity(
        part=route.visits[motion.visit].name,
        motion=motion.name,
        description=motion.description,
        pointing=_unless_noise(math.hypot(*direction)),
        offset=_unless_noise(float(np.linalg.norm(at_focus))),
        limit=_error_for_one_per_cent(loss),
        limit_adjusted=_error_for_one_per_cent(adjusted_loss),
        tolerance=motion.tolerance,
        direction=direction,
    )


def _unless_noise(size: float) -> float:
    return size if size > _NOTHING else 0.0


def _error_for_one_per_cent(loss: float) -> float:
    """The error that costs 1 % of the coupling, from the loss that a unit error causes."""
    return math.sqrt(_ONE_PER_CENT / loss) if loss > _NOTHING**2 else math.inf
