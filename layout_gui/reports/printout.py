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
    """The lines of the full report: each path at each frequency, and then the findings."""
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
    """The lines of a path's main figures, at the design's frequency of that `index`."""
    beams = path.beams
    telescope = path.route.telescope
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


def verdict(judged: Verdict) -> Iterator[str]:
    """The lines of a verdict: each requirement with its worst figure, what is in the way, and the result."""
    yield configurations.title(judged.analysis.design) + "\n"
    yield from filter(str.strip, _table(requirements.table(judged)))
    yield ""
    yield from _finding_lines(judged)
    words = {ERROR: "missed", WARNING: "warning"}
    for entry in Explainer(judged.analysis).statements(judged):
        yield f"{words.get(entry.status, 'note')}: {entry.text}"
    yield from (f"assumed: {entry}" for entry in requirements.assumptions(judged))
    tile = headline.figures(judged, judged.analysis.design.shaping_frequency).verdict
    yield f"Verdict: {tile.value.lower()} ({tile.note})"


def _finding_lines(judged: Verdict) -> Iterator[str]:
    """The lines of the findings, the advice, and a word on a poor match."""
    analysis = judged.analysis
    for finding in analysis.findings[: tables.MOST_LISTED]:
        yield f"{finding.severity}: {finding.kind}: {finding.words}"
    if rest := tables.unlisted_findings(analysis):
        yield rest
    for advice in analysis.advice:
        yield f"note: {advice.words}"
    match = tiles.match(judged, analysis.design.shaping_frequency)
    if match.status == WARNING and not match.note.startswith("unreliable"):
        yield f"note: The coupling is {match.value} ({match.remark})"


def findings(analysis: Analysis) -> Iterator[str]:
    """The lines of the findings and their count, with a note on each limit that the live figures miss."""
    live = Verdict(analysis)
    yield from _finding_lines(live)
    yield from (f"note: {each.text}" for each in Explainer(analysis).statements(live))
    errors = analysis.error_count
    counts = f"{counted(errors, 'error')}, {counted(len(analysis.findings) - errors, 'warning')}"
    shown = configurations.live_name(analysis.design)
    where = f" in the configuration '{shown}'" if shown else ""
    yield (counts if analysis.findings else "No findings") + where


def tolerances(study: Tolerances) -> Iterator[str]:
    """The lines of a path's table of tolerances, and of the pointing errors that they add up to."""
    yield f"Path '{study.path}' at {trimmed(study.frequency)} GHz\n"
    yield from _table(tables.tolerances(study))
    yield f"\nPointing error (Monte Carlo: {len(study.samples)} trials, seed {study.seed})"
    for title, value in tables.pointing_sums(study).items():
        yield f"  {title}: {fixed(value, 2)} mrad"
    yield f"Coupling lost with every error at its tolerance: {per_cent(study.coupling_loss, 2)}"


def physical_optics(design: Design, optics: "PhysicalOptics") -> Iterator[str]:
    """The lines of a path's figures by physical optics, with the Gaussian beam's for comparison."""
    from layout_gui.reports import physical_tables  # which the other commands need not wait for

    yield configurations.title(design)
    holes = "" if optics.holes else ", without the holes"
    yield f"Path '{optics.path}' at {trimmed(optics.frequency)} GHz{holes}"
    yield "\nPower, by physical optics\n"
    yield from _table(physical_tables.power(optics))
    yield f"\n{'At the secondary' if optics.illumination else 'From horn to horn'}, by physical optics\n"
    yield from _figures(physical_tables.at_secondary(optics))
    if antenna := physical_tables.antenna(optics):
        yield "\nThe antenna, from that field, with Ruze's formula and the factors of ALMA Memo 362\n"
        yield from _figures(antenna)
    yield from _comparison_and_notes(Analysis(design), optics)


def _comparison_and_notes(analysis: Analysis, optics: "PhysicalOptics") -> Iterator[str]:
    """The lines of the Gaussian beam's figures, and of the warnings and notes on physical optics."""
    path = analysis.path(optics.path)
    beams = path.at(optics.frequency)
    yield "\nFor comparison, by the Gaussian beam\n"
    yield f"  Coupling: {per_cent(float(beams.coupling[0]), 2)}"
    if optics.illumination:
        yield f"  Edge taper: {fixed(float(beams.secondary['edge_taper'][0]), 2, ' dB')}"
        yield f"  Cross-polar: {per_cent(path.cross_polar_at(optics.frequency))}"
    yield ""
    if optics.cause:
        figure = "aperture efficiency" if optics.illumination else "coupling"
        yield (
            f"warning: the {figure} is {fixed(100 * (optics.ideal - optics.efficiency), 1)} points under the "
            f"ideal {per_cent(optics.ideal, 1)}. {Explainer(analysis).shortfall(path, optics)}"
        )
    if optics.ignored:
        yield (
            f"note: {optics.ignored} blocks the beam. Physical optics sees only the path's own rims and "
            "holes, so these figures are too good"
        )
    yield "note: physical optics is lossless; absorption, ohmic loss and a splitter's share are in the budget"


def scan(figures: "Figures", compared: "Comparison | None") -> Iterator[str]:
    """The lines of a scan's figures, and of its comparison with a design if there is one."""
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
    """A table of two columns as lines of "title: value"."""
    return (f"  {title}: {value}".replace("−", "-") for title, value in table.texts())


def _table(table: Table) -> Iterator[str]:
    """A table as lines of aligned columns, under its titles and units."""
    rows = [
        [column.title for column in table.columns],
        [column.unit for column in table.columns],
        *table.texts(),
    ]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    alignments = ["<" if table.is_text(index) else ">" for index in range(len(widths))]
    for row in rows:
        cells = (
            f"{text:{alignment}{width}}"
            for text, alignment, width in zip(row, alignments, widths, strict=True)
        )
        # A hyphen, so that figures can be pasted into a program.
        yield "  " + "  ".join(cells).replace("−", "-").rstrip()
