"""Turns the bytes of a design file into TOML data, however an editor has saved them."""

import codecs
import re
import tomllib
from typing import Any

from layout_gui.design.keys import DesignError
from layout_gui.files.design_file import slips, syntax

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SNIFFED = 400  # bytes, whose zeros tell UTF-16 that has no byte-order mark


def decode(data: bytes) -> str:
    """The text of a file in UTF-8, UTF-16, UTF-32 or else Windows-1252.

    Only UTF-32 needs a byte-order mark.
    """
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    head = data[:_SNIFFED]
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
            text = re.sub(r"\r(?!\r*\n)", "\n", text)
            text = re.sub(r"\r+\n", "\r\n", text)
            return text.lstrip("\ufeff").rstrip("\x1a")
    raise DesignError("it is not text in UTF-8, UTF-16 or Windows-1252")


def _refuse_other_code_pages(data: bytes, text: str) -> None:
    """Refuse text that decodes as Windows-1252 but is in another encoding.

    Nearly any bytes decode so, but no Western text has UTF-8 in it, or whole words outside ASCII.
    """
    runs = (run for run in re.finditer(r"ƒ.ƒ|[^\0-\x7f]{4,}", text) if len(set(run[0])) > 1)
    foreign = re.search(rb"[\xc3\xd0\xd1][\x80-\xbf]|\xe2\x80|\xc2[\xb0\xb5]", data) or next(runs, None)
    if foreign:
        line = text.count("\n", 0, foreign.start()) + 1
        raise DesignError(
            f"line {line} is in a mix of encodings, or in one that cannot be told; save it as UTF-8"
        )


def parse(text: str) -> dict[str, Any]:
    """The data of a TOML text. Slips that are valid TOML with another meaning are refused too."""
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
    """Refuse a decimal comma in the list of frequencies.

    [31,3, 38, 45] is valid TOML, but its author meant three frequencies and not four.
    """
    bare = syntax.STRINGS_AND_COMMENTS.sub(lambda match: '""' + "\n" * match[0].count("\n"), text)
    for match in re.finditer(r"frequencies\s*=\s*\[([^\]]*)\]", bare, re.I):
        listed = match[1]
        if not re.search(r"\d,\d", listed):
            continue
        pairs = re.findall(r"(?<![\d.])(\d+),(?=(\d+)(?![\d.]))", listed)
        spaced = re.search(r",\s+\S", listed)
        # A list with no spaces may simply run downward, as [720,661,602] does.
        if any(int(after) < int(before) and (spaced or len(after) < 3) for before, after in pairs):
            line = bare.count("\n", 0, match.start()) + 1
            raise DesignError(
                f"line {line}: frequencies = [{listed.strip()[:60]}] seems to have a decimal comma "
                "without quotes; write decimals with a point, and a space after each value's comma"
            )
