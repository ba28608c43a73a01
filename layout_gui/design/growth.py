"""How much the things of a design grow, from where they operate to 20 °C."""

from typing import NamedTuple

from layout_gui.design.mechanics import CadModel
from layout_gui.design.model import Design
from layout_gui.optics import contraction


class Growth(NamedTuple):
    """The thermal expansion of one part, from where it operates to 20 °C."""

    material: str
    kelvin: float
    own: float | None  # the factor of its sizes; None where there is no figure for its material
    carried: float | None  # that of its distance from the datum


def factor_for(shrinkage: float | None) -> float | None:
    """The warm size over the cold one, for the share of its warm length that a thing loses."""
    return None if shrinkage is None else 1 / (1 - shrinkage)


def of_assembly(design: Design, kelvin: float) -> float | None:
    """The factor by which the design's own metal grows from a temperature."""
    if design.contraction is None:
        return factor_for(contraction.shrinkage(design.metal, kelvin))
    return factor_for(design.contraction / 100 * contraction.share_of_whole(kelvin))


def of_material(
    design: Design, kelvin: float, material: str | None = None, given: float | None = None
) -> Growth:
    """The growth of a thing of a material, by default the design's metal. `given` is its contraction in %."""
    carried = own = of_assembly(design, kelvin)
    if given is not None:
        own = factor_for(given / 100)
    elif material not in (None, design.metal):
        own = factor_for(contraction.shrinkage(material or "", kelvin))
    return Growth(material or design.metal, kelvin, own, carried)


def of_model(design: Design, model: CadModel) -> Growth:
    """The growth of a CAD model as a whole. One without a temperature neither grows nor is carried."""
    if model.temperature is None:
        return Growth(model.metal or design.metal, contraction.ROOM, 1.0, 1.0)
    return of_material(design, model.temperature, model.metal)


def of_model_parts(design: Design, model: CadModel) -> dict[str, Growth]:
    """The growths of the parts that have a temperature or a metal of their own, by name.

    The model is to its parts what the design is to its elements: its metal carries them, from its origin.
    """
    growths = {}
    for part in model.parts:
        kelvin = model.temperature if part.temperature is None else part.temperature
        if kelvin is not None:
            carried = of_material(design, kelvin, model.metal).own
            growth = of_material(design, kelvin, part.metal or model.metal)
            growths[part.name] = growth._replace(carried=carried)
    return growths
