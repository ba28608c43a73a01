"""The tree of everything in the design. A dot beside each path shows, dims or hides it."""

from collections.abc import Iterator
from typing import NamedTuple

from PySide6.QtCore import QEvent, QSignalBlocker, Qt
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from layout_gui.design.elements import Element
from layout_gui.design.mechanics import CARTRIDGE
from layout_gui.design.model import DESIGN, ENTRY, TELESCOPE, TITLE_BLOCK, Design
from layout_gui.design.requirements import REQUIREMENTS
from layout_gui.ui import theme
from layout_gui.ui.document import DIMMED, HIDDEN, SHOWN, Document

_NEXT = {SHOWN: DIMMED, DIMMED: HIDDEN, HIDDEN: SHOWN}
_HANDLE = Qt.ItemDataRole.UserRole


class _Row(NamedTuple):
    """One item of the tree. `parent` is the handle of the item that it lies under, if any."""

    handle: str
    text: str
    parent: str = ""


def _titled(element: Element) -> str:
    states = [word for word, is_so in (("made", element.made), ("anchored", element.anchored)) if is_so]
    return f"{element.name}  ({', '.join(states)})" if states else element.name


def _rows(design: Design, selection: str | None) -> Iterator[_Row]:
    yield _Row(DESIGN, "Design")
    if design.requirements or selection == REQUIREMENTS:
        yield _Row(REQUIREMENTS, "Requirements")
    for path, chain in design.chains().items():
        yield _Row(path, f"Path: {path}")
        yield from (_Row(element.name, _titled(element), path) for element in chain)
    for handle, text in (
        (TELESCOPE, "Telescope"),
        (ENTRY, "Entry"),
        (CARTRIDGE, "Cartridge"),
        (TITLE_BLOCK, "Title block"),
    ):
        if design.find(handle):
            yield _Row(handle, text)
    for barrier in design.barriers:
        yield _Row(barrier.name, barrier.name)
        yield from (
            _Row(hole.name, hole.name, barrier.name) for hole in barrier.openings if hole is not barrier
        )
    yield from (_Row(keepout.name, keepout.name) for keepout in design.keepouts)


class PartsTree(QTreeWidget):
    """The tree of paths, elements, walls and keep-outs, which follows and sets the selection."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self._rows: list[_Row] = []
        self.items_by_handle: dict[str, QTreeWidgetItem] = {}
        self.setAccessibleName("Parts")
        self.setColumnCount(2)
        self.setHeaderHidden(True)
        self.setRootIsDecorated(False)
        self.setItemsExpandable(False)
        self.setUniformRowHeights(True)
        self.header().setStretchLastSection(False)
        self.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.setColumnWidth(1, 28)
        self.itemSelectionChanged.connect(self._chosen)
        self.itemClicked.connect(self._clicked)
        document.settled.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        document = self.document
        rows = list(_rows(document.design, document.selection))
        with QSignalBlocker(self):
            if rows != self._rows:
                self._build(rows)
            colours = theme.current().paths
            for number, path in enumerate(document.design.chains()):
                item, state = self.items_by_handle[path], document.visibility(path)
                item.setIcon(1, theme.icon(state, colours[number % len(colours)]))
                item.setToolTip(1, f"This path is {state}. Click to have it {_NEXT[state]}")
            chosen = self.items_by_handle.get(document.selection or "")
            if chosen is None:
                self.clearSelection()
            elif not chosen.isSelected():
                self.setCurrentItem(chosen)

    def _build(self, rows: list[_Row]) -> None:
        scrolled = self.verticalScrollBar().value()
        self.clear()
        self._rows, self.items_by_handle = rows, {}
        for row in rows:
            item = QTreeWidgetItem(self.items_by_handle[row.parent] if row.parent else self, [row.text])
            item.setData(0, _HANDLE, row.handle)
            self.items_by_handle[row.handle] = item
        self.expandAll()
        self.verticalScrollBar().setValue(scrolled)

    def _chosen(self) -> None:
        for item in self.selectedItems():
            self.document.select(item.data(0, _HANDLE))

    def _clicked(self, item: QTreeWidgetItem, column: int) -> None:
        path = item.data(0, _HANDLE)
        if column == 1 and path in self.document.design.chains():
            self.document.set_visibility(path, _NEXT[self.document.visibility(path)])

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and self._rows:
            self.refresh()
