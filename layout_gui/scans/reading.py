"""From a file of any known form to a scan."""

import codecs
import math
import os
import stat

import numpy as np

from layout_gui.errors import DesignError
from layout_gui.scans import columns, grasp
from layout_gui.scans.scan import LARGEST_FILE, Given, MissingScanOption, Scan, ScanGrid

_GREATEST_FIELD = 1e100  # well short of where powers would overflow
_WIDEST = 90.001  # degrees; a right angle, with room for rounding


def _text_of(path: str) -> str:
    """The text of a file, with plain line ends. Only numbers matter, so any code page will do."""
    try:
        status = os.stat(path)
        if not stat.S_ISREG(status.st_mode):
            raise DesignError("it is not a file")
        if status.st_size > LARGEST_FILE:
            raise DesignError(f"it is larger than the limit of {LARGEST_FILE // 10**6} MB")
        with open(path, "rb") as file:
            data = file.read()
    except OSError as error:
        raise DesignError(f"it cannot be read: {error.strerror}") from None
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise DesignError("it is a spreadsheet's own file, or an archive; save the scan as CSV")
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        text = data.decode("utf-32", "replace")
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = data.decode("utf-16", "replace")
    elif data[:400].count(0) > 100:
        text = data.decode("utf-16-le" if data[0] else "utf-16-be", "replace")
    else:
        try:
            text = data.decode("utf-8-sig")
        except UnicodeDecodeError:
            text = data.decode("latin-1").replace("\x85", " ")
    if not text.strip():
        raise DesignError("it is empty")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def _one(path: str, given: Given) -> Scan:
    """The scan in one file of any known form. An error's message starts with the path."""
    try:
        text = _text_of(path)
        if grasp.is_grid(text):
            scan = grasp.read_grid(text, given)
        elif grasp.is_cuts(text):
            scan = grasp.read_cuts(text, given)
        else:
            scan = columns.read(text, given)
        if not 0 < np.abs(scan.co.values).max() < _GREATEST_FIELD:
            raise DesignError("its field is zero everywhere, or beyond all measure")
        if scan.is_far and max(np.abs(scan.co.x).max(), np.abs(scan.co.y).max()) > _WIDEST:
            raise DesignError("its angles reach past 90°; is its unit right?")
    except MissingScanOption as error:
        error.args = (f"{path}: {error}",)
        raise
    except DesignError as error:
        raise DesignError(f"{path}: {error}") from None
    return scan


def read(path: str, given: Given, cross: str | None = None) -> Scan:
    """The scan in a file, with the cross-polar field from the file `cross`. Raises `DesignError`.

    A cross-polar file that does not give its frequency is read at the co-polar one's.
    """
    scan = _one(path, given)
    if cross is not None:
        try:
            other = _one(cross, given)
        except MissingScanOption:
            other = _one(cross, given._replace(frequency=scan.frequency))
        if other.is_far != scan.is_far:
            raise DesignError(f"{cross}: it has to be a {'far' if scan.is_far else 'near'} field too")
        if not math.isclose(other.frequency, scan.frequency, rel_tol=1e-4):
            raise DesignError(
                f"{cross}: it is at {other.frequency:g} GHz, and the co-polar scan at {scan.frequency:g}"
            )
        scan = scan._replace(cross=other.co)
    if not given.conjugate:
        return scan
    return scan._replace(co=_conjugated(scan.co), cross=scan.cross and _conjugated(scan.cross))


def _conjugated(grid: ScanGrid) -> ScanGrid:
    return grid._replace(values=grid.values.conj())
