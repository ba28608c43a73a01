"""The handles of what stands around the optics: the cartridge, walls, holes and keep-outs."""

from collections.abc import Iterator

from layout_gui.design.barriers import Barrier, Hole, Plate
from layout_gui.design.enclosures import Enclosure, Port
from layout_gui.design.mechanics import Cartridge, Extrusion
from layout_gui.design.model import Design
from layout_gui.geometry.frames import Frame
from layout_gui.geometry.shapes.hollows import FACES
from layout_gui.geometry.shapes.walls import Bore
from layout_gui.geometry.vectors import Vector, X, Y, Z, along, scale
from layout_gui.geometry.views import View
from layout_gui.gestures.handle import EDGE_ON, Handle

_PAST_THE_HOLE = 15.0  # mm; from a hole's edge to the handle of a plate with no outline
_IN_PLANE = 1e-9  # an axis whose cosine with a plate's normal is less lies in the plate


def handles_of(design: Design, name: str, view: View) -> Iterator[Handle]:
    """The handles of the named cartridge, wall, hole or keep-out; none for any other record."""
    record = design.find(name)
    barrier = design.barrier_of(name)
    if isinstance(record, Cartridge):
        middle = (record.floor + design.cartridge_top) / 2
        yield Handle(name, "diameter", along((0, 0, middle), view.right, record.diameter / 2), view.right, 2)
        yield Handle(name, "floor", (0, 0, record.floor), Z)
    elif isinstance(record, Extrusion):
        yield from _sizes(
            record, record.body.frame, ("depth", 2), *zip(record.size_keys, (0, 1), strict=False)
        )
    elif isinstance(record, Plate):
        yield from _plate(record, view)
    elif isinstance(record, Enclosure):
        yield from _sizes(record, record.frame, ("height", 2), *zip(record.size_keys, (0, 1), strict=True))
        yield from _turns(record, record.outline.a, record.height / 2, view)
    elif isinstance(record, Hole) and barrier:
        axes = {"x": barrier.frame.axis(0), "y": barrier.frame.axis(1)}
        yield from _hole(_bore(barrier, name), "diameter", axes, view)
    elif isinstance(record, Port) and isinstance(barrier, Enclosure):
        turned = Frame.tilted((0, 0, 0), 0, record.azimuth)
        offsets = (barrier.frame.turned(turned.turned(each)) for each in FACES[record.face][1:])
        yield from _hole(_bore(barrier, name), "diameter", dict(zip("uv", offsets, strict=True)), view)


def _bore(barrier: Barrier, name: str) -> Bore:
    return next(bore for bore in barrier.bores if bore.name == name)


def _sizes(record: Barrier | Extrusion, frame: Frame, *keys: tuple[str, int]) -> Iterator[Handle]:
    """The handles of a body's sizes.

    Each key comes with the index of the axis along which it lies, half to either side.
    """
    for key, index in keys:
        end = along(frame.place((0, 0, 0)), frame.axis(index), getattr(record, key) / 2)
        yield Handle(record.name, key, end, frame.axis(index), 2)


def _hole(bore: Bore, size_key: str, axes: dict[str, Vector], view: View) -> Iterator[Handle]:
    """The handles of a hole's size and position.

    The first of the axes that the view shows has its handle in the middle, and another at the edge.
    """
    sideways = view.sideways(bore.direction)
    sideways = scale(sideways, 1 if sum(view.flat(sideways)) > 0 else -1)
    yield Handle(bore.name, size_key, along(bore.centre, sideways, bore.radius), sideways, 2)
    seen = [(key, axis) for key, axis in axes.items() if view.facing(axis) < 1 - EDGE_ON / 2]
    for number, (key, axis) in enumerate(seen):
        yield Handle(bore.name, key, along(bore.centre, axis, number * bore.radius), axis)


def _plate(plate: Plate, view: View) -> Iterator[Handle]:
    """The handles of a plate's main hole, and of its height or else its sizes and turns."""
    bore = Bore(plate.name, plate.frame, plate.hole / 2)
    # Its main hole slides along those of the world's axes that lie in it, and the plate along the rest.
    in_plane = {
        key: axis
        for key, axis in zip("xyz", (X, Y, Z), strict=True)
        if abs(bore.frame.axes[2] @ axis) < _IN_PLANE
    }
    yield from _hole(bore, "hole", in_plane if plate.body.is_endless else {}, view)
    if plate.is_deck:
        yield Handle(plate.name, "z", along(bore.centre, view.right, bore.radius + _PAST_THE_HOLE), Z)
        return
    keys = (("width", 0), ("length", 1), ("diameter", 0), ("diameter", 1))
    yield from _sizes(plate, plate.frame, *(each for each in keys if getattr(plate, each[0])))
    yield from _turns(plate, plate.outline.a if plate.outline else bore.radius + _PAST_THE_HOLE, 0, view)


def _turns(barrier: Barrier, reach: float, rise: float, view: View) -> Iterator[Handle]:
    """The handles of a barrier's tilt and azimuth, `reach` mm out. The tilt's is also `rise` mm up."""
    frame = barrier.frame
    pivot = frame.place((0, 0, 0))
    tilt_axis = scale(frame.axis(1), -1)
    if view.facing(tilt_axis) > EDGE_ON:
        yield Handle(barrier.name, "tilt", frame.place((-reach, 0, rise)), tilt_axis, 1, pivot)
    if view.facing(Z) > EDGE_ON:
        yield Handle(barrier.name, "azimuth", frame.place((0, -reach, 0)), Z, 1, pivot)
