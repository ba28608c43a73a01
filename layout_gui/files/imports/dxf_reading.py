"""Reads the curves that a DXF file shows, with blocks expanded, in the drawing's own units."""

import os
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from layout_gui.design.keys import DesignError
from layout_gui.files.imports.dxf import curves, loading
from layout_gui.files.imports.dxf.blocks import BlockReader, Contents, Curve
from layout_gui.files.imports.dxf.styles import Styles
from layout_gui.reports.formats import counted

# The units, by the value of the header's $INSUNITS.
_UNIT_CODES = {1: "inch", 2: "foot", 4: "mm", 5: "cm", 6: "m", 9: "mil", 13: "µm", 14: "dm"}
_LEVEL_WITHIN = 1e-4  # of the drawing's size; curves that spread further along z get a note


@dataclass(frozen=True)
class Drawing:
    """The curves of a DXF file by layer, in x and y and in the file's own unit."""

    layers: dict[str, list[Curve]]
    hidden: frozenset[str]  # the layers that the drawing has off or frozen
    unit: str | None  # a key of `drawings.UNITS`; None where the file does not say
    notes: tuple[str, ...]  # what was repaired or left out


def read_dxf(path: str | os.PathLike[str], progress: Callable[[float], None] = lambda share: None) -> Drawing:
    """The drawing in a DXF file. A file that cannot be read, or has no curves, is a `DesignError`."""
    try:
        document, repairs = loading.load(Path(path))
        styles = Styles(document)
        contents, space_notes = _drawn_space(document, BlockReader(styles, progress))
    except DesignError as error:
        raise DesignError(f"{path}: {error}") from None
    except OSError as error:
        raise DesignError(f"{path}: it cannot be read: {error.strerror}") from None
    layers: dict[str, list[Curve]] = {}
    for curve in contents.curves:
        layers.setdefault(curve.layer, []).append(curve._replace(points=curve.points[:, :2]))
    return Drawing(
        layers=layers,
        hidden=frozenset(filter(styles.is_hidden, layers)),
        unit=_UNIT_CODES.get(document.header.get("$INSUNITS", 0)),
        notes=(*repairs, *space_notes, *styles.notes(), *_contents_notes(contents)),
    )


def _drawn_space(document: Any, reader: BlockReader) -> tuple[Contents, list[str]]:
    """The contents of model space, or else of the first sheet with curves, and notes on the choice."""
    sheets = sorted(
        (layout for layout in document.layouts if not layout.is_modelspace and _may_hold_curves(layout)),
        key=lambda sheet: not sheet.is_active_paperspace,
    )
    contents = reader.contents(document.modelspace())
    notes = []
    while sheets and not contents.curves:
        sheet = sheets.pop(0)
        earlier = contents
        contents = reader.contents(sheet)
        contents.skipped.update(earlier.skipped)
        contents.clipped += earlier.clipped
        notes = [f"Model space has no curves, so they are read from the sheet {sheet.name}, at its scale."]
    if not contents.curves:
        holds = "only curves that XCLIP hides" if contents.clipped else _listed(contents.skipped) or "nothing"
        raise DesignError(f"it shows no lines, arcs or splines; it holds {holds}")
    if sheets:
        notes.append(f"Left out: what is drawn in paper space, on {', '.join(each.name for each in sheets)}.")
    return contents, notes


def _may_hold_curves(layout: Any) -> bool:
    return any(entity.dxftype() == "INSERT" or curves.is_curve(entity) for entity in layout)


def _listed(counts: Counter[str]) -> str:
    return ", ".join(f"{count} {kind}" for kind, count in counts.items())


def _contents_notes(contents: Contents) -> list[str]:
    notes = []
    if contents.skipped:
        notes.append(f"Left out, since they draw no outline: {_listed(contents.skipped)}.")
    if contents.clipped:
        notes.append(
            f"Left out: what XCLIP hides of {counted(contents.clipped, 'curve')}. A cut loop is open."
        )
    extents = np.ptp(np.concatenate([curve.points for curve in contents.curves]), axis=0)
    if extents[2] > _LEVEL_WITHIN * extents.max():
        notes.append(
            "The curves do not lie in one level plane; they are taken as seen along the drawing's z."
        )
    return notes
