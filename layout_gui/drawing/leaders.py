"""Leaders: which labels need one, and where on its part each one ends."""

from collections.abc import Sequence

import numpy as np
import shapely

from layout_gui.drawing.labels import Mapping2D, PlacedLabel
from layout_gui.drawing.primitives import BODY_LAYERS, Label, Layer, Shape

_BESIDE = 0.8  # of the text's height
_PLAINLY = 0.3  # of that height; so much nearer than any other part
_MOST_NEIGHBOURS = 24  # among more no dot is plain, and the search for one is slow
_NO_RIVAL = 1e9  # the gap to other parts where there are none


def completed(
    placed: Sequence[PlacedLabel], shapes: Sequence[Shape], mapping: Mapping2D
) -> list[PlacedLabel]:
    """The placed labels, with a leader added to each that does not lie plainly beside its own part."""
    bodies = [
        shape for shape in shapes if shape.layer in BODY_LAYERS and shape.owner and len(shape.points) > 3
    ]
    owners = [shape.owner for shape in bodies]
    figures = np.array([shapely.polygons(mapping(shape.points)) for shape in bodies])
    labels = []
    for entry in placed:
        if entry.leader is None and entry.label.owner in owners and entry.label.layer is not Layer.DIMENSION:
            left, bottom, right, top = entry.box
            gaps = list(zip(shapely.distance(shapely.box(*entry.box), figures).tolist(), owners, strict=True))
            own_gap = min(gap for gap, owner in gaps if owner == entry.label.owner) / (top - bottom)
            rival_gap = min((gap for gap, owner in gaps if owner != entry.label.owner), default=_NO_RIVAL) / (
                top - bottom
            )
            if own_gap > _BESIDE or rival_gap < own_gap + _PLAINLY:
                x, y = mapping.point(entry.label.anchor)
                entry = entry._replace(leader=((x, y), (min(max(x, left), right), min(max(y, bottom), top))))
        labels.append(entry)
    return labels


def anchored(labels: Sequence[Label], shapes: Sequence[Shape], size: float) -> list[Label]:
    """The labels, with each hidden anchor moved to what shows of its part, or else to its dashed outline.

    On paper a part hides those behind it, and a dot on it would be read as its own. `size` is that of the
    type, in the view's units.
    """
    bodies = [shape for shape in shapes if shape.layer in BODY_LAYERS and len(shape.points) > 3]
    figures = [shape.figure() for shape in bodies]
    tree = shapely.STRtree(figures)
    moved = list(labels)
    for number, label in enumerate(labels):
        own = [
            i for i, each in enumerate(bodies) if each.owner == label.owner and each.layer is not Layer.BLOCK
        ]
        part_area = shapely.union_all([figures[i] for i in own])
        if label.layer not in BODY_LAYERS or part_area.is_empty:
            continue
        neighbours = [i for i in tree.query(part_area.buffer(size)) if i not in own]
        if len(neighbours) > _MOST_NEIGHBOURS:
            continue
        cover = shapely.union_all([figures[i] for i in neighbours if i > own[0]])
        dots = np.delete([each.anchor for each in moved], number, axis=0)
        other_dots = shapely.MultiPoint(
            dots[shapely.dwithin(part_area, shapely.points(dots), 2 * size)].tolist()
        )
        anchor = shapely.Point(label.anchor)
        if not (shapely.dwithin(cover, anchor, size / 8) or shapely.dwithin(other_dots, anchor, size / 2)):
            continue
        shown = (part_area - cover - other_dots.buffer(size / 2)).buffer(-size / 8)
        if shown.is_empty:
            places = shapely.get_coordinates(shapely.segmentize(part_area.boundary, size / 4))
            rivals = shapely.GeometryCollection(
                [other_dots.buffer(size / 2), *(figures[i].boundary for i in neighbours)]
            )
            place = shapely.Point(places[np.argmax(shapely.distance(shapely.points(places), rivals))])
        else:
            place = shapely.Point(shapely.maximum_inscribed_circle(shown, size / 20).coords[0])
        moved[number] = label._replace(anchor=(place.x, place.y), reach=0.0, pointed=True)
    return moved
