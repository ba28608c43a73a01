"""Quoted values of a file that can be read two ways. A saved design must open, so these are pointed out."""

from typing import Any, NamedTuple


class Doubt(NamedTuple):
    """A value of one record that could be read two ways, and the message that says so."""

    handle: str
    attribute: str
    value: Any  # as it was read; the doubt is over once the design has another
    message: str
