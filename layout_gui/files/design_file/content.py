"""What the tables of a design's file should hold, and which table of the old file each one comes from."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from layout_gui.design.keys import Key, Named, Record, keys_of
from layout_gui.design.model import Design
from layout_gui.files.design_file.reading import read_value
from layout_gui.files.design_file.syntax import plain_word

KIND = Key("kind", "")
FORMAT = Key("number", "")
_NAME = Key("name", "")


@dataclass
class Content:
    """The keys and nested tables that one table of the file should hold."""

    keys: dict[str, tuple[Key, Any]] = field(default_factory=dict)  # each with its declaration and value
    tables: dict[str, "Content | list[Content] | None"] = field(default_factory=dict)
    read_as: str = ""  # the record's name when it was read, which finds its old table after a renaming

    @property
    def name(self) -> str:
        return self.keys["name"][1]


def of_design(design: Design) -> Content:
    """The content of a design's whole file. Its format is 1, which `writing` raises if need be."""
    content = _of_record(design)
    content.keys = {"format": (FORMAT, 1)} | content.keys
    configurations = []
    for configuration in design.configurations:
        inner = _of_record(configuration.design) if configuration.design else Content()
        # Within a configuration, `name` is the configuration's and `title` its design's.
        keys = {"title" if name == "name" else name: value for name, value in inner.keys.items()}
        keys = {"name": (_NAME, configuration.name)} | keys
        configurations.append(Content(keys, inner.tables, configuration.read_as))
    content.tables["configuration"] = configurations
    return content


def _of_record(record: Record) -> Content:
    content = Content(read_as=record.read_as if isinstance(record, Named) else "")
    for name, spec in keys_of(type(record)).items():
        content.keys[name] = (spec, getattr(record, spec.attribute))
        if name == "name" and record.kind:
            content.keys["kind"] = (KIND, record.kind)
    for name, attribute in record.children.items():
        child = getattr(record, attribute)
        if isinstance(child, tuple):
            content.tables[name] = list(map(_of_record, child))
        else:
            content.tables[name] = child and _of_record(child)
    return content


def says(spec: Key, written: Any, value: Any) -> bool:
    """Whether what is written in a file stands for this value."""
    return value == (plain_word(written) if spec is KIND else read_value(spec, written))


def sources(old: Sequence[dict[str, Any]], wanted: Sequence[Content]) -> list[int | None]:
    """The index of the old table that each wanted table continues, or None for a new table."""
    tables = [{plain_word(name): value for name, value in table.items()} for table in old]
    unclaimed = {table["name"]: index for index, table in enumerate(tables)}
    # A copy was read under the same name as its original, so those that keep their names choose first.
    indices = [unclaimed.pop(new.name, None) if new.name == new.read_as else None for new in wanted]
    for names in ([new.read_as for new in wanted], [new.name for new in wanted]):
        for place, name in enumerate(names):
            if indices[place] is None:
                indices[place] = unclaimed.pop(name, None)
    for place, new in enumerate(wanted):
        if indices[place] is None and place in unclaimed.values() and _is_remade(tables[place], new):
            indices[place] = place
    return indices


def _is_remade(old: dict[str, Any], new: Content) -> bool:
    """Whether a record is an old table's with its kind changed, as the values that it kept show."""
    shared = (old.keys() & new.keys.keys()) - {"name", "kind"}
    return all(says(new.keys[name][0], old[name], new.keys[name][1]) for name in shared)


def number_sources(old: Sequence[float], wanted: Sequence[float]) -> list[int | None]:
    """The index of the old number that each wanted number continues, or None for an added one.

    A changed number continues the nearest one that has gone from its place in the list.
    """
    unclaimed = dict(enumerate(old))
    indices: list[int | None] = []
    for value in wanted:
        same = next((index for index in unclaimed if unclaimed[index] == value), None)
        indices.append(same)
        if same is not None:
            del unclaimed[same]
    # A place is counted by the unchanged numbers before it.
    old_places = {index: sum(before not in unclaimed for before in range(index)) for index in unclaimed}
    new_places = {
        new: new - indices[:new].count(None) for new, source in enumerate(indices) if source is None
    }
    for place in set(new_places.values()):
        removed = [index for index in old_places if old_places[index] == place]
        added = [new for new in new_places if new_places[new] == place]
        pairs = [(new, index) for new in added for index in removed]
        if len(added) == len(removed):
            pairs = list(zip(added, removed, strict=True))
        for new, index in sorted(pairs, key=lambda pair: abs(wanted[pair[0]] - old[pair[1]])):
            if indices[new] is None and index in unclaimed:
                indices[new] = index
                del unclaimed[index]
    return indices
