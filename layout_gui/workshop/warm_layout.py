"""A design as it is made and measured, at 20 °C. The design itself is as it operates.

Each part grows by its own material, and moves away from the datum by the assembly's metal, both from its own
temperature. None turns. Where all is equally cold, the warm layout is therefore the cold one, enlarged.
"""

import math
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import shapely

from layout_gui.analysis.checks import model_places, seats
from layout_gui.analysis.figures import temperatures
from layout_gui.analysis.result import Analysis, Layout, Warming
from layout_gui.beams.poses import entry_ray
from layout_gui.design import edits
from layout_gui.design.barriers import Barrier, Glazed, Hole
from layout_gui.design.elements import Element
from layout_gui.design.growth import Growth, factor_for, of_material, of_model
from layout_gui.design.keys import Record, keys_of
from layout_gui.design.mechanics import CadModel, Extrusion, Outline
from layout_gui.design.model import ENTRY
from layout_gui.geometry.vectors import Vector, along, cross, dot, subtract
from layout_gui.optics import contraction
from layout_gui.optics.losses import ROOM_TEMPERATURE

_NOT_SIZES = ("distance", "ahead", "shift_tolerance", "x", "y", "z")  # keys in mm that are not enlarged


def of_pane(hole: Glazed, kelvin: float) -> float | None:
    """The ratio of a pane's thickness at 20 °C to that at `kelvin`; None if it is not known."""
    return factor_for(contraction.shrinkage(hole.material or "", kelvin))


def growths(layout: Layout) -> dict[str, Growth]:
    """The growth from cold to 20 °C of each element, barrier, keep-out and model, by name."""
    design = layout.design
    by_name: dict[str, Growth] = {}
    for path in layout.paths:
        by_name |= {visit.name: temperatures.growth_of(design, path.route, visit) for visit in path.route.own}
    for barrier in design.barriers:
        by_name[barrier.name] = of_material(design, barrier.kelvin, barrier.metal, barrier.contraction)
    for keepout in design.extrusions:
        around = temperatures.temperature_at(design, (keepout.x, keepout.y, keepout.z))
        by_name[keepout.name] = of_material(design, ROOM_TEMPERATURE if around is None else around)
    return by_name | {model.name: of_model(design, model) for model in design.models}


def _enlarged(record: Record, factor: float, known: dict[str, float] | None = None) -> dict[str, Any]:
    """A record's sizes times `factor`, by attribute. Values in `known` stand in for keys not set."""
    sizes = {}
    for name, spec in keys_of(type(record)).items():
        value = (known or {}).get(name, getattr(record, spec.attribute))
        if spec.unit == "mm" and name not in _NOT_SIZES and value is not None:
            sizes[spec.attribute] = spec.clamp(factor * value)
    return sizes


def warmed(cold: Analysis) -> Analysis:
    """The layout at 20 °C. Its findings, and every figure of its beams, are still those of `cold`."""
    expansion = _Expansion(cold)
    design = edits.update(replace(cold.design, configurations=(), text=""), expansion.changes())
    poses = {name: pose._replace(position=expansion.places[name]) for name, pose in cold.poses.items()}
    return Analysis(design, Warming(cold, poses))


def sidesteps(warm: Layout) -> dict[str, float]:
    """The distance in mm of each part from the ray that leaves the one before, by name.

    It comes of the two being unequally cold.
    """
    distances = {}
    for route in (path.route for path in warm.paths):
        if route.first_own:
            start = route.visits[route.first_own - 1].position
        else:
            start = entry_ray(warm.design).point
        for visit in route.own:
            distances[visit.name] = math.hypot(*cross(subtract(visit.position, start), visit.incoming))
            start = visit.position
    return distances


class _Expansion:
    """The places and the sizes at 20 °C of all that a cold layout holds."""

    def __init__(self, cold: Analysis) -> None:
        self.cold = cold
        self.growths = growths(cold)
        self.places = {name: self._carried(each.position, name) for name, each in cold.poses.items()}
        self._entry = self._carried(entry_ray(cold.design).point, cold.design.elements[0].name)

    def _carried(self, point: Vector, name: str) -> Vector:
        """The place at 20 °C of a point that the assembly carries along with the record `name`."""
        datum = self.cold.design.datum
        return along(datum, subtract(point, datum), self.growths[name].carried or 1)

    def changes(self) -> dict[str, dict[str, Any]]:
        """The attributes that turn the cold design into the warm one, by handle."""
        design = self.cold.design
        changes: dict[str, dict[str, Any]] = {ENTRY: dict(zip("xyz", self._entry, strict=True))}
        for path in self.cold.paths:
            route = path.route
            start = self.places[route.visits[route.first_own - 1].name] if route.first_own else self._entry
            for visit in route.own:
                run = dot(subtract(self.places[visit.name], start), visit.incoming)
                changes[visit.name] = self._of_element(visit.element) | {"distance": max(run, 0.0)}
                start = self.places[visit.name]
        changes |= {model.name: self._of_model(model) for model in design.models}
        around: tuple[Barrier | Extrusion, ...] = (*design.barriers, *design.extrusions)
        for record in around:
            changes |= self._of_surrounding(record)
        return changes

    def _of_surrounding(self, record: Barrier | Extrusion) -> dict[str, dict[str, Any]]:
        """The attributes at 20 °C of a barrier or a keep-out, and of its holes, by handle."""
        growth = self.growths[record.name]
        factor = growth.own or 1
        place = (record.x, record.y, record.z)
        moved = self._carried(place, record.name)
        changes = {record.name: _enlarged(record, factor) | dict(zip("xyz", moved, strict=True))}
        if isinstance(record, Outline):
            figure = shapely.transform(record.figure(), partial(np.multiply, factor))
            changes[record.name]["shape"] = shapely.to_wkt(figure, rounding_precision=6)
        for hole in record.openings if isinstance(record, Barrier) else ():
            if hole is not record:
                changes[hole.name] = _enlarged(hole, factor)
            if hole.material_thickness:
                thickness = hole.material_thickness * (of_pane(hole, growth.kelvin) or 1)
                changes[hole.name]["material_thickness"] = thickness
            if isinstance(hole, Hole):
                x, y, _ = along(moved, subtract((hole.x, hole.y, 0), place), factor)
                changes[hole.name] |= {"x": x, "y": y}
        return changes

    def _of_model(self, record: CadModel) -> dict[str, Any]:
        """The keys of a model at the size of its file. It stays where its x, y and z are those of 20 °C."""
        stays = record.temperature is None or seats.fitting_origin(self.cold.scene, record) is not None
        origin = record.origin if stays else model_places.warm_origin(self.cold.design, record)
        return dict(zip("xyz", origin, strict=True)) | {"temperature": contraction.ROOM, "parts": ()}

    def _of_element(self, element: Element) -> dict[str, Any]:
        """The sizes of an element at 20 °C. A shape that follows the beam is that of the cold beam."""
        present = element.defaults(self.cold.sites[element.name], self.cold.design.shaping_frequency)
        known = {key: present[key] for key in element.adaptive_keys}
        return _enlarged(element, self.growths[element.name].own or 1, known)
