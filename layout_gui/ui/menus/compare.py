"""The Compare menu: configurations, the ghost, and the mode for meetings."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QInputDialog

from layout_gui.design import configurations
from layout_gui.design.model import Design
from layout_gui.files import presets
from layout_gui.reports import warm_or_cold
from layout_gui.reports.tiles import NEUTRAL
from layout_gui.ui.document import Document
from layout_gui.ui.menus.commands import Commands, literal
from layout_gui.ui.workspace import Workspace


class CompareMenu:
    """The commands that manage configurations, choose the ghost, and start a meeting."""

    def __init__(
        self,
        commands: Commands,
        document: Document,
        workspace: Workspace,
        set_meeting: Callable[[bool], None],
    ) -> None:
        self.window, self.document, self.workspace = commands.window, document, workspace
        menu, add = commands.menu("&Compare"), commands.add

        def several() -> bool:
            return len(document.design.configurations) > 1

        add(menu, "&New configuration…", self.new, "Ctrl+D")
        add(menu, "&Rename this configuration…", self.rename)
        remove = partial(document.edit, "Remove a configuration", configurations.remove_live, rematch=False)
        add(menu, "Re&move this configuration", remove, when=several)
        add(menu, "Ne&xt configuration", partial(self.step, 1), "PgDown", when=several)
        add(menu, "&Previous configuration", partial(self.step, -1), "PgUp", when=several)
        menu.addSeparator()
        self.ghosts = menu.addMenu("&Ghost")
        self.ghosts.aboutToShow.connect(self._list_ghosts)
        tip = "The layout at 20 °C, which follows every edit"
        add(menu, "&Warm layout", self.show_warm, "W", tip=tip, checked=lambda: document.shows_warm)
        add(menu, "&Clear the ghost", lambda: document.set_ghosts([]), when=lambda: document.ghosts)
        menu.addSeparator()
        tip = "Full screen, with large type and no panels"
        add(
            menu,
            "Mee&ting mode",
            set_meeting,
            "F11",
            "meeting",
            tip=tip,
            checked=lambda: workspace.meeting,
        )

    def _name(self, title: str, question: str, name: str, edit: Callable[[Design, str], Design]) -> None:
        """Ask for a name, proposing `name`, and make an edit with it."""
        name, accepted = QInputDialog.getText(self.window, title, question, text=name)
        if accepted:
            self.document.edit(title, lambda design: edit(design, name.strip()), rematch=False)

    def new(self) -> None:
        name = f"Option {max(len(self.document.design.configurations), 1) + 1}"
        question = "The design as it is now stays under its name. Call its copy:"
        self._name("New configuration", question, name, configurations.add)

    def rename(self) -> None:
        name = configurations.live_name(self.document.design) or configurations.FIRST_NAME
        self._name("Rename the configuration", "Its name:", name, configurations.rename)

    def step(self, step: int) -> None:
        """Switch to the next configuration, or with -1 to the previous one."""
        self.document.switch(configurations.neighbour(self.document.design, step))

    def _list_ghosts(self) -> None:
        design = self.document.design
        self.ghosts.clear()
        live = configurations.live_name(design) or design.name
        as_it_was = replace(design, name=f"{live[:100]}, as it was")
        self.ghosts.addAction("This design as it is now", partial(self.show_ghost, as_it_was))
        for configuration in design.configurations:
            if configuration.design:
                ghost = replace(configuration.design, name=configuration.name)
                self.ghosts.addAction(literal(configuration.name), partial(self.show_ghost, ghost))
        self.ghosts.addSeparator()
        self.ghosts.addAction("A preset…", self.choose_preset)

    def choose_preset(self) -> None:
        from layout_gui.ui.dialogs.presets import PresetDialog

        if name := PresetDialog(self.window, "Show a preset as a ghost").result_of_run():
            self.show_ghost(presets.read_preset(name))

    def show_warm(self, wanted: bool) -> None:
        self.document.set_warm_ghost(wanted)
        if wanted:
            self.workspace.tabs.setCurrentWidget(self.workspace.tabs.compare)
            self.document.said.emit(warm_or_cold.misbuilt(self.document.analysis), NEUTRAL)

    def show_ghost(self, design: Design) -> None:
        self.document.set_ghosts([design])
        tabs = self.workspace.tabs
        tabs.setCurrentWidget(tabs.compare)
