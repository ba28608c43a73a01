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

_NOT_SIZES = ("distance", "ahead", "shift_tolerance", "x", "y", "z")


def of_pane(hole: Glazed, kelvin: float) -> float | None:
    """The factor of its thickness."""
    return factor_for(contraction.shrinkage(hole.material or "", kelvin))


def growths(layout: Layout) -> dict[str, Growth]:
    """By element, barrier and keep-out."""
    design, found = layout.design, dict[str, Growth]()
    for path in layout.paths:
        found |= {visit.name: temperatures.growth_of(design, path.route, visit) for visit in path.route.own}
    for barrier in design.barriers:
        found[barrier.name] = of_material(design, barrier.kelvin, barrier.metal, barrier.contraction)
    for keepout in design.extrusions:
        around = temperatures.of_place(design, (keepout.x, keepout.y, keepout.z))
        found[keepout.name] = of_material(design, ROOM_TEMPERATURE if around is None else around)
    return found | {model.name: of_model(design, model) for model in design.models}


def _enlarged(record: Record, factor: float, known: dict[str, float] | None = None) -> dict[str, Any]:
    """Its sizes, by attribute. Those that are `known` stand in for keys that are not set."""
    found = {}
    for name, spec in keys_of(type(record)).items():
        value = (known or {}).get(name, getattr(record, spec.attribute))
        if spec.unit == "mm" and name not in _NOT_SIZES and value is not None:
            found[spec.attribute] = spec.clamp(factor * value)
    return found


def warmed(cold: Analysis) -> Analysis:
    """The layout at 20 °C. Its findings, and every figure of its beams, are still those of `cold`."""
    expansion = _Expansion(cold)
    design = edits.update(replace(cold.design, configurations=(), text=""), expansion.changes())
    poses = {name: pose._replace(position=expansion.places[name]) for name, pose in cold.poses.items()}
    return Analysis(design, Warming(cold, poses))


def sidesteps(warm: Layout) -> dict[str, float]:
    """The mm that each part lies beside the ray from the one before, if that is warmer or colder."""
    found = {}
    for route in (path.route for path in warm.paths):
        start = (
            route.visits[route.first_own - 1].position if route.first_own else entry_ray(warm.design).point
        )
        for visit in route.own:
            found[visit.name] = math.hypot(*cross(subtract(visit.position, start), visit.incoming))
            start = visit.position
    return found


class _Expansion:
    """The places and the sizes at 20 °C of all that a cold layout holds."""

    def __init__(self, cold: Analysis) -> None:
        self.cold, self.growths = cold, growths(cold)
        self.places = {name: self._carried(each.position, name) for name, each in cold.poses.items()}
        self._entry = self._carried(entry_ray(cold.design).point, cold.design.elements[0].name)

    def _carried(self, point: Vector, name: str) -> Vector:
        datum = self.cold.design.datum
        return along(datum, subtract(point, datum), self.growths[name].carried or 1)

    def changes(self) -> dict[str, dict[str, Any]]:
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
            growth, place = self.growths[record.name], (record.x, record.y, record.z)
            factor, moved = growth.own or 1, self._carried(place, record.name)
            changes[record.name] = _enlarged(record, factor) | dict(zip("xyz", moved, strict=True))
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
        """A shape that follows the beam is that of the cold beam."""
        present = element.defaults(self.cold.sites[element.name], self.cold.design.shaping_frequency)
        known = {key: present[key] for key in element.adaptive_keys}
        return _enlarged(element, self.growths[element.name].own or 1, known)
