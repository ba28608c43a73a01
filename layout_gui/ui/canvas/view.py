"""One view of the open design. It draws, and hands the mouse and the keys to the tool in use."""

import itertools
import math
from collections.abc import Callable, Sequence

from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QImage, QKeyEvent, QMouseEvent, QShowEvent

from layout_gui.analysis.result import Analysis
from layout_gui.design import configurations
from layout_gui.diffraction.painting import Streak
from layout_gui.drawing.primitives import BODY_LAYERS, Bounds, Label, Layer, Picture, Shape
from layout_gui.drawing.views import fields, folded, keepouts
from layout_gui.geometry.vectors import Array, X, Y, Z, along, subtract, turn
from layout_gui.geometry.views import TOP, Point, View
from layout_gui.gestures import handles
from layout_gui.gestures.handle import Handle
from layout_gui.reports.formats import trimmed
from layout_gui.ui.canvas import items
from layout_gui.ui.canvas.overlay import Sketch
from layout_gui.ui.canvas.stage import StagedViewport
from layout_gui.ui.canvas.tools import Pointer, Tool
from layout_gui.ui.colour_maps import FIELD
from layout_gui.ui.document import DIMMED, HIDDEN, SHOWN, Document

_DIM = 0.28  # the factor on the opacity of what is dimmed
_CLICK = 4  # pixels; a press that travels less is a click
_CROWDED = 16  # pixels from a handle to another part, or to another part's handle
_AROUND_OPTICS = 0.22  # the margin round framed optics, as a share of their size
_MOST_IN_KEY = 8  # paths; with more, there is no key
_LONGEST_IN_KEY = 30  # characters of a path's name
_BEST_BEND_REACH = 1.3  # how far out the mark of the best bend lies, where the handle lies at 1
_ALONG_AXIS = 0.999999  # cosine beyond which a view looks along an axis
_BEAM_LAYERS = (Layer.ENVELOPE, Layer.CHIEF_RAY)


class DesignView(StagedViewport):
    """The design projected on a plane, with its handles, ghosts and fields.

    It does no work while it is out of sight. `refresh` composes the picture after an edit, `reframe` chooses
    what is in sight, and `redraw` lays the picture out in pixels.
    """

    is_overview = False  # it stands beside the large view, and frames everything
    hurries_fills = True  # whether fills lose their antialiasing in a drag

    def __init__(self, document: Document, view: View) -> None:
        self.region = Picture()
        self._streaks: Sequence[Streak] = ()
        self._rasters: dict[Streak, tuple[QImage, Array]] = {}
        self.best_bend: float | None = None
        self._ghosts: tuple[object, list[list[Shape]]] = (None, [])
        self._depth: float | None = None  # of the section through the keep-outs
        self._handles: list[Handle] = []
        self._crowded = False
        self._start_framing(document)
        super().__init__(document, view)
        self.tool: Tool = Pointer(self)
        self._panning: tuple[QPointF, QPointF] | None = None  # the press, and the last place
        self.setAccessibleName(f"{view.name[0].upper()}{view.name[1:]} view")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAcceptDrops(False)
        document.changed.connect(self.refresh)
        document.opened.connect(self._forget)
        document.sought.connect(self._reveal)

    def _start_framing(self, document: Document) -> None:
        """Have the next refresh frame everything, or the optics alone if there are branches or a meeting.

        One path is best met in its cryostat, but several would be a knot. A meeting has both views.
        """
        self.is_new = True
        self.frames_all = self.is_overview or not (document.design.branches or document.meeting)
        self._has_framed_optics = False

    def start_afresh(self) -> None:
        self._start_framing(self.document)
        self.refresh()

    def _forget(self) -> None:
        self._start_framing(self.document)
        self.picture = Picture()
        self.show_sketch(Sketch())

    def _reveal(self) -> None:
        """Pan to the selection, if it lies out of sight."""
        for place in self.places_of(self.document.selection)[:1] if self.isVisible() else ():
            pixel = QPointF(*self.mapping.point(place))
            if not self.overlay.area.contains(pixel):
                self.pan(self.overlay.area.center() - pixel)

    def places_of(self, name: str | None) -> list[Point]:
        """The points of the view's plane at which a part is drawn, in mm."""
        apertures = self.document.path.apertures
        places = [self.plane.flat(aperture.point) for aperture in apertures if aperture.name == name]
        return places or [shape.points.mean(axis=0) for shape in self.picture.shapes if shape.owner == name]

    def use(self, tool: Tool) -> None:
        self.tool.cancel()
        self.tool = tool
        self.viewport().setCursor(tool.cursor)

    @property
    def hurried(self) -> bool:
        """Whether speed counts for more than looks, as it does in a drag."""
        return self.document.dragging

    @property
    def hues(self) -> dict[str, int]:
        """The number of each path's colour, by the path's name."""
        return {path.name: number for number, path in enumerate(self.document.analysis.paths)}

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.refresh()
        self.set_field(self._streaks)

    def refresh(self) -> None:
        """Compose and show the picture again, after the document has changed."""
        document = self.document
        if not self.isVisible():
            self.picture = Picture()
            return
        self.picture = self.compose()
        if not document.dragging:
            self.best_bend = document.least_cross_polar_bend(document.selection) if self.shows_bends else None
        elif document.dragged_key != "bend":
            self.best_bend = None
        self.reframe()

    @property
    def shows_bends(self) -> bool:
        return self.plane is not TOP

    def compose(self) -> Picture:
        """The picture of the design as it is now, in mm."""
        document = self.document
        analysis = document.analysis
        hidden = document.paths_that_are(HIDDEN)
        dimmed = document.paths_that_are(DIMMED)
        if not (document.dragging and self._depth is not None):
            is_cut = keepouts.is_cut(analysis, self.plane)
            self._depth = (
                keepouts.depth_of_section(analysis, self.plane, document.selection) if is_cut else None
            )
        (left, right), (bottom, top) = self.box.viewRange()
        sight = (left, bottom, right, top) if document.dragging and self.tool.busy else None
        return folded.draw(
            analysis, self.plane, document.frequency, hidden, dimmed, document.dragging, self._depth, sight
        )

    def reframe(self) -> None:
        """Frame a new picture, and redraw any other where it is."""
        is_new, self.is_new = self.is_new, False
        if is_new:
            self.fit()
        else:
            self.redraw()

    def turn_to(self, plane: View) -> None:
        """Compose the picture in another plane. The caller redraws."""
        self.plane = plane
        self._ghosts = (None, [])
        self._rasters = {}
        self.picture = self.compose()
        self._lay_field()

    def outgrown(self) -> bool:
        """Whether some of what a fit frames lies out of sight."""
        (left, right), (bottom, top) = self.box.viewRange()
        start, low, end, high = self.framed_bounds() if self.picture.shapes else (left, bottom, right, top)
        return start < left or end > right or low < bottom or high > top

    def bounds(self) -> Bounds:
        return Picture([*self.picture.shapes, *itertools.chain(*self._ghost_shapes())]).bounds()

    def framed_parts(self) -> set[str]:
        """The names of the parts that count as the optics, when those alone are framed."""
        paths = [
            path for path in self.document.analysis.paths if self.document.visibility(path.name) == SHOWN
        ]
        return {visit.name for path in paths for visit in path.route.own}

    def framed_bounds(self) -> Bounds:
        whole, parts = self.bounds(), self.framed_parts()
        shapes = [
            shape for shape in self.picture.shapes if shape.layer in BODY_LAYERS and shape.owner in parts
        ]
        if self.frames_all or len({shape.owner for shape in shapes}) < 2:
            return whole
        shapes += [shape for ghost in self._ghost_shapes() for shape in ghost if shape.closed]
        left, bottom, right, top = Picture(shapes).bounds()
        room = _AROUND_OPTICS * math.sqrt((right - left) * (top - bottom))
        return (
            max(left - room, whole[0]),
            max(bottom - room, whole[1]),
            min(right + room, whole[2]),
            min(top + room, whole[3]),
        )

    def fit_next(self) -> None:
        """Frame the optics; or everything, if that has just been done."""
        self.frames_all = self._has_framed_optics and self.fitted and not self.outgrown()
        self._has_framed_optics = not self.frames_all
        self.fit()

    def redraw(self) -> None:
        if not self.picture.shapes:
            return
        document, overlay = self.document, self.overlay
        theme = overlay.theme
        is_dim = self.dimming()

        def colour(label: Label) -> str:
            if label.owner == document.selection:
                return theme.accent
            quiet = (is_dim(label) and not document.meeting) or label.layer is Layer.PLATE
            return {Layer.CONTOUR: theme.good, Layer.KEEPOUT: theme.keepout}.get(
                label.layer, theme.faint if quiet else theme.text
            )

        # What is dimmed lies behind, and its labels choose their places last.
        shapes = sorted(self.picture.shapes, key=lambda shape: not is_dim(shape))
        first_ghost, *other_ghosts = self._ghost_shapes() or [[]]
        shapes += [*self.region.shapes, *first_ghost]
        faint_shapes = [shape for ghost in other_ghosts for shape in ghost]
        names = sorted(self.picture.labels, key=lambda label: (is_dim(label), label.layer is Layer.PLATE))
        if self.is_overview:
            near = self.framed_parts()  # which the large view names
            names = [label for label in names if label.owner not in near]
        self._find_handles()
        overlay.marks = self.picture.marks
        overlay.title, overlay.legend = ("Overview", "") if self.is_overview else self.titles()
        self.annotate()
        self.paint_shapes(shapes, faint_shapes)
        self.show_labels(shapes + faint_shapes, names + self.region.labels, colour, self.hurried)

    def dimming(self) -> Callable[[Shape | Label], bool]:
        """A test of whether a shape or a label is dimmed."""
        dimmed = self.document.paths_that_are(DIMMED)
        return lambda each: each.path in dimmed

    def annotate(self) -> None:
        """Give the overlay the anchored parts, the key of paths and the field's colour scale."""
        document, overlay, hues = self.document, self.overlay, self.hues
        paths = [path for path in document.analysis.paths if document.visibility(path.name) != HIDDEN]
        overlay.anchors = [
            self.plane.flat(visit.position)
            for path in paths
            for visit in path.route.own
            if visit.element.anchored
        ]
        colours = overlay.theme.paths
        keyed = paths if 1 < len(hues) <= _MOST_IN_KEY and not self.is_overview else []
        overlay.paths = [
            (path.name[:_LONGEST_IN_KEY], colours[hues[path.name] % len(colours)]) for path in keyed
        ]
        overlay.field_scale = FIELD if self._rasters else None

    def paint_shapes(self, shapes: Sequence[Shape], faint_shapes: Sequence[Shape]) -> None:
        """Give each shape its look, and show them all. `faint_shapes` are of the ghosts after the first."""
        document = self.document
        theme, weight = self.overlay.theme, self.overlay.weight
        hues = self.hues
        selection = document.selection
        path = document.path.name
        is_dim = self.dimming()
        made = {element.name for element in document.design.all_elements() if element.made}

        def look(shape: Shape, faint: bool = False) -> items.Look:
            # A room has to follow every beam, so in a meeting only a dimmed path's parts are faint.
            is_dimmed = is_dim(shape) and not (document.meeting and shape.layer in _BEAM_LAYERS)
            strength = _DIM if faint or is_dimmed else 1.0
            is_selected = shape.owner == selection
            is_made = shape.owner in made
            return items.look(
                theme, shape.layer, hues[shape.path or path], strength, is_selected, weight, is_made
            )

        if self._rasters:
            shapes = [_unfilled(shape) if shape.path in ("", path) else shape for shape in shapes]
            shapes = [shape for shape in shapes if shape.layer is not Layer.BEAM or shape.closed]
        self.foreground.hurried = self.hurried and self.hurries_fills
        styled = [(shape, look(shape)) for shape in shapes]
        styled += [(shape, look(shape, faint=True)) for shape in faint_shapes]
        self.show_shapes(styled)

    def _find_handles(self) -> None:
        document = self.document
        hidden = self.bare or self.is_overview or document.visibility(document.path.name) == HIDDEN
        alone = self._crowded and document.dragging
        offered: Sequence[Handle] = ()
        if not hidden:
            offered = handles.handles(document.analysis, self.plane, document.path, document.selection, alone)
        self._handles = [handle for handle in offered if document.may_edit(handle.owner)]
        if not document.dragging:
            self._crowded = document.meeting or not self.drags_unselected or self._handles_crowd()
        self._show_handles()

    def _handles_crowd(self) -> bool:
        """Whether a handle lies too near another part or its handles.

        The selected part's handles do not count, so that a click changes nothing.
        """
        document = self.document
        others = [(each.owner, each.point) for each in self._handles if each.owner != document.selection]
        shown = [each for each in document.analysis.paths if document.visibility(each.name) != HIDDEN]
        parts = [(visit.name, visit.position) for path in shown for visit in path.route.own]
        pixels = [(owner, self.mapping.point(self.plane.flat(point))) for owner, point in others + parts]
        return any(
            owner != other and math.dist(here, there) < _CROWDED * self.overlay.weight
            for owner, here in pixels[: len(others)]
            for other, there in pixels
        )

    def _show_handles(self) -> None:
        """Give the overlay its handles: in a crowd, only those of the selected and the hovered part."""
        document = self.document
        shown = self._handles
        if self._crowded and not self.bare:
            shown = [each for each in shown if each.owner == document.selection]
            if self.hovered in document.analysis.visits and self.hovered != document.selection:
                path = document.analysis.path(document.design.path_of(self.hovered))
                shown += [
                    each
                    for each in handles.handles(document.analysis, self.plane, path, None)
                    if each.owner == self.hovered and document.may_edit(each.owner)
                ]
        self.overlay.handles = [
            (handle, self.mapping.point(self.plane.flat(handle.point))) for handle in shown
        ]
        self.overlay.best_bend = self._best_bend_mark(shown)

    def set_hovered(self, owner: str | None) -> None:
        if owner != self.hovered:
            self.hovered = owner
            if self._crowded:
                self._show_handles()
                self.renew()

    def _ghost_shapes(self) -> list[list[Shape]]:
        """The shapes of each of the document's ghosts."""
        ghosts = self.document.ghosts
        if self._ghosts[0] is not ghosts:
            self._ghosts = ghosts, [self.ghost_of(each) for each in ghosts]
        return self._ghosts[1]

    def ghost_of(self, analysis: Analysis) -> list[Shape]:
        return folded.ghost(analysis, self.plane)

    def _best_bend_mark(self, shown: list[Handle]) -> tuple[Point, Point] | None:
        """The pixels of the selected mirror and of the mark at its bend of least cross-polar."""
        name = self.document.selection
        handle = next((each for each in shown if (each.owner, each.key) == (name, "bend")), None)
        if self.best_bend is None or handle is None or handle.pivot is None:
            return None
        swing = math.radians(self.best_bend - getattr(self.document.design.element(handle.owner), "bend", 0))
        arm = turn(subtract(handle.point, handle.pivot), handle.direction, swing)
        mark = along(handle.pivot, arm, _BEST_BEND_REACH)
        return self.mapping.point(self.plane.flat(handle.pivot)), self.mapping.point(self.plane.flat(mark))

    def titled(self, title: str) -> str:
        """A title, followed by the name of the live configuration if there is one."""
        name = configurations.live_name(self.document.design)
        return f"{title}: {name}" if name else title

    def heading(self) -> str:
        return f"{self.plane.name.capitalize()} ({', '.join(self.plane.axis_names)})"

    def titles(self) -> tuple[str, str]:
        """The title, and a legend that gives way where there is little room."""
        document, title = self.document, self.titled(self.heading())
        if self._depth is not None:
            for name, axis in zip("xyz", (X, Y, Z), strict=True):
                if self.plane.facing(axis) > _ALONG_AXIS:
                    title += f", cut at {name} = {trimmed(self._depth * self.plane.nearness(axis))}"
        if document.ghosts:
            return f"{title}   – – ghost: {document.ghost_name}", ""
        widths = dict.fromkeys(f"{path.route.min_clearance:g} w" for path in document.analysis.paths)
        return title, f"{' or '.join(widths)} envelope, and w at {trimmed(document.frequency)} GHz"

    def set_field(self, streaks: Sequence[Streak]) -> None:
        self._streaks = streaks
        if self.isVisible() and (streaks or self._rasters):
            self._lay_field()
            self.redraw()

    def _lay_field(self) -> None:
        """Give the backdrop an image of each streak of the true field, or none while hurried."""
        before, self._rasters = self._rasters, {}
        for streak in () if self.hurried else self._streaks:
            if streak not in before:
                levels, corners = fields.in_view(streak, self.plane)
                before[streak] = FIELD.image(levels), corners
            self._rasters[streak] = before[streak]
        self.backdrop.set_images(list(self._rasters.values()))

    def set_region(self, picture: Picture) -> None:
        """Show the shading of where a mirror can go."""
        self.region = picture
        self.redraw()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            self.document.end_drag("")
        if event.button() != Qt.MouseButton.LeftButton or not self.tool.press(event):
            self._panning = event.position(), event.position()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton or not self.tool.double_click(event):
            self.mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._panning is None:
            self.tool.move(event)
            return
        press, last = self._panning
        if last != press or (event.position() - press).manhattanLength() >= _CLICK:
            self._panning = press, event.position()
            self.drag_background(event.position() - last, event)

    def drag_background(self, travel: QPointF, event: QMouseEvent) -> None:
        """Follow a drag that no tool has taken, by `travel` pixels."""
        self.pan(travel)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        panning, self._panning = self._panning, None
        if event.button() == Qt.MouseButton.LeftButton and (panning is None or panning[0] == panning[1]):
            self.tool.release(event)

    def leaveEvent(self, event: QEvent) -> None:
        self.tool.leave()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        event.setAccepted(self.tool.key(event))

    def keyReleaseEvent(self, event: QKeyEvent) -> None:
        event.ignore()


def _unfilled(shape: Shape) -> Shape:
    """A beam's shape as a mere outline, since its own colour would tint the painted field."""
    if shape.layer not in (Layer.ENVELOPE, Layer.BEAM):
        return shape
    return shape._replace(points=shape.points[[*range(len(shape.points)), 0]], closed=False)
