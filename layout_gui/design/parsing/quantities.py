"""Numbers as people type them: with a decimal point or comma, units and simple arithmetic.

Text that can be read two ways is refused, with both readings. A saved design has to keep its meaning, so with
`in_file` such text has the reading that it has always had.
"""

import re
from dataclasses import replace
from itertools import pairwise

from layout_gui.design.keys import LOST_SHARE, DesignError, Key
from layout_gui.design.parsing import frequency_ranges, inch_fractions
from layout_gui.design.parsing.expressions import LONGEST_ENTRY, Typed, evaluate
from layout_gui.design.parsing.shares import parse_share
from layout_gui.design.parsing.units import unit_named

LONGEST_LIST = 20_000  # characters
# Neighbours in a list of frequencies are seldom further apart than this.
_WIDEST_STEP = 3

_EN_DASHED = re.compile(r"\s*([0-9.,]+)–([0-9.,]+)\s*[^\s0-9/]*\s*")
# A space before a fraction such as 1/2 parts nothing.
_SEPARATOR = re.compile(r",\s+|(?<=[^\W\d]|%),|(?<=[\w%])\s+(?=[0-9])(?![0-9]/[0-9])")
_JOINED = re.compile(r"\s*([1-9][0-9]*),([1-9][0-9]*)\s*([^\W\d]*)\s*")
_SPACED_THOUSANDS = re.compile(r"(?<![0-9.,/])([1-9]|[1-9][0-9]{1,2}(?=\s0))\s([0-9]{3})(?![0-9])")


def parse_number(text: str, unit: str, *, in_file: bool = False) -> float:
    """The value of `text` in `unit`, which bare numbers are taken to have."""
    typed = Typed(text, unit, in_file)
    if len(text) <= LONGEST_ENTRY:
        _refuse_range(typed)
    return evaluate(typed)


def parse_for_key(spec: Key, text: str, *, in_file: bool = False) -> float:
    """The value of `text` in the unit and the notation of a key."""
    if spec.notation:
        return parse_share(text, is_loss=spec.notation == LOST_SHARE, in_file=in_file)
    return parse_number(text, spec.unit, in_file=in_file)


def _refuse_range(typed: Typed) -> None:
    if frequency_ranges.RANGE_SIGN.search(typed.text):
        raise DesignError(f"'{typed.text}' is a range, and one number is needed")
    if unit_named(typed.unit).dimension == "frequency":
        if edges := frequency_ranges.band(typed):
            raise DesignError(f"'{typed.text}' is a band ({typed.show(edges)}), and one frequency is needed")
    elif not typed.in_file and (ends := _EN_DASHED.fullmatch(typed.text)):
        difference = typed.show([evaluate(typed)])
        typed.doubt(difference, f"the range from {ends[1]} to {ends[2]}, where one number is needed")


def parse_numbers(text: str, unit: str, *, in_file: bool = False) -> tuple[float, ...]:
    """The values of a list in `unit`. A range gives its edges and its middle.

    Items are parted by semicolons, by commas with a space, or by spaces.
    """
    if len(text) > LONGEST_LIST:
        raise DesignError(f"is longer than {LONGEST_LIST} characters")
    typed = Typed(text, unit, in_file)
    items = _items(typed)
    entries = [replace(typed, text=item) for item in items]
    values = [frequency_ranges.band(entry) or (evaluate(entry),) for entry in entries]
    return frequency_ranges.sharing_units(typed, items, values)


def is_plain_arithmetic(text: str, unit: str) -> bool:
    """Whether a valid text needs no range, shared unit or drafting notation to be read."""
    is_length = unit_named(unit).dimension == "length"
    if inch_fractions.as_arithmetic(text.lower(), is_length=is_length) != text.lower():
        return False
    if unit_named(unit).dimension != "frequency":
        return True
    # In 31 1/2 and in 31,3-45,5, what would part a list belongs to a number.
    if ";" not in text and (re.search(r"\w\s+[0-9]/[0-9]", text) or _is_one_range(text)):
        return False
    try:
        one_by_one = tuple(evaluate(Typed(item, unit, True)) for item in _items(Typed(text, unit, True)))
    except DesignError:
        return False
    return one_by_one == parse_numbers(text, unit, in_file=True)


def _items(typed: Typed) -> list[str]:
    """The texts of a list's items. Raises `TwoReadings` where it could be parted in two ways."""
    text = re.sub(r"\s+", " ", typed.text)
    if ";" in text:
        items = text.split(";")
    else:
        items = _SEPARATOR.split(
            frequency_ranges.RANGE_SIGN.sub(lambda sign: "…" if sign["to"] else "±", text)
        )
        if len(items) == 1 and text.count(",") > 1 and not _is_one_range(text):
            items = text.split(",")
            _doubt_decimal_commas(typed, items)
        for item in items:
            _doubt_missing_space(typed, item)
        if _SPACED_THOUSANDS.search(text):
            typed.doubt(_SEPARATOR.sub("; ", text), _SPACED_THOUSANDS.sub(r"\1\2", text))
    return [item for item in items if item.strip() or len(items) == 1]


def _is_one_range(text: str) -> bool:
    """Whether a text is one range with a decimal comma on either side, as 31,3-45,5 is."""
    ends = re.split(r"(?<=\S)\s*[-‐‑–−]", frequency_ranges.RANGE_SIGN.sub("-", text))
    return [end.count(",") for end in ends] == [1, 1]


def _doubt_missing_space(typed: Typed, item: str) -> None:
    """Refuse an item such as 602,661, which may be two frequencies where 31,3 is one."""
    if joined := _JOINED.fullmatch(item):
        before, after, unit = joined.groups()
        low, high = sorted((float(before), float(after)))
        if high < _WIDEST_STEP * low and len(after) > 1:
            typed.doubt(f"{before}.{after} {unit}".strip(), f"{before}; {after} {unit}".strip())


def _doubt_decimal_commas(typed: Typed, items: list[str]) -> None:
    """Refuse a list such as 31,3,38, which may be two frequencies where 602,661,720 is three."""
    for before, after in pairwise(items):
        if before.isdecimal() and after.isdecimal() and float(before) > _WIDEST_STEP * float(after):
            listed = "; ".join(items)
            typed.doubt(listed, listed.replace(f"{before}; {after}", f"{before}.{after}"))
