"""The picture of where a mirror may go, with contours of cross-polar."""

import math

import numpy as np
import shapely

from layout_gui.drawing.primitives import Label, Layer, Picture, Shape, areas
from layout_gui.geometry.vectors import Array
from layout_gui.solve.fit.region import Region

_LEVELS = [digit * 10.0**power for power in range(-6, 0) for digit in (1, 2, 5)]
_MOST_LEVELS = 7
_TINY = 6.0  # mm; a region this small hides under its mirror
_SHORTEST_NAMED = 0.1  # of the mesh's side
_LABEL_AT = 0.3  # of the way along a contour
_SMOOTHING = 0.6  # of a cell; how far a final edge may move to lose its steps


def draw(region: Region) -> Picture:
    """The picture of a region: its area, and labelled contours of cross-polar inside that."""
    area = _area(region)
    picture = Picture(list(areas(area, Layer.REGION)))
    inside = region.cross_polar[region.allowed & np.isfinite(region.cross_polar)]
    if not len(inside) or not picture.shapes:
        return picture
    left, bottom, right, top = shapely.bounds(area).tolist()
    if region.final and max(right - left, top - bottom) < _TINY:
        text = f"works only within {right - left:.1f} × {top - bottom:.1f} mm"
        picture.labels.append(
            Label(text, ((left + right) / 2, (bottom + top) / 2), layer=Layer.CONTOUR, pointed=True)
        )
        return picture
    levels = [level for level in _LEVELS if inside.min() < level < inside.max()]
    # Short contours lie close together, and their names would crowd.
    shortest_named = _SHORTEST_NAMED * math.dist(region.points[0, 0], region.points[0, -1])
    for level in levels[:: 1 + len(levels) // (_MOST_LEVELS + 1)]:
        segments = shapely.multilinestrings(_contour(region.points, region.cross_polar, level).round(6))
        parts = shapely.get_parts(shapely.intersection(shapely.line_merge(segments), area))
        lines = sorted((line for line in parts if line.length > 0), key=lambda line: line.length)
        picture.shapes += [
            Shape(shapely.get_coordinates(line), Layer.CONTOUR, closed=False) for line in lines
        ]
        if lines and lines[-1].length > shortest_named:
            x, y = shapely.get_coordinates(lines[-1].interpolate(_LABEL_AT, normalized=True))[0].tolist()
            picture.labels.append(Label(f"{100 * level:g} %", (x, y), layer=Layer.CONTOUR, pointed=True))
    return picture


def _area(region: Region) -> shapely.Geometry:
    """The allowed area, whose edge runs halfway between an allowed point and a forbidden one."""
    points = np.pad(region.points, ((1, 1), (1, 1), (0, 0)), mode="edge")
    segments = _contour(points, np.pad(region.allowed, 1).astype(float), 0.5).round(6)
    segments = segments[(segments[:, 0] != segments[:, 1]).any(axis=1)]
    if not len(segments):
        return shapely.Polygon()
    area = shapely.build_area(shapely.node(shapely.multilinestrings(segments)))
    cell = float(np.hypot(*(region.points[1, 0] - region.points[0, 0])))
    return shapely.simplify(area, _SMOOTHING * cell) if region.final else area


def _contour(points: Array, values: Array, level: float) -> Array:
    """Line segments where a mesh of values, cut into triangles, passes a level."""
    nodes = np.dstack((points, values - level))
    a, b, c, d = (
        corner.reshape(-1, 3) for corner in (nodes[:-1, :-1], nodes[1:, :-1], nodes[1:, 1:], nodes[:-1, 1:])
    )
    triangles = np.concatenate((np.stack((a, b, c), axis=1), np.stack((a, c, d), axis=1)))
    triangles = triangles[np.isfinite(triangles[:, :, 2]).all(axis=1)]
    following = np.roll(triangles, -1, axis=1)
    cut = (triangles[:, :, 2] > 0) != (following[:, :, 2] > 0)
    start, end = triangles[cut], following[cut]
    share = start[:, 2:] / (start[:, 2:] - end[:, 2:])
    return (start + share * (end - start))[:, :2].reshape(-1, 2, 2)
