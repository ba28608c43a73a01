"""The assembly's tables of what stands round the optics, and of how each part is made."""

from collections.abc import Iterator

import shapely

from layout_gui.analysis.result import Analysis
from layout_gui.beams.poses import entry_ray
from layout_gui.design.barriers import Barrier, Plate
from layout_gui.design.mechanics import CARTRIDGE
from layout_gui.design.model import Design
from layout_gui.geometry.frames import Frame
from layout_gui.geometry.shapes.lathes import Frustum
from layout_gui.geometry.shapes.walls import Bore
from layout_gui.geometry.vectors import Vector, Z, along
from layout_gui.reports import warm_or_cold
from layout_gui.reports.formats import trimmed
from layout_gui.reports.tables import Cell, Column, Table
from layout_gui.workshop import warm_layout, workpieces

_PLACES = [
    Column("Name"), Column("What, and which point"), *(Column(axis, "mm", 3) for axis in "xyz"),
    *(Column(f"{vector}{axis}", "", 5) for vector in "nu" for axis in "xyz"), Column("Size"),
]  # fmt: skip
_MAKING = [
    Column("Part"), Column("Kind"), Column("Material"), Column("Temperature", "K", 1),
    Column("Warm / cold", "", 6),
    Column("Position", "± mm"), Column("Angle", "± mrad"), Column("Roughness", "µm rms"),
]  # fmt: skip


def focus(design: Design) -> Vector | None:
    """The telescope's geometrical focus, as it would lie without windows."""
    entry, incoming, _ = entry_ray(design)
    telescope = design.telescope
    return along(entry, incoming, telescope.focus_distance - design.to_secondary) if telescope else None


def places(analysis: Analysis) -> Table:
    """A table of the places and sizes of the datums and of all that stands round the optics.

    n is an axis or a normal, and u the direction of the first size.
    """
    design = analysis.design
    entry, incoming, _ = entry_ray(design)
    rows = [
        _row("datum", "stays as the assembly cools", analysis.cold.design.datum),
        _row("entry", "start of the first leg; n along the ray", entry, incoming),
    ]
    if point := focus(design):
        rows.append(_row("focus", "the telescope's, without windows", point, incoming))
    if cup := analysis.cartridge:
        size = f"Ø{_by(2 * cup.radius, cup.top - cup.floor)} high"
        size += "" if cup.ceiling is None else f"; ceiling at z {trimmed(cup.ceiling)}"
        size += "; Ø and floor are not made warm" if analysis.warming is not None else ""
        rows.append(_row("floor", f"middle of the {CARTRIDGE}'s floor", (0, 0, cup.floor), Z, size=size))
    for piece in (workpieces.named(analysis, name) for name in workpieces.names(analysis)):
        if isinstance(piece, workpieces.MirrorPiece):
            what = "mirror's blank, origin; n is its z, u its x"
            rows.append(_row(piece.name, what, piece.frame.place((0, 0, 0)), *_axes(piece.frame)))
    for solid in analysis.solids.values():
        if solid.name != solid.owner and isinstance(solid, Frustum):
            (half, _, start), (_, _, end) = solid.ends
            what = "mixer block, centre; n away from its horn"
            size = _by(2 * half, 2 * half, end - start)
            rows.append(_row(solid.name, what, solid.centre, *_axes(solid.frame), size=size))
    for plate in design.plates:
        rows += [_plate(plate), *_holes(plate, but=plate.name)]
    for each in design.enclosures:
        inside = _by(*(getattr(each, key) for key in dict.fromkeys((*each.size_keys, "height"))))
        size = f"{'Ø' * each.outline.is_round}{inside} inside, {trimmed(each.thickness)} thick"
        rows.append(_row(each.name, f"{each.kind}, centre", each.body.middle, *_axes(each.frame), size=size))
        rows += _holes(each)
    return Table(_PLACES, [*rows, *_keepouts(analysis)])


def _row(
    name: str, what: str, point: Vector, n: Vector | None = None, u: Vector | None = None, *, size: str = ""
) -> list[Cell]:
    """A row of the table of places. `n` is an axis or a normal, and `u` the direction of the first size."""
    return [name, what, *point, *(n or [None] * 3), *(u or [None] * 3), size or None]


def _axes(frame: Frame) -> tuple[Vector, Vector]:
    """A frame's z and x axes, as a row's n and u."""
    return frame.axis(2), frame.axis(0)


def _by(*sizes: float) -> str:
    """Sizes as text, as in "20 × 30"."""
    return " × ".join(map(trimmed, sizes))


def _plate(plate: Plate) -> list[Cell]:
    """A plate's row, with its main hole, which has the plate's name and place."""
    outline = plate.outline
    normal, sideways = _axes(plate.frame)
    size = f"{trimmed(plate.thickness)} thick"
    has_sides = False
    if outline:
        a, b, is_round = outline
        size = f"{'Ø' + _by(2 * a) if is_round else _by(2 * a, 2 * b)}, {size}"
        has_sides = not is_round
    what = "plate, top face" if plate.bores else "plate without holes, top face"
    if plate.hole:
        what = "plate, top face at its hole"
        size = f"{size}; hole {_bore(plate, plate.bores[0])}"
    return _row(
        plate.name, what, (plate.x, plate.y, plate.z), normal, sideways if has_sides else None, size=size
    )


def _holes(barrier: Barrier, but: str = "") -> Iterator[list[Cell]]:
    """The rows of a barrier's holes, except the one named `but`."""
    for bore in barrier.bores:
        if bore.name != but:
            what = f"hole in {barrier.name}, outer face"
            yield _row(bore.name, what, bore.centre, bore.direction, size=_bore(barrier, bore))


def _bore(barrier: Barrier, bore: Bore) -> str:
    """A hole's diameter, and its window if it has one, as text."""
    pane = barrier.panes.get(bore.name)
    size = f"Ø{trimmed(2 * bore.radius)}"
    if not pane:
        return size
    hole = next(each for each in barrier.openings if each.name == bore.name)
    when = "" if warm_layout.of_pane(hole, barrier.kelvin) else " when cold"
    return f"{size}, with {pane.title} {trimmed(pane.thickness)} thick{when}"


def _keepouts(analysis: Analysis) -> Iterator[list[Cell]]:
    """The rows of the extrusions and the CAD models."""
    for extrusion in analysis.design.extrusions:
        left, bottom, right, top = shapely.total_bounds(extrusion.figure()).tolist()
        across = f"Ø{trimmed(2 * extrusion.radius)}" if extrusion.radius else _by(right - left, top - bottom)
        size = f"{across}{'' if extrusion.size_keys else ' overall'}, {trimmed(extrusion.depth)} along n"
        what = f"keep-out {extrusion.kind}, {'centre' if extrusion.size_keys else 'origin'}"
        yield _row(
            extrusion.name,
            what,
            (extrusion.x, extrusion.y, extrusion.z),
            *_axes(extrusion.body.frame),
            size=size,
        )
    bodies = {model.name: model for model in analysis.models}
    for record in analysis.design.models:
        size = "its file could not be read"
        if model := bodies.get(record.name):
            corners = model.frame.local(model.corners())
            size = f"{_by(*(corners.max(axis=1) - corners.min(axis=1)))} overall"
        place = (record.x, record.y, record.z)
        yield _row(record.name, "keep-out CAD model, origin", place, *_axes(record.frame), size=size)


def making(analysis: Analysis) -> Table:
    """A table of each part's material, temperature and tolerances.

    A part without a tolerance or a roughness of its own has the one that its budgets assume.
    """
    cold = analysis.cold
    design = cold.design
    growths = warm_layout.growths(cold)

    def made_of(name: str, title: str) -> list[Cell]:
        growth = growths[name]
        return [name, title.lower(), warm_or_cold.material(growth), growth.kelvin, growth.own or "not known"]

    rows = []
    for name, visit in cold.visits.items():
        element = visit.element
        shift = design.shift_tolerance if element.shift_tolerance is None else element.shift_tolerance
        turn = design.turn_tolerance if element.turn_tolerance is None else element.turn_tolerance
        usual = element.defaults(cold.sites[name], design.shaping_frequency).get("roughness")
        own = getattr(element, "roughness", None)
        roughness = None
        if own is not None:
            roughness = f"{own:g}"
        elif usual is not None:
            roughness = f"{trimmed(usual, 2)} (assumed)"
        rows.append([*made_of(name, element.kind.replace("_", " ")), f"{shift:g}", f"{turn:g}", roughness])
    rows += [[*made_of(barrier.name, barrier.title), None, None, None] for barrier in design.barriers]
    return Table(_MAKING, rows)
