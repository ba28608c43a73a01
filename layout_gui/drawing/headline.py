"""The five figures that sum up a design."""

import math
from typing import NamedTuple

from layout_gui.analysis.budget import KIND_GOAL
from layout_gui.analysis.findings import ERROR, WARNING
from layout_gui.analysis.result import Analysis, Path
from layout_gui.drawing.formats import NONE, counted, decibels, fixed, per_cent

GOOD, NEUTRAL = "good", "neutral"
TAPER_WITHIN = 0.5  # dB of the goal
LEAST_COUPLING = 0.99


class Figure(NamedTuple):
    title: str
    value: str
    note: str
    status: str


def figures(analysis: Analysis, path: Path, frequency: float) -> list[Figure]:
    beams, telescope = path.at(frequency), path.route.telescope
    clearance = Figure("Least clearance", NONE, "no aperture", NEUTRAL)
    if tightest := path.tightest:
        met = all(aperture.clears for aperture in path.apertures)
        value = fixed(tightest.rounded, 2, " w")
        clearance = Figure(clearance.title, value, f"at {tightest.name}, in band", _status(met))
    cross_polar = float(beams.scatter.cross_polar[0])
    pure = _status(cross_polar < KIND_GOAL) if telescope else NEUTRAL
    taper = Figure("Edge taper", NONE, "no telescope", NEUTRAL)
    if telescope:
        reached = float(beams.secondary["edge_taper"][0])
        near = abs(reached - telescope.edge_taper) <= TAPER_WITHIN
        taper = Figure(
            taper.title, fixed(reached, 2, " dB"), f"goal {telescope.edge_taper:g} dB", _status(near)
        )
    coupling, refocused = float(beams.coupling[0]), float(beams.secondary["coupling_refocused"][0])
    note = "horn to horn" if not telescope else "to the telescope"
    if math.isfinite(refocused) and refocused - coupling > 5e-4:
        note = f"refocused: {per_cent(refocused, 2)}"
    return [
        clearance,
        Figure("Cross-polar", per_cent(cross_polar), decibels(cross_polar), pure),
        taper,
        Figure("Coupling", per_cent(coupling, 2), note, _status(coupling >= LEAST_COUPLING)),
        _findings(analysis),
    ]


def _status(met: bool) -> str:
    return GOOD if met else WARNING


def _findings(analysis: Analysis) -> Figure:
    errors = analysis.error_count
    warnings = len(analysis.findings) - errors
    if errors:
        return Figure("Findings", counted(errors, "error"), counted(warnings, "warning"), ERROR)
    if warnings:
        return Figure("Findings", counted(warnings, "warning"), "no error", WARNING)
    return Figure("Findings", "None", "everything clears", GOOD)
