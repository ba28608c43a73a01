"""Scans and patterns that come in: to be compared with the design, or to be its feed."""

import os

from PySide6.QtWidgets import QMenu

from layout_gui.design.keys import DesignError
from layout_gui.reports.tiles import NEUTRAL
from layout_gui.scans.scan import Given, MissingScanOption, Scan
from layout_gui.ui import prompts
from layout_gui.ui.background import Cancelled, wait_for
from layout_gui.ui.menus.commands import Commands
from layout_gui.ui.panels.pages import TabPage
from layout_gui.ui.storage import Storage
from layout_gui.ui.workspace import Workspace


class ScanCommands:
    """The commands that open, change and close a scan, and that make a feed of a pattern."""

    def __init__(self, commands: Commands, workspace: Workspace, storage: Storage) -> None:
        self.commands = commands
        self.window = commands.window
        self.storage = storage
        self.workspace = workspace
        self.document = workspace.document
        self.page: TabPage | None = None  # made for the first scan

    def add_to(self, file_menu: QMenu, add_menu: QMenu) -> None:
        add, commands = self.commands.add, self.commands
        tip = "Fit a measured beam, and compare it with the design"
        opening = add(file_menu, "Open a scan o&f a beam…", self.choose, "Ctrl+Shift+O", tip=tip)
        file_menu.insertAction(commands["Drawing sheet"], opening)
        file_menu.insertSeparator(commands["Drawing sheet"])
        tip = "Put a measured or simulated pattern in the place of this path's feed"
        add_menu.insertAction(
            commands["Branch from this grid or splitter"],
            add(add_menu, "Feed from a pattern…", self.take_pattern, tip=tip),
        )
        own = QMenu(self.window)  # they are buttons of the scan's tab
        self.actions = [
            add(own, "Settings of the scan…", self.change, when=lambda: self.document.scan),
            add(own, "Close the scan", self.close, when=lambda: self.document.scan),
        ]
        for action, word in zip(self.actions, ("Settings…", "Close"), strict=True):
            action.setIconText(word)

    def _first_look(self, file: str) -> Scan | MissingScanOption | None:
        """The file's scan, or what the file leaves unsaid.

        None is for a file that cannot be read, or a cancel, of which the user has then been told.
        """
        from layout_gui.scans import reading

        try:
            return wait_for(self.window, "Reading the scan…", lambda _: reading.read(file, Given()))
        except MissingScanOption as unsaid:
            return unsaid
        except DesignError as error:
            prompts.refuse(self.window, error)
        except Cancelled:
            self.document.said.emit("That was cancelled, and nothing has changed.", NEUTRAL)
        return None

    def choose(self) -> None:
        if file := prompts.scan_file(self.window, "Open a scan", self.storage.folder):
            self.take(file)

    def change(self) -> None:
        if self.document.scan:
            self.take(self.document.scan.file, again=True)

    def take(self, file: str, again: bool = False) -> None:
        """Ask how to read and place a scan, and open it. `again` starts from the open scan's settings."""
        from layout_gui.ui.dialogs.scan import ScanDialog

        document = self.document
        file = os.path.abspath(file)
        first_look = self._first_look(file)
        if first_look is None:
            return
        old = document.scan if again else None
        if scan := ScanDialog(self.window, document, file, first_look, old).result_of_run():
            document.set_scan(scan)
            self._show()

    def _show(self) -> None:
        from layout_gui.measurement import scan_plane
        from layout_gui.ui.panels.scan import ScanPage

        tabs, document, scan = self.workspace.tabs, self.document, self.document.scan
        assert scan
        if self.page is None:
            self.page = ScanPage(self.workspace.true_field, tabs.mark, self.actions)
        tabs.show_page(self.page)
        self.workspace.favour_tabs()
        try:
            scan_plane.plane_of(document.path, scan.figures.scan.frequency, scan.placement)
        except DesignError as error:
            document.said.emit(f"The scan is not laid in the design: {error}.", NEUTRAL)
        else:
            document.set_frequency(scan.figures.scan.frequency)
            document.said.emit(
                "The unfolded view shows the measured beam. E enlarges the scan's tab.", NEUTRAL
            )

    def close(self) -> None:
        if self.page:
            self.workspace.tabs.drop_page(self.page)
        self.document.set_scan(None)

    def take_pattern(self) -> None:
        """Ask for a horn's pattern, and make it the feed of the selected path."""
        from layout_gui.ui.dialogs.scan import PatternDialog

        file = prompts.scan_file(self.window, "A horn's pattern", self.storage.folder)
        if not file:
            return
        first_look = self._first_look(file)
        if first_look is None:
            return
        dialog = PatternDialog(self.window, self.document, os.path.abspath(file), first_look)
        name = dialog.feed
        if design := dialog.result_of_run():
            refusal = self.document.edit(f"Take a pattern for {name}", lambda _: (design, name))
            if not refusal and (notes := design.element(name).pattern().notes):
                self.document.said.emit(" ".join(notes), NEUTRAL)
