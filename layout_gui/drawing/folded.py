"""The folded view and the top view."""

from collections.abc import Collection, Iterator, Mapping

import numpy as np
import shapely

from layout_gui.analysis.findings import ERROR, Finding
from layout_gui.analysis.result import Analysis, Layout, Path
from layout_gui.analysis.solids import Slab
from layout_gui.design.elements import Fold
from layout_gui.design.mechanics import CARTRIDGE
from layout_gui.drawing import beams, bodies, mechanics
from layout_gui.drawing.primitives import BODY_LAYERS, Layer, Picture, Shape, circle
from layout_gui.gestures.views import FOLDED, View
from layout_gui.optics.vectors import Array

_MOST_SHADED = 24


def draw(analysis: Analysis, view: View, frequency: float, hidden: Collection[str] = ()) -> Picture:
    """The w contour is drawn at `frequency`, and the envelope at whichever frequency is widest."""
    picture = Picture()
    mechanics.draw(analysis, view, picture)
    paths = [path for path in analysis.paths if path.name not in hidden]
    legs, contours = [], []
    for path in paths:
        at_frequency = path.at(frequency)
        for leg in path.legs:
            if leg.is_own:
                q = complex(at_frequency.q_sky[leg.index, 0])
                legs.append(leg)
                contours.append(beams.contour(leg, q, frequency))
                picture.shapes += beams.waist_marks(leg, q, frequency, view)
        picture.shapes.append(Shape(chief_ray(path, view), Layer.CHIEF_RAY, closed=False, path=path.name))
    outlines = beams.outlines([*map(beams.envelope, legs), *contours], view)
    picture.shapes += outlines
    parts = _parts(analysis, view, paths)
    picture.shapes += [shape for shapes in parts.values() for shape in shapes]
    picture.labels += [
        bodies.label(station, analysis.solids.get(station.name), view, path.name)
        for path in paths
        for station in path.route.own
    ]
    envelopes = {leg.name: [shape] for leg, shape in zip(legs, outlines, strict=False)}
    for finding in analysis.findings[:_MOST_SHADED]:
        layer = Layer.ERROR if finding.severity == ERROR else Layer.WARNING
        shaded = list(_violation(analysis, finding, view, parts | envelopes, picture))
        picture.shapes += [Shape(points, layer) for points in shaded]
        if finding.kind != "clearance":
            picture.marks.append((view.flat(finding.point), layer))
    return picture


def ghost(layout: Layout, view: View) -> list[Shape]:
    """Another design, as outlines to lie under the live one."""
    parts = _parts(layout, view, layout.paths)
    found = [shape for shapes in parts.values() for shape in shapes if shape.layer in BODY_LAYERS]
    found += [Shape(chief_ray(path, view), Layer.GHOST, closed=False) for path in layout.paths]
    return [shape._replace(layer=Layer.GHOST, owner="", path="") for shape in found]


def chief_ray(path: Path, view: View) -> Array:
    legs = [leg for leg in path.legs if leg.is_own]
    return np.array([view.flat(point) for point in (legs[0].stop, *(leg.start for leg in legs))])


def _parts(layout: Layout, view: View, paths: list[Path]) -> dict[str, list[Shape]]:
    """The shapes of each solid, by its name, from the furthest to the nearest."""
    shown = {station.name: path.name for path in paths for station in path.route.own}
    solids = [solid for solid in layout.solids.values() if solid.owner in shown]
    solids.sort(key=lambda solid: -solid.centre[1] if view is FOLDED else solid.centre[2])
    found = {
        s.name: list(bodies.shapes(s, layout.stations[s.owner].element, view, shown[s.owner])) for s in solids
    }
    for name in shown.keys() - found.keys():
        # A Gaussian feed with no body still needs something to see and to drag.
        station = layout.stations[name]
        dot = circle(view.flat(station.position), getattr(station.element, "waist", 1.0), Layer.FEED, name)
        found[name] = [dot._replace(path=shown[name])]
    return found


def _violation(
    analysis: Analysis, finding: Finding, view: View, named: Mapping[str, list[Shape]], picture: Picture
) -> Iterator[Array]:
    """What the two parts of a finding have in common in this view."""
    if view is not FOLDED and CARTRIDGE not in finding.parts:
        return  # from above, parts overlap far more than they collide
    if len(finding.parts) == 1 and finding.leg is None:
        if finding.kind == "clearance" and finding.parts[0] in named:
            yield from _missing_rim(analysis, finding, view)
        return
    names = (
        finding.parts
        if len(finding.parts) == 2
        else (finding.parts[0], finding.leg.name if finding.leg else "")
    )
    first, second = (
        _area(name, named, picture) for name in sorted(names, key=lambda name: name == CARTRIDGE)
    )
    if CARTRIDGE not in names:
        common = shapely.intersection(first, second)
    elif view is FOLDED:
        design = analysis.design
        ceiling = (
            design.cartridge.ceiling if design.cartridge and design.cartridge.ceiling is not None else 1e8
        )
        common = shapely.difference(
            shapely.difference(first, second), shapely.box(-1e8, design.cartridge_top, 1e8, ceiling)
        )
    else:
        common = shapely.difference(first, second)
    for piece in shapely.get_parts(common):
        if isinstance(piece, shapely.Polygon) and not piece.is_empty:
            yield shapely.get_coordinates(piece.exterior)


def _area(name: str, named: Mapping[str, list[Shape]], picture: Picture) -> shapely.Geometry:
    shapes = named.get(name) or [s for s in picture.shapes if s.owner == name and s.layer is not Layer.HOLE]
    # An intricate outline is left to its mark: clipping it in every frame would slow a drag.
    polygons = [
        shapely.Polygon(shape.points, shape.holes)
        for shape in shapes[:20]
        if shape.closed
        and 3 <= len(shape.points) < 2000
        and shape.layer is not Layer.WINDOW
        and len(shape.holes) < 20
    ]
    return shapely.union_all(shapely.make_valid(polygons, method="structure", keep_collapsed=False))


def _missing_rim(analysis: Analysis, finding: Finding, view: View) -> Iterator[Array]:
    """The strips by which an aperture is too small."""
    station = analysis.stations[finding.parts[0]]
    element, solid = station.element, analysis.solids[station.name]
    if abs(solid.frame.axes[2, view.depth]) > 0.5 or not np.isfinite(finding.margin):
        return
    if isinstance(solid, Slab):
        x, y = solid.frame.axes[:2]
        sideways = x / solid.squeeze if abs(y[view.depth]) > 0.7 else y
        azimuth = 0 if abs(y[view.depth]) > 0.7 else np.pi / 2
        rims = [solid.rim_point(azimuth), solid.rim_point(azimuth + np.pi)]
    else:
        sideways = np.cross(station.incoming, np.eye(3)[view.depth])
        rims = [
            np.array(station.position) + side * sideways * (element.aperture or 0) / 2 for side in (1, -1)
        ]
    thickness = getattr(element, "thickness", 1.0)
    behind = -np.array(station.normal) * thickness
    for side, rim in zip((1, -1), rims, strict=True):
        rim = rim if isinstance(element, Fold) else rim - behind / 2
        strip = -side * finding.margin * sideways
        yield view.project(np.array((rim, rim + strip, rim + strip + behind, rim + behind)).T)
