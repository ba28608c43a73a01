"""A scan as columns of numbers: an NSI listing, or whatever a person or a spreadsheet has saved."""

import csv
import itertools
import re
from typing import NamedTuple

import numpy as np

from layout_gui.errors import DesignError
from layout_gui.geometry.vectors import Array
from layout_gui.scans.scan import DEGREES, UNITS, Given, Scan, ScanGrid, gridded, refuse_size, settled

_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?|-?(inf|nan)", re.I)
_SEPARATORS = (";", "\t", "|", None, ",")  # None for spaces
_MOST_HEADER = 2000  # lines
_LONGEST_ROW = 1000  # characters; a longer line is no row of a scan
_HIGHEST_LEVEL = 1000  # dB
# Phases that stay within the first of these and span more than the second may be in radians.
_OVER_A_TURN = 6.3
_NEARLY_A_TURN = 6
_UNITS = {
    "mm": r"mm|millimet\w+",
    "cm": r"cm|centimet\w+",
    "m": r"m|met(?:er|re)s?",
    "inch": r"in|inch(?:es)?",
    "µm": r"[µu]m|microns?",
    DEGREES: r"deg\w*|°",
}
# What each heading can mean, in the order in which they are tried.
_ROLES = {
    "frequency": r"^freq",
    "distance": r"^distance",
    "cross phase": r"(cross|^x-?pol|^cx).*(phase|pha\b)",
    "cross amplitude": r"cross|^x-?pol|^cx",
    "phase": r"phase|^pha?\b|^arg",
    "amplitude": r"amp|mag|^co\b|co-?pol|level|power|intens|\bdb",
    "real": r"^re(al)?\b",
    "imaginary": r"^im(ag\w*)?\b",
    "x": r"^x\b|^az",
    "y": r"^y\b|^el",
}
_PLAIN = ("x", "y", "amplitude", "phase")  # the roles of four columns with no headings
_POWER = r"pow|intens|\b[mµun]?w\b|watt"
_LINEAR = r"lin|\b[mµun]?[vw]\b|volt|watt|\ba\.? ?u\b|arb"
_FREQUENCY = r"(\d+(?:[.,]\d+)?)\s*GHz"


class _Table(NamedTuple):
    """The lines of a file, split into those before its numbers and the numbers themselves."""

    header: list[str]
    separator: str | None
    rows: Array
    is_number: tuple[bool, ...]  # of each column; the rows leave out those of text


def _cells(line: str, separator: str | None) -> list[str]:
    if separator is None:
        return [cell.strip('"').rstrip(",") for cell in line.split()]
    if '"' in line:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    else:
        cells = line.split(separator)
    return [cell.strip() for cell in cells if cell.strip()]


def _numbers_in(line: str, separator: str | None) -> tuple[bool, ...]:
    """Whether each cell of a line is a number."""
    if len(line) >= _LONGEST_ROW:
        return ()
    return tuple(bool(_NUMBER.fullmatch(cell)) for cell in _cells(line, separator))


def _table(text: str) -> _Table:
    """The table in a text. It starts at the first line that some separator splits as it does the next."""
    refuse_size(max(text.count("\n") - _MOST_HEADER, 0))
    lines = text.replace("−", "-").replace("\xa0", " ").splitlines()
    marked = next(
        (n + 1 for n, line in enumerate(lines[:_MOST_HEADER]) if "data starts on" in line.lower()), 0
    )
    for first in range(marked, min(len(lines), _MOST_HEADER)):
        # It has to be like the next, so that a header's own numbers are not taken for the first row.
        sample = [line for line in lines[first : first + 12] if line.strip(' \t,;"')][:3]
        for separator in _SEPARATORS:
            forms = [_numbers_in(line, separator) for line in (lines[first], *sample)]
            is_number = forms[0]
            count = sum(is_number)
            is_plain = all(is_number) and count >= 3
            is_repeated = {form for form in forms if all(form) or not is_plain} == {is_number}
            if is_repeated and (is_plain or count >= 4):
                # A first row with one bad cell is no header.
                follows_bad_row = (
                    first > marked and sum(_numbers_in(lines[first - 1], separator)) == count - 1 > 2
                )
                start = first - 1 if follows_bad_row else first
                return _Table(lines[:start], separator, _rows(lines, start, separator, is_number), is_number)
    raise DesignError(
        "it holds no columns of numbers: a scan has x, y, the amplitude in dB and the phase in degrees"
    )


def _rows(lines: list[str], first: int, separator: str | None, is_number: tuple[bool, ...]) -> Array:
    """The numbers from the line `first` on, without blank lines, comments and columns of text."""
    rows = []
    count = sum(is_number)
    for number, line in enumerate(lines[first:], first + 1):
        cells = _cells(line, separator)
        if not cells or line.lstrip().startswith(("#", "%", "!", "//", "\x1a")):
            continue
        if count < len(is_number):
            cells = list(itertools.compress(cells, is_number))
        try:
            rows.append([float(cell.replace(",", ".").replace("_", "?")) for cell in cells])
        except ValueError:
            raise DesignError(f"line {number} is not all numbers: {line.strip()[:60]}") from None
        if len(cells) != count:
            raise DesignError(f"line {number} has {len(cells)} numbers, where the others have {count}")
    refuse_size(len(rows))
    return np.array(rows)


def _headings(table: _Table) -> dict[str, tuple[int, str]]:
    """Each column's index and its heading, by its role."""
    line = next((each for each in reversed(table.header) if re.search(r"\w", each)), "").lstrip("#%!/ \t")
    line = re.sub(r"(\s+\S*pol\S*)?\s+data starts.*", "", line, flags=re.I)
    count = table.rows.shape[1]
    joined = re.sub(r"\s+(?=[(\[])", "", line)
    for cells in (_cells(line, table.separator), re.split(r"\s{2,}|[\t;,]", line.strip()), joined.split()):
        if len(cells) != len(table.is_number):
            continue
        by_role: dict[str, tuple[int, str]] = {}
        for index, cell in enumerate(itertools.compress(cells, table.is_number)):
            words = cell.lower().replace("_", " ").strip('" ')
            if role := next((role for role, pattern in _ROLES.items() if re.search(pattern, words)), None):
                by_role.setdefault(role, (index, words))
        if {*_PLAIN} <= by_role.keys() or {"x", "y", "real", "imaginary"} <= by_role.keys():
            return by_role
        if {"x", "y", "amplitude"} <= by_role.keys() and count == 3:
            raise DesignError("it has amplitudes but no phases, and a beam cannot be fitted without those")
    if not all(table.is_number):
        raise DesignError("it has columns of text, and no headings that tell x, y, amplitude and phase apart")
    if count != len(_PLAIN):
        comma = " Does it have decimal commas and commas between its columns too?" * (table.separator == ",")
        raise DesignError(
            f"it has {count} columns and no headings that tell them apart. Without those it needs four: "
            f"x, y, the amplitude in dB and the phase in degrees.{comma}"
        )
    return {role: (index, "") for index, role in enumerate(_PLAIN)}


def _unit_in(heading: str) -> str | None:
    """The unit that a heading names, or None. Beside another unit, "in" is taken for the word."""
    after = re.sub(r"^(x|y|az\w*|el\w*)\b", "", heading)
    units = [unit for unit, words in _UNITS.items() if re.search(rf"(?<![a-zµ])(?:{words})(?![a-z])", after)]
    return units[-1] if len(units) == 1 else next((unit for unit in units if unit != "inch"), None)


def _frequency_in(header: list[str]) -> float | None:
    """The one frequency in GHz that a header states, or None.

    It stands in a table of beams or after the word "frequency". A title may name the LO's as well, so it
    does not count.
    """
    text = "\n".join(header)
    beams = re.search(r"^Beam\b.*Frequency.*\n((?:.*\S.*\n)+)", text + "\n", re.M | re.I)
    if beams:
        stated = re.findall(_FREQUENCY, beams[1], re.I)
    else:
        stated = re.findall(rf"(?<!LO )\bfreq\w*\W*{_FREQUENCY}", text, re.I)
    frequencies = {float(figure.replace(",", ".")) for figure in stated}
    return frequencies.pop() if len(frequencies) == 1 else None


def _look_linear(levels: Array) -> bool:
    """Whether levels look linear and not in dB: mostly near to 0, and never under it."""
    top = levels.max()
    return bool(
        levels.min() >= 0 and (top <= 1 or (levels.min() < 0.1 * top and np.median(levels) < 0.35 * top))
    )


def _field(amplitudes: Array, phases: Array, headings: tuple[str, str]) -> Array:
    """The complex field from a column of amplitudes and one of phases, in the units of their headings."""
    if np.isnan(amplitudes).any() or np.isposinf(amplitudes).any() or not np.isfinite(phases).all():
        raise DesignError("some of its amplitudes or phases are missing")
    if "db" not in headings[0] and re.search(_LINEAR, headings[0]):
        if amplitudes.min() < 0:
            raise DesignError(
                f"its column '{headings[0]}' is linear, but has levels under 0; are they in dB?"
            )
        amplitudes = np.sqrt(amplitudes) if re.search(_POWER, headings[0]) else amplitudes
    elif "db" not in headings[0] and _look_linear(amplitudes):
        raise DesignError(
            "its levels do not look like dB. Head them 'Amplitude (dB)', 'Amplitude (linear)' or "
            "'Power (linear)'"
        )
    elif amplitudes.max() > _HIGHEST_LEVEL:
        raise DesignError(f"some of its levels are over {_HIGHEST_LEVEL} dB")
    else:
        amplitudes = 10 ** (amplitudes / 20)
    if "rad" not in headings[1]:
        may_be_radians = np.abs(phases).max() <= _OVER_A_TURN and np.ptp(phases) > _NEARLY_A_TURN
        if may_be_radians and not re.search("deg|°", headings[1]):
            raise DesignError("its phases may be in radians; head them 'Phase (rad)' or 'Phase (deg)'")
        phases = np.radians(phases)
    return amplitudes * np.exp(1j * phases)


def read(text: str, given: Given) -> Scan:
    """The scan in a text of columns. Raises `DesignError`."""
    table = _table(text)
    notes: list[str] = []
    headings = _headings(table)
    columns = {role: table.rows[:, index] for role, (index, _) in headings.items()}
    if not (np.isfinite(columns["x"]).all() and np.isfinite(columns["y"]).all()):
        raise DesignError("some of its coordinates are missing")
    frequency = _frequency_in(table.header)
    if "frequency" in columns and "ghz" in headings["frequency"][1]:
        if np.ptp(columns["frequency"]):
            raise DesignError("it holds several frequencies; save one at a time")
        frequency = float(columns["frequency"][0])
    units = {_unit_in(headings[role][1]) for role in "xy"}
    if len(units - {None}) > 1:
        raise DesignError("its two coordinates are in different units")
    if "amplitude" in columns and "phase" in columns:
        pairs = [(f"{kind}amplitude", f"{kind}phase") for kind in ("", "cross ")]
        fields = [
            _field(columns[a], columns[p], (headings[a][1], headings[p][1]))
            for a, p in pairs
            if a in columns and p in columns
        ]
    else:
        fields = [columns["real"] + 1j * columns["imaginary"]]
    grids = gridded(columns["x"], columns["y"], *fields)
    frequency, unit = settled(given, frequency, next(iter(units - {None}), None), notes)
    scaled = [ScanGrid(UNITS[unit] * grid.x, UNITS[unit] * grid.y, grid.values) for grid in grids]
    co = scaled[0]
    cross = scaled[1] if len(scaled) > 1 else None
    distance = np.inf
    if unit == DEGREES and "distance" in columns and columns["distance"][0] > 0:
        length = _unit_in(headings["distance"][1])
        distance = float(columns["distance"][0]) * UNITS[length] if length else distance
    return Scan(unit == DEGREES, frequency, co, cross, tuple(notes), distance)
