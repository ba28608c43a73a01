"""The assembly's sheets: chooses the paper and a standard scale, and the order of what is on them."""

from collections.abc import Iterator

from layout_gui.analysis.result import Analysis
from layout_gui.design.keys import DesignError
from layout_gui.diffraction.result import Studies
from layout_gui.drawing.primitives import Angle, Bounds, Length, Picture
from layout_gui.drawing.sheets import sheet_cells, sheet_marks, sheet_pictures, sheet_tables, sheet_text
from layout_gui.drawing.sheets.page import PAPERS, SCALES, Page, scale_text
from layout_gui.drawing.sheets.sheet_flow import Flow, Placeable, free_area
from layout_gui.drawing.sheets.sheet_pictures import ISOMETRIC
from layout_gui.drawing.views import dimensions, folded
from layout_gui.geometry.views import FOLDED, TOP, View
from layout_gui.reports import tables
from layout_gui.verdict.judging import Verdict

# In type sizes.
_SHORTEST_LEG = 5.0  # to dimension in the folded view; the unfolded one has them all
_BESIDE = 12.0  # more width for the folded view, where there is room, for the names of its plates
_LEAST_TEXT = 30.0  # the width of a column that is worth filling
_WANTED_SCALE = 0.5  # a larger paper is taken if it allows this scale


def parse_scale(text: str) -> float:
    """The standard scale that a text such as "1:2" stands for. Raises `DesignError` for any other."""
    known = {scale_text(scale): scale for scale in SCALES}
    if text.replace(" ", "") not in known:
        raise DesignError(f"'{text}' is not a standard scale, such as 2:1, 1:1, 1:2, 1:5 or 1:10")
    return known[text.replace(" ", "")]


def compose(
    analysis: Analysis,
    paper: str | None = None,
    scale: float | None = None,
    frequency: float | None = None,
    studies: Studies | None = None,
) -> list[Page]:
    """The sheets of the assembly, for `title_block.finish`.

    By default on A3, or on A2 if that allows 1:2; at the largest scale that fits, in mid-band.
    """
    design = analysis.design
    frequency = frequency or design.shaping_frequency
    pictures = {view: folded.draw(analysis, view, frequency) for view in (FOLDED, TOP)}
    usual_papers = ("A3", "A2", "A1") if scale else ("A3", "A2")
    papers = (paper,) if paper else usual_papers
    choices = [_Sheets(analysis, pictures, name, frequency) for name in papers]
    fallback = choices[-1] if scale else choices[0]
    fitting = (each for each in choices if each.largest_scale >= (scale or _WANTED_SCALE))
    return next(fitting, fallback).compose(scale, studies)


class _Sheets:
    """The layout of the assembly's sheets on one size of paper."""

    def __init__(
        self, analysis: Analysis, pictures: dict[View, Picture], paper: str, frequency: float
    ) -> None:
        self.analysis = analysis
        self.pictures = pictures
        self.paper = paper
        self.frequency = frequency
        self.size = PAPERS[paper].size
        left, bottom, right, top = free_area(paper)
        self.width = right - left
        self.height = top - bottom
        self.bounds = {view: picture.bounds() for view, picture in pictures.items()}
        self.largest_scale = next((s for s in SCALES if self._fits_under(s) or self._fits_beside(s)), 0.0)

    def _aligned(self, view: View) -> Bounds:
        """A view's bounds, widened to those of both the folded and the top view."""
        lefts, _, rights, _ = zip(*self.bounds.values(), strict=True)
        return min(lefts), self.bounds[view][1], max(rights), self.bounds[view][3]

    def _fits_under(self, scale: float) -> bool:
        """Whether the top view can lie where first-angle projection has it."""
        widths, heights = zip(
            *(sheet_cells.needs(self._aligned(view), scale, self.size) for view in self.bounds), strict=True
        )
        return bool(max(widths) <= self.width and sum(heights) <= self.height)

    def _fits_beside(self, scale: float) -> bool:
        """Whether the folded and the top view fit side by side."""
        widths, heights = zip(
            *(sheet_cells.needs(bounds, scale, self.size) for bounds in self.bounds.values()), strict=True
        )
        wide = sum(max(each, sheet_cells.NARROWEST * self.size) for each in widths)
        return bool(wide <= self.width and max(heights) <= self.height)

    def compose(self, scale: float | None, studies: Studies | None) -> list[Page]:
        """The pages at `scale`, or else at the largest that fits."""
        scale = scale or self.largest_scale or SCALES[-1]
        if scale > self.largest_scale:
            hint = (
                f"; the largest that does is {scale_text(self.largest_scale)}" if self.largest_scale else ""
            )
            raise DesignError(f"at {scale_text(scale)} the views do not fit on {self.paper}{hint}")
        analysis = self.analysis
        size = self.size
        cold = self.analysis.cold
        flow = Flow(analysis.design.name, self.paper)
        flow.page.caption = flow.page.caption._replace(scale=scale)
        folds = sheet_pictures.Folds(analysis, self.pictures[FOLDED])
        left_over = self._first_views(flow, folds, scale)
        sheet_text.key(flow)
        sheet_text.notes(flow, cold)
        sheet_text.figures(flow, Verdict(cold, studies), self.frequency)
        flow.cells(sheet_cells.strip(analysis, path, self.frequency, size) for path in analysis.paths)
        flow.cells([*left_over, *(sheet_cells.true_view(analysis, each, size) for each in folds.apart)])
        flow.table("Optical parts: n is the normal", tables.prescription(analysis))
        flow.table(
            "Datums and surroundings: n is the axis or normal, u is along the first size",
            sheet_tables.places(analysis),
        )
        flow.table("Materials and tolerances", sheet_tables.making(analysis))
        return flow.pages

    def _first_views(self, flow: Flow, folds: sheet_pictures.Folds, scale: float) -> list[Placeable]:
        """Put the folded, top and isometric views in columns from the left of the first sheet.

        Returns the isometric view if it finds no room.
        """
        size = self.size
        top_is_under = self._fits_under(scale)
        front, top = (self._view(view, folds, scale, top_is_under) for view in (FOLDED, TOP))
        spare = self.width - front.width - (0 if top_is_under else top.width)
        front = front._replace(width=front.width + min(spare, _BESIDE * size))
        columns = [[front, top]] if top_is_under else [[front], [top]]
        beside = self.width - sum(max(cell.width for cell in column) for column in columns)
        left_over = []
        for isometric in self._isometrics(scale):
            fits_height = top.height + isometric.height <= self.height
            if not top_is_under and fits_height and isometric.width <= top.width + beside:
                columns[-1].append(isometric)
                break
            if isometric.width <= beside:
                columns.append([isometric])
                break
        else:
            left_over = [isometric]
        self._put_columns(flow, columns)
        return left_over

    def _put_columns(self, flow: Flow, columns: list[list[Placeable]]) -> None:
        """Draw columns of cells from the top left, and keep the flow to the room that they leave."""
        size = self.size
        left, bottom, right, upper = free_area(self.paper)
        x = left
        lowest = upper
        for column in columns:
            y = upper
            wide = max(cell.width for cell in column)
            extra = (self.height - sum(cell.height for cell in column)) / len(column)
            for cell in column:
                high = cell.height + min(extra, 3 * size)
                cell.put(flow.page, (x, y - high, x + wide, y))
                y -= high
            x = x + wide
            lowest = min(lowest, y)
        if right - x < _LEAST_TEXT * size:
            flow.keep_to([(left, bottom, right, lowest)])
        else:
            flow.keep_to([(x, bottom, right, upper), (left, bottom, x, lowest)])

    def _isometrics(self, most: float) -> Iterator[Placeable]:
        """The isometric view at the largest scale that it may have, and at the next smaller."""
        size = self.size
        picture = sheet_pictures.isometric(self.analysis, self.frequency)
        bounds = picture.bounds()
        first = SCALES.index(
            sheet_cells.largest_scale(bounds, (self.width / 2, self.height - 2 * size), size, most)
        )
        for scale in SCALES[first : first + 2]:
            marked = sheet_marks.marked(picture, self.analysis, ISOMETRIC, size / scale)
            title = f"Isometric view, {scale_text(scale)}, from (1, −1, 1)"
            yield sheet_cells.view(title, marked, [], bounds, scale, size)

    def _view(self, view: View, folds: sheet_pictures.Folds, scale: float, aligned: bool) -> Placeable:
        """The cell of the folded or the top view, with its dimensions and marks."""
        analysis = self.analysis
        size = self.size / scale
        gap = sheet_cells.GAP * size
        listed: list[Length | Angle] = list(dimensions.holes(analysis, view, gap))
        lengths = list(dimensions.keepouts(analysis, view, gap))
        if view is FOLDED:
            # Branches crowd round a grid or splitter, so its legs are left to the other views.
            forks = {branch.origin for branch in analysis.design.branches}
            crowded = {leg.visit.name for leg in analysis.scene.legs if forks & set(leg.ends)}
            lengths += [leg for leg in folds.legs(gap) if leg.owner not in crowded]
            listed += folds.plain
        else:
            given = {each.owner for each in dimensions.holes(analysis, FOLDED, gap)}
            listed = [each for each in listed if each.owner not in given]
        listed += [each for each in lengths if each.value > _SHORTEST_LEG * size]
        title = "Folded view, {}, from −y" if view is FOLDED else "Top view, {}, from +z"
        picture = sheet_marks.marked(self.pictures[view], analysis, view, size)
        bounds = self._aligned(view) if aligned else self.bounds[view]
        return sheet_cells.view(title.format(scale_text(scale)), picture, listed, bounds, scale, self.size)
