"""The File menu: designs in and out, imports and exports."""

import os
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QMenu,
    QPlainTextEdit,
    QVBoxLayout,
    QWidget,
)

from layout_gui.design.keys import DesignError
from layout_gui.files import exports
from layout_gui.files.exports import pack
from layout_gui.files.exports.options import TABLES, ExportOptions
from layout_gui.reports.tiles import GOOD, NEUTRAL
from layout_gui.solve.templates import new_designs
from layout_gui.ui import prompts
from layout_gui.ui.background import Cancelled, wait_for
from layout_gui.ui.document import Document
from layout_gui.ui.menus.commands import Commands, literal
from layout_gui.ui.menus.imports import Importer
from layout_gui.ui.storage import Storage
from layout_gui.workshop import workpieces


class FileMenu:
    """The commands that start, open, save and export a design."""

    def __init__(self, commands: Commands, document: Document, storage: Storage) -> None:
        self.window = commands.window
        self.commands = commands
        self.document = document
        self.storage = storage
        menu = self.menu = commands.menu("&File")
        add = commands.add
        key = QKeySequence.StandardKey
        add(
            menu,
            "&New design…",
            self.new,
            key.New,
            "new",
            tip="New matched design from a band, a horn and a cartridge",
        )
        add(menu, "New &blank design", self.blank, "Ctrl+Shift+N")
        add(menu, "&Open…", self.storage.choose_and_open, key.Open, "open")
        self.recent = menu.addMenu("Open &recent")
        self.recent.aboutToShow.connect(self._list_recent)
        add(menu, "&Presets…", self.presets, "Ctrl+P", "presets", tip="Open a published design")
        add(
            menu,
            "&Cryostat…",
            self.cryostat,
            "Ctrl+K",
            "cryostat",
            tip="Open a band from the plan of ALMA's cryostat",
        )
        menu.addSeparator()
        add(menu, "&Save", self.storage.save, key.Save, "save")
        add(menu, "Save &as…", self.storage.save_as, "Ctrl+Shift+S")
        menu.addSeparator()
        self.importer = Importer(commands, menu, document, storage)
        add(
            menu,
            "&Drawing sheet…",
            self.sheet,
            "Ctrl+E",
            "sheet",
            tip="Export a drawing sheet as PDF, SVG or PNG",
        )
        add(
            menu,
            "Par&t drawing…",
            self.part_drawing,
            "Ctrl+Shift+E",
            when=lambda: workpieces.names(document.analysis),
        )
        add(menu, "Export pac&k…", self.pack, "Ctrl+Shift+K", tip="All that a workshop needs, warm")
        self.warm = False  # of the exports that ask for nothing but a file
        self.exports = menu.addMenu("&Export")
        self._add_exports(self.exports)
        menu.addSeparator()
        add(menu, "&Quit", self.window.close, "Ctrl+Q")

    def _add_exports(self, menu: QMenu) -> None:
        add = self.commands.add
        for text, warm in (("&Cold dimensions", False), ("&Warm dimensions", True)):
            add(menu, text, partial(self._set_warm, warm), checked=partial(self._is_warm, warm))
        menu.addSeparator()
        menu.addAction(self.commands["Drawing sheet"])
        for text, suffix in (
            ("D&XF drawing…", "dxf"),
            ("&STEP solids…", "step"),
            ("&GRASP file of the selected path…", "tor"),
        ):
            add(menu, text, partial(self._export_plainly, suffix, ExportOptions()))
        menu.addSeparator()
        for table in TABLES:
            text = f"CSV of the &{table.replace('-', ' ')}…"
            add(menu, text, partial(self._export_plainly, "csv", ExportOptions(table=table), f"-{table}"))

    def _set_warm(self, warm: bool, _: bool) -> None:
        self.warm = warm
        self.document.said.emit(
            f"Exports are now {'warm, at 20 °C' if warm else 'cold, as it operates'}.", NEUTRAL
        )

    def _is_warm(self, warm: bool) -> bool:
        return self.warm == warm

    def _list_recent(self) -> None:
        self.recent.clear()
        for path in self.storage.recent:
            self.recent.addAction(literal(path), partial(self.storage.open, path))
        if self.recent.isEmpty():
            self.recent.addAction("None yet").setEnabled(False)

    def new(self) -> None:
        from layout_gui.ui.dialogs.new_design import NewDesignDialog

        design = NewDesignDialog(self.window).result_of_run()
        if design and self.storage.may_drop():
            self.storage.start(design, unsaved=True)

    def blank(self) -> None:
        if self.storage.may_drop():
            self.storage.start(new_designs.blank())
            self.document.said.emit(
                "A horn looks at the telescope. Add puts mirrors, lenses and plates in its way.", NEUTRAL
            )

    def presets(self) -> None:
        from layout_gui.ui.dialogs.presets import PresetDialog

        if name := PresetDialog(self.window, "Open a preset").result_of_run():
            self.storage.open(name)

    def cryostat(self) -> None:
        from layout_gui.ui.dialogs.cryostat import CryostatDialog

        if name := CryostatDialog(self.window).result_of_run():
            self.storage.open(name)

    def sheet(self, part: str | None = None) -> None:
        """Offer to export a drawing sheet of the assembly, or of one part."""
        from layout_gui.ui.dialogs.sheet import SheetDialog

        if chosen := SheetDialog(self.window, self.document, self.warm, part).result_of_run():
            self.export(*chosen)

    def part_drawing(self) -> None:
        names = workpieces.names(self.document.analysis)
        self.sheet(self.document.selection if self.document.selection in names else names[0])

    def pack(self) -> None:
        from layout_gui.ui.dialogs.sheet import PackDialog

        if chosen := PackDialog(self.window, self.document).result_of_run():
            suffix, options = chosen
            options = options._replace(studies=self.document.studies)
            ending = "-pack-warm" if options.warm else "-pack-cold"
            self.write(suffix, ending, partial(pack.export, self.document.analysis, options=options))

    def _export_plainly(self, suffix: str, options: ExportOptions, ending: str = "") -> None:
        self.export(suffix, options._replace(warm=self.warm), ending)

    def export(self, suffix: str, options: ExportOptions, ending: str = "") -> None:
        """Export the design at the frequency and path on show. `ending` goes into the proposed file name."""
        if suffix == "step" and (lack := exports.why_no_step()):
            prompts.tell(self.window, lack)
            return
        if options.part:
            ending += f"-{pack.file_name(options.part)}"
        if options.warm:
            ending += "-warm"
        options = options._replace(
            frequency=self.document.frequency, path=self.document.path.name, studies=self.document.studies
        )
        self.write(suffix, ending, partial(exports.export, self.document.analysis, options=options))

    def write(self, suffix: str, ending: str, export: Callable[..., list[str]]) -> None:
        """Ask for a file, or for a folder if `suffix` is empty; export to it; and say how that went.

        `export` gets the path and the keyword `run`, and returns its notes.
        """
        document = self.document
        if suffix:
            path = self.storage.choose_target(
                "Export", f"{suffix.upper()} files (*.{suffix})", suffix, ending
            )
        else:
            path = self.storage.choose_new_folder(ending)
        if path is None:
            return
        try:
            notes = export(path, run=partial(wait_for, self.window, "Exporting…"))
        except (DesignError, OSError) as error:
            document.said.emit("Nothing was exported.", NEUTRAL)
            prompts.refuse(
                self.window, error, "Nothing was exported, and a file that was there is unchanged."
            )
        except Cancelled:
            document.said.emit("The export was cancelled.", NEUTRAL)
        else:
            document.said.emit(f"Exported {path}", GOOD)
            if notes:
                ExportNotes(self.window, os.path.basename(path), notes).show()


class ExportNotes(QDialog):
    """The notes on an export. It is not modal, since they list work to do with the design at hand."""

    def __init__(self, parent: QWidget, file_name: str, notes: list[str]) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Notes on {file_name}")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(640, 520)
        self.notes = QPlainTextEdit("\n\n".join(notes), readOnly=True)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addWidget(self.notes)
        layout.addWidget(buttons)
