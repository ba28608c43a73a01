"""STEP: the assembly in its context, or one part in the frame of its blank. Needs the extra `cad`."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path, PurePath
from typing import NamedTuple

import build123d as cad

from layout_gui.analysis.result import Analysis
from layout_gui.cad.shrinking import shrinking_of
from layout_gui.design.keys import DesignError
from layout_gui.design.mechanics import CadModel
from layout_gui.design.model import Design
from layout_gui.drawing.primitives import Layer
from layout_gui.files.exports import cad_beams, cad_context, cad_parts, step_text
from layout_gui.files.exports.cad_solids import solid_of
from layout_gui.files.exports.options import ExportOptions, Progress, Written
from layout_gui.geometry.vectors import Vector
from layout_gui.reports import warm_or_cold
from layout_gui.reports.formats import trimmed

Colour = tuple[float, float, float, float]  # red, green, blue and opacity

_COLOURS: dict[Layer, Colour] = {
    Layer.MIRROR: (0.76, 0.79, 0.83, 1),
    Layer.FEED: (0.80, 0.62, 0.24, 1),
    Layer.BLOCK: (0.88, 0.77, 0.52, 1),
    Layer.LENS: (0.55, 0.82, 0.80, 0.6),
    Layer.DIVIDER: (0.45, 0.70, 0.55, 0.6),
    Layer.WINDOW: (0.55, 0.82, 0.80, 0.6),
    Layer.PLATE: (0.52, 0.55, 0.60, 1),
    Layer.CARTRIDGE: (0.62, 0.65, 0.70, 0.15),
    Layer.KEEPOUT: (0.66, 0.42, 0.78, 0.4),
    Layer.ENVELOPE: (0.20, 0.52, 0.92, 0.3),
    Layer.CHIEF_RAY: (0.85, 0.15, 0.12, 1),
}
_ENCLOSURE: Colour = (0.52, 0.55, 0.60, 0.25)  # it would hide all that it holds
_FOCUS: Colour = (0.95, 0.50, 0.10, 1)
_DATUM: Colour = (0.10, 0.65, 0.25, 1)
# Points are the centres of balls, since many programs drop a bare point. Radii in mm.
_FOCUS_BALL = 0.5
_DATUM_BALL = 1.0


class Member(NamedTuple):
    """One named shape of the assembly, which is made only when `make` is called."""

    name: str
    colour: Colour
    make: Callable[[], cad.Shape]
    is_needed: bool = False  # there is no file without it


def write(analysis: Analysis, path: Path, options: ExportOptions) -> Written:
    notes: list[str] = []
    if options.part is None:
        members = [*_optics(analysis, notes), *_surroundings(analysis, notes), *_marks(analysis, notes)]
        shapes = _assembled(members, notes, options.progress)
        for number, shape in enumerate(shapes.values(), 1):
            shape.label = step_text.stand_in(number)
        top: cad.Shape = cad.Compound(children=list(shapes.values()))
        subject, names = analysis.design.name, list(shapes)
    else:
        make = partial(cad_parts.alone, analysis, options.part, notes)
        top = _made(Member(options.part, _colour_of(analysis, options.part), make))
        subject, names = options.part, []
    top.label = step_text.stand_in(0)
    cad.export_step(top, path)
    words = warm_or_cold.of(analysis, options.part).plain
    heading, detail = words.split(". ", 1)
    names.insert(0, f"{heading} | {subject} | {detail}")
    path.write_text(step_text.worded(path.read_text("ascii"), names, words, notes), "ascii")
    return Written(notes, {})


def _made(member: Member) -> cad.Shape:
    try:
        shape = member.make()
    except Exception as error:  # the kernel's exceptions share no narrower base
        raise DesignError(f"no solid can be made of {member.name}: {error}") from None
    shape.color = cad.Color(*member.colour)
    return shape


def _assembled(members: list[Member], notes: list[str], progress: Progress) -> dict[str, cad.Shape]:
    """The members' shapes, by name. In a clash of names, the later one gets a number.

    A member that cannot be made is left out with a note, unless it is needed.
    """
    shapes: dict[str, cad.Shape] = {}
    for done, member in enumerate(members):
        progress(done / (len(members) + 1))
        name, number = member.name, 1
        while name in shapes:
            number += 1
            name = f"{member.name} ({number})"
        try:
            shapes[name] = _made(member)
        except DesignError as error:
            if member.is_needed:
                raise
            notes.append(f"Left out, since {str(error).rstrip('.: ')}.")
    return shapes


def _colour_of(analysis: Analysis, name: str) -> Colour:
    visit = analysis.visits.get(name)
    return _COLOURS[Layer(visit.element.look) if visit else Layer.BLOCK]


def _optics(analysis: Analysis, notes: list[str]) -> Iterator[Member]:
    for name in analysis.solids:
        make = partial(cad_parts.in_place, analysis, name, notes)
        yield Member(name, _colour_of(analysis, name), make, is_needed=True)
    for leg in cad_beams.shown_legs(analysis):
        yield Member(leg.name, _COLOURS[Layer.ENVELOPE], partial(cad_beams.envelope, leg, notes))


def _surroundings(analysis: Analysis, notes: list[str]) -> Iterator[Member]:
    design = analysis.design
    keepout_colour = _COLOURS[Layer.KEEPOUT]
    for barrier in design.barriers:
        colour = _ENCLOSURE if len(barrier.walls) > 1 else _COLOURS[Layer.PLATE]
        yield Member(barrier.name, colour, partial(cad_context.barrier, analysis, barrier))
        for name, pane in barrier.panes.items():
            yield Member(f"{name} pane", _COLOURS[Layer.WINDOW], partial(solid_of, pane.body))
    if cup := analysis.cartridge:
        yield Member(cup.name, _COLOURS[Layer.CARTRIDGE], partial(cad_context.cartridge, cup))
    for record in design.extrusions:
        yield Member(record.name, keepout_colour, partial(cad_context.keepout, record, notes))
    bodies = {body.name: body for body in analysis.models}
    for model in design.models:
        file = PurePath(model.file).name
        if body := bodies.get(model.name):
            yield Member(
                model.name,
                keepout_colour,
                partial(cad_context.model, body, file, _placing(design, model), notes),
            )
        else:
            notes.append(f"The CAD model {model.name} ({file}) cannot be read, and is left out.")


def _placing(design: Design, model: CadModel) -> str:
    """The words that say where a model's own file goes, and at which scale."""
    origin = ", ".join(map(trimmed, model.origin)).replace("−", "-")
    shrinking = shrinking_of(design, model)
    scale = "" if shrinking.whole == 1 else f", scaled about that by {shrinking.whole:.6f}"
    caveat = "; some parts shrink otherwise" if shrinking.parts else ""
    return f"with its origin at ({origin}){scale}{caveat}"


def _marks(analysis: Analysis, notes: list[str]) -> Iterator[Member]:
    """The chief rays, the foci and the datum."""
    for path in analysis.paths:
        yield Member(
            f"chief ray of {path.name}", _COLOURS[Layer.CHIEF_RAY], partial(cad_beams.chief_ray, path)
        )
    for name, focus in cad_beams.foci(analysis, notes).items():
        yield Member(name, _FOCUS, partial(_ball, focus, _FOCUS_BALL))
    yield Member("datum", _DATUM, partial(_ball, analysis.design.datum, _DATUM_BALL))


def _ball(centre: Vector, radius: float) -> cad.Solid:
    return cad.Solid.make_sphere(radius, cad.Plane(centre))
