"""Turns the bytes of a DXF file into a document, mending only what cannot change its geometry.

ezdxf's own recovery is not used, since it reads 10,5 as 10 and takes half a file for the whole.
"""

import contextlib
import io
import logging
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from layout_gui.design.keys import DesignError
from layout_gui.files.design_file import text as file_text

LARGEST_DXF = 50_000_000  # bytes; a file of this size is refused
_BINARY = b"AutoCAD Binary DXF"
_R12 = "AC1009"  # as $ACADVER gives it
_R2000 = "AC1015"
_PADDING = b"\0\x1a \t\r\n"
_NAME_CODES = (2, 6, 8)  # of a table's entry or a block, of a linetype, and of a layer
_CUT_SHORT = "it is damaged: it ends before its EOF mark, so it was cut short"
_COMMENT_CODE = 999
_LONGEST_LINE_END = 8  # bytes: CR and LF in UTF-32
_CODE_PAGE_WITHIN = 20_000  # characters from the start of the file
_FIRST_SECTION_WITHIN = 100_000  # characters from the start of the file


def load(path: Path) -> tuple[Any, list[str]]:
    """The document, and a note on each repair."""
    with path.open("rb") as file:
        data = file.read(LARGEST_DXF)
    if len(data) >= LARGEST_DXF:
        raise DesignError(f"it reaches the limit of {LARGEST_DXF // 10**6} MB; export only the outlines")
    if data.startswith(b"AC10"):
        raise DesignError("it is a DWG file; save it as DXF")
    text = None if data.startswith(_BINARY) else _text(data)
    from ezdxf.document import Drawing
    from ezdxf.lldxf.tagger import binary_tags_loader

    logging.getLogger("ezdxf").setLevel(logging.CRITICAL)
    mender = _Mender()
    tags = mender.tags(binary_tags_loader(data) if text is None else _text_tags(text))
    has_subclasses = b"AcDbEntity" in data if text is None else "AcDbEntity" in text
    try:
        document = Drawing.load(_as_r2000_or_later(tags) if has_subclasses else tags)
    except DesignError:
        raise
    except Exception as error:  # damaged files bring out all kinds of exception
        if not (b"EOF" in data if text is None else "\nEOF" in text):
            raise DesignError(_CUT_SHORT) from None
        cause = " ".join(str(error).split())[:200] or type(error).__name__
        raise DesignError(f"it is damaged: {cause}") from None
    # ezdxf fills in a header where the file has none.
    if not mender.has_units:
        document.header["$INSUNITS"] = 0
    notes = list(dict.fromkeys(mender.notes))
    if text is not None and re.search(r"^EOF\n.*\S", text, re.M | re.S):
        notes.append("The text after the file's EOF mark is not read.")
    elif len(data) - len(data.rstrip(_PADDING)) > _LONGEST_LINE_END:
        notes.append("The padding at the end of the file is ignored.")
    return document, notes


def _text(data: bytes) -> str:
    """The text of a DXF file, decoded by its own code page if need be, with each line stripped."""
    is_wide = b"\0" in data[:20]  # UTF-16 or UTF-32, whose own zeros are no padding
    data = data if is_wide else data.rstrip(_PADDING)
    try:
        text = file_text.decode(data)
    except DesignError:
        text = data.decode("latin-1")
    code_page = re.search(r"\$DWGCODEPAGE\s+3\s+ANSI_(\d+)", text[:_CODE_PAGE_WITHIN], re.I)
    if code_page and not is_wide and data[:3].isascii() and not _is_utf_8(data):
        with contextlib.suppress(LookupError, UnicodeError):
            text = data.decode(f"cp{code_page[1]}")
    text = "\n".join(line.strip() for line in re.split(r"\r+\n?|\n", text.rstrip()))
    if not re.search(r"^0\n+SECTION", text[:_FIRST_SECTION_WITHIN], re.M):
        raise DesignError("it is not a DXF file")
    return text


def _is_utf_8(data: bytes) -> bool:
    return data.decode("utf-8", "replace").encode() == data


def _text_tags(text: str) -> Iterator[Any]:
    """The tags of a DXF text, without comments. A number with a comma is refused."""
    from ezdxf.lldxf.tagger import ascii_tags_loader
    from ezdxf.lldxf.types import tag_type

    body = text.lstrip()
    blank_lines = len(text) - len(body)
    for count, tag in enumerate(ascii_tags_loader(io.StringIO(body), skip_comments=False), 1):
        if "," in tag.value and tag_type(tag.code) in (float, int):
            raise DesignError(
                f"line {blank_lines + 2 * count} has a comma in the number {tag.value[:40]}; "
                "export the drawing again with a decimal point"
            )
        if tag.code != _COMMENT_CODE:
            yield tag


class _Mender:
    """A filter of tags that adds missing ENDSEC and EOF marks, and decodes the escapes in names."""

    def __init__(self) -> None:
        self.notes: list[str] = []
        self.has_units = False

    def tags(self, tags: Iterable[Any]) -> Iterator[Any]:
        from ezdxf.lldxf.types import DXFTag

        in_section = has_entities = False
        for tag in tags:
            mark = tag.value if tag.code == 0 else None
            if mark in ("SECTION", "EOF") and in_section:
                self.notes.append(
                    "A section of the file lacks its ENDSEC mark; check that nothing is missing."
                )
                yield DXFTag(0, "ENDSEC")
            if mark in ("SECTION", "ENDSEC"):
                in_section = mark == "SECTION"
            elif mark and mark != "EOF" and not in_section:
                raise ValueError(f"'{mark[:40]}' stands outside any section")
            has_entities |= tag.code == 2 and tag.value == "ENTITIES"
            self.has_units |= tag.code == 9 and tag.value == "$INSUNITS"
            is_escaped = tag.code in _NAME_CODES and "\\" in tag.value
            yield DXFTag(tag.code, _unescaped(tag.value)) if is_escaped else tag
            if mark == "EOF":
                return
        # Only the end of a section shows that its last entity is whole.
        if in_section or not has_entities:
            raise DesignError(_CUT_SHORT)
        self.notes.append("The file lacks its EOF mark; check that nothing is missing.")
        yield DXFTag(0, "EOF")


def _as_r2000_or_later(tags: Iterable[Any]) -> Iterator[Any]:
    """The tags with a header that claims at least version R2000.

    Told of R12 or of no version, ezdxf drops the layer and the closed flag of splines and LWPOLYLINEs.
    """
    from ezdxf.lldxf.types import DXFTag

    header = [DXFTag(2, "HEADER"), DXFTag(9, "$ACADVER"), DXFTag(1, _R2000)]
    # The file's own header, and the version in it, take the place of these.
    yield from (DXFTag(0, "SECTION"), *header, DXFTag(0, "ENDSEC"))
    previous = None
    for tag in tags:
        if previous == (0, "SECTION") and tag == header[0]:
            yield from header
        else:
            yield DXFTag(1, _R2000) if previous == header[1] and tag.value <= _R12 else tag
        previous = tag


def _unescaped(name: str) -> str:
    r"""A name with its escapes decoded.

    Letters outside the file's code page are written as \U+0421, or as \M+18A4F in Asian drawings.
    """
    from ezdxf.lldxf.encoding import decode_mif_to_unicode

    name = re.sub(r"\\[Uu]\+([0-9A-Fa-f]{4})", lambda found: chr(int(found[1], 16)), name)
    # A rare letter takes two escapes, which are the halves of a UTF-16 pair.
    return decode_mif_to_unicode(name).encode("utf-16", "surrogatepass").decode("utf-16", "replace")
