"""The sheet painted by Qt: as PDF, as PNG, and for the preview."""

import os
import sys
from collections.abc import Sequence
from functools import cache
from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF, QPointF, QSizeF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontDatabase,
    QFontMetricsF,
    QGuiApplication,
    QImage,
    QPageLayout,
    QPageSize,
    QPainter,
    QPainterPath,
    QPdfWriter,
    QPen,
    QPolygonF,
)

from layout_gui.analysis.result import Analysis
from layout_gui.design.keys import DesignError
from layout_gui.drawing.sheets.page import FONTS, Line, Page
from layout_gui.files.exports.options import ExportOptions, Progress, Written, further_sheets

_INCH = 25.4  # mm
_PDF_RESOLUTION = 1200  # dots per inch
_PNG_RESOLUTION = 200  # dots per inch
_TYPE_PIXELS = 200  # text is set this large and scaled down, so that no size is rounded


def write_pdf(analysis: Analysis, path: Path, options: ExportOptions) -> None:
    path.write_bytes(as_pdf(options.pages(analysis), options.progress))


def as_pdf(pages: Sequence[Page], progress: Progress) -> bytes:
    buffer = _buffer()
    writer = QPdfWriter(buffer)
    writer.setTitle(pages[0].title)
    writer.setCreator("layout-gui")
    writer.setResolution(_PDF_RESOLUTION)
    writer.setPageLayout(_layout_of(pages[0]))
    with QPainter(writer) as painter:
        for number, page in enumerate(pages):
            progress(number / len(pages))
            if number:
                writer.setPageLayout(_layout_of(page))
                writer.newPage()
            painter.resetTransform()
            paint(page, painter, _PDF_RESOLUTION / _INCH)
    return bytes(buffer.data().data())


def _layout_of(page: Page) -> QPageLayout:
    size = QPageSize(QSizeF(page.height, page.width), QPageSize.Unit.Millimeter)
    return QPageLayout(size, QPageLayout.Orientation.Landscape, QMarginsF())


def write_png(analysis: Analysis, path: Path, options: ExportOptions) -> Written:
    contents = []
    for page in options.pages(analysis):
        buffer = _buffer()
        image(page, _PNG_RESOLUTION / _INCH).save(buffer, "PNG")  # type: ignore[call-overload]
        contents.append(bytes(buffer.data().data()))
    path.write_bytes(contents[0])
    return further_sheets(".png", contents)


def image(page: Page, pixels_per_mm: float) -> QImage:
    """A page as a greyscale image."""
    canvas = QImage(
        round(page.width * pixels_per_mm), round(page.height * pixels_per_mm), QImage.Format.Format_RGB32
    )
    canvas.fill(Qt.GlobalColor.white)
    with QPainter(canvas) as painter:
        paint(page, painter, pixels_per_mm)
    canvas.setDotsPerMeterX(round(1000 * pixels_per_mm))
    canvas.setDotsPerMeterY(round(1000 * pixels_per_mm))
    return canvas.convertToFormat(QImage.Format.Format_Grayscale8)


def paint(page: Page, painter: QPainter, units_per_mm: float) -> None:
    """Paint a page's lines and texts. The painter is left scaled to mm."""
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.scale(units_per_mm, units_per_mm)
    for line in page.lines:
        _line(painter, line, page.height)
    painter.setPen(Qt.GlobalColor.black)
    font = QFont(list(FONTS))
    font.setPixelSize(_TYPE_PIXELS)
    font.setKerning(False)
    font.setStyleStrategy(QFont.StyleStrategy.NoSubpixelAntialias)
    for text in page.texts:
        font.setBold(text.bold)
        scale = text.size / _TYPE_PIXELS
        # A wider typeface is narrowed to the room that the page has kept for it.
        natural = QFontMetricsF(font).horizontalAdvance(text.text) * scale
        painter.save()
        painter.setFont(font)
        painter.translate(text.x, page.height - text.y)
        painter.scale(scale * (text.width / natural if natural > text.width > 0 else 1), scale)
        painter.drawText(QPointF(), text.text)
        painter.restore()


def _line(painter: QPainter, line: Line, height: float) -> None:
    outline, style = QPainterPath(), line.pen
    for ring in line.rings:
        outline.addPolygon(QPolygonF([QPointF(x, height - y) for x, y in ring.tolist()]))
        if line.closed:
            outline.closeSubpath()
    if line.closed and style.fill is not None:
        painter.fillPath(outline, QColor.fromRgbF(*[style.fill] * 3))
    if style.width:
        pen = QPen(QColor.fromRgbF(*[style.grey] * 3), style.width)
        pen.setCapStyle(Qt.PenCapStyle.FlatCap)
        pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
        if style.dashes:
            pen.setDashPattern([dash / style.width for dash in style.dashes])
        painter.strokePath(outline, pen)


def _buffer() -> QBuffer:
    """An open buffer to paint into, since Qt would not tell of a full disk if it wrote the file."""
    _application()
    if not QFontDatabase.families():
        raise DesignError("no font is installed, so the sheet would have no text; install fonts-liberation")
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    return buffer


@cache
def _application() -> object:
    """The application object that fonts need. On Linux a new one is offscreen, so needs no display."""
    if existing := QGuiApplication.instance():
        return existing
    if sys.platform.startswith("linux"):
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    return QGuiApplication(["layout-gui"])
