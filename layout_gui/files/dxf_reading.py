"""Reads the curves of a DXF file's model space, with blocks expanded, in the drawing's own units."""

import contextlib
import io
import logging
import math
import os
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from layout_gui.design.keys import DesignError
from layout_gui.files import text as file_text
from layout_gui.optics.vectors import Array

LARGEST_DXF = 50_000_000  # bytes; a file of this size is refused
MOST_CURVES = 200_000
MOST_POINTS = 5_000_000
UNITS = {
    "mm": 1.0,
    "inch": 25.4,
    "cm": 10.0,
    "m": 1000.0,
    "foot": 304.8,
    "µm": 1e-3,
    "mil": 0.0254,
    "dm": 100.0,
}
_UNIT_CODES = {1: "inch", 2: "foot", 4: "mm", 5: "cm", 6: "m", 9: "mil", 13: "µm", 14: "dm"}
_BINARY = b"AutoCAD Binary DXF"
_DEEPEST = 32
_SAGITTA = 2e-5  # of a curve's size

Curve = tuple[str, Array]  # its layer, and a row for each point


@dataclass(frozen=True)
class Drawing:
    layers: dict[str, list[Array]]
    hidden: frozenset[str]  # the layers that the drawing has off or frozen
    unit: str | None  # a key of UNITS; None where the file does not say
    skipped: dict[str, int]  # how many of each kind of entity


def read_dxf(path: str | os.PathLike[str], progress: Callable[[float], None] = lambda share: None) -> Drawing:
    try:
        document = _document(Path(path))
        reader = _Reader(progress)
        curves = reader.curves(document.modelspace(), ())
    except DesignError as error:
        raise DesignError(f"{path}: {error}") from None
    except OSError as error:
        raise DesignError(f"{path}: it cannot be read: {error.strerror}") from None
    if not curves:
        holds = ", ".join(reader.skipped) or "nothing"
        raise DesignError(f"{path}: it has no lines, arcs or splines; its model space holds {holds}")
    layers: dict[str, list[Array]] = {}
    for layer, points in curves:
        layers.setdefault(layer, []).append(points[:, :2])
    off = {layer.dxf.name.lower() for layer in document.layers if layer.is_off() or layer.is_frozen()}
    unit = _UNIT_CODES.get(document.header.get("$INSUNITS", 0))
    return Drawing(
        layers, frozenset(name for name in layers if name.lower() in off), unit, dict(reader.skipped)
    )


def _document(path: Path) -> Any:
    with path.open("rb") as file:
        data = file.read(LARGEST_DXF)
    if len(data) >= LARGEST_DXF:
        raise DesignError(f"it reaches the limit of {LARGEST_DXF // 10**6} MB; export only the outlines")
    if data.startswith(b"AC10"):
        raise DesignError("it is a DWG file; save it as DXF")
    text = None if data.startswith(_BINARY) else _text(data)
    if b"EOF" not in (data[-1024:] if text is None else text[-1024:].encode()):
        raise DesignError("it is damaged: it ends before its EOF mark, so it was cut short")
    import ezdxf

    logging.getLogger("ezdxf").setLevel(logging.CRITICAL)
    try:
        document = ezdxf.readfile(path) if text is None else ezdxf.read(io.StringIO(text, newline=None))
    except Exception as error:  # damaged files bring out all kinds of exception
        raise DesignError(f"it is damaged: {str(error).strip()[:200] or type(error).__name__}") from None
    # ezdxf fills in a header where the file has none.
    if b"$INSUNITS" not in (data if text is None else text.encode()):
        document.header["$INSUNITS"] = 0
    return document


def _text(data: bytes) -> str:
    try:
        text = file_text.decode(data)
    except DesignError:
        text = data.decode("latin-1")
    page = re.search(r"\$DWGCODEPAGE\s+3\s+ANSI_(\d+)", text[:20_000], re.I)
    if page and text.encode("utf-8") != data:
        with contextlib.suppress(LookupError, UnicodeError):
            text = data.decode(f"cp{page[1]}") if data[:3].isascii() and b"\0" not in data[:20] else text
    text = "\n".join(line.rstrip() for line in re.split(r"\r\n?|\n", text.lstrip()))
    if not re.search(r"^\s*0\s*\n\s*SECTION", text[:100_000], re.M):
        raise DesignError("it is not a DXF file")
    return text


class _Reader:
    def __init__(self, progress: Callable[[float], None]) -> None:
        self.progress = progress
        self.skipped: Counter[str] = Counter()
        self.blocks: dict[str, list[Curve]] = {}

    def curves(self, layout: Any, within: tuple[str, ...]) -> list[Curve]:
        found: list[Curve] = []
        points = 0
        for number, entity in enumerate(layout):
            if not within and number % 200 == 0:
                self.progress(number / len(layout))
            for layer, curve in self._entity(entity, within):
                found.append((layer, curve))
                points += len(curve)
                if len(found) > MOST_CURVES or points > MOST_POINTS:
                    raise DesignError(
                        f"it has more than the limit of {MOST_CURVES:,} curves or {MOST_POINTS:,} points"
                    )
        return found

    def _entity(self, entity: Any, within: tuple[str, ...]) -> Iterator[Curve]:
        kind = entity.dxftype()
        if kind == "INSERT":
            yield from self._inserted(entity, within)
            return
        try:
            with np.errstate(all="ignore"):
                curves = list(_flattened(entity))
        except (ValueError, ArithmeticError, IndexError, AttributeError, TypeError):
            curves, kind = [], f"{kind} that is damaged"
        sound = [curve for curve in curves if len(curve) > 1 and np.isfinite(curve).all()]
        if not sound:
            self.skipped[f"{kind} that is damaged" if curves else kind] += 1
        for curve in sound:
            yield entity.dxf.layer, curve

    def _inserted(self, insert: Any, within: tuple[str, ...]) -> Iterator[Curve]:
        """Placed by a matrix of our own, since ezdxf's divides by a z scale that is often 0."""
        dxf, block = insert.dxf, insert.block()
        if block is None or block.block.is_xref:
            self.skipped["INSERT of a block that is not in the file"] += 1
            return
        if block.name in within or len(within) > _DEEPEST:
            raise DesignError(f"it is damaged: the block {block.name} holds itself, or is nested too deeply")
        if block.name not in self.blocks:
            self.blocks[block.name] = self.curves(block, (*within, block.name))
        if not self.blocks[block.name]:
            return
        cos, sin = math.cos(math.radians(dxf.rotation)), math.sin(math.radians(dxf.rotation))
        turn, plane = np.array(((cos, sin, 0), (-sin, cos, 0), (0, 0, 1))), _plane(insert)
        base, scale = np.array(block.base_point.xyz), (dxf.xscale, dxf.yscale, dxf.zscale)
        for row in range(max(dxf.row_count, 1)):
            for column in range(max(dxf.column_count, 1)):
                step = (column * dxf.column_spacing, row * dxf.row_spacing, 0)
                for layer, points in self.blocks[block.name]:
                    placed = (((points - base) * scale + step) @ turn + dxf.insert.xyz) @ plane
                    yield dxf.layer if layer == "0" else layer, placed


def _plane(entity: Any) -> Array:
    """The axes of an entity's own plane, which an extrusion of -Z mirrors."""
    frame = entity.ocs()
    return np.array([axis.xyz for axis in (frame.ux, frame.uy, frame.uz)])


def _points(vertices: Iterable[Any]) -> Array:
    return np.array([vertex.xyz for vertex in vertices], dtype=float).reshape(-1, 3)


def _flattened(entity: Any) -> Iterator[Array]:
    kind, dxf = entity.dxftype(), entity.dxf
    if kind == "LINE":
        yield _points((dxf.start, dxf.end))
    elif kind in ("ARC", "CIRCLE"):
        start = dxf.start_angle % 360 if kind == "ARC" else 0
        end = start + (((dxf.end_angle - dxf.start_angle) % 360 or 360) if kind == "ARC" else 360)
        # On whole degrees, so that the extremes are exact.
        angles = np.radians([start, *range(math.floor(start) + 1, math.ceil(end)), end])
        circle = np.column_stack((np.cos(angles), np.sin(angles), 0 * angles))
        yield (dxf.center.xyz + abs(dxf.radius) * circle) @ _plane(entity)
    elif kind == "ELLIPSE":
        yield _points(entity.flattening(_SAGITTA * dxf.major_axis.magnitude or 1))
    elif kind == "SPLINE":
        tool = entity.construction_tool()
        yield _points(
            tool.flattening(5 * _SAGITTA * float(np.ptp(_points(tool.control_points), axis=0).max()) or 1)
        )
    elif kind == "LWPOLYLINE" and not entity.has_arc:
        points = _points(entity.vertices_in_wcs())
        yield np.concatenate((points, points[:1])) if entity.closed else points
    elif kind == "LWPOLYLINE" or (kind == "POLYLINE" and (entity.is_2d_polyline or entity.is_3d_polyline)):
        for piece in entity.virtual_entities():
            yield from _flattened(piece)
