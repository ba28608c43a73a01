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

_ENDS = np.array((0, math.pi))  # the angles round a rim of the two ends of its first axis
_BEND_ARM = 0.4  # a bend's handle lies this share of the way along the outgoing leg
_ROLL_ARM = 0.7  # the same for a roll's handle
_ROLL_ARM_ON_AXIS = 0.9  # in diameters, where a roll's handle lies on the fold's axis instead
_LEAST_ROLLED_BEND = 1  # degrees; a smaller bend has no handle for its roll


def move_handle(layout: Layout, name: str) -> Handle | None:
    """The handle that is the part itself, or None for a record that cannot be moved."""
    if visit := layout.visits.get(name):
        return Handle(name, MOVE, visit.position, visit.incoming)
    record = layout.design.find(name)
    if isinstance(record, Keepout | Barrier):
        return Handle(name, MOVE, (record.x, record.y, record.z))
    return None


def handles(
    layout: Layout, view: View, path: AnalysedPath, selected: str | None, alone: bool = False
) -> list[Handle]:
    """The small handles of a view: the selected part's, and unless `alone` the bends of one path."""
    if view is UNFOLDED:
        return _changeable(layout, _unfolded(path, selected))
    visits = {visit.name: visit for visit in (() if alone else path.route.own)}
    if selected in layout.visits:
        visits[selected] = layout.visits[selected]
    candidates: list[Handle] = []
    for name, visit in visits.items():
        if visit.element.fold_angle is not None and (view is not TOP or name == selected):
            candidates += _angles(layout, visit, view, name == selected)
        if name == selected or (visit.element.is_feed and visit.element.aperture and view is not TOP):
            candidates += _sizes(layout, visit, view)
    if selected:
        candidates += wall_handles.handles_of(layout.design, selected, view)
    seen = [
        handle for handle in candidates if handle.pivot or math.hypot(*view.flat(handle.direction)) > EDGE_ON
    ]
    return _changeable(layout, seen)


def _changeable(layout: Layout, candidates: Iterable[Handle]) -> list[Handle]:
    """The candidate handles, less those for a key that a made part keeps."""
    return [handle for handle in candidates if not is_fixed(layout.design.records[handle.owner], handle.key)]


def _shows_turn(view: View, axis: Vector) -> bool:
    """Whether a view has the handle of a turn about this axis.

    Where no view sees the circle well, the best of them has it.
    """
    best = max(PLANES.values(), key=lambda each: each.facing(axis))
    return view is best or view.facing(axis) > EDGE_ON


def _angles(layout: Layout, visit: Visit, view: View, selected: bool) -> Iterator[Handle]:
    """The handle of a fold's bend, and of its roll if it is selected."""
    fold = visit.element
    ray = visit.reflected
    reach = diameter = fold.aperture or 1
    for path in layout.paths:
        visits = path.route.visits
        for here, following in itertools.pairwise(visits):
            if here.element is fold and here.reflects and following in path.route.own:
                reach = max(following.element.distance, diameter / 2)
                ray = here.outgoing
    if _shows_turn(view, visit.axis):
        yield Handle(
            fold.name, "bend", along(visit.position, ray, _BEND_ARM * reach), visit.axis, 1, visit.position
        )
    if selected and abs(fold.fold_angle or 0) > _LEAST_ROLLED_BEND and _shows_turn(view, visit.incoming):
        # The outgoing ray may point at the viewer, which would put the handle on the mirror's own middle.
        if view.facing(visit.incoming) > EDGE_ON:
            point = along(visit.position, visit.axis, _ROLL_ARM_ON_AXIS * diameter)
        else:
            point = along(visit.position, ray, _ROLL_ARM * reach)
        yield Handle(fold.name, "roll", point, visit.incoming, 1, visit.position)


def _rim(name: str, slab: Slab, view: View) -> Iterator[Handle]:
    """The two handles of a slab's diameter, on whichever of its axes the view shows longer."""
    x, y = (vector(axis) for axis in slab.frame.axes[:2])
    on_x = math.hypot(*view.flat(x)) / slab.squeeze >= math.hypot(*view.flat(y))
    points = slab.frame.world(slab.rim(_ENDS if on_x else _ENDS + math.pi / 2)).T
    outward = x if on_x else y
    gain = 2 * slab.squeeze if on_x else 2
    for sign, point in zip((1, -1), map(vector, points), strict=True):
        yield Handle(name, "diameter", point, scale(outward, sign), gain)


def _sizes(layout: Layout, visit: Visit, view: View) -> Iterator[Handle]:
    """The handles of an element's aperture, and of its tilt and its length where it has those."""
    element = visit.element
    solid = layout.solids.get(visit.name)
    if isinstance(solid, Slab):
        yield from _rim(element.name, solid, view)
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
    element = visit.element
    sideways = view.sideways(visit.incoming)
    if not (element.side_keys and solid):
        yield element.size_key, sideways
        return
    # On opposite sides of the beam, so that the two stay apart where the view shows both.
    for index, (key, side) in enumerate(zip(element.side_keys, (1, -1), strict=True)):
        axis = solid.frame.axis(index)
        yield key, scale(axis, math.copysign(1, side * dot(axis, sideways)))


def _unfolded(path: AnalysedPath, selected: str | None) -> Iterator[Handle]:
    """The handle of the selected element's aperture in the unfolded view."""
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
