"""A scan's figures as tables, shared by the editor and the command line."""

import math
from collections.abc import Iterable

from layout_gui.measurement.comparing import Comparison
from layout_gui.reports.formats import fixed, listed, per_cent, trimmed
from layout_gui.reports.tables import Cell, Column, Table
from layout_gui.scans.figures import Figures

_FIGURES = (Column("Figure"), Column("Value"))
_TITLES = {
    "waist": "Waist",
    "waist_z": "Waist's z",
    "offset_x": "Offset x",
    "offset_y": "Offset y",
    "pointing_x": "Pointing x",
    "pointing_y": "Pointing y",
}
_DIFFERENCES = (
    Column(
        "Figure",
        help="The waist's z is from the scan's plane toward the sky; offsets are those at the designed waist",
    ),
    Column("Designed", digits=3),
    Column("Measured", digits=3),
    Column("Difference", digits=3),
    Column(
        "Allowed", digits=3, help="With every part at the worst end of its tolerances; or the pointing budget"
    ),
    Column("Verdict"),
)
_EXPLANATIONS = (
    Column("Part"),
    Column("Misalignment"),
    Column("Amount"),
    Column("Direction", help="Of a shift, or the axis of a right-handed turn, in the design's frame"),
    Column("Explains", "%", 0, "The share of the lost coupling that undoing it would win back"),
    Column("Tolerances", "×", 1, "The amount over that part's tolerance"),
)
_UNSEEN = 5e-4  # a difference that the table rounds away
_FAINTEST = 150  # dB under the peak; a fainter cross-polar is not listed
_ALONG_AXIS = 0.999  # the cosine past which a direction is named for an axis


def heading(figures: Figures) -> str:
    """A line that gives a scan's kind, size and frequency."""
    scan = figures.scan
    wide, tall = scan.co.values.shape
    return (
        f"{'Far' if scan.is_far else 'Near'} field of {wide} × {tall} points at {trimmed(scan.frequency)} GHz"
    )


def gaussian(figures: Figures) -> Table:
    """A table of the Gaussian beam that fits a scan best."""
    best = figures.gaussian
    plane = "the phase's origin" if figures.scan.is_far else "the scan"
    rows = (
        ("Gaussian content", per_cent(best.content, 2)),
        ("Centre x, y", listed((best.x, best.y), 2, " mm")),
        ("w", fixed(best.w, 2, " mm")),
        ("Tilt x, y", listed(best.tilts, 3, "°")),
        ("Waist", fixed(best.waist, 3, " mm")),
        (f"Waist behind {plane}", fixed(best.q.real, 1, " mm")),
    )
    return Table(_FIGURES, rows)


def far_field(figures: Figures) -> Table:
    """A table of a scan's far field, and of its efficiencies on the secondary."""
    rows = [
        ("Peak azimuth, elevation", listed(figures.peak, 3, "°")),
        ("Directivity", fixed(figures.directivity, 2, " dB")),
        ("Secondary", f"{trimmed(figures.half_angle)}° about {listed(figures.toward, 2, '°')}"),
    ]
    if on_secondary := figures.on_secondary:
        for name in ("spillover", "taper", "phase", "polarisation"):
            share = on_secondary[f"{name}_efficiency"]
            text = "needs a cross-polar scan" if math.isnan(share) else per_cent(share, 2)
            rows.append((f"{name.capitalize()} efficiency", text))
        rows.append(("Edge taper", fixed(on_secondary["edge_taper"], 2, " dB")))
        rows.append(("Phase centre x, y, z", listed(on_secondary["phase_centre"], 2, " mm")))
    if figures.cross_polar_peak < _FAINTEST:
        rows.append(("Cross-polar peak", fixed(-figures.cross_polar_peak, 1, " dB")))
    return Table(_FIGURES, rows)


def placing(comparison: Comparison) -> str:
    """A description of where a scan is laid in the design, and how well it couples there."""
    ahead = comparison.placement.ahead
    reference = comparison.plane.reference
    side = "ahead of" if ahead > 0 else "behind"
    where = f"{trimmed(abs(ahead))} mm {side}" if ahead else "at"
    x, y = (direction(axis) for axis in comparison.frame.axes[:2].tolist())
    text = (
        f"Laid {where} {reference} on {comparison.path.name}, with x along {x} and y along {y}. "
        f"It couples {per_cent(comparison.coupling, 3)} to the designed beam."
    )
    if comparison.placement.centred:
        text += " It is centred and aimed on that, so only their waists are compared."
    return text


def direction(axis: Iterable[float]) -> str:
    """A unit vector as text: "+x" or the like along an axis, and else its components."""
    components = list(axis)
    for name, component in zip("xyz", components, strict=True):
        if abs(component) > _ALONG_AXIS:
            return f"{'+' if component > 0 else '−'}{name}"
    return f"({', '.join(trimmed(each, 2) for each in components)})"


def differences(comparison: Comparison) -> Table:
    """A table of the designed and the measured beam, and whether each difference is allowed."""

    def verdict(size: float, allowed: float) -> str:
        return "OVER" if abs(size) > allowed + _UNSEEN else "within"

    rows: list[list[Cell]] = [
        [f"{_TITLES[row.name]} ({row.unit})", row.designed, row.measured, row.difference, row.allowed]
        for row in comparison.differences
    ]
    for cells, row in zip(rows, comparison.differences, strict=True):
        cells.append(verdict(row.difference, row.allowed))
    if budget := comparison.pointing_budget:
        rows.insert(
            0,
            [
                "Pointing budget (mrad)",
                None,
                None,
                comparison.pointing,
                budget,
                verdict(comparison.pointing, budget),
            ],
        )
    return Table(_DIFFERENCES, rows)


def explanations(comparison: Comparison) -> Table:
    """A table of the misalignments that could explain a difference."""
    rows = [
        [
            cause.part,
            cause.description,
            fixed(cause.amount, 3 if cause.unit == "mm" else 2, f" {cause.unit}"),
            direction(cause.axis),
            100 * cause.explained,
            cause.amount / cause.tolerance if cause.tolerance else None,
        ]
        for cause in comparison.explanations
    ]
    return Table(_EXPLANATIONS, rows, [cause.part for cause in comparison.explanations])
