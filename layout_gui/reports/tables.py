"""Tables of figures, shared by the editor, the sheet, the CSV files and the command line."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from layout_gui.analysis.figures import scattering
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
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    owners: Sequence[str] = ()  # the handle that each row stands for

    def texts(self) -> list[list[str]]:
        return [
            [column.text(cell) for column, cell in zip(self.columns, row, strict=True)] for row in self.rows
        ]

    def is_text(self, column: int) -> bool:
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
    """The beam at each element and hole, at the frequency of index `column` in `beams`."""
    values = zip(*(beams.figures[key][:, column].tolist() for key in BEAM_COLUMNS), strict=True)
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
        w, radius = float(beams.secondary["w"][column]), float(beam.curvature_radius(beams.q_end)[column])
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
    """What a workshop needs of each element. A feed's normal is the direction in which it looks."""
    wire_angles = layout.wiring.angles()
    rows: list[list[Cell]] = []
    for name, visit in layout.visits.items():
        element, conic, solid = visit.element, layout.conic(name), layout.solids.get(name)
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
    """What follows from an element's keys, as lines of text."""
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
    lengths = {each.name: each.crossing.length for each in path.apertures if each.crossing}
    lengths |= {visit.name: visit.length for visit in path.route.visits}
    shares = modes.holes | modes.elements
    inside = {name: float(shares[name][column]) for name in sorted(lengths, key=lengths.__getitem__)}
    rows: list[list[Cell]] = [[name, 100 * share] for name, share in inside.items()]
    owners = list(inside)
    if math.isfinite(spillover := float(modes.secondary["spillover_efficiency"][column])):
        rows, owners = [["secondary", 100 * spillover], *rows], [TELESCOPE, *owners]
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
    return kind.replace("_", "-").capitalize()


def budget(found: Budget) -> Table:
    """Parts down and kinds of loss across, in per cent, with the sums and their goals."""
    kinds = {
        kind: total for kind, total in found.by_kind().items() if any(t.kind == kind for t in found.terms)
    }
    losses = {(term.part, term.kind): 100 * term.loss for term in found.terms}
    kelvins = {term.part: term.temperature for term in found.terms}
    parts = found.by_part()
    rows: list[list[Cell]] = [
        [part, kelvins[part], total.noise, 100 * total.loss, *(losses.get((part, kind)) for kind in kinds)]
        for part, total in parts.items()
    ]
    sums, over = [found.total, *kinds.values()], found.over_goal()
    verdicts = [
        f"over {100 * goal:g}" if kind in over else f"under {100 * goal:g}"
        for kind, goal in {"total": TOTAL_GOAL, **dict.fromkeys(kinds, KIND_GOAL)}.items()
    ]
    head: list[list[Cell]] = [
        ["All parts", None, sums[0].noise, *(100 * each.loss for each in sums)],
        ["Noise (K)", None, None, *(each.noise for each in sums)],
    ]
    if found.has_goals:
        head.insert(1, ["Goal", None, None, *verdicts])
    columns = [Column("Part"), Column("T", "K", 0), Column("Noise", "K", 3), Column("All", "%", 3)]
    columns += [Column(kind_title(kind), "%", 3) for kind in kinds]
    return Table(columns, head + rows, [""] * len(head) + list(parts))


def budget_caveat(found: Budget) -> str:
    """What a budget that meets its goals has not counted."""
    if not (found.has_goals and found.empty_holes):
        return ""
    return f"no window or filter is counted in {', '.join(dict.fromkeys(found.empty_holes))}"


def infrared(found: Budget) -> str:
    loads = (f"{fixed(each.power, 3)} W at {trimmed(each.stage)} K" for each in found.infrared)
    return f"infrared {' and '.join(loads)}" if found.infrared else ""


def unlisted_findings(analysis: Analysis) -> str:
    """A count of what a list of the worst findings leaves out."""
    more, parts = len(analysis.findings) - MOST_LISTED, []
    if more > 0:
        parts.append(f"{counted(more, 'more finding')}, which 'report --json' lists")
    if analysis.unmeasured:
        parts.append(f"{analysis.unmeasured:,} more pairs that may touch, and were not measured")
    return "; ".join(parts)


def tolerances(found: Tolerances) -> Table:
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
            r.part,
            r.description,
            r.unit,
            r.pointing,
            r.offset,
            r.limit,
            r.limit_adjusted,
            r.tolerance,
            None if r.tolerance is None else r.share,
        ]
        for r in found.rows
    ]
    return Table(columns, rows, [row.part for row in found.rows])


def pointing_sums(found: Tolerances) -> dict[str, float]:
    """In mrad, by title."""
    trials = found.monte_carlo()
    return {
        "Worst case": found.worst_case,
        "Root sum of squares": found.root_sum_square,
        "Monte Carlo, rms": trials["rms"],
        "Monte Carlo, 95th percentile": trials["percentile_95"],
    } | {
        title: value
        for title, value in (("Budget", found.budget), ("Budget for the cartridge", found.cartridge_budget))
        if value is not None
    }


def differences(live: Analysis, other: Analysis, frequency: float) -> Table:
    """Two designs side by side. One for another band is taken at its own middle frequency."""
    ours, ghost = _summary(live, frequency), _summary(other, other.design.in_band(frequency))
    rows: list[list[Cell]] = []
    for title in ours | ghost:
        a, b = ours.get(title), ghost.get(title)
        cells = [a, b, None if a is None or b is None else a - b]
        rows.append([title, *(map(str, cells) if title in ("Errors", "Warnings") else cells)])
    return Table(
        [Column("Figure"), *(Column(title, "", 3) for title in ("Live", "Ghost", "Difference"))], rows
    )


def _summary(analysis: Analysis, frequency: float) -> dict[str, float]:
    path = analysis.paths[0]
    beams = path.at(frequency)
    found = {
        "Frequency (GHz)": frequency,
        "Least clearance (w)": path.tightest.clearance if path.tightest else math.nan,
        "Cross-polar (%)": 100 * path.cross_polar_at(frequency),
        "Cross-polar, worst in band (%)": 100 * float(path.performance.cross_polar.max()),
        "Distortion (%)": 100 * float(scattering.of_beams(path.wiring, beams).distortion[0]),
        "Edge taper (dB)": float(beams.secondary["edge_taper"][0]),
        "Coupling (%)": 100 * float(beams.coupling[0]),
        "Errors": analysis.error_count,
        "Warnings": len(analysis.findings) - analysis.error_count,
    }
    for element in analysis.design.all_elements():
        for key, unit in (("distance", "mm"), ("focal_length", "mm"), ("bend", "°"), ("diameter", "mm")):
            if (value := getattr(element, key, None)) is not None:
                found[f"{element.name} {key.replace('_', ' ')} ({unit})"] = value
    return found
