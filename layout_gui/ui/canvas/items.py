"""The scene's items. They last as long as their view, and paint in its pixels."""

from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from pyqtgraph.functions import create_qpolygonf, ndarray_from_qpolygonf
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QBrush, QPainter, QPainterPath, QPen, QPolygonF
from PySide6.QtWidgets import QGraphicsItem

from layout_gui.drawing.labels import Mapping2D
from layout_gui.drawing.primitives import Layer, Shape
from layout_gui.optics.vectors import Array
from layout_gui.ui.theme import Theme, colour_of

_DASHES = {
    Layer.HOLE: (4, 3),
    Layer.GHOST: (5, 3),
    Layer.TELESCOPE_BEAM: (6, 4),
    Layer.BAND_EDGE: (1.5, 2.5),
}


class Look(NamedTuple):
    pen: QPen
    brush: QBrush


@cache
def look(theme: Theme, layer: Layer, hue: int, strength: float, selected: bool, weight: float) -> Look:
    """`hue` numbers the path, `strength` dims, and `weight` thickens lines for a projector."""
    beam = theme.paths[hue % len(theme.paths)]
    line, line_opacity, fill, fill_opacity = {
        Layer.CARTRIDGE: (theme.faint, 0.9, theme.metal, 0.07),
        Layer.REGION: (theme.good, 0.6, theme.good, 0.16),
        Layer.CONTOUR: (theme.good, 0.9, "", 0),
        Layer.KEEPOUT: (theme.keepout, 1, theme.keepout, 0.22),
        Layer.PLATE: (theme.faint, 1, theme.plate, 1),
        Layer.HOLE: (theme.faint, 0.7, "", 0),
        Layer.GHOST: (theme.text, 0.75, theme.faint, 0.14),
        Layer.ENVELOPE: (beam, 0.5, beam, 0.12),
        Layer.BEAM: (beam, 0.8, beam, 0.25),
        Layer.WINDOW: (theme.glass, 1, theme.glass, 0.5),
        Layer.BAND_EDGE: (beam, 1, "", 0),
        Layer.TELESCOPE_BEAM: (theme.text, 0.9, "", 0),
        Layer.CHIEF_RAY: (beam, 1, "", 0),
        Layer.WAIST: (beam, 1, "", 0),
        Layer.BLOCK: (theme.faint, 1, theme.brass, 0.35),
        Layer.FEED: (theme.text, 0.8, theme.brass, 0.95),
        Layer.LENS: (theme.text, 0.8, theme.glass, 0.7),
        Layer.DIVIDER: (theme.text, 0.8, theme.glass, 0.55),
        Layer.MIRROR: (theme.text, 0.7, theme.metal, 0.72),
        Layer.SURFACE: (theme.text, 1, "", 0),
        Layer.WARNING: (theme.warning, 1, theme.warning, 0.75),
        Layer.ERROR: (theme.error, 1, theme.error, 0.75),
    }[layer]
    if selected:
        line, line_opacity, strength = theme.accent, 1, 1
        if layer not in (Layer.CARTRIDGE, Layer.KEEPOUT) and fill:
            fill, fill_opacity = theme.accent, 0.6
    # Qt draws a line of one pixel many times faster than a wider one.
    pen = QPen(colour_of(line, line_opacity * strength), weight)
    if layer in _DASHES:
        pen.setDashPattern(_DASHES[layer])
    return Look(pen, QBrush(colour_of(fill, fill_opacity * strength)) if fill else QBrush())


def polygon(points: Array, mapping: Mapping2D) -> QPolygonF:
    found = create_qpolygonf(len(points))
    pixels = ndarray_from_qpolygonf(found)
    np.multiply(points, mapping.scale, out=pixels)
    pixels += mapping.shift
    return found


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
    """Shapes in their order. With `cached` it repaints only when they change, however intricate they are."""

    def __init__(self, cached: bool) -> None:
        super().__init__()
        self.cached = cached
        self.shapes: Sequence[tuple[Shape, Look]] = ()
        self._mapping: Mapping2D | None = None
        if cached:
            self.setCacheMode(QGraphicsItem.CacheMode.DeviceCoordinateCache)

    def set_shapes(self, shapes: Sequence[tuple[Shape, Look]], mapping: Mapping2D) -> None:
        if not (self.cached and mapping == self._mapping and self._has(shapes)):
            self.shapes, self._mapping = shapes, mapping
            self.update()

    def _has(self, shapes: Sequence[tuple[Shape, Look]]) -> bool:
        return len(shapes) == len(self.shapes) and all(
            new_look is old_look
            and (new is old or (not new.holes and np.array_equal(new.points, old.points)))
            for (new, new_look), (old, old_look) in zip(shapes, self.shapes, strict=True)
        )

    def paint(self, painter: QPainter, *_: Any) -> None:
        mapping = self._mapping
        if mapping is None:
            return
        painter.setClipRect(self.area.toRect())
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for shape, (pen, brush) in self.shapes:
            outline = polygon(shape.points, mapping)
            painter.setPen(pen)
            painter.setBrush(brush)
            if shape.holes:
                path = QPainterPath()
                for ring in (outline, *(polygon(hole, mapping) for hole in shape.holes)):
                    path.addPolygon(ring)
                    path.closeSubpath()
                painter.drawPath(path)
            elif shape.closed:
                painter.drawPolygon(outline)
            else:
                painter.drawPolyline(outline)
