"""What the readers of models share: their limits, and the types of their progress and results."""

from collections.abc import Callable

from layout_gui.design.keys import DesignError
from layout_gui.geometry.vectors import Array

MOST_TRIANGLES = 2_000_000
LARGEST_FILE = 600_000_000  # bytes; about that many triangles as text
Progress = Callable[[float], None]  # gets the share that is done, or 0 if that is unknown; it may raise
Named = list[tuple[str, Array]]  # the corners of each part's triangles


def refuse_too_many(count: int) -> None:
    """Raise `DesignError` if a model has more triangles than the limit."""
    if count > MOST_TRIANGLES:
        raise DesignError(
            f"it has {count:,} triangles, and the limit is {MOST_TRIANGLES:,}. "
            "Export it more coarsely, or without its screws and threads"
        )
