"""A design as the tables of its file: dicts, lists, text, numbers and flags."""

from typing import Any

from layout_gui.design.keys import Record, keys_of

FORMAT = 3  # the newest of the design file; every one up to it is read alike


def table_of(record: Record) -> dict[str, Any]:
    """As in a saved file, keys that have their defaults are left out."""
    table: dict[str, Any] = {}
    for name, spec in keys_of(type(record)).items():
        value = getattr(record, spec.attribute)
        if value != spec.default:
            convert: dict[str, Any] = {
                "number": float,
                "numbers": lambda each: list(map(float, each)),
                "names": list,
            }
            table[name] = convert[spec.form](value) if spec.form in convert else value
        if name == "name" and record.kind:
            table["kind"] = record.kind
    for name, attribute in record.children.items():
        if child := getattr(record, attribute):
            table[name] = list(map(table_of, child)) if isinstance(child, tuple) else table_of(child)
    return table


def configuration_table(name: str, design: Record | None) -> dict[str, Any]:
    """There `name` is the configuration's, and `title` its design's."""
    inner = table_of(design) if design else {}
    return {"name": name} | {"title" if key == "name" else key: value for key, value in inner.items()}
