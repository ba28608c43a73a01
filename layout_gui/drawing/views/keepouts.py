"""Keep-outs in a view: in section at some depth, and by their outlines."""

import statistics
from collections.abc import Iterable, Iterator
from functools import lru_cache

import numpy as np
import shapely

from layout_gui.analysis.result import Layout
from layout_gui.design.mechanics import Extrusion
from layout_gui.drawing.primitives import Label, Layer, Picture, Shape, circle, rectangle
from layout_gui.drawing.views.bodies import hull
from layout_gui.geometry import sections
from layout_gui.geometry.assemblies import Assembly
from layout_gui.geometry.shapes.models import Model
from layout_gui.geometry.shapes.prisms import Prism
from layout_gui.geometry.vectors import Array
from layout_gui.geometry.views import View
from layout_gui.runtime.heap import release_freed_memory

_MOST_LINES = 1500  # of an outline; the shortest are left out
Drawn = tuple[list[Shape], Label]
Axes = tuple[float, ...]  # a view's axes in a model's frame: a 3 × 3 matrix, flat so that it can be hashed
_END_ON = 0.999999  # the cosine past which a prism is seen along its axis
_LEAST_RISE = 1e-6  # the cosine under which the cutting plane runs along a prism


def depth_of_section(layout: Layout, view: View, through: str | None = None) -> float:
    """The depth of the section toward the viewer, in mm: at `through`, or else amid the main path."""
    visit = layout.visits.get(through or "")
    visits = [visit] if visit else layout.paths[0].route.own
    return round(statistics.median_low(view.nearness(each.position) for each in visits), 2)


def is_cut(layout: Layout, view: View) -> bool:
    """Whether the depth of the section matters."""
    return bool(layout.models) or any(_is_hollow(prism, view) for prism in layout.keepouts)


def draw(layout: Layout, view: View, depth: float | None, picture: Picture) -> None:
    """Add the keep-outs and the models to a picture, cut at `depth` or else amid the main path."""
    depth = (depth_of_section(layout, view) if depth is None else depth) if is_cut(layout, view) else 0.0
    drawn = [_extrusion(keepout, view, depth) for keepout in layout.design.extrusions]
    for shapes, label in drawn + [_model(model, view, depth) for model in layout.models]:
        picture.shapes += shapes
        picture.labels.append(label)


def _label(name: str, points: Array) -> Label:
    """A keep-out's label, anchored near the middle of the top of its points."""
    left, _ = points.min(axis=0).tolist()
    right, top = points.max(axis=0).tolist()
    middle = np.array(((left + right) / 2, top))
    upper = points[points[:, 1] > top - 0.01 * (right - left) - 1e-6]
    anchor = np.clip(middle, upper.min(axis=0), upper.max(axis=0))
    return Label(name, tuple(anchor.tolist()), name, Layer.KEEPOUT)


def _shapes(figures: Iterable[shapely.Geometry], name: str) -> Iterator[Shape]:
    """The polygons and lines of some figures, as shapes of the keep-out `name`."""
    for piece in shapely.get_parts(shapely.get_parts(list(figures))):
        closed = isinstance(piece, shapely.Polygon)
        if not piece.is_empty and piece.length:
            outer, *holes = map(shapely.get_coordinates, shapely.get_rings(piece) if closed else [piece])
            yield Shape(outer, Layer.KEEPOUT, name, closed, holes=tuple(holes))


def _is_hollow(prism: Prism, view: View) -> bool:
    """Whether a prism's convex silhouette would show metal where there is none."""
    return view.facing(prism.frame.axes[2]) < _END_ON and not prism.figure.is_convex


@lru_cache(maxsize=256)
def _extrusion(keepout: Extrusion, view: View, depth: float) -> Drawn:
    """The shapes and the label of an extrusion.

    Cached, so that an intricate outline costs nothing while other things are dragged.
    """
    prism = keepout.body
    name = keepout.name
    shadow = hull(view.project(prism.convex_corners()))
    label = _label(name, shadow)
    origin = view.project(prism.frame.origin)
    if _is_hollow(prism, view):
        return [
            *_shapes(_cut_prism(prism, view, depth), name),
            Shape(shadow, Layer.KEEPOUT_EDGE, name),
        ], label
    if view.facing(prism.frame.axes[2]) < _END_ON:
        return [Shape(shadow, Layer.KEEPOUT, name)], label
    if radius := keepout.radius:
        return [circle(tuple(origin[0]), radius, Layer.KEEPOUT, name)], label
    axes = view.project(prism.frame.axes[:2].T)
    return list(_shapes([shapely.transform(keepout.figure(), lambda at: origin + at @ axes)], name)), label


def _cut_prism(prism: Prism, view: View, depth: float) -> list[shapely.Geometry]:
    """The section of a prism at `depth`, in the view's coordinates.

    The plane crosses its figure as a line if it runs along the prism, and else as a band.
    """
    toward = prism.frame.axes @ view.toward
    half = prism.half_depth
    level = depth - view.nearness(prism.frame.place((0, 0, 0)))
    rise = toward[2]
    across = toward[:2] / (toward[:2] @ toward[:2])
    along = np.array((-across[1], across[0])) * (1 + np.abs(prism.figure.area.bounds).max()) * 2

    def seen(flat: Array, heights: Array) -> Array:
        return view.project(prism.frame.world(np.array((*flat.T, heights))))

    if abs(rise) > _LEAST_RISE:
        band = rectangle(-1, level - half * rise, 1, level + half * rise) @ np.array((along, across))
        cut = prism.figure.area & shapely.Polygon(band)
        return [shapely.transform(cut, lambda flat: seen(flat, (level - flat @ toward[:2]) / rise))]
    cut = prism.figure.area & shapely.LineString(level * across + np.outer((-1, 1), along))
    ends = [shapely.get_coordinates(each)[[0, -1, -1, 0]] for each in shapely.get_parts(cut) if each.length]
    return [shapely.Polygon(seen(each, np.array((-half, -half, half, half)))) for each in ends]


def _model(model: Model, view: View, depth: float) -> Drawn:
    """The shapes and the label of a CAD model.

    A model that is dragged in a view keeps its section, which is merely shifted.
    """
    origin = model.frame.place((0, 0, 0))
    axes = tuple((np.array((view.right, view.up, view.toward)) @ model.frame.axes.T).ravel().tolist())
    return _shifted(
        model.assembly, model.name, axes, round(depth - view.nearness(origin), 6), view.flat(origin)
    )


@lru_cache(maxsize=32)
def _shifted(assembly: Assembly, name: str, axes: Axes, depth: float, shift: tuple[float, float]) -> Drawn:
    """A model's section and outline, moved by `shift` in the view, with its label."""
    shapes = [
        each._replace(
            points=each.points + shift, holes=tuple(ring + shift for ring in each.holes), owner=name
        )
        for each in (*_section(assembly, axes, depth), _outline(assembly, axes))
    ]
    return shapes, _label(name, np.concatenate(shapes[-1].lines))


@lru_cache(maxsize=32)
def _section(assembly: Assembly, axes: Axes, depth: float) -> list[Shape]:
    """The section of a model at `depth`, about its own origin."""
    matrix = np.reshape(axes, (3, 3))
    return list(
        _shapes((each for piece in assembly.pieces for each in sections.section(piece, matrix, depth)), "")
    )


@lru_cache(maxsize=32)
def _outline(assembly: Assembly, axes: Axes) -> Shape:
    """The longest lines of a model's outline, about its own origin, as one open shape."""
    matrix = np.reshape(axes, (3, 3))
    lines = np.concatenate([sections.outline(piece, matrix) for piece in assembly.pieces])
    release_freed_memory()
    longest = lines[shapely.length(lines).argsort()[::-1][:_MOST_LINES]]
    first, *others = [*map(shapely.get_coordinates, longest)] or [np.tile(matrix[:2] @ assembly.low, (2, 1))]
    return Shape(first, Layer.KEEPOUT_EDGE, closed=False, holes=tuple(others))
