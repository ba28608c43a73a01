"""The large view, and the switch between its kinds."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QMenu, QStackedWidget, QToolButton, QWidget

from layout_gui.geometry.views import FOLDED, SIDE, TOP
from layout_gui.ui.canvas.along import FoldView
from layout_gui.ui.canvas.view import DesignView
from layout_gui.ui.document import Document
from layout_gui.ui.fields import Note
from layout_gui.ui.widgets.switch import Switch

SPACE = "3D"
KINDS = ("Folded", "Side", "Top", SPACE, "Fold")
TIPS = {
    "Folded": "x and z",
    "Side": "y and z",
    "Top": "x and y",
    SPACE: "Drag to orbit; with the right button or Shift, to pan",
    "Fold": "The true view of the selected fold",
}


class Viewer(QStackedWidget):
    """A stack of views of which one is shown. Each is made when it is first chosen."""

    made = Signal(object)  # a new view
    switched = Signal()  # to another view, or to another direction in 3D
    turned = Signal(float, float)  # the leader's angles in 3D, in degrees

    def __init__(self, document: Document, leader: "Viewer | None" = None) -> None:
        """A viewer with a `leader` is an overview, from the direction in which the leader looks."""
        super().__init__()
        self.document, self.leader = document, leader
        self.views: dict[str, DesignView] = {}
        self.refusal: Note | None = None
        self.switch = Switch("View", KINDS)
        self.switch.setParent(self)
        self.switch.setAutoFillBackground(True)
        for kind, button in self.switch.buttons.items():
            button.setToolTip(f"{TIPS[kind]} ({KINDS.index(kind) + 1})")
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.looking = QMenu("Look from", self)
        self._look = QToolButton(autoRaise=True, popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        self._look.setText("Look from ")
        self._look.setMenu(self.looking)
        self.switch.row.insertWidget(0, self._look)
        self.switch.chosen.connect(self.choose)
        self.current = self.view(KINDS[0])  # the last that could be shown
        self.choose(KINDS[0])
        if leader:
            self.switch.hide()
            leader.switched.connect(self.follow)

    def follow(self) -> None:
        """Show the kind of view that the leader shows, from the same direction."""
        assert self.leader
        if not self.isHidden():
            leading: Any = self.leader.current
            kind = next(kind for kind, view in self.leader.views.items() if view is leading)
            self.choose(KINDS[0] if isinstance(leading, FoldView) else kind)
            if self.kind == SPACE:
                self.turned.emit(*leading.angles)

    @property
    def kind(self) -> str:
        return self.switch.current

    def view(self, kind: str) -> DesignView:
        """The view of one of the `KINDS`, which is made if need be."""
        if kind not in self.views:
            makers: dict[str, Callable[[Document], DesignView]] = {SPACE: self._space, "Fold": FoldView}
            makers |= {
                plane.name.capitalize(): partial(DesignView, view=plane) for plane in (FOLDED, SIDE, TOP)
            }
            view = self.views[kind] = makers[kind](self.document)
            view.is_overview = self.leader is not None
            view.start_afresh()
            self.addWidget(view)
            self.made.emit(view)
        return self.views[kind]

    def _space(self, document: Document) -> DesignView:
        from layout_gui.ui.canvas.space import DIRECTIONS, SpaceView

        view = SpaceView(document)
        if self.leader:
            self.turned.connect(view.look_from)
        else:
            view.turned.connect(lambda *_: self.switched.emit())
        for name, angles in DIRECTIONS.items():
            self.looking.addAction(name, partial(view.look_from, *angles))
        self.looking.addSeparator()
        cutting = self.looking.addAction("Cut the walls away")
        cutting.setCheckable(True)
        cutting.setChecked(True)
        cutting.toggled.connect(view.set_cutting)
        return view

    def _lack_of_opengl(self) -> str:
        """Why OpenGL cannot be used, or an empty string if it can."""
        try:
            from layout_gui.ui.canvas import shading
        except ImportError as error:
            return f"its library cannot be loaded ({error})"
        try:
            shading.shader()
        except shading.NoOpenGL as error:
            return str(error)
        return ""

    def choose(self, kind: str) -> None:
        """Show the view of one of the `KINDS`, or a note on why it cannot be shown."""
        self.document.end_drag("")
        self.switch.choose(kind)
        shown: QWidget
        if lack := kind == SPACE and self._lack_of_opengl():
            shown = self.refusal = self.refusal or Note(colour="faint")
            self.refusal.setAlignment(Qt.AlignmentFlag.AlignCenter)
            self.refusal.setText(
                f"The 3D view needs OpenGL, and {lack}.\nEverything else works without it.\n\n"
                "On Debian or Ubuntu, the package libgl1-mesa-dri gives it without a graphics card."
            )
            self.addWidget(shown)
        else:
            shown = self.current = self.view(kind)
        self._look.setVisible(kind == SPACE and not lack)
        self.setCurrentWidget(shown)
        self.place_switch()
        if not self.leader:
            shown.setFocus()
        self.switched.emit()

    def place_switch(self) -> None:
        """Keep the switch in the top right corner, and the view's title clear of it."""
        self.switch.row.activate()
        self.switch.resize(self.switch.sizeHint())
        self.switch.move(self.width() - self.switch.width(), 0)
        self.switch.raise_()
        if not self.leader and self.current.overlay.beside_title != self.switch.width():
            self.current.overlay.beside_title = self.switch.width()
            self.current.renew()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.place_switch()
