"""Perceptual colour maps, and their bars."""

from functools import cache
from typing import NamedTuple

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QImage, QPainter

from layout_gui.geometry.vectors import Array
from layout_gui.reports.formats import trimmed

POWER = "inferno"  # pyqtgraph's name of a sequential map
PHASE = "CET-D1"  # and of a diverging one


@cache
def _table(name: str) -> Array:
    return pg.colormap.get(name).getLookupTable(nPts=256, alpha=True).astype(np.uint8)


def decibels(powers: Array, peak: float) -> Array:
    """The powers in dB relative to `peak`, and never below -120 dB."""
    return 10 * np.log10(np.maximum(powers / max(peak, 1e-300), 1e-12))


class Scale(NamedTuple):
    """A colour map, and the range of values that it spans."""

    name: str
    low: float
    high: float
    unit: str
    fades: bool = False  # toward its low end, so that a drawing shows through

    def colours(self, values: Array) -> Array:
        """The colour of each value, as RGBA bytes. NaN is transparent."""
        shares = ((np.nan_to_num(values, nan=self.low) - self.low) / (self.high - self.low)).clip(0, 1)
        pixels = _table(self.name)[np.rint(255 * shares).astype(np.uint8)]
        pixels[..., 3] = 255 * np.isfinite(values) * ((3 * shares).clip(0, 1) if self.fades else 1)
        return pixels

    def image(self, values: Array) -> QImage:
        """An image of the values, whose first index runs to the right and whose second runs down."""
        pixels = np.ascontiguousarray(self.colours(values.T))
        width, height = values.shape
        return QImage(pixels.data, width, height, 4 * width, QImage.Format.Format_RGBA8888).copy()

    def paint_bar(self, painter: QPainter, bar: QRectF) -> None:
        """Paint the colour bar, with its figures under it, or on its right if it is upright."""
        upright = bar.height() > bar.width()
        levels = np.linspace(self.low, self.high, 128)
        painter.drawImage(bar, self.image(levels[None, ::-1] if upright else levels[:, None]))
        height, align = painter.fontMetrics().height(), Qt.AlignmentFlag
        for share, side, level in (
            (0, align.AlignLeft, align.AlignBottom),
            (0.5, align.AlignHCenter, align.AlignVCenter),
            (1, align.AlignRight, align.AlignTop),
        ):
            if share == 0.5 and max(bar.width(), bar.height()) < (3 if upright else 11) * height:
                continue
            text = trimmed(self.low + share * (self.high - self.low)) + (self.unit if share == 1 else "")
            if upright:
                painter.drawText(QRectF(bar.right() + 3, bar.top(), 99, bar.height()), level, text)
            else:
                painter.drawText(QRectF(bar.left(), bar.bottom() + 1, bar.width(), height), side, text)


FIELD = Scale(POWER, -50, 0, " dB", fades=True)  # the true field, painted along a path
