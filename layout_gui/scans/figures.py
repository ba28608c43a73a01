"""What a scan says of its beam: its peak, its best Gaussian, and its efficiencies on a secondary."""

import math
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from layout_gui.geometry.vectors import Array
from layout_gui.scans import gaussians, transforms
from layout_gui.scans.scan import Scan, ScanGrid

ALMA_HALF_ANGLE = 3.5763  # degrees
_MOST_ALONG = 301  # of a far field that is worked out
_HIGHEST_EDGE = -25.0  # dB
POOR_CONTENT = 0.5
_AROUND = np.arange(72) * math.tau / 72
_WIDEST = 75.0  # degrees


class Secondary(NamedTuple):
    """As the beam sees it, in degrees."""

    half_angle: float = ALMA_HALF_ANGLE
    toward: tuple[float, float] | None = None  # its azimuth and elevation; by default the beam's own


def decibels(amplitude: float) -> float:
    return 20 * math.log10(amplitude) if amplitude > 0 else -math.inf


def _refined_peak(grid: ScanGrid) -> tuple[float, float, float]:
    """Its place and its amplitude, between the points."""
    levels = grid._replace(values=np.abs(grid.values))
    column, row = np.unravel_index(levels.values.argmax(), levels.values.shape)
    x, y, offsets = grid.x[column], grid.y[row], np.linspace(-1, 1, 81)
    xs, ys = x + grid.steps[0] * offsets[:, None], y + grid.steps[1] * offsets
    fine = levels.at(xs, ys)
    column, row = np.unravel_index(fine.argmax(), fine.shape)
    return float(xs[column, 0]), float(ys[row]), float(fine.max())


class Figures:
    def __init__(self, scan: Scan, secondary: Secondary) -> None:
        self.scan, self.half_angle = scan, secondary.half_angle
        self.gaussian = gaussians.best(scan)
        self.toward = secondary.toward or self.gaussian.tilts
        self.origin = (0.0, 0.0) if scan.is_far else scan.co.middle  # of the far field's phase
        self.far, self.far_cross = self._far(scan.co), scan.cross and self._far(scan.cross)
        *peak, self._highest = _refined_peak(self.far)
        self.peak = (peak[0], peak[1])
        radii = np.hypot(self.far.x[:, None] - self.toward[0], self.far.y - self.toward[1])
        # The share of each cell that lies on the secondary.
        self._cover = ((self.half_angle - radii) / np.mean(self.far.steps) + 0.5).clip(0, 1)

    def _far(self, grid: ScanGrid) -> ScanGrid:
        scan, found = self.scan, self.gaussian
        if scan.is_far:
            return (
                grid if grid is scan.co else scan.co._replace(values=grid.at(scan.co.x[:, None], scan.co.y))
            )
        spread = math.degrees(min(found.divergence, 1))
        # Past the sine λ / 2 step, a sampled field only repeats itself.
        seen = math.degrees(math.asin(min(scan.wavelength / 2 / max(scan.co.steps), 1)))
        reach = min(max(5.6 * self.half_angle, 4 * spread), seen, _WIDEST)
        count = min(2 * math.ceil(reach / min(self.half_angle / 9, spread / 6)) + 1, _MOST_ALONG)
        middles = (np.clip(each, reach - 89, 89 - reach) for each in found.tilts)
        azimuths, elevations = (middle + np.linspace(-reach, reach, count) for middle in middles)
        return transforms.far_field(grid, scan.wavelength, azimuths, elevations, self.origin)

    @property
    def directivity(self) -> float:
        """In dB, of the co-polar field."""
        far = self.far
        power = (np.abs(far.values) ** 2 * np.cos(np.radians(far.y))).sum() * np.radians(far.steps).prod()
        return 10 * math.log10(4 * math.pi * self._highest**2 / power)

    @property
    def rim(self) -> Array:
        """A row of azimuths and a row of elevations."""
        turns = np.append(_AROUND, 0)
        return np.array(self.toward)[:, None] + self.half_angle * np.array((np.cos(turns), np.sin(turns)))

    @property
    def holds_secondary(self) -> bool:
        """Whether the far field covers it, and with enough points."""
        (x, y), far = self.rim, self.far
        covered = (
            far.x[0] <= x.min() and x.max() <= far.x[-1] and far.y[0] <= y.min() and y.max() <= far.y[-1]
        )
        return bool(covered and self._cover.sum() >= 20 and (self._cover * np.abs(far.values)).any())

    @cached_property
    def on_secondary(self) -> dict[str, Any]:
        """By the formulas of ALMA's beam efficiency calculator. Empty if the far field does not hold it."""
        if not self.holds_secondary:
            return {}
        cover, levels = self._cover, np.abs(self.far.values)
        caught = float((cover * levels**2).sum())
        phase, centre = self._phase_centre()
        crossed = float((cover * np.abs(self.far_cross.values) ** 2).sum()) if self.far_cross else math.nan
        at_rim = float(self.far._replace(values=levels).at(*self.rim[:, 1:]).mean())
        return {
            "spillover_efficiency": caught / float((levels**2).sum()),
            "taper_efficiency": float((cover * levels).sum() ** 2 / cover.sum()) / caught,
            "phase_efficiency": phase,
            "polarisation_efficiency": caught / (caught + crossed),
            "edge_taper": -decibels(at_rim / self._highest),
            "phase_centre": centre,
        }

    def _phase_centre(self) -> tuple[float, list[float]]:
        """The best overlap with a point source, and where that is: z is ahead of the scan's plane."""
        from scipy.optimize import minimize

        lit, k, found = self._cover > 0, math.tau / self.scan.wavelength, self.gaussian
        rays, weighted = (
            transforms.sines(self.far.x, self.far.y)[:, lit],
            (self._cover * self.far.values)[lit],
        )
        axis = transforms.sines(*(np.array([each]) for each in self.toward))[:, 0, 0]
        slope = math.radians(self.half_angle)
        # Steps that each put about a radian across the secondary. The last runs along the beam.
        steps = np.array(((1 / slope, 0, 0), (0, 1 / slope, 0), 2 / slope**2 * axis)) / k
        at_waist = found.further(-found.q.real)
        start = np.array((at_waist.x - self.origin[0], at_waist.y - self.origin[1], -found.q.real))

        def lost(move: Array) -> float:
            return -(
                abs(weighted @ np.exp(-1j * k * (start + move @ steps) @ rays) / np.abs(weighted).sum()) ** 2
            )

        # There are false maxima, so the search starts from the best of a coarse one.
        coarse = min((np.array((0, 0, each)) for each in np.arange(-12.0, 13)), key=lost)
        best = minimize(lost, coarse, method="BFGS", options={"gtol": 1e-8})
        return -float(best.fun), (start + best.x @ steps + (*self.origin, 0)).tolist()

    @property
    def cross_polar_peak(self) -> float:
        """In dB under the co-polar peak of the far field."""
        return (
            -decibels(float(np.abs(self.far_cross.values).max()) / self._highest)
            if self.far_cross
            else math.nan
        )

    @cached_property
    def faults(self) -> list[str]:
        """Of the scan itself."""
        scan, found, levels = self.scan, self.gaussian, np.abs(self.scan.co.values)
        step, words = max(scan.co.steps), []
        edge = decibels(max(levels[[0, -1]].max(), levels[:, [0, -1]].max()) / levels.max())
        if edge > _HIGHEST_EDGE:
            words.append(
                f"The scan is too small for its beam: at its edge the field is only {abs(edge):.1f} dB down, "
                f"and {-_HIGHEST_EDGE:g} dB are needed."
            )
        if scan.is_far:
            outermost = math.hypot(found.x, found.y) + 2 * found.w
            needed, unit = math.degrees(min(scan.wavelength / 2 / outermost, found.divergence / 2)), "°"
        else:
            steepest = min(max(abs(found.u), abs(found.v)) + 2.5 * found.divergence, 1)
            needed, unit = scan.wavelength / 2 / steepest, " mm"
        if step > 1.001 * needed:
            words.append(
                f"The scan is too coarse for its beam: its step is {step:.3g}{unit}, "
                f"and {needed:.3g}{unit} or less is needed."
            )
        if self.cross_polar_peak < 0:
            words.append("The cross-polar field is the stronger one. Are the two files swapped?")
        if found.content < POOR_CONTENT:
            words.append(
                "The beam is far from a Gaussian one. Is the scan too coarse, or its unit or frequency wrong?"
            )
        elif found.waist < 0.5 * scan.wavelength:
            words.append(
                "Its waist is under half a wavelength, which no beam's is. "
                "Are its unit and its frequency right?"
            )
        return words

    @property
    def warnings(self) -> list[str]:
        """Where these figures stop holding."""
        if self.holds_secondary:
            return self.faults
        lack = f"does not cover a secondary of {self.half_angle:g}° with enough points"
        return [*self.faults, f"Its far field {lack}, so it has no efficiencies."]

    def to_dict(self) -> dict[str, Any]:
        blank = "spillover_efficiency taper_efficiency phase_efficiency polarisation_efficiency"
        return {
            "frequency": self.scan.frequency,
            "field": "far" if self.scan.is_far else "near",
            "points": list(self.scan.co.values.shape),
            "peak": list(self.peak),
            "directivity": self.directivity,
            "gaussian": self.gaussian.to_dict(),
            "secondary": {"half_angle": self.half_angle, "toward": list(self.toward)},
            **dict.fromkeys([*blank.split(), "edge_taper", "phase_centre"]),
            **self.on_secondary,
            "cross_polar_peak": self.cross_polar_peak,
            "warnings": self.warnings,
            "notes": list(self.scan.notes),
        }
