"""The limits that hold on each path: the requirements that a design states, and the defaults."""

import math
from typing import NamedTuple

from layout_gui.analysis.figures.paths import AnalysedPath
from layout_gui.design.model import Design

CROSS_POLAR = "cross_polar"
EFFICIENCY = "aperture_efficiency"
LOSS = "loss"
NOISE = "noise"
SQUINT = "beam_squint"
LIVE = (CROSS_POLAR, LOSS, NOISE, SQUINT)  # each is also the name of a figure of `Performance`

USUAL_CROSS_POLAR = 0.01  # -20 dB, as the design report of ALMA's band 9 asks
USUAL_LOSS = 0.15  # of a signal's power
USUAL_LO_LOSS = 0.5  # of a local oscillator's power
USUAL_NOISE = 30.0  # K, besides what a splitter adds
USUAL_SHARE_OF_IDEAL = 0.9  # of the efficiency that the feed would have through perfect optics
LEAST_USUAL_EFFICIENCY = 0.6  # however poor the feed is
_MOST_INTENDED_NOISE = 1e6  # K; it keeps the limit finite behind a splitter that passes nothing


class Limit(NamedTuple):
    """The bound on one figure: the least for an efficiency, and the most for any other."""

    name: str
    value: float
    is_stated: bool  # by the design or the branch; else it is a default
    binds: bool  # a default only warns, once the design states requirements of its own

    def excess(self, figure: float) -> float:
        """How far a figure is on the wrong side, as a share of this limit. NaN counts as wrong."""
        beyond = self.value - figure if self.name == EFFICIENCY else figure - self.value
        return math.inf if math.isnan(beyond) else beyond / (self.value or 1)

    def allows(self, figure: float) -> bool:
        return self.excess(figure) <= 0


def carries_signal(path: AnalysedPath) -> bool:
    """Whether a path looks at the sky, or belongs to a bench. Any other is a local oscillator's."""
    return path.route.telescope is not None or path.design.telescope is None


def stated_on(path: AnalysedPath) -> dict[str, float]:
    """The stated limits on a path, by name. A local oscillator inherits only the design's limit on loss."""
    branch = path.route.branch
    inherited = _stated(path.design)
    if not carries_signal(path):
        inherited = {name: value for name, value in inherited.items() if name == LOSS}
    return inherited | (branch.requirements.stated if branch and branch.requirements else {})


def live_on(path: AnalysedPath) -> list[Limit]:
    """The limits on the figures that are worked out in every frame of a drag."""
    stated, usual = stated_on(path), _usual(path)
    return [_limit(path, name, stated, usual.get(name)) for name in LIVE if name in stated or name in usual]


def on_efficiency(path: AnalysedPath) -> Limit | None:
    """The limit on a path's aperture efficiency; None for a local oscillator that states none.

    From horn to horn, it is the limit on the coupling by physical optics.
    """
    stated = stated_on(path)
    if EFFICIENCY in stated:
        return _limit(path, EFFICIENCY, stated, None)
    if not carries_signal(path):
        return None
    usual = max(round(USUAL_SHARE_OF_IDEAL * path.ideal_efficiency, 2), LEAST_USUAL_EFFICIENCY)
    return _limit(path, EFFICIENCY, stated, usual)


def all_on(path: AnalysedPath) -> list[Limit]:
    """The live limits on a path, and that on its efficiency."""
    return [*live_on(path), *filter(None, [on_efficiency(path)])]


def _stated(design: Design) -> dict[str, float]:
    return design.requirements.stated if design.requirements else {}


def _usual(path: AnalysedPath) -> dict[str, float]:
    if not carries_signal(path):
        return {LOSS: USUAL_LO_LOSS}
    if path.route.telescope is None:
        return {LOSS: USUAL_LOSS}
    noise = USUAL_NOISE + round(min(path.performance.intended_noise, _MOST_INTENDED_NOISE), 0)
    return {CROSS_POLAR: USUAL_CROSS_POLAR, LOSS: USUAL_LOSS, NOISE: noise}


def _limit(path: AnalysedPath, name: str, stated: dict[str, float], usual: float | None) -> Limit:
    if name in stated:
        return Limit(name, stated[name], is_stated=True, binds=True)
    assert usual is not None
    return Limit(name, usual, is_stated=False, binds=not _stated(path.design))
