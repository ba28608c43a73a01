"""The editor's main window, which joins the document, the workspace, the menus and the toolbar."""

import os

from PySide6.QtCore import QByteArray, QEvent, QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QGuiApplication
from PySide6.QtWidgets import QMainWindow, QMessageBox, QSizePolicy, QToolButton

from layout_gui.design.model import Design
from layout_gui.scans import scan
from layout_gui.ui import prompts, storage, theme
from layout_gui.ui.document import Document
from layout_gui.ui.menus import imports
from layout_gui.ui.menus.commands import Commands
from layout_gui.ui.menus.compare import CompareMenu
from layout_gui.ui.menus.edit import EditMenu
from layout_gui.ui.menus.file import FileMenu
from layout_gui.ui.menus.pictures import PictureCommands
from layout_gui.ui.menus.scans import ScanCommands
from layout_gui.ui.menus.solve import SolveMenu
from layout_gui.ui.menus.view import ViewMenu
from layout_gui.ui.panels.controls import ConfigurationChoice, FrequencyControl
from layout_gui.ui.workspace import Workspace

# The names of the toolbar's commands, in groups.
_TOOLBAR = (
    ("New design", "Open", "Save", "Presets", "Cryostat"),
    ("Undo", "Redo"),
    ("Zoom to fit", "Measure", "True field"),
    ("Hold match", "Where can it go", "Fit"),
    ("Drawing sheet", "Meeting mode"),
)
_WITH_TEXT = ("Presets", "Hold match", "Where can it go", "Fit", "Drawing sheet")


class MainWindow(QMainWindow):
    """The window of one open design."""

    def __init__(self, design: Design, source: str = "") -> None:
        """`source` is the file or the preset that the design came from."""
        super().__init__()
        self.commands = Commands(self)
        theme.apply(storage.scheme())
        self.document = Document(design, self)
        self.storage = storage.Storage(self, self.document, source)
        self.workspace = Workspace(self.document)
        self.setCentralWidget(self.workspace)
        self._add_menus()
        self._add_toolbars()
        self._fault: QMessageBox | None = None
        self.setWindowIcon(theme.icon("layout-gui"))
        self.setAcceptDrops(True)
        for signal in (
            self.document.settled,
            self.document.undo_stack.indexChanged,
            self.document.undo_stack.cleanChanged,
            self.storage.moved,
        ):
            signal.connect(self._refresh)
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._follow_system)
        self._refresh()
        self._restore_layout()
        self.workspace.folded.setFocus()

    @property
    def meeting(self) -> bool:
        return self.workspace.meeting

    def focus_view(self) -> None:
        (self.workspace.enlarged or self.workspace.viewer.currentWidget() or self).setFocus()

    def _add_menus(self) -> None:
        commands, document, workspace = self.commands, self.document, self.workspace
        self.file_menu = FileMenu(commands, document, self.storage)
        self.pictures = PictureCommands(commands, self.file_menu, workspace)
        self.edit_menu = EditMenu(commands, document, workspace)
        self.scans = ScanCommands(commands, workspace, self.storage)
        self.scans.add_to(self.file_menu.menu, self.edit_menu.add_menu)
        self.view_menu = ViewMenu(commands, document, workspace, self.escape)
        self.solve_menu = SolveMenu(commands, document, workspace)
        self.compare_menu = CompareMenu(commands, document, workspace, self.set_meeting)
        self.view_menu.add_help()

    def _add_toolbars(self) -> None:
        bar = self.toolbar = self.addToolBar("Tools")
        bar.setMovable(False)
        bar.setIconSize(QSize(20, 20))
        bar.toggleViewAction().setVisible(False)
        for group in _TOOLBAR:
            for name in group:
                bar.addAction(self.commands[name])
                if name not in _WITH_TEXT:
                    continue
                button = bar.widgetForAction(self.commands[name])
                if isinstance(button, QToolButton):
                    button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
            bar.addSeparator()
        self.frequency = FrequencyControl(self.document)
        self.configuration = ConfigurationChoice(self.document)
        self.frequency.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        bar.addWidget(self.frequency)
        self._configuration_action = bar.addWidget(self.configuration)
        self.configuration.refresh()
        self._fill_parts_bar()

    def _fill_parts_bar(self) -> None:
        add = QToolButton(popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        add.setText("Add")
        add.setMenu(self.edit_menu.add_menu)
        add.setMinimumWidth(60)
        self.workspace.parts_bar.addWidget(add)
        self.workspace.parts_bar.addActions(
            [self.commands[name] for name in ("Remove", "Move toward the sky", "Move toward the feed")]
        )

    def _refresh(self) -> None:
        design, origin = self.document.design, self.storage.origin
        name = f"{os.path.basename(origin.path)} – {design.name}" if origin else design.name
        self.setWindowTitle(f"{name.replace('[*]', '[*][*]')}[*] – layout-gui")
        self.setWindowModified(self.storage.modified)
        self._configuration_action.setVisible(bool(design.configurations))
        self.commands.refresh()

    def _follow_system(self) -> None:
        theme.apply(storage.scheme())

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self.commands.restyle()

    def _restore_layout(self) -> None:
        settings, room = storage.settings(), self.screen().availableGeometry()
        self.resize(QSize(1600, 900).boundedTo(room.size() - QSize(8, 36)))
        # Qt moves a window whose monitor is gone back onto one that is there.
        if isinstance(geometry := settings.value("geometry"), QByteArray):
            self.restoreGeometry(geometry)
        self.workspace.restore_layout(settings)

    def _save_layout(self) -> None:
        settings = storage.settings()
        settings.setValue("geometry", self.saveGeometry())
        self.workspace.save_layout(settings)

    def set_meeting(self, meeting: bool) -> None:
        """Enter or leave meeting mode: full screen, with no menus, toolbar or panels."""
        if meeting == self.meeting:
            return
        if meeting:
            self._save_layout()
        self.menuBar().setVisible(not meeting)
        self.toolbar.setVisible(not meeting)
        self.setWindowState(self.windowState() ^ Qt.WindowState.WindowFullScreen)
        self.workspace.set_meeting(meeting)
        if not meeting:
            self.workspace.restore_layout(storage.settings())

    def escape(self) -> None:
        """Back out of one thing: the drag, the tool, the enlargement, the full screen or the selection."""
        if self.document.dragging:
            for view in self.workspace.views:
                view.tool.cancel()
        elif self.workspace.has_tool:
            self.workspace.drop_tool()
        elif self.workspace.enlarged:
            self.workspace.enlarge(self.workspace.enlarged)
        elif self.meeting:
            self.set_meeting(False)
        else:
            if self.workspace.inspector.isAncestorOf(self.focusWidget()):
                self.workspace.viewer.current.setFocus()
            self.document.select(None)

    def report_fault(self, error: BaseException) -> None:
        """Show an unexpected exception, unless one is on show, and put the work somewhere safe."""
        if self._fault is None or not self._fault.isVisible():
            self._fault = prompts.fault_box(self, error)
            self._fault.open()
            QTimer.singleShot(0, self.storage.keep)
            QTimer.singleShot(0, lambda: self.document.end_drag(""))

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(any(url.isLocalFile() for url in event.mimeData().urls()))

    def dropEvent(self, event: QDropEvent) -> None:
        """Open a dropped file as a keep-out, a scan or a design, according to its suffix."""
        path = next(url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile())
        takers = {imports.SUFFIXES: self.file_menu.importer.take, scan.SUFFIXES: self.scans.take}
        take = next(
            (taker for suffixes, taker in takers.items() if path.lower().endswith(suffixes)),
            self.storage.open,
        )
        event.accept()
        # Later, so that no dialog holds up the program that the file came from.
        QTimer.singleShot(0, lambda: take(path))

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.storage.may_drop():
            event.ignore()
            return
        if not self.meeting:
            self._save_layout()
        self.workspace.region.worker.stop()
        self.workspace.true_field.stop()
        self.storage.close()
        # Its stack signals once more as it is destroyed, when there is no window left to tell.
        self.document.undo_stack.blockSignals(True)
