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
_PADDING, _WIDEST_CELL, _LONGEST_LINE = 0.9, 26.0, 75.0
_SMALLEST_TABLE, _LARGEST_TABLE = 0.75, 0.9
_SHORT_TABLE = 12  # rows
_RULE, _FAINT = Pen(0.25), Pen(0.13, grey=0.6)


class Cell(NamedTuple):
    """Something that cannot be split, with the least room that it needs."""

    width: float
    height: float
    put: Callable[[Page, Bounds], None]


def free_area(paper: str) -> Bounds:
    """Inside the frame, and over the title block."""
    wide, high, size = PAPERS[paper]
    left, bottom, right, top = frame_of(Page("", wide, high))
    return left, bottom + title_block.HEIGHT * size, right, top


class Flow:
    def __init__(self, title: str, paper: str) -> None:
        self.title, self.paper, self.size = title, paper, PAPERS[paper].size
        self.pages: list[Page] = []
        self._waiting: list[Bounds] = []
        self.turn()

    def turn(self) -> None:
        self.page = Page(self.title, *PAPERS[self.paper][:2], Caption(KIND, self.paper))
        self.pages.append(self.page)
        self._enter(free_area(self.paper))
        self._start = self.left, self.y
        self._widest = self.room

    def keep_to(self, areas: Sequence[Bounds]) -> None:
        """What is still free of this sheet, in the order in which to fill it."""
        self._enter(areas[0])
        self._waiting = list(areas[1:])

    def _enter(self, area: Bounds) -> None:
        left, bottom, right, top = area
        self.left, self.right = left + self.size, right - self.size
        self.bottom, self.y = bottom + self.size / 2, top - self.size / 2

    @property
    def room(self) -> float:
        return self.right - self.left

    def need(self, height: float, wide: float = 0.0) -> bool:
        """Move on to where there is so much room, or to an empty sheet. Returns whether it has moved."""
        moved = False
        while (self.y - height < self.bottom or wide > self.room + 1e-6) and (
            self.left,
            self.y,
        ) != self._start:
            moved = True
            if self._waiting:
                self.keep_to(self._waiting)
            else:
                self.turn()
        return moved

    def cells(self, cells: Iterable[Cell]) -> None:
        """In rows, each of which shares out its spare width."""
        waiting = list(cells)
        while waiting:
            self.need(waiting[0].height, waiting[0].width)
            row = [waiting.pop(0)]
            while waiting and waiting[0].height <= self.y - self.bottom:
                if sum(cell.width for cell in (*row, waiting[0])) > self.room:
                    break
                row.append(waiting.pop(0))
            height = max(cell.height for cell in row)
            x, spare = self.left, (self.room - sum(cell.width for cell in row)) / len(row)
            for cell in row:
                wide = cell.width + min(spare, cell.width)
                cell.put(self.page, (x, self.y - height, x + wide, self.y))
                x += wide
            self.y -= height + self.size / 2

    def paragraphs(self, heading: str, texts: Iterable[str]) -> None:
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
        """Without its empty columns. Its title and headings are repeated on each sheet that it reaches."""
        used = [i for i in range(len(table.columns)) if any(row[i] is not None for row in table.rows)]
        headings = [column.title if column.unit == "mm" else column.heading for column in table.columns]
        texts, is_text = [headings, *table.texts()], [table.is_text(i) for i in used]
        widest = _WIDEST_CELL
        while True:
            head, *rows = [[wrapped(row[i], 1, widest) for i in used] for row in texts]
            widths = [
                _PADDING + max(width(line, 1, row is head) for row in (head, *rows) for line in row[i])
                for i in range(len(used))
            ]
            if widest < 12 or sum(widths) * _SMALLEST_TABLE * self.size <= self._widest:
                break
            widest *= 0.8
        # A short table stays in one piece.
        kept = rows if len(rows) <= _SHORT_TABLE else rows[:2]
        height = (1.7 + sum(map(_lines, (head, *kept))) * ROW * _LARGEST_TABLE) * self.size
        self.need(height, sum(widths) * _SMALLEST_TABLE * self.size)
        size = min(_LARGEST_TABLE * self.size, self.room / sum(widths))
        columns = [
            (share * min(self.room / sum(widths), 1.3 * size), text)
            for share, text in zip(widths, is_text, strict=True)
        ]
        for number, row in enumerate(rows):
            if self.need(_lines(row) * ROW * size, sum(wide for wide, _ in columns)) or not number:
                self.y -= 1.7 * self.size
                text = f"{title}, continued" if number else title
                self.page.write(text, self.left, self.y + 0.6 * self.size, self.size, bold=True)
                self._row(head, columns, size, is_head=True)
            self._row(row, columns, size)
        self.y -= self.size

    def _row(
        self, row: list[list[str]], columns: Sequence[tuple[float, bool]], size: float, is_head: bool = False
    ) -> None:
        x, top = self.left, self.y
        self.y -= _lines(row) * ROW * size
        ends = self.left, self.left + sum(wide for wide, _ in columns)
        for y in (top, self.y) if is_head else (self.y,):
            self.page.line([(end, y) for end in ends], _RULE if is_head else _FAINT)
        for lines, (wide, is_text) in zip(row, columns, strict=True):
            at = x + size * _PADDING / 2 if is_text else x + wide - size * _PADDING / 2
            for number, line in enumerate(lines, 1):
                y = top - (number * ROW - 0.36) * size
                self.page.write(line, at, y, size, bold=is_head, align=0 if is_text else 1)
            x += wide


def _lines(row: list[list[str]]) -> int:
    return max(map(len, row))
