"""What a beam can pass only through a hole, and the windows and filters in such holes."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import ClassVar, NamedTuple

from layout_gui.design.keys import (
    LONGEST,
    clearance_key,
    coordinate,
    number,
    record_type,
    size,
    temperature_key,
)
from layout_gui.design.substances import Metallic, Transparent, contraction_key, material_key
from layout_gui.design.temperatures import kelvin_in
from layout_gui.geometry.bodies import Body
from layout_gui.geometry.frames import Frame
from layout_gui.geometry.shapes.lathes import Lathe, ring_profile
from layout_gui.geometry.shapes.walls import Bore, Panel, PanelEdge, Sphere, Wall
from layout_gui.geometry.vectors import Vector, Z
from layout_gui.optics.dielectrics import Material
from layout_gui.optics.losses import ROOM_TEMPERATURE


class Pane(NamedTuple):
    """A window or a filter in a hole, flush with the outer face."""

    body: Lathe
    bore: Bore
    title: str  # of its material
    material: Material
    thickness: float
    matched: bool
    temperature: float


@record_type
class Glazed(Transparent):
    """A hole, which may hold a window or a filter."""

    material: str | None = material_key("A window or filter in the hole; or give index and loss_tangent")
    material_thickness: float | None = size("Of that window or filter", None)

    def check(self) -> None:
        super().check()
        if self.is_filled and self.material_thickness is None:
            raise self.refusal(f"material_thickness is needed with the {self.substance_name} in its hole")


@record_type
class Barrier(Metallic):
    """A plate or an enclosure, which a beam can pass only through a hole."""

    title: ClassVar[str]

    x: float = coordinate("Of its centre", 0.0)
    y: float = coordinate("Of its centre", 0.0)
    z: float = coordinate("Of its centre", 0.0)
    tilt: float = number("From level; at 90 its top faces -x, and a ray of that tilt", "°", -180, 180, 0.0)
    azimuth: float = number("Then turns it about the upright, anticlockwise from above", "°", -360, 360, 0.0)
    min_clearance: float | None = clearance_key("The least diameter of its holes, in beam radii")
    temperature: float | None = temperature_key("By default the one in its name (15 K shield), or 290 K")
    contraction: float | None = contraction_key("From 20 °C to its temperature; by default its metal's")

    @property
    def kelvin(self) -> float:
        """Its temperature in K: the one given, or the one in its name, or else the room's."""
        if self.temperature is not None:
            return self.temperature
        named = kelvin_in(self.name)
        return ROOM_TEMPERATURE if named is None else named

    @cached_property
    def frame(self) -> Frame:
        return Frame.tilted((self.x, self.y, self.z), self.tilt, self.azimuth)

    @property
    def body(self) -> Body:
        raise NotImplementedError

    @property
    def walls(self) -> tuple[Wall, ...]:
        """Its body, in pieces that a line meets one at a time."""
        raise NotImplementedError

    @property
    def openings(self) -> tuple[Glazed, ...]:
        """The records of its holes, each with the name of its bore."""
        raise NotImplementedError

    @property
    def is_deck(self) -> bool:
        """Whether it is level and endless, and so divides all of space into above and below."""
        return False

    @property
    def landmarks(self) -> list[Vector]:
        """Points that mark out its extent."""
        raise NotImplementedError

    def holds(self, point: Vector) -> bool:
        """Whether it closes all round a point."""
        return False

    @cached_property
    def bores(self) -> tuple[Bore, ...]:
        return tuple(bore for wall in self.walls for bore in wall.bores)

    @cached_property
    def panes(self) -> dict[str, Pane]:
        """Its windows and filters, by the names of their holes."""
        return {pane.bore.name: pane for pane in self._panes()}

    def near(self, spheres: Sequence[Sphere], limit: float) -> list[int]:
        """The indices of the spheres that may come within `limit` mm of it or of a pane that stands out."""
        reach = limit + max([0.0, *(pane.thickness for pane in self.panes.values())])
        return sorted({index for wall in self.walls for index in wall.near(spheres, reach)})

    def _panes(self) -> Iterator[Pane]:
        records = {record.name: record for record in self.openings}
        for bore in self.bores:
            record = records[bore.name]
            if record.is_filled and (thickness := record.material_thickness):
                body = Lathe(bore.name, bore.name, bore.frame, ring_profile(0, bore.radius, -thickness, 0))
                yield Pane(
                    body=body,
                    bore=bore,
                    title=record.substance_name,
                    material=record.substance,
                    thickness=thickness,
                    matched=record.matched,
                    temperature=self.kelvin,
                )


@record_type
class Hole(Glazed):
    """A hole in a plate besides its main one. It tilts and turns with its plate, about the main one."""

    table = "extra_hole"

    diameter: float = size("Of the hole")
    x: float = coordinate("Of its centre, before its plate is tilted or turned")
    y: float = coordinate("Of its centre, before its plate is tilted or turned", 0.0)


@record_type
class Plate(Glazed, Barrier):
    """A flat wall. Its main hole has the plate's name."""

    table = "plate"
    title = "Plate"
    children: ClassVar[dict[str, str]] = {"extra_hole": "extra_holes"}

    x: float = coordinate("Centre of its main hole, in its top face")
    y: float = coordinate("Centre of its main hole, in its top face", 0.0)
    z: float = coordinate("Centre of its main hole, in its top face")
    thickness: float = size("Under its top face")
    hole: float = number("Diameter of its main hole; 0 for none", "mm", 0, LONGEST)
    width: float | None = size("Along its x, about the main hole; without it the plate is endless", None)
    length: float | None = size("Along its y; by default its width", None)
    diameter: float | None = size("Of a round plate, in place of its width", None)
    extra_holes: tuple[Hole, ...] = ()

    def check(self) -> None:
        super().check()
        if self.diameter and (self.width or self.length):
            raise self.refusal("give either its diameter, or its width and length")

    @property
    def is_deck(self) -> bool:
        return self.body.is_endless and self.body.normal == Z

    @property
    def bottom(self) -> float:
        """The height of its underside in mm, if it is level."""
        return self.z - self.thickness

    @property
    def outline(self) -> PanelEdge | None:
        """Its edge, or None if it is endless."""
        if self.diameter:
            return PanelEdge(self.diameter / 2, self.diameter / 2, is_round=True)
        width = self.width or self.length
        return PanelEdge(width / 2, (self.length or width) / 2) if width else None

    @cached_property
    def body(self) -> Panel:
        bores = [Bore(self.name, self.frame, self.hole / 2)] if self.hole else []
        for hole in self.extra_holes:
            frame = self.frame.moved_to((hole.x - self.x, hole.y - self.y, 0))
            bores.append(Bore(hole.name, frame, hole.diameter / 2))
        return Panel(self.name, self.frame, self.thickness, self.outline, bores)

    @property
    def walls(self) -> tuple[Wall, ...]:
        return (self.body,)

    @cached_property
    def landmarks(self) -> list[Vector]:
        half_x, half_y, _ = self.outline or PanelEdge(0, 0)
        return [
            self.frame.place((x, y, 0))
            for x, y in {(half_x, half_y), (-half_x, half_y), (half_x, -half_y), (-half_x, -half_y)}
        ]

    @property
    def openings(self) -> tuple[Glazed, ...]:
        return (self, *self.extra_holes)
