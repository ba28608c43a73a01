"""What the mouse and the keys do in a view, and the pointer, which selects and drags."""

import gc
import math
from functools import partial

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent

from layout_gui.analysis.finding import WARNING
from layout_gui.design.keys import Record, keys_of
from layout_gui.geometry.vectors import dot
from layout_gui.geometry.views import UNFOLDED, Point
from layout_gui.gestures import handles, hovering
from layout_gui.gestures.dragging import Drag, Outcome
from layout_gui.gestures.handle import MOVE, Handle
from layout_gui.reports.formats import fixed, trimmed, with_unit
from layout_gui.ui.canvas.overlay import Sketch
from layout_gui.ui.canvas.stage import StagedViewport
from layout_gui.ui.document import HIDDEN, sentence

REACH = 7  # pixels from the cursor within which something can be picked
_LEAST_DRAG = 3  # pixels that the mouse must travel before a press becomes a drag
_PAN_STEP = 40  # pixels, for an arrow key
_AT_BEST_BEND = 1e-3  # degrees within which a bend is called that of the least cross-polar
_ARROWS = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, 1),
    Qt.Key.Key_Down: (0, -1),
}
_SHIFT = Qt.KeyboardModifier.ShiftModifier
_CONTROL = Qt.KeyboardModifier.ControlModifier
_YOUNG_IN_A_DRAG = 20_000  # new objects before a collection
_collect_as_usual = partial(gc.set_threshold, gc.get_threshold()[0])


class Tool:
    """What the mouse and the keys do in a view.

    A method that returns a flag tells whether it took the event. A press that is not taken pans.
    """

    cursor = Qt.CursorShape.CrossCursor

    @property
    def busy(self) -> bool:
        """Whether the mouse holds something, so that the view must not move under it."""
        return False

    def __init__(self, view: StagedViewport) -> None:
        self.view, self.document = view, view.document

    def point(self, event: QMouseEvent) -> Point:
        """Where the cursor is in the view's plane, in mm."""
        return self.view.millimetres(event.position())

    def press(self, event: QMouseEvent) -> bool:
        return False

    def move(self, event: QMouseEvent) -> None:
        pass

    def release(self, event: QMouseEvent) -> None:
        pass

    def double_click(self, event: QMouseEvent) -> bool:
        return False

    def key(self, event: QKeyEvent) -> bool:
        return False

    def leave(self) -> None:
        pass

    def cancel(self) -> None:
        self.view.show_sketch(Sketch())


class Pointer(Tool):
    """The usual tool, which selects, drags and nudges parts, and reads the beam under the cursor."""

    cursor = Qt.CursorShape.ArrowCursor

    def __init__(self, view: StagedViewport) -> None:
        super().__init__(view)
        self._drag: Drag | None = None
        self._pressed: QPointF | None = None  # until the mouse has moved far enough to mean a drag
        self._clicked: str | None = None
        self._doubled = False

    @property
    def busy(self) -> bool:
        return self._drag is not None

    def _under(self, pixel: QPointF) -> tuple[str | None, Handle | None]:
        """The part under the cursor, and the handle that a drag from there would take."""
        view = self.view
        reach = REACH * view.overlay.weight
        at = (pixel.x(), pixel.y())
        owner = view.part_at(at, reach)
        mover = handles.move_handle(self.document.analysis, owner) if owner else None
        handle, place = min(view.overlay.handles, key=lambda each: math.dist(each[1], at), default=(None, at))
        # On a part that is drawn small, its own middle still moves it.
        if mover and view.plane is not UNFOLDED:
            middle = view.mapping.point(view.plane.flat(mover.point))
            reach = min(reach, math.dist(middle, at))
        if handle and math.dist(place, at) <= reach:
            return handle.owner, handle
        return owner, mover if view.drags_unselected or owner == self.document.selection else None

    def press(self, event: QMouseEvent) -> bool:
        document = self.document
        self._clicked, handle = self._under(event.position())
        if handle is None or not document.may_edit(handle.owner):
            return False
        best = document.least_cross_polar_bend(handle.owner) if handle.key == "bend" else None
        self._drag = self._start(handle, best)
        self._drag = self._drag._replace(press=self._in_drag(self._drag, self.point(event)))
        self._pressed = event.position()
        document.select(handle.owner)
        return True

    def _start(self, handle: Handle, best_bend: float | None = None) -> Drag:
        document, plane = self.document, self.view.plane_of_drag(handle)
        return Drag(
            document.design, handle, plane, (0, 0), document.path.name, best_bend, document.loose_feed
        )

    def _in_drag(self, drag: Drag, point: Point) -> Point:
        """A point of the view, in the plane in which a drag moves."""
        if drag.view is self.view.plane:
            return point
        return drag.view.flat(self.view.plane.lift_onto(point, drag.handle.point, drag.view.toward))

    def move(self, event: QMouseEvent) -> None:
        drag, document = self._drag, self.document
        if drag is None:
            self._hover(event)
            return
        if self._pressed is not None:
            if (event.position() - self._pressed).manhattanLength() < _LEAST_DRAG:
                return
            self._pressed = None
            document.begin_drag(drag.handle.key)
            self._spare_collector()
        if not document.dragging:
            self.view.show_sketch(Sketch())  # it was cancelled
            return
        held = event.modifiers()
        cursor = self.point(event)
        outcome = drag.outcome(
            self._in_drag(drag, cursor), shift=bool(held & _SHIFT), control=bool(held & _CONTROL)
        )
        document.drag_to(
            outcome.design, drag.handle.owner if drag.handle.key == MOVE else "", outcome.hindrance
        )
        at = None if drag.handle.key == MOVE else cursor  # the text would hide the part that is moved
        self.view.show_sketch(Sketch(self._describe(drag.handle, drag.best_bend), at))

    def _spare_collector(self) -> None:
        """Make garbage collections rare until the drag ends.

        Each frame's analysis would set the collector off, only to be freed in the next frame.
        """
        gc.set_threshold(_YOUNG_IN_A_DRAG)
        self.document.settled.connect(_collect_as_usual, Qt.ConnectionType.SingleShotConnection)

    def release(self, event: QMouseEvent) -> None:
        drag, self._drag = self._drag, None
        if drag is None:
            if not self._doubled:
                self.document.select(self._clicked)
            self._doubled = False
            return
        owner, key = drag.handle.owner, drag.handle.key
        self.document.end_drag(f"Move {owner}" if key == MOVE else f"Change {key} of {owner}")
        if self._pressed is not None:
            self.view.refresh()  # a view that follows the selection has held still so far
        self.view.show_sketch(Sketch())

    def cancel(self) -> None:
        self.document.end_drag("")
        super().cancel()

    def leave(self) -> None:
        if self._drag is None:
            self.view.set_hovered(None)
            self.view.show_sketch(Sketch())

    def _describe(self, handle: Handle, best_bend: float | None = None) -> str:
        """The present value of what a handle sets, as text for the cursor."""
        record = self.document.design.records[handle.owner]
        if handle.key == MOVE:
            return self._describe_place(record, handle.owner)
        value = getattr(record, handle.key)
        text = f"{handle.key} {with_unit(trimmed(value, 2), keys_of(type(record))[handle.key].unit)}"
        is_best = best_bend is not None and abs(value - best_bend) < _AT_BEST_BEND
        return f"{text}, least cross-polar" if is_best else text

    def _describe_place(self, record: Record, owner: str) -> str:
        """A part's coordinates along the view's axes, or all three in a skew view; else its distance."""
        moved = handles.move_handle(self.document.analysis, owner)
        if moved is None or self.view.plane is UNFOLDED:
            return f"distance {trimmed(getattr(record, 'distance', 0), 2)} mm"
        names = self.view.plane.axis_names
        is_skew = "u" in names or "v" in names
        coordinates = [
            f"{axis} {fixed(value, 1)}"
            for axis, value in zip("xyz", moved.point, strict=True)
            if is_skew or axis in names
        ]
        return "   ".join(coordinates) + " mm"

    def _still_hovered(self, pixel: QPointF) -> str | None:
        """The hovered part, if the cursor may be on its way to that part's handles."""
        view = self.view
        visit = self.document.analysis.visits.get(view.hovered or "")
        places = [place for handle, place in view.overlay.handles if handle.owner == view.hovered]
        if visit is None or not places:
            return None
        middle = view.mapping.point(view.plane.flat(visit.position))
        reach = max(math.dist(middle, place) for place in places) + 2 * REACH * view.overlay.weight
        return view.hovered if math.dist(middle, (pixel.x(), pixel.y())) < reach else None

    def _hover(self, event: QMouseEvent) -> None:
        view, document = self.view, self.document
        cursor = self.point(event)
        owner, handle = self._under(event.position())
        view.set_hovered(
            owner if owner in document.analysis.visits else self._still_hovered(event.position())
        )
        text = ""
        if handle and handle.key != MOVE:
            text = f"{handle.owner}: {self._describe(handle)}"
        elif handle is None:
            text = self._beam_reading(cursor)
        shape = Qt.CursorShape.PointingHandCursor
        if handle and handle.key == MOVE:
            shape = Qt.CursorShape.OpenHandCursor
            if getattr(document.design.find(handle.owner), "anchored", False):
                shape = Qt.CursorShape.ForbiddenCursor
                text = f"{handle.owner} is anchored"
        view.viewport().setCursor(shape if handle else self.cursor)
        view.show_sketch(Sketch(text, cursor) if text else Sketch())

    def _beam_reading(self, cursor: Point) -> str:
        """The figures of the beam under the cursor, or an empty string if there is none."""
        view, document = self.view, self.document
        shown = [path for path in document.analysis.paths if document.visibility(path.name) != HIDDEN]
        paths = [document.path] if view.plane is UNFOLDED else shown
        reading = hovering.beam_at(paths, view.plane, cursor, document.frequency)
        if not reading:
            return ""
        w, radius, slip = reading
        return f"w {fixed(w, 3)} mm\nR {fixed(radius, 1)} mm\nphase slip {fixed(slip, 1)}°"

    def _nudged(self, drag: Drag, arrow: Point, step: float) -> Outcome:
        """The outcome of a step in mm, along the axis of the drag's plane that is nearest the arrow's way."""
        ways = _ARROWS.values()
        x, y = max(ways, key=lambda way: dot(drag.view.lift(way), self.view.plane.lift(arrow)))
        return drag.outcome((step * x, step * y))

    def double_click(self, event: QMouseEvent) -> bool:
        if self._under(event.position())[1] is None:
            self._doubled = True
            self.view.enlarging.emit()
            return True
        return False

    def key(self, event: QKeyEvent) -> bool:
        """Arrows nudge by 1 mm: 10 with Shift, and 0.1 with Ctrl. With nothing to nudge, they pan."""
        document = self.document
        arrow = _ARROWS.get(Qt.Key(event.key()))
        if arrow is None or document.dragging:
            return False
        handle = handles.move_handle(document.analysis, document.selection or "")
        off_stage = self.view.plane is UNFOLDED and document.selection not in document.analysis.visits
        if handle is None or off_stage or not document.may_edit(handle.owner):
            self.view.pan(QPointF(-_PAN_STEP * arrow[0], _PAN_STEP * arrow[1]))
            return True
        step: float = 1
        if event.modifiers() & _SHIFT:
            step = 10
        elif event.modifiers() & _CONTROL:
            step = 0.1
        nudged, hindrance = self._nudged(self._start(handle), arrow, step)
        document.edit(
            f"Nudge {handle.owner}", lambda _: nudged, merge=event.isAutoRepeat(), moved=handle.owner
        )
        if hindrance:
            document.said.emit(sentence(hindrance), WARNING)
        return True
