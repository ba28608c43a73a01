"""Dewars and radiation shields: closed boxes and cylinders, with ports."""

from functools import cached_property
from typing import ClassVar

from layout_gui.design.barriers import Barrier, Glazed
from layout_gui.design.keys import coordinate, key, number, record_type, size
from layout_gui.geometry.shapes.hollows import FACES, LIDS, Hollow
from layout_gui.geometry.shapes.walls import PanelEdge, Wall
from layout_gui.geometry.vectors import Vector


@record_type
class Port(Glazed):
    """A round hole, bored square to one face. It moves and turns with its enclosure."""

    table = "port"

    face: str = key("choice", "The side that it is in, before its enclosure is turned", choices=tuple(FACES))
    diameter: float = size("Of the hole")
    u: float = coordinate("From the middle of that face: along y on a face of x, and else along x", 0.0)
    v: float = coordinate("From the middle of that face: upward on a side, and else along y", 0.0)
    azimuth: float = number(
        "Carries it round a cylinder's side, anticlockwise from above", "°", -360, 360, 0.0
    )


@record_type
class Enclosure(Barrier):
    """A closed barrier, whose sizes are those of its inside. What it holds is as cold as it is."""

    table = "enclosure"
    children: ClassVar[dict[str, str]] = {"port": "ports"}
    size_keys: ClassVar[tuple[str, str]]  # those along its own x and y

    height: float = size("Of its inside")
    thickness: float = size("Of its walls", 2.0)
    ports: tuple[Port, ...] = ()

    @property
    def outline(self) -> PanelEdge:
        """The edge of its inside, as seen along its own z."""
        raise NotImplementedError

    def check(self) -> None:
        bare = self._undrilled()
        for port in self.ports:
            if port.azimuth and (port.face in LIDS or not self.outline.is_round):
                raise port.refusal("azimuth is only for a port in the side of a cylinder")
            if (spare := bare.spare_room(port.face, (port.u, port.v), port.diameter / 2)) < 0:
                raise port.refusal(f"it reaches {-spare:.3g} mm past the edge of its face of {self.name}")

    def _undrilled(self) -> Hollow:
        return Hollow(self.name, self.frame, self.outline, self.height, self.thickness)

    @cached_property
    def body(self) -> Hollow:
        hollow = self._undrilled()
        for port in self.ports:
            hollow.drill(port.name, port.face, (port.u, port.v), port.azimuth, port.diameter / 2)
        return hollow

    @cached_property
    def walls(self) -> tuple[Wall, ...]:
        return self.body.walls()

    @cached_property
    def landmarks(self) -> list[Vector]:
        corners = self.body.corners(self.thickness)
        return list(map(tuple, corners[:, :: len(corners[0]) // 4].reshape(-1, 3).tolist()))

    @property
    def openings(self) -> tuple[Glazed, ...]:
        return self.ports

    def holds(self, point: Vector) -> bool:
        return self.body.holds(point)


@record_type
class BoxEnclosure(Enclosure):
    kind = "box"
    title = "Box enclosure"
    size_keys = ("width", "length")

    width: float = size("Of its inside, along x")
    length: float = size("Of its inside, along y")

    @property
    def outline(self) -> PanelEdge:
        return PanelEdge(self.width / 2, self.length / 2)


@record_type
class CylinderEnclosure(Enclosure):
    kind = "cylinder"
    title = "Cylinder enclosure"
    size_keys = ("diameter", "diameter")

    diameter: float = size("Of its inside")

    @property
    def outline(self) -> PanelEdge:
        return PanelEdge(self.diameter / 2, self.diameter / 2, is_round=True)


ENCLOSURE_KINDS: dict[str, type[Enclosure]] = {kind.kind: kind for kind in (BoxEnclosure, CylinderEnclosure)}
