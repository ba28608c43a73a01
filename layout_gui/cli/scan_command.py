"""The options and the work of `layout-gui scan`."""

import argparse
from collections.abc import Callable
from typing import TYPE_CHECKING

from layout_gui.analysis.result import Analysis
from layout_gui.design.keys import DesignError, Key
from layout_gui.design.model import Design
from layout_gui.files import scripting
from layout_gui.measurement import scan_plane
from layout_gui.scans.scan import DEGREES, UNITS, Given, MissingScanOption

if TYPE_CHECKING:
    from layout_gui.measurement.comparing import Comparison
    from layout_gui.scans.figures import Figures

_OTHER_UNITS = {"in": "inch", "um": "µm", "μm": "µm", "degree": DEGREES, "degrees": DEGREES, "°": DEGREES}


def _unit(text: str) -> str:
    return _OTHER_UNITS.get(text.lower(), text.lower())


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="an NSI listing, columns of numbers, or a GRASP .grd or .cut")
    add("--cross", metavar="FILE", help="its cross-polar scan")
    add("--unit", type=_unit, choices=UNITS, help="of its coordinates, if the file does not say")
    add("--conjugate", action="store_true", help="its phase grows along the beam")
    add("--set", type=int, metavar="N", help="of a file with several sets of fields, from 1")
    add("--secondary", metavar="ANGLE", help="its half-angle; by default the design's, or else ALMA's")
    add(
        "--toward", nargs=2, metavar=("AZ", "EL"), help="the direction of the secondary, and of the chief ray"
    )
    add = parser.add_argument_group("against a design").add_argument
    add("--design", metavar="DESIGN", help="a file, or a preset's name")
    add("--at", metavar="PART", help="where it was taken; by default at the telescope's focus")
    add("--ahead", metavar="LENGTH", help="and how far from there toward the sky")
    add("--origin", nargs=2, metavar=("X", "Y"), help="of the chief ray in the scan, in mm; by default 0 0")
    add("--centred", action="store_true", default=None, help="its origin and direction are not known")
    add("--roll", metavar="ANGLE", help="of the scanner's x, from the design's x toward its y")


def run(
    design: Design | None,
    frequency: float | None,
    given: argparse.Namespace,
    progress: Callable[[float], None],
) -> tuple["Figures", "Comparison | None"]:
    """The figures of a scan, and its comparison with the design if there is one."""
    # Imported here, so that the other commands and the editor's start do not wait for them.
    from layout_gui.scans import reading
    from layout_gui.scans.figures import Figures, Secondary

    def number(flag: str, spec: Key, text: str | None) -> float:
        return 0.0 if text is None else scripting.value_of(f"--{flag}", spec, text)

    def pair(flag: str, spec: Key) -> tuple[float, float]:
        first, second = (number(flag, spec, text) for text in getattr(given, flag) or (None, None))
        return first, second

    for flag in ("at", "ahead", "origin", "roll", "centred", "configuration"):
        if design is None and getattr(given, flag) is not None:
            raise DesignError(f"--{flag} needs --design")
    toward = pair("toward", scan_plane.TOWARD)
    half_angle = number("secondary", scan_plane.HALF_ANGLE, given.secondary)
    ahead = number("ahead", scan_plane.AHEAD, given.ahead)
    roll = number("roll", scan_plane.ROLL, given.roll)
    placement = scan_plane.ScanPlacement(
        given.at, ahead, pair("origin", scan_plane.ORIGIN), toward, roll, bool(given.centred)
    )
    analysis = Analysis(design) if design else None
    path = analysis.path(given.path) if analysis else None
    try:
        scan = reading.read(given.file, Given(frequency, given.unit, given.conjugate, given.set), given.cross)
    except MissingScanOption as error:
        raise DesignError(f"{error}; give {' and '.join(f'--{each}' for each in error.wanted)}") from None
    figures = Figures(scan, Secondary(half_angle or scan_plane.half_angle(path), given.toward and toward))
    if not (analysis and path):
        return figures, None
    from layout_gui.measurement.comparing import Comparison

    if given.at is None and scan.place in scan_plane.places(path):
        placement = placement._replace(at=scan.place)
    return figures, Comparison(analysis, path, figures, placement, progress)
