"""The units that a number may be typed in."""

import math
from typing import NamedTuple

# The units of each dimension, with their sizes in its usual one.
_DIMENSIONS: dict[str, dict[str, float]] = {
    "length": {
        "mm": 1, "cm": 10, "m": 1000, "µm um micron microns": 1e-3, "nm": 1e-6,
        'in inch inches " ″': 25.4, "mil thou": 0.0254, "ft": 304.8,
    },
    "angle": {
        "° º deg degree degrees": 1, "rad": 180 / math.pi, "mrad": 0.18 / math.pi,
        "µrad urad": 0.18e-3 / math.pi, "arcmin": 1 / 60, "arcsec": 1 / 3600,
    },
    "frequency": {"ghz": 1, "thz": 1000, "mhz": 1e-3, "khz": 1e-6, "hz": 1e-9},
    "level": {"db": 1},
    "temperature": {"k": 1, "mk": 1e-3},
    "number of beam radii": {"w": 1},
    "plain number": {"%": 0.01},
}  # fmt: skip


class Unit(NamedTuple):
    """A unit's dimension, and its size in that dimension's usual unit."""

    dimension: str
    size: float


UNITS = {
    name: Unit(dimension, size)
    for dimension, table in _DIMENSIONS.items()
    for names, size in table.items()
    for name in names.split()
}


def unit_named(name: str) -> Unit:
    """The unit with a name in any letter case. An unknown name gives that of plain numbers."""
    return UNITS.get(name.lower(), Unit("plain number", 1.0))


def converted(amount: float, source: Unit, target: Unit) -> float:
    return amount if source == target else tidy(amount * source.size / target.size)


def tidy(amount: float) -> float:
    """The amount rounded to 15 digits, so that 0.66 THz is 660 and not a hair beside it."""
    return float(f"{amount:.15g}")


# What a drawing or a model may be in, with the size of each in mm.
DRAWING_UNITS = {
    "mm": 1.0,
    "inch": 25.4,
    "cm": 10.0,
    "m": 1e3,
    "foot": 304.8,
    "µm": 1e-3,
    "mil": 0.0254,
    "dm": 1e2,
}
_SPELLINGS = {
    "mm": "millimetre millimeter",
    "inch": 'in inches " ″',
    "cm": "centimetre centimeter",
    "m": "metre meter",
    "foot": "ft feet ' ′",
    "µm": "um μm micron micrometre micrometer",
    "mil": "thou",
    "dm": "decimetre decimeter",
}
OTHER_NAMES = {
    word: unit
    for unit, others in _SPELLINGS.items()
    for name in (unit, *others.split())
    for word in ((name, f"{name}s") if len(name) > 2 else (name,))
}
