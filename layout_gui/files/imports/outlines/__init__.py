"""Joins a drawing's curves into the areas and walls of a keep-out."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from layout_gui.design.keys import LONGEST, DesignError
from layout_gui.files.imports.dxf.blocks import Curve
from layout_gui.files.imports.outlines import areas, chains, frames, loops
from layout_gui.files.imports.outlines.chains import DETAIL, DIGITS, GRID, JOIN_WITHIN, Shapes
from layout_gui.files.imports.outlines.frames import DrawingFrame
from layout_gui.geometry.vectors import Array
from layout_gui.reports.formats import counted, trimmed

_FRAME_LAYER = re.compile("frame|border|title", re.I)


class Joined(NamedTuple):
    """The figure that a drawing's curves make, with notes on what was bridged or left out."""

    figure: BaseGeometry  # in mm
    frame: DrawingFrame | None  # whether or not it is left out
    notes: list[str]


def join(
    curves: Sequence[Curve], millimetres: float, *, solid: bool = True, keep_frame: bool | None = None
) -> Joined:
    """The one figure in mm that curves make, whose own unit is `millimetres` mm long.

    With `solid`, closed loops become areas, and loops inside those their holes. All else stays as lines.
    Unless `keep_frame` says otherwise, a likely frame is left out and an unlikely one is kept.
    """
    extents = _extents(curves)
    if not np.ptp(extents, axis=0).max() <= LONGEST / millimetres:
        raise DesignError(f"the outline is more than {LONGEST / 1000:g} m across; check its units")
    lines, gaps = chains.chained([curve.points * millimetres for curve in curves if not curve.filled])
    patches = _patches([curve.points * millimetres for curve in curves if curve.filled])
    shapes = np.concatenate((lines, patches))
    notes = []
    on_frame_layers = [curve for curve in curves if _FRAME_LAYER.search(curve.layer)]
    named = 0 < len(on_frame_layers) < len(curves) and np.array_equal(_extents(on_frame_layers), extents)
    frame = frames.find(shapes, named=named) if len(shapes) else None
    if frame:
        is_kept = not frame.likely if keep_frame is None else keep_frame
        notes.append(_frame_note(frame, is_kept))
        shapes = shapes if is_kept else shapes[~frame.members]
    if len(gaps):
        notes.append(f"Bridged: {counted(len(gaps), 'gap')} of up to {trimmed(gaps.max())} mm.")
    figure, figure_notes = _figure(shapes, solid)
    return Joined(figure, frame, notes + figure_notes)


def as_shape(figure: BaseGeometry, origin: tuple[float, float]) -> str:
    """The well-known text (WKT) that a design keeps of a figure, with `origin` moved to (0, 0)."""
    moved = shapely.transform(figure, lambda points: points - np.round(origin, DIGITS))
    return shapely.to_wkt(moved, rounding_precision=DIGITS)


def _extents(curves: Sequence[Curve]) -> Array:
    points = np.concatenate([curve.points for curve in curves])
    return np.array((points.min(axis=0), points.max(axis=0)))


def _patches(rings: list[Array]) -> Shapes:
    """The polygons that the rings of wide polylines cover together."""
    if not rings:
        return np.empty(0, dtype=object)
    edges = shapely.simplify(chains.as_lines(np.concatenate(rings), [len(ring) for ring in rings]), DETAIL)
    chains.check_vertices(shapely.get_num_coordinates(edges).sum() - len(edges))
    pieces = shapely.make_valid(loops.shells(edges), method="structure", keep_collapsed=False)
    return shapely.get_parts(areas.united(list(pieces[~shapely.is_empty(pieces)])))


def _frame_note(frame: DrawingFrame, is_kept: bool) -> str:
    paper = f" ({frame.paper})" if frame.paper else ""
    rectangle = f"rectangle of {trimmed(frame.size[0], 1)} × {trimmed(frame.size[1], 1)} mm{paper}"
    if not is_kept:
        return (
            f"Left out as the sheet's frame: a {rectangle}{', with its title block' if frame.titled else ''}."
        )
    if frame.likely:
        return f"The {rectangle} is kept, though it is likely the sheet's frame."
    return f"The {rectangle} is taken for a plate with holes, though it could be the sheet's frame."


def _figure(shapes: Shapes, solid: bool) -> tuple[BaseGeometry, list[str]]:
    """The areas and open lines that chains and patches make, and notes on them."""
    is_patch = shapely.get_dimensions(shapes) == 2
    lines = shapes[~is_patch]
    pieces = list(shapes[is_patch])
    notes = []
    if pieces:
        notes.append("Polylines with a width are walls of that width; what they enclose is not filled.")
    if solid:
        closed_loops, lines = loops.loops_and_lines(lines)
        nest = areas.nested(closed_loops)
        pieces.append(areas.solid(nest, lines))
        if nest.merged:
            notes.append(f"Merged: {nest.merged} closed loops that touch or overlap.")
    # On the grid of the saved text, so that rounding cannot make the figure invalid.
    area = shapely.set_precision(areas.united(pieces), GRID)
    walls = shapely.union_all(lines, grid_size=GRID)
    if not area.is_empty and len(lines):
        walls = shapely.difference(walls, shapely.buffer(area, DETAIL, join_style="mitre"), grid_size=GRID)
    open_lines = shapely.get_parts(shapely.line_merge(walls))
    is_speck = _are_specks(open_lines) if not area.is_empty else np.zeros(len(open_lines), dtype=bool)
    if is_speck.any():
        notes.append(f"Left out: {counted(is_speck.sum(), 'stray line')} under {2 * JOIN_WITHIN:g} mm long.")
    parts = [part for part in (*shapely.get_parts(area), *open_lines[~is_speck]) if not part.is_empty]
    if not parts:
        raise DesignError("the outline is too small to keep; check its units")
    return shapely.GeometryCollection(parts), notes


def _are_specks(lines: Shapes) -> Shapes:
    """A mask of the short lines that touch no long one. Any other short line is part of a wall."""
    first, second = shapely.STRtree(lines).query(lines, predicate="intersects")
    is_short = shapely.length(lines) <= 2 * JOIN_WITHIN
    return is_short & ~np.isin(np.arange(len(lines)), first[~is_short[second]])
