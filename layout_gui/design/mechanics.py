"""What stands around the optics: the cartridge, and keep-outs."""

import math
from collections import Counter
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import ClassVar

import numpy as np
import shapely

from layout_gui.design.keys import (
    LONGEST,
    LONGEST_NAME,
    DesignError,
    Linked,
    Named,
    Record,
    coordinate,
    in_full,
    key,
    number,
    record_type,
    size,
    temperature_key,
)
from layout_gui.design.parsing.units import DRAWING_UNITS, OTHER_NAMES
from layout_gui.design.substances import metal_key
from layout_gui.geometry.frames import Frame
from layout_gui.geometry.shapes.prisms import PlaneFigure, Prism
from layout_gui.geometry.vectors import Vector, turn
from layout_gui.geometry.views import PLANES

CARTRIDGE = "cartridge"
MOST_VERTICES = 200_000


@record_type
class Cartridge(Record):
    """The upright cylinder that the cold optics must fit into."""

    table = "cartridge"

    diameter: float = size("Everything under its top must stay inside this cylinder")
    floor: float = coordinate("Height of its floor")
    top: float | None = coordinate("By default the underside of the lowest plate", None)
    ceiling: float | None = coordinate("The greatest height of warm optics", None)

    @property
    def handle(self) -> str:
        return CARTRIDGE

    def check(self) -> None:
        for name, height in (("top", self.top), ("ceiling", self.ceiling)):
            if height is not None and height <= self.floor:
                floor = in_full(self.floor)
                raise self.refusal(
                    f"{name} ({in_full(height, self.floor)} mm) must lie above floor ({floor} mm)"
                )


@record_type
class Keepout(Named):
    """Room that neither a part nor a beam may enter."""

    table = "keepout"
    title: ClassVar[str]

    x: float = coordinate("Of its centre", 0.0)
    y: float = coordinate("Of its centre", 0.0)
    z: float = coordinate("Of its centre", 0.0)


@record_type
class Extrusion(Keepout):
    """A flat figure, extruded along the axis of a view."""

    size_keys: ClassVar[tuple[str, ...]] = ()  # those along its frame's x and y

    view: str = key("choice", "The view in which it is drawn", "folded", choices=("folded", "top"))
    depth: float = size("Its extent at right angles to that view, half to either side")

    @property
    def turn(self) -> float:
        """The angle by which it is turned anticlockwise in its view, in degrees."""
        return getattr(self, "angle", 0.0)

    @property
    def radius(self) -> float | None:
        """The radius in mm if its figure is a true circle, and else None."""
        return None

    @cached_property
    def body(self) -> Prism:
        view = PLANES[self.view]
        up = turn(view.up, view.toward, math.radians(self.turn))
        figure = _indexed(replace(self, x=0.0, y=0.0, z=0.0))
        return Prism(self.name, Frame.of((self.x, self.y, self.z), up, view.toward), figure, self.depth)

    def figure(self) -> shapely.Geometry:
        """Its areas and lines about its centre, before it is turned."""
        raise NotImplementedError


@lru_cache(maxsize=64)
def _indexed(keepout_at_origin: Extrusion) -> PlaneFigure:
    """A keep-out's figure, indexed for searches. It is cached, so that an intricate one can be dragged."""
    return PlaneFigure(keepout_at_origin.figure())


def _angle() -> float:
    return number("Turns it anticlockwise in its view", "°", -360, 360, 0.0)


@record_type
class Box(Extrusion):
    kind = "box"
    title = "Keep-out box"
    size_keys = ("width", "height")

    width: float = size("Along x")
    height: float = size("Upward in its view")
    angle: float = _angle()

    def figure(self) -> shapely.Geometry:
        return shapely.box(-self.width / 2, -self.height / 2, self.width / 2, self.height / 2)


@record_type
class Cylinder(Extrusion):
    kind = "cylinder"
    title = "Keep-out cylinder"
    size_keys = ("diameter",)

    diameter: float = size("Of the circle in its view")

    @property
    def radius(self) -> float:
        return self.diameter / 2

    def figure(self) -> shapely.Geometry:
        # Enough sides to stay within 0.01 mm of the circle.
        return shapely.Point(0, 0).buffer(self.diameter / 2, quad_segs=12 + int(4 * self.diameter**0.5))


@record_type
class Outline(Extrusion):
    """A keep-out whose figure is any set of polygons and lines."""

    kind = "outline"
    title = "Keep-out outline"

    shape: str = key("shape", "Polygons and lines about x, y and z, in mm, as well-known text (WKT)")
    angle: float = _angle()

    def check(self) -> None:
        try:
            self.figure()
        except DesignError as error:
            raise self.refusal(f"shape {error}") from None

    def figure(self) -> shapely.Geometry:
        return _parsed(self.shape)


@lru_cache(maxsize=64)
def _parsed(text: str) -> shapely.Geometry:
    """The figure that well-known text (WKT) describes. Raises `DesignError`, worded to follow "shape"."""
    if text.count(",") > MOST_VERTICES:
        raise DesignError(f"has more than the limit of {MOST_VERTICES:,} vertices")
    if text.upper().count("GEOMETRYCOLLECTION") > 1:
        raise DesignError("may not nest one collection in another")
    try:
        with np.errstate(invalid="ignore"):
            figure = shapely.force_2d(shapely.from_wkt(text))
    except (shapely.errors.ShapelyError, NotImplementedError) as error:
        raise DesignError(f"is not well-known text such as POLYGON ((0 0, 9 0, 0 9, 0 0)): {error}") from None
    pieces = shapely.get_parts(shapely.get_parts(figure))
    if figure.is_empty or (shapely.get_dimensions(pieces) < 1).any() or shapely.is_empty(pieces).any():
        raise DesignError("must consist of polygons and lines")
    if not (np.abs(shapely.get_coordinates(figure)) <= LONGEST).all():
        raise DesignError(f"must lie within {in_full(LONGEST)} mm of its centre")
    for piece in pieces[~shapely.is_valid(pieces)]:
        raise DesignError(f"is not a valid figure: {shapely.is_valid_reason(piece)}")
    return figure


@record_type
class ModelPart(Record):
    """One part of a CAD assembly, whose temperature or metal is not that of the whole."""

    table = "part"

    name: str = key("name", "As the model's file has it")
    temperature: float | None = temperature_key("At which this part operates; by default the model's")
    metal: str | None = metal_key("What this part is made of; by default the model's")

    def refusal(self, cause: str) -> DesignError:
        return DesignError(f"part '{str(self.name)[:LONGEST_NAME]}': {cause}")


@record_type
class CadModel(Linked, Keepout):
    """A STEP or STL file, which stays a file of its own."""

    kind = "model"
    title = "CAD model"
    children: ClassVar[dict[str, str]] = {"part": "parts"}

    x: float = coordinate("Of the file's origin, as it operates", 0.0)
    y: float = coordinate("Of the file's origin, as it operates", 0.0)
    z: float = coordinate("Of the file's origin, as it operates", 0.0)
    turn_x: float = number(
        "About the design's x, first; 90 stands up a model whose y is up", "°", -360, 360, 0.0
    )
    turn_y: float = number("Then about the design's y", "°", -360, 360, 0.0)
    turn_z: float = number("Last about the design's z", "°", -360, 360, 0.0)
    unit: str | None = key(
        "choice",
        "Of an STL file, which does not say; a STEP file has its own",
        None,
        choices=tuple(DRAWING_UNITS),
        aliases=tuple(OTHER_NAMES.items()),
    )
    left_out: tuple[str, ...] = key("names", "The parts of an assembly that do not count", ())
    holds: tuple[str, ...] = key("names", "The elements that it carries or contains, and so may touch", ())
    metal: str | None = metal_key("What it is made of; by default the design's")
    temperature: float | None = temperature_key(
        "At which it operates. It is drawn at 20 °C and shrinks about its origin. Unset, it keeps its size"
    )
    parts: tuple[ModelPart, ...] = ()

    def check(self) -> None:
        names = Counter(part.name for part in self.parts)
        for name, count in names.items():
            if count > 1:
                raise self.refusal(f"its part '{name}' is given twice")

    def part(self, name: str) -> ModelPart:
        """The keys of one part of the assembly. They are all unset for one that has no table."""
        return next((each for each in self.parts if each.name == name), None) or ModelPart(name=name)

    @property
    def origin(self) -> Vector:
        return self.x, self.y, self.z

    @cached_property
    def frame(self) -> Frame:
        return Frame.turned_about_axes(self.origin, (self.turn_x, self.turn_y, self.turn_z))


DRAWN_KINDS: tuple[type[Extrusion], ...] = (Box, Cylinder, Outline)
KEEPOUT_KINDS: dict[str, type[Keepout]] = {kind.kind: kind for kind in DRAWN_KINDS}
KEEPOUT_KINDS[CadModel.kind] = CadModel
