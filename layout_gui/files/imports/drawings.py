"""Makes a keep-out of a drawing. The dialog and the command both import through here."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import shapely

from layout_gui.design import edits
from layout_gui.design.keys import DesignError, suggestion
from layout_gui.design.mechanics import CARTRIDGE, Outline
from layout_gui.design.model import Design
from layout_gui.design.parsing.units import DRAWING_UNITS as UNITS
from layout_gui.design.parsing.units import OTHER_NAMES
from layout_gui.files.imports import outlines
from layout_gui.files.imports.dxf.blocks import Curve
from layout_gui.files.imports.dxf_reading import Drawing
from layout_gui.files.imports.outlines.frames import DrawingFrame
from layout_gui.geometry.views import FOLDED, PLANES
from layout_gui.gestures import keepouts
from layout_gui.reports.formats import counted, trimmed

ANCHORS = {"middle": "the outline's middle", "origin": "the drawing's origin"}
PLACE = ("x", "y", "z", "angle", "depth")
_LONGEST_NAME = 60  # characters that a keep-out's name takes from its file's


@dataclass(frozen=True, kw_only=True)
class ImportChoices:
    """What the user may choose. None leaves a choice to the drawing or to the design."""

    unit: str | None = None
    view: str = FOLDED.name
    layers: tuple[str, ...] | None = None
    anchor: str = "middle"  # the point that is put at x, y and z
    x: float | None = None
    y: float | None = None
    z: float | None = None
    angle: float | None = None
    depth: float | None = None
    thin_walls: bool = False
    keep_frame: bool | None = None
    keep_dashed: bool = False
    name: str | None = None


@dataclass(frozen=True, kw_only=True)
class Imported:
    """The result of importing a drawing."""

    design: Design  # with the outline in it
    outline: Outline
    frame: DrawingFrame | None
    notes: tuple[str, ...]  # all that was left out or repaired

    def summary(self, unit: str = "mm") -> str:
        """One line with the outline's size and its numbers of areas and open lines."""
        figure = self.outline.figure()
        left, bottom, right, top = shapely.bounds(figure)
        areas = int((shapely.get_dimensions(shapely.get_parts(figure)) == 2).sum())
        lines = int(shapely.get_num_geometries(figure)) - areas
        size = f"{trimmed(right - left)} × {trimmed(top - bottom)} {unit}"
        solid = f" of {trimmed(shapely.area(figure), 1)} {unit}²" if areas else ""
        return f"{size}: {counted(areas, 'area')}{solid} and {counted(lines, 'open line')}"


class NoUnit(DesignError):
    """Neither the file nor the user gives the unit, and it is never guessed."""


def unit_named(text: str) -> str:
    """The key of `UNITS` for a unit as people type it."""
    if unit := OTHER_NAMES.get(text.strip().casefold().removesuffix(".")):
        return unit
    raise DesignError(f"'{text}' is not a unit of length; choose from {', '.join(UNITS)}")


def default_place(design: Design, view: str) -> dict[str, float]:
    """A value for each of `PLACE`: in the middle of the cartridge, and reaching right through it."""
    cartridge = design.cartridge
    middle = (cartridge.floor + design.cartridge_top) / 2 if cartridge and view == FOLDED.name else 0.0
    keys = keepouts.placing(design, PLANES[view], (0.0, middle))
    return {name: keys.get(name, 0.0) for name in PLACE}


def default_name(design: Design, file_name: str, otherwise: str = "outline") -> str:
    """An unused name for a keep-out, from its file's name if that will do."""
    stem = "".join(filter(str.isprintable, Path(file_name).stem))[:_LONGEST_NAME].strip()
    return edits.fresh_name(design, stem if len(stem) > 1 and stem != CARTRIDGE else otherwise)


def add_drawing(design: Design, drawing: Drawing, file_name: str, choices: ImportChoices) -> Imported:
    """The design with a drawing's curves added as an outline, and the notes on the import."""
    unit = choices.unit or drawing.unit
    if unit is None:
        raise NoUnit("the file does not give its units")
    notes = list(drawing.notes)
    if drawing.unit not in (None, unit):
        notes.append(f"The file gives its units as {drawing.unit}, but is read in {unit}.")
    curves, curve_notes = _chosen_curves(drawing, choices)
    joined = outlines.join(curves, UNITS[unit], solid=not choices.thin_walls, keep_frame=choices.keep_frame)
    left, bottom, right, top = joined.figure.bounds
    origin = ((left + right) / 2, (bottom + top) / 2) if choices.anchor == "middle" else (0.0, 0.0)
    chosen_place = {name: value for name in PLACE if (value := getattr(choices, name)) is not None}
    place: dict[str, Any] = default_place(design, choices.view) | chosen_place
    outline = Outline(
        name=default_name(design, file_name) if choices.name is None else choices.name,
        view=choices.view,
        shape=outlines.as_shape(joined.figure, origin),
        **place,
    )
    return Imported(
        design=edits.add(design, outline),
        outline=outline,
        frame=joined.frame,
        notes=(*joined.notes, *curve_notes, *notes),
    )


def _chosen_curves(drawing: Drawing, choices: ImportChoices) -> tuple[list[Curve], list[str]]:
    """The curves to import, and notes on the layers and dashed lines that are left out."""
    layers = _chosen_layers(drawing, choices.layers)
    others = [name for name in drawing.layers if name not in layers]
    notes = []
    if hidden := [name for name in others if name in drawing.hidden]:
        notes.append(f"Left out, since they are off or frozen in the drawing: {_layers_phrase(hidden)}.")
    if unwanted := [name for name in others if name not in drawing.hidden]:
        notes.append(f"Left out, as chosen: {_layers_phrase(unwanted)}.")
    curves = [curve for name in drawing.layers if name in layers for curve in drawing.layers[name]]
    continuous = [curve for curve in curves if not curve.dashed]
    if choices.keep_dashed or len(continuous) == len(curves):
        return curves, notes
    if not continuous:
        return curves, [*notes, "Dashed lines are kept, since there are no others."]
    dashed = counted(len(curves) - len(continuous), "curve")
    return continuous, [*notes, f"Left out: {dashed} drawn with centre, hidden or other dashed lines."]


def _chosen_layers(drawing: Drawing, wanted: tuple[str, ...] | None) -> set[str]:
    """The wanted layers as the drawing spells them; by default all that it shows."""
    if wanted is None:
        if shown := set(drawing.layers) - drawing.hidden:
            return shown
        raise DesignError(
            f"all its curves are off or frozen; choose from {_layers_phrase(list(drawing.layers))}"
        )
    if not wanted:
        raise DesignError("choose at least one layer")
    known = {name.lower(): name for name in drawing.layers}
    for name in wanted:
        if name.lower() not in known:
            raise DesignError(f"it has no curves on a layer '{name}'; {suggestion(name, drawing.layers)}")
    return {known[name.lower()] for name in wanted}


def _layers_phrase(names: list[str]) -> str:
    return f"the layer{'s' if len(names) > 1 else ''} {', '.join(names)}"
