"""What a picture is made of. Coordinates are those of its view, in mm."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import shapely

from layout_gui.geometry.vectors import Array
from layout_gui.geometry.views import Point

Bounds = tuple[float, float, float, float]  # left, bottom, right, top
_TRUE_WITHIN = 5e-4  # mm; a length that is foreshortened by less counts as true
_CIRCLE_POINTS = 144  # round a circle


class Layer(StrEnum):
    """The kinds of shape, in the order of drawing: from the back to the front."""

    CARTRIDGE = "cartridge"
    REGION = "region"
    CONTOUR = "contour"
    KEEPOUT = "keepout"
    KEEPOUT_EDGE = "keepout_edge"
    PLATE = "plate"
    HOLE = "hole"
    GHOST = "ghost"
    ENVELOPE = "envelope"
    BEAM = "beam"
    WINDOW = "window"
    BAND_EDGE = "band_edge"
    TELESCOPE_BEAM = "telescope_beam"
    MEASURED = "measured"
    CHIEF_RAY = "chief_ray"
    WAIST = "waist"
    BLOCK = "block"
    FEED = "feed"
    LENS = "lens"
    DIVIDER = "divider"
    MIRROR = "mirror"
    SURFACE = "surface"
    WARNING = "warning"
    ERROR = "error"
    DIMENSION = "dimension"


RANKS = {layer: rank for rank, layer in enumerate(Layer)}
BODY_LAYERS = (Layer.BLOCK, Layer.FEED, Layer.LENS, Layer.DIVIDER, Layer.MIRROR)


class Shape(NamedTuple):
    """A polygon or a line. `owner` is a record's handle, and `path` the path that it belongs to, if any."""

    points: Array
    layer: Layer
    owner: str = ""
    closed: bool = True
    path: str = ""
    holes: tuple[Array, ...] = ()  # of an open shape, its further lines
    radius: float = 0.0  # set where the points stand for a true circle

    @property
    def lines(self) -> tuple[Array, ...]:
        """The lines that mark out the shape's extent."""
        return (self.points,) if self.closed else (self.points, *self.holes)

    def figure(self) -> shapely.Geometry:
        """The area inside a closed shape, valid even where its outline crosses itself."""
        polygon: Any = (
            shapely.Polygon(self.points, self.holes) if self.holes else shapely.polygons(self.points)
        )
        if shapely.is_valid(polygon):
            return polygon
        return shapely.make_valid(polygon, method="structure", keep_collapsed=False)


class Label(NamedTuple):
    """Text that belongs near `anchor`, but at least `reach` from it."""

    text: str
    anchor: Point
    owner: str = ""
    layer: Layer = Layer.MIRROR
    path: str = ""
    reach: float = 0.0
    toward: Point = (0.0, 1.0)  # the side that it would rather be on
    pointed: bool = False  # it has a leader wherever it lies


class Length(NamedTuple):
    """A dimension between two points. `value` is the true length, which the view may foreshorten."""

    start: Point
    end: Point
    offset: float  # of the dimension line, to the left of start → end
    value: float
    owner: str
    prefix: str = ""

    @property
    def is_true(self) -> bool:
        """Whether the view shows it at its true length."""
        return abs(math.dist(self.start, self.end) - self.value) < _TRUE_WITHIN

    def line(self, further: float = 0.0) -> Array:
        """The two ends of the dimension line, or of one that lies further to the left."""
        ends = np.array((self.start, self.end))
        x, y = (ends[1] - ends[0]) / math.dist(self.start, self.end)
        return ends + (self.offset + further) * np.array((-y, x))


class Angle(NamedTuple):
    """A dimension, anticlockwise from the direction of `start` to that of `end`, in degrees."""

    centre: Point
    start: Point
    end: Point
    radius: float
    value: float
    owner: str


@dataclass
class Picture:
    """The shapes, labels and marks of one view."""

    shapes: list[Shape] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    marks: list[tuple[Point, Layer]] = field(default_factory=list)  # where each finding is

    def bounds(self) -> Bounds:
        """The box round all the shapes, at least 1 mm each way."""
        points = np.concatenate([each for shape in self.shapes for each in shape.lines])
        rows = np.ascontiguousarray(points.T)  # many times quicker to search than columns
        left, bottom = rows.min(axis=1).tolist()
        right, top = rows.max(axis=1).tolist()
        return left, bottom, max(right, left + 1), max(top, bottom + 1)


@cache
def ring(count: int) -> Array:
    """The `count` points of a regular polygon on the unit circle, a row for each. The array is shared."""
    turns = np.arange(count) * math.tau / count
    return np.column_stack((np.cos(turns), np.sin(turns)))


def circle(centre: Point, radius: float, layer: Layer, owner: str = "") -> Shape:
    return Shape(ring(_CIRCLE_POINTS) * radius + centre, layer, owner, radius=radius)


def arrowhead(tip: Array, before: Array, size: float) -> Array:
    """The triangle, `size` long, at the `tip` of a line that comes from `before`."""
    x, y = (before - tip) / math.dist(tip, before) * size
    return tip + np.array(((0, 0), (x - y / 5, y + x / 5), (x + y / 5, y - x / 5)))


def figures(shapes: Sequence[Shape]) -> list[shapely.Geometry]:
    """The `figure` of each shape. A call of shapely costs more than its work, so plain shapes share one."""
    polygons = np.full(len(shapes), None)
    if plain := [number for number, shape in enumerate(shapes) if not shape.holes]:
        rings = [shapes[number].points for number in plain]
        owners = np.arange(len(rings)).repeat([len(each) for each in rings])
        polygons[plain] = shapely.polygons(shapely.linearrings(np.concatenate(rings), indices=owners))
    checked = zip(shapes, polygons, shapely.is_valid(polygons), strict=True)
    return [figure if is_valid else shape.figure() for shape, figure, is_valid in checked]


def areas(figure: shapely.Geometry, layer: Layer) -> list[Shape]:
    """The polygons of a figure, with their holes."""
    return areas_of_all([figure], [layer])


def areas_of_all(figures: Sequence[shapely.Geometry] | Array, layers: Sequence[Layer]) -> list[Shape]:
    """The polygons of several figures, each in the layer of its figure."""
    pieces, of_piece = shapely.get_parts(figures, return_index=True)
    rings, of_ring = shapely.get_rings(pieces, return_index=True)
    points = shapely.get_coordinates(rings)
    ends = shapely.get_num_coordinates(rings).cumsum().tolist()
    by_piece: dict[int, list[Array]] = {}
    for piece, (start, end) in zip(of_ring.tolist(), itertools.pairwise([0, *ends]), strict=True):
        if end > start:
            by_piece.setdefault(piece, []).append(points[start:end])
    return [
        Shape(outer, layers[of_piece[piece]], holes=tuple(holes))
        for piece, (outer, *holes) in by_piece.items()
    ]


def rectangle(left: float, bottom: float, right: float, top: float) -> Array:
    """The four corners of a rectangle, anticlockwise from the bottom left."""
    return np.array(((left, bottom), (right, bottom), (right, top), (left, top)), dtype=float)
