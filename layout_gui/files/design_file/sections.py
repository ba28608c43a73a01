"""A TOML text as a tree of sections, each a heading with its keys and the comments that belong to it.

tomlkit edits keys well, but takes every comment for the tail of the table before, and so misplaces them
when tables move. Here a comment belongs to the heading right below it, or else to the keys right above it.
"""

import re
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import takewhile
from typing import Any

from layout_gui.files.design_file import syntax

_DISABLED_KEY = re.compile(r"\s*#\s*\w+\s*=")


@dataclass(eq=False)
class Section:
    """One table of a TOML text, with its comments and nested tables. The root has no heading."""

    path: tuple[str, ...] = ()  # as its heading spells it
    listed: bool = False  # headed [[so]]
    gap: str = "\n"  # the blank lines above it, and any comments that stand alone among them
    above: str = ""  # the comments right above its heading
    heading: str = ""  # empty where it is yet to be written
    body: str = ""
    children: list["Section"] = field(default_factory=list)
    end: str = ""  # the comments that stand alone after its last child

    @property
    def table(self) -> str:
        """The table's name, in its plain spelling."""
        return syntax.plain_word(self.path[-1])

    def named(self, table: str) -> list["Section"]:
        """The children that are tables of this name."""
        return [child for child in self.children if child.table == table]

    def put(self, table: str, sections: list["Section"], later: Sequence[str]) -> None:
        """Make these the sections of a table. If it had none, they go before the tables named `later`."""
        old = self.named(table)
        _keep_title_first(old, sections)
        waiting = list(sections)
        placed = []
        stray = ""  # the comments that stood alone above removed sections
        for child in self.children:
            if child in old:
                if child not in sections and "#" in child.gap:
                    stray += child.gap.rstrip() + "\n"
                count = len(waiting) if child is old[-1] else 1
            else:
                count = len(waiting) if not old and child.table in later else 0
            arrivals = waiting[:count] + ([] if child in old else [child])
            del waiting[:count]
            if arrivals and stray:
                arrivals[0].gap = stray + (arrivals[0].gap or "\n")
                stray = ""
            placed += arrivals
        self.children = placed + waiting
        self.end = stray + self.end

    def text(self) -> str:
        """The TOML text of the section and its children, whose headings are brought up to date."""
        parts = [self.gap, self.above, self.heading, self.body]
        spellings: dict[str, str] = {}
        for child in self.children:
            # TOML tells [[Element]] from [[element]], so a new section follows the spelling of the rest.
            if child.heading:
                spellings.setdefault(child.table, child.path[-1])
        for child in self.children:
            child._set_heading((*self.path, spellings.get(child.table, child.path[-1])))
            parts.append(child.text())
        return "".join(parts) + self.end

    def _set_heading(self, path: tuple[str, ...]) -> None:
        if path != self.path or not self.heading:
            name = ".".join(f'"{word}"' if " " in word else word for word in path)
            remarks = "".join(f"  {comment}" for comment in syntax.comments(self.heading))
            self.path = path
            self.heading = (f"[[{name}]]" if self.listed else f"[{name}]") + f"{remarks}\n"


def _keep_title_first(old: list[Section], new: list[Section]) -> None:
    """Move a list's title to its new first section.

    A title is a comment that stands alone above the first section, where no other section has one.
    """
    if old and new and not any("#" in section.gap for section in old[1:]):
        old[0].gap, new[0].gap = new[0].gap, old[0].gap


def split(text: str) -> Section:
    """The root section of a text, which must be valid TOML with LF line ends."""
    root = current = Section(gap="")
    latest = {root.path: root}
    between: list[str] = []  # the comments and blank lines since the last key
    for line in syntax.statements(text if text.endswith("\n") or not text else text + "\n"):
        if not line.strip() or line.lstrip().startswith("#"):
            between.append(line)
            continue
        if line.lstrip().startswith("["):
            below, gap, above = _share_out(between)
            current.body += below
            current = Section(_path(line), line.lstrip().startswith("[["), gap, above, line)
            latest[current.path[:-1]].children.append(current)
            latest[current.path] = current
        else:
            current.body += "".join(between) + line
        between = []
    below = "".join(takewhile(str.strip, between))
    current.body += below
    root.end = "".join(between).removeprefix(below)
    return root


def _share_out(lines: list[str]) -> tuple[str, str, str]:
    """The lines in three parts: those of the keys above, of neither, and of the heading below."""
    blanks = [index for index, line in enumerate(lines) if not line.strip()]
    if blanks:
        start, stop = blanks[0], blanks[-1] + 1
    else:
        start = stop = len(list(takewhile(_DISABLED_KEY.match, lines)))
    return "".join(lines[:start]), "".join(lines[start:stop]), "".join(lines[stop:])


def _path(heading: str) -> tuple[str, ...]:
    """The names in a heading, such as ("branch", "element") for [[branch.element]]."""
    path: tuple[str, ...] = ()
    table: Any = tomllib.loads(heading)
    while isinstance(table, dict) and table:
        ((name, table),) = table.items()
        path += (name,)
    return path
