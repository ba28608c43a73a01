"""The graphics items that paint a view's shapes, and the pen and brush of each layer.

The items last as long as their view, and paint in its pixels.
"""

import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from pyqtgraph.functions import create_qpolygonf, ndarray_from_qpolygonf
from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QImage, QPainter, QPainterPath, QPen, QPixmap, QPolygonF, QTransform
from PySide6.QtWidgets import QGraphicsItem

from layout_gui.drawing.labels import Mapping2D
from layout_gui.drawing.palette import Theme
from layout_gui.drawing.primitives import Layer, Shape
from layout_gui.geometry.vectors import Array
from layout_gui.ui.theme import colour_of

# The lengths of a dash and of a gap, in widths of the pen.
_DASHES = {
    Layer.HOLE: (4, 3),
    Layer.GHOST: (5, 3),
    Layer.TELESCOPE_BEAM: (6, 4),
    Layer.BAND_EDGE: (1.5, 2.5),
}
_FAINT_FILLS = (Layer.ENVELOPE, Layer.BEAM)
_WIDEST_PEN = 10  # pixels
_NO_PEN = QPen(Qt.PenStyle.NoPen)
_NO_BRUSH = QBrush()
_ANTIALIASING = QPainter.RenderHint.Antialiasing


@dataclass(frozen=True, eq=False)
class Look:
    """How a shape is painted. `look` makes each only once, so they are compared by identity."""

    pen: QPen
    brush: QBrush


Outlined = tuple[Shape, Look, QPolygonF | QPainterPath]  # a shape, with its outline in pixels


@cache
def look(
    theme: Theme, layer: Layer, hue: int, strength: float, selected: bool, weight: float, made: bool = False
) -> Look:
    """The pen and the brush for a shape of a layer.

    `hue` numbers the path, `strength` dims, and `weight` thickens lines for a projector. A part that is
    `made` is solid and heavy, where one that can still change is pale.
    """
    beam = theme.paths[hue % len(theme.paths)]
    line, line_opacity, fill, fill_opacity = {
        Layer.CARTRIDGE: (theme.faint, 0.9, theme.metal, 0.07),
        Layer.REGION: (theme.good, 0.6, theme.good, 0.16),
        Layer.CONTOUR: (theme.good, 0.9, "", 0),
        Layer.KEEPOUT: (theme.keepout, 1, theme.keepout, 0.22),
        Layer.KEEPOUT_EDGE: (theme.keepout, 0.55, "", 0),
        Layer.PLATE: (theme.faint, 1, theme.plate, 1),
        Layer.HOLE: (theme.faint, 0.7, "", 0),
        Layer.GHOST: (theme.text, 0.75, theme.faint, 0.14),
        Layer.ENVELOPE: (beam, 0.5, beam, 0.12),
        Layer.BEAM: (beam, 0.8, beam, 0.25),
        Layer.WINDOW: (theme.glass, 1, theme.glass, 0.5),
        Layer.BAND_EDGE: (beam, 1, "", 0),
        Layer.TELESCOPE_BEAM: (theme.text, 0.9, "", 0),
        Layer.MEASURED: (theme.paths[-1], 1, theme.paths[-1], 0.16),
        Layer.CHIEF_RAY: (beam, 1, "", 0),
        Layer.WAIST: (beam, 1, "", 0),
        Layer.BLOCK: (theme.faint, 1, theme.brass, 0.35),
        Layer.FEED: (theme.text, 0.8, theme.brass, 0.95),
        Layer.LENS: (theme.text, 0.8, theme.glass, 0.7),
        Layer.DIVIDER: (theme.text, 0.8, theme.glass, 0.55),
        Layer.MIRROR: (theme.text, 0.7, theme.metal, 0.72),
        Layer.SURFACE: (theme.text, 1, "", 0),
        Layer.WARNING: (theme.warning, 1, theme.warning, 0.75),
        Layer.ERROR: (theme.error, 1, theme.error, 0.6),
    }[layer]
    if made and fill:
        line_opacity, fill_opacity, weight = 1, 1, 2 * weight
        fill = theme.text if layer is Layer.MIRROR else fill
    if selected:
        line, line_opacity, strength = theme.accent, 1, 1
        if layer not in (Layer.CARTRIDGE, Layer.KEEPOUT) and fill:
            fill, fill_opacity = theme.accent, 1 if made else 0.6
    # Qt draws a line of one pixel many times faster than a wider one.
    pen = QPen(colour_of(line, line_opacity * strength), weight)
    if layer in _DASHES:
        pen.setDashPattern(_DASHES[layer])
    return Look(pen, QBrush(colour_of(fill, fill_opacity * strength)) if fill else QBrush())


class PixelItem(QGraphicsItem):
    """An item that covers the plotting area."""

    def __init__(self) -> None:
        super().__init__()
        self.area = QRectF()
        self.setAcceptedMouseButtons(Qt.MouseButton.NoButton)

    def cover(self, area: QRectF) -> None:
        if area != self.area:
            self.prepareGeometryChange()
            self.area = area

    def boundingRect(self) -> QRectF:
        return self.area


class ShapesItem(PixelItem):
    """Paints shapes in their order."""

    def __init__(self) -> None:
        super().__init__()
        self.shapes: Sequence[tuple[Shape, Look]] = ()
        self.hurried = False  # then every fill is painted the quick way
        self._mapping: Mapping2D | None = None
        self._buffers: dict[int, list[tuple[QPolygonF, Array]]] = {}

    def set_shapes(self, shapes: Sequence[tuple[Shape, Look]], mapping: Mapping2D) -> None:
        self.shapes, self._mapping = shapes, mapping

    def paint(self, painter: QPainter, *_: Any) -> None:
        self.paint_within(painter, [self.area.toRect()])

    def paint_within(self, painter: QPainter, bands: Sequence[QRect]) -> None:
        """Paint the shapes, clipped to each rectangle in turn.

        Qt draws lines three times as fast in a rectangle as in a ragged region.
        """
        if self._mapping is None or not self.shapes:
            return
        pixels = self._mapping(np.concatenate([ring for shape, _ in self.shapes for ring in _rings(shape)]))
        polygons = iter(self._polygons(pixels))
        outlined = [(shape, style, _outline(shape, polygons)) for shape, style in self.shapes]
        for band in bands:
            painter.setClipRect(band)
            is_slim = 4 * band.height() < self.area.height()
            self._draw(painter, _reaching(band, outlined) if is_slim else outlined)

    def _draw(self, painter: QPainter, outlined: Sequence[Outlined]) -> None:
        for style, group in itertools.groupby(outlined, key=lambda each: each[1]):
            pen, brush = style.pen, style.brush
            alike = list(group)
            first = alike[0][0]
            # A faint fill's outline hides its steps, and it fills several times faster without antialiasing.
            apart = first.layer in _FAINT_FILLS or (self.hurried and first.closed)
            passes = ((False, _NO_PEN, brush), (True, pen, _NO_BRUSH)) if apart else ((True, pen, brush),)
            for smooth, own_pen, own_brush in passes:
                painter.setRenderHint(_ANTIALIASING, smooth)
                painter.setPen(own_pen)
                painter.setBrush(own_brush)
                for shape, _, outline in alike:
                    if isinstance(outline, QPainterPath):
                        painter.drawPath(outline)
                    elif shape.closed:
                        painter.drawPolygon(outline)
                    else:
                        painter.drawPolyline(outline)

    def _polygons(self, pixels: Array) -> list[QPolygonF]:
        """A polygon in pixels for each ring of the shapes. Those of the last frame are used again."""
        start = 0
        polygons = []
        spare, self._buffers = self._buffers, {}
        for count in [len(ring) for shape, _ in self.shapes for ring in _rings(shape)]:
            if spare.get(count):
                polygon, memory = spare[count].pop()
            else:
                polygon = create_qpolygonf(count)
                memory = ndarray_from_qpolygonf(polygon)
            memory[:] = pixels[start : start + count]
            start += count
            self._buffers.setdefault(count, []).append((polygon, memory))
            polygons.append(polygon)
        return polygons


class Backdrop(ShapesItem):
    """Shapes and images on the view's background, kept as a pixmap until they change."""

    def __init__(self) -> None:
        super().__init__()
        self.colour = QColor()
        self.images: Sequence[tuple[QImage, Array]] = ()  # each with the corners of a `Raster`
        self.underlay: Callable[[QPainter], None] | None = None
        self._kept: tuple[object, QPixmap] | None = None

    def forget(self) -> None:
        """Drop the kept pixmap, so that everything is painted again."""
        self._kept = None

    def set_images(self, images: Sequence[tuple[QImage, Array]]) -> None:
        self.images, self._kept = images, None

    def _paint_images(self, painter: QPainter) -> None:
        for image, corners in self.images:
            assert self._mapping
            start, first, second = self._mapping(corners)
            painter.save()
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.setTransform(QTransform(*(first - start), *(second - start), *start), True)
            painter.drawImage(QRectF(0, 0, 1, 1), image)
            painter.restore()

    def set_shapes(self, shapes: Sequence[tuple[Shape, Look]], mapping: Mapping2D) -> None:
        same = (
            mapping == self._mapping
            and len(shapes) == len(self.shapes)
            and all(
                new_look is old_look
                and (new is old or (not new.holes and np.array_equal(new.points, old.points)))
                for (new, new_look), (old, old_look) in zip(shapes, self.shapes, strict=True)
            )
        )
        if not same:
            self._kept = None
            super().set_shapes(shapes, mapping)

    def paint(self, painter: QPainter, *_: Any) -> None:
        area, ratio = self.area.toRect(), painter.device().devicePixelRatioF()
        if area.isEmpty():
            return
        if self._kept is None or self._kept[0] != (area, ratio, self.colour):
            pixmap = QPixmap(area.size() * ratio)
            pixmap.setDevicePixelRatio(ratio)
            pixmap.fill(self.colour)
            with QPainter(pixmap) as pixmap_painter:
                pixmap_painter.translate(-area.topLeft())
                if self.underlay:
                    self.underlay(pixmap_painter)
                self._paint_images(pixmap_painter)
                super().paint(pixmap_painter)
            self._kept = (area, ratio, self.colour), pixmap
        painter.drawPixmap(area.topLeft(), self._kept[1])


def _rings(shape: Shape) -> tuple[Array, ...]:
    return shape.points, *shape.holes


def _reaching(band: QRect, outlined: Sequence[Outlined]) -> list[Outlined]:
    """The shapes that reach into the rows of pixels that a band covers."""
    top, bottom = band.top() - _WIDEST_PEN, band.bottom() + _WIDEST_PEN
    return [
        each for each in outlined if (box := each[2].boundingRect()).top() < bottom and box.bottom() > top
    ]


def _outline(shape: Shape, polygons: Iterator[QPolygonF]) -> QPolygonF | QPainterPath:
    """A shape's outline, for which its rings are taken from `polygons`."""
    if not shape.holes:
        return next(polygons)
    path = QPainterPath()
    for polygon in itertools.islice(polygons, 1 + len(shape.holes)):
        path.addPolygon(polygon)
        if shape.closed:
            path.closeSubpath()
    return path
