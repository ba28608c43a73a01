"""The assembly's figures, findings, notes and key."""

import numpy as np

from layout_gui.analysis.result import Analysis
from layout_gui.drawing.primitives import Bounds, Layer, rectangle
from layout_gui.drawing.sheets import sheet_views
from layout_gui.drawing.sheets.page import Page, width
from layout_gui.drawing.sheets.sheet_flow import ROW, Flow, Placeable
from layout_gui.reports import efficiency, headline, requirements
from layout_gui.reports.explanations import Explainer
from layout_gui.reports.formats import NONE, counted, trimmed
from layout_gui.reports.tables import Column, Table
from layout_gui.reports.tiles import NEUTRAL
from layout_gui.verdict.judging import Verdict

_AREAS = {
    Layer.MIRROR: "Mirror",
    Layer.FEED: "Horn",
    Layer.BLOCK: "Mixer block",
    Layer.LENS: "Lens, grid, window",
    Layer.PLATE: "Plate or wall",
    Layer.KEEPOUT: "Keep-out",
    Layer.ENVELOPE: "Beam's envelope",
    Layer.BEAM: "Beam within w",
    Layer.WARNING: "Warning",
    Layer.ERROR: "Error",
}
_LINES = {
    Layer.CHIEF_RAY: "Chief ray",
    Layer.WAIST: "Waist",
    Layer.HOLE: "Hole, hidden edge",
    Layer.TELESCOPE_BEAM: "Unfolded: wanted w",
    Layer.BAND_EDGE: "w at band's edges",
}
_KEY_WIDTH = 4 + max(width(text, 1) for text in (_AREAS | _LINES).values())


def notes(flow: Flow, cold: Analysis) -> None:
    """Write the band, the design's source and its notes."""
    design = cold.design
    band = dict.fromkeys(map(trimmed, (min(design.frequencies), max(design.frequencies))))
    texts = [f"Band: {' to '.join(band)} GHz; designed for {trimmed(design.shaping_frequency)} GHz."]
    texts += [f"Based on: {design.source}"] if design.source else []
    flow.paragraphs("Notes", [*texts, *design.notes.splitlines()])


def figures(flow: Flow, verdict: Verdict, frequency: float) -> None:
    """Write the headline figures, those of the worst path by each method, and every finding."""
    cold = verdict.analysis
    listed = [each for each in headline.figures(verdict, frequency) if each.value != NONE]
    columns = [Column("Figure"), Column("Value"), Column("Remark")]
    rows = [[figure.title, figure.value, figure.remark] for figure in listed]
    flow.table(f"Figures at {trimmed(frequency)} GHz, as operated", Table(columns, rows))
    flow.table("Requirements, across the band", requirements.table(verdict))
    path, outcome = efficiency.worst_known(cold, frequency, verdict.studies)
    methods = efficiency.by_method(path, frequency, outcome)
    first = Column(f"Path {path.name}" if len(cold.paths) > 1 else "Figure")
    kept = [row for row in methods.rows if not str(row[0]).startswith("Squint")]
    flow.table("By method", Table([first, *methods.columns[1:]], kept))
    if outcome is None:
        flow.paragraphs("", ["Physical optics is worked out on export."])
    elif not efficiency.is_sound(outcome):
        flow.paragraphs("", [efficiency.verdict(outcome)])
    _open_findings(flow, verdict)


def _open_findings(flow: Flow, verdict: Verdict) -> None:
    """Write every finding, and whatever else keeps the verdict from being green."""
    cold = verdict.analysis
    sentences = [f"{finding.severity.capitalize()}: {finding.message}." for finding in cold.findings]
    if cold.unmeasured:
        sentences.append(f"{cold.unmeasured:,} other pairs may touch, and were not measured.")
    sentences += [
        f"{each.text}."
        for each in Explainer(cold, searches=False).statements(verdict)
        if each.status != NEUTRAL
    ]
    sentences += [headline.UNCHECKED] if cold.design.keepouts else []
    errors = cold.error_count
    warnings = len(cold.findings) - cold.error_count
    counts = f"{counted(errors, 'error')}, {counted(warnings, 'warning')}" if cold.findings else "none"
    flow.paragraphs(f"Open findings: {counts}", sentences)


def key(flow: Flow) -> None:
    """Draw the key to the fills and the lines, in as many columns as fit."""
    size = flow.size
    entries = _AREAS | _LINES
    flow.need(0, 2 * _KEY_WIDTH * size)
    columns = int(flow.room / (_KEY_WIDTH * size))

    def put(page: Page, area: Bounds) -> None:
        left, _, _, top = area
        page.write("Key", left, top - size, size, bold=True)
        for number, (layer, text) in enumerate(entries.items()):
            x = left + number % columns * _KEY_WIDTH * size
            y = top - (1 + (1 + number // columns) * ROW) * size
            if layer in _AREAS:
                sheet_views.paint(page, rectangle(x, y - 0.15 * size, x + 2.4 * size, y + 0.85 * size), layer)
            else:
                page.line(np.array(((0, 0.35), (2.4, 0.35))) * size + (x, y), sheet_views.PENS[layer])
            page.write(text, x + 3 * size, y, size)

    rows = -(-len(entries) // columns)
    flow.cells([Placeable(columns * _KEY_WIDTH * size - 1e-6, (2 + rows * ROW) * size, put)])
