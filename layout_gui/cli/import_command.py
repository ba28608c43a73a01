"""The options and the work of `layout-gui import`, which does what the import dialog does."""

import argparse
import math
from dataclasses import replace
from typing import Any

from layout_gui.analysis.result import Analysis
from layout_gui.cad import library
from layout_gui.design import edits
from layout_gui.design.keys import DesignError, Key, keys_of, suggestion
from layout_gui.design.mechanics import CadModel, Keepout, Outline
from layout_gui.design.model import Design
from layout_gui.design.parsing.quantities import parse_number
from layout_gui.files.imports import drawings, models
from layout_gui.files.imports.dxf_reading import read_dxf
from layout_gui.geometry.views import PLANES
from layout_gui.optics.contraction import METALS
from layout_gui.reports import printout
from layout_gui.reports.formats import trimmed

_FOR_DRAWINGS = ("layer", "angle", "depth", "thin_walls", "keep_frame", "keep_dashed")
_FOR_MODELS = ("up", "turn", "leave_out", "temperature", "metal", "holds", "warm")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    defaults = drawings.ImportChoices()
    add = parser.add_argument
    add("file", metavar="FILE", help="a DXF drawing, or a STEP or STL model")
    add(
        "--unit",
        metavar="U",
        help=f"{', '.join(drawings.UNITS)}; by default the file's own, which an STL lacks",
    )
    add(
        "--view",
        type=str.lower,
        choices=list(PLANES),
        default=defaults.view,
        help="of a drawing; by default %(default)s",
    )
    add(
        "--layer",
        action="append",
        metavar="NAME",
        help="a layer to take, and may be repeated; by default all that the drawing shows",
    )
    add(
        "--anchor",
        type=str.lower,
        choices=list(drawings.ANCHORS),
        default=defaults.anchor,
        help="put the outline's middle (the default) or the drawing's origin at x, y and z",
    )
    for axis in "xyz":
        add(
            f"--{axis}",
            help="in mm, or with a unit; by default the middle of the cartridge, or for a model 0",
        )
    add("--angle", help="anticlockwise in its view, in degrees")
    add("--depth", help="at right angles to its view; by default right through the cartridge")
    add("--thin-walls", action="store_true", help="closed loops are thin walls, and not solid")
    add(
        "--keep-frame",
        action=argparse.BooleanOptionalAction,
        help="keep what may be the sheet's frame, or leave it out; by default a likely one is left out",
    )
    add("--keep-dashed", action="store_true", help="keep centre, hidden and other dashed lines")
    add(
        "--up",
        type=str.lower,
        choices=list(models.UP),
        help="a model's axis that is to point up, as in --up=-y",
    )
    add("--turn", help="of a model, about the design's z, in degrees")
    add("--leave-out", action="append", metavar="PART", help="a part of an assembly, and may be repeated")
    add("--temperature", help="at which a model operates, in K; by default that of the place where it stands")
    add("--metal", help=f"of a model: {', '.join(METALS)}; by default that of the place where it stands")
    add(
        "--holds",
        action="append",
        metavar="ELEMENT",
        help="one that a model carries or contains, and may be repeated",
    )
    add(
        "--warm",
        action="store_true",
        help="a model's x, y and z are those at 20 degrees C, so move its origin as the assembly cools",
    )
    add("--name", help="of the keep-out; by default the file's")


def run(design: Design, given: argparse.Namespace) -> tuple[Design, list[str]]:
    """The design with the new keep-out, and lines to print: what was added, the notes and the findings."""
    choices = _choices(given)
    is_model = given.file.lower().endswith(library.SUFFIXES)
    for flag in _FOR_DRAWINGS if is_model else _FOR_MODELS:
        if getattr(given, flag) not in (None, False):
            raise DesignError(f"--{flag.replace('_', '-')} is for {'DXF drawings' if is_model else 'models'}")
    if is_model:
        return _add_model(design, given, choices)
    drawing = read_dxf(given.file)
    try:
        imported = drawings.add_drawing(design, drawing, given.file, choices)
    except drawings.NoUnit as error:
        raise DesignError(f"{given.file}: {error}; give them with --unit, such as --unit mm") from None
    except DesignError as error:
        raise DesignError(f"{given.file}: {error}") from None
    outline = imported.outline
    return imported.design, [
        f"Added '{outline.name}' in the {outline.view} view at {_place(outline)}",
        imported.summary(),
        *(f"note: {note}" for note in imported.notes),
        *printout.findings(Analysis(imported.design)),
    ]


def _add_model(
    design: Design, given: argparse.Namespace, choices: drawings.ImportChoices
) -> tuple[Design, list[str]]:
    """The design with a STEP or STL file as a new keep-out, and the lines to print."""
    source = models.read(given.file)
    notes = []
    if not source.is_step and choices.unit is None:
        size = models.size_of(source.whole).removesuffix(" mm")
        raise DesignError(
            f"{given.file}: an STL file does not give its unit, and this one measures {size}; "
            "give it with --unit, such as --unit mm"
        )
    if source.is_step and choices.unit:
        notes.append("A STEP file gives its own unit, so --unit is not used.")
    names = [piece.name for piece in source.pieces]
    for name in set(given.leave_out or ()).difference(names):
        raise DesignError(f"{given.file}: it has no part '{name}'; {suggestion(name, names)}")
    record = models.record_for(design, given.file)
    keys: dict[str, Any] = {axis: getattr(choices, axis) or 0.0 for axis in "xyz"}
    keys |= dict(zip(("turn_x", "turn_y"), models.UP[given.up or "z"], strict=True))
    record = replace(
        record,
        name=record.name if choices.name is None else choices.name,
        unit=None if source.is_step else choices.unit,
        left_out=tuple(given.leave_out or ()),
        turn_z=_number("turn", given.turn, keys_of(CadModel)["turn_z"]) or 0.0,
        holds=tuple(dict.fromkeys(given.holds or ())),
        **keys,
    )
    temperature = _number("temperature", given.temperature, keys_of(CadModel)["temperature"])
    metal = _metal(given.metal)
    try:
        assembly = library.body(record).assembly
    except DesignError as error:
        raise DesignError(f"{given.file}: {error}") from None
    cold = models.cooled(design, record, temperature, metal)
    if not given.warm and math.dist(cold.origin, record.origin) > design.shift_tolerance:
        notes.append(
            f"If it is placed in the layout at 20 °C, add --warm, which takes its origin to {_place(cold)}."
        )
    if not given.warm:
        cold = cold.changed({axis: keys[axis] for axis in "xyz"})
    design = edits.add(design, cold)
    return design, [
        f"Added '{record.name}' with its origin at {_place(cold)}",
        models.summary(assembly),
        models.cooling_words(design, cold).replace("−", "-"),
        *(f"note: {note}" for note in notes + models.notes(assembly)),
        *printout.findings(Analysis(design)),
    ]


def _metal(word: str | None) -> str | None:
    spec = keys_of(CadModel)["metal"]
    metal = None if word is None else spec.choice_for(word)
    if fault := spec.fault(metal):
        raise DesignError(f"--metal {fault}")
    return metal


def _place(keepout: Keepout) -> str:
    """A keep-out's position in mm, as ASCII text."""
    return ", ".join(f"{axis} = {trimmed(getattr(keepout, axis))}" for axis in "xyz").replace("−", "-")


def _choices(given: argparse.Namespace) -> drawings.ImportChoices:
    try:
        unit = None if given.unit is None else drawings.unit_named(given.unit)
    except DesignError as error:
        raise DesignError(f"--unit: {error}") from None
    return drawings.ImportChoices(
        unit=unit,
        view=given.view,
        layers=tuple(given.layer) if given.layer else None,
        anchor=given.anchor,
        x=_number("x", given.x),
        y=_number("y", given.y),
        z=_number("z", given.z),
        angle=_number("angle", given.angle),
        depth=_number("depth", given.depth),
        thin_walls=given.thin_walls,
        keep_frame=given.keep_frame,
        keep_dashed=given.keep_dashed,
        name=given.name,
    )


def _number(name: str, text: str | None, spec: Key | None = None) -> float | None:
    """The checked value of a numeric flag. By default `spec` is the outline's key of that name."""
    if text is None:
        return None
    spec = spec or keys_of(Outline)[name]
    try:
        value = parse_number(text, spec.unit)
    except DesignError as error:
        raise DesignError(f"--{name}: {error}") from None
    if fault := spec.fault(value):
        raise DesignError(f"--{name} {fault}")
    return value
