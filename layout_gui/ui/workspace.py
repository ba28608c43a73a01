"""The middle of the window: one large view, and beside it the unfolded one and the panels."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QByteArray, QSettings, QSize, Qt
from PySide6.QtWidgets import QSplitter, QToolBar, QVBoxLayout, QWidget

from layout_gui.design.mechanics import Box, Cylinder, Extrusion
from layout_gui.geometry.views import PLANES
from layout_gui.reports.tiles import NEUTRAL
from layout_gui.ui.canvas.along import UnfoldedView
from layout_gui.ui.canvas.painting import FieldPainting
from layout_gui.ui.canvas.region import RegionShading
from layout_gui.ui.canvas.sketching import DrawKeepout, Measure, show_gap
from layout_gui.ui.canvas.tools import Pointer, Tool
from layout_gui.ui.canvas.view import DesignView
from layout_gui.ui.document import Document
from layout_gui.ui.panels.controls import MessageLine
from layout_gui.ui.panels.findings import FindingsList
from layout_gui.ui.panels.headline import Headline
from layout_gui.ui.panels.inspector import Inspector
from layout_gui.ui.panels.parts import PartsTree
from layout_gui.ui.panels.tabs import Tabs
from layout_gui.ui.true_field import TrueField
from layout_gui.ui.viewer import KINDS, Viewer
from layout_gui.ui.widgets.packing import packed

_ACROSS = Qt.Orientation.Horizontal
_DOWN = Qt.Orientation.Vertical
_MEETING_WEIGHT = 1.65  # how much larger type and lines are in a meeting, on a screen of the usual width
_USUAL_SCREEN_WIDTH = 1920  # pixels
_LEAST_MEETING_WEIGHT = 1.22  # on a narrow screen
_MOST_MEETING_WEIGHT = 2  # on a wide one
_HOW_TO_DRAW = {Box: "drag from one corner to the other", Cylinder: "drag from its centre to its rim"}


class Workspace(QWidget):
    """Makes and lays out the views and the panels, and gives the views their tool."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.weight = 1.0  # the factor on the size of type and lines
        self.enlarged: QWidget | None = None
        self.overview: Viewer | None = None  # made for the first meeting
        self._tool: Callable[[DesignView], Tool] = Pointer
        self.viewer = Viewer(document)
        self.unfolded = UnfoldedView(document)
        self.folded = self.viewer.current
        self.views: list[DesignView] = []  # all that have been made
        self.region = RegionShading(self.folded)
        self.true_field = TrueField(document, self)
        self.painting = FieldPainting(self.true_field, self.views)
        self.headline = Headline(document, self.true_field)
        self.message = MessageLine(document)
        self.tabs = Tabs(self.true_field)
        self.findings = FindingsList(document, self.true_field)
        self.parts = PartsTree(document)
        self.inspector = Inspector(document)
        self.true_field.arrived.connect(self.inspector.follow_verdict)
        self.parts_bar = QToolBar(iconSize=QSize(16, 16))
        self._lay_out()
        for view in (self.folded, self.unfolded):
            self._adopt(view)
        self.viewer.made.connect(self._adopt)
        self.tabs.tabBarDoubleClicked.connect(lambda _: self.enlarge(self.tabs))
        self.headline.gap_chosen.connect(lambda: show_gap(self.viewer.current))
        document.opened.connect(self.drop_tool)

    @property
    def meeting(self) -> bool:
        return self.document.meeting

    def _lay_out(self) -> None:
        self._shares: dict[QSplitter, tuple[int, ...]] = {}
        self.side = self._split(_ACROSS, {_column(self.parts_bar, self.parts): 38, self.inspector: 62})
        self.stack = self._split(_DOWN, {self.unfolded: 24, self.side: 41, self.tabs: 35})
        self.beside = _column(self.stack, self.findings)
        self.whole = self._split(_ACROSS, {self.viewer: 63, self.beside: 37})
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        for widget in (self.headline, self.whole, self.message):
            column.addWidget(widget, widget is self.whole)
        self.reset_sizes()

    def _adopt(self, view: DesignView) -> None:
        """Connect a new view. One that is made after the first two takes up the present tool and look."""
        self.views.append(view)
        pane: QWidget | None
        if view.is_overview:
            pane = self.overview
        elif view is self.unfolded:
            pane = view
        else:
            pane = self.viewer
        view.enlarging.connect(partial(self.enlarge, pane))
        if len(self.views) > 2:
            view.set_weight(self.weight)
            view.use(Pointer(view) if view.is_overview else self._tool(view))
            view.set_field(self.painting.streaks)

    def _split(self, direction: Qt.Orientation, shares: dict[QWidget, int]) -> QSplitter:
        splitter = QSplitter(direction, childrenCollapsible=False)
        for index, widget in enumerate(shares):
            splitter.addWidget(widget)
            splitter.setStretchFactor(index, 1)
        self._shares[splitter] = tuple(shares.values())
        return splitter

    def reset_sizes(self) -> None:
        self.enlarge(None)
        for splitter, shares in self._shares.items():
            splitter.setSizes([100 * share for share in shares])

    def favour_tabs(self) -> None:
        """Give the tabs room from the parts and the inspector, unless the tabs already have more."""
        above, side, tabs, *rest = self.stack.sizes()
        if side > tabs > 0:
            self.stack.setSizes([above, round(0.35 * (side + tabs)), round(0.65 * (side + tabs)), *rest])

    def save_layout(self, settings: QSettings) -> None:
        self.enlarge(None)
        for number, splitter in enumerate(self._shares):
            settings.setValue(f"panes/{number}", splitter.saveState())

    def restore_layout(self, settings: QSettings) -> None:
        for number, splitter in enumerate(self._shares):
            if isinstance(state := settings.value(f"panes/{number}"), QByteArray):
                splitter.restoreState(state)

    def enlarge(self, widget: QWidget | None) -> None:
        """Give a pane all the room, or give that back if it has it. None restores all the panes."""
        self.enlarged = None if widget is self.enlarged else widget
        self._show_panes()
        if self.enlarged:
            self.document.said.emit("E, Esc or a double click brings the rest back.", NEUTRAL)
        elif widget:
            self.document.said.emit("", NEUTRAL)

    def enlarge_active(self) -> None:
        """Enlarge the pane under the cursor, or else the one with the focus; or undo an enlargement."""
        panes, focused = (self.viewer, self.unfolded, self.tabs), self.focusWidget()
        pointed = [pane for pane in panes if pane.underMouse() and pane.isVisible()]
        pointed += [pane for pane in panes if focused and (pane is focused or pane.isAncestorOf(focused))]
        self.enlarge(self.enlarged or (*pointed, self.viewer)[0])

    def _show_panes(self) -> None:
        others = [self.overview] if self.meeting else [self.side, self.tabs, self.findings]
        panes = [self.viewer, self.unfolded, *others]
        shown = [self.enlarged] if self.enlarged else panes
        for pane in (self.viewer, self.unfolded, self.side, self.tabs, self.findings, self.overview):
            if pane:
                pane.setHidden(pane not in shown)
        self.beside.setHidden(self.enlarged is self.viewer)

    def set_meeting(self, meeting: bool) -> None:
        self.enlarged = None
        self.document.set_meeting(meeting)
        if self.overview is None:
            self.overview = Viewer(self.document, self.viewer)
            self.stack.addWidget(self.overview)
            self.stack.setStretchFactor(self.stack.indexOf(self.overview), 1)
            self._adopt(self.overview.current)
            self.overview.made.connect(self._adopt)
        self._show_panes()
        self.overview.follow()
        if meeting:
            self.whole.setSizes([6400, 3600])
            self.stack.setSizes([2900, 0, 0, 7100])
        self._set_weight(meeting)
        self.viewer.current.setFocus()

    def _set_weight(self, meeting: bool) -> None:
        """Size type and lines for a meeting or for a desk, and frame the views anew."""
        self.weight = 1.0
        if meeting:
            for_screen = _MEETING_WEIGHT * self.screen().size().width() / _USUAL_SCREEN_WIDTH
            self.weight = min(max(for_screen, _LEAST_MEETING_WEIGHT), _MOST_MEETING_WEIGHT)
        self.headline.set_weight(self.weight)
        self.message.set_meeting(meeting, self.weight)
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * self.weight**0.7)
        self.viewer.switch.setFont(font)
        self.viewer.place_switch()
        for view in self.views:
            view.set_weight(self.weight)
            view.start_afresh()

    def show_view(self, kind: str) -> None:
        if self.enlarged is not self.viewer:
            self.enlarge(None)
        self.viewer.choose(kind)

    @property
    def active(self) -> DesignView:
        """The view to which commands such as zooming apply."""
        return (
            self.unfolded if self.unfolded.hasFocus() or not self.viewer.isVisible() else self.viewer.current
        )

    def fit(self) -> None:
        self.viewer.current.fit_next()
        self.unfolded.fit()

    def zoom(self, factor: float) -> None:
        self.active.zoom(factor)

    def shade_region(self, wanted: bool) -> None:
        if wanted:
            self.show_view(KINDS[0])
        self.region.set_wanted(wanted)

    @property
    def measuring(self) -> bool:
        return isinstance(self.folded.tool, Measure)

    @property
    def has_tool(self) -> bool:
        return not isinstance(self.folded.tool, Pointer)

    def _use(self, tool: Callable[[DesignView], Tool], hint: str) -> None:
        self._tool = tool
        for view in self.viewer.views.values():
            view.use(tool(view))
        self.document.said.emit(hint, NEUTRAL)

    def set_measuring(self, measuring: bool) -> None:
        hint = "Click two points for their distance, or two parts for their least gap. Esc ends measuring."
        if measuring:
            self._use(Measure, hint)
        else:
            self.drop_tool()

    def draw_keepout(self, kind: type[Extrusion]) -> None:
        """Take up the tool with which the user draws a keep-out of this kind."""

        def tool(view: DesignView) -> Tool:
            return DrawKeepout(view, kind, self.drop_tool) if view.plane.name in PLANES else Pointer(view)

        self.show_view(self.viewer.kind if self.viewer.kind.lower() in PLANES else KINDS[0])
        how = _HOW_TO_DRAW.get(kind, "click its corners, and double-click the last")
        self._use(tool, f"In the folded or the top view, {how}. Esc cancels.")

    def drop_tool(self) -> None:
        self._use(Pointer, "")


def _column(*widgets: QWidget) -> QWidget:
    return packed(QVBoxLayout, {widget: int(isinstance(widget, QSplitter)) for widget in widgets})
