"""A plot in millimetres that shows a picture, with pan, zoom and fit. It knows nothing of designs."""

import math
from collections.abc import Callable, Sequence

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QFontMetricsF, QImage, QPainter, QPaintEvent, QWheelEvent

from layout_gui.drawing import labels, leaders
from layout_gui.drawing.labels import Mapping2D
from layout_gui.drawing.primitives import RANKS, Bounds, Label, Layer, Picture, Shape, rectangle
from layout_gui.geometry.views import Point
from layout_gui.ui import theme as themes
from layout_gui.ui.canvas.items import Backdrop, Look, ShapesItem
from layout_gui.ui.canvas.overlay import Overlay, Sketch

_SMALLEST_SPAN = 0.05  # mm across the view, when zoomed in
_LARGEST_SPAN = 2e7  # mm, when zoomed out
_MOST_LABELS = 60  # that are placed in one view
_ZOOM_PER_NOTCH = 1.2  # of the wheel
_NOTCH = 120  # eighths of a degree, in which Qt counts the wheel's turn


class Viewport(pg.PlotWidget):
    """A plot with three items: a backdrop that is kept, a foreground, and an overlay.

    With `to_scale`, a millimetre is as long on both axes.
    """

    def __init__(self, to_scale: bool) -> None:
        super().__init__(enableMenu=False)
        self.box: pg.ViewBox = self.plotItem.vb
        self.box.disableAutoRange()
        self.box.setAspectLocked(to_scale)
        self.plotItem.hideButtons()
        self.plotItem.layout.setContentsMargins(0, 2, 2, 0)
        self.picture = Picture()
        self.mapping = Mapping2D((1, 1), (0, 0))  # from mm to pixels
        self.fitted = True  # until the user pans or zooms, it follows the window's size
        self.bare = False  # while a picture is taken
        self.backdrop, self.foreground, self.overlay = Backdrop(), ShapesItem(), Overlay()
        for item in (self.backdrop, self.foreground, self.overlay):
            self.scene().addItem(item)
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self._placed_for: Mapping2D | None = None
        self._sizes: dict[str, Point] = {}
        self.set_weight(1.0)
        self.box.sigResized.connect(self._resized)
        self.setMinimumSize(140, 120)

    def set_weight(self, weight: float) -> None:
        """Make type and lines larger by a factor, and take up the present theme."""
        theme = themes.current()
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * weight)
        self.overlay.font = font
        self.overlay.weight = weight
        self.overlay.theme = theme
        self._sizes.clear()
        self.setBackground(theme.canvas)
        self.backdrop.colour = themes.colour_of(theme.canvas)
        small = self.font()
        small.setPointSizeF(small.pointSizeF() * 0.85 * weight**0.5)
        for side in ("left", "bottom"):
            axis = self.plotItem.getAxis(side)
            axis.setPen(theme.rule)
            axis.setTextPen(theme.faint)
            axis.setStyle(tickFont=small, maxTickLevel=1, maxTextLevel=0, tickLength=4)
        self.plotItem.getAxis("left").setWidth(QFontMetricsF(small).horizontalAdvance("-0000") + 8)
        self.redraw()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and "_sizes" in vars(self):
            self.set_weight(self.overlay.weight)

    def redraw(self) -> None:
        """Show the picture again, after a change of the zoom or of the theme."""

    def bounds(self) -> Bounds:
        return self.picture.bounds()

    def framed_bounds(self) -> Bounds:
        """The bounds that a fit frames, in mm."""
        return self.bounds()

    def fit(self, spare: float = 0.0) -> None:
        """Frame the picture. `spare` leaves that share of room to the right, above and below."""
        if self.picture.shapes:
            self._frame(spare)
        self.fitted = True
        self._moved()

    def _frame(self, spare: float) -> None:
        left, bottom, right, top = self.framed_bounds()
        spare_height = spare * (top - bottom) / 2
        right = right + spare * (right - left)
        bottom, top = bottom - spare_height, top + spare_height
        # Room for the title above and labels all round, and on the right for crowded plates' names.
        line = QFontMetricsF(self.overlay.font).height()
        beside = (self._size(label.text)[0] for label in self.picture.labels if label.toward[0] > 1)
        right_margin = line + (max(beside, default=0) if self.box.state["aspectLocked"] else 0)
        mm_per_pixel = (right - left) / max(self.box.width() - line - right_margin, line)
        row = min(line, self.box.height() / 10) or line  # pixels; the margins take 1.6 below and 3 above
        mm_per_row = (top - bottom) * row / max(self.box.height() - 4.6 * row, row)
        self.box.setRange(
            xRange=(left - line * mm_per_pixel, right + right_margin * mm_per_pixel),
            yRange=(bottom - 1.6 * mm_per_row, top + 3 * mm_per_row),
            padding=0,
        )

    def _resized(self) -> None:
        if self.fitted:
            self.fit()
        else:
            self._moved()

    def _moved(self) -> None:
        """Work out the mapping from mm to pixels again, and redraw."""
        area = QRectF(self.box.pos() + self.plotItem.pos(), self.box.size())
        (left, right), (bottom, top) = self.box.viewRange()
        x = max(area.width(), 1) / (right - left)
        y = -max(area.height(), 1) / (top - bottom)
        self._lay_out(area, Mapping2D((x, y), (area.left() - left * x, area.top() - top * y)))

    def _lay_out(self, area: QRectF, mapping: Mapping2D) -> None:
        self.mapping = self.overlay.mapping = mapping
        for item in (self.backdrop, self.foreground, self.overlay):
            item.cover(area)
        self.redraw()

    def image(self, size: QSize) -> QImage:
        """An image of what is in sight, without handles, and with more at the sides if `size` needs it."""
        seen = self.overlay.area
        scale = self.mapping.scale
        ratio = min(size.width() / seen.width(), size.height() / seen.height())
        area = QRectF(0, 0, math.ceil(size.width() / ratio), math.ceil(size.height() / ratio))
        x, y = self.millimetres(seen.center())
        image = QImage(size, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(ratio)
        image.fill(self.backdrop.colour)
        sketch, self.overlay.sketch = self.overlay.sketch, Sketch()
        self.bare = True
        try:
            middle = area.center()
            self._lay_out(area, Mapping2D(scale, (middle.x() - x * scale[0], middle.y() - y * scale[1])))
            with QPainter(image) as painter:
                for item in (self.backdrop, self.foreground, self.overlay):
                    item.paint(painter)
        finally:
            self.overlay.sketch = sketch
            self.bare = False
            self._moved()
        image.setDevicePixelRatio(1)
        return image

    def millimetres(self, pixel: QPointF) -> Point:
        """The point of the view's plane that lies at a pixel."""
        (x, y), (dx, dy) = self.mapping
        return (pixel.x() - dx) / x, (pixel.y() - dy) / y

    def pan(self, pixels: QPointF) -> None:
        self.fitted = False
        self.box.translateBy(x=-pixels.x() / self.mapping.scale[0], y=-pixels.y() / self.mapping.scale[1])
        self._moved()

    def zoom(self, factor: float, about: Point | None = None) -> None:
        if _SMALLEST_SPAN < self.box.viewRect().width() / factor < _LARGEST_SPAN:
            self.fitted = False
            self.box.scaleBy((1 / factor, 1 / factor), about and QPointF(*about))
            self._moved()

    def paintEvent(self, event: QPaintEvent) -> None:
        """Paint the three items directly if the axes need no painting, as in most frames."""
        if not self.overlay.area.toRect().contains(event.rect()):
            super().paintEvent(event)
            return
        # A switch that lies over a corner leaves two rectangles.
        region = event.region()
        is_plain = region.rectCount() <= 2 and self.devicePixelRatioF().is_integer()
        bands = list(region) if is_plain else [self.overlay.area.toRect()]  # type: ignore[call-overload]
        with QPainter(self.viewport()) as painter:
            self.backdrop.paint(painter)
            self.foreground.paint_within(painter, bands)
            self.overlay.paint(painter)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(_ZOOM_PER_NOTCH ** (event.angleDelta().y() / _NOTCH), self.millimetres(event.position()))

    def show_shapes(self, styled: Sequence[tuple[Shape, Look]]) -> None:
        """Show shapes, each with its look, in the order of their layers.

        What lies behind the beams seldom changes in a drag, and so goes to the backdrop, which is kept.
        """
        ordered = sorted(styled, key=lambda pair: RANKS[pair[0].layer])
        still = sum(RANKS[shape.layer] < RANKS[Layer.ENVELOPE] for shape, _ in styled)
        self.backdrop.set_shapes(ordered[:still], self.mapping)
        self.foreground.set_shapes(ordered[still:], self.mapping)

    def show_labels(
        self,
        shapes: Sequence[Shape],
        names: Sequence[Label],
        colour: Callable[[Label], str],
        hurried: bool = False,
    ) -> None:
        """Place and show the labels. When `hurried`, they keep clear of each other but not of the shapes."""
        scale, shift = self.mapping
        upward = Mapping2D((scale[0], -scale[1]), (shift[0], -shift[1]))
        area = self.overlay.area
        room = (area.left(), -area.bottom(), area.right(), -area.top() - self._size("")[1] - 6)
        before = [each for each, _ in self.overlay.labels]
        placed = None
        if hurried and self._placed_for == self.mapping:
            placed = labels.follow(before, names, upward, room)
        if placed is None:
            in_sight = [label for label in names if area.contains(*self.mapping.point(label.anchor))]
            names = in_sight[:_MOST_LABELS]
            sizes = [self._size(label.text) for label in names]
            choices = {each.label.text: each.choice for each in before}
            placed = []
            if room[3] > room[1]:
                obstacles = () if hurried else [*shapes, *self._marks()]
                placed = labels.place(names, sizes, obstacles, upward, room, choices)
            if not hurried:
                placed = leaders.completed(placed, shapes, upward)
        self._placed_for = self.mapping
        self.overlay.labels = [(each, colour(each.label)) for each in placed]
        self.renew()

    def _marks(self) -> list[Shape]:
        """The room that handles and the findings' marks take, for labels to keep away from."""
        x, y = (self.overlay.mark_size / abs(scale) for scale in self.mapping.scale)
        box = rectangle(0.2 * x, 0.2 * y, 1.2 * x, 1.2 * y)
        boxes = [box + point for point, _ in self.picture.marks]
        small = rectangle(-x, -y, x, y) / 3
        boxes += [small + self.millimetres(QPointF(*pixel)) for _, pixel in self.overlay.handles]
        if self.overlay.paths:
            key = self.overlay.key_box
            boxes.append(rectangle(*self.millimetres(key.bottomLeft()), *self.millimetres(key.topRight())))
        return [Shape(points, Layer.MIRROR) for points in boxes]

    def renew(self) -> None:
        """Ask Qt to paint the plotting area again, but not the axes."""
        self.viewport().update(self.overlay.area.toRect())

    def _size(self, text: str) -> Point:
        """The width and the height of a label, in pixels."""
        if text not in self._sizes:
            metrics = QFontMetricsF(self.overlay.font)
            self._sizes[text] = metrics.horizontalAdvance(text) + 4, metrics.height()
        return self._sizes[text]
