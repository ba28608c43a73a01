"""The value of one typed expression, with its units."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from layout_gui.design.keys import DesignError, in_full
from layout_gui.design.parsing import inch_fractions
from layout_gui.design.parsing.units import UNITS, Unit, converted, unit_named

LONGEST_ENTRY = 200  # characters
# In mm or GHz. "95,906" has a decimal comma, since no receiver is 96 m long.
_LARGEST_LIKELY = 20_000

_SIGNS = str.maketrans({"−": "-", "–": "-", "×": "*", "·": "*", "÷": "/", "μ": "µ"})
_TOKEN = re.compile(r"\s*([0-9.,]+(?:e[-+]?[0-9]+)?|[^\W\d_]+|\S)")
_MIXED = re.compile(rf"{inch_fractions.START}([0-9]+)\s+([0-9]+/[0-9]+)(?![0-9.,])")  # as in 1 1/2 in
_DASHED = re.compile(rf"{inch_fractions.START}([0-9]+)[-–]([0-9]+)/([0-9]+)(?![0-9.,])")  # as in 5-1/8
_RAISED_POINT = re.compile(rf"{inch_fractions.START}([0-9]+)·([0-9]+)(?![0-9.,])")
_NUMBER = re.compile(r"([0-9]+[.,]?[0-9]*|[.,][0-9]+)(e[-+]?[0-9]+)?")
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2},[0-9]{3}")


class TwoReadings(DesignError):
    """The refusal of a text that can be read two ways, with both readings."""

    def __init__(self, text: str, usual: str, other: str) -> None:
        super().__init__(
            f"'{text}' can be read two ways, as {usual} or as {other}; type the one that you mean"
        )
        self.text = text
        self.usual = usual
        self.other = other


@dataclass(frozen=True)
class Typed:
    """A text that should be a number in `unit`, which bare numbers are taken to have."""

    text: str
    unit: str
    in_file: bool = False

    def doubt(self, usual: str, other: str) -> None:
        """Raise `TwoReadings` if the readings differ. A text in a file keeps the usual one."""
        if usual != other and not self.in_file:
            raise TwoReadings(self.text.strip(), usual, other)

    def show(self, values: Sequence[float]) -> str:
        """The values as text for a message, with the unit."""
        numbers = "; ".join(map(in_full, values))
        return numbers + self.unit if self.unit in ("", "°") else f"{numbers} {self.unit}"


def evaluate(typed: Typed) -> float:
    """The value of a typed expression in its field's unit. Raises `DesignError`."""
    if not typed.text.strip():
        raise DesignError("needs a value")
    if len(typed.text) > LONGEST_ENTRY:
        raise DesignError(f"is longer than {LONGEST_ENTRY} characters")
    is_length = unit_named(typed.unit).dimension == "length"
    expression = inch_fractions.as_arithmetic(typed.text.lower(), is_length=is_length)
    parser = _Parser(typed, expression)
    value = parser.whole()
    other = _RAISED_POINT.sub(r"\1.\2", _DASHED.sub(_as_mixed_number, expression))
    if other != expression and not typed.in_file:
        typed.doubt(typed.show([value]), typed.show([_Parser(typed, other).whole()]))
    for reading in parser.other_readings():
        typed.doubt(typed.show([value]), typed.show([reading]))
    return value


def _as_mixed_number(found: re.Match[str]) -> str:
    return f"({found[1]}+{found[2]}/{found[3]})" if int(found[2]) < int(found[3]) else found[0]


class _Value(NamedTuple):
    amount: float
    power: int  # of the field's unit; a bare number has 0


class _Parser:
    """A recursive-descent parser of arithmetic with units.

    By default a comma is a decimal mark, and a unit belongs to the one number before it. With `thousands` a
    comma may group digits, and with `share` a bare term of a sum takes the unit of the term after it.
    """

    def __init__(
        self, typed: Typed, expression: str, *, thousands: bool = False, share: bool = False
    ) -> None:
        self.typed = typed
        self.text = typed.text
        self.expression = expression
        self.thousands = thousands
        self.share = share
        arithmetic = _MIXED.sub(r"(\1+\2)", expression.translate(_SIGNS))
        self.tokens = _TOKEN.findall(arithmetic)[::-1]  # a stack, with the next token last
        self.unit = self.last_unit = unit_named(typed.unit)
        self.wanted = _with_article(self.unit.dimension)

    def other_readings(self) -> list[float]:
        """The values that its author may have meant instead. Some may equal the usual one."""
        if self.typed.in_file:
            return []
        readings = [_Parser(self.typed, self.expression, share=True).whole()]
        if "," in self.expression and self.typed.unit in ("mm", "GHz"):
            grouped = _Parser(self.typed, self.expression, thousands=True).whole()
            if abs(grouped) <= _LARGEST_LIKELY:
                readings.append(grouped)
        return readings

    def whole(self) -> float:
        """The value of the whole expression, in the field's unit."""
        try:
            value = self.sum()
        except ZeroDivisionError:
            raise DesignError(f"'{self.text}' divides by zero") from None
        if self.tokens:
            raise self.junk()
        if value.power not in (0, 1):
            raise DesignError(f"'{self.text}' is not {self.wanted}")
        if not math.isfinite(value.amount):
            raise DesignError(f"'{self.text}' is too large")
        return value.amount

    def junk(self) -> DesignError:
        """The error for a text that is no expression."""
        return DesignError(f"'{self.text}' is not a number")

    def take(self, *symbols: str) -> str | None:
        """The next token, which is consumed, if it is one of these symbols; and else None."""
        return self.tokens.pop() if self.tokens and self.tokens[-1] in symbols else None

    def sum(self) -> _Value:
        left = self.product()
        while sign := self.take("+", "-"):
            right = self.product()
            if left.power != right.power and {left.power, right.power} != {0, 1}:
                raise DesignError(f"'{self.text}' is not {self.wanted}")
            if self.share and (left.power, right.power) == (0, 1):
                left = self.in_unit(left, self.last_unit)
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
        if self.tokens and self.tokens[-1] in UNITS:
            self.last_unit = UNITS[self.tokens.pop()]
            return self.in_unit(value, self.last_unit)
        return value

    def in_unit(self, value: _Value, unit: Unit) -> _Value:
        if unit.dimension != self.unit.dimension:
            raise DesignError(
                f"'{self.text}' is {_with_article(unit.dimension)}, and {self.wanted} is needed"
            )
        return _Value(converted(value.amount, unit, self.unit), value.power + 1)

    def atom(self) -> _Value:
        """The value of a bracket, of pi or of a number."""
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
        is_grouped = self.thousands and _THOUSANDS.fullmatch(token)
        amount = float(token.replace(",", "" if is_grouped else "."))
        # A fraction of whole numbers binds before its unit, as in 3/4 in.
        rest = self.tokens[-3:][::-1]
        if token.isdigit() and len(rest) == 3 and rest[0] == "/" and rest[1].isdecimal() and rest[2] in UNITS:
            del self.tokens[-2:]
            amount /= float(rest[1])
        return _Value(amount, 0)


def _with_article(noun: str) -> str:
    return f"an {noun}" if noun[0] in "aeiou" else f"a {noun}"
