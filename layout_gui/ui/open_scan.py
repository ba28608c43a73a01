"""The scan that is open in the editor. It is no part of the design, and is not saved with it."""

from dataclasses import dataclass

from layout_gui.measurement.scan_plane import ScanPlacement
from layout_gui.scans.figures import Figures
from layout_gui.scans.scan import Given


@dataclass(frozen=True, eq=False)
class OpenScan:
    """A scan's files, what the user has said of them, its figures, and its place in the design."""

    file: str
    cross: str | None  # the file of the cross-polar scan
    given: Given
    figures: Figures
    placement: ScanPlacement
    path: str  # the name of the beam path on which it was taken
