"""The beam alone, for scripts that sweep frequency."""

from collections.abc import Sequence

import numpy as np

from layout_gui.beams.gaussian_beam import Beams
from layout_gui.beams.routes import route_named
from layout_gui.design.keys import DesignError, in_full
from layout_gui.design.model import HIGHEST_FREQUENCY, LOWEST_FREQUENCY, Design
from layout_gui.geometry.vectors import Array

MOST_TRACED = 1_000_000  # frequencies


class Trace:
    """The Gaussian beam of one path, at any frequencies.

    Its arrays run over frequency, under the report's keys: `elements["M3"]["w"]`, `secondary["edge_taper"]`.
    """

    def __init__(self, design: Design, frequencies: Sequence[float], path: str) -> None:
        try:
            values = np.array(frequencies, dtype=float, ndmin=1)
        except (TypeError, ValueError):
            raise DesignError("frequencies must be a list of numbers, in GHz") from None
        if values.ndim != 1 or not 0 < len(values) <= MOST_TRACED:
            raise DesignError(f"frequencies must be a flat list of 1 to {MOST_TRACED:,} numbers")
        if not LOWEST_FREQUENCY <= values.min() <= values.max() <= HIGHEST_FREQUENCY:
            raise DesignError(
                f"frequencies must lie between {in_full(LOWEST_FREQUENCY)} "
                f"and {in_full(HIGHEST_FREQUENCY)} GHz"
            )
        self._beams = Beams(route_named(design, path), values)
        self.frequencies: Array = values
        self.coupling: Array = self._beams.coupling

    @property
    def elements(self) -> dict[str, dict[str, Array]]:
        return self._beams.elements

    @property
    def secondary(self) -> dict[str, Array]:
        return self._beams.secondary
