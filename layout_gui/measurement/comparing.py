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

MOST_LISTED = 8
_AGREEING = 1e-5  # the coupling that is lost, under which there is nothing to explain
_FIRST_ORDER = 0.8  # the least coupling at which amounts can be believed
_ALIKE = 0.02  # of the share explained; among those the likelier comes first
_LEAST_SHARE, _GOOD_SHARE = 0.1, 0.8


class Difference(NamedTuple):
    name: str
    unit: str
    designed: float
    measured: float
    allowed: float  # with every part at the worst end of its tolerances

    @property
    def difference(self) -> float:
        return self.measured - self.designed


class Explanation(NamedTuple):
    part: str
    motion: str
    description: str
    amount: float  # along or about its axis
    unit: str
    axis: tuple[float, ...]  # in the design's frame
    explained: float  # the share of the lost coupling that undoing it would win back
    tolerance: float | None


class BeamCut(NamedTuple):
    """Amplitudes, each from its own peak."""

    ticks: Array
    measured: Array
    designed: Array


def _misfit(designed: Gaussian, offset: Array, slope: Array, change: complex) -> Array:
    """Six numbers whose squares add up to the coupling that so small an error loses."""
    q = designed.q
    across = math.sqrt(math.pi / (designed.wavelength * q.imag)) * (offset - q * slope)
    return np.append(across, change / (2 * q.imag)).view(float)


def _figures(beam: Gaussian, waist_at: float) -> Array:
    """As in `_NAMES`. Its place across is taken where the designed waist is."""
    there = beam.further(waist_at)
    return np.array((beam.waist, -beam.q.real, there.x, there.y, 1000 * beam.u, 1000 * beam.v))


_NAMES = ("waist", "waist_z", "offset_x", "offset_y", "pointing_x", "pointing_y")


class Comparison:
    """The designed beam is the best Gaussian of physical optics, so that its distortion counts as no error.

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
        self.path, self.figures, scan = path, figures, figures.scan
        self.placement = placement.settled(figures.gaussian)
        plane = self.plane = scan_plane.plane_of(path, scan.frequency, placement)
        self.measured = placement.of_beam(figures.gaussian)
        self.designed = Gaussian(1.0, 0.0, 0.0, 0.0, 0.0, plane.q, scan.wavelength)
        self.lack, self.cuts = "", list[BeamCut]()
        try:
            self.frame = self._follow_field(analysis, progress)
        except DesignError as error:
            self.lack = str(error)
            self.frame = maps.frame_at(path, self._next_of(stages.along_path(analysis, path, False)))
        if placement.centred:
            self.measured = self.designed._replace(content=self.measured.content, q=self.measured.q)

    def _next_of(self, listed: list[stages.Stage]) -> stages.Stage:
        """The first that the beam reaches from the plane."""
        if self.plane.is_outside:
            return listed[-1]
        return next((each for each in listed if each.length <= self.plane.length + 1e-6), listed[-1])

    def _follow_field(self, analysis: Analysis, progress: Progress) -> Frame:
        path, plane, frequency = self.path, self.plane, self.figures.scan.frequency
        found = Studies().attempt(analysis, path, frequency, lambda share: progress(0.6 * share))
        if isinstance(found, DesignError):
            raise found
        stage = self._next_of([step.stage for step in found.solution.steps])
        taken = simulated_scan.take(
            path, found, stage.name, "degrees", lambda share: progress(0.6 + 0.4 * share)
        )
        field = ScanGrid(taken.ticks, taken.ticks, taken.co)
        true = Scan(taken.unit != "mm", frequency, field, distance=taken.distance or math.inf)
        there = plane.beams.q_end - taken.distance if true.is_far else plane.beams.at(stage.length + 1e-9)[0]
        further = (plane.q - complex(there[0])).real
        self.designed = gaussians.best(true).further(further)
        self.cuts = self._cuts(true, further)
        return maps.frame_at(path, stage)

    def _cuts(self, true: Scan, further: float) -> list[BeamCut]:
        """Along the scanner's axes, through the chief ray."""
        scan, placement, found = self.figures.scan, self.placement, []
        chief = placement.toward if scan.is_far else placement.origin
        fields: dict[float, ScanGrid] = {}  # by their reach, which both axes mostly share
        for axis, own in enumerate(scan.co[:2]):
            ticks = np.linspace(own[0], own[-1], max(len(own), 201)) - chief[axis]
            line, reach = np.outer(np.eye(2)[axis], ticks), float(np.abs(ticks).max())
            if reach not in fields:
                fields[reach] = self._as_scanned(true, further, reach)
            measured = (
                np.abs(scan.co.at(chief[0] + line[0], chief[1] + line[1])) / np.abs(scan.co.values).max()
            )
            levels = np.abs(fields[reach].at(*placement.turn @ line)) / np.abs(fields[reach].values).max()
            found.append(BeamCut(ticks, measured, levels))
        return found

    def _as_scanned(self, true: Scan, further: float, reach: float) -> ScanGrid:
        scan = self.figures.scan
        if not scan.is_far:
            across = np.linspace(-1, 1, 241) * min(reach, 8 * self.designed.w)
            return transforms.on_plane(true, true.co, across, across, further)
        if true.is_far and math.isclose(scan.distance, true.distance, rel_tol=1e-3):
            return true.co
        return self._far_field_of(true, further, reach)

    def _far_field_of(self, true: Scan, further: float, reach: float) -> ScanGrid:
        waist, to_waist = self.designed.waist, further - self.designed.q.real
        across = np.linspace(-8, 8, 201) * waist
        near = transforms.on_plane(true, true.co, across, across, to_waist)
        angles = np.linspace(-1, 1, 241) * min(reach, math.degrees(8 * self.designed.divergence), 80)
        return transforms.far_field(near, true.wavelength, angles, angles, (0.0, 0.0))

    @cached_property
    def _effects(self) -> list[tuple[tolerances.Motion, Array, Array, complex]]:
        """Of each motion that comes before the plane: the offset, the slope and the change of q there."""
        plane, across, found = self.plane, self.frame.axes[:2] * (not self.placement.centred), []
        for index in range(plane.last, len(self.path.route.visits)):
            for motion in tolerances.motions(self.path.design, plane.beams, index):
                offset, slope, change, _ = tolerances.carried(plane.beams, motion, plane.last)
                found.append((motion, across @ (offset + slope * plane.run), across @ slope, change))
        return found

    @cached_property
    def differences(self) -> list[Difference]:
        """The waist's z is from the scan's plane, toward the sky."""
        designed, waist_at = self.designed, -self.designed.q.real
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
        return 1000 * math.hypot(self.measured.u - self.designed.u, self.measured.v - self.designed.v)

    @property
    def pointing_budget(self) -> float | None:
        """It holds for the beam that leaves the receiver."""
        is_known = not (self.plane.last or self.placement.centred)
        return tolerances.budgets(self.path.design, self.path.route)[0] if is_known else None

    @property
    def coupling(self) -> float:
        return gaussians.coupling(self.measured, self.designed)

    @cached_property
    def explanations(self) -> list[Explanation]:
        """The best first."""
        measured, designed = self.measured, self.designed
        offset, slope = np.subtract(measured[1:5], designed[1:5]).reshape(2, 2)
        seen, found = _misfit(designed, offset, slope, measured.q - designed.q), []
        for motion, *effect in self._effects if 1 - self.coupling > _AGREEING else ():
            unit = _misfit(designed, *effect)  # type: ignore[arg-type]
            if unit @ unit < 1e-14:
                continue
            amount, is_turn = float(unit @ seen / (unit @ unit)), bool(motion.turn.any())
            axis = math.copysign(1, amount) * (1000 * motion.turn if is_turn else motion.shift)
            found.append(
                Explanation(
                    self.path.route.visits[motion.visit].name,
                    motion.name,
                    motion.description,
                    abs(amount),
                    "mrad" if is_turn else "mm",
                    tuple((axis.round(6) + 0.0).tolist()),
                    float(amount * (unit @ seen) / (seen @ seen)),
                    motion.tolerance,
                )
            )
        best = max((each.explained for each in found), default=0)

        def rank(each: Explanation) -> tuple[float, float]:
            return (best - each.explained) // _ALIKE, each.amount / (each.tolerance or 1e-9)

        return sorted((each for each in found if each.explained >= _LEAST_SHARE), key=rank)[:MOST_LISTED]

    @property
    def warnings(self) -> list[str]:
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
