"""Rows of a form under a heading that folds them away."""

from typing import ClassVar

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QGridLayout, QToolButton, QVBoxLayout, QWidget


class Group(QWidget):
    """A grid of rows under a heading. Groups of one title stay folded or unfolded from part to part."""

    unfolded: ClassVar[set[str]] = set()  # the titles of those that the user has opened

    def __init__(self, title: str) -> None:
        super().__init__()
        self.title = title
        self.rows = QWidget()
        self.heading = QToolButton(autoRaise=True)
        self.grid, column = QGridLayout(self.rows), QVBoxLayout(self)
        for layout in (self.grid, column):
            layout.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        self.grid.setVerticalSpacing(2)
        self.grid.setColumnStretch(1, 1)
        self.grid.setColumnMinimumWidth(0, self.fontMetrics().horizontalAdvance("Shift tolerance"))
        self.heading.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.heading.setIconSize(QSize(12, 12))
        self.heading.setText(title)
        self.heading.clicked.connect(lambda: self.unfold(self.rows.isHidden()))
        column.addWidget(self.heading)
        column.addWidget(self.rows)
        self.heading.setVisible(bool(title))
        self.unfold(not title or title in self.unfolded)

    def unfold(self, wanted: bool) -> None:
        if wanted:
            self.unfolded.add(self.title)
        else:
            self.unfolded.discard(self.title)
        self.rows.setVisible(wanted)
        self.heading.setArrowType(Qt.ArrowType.DownArrow if wanted else Qt.ArrowType.RightArrow)
