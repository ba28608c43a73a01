"""Tables as CSV and as text for the clipboard, at full precision."""

import csv
import html
import io
import itertools
import math
from functools import partial
from pathlib import Path

from layout_gui.analysis.figures import tolerances
from layout_gui.analysis.result import Analysis
from layout_gui.diffraction.result import Studies
from layout_gui.files.exports.options import ExportOptions, Progress, Written
from layout_gui.geometry.vectors import Array
from layout_gui.reports import efficiency, tables, warm_or_cold
from layout_gui.reports.tables import Cell, Column, Table
from layout_gui.workshop import workpieces

_ALWAYS_COLD = "These are figures of the beam, which exists only as the receiver operates. So they are cold."


def write(analysis: Analysis, path: Path, options: ExportOptions) -> Written:
    of_beams = options.part is None and options.table != "prescription"
    subject = analysis.cold if of_beams else analysis
    words = warm_or_cold.of(subject, options.part).plain
    if options.part is None:
        table = _table(subject, options)
        text = as_text(Table([*table.columns, Column("Dimensions")], [[*row, words] for row in table.rows]))
    else:
        text = _surface(workpieces.named(subject, options.part).points(options.pitch), words)
    # The byte-order mark is what makes Excel read UTF-8. A CAM program would stumble on it.
    path.write_text(text, encoding="utf-8" if options.part else "utf-8-sig", newline="")
    return Written([_ALWAYS_COLD] if subject is not analysis else [], {})


def _surface(points: Array, words: str) -> str:
    """The CSV text of a surface's points in mm.

    `words` says whether they are warm or cold. It is a fourth heading, so every further line is three
    numbers.
    """
    head = as_text(Table([Column(title) for title in (*"xyz", words)], []))
    return head + "%.6f,%.6f,%.6f\r\n" * len(points) % tuple((points.round(6) + 0.0).ravel().tolist())


def as_text(table: Table, delimiter: str = ",", decimal: str = ".") -> str:
    """A table as delimited text, at full precision, with `decimal` as its decimal mark."""
    text = io.StringIO()
    rows = [[column.heading for column in table.columns], *table.rows]
    csv.writer(text, delimiter=delimiter).writerows([_inert(cell, decimal) for cell in row] for row in rows)
    return text.getvalue()


def as_html(table: Table, decimal: str) -> str:
    """A table as HTML for the clipboard, with the digits that the editor shows."""

    def rounded(column: Column, cell: Cell) -> str:
        figure = column.text(cell).replace("−", "-").replace(".", decimal)
        return _inert(cell, decimal) if isinstance(cell, str) else figure

    rows = [
        [column.heading for column in table.columns],
        *(map(rounded, table.columns, row) for row in table.rows),
    ]
    lines = ("".join(f"<td>{html.escape(text)}</td>" for text in row) for row in rows)
    return f'<meta charset="utf-8"><table>{"".join(f"<tr>{line}</tr>" for line in lines)}</table>'


def _inert(cell: Cell, decimal: str) -> str:
    """A cell's text, which a spreadsheet cannot take for a formula.

    Text that starts like one gets an apostrophe first. A number that is not finite is left blank.
    """
    if isinstance(cell, str):
        return f"'{cell}" if cell.lstrip().startswith(tuple("=+-@＝＋－＠")) else cell
    return repr(float(cell) + 0.0).replace(".", decimal) if cell is not None and math.isfinite(cell) else ""


def _table(analysis: Analysis, options: ExportOptions) -> Table:
    if options.table == "prescription":
        return tables.prescription(analysis)
    if options.table == "physical-optics":
        return _methods(analysis, options.progress)
    if options.table == "tolerances":
        budget = tolerances.evaluate(analysis.design, options.path, options.frequency)
        table = tables.tolerances(budget)
        blanks = [None] * (len(table.columns) - 3)
        sums = [["All parts", title, *blanks, value] for title, value in tables.pointing_sums(budget).items()]
        return table._replace(rows=[*table.rows, *sums])
    return _budgets(analysis) if options.table == "budget" else _results(analysis)


_LEADING_COLUMNS = [Column("Path"), Column("Frequency", "GHz")]


def _results(analysis: Analysis) -> Table:
    """A row for each part, frequency and path. The figures of a whole path repeat in each of its rows."""
    rows: list[list[Cell]] = []
    for path in analysis.paths:
        beams, modes = path.beams, path.multimode
        power_inside = modes.holes | modes.elements
        for index, frequency in enumerate(analysis.design.frequencies):
            table = tables.results(path, beams, index)
            path_figures = (
                beams.secondary["edge_taper"],
                beams.coupling,
                path.scatter.cross_polar,
                path.scatter.distortion,
            )
            for row, owner in zip(table.rows, table.owners, strict=True):
                share = power_inside.get(owner, modes.secondary["spillover_efficiency"])
                rows.append(
                    [path.name, frequency, *row, *(float(values[index]) for values in (share, *path_figures))]
                )
    fractions = [
        Column(title, "fraction") for title in ("Power inside", "Coupling", "Cross-polar", "Distortion")
    ]
    return Table(
        [*_LEADING_COLUMNS, *table.columns, fractions[0], Column("Edge taper", "dB"), *fractions[1:]], rows
    )


def _methods(analysis: Analysis, progress: Progress) -> Table:
    """The figures of physical optics beside the others', for each path and frequency."""
    cases = list(itertools.product(analysis.paths, analysis.design.frequencies))
    rows: list[list[Cell]] = []

    def report(number: int, share: float) -> None:
        progress((number + share) / len(cases))

    for number, (path, frequency) in enumerate(cases):
        # None is kept, since the fields of a hundred frequencies would fill the memory.
        outcome = Studies().attempt(analysis, path, frequency, partial(report, number))
        table = efficiency.by_method(path, frequency, outcome)
        remark = None if efficiency.is_sound(outcome) else efficiency.verdict(outcome)
        rows += [[path.name, frequency, *row, remark] for row in table.rows]
    return Table([*_LEADING_COLUMNS, *table.columns, Column("Remark")], rows)


def _budgets(analysis: Analysis) -> Table:
    rows: list[list[Cell]] = [
        [path.name, frequency, *term, term.noise]
        for path in analysis.paths
        for frequency, budget in zip(analysis.design.frequencies, path.budgets, strict=True)
        for term in budget.terms
    ]
    columns = [
        Column("Part"),
        Column("Kind"),
        Column("Loss", "fraction"),
        Column("T", "K"),
        Column("Noise", "K"),
    ]
    return Table([*_LEADING_COLUMNS, *columns], rows)
