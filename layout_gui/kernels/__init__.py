"""The two loops that numba compiles, and the keeping and loading of their machine code."""

from collections.abc import Callable
from typing import Any

Kernel = Callable[..., Any]
NAMES = RADIATING, SEARCHING = "radiating", "searching"  # of their modules
loaded: dict[str, Kernel] = {}  # asking here imports nothing
