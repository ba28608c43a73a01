"""Physical optics in words, and its figures beside those of the Gaussian beam and its modes."""

import math

from layout_gui.analysis.figures import cross_polar, limits, multimode
from layout_gui.analysis.figures.paths import AnalysedPath
from layout_gui.analysis.result import Analysis
from layout_gui.design.keys import DesignError
from layout_gui.design.model import Design
from layout_gui.diffraction.propagation import TooLarge
from layout_gui.diffraction.result import Outcome, PhysicalOptics, Studies
from layout_gui.diffraction.solving import NotConverged, Progress
from layout_gui.optics import losses
from layout_gui.reports.formats import fixed, per_cent
from layout_gui.reports.tables import Cell, Column, Table

METHOD = "physical optics"


def judged_paths(analysis: Analysis) -> list[AnalysedPath]:
    """The paths that carry the signal: those to the sky, or all of them on a bench."""
    return list(filter(limits.carries_signal, analysis.paths))


def is_sound(outcome: Outcome) -> bool:
    """Whether physical optics gave a figure with no shortfall to explain and no obstacle ignored."""
    return isinstance(outcome, PhysicalOptics) and not (outcome.cause or outcome.ignored)


def _badness(outcome: Outcome) -> tuple[bool, bool, bool, float]:
    """A sort key that puts a refusal last, and before it the unsound outcomes by their shortfall."""
    if isinstance(outcome, DesignError):
        return True, False, False, 0.0
    return not is_sound(outcome), True, bool(outcome.ignored), round(outcome.ideal - outcome.efficiency, 4)


def refusal_text(refusal: DesignError) -> str:
    """The reason why there is no figure, in a few words."""
    if isinstance(refusal, TooLarge) and refusal.part:
        return f"{refusal.part} needs too many points"
    return f"no convergence at {refusal.part}" if isinstance(refusal, NotConverged) else str(refusal)


def verdict(outcome: Outcome) -> str:
    """The outcome of physical optics in a sentence or two."""
    if isinstance(outcome, DesignError):
        return f"No figure by {METHOD}: {outcome}."
    best = "its horn and taper" if outcome.illumination else "its horns' Gaussian modes alone"
    text = f"{per_cent(outcome.efficiency, 1)} by {METHOD}; {best} could give {per_cent(outcome.ideal, 1)}."
    if outcome.cause:
        text += f" Likely cause: {outcome.cause.words}."
    if outcome.ignored:
        text += f" {outcome.ignored} cuts into the beam, and that is not counted."
    return text


_METHODS = (
    Column("Gaussian", digits=None, help="The fundamental mode alone; its efficiency is that in focus"),
    Column("Multimode", digits=None, help="The horn's whole field through perfect optics, in focus"),
    Column("Physical optics", digits=None, help="The true field, through true surfaces, rims and holes"),
)
_TITLES = {
    "coupling": ("Coupling (%)", 100),
    "aperture": ("Aperture efficiency (%)", 100),
    "spillover": ("Spillover efficiency (%)", 100),
    "taper": ("Edge taper (dB)", 1),
    "cross": ("Cross-polar (%)", 100),
    "squint": ("Squint of the optics (%)", 100),
    "total": ("Total efficiency (%)", 100),
    "noise": ("Spillover noise (K)", 1),
}


def by_method(path: AnalysedPath, frequency: float, outcome: Outcome | None) -> Table:
    """A table of a path's figures at `frequency` (GHz), with a column for each method.

    A method's cell is empty where it does not give that figure.
    """
    physical = _physical(outcome) if isinstance(outcome, PhysicalOptics) else {}
    methods = (_gaussian(path, frequency), _multimode(path, frequency), physical)
    rows: list[list[Cell]] = [
        [name, *(factor * figures[key] if key in figures else None for figures in methods)]
        for key, (name, factor) in _TITLES.items()
        if any(key in figures for figures in methods)
    ]
    return Table([Column("Figure"), *_METHODS], rows)


def _gaussian(path: AnalysedPath, frequency: float) -> dict[str, float]:
    """The figures of the fundamental mode, by the keys of `_TITLES`."""
    beams = path.at(frequency)
    if not path.route.telescope:
        return {"coupling": float(beams.coupling[0])}
    taper = float(beams.secondary["edge_taper"][0])
    exponent = max(taper * math.log(10) / 20, 1e-12)  # of the amplitude at the rim
    crossed = float(cross_polar.of_beams(path.wiring, beams).cross_polar[0])
    return {
        "aperture": 2 * math.expm1(-exponent) ** 2 / exponent,
        "spillover": -math.expm1(-2 * exponent),
        "taper": taper,
        "cross": crossed,
        "squint": losses.beam_squint(crossed),
    }


def _multimode(path: AnalysedPath, frequency: float) -> dict[str, float]:
    """The figures of all the horn's modes, by the keys of `_TITLES`."""
    if not path.route.telescope:
        return {}
    modes = multimode.evaluate(path.at(frequency), path.apertures)
    taper, inside, spillover = (float(modes.secondary[key][0]) for key in multimode.ILLUMINATION_KEYS)
    cross_polar = path.cross_polar_at(frequency)
    return {"aperture": inside * spillover, "spillover": spillover, "taper": taper, "cross": cross_polar}


def _physical(optics: PhysicalOptics) -> dict[str, float]:
    """The figures of physical optics, by the keys of `_TITLES`."""
    if not (optics.illumination and optics.sky and optics.antenna):
        return {"coupling": optics.efficiency}
    return {
        "aperture": optics.efficiency,
        "spillover": optics.illumination.power,
        "taper": sum(optics.edge_taper.values()) / len(optics.edge_taper),
        "cross": optics.illumination.cross_polar,
        "squint": optics.sky.squint,
        "total": optics.antenna.total_efficiency,
        "noise": optics.antenna.spillover_noise,
    }


def worst_known(
    analysis: Analysis, frequency: float, studies: Studies
) -> tuple[AnalysedPath, Outcome | None]:
    """The path with the worst outcome of physical optics, and that outcome.

    Until every path has an outcome, it returns the first path and None.
    """
    paths = judged_paths(analysis)
    outcomes = [studies.known(path, frequency) for path in paths]
    worst = None if None in outcomes else max(filter(None, outcomes), key=_badness)
    return paths[outcomes.index(worst) if worst else 0], worst


def summary(outcome: Outcome | None) -> str:
    """An outcome in a few words, for a list. None stands for one that is still being worked out."""
    if isinstance(outcome, PhysicalOptics):
        what = "aperture efficiency" if outcome.illumination else "coupling"
        parts = [f"{what} {per_cent(outcome.efficiency, 1)}"]
        if outcome.antenna:
            parts.append(f"total {per_cent(outcome.antenna.total_efficiency, 1)}")
            parts.append(f"spillover noise {fixed(outcome.antenna.spillover_noise, 2)} K")
        parts += [outcome.cause.words] if outcome.cause else []
        parts += [f"{outcome.ignored} not counted"] if outcome.ignored else []
        return f"{METHOD}: {', '.join(parts)}"
    return f"{METHOD}: {outcome or 'working…'}"


def of_design(design: Design, progress: Progress = lambda share: None) -> str:
    """The summary of a design's worst path, by physical optics at the design frequency."""
    analysis = Analysis(design)
    outcomes = [
        Studies().attempt(analysis, path, design.shaping_frequency, progress)
        for path in judged_paths(analysis)
    ]
    return summary(max(outcomes, key=_badness))
