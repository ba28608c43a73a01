"""Brings the text of a file up to date, changing only what differs."""

import re
import tomllib
from typing import Any

import tomlkit

from layout_gui.design.keys import Key
from layout_gui.files.design_file import arrays, slips, syntax
from layout_gui.files.design_file.content import Content, number_sources, says, sources
from layout_gui.files.design_file.reading import read_value
from layout_gui.files.design_file.sections import Section


def merge_section(section: Section, content: Content) -> None:
    """Change a section and its children in place, so that they hold `content`."""
    body = tomlkit.parse(section.body)
    old_comments = syntax.comments(section.body)
    inline = {syntax.plain_word(name) for name in body} & content.tables.keys()
    removed = _merge_keys(body, content)
    for name in inline:
        _merge_inline(body, name, content.tables[name])
    section.body = tomlkit.dumps(body)
    if removed and old_comments:
        # A comment beside a key that is now unset is still about this part.
        kept = syntax.comments(section.body)
        section.body += "".join(f"{comment}\n" for comment in removed if comment not in kept)
    order = list(content.tables)
    for name in dict.fromkeys([*order, *(child.table for child in section.children)]):
        wanted = None if name in inline else content.tables.get(name)
        later = order[order.index(name) + 1 :] if name in order else []
        section.put(name, _merged_children(section.named(name), name, wanted), later)


def _merged_children(old: list[Section], name: str, wanted: Content | list[Content] | None) -> list[Section]:
    """The sections of the table `name`: the old ones brought up to date, and any new ones."""
    if not wanted:
        return []
    if isinstance(wanted, Content):
        merged = old or [Section((name,))]
        wanted = [wanted]
    else:
        indices = sources([tomllib.loads(section.body) for section in old], wanted)
        merged = [Section((name,), listed=True) if source is None else old[source] for source in indices]
    for section, content in zip(merged, wanted, strict=True):
        merge_section(section, content)
    return merged


def _spelling(table: Any, name: str) -> str:
    """A key's name as the table spells it."""
    return next((written for written in table if syntax.plain_word(written) == name), name)


def _merge_keys(table: Any, content: Content) -> list[str]:
    """Add, change and remove a table's keys, and return the comments beside those removed."""
    written = {syntax.plain_word(name): name for name in table}
    unwanted = [written[name] for name in written if name not in content.keys and name not in content.tables]
    for name, (spec, value) in content.keys.items():
        if name not in written:
            if value is not None and (spec.required or value != spec.default):
                table[name] = _item(spec, value)
        elif value is None:
            unwanted.append(written[name])
        else:
            set_key(table, written[name], spec, value)
    comments = [_comment_beside(table[name]) for name in unwanted]
    for name in unwanted:
        del table[name]
    return list(filter(None, comments))


def _comment_beside(item: Any) -> str:
    return item.trivia.comment if hasattr(item, "trivia") else ""


def set_key(table: Any, name: str, spec: Key, value: Any) -> None:
    """Give a key that is there this value, unless it has it already."""
    name = _spelling(table, syntax.plain_word(name))
    old = table[name].unwrap() if hasattr(table[name], "unwrap") else table[name]
    if says(spec, old, value):
        return
    if isinstance(old, list) and spec.form == "numbers":
        table[name] = _merged_numbers(table[name].as_string(), spec, old, value)
    else:
        table[name] = _item(spec, value)


def _merged_numbers(text: str, spec: Key, old: list[Any], values: tuple[float, ...]) -> Any:
    """A tomlkit array of `values`, in which unchanged numbers keep their spelling and comments."""
    array = arrays.split(text)
    meanings = [read_value(spec, [written]) for written in old]
    indices = number_sources([meaning[0] for meaning in meanings], values)
    entries = []
    for source, value in zip(indices, values, strict=True):
        entry = arrays.ArrayEntry("") if source is None else array.entries[source]
        if source is None or meanings[source] != (value,):
            entry.value = _item(spec, value).as_string()
        entries.append(entry)
    array.entries = entries
    return tomlkit.value(array.text())


def _merge_inline(parent: Any, name: str, wanted: Content | list[Content] | None) -> None:
    """Bring up to date a table that is written as a value: in braces, or with dotted keys."""
    name = _spelling(parent, name)
    if not wanted:
        if name in parent and parent[name] != []:
            del parent[name]
    elif isinstance(wanted, Content):
        if name in parent:
            _merge_inline_table(parent[name], wanted)
        else:
            parent[name] = _merge_inline_table(tomlkit.inline_table(), wanted)
    else:
        old = parent[name] if name in parent else tomlkit.array()
        array = arrays.split(old.as_string())
        entries = []
        for source, content in zip(sources(old.unwrap(), wanted), wanted, strict=True):
            entry = arrays.ArrayEntry("{}") if source is None else array.entries[source]
            table = tomlkit.inline_table() if source is None else tomlkit.value(entry.value)
            entry.value = _merge_inline_table(table, content).as_string()
            entries.append(entry)
        array.entries = entries
        parent[name] = tomlkit.value(array.text())


def _merge_inline_table(table: Any, content: Content) -> Any:
    _merge_keys(table, content)
    for name, wanted in content.tables.items():
        _merge_inline(table, name, wanted)
    return table


def _item(spec: Key, value: Any) -> Any:
    """The tomlkit item for a value. A whole number is written without a decimal point."""
    if isinstance(value, tuple):
        return tomlkit.item([_item(spec, each) for each in value])
    if isinstance(value, float):
        return tomlkit.item(int(value) if value.is_integer() else float(value))
    item = tomlkit.item(value)
    if isinstance(value, str) and slips.garbled_path(f"{spec.name} = {item.as_string()}"):
        # Its line breaks and tabs would be taken for a Windows path's backslashes.
        codes = {r"\n": r"\u000A", r"\t": r"\u0009"}
        return tomlkit.value(re.sub(r"\\.", lambda escape: codes.get(escape[0], escape[0]), item.as_string()))
    return item
