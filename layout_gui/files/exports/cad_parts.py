"""Elements as they are made, where the checks make do with simpler bodies. Needs the extra `cad`."""

from dataclasses import replace

import build123d as cad

from layout_gui.analysis.result import Layout
from layout_gui.design.elements.feeds import Horn
from layout_gui.design.keys import SMALLEST, DesignError
from layout_gui.files.exports.cad_solids import largest, placed, solid_of, spun
from layout_gui.geometry.frames import Frame
from layout_gui.reports.formats import trimmed
from layout_gui.workshop import workpieces
from layout_gui.workshop.workpieces import HornPiece, LensPiece

_FOIL = 0.01  # of a horn's aperture: the wall of one that has none


def in_place(layout: Layout, name: str, notes: list[str]) -> cad.Solid:
    """The solid of one of the layout's parts, in the design's frame."""
    piece = workpieces.named(layout, name) if name in workpieces.names(layout) else None
    if isinstance(piece, HornPiece):
        return _horn(piece, notes)
    if isinstance(piece, LensPiece):
        if piece.is_designed:
            return _lens(piece)
        notes.append(f"{name} is a plain disc: it is zoned, or too thin to be curved.")
    return solid_of(layout.solids[name])


def alone(layout: Layout, name: str, notes: list[str]) -> cad.Solid:
    """The solid of a mirror, a lens or a horn, in the frame of its blank."""
    piece = workpieces.named(layout, name)
    origin, axes = piece.frame
    solid = placed(in_place(layout, name, notes), Frame(-axes @ origin, axes.T))
    if not solid.is_valid:
        raise DesignError("its faces do not close")
    if isinstance(piece, HornPiece):
        notes.append(f"{name} has a smooth, blind flare: corrugations and waveguide are not designed here.")
    return solid


def _horn(piece: HornPiece, notes: list[str]) -> cad.Solid:
    horn, body = piece.element, piece.body
    if isinstance(horn, Horn) and horn.wall < SMALLEST:
        wall = _FOIL * horn.aperture
        body = replace(horn, wall=wall).bodies(piece.site)[0]
        notes.append(f"{horn.name} has no wall, so it is given one of {trimmed(wall)} mm outside its flare.")
    return largest(solid_of(body).cut(solid_of(piece.hollow)))


def _lens(piece: LensPiece) -> cad.Solid:
    """The solid of a lens with parabolic faces, which quadratic Bézier curves give exactly."""
    face = ((0, piece.centre / 2), (piece.radius / 2, piece.centre / 2), (piece.radius, piece.edge / 2))
    front, back = ([(radius, 0, side * z) for radius, z in face] for side in (1, -1))
    edges = [
        cad.Edge.make_bezier(*back),
        cad.Edge.make_line(back[-1], front[-1]),
        cad.Edge.make_bezier(*reversed(front)),
        cad.Edge.make_line(front[0], back[0]),
    ]
    return placed(spun(cad.Wire(edges)), piece.frame)
