"""What the editor points out about CAD models. These notes take searches, so a drag goes without them."""

from collections.abc import Iterator

from layout_gui.analysis.checks import model_places, seats
from layout_gui.analysis.checks.advice import Advice
from layout_gui.analysis.checks.scene import Scene
from layout_gui.analysis.checks.seats import Overlap
from layout_gui.analysis.figures import temperatures
from layout_gui.analysis.finding import Remedy, millimetres, titled
from layout_gui.cad import library
from layout_gui.design import growth
from layout_gui.design.keys import suggestion
from layout_gui.design.mechanics import CadModel
from layout_gui.geometry import nearness
from layout_gui.geometry.bodies import Solid
from layout_gui.geometry.shapes.enlarged import Enlarged
from layout_gui.geometry.shapes.models import Model
from layout_gui.geometry.vectors import Vector, along, subtract

_LOOSE = 0.5  # mm; a model that is further than this from an element cannot be holding it


def gather(scene: Scene) -> list[Advice]:
    """The notes about every model that could be read."""
    notes = []
    records = {record.name: record for record in scene.design.models}
    for model in scene.models:
        record = records[model.name]
        notes += [*_uncooled(scene, record, model), *_without_figures(scene, record)]
        notes += [*_unknown_parts(record), *_ill_seated(scene, record, model)]
    return notes


def _worded(point: Vector) -> str:
    return f"({', '.join(f'{round(each, 3) + 0:g}' for each in point)})"


def _uncooled(scene: Scene, record: CadModel, model: Model) -> Iterator[Advice]:
    """The notes on a model that stands in the cold with no temperature, and on the overlaps this hides."""
    own = {part.name for part in record.parts if part.temperature is not None}
    if record.temperature is not None or all(piece.name in own for piece in model.assembly.pieces):
        return
    name = record.name
    place = model_places.place_of(scene.design, model)
    if place.temperature is None:
        return
    kelvin = f"{place.temperature:g} K"
    keys = model_places.cooling_keys(scene.design, record, place._replace(metal=record.metal or place.metal))
    origin = _worded((keys["x"], keys["y"], keys["z"]))
    words = f"If it is drawn at 20 °C, cool it with the assembly, which takes its origin to {origin}"
    remedy = Remedy(words, f"Cool {name} to {kelvin}", {name: keys})
    yield Advice(name, f"{name} stands at {kelvin} but has no temperature, so it keeps its size", remedy)
    for solid, piece, depth in _overlaps_only_when_warm(scene, model):
        yield Advice(
            solid.owner,
            f"At 20 °C, {titled(name, piece)} overlaps {solid.name} by {millimetres(depth)}",
            remedy._replace(words=f"The findings miss that until {name} has a temperature"),
            warns=True,
        )


def _overlaps_only_when_warm(scene: Scene, model: Model) -> Iterator[Overlap]:
    for solid in scene.solids.values():
        if warm := seats.overlaps(model, _warmed(scene, solid)):
            known = {piece for piece, _ in model.contacts(solid, 0.0)}
            yield from (each for each in warm if each.piece not in known)


def _warmed(scene: Scene, solid: Solid) -> Solid:
    """A body at the size and in the place that it has at 20 °C."""
    design = scene.design
    visit = scene.visits[solid.owner]
    route = next(each.route for each in scene.beams if each.route.name == design.path_of(visit.name))
    element = visit.element
    kelvin = temperatures.temperature(design, route, visit)
    grown = growth.of_material(design, kelvin, element.material_name, element.contraction)
    place = along(design.datum, subtract(visit.position, design.datum), grown.carried or 1)
    return Enlarged(solid, grown.own or 1, visit.position, place)


def _without_figures(scene: Scene, record: CadModel) -> Iterator[Advice]:
    """A note for each piece of a model whose metal has no known contraction."""
    growths = {"": growth.of_model(scene.design, record)} | growth.of_model_parts(scene.design, record)
    for piece, grown in growths.items():
        if grown.own is None:
            yield Advice(
                record.name,
                f"There is no figure for the contraction of {grown.material}, "
                f"so {titled(record.name, piece)} keeps its size at {grown.kelvin:g} K",
                Remedy("Choose a metal that shrinks alike"),
            )


def _unknown_parts(record: CadModel) -> Iterator[Advice]:
    names = library.part_names(record) or []
    for part in (each for each in record.parts if each.name not in names):
        others = tuple(each for each in record.parts if each is not part)
        yield Advice(
            record.name,
            f"{record.name} has no part '{part.name}', so its temperature and metal are not used",
            Remedy(
                f"Correct its name in the file ({suggestion(part.name, names)}), or drop them",
                f"Drop those of {part.name}",
                {record.name: {"parts": others}},
            ),
        )


def _ill_seated(scene: Scene, record: CadModel, model: Model) -> Iterator[Advice]:
    """The notes on the elements that a model holds badly, with one remedy if a move would mend them all."""
    notes = [
        note for element in dict.fromkeys(record.holds) for note in _of_seat(scene, record, model, element)
    ]
    origin = seats.fitting_origin(scene, record) if notes else None
    if not origin:
        yield from notes
        return
    remedy = Remedy(
        f"The model's x, y and z fit at 20 °C; cooling takes its origin to {_worded(origin)}",
        f"Move {record.name} to its cold place",
        {record.name: dict(zip("xyz", origin, strict=True))},
    )
    yield from (note._replace(remedy=remedy) for note in notes)


def _of_seat(scene: Scene, record: CadModel, model: Model, element: str) -> Iterator[Advice]:
    """The notes on one held element: covered, capped, overlapped, or far from its model."""
    name = record.name
    seat = seats.seat_of(scene, model, element)
    if seat.cover:
        message = f"{name} stands {millimetres(seat.cover)} in front of the face of {element}, which it holds"
        yield Advice(element, message, Remedy(f"Check the place and the temperature of {name}"), warns=True)
    if seat.is_capped:
        message = f"{name} closes the mouth of {element}, which it holds"
        yield Advice(element, message, Remedy("Cut the horn's flare in the model"), warns=True)
    for solid, piece, depth in seat.overlaps:
        yield Advice(
            element,
            f"{titled(name, piece)} overlaps {solid.name} by {millimetres(depth)}, "
            "and does not merely touch it",
            Remedy("Unless they are one piece of metal, move one of them or cut the model back"),
            warns=True,
        )
    if seat.touches:
        return
    solids = (each for each in scene.solids.values() if each.owner == element)
    gap = min((near.gap for each in solids if (near := nearness.between(each, model))), default=0.0)
    if gap > _LOOSE:
        others = tuple(each for each in record.holds if each != element)
        yield Advice(
            element,
            f"{element} is {millimetres(gap)} from {name}, which is said to hold it",
            Remedy(
                "Bring them together, or release it so that its gap is checked",
                f"Release {element} from {name}",
                {name: {"holds": others}},
            ),
        )
