"""The report: an analysis as plain data. Its keys are a promise to outside scripts."""

from collections.abc import Sequence
from typing import Any

from layout_gui.analysis.checks.gaps import Gap
from layout_gui.analysis.figures import multimode
from layout_gui.analysis.figures.budget import Budget
from layout_gui.analysis.figures.paths import AnalysedPath
from layout_gui.analysis.finding import Finding
from layout_gui.analysis.strict_json import strict
from layout_gui.design.model import Design


def build(
    design: Design,
    paths: Sequence[AnalysedPath],
    findings: Sequence[Finding],
    unmeasured: int,
    gaps: Sequence[Gap],
) -> dict[str, Any]:
    """The report of every path at every frequency, ready for strict JSON."""
    listed = [
        {
            "name": path.name,
            "positions": strict({visit.name: visit.position for visit in path.route.visits}),
            "results": [strict(_result(path, column)) for column in range(len(design.frequencies))],
        }
        for path in paths
    ]
    return {
        "name": design.name,
        "design_frequency": design.shaping_frequency,
        "paths": listed,
        "findings": strict([each.to_dict() for each in findings]),
        "gaps": strict([each.to_dict() for each in gaps]),
        "wire_angles": strict(paths[0].wiring.angles()),
        "unmeasured_pairs": unmeasured,
    }


def _result(path: AnalysedPath, column: int) -> dict[str, Any]:
    """The figures of one path at the design's frequency with the index `column`."""
    beams = path.beams
    modes = path.multimode
    frequency = path.design.frequencies[column]
    openings = multimode.openings(beams, path.apertures)
    return {
        "frequency": frequency,
        "elements": {
            name: {
                key: values[column]
                for key, values in (figures | {"power_inside": modes.elements[name]}).items()
            }
            for name, figures in beams.elements.items()
        },
        "holes": {
            name: {
                "w": openings[name].w[column],
                "clearance": 2 * openings[name].radius / openings[name].w[column],
                "power_inside": inside[column],
            }
            for name, inside in modes.holes.items()
        },
        "secondary": {key: values[column] for key, values in (beams.secondary | modes.secondary).items()},
        "coupling": beams.coupling[column],
        "cross_polar": path.scatter.cross_polar[column],
        "cross_polar_total": path.cross_polar_at(frequency) if path.route.telescope else None,
        "cross_polar_worst": path.scatter.cross_polar_worst[column],
        "distortion": path.scatter.distortion[column],
        "budget": _budget(path.budgets[column]),
    }


def _budget(budget: Budget) -> dict[str, Any]:
    return budget.total._asdict() | {
        "beam_squint": budget.beam_squint,
        "over_goal": budget.over_goal(),
        "by_kind": {kind: total._asdict() for kind, total in budget.by_kind().items()},
        "by_element": {part: total._asdict() for part, total in budget.by_part().items()},
        "infrared": [load._asdict() for load in budget.infrared],
        "terms": [term._asdict() | {"noise": term.noise} for term in budget.terms],
    }
