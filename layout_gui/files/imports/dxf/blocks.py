"""Gathers the curves of a layout as CAD shows them, through its blocks, and counts what it leaves out."""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from layout_gui.design.keys import DesignError
from layout_gui.files.imports.dxf import curves
from layout_gui.files.imports.dxf.styles import Style, Styles
from layout_gui.geometry.vectors import Array

MOST_CURVES = 200_000
MOST_POINTS = 5_000_000
_DEEPEST = 32  # levels of blocks within blocks
_PROGRESS_EVERY = 200  # entities


class Curve(NamedTuple):
    """A curve of the drawing, as a chain of chords."""

    layer: str
    points: Array  # a row for each point
    dashed: bool
    filled: bool  # the points run round a piece of a wide polyline


@dataclass
class Contents:
    """The curves of a layout or a block, and counts of what was left out."""

    curves: list[Curve] = field(default_factory=list)
    points: int = 0
    skipped: Counter[str] = field(default_factory=Counter)  # by the kind of entity, with the reason
    clipped: int = 0  # curves that an XCLIP boundary hides, wholly or in part

    def make_room(self, added: list[Curve], copies: int = 1) -> None:
        """Count the points of curves that are about to be added, and refuse too many."""
        self.points += copies * sum(len(curve.points) for curve in added)
        if len(self.curves) + copies * len(added) > MOST_CURVES or self.points > MOST_POINTS:
            raise DesignError(
                f"it has more than the limit of {MOST_CURVES:,} curves or {MOST_POINTS:,} points"
            )


class BlockReader:
    """A reader of layouts that expands their inserts. It reads each block once for each style."""

    def __init__(self, styles: Styles, progress: Callable[[float], None]) -> None:
        self.styles = styles
        self.progress = progress
        self._blocks: dict[tuple[str, Style], Contents] = {}

    def contents(self, layout: Any, insert: Style | None = None, within: tuple[str, ...] = ()) -> Contents:
        """The contents of a layout or a block, in its own coordinates.

        For a block, `insert` is the style of its insert, and `within` names the blocks being expanded.
        """
        gathered = Contents()
        viewport_edges = {
            viewport.dxf.clipping_boundary_handle for viewport in layout if viewport.dxftype() == "VIEWPORT"
        }
        for number, entity in enumerate(layout):
            if not within and number % _PROGRESS_EVERY == 0:
                self.progress(number / len(layout))
            kind = entity.dxftype()
            if kind != "INSERT" and not curves.is_curve(entity):
                gathered.skipped["POLYLINE mesh" if kind == "POLYLINE" else kind] += 1
            elif entity.dxf.invisible:
                gathered.skipped[f"invisible {kind}"] += 1
            elif entity.dxf.handle in viewport_edges:
                gathered.skipped["edge of a VIEWPORT"] += 1
            elif kind == "INSERT":
                self._add_insert(gathered, entity, self.styles.of(entity, insert), within)
            else:
                _add_curve(gathered, entity, self.styles.of(entity, insert))
        return gathered

    def _add_insert(self, gathered: Contents, insert: Any, style: Style, within: tuple[str, ...]) -> None:
        block = insert.block() if insert.dxf.hasattr("name") else None
        if block is None or block.block.is_xref:
            gathered.skipped["INSERT of a block that is not in the file"] += 1
            return
        if block.name in within or len(within) > _DEEPEST:
            raise DesignError(f"it is damaged: the block {block.name} holds itself, or is nested too deeply")
        if (block.name, style) not in self._blocks:
            self._blocks[block.name, style] = self.contents(block, style, (*within, block.name))
        inner = self._blocks[block.name, style]
        shown, clipped = _clipped(inner.curves, insert)
        if self.styles.is_frozen(style.layer):
            # Freezing hides the whole insert, where a layer that is off hides only what lies on it.
            shown = [
                curve if self.styles.is_hidden(curve.layer) else curve._replace(layer=style.layer)
                for curve in shown
            ]
        copies = math.prod(_rows_and_columns(insert))
        gathered.skipped.update({kind: count * copies for kind, count in inner.skipped.items()})
        gathered.clipped += (inner.clipped + clipped) * copies
        if shown:
            gathered.make_room(shown, copies)
            gathered.curves += _placed(shown, insert, block.base_point.xyz)


def _add_curve(gathered: Contents, entity: Any, style: Style) -> None:
    try:
        with np.errstate(all="ignore"):
            strokes = list(curves.strokes(entity))
    except Exception:  # damaged entities bring out all kinds of exception
        strokes = None
    if strokes is None or not all(np.isfinite(stroke.points).all() for stroke in strokes):
        gathered.skipped[f"damaged {entity.dxftype()}"] += 1
        return
    drawn = [
        Curve(style.layer, points, style.dashed, filled)
        for points, filled in strokes
        if (points != points[:1]).any()
    ]
    if not drawn:
        gathered.skipped[f"{entity.dxftype()} of no length"] += 1
    gathered.make_room(drawn)
    gathered.curves += drawn


def _rows_and_columns(insert: Any) -> tuple[int, int]:
    return max(insert.dxf.row_count, 1), max(insert.dxf.column_count, 1)


def _placed(shown: list[Curve], insert: Any, base: tuple[float, float, float]) -> Iterator[Curve]:
    """A block's curves where an insert puts them, once for each cell of its array.

    The transform is worked out here, since ezdxf's matrix divides by a z scale that is often 0.
    """
    dxf = insert.dxf
    scale = (dxf.xscale, dxf.yscale, dxf.zscale)
    if not np.isfinite((*scale, *base, *dxf.insert, dxf.rotation, dxf.row_spacing, dxf.column_spacing)).all():
        raise DesignError(f"it is damaged: the block {dxf.name} is placed by a number that is not finite")
    cos, sin = math.cos(math.radians(dxf.rotation)), math.sin(math.radians(dxf.rotation))
    rotation = np.array(((cos, sin, 0), (-sin, cos, 0), (0, 0, 1)))
    plane = curves.plane(insert)
    for row, column in np.ndindex(_rows_and_columns(insert)):
        step = (column * dxf.column_spacing, row * dxf.row_spacing, 0)
        for curve in shown:
            in_array = (curve.points - base) * scale + step
            yield curve._replace(points=(in_array @ rotation + dxf.insert.xyz) @ plane)


def _clipped(block: list[Curve], insert: Any) -> tuple[list[Curve], int]:
    """What an insert's XCLIP boundary leaves of its block, and how many curves it cuts or hides."""
    from ezdxf.xclip import XClip

    clip = XClip(insert)
    if not clip.is_clipping_enabled:
        return block, 0
    path = clip.get_block_clipping_path()
    corners = [tuple(corner) for corner in path.inner_polygon()]
    if len(corners) < 2 or not np.isfinite(corners).all():
        raise DesignError(f"it is damaged: the block {insert.dxf.name} is clipped by no proper boundary")
    boundary = shapely.MultiPoint(corners).envelope if len(corners) == 2 else _area(np.array(corners))
    cut = shapely.difference if path.is_inverted_clip else shapely.intersection
    shown = []
    count = 0
    for curve in block:
        whole = _area(curve.points) if curve.filled else shapely.LineString(curve.points)
        if boundary.disjoint(whole) if path.is_inverted_clip else boundary.covers(whole):
            shown.append(curve)
        else:
            shown += [curve._replace(points=points) for points in _pieces(cut(whole, boundary), curve)]
            count += 1
    return shown, count


def _area(points: Array) -> BaseGeometry:
    return shapely.make_valid(shapely.Polygon(points), method="structure", keep_collapsed=False)


def _pieces(rest: BaseGeometry, curve: Curve) -> Iterator[Array]:
    """The points of each piece that clipping leaves of a curve, at the z of the curve's start."""
    for part in shapely.get_parts(rest):
        if part.is_empty or shapely.get_dimensions(part) != (2 if curve.filled else 1):
            continue
        # A patch is a single ring, so one with a hole goes as triangles.
        has_hole = curve.filled and part.interiors
        for piece in shapely.get_parts(shapely.constrained_delaunay_triangles(part)) if has_hole else [part]:
            points = shapely.get_coordinates(piece)
            yield np.column_stack((points, np.full(len(points), curve.points[0, 2])))
