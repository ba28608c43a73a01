"""Turns the bytes of a design file into TOML data, however an editor has saved them."""

import codecs
import re
import tomllib
from typing import Any

from layout_gui.design.keys import DesignError
from layout_gui.files.design_file import slips, syntax

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def decode(data: bytes) -> str:
    """UTF-8, UTF-16 or UTF-32, with or without a byte-order mark; otherwise Windows-1252."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    head = data[:400]
    if encoding is None and head.count(0) > len(head) // 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    for name in [encoding] if encoding else ["utf-8", "cp1252"]:
        try:
            text = data.decode(name)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            if name == "cp1252":
                _refuse_other_code_pages(data, text)
            # A lone CR ends a line on old Macs, and DOS tools may end a file with Ctrl-Z.
            return (
                re.sub(r"\r+\n", "\r\n", re.sub(r"\r(?!\r*\n)", "\n", text)).lstrip("\ufeff").rstrip("\x1a")
            )
    raise DesignError("it is not text in UTF-8, UTF-16 or Windows-1252")


def _refuse_other_code_pages(data: bytes, text: str) -> None:
    """Any bytes are Windows-1252, but no Western text has UTF-8 in it, or whole words outside ASCII."""
    runs = (run for run in re.finditer(r"ƒ.ƒ|[^\0-\x7f]{4,}", text) if len(set(run[0])) > 1)
    found = re.search(rb"[\xc3\xd0\xd1][\x80-\xbf]|\xe2\x80|\xc2[\xb0\xb5]", data) or next(runs, None)
    if found:
        line = text.count("\n", 0, found.start()) + 1
        raise DesignError(
            f"line {line} is in a mix of encodings, or in one that cannot be told; save it as UTF-8"
        )


def parse(text: str) -> dict[str, Any]:
    try:
        data = tomllib.loads(text)
    except RecursionError:
        raise DesignError("broken TOML: it is nested too deeply") from None
    except ValueError as error:
        raise DesignError(slips.explain(str(error), text)) from None
    if refusal := slips.garbled_path(text):
        raise DesignError(refusal)
    _refuse_split_frequencies(text)
    return data


def _refuse_split_frequencies(text: str) -> None:
    """[31,3, 38, 45] is valid TOML, but its author meant three frequencies and not four."""
    bare = syntax.STRINGS_AND_COMMENTS.sub(lambda found: '""' + "\n" * found[0].count("\n"), text)
    for found in re.finditer(r"frequencies\s*=\s*\[([^\]]*)\]", bare, re.I):
        listed = found[1]
        if not re.search(r"\d,\d", listed):
            continue
        pairs = re.findall(r"(?<![\d.])(\d+),(?=(\d+)(?![\d.]))", listed)
        spaced = re.search(r",\s+\S", listed)
        # A list with no spaces may simply run downward, as [720,661,602] does.
        if any(int(after) < int(before) and (spaced or len(after) < 3) for before, after in pairs):
            line = bare.count("\n", 0, found.start()) + 1
            raise DesignError(
                f"line {line}: frequencies = [{listed.strip()[:60]}] seems to have a decimal comma "
                "without quotes; write decimals with a point, and a space after each value's comma"
            )
