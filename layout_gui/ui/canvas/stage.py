"""What a tool may ask of the view that it works in."""

from typing import Any

import numpy as np
import shapely
from PySide6.QtCore import Signal

from layout_gui.drawing.primitives import BODY_LAYERS, Layer, Shape
from layout_gui.geometry.views import UNFOLDED, Point, View
from layout_gui.gestures.handle import Handle
from layout_gui.ui.canvas.overlay import Sketch
from layout_gui.ui.canvas.viewport import Viewport
from layout_gui.ui.document import DIMMED, Document

_UNFILLED = (Layer.CARTRIDGE, Layer.HOLE, Layer.KEEPOUT_EDGE)
_ON_BODY = 2  # pixels from an element within which it is picked, even under a label


class StagedViewport(Viewport):
    """A viewport on a document, which can tell what lies under the cursor and show a tool's sketch."""

    enlarging = Signal()  # the user wants this view to have all the room
    drags_unselected = True  # whether a part can be dragged without being selected first

    def __init__(self, document: Document, view: View) -> None:
        self.document, self.plane = document, view
        self.hovered: str | None = None
        super().__init__(to_scale=view is not UNFOLDED)

    def show_sketch(self, sketch: Sketch) -> None:
        if sketch != self.overlay.sketch:
            self.overlay.sketch = sketch
            self.renew()

    def set_hovered(self, owner: str | None) -> None:
        self.hovered = owner

    def plane_of_drag(self, handle: Handle) -> View:
        return self.plane

    def part_at(self, pixel: Point, reach: float) -> str | None:
        """The handle of the part within `reach` pixels of a pixel, by its body or else by its label."""
        body = self.body_at(pixel, reach)
        if body in self.document.analysis.visits and body == self.body_at(pixel, _ON_BODY):
            return body
        for placed, _ in self.overlay.labels:
            left, bottom, right, top = placed.box
            if placed.label.owner and left <= pixel[0] <= right and bottom <= -pixel[1] <= top:
                return placed.label.owner
        return body

    def body_at(self, pixel: Point, reach: float) -> str | None:
        """The owner of the shape within `reach` pixels of a pixel.

        Bodies come before other shapes, then what is not dimmed, the nearest, the selected and the smallest.
        """
        document = self.document
        cursor = shapely.Point(pixel)
        candidates = []
        for shape in self.picture.shapes:
            if not shape.owner or shape.layer is Layer.SURFACE:
                continue
            points = self.mapping(np.concatenate(shape.lines))
            if (points.min(axis=0) - reach > pixel).any() or (points.max(axis=0) + reach < pixel).any():
                continue
            figure = self._figure(shape, points)
            if (gap := figure.distance(cursor)) <= reach:
                dimmed = bool(shape.path) and document.visibility(shape.path) == DIMMED
                rank = (shape.layer not in BODY_LAYERS, dimmed and shape.owner != document.selection, gap)
                candidates.append(
                    (*rank, shape.owner != document.selection, figure.envelope.area, shape.owner)
                )
        return min(candidates)[-1] if candidates else None

    def _figure(self, shape: Shape, points: np.ndarray) -> Any:
        """A shape as a shapely geometry in pixels: an area if it is filled, and lines otherwise."""
        if not shape.closed:
            numbers = np.arange(len(shape.lines)).repeat([len(line) for line in shape.lines])
            return shapely.multilinestrings(np.asarray(shapely.linestrings(points, indices=numbers)))
        if len(points) > 2 and shape.layer not in _UNFILLED:
            return shapely.Polygon(points, [self.mapping(hole) for hole in shape.holes])
        return shapely.LineString([*points, points[0]])
