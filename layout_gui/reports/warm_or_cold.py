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

_MOST_NAMED = 6  # parts in one caveat
_LEAST_STEP = 0.002  # mm
_LEAST_TILT = 0.005  # mrad; less would show as 0.00


class State(NamedTuple):
    """The statement of whether an export's dimensions are warm or cold."""

    word: str  # WARM or COLD
    heading: str
    detail: str  # the metal and the datum
    caveats: list[str]  # what could not be made warm

    @property
    def text(self) -> str:
        return " ".join((f"{self.heading}.", self.detail, *self.caveats))

    @property
    def plain(self) -> str:
        """The text in ASCII, but for names."""
        return self.text.replace("°", "deg ").replace("×", "x").replace("−", "-")


def material(growth: Growth) -> str:
    """The title of a part's material, with a capital."""
    title = TITLES.get(growth.material, growth.material)
    return title[0].upper() + title[1:]


def of(analysis: Analysis, part: str | None = None) -> State:
    """The warm or cold state of the assembly, or of one part alone."""
    cold = analysis.cold
    is_warm = analysis.warming is not None
    design = cold.design
    growths = warm_layout.growths(cold)
    coldest = min(growths[name].kelvin for name in cold.visits)
    factor = of_assembly(design, coldest)
    growth = growths[part] if part else Growth(design.metal, coldest, factor, factor)
    datum = f"the datum ({', '.join(map(trimmed, design.datum))})"
    detail = f"{_contraction_text(growth, is_warm)} The assembly shrinks toward {datum}."
    heading = "WARM: dimensions at 20 °C" if is_warm else "COLD: dimensions as operated"
    if not is_warm and growth.own != 1:
        heading += ", not for machining"
    if analysis.warming is None:
        return State("COLD", heading, detail, [])
    if part and growth.own is None:
        heading = "WARM layout, but this part is at its COLD size"
    of_assembly_only = [] if part else [*_uncooled(cold), *_sidesteps(analysis)]
    return State("WARM", heading, detail, [*_caveats(growths, part), *of_assembly_only])


def _contraction_text(growth: Growth, is_warm: bool) -> str:
    """A sentence on a material, its temperature, and the ratio of its warm size to its cold one."""
    temperature = f"{trimmed(growth.kelvin, 1)} K"
    if growth.own == 1:
        return f"{material(growth)}, which operates at {temperature}: warm and cold are alike."
    if growth.own is None:
        return f"{material(growth)} at {temperature}, with no figure for its contraction."
    if is_warm:
        return f"{material(growth)}, {fixed(growth.own, 6)} × its size at {temperature}."
    return f"{material(growth)} at {temperature}; at 20 °C it is {fixed(growth.own, 6)} × this size."


def _some(names: list[str]) -> str:
    """The first few names, as a list in words."""
    return ", ".join(names[:_MOST_NAMED]) + (" and others" if len(names) > _MOST_NAMED else "")


def _sidesteps(warm: Analysis) -> list[str]:
    """The caveat about parts that stand beside their legs until they cool, if any do."""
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
    """The caveats about sizes and places that stay cold for want of a contraction."""
    unknown = [name for name, each in growths.items() if each.own is None and part in (None, name)]
    caveats = []
    if unknown:
        caveats.append(f"Left at the cold size, for want of a contraction: {_some(unknown)}.")
    if part is None and any(each.carried is None for each in growths.values()):
        caveats.append("All is left at its cold place, for want of the design's contraction.")
    return caveats


def misbuilt(analysis: Analysis) -> str:
    """A sentence on what it costs to mistake the cold figures for warm ones."""
    if any(each.carried is None for each in warm_layout.growths(analysis).values()):
        return f"There is no figure for {analysis.design.metal}; give the design its contraction."
    miss = misbuilding.miss(analysis)
    tilt = f", {fixed(miss.tilt, 2)} mrad askew" if miss.tilt >= _LEAST_TILT else ""
    return (
        f"Built at the cold figures and then cooled, the beam would be {fixed(miss.sideways, 2)} mm off at "
        f"{miss.place}{tilt}."
    )


def differences(warm: Analysis) -> Table:
    """A table of how much each part grows and moves from cold to warm."""
    cold = warm.cold
    growths = warm_layout.growths(cold)
    rows = list[list[Cell]]()
    for name, visit in cold.visits.items():
        warm_visit = warm.visits[name]
        growth = growths[name]
        distances = (each.element.distance for each in (visit, warm_visit))
        rows.append(
            [name, growth.kelvin, growth.own, *distances, math.dist(visit.position, warm_visit.position)]
        )
    columns = [
        Column("Part"),
        Column("T", "K", 0),
        Column("Grows by", "×", 6, "Its sizes at 20 °C, over those as it operates"),
        *(Column(title, "mm", 3) for title in ("Distance", "Warm", "Moves")),
    ]
    return Table(columns, rows, list(cold.visits))
