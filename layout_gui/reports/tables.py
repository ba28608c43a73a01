"""Tables of figures, shared by the editor, the sheet, the CSV files and the command line."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from layout_gui.analysis.figures import cross_polar
from layout_gui.analysis.figures.budget import KIND_GOAL, TOTAL_GOAL, Budget
from layout_gui.analysis.figures.multimode import ILLUMINATION_KEYS, Multimode
from layout_gui.analysis.figures.paths import AnalysedPath
from layout_gui.analysis.figures.tolerances import Tolerances
from layout_gui.analysis.result import Analysis, Layout
from layout_gui.beams.gaussian_beam import Beams
from layout_gui.design.model import TELESCOPE
from layout_gui.geometry.shapes.slabs import Slab
from layout_gui.optics import beam
from layout_gui.reports.formats import counted, fixed, per_cent, significant, trimmed

Cell = str | float | None
MOST_LISTED = 200  # findings


class Column(NamedTuple):
    """A table's column: its title, its unit, and how its numbers are written."""

    title: str
    unit: str = ""
    digits: int | None = 2  # None for three significant figures
    help: str = ""

    @property
    def heading(self) -> str:
        return f"{self.title} ({self.unit})" if self.unit else self.title

    def text(self, cell: Cell) -> str:
        if cell is None or isinstance(cell, str):
            return cell or ""
        return significant(cell) if self.digits is None else fixed(cell, self.digits)


class Table(NamedTuple):
    """Rows of cells under columns. A cell is a text, a number in its column's unit, or None if empty."""

    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    owners: Sequence[str] = ()  # the handle that each row stands for

    def texts(self) -> list[list[str]]:
        """The rows with every cell written out."""
        return [
            [column.text(cell) for column, cell in zip(self.columns, row, strict=True)] for row in self.rows
        ]

    def is_text(self, column: int) -> bool:
        """Whether a column holds words and no numbers, and so is aligned to the left."""
        cells = (row[column] for row in self.rows)
        return not self.columns[column].unit and all(cell is None or isinstance(cell, str) for cell in cells)


BEAM_COLUMNS = {
    "w": Column("w", "mm", 3, "The beam's radius, at 1/e in amplitude"),
    "clearance": Column("Clearance", "w", 2, "The diameter in beam radii, at this frequency"),
    "r_feed": Column(
        "R feed", "mm", 2, "Curvature radius of the beam from the feed; positive when it diverges"
    ),
    "r_sky": Column("R sky", "mm", 2, "Curvature radius of the beam to the sky; positive when it converges"),
    "waist": Column("Waist", "mm", 3, "Of the beam that leaves for the sky"),
    "waist_distance": Column("To waist", "mm", 2, "How far toward the sky that waist lies"),
    "phase_slip": Column("Slip", "°", 1, "Gouy phase since the feed's aperture"),
    "w_telescope": Column(
        "w wanted", "mm", 3, "The radius here of the telescope's own beam, or the far horn's"
    ),
}


def results(path: AnalysedPath, beams: Beams, column: int = 0) -> Table:
    """A table of the beam at each element and hole, at the frequency of index `column` in `beams`."""
    values = zip(*(beams.figures[key][:, column].tolist() for key in BEAM_COLUMNS), strict=True)
    # Each row goes with its length along the path, by which it is sorted, and its owner.
    placed: list[tuple[float, str, list[Cell]]] = [
        (visit.length, visit.name, [visit.name, *row])
        for visit, row in zip(path.route.visits, values, strict=True)
    ]
    for visit, (*_, row) in zip(path.route.visits, placed, strict=True):
        if visit.element.is_feed:
            row[2] = None  # a feed makes its beam, and so has no clearance to meet
    for aperture in path.apertures:
        if aperture.crossing:
            q, slip = beams.at(aperture.crossing.length)
            w = float(beam.radius(q, beams.wavelengths)[column])
            cells: list[Cell] = [
                aperture.name,
                w,
                2 * aperture.radius / w,
                None,
                None,
                None,
                None,
                math.degrees(slip[column]),
                None,
            ]
            placed.append((aperture.crossing.length, aperture.name, cells))
    if telescope := path.route.telescope:
        w = float(beams.secondary["w"][column])
        radius = float(beam.curvature_radius(beams.q_end)[column])
        placed.append(
            (-math.inf, TELESCOPE, ["secondary", w, None, radius, None, None, None, None, telescope.goal_w])
        )
    placed.sort(key=lambda entry: entry[0])
    return Table(
        [Column("Part"), *BEAM_COLUMNS.values()], [row for *_, row in placed], [name for _, name, _ in placed]
    )


_PRESCRIPTION = [
    Column("Part"), Column("Kind"),
    *(Column(axis, "mm", 3) for axis in "xyz"), *(Column(f"n{axis}", "", 5) for axis in "xyz"),
    Column("Distance", "mm", 3), Column("Bend", "°", 3), Column("Roll", "°", 2),
    Column("f", "mm", 3), Column("r sky", "mm", 3), Column("r feed", "mm", 3),
    Column("a", "mm", 3), Column("b", "mm", 3), Column("e", "", 5),
    Column("Aperture", "mm", 3), Column("Rim length", "mm", 2), Column("Slant", "mm", 3),
    Column("Thickness", "mm"), Column("Wires", "°", 1),
]  # fmt: skip


def prescription(layout: Layout) -> Table:
    """A table of what a workshop needs of each element.

    A feed's normal is the direction in which it looks.
    """
    wire_angles = layout.wiring.angles()
    rows: list[list[Cell]] = []
    for name, visit in layout.visits.items():
        element = visit.element
        conic = layout.conic(name)
        solid = layout.solids.get(name)
        site = layout.sites[name]
        kind = conic.family if conic else element.kind.replace("_", " ")
        row: list[Cell] = [name, f"{kind}, made" if element.made else kind, *visit.position]
        row += [*(visit.incoming if site.looks_on else visit.normal), element.distance]
        row += [None, None] if element.fold_angle is None else [element.fold_angle, element.twist]
        row.append(getattr(element, "focal_length", 1 / element.power if element.power else None))
        row += (
            [conic.sky_focus, conic.feed_focus, conic.a, conic.b, conic.eccentricity] if conic else [None] * 5
        )
        row += [element.aperture, 2 * solid.half_width / solid.squeeze if isinstance(solid, Slab) else None]
        row += [getattr(element, "slant", None), element.thickest(site.wavelength)]
        rows.append([*row, wire_angles.get(name)])
    return Table(_PRESCRIPTION, rows, list(layout.visits))


def derived(layout: Layout, name: str) -> list[str]:
    """Lines of text on what follows from an element's keys: its place, its conic and its remarks."""
    if name not in layout.visits:
        return []
    lines = [f"At {', '.join(fixed(value) for value in layout.visits[name].position)} mm"]
    if conic := layout.conic(name):
        lines.append(f"{conic.family.capitalize()}, e {fixed(conic.eccentricity, 4)}")
        lines.append(f"a {fixed(conic.a, 3)}, b {fixed(conic.b, 3)} mm")
        lines.append(f"Foci {fixed(conic.sky_focus)} to the sky, {fixed(conic.feed_focus)} to the feed")
        if layout.visits[name].element.follows_beam:
            lines.append(f"Shaped to the beam at {trimmed(layout.design.shaping_frequency)} GHz")
    return lines + layout.visits[name].element.remarks(layout.sites[name]) + layout.wiring.lines(name)


def power_inside(path: AnalysedPath, modes: Multimode, column: int) -> Table:
    """A table of the share of the power that passes each aperture, at the frequency of index `column`."""
    lengths = {each.name: each.crossing.length for each in path.apertures if each.crossing}
    lengths |= {visit.name: visit.length for visit in path.route.visits}
    shares = modes.holes | modes.elements
    inside = {name: float(shares[name][column]) for name in sorted(lengths, key=lengths.__getitem__)}
    rows: list[list[Cell]] = [[name, 100 * share] for name, share in inside.items()]
    owners = list(inside)
    if math.isfinite(spillover := float(modes.secondary["spillover_efficiency"][column])):
        rows = [["secondary", 100 * spillover], *rows]
        owners = [TELESCOPE, *owners]
    return Table([Column("Part"), Column("Power inside", "%", 3)], rows, owners)


def illumination(modes: Multimode, column: int) -> dict[str, str]:
    """The secondary's figures with all modes, by title; none for a path from horn to horn."""
    taper, inside, spillover = (float(modes.secondary[key][column]) for key in ILLUMINATION_KEYS)
    if math.isnan(spillover):
        return {}
    return {
        "Multimode edge taper": fixed(taper, 2, " dB"),
        "Illumination": per_cent(inside, 1),
        "Spillover": per_cent(spillover, 1),
        "Both": per_cent(inside * spillover, 1),
    }


def kind_title(kind: str) -> str:
    """The title of a kind of loss, as in "Cross-polar"."""
    return kind.replace("_", "-").capitalize()


def budget(loss_budget: Budget) -> Table:
    """A table of losses in per cent, with parts down, kinds across, and the sums and their goals on top."""
    kinds = {
        kind: total
        for kind, total in loss_budget.by_kind().items()
        if any(t.kind == kind for t in loss_budget.terms)
    }
    losses = {(term.part, term.kind): 100 * term.loss for term in loss_budget.terms}
    kelvins = {term.part: term.temperature for term in loss_budget.terms}
    parts = loss_budget.by_part()
    rows: list[list[Cell]] = [
        [part, kelvins[part], total.noise, 100 * total.loss, *(losses.get((part, kind)) for kind in kinds)]
        for part, total in parts.items()
    ]
    sums = [loss_budget.total, *kinds.values()]
    over = loss_budget.over_goal()
    verdicts = [
        f"over {100 * goal:g}" if kind in over else f"under {100 * goal:g}"
        for kind, goal in {"total": TOTAL_GOAL, **dict.fromkeys(kinds, KIND_GOAL)}.items()
    ]
    summary_rows: list[list[Cell]] = [
        ["All parts", None, sums[0].noise, *(100 * each.loss for each in sums)],
        ["Noise (K)", None, None, *(each.noise for each in sums)],
    ]
    if loss_budget.has_goals:
        summary_rows.insert(1, ["Goal", None, None, *verdicts])
    columns = [Column("Part"), Column("T", "K", 0), Column("Noise", "K", 3), Column("All", "%", 3)]
    columns += [Column(kind_title(kind), "%", 3) for kind in kinds]
    return Table(columns, summary_rows + rows, [""] * len(summary_rows) + list(parts))


def budget_caveat(loss_budget: Budget) -> str:
    """A remark on the holes in which a budget with goals counts no window or filter, or ""."""
    if not (loss_budget.has_goals and loss_budget.empty_holes):
        return ""
    return f"no window or filter is counted in {', '.join(dict.fromkeys(loss_budget.empty_holes))}"


def infrared(loss_budget: Budget) -> str:
    """The infrared load on each stage in words, or "" if there is none."""
    loads = (f"{fixed(load.power, 3)} W at {trimmed(load.stage)} K" for load in loss_budget.infrared)
    return f"infrared {' and '.join(loads)}" if loss_budget.infrared else ""


def unlisted_findings(analysis: Analysis) -> str:
    """A count of what a list of the worst findings leaves out."""
    more = len(analysis.findings) - MOST_LISTED
    parts = []
    if more > 0:
        parts.append(f"{counted(more, 'more finding')}, which 'report --json' lists")
    if analysis.unmeasured:
        parts.append(f"{analysis.unmeasured:,} more pairs that may touch, and were not measured")
    return "; ".join(parts)


def tolerances(study: Tolerances) -> Table:
    """A table of each part's errors of place and angle, and what each does to the beam."""
    columns = [
        Column("Part"),
        Column("Error", help="The plane is that of the fold. A shift in it is square to the normal or axis"),
        Column("Unit"),
        Column("Pointing", "mrad/unit", None, "At the telescope's focus, per mm or mrad of error"),
        Column("Offset", "mm/unit", None, "Of the beam at that focus, per mm or mrad of error"),
        Column("1 % loss", "unit", None, "The error that alone costs 1 % of the coupling"),
        Column("Readjusted", "unit", None, "The same after refocusing and repointing the telescope"),
        Column("Tolerance", "unit", None, "Yours: shift_tolerance and turn_tolerance, in the inspector"),
        Column("Costs", "mrad", 3, "The pointing error at your tolerance"),
    ]  # fmt: skip
    rows: list[list[Cell]] = [
        [
            error.part,
            error.description,
            error.unit,
            error.pointing,
            error.offset,
            error.limit,
            error.limit_adjusted,
            error.tolerance,
            None if error.tolerance is None else error.share,
        ]
        for error in study.rows
    ]
    return Table(columns, rows, [row.part for row in study.rows])


def pointing_sums(study: Tolerances) -> dict[str, float]:
    """The sums of the pointing errors and their budgets, in mrad, by title."""
    trials = study.monte_carlo()
    sums = {
        "Worst case": study.worst_case,
        "Root sum of squares": study.root_sum_square,
        "Monte Carlo, rms": trials["rms"],
        "Monte Carlo, 95th percentile": trials["percentile_95"],
    }
    budgets = {"Budget": study.budget, "Budget for the cartridge": study.cartridge_budget}
    return sums | {title: value for title, value in budgets.items() if value is not None}


def differences(live: Analysis, other: Analysis, frequency: float) -> Table:
    """A table of two designs side by side. A design for another band is taken at its own middle frequency."""
    ours = _summary(live, frequency)
    ghost = _summary(other, other.design.in_band(frequency))
    rows: list[list[Cell]] = []
    for title in ours | ghost:
        our_value = ours.get(title)
        ghost_value = ghost.get(title)
        cells = [
            our_value,
            ghost_value,
            None if our_value is None or ghost_value is None else our_value - ghost_value,
        ]
        rows.append([title, *(map(str, cells) if title in ("Errors", "Warnings") else cells)])
    return Table(
        [Column("Figure"), *(Column(title, "", 3) for title in ("Live", "Ghost", "Difference"))], rows
    )


def _summary(analysis: Analysis, frequency: float) -> dict[str, float]:
    """The figures and keys by which two designs are compared, by title."""
    path = analysis.paths[0]
    beams = path.at(frequency)
    figures = {
        "Frequency (GHz)": frequency,
        "Least clearance (w)": path.tightest.clearance if path.tightest else math.nan,
        "Cross-polar (%)": 100 * path.cross_polar_at(frequency),
        "Cross-polar, worst in band (%)": 100 * float(path.performance.cross_polar.max()),
        "Distortion (%)": 100 * float(cross_polar.of_beams(path.wiring, beams).distortion[0]),
        "Edge taper (dB)": float(beams.secondary["edge_taper"][0]),
        "Coupling (%)": 100 * float(beams.coupling[0]),
        "Errors": analysis.error_count,
        "Warnings": len(analysis.findings) - analysis.error_count,
    }
    for element in analysis.design.all_elements():
        for key, unit in (("distance", "mm"), ("focal_length", "mm"), ("bend", "°"), ("diameter", "mm")):
            if (value := getattr(element, key, None)) is not None:
                figures[f"{element.name} {key.replace('_', ' ')} ({unit})"] = value
    return figures
