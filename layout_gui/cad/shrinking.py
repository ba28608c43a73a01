"""How a CAD model, which is drawn at 20 °C, shrinks to where it operates."""

from typing import NamedTuple

from layout_gui.design import growth
from layout_gui.design.mechanics import CadModel
from layout_gui.design.model import Design
from layout_gui.geometry.assemblies import Piece


class PartShrinking(NamedTuple):
    """Cold lengths over warm ones, for one part of an assembly."""

    name: str
    size: float
    distance: float  # of the middle of its box from the model's origin


class Shrinking(NamedTuple):
    """Cold lengths over warm ones. They do not depend on the model's place, so a drag keeps its triangles."""

    whole: float = 1.0
    parts: tuple[PartShrinking, ...] = ()

    def applied(self, piece: Piece, unit: float) -> Piece:
        """The cold piece in mm, of one that is drawn in a unit of so many mm."""
        usual = PartShrinking(piece.name, self.whole, self.whole)
        _, size, distance = next((each for each in self.parts if each.name == piece.name), usual)
        if unit == size == distance == 1:
            return piece
        middle = (piece.low + piece.high)[:, None] / 2
        vertices = unit * (size * piece.mesh.vertices + (distance - size) * middle)
        return Piece(piece.name, piece.mesh._replace(vertices=vertices))


AS_DRAWN = Shrinking()


def shrinking_of(design: Design, model: CadModel) -> Shrinking:
    """The shrinking of one of a design's models. A metal with no figure keeps its size."""
    parts = [
        PartShrinking(name, 1 / (each.own or 1), 1 / (each.carried or 1))
        for name, each in growth.of_model_parts(design, model).items()
    ]
    return Shrinking(1 / (growth.of_model(design, model).own or 1), tuple(parts))
