"""A part in three views by first-angle projection: a section, and the views from above and from the left."""

import math
from functools import cached_property

import numpy as np
import shapely

from layout_gui.analysis.result import Analysis
from layout_gui.drawing.primitives import rectangle, ring
from layout_gui.drawing.sheets import part_figures
from layout_gui.drawing.sheets.drafting import CENTRE, EDGE, FINE, HIDDEN, Pad
from layout_gui.drawing.views.bodies import hull
from layout_gui.geometry.vectors import Array, X, Z, scale
from layout_gui.geometry.views import View
from layout_gui.reports.formats import fixed, trimmed
from layout_gui.workshop.workpieces import HornPiece, LensPiece, MirrorPiece, Workpiece

_AROUND = np.radians(np.arange(0, 360, 1.0))
_ACROSS = np.linspace(-1, 1, 401)
_HALVES = _AROUND[90:271], _AROUND[90:271] + math.pi  # of its edge: at -x, and at +x
LEFT, RIGHT, UP, DOWN = (-1.0, 0.0), (1.0, 0.0), (0.0, 1.0), (0.0, -1.0)
_STAND_OFF = 2.5  # in type sizes, from a view to a dimension's line
_ROOM_FOR_NUMBERS = 2.2  # in type sizes, between neighbouring check points
_SMALL_TYPE = 0.85  # of the type's size, for the names of axes


class Views:
    """The three views of a part, each drawn on a pad of its own. Sizes are in mm, in the blank's frame."""

    front = View("section", X, Z)

    def __init__(self, piece: Workpiece, analysis: Analysis) -> None:
        self.piece = piece
        self.analysis = analysis
        self.above = View("above", self.front.right, scale(self.front.toward, -1))
        self.left = View("left", self.front.toward, self.front.up)

    @cached_property
    def cloud(self) -> Array:
        """The points of the part's surface, a column for each."""
        return self.piece.frame.local(self.piece.body.mesh().vertices)

    def extent(self, view: View) -> tuple[Array, Array]:
        """The bottom left and the top right corner of the part in a view."""
        seen = view.project(self.cloud)
        return seen.min(axis=0), seen.max(axis=0)

    def cut(self) -> list[Array]:
        """The areas of its section."""
        raise NotImplementedError

    def draw(self, front: Pad, above: Pad, left: Pad) -> None:
        """Draw the three views with their centre lines, the section's arrows and the dimensions."""
        for area in self.cut():
            front.hatch(area)
        self.outline(above, self.above)
        self.outline(left, self.left)
        for pad, view in ((front, self.front), (above, self.above), (left, self.left)):
            self._axes(pad, view)
        (start, _), (end, _) = self.extent(self.above)
        for x, side in ((start, -1), (end, 1)):
            above.page.line((above.at((x, 0), (1.2 * side, 0)), above.at((x, 0), (2.8 * side, 0))), EDGE)
            above.arrow(above.at((x, 0), (2.4 * side, -1.8)), above.at((x, 0), (2.4 * side, 0)))
            above.write("S", (x, 0), (2.4 * side, -2.6))
        self.annotate(front, above, left)

    def outline(self, pad: Pad, view: View) -> None:
        """Draw the part's edges in the view from above or from the left."""
        pad.line(hull(view.project(self.cloud)), EDGE, closed=True)

    def _axes(self, pad: Pad, view: View) -> None:
        """Draw and name the centre lines, but for one that is no axis of symmetry."""
        low, high = self.extent(view)
        for index, direction in enumerate((view.right, view.up)):
            along = np.eye(2)[index]
            if abs(low[1 - index] + high[1 - index]) < 0.5 * (high - low)[1 - index]:
                pad.axis(tuple(low * along), tuple(high * along))
                name = ("−" if sum(direction) < 0 else "+") + "xyz"[int(np.abs(direction).argmax())]
                pad.write(
                    name, tuple(high * along), (0.5, 1.0) if index else (0.7, 0.8), align=0, share=_SMALL_TYPE
                )

    def annotate(self, front: Pad, above: Pad, left: Pad) -> None:
        """Draw the dimensions, datums and notes of this kind of part."""
        raise NotImplementedError

    def _check_points(self, above: Pad) -> None:
        """Draw the check points, with their numbers if there is room."""
        points = part_figures.check_points(self.piece)[:, :2]
        roomy = (
            len(points) and np.abs(points[2]).max() * above.mapping.scale[0] > _ROOM_FOR_NUMBERS * above.size
        )
        for number, (x, y) in enumerate(points.tolist(), 1):
            above.dot((x, y), 0.16)
            if roomy:
                above.write(str(number), (x, y), (-0.3, -0.7), align=1, share=0.8)


class _Mirror(Views):
    piece: MirrorPiece

    def _raised(self, points: Array) -> Array:
        """Points of the slab, moved from its own frame to the blank's."""
        return points + np.array(((0,), (0,), (self.piece.hit,)))

    @cached_property
    def cloud(self) -> Array:
        edge = self.piece.body.face(_AROUND, np.ones(1))
        return np.hstack((super().cloud, self._raised(edge), self._raised(self.piece.body.behind(edge))))

    def cut(self) -> list[Array]:
        slab = self.piece.body
        face = slab.face(np.where(_ACROSS < 0, math.pi, 0.0), np.abs(_ACROSS))
        return [self.front.project(self._raised(np.hstack((face, slab.behind(face)[:, ::-1]))))]

    def outline(self, pad: Pad, view: View) -> None:
        slab = self.piece.body
        if view is self.above:
            super().outline(pad, view)
            if slab.blank.margin or slab.blank.rectangular:
                pad.line(view.project(slab.rim(_AROUND)), FINE, closed=True)
            return
        near, far = (view.project(self._raised(slab.face(half, np.ones(1)))) for half in _HALVES)
        outline = shapely.Polygon(hull(view.project(self.cloud)))
        if slab.quadric and slab.quadric.is_dish and not slab.clipped:
            # A hull would fill in the dip of its edge: what lies above both its near and its far half.
            lid = outline.bounds[3] + 1
            over = [
                shapely.make_valid(shapely.Polygon([*half, (half[-1, 0], lid), (half[0, 0], lid)]))
                for half in (near, far)
            ]
            outline = max(shapely.get_parts(outline - (over[0] & over[1]).buffer(1e-6)), key=shapely.area)
            middle = slab.face(np.where(_ACROSS < 0, -math.pi / 2, math.pi / 2), np.abs(_ACROSS))
            pad.line(view.project(self._raised(middle)), HIDDEN)
        pad.line(shapely.get_coordinates(outline.exterior), EDGE, closed=True)
        if slab.quadric:
            pad.line(near, EDGE)
            if not slab.blank.flat_back:
                pad.line(near - (0, slab.thickness), EDGE)

    def annotate(self, front: Pad, above: Pad, left: Pad) -> None:
        piece = self.piece
        size = front.size
        (x0, z0), (x1, z1) = self.extent(self.front)
        (_, y0), (_, y1) = self.extent(self.above)
        above.dimension(
            fixed(x1 - x0, 3),
            (x0, 0),
            (x1, 0),
            DOWN,
            above.at((0, y0))[1] - _STAND_OFF * size,
            "" if piece.body.clipped else "C",
        )
        above.dimension(fixed(y1 - y0, 3), (0, y0), (0, y1), LEFT, above.at((x0, 0))[0] - 4.5 * size, "B")
        highest = self.left.project(self.cloud)[self.cloud[2].argmax()]
        left.dimension(
            fixed(z1 - z0, 3), (0, z0), tuple(highest), RIGHT, left.at((y1, 0))[0] + _STAND_OFF * size
        )
        front.dimension(
            fixed(piece.hit, 4), (0, 0), (0, piece.hit), LEFT, front.at((x0, 0))[0] - _STAND_OFF * size
        )
        beyond = self.front.project(self._raised(piece.body.face(_AROUND[:181], np.ones(1))))
        if piece.body.quadric and piece.body.quadric.is_dish:
            front.line(beyond, EDGE)
        front.line(((0, 0), (x1, 0)), FINE)
        front.flag("A", front.at((0.75 * x1, 0)), DOWN, 1.4 - z0 * front.mapping.scale[1] / size)
        hit = (0.0, piece.hit)
        clear = (z1 - piece.hit) * front.mapping.scale[1] / size
        for side, words in ((-1, "from the sky"), (1, "to the feed")):
            x, _, z = piece.ray(side)
            length = min((clear + 4) / z, (x1 * front.mapping.scale[0] / size + 3) / max(abs(x), 1e-9))
            front.page.line((front.at(hit), front.at(hit, (x * length, z * length))), CENTRE)
            front.write(
                words,
                hit,
                (x * length + side * 2.4, max(z * length, clear + 1.6) + 0.8),
                (1 - side) / 2,
                0.85,
            )
        front.dot(hit)
        if abs(piece.ray(1)[0]) > 0.5:
            front.write("P", hit, (-0.4, 1.7), align=1)
        else:
            front.write("P", hit, (-1.6, 0.9))
        self._check_points(above)


class _Lens(Views):
    piece: LensPiece

    def cut(self) -> list[Array]:
        x = self.piece.radius * _ACROSS
        face = np.column_stack((x, self.piece.heights(x, 0 * x)))
        return [np.concatenate((face, face[::-1] * (1, -1)))]

    def outline(self, pad: Pad, view: View) -> None:
        if view is self.above:
            pad.line(ring(360) * self.piece.radius, EDGE, closed=True)
            return
        pad.line(hull(self.cut()[0]), EDGE, closed=True)
        pad.line(rectangle(-1, -0.5, 1, 0.5) * (self.piece.radius, self.piece.edge), EDGE, closed=True)

    def annotate(self, front: Pad, above: Pad, left: Pad) -> None:
        radius = self.piece.radius
        size = front.size
        centre = self.piece.centre / 2
        edge = self.piece.edge / 2
        level = above.at((0, -radius))[1] - _STAND_OFF * size
        above.dimension(f"Ø{fixed(2 * radius, 3)}", (-radius, 0), (radius, 0), DOWN, level, "B")
        front.dimension(
            fixed(2 * centre, 3),
            (0, -centre),
            (0, centre),
            LEFT,
            front.at((-radius, 0))[0] - _STAND_OFF * size,
            "A",
        )
        level = left.at((radius, 0))[0] + 4 * size
        left.dimension(fixed(2 * edge, 3), (radius, -edge), (radius, edge), RIGHT, level)
        front.dot((0, 0))
        front.write("P", (0, centre), (-0.5, 1.0), align=1)
        self._check_points(above)


class _Horn(Views):
    piece: HornPiece
    front = View("section", Z, X)

    def cut(self) -> list[Array]:
        piece = self.piece
        mouth, end = self.front.project(self.cloud).T[::-1]
        outer = mouth[end < 1e-9].max()
        back = mouth[end > piece.length - 1e-9].max()
        half = np.array(((0, piece.halves[0]), (0, outer), (piece.length, back), (piece.length, 0)))
        return [half, half * (1, -1)]

    def outline(self, pad: Pad, view: View) -> None:
        super().outline(pad, view)
        piece = self.piece
        if view is self.left:
            unit = ring(360) if piece.is_round else rectangle(-1, -1, 1, 1)
            pad.line(unit * piece.halves[::-1], EDGE, closed=True)
        else:
            pad.line(((0, -piece.halves[1]), (piece.length, 0), (0, piece.halves[1])), HIDDEN)

    def annotate(self, front: Pad, above: Pad, left: Pad) -> None:
        piece = self.piece
        size = front.size
        sign = "Ø" if self.piece.is_round else ""
        half_x, half_y = piece.halves
        length = piece.length
        _, (_, outer) = self.extent(self.front)
        wide = self.extent(self.above)[1][1]
        front.line(((0, -half_x), (0, half_x)), EDGE)
        front.dimension(
            sign + fixed(2 * half_x, 3), (0, -half_x), (0, half_x), LEFT, front.at((0, 0))[0] - 3 * size, "B"
        )
        above.dimension(
            sign + fixed(2 * half_y, 3), (0, -half_y), (0, half_y), LEFT, above.at((0, 0))[0] - 4.5 * size
        )
        above.dimension(
            fixed(length, 3), (0, -wide), (length, 0), DOWN, above.at((0, -wide))[1] - _STAND_OFF * size
        )
        level = left.at((wide, 0))[0] + 3.5 * size
        left.dimension(sign + fixed(2 * outer, 3), (0, -outer), (0, outer), RIGHT, level)
        frequency, centre = next(iter(part_figures.phase_centres(piece, self.analysis).items()))
        front.dot((centre, 0))
        words = f"{fixed(centre, 3)} to the phase centre at {trimmed(frequency)} GHz"
        front.dimension("", (0, outer), (centre, 0), UP, front.at((0, outer))[1] + 3.5 * size)
        front.write(words, (0, outer), (0, 4.7), align=0)
        front.page.line((front.at((0, -outer)), front.at((0, -outer), (0, -3))), FINE)
        front.flag("A", front.at((0, -outer), (0, -2.2)), LEFT)
        flare = f"flare {math.degrees(math.atan2(half_x, length)):.3f}° to the axis"
        front.arrow(front.at((0.25 * length, -outer), (1, -1.6)), front.at((0.2 * length, -0.8 * half_x)))
        front.write(flare, (0.25 * length, -outer), (1.3, -2.2), align=0)


def of(piece: Workpiece, analysis: Analysis) -> Views:
    """The views of a part, of the class for its kind."""
    kinds: dict[type[Workpiece], type[Views]] = {MirrorPiece: _Mirror, LensPiece: _Lens, HornPiece: _Horn}
    return kinds[type(piece)](piece, analysis)
