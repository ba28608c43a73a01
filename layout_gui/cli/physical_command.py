"""The options and the work of `layout-gui physical-optics`."""

import argparse
import errno
import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from layout_gui.analysis.figures.paths import AnalysedPath
from layout_gui.analysis.result import Analysis
from layout_gui.design.keys import DesignError, suggestion
from layout_gui.design.model import Design
from layout_gui.errors import NoSolution
from layout_gui.files.exports.options import Progress, Written

if TYPE_CHECKING:
    from layout_gui.diffraction.result import PhysicalOptics

PATIENCE = 0.5  # s, before a bar appears
_BAR_WIDTH = 30  # characters


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--no-holes", action="store_true", help="leave out the holes in plates and enclosures")
    add("-o", "--output", metavar="FILE", help="also write a field, as .csv or as a GRASP .grd")
    add("--at", metavar="PART", help="where that field is taken; by default at the secondary or the far horn")


def run(
    design: Design, frequency: float | None, given: argparse.Namespace
) -> tuple[AnalysedPath, "PhysicalOptics"]:
    """The chosen path and its physical optics. Bad arguments are refused before the slow work begins."""
    # Imported here, so that the other commands and the editor's start do not wait for them.
    from layout_gui.diffraction import result, solving

    _check_output(given)
    analysis = Analysis(design)
    frequency = frequency or design.shaping_frequency
    holes = not given.no_holes
    try:
        path = analysis.path(given.path)
        if given.at is not None:
            places = [stage.name for stage in solving.plan_for(analysis, path, frequency, holes).stages]
            if given.at not in places:
                hint = suggestion(given.at, places)
                raise DesignError(f"--at: the field of '{path.name}' does not meet '{given.at}'; {hint}")
        with bar("Physical optics") as progress:
            return path, result.evaluate(analysis, path, frequency, holes, progress)
    except solving.NotConverged as error:
        raise NoSolution(f"{given.design}: {error}") from None
    except DesignError as error:
        raise DesignError(f"{given.design}: {error}") from None


def _check_output(given: argparse.Namespace) -> None:
    from layout_gui.files.exports import fields

    if given.output is not None:
        fields.suffix_of(given.output)
        if not os.path.isdir(os.path.dirname(given.output) or os.curdir):
            raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), given.output)
    elif given.at is not None:
        raise DesignError("--at says where a field is taken, so it needs -o FILE")


def write_field(path: AnalysedPath, optics: "PhysicalOptics", given: argparse.Namespace) -> list[str]:
    """Write the field if -o asks for it, and return the notes on its file."""
    from layout_gui.files.exports import fields

    if given.output is None:
        return []
    place = optics.solution.steps[-1].stage.name if given.at is None else given.at
    return fields.export_field(path, optics, place, given.output, _with_a_bar)


def summary(design: Design) -> str:
    """One line with the efficiency of the design's worst path, or with why there is none."""
    from layout_gui.reports import efficiency

    with bar("Physical optics") as progress:
        return efficiency.of_design(design, progress)


def _with_a_bar(job: Callable[[Progress], Written]) -> Written:
    with bar("Writing the field") as progress:
        return job(progress)


@contextmanager
def bar(title: str) -> Iterator[Progress]:
    """Yield a progress callback that draws a bar on standard error, and wipe the bar at the end.

    It shows only on a terminal, since a log would keep every state of it.
    """
    is_terminal = getattr(sys.stderr, "isatty", bool)()
    start = time.monotonic()
    shown = ""

    def show(share: float) -> None:
        nonlocal shown
        line = f"{title} [{'#' * int(share * _BAR_WIDTH):<{_BAR_WIDTH}}] {int(100 * share):3} %"
        if is_terminal and line != shown and time.monotonic() - start >= PATIENCE:
            print(f"\r{line}", end="", file=sys.stderr, flush=True)
            shown = line

    try:
        yield show
    finally:
        if shown:
            print(f"\r{' ' * len(shown)}\r", end="", file=sys.stderr, flush=True)
