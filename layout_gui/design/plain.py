"""A design as the tables of its file: dicts, lists, text, numbers and flags."""

from typing import Any

from layout_gui.design.keys import Record, keys_of

FORMAT = 3  # the newest of the design file; every one up to it is read alike


# By the form of a key: what turns its value into plain data.
_CONVERTERS: dict[str, Any] = {
    "number": float,
    "numbers": lambda numbers: list(map(float, numbers)),
    "names": list,
}


def table_of(record: Record) -> dict[str, Any]:
    """A record's table, with those nested in it. Keys that have their defaults are left out."""
    table: dict[str, Any] = {}
    for name, spec in keys_of(type(record)).items():
        value = getattr(record, spec.attribute)
        if value != spec.default:
            table[name] = _CONVERTERS[spec.form](value) if spec.form in _CONVERTERS else value
        if name == "name" and record.kind:
            table["kind"] = record.kind
    for name, attribute in record.children.items():
        if child := getattr(record, attribute):
            table[name] = list(map(table_of, child)) if isinstance(child, tuple) else table_of(child)
    return table


def configuration_table(name: str, design: Record | None) -> dict[str, Any]:
    """A configuration's table, in which `name` is the configuration's and `title` its design's."""
    inner = table_of(design) if design else {}
    return {"name": name} | {"title" if key == "name" else key: value for key, value in inner.items()}
