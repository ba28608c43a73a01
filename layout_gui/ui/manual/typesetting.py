"""Sets a page of Markdown in type. Qt reads it, but leaves it cramped, and its headings without anchors."""

import itertools
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, QRegularExpression, Qt, QUrl
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontDatabase,
    QImage,
    QPainter,
    QTextBlock,
    QTextBlockFormat,
    QTextCharFormat,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextFrameFormat,
    QTextLength,
    QTextTable,
)

from layout_gui.drawing.palette import Theme
from layout_gui.files import manual

_Property, _Feature = QTextFormat.Property, QTextDocument.MarkdownFeature
_DIALECT = _Feature.MarkdownDialectGitHub | _Feature.MarkdownNoHTML
_HEADINGS = {
    1: (1.9, 0),
    2: (1.4, 26),
    3: (1.15, 18),
}  # by level: the size against the text's, and the gap above
JOINER = "\N{WORD JOINER}"  # unseen after each hyphen of code, so that no line ends inside a --flag
_SMALL = 0.93  # the size in tables and of code, against the text's
_GAP = 12  # pixels under a paragraph
_LEADING = 3  # pixels between lines
_MARGIN = 28  # pixels
_MEASURE = 64  # the widest that a page grows, in heights of its letters


class Run(NamedTuple):
    """Characters that have one format."""

    start: int
    text: str
    style: QTextCharFormat


def parsed(file: Path) -> QTextDocument:
    document = QTextDocument()
    document.setMarkdown(manual.read(file), _DIALECT)
    return document


def matches(document: QTextDocument, sought: str) -> list[QTextCursor]:
    """The places where the text occurs, in any letter case."""
    pattern = QRegularExpression(
        f"{JOINER}?".join(map(QRegularExpression.escape, sought)),
        QRegularExpression.PatternOption.CaseInsensitiveOption,
    )
    found, cursor = [], QTextCursor(document)
    while sought and not (cursor := document.find(pattern, cursor)).isNull():
        found.append(cursor)
    return found


@lru_cache(maxsize=8)
def _image(file: str) -> QImage:
    return QImage(file)


class Typeset(QTextDocument):
    """A page, or one picture at its full size. Its links are whole URLs."""

    def __init__(self, file: Path, font: QFont, theme: Theme, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.file, self.theme, self.is_picture = file, theme, manual.is_picture(file)
        self.setUndoRedoEnabled(False)
        self.setDefaultFont(font)
        self.setIndentWidth(26)
        self.setMarkdown(manual.read(file), _DIALECT)
        self._frame_code()
        for table in self.rootFrame().childFrames():
            if isinstance(table, QTextTable):
                self._rule(table)
        for block in self.blocks():
            self._space(block)
            for run in reversed(self.runs(block)):
                self._style(block, run)
        headings = [block for block in self.blocks() if block.blockFormat().headingLevel()]
        self.headings = dict(zip(manual.anchors([each.text() for each in headings]), headings, strict=True))
        self.pictures = [
            run for block in self.blocks() for run in self.runs(block) if run.style.isImageFormat()
        ]

    def blocks(self) -> Iterator[QTextBlock]:
        return (self.findBlockByNumber(number) for number in range(self.blockCount()))

    def runs(self, block: QTextBlock) -> list[Run]:
        fragments = (each.fragment() for each in block)  # type: ignore[attr-defined]
        return [Run(each.position(), each.text(), each.charFormat()) for each in fragments]

    def fit(self, width: int, pixel_ratio: float) -> None:
        """Centre the page in that width, with its pictures no wider than its text."""
        letter = self.defaultFont().pointSizeF() * 4 / 3
        measure = max(1, min(width - 2 * _MARGIN, round(_MEASURE * letter)))
        if self.is_picture and self.pictures:
            measure = round(_image(str(self.file)).width() / pixel_ratio)
        side, frame = max(_MARGIN, (width - measure) // 2), self.rootFrame().frameFormat()
        frame.setMargin(_MARGIN)
        frame.setLeftMargin(side)
        frame.setRightMargin(side)
        self.rootFrame().setFrameFormat(frame)
        for run in self.pictures:
            self._scale(run, measure, pixel_ratio)

    def overflows(self, width: int) -> bool:
        """Whether more than its margin lies beyond that width. Qt's rounding often puts a pixel there."""
        return self.size().width() > width + _MARGIN

    def _scale(self, run: Run, measure: int, pixel_ratio: float) -> None:
        style = run.style.toImageFormat()
        image = _image(QUrl(style.name()).toLocalFile())
        width = min(measure, image.width())
        # Qt's own scaling skips pixels, and so breaks up thin lines and lettering.
        scaled = image.scaledToWidth(round(width * pixel_ratio), Qt.TransformationMode.SmoothTransformation)
        scaled.convertTo(QImage.Format.Format_ARGB32_Premultiplied)
        with QPainter(scaled) as painter:
            painter.setPen(QColor(self.theme.rule))
            painter.drawRect(scaled.rect().adjusted(0, 0, -1, -1))
        scaled.setDevicePixelRatio(pixel_ratio)
        style.setName(f"picture:{run.start}")
        self.addResource(QTextDocument.ResourceType.ImageResource, QUrl(style.name()), scaled)
        style.setWidth(width)
        style.setHeight(round(scaled.height() / pixel_ratio))
        self._select(run.start, run.start + 1).setCharFormat(style)

    def _select(self, start: int, end: int) -> QTextCursor:
        cursor = QTextCursor(self)
        cursor.setPosition(start)
        cursor.setPosition(end, QTextCursor.MoveMode.KeepAnchor)
        return cursor

    def _whole(self, link: str) -> QUrl:
        return QUrl.fromLocalFile(self.file).resolved(QUrl(link))

    def _frame_code(self) -> None:
        frame = QTextFrameFormat()
        frame.setBackground(QColor(self.theme.window))
        frame.setPadding(10)
        frame.setBottomMargin(_GAP)
        listings = [list(lines) for is_code, lines in itertools.groupby(self.blocks(), _is_code) if is_code]
        for start, end in reversed(
            [(each[0].position(), each[-1].position() + each[-1].length() - 1) for each in listings]
        ):
            self._select(start, end).insertFrame(frame)

    def _rule(self, table: QTextTable) -> None:
        form = table.format()
        form.setBorder(0)
        form.setBorderCollapse(True)
        form.setCellSpacing(0)
        form.setWidth(QTextLength(QTextLength.Type.PercentageLength, 100))
        form.setTopMargin(_GAP)
        form.setBottomMargin(_GAP + 4)
        table.setFormat(form)
        for row, column in itertools.product(range(table.rows()), range(table.columns())):
            table.splitCell(row, column, 1, 1)  # Qt joins an empty cell to the one before it
            cell = table.cellAt(row, column)
            style = cell.format().toTableCellFormat()
            style.setPadding(8)
            style.setTopPadding(6)
            style.setBottomPadding(6 - _LEADING)
            style.setBottomBorder(1)
            style.setBottomBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
            style.setBottomBorderBrush(QColor(self.theme.rule))
            if row == 0:
                style.setBackground(QColor(self.theme.window))
            cell.setFormat(style)

    def _space(self, block: QTextBlock) -> None:
        cursor, form = QTextCursor(block), block.blockFormat()
        in_frame = cursor.currentFrame() != self.rootFrame()
        form.setTopMargin(0)
        form.setBottomMargin(0 if in_frame else _GAP)
        form.setNonBreakableLines(False)
        form.setLineHeight(_LEADING, QTextBlockFormat.LineHeightTypes.LineDistanceHeight.value)
        if not (in_frame or block.text()):  # Qt keeps an empty paragraph on either side of a frame
            form.setBottomMargin(0)
            form.setLineHeight(0, QTextBlockFormat.LineHeightTypes.FixedHeight.value)
        elif level := form.headingLevel():
            form.setTopMargin(_HEADINGS[min(level, 3)][1])
            form.setBottomMargin(8)
        elif block.textList() and block.next().textList():
            form.setBottomMargin(5)
        cursor.setBlockFormat(form)

    def _style(self, block: QTextBlock, run: Run) -> None:
        cursor, style, size = self._select(run.start, run.start + _length(run.text)), run.style, 1.0
        if style.isImageFormat():
            self._place_picture(cursor, style)
            return
        frame = QTextCursor(block).currentFrame()
        in_table = isinstance(frame, QTextTable)
        in_listing = not in_table and frame != self.rootFrame()
        is_inline_code = style.fontFixedPitch() and not in_listing
        if level := block.blockFormat().headingLevel():
            size = _HEADINGS[min(level, 3)][0]
            style.clearProperty(_Property.FontSizeAdjustment)
        elif in_table:
            size = _SMALL
            if QTextCursor(block).currentTable().cellAt(run.start).row() == 0:
                style.setFontWeight(QFont.Weight.Bold)
        if in_listing or is_inline_code:
            size *= _SMALL
            style.setFontFamilies([QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont).family()])
        if is_inline_code and run.text != block.text():
            style.setBackground(QColor(self.theme.window))
        if style.isAnchor():
            style.setAnchorHref(self._whole(style.anchorHref()).toString())
            style.setForeground(QColor(self.theme.accent))
            style.setFontUnderline(False)
        style.setFontPointSize(size * self.defaultFont().pointSizeF())
        text = run.text.replace("\\|", "|") if in_table else run.text  # Qt keeps that backslash in code
        cursor.insertText(text.replace("-", "-" + JOINER) if is_inline_code else text, style)

    def _place_picture(self, cursor: QTextCursor, style: QTextCharFormat) -> None:
        picture, caption = style.toImageFormat(), style.stringProperty(_Property.ImageAltText)
        file = self._whole(picture.name())
        if _image(file.toLocalFile()).isNull():
            faint = QTextCharFormat()
            faint.setForeground(QColor(self.theme.faint))
            cursor.insertText(f"A picture is missing: {caption or picture.name()}", faint)
            return
        picture.setName(file.toString())
        if not (self.is_picture or picture.isAnchor()):
            picture.setAnchor(True)
            picture.setAnchorHref(file.toString())
            picture.setToolTip(f"{caption}\nClick for its full size".strip())
        elif picture.isAnchor():
            picture.setAnchorHref(self._whole(picture.anchorHref()).toString())
        cursor.setCharFormat(picture)


def _is_code(block: QTextBlock) -> bool:
    return block.blockFormat().hasProperty(_Property.BlockCodeLanguage)


def _length(text: str) -> int:
    """The length of a text as Qt counts it."""
    return len(text.encode("utf-16-le")) // 2
