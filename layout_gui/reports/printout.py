"""Reports as plain text, for a terminal."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from layout_gui.analysis.figures import multimode
from layout_gui.analysis.figures.paths import AnalysedPath
from layout_gui.analysis.figures.tolerances import Tolerances
from layout_gui.analysis.finding import ERROR, WARNING
from layout_gui.analysis.result import Analysis
from layout_gui.design import configurations
from layout_gui.design.model import Design
from layout_gui.reports import headline, requirements, tables, tiles
from layout_gui.reports.explanations import Explainer
from layout_gui.reports.formats import counted, decibels, fixed, per_cent, trimmed
from layout_gui.reports.tables import Table
from layout_gui.verdict.judging import Verdict

if TYPE_CHECKING:
    from layout_gui.diffraction.result import PhysicalOptics
    from layout_gui.measurement.comparing import Comparison
    from layout_gui.scans.figures import Figures


def report(analysis: Analysis) -> Iterator[str]:
    multimode.refuse_too_many(analysis.design)
    yield configurations.title(analysis.design)
    yield f"Design frequency: {trimmed(analysis.design.shaping_frequency)} GHz"
    for path in analysis.paths:
        for index, frequency in enumerate(analysis.design.frequencies):
            yield f"\nPath '{path.name}' at {trimmed(frequency)} GHz\n"
            yield from _table(tables.results(path, path.beams, index))
            yield ""
            yield from _path_figures(path, index)
            for title, value in tables.illumination(path.multimode, index).items():
                yield f"  {title}: {value}"
            budget = path.budgets[index]
            if path.route.telescope:
                yield f"  Beam squint: {per_cent(budget.beam_squint, 2)} of the beam width"
            yield ""
            yield from _table(tables.budget(budget))
            if loads := tables.infrared(budget):
                yield f"  Load: {loads}"
            if caveat := tables.budget_caveat(budget):
                yield f"  Note: {caveat}"
    yield ""
    yield from findings(analysis)


def _path_figures(path: AnalysedPath, index: int) -> Iterator[str]:
    """At one of the design's frequencies."""
    beams, telescope = path.beams, path.route.telescope
    if tightest := path.tightest:
        needed = f"at {tightest.name}, needs {tightest.required:g} w in band"
        yield f"  Least clearance: {fixed(tightest.rounded, 2, ' w')} ({needed})"
    cross_polar = path.cross_polar_at(path.design.frequencies[index])
    yield f"  Cross-polar: {per_cent(cross_polar)} ({decibels(cross_polar)})"
    if telescope:
        taper = fixed(float(beams.secondary["edge_taper"][index]), 2, " dB")
        yield f"  Edge taper: {taper} (goal {telescope.edge_taper:g} dB)"
    partner = "to the telescope" if telescope else "horn to horn"
    yield f"  Coupling: {per_cent(float(beams.coupling[index]), 2)} ({partner})"


def verdict(found: Verdict) -> Iterator[str]:
    """Each requirement with its worst figure, what stands in the way, and the verdict."""
    yield configurations.title(found.analysis.design) + "\n"
    yield from filter(str.strip, _table(requirements.table(found)))
    yield ""
    yield from _listed(found)
    words = {ERROR: "missed", WARNING: "warning"}
    for each in Explainer(found.analysis).statements(found):
        yield f"{words.get(each.status, 'note')}: {each.text}"
    yield from (f"assumed: {each}" for each in requirements.assumptions(found))
    tile = headline.figures(found, found.analysis.design.shaping_frequency).verdict
    yield f"Verdict: {tile.value.lower()} ({tile.note})"


def _listed(found: Verdict) -> Iterator[str]:
    """The findings, the advice, and a word on a poor match."""
    analysis = found.analysis
    for finding in analysis.findings[: tables.MOST_LISTED]:
        yield f"{finding.severity}: {finding.kind}: {finding.words}"
    if rest := tables.unlisted_findings(analysis):
        yield rest
    for advice in analysis.advice:
        yield f"note: {advice.words}"
    match = tiles.match(found, analysis.design.shaping_frequency)
    if match.status == WARNING and not match.note.startswith("unreliable"):
        yield f"note: The coupling is {match.value} ({match.remark})"


def findings(analysis: Analysis) -> Iterator[str]:
    """With a note on each requirement that the live figures miss."""
    live = Verdict(analysis)
    yield from _listed(live)
    yield from (f"note: {each.text}" for each in Explainer(analysis).statements(live))
    errors = analysis.error_count
    counts = f"{counted(errors, 'error')}, {counted(len(analysis.findings) - errors, 'warning')}"
    shown = configurations.live_name(analysis.design)
    yield (counts if analysis.findings else "No findings") + (
        f" in the configuration '{shown}'" if shown else ""
    )


def tolerances(found: Tolerances) -> Iterator[str]:
    yield f"Path '{found.path}' at {trimmed(found.frequency)} GHz\n"
    yield from _table(tables.tolerances(found))
    yield f"\nPointing error (Monte Carlo: {len(found.samples)} trials, seed {found.seed})"
    for title, value in tables.pointing_sums(found).items():
        yield f"  {title}: {fixed(value, 2)} mrad"
    yield f"Coupling lost with every error at its tolerance: {per_cent(found.coupling_loss, 2)}"


def physical_optics(design: Design, found: "PhysicalOptics") -> Iterator[str]:
    from layout_gui.reports import physical_tables  # which the other commands need not wait for

    yield configurations.title(design)
    holes = "" if found.holes else ", without the holes"
    yield f"Path '{found.path}' at {trimmed(found.frequency)} GHz{holes}"
    yield "\nPower, by physical optics\n"
    yield from _table(physical_tables.power(found))
    yield f"\n{'At the secondary' if found.illumination else 'From horn to horn'}, by physical optics\n"
    yield from _figures(physical_tables.at_secondary(found))
    if antenna := physical_tables.antenna(found):
        yield "\nThe antenna, from that field, with Ruze's formula and the factors of ALMA Memo 362\n"
        yield from _figures(antenna)
    analysis = Analysis(design)
    path = analysis.path(found.path)
    beams = path.at(found.frequency)
    yield "\nFor comparison, by the Gaussian beam\n"
    yield f"  Coupling: {per_cent(float(beams.coupling[0]), 2)}"
    if found.illumination:
        yield f"  Edge taper: {fixed(float(beams.secondary['edge_taper'][0]), 2, ' dB')}"
        yield f"  Cross-polar: {per_cent(path.cross_polar_at(found.frequency))}"
    yield ""
    if found.cause:
        figure = "aperture efficiency" if found.illumination else "coupling"
        yield (
            f"warning: the {figure} is {fixed(100 * (found.ideal - found.efficiency), 1)} points under the "
            f"ideal {per_cent(found.ideal, 1)}. {Explainer(analysis).shortfall(path, found)}"
        )
    if found.ignored:
        yield (
            f"note: {found.ignored} blocks the beam. Physical optics sees only the path's own rims and "
            "holes, so these figures are too good"
        )
    yield "note: physical optics is lossless; absorption, ohmic loss and a splitter's share are in the budget"


def scan(figures: "Figures", compared: "Comparison | None") -> Iterator[str]:
    from layout_gui.reports import scan_tables

    yield scan_tables.heading(figures)
    yield "\nIts best Gaussian\n"
    yield from _figures(scan_tables.gaussian(figures))
    yield "\nIts far field\n"
    yield from _figures(scan_tables.far_field(figures))
    if compared:
        yield f"\nAgainst {configurations.title(compared.path.design)}"
        yield f"{scan_tables.placing(compared)}\n".replace("−", "-")
        yield from filter(str.strip, _table(scan_tables.differences(compared)))
        yield f"\n{compared.verdict}"
        if compared.explanations:
            yield ""
            yield from _table(scan_tables.explanations(compared))
    warnings = [*figures.warnings, *(compared.warnings if compared else ())]
    if warnings or figures.scan.notes:
        yield ""
    yield from (f"warning: {each}" for each in warnings)
    yield from (f"note: {each}" for each in figures.scan.notes)


def _figures(table: Table) -> Iterator[str]:
    return (f"  {title}: {value}".replace("−", "-") for title, value in table.texts())


def _table(table: Table) -> Iterator[str]:
    rows = [
        [column.title for column in table.columns],
        [column.unit for column in table.columns],
        *table.texts(),
    ]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    signs = ["<" if table.is_text(index) else ">" for index in range(len(widths))]
    for row in rows:
        cells = (f"{text:{sign}{width}}" for text, sign, width in zip(row, signs, widths, strict=True))
        # A hyphen, so that figures can be pasted into a program.
        yield "  " + "  ".join(cells).replace("−", "-").rstrip()
