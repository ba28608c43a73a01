"""A TOML array as entries, each with its own comments, so that they can change one by one."""

import re
from dataclasses import dataclass, field

from layout_gui.files.design_file import syntax


@dataclass
class ArrayEntry:
    """One value of an array, with the comments above it and beside it."""

    value: str  # as it is typed
    above: list[str] = field(default_factory=list)
    beside: str = ""


@dataclass
class Array:
    """A TOML array with its comments and its indentation."""

    entries: list[ArrayEntry] = field(default_factory=list)
    indent: str | None = None  # None for an array on one line
    opening: str = ""  # the comment beside its opening bracket
    closing: list[str] = field(default_factory=list)  # those above its closing one

    def text(self) -> str:
        if self.indent is None:
            return f"[{', '.join(entry.value for entry in self.entries)}]"
        lines = []
        for entry in self.entries:
            lines += [*entry.above, f"{entry.value},{entry.beside}"]
        inside = "".join(f"{self.indent}{line}\n" for line in lines + self.closing)
        return f"[{self.opening}\n{inside}]"


def split(text: str) -> Array:
    """The entries and comments of an array's text, which must be valid from bracket to bracket."""
    inside = text.strip()[1:-1] + ","
    array = Array()
    if indent := re.search(r"\n([ \t]*)[^\s,]", inside):
        array.indent = indent[1]
    elif "\n" in inside:
        array.indent = "    "
    start = 0
    on_fresh_line = False
    for token in syntax.outermost(inside):
        if token[0][0] in "\"'":
            continue
        before = inside[start : token.start()]
        start = token.end()
        if before.strip():
            array.entries.append(ArrayEntry(before.strip(), array.closing))
            array.closing = []
            on_fresh_line = False
        if token[0] == "\n":
            on_fresh_line = True
        elif token[0] != ",":
            spaced = (before[len(before.rstrip()) :] or " ") + token[0]
            if on_fresh_line:
                array.closing.append(token[0])
            elif array.entries:
                array.entries[-1].beside = spaced
            else:
                array.opening = spaced
    return array
