"""Keeps the region in which the selected mirror may go up to date, in the background."""

from collections.abc import Callable, Iterator
from functools import partial

from PySide6.QtCore import QObject

from layout_gui.drawing.primitives import Picture
from layout_gui.drawing.views import region as drawing
from layout_gui.reports.tiles import NEUTRAL
from layout_gui.solve.fit import region
from layout_gui.ui.background import Worker, raise_if_any
from layout_gui.ui.canvas.view import DesignView


class RegionShading(QObject):
    """Shades in one view where the selected mirror can go, and says what the shading means."""

    def __init__(self, view: DesignView) -> None:
        super().__init__(view)
        self.view, self.document = view, view.document
        self.wanted = False
        self.worker = Worker(self)
        self._subject: tuple[object, ...] | None = None  # what the picture, or the work in hand, is of
        self.worker.yielded.connect(view.set_region)
        self.worker.finished.connect(self._finished)
        self.document.changed.connect(self._follow)

    def set_wanted(self, wanted: bool) -> None:
        self.wanted = wanted
        self._follow()
        if wanted and self._subject is None:
            self.document.said.emit("Select a mirror, to see where it can go.", NEUTRAL)

    def _follow(self) -> None:
        """Start the search again if the design, the selection or the way of matching has changed."""
        document = self.document
        if document.dragging:
            # The picture stays as a guide, but the work would slow the drag.
            if self.worker.busy:
                self.worker.stop()
                self._subject = ()
            return
        analysis = document.analysis
        name = document.selection or ""
        is_mirror = self.wanted and name in analysis.visits and analysis.visits[name].reflects
        subject = (analysis, name, document.hold, document.fixed_feed) if is_mirror else None
        if subject == self._subject:
            return
        self._subject = subject
        self.worker.stop()
        self.view.set_region(Picture())
        if subject:
            explore = partial(
                region.explore, analysis, name, hold=document.hold, fixed_feed=document.fixed_feed
            )

            def job(stopped: Callable[[], bool]) -> Iterator[Picture]:
                return map(drawing.draw, explore(stopped))

            self.worker.start(job)

    def _finished(self, error: BaseException | None) -> None:
        raise_if_any(error)
        name = self.document.selection
        if name and self.document.design.element(name).anchored:
            self.document.said.emit(f"{name} is anchored, so it stays where it is.", NEUTRAL)
            return
        text = f"Nowhere that {name} can go do the optics work and meet the live requirements."
        if self.view.region.shapes:
            text = f"Green is where {name} can go, and the optics work and meet the live requirements."
        if missing := next(iter(self.document.analysis.scene.missing), None):
            text += f" But {missing} is missing, and so is not counted."
        elif self.document.hold:
            text += " Contours give the worst cross-polar in the band." if self.view.region.shapes else ""
        else:
            text += " Hold match (H) reshapes the mirrors, and so gives far more room."
        self.document.said.emit(text, NEUTRAL)
