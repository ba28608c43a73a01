"""The manual's window: the list of pages, the page, and a search through them all."""

from collections.abc import Callable
from functools import cached_property, partial
from itertools import groupby

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QAction, QKeySequence, QPalette, QTextDocument
from PySide6.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QHeaderView,
    QLineEdit,
    QToolButton,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from layout_gui.files import manual
from layout_gui.ui import theme
from layout_gui.ui.fields import Note
from layout_gui.ui.manual.reader import PageReader
from layout_gui.ui.manual.typesetting import matches, parsed

_Standard = QKeySequence.StandardKey


def _add_heading(tree: QTreeWidget, group: str) -> None:
    """A row that names a group of pages. The mouse and the keys pass over it."""
    heading, font = QTreeWidgetItem(tree, [group]), tree.font()
    font.setBold(True)
    heading.setFont(0, font)
    heading.setFlags(Qt.ItemFlag.NoItemFlags)


class ManualWindow(QWidget):
    def __init__(self, editor: QWidget) -> None:
        super().__init__(editor, Qt.WindowType.Window)
        self.pages = manual.pages()
        self.counts = [0] * len(self.pages)  # of the matches on each
        self.reader = PageReader(self.pages[0].file)
        self.items: list[QTreeWidgetItem] = []  # one for each page; the groups' headings have none here
        self.contents = self._list_pages()
        self.search = QLineEdit(placeholderText="Find in the manual", clearButtonEnabled=True)
        self.search.setFixedWidth(260)
        self.tally = Note(colour="faint", wrap=False)
        self.buttons = {
            "back": self._button("Back", self.reader.backward, "Alt+Left", _Standard.Back),
            "forward": self._button("Forward", self.reader.forward, "Alt+Right", _Standard.Forward),
            "up": self._button("Previous match", partial(self._step, -1), "Shift+F3", "Shift+Return"),
            "down": self._button("Next match", partial(self._step, 1), "F3", _Standard.FindNext),
        }
        self._action(self._start_search, _Standard.Find)
        self._action(self._escape, "Esc")
        self._action(self.close, "Ctrl+W", _Standard.Close)
        self._arrange()
        self.reader.moved.connect(self._refresh)
        self.contents.currentItemChanged.connect(self._turn_to)
        self.search.textChanged.connect(self._seek)
        self.search.returnPressed.connect(partial(self._step, 1))
        room = editor.screen().availableGeometry()
        self.resize(QSize(1120, 860).boundedTo(room.size() - QSize(60, 100)))
        self.move(room.center() - self.rect().center())
        self.setMinimumSize(680, 360)
        self._restyle()
        self.reader.setFocus()

    def present(self) -> None:
        self.setWindowState(self.windowState() & ~Qt.WindowState.WindowMinimized)
        self.show()
        self.raise_()
        self.activateWindow()

    def _list_pages(self) -> QTreeWidget:
        tree = QTreeWidget(columnCount=2)
        tree.setHeaderHidden(True)
        tree.setRootIsDecorated(False)
        tree.setFrameShape(QFrame.Shape.NoFrame)
        tree.setAccessibleName("Pages")
        tree.setAllColumnsShowFocus(True)
        tree.header().setStretchLastSection(False)
        tree.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        tree.setColumnWidth(1, 40)
        for group, pages in groupby(self.pages, lambda page: page.group):
            if group:
                _add_heading(tree, group)
            for page in pages:
                item = QTreeWidgetItem(tree, [page.title])
                item.setTextAlignment(1, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
                self.items.append(item)
        widest = max(tree.fontMetrics().horizontalAdvance(page.title) for page in self.pages)
        tree.setFixedWidth(min(widest + 88, 300))
        return tree

    def _action(self, run: Callable[[], object], *keys: str | QKeySequence.StandardKey) -> QAction:
        action = QAction(self)
        sequences = [QKeySequence(each) for each in keys]
        # A key that stood twice would be ambiguous, and do nothing.
        action.setShortcuts(list({each.toString(): each for each in sequences}.values()))
        action.triggered.connect(lambda: run())
        self.addAction(action)
        return action

    def _button(
        self, text: str, run: Callable[[], None], *keys: str | QKeySequence.StandardKey
    ) -> QToolButton:
        action, button = self._action(run, *keys), QToolButton(autoRaise=True)
        action.setText(text)
        action.setToolTip(f"{text} ({action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)})")
        button.setDefaultAction(action)
        button.setIconSize(QSize(20, 20))
        button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        return button

    def _arrange(self) -> None:
        column, bar, body = QVBoxLayout(self), QHBoxLayout(), QHBoxLayout()
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        bar.setContentsMargins(8, 6, 8, 6)
        bar.setSpacing(4)
        self.buttons["back"].setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        bar.addWidget(self.buttons["back"])
        bar.addWidget(self.buttons["forward"])
        bar.addStretch()
        bar.addWidget(self.tally)
        bar.addSpacing(6)
        for widget in (self.search, self.buttons["up"], self.buttons["down"]):
            bar.addWidget(widget)
        body.addWidget(self.contents)
        body.addWidget(self.reader, 1)
        column.addLayout(bar)
        rule = QFrame()
        rule.setFixedHeight(1)
        rule.setBackgroundRole(QPalette.ColorRole.Mid)
        rule.setAutoFillBackground(True)
        column.addWidget(rule)
        column.addLayout(body, 1)

    def _restyle(self) -> None:
        colours = theme.current()
        for name, button in self.buttons.items():
            button.defaultAction().setIcon(theme.icon(name))
        self.contents.setStyleSheet(
            f"QTreeView {{ background: {colours.window}; outline: 0 }}"
            "QTreeView::item { padding: 3px 0 3px 18px; border: 0 }"
            "QTreeView::item:last { padding: 3px 8px 3px 0 }"
            f"QTreeView::item:hover {{ background: {colours.stripe} }}"
            f"QTreeView::item:selected {{ background: {colours.selected}; color: {colours.text} }}"
            "QTreeView::item:disabled { padding: 10px 0 3px 8px; background: transparent }"
            f"QTreeView::item:disabled {{ color: {colours.text} }}"
        )
        self._refresh()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self._restyle()

    @property
    def _row(self) -> int | None:
        """The page's row in the contents, or None for a page that only a link leads to."""
        return next((row for row, page in enumerate(self.pages) if page.file == self.reader.page.file), None)

    def _refresh(self) -> None:
        reader, row, colours = self.reader, self._row, theme.current()
        title = manual.title_of(reader.page.file) if row is None else self.pages[row].title
        self.setWindowTitle(f"{title} – layout-gui manual")
        place = -1 if row is None else self.contents.indexOfTopLevelItem(self.items[row])
        self.contents.setCurrentIndex(self.contents.model().index(place, 0))
        for item, count in zip(self.items, self.counts, strict=True):
            item.setText(1, str(count or ""))
            item.setForeground(
                0, theme.colour_of(colours.faint if reader.sought and not count else colours.text)
            )
            item.setForeground(1, theme.colour_of(colours.accent))
        any_match = reader.found or any(self.counts)
        for name, applies in {
            "back": reader.behind,
            "forward": reader.ahead,
            "up": any_match,
            "down": any_match,
        }.items():
            self.buttons[name].defaultAction().setEnabled(bool(applies))
        self.tally.setText(self._tally_text())

    def _tally_text(self) -> str:
        reader = self.reader
        if reader.current is not None:
            return f"{reader.current + 1} of {len(reader.found)} on this page"
        if reader.found:
            return f"{len(reader.found)} on this page"
        if any(self.counts):
            return f"{sum(self.counts)} on other pages"
        return "Not in the manual" if reader.sought else ""

    def _turn_to(self, item: QTreeWidgetItem | None) -> None:
        if item and item in self.items and (row := self.items.index(item)) != self._row:
            self.reader.open(self.pages[row].file)
            if self.reader.found:
                self._step(1)

    @cached_property
    def _texts(self) -> list[QTextDocument]:
        return [parsed(page.file) for page in self.pages]

    def _start_search(self) -> None:
        self.search.setFocus()
        self.search.selectAll()

    def _seek(self, text: str) -> None:
        self.reader.seek(text.strip())
        self.counts = [len(matches(each, self.reader.sought)) for each in self._texts]
        if self.reader.found:
            self.reader.step_to(self.reader.first_in_sight())
        self._refresh()

    def _step(self, direction: int) -> None:
        """To the next match or the one before, on whichever page that is."""
        reader = self.reader
        number = reader.first_in_sight() if reader.current is None else reader.current + direction
        if not 0 <= number < len(reader.found):
            rows = (
                ((self._row or 0) + direction * n) % len(self.pages) for n in range(1, len(self.pages) + 1)
            )
            row = next((row for row in rows if self.counts[row]), None)
            if row is not None and row != self._row:
                reader.open(self.pages[row].file)
            number = 0 if direction > 0 else -1
        if reader.found:
            reader.step_to(number)
        self._refresh()

    def _escape(self) -> None:
        """Drop the search, or else close."""
        if self.search.text():
            self.search.clear()
            self.reader.setFocus()
        else:
            self.close()
