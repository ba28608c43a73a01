"""Frequencies that are typed together: a range such as 602-720 or 442 ± 50, and a unit that several share."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace

from layout_gui.design.keys import DesignError
from layout_gui.design.parsing.expressions import Typed, evaluate
from layout_gui.design.parsing.units import UNITS, Unit, converted, tidy, unit_named

Values = tuple[float, ...]

_TO = r"(?<![a-z])to(?![a-z])|\.{2,3}|[…~〜～—]"
_PLUS_MINUS = r"[±∓]|\+\s*/\s*[-−–]|[-−–]\s*/\s*\+|\+[-−–]"
RANGE_SIGN = re.compile(rf"(?<=[^\s(*/+-])\s*(?:(?P<to>{_TO})|{_PLUS_MINUS})\s*(?=[-−+]?[0-9.,(])", re.I)
_TERM = r"[0-9.,]+(?:e[-+]?[0-9]+)?\s*[a-zµ]*"
_DASHED = re.compile(rf"\s*({_TERM})(?<![0-9]e)\s*(?:--|[-‐‑–−])\s*({_TERM})\s*", re.I)
_WORD = re.compile(r"[^\W\d_]+")

# 720-602 is a band, and 661-8 a sideband. Between these ratios of its two numbers, it could be either.
_WIDEST_FALLING_BAND = 2
_LEAST_SIDEBAND_RATIO = 5
# A reading is plainly meant if its values lie this many times closer together than the other's.
_PLAINLY_CLOSER = 10
_LOWEST_LIKELY = 1  # GHz


def band(typed: Typed) -> Values | None:
    """The lower edge, the middle and the upper edge, or None if the text is no range."""
    if sign := RANGE_SIGN.search(typed.text):
        first, second = typed.text[: sign.start()], typed.text[sign.end() :]
        typed = replace(typed, in_file=False)  # no older file has a range with a meaning to keep
        return _between(*_pair(typed, first, second)) if sign["to"] else _about(typed, first, second)
    if dashed := _DASHED.fullmatch(typed.text):
        return _dashed(typed, dashed[1], dashed[2])
    return None


def _between(first: float, second: float) -> Values:
    """The edges and the middle of the band between two frequencies; one value if they are equal."""
    low, high = sorted((first, second))
    return (low,) if low == high else (low, tidy((low + high) / 2), high)


def _about(typed: Typed, first: str, second: str) -> Values:
    """The band that "first ± second" stands for. The second may be in per cent."""
    middle = evaluate(replace(typed, text=first))
    if second.rstrip().endswith("%"):
        pairs: list[Values] = [(middle, middle * evaluate(Typed(second, "")))]
    else:
        reach = evaluate(replace(typed, text=second))
        pairs = [(middle, reach), _with_shared_units(typed, (first, second), [(middle,), (reach,)])]
    readings = [_between(tidy(middle - reach), tidy(middle + reach)) for middle, reach in pairs]
    possible = [edges for edges in readings if edges[0] > 0]
    if not possible:
        raise DesignError(f"'{typed.text.strip()}' reaches down to {typed.show(readings[-1][:1])}")
    typed.doubt(typed.show(possible[0]), typed.show(possible[-1]))
    return possible[0]


def _dashed(typed: Typed, left: str, right: str) -> Values | None:
    """The band that "left-right" stands for, or None if that is a subtraction."""
    first, second = _pair(typed, left, right)
    if first >= _LEAST_SIDEBAND_RATIO * second:
        return None
    edges = _between(first, second)
    difference = evaluate(replace(typed, in_file=True))
    # 230 - 500 MHz may well be 229.5 GHz.
    too_low = edges[-1] < _LOWEST_LIKELY < difference
    if too_low or first > _WIDEST_FALLING_BAND * second:
        typed.doubt(typed.show([difference]), f"the band {typed.show(edges)}")
        return None
    return edges


def _pair(typed: Typed, *terms: str) -> Values:
    return sharing_units(typed, terms, [(evaluate(replace(typed, text=term)),) for term in terms])


def sharing_units(typed: Typed, terms: Sequence[str], values: Sequence[Values]) -> Values:
    """All the terms' values, of which the bare ones may take a neighbour's unit.

    They do in "0.602, 0.72 THz", and not in "602, 0.72 THz": a band's frequencies lie close together.
    """
    apart = tuple(value for group in values for value in group)
    shared = _with_shared_units(typed, terms, values)
    if _spread(shared) * _PLAINLY_CLOSER < _spread(apart):
        return shared
    if _spread(shared) < _spread(apart) * _PLAINLY_CLOSER:
        typed.doubt(typed.show(apart), typed.show(shared))
    return apart


def _with_shared_units(typed: Typed, terms: Sequence[str], values: Sequence[Values]) -> Values:
    """The terms' values, where a bare term takes the next unit that is named, or else the last."""
    own = unit_named(typed.unit)
    named = [_unit_in(term) for term in terms]
    shared: Values = ()
    for index, group in enumerate(values):
        nearest = next(filter(None, named[index:] + named[:index][::-1]), own)
        shared += group if named[index] else tuple(converted(value, nearest, own) for value in group)
    return shared


def _unit_in(term: str) -> Unit | None:
    return next((UNITS[word] for word in _WORD.findall(term.lower())[::-1] if word in UNITS), None)


def _spread(values: Values) -> float:
    """The ratio of the largest value to the smallest; infinite unless all are positive."""
    return max(values) / min(values) if min(values) > 0 else math.inf
