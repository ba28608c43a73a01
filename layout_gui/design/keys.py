"""How a record declares its keys. The reader, the writer, validation and the inspector all work from this."""

import math
import reprlib
import sys
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import MISSING, dataclass, field, fields, replace
from decimal import Decimal
from functools import cache
from typing import Any, ClassVar, Self, TypeVar, dataclass_transform

from layout_gui.errors import DesignError as DesignError

T = TypeVar("T")
LONGEST = 1e6  # mm
SMALLEST = 1e-3  # mm
LONGEST_NAME = 120  # characters
LONGEST_PROSE = 20_000  # characters
# Notations: such a number may be typed in % or in dB, and a lost share also as an insertion loss.
SHARE = "share"
LOST_SHARE = "lost share"
# A message gives numbers between these sizes without an exponent.
_SMALLEST_IN_FULL = 1e-12
_LARGEST_IN_FULL = 1e15
# The keys that `keys_of` lists before and after all others.
_FIRST = ("name", "file", "view", "x", "y", "z", "distance", "focal_length", "bend", "roll")
_LAST = (
    "block",
    "block_length",
    "metal",
    "contraction",
    "made",
    "anchored",
    "min_clearance",
    "temperature",
    "shift_tolerance",
    "turn_tolerance",
)


def in_full(value: float, *limits: float) -> str:
    """A number for a message: with no exponent unless it is extreme, and never rounded onto a limit."""
    rounded = float(f"{value:.10g}")
    digits = repr(float(value) if rounded in limits else rounded)
    if value and not _SMALLEST_IN_FULL <= abs(value) < _LARGEST_IN_FULL:
        return digits
    return f"{Decimal(digits).normalize():f}"


def shown(value: object) -> str:
    """A value of any type and size, for a message."""
    return reprlib.repr(value)


@dataclass(frozen=True)
class Key:
    """One key of a table in the design file."""

    form: str  # number, numbers, name, names, file, prose, choice, flag or shape
    help: str
    unit: str = ""
    low: float = -LONGEST
    high: float = LONGEST
    least_size: float = 0.0  # for a signed value that may not be zero
    notation: str = ""
    choices: tuple[str, ...] = ()
    aliases: tuple[tuple[str, str], ...] = ()  # other words for some choices, in small letters
    # Filled in by `keys_of`.
    name: str = ""
    attribute: str = ""
    default: Any = field(default_factory=lambda: MISSING)

    @property
    def required(self) -> bool:
        return self.default is MISSING

    def choice_for(self, word: str) -> str:
        """The choice that a word stands for, in any letter case; or else that word."""
        known = {choice.lower(): choice for choice in self.choices} | dict(self.aliases)
        return known.get(word.strip().lower().replace("_", " "), word)

    def clamp(self, value: float) -> float:
        return min(max(value, self.low), self.high)

    def fault(self, value: Any) -> str | None:
        """The words that say what is wrong with a value, to follow the key's name; None if it is valid."""
        if value is None:
            return None if self.default is None else "needs a value"
        if self.form == "number":
            return self._number_fault(value)
        if self.form == "numbers":
            if not isinstance(value, tuple):
                return f"must be a tuple of numbers, not {shown(value)}"
            return next(filter(None, map(self._number_fault, value)), None) if value else "is empty"
        if self.form == "names":
            if not (isinstance(value, tuple) and all(isinstance(each, str) for each in value)):
                return f"must be a list of names, not {shown(value)}"
            return next(filter(None, map(self._text_fault, value)), None)
        if self.form == "flag":
            return None if isinstance(value, bool) else f"must be true or false, not {shown(value)}"
        if not isinstance(value, str):
            return f"must be text, not {shown(value)}"
        if self.form == "choice" and value not in self.choices:
            return f"must be one of {', '.join(self.choices)}, not {value!r}"
        if self.form in ("name", "file", "prose"):
            return self._text_fault(value)
        return None

    def _number_fault(self, value: Any) -> str | None:
        if not isinstance(value, float):
            if isinstance(value, bool) or not isinstance(value, int):
                return f"must be a number, not {shown(value)}"
            if abs(value) > sys.float_info.max:
                return "is too large"
        if self.low <= value <= self.high and abs(value) >= self.least_size:
            return None
        unit = self.unit if self.unit in ("", "°") else f" {self.unit}"
        if not math.isfinite(value):
            return f"must be a finite number, not {value}"
        refused = in_full(value, self.low, self.high, self.least_size, -self.least_size)
        if value < 0 <= self.low:
            return f"cannot be negative, and is {refused}{unit}"
        if value == 0:
            return "cannot be zero"
        if self.notation and value > self.high:
            return f"is a share of 1, and {refused} is more; for per cent, write {refused} %"
        if abs(value) < self.least_size:
            return f"must be at least {in_full(self.least_size)}{unit} in size, not {refused}"
        return f"must lie between {in_full(self.low)} and {in_full(self.high)}{unit}, not {refused}"

    def _text_fault(self, value: str) -> str | None:
        is_name = self.form != "prose"
        longest = LONGEST_NAME if self.form == "name" else LONGEST_PROSE
        if is_name and not value.strip():
            return "is empty"
        if len(value) > longest:
            return f"is longer than {longest} characters"
        if not value.isprintable():
            for letter in value:
                unwritable = unicodedata.category(letter) in ("Cc", "Cs") or letter in "\ufffe\uffff"
                if unwritable and (is_name or letter not in "\n\t"):
                    return f"holds the control character {letter!r}"
        return None


def key(form: str, help: str, default: Any = MISSING, **details: Any) -> Any:
    """A dataclass field that is a key of the design file."""
    return field(default=default, metadata={"key": Key(form, help, **details)})


def number(help: str, unit: str, low: float, high: float, default: Any = MISSING, **details: Any) -> Any:
    """A key for a number in `unit`, from `low` to `high`."""
    return key("number", help, default, unit=unit, low=low, high=high, **details)


def size(help: str, default: Any = MISSING) -> Any:
    """A key for a length in mm that is more than zero."""
    return number(help, "mm", SMALLEST, LONGEST, default)


def coordinate(help: str, default: Any = MISSING) -> Any:
    """A key for a position along an axis, in mm."""
    return number(help, "mm", -LONGEST, LONGEST, default)


def clearance_key(help: str, default: Any = None) -> Any:
    """A key for a width in beam radii."""
    return number(help, "w", 0.1, 100, default)


def temperature_key(help: str) -> Any:
    """An optional key for a temperature in K."""
    return number(help, "K", 0, 2000, None)


def keys_of(kind: type) -> dict[str, Key]:
    """A record's keys by their names in the file, the most used ones first."""
    return _keys_of(kind)


@cache
def _keys_of(kind: Any) -> dict[str, Key]:
    specs = []
    for item in fields(kind):
        if spec := item.metadata.get("key"):
            filled = {"name": spec.name or item.name, "attribute": item.name, "default": item.default}
            specs.append(Key(**(vars(spec) | filled)))
    ranks = {name: rank - len(_FIRST) for rank, name in enumerate(_FIRST)} | dict.fromkeys(_LAST, 2)
    # Between the first and the last come the required keys (rank 0), and then the optional ones (rank 1).
    specs.sort(key=lambda spec: ranks.get(spec.name, not spec.required))
    return {spec.name: spec for spec in specs}


def suggestion(word: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown word: the nearest known one, or else all of them."""
    import difflib

    known = list(known)
    near = difflib.get_close_matches(word, known, n=1)
    return f"did you mean '{near[0]}'?" if near else f"choose from {', '.join(known)}"


@dataclass_transform(kw_only_default=True, frozen_default=True)
def record_type(kind: type[T]) -> type[T]:
    """A frozen dataclass whose fields are given by keyword."""
    return dataclass(frozen=True, kw_only=True)(kind)


@record_type
class Record:
    """A table of the design file. It checks itself, so an invalid one cannot exist."""

    table: ClassVar[str]
    kind: ClassVar[str] = ""  # set where one table holds several kinds of record
    children: ClassVar[dict[str, str]] = {}  # the attribute that holds each nested table

    def __post_init__(self) -> None:
        for spec in keys_of(type(self)).values():
            value = getattr(self, spec.attribute)
            if value is not spec.default and (fault := spec.fault(value)):
                raise self.refusal(f"{spec.name} {fault}")
        self.check()

    def changed(self, values: Mapping[str, Any]) -> Self:
        """A copy with other values for some attributes, which is checked like any new record."""
        return replace(self, **values)

    def check(self) -> None:
        """Raise where keys that are each valid do not go together."""

    @property
    def handle(self) -> str:
        """The name by which edits, drawings and the selection know this record."""
        return f"[{self.table}]"

    def refusal(self, cause: str) -> DesignError:
        """An error that names this record and a cause, for the caller to raise."""
        return DesignError(f"[{self.table}]: {cause}")


@record_type
class Named(Record):
    """A record whose handle is the name that the user gives it."""

    name: str = key("name", "Unique within the design")
    # Its name in the file that it was read from, so that a save finds its comments after a renaming.
    read_as: str = field(default="", compare=False, repr=False)

    @property
    def handle(self) -> str:
        return self.name

    def refusal(self, cause: str) -> DesignError:
        return DesignError(f"{self.table} '{str(self.name)[:LONGEST_NAME]}': {cause}")


@record_type
class Linked(Named):
    """A record that stands for what another file holds."""

    file: str = key("file", "Saved as a path from the design's own file")
    written: str = field(default="", compare=False, repr=False)  # as the design's file spelled it
