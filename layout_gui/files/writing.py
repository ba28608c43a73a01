"""From a `Design` to the text of its file, keeping the comments and order of the file that it came from."""

import os
import re
from typing import Any

import tomlkit
from tomlkit.items import AoT, Comment, Table, Whitespace

from layout_gui.design.keys import DesignError, Key, Record, keys_of
from layout_gui.design.model import Design
from layout_gui.files import reading
from layout_gui.files.atomic import write_atomically

# What a table should hold: for each key its declaration and value, and for each nested table the same again.
Content = dict[str, Any]


def write_file(design: Design, path: str | os.PathLike[str]) -> str:
    """Save a design, and return the text that was written."""
    text = to_text(design)
    data = text.encode("utf-8")
    if len(data) > reading.LARGEST_FILE:
        raise DesignError(
            f"{path}: the design is larger than the limit of {reading.LARGEST_FILE // 10**6} MB"
        )
    write_atomically(path, data)
    return text


def to_text(design: Design) -> str:
    content = {"format": (None, reading.FORMAT)} | _content(design)
    content["configuration"] = [
        {"name": (None, item.name)} | (_renamed(_content(item.design)) if item.design else {})
        for item in design.configurations
    ]
    if design.text:
        # tomlkit cannot edit every arrangement of tables that TOML allows. Values matter more than comments.
        try:
            text = _merged(design.text.replace("\r\n", "\n"), content)
            if reading.read_text(text) == design:
                return text.replace("\n", "\r\n") if "\r\n" in design.text else text
        except (ValueError, TypeError, KeyError, tomlkit.exceptions.TOMLKitError):
            pass
    comments = [line.strip() for line in design.text.splitlines() if line.lstrip().startswith("#")]
    return "".join(f"{line}\n" for line in comments if line.isprintable()) + _merged("", content)


def _renamed(content: Content) -> Content:
    """Within a configuration, `name` is the configuration's and `title` its design's."""
    return {"title" if name == "name" else name: value for name, value in content.items()}


def _content(record: Record) -> Content:
    content: Content = {}
    for name, spec in keys_of(type(record)).items():
        content[name] = (spec, getattr(record, spec.attribute))
        if name == "name" and record.kind:
            content["kind"] = (_KIND, record.kind)
    for name, attribute in record.children.items():
        child = getattr(record, attribute)
        content[name] = list(map(_content, child)) if isinstance(child, tuple) else child and _content(child)
    return content


_KIND = Key("kind", "")
_MARK = "#\ue000"
_COMMENTS, _HEADING = r"((?:[ \t]*#.*\n){1,200}?)", r"([ \t]*\[\[.*\n)"
_ABOVE_HEADING = re.compile(f"^{_COMMENTS}{_HEADING}", re.M)
_BELOW_HEADING = re.compile(f"^{_HEADING}{_COMMENTS}{_MARK}\n", re.M)


def _merged(text: str, content: Content) -> str:
    # tomlkit takes the comments above a heading for the tail of the table before, so they move below it.
    text = _ABOVE_HEADING.sub(lambda found: f"{found[2]}{found[1]}{_MARK}\n", text)
    document = tomlkit.parse(text if text.endswith("\n") or not text else text + "\n")
    _merge(document, content)
    return _BELOW_HEADING.sub(r"\2\1", tomlkit.dumps(document))


def _merge(table: Any, content: Content) -> None:
    written = {reading.plain_word(name): name for name in table}
    for name in written.keys() - content.keys():
        del table[written[name]]
    for name, wanted in content.items():
        spelling = written.get(name, name)
        if isinstance(wanted, tuple):
            _merge_value(table, spelling, *wanted)
        elif not wanted:
            if spelling in table and table[spelling] != []:
                del table[spelling]
        elif isinstance(wanted, list):
            _merge_list(table, spelling, wanted)
        elif spelling in table:
            _merge(table[spelling], wanted)
        else:
            table[spelling] = _new_table(wanted)


def _merge_value(table: Any, name: str, spec: Key | None, value: Any) -> None:
    if name in table:
        old = table[name].unwrap() if hasattr(table[name], "unwrap") else table[name]
        if spec is _KIND:
            old = reading.plain_word(old)
        elif spec:
            old = reading.read_value(spec, old)
        if old == value:
            return
    if value is None or (spec and not spec.required and name not in table and value == spec.default):
        table.pop(name, None)
    else:
        table[name] = _plain(value)


def _plain(value: Any) -> Any:
    if isinstance(value, tuple):
        return list(map(_plain, value))
    if isinstance(value, float):
        return int(value) if value.is_integer() else float(value)
    return value


def _new_table(content: Content) -> Table:
    table = tomlkit.table()
    _merge(table, content)
    return table


def _merge_list(parent: Any, name: str, wanted: list[Content]) -> None:
    """Match the tables by name. One whose name has gone was renamed, if its place has a new name."""
    old = list(parent.get(name, []))
    old_names = [next((str(t[key]) for key in t if reading.plain_word(key) == "name"), "") for t in old]
    names = [content["name"][1] for content in wanted]
    sources: list[int | None] = []
    for place, new_name in enumerate(names):
        renamed = len(old) == len(names) and old_names[place] not in names
        sources.append(old_names.index(new_name) if new_name in old_names else place if renamed else None)
    if sources == list(range(len(old))):
        for table, content in zip(old, wanted, strict=True):
            _merge(table, content)
        return
    listed = parent.get(name)
    if not isinstance(listed, AoT):
        parent.pop(name, None)
        parent[name] = AoT([_spaced(_new_table(content)) for content in wanted])
        return
    # What lies between two tables is parsed as the tail of the first, and belongs with the second.
    tails = [_cut_tail(table) for table in old]
    tables: list[Table] = []
    for source, content in zip(sources, wanted, strict=True):
        table = tomlkit.table() if source is None else old[source]
        _merge(table, content)
        table.trivia.indent = (tails[source - 1] if source else "\n") if tables or source else ""
        tables.append(table)
    tables[-1].add(tomlkit.ws(tails[-1]))
    listed.body[:] = tables
    list.clear(listed)
    list.extend(listed, tables)


def _spaced(table: Table) -> Table:
    table.trivia.indent = "\n"
    return table


def _cut_tail(table: Table) -> str:
    """Take the comments and blank lines off the very end of a table, and return them."""
    body = table.value.body
    tail = ""
    while body and isinstance(body[-1][1], Comment | Whitespace):
        tail = body.pop()[1].as_string() + tail
    last = body[-1][1] if body else None
    return _cut_tail(last.body[-1]) + tail if isinstance(last, AoT) and last.body else tail
