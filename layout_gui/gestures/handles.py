"""Which handles a view shows, and those of elements."""

import itertools
import math
from collections.abc import Iterable, Iterator

import numpy as np

from layout_gui.analysis.figures.paths import AnalysedPath
from layout_gui.analysis.result import Layout
from layout_gui.beams.routes import Visit
from layout_gui.design.barriers import Barrier
from layout_gui.design.elements import Horn
from layout_gui.design.mechanics import Keepout
from layout_gui.geometry.bodies import Solid
from layout_gui.geometry.shapes.slabs import Slab
from layout_gui.geometry.vectors import Vector, Z, along, dot, scale, vector
from layout_gui.geometry.views import PLANES, TOP, UNFOLDED, View
from layout_gui.gestures import wall_handles
from layout_gui.gestures.handle import EDGE_ON, MOVE, Handle
from layout_gui.solve.kinematics.made import is_fixed

_ENDS = np.array((0, math.pi))


def mover(layout: Layout, name: str) -> Handle | None:
    """The handle that is the part itself."""
    if visit := layout.visits.get(name):
        return Handle(name, MOVE, visit.position, visit.incoming)
    record = layout.design.find(name)
    return (
        Handle(name, MOVE, (record.x, record.y, record.z)) if isinstance(record, Keepout | Barrier) else None
    )


def handles(
    layout: Layout, view: View, path: AnalysedPath, selected: str | None, alone: bool = False
) -> list[Handle]:
    """The small handles of a view: the selected part's, and unless `alone` the bends of one path."""
    if view is UNFOLDED:
        return _changeable(layout, _unfolded(path, selected))
    visits = {visit.name: visit for visit in (() if alone else path.route.own)}
    if selected in layout.visits:
        visits[selected] = layout.visits[selected]
    found: list[Handle] = []
    for name, visit in visits.items():
        if visit.element.fold_angle is not None and (view is not TOP or name == selected):
            found += _angles(layout, visit, view, name == selected)
        if name == selected or (visit.element.is_feed and visit.element.aperture and view is not TOP):
            found += _sizes(layout, visit, view)
    if selected:
        found += wall_handles.of(layout.design, selected, view)
    seen = [each for each in found if each.pivot or math.hypot(*view.flat(each.direction)) > EDGE_ON]
    return _changeable(layout, seen)


def _changeable(layout: Layout, found: Iterable[Handle]) -> list[Handle]:
    """A made part has no handles for what it keeps."""
    return [each for each in found if not is_fixed(layout.design.records[each.owner], each.key)]


def _shows_turn(view: View, axis: Vector) -> bool:
    """Where neither view sees the circle well, the better of the two has its handle."""
    best = max(PLANES.values(), key=lambda each: each.facing(axis))
    return view is best or view.facing(axis) > EDGE_ON


def _angles(layout: Layout, visit: Visit, view: View, selected: bool) -> Iterator[Handle]:
    fold, ray = visit.element, visit.reflected
    reach = diameter = fold.aperture or 1
    for path in layout.paths:
        visits = path.route.visits
        for here, following in itertools.pairwise(visits):
            if here.element is fold and here.reflects and following in path.route.own:
                reach = max(following.element.distance, diameter / 2)
                ray = here.outgoing
    if _shows_turn(view, visit.axis):
        yield Handle(
            fold.name, "bend", along(visit.position, ray, 0.4 * reach), visit.axis, 1, visit.position
        )
    if selected and abs(fold.fold_angle or 0) > 1 and _shows_turn(view, visit.incoming):
        # The outgoing ray may point at the viewer, which would put the handle on the mirror's own middle.
        facing = view.facing(visit.incoming) > EDGE_ON
        point = along(visit.position, *((visit.axis, 0.9 * diameter) if facing else (ray, 0.7 * reach)))
        yield Handle(fold.name, "roll", point, visit.incoming, 1, visit.position)


def _sizes(layout: Layout, visit: Visit, view: View) -> Iterator[Handle]:
    element, solid = visit.element, layout.solids.get(visit.name)
    if isinstance(solid, Slab):
        # The rim's handles sit on whichever of its two axes the view shows longer.
        x, y = (vector(axis) for axis in solid.frame.axes[:2])
        long = math.hypot(*view.flat(x)) / solid.squeeze >= math.hypot(*view.flat(y))
        points = solid.frame.world(solid.rim(_ENDS if long else _ENDS + math.pi / 2)).T
        for sign, point in zip((1, -1), map(vector, points), strict=True):
            yield Handle(
                element.name,
                "diameter",
                point,
                scale(x if long else y, sign),
                2 * solid.squeeze if long else 2,
            )
        return
    if hasattr(element, "tilt") and solid and view.facing(visit.axis) > EDGE_ON:
        edge = solid.frame.place((-getattr(element, element.size_key) / 2, 0, 0))
        yield Handle(element.name, "tilt", edge, visit.axis, 1, visit.position)
    for key, outward in _sides(visit, solid, view):
        gain = 1 if key == "waist" else 2
        edge = along(visit.position, outward, getattr(element, key) / gain)
        yield Handle(element.name, key, edge, outward, gain)
    if isinstance(element, Horn) and solid:
        backward = vector(solid.frame.axes[2])
        key = element.length_key
        gain_along = 1 if element.axial_length else element.length / element.slant
        yield Handle(element.name, key, along(visit.position, backward, element.length), backward, gain_along)


def _sides(visit: Visit, solid: Solid | None, view: View) -> Iterator[tuple[str, Vector]]:
    """The keys that size an aperture, each with the direction in which it grows."""
    element, sideways = visit.element, view.sideways(visit.incoming)
    if not (element.side_keys and solid):
        yield element.size_key, sideways
        return
    # On opposite sides of the beam, so that the two stay apart where the view shows both.
    for index, (key, side) in enumerate(zip(element.side_keys, (1, -1), strict=True)):
        axis = solid.frame.axis(index)
        yield key, scale(axis, math.copysign(1, side * dot(axis, sideways)))


def _unfolded(path: AnalysedPath, selected: str | None) -> Iterator[Handle]:
    for visit in path.route.visits:
        element = visit.element
        if element.name == selected and element.aperture:
            key = "diameter" if element.size_key == "waist" else element.size_key
            yield Handle(
                element.name,
                key,
                (visit.length, 0, element.aperture / 2),
                Z,
                2 * getattr(element, key) / element.aperture,
            )
