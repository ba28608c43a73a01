"""The baseline: a bare pyqtgraph window with two plots of a dozen paths each, and a table."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtWidgets import QGridLayout, QTableWidget, QTableWidgetItem, QWidget


class Bare(QWidget):
    def __init__(self):
        super().__init__()
        grid, self.curves, self.table = QGridLayout(self), [], QTableWidget(7, 9)
        for column in range(2):
            plot = pg.PlotWidget()
            plot.setRange(xRange=(0, 1), yRange=(-1, 12))
            self.curves += [plot.plot(antialias=True) for _ in range(12)]
            grid.addWidget(plot, 0, column)
        grid.addWidget(self.table, 1, 0, 1, 2)
        grid.setRowStretch(0, 2)
        grid.setRowStretch(1, 1)
        for row, column in np.ndindex(7, 9):
            self.table.setItem(row, column, QTableWidgetItem())
        self.resize(1600, 900)
        self.step(0)

    def step(self, number):
        x = np.linspace(0, 1, 60)
        for index, curve in enumerate(self.curves):
            curve.setData(x, index % 12 + np.sin(5 * x + number / 20))
        for row, column in np.ndindex(7, 9):
            self.table.item(row, column).setText(f"{row + column + number / 1000:.3f}")
