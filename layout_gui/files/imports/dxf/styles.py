"""A drawing's layers and linetypes, as they apply to an entity inside any number of blocks."""

import re
from typing import Any, NamedTuple

# For files that use a standard linetype without giving its pattern. ISO 01 is the continuous one.
_DASHED_NAME = re.compile(r"cent(er|re)|hidden|dash|dot|phantom|divide|border|iso(0[2-9]|1[0-5])w", re.I)
_DASH_LENGTH_CODE = 49  # the group code of one length in a linetype's pattern


class Style(NamedTuple):
    """The layer that an entity is drawn on, and whether its line is dashed."""

    layer: str
    dashed: bool


class Styles:
    """The layers and linetypes of a drawing. Names are compared without their case, as CAD does."""

    def __init__(self, document: Any) -> None:
        self._entries = {layer.dxf.name.lower(): layer for layer in document.layers}
        self._gapped = {each.dxf.name.lower() for each in document.linetypes if _has_gaps(each)}
        self._spellings: dict[str, list[str]] = {}

    def of(self, entity: Any, insert: Style | None) -> Style:
        """An entity's style, given that of the insert which holds it, if any.

        In a block, layer 0 stands for the insert's layer, and BYBLOCK for the insert's linetype.
        """
        layer = insert.layer if insert and entity.dxf.layer == "0" else self._named(entity.dxf.layer)
        linetype = entity.dxf.linetype.lower()
        if linetype == "byblock":
            return Style(layer, bool(insert and insert.dashed))
        if linetype == "bylayer" and layer.lower() in self._entries:
            linetype = self._entries[layer.lower()].dxf.linetype.lower()
        return Style(layer, linetype in self._gapped or bool(_DASHED_NAME.search(linetype)))

    def is_frozen(self, layer: str) -> bool:
        entry = self._entries.get(layer.lower())
        return entry is not None and entry.is_frozen()

    def is_hidden(self, layer: str) -> bool:
        entry = self._entries.get(layer.lower())
        return entry is not None and (entry.is_frozen() or entry.is_off())

    def notes(self) -> list[str]:
        return [
            f"The layers {' and '.join(spellings)} are one layer, as in CAD."
            for spellings in self._spellings.values()
            if len(spellings) > 1
        ]

    def _named(self, layer: str) -> str:
        """The first spelling of a layer's name that was met. Any other is kept for `notes`."""
        spellings = self._spellings.setdefault(layer.lower(), [])
        if layer not in spellings:
            spellings.append(layer)
        return spellings[0]


def _has_gaps(linetype: Any) -> bool:
    """Whether a linetype's pattern has a negative length, which lifts the pen."""
    return any(tag.code == _DASH_LENGTH_CODE and tag.value < 0 for tag in linetype.pattern_tags.tags)
