"""The two views that follow the selection: the unfolded path, and the true view of a fold."""

import contextlib
from collections.abc import Callable

from layout_gui.analysis.result import Analysis
from layout_gui.beams.routes import Visit
from layout_gui.design.keys import DesignError
from layout_gui.drawing.primitives import Label, Picture, Shape
from layout_gui.drawing.views import unfolded
from layout_gui.geometry.views import FOLDED, UNFOLDED, Point, View
from layout_gui.reports.formats import trimmed
from layout_gui.ui.canvas.view import DesignView
from layout_gui.ui.document import Document

_ROOM_TO_GROW = 0.12  # of the unfolded path's size, kept free when an edit has made the view refit
_SAME_DIRECTION = 0.99  # cosine; a fold view that turns further than this is framed anew
_SQUARE_ON = 0.99999  # cosine beyond which a view of a fold is a true one


class UnfoldedView(DesignView):
    """The selected path, drawn along a straight axis, with the measured beam of any open scan."""

    shows_bends = False
    hurries_fills = False  # its bodies are slim, and would flicker in a drag that changes none of them

    def __init__(self, document: Document) -> None:
        self._path = ""
        self._measured: object = None  # the scan that is drawn
        super().__init__(document, UNFOLDED)

    def compose(self) -> Picture:
        document = self.document
        scan_before = self._measured
        self.is_new |= self._path != document.path.name
        self._path = document.path.name
        picture = unfolded.draw(document.analysis, document.path, document.frequency)
        scan = document.scan
        self._measured = None
        if scan and (scan.path, scan.figures.scan.frequency) == (self._path, document.frequency):
            from layout_gui.drawing.views import measured

            with contextlib.suppress(DesignError):  # the scan's tab says why it has no place
                measured.add_to(
                    picture, document.path, document.frequency, scan.figures.gaussian, scan.placement
                )
                self._measured = scan
        self.is_new |= self._measured is not scan_before
        return picture

    def reframe(self) -> None:
        if not self.is_new and self.fitted and not self.tool.busy and self._ill_framed():
            # A move in another view can lengthen the path. Some room is kept for it to grow on.
            self.fit(spare=_ROOM_TO_GROW)
        else:
            super().reframe()

    def _ill_framed(self) -> bool:
        """Whether the beam has left the view, or has shrunk to a sliver of it."""
        return self.outgrown() or (not self.hurried and self.bounds()[3] < self.box.viewRange()[1][1] / 3)

    def framed_parts(self) -> set[str]:
        return set()

    def places_of(self, name: str | None) -> list[Point]:
        return [shape.points.mean(axis=0) for shape in self.picture.shapes if shape.owner == name]

    def annotate(self) -> None:
        pass

    def ghost_of(self, analysis: Analysis) -> list[Shape]:
        return unfolded.ghost(analysis)

    def titles(self) -> tuple[str, str]:
        document = self.document
        title = f"Unfolded: {document.path.name}" if document.design.branches else "Unfolded"
        wanted = "telescope" if document.path.route.telescope else "far horn"
        if self._measured:
            return title, "The measured beam is orange"
        return title, f"···· band edges   – – {wanted}'s beam"


class FoldView(DesignView):
    """The view square to the plane of a fold. It holds still under the mouse."""

    def __init__(self, document: Document) -> None:
        self._name = ""
        super().__init__(document, View("fold", FOLDED.right, FOLDED.up))

    @property
    def fold(self) -> Visit | None:
        """The visit to show: the selected fold, or else the one last shown, or else the path's last."""
        document = self.document
        names = (document.selection, self._name, *(visit.name for visit in reversed(document.path.route.own)))
        visits = (document.analysis.visits.get(name or "") for name in names)
        return next((visit for visit in visits if visit and visit.element.fold_angle is not None), None)

    def compose(self) -> Picture:
        fold = self.fold
        held = self.document.dragging or self.tool.busy
        if fold and not held:
            plane = View.square_to("fold", fold.axis)
            has_turned = plane.facing(self.plane.toward) < _SAME_DIRECTION
            self.is_new |= has_turned or (fold.name != self._name and self.fitted)
            self._name = fold.name
            self.frames_all = self.frames_all and not self.is_new
            if plane != self.plane:
                self.turn_to(plane)
        return super().compose()

    def framed_parts(self) -> set[str]:
        legs = self.document.analysis.scene.legs
        return {name for leg in legs if self._name in leg.ends for name in leg.ends}

    def dimming(self) -> Callable[[Shape | Label], bool]:
        """A test that dims all optics but the fold's own parts and beams, which they would hide."""
        parts = self.framed_parts()
        paths = {
            leg.path
            for path in self.document.analysis.paths
            for leg in path.legs
            if leg.is_own and self._name in leg.ends
        }

        def is_dim(item: Shape | Label) -> bool:
            if not (parts and item.path):
                return False
            return item.owner not in parts if item.owner else item.path not in paths

        return is_dim

    def annotate(self) -> None:
        super().annotate()
        self.overlay.triad = self.plane

    def heading(self) -> str:
        fold = self.document.analysis.visits.get(self._name)
        if fold is None or fold.element.fold_angle is None:
            return "There is no fold"
        seen = "True view" if self.plane.facing(fold.axis) > _SQUARE_ON else "View"
        return f"{seen} of the fold at {fold.name}, {trimmed(abs(fold.element.fold_angle), 2)}°"
