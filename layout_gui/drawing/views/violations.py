"""Shades each finding where it happens."""

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache

import numpy as np
import shapely

from layout_gui.analysis.finding import ERROR, Finding
from layout_gui.analysis.result import Analysis
from layout_gui.design.mechanics import CARTRIDGE, Cartridge
from layout_gui.drawing.primitives import Layer, Picture, Shape, areas_of_all, figures
from layout_gui.geometry.shapes.slabs import Slab
from layout_gui.geometry.vectors import Array
from layout_gui.geometry.views import TOP, View

_MOST_SHADED = 24  # findings
_MOST_POINTS = 3000  # in a drag, an outline with more is left to its mark, since clipping it is slow
_FAR = 1e8  # mm; stands for infinity
_FIXED = (Layer.PLATE, Layer.WINDOW, Layer.KEEPOUT)
_FACE_ON = 0.5  # the cosine past which an aperture is seen too nearly face on for strips
_IN_FOLD_PLANE = 0.7  # the cosine past which the strips are laid in the fold's plane


def draw(
    analysis: Analysis, view: View, named: Mapping[str, Sequence[Shape]], picture: Picture, rough: bool
) -> None:
    """Add a mark for each finding to a picture, and shade where its two things overlap.

    `named` has the shapes of each solid and leg. Those of plates and keep-outs are in the picture.
    """
    design = analysis.design
    pairs: list[tuple[str, str, Layer]] = []
    for finding in analysis.findings[:_MOST_SHADED]:
        layer = Layer.ERROR if finding.severity == ERROR else Layer.WARNING
        names = (*finding.parts, finding.leg.name)[:2] if finding.leg else finding.parts
        if finding.kind != "clearance":
            picture.marks.append((view.flat(finding.point), layer))
        # From above, parts overlap far more than they collide, and a beam may be wide above the cartridge.
        rises = (
            finding.leg is not None and max(finding.leg.start[2], finding.leg.stop[2]) > design.cartridge_top
        )
        seen_plainly = view.is_upright or (view is TOP and CARTRIDGE in names and not rises)
        if not seen_plainly or finding.kind == "gap":
            continue
        if len(names) == 2:
            pairs.append((names[0], names[1], layer))
        elif finding.kind == "clearance" and names[0] in named:
            picture.shapes += [Shape(points, layer) for points in _missing_rim(analysis, finding, view)]
    if not pairs:
        return
    names = tuple(dict.fromkeys(name for pair in pairs for name in pair[:2]))
    areas = _figures({name: _closed(name, named, picture, rough) for name in names})
    if design.cartridge:
        areas[CARTRIDGE] = _outside(design.cartridge, design.cartridge_top, view)
    crossed = [(a, b, layer) for first, second, layer in pairs for a in areas[first] for b in areas[second]]
    if crossed:
        firsts, seconds, layers = zip(*crossed, strict=True)
        picture.shapes += areas_of_all(shapely.intersection(firsts, seconds), layers)


def _closed(name: str, named: Mapping[str, Sequence[Shape]], picture: Picture, rough: bool) -> list[Shape]:
    """The closed shapes of a solid, leg, plate or keep-out; none if they are too intricate for a drag."""
    shapes = named.get(name) or [s for s in picture.shapes if s.owner == name and s.layer in _FIXED]
    if rough and sum(len(ring) for shape in shapes for ring in (shape.points, *shape.holes)) >= _MOST_POINTS:
        return []
    return [shape for shape in shapes if shape.closed and len(shape.points) > 3]


def _figures(shapes: Mapping[str, Sequence[Shape]]) -> dict[str, list[shapely.Geometry]]:
    """The figures of the shapes under each name, all made at once."""
    made = iter(figures([shape for own in shapes.values() for shape in own]))
    return {name: [next(made) for _ in own] for name, own in shapes.items()}


@lru_cache(maxsize=4)
def _outside(cartridge: Cartridge, top: float, view: View) -> list[shapely.Geometry]:
    """The areas beyond the cartridge's wall, floor and ceiling."""
    radius = cartridge.diameter / 2
    if not view.is_upright:
        return [shapely.box(-_FAR, -_FAR, _FAR, _FAR) - shapely.Point(0, 0).buffer(radius, quad_segs=36)]
    below = shapely.box(-_FAR, -_FAR, _FAR, top) - shapely.box(-radius, cartridge.floor, radius, _FAR)
    return (
        [below] if cartridge.ceiling is None else [below, shapely.box(-_FAR, cartridge.ceiling, _FAR, _FAR)]
    )


def _missing_rim(analysis: Analysis, finding: Finding, view: View) -> Iterator[Array]:
    """The strips by which an aperture is too small."""
    visit = analysis.visits[finding.parts[0]]
    element = visit.element
    solid = analysis.solids[visit.name]
    if view.facing(solid.frame.axes[2]) > _FACE_ON or not np.isfinite(finding.margin):
        return
    if isinstance(solid, Slab):
        x, y = solid.frame.axes[:2]
        sideways = x / solid.squeeze if view.facing(y) > _IN_FOLD_PLANE else y
        azimuth = 0 if view.facing(y) > _IN_FOLD_PLANE else np.pi / 2
        rims = list(solid.frame.world(solid.rim(np.array((azimuth, azimuth + np.pi)))).T)
    else:
        sideways = np.array(view.sideways(visit.incoming))
        rims = [np.array(visit.position) + side * sideways * (element.aperture or 0) / 2 for side in (1, -1)]
    thickness = getattr(element, "thickness", None) or 1.0
    behind = -np.array(visit.normal) * thickness
    for side, rim in zip((1, -1), rims, strict=True):
        rim = rim if isinstance(solid, Slab) else rim - behind / 2
        strip = -side * finding.margin * sideways
        yield view.project(np.array((rim, rim + strip, rim + strip + behind, rim + behind)).T)
