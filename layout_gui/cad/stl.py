"""STL, as bytes or as text. Every triangle is accounted for, so that a damaged file loses no wall unseen."""

import codecs
import re

import numpy as np

from layout_gui.cad.limits import Named, Progress, refuse_too_many
from layout_gui.design.keys import DesignError

_HEAD = 84  # bytes of a binary file: 80 of text, and then the count of triangles
_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("colour", "<u2")])
_CHUNK = 2_000_000  # bytes of text between two reports
_SOLID = re.compile(rb"solid[ \t]*([^\r\n]*)")
_VERTEX = re.compile(rb"vertex\s+(\S+\s+\S+\s+\S+)\s+(?=vertex|end)")


def binary_count(head: bytes, size: int) -> int | None:
    """The number of triangles, if the start and the size of a file are those of a binary STL."""
    if len(head) < _HEAD:
        return None
    count = int.from_bytes(head[80:_HEAD], "little")
    spare_bytes = size - _HEAD - count * _FACET.itemsize
    return count if 0 <= spare_bytes < _FACET.itemsize else None


def read(data: bytes, progress: Progress) -> Named:
    """The name and the triangles of each solid of an STL file, in its own unit. Raises `DesignError`."""
    if (count := binary_count(data, len(data))) is not None:
        return [("", np.frombuffer(data, _FACET, count, _HEAD)["corners"].astype(float))]
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        data = data.decode("utf-16", "replace").encode()
    if b"\0" in data[:1000] and len(data) >= _HEAD:
        promised = int.from_bytes(data[80:_HEAD], "little")
        there = (len(data) - _HEAD) // _FACET.itemsize
        raise DesignError(
            f"it is damaged, or no STL file: it promises {promised:,} triangles, and holds {there:,}"
        )
    data = data.removeprefix(codecs.BOM_UTF8).lstrip()
    if data[:5].lower() != b"solid":
        raise DesignError("it is neither a STEP nor an STL file")
    return _read_text(data, progress)


def _read_text(data: bytes, progress: Progress) -> Named:
    text = data.lower()
    solids = []
    start = 0
    refuse_too_many(text.count(b"endfacet"))
    while heading := _SOLID.search(text, start):
        name = data[heading.start(1) : heading.end(1)].decode(errors="replace").strip()
        if (end := text.find(b"endsolid", heading.end())) < 0:
            raise DesignError("it is damaged: it stops short of its 'endsolid'")
        rows = [np.empty(0)]
        at = heading.end()
        while at < end:
            progress(at / len(text))
            stop = text.find(b"endfacet", min(at + _CHUNK, end), end)
            stop = end if stop < 0 else stop + len(b"endfacet")
            rows.append(_numbers(text[at:stop]))
            at = stop
        solids.append((name, np.concatenate(rows).reshape(-1, 3, 3)))
        closing = _SOLID.match(text, end + len(b"end"))
        start = closing.end() if closing else len(text)
    if b"vertex" in text[start:]:
        raise DesignError("it is damaged: it has triangles after its last 'endsolid'")
    return solids


def _numbers(text: bytes) -> np.ndarray:
    """The coordinates of all corners in some whole facets, as one flat array."""
    words = b" ".join(_VERTEX.findall(text)).replace(b",", b".").split()
    if len(words) != 9 * text.count(b"endfacet") or text.count(b"facet") != 2 * text.count(b"endfacet"):
        raise DesignError("it is damaged: one of its facets has not three corners")
    try:
        return np.array(words, dtype=float)
    except ValueError:
        raise DesignError("it is damaged: a corner has something else than three numbers") from None
