"""What a user can choose about an export."""

from collections.abc import Callable
from typing import NamedTuple

from layout_gui.analysis.result import Analysis
from layout_gui.design.model import MAIN_PATH
from layout_gui.drawing import sheet
from layout_gui.drawing.page import Page

TABLES = ("results", "prescription", "budget", "tolerances")


class Options(NamedTuple):
    paper: str | None = None
    scale: float | None = None
    frequency: float | None = None
    path: str = MAIN_PATH
    table: str = TABLES[0]
    progress: Callable[[float], None] = lambda share: None  # may raise, to stop the export

    def page(self, analysis: Analysis) -> Page:
        return sheet.compose(analysis, self.paper, self.scale, self.frequency)
