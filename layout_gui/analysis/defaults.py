"""The values that stand in for optional keys which are not set."""

from collections.abc import Iterator

from layout_gui.analysis.figures import limits, temperatures
from layout_gui.analysis.figures.paths import AnalysedPath
from layout_gui.analysis.result import Layout
from layout_gui.design import alma, growth
from layout_gui.design.barriers import Barrier, Glazed, Plate
from layout_gui.design.elements import Element
from layout_gui.design.mechanics import Cartridge
from layout_gui.design.model import Branch, Entry
from layout_gui.design.requirements import Requirements


def in_use(layout: Layout, handle: str, frequency: float) -> dict[str, float]:
    """By key, for one record. Those of keys that are set, or that the record lacks, mean nothing."""
    design = layout.design
    record = design.find(handle)
    if isinstance(record, Element):
        return dict(_of_element(layout, record, frequency))
    glazing = record.substance_defaults if isinstance(record, Glazed) else {}
    if isinstance(record, Barrier):
        length = {"length": record.width} if isinstance(record, Plate) and record.width else {}
        return {"temperature": record.kelvin, "min_clearance": design.min_clearance} | glazing | length
    if glazing:
        return glazing
    if record is design:
        budget_in_use = {"pointing_budget": alma.POINTING_BUDGET} if design.looks_at_alma else {}
        return (
            {"design_frequency": design.shaping_frequency}
            | budget_in_use
            | ({"contraction": 100 * (1 - 1 / whole)} if (whole := growth.of_assembly(design, 4.0)) else {})
            | dict(zip(("datum_x", "datum_y", "datum_z"), design.datum, strict=True))
        )
    if isinstance(record, Branch):
        return {"min_clearance": design.min_clearance} | _limits(layout.path(record.name))
    if isinstance(record, Requirements):
        return _limits(layout.paths[0])
    if isinstance(record, Cartridge):
        return {"top": design.cartridge_top}
    return {"to_secondary": design.to_secondary} if isinstance(record, Entry) and design.telescope else {}


def _limits(path: AnalysedPath) -> dict[str, float]:
    return {limit.name: limit.value for limit in limits.all_on(path)}


def _of_element(layout: Layout, element: Element, frequency: float) -> Iterator[tuple[str, float]]:
    design = layout.design
    route = layout.path(design.path_of(element.name)).route
    yield "min_clearance", route.min_clearance
    yield "temperature", temperatures.temperature(design, route, layout.visits[element.name])
    yield "shift_tolerance", design.shift_tolerance
    yield "turn_tolerance", design.turn_tolerance
    if element.contraction is None and (
        own := temperatures.growth_of(design, route, layout.visits[element.name]).own
    ):
        yield "contraction", 100 * (1 - 1 / own)
    if element.is_feed:
        yield "polarisation", layout.wiring.in_use[element.name]
    yield from element.defaults(layout.sites[element.name], frequency).items()
