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


def heading(figures: Figures) -> str:
    scan = figures.scan
    wide, tall = scan.co.values.shape
    return (
        f"{'Far' if scan.is_far else 'Near'} field of {wide} × {tall} points at {trimmed(scan.frequency)} GHz"
    )


def gaussian(figures: Figures) -> Table:
    found = figures.gaussian
    plane = "the phase's origin" if figures.scan.is_far else "the scan"
    rows = (
        ("Gaussian content", per_cent(found.content, 2)),
        ("Centre x, y", listed((found.x, found.y), 2, " mm")),
        ("w", fixed(found.w, 2, " mm")),
        ("Tilt x, y", listed(found.tilts, 3, "°")),
        ("Waist", fixed(found.waist, 3, " mm")),
        (f"Waist behind {plane}", fixed(found.q.real, 1, " mm")),
    )
    return Table(_FIGURES, rows)


def far_field(figures: Figures) -> Table:
    rows = [
        ("Peak azimuth, elevation", listed(figures.peak, 3, "°")),
        ("Directivity", fixed(figures.directivity, 2, " dB")),
        ("Secondary", f"{trimmed(figures.half_angle)}° about {listed(figures.toward, 2, '°')}"),
    ]
    if found := figures.on_secondary:
        for name in ("spillover", "taper", "phase", "polarisation"):
            share = found[f"{name}_efficiency"]
            text = "needs a cross-polar scan" if math.isnan(share) else per_cent(share, 2)
            rows.append((f"{name.capitalize()} efficiency", text))
        rows.append(("Edge taper", fixed(found["edge_taper"], 2, " dB")))
        rows.append(("Phase centre x, y, z", listed(found["phase_centre"], 2, " mm")))
    if figures.cross_polar_peak < 150:
        rows.append(("Cross-polar peak", fixed(-figures.cross_polar_peak, 1, " dB")))
    return Table(_FIGURES, rows)


def placing(found: Comparison) -> str:
    ahead, reference = found.placement.ahead, found.plane.reference
    where = f"{trimmed(abs(ahead))} mm {'ahead of' if ahead > 0 else 'behind'}" if ahead else "at"
    x, y = (direction(axis) for axis in found.frame.axes[:2].tolist())
    return (
        f"Laid {where} {reference} on {found.path.name}, with x along {x} and y along {y}. "
        f"It couples {per_cent(found.coupling, 3)} to the designed beam."
    ) + (" It is centred and aimed on that, so only their waists are compared." * found.placement.centred)


def direction(axis: Iterable[float]) -> str:
    parts = list(axis)
    for name, part in zip("xyz", parts, strict=True):
        if abs(part) > 0.999:
            return f"{'+' if part > 0 else '−'}{name}"
    return f"({', '.join(trimmed(each, 2) for each in parts)})"


def differences(found: Comparison) -> Table:
    def verdict(size: float, allowed: float) -> str:
        return "OVER" if abs(size) > allowed + _UNSEEN else "within"

    rows: list[list[Cell]] = [
        [f"{_TITLES[row.name]} ({row.unit})", row.designed, row.measured, row.difference, row.allowed]
        for row in found.differences
    ]
    for cells, row in zip(rows, found.differences, strict=True):
        cells.append(verdict(row.difference, row.allowed))
    if budget := found.pointing_budget:
        rows.insert(
            0, ["Pointing budget (mrad)", None, None, found.pointing, budget, verdict(found.pointing, budget)]
        )
    return Table(_DIFFERENCES, rows)


def explanations(found: Comparison) -> Table:
    rows = [
        [
            each.part,
            each.description,
            fixed(each.amount, 3 if each.unit == "mm" else 2, f" {each.unit}"),
            direction(each.axis),
            100 * each.explained,
            each.amount / each.tolerance if each.tolerance else None,
        ]
        for each in found.explanations
    ]
    return Table(_EXPLANATIONS, rows, [each.part for each in found.explanations])
