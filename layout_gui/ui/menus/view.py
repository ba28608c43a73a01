"""The View and Help menus."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import TYPE_CHECKING

import layout_gui
from layout_gui.ui import prompts, storage, theme
from layout_gui.ui.document import DIMMED, HIDDEN, SHOWN, Document
from layout_gui.ui.menus.commands import Commands, literal
from layout_gui.ui.viewer import KINDS
from layout_gui.ui.workspace import Workspace

if TYPE_CHECKING:
    from layout_gui.ui.manual.window import ManualWindow

_GESTURES = """\
Drag a mirror or a feed: it follows the cursor, and its neighbours stay and aim at it.
Shift-drag: it slides along its beam, and carries all that follows.
Round handle: the bend. Ctrl snaps to whole degrees; the green mark is the least cross-polar.
Diamond handle, on the selected fold: its roll.
Square handle: a diameter, an aperture or a length.
Drag in the unfolded view: length moves from one gap to the other.

Arrow keys: nudge the selection by 1 mm, by 10 with Shift, by 0.1 with Ctrl.
[ and ]: select the previous or the next part.
Esc: cancel the drag or the tool.
Wheel: zoom. Drag the background: pan. F: frame the optics, and then everything.
1 to 5: switch the large view. E or a double click: enlarge a view.
In 3D a drag orbits, unless it starts on the selected part. Shift or the right button pans."""


class ViewMenu:
    """The commands that choose and zoom the views, show paths and set the theme; and the Help menu."""

    def __init__(
        self, commands: Commands, document: Document, workspace: Workspace, escape: Callable[[], None]
    ) -> None:
        self.commands, self.document, self.workspace = commands, document, workspace
        menu, add = commands.menu("&View"), commands.add
        for number, kind in enumerate(KINDS, 1):
            add(
                menu,
                f"{kind} view",
                partial(self._show, kind),
                str(number),
                checked=partial(self._shows, kind),
            )
        add(menu, "&Enlarge", workspace.enlarge_active, "E", tip="Give one view, or the tabs, all the room")
        menu.addSeparator()
        workspace.viewer.switched.connect(commands.refresh)
        tip = "Frame the optics; again, for everything"
        add(menu, "Zoom to &fit", workspace.fit, ("F", "Ctrl+0"), "zoom-fit", tip=tip)
        add(menu, "Zoom &in", partial(workspace.zoom, 1.25), ("+", "=", "Ctrl++"))
        add(menu, "Zoom &out", partial(workspace.zoom, 0.8), ("-", "Ctrl+-"))
        tip = "Measure between two points, or the least gap between two parts"
        add(
            menu,
            "&Measure",
            workspace.set_measuring,
            "M",
            "measure",
            tip=tip,
            checked=lambda: workspace.measuring,
        )
        add(
            menu,
            "Tr&ue field",
            workspace.painting.set_wanted,
            "T",
            "field",
            tip="Paint the true field of the selected path, by physical optics",
            checked=lambda: workspace.painting.wanted,
        )
        add(menu, "&Cancel", escape, "Esc")
        menu.addSeparator()
        self.paths = menu.addMenu("&Paths")
        self.paths.aboutToShow.connect(self._list_paths)
        schemes = menu.addMenu("&Theme")
        for scheme in theme.SCHEMES:
            add(
                schemes,
                f"&{scheme}",
                partial(self.set_scheme, scheme),
                checked=partial(self._is_scheme, scheme),
            )
        add(menu, "&Reset the layout", workspace.reset_sizes)

    def _show(self, kind: str, _: bool) -> None:
        self.workspace.show_view(kind)

    def _shows(self, kind: str) -> bool:
        return self.workspace.viewer.kind == kind

    def add_help(self) -> None:
        commands, window = self.commands, self.commands.window
        menu, add = commands.menu("&Help"), commands.add
        add(menu, "&Manual", lambda: self.manual.present(), "F1")
        add(menu, "Mouse and &keys", partial(prompts.tell, window, _GESTURES), "Shift+F1")
        about = f"layout-gui {layout_gui.__version__}\n\nOptics of millimetre and submillimetre receivers."
        add(menu, "&About", partial(prompts.tell, window, about))

    @cached_property
    def manual(self) -> "ManualWindow":
        from layout_gui.ui.manual.window import ManualWindow

        return ManualWindow(self.commands.window)

    def _is_scheme(self, scheme: str) -> bool:
        return storage.scheme() == scheme

    def set_scheme(self, scheme: str, _: bool = True) -> None:
        storage.settings().setValue("theme", scheme)
        theme.apply(scheme)

    def _list_paths(self) -> None:
        document = self.document
        self.paths.clear()
        for path in document.design.chains():
            menu = self.paths.addMenu(literal(path))
            self.paths.aboutToShow.connect(menu.deleteLater)
            menu.addAction("Select", partial(document.select, path))
            for state in (SHOWN, DIMMED, HIDDEN):
                action = menu.addAction(state.capitalize(), partial(document.set_visibility, path, state))
                action.setCheckable(True)
                action.setChecked(document.visibility(path) == state)
