"""From the data of a design file to a `Design`."""

import datetime
import math
import os
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from layout_gui.design.barriers import Hole, Plate
from layout_gui.design.doubts import Doubt
from layout_gui.design.elements import KINDS
from layout_gui.design.enclosures import ENCLOSURE_KINDS, Port
from layout_gui.design.keys import DesignError, Key, Named, Record, in_full, keys_of, suggestion
from layout_gui.design.mechanics import KEEPOUT_KINDS, Cartridge, ModelPart
from layout_gui.design.model import MOST_PARTS, Branch, Configuration, Design, Entry, Telescope, TitleBlock
from layout_gui.design.parsing.expressions import TwoReadings
from layout_gui.design.parsing.quantities import parse_for_key, parse_number, parse_numbers
from layout_gui.design.plain import FORMAT
from layout_gui.design.requirements import Requirements
from layout_gui.files.design_file import links
from layout_gui.files.design_file import text as file_text
from layout_gui.files.design_file.syntax import plain_word
from layout_gui.solve.kinematics.made import with_fixed_surfaces

LARGEST_FILE = 20_000_000  # bytes

# The record's class for each table headed [name].
_SINGLE: dict[str, type[Record]] = {
    "telescope": Telescope,
    "unused_telescope": Telescope,
    "entry": Entry,
    "cartridge": Cartridge,
    "title_block": TitleBlock,
    "requirements": Requirements,
}
# The record's class for each table headed [[name]], or a class for each value of its `kind`.
_LISTED: dict[str, type[Record] | Mapping[str, type[Record]]] = {
    "plate": Plate,
    "extra_hole": Hole,
    "enclosure": ENCLOSURE_KINDS,
    "port": Port,
    "element": KINDS,
    "branch": Branch,
    "keepout": KEEPOUT_KINDS,
    "part": ModelPart,
}


def read_file(path: str | os.PathLike[str]) -> Design:
    """The design in a file, with its links made absolute. Any failure is a `DesignError`."""
    try:
        with Path(path).open("rb") as file:
            data = file.read(LARGEST_FILE + 1)
        if len(data) > LARGEST_FILE:
            raise DesignError(f"it is larger than the limit of {LARGEST_FILE // 10**6} MB")
        return links.resolved(read_text(file_text.decode(data)), path)
    except OSError as error:
        raise DesignError(f"{path}: it cannot be read: {error.strerror}") from None
    except DesignError as error:
        raise DesignError(f"{path}: {error}") from None


def read_text(text: str) -> Design:
    return read_tables(file_text.parse(text), text)


def read_tables(data: dict[str, Any], text: str = "") -> Design:
    """The design that parsed TOML describes. `text` is its source, whose comments a save keeps."""
    table = _with_plain_keys(data, "")
    _check_format(table)
    configurations = tuple(map(_configuration, _tables(table.pop("configuration", []), "configuration")))
    return _design(table, text=text, configurations=configurations)


def _design(table: dict[str, Any], **values: Any) -> Design:
    design = _record(Design, table, "", **values)
    doubted = tuple(_doubts(design, table))
    return with_fixed_surfaces(replace(design, doubted=doubted) if doubted else design)


def _doubts(record: Record, raw: dict[str, Any]) -> Iterator[Doubt]:
    """A doubt for each number of a record, or of its children, whose text has two readings."""
    table = _with_plain_keys(raw, "")
    for name, spec in keys_of(type(record)).items():
        if spec.form in ("number", "numbers") and isinstance(table.get(name), str | list):
            try:
                read_value(spec, table[name], in_file=False)
            except TwoReadings as doubt:
                message = record.refusal(
                    f"{name} '{doubt.text}' is read as {doubt.usual}, but may mean {doubt.other}; "
                    "write the one that you mean in the file"
                )
                yield Doubt(record.handle, spec.attribute, getattr(record, spec.attribute), str(message))
    for name, attribute in record.children.items():
        if isinstance(nested := table.get(name), dict):
            yield from _doubts(getattr(record, attribute), nested)
        elif nested:
            for child, child_table in zip(getattr(record, attribute), nested, strict=True):
                yield from _doubts(child, child_table)


def _check_format(table: dict[str, Any]) -> None:
    """Take `format` out of the table, and refuse one that this program cannot read."""
    if "format" not in table:
        raise DesignError("format is missing; a design file starts with format = 1")
    written = table.pop("format")
    try:
        version = _number(written, "")
    except DesignError:
        version = math.nan
    if version > FORMAT:
        raise DesignError(
            f"format {in_full(version)} is newer than this program, which reads up to {FORMAT}; update it"
        )
    if version not in range(1, FORMAT + 1):
        raise DesignError(f"format must be a whole number from 1 to {FORMAT}, not {written!r}")


def _configuration(raw: dict[str, Any]) -> Configuration:
    table = _with_plain_keys(raw, "configuration: ")
    name = table.pop("name", None)
    if not isinstance(name, str):
        raise DesignError("every [[configuration]] needs a name")
    if not table:
        return Configuration(name=name, read_as=name)
    try:
        return Configuration(
            name=name, read_as=name, design=_design({"name": table.pop("title", name)} | table)
        )
    except DesignError as error:
        raise DesignError(f"configuration '{name}': {error}") from None


def _with_plain_keys(raw: dict[str, Any], where: str) -> dict[str, Any]:
    """A copy of a table with each key in its plain spelling. `where` starts any error's message."""
    table: dict[str, Any] = {}
    for written, value in raw.items():
        name = plain_word(written)
        if name in table:
            raise DesignError(
                f"{where}{name} is given in two spellings, one being '{written}'; use one throughout"
            )
        table[name] = value
    return table


def _tables(value: Any, name: str) -> list[dict[str, Any]]:
    """The value of `name`, checked to be a list of tables."""
    if not isinstance(value, list) or not all(isinstance(item, dict) for item in value):
        raise DesignError(f"{name} must be a list of tables, each headed [[{name}]]")
    if len(value) > MOST_PARTS:
        raise DesignError(f"there are more than the limit of {MOST_PARTS} tables headed [[{name}]]")
    return value


def _listed_record(name: str, raw: dict[str, Any], position: int) -> Record:
    """The record of one table headed [[name]]. `position` counts from 1."""
    table = _with_plain_keys(raw, f"{name} number {position}: ")
    where = f"{name} '{str(table['name'])[:120]}': " if "name" in table else f"{name} number {position}: "
    kind = _LISTED[name]
    if not isinstance(kind, Mapping):
        return _record(kind, table, where)
    if "kind" not in table:
        known = {key for each in kind.values() for key in keys_of(each)}
        stray = next((f", and '{key}' is unknown" for key in table if key not in known), "")
        raise DesignError(f"{where}kind is missing{stray}; choose from {', '.join(kind)}")
    written = str(table.pop("kind"))
    if plain_word(written) not in kind:
        raise DesignError(f"{where}unknown kind '{written}'; {suggestion(plain_word(written), kind)}")
    return _record(kind[plain_word(written)], table, where)


def _record(kind: Any, table: dict[str, Any], where: str, **values: Any) -> Any:
    """A record of the class `kind`, with its children, from a table and any further attributes."""
    keys = keys_of(kind)
    for name in table:
        if name not in keys and name not in kind.children:
            raise DesignError(f"{where}unknown key '{name}'; {suggestion(name, [*keys, *kind.children])}")
    for name, spec in keys.items():
        if name in table:
            try:
                values[spec.attribute] = read_value(spec, table[name])
            except DesignError as error:
                raise DesignError(f"{where}{name} {error}") from None
        elif spec.required:
            raise DesignError(f"{where}{name} is missing")
    for name, attribute in kind.children.items():
        if name in _SINGLE and name in table:
            if not isinstance(table[name], dict):
                raise DesignError(f"{name} must be one table, headed [{name}]")
            inner = f"{where}[{name}]: "
            values[attribute] = _record(_SINGLE[name], _with_plain_keys(table[name], inner), inner)
        elif name in table:
            values[attribute] = tuple(
                _listed_record(name, raw, i) for i, raw in enumerate(_tables(table[name], name), 1)
            )
    if not issubclass(kind, Named) and "entry" in kind.children and "entry" not in values:
        raise DesignError("[entry] is missing")
    if issubclass(kind, Named):
        values["read_as"] = values["name"]
    return kind(**values)


def read_value(spec: Key, value: Any, *, in_file: bool = True) -> Any:
    """The value that a key's TOML data stands for. `in_file` is as `parse_number` takes it."""
    if spec.form == "number":
        return parse_for_key(spec, value, in_file=in_file) if isinstance(value, str) else _number(value, "")
    if spec.form == "numbers":
        items = value if isinstance(value, list) else [value]
        return tuple(number for item in items for number in _numbers(item, spec.unit, in_file))
    if spec.form == "names":
        names = value if isinstance(value, list) else [value]
        return tuple(read_value(Key("name", ""), name) for name in names)
    if spec.form == "flag":
        word = str(value).strip().lower()
        if word not in ("true", "false"):
            raise DesignError(f"must be true or false, not {value!r}")
        return word == "true"
    if spec.form == "name" and spec.default is None and type(value) in (int, datetime.date, str):
        # A revision, a date or a blank, as people write them.
        return str(value) if str(value).strip() else None
    if not isinstance(value, str):
        raise DesignError(f"must be text in quotes, not {str(value)[:60]}")
    if spec.form == "choice":
        return spec.choice_for(value)
    return value


def _numbers(value: Any, unit: str, in_file: bool) -> tuple[float, ...]:
    return parse_numbers(value, unit, in_file=in_file) if isinstance(value, str) else (_number(value, unit),)


def _number(value: Any, unit: str) -> float:
    if isinstance(value, str):
        return parse_number(value, unit, in_file=True)
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise DesignError(f"must be a number, not {str(value)[:60]}")
    try:
        return float(value)
    except OverflowError:
        raise DesignError("is too large") from None
