"""Fills sheets from the top down with views, paragraphs and tables, and starts another when one is full."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from layout_gui.drawing.primitives import Bounds
from layout_gui.drawing.sheets import title_block
from layout_gui.drawing.sheets.page import PAPERS, Caption, Page, Pen, frame_of, width, wrapped
from layout_gui.reports.tables import Table

KIND = "Assembly drawing"
# In type sizes.
ROW = 1.42  # the pitch of lines
_PADDING = 0.9  # between a table's columns
_WIDEST_CELL = 26.0  # a wider cell is wrapped
_LONGEST_LINE = 75.0  # of a paragraph
_SMALLEST_TABLE = 0.75  # the least size of a table's type
_LARGEST_TABLE = 0.9  # and the greatest
_SHORT_TABLE = 12  # rows
_RULE = Pen(0.25)
_FAINT = Pen(0.13, grey=0.6)
_NARROWEST_WRAP = 12  # in type sizes; once cells are wrapped to less, they are narrowed no further
_NARROWING = 0.8  # the step by which cells are narrowed until a table fits
_TITLE_HEIGHT = 1.7  # of a table, in type sizes


class Placeable(NamedTuple):
    """A block that cannot be split: the least room that it needs, in mm, and the function that draws it."""

    width: float
    height: float
    put: Callable[[Page, Bounds], None]


def free_area(paper: str) -> Bounds:
    """The area of a sheet that lies inside the frame and over the title block, in mm."""
    wide, high, size = PAPERS[paper]
    left, bottom, right, top = frame_of(Page("", wide, high))
    return left, bottom + title_block.HEIGHT * size, right, top


class Flow:
    """The sheets of a document, and the place that the filling has reached: the height `y` on `page`."""

    def __init__(self, title: str, paper: str) -> None:
        self.title = title
        self.paper = paper
        self.size = PAPERS[paper].size
        self.pages: list[Page] = []
        self._waiting: list[Bounds] = []
        self.turn()

    def turn(self) -> None:
        """Start a new sheet."""
        self.page = Page(self.title, *PAPERS[self.paper][:2], Caption(KIND, self.paper))
        self.pages.append(self.page)
        self._enter(free_area(self.paper))
        self._start = self.left, self.y
        self._widest = self.room

    def keep_to(self, areas: Sequence[Bounds]) -> None:
        """Fill only these areas of the present sheet, in their order."""
        self._enter(areas[0])
        self._waiting = list(areas[1:])

    def _enter(self, area: Bounds) -> None:
        left, bottom, right, top = area
        self.left = left + self.size
        self.right = right - self.size
        self.bottom = bottom + self.size / 2
        self.y = top - self.size / 2

    @property
    def room(self) -> float:
        """The width of the area that is being filled, in mm."""
        return self.right - self.left

    def need(self, height: float, wide: float = 0.0) -> bool:
        """Move on to where there is so much room, or to an empty sheet. Returns whether it has moved."""
        moved = False
        while self.y - height < self.bottom or wide > self.room + 1e-6:
            if (self.left, self.y) == self._start:
                break
            moved = True
            if self._waiting:
                self.keep_to(self._waiting)
            else:
                self.turn()
        return moved

    def cells(self, cells: Iterable[Placeable]) -> None:
        """Put cells in rows, each of which shares out its spare width."""
        waiting = list(cells)
        while waiting:
            self.need(waiting[0].height, waiting[0].width)
            row = [waiting.pop(0)]
            while waiting and waiting[0].height <= self.y - self.bottom:
                if sum(cell.width for cell in (*row, waiting[0])) > self.room:
                    break
                row.append(waiting.pop(0))
            height = max(cell.height for cell in row)
            x = self.left
            spare = (self.room - sum(cell.width for cell in row)) / len(row)
            for cell in row:
                wide = cell.width + min(spare, cell.width)
                cell.put(self.page, (x, self.y - height, x + wide, self.y))
                x += wide
            self.y -= height + self.size / 2

    def paragraphs(self, heading: str, texts: Iterable[str]) -> None:
        """Write a bold heading and paragraphs with hanging indents."""
        size = self.size
        self.need(2 * ROW * size, 24 * size)
        for number, text in enumerate((heading, *texts)):
            room = min(self.room, _LONGEST_LINE * size) - size
            for index, line in enumerate(wrapped(text, size, room, bold=not number)):
                self.need(ROW * size, room + size)
                self.y -= ROW * size
                self.page.write(
                    line, self.left + size * bool(index), self.y + size / 3, size, bold=not number
                )
        self.y -= size

    def table(self, title: str, table: Table) -> None:
        """Write a table without its empty columns.

        Its title and headings repeat on each sheet that it reaches.
        """
        used = [i for i in range(len(table.columns)) if any(row[i] is not None for row in table.rows)]
        headings = [column.title if column.unit == "mm" else column.heading for column in table.columns]
        texts = [headings, *table.texts()]
        is_text = [table.is_text(i) for i in used]
        (head, *rows), widths = self._wrapped_cells(texts, used)
        # A short table stays in one piece.
        kept = rows if len(rows) <= _SHORT_TABLE else rows[:2]
        height = (_TITLE_HEIGHT + sum(map(_line_count, (head, *kept))) * ROW * _LARGEST_TABLE) * self.size
        self.need(height, sum(widths) * _SMALLEST_TABLE * self.size)
        size = min(_LARGEST_TABLE * self.size, self.room / sum(widths))
        columns = [
            (share * min(self.room / sum(widths), 1.3 * size), text)
            for share, text in zip(widths, is_text, strict=True)
        ]
        for number, row in enumerate(rows):
            if self.need(_line_count(row) * ROW * size, sum(wide for wide, _ in columns)) or not number:
                self.y -= _TITLE_HEIGHT * self.size
                text = f"{title}, continued" if number else title
                self.page.write(text, self.left, self.y + 0.6 * self.size, self.size, bold=True)
                self._row(head, columns, size, is_head=True)
            self._row(row, columns, size)
        self.y -= self.size

    def _wrapped_cells(
        self, texts: list[list[str]], used: list[int]
    ) -> tuple[list[list[list[str]]], list[float]]:
        """The rows with each cell of the columns `used` as lines, and those columns' widths in type sizes.

        The first row is the head. Cells are wrapped ever narrower until the table fits an empty sheet.
        """
        widest = _WIDEST_CELL
        while True:
            head, *rows = [[wrapped(row[i], 1, widest) for i in used] for row in texts]
            widths = [
                _PADDING + max(width(line, 1, row is head) for row in (head, *rows) for line in row[i])
                for i in range(len(used))
            ]
            if widest < _NARROWEST_WRAP or sum(widths) * _SMALLEST_TABLE * self.size <= self._widest:
                return [head, *rows], widths
            widest *= _NARROWING

    def _row(
        self, row: list[list[str]], columns: Sequence[tuple[float, bool]], size: float, is_head: bool = False
    ) -> None:
        """Write one row of wrapped cells. Each column is given as its width and whether it holds text."""
        x = self.left
        top = self.y
        self.y -= _line_count(row) * ROW * size
        ends = self.left, self.left + sum(wide for wide, _ in columns)
        for y in (top, self.y) if is_head else (self.y,):
            self.page.line([(end, y) for end in ends], _RULE if is_head else _FAINT)
        for lines, (wide, is_text) in zip(row, columns, strict=True):
            at = x + size * _PADDING / 2 if is_text else x + wide - size * _PADDING / 2
            for number, line in enumerate(lines, 1):
                y = top - (number * ROW - 0.36) * size
                self.page.write(line, at, y, size, bold=is_head, align=0 if is_text else 1)
            x += wide


def _line_count(row: list[list[str]]) -> int:
    return max(map(len, row))
