"""The field of physical optics at one place, as CSV or as a GRASP grid."""

import os
import pathlib
from collections.abc import Iterable, Iterator
from functools import partial

import numpy as np

from layout_gui.analysis.figures.paths import AnalysedPath
from layout_gui.design.keys import DesignError
from layout_gui.diffraction import maps
from layout_gui.diffraction.result import PhysicalOptics
from layout_gui.files.atomic import replacing
from layout_gui.files.exports import Runner
from layout_gui.files.exports.options import Progress, Written
from layout_gui.geometry.vectors import Array
from layout_gui.measurement import simulated_scan
from layout_gui.measurement.simulated_scan import SimulatedScan

SUFFIXES = (".csv", ".grd")
_FLOOR = 1e-10  # of the peak's amplitude, so that a point with no field still has a number
_SUMMING = 0.8  # the share of the progress that comes before the writing
_LEAST_HELD = 0.99  # of the power; a grid that holds less gets a note
# GRASP's codes for the kind of grid and for the field's components.
_UV = 1
_XY = 3
_LUDWIG = 3


def export_field(
    path: AnalysedPath,
    found: PhysicalOptics,
    place: str,
    file: str | os.PathLike[str],
    run: Runner | None = None,
) -> list[str]:
    """Write the field at one of `maps.places`, and return what a user should know about the file.

    On any error, a file that was there stays untouched. `run` gets the slow part, as in `exports.export`.
    """
    suffix = suffix_of(file)
    maps.index_of(found, place)
    with replacing(file) as scratch:
        job = partial(_draft, path, found, place, suffix, scratch)
        written = run(job) if run else job(lambda share: None)
    return list(written.notes)


def suffix_of(file: str | os.PathLike[str]) -> str:
    """The suffix of a field's file, in lower case. An unknown one is refused."""
    suffix = pathlib.Path(file).suffix.lower()
    if suffix not in SUFFIXES:
        raise DesignError(f"{file}: the suffix of a field must be {' or '.join(SUFFIXES)}")
    return suffix


def _draft(
    path: AnalysedPath,
    optics: PhysicalOptics,
    place: str,
    suffix: str,
    scratch: pathlib.Path,
    progress: Progress,
) -> Written:
    progress(0.0)
    is_csv = suffix == ".csv"
    scan = simulated_scan.take(
        path, optics, place, "degrees" if is_csv else "sines", lambda share: progress(_SUMMING * share)
    )
    header, rows = _as_csv(scan) if is_csv else _as_grid(scan, path)
    # The byte-order mark is what makes Excel read UTF-8.
    with scratch.open("w", encoding="utf-8-sig" if is_csv else "ascii", newline="") as file:
        file.write(header)
        for number, row in enumerate(rows, 1):
            file.write(row)
            progress(_SUMMING + (1 - _SUMMING) * number / (len(scan.ticks) + 1))
        file.flush()
        # The wait for a slow disk belongs here, where it can still be cancelled.
        os.fsync(file.fileno())
    progress(1.0)
    return Written(list(_notes(scan, optics, is_csv)), {})


def _as_csv(scan: SimulatedScan) -> tuple[str, Iterator[str]]:
    """The header of a CSV file, and its rows in blocks."""
    axes = "x (mm),y (mm)" if scan.unit == "mm" else "Azimuth (°),Elevation (°)"
    header = f"{axes},Co-polar (dB),Co-polar phase (°),Cross-polar (dB),Cross-polar phase (°),Frequency (GHz)"
    row_format = f"%.9g,%.9g,%.4f,%.3f,%.4f,%.3f,{float(scan.frequency)!r}"
    if scan.distance:
        header = f"{header},Distance (mm)"
        row_format = f"{row_format},{scan.distance:.10g}"
    peak = np.abs(scan.co).max() or 1.0
    columns = list(np.meshgrid(scan.ticks, scan.ticks, indexing="ij"))
    for field in (scan.co, scan.cross):
        columns += [20 * np.log10(np.maximum(np.abs(field) / peak, _FLOOR)), np.degrees(np.angle(field))]
    return f"{header}\r\n", _rows(f"{row_format}\r\n", columns)


def _as_grid(scan: SimulatedScan, path: AnalysedPath) -> tuple[str, Iterator[str]]:
    """The header of a GRASP grid, and its rows in blocks."""
    is_plane = scan.unit == "mm"
    low, high = scan.ticks[0], scan.ticks[-1]
    count = len(scan.ticks)
    lines = [
        "VERSION: TICRA-EM-FIELD-V0.1",
        "Field data in grid",
        "WRITTEN_BY: layout-gui, by physical optics",
        f"DESIGN: {_inert(path.design.name)}",
        f"PATH: {_inert(path.name)}",
        f"SOURCE_FIELD_NAME: {_inert(scan.name)}",
        f"GRID: {'planar xy' if is_plane else 'uv'}",
        "LENGTH_UNIT: mm",
        f"ORIGIN: {_figures(scan.frame.origin[:, 0], ' ')}",
        *(f"{name}_AXIS: {_figures(axis, ' ')}" for name, axis in zip("XYZ", scan.frame.axes, strict=True)),
        f"CO_POLAR_FROM_X: {scan.polarisation:.4f} deg",
        *([] if is_plane else [f"PLANE_DISTANCE: {scan.distance:.10g}"]),
        f"SQUARED_FIELD: {'share of the power per square mm' if is_plane else 'directivity'}",
        "TIME_FACTOR: exp(+jwt)",
        "FREQUENCIES [GHz]:",
        f"  {scan.frequency:.10E}",
        "++++",
        " 1",
        f" 1 {_LUDWIG} 2 {_XY if is_plane else _UV}",
        " 0 0",
        f" {low:.10E} {low:.10E} {high:.10E} {high:.10E}",
        f" {count} {count} 0",
    ]
    columns = [scan.co.real, scan.co.imag, scan.cross.real, scan.cross.imag]
    return "\n".join(lines) + "\n", _rows(" % .7E" * 4 + "\n", columns)


def _rows(row_format: str, columns: list[Array]) -> Iterator[str]:
    """The lines of one y at a time, so that x runs fastest."""
    for row in np.transpose(columns, (2, 1, 0)):
        yield row_format * len(row) % tuple((row + 0.0).ravel().tolist())


def _inert(name: str) -> str:
    """A name escaped to one line of ASCII.

    Readers look for ++++ to end the header, and some give % a meaning, so both are escaped too.
    """
    text = name.encode("unicode_escape").decode()
    return text.replace("%", r"\x25").replace("++++", r"\x2b" * 4)


def _figures(values: Iterable[float], separator: str = ", ") -> str:
    return separator.join(f"{round(value, 6) + 0.0:.10g}" for value in values)


def _notes(scan: SimulatedScan, optics: PhysicalOptics, is_csv: bool) -> Iterator[str]:
    origin = _figures(scan.frame.origin[:, 0].round(3))
    x, y, _ = scan.frame.axes.round(4)
    if scan.unit == "mm":
        yield f"The plane is square to the beam at {scan.name}, about ({origin}), and lengths are in mm."
    else:
        yield (
            f"Directions and phases are taken from the telescope's focus at ({origin}). The field is that in "
            f"the secondary's plane, {scan.distance:g} mm away, and not at infinity."
        )
    yield (
        f"x runs along ({_figures(x)}) and y along ({_figures(y)}). "
        f"Co-polar lies {scan.polarisation:.1f}° from x toward y."
    )
    levels = "Levels are from the co-polar peak. " if is_csv else ""
    yield f"{levels}Time goes as exp(+jωt), so the phase falls along the beam."
    if scan.held < _LEAST_HELD:
        yield f"The grid holds only {100 * scan.held:.1f} % of the power that the part before it sends on."
    if not optics.holes:
        yield "The holes in the walls are left out."
    if optics.ignored:
        yield f"{optics.ignored} blocks the beam, which this field does not show."
