"""A plan of ALMA's cryostat, in which a click opens a band."""

import math

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from layout_gui.design.alma import BANDS, CRYOSTAT_DIAMETER, Band
from layout_gui.geometry.views import Point
from layout_gui.ui import theme as themes
from layout_gui.ui.dialogs.base import Dialog
from layout_gui.ui.theme import colour_of


class CryostatDialog(Dialog):
    """Asks for an ALMA band. Its outcome is the name of that band's preset."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, "The ALMA cryostat, from above", "Open", (660, 700))
        self.plan = CryostatPlan()
        self.plan.clicked.connect(self.accept)
        self.body.addWidget(self.plan)
        self.plan.setFocus()

    def accept(self) -> None:
        self.outcome = self.plan.band.preset
        super().accept()


class CryostatPlan(QWidget):
    """The cartridges and their windows from above, with one `band` picked out."""

    clicked = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.band = BANDS[8]
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName("Cartridges; the arrow keys choose one")

    @property
    def scale(self) -> float:
        """The scale of the plan, in pixels per mm."""
        return min(self.width(), self.height() - 2 * self.fontMetrics().height()) / (1.01 * CRYOSTAT_DIAMETER)

    def pixel(self, point: Point) -> QPointF:
        return QPointF(
            self.width() / 2 + point[0] * self.scale, (0.505 * CRYOSTAT_DIAMETER - point[1]) * self.scale
        )

    def _band_at(self, pixel: QPointF) -> Band | None:
        def inside(band: Band) -> bool:
            return (
                math.dist(self.pixel(band.cartridge).toTuple(), pixel.toTuple())
                <= band.cartridge_diameter / 2 * self.scale
            )

        return next(filter(inside, BANDS), None)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        band = self._band_at(event.position())
        self.setCursor(Qt.CursorShape.PointingHandCursor if band else Qt.CursorShape.ArrowCursor)
        self.band = band or self.band
        self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if band := self._band_at(event.position()):
            self.band = band
            self.clicked.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key
        step = {key.Key_Left: -1, key.Key_Up: -1, key.Key_Right: 1, key.Key_Down: 1}.get(key(event.key()), 0)
        self.band = BANDS[(BANDS.index(self.band) + step) % len(BANDS)]
        event.setAccepted(bool(step))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = themes.current()
        line = self.fontMetrics().height()
        centred = Qt.AlignmentFlag.AlignCenter
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)

            def disc(centre: Point, diameter: float, colour: str, opacity: float) -> None:
                painter.setPen(QPen(colour_of(colour), 1.3))
                painter.setBrush(colour_of(colour, opacity))
                painter.drawEllipse(self.pixel(centre), diameter / 2 * self.scale, diameter / 2 * self.scale)

            disc((0, 0), CRYOSTAT_DIAMETER, theme.metal, 0.08)
            for band in BANDS:
                disc(
                    band.cartridge,
                    band.cartridge_diameter,
                    theme.accent if band is self.band else theme.metal,
                    0.25,
                )
                disc(band.window, band.window_diameter, theme.glass, 0.7)
                # The name goes on the side of the cartridge that its window leaves free.
                share = 1 + 0.24 * band.cartridge_diameter / band.cartridge_radius
                at = self.pixel((band.cartridge[0] * share, band.cartridge[1] * share))
                painter.setPen(colour_of(theme.text))
                painter.drawText(
                    QRectF(at.x() - 40, at.y() - line, 80, 2 * line), centred, f"Band {band.number}"
                )
            band = self.band
            low, _, high = band.frequencies
            sizes = f"cartridge Ø{band.cartridge_diameter:g}, window Ø{band.window_diameter:g} mm"
            caption = f"Band {band.number}: {low:g} to {high:g} GHz, {sizes}"
            painter.drawText(
                QRectF(0, self.height() - 1.5 * line, self.width(), 1.5 * line), centred, caption
            )
