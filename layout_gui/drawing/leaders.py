"""Leaders: which labels need one, and where on its part each one ends."""

from collections.abc import Sequence

import numpy as np
import shapely

from layout_gui.drawing.labels import Mapping2D, PlacedLabel
from layout_gui.drawing.primitives import BODY_LAYERS, Label, Layer, Shape

_BESIDE = 0.8  # of the text's height
_PLAINLY = 0.3  # of that height; so much nearer than any other part
_MOST_NEIGHBOURS = 24  # among more no dot is plain, and the search for one is slow


def completed(
    placed: Sequence[PlacedLabel], shapes: Sequence[Shape], mapping: Mapping2D
) -> list[PlacedLabel]:
    bodies = [
        shape for shape in shapes if shape.layer in BODY_LAYERS and shape.owner and len(shape.points) > 3
    ]
    owners = [shape.owner for shape in bodies]
    figures = np.array([shapely.polygons(mapping(shape.points)) for shape in bodies])
    found = []
    for each in placed:
        if each.leader is None and each.label.owner in owners and each.label.layer is not Layer.DIMENSION:
            left, bottom, right, top = each.box
            gaps = list(zip(shapely.distance(shapely.box(*each.box), figures).tolist(), owners, strict=True))
            own = min(gap for gap, owner in gaps if owner == each.label.owner) / (top - bottom)
            rival = min((gap for gap, owner in gaps if owner != each.label.owner), default=1e9) / (
                top - bottom
            )
            if own > _BESIDE or rival < own + _PLAINLY:
                x, y = mapping.point(each.label.anchor)
                each = each._replace(leader=((x, y), (min(max(x, left), right), min(max(y, bottom), top))))
        found.append(each)
    return found


def anchored(labels: Sequence[Label], shapes: Sequence[Shape], size: float) -> list[Label]:
    """On paper a part hides those behind it, and a dot on it would be read as its own.

    So a hidden anchor moves to what shows of its part, or else to the part's dashed outline.
    `size` is that of the type, in the view's units.
    """
    bodies = [shape for shape in shapes if shape.layer in BODY_LAYERS and len(shape.points) > 3]
    figures = [shape.figure() for shape in bodies]
    tree, found = shapely.STRtree(figures), list(labels)
    for number, label in enumerate(labels):
        own = [
            i for i, each in enumerate(bodies) if each.owner == label.owner and each.layer is not Layer.BLOCK
        ]
        whole = shapely.union_all([figures[i] for i in own])
        if label.layer not in BODY_LAYERS or whole.is_empty:
            continue
        near = [i for i in tree.query(whole.buffer(size)) if i not in own]
        if len(near) > _MOST_NEIGHBOURS:
            continue
        cover = shapely.union_all([figures[i] for i in near if i > own[0]])
        dots = np.delete([each.anchor for each in found], number, axis=0)
        others = shapely.MultiPoint(dots[shapely.dwithin(whole, shapely.points(dots), 2 * size)].tolist())
        anchor = shapely.Point(label.anchor)
        if not (shapely.dwithin(cover, anchor, size / 8) or shapely.dwithin(others, anchor, size / 2)):
            continue
        shown = (whole - cover - others.buffer(size / 2)).buffer(-size / 8)
        if shown.is_empty:
            places = shapely.get_coordinates(shapely.segmentize(whole.boundary, size / 4))
            rivals = shapely.GeometryCollection(
                [others.buffer(size / 2), *(figures[i].boundary for i in near)]
            )
            place = shapely.Point(places[np.argmax(shapely.distance(shapely.points(places), rivals))])
        else:
            place = shapely.Point(shapely.maximum_inscribed_circle(shown, size / 20).coords[0])
        found[number] = label._replace(anchor=(place.x, place.y), reach=0.0, pointed=True)
    return found
