"""What is solid, what is a hole, and what is only the sheet's frame."""

import ezdxf
import numpy as np
import pytest
import shapely

from tests.drawings import closed, corners, imported, loose, new_space

RING = np.pi * (85**2 - 80**2)
either_way = pytest.mark.parametrize("draw", [closed, loose])


def turned(points, degrees):
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return (np.array(points) @ ((cos, sin), (-sin, cos))).tolist()


@pytest.mark.parametrize("halves", [False, True])
@pytest.mark.parametrize(
    "lines",
    [
        [((-90, 0), (90, 0))],
        [((-85, 0), (85, 0))],
        [((-80, 0), (80, 0))],
        [((0, 0), (99, 30))],
        [((-90, 0), (90, 0)), ((0, -90), (0, 90))],
        [((-85, 0), (85, 0)), ((-80, 0), (0, 80))],
        [line for at in (-20, 20) for line in (((-90, at), (90, at)), ((at, -90), (at, 90)))],
    ],
)
def test_lines_across_a_ring_do_not_fill_it(lines, halves):
    space = new_space()
    for radius in (80, 85):
        for angles in [(0, 180), (180, 360)] if halves else [(0, 360)]:
            space.add_arc((0, 0), radius, *angles)
    for line in lines:
        space.add_line(*line)
    figure = imported(space)[0]
    assert figure.area == pytest.approx(RING, rel=1e-3)
    assert figure.distance(shapely.LineString(lines[0]).centroid) < 1e-3


@either_way
@pytest.mark.parametrize("angle", [0, 17.3, 61])
@pytest.mark.parametrize(
    ("boxes", "area"),
    [
        ([(0, 0, 100, 5), (0, 95, 100, 100), (0, 5, 5, 95), (95, 5, 100, 95)], 1900),
        ([(0, 0, 100, 5), (0, 95, 100, 100), (1, -1, 6, 101), (94, -1, 99, 101)], 1920),
        ([(0, 0, 20, 20), (20, 0, 40, 20)], 800),
        ([(0, 0, 20, 20), (10, 10, 30, 30)], 700),
        ([(0, 0, 20, 20), (0, 0, 20, 20)], 400),
        ([(0, 0, 50, 50), (10, 10, 30, 30), (20, 20, 40, 40)], 1800),
        ([(0, 0, 50, 50), (10, 10, 20, 20), (10, 10, 20, 20)], 2400),
        ([(0, 0, 50, 50), (10, 10, 40, 40), (20, 20, 30, 30)], 1700),
        ([(0, 0, 50, 50), (10, 10, 40, 40), (-5, 20, 15, 30)], 1700),
        ([(0, 0, 50, 50), (0, 10, 20, 30)], 2500),
    ],
)
def test_loops_that_abut_or_overlap_make_one_solid(draw, angle, boxes, area):
    space = new_space()
    for box in boxes:
        draw(space, turned(corners(*box), angle))
    figure = imported(space)[0]
    assert figure.area == pytest.approx(area, abs=0.1)
    assert {part.geom_type for part in figure.geoms} == {"Polygon"}


def test_a_hole_that_touches_the_rim_or_is_drawn_twice_over_is_a_hole():
    space = new_space()
    space.add_circle((0, 0), 50)
    space.add_circle((30, 0), 20)
    space.add_ellipse((30, 0), (0, 20), 1)
    assert imported(space)[0].area == pytest.approx(np.pi * (50**2 - 20**2), rel=1e-3)


def test_a_lug_of_three_sides_is_solid():
    space = new_space()
    closed(space, corners(0, 0, 40, 20))
    space.add_lwpolyline([(40, 5), (50, 5), (50, 15), (40.04, 15)])
    assert imported(space)[0].area == pytest.approx(900, abs=0.1)


@pytest.mark.parametrize("angle", range(0, 90, 11))
@pytest.mark.parametrize(("gap", "area"), [(0, 800), (0.09, 800), (-0.5, 800), (0.2, 0)])
def test_a_small_gap_to_a_side_is_bridged(angle, gap, area):
    space = new_space()
    space.add_lwpolyline(turned([(-2, 0), (40, 0), (40, 20), (0, 20), (0, gap)], angle))
    assert imported(space)[0].area == pytest.approx(area, abs=0.05)


def title_block(space, right, bottom, width, height, draw):
    draw(space, corners(right - width, bottom, right, bottom + height))
    space.add_line((right - width, bottom + height / 2), (right, bottom + height / 2))
    space.add_line((right - width / 2, bottom), (right - width / 2, bottom + height))
    space.add_circle((right - width / 4, bottom + height / 4), height / 8)


@either_way
@pytest.mark.parametrize(
    ("borders", "title"),
    [
        ([(0, 0, 297, 210)], None),
        ([(20, 10, 410, 287)], None),
        ([(0, 0, 420, 297), (20, 10, 410, 287)], None),
        ([(0, 0, 420, 297)], (420, 0, 180, 40)),
        ([(0, 0, 420, 297)], (415, 5, 180, 40)),
        ([(0, 0, 420, 297), (15, 5, 415, 292), (20, 10, 410, 287)], (410, 10, 180, 40)),
        ([(0, 0, 210, 297), (20, 10, 200, 287)], (200, 10, 180, 55)),
        ([(0, 0, 2100, 1485), (100, 50, 2050, 1435)], (2050, 50, 900, 200)),
    ],
)
def test_a_frame_is_left_out_with_its_borders_marks_and_title_block(draw, borders, title):
    space = new_space()
    for border in borders:
        draw(space, corners(*border))
    left, bottom, _, top = borders[-1]
    space.add_line((left - 5, (bottom + top) / 2), (left + 5, (bottom + top) / 2))
    if title:
        title_block(space, *title, draw)
    draw(space, corners(120, 100, 160, 120))
    space.add_circle((130, 110), 5)
    figure, notes = imported(space)
    assert figure.bounds == (120, 100, 160, 120)
    assert figure.area == pytest.approx(800 - 25 * np.pi, rel=1e-3)
    assert "frame" in notes and ("title block" in notes) == bool(title)


@pytest.mark.parametrize(
    ("border", "width", "titled"), [((0, 0, 11, 8.5), 0, False), ((0.5, 0.5, 16.5, 10.5), 0.03, True)]
)
def test_a_frame_in_inches_is_left_out(border, width, titled):
    space = new_space(ezdxf.units.IN)
    closed(space, corners(*border), const_width=width)
    if titled:
        title_block(space, 16.5, 0.5, 6, 2, loose)
    closed(space, corners(3, 3, 5, 4))
    assert imported(space)[0].area == pytest.approx(2 * 25.4**2)


def test_a_layer_tells_a_frame_round_a_disc_from_a_plate_with_a_hole():
    space = new_space()
    border = closed(space, corners(0, 0, 297, 210))
    space.add_circle((100, 100), 10)
    figure, notes = imported(space)
    assert figure.bounds == (0, 0, 297, 210) and "could be the sheet's frame" in notes
    assert imported(space, keep_frame=False)[0].bounds == (90, 90, 110, 110)
    border.dxf.layer = "Border"
    assert imported(space)[0].bounds == (90, 90, 110, 110)


@either_way
@pytest.mark.parametrize(
    ("size", "radii", "cutouts"),
    [
        ((400, 300), (), [(100, 100, 140, 120)]),
        ((400, 300), (), [(10, 10, 390, 290)]),
        ((420, 297), (), []),
        ((420, 297), (), [(10, 10, 410, 287)]),
        ((420, 297), (3,), []),
        ((420, 297), (3, 5), []),
        ((420, 297), (3,), [(100, 100, 140, 120)]),
        ((420, 297), (3,), [(25, 25, 395, 272), (100, 100, 140, 120)]),
        ((420, 297), (), [(100, 100, 140, 110), (200, 100, 240, 110)]),
    ],
)
def test_a_plate_with_holes_stays_a_plate(draw, size, radii, cutouts):
    space = new_space()
    for box in [(0, 0, *size), *cutouts]:
        draw(space, corners(*box))
    for centre in corners(12, 12, size[0] - 12, size[1] - 12):
        for radius in radii:
            space.add_circle(centre, radius)
    figure, notes = imported(space)
    assert figure.bounds == (0, 0, *size) and figure.contains(shapely.Point(2, 2))
    assert "Left out" not in notes
