"""The 3D view: a view like the others, from any direction, with a shaded picture in place of their shapes."""

import math
from collections.abc import Sequence
from functools import cache

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QImage, QMouseEvent, QPainter

from layout_gui.analysis.result import Analysis
from layout_gui.design.elements import Element
from layout_gui.drawing.palette import Theme
from layout_gui.drawing.primitives import Layer, Picture, Shape
from layout_gui.drawing.three_d import space
from layout_gui.drawing.three_d.space import Cutaway, ShadedBody
from layout_gui.geometry.vectors import Vector, along
from layout_gui.geometry.views import FOLDED, SIDE, TOP, Point, View
from layout_gui.gestures.handle import EDGE_ON, MOVE, Handle
from layout_gui.ui.canvas import shading
from layout_gui.ui.canvas.shading import Camera, Paint
from layout_gui.ui.canvas.view import DesignView
from layout_gui.ui.document import DIMMED, HIDDEN, Document
from layout_gui.ui.theme import colour_of

# Degrees round from the front, and up from level.
DIRECTIONS = {
    "Corner": (32, 18),
    "Front": (0, 0),
    "Right": (90, 0),
    "Back": (180, 0),
    "Left": (-90, 0),
    "Above": (0, 90),
    "Below": (0, -90),
}
_DEGREES_PER_PIXEL = 0.4  # of orbit, in a drag
_PIVOT_SOFTENING = 1e2  # mm²; keeps a part in the very middle from fixing the pivot's depth alone


def _view_from(around: float, above: float) -> View:
    azimuth, elevation = math.radians(around), math.radians(above)
    right = (math.cos(azimuth), math.sin(azimuth), 0.0)
    rise = math.sin(elevation)
    up = (-math.sin(azimuth) * rise, math.cos(azimuth) * rise, math.cos(elevation))
    return View("3D", right, up)


def _mixed(first: str, second: str, share: float) -> QColor:
    """The colour that lies a share of the way from the first to the second."""
    a, b = QColor(first).getRgbF(), QColor(second).getRgbF()
    return QColor.fromRgbF(*(x + share * (y - x) for x, y in zip(a, b, strict=True)))  # type: ignore[call-overload]


@cache
def _paint(theme: Theme, layer: Layer, hue: int, selected: bool, dimmed: bool, made: bool) -> Paint:
    """How a thing of a layer is shaded. `hue` numbers its path."""
    beam = theme.paths[hue % len(theme.paths)]
    light = QColor(theme.canvas).lightness() > 128
    wall = "#e9edf2" if light else "#59636f"
    if layer in (Layer.ENVELOPE, Layer.CHIEF_RAY):
        opacity = 1.0
        if layer is Layer.ENVELOPE:
            opacity = 0.08 if dimmed else 0.15
        return Paint(colour_of(beam, opacity), lighting=0, edges=2.2)
    if layer in (Layer.ERROR, Layer.WARNING):
        return Paint(colour_of(theme.status(layer.value), 0.5), lighting=0.5, through=True)
    if layer is Layer.GHOST:
        return Paint(colour_of(theme.text, 0.09), lighting=0, edges=3)
    if layer in (Layer.WINDOW, Layer.LENS, Layer.DIVIDER):
        return Paint(colour_of(theme.accent if selected else theme.glass, 0.55), lighting=0.7, edges=0.6)
    if selected and layer in (Layer.PLATE, Layer.KEEPOUT):
        return Paint(_mixed(wall, theme.accent, 0.25), inside=QColor(theme.accent))
    if selected and layer is not Layer.CARTRIDGE:
        return Paint(
            _mixed(theme.accent, "white", 0.15), _mixed(theme.accent, "white", 0.55), QColor(theme.accent)
        )
    if layer is Layer.CARTRIDGE:
        colour = _mixed(theme.canvas, theme.accent if selected else theme.metal, 0.1)
        return Paint(colour, inside=QColor(theme.metal), lighting=0.22)
    if layer is Layer.PLATE:
        return Paint(QColor(wall), inside=QColor(theme.metal))
    if layer is Layer.KEEPOUT:
        return Paint(_mixed(wall, theme.keepout, 0.35), inside=QColor(theme.keepout))
    if layer is Layer.MIRROR:
        return Paint(_mixed("#4a5360" if made else "#c3cad4", beam, 0.3), _mixed("#f4f6f9", beam, 0.14))
    return Paint(_mixed(theme.brass, "white", 0.1 if layer is Layer.FEED else 0.4))


class SpaceView(DesignView):
    """The shaded view, which a drag orbits. Making one may raise `NoOpenGL`."""

    turned = Signal(float, float)
    drags_unselected = False  # since a drag from anywhere else orbits

    def __init__(self, document: Document) -> None:
        self.shader = shading.shader()
        self.angles: tuple[float, float] = DIRECTIONS["Corner"]
        self.cutting = True  # whether the walls in front are cut away
        self.orbiting = False
        self._cut: Cutaway | None = None
        self._vertex_buffers = space.VertexBuffers()
        self._pivot: Vector = (0.0, 0.0, 0.0)
        # Each list of things is kept with what it was made from.
        self._things: tuple[object, list[ShadedBody]] = (None, [])
        self._ghost_things: tuple[object, list[ShadedBody]] = (None, [])
        self._painted: list[tuple[ShadedBody, Paint]] = []
        self._owners: QImage | None = None  # in which each thing has a colour of its own
        super().__init__(document, _view_from(*self.angles))
        self.backdrop.underlay = self._shade
        for side in ("left", "bottom"):
            self.plotItem.hideAxis(side)

    @property
    def hurried(self) -> bool:
        return self.document.dragging or self.orbiting

    def compose(self) -> Picture:
        document = self.document
        analysis, hidden = document.analysis, document.paths_that_are(HIDDEN)
        if self._ghost_things[0] is not document.ghosts:
            ghosts = [
                thing
                for ghost in document.ghosts[:1]
                for thing in space.optics(ghost, self._vertex_buffers, ghost=True)
            ]
            self._ghost_things = document.ghosts, ghosts
        if self._things[0] != (analysis, hidden):
            things = [
                *space.surroundings(analysis, self._vertex_buffers),
                *space.optics(analysis, self._vertex_buffers, hidden),
                *space.faults(analysis),
            ]
            self._things = (analysis, hidden), things
            for store in (self._vertex_buffers, self.shader):
                store.keep_only(things + self._ghost_things[1])
        if not document.dragging:
            self._cut = space.cut_for(analysis, self.plane) if self.cutting else None
        return space.captions(analysis, self._vertex_buffers, self.plane, hidden, self._cut)

    def paint_shapes(self, shapes: Sequence[Shape], faint_shapes: Sequence[Shape]) -> None:
        """Choose the paint of each thing. The flat shapes serve only to place the labels."""
        document, theme = self.document, self.overlay.theme
        hues, dimmed = self.hues, document.paths_that_are(DIMMED)
        made = {element.name for element in document.design.all_elements() if element.made}
        self._painted = [
            (
                thing,
                _paint(
                    theme,
                    thing.layer,
                    hues.get(thing.path, 0),
                    thing.owner == document.selection,
                    thing.path in dimmed and not document.meeting,
                    thing.owner in made,
                ),
            )
            for thing in self._things[1] + self._ghost_things[1]
        ]
        self._owners = None
        self.overlay.triad = self.plane
        self.backdrop.set_shapes((), self.mapping)
        self.backdrop.forget()

    def _render(
        self, things: list[tuple[ShadedBody, Paint]], ratio: float, paper: QColor, smooth: bool
    ) -> QImage:
        area = self.overlay.area.toRect()
        (left, top), (right, bottom) = map(
            self.millimetres, (QRectF(area).topLeft(), QRectF(area).bottomRight())
        )
        reach = 2 * max(
            math.hypot(*self.bounds()), *(math.hypot(*each.stop) for each in self.document.path.legs)
        )
        camera = Camera(self.plane, (left, bottom, right, top), reach + self._furthest(), self._cut)
        return self.shader.render(
            things, camera, (area.size() * ratio).expandedTo(QSize(1, 1)), paper, smooth
        )

    def _furthest(self) -> float:
        """How far the design reaches from the origin along the line of sight, in mm."""
        analysis = self.document.analysis
        points = [each.position for each in analysis.visits.values()]
        points += [corner for each in analysis.keepouts for corner in each.corners().T]
        points += [corner for each in analysis.models for corner in each.corners().T]
        points += [point for barrier in analysis.design.barriers for point in barrier.landmarks]
        return float(np.abs(np.array(points) @ self.plane.toward).max())

    def _shade(self, painter: QPainter) -> None:
        ratio = painter.device().devicePixelRatioF()
        image = self._render(self._painted, ratio, self.backdrop.colour, smooth=not self.hurried)
        image.setDevicePixelRatio(ratio)
        painter.drawImage(self.overlay.area.toRect().topLeft(), image)

    def body_at(self, pixel: Point, reach: float) -> str | None:
        """The owner of what is seen at a pixel. A part that is near comes before the wall behind it."""
        things = [thing for thing, _ in self._painted if thing.owner]
        if self._owners is None:
            colours = [QColor.fromRgb(0xFF000000 + number) for number in range(1, len(things) + 1)]
            plain = [(each, Paint(colour, lighting=0)) for each, colour in zip(things, colours, strict=True)]
            self._owners = self._render(plain, 1.0, QColor("black"), smooth=False)
        corner = self.overlay.area.toRect().topLeft()
        step = reach / 2
        seen = []
        for dx, dy in ((0, 0), (step, 0), (-step, 0), (0, step), (0, -step)):
            x, y = round(pixel[0] + dx) - corner.x(), round(pixel[1] + dy) - corner.y()
            if not self._owners.valid(x, y):
                continue
            number = self._owners.pixel(x, y) & 0xFFFFFF
            if 0 < number <= len(things):
                seen.append(things[number - 1])
        return min(seen, key=lambda thing: not thing.path).owner if seen else None

    def plane_of_drag(self, handle: Handle) -> View:
        """The plane in which a handle moves: for a part that of its fold, so a flat layout stays flat."""
        if handle.key != MOVE:
            return self.plane
        if isinstance(self.document.design.find(handle.owner), Element):
            axis = self.document.analysis.visits[handle.owner].axis
            if self.plane.facing(axis) > EDGE_ON:
                return View.square_to("fold", axis)
        return max((FOLDED, SIDE, TOP), key=lambda each: self.plane.facing(each.toward))

    def ghost_of(self, analysis: Analysis) -> list[Shape]:
        return []

    def titles(self) -> tuple[str, str]:
        ghosts = self.document.ghosts
        return self.titled("3D") + (f"   ghost: {self.document.ghost_name}" if ghosts else ""), ""

    def set_cutting(self, cutting: bool) -> None:
        self.cutting = cutting
        self.refresh()

    def look_from(self, around: float, above: float) -> None:
        """Turn the view about its pivot, to angles in degrees as in `DIRECTIONS`."""
        if not self.orbiting:
            self._choose_pivot()
        before = QPointF(*self.mapping.point(self.plane.flat(self._pivot)))
        self.angles = math.remainder(around, 360), min(max(above, -90), 90)
        self.turn_to(_view_from(*self.angles))
        if not self.orbiting:
            self.turned.emit(*self.angles)
        if self.fitted and not self.orbiting:
            self.fit()
        else:
            self.pan(before - QPointF(*self.mapping.point(self.plane.flat(self._pivot))))

    def _choose_pivot(self) -> None:
        """Put the pivot on the selected part if that is in sight, and else in the middle of the view.

        There it lies at the mean depth of the parts, of which those near the middle count most.
        """
        analysis, plane = self.document.analysis, self.plane
        chosen = analysis.visits.get(self.document.selection or "")
        if chosen and self.overlay.area.contains(*self.mapping.point(plane.flat(chosen.position))):
            self._pivot = chosen.position
            return
        centre = self.millimetres(self.overlay.area.center())
        places = np.array([visit.position for visit in analysis.visits.values()])
        weights = 1 / (((plane.project(places.T) - centre) ** 2).sum(axis=1) + _PIVOT_SOFTENING)
        self._pivot = along(
            plane.lift(centre), plane.toward, np.average(places @ plane.toward, weights=weights)
        )

    def drag_background(self, travel: QPointF, event: QMouseEvent) -> None:
        if event.buttons() != Qt.MouseButton.LeftButton or event.modifiers():
            self.pan(travel)
            return
        if not self.orbiting:
            self._choose_pivot()
            self.orbiting = True
        around, above = self.angles
        self.look_from(around - _DEGREES_PER_PIXEL * travel.x(), above + _DEGREES_PER_PIXEL * travel.y())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        if self.orbiting:
            self.orbiting = False
            self.look_from(*self.angles)
