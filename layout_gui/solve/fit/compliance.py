"""Holds a solver's trial layouts to the requirements that are live."""

from collections.abc import Iterator
from typing import NamedTuple

from layout_gui.analysis.figures import limits
from layout_gui.analysis.figures.limits import Limit
from layout_gui.analysis.figures.paths import AnalysedPath
from layout_gui.analysis.result import Layout


class MissedLimit(NamedTuple):
    """A limit that a path exceeds, with the path's worst figure in the band."""

    path: str
    limit: Limit
    worst: float

    @property
    def excess(self) -> float:
        return self.limit.excess(self.worst)


class Compliance:
    """The limits that a search's trial layouts have to meet.

    A stated requirement always holds. A default holds only where the design meets it to begin with.
    """

    def __init__(self, start: Layout) -> None:
        missed = [miss for path in start.paths for miss in _misses_on(path)]
        self._waived = {(miss.path, miss.limit.name) for miss in missed if not miss.limit.is_stated}

    def misses(self, paths: list[AnalysedPath]) -> Iterator[MissedLimit]:
        """The limits that these paths exceed, apart from the waived defaults."""
        for path in paths:
            yield from (miss for miss in _misses_on(path) if (miss.path, miss.limit.name) not in self._waived)


def _misses_on(path: AnalysedPath) -> Iterator[MissedLimit]:
    for limit in limits.live_on(path):
        worst = float(getattr(path.performance, limit.name).max())
        if limit.binds and not limit.allows(worst):
            yield MissedLimit(path.name, limit, worst)
