"""Where the open design lives: opening, saving, recent files and recovery. No work is dropped unasked."""

import datetime
import hashlib
import os
import re
from pathlib import Path

import platformdirs
from PySide6.QtCore import QObject, QSettings, QTimer, Signal
from PySide6.QtWidgets import QFileDialog, QWidget

import layout_gui
from layout_gui.analysis.finding import WARNING
from layout_gui.design.keys import DesignError
from layout_gui.design.model import Design
from layout_gui.files import presets
from layout_gui.files.atomic import explain
from layout_gui.files.design_file.reading import LARGEST_FILE
from layout_gui.reports.tiles import GOOD
from layout_gui.ui import prompts, recovery, theme
from layout_gui.ui.document import Document
from layout_gui.ui.fields import commit_typing
from layout_gui.ui.recovery import Origin, Work

DESIGN_FILES = "Designs (*.toml *.TOML);;All files (*)"
_MOST_RECENT = 10  # files in the list of recent ones
_KEEP_AFTER = 1000  # ms from an edit until the recovery file is written


def home() -> Path:
    """The folder of the settings and of unsaved work."""
    return Path(
        os.environ.get("LAYOUT_GUI_HOME") or platformdirs.user_state_dir("layout-gui", appauthor=False)
    )


def settings() -> QSettings:
    return QSettings(str(home() / "settings.ini"), QSettings.Format.IniFormat)


def scheme() -> str:
    """The colour scheme that the user has chosen."""
    return str(settings().value("theme", theme.SCHEMES[0]))


def origin_of(path: str) -> Origin | None:
    """A file's path and digest, or None if it cannot be read."""
    try:
        with open(path, "rb") as file:
            return Origin(os.path.abspath(path), hashlib.sha256(file.read(LARGEST_FILE + 1)).hexdigest())
    except OSError:
        return None


class Storage(QObject):
    """Opens and saves the document's design, and keeps its recovery file up to date."""

    moved = Signal()  # the design now belongs to another file, or to none

    def __init__(self, window: QWidget, document: Document, source: str) -> None:
        super().__init__(window)
        self.window, self.document = window, document
        self.slot = recovery.Slot(home() / "recovery")
        self._timer = QTimer(self, singleShot=True, interval=_KEEP_AFTER)
        self._timer.timeout.connect(self._keep_at_rest)
        document.undo_stack.indexChanged.connect(self._edited)
        self._set_origin(None if presets.is_preset(source) else origin_of(source))

    @property
    def modified(self) -> bool:
        return not self.document.undo_stack.isClean()

    @property
    def recent(self) -> list[str]:
        return [str(path) for path in settings().value("recent", [], list)]  # type: ignore[attr-defined]

    def _set_origin(self, origin: Origin | None) -> None:
        self.origin = origin
        if origin:
            settings().setValue("recent", list(dict.fromkeys([origin.path, *self.recent]))[:_MOST_RECENT])
        self.moved.emit()

    def _edited(self) -> None:
        if not self._timer.isActive():
            self._timer.start()

    def _keep_at_rest(self) -> None:
        """Write the recovery file, or put that off while it would stall a drag."""
        if self.document.dragging:
            self._timer.start()
        else:
            self.keep()

    def keep(self) -> None:
        """Bring the copy for recovery up to date."""
        if not self.modified:
            self.slot.discard()
            return
        document = self.document
        try:
            self.slot.keep(Work(document.settled_design, self.origin, document.hold, document.fixed_feed))
        except OSError as error:
            self.document.said.emit(f"Unsaved work is not being kept for recovery. {explain(error)}", WARNING)

    def may_drop(self) -> bool:
        """Whether the open design may go, once the user has had the chance to save it."""
        commit_typing(self.window)
        self.document.end_drag("")
        if not self.modified:
            return True
        answer = prompts.ask(
            self.window, f"Save the changes to {self.document.design.name}?", ("Save", "Discard")
        )
        return self.save() if answer == "Save" else answer == "Discard"

    def start(
        self, design: Design, origin: Origin | None = None, *, unsaved: bool = False, hold: bool = False
    ) -> None:
        """Replace the open design without asking. An `unsaved` one counts as modified from the start."""
        self.document.open(design, hold=hold)
        if unsaved:
            self.document.undo_stack.resetClean()
        self._set_origin(origin)
        self.keep()

    def open(self, source: str) -> None:
        """Open a file or a preset."""
        try:
            layout_gui.load(source)
            # Read again afterward, since saving may have just changed this very file.
            if self.may_drop():
                self.start(layout_gui.load(source), None if presets.is_preset(source) else origin_of(source))
        except DesignError as error:
            prompts.refuse(self.window, error, "The open design stays as it was.")

    def choose_and_open(self) -> None:
        if path := QFileDialog.getOpenFileName(self.window, "Open a design", self.folder, DESIGN_FILES)[0]:
            self.open(path)

    @property
    def folder(self) -> str:
        """The folder in which file dialogs start."""
        return os.path.dirname(self.origin.path) if self.origin else os.getcwd()

    @property
    def _stem(self) -> str:
        """The start of a proposed file name: that of the design's file, or else the design's own name."""
        if self.origin:
            stem = Path(self.origin.path).stem
        else:
            stem = re.sub(r"\W+", "-", self.document.design.name.lower())
        return stem.strip("-") or "design"

    def choose_new_folder(self, ending: str) -> str | None:
        """Ask for the folder in which to make one that is named after the design."""
        name = self._stem + ending
        if not (parent := QFileDialog.getExistingDirectory(self.window, f"Where to put {name}", self.folder)):
            return None
        path = parent if os.path.basename(parent) == name else os.path.join(parent, name)
        is_free = not os.path.lexists(path)
        if is_free or prompts.ask(self.window, f"Replace {path}?", ("Replace",)) == "Replace":
            return path
        return None

    def choose_target(self, title: str, filters: str, suffix: str, ending: str = "") -> str | None:
        """Ask where to write. `ending` follows the design's name in the name that is proposed."""
        dialog = QFileDialog(self.window, title, self.folder, filters)
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix(suffix)
        dialog.selectFile(f"{self._stem}{ending}.{suffix}")
        chosen = dialog.selectedFiles()[0] if dialog.exec() else None
        dialog.deleteLater()
        return chosen

    def save(self) -> bool:
        """Save the design, and tell whether that was done. Asks first if its file has changed on disk."""
        if self.origin is None:
            return self.save_as()
        on_disk = origin_of(self.origin.path)
        if on_disk and on_disk != self.origin:
            question = f"Something else has changed {self.origin.path} since it was opened or saved here."
            answer = prompts.ask(self.window, question, ("Save as…", "Overwrite"))
            if answer != "Overwrite":
                return answer != prompts.CANCEL and self.save_as()
        return self._write(self.origin.path)

    def save_as(self) -> bool:
        path = self.choose_target("Save the design", DESIGN_FILES, "toml")
        return path is not None and self._write(path)

    def _write(self, path: str) -> bool:
        commit_typing(self.window)
        self.document.end_drag("")
        try:
            layout_gui.save(self.document.design, path)
        except (OSError, DesignError) as error:
            prompts.refuse(
                self.window, error, "The design is still open, and nothing that was on disk is lost."
            )
            return False
        self.document.undo_stack.setClean()
        self._set_origin(origin_of(path))
        self.keep()
        self.document.said.emit(f"Saved {path}", GOOD)
        return True

    def offer_recovery(self) -> None:
        """Offer the work of windows that never closed. What is not taken up now waits for the next start."""
        for slot in recovery.abandoned(self.slot.file.parent):
            try:
                design, origin, hold, fixed_feed = slot.read()
            except DesignError as error:
                self.document.said.emit(str(error), WARNING)
                slot.release()
                continue
            when = datetime.datetime.fromtimestamp(slot.file.stat().st_mtime)
            name = f"{design.name} ({origin.path})" if origin else design.name
            question = f"{name} had unsaved changes when the program stopped ({when:%Y-%m-%d %H:%M})."
            answer = prompts.ask(self.window, question, ("Recover", "Discard"), "Later")
            if answer == "Recover":
                self.slot.discard()
                self.slot = slot
                self.document.fixed_feed = fixed_feed
                self.start(design, origin, unsaved=True, hold=hold)
                return
            if answer == "Discard":
                slot.discard()
            else:
                slot.release()

    def close(self) -> None:
        self._timer.stop()
        self.slot.discard()
