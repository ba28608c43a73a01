import math

import pytest
import shapely

from layout_gui.drawing import labels
from layout_gui.drawing.primitives import Label, Layer, circle

AS_IS, AREA, SIZE = labels.Mapping2D((1, 1), (0, 0)), (-200, -200, 200, 200), (30, 10)


def placed_round(points, radius):
    names = [Label(f"M{n}", point, f"M{n}", reach=radius) for n, point in enumerate(points)]
    shapes = [circle(point, radius, Layer.MIRROR) for point in points]
    return labels.place(names, [SIZE] * len(names), shapes, AS_IS, AREA)


def test_a_name_beside_a_lone_part_needs_no_leader():
    (only,) = placed_round([(0, 0)], 8)
    assert only.leader is None
    assert 8 < shapely.box(*only.box).distance(shapely.Point(0, 0)) < 18


@pytest.mark.parametrize("count", [3, 5, 8])
def test_in_a_crowd_each_name_is_nearest_to_its_part_or_points_at_it(count):
    points = [
        (5 * math.sqrt(n) * math.cos(2.4 * n), 5 * math.sqrt(n) * math.sin(2.4 * n)) for n in range(count)
    ]
    placed = placed_round(points, 4)
    assert len(placed) == count
    for each in placed:
        box = shapely.box(*each.box)
        if each.leader:
            assert each.leader[0] == pytest.approx(each.label.anchor)
            line = shapely.LineString(each.leader)
            assert not any(line.crosses(shapely.box(*other.box)) for other in placed if other is not each)
        else:
            assert min(points, key=lambda point: box.distance(shapely.Point(point))) == each.label.anchor
