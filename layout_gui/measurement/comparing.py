"""A scan against its design: how the two beams differ, and which single misalignments would explain that."""

import math
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from layout_gui.analysis.figures import tolerances
from layout_gui.analysis.figures.paths import AnalysedPath
from layout_gui.analysis.result import Analysis
from layout_gui.design.keys import DesignError
from layout_gui.diffraction import maps, stages
from layout_gui.diffraction.result import Studies
from layout_gui.diffraction.solving import Progress
from layout_gui.geometry.frames import Frame
from layout_gui.geometry.vectors import Array
from layout_gui.measurement import scan_plane, simulated_scan
from layout_gui.measurement.scan_plane import ScanPlacement
from layout_gui.scans import gaussians, transforms
from layout_gui.scans.figures import Figures
from layout_gui.scans.gaussians import Gaussian
from layout_gui.scans.scan import Scan, ScanGrid

MOST_LISTED = 8  # explanations
_AGREEING = 1e-5  # the coupling that is lost, under which there is nothing to explain
_FIRST_ORDER = 0.8  # the least coupling at which amounts can be believed
_ALIKE = 0.02  # of the share explained; among those the likelier comes first
_LEAST_SHARE = 0.1  # of the lost coupling; a misalignment that explains less is not listed
_GOOD_SHARE = 0.8  # of the lost coupling; a misalignment that explains so much explains it well
_NO_EFFECT = 1e-14  # the coupling that a unit motion loses, under which a scan cannot see it
_NO_TOLERANCE = 1e-9  # mm or mrad; it ranks a motion without a tolerance last
_SAME_PLACE = 1e-6  # mm along a path
_JUST_BEFORE = 1e-9  # mm, so that a stage gets the beam that arrives there
_SAME_DISTANCE = 1e-3  # relative; far fields at distances this near are alike
_LEAST_CUT_POINTS = 201
_FIELD_POINTS = 241  # along each side of the designed field, as the scanner would take it
_WAIST_POINTS = 201  # along each side of the field at the waist
_REACH = 8  # of those grids, in beam radii or in divergences
_WIDEST_ANGLE = 80  # degrees


class Difference(NamedTuple):
    """One figure of the beam, as designed and as measured."""

    name: str
    unit: str
    designed: float
    measured: float
    allowed: float  # with every part at the worst end of its tolerances

    @property
    def difference(self) -> float:
        return self.measured - self.designed


class Explanation(NamedTuple):
    """One misalignment of one part, by the amount that best fits a scan."""

    part: str
    motion: str
    description: str
    amount: float  # along or about its axis
    unit: str
    axis: tuple[float, ...]  # in the design's frame
    explained: float  # the share of the lost coupling that undoing it would win back
    tolerance: float | None


class BeamCut(NamedTuple):
    """The measured and the designed amplitude along one axis of a scan, each as a share of its own peak."""

    ticks: Array
    measured: Array
    designed: Array


class _Effect(NamedTuple):
    """What a unit of one motion does to the beam at the scan's plane."""

    motion: tolerances.Motion
    offset: Array  # mm, along the plane's x and y
    slope: Array  # radians
    q_change: complex  # mm


def _misfit(designed: Gaussian, offset: Array, slope: Array, change: complex) -> Array:
    """The residual of a small error: six numbers whose squares add up to the coupling that it loses."""
    q = designed.q
    across = math.sqrt(math.pi / (designed.wavelength * q.imag)) * (offset - q * slope)
    return np.append(across, change / (2 * q.imag)).view(float)


def _figures(beam: Gaussian, waist_at: float) -> Array:
    """The figures of a beam in the order of `_NAMES`. Its offset is taken where the designed waist is."""
    there = beam.further(waist_at)
    return np.array((beam.waist, -beam.q.real, there.x, there.y, 1000 * beam.u, 1000 * beam.v))


_NAMES = ("waist", "waist_z", "offset_x", "offset_y", "pointing_x", "pointing_y")


class Comparison:
    """A measured beam against the designed one, at the plane of a scan.

    The designed beam is the best Gaussian of physical optics, so that its distortion counts as no error.

    Where physical optics has no field, it is the Gaussian beam. Raises `DesignError`.
    """

    def __init__(
        self,
        analysis: Analysis,
        path: AnalysedPath,
        figures: Figures,
        placement: ScanPlacement,
        progress: Progress,
    ) -> None:
        self.path = path
        self.figures = figures
        scan = figures.scan
        self.placement = placement.settled(figures.gaussian)
        plane = self.plane = scan_plane.plane_of(path, scan.frequency, placement)
        self.measured = placement.of_beam(figures.gaussian)
        self.designed = Gaussian(1.0, 0.0, 0.0, 0.0, 0.0, plane.q, scan.wavelength)
        self.lack = ""  # why physical optics has no field, if it has none
        self.cuts: list[BeamCut] = []
        try:
            self.frame = self._follow_field(analysis, progress)
        except DesignError as error:
            self.lack = str(error)
            self.frame = maps.frame_at(path, self._next_of(stages.along_path(analysis, path, False)))
        if placement.centred:
            self.measured = self.designed._replace(content=self.measured.content, q=self.measured.q)

    def _next_of(self, listed: list[stages.Stage]) -> stages.Stage:
        """The first stage that the beam reaches from the plane."""
        if self.plane.is_outside:
            return listed[-1]
        return next((each for each in listed if each.length <= self.plane.length + _SAME_PLACE), listed[-1])

    def _follow_field(self, analysis: Analysis, progress: Progress) -> Frame:
        """Set `designed` and `cuts` by physical optics, and return the frame of the scan's axes."""
        path, plane = self.path, self.plane
        frequency = self.figures.scan.frequency
        optics = Studies().attempt(analysis, path, frequency, lambda share: progress(0.6 * share))
        if isinstance(optics, DesignError):
            raise optics
        stage = self._next_of([step.stage for step in optics.solution.steps])
        taken = simulated_scan.take(
            path, optics, stage.name, "degrees", lambda share: progress(0.6 + 0.4 * share)
        )
        field = ScanGrid(taken.ticks, taken.ticks, taken.co)
        simulated = Scan(taken.unit != "mm", frequency, field, distance=taken.distance or math.inf)
        if simulated.is_far:
            there = plane.beams.q_end - taken.distance
        else:
            there = plane.beams.at(stage.length + _JUST_BEFORE)[0]
        further = (plane.q - complex(there[0])).real
        self.designed = gaussians.best(simulated).further(further)
        self.cuts = self._cuts(simulated, further)
        return maps.frame_at(path, stage)

    def _cuts(self, simulated: Scan, further: float) -> list[BeamCut]:
        """The cuts along the scanner's two axes, through the chief ray."""
        scan = self.figures.scan
        placement = self.placement
        cuts = []
        chief = placement.toward if scan.is_far else placement.origin
        fields: dict[float, ScanGrid] = {}  # by their reach, which both axes mostly share
        for axis, scanned in enumerate(scan.co[:2]):
            ticks = np.linspace(scanned[0], scanned[-1], max(len(scanned), _LEAST_CUT_POINTS)) - chief[axis]
            line = np.outer(np.eye(2)[axis], ticks)
            reach = float(np.abs(ticks).max())
            if reach not in fields:
                fields[reach] = self._as_scanned(simulated, further, reach)
            measured = (
                np.abs(scan.co.at(chief[0] + line[0], chief[1] + line[1])) / np.abs(scan.co.values).max()
            )
            levels = np.abs(fields[reach].at(*placement.turn @ line)) / np.abs(fields[reach].values).max()
            cuts.append(BeamCut(ticks, measured, levels))
        return cuts

    def _as_scanned(self, simulated: Scan, further: float, reach: float) -> ScanGrid:
        """The designed field as the scanner would take it: on its plane, or by direction."""
        scan = self.figures.scan
        if not scan.is_far:
            across = np.linspace(-1, 1, _FIELD_POINTS) * min(reach, _REACH * self.designed.w)
            return transforms.on_plane(simulated, simulated.co, across, across, further)
        if simulated.is_far and math.isclose(scan.distance, simulated.distance, rel_tol=_SAME_DISTANCE):
            return simulated.co
        return self._far_field_of(simulated, further, reach)

    def _far_field_of(self, simulated: Scan, further: float, reach: float) -> ScanGrid:
        waist = self.designed.waist
        to_waist = further - self.designed.q.real
        across = np.linspace(-_REACH, _REACH, _WAIST_POINTS) * waist
        near = transforms.on_plane(simulated, simulated.co, across, across, to_waist)
        angles = np.linspace(-1, 1, _FIELD_POINTS) * min(
            reach, math.degrees(_REACH * self.designed.divergence), _WIDEST_ANGLE
        )
        return transforms.far_field(near, simulated.wavelength, angles, angles, (0.0, 0.0))

    @cached_property
    def _effects(self) -> list[_Effect]:
        """The effect of each motion of each part that the beam meets before the plane."""
        plane = self.plane
        # A scan that is centred on its own beam shows no offset and no slope.
        across = self.frame.axes[:2] * (not self.placement.centred)
        effects = []
        for index in range(plane.last, len(self.path.route.visits)):
            for motion in tolerances.motions(self.path.design, plane.beams, index):
                offset, slope, change, _ = tolerances.carried(plane.beams, motion, plane.last)
                effects.append(_Effect(motion, across @ (offset + slope * plane.run), across @ slope, change))
        return effects

    @cached_property
    def differences(self) -> list[Difference]:
        """The figures of both beams side by side. The waist's z is from the scan's plane, toward the sky."""
        designed = self.designed
        waist_at = -self.designed.q.real
        allowed = np.zeros(len(_NAMES))
        for motion, offset, slope, change in self._effects:
            widening = designed.waist * change.imag / (2 * designed.q.imag)
            effect = (widening, change.real, *(offset + slope * waist_at), *(1000 * slope))
            allowed += np.abs(effect) * (motion.tolerance or 0)
        rows = zip(
            _NAMES[:2] if self.placement.centred else _NAMES,
            _figures(designed, waist_at),
            _figures(self.measured, waist_at),
            allowed,
            strict=False,
        )
        return [
            Difference(name, "mrad" if "pointing" in name else "mm", *map(float, row)) for name, *row in rows
        ]

    @property
    def pointing(self) -> float:
        """The angle between the measured beam and the designed one, in mrad."""
        return 1000 * math.hypot(self.measured.u - self.designed.u, self.measured.v - self.designed.v)

    @property
    def pointing_budget(self) -> float | None:
        """The pointing budget in mrad; None unless the scan shows the direction in which the beam leaves."""
        is_known = not (self.plane.last or self.placement.centred)
        return tolerances.budgets(self.path.design, self.path.route)[0] if is_known else None

    @property
    def coupling(self) -> float:
        """The power overlap of the measured Gaussian beam with the designed one."""
        return gaussians.coupling(self.measured, self.designed)

    @cached_property
    def explanations(self) -> list[Explanation]:
        """The single misalignments that fit the difference by least squares, the best first."""
        measured, designed = self.measured, self.designed
        offset, slope = np.subtract(measured[1:5], designed[1:5]).reshape(2, 2)
        residual = _misfit(designed, offset, slope, measured.q - designed.q)
        candidates = []
        effects = self._effects if 1 - self.coupling > _AGREEING else []
        for effect in effects:
            motion = effect.motion
            response = _misfit(designed, effect.offset, effect.slope, effect.q_change)
            if response @ response < _NO_EFFECT:
                continue
            amount = float(response @ residual / (response @ response))
            is_turn = bool(motion.turn.any())
            axis = math.copysign(1, amount) * (1000 * motion.turn if is_turn else motion.shift)
            candidates.append(
                Explanation(
                    self.path.route.visits[motion.visit].name,
                    motion.name,
                    motion.description,
                    abs(amount),
                    "mrad" if is_turn else "mm",
                    tuple((axis.round(6) + 0.0).tolist()),
                    float(amount * (response @ residual) / (residual @ residual)),
                    motion.tolerance,
                )
            )
        best = max((each.explained for each in candidates), default=0)

        def rank(each: Explanation) -> tuple[float, float]:
            return (best - each.explained) // _ALIKE, each.amount / (each.tolerance or _NO_TOLERANCE)

        return sorted((each for each in candidates if each.explained >= _LEAST_SHARE), key=rank)[:MOST_LISTED]

    @property
    def warnings(self) -> list[str]:
        """The sentences that say why the comparison may mislead."""
        words = []
        if self.coupling < _FIRST_ORDER:
            words.append(
                "The beams differ too much for these amounts to hold. Are the scan's plane, its origin, its "
                "direction and the sign of its phase right? A scan of unknown origin can be "
                "centred on its beam."
            )
        if self.lack:
            words.append(
                "The designed beam is the Gaussian one, so the mirrors' own distortion counts as a "
                f"difference. Physical optics has no field: {self.lack}."
            )
        return words

    @property
    def verdict(self) -> str:
        """A sentence on how well single misalignments explain the scan."""
        if 1 - self.coupling <= _AGREEING:
            return "The scan gives the design's own beam, so there is nothing to explain."
        if not any(each.explained >= _GOOD_SHARE for each in self.explanations):
            return (
                "No single misalignment explains this well: several may act together, or a part is misshapen."
            )
        return "The best comes first, but several misalignments may fit one scan, alone or together."

    def to_dict(self) -> dict[str, Any]:
        return {
            "path": self.path.name,
            "at": self.placement.at,
            "ahead": self.placement.ahead,
            "centred": self.placement.centred,
            "axes": self.frame.axes.tolist(),
            "method": "Gaussian" if self.lack else "physical optics",
            "designed": self.designed.to_dict(),
            "measured": self.measured.to_dict(),
            "coupling": self.coupling,
            "pointing": self.pointing,
            "pointing_budget": self.pointing_budget,
            "differences": [each._asdict() | {"difference": each.difference} for each in self.differences],
            "explanations": [each._asdict() | {"axis": list(each.axis)} for each in self.explanations],
            "verdict": self.verdict,
            "warnings": self.warnings,
        }
