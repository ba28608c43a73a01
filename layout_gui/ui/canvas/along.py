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


class UnfoldedView(DesignView):
    shows_bends = False
    hurries_fills = False  # its bodies are slim, and would flicker in a drag that changes none of them

    def __init__(self, document: Document) -> None:
        self._path = ""
        self._measured: object = None  # the scan that is drawn
        super().__init__(document, UNFOLDED)

    def compose(self) -> Picture:
        document, before = self.document, self._measured
        self.is_new |= self._path != document.path.name
        self._path = document.path.name
        picture, scan = unfolded.draw(document.analysis, document.path, document.frequency), document.scan
        self._measured = None
        if scan and (scan.path, scan.figures.scan.frequency) == (self._path, document.frequency):
            from layout_gui.drawing.views import measured

            with contextlib.suppress(DesignError):  # the scan's tab says why it has no place
                measured.add_to(
                    picture, document.path, document.frequency, scan.figures.gaussian, scan.placement
                )
                self._measured = scan
        self.is_new |= self._measured is not before
        return picture

    def reframe(self) -> None:
        if not self.is_new and self.fitted and not self.tool.busy and self._ill_framed():
            # A move in another view can lengthen the path. Some room is kept for it to grow on.
            self.fit(spare=0.12)
        else:
            super().reframe()

    def _ill_framed(self) -> bool:
        """Whether the beam has left the view, or has shrunk to a sliver of it."""
        return self.outgrown() or (not self.hurried and self.bounds()[3] < self.box.viewRange()[1][1] / 3)

    def framed_parts(self) -> set[str]:
        return set()

    def places_of(self, name: str | None) -> list[Point]:
        return [each.points.mean(axis=0) for each in self.picture.shapes if each.owner == name]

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
    """Square to the selected fold, or else to the last one that was. It holds still under the mouse."""

    def __init__(self, document: Document) -> None:
        self._name = ""
        super().__init__(document, View("fold", FOLDED.right, FOLDED.up))

    @property
    def fold(self) -> Visit | None:
        document = self.document
        names = (document.selection, self._name, *(each.name for each in reversed(document.path.route.own)))
        visits = (document.analysis.visits.get(name or "") for name in names)
        return next((each for each in visits if each and each.element.fold_angle is not None), None)

    def compose(self) -> Picture:
        fold, held = self.fold, self.document.dragging or self.tool.busy
        if fold and not held:
            plane = View.square_to("fold", fold.axis)
            self.is_new |= plane.facing(self.plane.toward) < 0.99 or (fold.name != self._name and self.fitted)
            self._name, self.frames_all = fold.name, self.frames_all and not self.is_new
            if plane != self.plane:
                self.turn_to(plane)
        return super().compose()

    def framed_parts(self) -> set[str]:
        legs = self.document.analysis.scene.legs
        return {name for leg in legs if self._name in leg.ends for name in leg.ends}

    def dimming(self) -> Callable[[Shape | Label], bool]:
        """All else would hide the fold."""
        parts = self.framed_parts()
        paths = {
            leg.path
            for path in self.document.analysis.paths
            for leg in path.legs
            if leg.is_own and self._name in leg.ends
        }
        return lambda each: (
            bool(parts and each.path) and (each.owner not in parts if each.owner else each.path not in paths)
        )

    def annotate(self) -> None:
        super().annotate()
        self.overlay.triad = self.plane

    def heading(self) -> str:
        fold = self.document.analysis.visits.get(self._name)
        if fold is None or fold.element.fold_angle is None:
            return "There is no fold"
        seen = "True view" if self.plane.facing(fold.axis) > 0.99999 else "View"
        return f"{seen} of the fold at {fold.name}, {trimmed(abs(fold.element.fold_angle), 2)}°"
