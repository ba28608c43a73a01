"""Whether an export is warm or cold, in the words that every format carries."""

import math
from typing import NamedTuple

from layout_gui.analysis.checks import model_places
from layout_gui.analysis.result import Analysis
from layout_gui.design.growth import Growth, of_assembly
from layout_gui.optics.contraction import TITLES
from layout_gui.reports.formats import fixed, trimmed
from layout_gui.reports.tables import Cell, Column, Table
from layout_gui.workshop import misbuilding, warm_layout

_MOST_NAMED = 6
_LEAST_STEP = 0.002  # mm


class State(NamedTuple):
    word: str  # WARM or COLD
    heading: str
    detail: str  # the metal and the datum
    caveats: list[str]  # what could not be made warm

    @property
    def text(self) -> str:
        return " ".join((f"{self.heading}.", self.detail, *self.caveats))

    @property
    def plain(self) -> str:
        """In ASCII, but for names."""
        return self.text.replace("°", "deg ").replace("×", "x").replace("−", "-")


def material(growth: Growth) -> str:
    title = TITLES.get(growth.material, growth.material)
    return title[0].upper() + title[1:]


def of(analysis: Analysis, part: str | None = None) -> State:
    """Of the assembly, or of one part alone."""
    cold, is_warm = analysis.cold, analysis.warming is not None
    design, growths = cold.design, warm_layout.growths(cold)
    coldest = min(growths[name].kelvin for name in cold.visits)
    factor = of_assembly(design, coldest)
    growth = growths[part] if part else Growth(design.metal, coldest, factor, factor)
    at = f"{trimmed(growth.kelvin, 1)} K"
    datum = f"the datum ({', '.join(map(trimmed, design.datum))})"
    if growth.own == 1:
        detail = f"{material(growth)}, which operates at {at}: warm and cold are alike."
    elif growth.own is None:
        detail = f"{material(growth)} at {at}, with no figure for its contraction."
    elif is_warm:
        detail = f"{material(growth)}, {fixed(growth.own, 6)} × its size at {at}."
    else:
        detail = f"{material(growth)} at {at}; at 20 °C it is {fixed(growth.own, 6)} × this size."
    detail += f" The assembly shrinks toward {datum}."
    heading = "WARM: dimensions at 20 °C" if is_warm else "COLD: dimensions as operated"
    if not is_warm and growth.own != 1:
        heading += ", not for machining"
    if analysis.warming is None:
        return State("COLD", heading, detail, [])
    if part and growth.own is None:
        heading = "WARM layout, but this part is at its COLD size"
    of_assembly_only = [] if part else [*_uncooled(cold), *_sidesteps(analysis)]
    return State("WARM", heading, detail, [*_caveats(growths, part), *of_assembly_only])


def _some(names: list[str]) -> str:
    return ", ".join(names[:_MOST_NAMED]) + (" and others" if len(names) > _MOST_NAMED else "")


def _sidesteps(warm: Analysis) -> list[str]:
    steps = [
        f"{name} by {fixed(step, 3)}"
        for name, step in warm_layout.sidesteps(warm).items()
        if step > _LEAST_STEP
    ]
    words = f"Until it cools, a part stands beside its leg: {_some(steps)}. Place parts by their x, y and z."
    return [words] if steps else []


def _uncooled(cold: Analysis) -> list[str]:
    """The caveat about models that stand in the cold, and have no temperature to be warmed from."""
    unset = {record.name for record in cold.design.models if record.temperature is None}
    names = [
        model.name
        for model in cold.models
        if model.name in unset and model_places.place_of(cold.design, model).temperature is not None
    ]
    words = f"Taken to be drawn and placed at 20 °C, for want of a temperature: {_some(names)}."
    return [words] if names else []


def _caveats(growths: dict[str, Growth], part: str | None) -> list[str]:
    unknown = [name for name, each in growths.items() if each.own is None and part in (None, name)]
    found = []
    if unknown:
        found.append(f"Left at the cold size, for want of a contraction: {_some(unknown)}.")
    if part is None and any(each.carried is None for each in growths.values()):
        found.append("All is left at its cold place, for want of the design's contraction.")
    return found


def misbuilt(analysis: Analysis) -> str:
    """What it costs to mistake the cold figures for warm ones."""
    if any(each.carried is None for each in warm_layout.growths(analysis).values()):
        return f"There is no figure for {analysis.design.metal}; give the design its contraction."
    found = misbuilding.miss(analysis)
    tilt = f", {fixed(found.tilt, 2)} mrad askew" if found.tilt >= 0.005 else ""
    return (
        f"Built at the cold figures and then cooled, the beam would be {fixed(found.sideways, 2)} mm off at "
        f"{found.place}{tilt}."
    )


def differences(warm: Analysis) -> Table:
    cold = warm.cold
    growths, rows = warm_layout.growths(cold), list[list[Cell]]()
    for name, visit in cold.visits.items():
        there, growth = warm.visits[name], growths[name]
        distances = (each.element.distance for each in (visit, there))
        rows.append([name, growth.kelvin, growth.own, *distances, math.dist(visit.position, there.position)])
    columns = [
        Column("Part"),
        Column("T", "K", 0),
        Column("Grows by", "×", 6, "Its sizes at 20 °C, over those as it operates"),
        *(Column(title, "mm", 3) for title in ("Distance", "Warm", "Moves")),
    ]
    return Table(columns, rows, list(cold.visits))
