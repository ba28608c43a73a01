"""The values that stand in for optional keys which are not set."""

from collections.abc import Iterator

from layout_gui.analysis.figures import limits, temperatures
from layout_gui.analysis.figures.paths import AnalysedPath
from layout_gui.analysis.result import Layout
from layout_gui.design import alma, growth
from layout_gui.design.barriers import Barrier, Glazed, Plate
from layout_gui.design.elements import Element
from layout_gui.design.mechanics import Cartridge
from layout_gui.design.model import Branch, Design, Entry
from layout_gui.design.requirements import Requirements

_CONTRACTION_TEMPERATURE = 4.0  # K; the design's `contraction` is the shrinkage down to this


def in_use(layout: Layout, handle: str, frequency: float) -> dict[str, float]:
    """The default in use for each optional key of one record, by key.

    Entries for keys that are set, or that the record lacks, mean nothing.
    """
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
        return _of_design(design)
    if isinstance(record, Branch):
        return {"min_clearance": design.min_clearance} | _limits(layout.path(record.name))
    if isinstance(record, Requirements):
        return _limits(layout.paths[0])
    if isinstance(record, Cartridge):
        return {"top": design.cartridge_top}
    return {"to_secondary": design.to_secondary} if isinstance(record, Entry) and design.telescope else {}


def _of_design(design: Design) -> dict[str, float]:
    values = {"design_frequency": design.shaping_frequency}
    if design.looks_at_alma:
        values["pointing_budget"] = alma.POINTING_BUDGET
    if factor := growth.of_assembly(design, _CONTRACTION_TEMPERATURE):
        values["contraction"] = 100 * (1 - 1 / factor)
    return values | dict(zip(("datum_x", "datum_y", "datum_z"), design.datum, strict=True))


def _limits(path: AnalysedPath) -> dict[str, float]:
    return {limit.name: limit.value for limit in limits.all_on(path)}


def _of_element(layout: Layout, element: Element, frequency: float) -> Iterator[tuple[str, float]]:
    design = layout.design
    route = layout.path(design.path_of(element.name)).route
    yield "min_clearance", route.min_clearance
    yield "temperature", temperatures.temperature(design, route, layout.visits[element.name])
    yield "shift_tolerance", design.shift_tolerance
    yield "turn_tolerance", design.turn_tolerance
    if element.contraction is None:
        factor = temperatures.growth_of(design, route, layout.visits[element.name]).own
        if factor:
            yield "contraction", 100 * (1 - 1 / factor)
    if element.is_feed:
        yield "polarisation", layout.wiring.in_use[element.name]
    yield from element.defaults(layout.sites[element.name], frequency).items()
