"""The Solve menu: the match, the one-step aids, and the fit."""

from layout_gui.design.elements import CorrugatedHorn, DiagonalHorn
from layout_gui.design.requirements import REQUIREMENTS
from layout_gui.reports import explanations
from layout_gui.reports.tiles import NEUTRAL
from layout_gui.solve.fit import aids, orientation
from layout_gui.ui.document import Document
from layout_gui.ui.menus.commands import Commands
from layout_gui.ui.workspace import Workspace


class SolveMenu:
    """The commands that match, improve and fit the optics."""

    def __init__(self, commands: Commands, document: Document, workspace: Workspace) -> None:
        self.window, self.document = commands.window, document
        menu, add = commands.menu("&Solve"), commands.add
        add(menu, "&Requirements", lambda: document.select(REQUIREMENTS), tip="Set the limits of the verdict")
        menu.addSeparator()
        tip = "Solve the focal lengths and the feed's distance again at every move"
        add(menu, "&Hold match", document.set_hold, "H", "hold", tip=tip, checked=lambda: document.hold)
        add(menu, "&Match now", lambda: document.match(), "Ctrl+M")
        add(menu, "Match with the feed fi&xed", self.fix_feed, checked=lambda: document.fixed_feed)
        menu.addSeparator()
        add(
            menu,
            "&Bend for least cross-polar",
            self.bend,
            "B",
            when=lambda: self.name in document.analysis.conics,
        )
        add(
            menu,
            "&Turn the feeds for least cross-polar",
            self.turn_feeds,
            tip="Turn the feeds, and so the wires of the grids, to cancel the mirrors' cross-polar",
            when=lambda: any(each.polarises for each in document.design.all_elements()),
        )
        add(
            menu,
            "Sha&pe the mirror to the beam",
            lambda: document.shape_to_beam(self.name),
            when=lambda: aids.can_be_shaped(document.design, self.name),
        )
        add(
            menu,
            "&Size the mirrors to their clearance",
            lambda: document.edit("Size the mirrors", aids.size_mirrors),
        )
        add(menu, "S&wap corrugated and diagonal horn", self.swap, when=self._horn)
        menu.addSeparator()
        tip = "Shade where the selected mirror can go and the optics still work"
        add(
            menu,
            "Where can it &go",
            workspace.shade_region,
            "G",
            "region",
            tip=tip,
            checked=lambda: workspace.region.wanted,
        )
        add(
            menu,
            "&Fit…",
            self.fit,
            "Ctrl+F",
            "fit",
            tip="Search for the matched layout with the least cross-polar, loss or size",
        )

    @property
    def name(self) -> str:
        """The handle of the selection, or an empty string."""
        return self.document.selection or ""

    def fix_feed(self, fixed: bool) -> None:
        self.document.fixed_feed = fixed
        self.document.set_hold(self.document.hold)

    def bend(self) -> None:
        name, frequency = self.name, self.document.frequency
        self.document.edit(
            f"Bend {name}", lambda design: aids.bend_for_least_cross_polar(design, name, frequency)
        )

    def turn_feeds(self) -> None:
        before = self.document.analysis
        if not self.document.edit("Turn the feeds", orientation.for_least_cross_polar):
            self.document.said.emit(explanations.of_turning(before, self.document.analysis), NEUTRAL)

    def _horn(self) -> str | None:
        """The name of the selected horn, or else of the selected path's, if it is of a kind to swap."""
        candidates = (self.document.design.find(self.name), self.document.path.route.feed)
        return next(
            (each.name for each in candidates if isinstance(each, CorrugatedHorn | DiagonalHorn)), None
        )

    def swap(self) -> None:
        name = self._horn() or ""
        self.document.edit(f"Swap {name}", lambda design: (aids.swap_horn(design, name), name))

    def fit(self) -> None:
        from layout_gui.ui.dialogs.fit import FitDialog

        FitDialog(self.window, self.document).result_of_run()
