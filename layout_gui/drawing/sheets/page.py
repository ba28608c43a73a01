"""A printed page: lines and text in mm of paper, with y upward. Every format of the sheet replays it."""

import unicodedata
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from layout_gui.drawing.primitives import Bounds, rectangle
from layout_gui.geometry.vectors import Array

FONTS = ("Helvetica", "Arial", "Liberation Sans")  # these share their widths
CAP_HEIGHT = 0.72  # of the type's size
_BOLD = 1.09  # the width of bold type over that of plain
# Helvetica's widths, in thousandths of the type's size. With them a page is laid out alike on every machine.
_WIDTHS = {
    letter: width / 1000
    for letters, width in {
        "'": 191, "ijl": 222, " !,./:;I[\\]ft|": 278, '()-`r{}"': 355, "*°": 400, "Jcksvxyz^": 500,
        "0123456789#$?L_abdeghnopqu–": 556, "+<=>~×−": 584, "FTZ": 611, "&ABEKPSVXY": 667,
        "CDHNRUw": 722, "GOQØ": 778, "Mm": 833, "%": 889, "W": 944, "@…": 1015,
    }.items()
    for letter in letters
}  # fmt: skip
_USUAL_WIDTH = 0.72  # of a letter that is not listed, in type sizes
_SHRINK = 0.93  # the step by which type is made smaller until a text fits


class Paper(NamedTuple):
    """A sheet of paper on its side, in mm."""

    width: float
    height: float
    size: float  # of its type


PAPERS = {
    "A4": Paper(297, 210, 2.3),
    "A3": Paper(420, 297, 2.9),
    "A2": Paper(594, 420, 3.5),
    "A1": Paper(841, 594, 4.5),
    "Letter": Paper(279.4, 215.9, 2.3),
}
SCALES = (
    10.0,
    5.0,
    2.0,
    1.0,
    *(1 / (digit * 10**power) for power in range(7) for digit in (2, 5, 10)),
)  # ISO 5455
MARGIN = 10.0  # mm
_LEADING = 1.2  # the pitch of lines, in type sizes


def scale_text(scale: float) -> str:
    """A scale as a ratio, such as 2:1 or 1:5."""
    return f"{scale:g}:1" if scale > 1 else f"1:{1 / scale:g}"


class Pen(NamedTuple):
    """The style of a line and its fill. Widths and dashes are in mm.

    Greys run from 0 for black to 1 for white. A width of 0 draws no line.
    """

    width: float = 0.18
    fill: float | None = None
    dashes: tuple[float, ...] = ()
    grey: float = 0.0


class Line(NamedTuple):
    """A line or a polygon on a page. Further rings are a polygon's holes, or more open lines."""

    rings: tuple[Array, ...]
    pen: Pen
    closed: bool


class Text(NamedTuple):
    """One line of text on a page. `x` and `y` are the left end of the baseline."""

    text: str
    x: float
    y: float
    size: float
    bold: bool

    @property
    def width(self) -> float:
        return width(self.text, self.size, self.bold)

    @property
    def box(self) -> Bounds:
        return self.x, self.y - 0.21 * self.size, self.x + self.width, self.y + 0.79 * self.size


def width(text: str, size: float, bold: bool = False) -> float:
    """The width of a text in Helvetica, in the unit of `size`."""

    def of(letter: str) -> float:
        if unicodedata.combining(letter):
            return 0.0
        return _WIDTHS.get(letter) or (1.0 if unicodedata.east_asian_width(letter) in "WF" else _USUAL_WIDTH)

    return size * (_BOLD if bold else 1) * sum(map(of, unicodedata.normalize("NFD", text)))


def wrapped(text: str, size: float, room: float, bold: bool = False) -> list[str]:
    """The lines of a text, none wider than `room`.

    A word that is wider than the room is broken, as is a script that has no spaces.
    """
    lines: list[str] = []
    for word in text.split():
        if lines and width(f"{lines[-1]} {word}", size, bold) <= room:
            lines[-1] += f" {word}"
            continue
        lines.append("")
        for letter in [word] if width(word, size, bold) <= room else word:
            if lines[-1] and width(lines[-1] + letter, size, bold) > room:
                lines.append("")
            lines[-1] += letter
    return lines


class Caption(NamedTuple):
    """The facts that a title block gives of its own sheet."""

    kind: str = ""  # of document
    paper: str = ""
    scale: float | None = None  # None where each view gives its own
    part: str | None = None  # the one that it is a drawing of


@dataclass
class Page:
    """One sheet, as the lines and the texts that have been put on it."""

    title: str
    width: float
    height: float
    caption: Caption = field(default_factory=Caption)
    lines: list[Line] = field(default_factory=list)
    texts: list[Text] = field(default_factory=list)

    def line(self, points: object, pen: Pen, closed: bool = False, holes: tuple[Array, ...] = ()) -> None:
        self.lines.append(Line((np.array(points, dtype=float), *holes), pen, closed))

    def box(self, bounds: Bounds, pen: Pen) -> None:
        self.line(rectangle(*bounds), pen, closed=True)

    def write(
        self, text: str, x: float, y: float, size: float, *, bold: bool = False, align: float = 0
    ) -> None:
        """Add a line of text with its baseline at `y`.

        `align` is 0 where `x` is the text's left end, 0.5 for its middle and 1 for its right end.
        """
        if text:
            self.texts.append(Text(text, x - align * width(text, size, bold), y, size, bold))

    def fill(self, text: str, area: Bounds, size: float, *, bold: bool = False) -> None:
        """Write all of a text from the top of an area, in smaller type if it needs that."""
        left, bottom, right, top = area
        lines = wrapped(text, size, right - left, bold)
        while (len(lines) - 1) * _LEADING * size + size > top - bottom:
            size *= _SHRINK
            lines = wrapped(text, size, right - left, bold)
        for number, line in enumerate(lines):
            self.write(line, left, top - (0.8 + number * _LEADING) * size, size, bold=bold)


def frame_of(page: Page) -> Bounds:
    """The frame round a page's drawing, inside the margin."""
    return MARGIN, MARGIN, page.width - MARGIN, page.height - MARGIN
