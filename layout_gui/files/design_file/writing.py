"""From a `Design` to the text of its file, keeping the comments and order of the file that it came from."""

import os
import tomllib
from contextlib import suppress

import tomlkit

from layout_gui.design.keys import DesignError
from layout_gui.design.model import Design
from layout_gui.files.atomic import write_atomically
from layout_gui.files.design_file import content, formats, links, merging, reading, sections, syntax


def write_file(design: Design, path: str | os.PathLike[str]) -> str:
    """Save a design, and return the text that was written."""
    text = to_text(links.relative(design, path))
    data = text.encode("utf-8")
    if len(data) > reading.LARGEST_FILE:
        raise DesignError(
            f"{path}: the design is larger than the limit of {reading.LARGEST_FILE // 10**6} MB"
        )
    write_atomically(path, data)
    return text


def to_text(design: Design) -> str:
    """The text of a design's file.

    The text that it was read from is edited where that reads back as the same design. Otherwise the file is
    written afresh, with the old comments at its top.
    """
    if design.text:
        # tomlkit cannot edit every arrangement of keys that TOML allows. Values matter more than comments.
        with suppress(ValueError, TypeError, KeyError, tomlkit.exceptions.TOMLKitError):
            before = reading.read_text(design.text)
            if before == design:
                return design.text
            root = sections.split(design.text.replace("\r\n", "\n"))
            _follow_switch(root, before, design)
            text = _merged(root, design)
            if reading.read_text(text) == design:
                return text.replace("\n", "\r\n") if "\r\n" in design.text else text
    comments = "".join(f"{comment}\n" for comment in syntax.comments(design.text))
    return comments + _merged(sections.split(""), design)


def _merged(root: sections.Section, design: Design) -> str:
    """The text of `root`, brought up to date with a design.

    It is in the lowest format that holds it, so that older releases open what they could have written.
    """
    merging.merge_section(root, content.of_design(design))
    if (needed := formats.lowest_for(tomllib.loads(root.text()))) > 1:
        keys = tomlkit.parse(root.body)
        merging.set_key(keys, "format", content.FORMAT, needed)
        root.body = tomlkit.dumps(keys)
    return root.text()


def _follow_switch(root: sections.Section, before: Design, after: Design) -> None:
    """Swap the top-level tables with those of the configuration that is now on show, if it changed."""
    listed = root.named("configuration")
    if not listed or not after.configurations:
        return
    wanted = content.of_design(after).tables["configuration"]
    assert isinstance(wanted, list)
    indices = content.sources([tomllib.loads(section.body) for section in listed], wanted)
    was = _on_show(before)
    now = indices[_on_show(after)]
    if now is not None and now != was:
        listed[was].children = [child for child in root.children if child not in listed]
        root.children = listed[now].children + listed
        listed[now].children = []


def _on_show(design: Design) -> int:
    """The index of the configuration on show, which is the one that holds no design of its own."""
    return [configuration.design for configuration in design.configurations].index(None)
