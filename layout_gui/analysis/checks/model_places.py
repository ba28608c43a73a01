"""Where a CAD model stands: how cold it is there, and where its origin lies when warm and when cold.

The assembly shrinks toward the design's datum, and a model about its own origin. So that a model which fits
the layout at 20 °C still fits it when cold, its origin has to move as it cools.
"""

import statistics
from typing import Any, NamedTuple

import numpy as np

from layout_gui.analysis.figures import temperatures
from layout_gui.cad import library
from layout_gui.design import growth
from layout_gui.design.keys import DesignError
from layout_gui.design.mechanics import CadModel
from layout_gui.design.model import Design
from layout_gui.geometry.shapes.models import Model
from layout_gui.geometry.vectors import Array, Vector, vector
from layout_gui.optics import contraction

_DECIMALS = 5  # of a cold origin in mm; a warm one has one fewer, so that round figures come back round
# The middle of a box and those of its six sides, in half-sides from its middle.
_SAMPLES = np.hstack((np.zeros((3, 1)), np.eye(3), -np.eye(3)))


class Surroundings(NamedTuple):
    """The temperature and the metal of a place, under the names of a model's keys."""

    temperature: float | None  # K; None at room temperature
    metal: str | None  # None for the design's


def place_of(design: Design, model: Model) -> Surroundings:
    """The temperature and the metal where most of a model stands.

    Its middle alone would not do, since that of a vacuum vessel lies in the cold.
    """
    assembly = model.assembly
    local = assembly.middle[:, None] + (assembly.high - assembly.low)[:, None] / 2 * _SAMPLES
    points = [vector(each) for each in model.frame.world(local).T]
    around = (temperatures.temperature_at(design, point) for point in points)
    kelvin = statistics.median(contraction.ROOM if each is None else each for each in around)
    if contraction.is_room(kelvin):
        return Surroundings(None, design.metal)
    metals = (
        each.metal for each in design.barriers if each.kelvin == kelvin and any(map(each.holds, points))
    )
    return Surroundings(kelvin, next(filter(None, metals), design.metal))


def _to_middle(record: CadModel) -> Array:
    """The step from a model's origin to its middle at 20 °C, in mm; none if its file cannot be read."""
    try:
        return record.frame.axes.T @ library.body(record).assembly.middle
    except DesignError:
        return np.zeros(3)


def cold_origin(design: Design, record: CadModel, warm: Vector) -> Vector:
    """The place of a model's origin as it operates, from that at 20 °C. The assembly carries its middle."""
    grown = growth.of_model(design, record)
    datum = np.array(design.datum)
    step = _to_middle(record)
    middle = datum + (warm + step - datum) / (grown.carried or 1)
    return vector((middle - step / (grown.own or 1)).round(_DECIMALS) + 0.0)


def warm_origin(design: Design, record: CadModel) -> Vector:
    """The place of a model's origin at 20 °C. This undoes `cold_origin`."""
    grown = growth.of_model(design, record)
    datum = np.array(design.datum)
    step = _to_middle(record)
    middle = datum + (record.origin + step / (grown.own or 1) - datum) * (grown.carried or 1)
    return vector((middle - step).round(_DECIMALS - 1) + 0.0)


def cooling_keys(design: Design, record: CadModel, chosen: Surroundings) -> dict[str, Any]:
    """The keys that cool a model whose x, y and z are those at 20 °C, and keep its fit to the optics."""
    keys: dict[str, Any] = chosen._asdict()
    return keys | dict(zip("xyz", cold_origin(design, record.changed(keys), record.origin), strict=True))
