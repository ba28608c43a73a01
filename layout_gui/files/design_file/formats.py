"""Which format a design's file needs: the lowest one whose release reads it, and reads it rightly."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from layout_gui.design.plain import FORMAT
from layout_gui.files.design_file import format_1, format_2
from layout_gui.files.design_file.syntax import plain_word


class ReleasedFormat(NamedTuple):
    """The keys and values that one frozen version of the file format knows."""

    keys: Mapping[tuple[str, str], str]  # the keys and nested tables of each table and kind
    reads_value: Callable[[str, Any], bool]  # whether a key may have a single value

    def holds(self, data: dict[str, Any], table: str = "design") -> bool:
        """Whether a program that knows only this format reads this TOML data rightly."""
        values = {plain_word(name): value for name, value in data.items()}
        known = self.keys.get((table, plain_word(str(values.get("kind", "")))))
        if known is None or not values.keys() <= set(known.split()):
            return False
        return all(self._holds_value(name, value) for name, value in values.items())

    def _holds_value(self, name: str, value: Any) -> bool:
        if isinstance(value, list):
            return all(self._holds_value(name, item) for item in value)
        if isinstance(value, dict):
            return self.holds(value, name)
        return self.reads_value(name, value)


RELEASED = {
    1: ReleasedFormat(format_1.KEYS, format_1.reads_value),
    2: ReleasedFormat(format_2.KEYS, format_2.reads_value),
}


def lowest_for(data: dict[str, Any]) -> int:
    """The number of the lowest format that holds this TOML data."""
    return next((number for number, released in RELEASED.items() if released.holds(data)), FORMAT)
