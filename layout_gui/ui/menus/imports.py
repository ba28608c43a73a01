"""Drawings and models that come in as keep-outs, and the watch on the models' files."""

import os
from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QFileDialog, QMenu

from layout_gui.cad import library
from layout_gui.design.keys import DesignError
from layout_gui.reports.tiles import NEUTRAL
from layout_gui.ui import prompts
from layout_gui.ui.background import Cancelled, wait_for
from layout_gui.ui.document import Document
from layout_gui.ui.menus.commands import Commands
from layout_gui.ui.storage import Storage

SUFFIXES = (".dxf", *library.SUFFIXES)
LOOK_EVERY = 1000  # ms between looks at the models' files


class Importer:
    """The commands that import keep-outs. It offers to reload a model whose file has changed."""

    def __init__(self, commands: Commands, menu: QMenu, document: Document, storage: Storage) -> None:
        self.window, self.document, self.storage = commands.window, document, storage
        choose = partial(self._choose, "Import a model", "STEP and STL files", library.SUFFIXES)
        commands.add(
            menu, "Import CAD &model…", choose, "Ctrl+Shift+I", tip="Add a STEP or STL file as a keep-out"
        )
        choose = partial(self._choose, "Import an outline", "DXF drawings", (".dxf",))
        commands.add(menu, "&Import DXF outline…", choose, "Ctrl+I")
        commands.add(
            menu, "Re&load the models", document.reload_models, "F5", when=lambda: document.design.models
        )
        self._seen = self._asked = self._stamps([])
        # By looking, since CAD programs save by replacing a file, and often on a network's drive.
        self._watch = QTimer(self.window, interval=LOOK_EVERY)
        self._watch.timeout.connect(self._look)
        self._watch.start()

    def _choose(self, title: str, kinds: str, suffixes: tuple[str, ...]) -> None:
        patterns = " ".join(f"*{suffix} *{suffix.upper()}" for suffix in suffixes)
        filters = f"{kinds} ({patterns});;All files (*)"
        if path := QFileDialog.getOpenFileName(self.window, title, self.storage.folder, filters)[0]:
            self.take(path, as_drawing=".dxf" in suffixes)

    def take(self, path: str, as_drawing: bool = True) -> None:
        """Import a file as a drawing or a model, by its suffix. `as_drawing` decides for any other suffix."""
        name = path.lower()
        is_drawing = name.endswith(".dxf") or (as_drawing and not name.endswith(library.SUFFIXES))
        try:
            if is_drawing:
                self._drawing(path)
            else:
                self._model(os.path.abspath(path))
        except DesignError as error:
            prompts.refuse(self.window, error)
        except Cancelled:
            self.document.said.emit("The import was cancelled.", NEUTRAL)

    def _drawing(self, path: str) -> None:
        from layout_gui.files.imports.dxf_reading import read_dxf
        from layout_gui.ui.dialogs.dxf_import import DxfImportDialog

        drawing = wait_for(self.window, "Reading the drawing…", partial(read_dxf, path))
        DxfImportDialog(self.window, self.document, drawing, os.path.basename(path)).result_of_run()

    def _model(self, path: str) -> None:
        from layout_gui.files.imports import models
        from layout_gui.ui.dialogs.model_import import ModelDialog

        was_outdated = library.outdated([path])
        source = wait_for(self.window, "Reading the model…", partial(models.read, path))
        if was_outdated and path in library.files_of(self.document.design):
            self.document.reload_models()
        ModelDialog(self.window, self.document, source, path).result_of_run()

    @staticmethod
    def _stamps(files: list[str]) -> dict[str, library.Stamp]:
        return {path: library.stamp_of(path) for path in files}

    def _look(self) -> None:
        """Note which models have changed on disk, and offer once to reload them.

        A file has to hold still from one look to the next, since it may be half written.
        """
        document = self.document
        if document.dragging or QApplication.activeModalWidget():
            return
        before = self._seen
        self._seen = self._stamps(library.outdated(library.files_of(document.design)))
        if before != self._seen:
            return
        document.set_outdated(list(self._seen))
        fresh = [path for path, stamp in self._seen.items() if stamp and stamp != self._asked.get(path)]
        if fresh and self.window.isActiveWindow():
            self._asked = self._seen
            question = (
                f"{', '.join(map(os.path.basename, fresh))} changed on disk. Check against the new model?"
            )
            if prompts.ask(self.window, question, ("Reload",), "Not now") == "Reload":
                document.reload_models()
