"""Perceptual colour maps, and their bars."""

from functools import cache
from typing import NamedTuple

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QImage, QPainter

from layout_gui.geometry.vectors import Array
from layout_gui.reports.formats import trimmed

POWER, PHASE = "inferno", "CET-D1"


@cache
def _table(name: str) -> Array:
    return pg.colormap.get(name).getLookupTable(nPts=256, alpha=True).astype(np.uint8)


def decibels(powers: Array, peak: float) -> Array:
    return 10 * np.log10(np.maximum(powers / max(peak, 1e-300), 1e-12))


class Scale(NamedTuple):
    name: str
    low: float
    high: float
    unit: str
    fades: bool = False  # toward its low end, so that a drawing shows through

    def colours(self, values: Array) -> Array:
        """As RGBA bytes. What is NaN is clear."""
        shares = ((np.nan_to_num(values, nan=self.low) - self.low) / (self.high - self.low)).clip(0, 1)
        found = _table(self.name)[np.rint(255 * shares).astype(np.uint8)]
        found[..., 3] = 255 * np.isfinite(values) * ((3 * shares).clip(0, 1) if self.fades else 1)
        return found

    def image(self, values: Array) -> QImage:
        """The first index runs to the right, and the second down."""
        pixels, (width, height) = np.ascontiguousarray(self.colours(values.T)), values.shape
        return QImage(pixels.data, width, height, 4 * width, QImage.Format.Format_RGBA8888).copy()

    def paint_bar(self, painter: QPainter, bar: QRectF) -> None:
        """With its figures under it, or on its right if it is upright."""
        upright, levels = bar.height() > bar.width(), np.linspace(self.low, self.high, 128)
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
