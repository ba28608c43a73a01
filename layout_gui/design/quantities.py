"""Numbers as people type them: with a decimal point or comma, units and simple arithmetic."""

import math
import re
from typing import NamedTuple

from layout_gui.design.keys import DesignError

LONGEST_ENTRY = 200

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
_UNITS = {
    name: (dimension, factor)
    for dimension, table in _DIMENSIONS.items()
    for names, factor in table.items()
    for name in names.split()
}
_SIGNS = str.maketrans({"−": "-", "–": "-", "×": "*", "·": "*", "÷": "/", "μ": "µ"})
_TOKEN = re.compile(r"\s*([0-9.,]+(?:e[-+]?[0-9]+)?|[^\W\d_]+|\S)")
_MIXED = re.compile(r"(?<![\w.,/])([0-9]+) +([0-9]+/[0-9]+)(?![0-9.,])")  # as in 1 1/2 in
_NUMBER = re.compile(r"([0-9]+[.,]?[0-9]*|[.,][0-9]+)(e[-+]?[0-9]+)?")


class _Value(NamedTuple):
    amount: float
    power: int  # of the field's unit; a bare number has 0


def parse_number(text: str, unit: str) -> float:
    """The value of `text` in `unit`, which bare numbers are taken to have. A comma is a decimal mark."""
    if not text.strip():
        raise DesignError("needs a value")
    if len(text) > LONGEST_ENTRY:
        raise DesignError(f"is longer than {LONGEST_ENTRY} characters")
    parser = _Parser(text, unit)
    try:
        value = parser.sum()
    except ZeroDivisionError:
        raise DesignError(f"'{text}' divides by zero") from None
    if parser.tokens:
        raise parser.junk()
    if value.power not in (0, 1):
        raise DesignError(f"'{text}' is not {parser.wanted}")
    if not math.isfinite(value.amount):
        raise DesignError(f"'{text}' is too large")
    return value.amount


def parse_numbers(text: str, unit: str) -> tuple[float, ...]:
    """A list, parted by semicolons, by commas with a space, or by spaces between plain numbers."""
    if ";" in text:
        items = text.split(";")
    else:
        items = re.split(r",\s+|(?<=[^\W\d]),|(?<=\w)\s+(?=[0-9])", text)
        if len(items) == 1 and text.count(",") > 1:
            items = text.split(",")
    return tuple(parse_number(item, unit) for item in items if item.strip() or len(items) == 1)


class _Parser:
    def __init__(self, text: str, unit: str) -> None:
        self.text = text
        self.tokens = _TOKEN.findall(_MIXED.sub(r"(\1+\2)", text.lower().translate(_SIGNS)))[::-1]
        self.dimension, self.factor = _UNITS.get(unit.lower(), ("plain number", 1.0))
        self.wanted = _with_article(self.dimension)

    def junk(self) -> DesignError:
        return DesignError(f"'{self.text}' is not a number")

    def take(self, *symbols: str) -> str | None:
        return self.tokens.pop() if self.tokens and self.tokens[-1] in symbols else None

    def sum(self) -> _Value:
        left = self.product()
        while sign := self.take("+", "-"):
            right = self.product()
            if left.power != right.power and {left.power, right.power} != {0, 1}:
                raise DesignError(f"'{self.text}' is not {self.wanted}")
            amount = left.amount + right.amount if sign == "+" else left.amount - right.amount
            left = _Value(amount, max(left.power, right.power))
        return left

    def product(self) -> _Value:
        left = self.factor_with_unit()
        while sign := self.take("*", "/"):
            right = self.factor_with_unit()
            if sign == "*":
                left = _Value(left.amount * right.amount, left.power + right.power)
            elif left.power == 0 and right.power == 1:
                raise DesignError(f"'{self.text}' divides by a unit; put the fraction in brackets: (3/4) in")
            else:
                left = _Value(left.amount / right.amount, left.power - right.power)
        return left

    def factor_with_unit(self) -> _Value:
        if sign := self.take("+", "-"):
            amount, power = self.factor_with_unit()
            return _Value(-amount if sign == "-" else amount, power)
        value = self.atom()
        if self.tokens and self.tokens[-1] in _UNITS:
            dimension, factor = _UNITS[self.tokens.pop()]
            if dimension != self.dimension:
                raise DesignError(f"'{self.text}' is {_with_article(dimension)}, and {self.wanted} is needed")
            if factor == self.factor:
                return _Value(value.amount, value.power + 1)
            # Rounded, so that 0.66 THz is 660 and not a hair beside it.
            return _Value(float(f"{value.amount * factor / self.factor:.15g}"), value.power + 1)
        return value

    def atom(self) -> _Value:
        if self.take("("):
            value = self.sum()
            if not self.take(")"):
                raise DesignError(f"'{self.text}' lacks a closing bracket")
            return value
        if self.take("pi", "π"):
            return _Value(math.pi, 0)
        token = self.tokens.pop() if self.tokens else ""
        if token.count(",") + token.count(".") > 1:
            raise DesignError(f"'{self.text}' has more than one decimal mark; leave out thousands separators")
        if not _NUMBER.fullmatch(token):
            raise self.junk()
        amount = float(token.replace(",", "."))
        # A fraction of whole numbers binds before its unit, as in 3/4 in.
        rest = self.tokens[-3:][::-1]
        if (
            token.isdigit()
            and len(rest) == 3
            and rest[0] == "/"
            and rest[1].isdecimal()
            and rest[2] in _UNITS
        ):
            del self.tokens[-2:]
            amount /= float(rest[1])
        return _Value(amount, 0)


def _with_article(noun: str) -> str:
    return f"an {noun}" if noun[0] in "aeiou" else f"a {noun}"
