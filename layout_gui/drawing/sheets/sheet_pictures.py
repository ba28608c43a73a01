"""The views of the assembly and what each dimensions, for its sheets and its DXF."""

import math
from collections.abc import Collection, Iterator, Sequence

import numpy as np
import shapely

from layout_gui.analysis.result import Analysis
from layout_gui.beams.routes import Visit
from layout_gui.design.mechanics import CARTRIDGE
from layout_gui.drawing.primitives import BODY_LAYERS, Angle, Layer, Length, Picture, Shape, ring
from layout_gui.drawing.views import beams, bodies, dimensions, folded, walls
from layout_gui.geometry.shapes.lathes import Frustum
from layout_gui.geometry.vectors import Array, Y
from layout_gui.geometry.views import FOLDED, View
from layout_gui.reports.formats import trimmed

ISOMETRIC = View.from_direction("isometric", (1, -1, 1))
_ALONG_Y = 0.999999  # the cosine past which a bend's axis is square to the folded view
_IN_PLANE = 1e-3  # mm from the plane of the entry
_RIM_POINTS = 144  # round each rim of the cartridge
_MOST_EDGES = 12  # a prism with more is drawn by its silhouette


class Folds:
    """The bends, shared out between the folded view (`plain`) and true views of their own (`apart`)."""

    def __init__(self, analysis: Analysis, picture: Picture) -> None:
        """`picture` is the folded view."""
        self.analysis = analysis
        self._parts = [s for s in picture.shapes if s.layer in BODY_LAYERS and len(s.points) > 3]
        self._tree = shapely.STRtree([shape.figure() for shape in self._parts])
        self._walls = [s.figure() for s in picture.shapes if s.layer is Layer.PLATE and len(s.points) > 3]
        self._names = [each.anchor for each in picture.labels if each.layer is Layer.PLATE]
        self.plain: list[Angle] = []
        self.apart: list[Visit] = []  # those that leave the plane, or whose arc would lie on another part
        for visit in dimensions.folds(analysis):
            if self._is_in_plane(visit) and abs(np.dot(visit.axis, Y)) > _ALONG_Y:
                angle = dimensions.bend(analysis, visit, FOLDED)
                if not self._crossed(dimensions.arc(angle), [visit.name]):
                    self.plain.append(angle)
                    continue
            self.apart.append(visit)

    def _is_in_plane(self, visit: Visit) -> bool:
        return abs(visit.position[1] - self.analysis.design.entry.y) < _IN_PLANE

    def _crossed(self, line: Array, but: Collection[str] = ()) -> set[str]:
        """The names of the parts that a line crosses, except those in `but`."""
        touched = self._tree.query(shapely.LineString(line), predicate="intersects")
        return {self._parts[index].owner for index in touched} - set(but)

    def legs(self, gap: float) -> Iterator[Length]:
        """The dimensions of the legs in the folded view's plane, each where it crosses least.

        A leg that lies before or behind that plane would be read as another's.
        """
        names = shapely.union_all([shapely.box(x, y - gap, x + 4 * gap, y + gap) for x, y in self._names])

        def cost(leg: Length) -> tuple[int, int]:
            """The parts that its line crosses, and how far it runs along walls or where their names go."""
            line = shapely.LineString(leg.line())
            along_walls = shapely.area(shapely.intersection(self._walls, line.buffer(gap / 4))).max(initial=0)
            return len(self._crossed(leg.line())), int(along_walls > gap**2) + line.intersects(names)

        for leg in dimensions.legs(self.analysis, FOLDED, gap):
            if leg.is_true and self._is_in_plane(self.analysis.visits[leg.owner]):
                offsets = [leg.offset + math.copysign(gap, leg.offset) * share for share in (0, 0.5, 1)]
                yield min(
                    (leg._replace(offset=side * each) for each in offsets for side in (1, -1)), key=cost
                )


def true_view(visit: Visit) -> View:
    """The view that shows a bend at its true angle."""
    return View.square_to("true", visit.axis)


def true_title(visit: Visit, view: View) -> str:
    return f"True view of {visit.name}, from ({', '.join(trimmed(each, 2) for each in view.toward)})"


def of_fold(analysis: Analysis, visit: Visit, view: View) -> Picture:
    """The picture of a fold, the legs that meet at it, and the parts at their other ends."""
    legs = [leg for path in analysis.paths for leg in path.legs if leg.is_own and visit.name in leg.ends]
    names = {visit.name, *(name for leg in legs for name in leg.ends)}
    picture = Picture(beams.outlines([beams.envelope(leg) for leg in legs], view, rough=False))
    for leg in legs:
        ends = np.array((view.flat(leg.start), view.flat(leg.stop)))
        picture.shapes.append(Shape(ends, Layer.CHIEF_RAY, closed=False))
    parts = folded.parts_of(analysis, view, analysis.paths, rough=False)
    # A neighbour can stand partly before the fold, which is what the view is for.
    shapes = [shape for each in parts.values() for shape in each if shape.owner in names]
    picture.shapes += sorted(shapes, key=lambda shape: shape.owner == visit.name)
    picture.labels += [
        bodies.label(each, analysis.solids.get(name), view, "")
        for name, each in analysis.visits.items()
        if name in names
    ]
    return picture


def fold_dimensions(analysis: Analysis, visit: Visit, view: View, gap: float) -> list[Length | Angle]:
    """The dimensions of a bend, and of each of its legs on the side further from the others."""
    legs = list(dimensions.legs(analysis, view, gap, meeting=visit.name))
    listed: list[Length | Angle] = [dimensions.bend(analysis, visit, view)]
    for leg in legs:
        others = [(each.start, each.end) for each in legs if each is not leg]
        taken = shapely.MultiLineString(
            [*others, *(each.line() for each in listed if isinstance(each, Length))]
        )
        sides = (leg, leg._replace(offset=-leg.offset))
        listed.append(max(sides, key=lambda side: taken.distance(shapely.Point(side.line().mean(axis=0)))))
    return listed


def isometric(analysis: Analysis, frequency: float) -> Picture:
    """The isometric picture. What stands round the optics is drawn by its edges, so that it hides nothing."""
    view = ISOMETRIC
    whole = folded.draw(analysis, view, frequency)
    opaque_layers = (Layer.CARTRIDGE, Layer.PLATE, Layer.HOLE, Layer.WINDOW, Layer.KEEPOUT)
    blocks = {
        solid.owner: solid
        for solid in analysis.solids.values()
        if isinstance(solid, Frustum) and solid.name != solid.owner
    }
    shapes = []
    for shape in (shape for shape in whole.shapes if shape.layer not in opaque_layers):
        shapes.append(shape)
        if shape.layer is Layer.BLOCK and shape.owner in blocks:
            shapes += _near_edges(blocks[shape.owner])
    design = analysis.design
    shapes += [walls.hole(bore, view) for barrier in design.barriers for bore in barrier.bores]
    shapes += _surrounding_edges(analysis)
    named = {*analysis.visits, *(each.name for each in design.keepouts)}
    return Picture(shapes, [label for label in whole.labels if label.owner in named])


def _surrounding_edges(analysis: Analysis) -> list[Shape]:
    """The edges of the cartridge, plates, enclosures and keep-outs in the isometric view."""
    design = analysis.design
    shapes: list[Shape] = []
    cup = analysis.cartridge
    if cup:
        decks = [each.z for each in design.plates if each.is_deck and cup.floor < each.z < cup.top]
        rims = [
            np.column_stack((cup.radius * ring(_RIM_POINTS), np.full(_RIM_POINTS, z)))
            for z in (cup.floor, *decks, cup.top)
        ]
        shapes += _cage(rims, CARTRIDGE)
    for plate in design.plates:
        if plate.outline:
            edge = plate.outline.corners()
            faces = [np.array((*edge.T, np.full(len(edge), z))) for z in (0, -plate.thickness)]
            shapes += _cage([plate.frame.world(face).T for face in faces], plate.name)
    for each in design.enclosures:
        shapes += _cage(list(each.body.corners(each.thickness)), each.name)
    for prism in analysis.keepouts:
        for piece in shapely.get_parts(shapely.get_parts(prism.figure.area)):
            edge = shapely.get_coordinates(piece.exterior)
            faces = [np.array((*edge.T, np.full(len(edge), side * prism.half_depth))) for side in (1, -1)]
            shapes += _cage([prism.frame.world(face).T for face in faces], prism.name) if len(edge) else []
    return shapes


def _near_edges(block: Frustum) -> Iterator[Shape]:
    """The three edges that meet at a block's nearest corner, and show how it is turned."""
    corners = block.frame.world(block.corners().reshape(-1, 3).T)
    end, corner = divmod(int((np.array(ISOMETRIC.toward) @ corners).argmax()), 4)
    flat = ISOMETRIC.project(corners).reshape(2, 4, 2)
    for other in (flat[1 - end, corner], flat[end, corner - 1], flat[end, corner - 3]):
        yield Shape(np.array((flat[end, corner], other)), Layer.BLOCK, block.owner, closed=False)


def _cage(rims: Sequence[Array], name: str) -> Iterator[Shape]:
    """The lines of a prism: its rims, and the edges between them or else its silhouette."""
    flat = [ISOMETRIC.project(rim.T) for rim in rims]
    yield from (Shape(points, Layer.KEEPOUT_EDGE, name) for points in flat)
    first, last = flat[0], flat[-1]
    x, y = last[0] - first[0]
    across = first @ (-y, x)
    for index in range(len(first)) if len(first) <= _MOST_EDGES else (across.argmin(), across.argmax()):
        yield Shape(np.array((first[index], last[index])), Layer.KEEPOUT_EDGE, name, closed=False)
