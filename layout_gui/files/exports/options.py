"""What a user can choose about an export, and what its writer hands back."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from layout_gui.analysis.result import Analysis
from layout_gui.design.keys import Key
from layout_gui.design.model import MAIN_PATH
from layout_gui.diffraction.result import Studies
from layout_gui.drawing.sheets.page import Page
from layout_gui.reports import efficiency
from layout_gui.verdict import judging
from layout_gui.workshop import workpieces
from layout_gui.workshop.warm_layout import warmed
from layout_gui.workshop.workpieces import USUAL_PITCH

Progress = Callable[[float], None]  # gets the share that is done, and may raise to stop the export
TABLES = ("results", "prescription", "budget", "tolerances", "physical-optics")
SURFACE = "surface"  # the table of one part
PITCH = Key("number", "Between the points of a surface", "mm", 0.001, 1000)
STEM = "{stem}"  # in a companion's name, that of the file itself


class ExportOptions(NamedTuple):
    """The choices for an export. Each format reads those that apply to it."""

    paper: str | None = None
    scale: float | None = None
    frequency: float | None = None
    path: str = MAIN_PATH
    table: str = TABLES[0]
    warm: bool = False
    part: str | None = None  # a mirror, a lens or a horn, alone
    pitch: float = USUAL_PITCH  # mm, of a surface's points
    progress: Progress = lambda share: None
    studies: Studies | None = None  # what physical optics has found already

    def subject(self, analysis: Analysis) -> Analysis:
        """The analysis that the writers get: at 20 °C if `warm` is set, and else as it operates."""
        return warmed(analysis) if self.warm else analysis

    def with_figures(self, subject: Analysis) -> "ExportOptions":
        """These options with the results of physical optics, which the assembly's sheet gives."""
        cold, studies = subject.cold, self.studies or Studies()
        frequency = self.frequency or cold.design.shaping_frequency
        for path in efficiency.judged_paths(cold):
            studies.attempt(cold, path, frequency, lambda _: self.progress(0.0), brief=True)
        judging.verify(cold, lambda _: self.progress(0.0), brief=True, known=studies)
        return self._replace(studies=studies)

    def pages(self, subject: Analysis) -> list[Page]:
        """The finished sheets of the part, or of the assembly with its physical optics."""
        return (self.with_figures(subject) if self.part is None else self).preview(subject)

    def preview(self, subject: Analysis) -> list[Page]:
        """The sheets with only the figures that `studies` already holds."""
        from layout_gui.drawing.sheets import part_sheet, sheet, title_block

        if self.part is None:
            pages = sheet.compose(subject, self.paper, self.scale, self.frequency, self.studies)
        else:
            pages = [part_sheet.compose(subject, self.part, self.paper, self.scale)]
        title_block.finish(pages, subject)
        return pages

    def all_sheets(self, subject: Analysis) -> list[Page]:
        """The assembly's sheets and then each part's, numbered as one document."""
        from layout_gui.drawing.sheets import part_sheet, sheet, title_block

        pages = sheet.compose(subject, self.paper, self.scale, self.frequency, self.studies)
        for name in workpieces.names(subject):
            self.progress(0.0)
            pages.append(part_sheet.compose(subject, name, self.paper))
        title_block.finish(pages, subject)
        return pages


class Written(NamedTuple):
    """What a writer hands back besides the file itself."""

    notes: Sequence[str]  # what a user should know about the file
    companions: Mapping[str, str | bytes]  # the files that belong beside it, by name


def further_sheets(suffix: str, contents: Sequence[bytes]) -> Written:
    """The sheets after the first as companion files, for a format that holds only one sheet."""
    names = {f"{STEM}-sheet-{number}{suffix}": content for number, content in enumerate(contents[1:], 2)}
    return Written([f"The further sheets are beside it: {', '.join(names)}."] if names else [], names)
