"""Tells the frame of a drawing sheet from a plate with holes. Lengths are in mm.

A frame is an upright rectangle round everything else. Its size, a second border, a title block and the name
of its layer speak for it; round or repeated holes speak for a plate.
"""

from collections import Counter
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from layout_gui.files.imports.outlines import areas, loops
from layout_gui.files.imports.outlines.chains import DETAIL, JOIN_WITHIN, Shapes, segments_of

_ISO = {
    "A5": (148, 210), "A4": (210, 297), "A3": (297, 420),
    "A2": (420, 594), "A1": (594, 841), "A0": (841, 1189),
}  # fmt: skip
_INCHES = {
    "ANSI A": (8.5, 11), "Legal": (8.5, 14), "ANSI B": (11, 17), "ANSI C": (17, 22), "ANSI D": (22, 34),
    "ANSI E": (34, 44), "ARCH A": (9, 12), "ARCH B": (12, 18), "ARCH C": (18, 24), "ARCH D": (24, 36),
    "ARCH E": (36, 48),
}  # fmt: skip
_PAPERS = _ISO | {name: (25.4 * short, 25.4 * long) for name, (short, long) in _INCHES.items()}
# What the usual borders take from the two sides of an ISO sheet, one of which may have a filing margin.
_ISO_MARGINS = ((10, 10), (20, 20), (20, 30), (30, 20), (10, 25), (25, 10))
_SIZE_WITHIN = 1.5  # mm, by which a frame may miss a standard size
_WIDEST_MARGIN = 30.0  # mm, between a sheet's edge and its border
_MARK = 12.0  # mm; how far centring and trimming marks reach from a border
_NARROWEST_MARGIN = 3  # mm, between two borders that count as two
_MOST_SLANT = 0.01  # of an upright line's length
_RECTANGLE_FILL = 0.998  # the least share of its bounding box that a rectangle fills
_LEAST_ROUNDNESS = 0.99  # the isoperimetric quotient 4πA/P² of a round hole
_LEAST_ASPECT = 1.2  # of a sheet: its long side over its short one
_MOST_ASPECT = 1.7  # of a sheet


class DrawingFrame(NamedTuple):
    """A rectangle round a whole drawing that may be the frame of its sheet."""

    size: tuple[float, float]
    paper: str | None
    titled: bool
    likely: bool  # otherwise it has a sheet's size, but looks like a plate
    members: NDArray[np.bool_]  # which of the shapes belong to it


def find(shapes: Shapes, *, named: bool) -> DrawingFrame | None:
    """The frame among a drawing's chains and patches, or None if it has none.

    `named` says that the outermost shapes lie on a layer with a frame's name.
    """
    lines, owners = shapely.get_parts(_edges(shapes), return_index=True)
    upright = _upright(lines)
    lines, owners = lines[upright], owners[upright]
    groups = _groups(lines)
    sheet = _sheet(lines, groups, shapely.total_bounds(shapes))
    if sheet is None:
        return None
    left, bottom, right, top = sheet.bounds
    size = (right - left, top - bottom)
    paper = _paper(size)
    # A frame that is scaled up to suit its part has wider margins.
    margin = _WIDEST_MARGIN if paper else max(_WIDEST_MARGIN, min(size) / 10)
    is_border = np.zeros(len(lines), dtype=bool)
    for group in groups:
        is_border[group] = _reaches(shapely.total_bounds(lines[group]), sheet, margin)
    field, cell_count = _field(loops.faces_of(lines[is_border]), sheet, margin)
    for group in groups:
        if not is_border[group[0]] and (block := _loose_title_block(lines[group], field)):
            field = field.difference(shapely.union_all(block))
            cell_count += len(block)

    members = ~shapely.intersects(field.buffer(-JOIN_WITHIN), shapes)
    is_mark = ~shapely.intersects(field.buffer(-_MARK), shapes[owners]) & is_border
    members[owners[is_mark]] = True
    in_margin = members & ~shapely.intersects(sheet.buffer(-margin), shapes)
    if members.all() or not (paper or _is_sheet_like(size, cell_count, named)):
        return None
    has_second_border = not field.envelope.buffer(_NARROWEST_MARGIN, join_style="mitre").covers(sheet)
    margin_loops, _ = loops.loops_and_lines(_lines(shapes[in_margin]))
    is_flange = _are_round(margin_loops).sum() > 2
    is_marked = bool(cell_count) or named or has_second_border
    likely = cell_count > 2 or (not is_flange and (is_marked or not _are_holes(_lines(shapes[~members]))))
    return DrawingFrame(size=size, paper=paper, titled=bool(cell_count), likely=bool(likely), members=members)


def _edges(shapes: Shapes) -> Shapes:
    return np.where(shapely.get_dimensions(shapes) == 2, shapely.boundary(shapes), shapes)


def _lines(shapes: Shapes) -> Shapes:
    return shapes[shapely.get_dimensions(shapes) == 1]


def _upright(lines: Shapes) -> NDArray[np.bool_]:
    """A mask of the lines that run only along x and y, their bridges apart."""
    pairs, owners = segments_of(lines)
    steps = np.abs(pairs[:, 1] - pairs[:, 0])
    slant = np.bincount(owners, steps.min(axis=1), len(lines))
    return slant < np.minimum(4 * JOIN_WITHIN, _MOST_SLANT * shapely.length(lines))


def _groups(lines: Shapes) -> list[NDArray[np.intp]]:
    """The connected components of some lines, each as an array of indices."""
    from scipy.sparse import csr_matrix
    from scipy.sparse.csgraph import connected_components

    if not len(lines):
        return []
    first, second = shapely.STRtree(lines).query(lines, predicate="dwithin", distance=DETAIL)
    labels = connected_components(csr_matrix((np.ones(len(first)), (first, second))))[1]
    return np.split(np.argsort(labels), np.cumsum(np.bincount(labels))[:-1])


def _reaches(bounds: object, sheet: BaseGeometry, margin: float) -> bool:
    """Whether some bounds come within a margin of all four sides."""
    return bool((np.abs(np.asarray(bounds) - sheet.bounds) <= margin).all())


def _sheet(
    lines: Shapes, groups: list[NDArray[np.intp]], extents: NDArray[np.float64]
) -> BaseGeometry | None:
    """The rectangle that holds the whole drawing but for marks."""
    whole = shapely.box(*extents.tolist())
    outermost = [
        group for group in groups if _reaches(shapely.total_bounds(lines[group]), whole, _WIDEST_MARGIN)
    ]
    if not outermost:
        return None
    faces = loops.faces_of(lines[np.concatenate(outermost)])
    enclosed = shapely.union_all(faces)
    if enclosed.is_empty or not _is_rectangle(enclosed) or not _reaches(extents, enclosed, _WIDEST_MARGIN):
        return None
    return enclosed.envelope


def _is_rectangle(area: BaseGeometry) -> bool:
    return area.area > _RECTANGLE_FILL * area.envelope.area


def _field(faces: Shapes, sheet: BaseGeometry, margin: float) -> tuple[BaseGeometry, int]:
    """The room for drawing within the innermost border, and the number of cells in its title block."""
    filled = loops.shells(shapely.get_exterior_ring(faces))
    large = [face for face in filled if face.area > sheet.area / 2]
    field = min(large, key=lambda face: face.area, default=sheet)
    beside = faces[~shapely.intersects(field, shapely.point_on_surface(faces))]
    within_margins = sheet.buffer(-margin).union(field.envelope.buffer(-1))
    cells = beside[shapely.intersects(within_margins, beside) & (shapely.area(beside) < field.area)]
    if len(cells) > 1 or not _is_rectangle(field):
        return field, max(len(cells), 1)
    # A single line right across the sheet makes no title block.
    return shapely.union_all([field, *cells]), 0


def _loose_title_block(lines: Shapes, field: BaseGeometry) -> list[BaseGeometry]:
    """The cells of a table that stands just clear of the bottom right corner."""
    left, bottom, right, top = shapely.total_bounds(lines)
    in_corner = max(field.bounds[2] - right, bottom - field.bounds[1]) <= _MARK
    is_flat = top - bottom < min((right - left) / 2, (field.bounds[3] - field.bounds[1]) / 4)
    cells = list(loops.faces_of(lines)) if in_corner and is_flat else []
    return cells if len(cells) > 1 else []


def _paper(size: tuple[float, float]) -> str | None:
    """The sheet of this size, or the ISO sheet whose border has this size."""
    for name, paper in _PAPERS.items():
        margins = ((0, 0), *_ISO_MARGINS) if name in _ISO else ((0, 0),)
        misses = np.abs(np.subtract(paper, margins) - sorted(size))
        if (misses <= _SIZE_WITHIN).all(axis=1).any():
            return name
    return None


def _is_sheet_like(size: tuple[float, float], cells: int, named: bool) -> bool:
    """Whether a rectangle of no standard size has a sheet's proportions and a title block."""
    has_proportions = _LEAST_ASPECT < max(size) / min(size) < _MOST_ASPECT
    return has_proportions and (cells > 2 or (cells > 0 and named))


def _are_round(polygons: Shapes) -> NDArray[np.bool_]:
    return 4 * np.pi * shapely.area(polygons) > _LEAST_ROUNDNESS * shapely.length(polygons) ** 2


def _are_holes(chains: Shapes) -> bool:
    """Whether what a rectangle holds looks like its own holes, rather than like parts."""
    nest = areas.nested(loops.loops_and_lines(chains)[0])
    outermost = nest.loops[nest.depths == 0]
    alike = Counter((round(loop.area), round(loop.length)) for loop in outermost)
    repeats = max(alike.values(), default=0)
    # What lies within a hole would fall out of a plate, unless it is a pattern of counterbores.
    if nest.depths.any():
        return repeats > 2
    return repeats > 1 or bool(_are_round(outermost).any())
