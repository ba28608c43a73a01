"""What is fixed about a part that exists in metal."""

import math

import numpy as np

from layout_gui.beams import placement
from layout_gui.beams.gaussian_beam import Beams
from layout_gui.beams.poses import place
from layout_gui.beams.routes import follow
from layout_gui.design import edits
from layout_gui.design.elements import Element
from layout_gui.design.keys import Key, Record, keys_of
from layout_gui.design.model import Design

# The keys that say where and how a part is used. Every other key of any kind says what the part is.
_OF_ITS_USE = frozenset((*keys_of(Element), "roll", "tilt", "polarisation"))


def is_fixed(record: Record, key: str) -> bool:
    """Whether a key gives the shape, size or bend of a made part, and so changes only by being typed."""
    return (
        isinstance(record, Element)
        and record.made
        and key not in _OF_ITS_USE
        and key in keys_of(type(record))
    )


def with_fixed_surfaces(design: Design) -> Design:
    """Give each made part whose shape would follow its beam or the design frequency the shape that it has."""
    loose = [element for element in design.all_elements() if element.made and element.adaptive_keys]
    if not loose:
        return design
    frequency = design.shaping_frequency
    poses = place(design)
    traced = (Beams(route, np.array([frequency], float)) for route in follow(design, poses))
    sites = placement.sites(traced, poses, frequency)
    fixed = {}
    for element in loose:
        present = element.defaults(sites[element.name], frequency)
        specs = keys_of(type(element))
        fixed[element.name] = {key: _storable(present[key], specs[key]) for key in element.adaptive_keys}
    return edits.update(design, fixed)


def _storable(value: float, spec: Key) -> float:
    """The value with its size brought within what a file holds for this key.

    A focus at infinity becomes the furthest that a file holds, which is as good as the same surface.
    """
    return math.copysign(min(max(abs(value), spec.least_size), spec.high), value)
