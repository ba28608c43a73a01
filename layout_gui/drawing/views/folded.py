"""A design as it is folded in space, in any view."""

from collections.abc import Collection

import numpy as np

from layout_gui.analysis.figures.paths import AnalysedPath
from layout_gui.analysis.result import Analysis, Layout
from layout_gui.drawing.primitives import BODY_LAYERS, Bounds, Layer, Picture, Shape, circle
from layout_gui.drawing.views import beams, bodies, keepouts, mechanics, violations
from layout_gui.geometry.vectors import Array
from layout_gui.geometry.views import Point, View


def draw(
    analysis: Analysis,
    view: View,
    frequency: float,
    hidden: Collection[str] = (),
    dimmed: Collection[str] = (),
    rough: bool = False,
    depth: float | None = None,
    sight: Bounds | None = None,
) -> Picture:
    """The picture of a design in a view.

    The envelope is drawn at whichever frequency is widest, and w at `frequency` but for `dimmed` paths.

    A `rough` picture has fewer points on its curves, for the frames of a drag. Keep-outs are cut at `depth`.
    Bodies and beams that lie wholly outside `sight` are left out.
    """
    picture = Picture()
    mechanics.draw(analysis, view, picture)
    keepouts.draw(analysis, view, depth, picture)
    paths = [path for path in analysis.paths if path.name not in hidden]
    legs = []
    contours = []
    for path in paths:
        own = [
            leg
            for leg in path.legs
            if leg.is_own and (sight is None or _is_in(sight, view.flat(leg.sphere[0]), leg.sphere[1]))
        ]
        legs += own
        for leg in () if path.name in dimmed else own:
            q = complex(path.at(frequency).q_sky[leg.index, 0])
            contours.append(beams.contour(leg, q, frequency))
            picture.shapes += beams.waist_marks(leg, q, frequency, view)
        picture.shapes.append(Shape(chief_ray(path, view), Layer.CHIEF_RAY, closed=False, path=path.name))
    outlines = beams.outlines([*map(beams.envelope, legs), *contours], view, rough)
    picture.shapes += outlines
    parts = parts_of(analysis, view, paths, rough, sight)
    picture.shapes += [shape for shapes in parts.values() for shape in shapes]
    picture.labels += [
        bodies.label(visit, analysis.solids.get(visit.name), view, path.name)
        for path in paths
        for visit in path.route.own
    ]
    envelopes = {leg.name: [shape] for leg, shape in zip(legs, outlines, strict=False)}
    violations.draw(analysis, view, parts | envelopes, picture, rough)
    return picture


def ghost(layout: Layout, view: View) -> list[Shape]:
    """The outlines of another design, to lie under the live one."""
    parts = parts_of(layout, view, layout.paths, rough=False)
    outlines = [shape for shapes in parts.values() for shape in shapes if shape.layer in BODY_LAYERS]
    outlines += [Shape(chief_ray(path, view), Layer.GHOST, closed=False) for path in layout.paths]
    return [shape._replace(layer=Layer.GHOST, owner="", path="") for shape in outlines]


def _is_in(sight: Bounds, centre: Point, radius: float) -> bool:
    """Whether a circle may reach into `sight`."""
    left, bottom, right, top = sight
    x, y = centre
    return left - radius < x < right + radius and bottom - radius < y < top + radius


def chief_ray(path: AnalysedPath, view: View) -> Array:
    """The corners of a path's own chief ray in a view, from the sky end."""
    legs = [leg for leg in path.legs if leg.is_own]
    return np.array([view.flat(point) for point in (legs[0].stop, *(leg.start for leg in legs))])


def parts_of(
    layout: Layout, view: View, paths: list[AnalysedPath], rough: bool, sight: Bounds | None = None
) -> dict[str, list[Shape]]:
    """The shapes of each solid, by its name, from the furthest to the nearest."""
    path_of = {visit.name: path.name for path in paths for visit in path.route.own}
    solids = [solid for solid in layout.solids.values() if solid.owner in path_of]
    bodiless = path_of.keys() - {solid.name for solid in solids}
    solids = [
        solid for solid in solids if sight is None or _is_in(sight, view.flat(solid.centre), solid.radius)
    ]
    solids.sort(key=lambda solid: view.nearness(solid.centre))
    parts = {
        s.name: list(bodies.shapes(s, layout.visits[s.owner].element, view, path_of[s.owner], rough))
        for s in solids
    }
    for name in bodiless:
        # A Gaussian feed with no body still needs something to see and to drag.
        visit = layout.visits[name]
        dot = circle(
            view.flat(visit.position),
            getattr(visit.element, visit.element.size_key, 1.0),
            Layer.FEED,
            name,
        )
        parts[name] = [dot._replace(path=path_of[name])]
    return parts
