"""What a scan says of its beam: its peak, its best Gaussian, and its efficiencies on a secondary."""

import math
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from layout_gui.geometry.vectors import Array
from layout_gui.scans import gaussians, transforms
from layout_gui.scans.scan import Scan, ScanGrid

ALMA_HALF_ANGLE = 3.5763  # degrees
POOR_CONTENT = 0.5  # a beam whose best Gaussian holds less of its power is far from a Gaussian one
_MOST_ALONG = 301  # points along each side of a far field that is worked out
_WIDEST = 75.0  # degrees from that far field's middle to its edge, at most
_HIGHEST_EDGE = -25.0  # dB; the most that a scan's edge may have, against its peak
_FEWEST_ON_SECONDARY = 20  # cells of the far field, for the efficiencies to hold
_STEP_SLACK = 1.001  # so that rounding does not make a scan's step too coarse
_AROUND = np.arange(72) * math.tau / 72  # the points of the secondary's rim


class Secondary(NamedTuple):
    """The secondary mirror as the beam sees it, in degrees."""

    half_angle: float = ALMA_HALF_ANGLE
    toward: tuple[float, float] | None = None  # its azimuth and elevation; by default the beam's own


def decibels(amplitude: float) -> float:
    """The level in dB of a ratio of amplitudes."""
    return 20 * math.log10(amplitude) if amplitude > 0 else -math.inf


def _refined_peak(grid: ScanGrid) -> tuple[float, float, float]:
    """The x, the y and the amplitude of a grid's peak, interpolated between its points."""
    levels = grid._replace(values=np.abs(grid.values))
    column, row = np.unravel_index(levels.values.argmax(), levels.values.shape)
    x, y = grid.x[column], grid.y[row]
    offsets = np.linspace(-1, 1, 81)
    xs, ys = x + grid.steps[0] * offsets[:, None], y + grid.steps[1] * offsets
    fine = levels.at(xs, ys)
    column, row = np.unravel_index(fine.argmax(), fine.shape)
    return float(xs[column, 0]), float(ys[row]), float(fine.max())


class Figures:
    """The figures of one scan on one secondary: its far field, its best Gaussian and its efficiencies."""

    def __init__(self, scan: Scan, secondary: Secondary) -> None:
        self.scan, self.half_angle = scan, secondary.half_angle
        self.gaussian = gaussians.best(scan)
        self.toward = secondary.toward or self.gaussian.tilts
        self.origin = (0.0, 0.0) if scan.is_far else scan.co.middle  # of the far field's phase
        self.far = self._far(scan.co)
        self.far_cross = scan.cross and self._far(scan.cross)
        *peak, self._highest = _refined_peak(self.far)
        self.peak = (peak[0], peak[1])
        radii = np.hypot(self.far.x[:, None] - self.toward[0], self.far.y - self.toward[1])
        # The share of each cell that lies on the secondary.
        self._cover = ((self.half_angle - radii) / np.mean(self.far.steps) + 0.5).clip(0, 1)

    def _far(self, grid: ScanGrid) -> ScanGrid:
        """The far field of one of the scan's grids, at the same directions for both polarisations."""
        scan, gaussian = self.scan, self.gaussian
        if scan.is_far:
            return (
                grid if grid is scan.co else scan.co._replace(values=grid.at(scan.co.x[:, None], scan.co.y))
            )
        spread = math.degrees(min(gaussian.divergence, 1))
        # Past the sine λ / 2 step, a sampled field only repeats itself.
        seen = math.degrees(math.asin(min(scan.wavelength / 2 / max(scan.co.steps), 1)))
        reach = min(max(5.6 * self.half_angle, 4 * spread), seen, _WIDEST)
        count = min(2 * math.ceil(reach / min(self.half_angle / 9, spread / 6)) + 1, _MOST_ALONG)
        middles = (np.clip(tilt, reach - 89, 89 - reach) for tilt in gaussian.tilts)
        azimuths, elevations = (middle + np.linspace(-reach, reach, count) for middle in middles)
        return transforms.far_field(grid, scan.wavelength, azimuths, elevations, self.origin)

    @property
    def directivity(self) -> float:
        """The directivity of the co-polar field, in dB."""
        far = self.far
        power = (np.abs(far.values) ** 2 * np.cos(np.radians(far.y))).sum() * np.radians(far.steps).prod()
        return 10 * math.log10(4 * math.pi * self._highest**2 / power)

    @property
    def rim(self) -> Array:
        """The secondary's rim in degrees, as a row of azimuths and a row of elevations."""
        turns = np.append(_AROUND, 0)
        return np.array(self.toward)[:, None] + self.half_angle * np.array((np.cos(turns), np.sin(turns)))

    @property
    def holds_secondary(self) -> bool:
        """Whether the far field covers the secondary, and with enough points."""
        x, y = self.rim
        far = self.far
        covered = (
            far.x[0] <= x.min() and x.max() <= far.x[-1] and far.y[0] <= y.min() and y.max() <= far.y[-1]
        )
        return bool(
            covered and self._cover.sum() >= _FEWEST_ON_SECONDARY and (self._cover * np.abs(far.values)).any()
        )

    @cached_property
    def on_secondary(self) -> dict[str, Any]:
        """The efficiencies, the edge taper and the phase centre, by name.

        They follow ALMA's beam efficiency calculator. There are none unless `holds_secondary`.
        """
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

        gaussian = self.gaussian
        k = math.tau / self.scan.wavelength
        lit = self._cover > 0
        rays = transforms.sines(self.far.x, self.far.y)[:, lit]
        weighted = (self._cover * self.far.values)[lit]
        axis = transforms.sines(*(np.array([each]) for each in self.toward))[:, 0, 0]
        slope = math.radians(self.half_angle)
        # Steps that each put about a radian across the secondary. The last runs along the beam.
        steps = np.array(((1 / slope, 0, 0), (0, 1 / slope, 0), 2 / slope**2 * axis)) / k
        at_waist = gaussian.further(-gaussian.q.real)
        start = np.array((at_waist.x - self.origin[0], at_waist.y - self.origin[1], -gaussian.q.real))

        def minus_overlap(move: Array) -> float:
            phases = np.exp(-1j * k * (start + move @ steps) @ rays)
            return -(abs(weighted @ phases / np.abs(weighted).sum()) ** 2)

        # There are false maxima, so the search starts from the best of a coarse one.
        coarse = min((np.array((0, 0, each)) for each in np.arange(-12.0, 13)), key=minus_overlap)
        best = minimize(minus_overlap, coarse, method="BFGS", options={"gtol": 1e-8})
        return -float(best.fun), (start + best.x @ steps + (*self.origin, 0)).tolist()

    @property
    def cross_polar_peak(self) -> float:
        """How far the far field's cross-polar peak lies under its co-polar one, in dB; NaN with none."""
        if not self.far_cross:
            return math.nan
        return -decibels(float(np.abs(self.far_cross.values).max()) / self._highest)

    @cached_property
    def faults(self) -> list[str]:
        """A sentence for each fault of the scan itself, whatever the secondary."""
        scan, gaussian = self.scan, self.gaussian
        levels = np.abs(scan.co.values)
        step = max(scan.co.steps)
        words = []
        edge = decibels(max(levels[[0, -1]].max(), levels[:, [0, -1]].max()) / levels.max())
        if edge > _HIGHEST_EDGE:
            words.append(
                f"The scan is too small for its beam: at its edge the field is only {abs(edge):.1f} dB down, "
                f"and {-_HIGHEST_EDGE:g} dB are needed."
            )
        if scan.is_far:
            outermost = math.hypot(gaussian.x, gaussian.y) + 2 * gaussian.w
            needed = math.degrees(min(scan.wavelength / 2 / outermost, gaussian.divergence / 2))
            unit = "°"
        else:
            steepest = min(max(abs(gaussian.u), abs(gaussian.v)) + 2.5 * gaussian.divergence, 1)
            needed = scan.wavelength / 2 / steepest
            unit = " mm"
        if step > _STEP_SLACK * needed:
            words.append(
                f"The scan is too coarse for its beam: its step is {step:.3g}{unit}, "
                f"and {needed:.3g}{unit} or less is needed."
            )
        if self.cross_polar_peak < 0:
            words.append("The cross-polar field is the stronger one. Are the two files swapped?")
        if gaussian.content < POOR_CONTENT:
            words.append(
                "The beam is far from a Gaussian one. Is the scan too coarse, or its unit or frequency wrong?"
            )
        elif gaussian.waist < 0.5 * scan.wavelength:
            words.append(
                "Its waist is under half a wavelength, which no beam's is. "
                "Are its unit and its frequency right?"
            )
        return words

    @property
    def warnings(self) -> list[str]:
        """The scan's faults, and a sentence more if its far field does not hold the secondary."""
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
