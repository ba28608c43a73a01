"""Widgets in a row or a column, with no room between or around them."""

from collections.abc import Mapping

from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget


def packed(kind: type[QHBoxLayout | QVBoxLayout], stretches: Mapping[QWidget, int]) -> QWidget:
    """A widget that holds others in a row or a column, each with its stretch factor."""
    holder = QWidget()
    layout = kind(holder)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(0)
    for widget, stretch in stretches.items():
        layout.addWidget(widget, stretch)
    return holder
