"""The Edit and Add menus: undo, the clipboard, and parts that come and go."""

from functools import partial

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QApplication, QMenu

from layout_gui.design import edits
from layout_gui.design.barriers import Plate
from layout_gui.design.elements import KINDS, Element
from layout_gui.design.enclosures import ENCLOSURE_KINDS, Enclosure
from layout_gui.design.keys import Named, Record
from layout_gui.design.mechanics import CARTRIDGE, DRAWN_KINDS
from layout_gui.reports.tiles import GOOD
from layout_gui.solve.templates import new_designs, new_walls
from layout_gui.ui import prompts
from layout_gui.ui.document import Document, Edit
from layout_gui.ui.menus.commands import Commands, literal
from layout_gui.ui.panels.table import TableView
from layout_gui.ui.workspace import Workspace


class EditMenu:
    """The commands of the Edit menu, and of the Add menu, which the list of parts shares."""

    def __init__(self, commands: Commands, document: Document, workspace: Workspace) -> None:
        self.window = commands.window
        self.commands = commands
        self.document = document
        self.workspace = workspace
        menu, add = commands.menu("&Edit"), commands.add
        stack = document.undo_stack
        self.undo = add(menu, "&Undo", self._undo, QKeySequence.StandardKey.Undo, "undo", when=stack.canUndo)
        self.redo = add(menu, "&Redo", stack.redo, ("Ctrl+Shift+Z", "Ctrl+Y"), "redo", when=stack.canRedo)
        menu.aboutToShow.connect(self._name_steps)
        menu.addSeparator()
        add(
            menu,
            "&Copy",
            self.copy,
            QKeySequence.StandardKey.Copy,
            tip="Copy the view or table that has the focus",
        )
        add(menu, "Copy the &table", self.copy_table, "Ctrl+Shift+C")
        menu.addSeparator()
        add(menu, "Re&name", self.rename, "F2", when=lambda: isinstance(self.selected, Named))
        add(
            menu,
            "Re&move",
            self.remove,
            ("Del", "Backspace"),
            "remove",
            tip="Remove the selected part",
            when=self._removable,
        )
        for text, step, keys, icon in (
            ("Move toward the &sky", -1, "Alt+Up", "up"),
            ("Move toward the &feed", 1, "Alt+Down", "down"),
        ):
            add(menu, text, partial(self.reorder, step), keys, icon, when=partial(self._can_reorder, step))
        menu.addSeparator()
        add(menu, "Select the ne&xt part", partial(self.step, 1), ("]", "Ctrl+PgDown"))
        add(menu, "Select the &previous part", partial(self.step, -1), ("[", "Ctrl+PgUp"))
        self.add_menu = commands.menu("&Add")
        self._fill_add_menu(self.add_menu)

    def _fill_add_menu(self, menu: QMenu) -> None:
        add, document = self.commands.add, self.document
        menu.addSection("Before the selected element")
        for kind in KINDS.values():
            if not kind.is_feed:
                add(menu, kind.title, partial(self.add_element, kind))
        add(
            menu,
            "Branch from this grid or splitter",
            self.add_branch,
            when=lambda: isinstance(self.selected, Element) and self.selected.usual_side,
        )
        menu.addSection("Mechanics")
        add(menu, "Mixer block", self.add_block, when=lambda: document.path.route.feed.block is None)
        add(menu, "Plate", self.add_plate, tip="Square to the beam, before the selected element")
        add(menu, "Hole in this plate", self.add_hole, when=lambda: isinstance(self.selected, Plate))
        for enclosure in ENCLOSURE_KINDS.values():
            tip = "Round the selected element and all that follows it, or else round the enclosures so far"
            add(menu, enclosure.title, partial(self.add_enclosure, enclosure), tip=tip)
        add(menu, "Port in this enclosure", self.add_port, when=lambda: isinstance(self.selected, Enclosure))
        add(menu, "Cartridge", self.add_cartridge, when=lambda: not document.design.cartridge)
        for keepout in DRAWN_KINDS:
            add(menu, keepout.title, partial(self.workspace.draw_keepout, keepout))
        menu.addActions([self.commands["Import CAD model"], self.commands["Import DXF outline"]])
        menu.addSection("Where the main path starts")
        swap = partial(document.edit, "Change where the path starts", new_designs.swap_start)
        add(menu, "Start from a horn", swap, when=lambda: document.design.telescope)
        add(menu, "Start from a telescope", swap, when=lambda: not document.design.telescope)

    @property
    def selected(self) -> Record | None:
        return self.document.design.find(self.document.selection or "")

    def _undo(self) -> None:
        if self.document.dragging:
            self.document.end_drag("")
        else:
            self.document.undo_stack.undo()

    def _name_steps(self) -> None:
        stack = self.document.undo_stack
        for action, word, step in (
            (self.undo, "Undo", stack.undoText()),
            (self.redo, "Redo", stack.redoText()),
        ):
            action.setText(f"&{word}: {literal(step)}" if step else f"&{word}")

    def copy(self) -> None:
        """Copy the table that has the focus, or else a picture of the plot or the view."""
        focused = self.window.focusWidget()
        if isinstance(focused, TableView):
            self.copy_table()
            return
        widget = focused if focused and focused.inherits("QGraphicsView") else self.workspace.active
        QApplication.clipboard().setImage(widget.grab().toImage())
        self.document.said.emit("The view is on the clipboard, as a picture.", GOOD)

    def copy_table(self) -> None:
        """Copy the present tab's table, or a picture of the tab if it has none."""
        tabs = self.workspace.tabs
        if table := tabs.pages[tabs.currentIndex()].table:
            table.copy()
            self.document.said.emit("The table is on the clipboard.", GOOD)
        else:
            QApplication.clipboard().setImage(tabs.currentWidget().grab().toImage())
            self.document.said.emit("The plots are on the clipboard, as a picture.", GOOD)

    def rename(self) -> None:
        self.workspace.inspector.edit_key("name", self.window.focusWidget())

    def _removable(self) -> bool:
        return isinstance(self.selected, Named) or self.document.selection == CARTRIDGE

    def remove(self) -> None:
        handle = self.document.selection or ""
        if branches := edits.dependent_branches(self.document.design, handle):
            names = ", ".join(f"'{branch.name}'" for branch in branches)
            question = (
                f"Removing {handle} also removes the {'branches' if len(branches) > 1 else 'branch'} {names}."
            )
            if prompts.ask(self.window, question, ("Remove",)) == prompts.CANCEL:
                return
        self.document.edit(f"Remove {handle}", lambda design: edits.remove(design, handle))

    def _can_reorder(self, step: int) -> bool:
        element, design = self.selected, self.document.design
        if not isinstance(element, Element) or element.is_feed:
            return False
        chain = [each for each in design.chains()[design.path_of(element.name)] if not each.is_feed]
        return 0 <= chain.index(element) + step < len(chain)

    def reorder(self, step: int) -> None:
        """Move the selected element one place along its path: -1 toward the sky, 1 toward the feed."""
        name = self.document.selection or ""
        self.document.edit(f"Reorder {name}", lambda design: edits.reorder(design, name, step))

    def step(self, step: int) -> None:
        """Select the next part, or with -1 the previous one."""
        design = self.document.design
        names = [part.name for part in (*design.all_elements(), *design.barriers, *design.keepouts)]
        here = names.index(self.document.selection) if self.document.selection in names else min(-step, 0)
        self.document.select(names[(here + step) % len(names)])

    def add_element(self, kind: type[Element]) -> None:
        before = self._selected_element or self.document.path.route.feed.name
        self._add_in_sight(
            f"Add a {kind.title.lower()}", partial(new_designs.add_element, kind=kind, before=before)
        )

    def _add_in_sight(self, title: str, edit: Edit) -> None:
        """Make an edit that adds a part, and have each view that is not zoomed frame that too."""
        self.document.edit(title, edit)
        for view in self.workspace.views:
            view.frames_all |= self.document.selection not in self.document.analysis.visits
            if view.fitted and view.outgrown():
                view.fit()

    def add_block(self) -> None:
        name = self.document.path.route.feed.name
        self._add_in_sight(
            "Add a mixer block",
            lambda design: (edits.set_key(design, name, "block", new_designs.USUAL_BLOCK), name),
        )

    def add_branch(self) -> None:
        self.document.edit(
            "Add a branch", lambda design: new_designs.add_branch(design, self.document.selection or "")
        )

    @property
    def _selected_element(self) -> str | None:
        return self.selected.name if isinstance(self.selected, Element) else None

    def add_plate(self) -> None:
        self._add_in_sight("Add a plate", partial(new_walls.add_plate, before=self._selected_element))

    def add_enclosure(self, kind: type[Enclosure]) -> None:
        self._add_in_sight(
            "Add an enclosure", partial(new_walls.add_enclosure, kind=kind, first=self._selected_element)
        )

    def add_port(self) -> None:
        if isinstance(enclosure := self.selected, Enclosure):
            self.document.edit("Add a port", lambda design: new_walls.add_port(design, enclosure))

    def add_hole(self) -> None:
        if isinstance(plate := self.selected, Plate):
            self.document.edit("Add a hole", lambda design: new_walls.add_hole(design, plate))

    def add_cartridge(self) -> None:
        self._add_in_sight("Add a cartridge", lambda design: (new_walls.add_cartridge(design), CARTRIDGE))
