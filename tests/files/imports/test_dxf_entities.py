"""Each kind of entity comes in as CAD shows it."""

import numpy as np
import pytest
from ezdxf.xclip import XClip

from layout_gui import DesignError
from tests.drawings import closed, corners, imported, new_space

DISC = (-10, -10, 10, 10)


@pytest.fixture
def space():
    """With a disc of 20 mm."""
    space = new_space()
    space.add_circle((0, 0), 10, {"layer": "part"})
    return space


def block_with(space, name, add):
    add(space.doc.blocks.new(name))
    return name


@pytest.mark.parametrize(
    ("line", "insert", "is_wall"),
    [
        ({"linetype": "HIDDEN2"}, {}, False),
        ({"linetype": "Strich"}, {}, False),
        ({"layer": "axes"}, {}, False),
        ({"layer": "axes", "linetype": "Continuous"}, {}, True),
        ({}, {"layer": "axes"}, False),
        ({}, {"linetype": "CENTER"}, True),
        ({"layer": "part"}, {"layer": "axes"}, True),
        ({"linetype": "ByBlock"}, {"linetype": "PHANTOM"}, False),
        ({"linetype": "BYBLOCK", "layer": "part"}, {"layer": "axes"}, False),
        ({"linetype": "BYBLOCK", "layer": "axes"}, {}, True),
    ],
)
def test_dashed_lines_are_no_walls_however_they_get_their_linetype(space, line, insert, is_wall):
    space.doc.linetypes.add("Strich", [3, 2, -1])
    space.doc.layers.add("axes", linetype="Strich")
    block_with(space, "inner", lambda block: block.add_line((20, 0), (50, 0), line))
    block_with(space, "outer", lambda block: block.add_blockref("inner", (0, 0), {"linetype": "BYBLOCK"}))
    space.add_blockref("outer", (0, 0), insert)
    figure, notes = imported(space)
    assert (figure.bounds[2], "dashed" in notes) == ((50, False) if is_wall else (10, True))
    assert imported(space, keep_dashed=True)[0].bounds[2] == 50


def test_an_envelope_that_is_all_dashed_is_kept():
    space = new_space()
    closed(space, corners(0, 0, 40, 20), linetype="PHANTOM")
    figure, notes = imported(space)
    assert figure.area == 800 and "Dashed lines are kept" in notes


@pytest.mark.parametrize("kind", ["add_lwpolyline", "add_polyline2d"])
@pytest.mark.parametrize(
    ("vertices", "close", "area", "bounds"),
    [
        ([(0, 0, 10, 0, 0), (40, 0, 0, 0, 0)], False, 200, (0, -5, 40, 5)),
        ([(0, 0, 2, 2, 0), (30, 0, 10, 0, 0), (40, 0, 0, 0, 0)], False, 110, (0, -5, 40, 5)),
        ([(0, 0, 0, 0, 0), (30, 0, 4, 4, 0), (40, 0, 0, 0, 0)], False, 40, (0, -2, 40, 2)),
        ([(*xy, 4, 4, 0) for xy in corners(0, 0, 40, 20)], True, 480, (-2, -2, 42, 22)),
        ([(20, 0, 4, 4, 1), (-20, 0, 0, 0, 0)], False, 80 * np.pi, (-22, 0, 22, 22)),
        ([(20, 0, 4, 4, -1), (-20, 0, 0, 0, 0)], False, 80 * np.pi, (-22, -22, 22, 0)),
        ([(20, 0, 4, 0, 1), (-20, 0, 0, 0, 0)], False, 40 * np.pi, None),
        ([(20, 0, 4, 4, 1), (-20, 0, 4, 4, 1)], True, 160 * np.pi, (-22, -22, 22, 22)),
        ([(5, 0, 10, 10, 1), (-5, 0, 10, 10, 1)], True, 100 * np.pi, DISC),
    ],
)
def test_polylines_have_their_widths(kind, vertices, close, area, bounds):
    space = new_space()
    getattr(space, kind)(vertices, format="xyseb", close=close)
    figure = imported(space)[0]
    assert figure.area == pytest.approx(area, rel=1e-3)
    assert bounds is None or figure.bounds == pytest.approx(bounds, abs=0.003)
    assert len([part for part in figure.geoms if part.area]) == 1


def test_a_constant_width_is_scaled_and_mirrored_with_its_block():
    space = new_space()
    attributes = {"const_width": 2, "extrusion": (0, 0, -1)}
    block_with(space, "bar", lambda block: block.add_lwpolyline([(0, 0), (10, 0)], dxfattribs=attributes))
    space.add_blockref("bar", (0, 0), {"xscale": 2, "yscale": 3})
    assert imported(space, thin_walls=True)[0].bounds == (-20, -3, 0, 3)


def test_a_curve_fit_polyline_runs_through_its_added_vertices():
    space, quarter = new_space(), np.tan(np.pi / 8)
    points = [(10, 0, quarter), (0, 10, quarter), (-10, 0, 0)]
    polyline = space.add_polyline2d(points, format="xyb", close=True, dxfattribs={"flags": 2})
    polyline.vertices[1].dxf.flags = 1
    assert imported(space)[0].area == pytest.approx(50 * np.pi, rel=1e-3)


@pytest.mark.parametrize("wrapped", [False, True])
def test_a_closed_spline_of_control_points_is_an_area(wrapped):
    space, square = new_space(), [(*xy, 0) for xy in corners(-30, -30, 30, 30)]
    spline = space.add_spline()
    if wrapped:
        spline.set_closed(square)
    else:
        spline.control_points, spline.closed = square, True
    figure = imported(space)[0]
    # Halfway along a side, the weights of the four points are 1, 23, 23 and 1 in 48.
    assert figure.bounds == pytest.approx(27.5 * np.array((-1, -1, 1, 1)), abs=0.01) and figure.area > 2000


def test_an_arc_of_a_whole_turn_is_a_circle():
    space = new_space()
    space.add_arc((0, 0), 10, 0, 360)
    assert imported(space)[0].area == pytest.approx(100 * np.pi, rel=1e-3)


@pytest.mark.parametrize("nested", [False, True])
@pytest.mark.parametrize(("state", "right"), [("freeze", 10), ("off", 31), ("on", 51)])
def test_a_frozen_layer_hides_a_whole_insert_and_one_that_is_off_only_its_own_curves(
    space, nested, state, right
):
    getattr(space.doc.layers.add("old"), state)()
    block = space.doc.blocks.new("pins")
    block.add_circle((30, 0), 1, {"layer": "part"})
    block.add_circle((50, 0), 1)
    holder = space.doc.blocks.new("holder") if nested else space
    holder.add_blockref("pins", (0, 0), {"layer": "OLD"})
    if nested:
        space.add_blockref("holder", (0, 0), {"layer": "part"})
    figure, notes = imported(space)
    assert figure.bounds[2] == right and ("off or frozen" in notes) == (state != "on")
    assert imported(space, layers=("part", "old"))[0].bounds[2] == 51


def test_an_invisible_insert_is_left_out(space):
    space.add_blockref(block_with(space, "pin", lambda b: b.add_circle((30, 0), 1)), (0, 0), {"invisible": 1})
    figure, notes = imported(space)
    assert figure.bounds == DISC and "1 invisible INSERT" in notes


@pytest.mark.parametrize(
    ("state", "bounds"),
    [("clipped", (80, -20, 140, 20)), ("inverted", (140, -10, 210, 10)), ("disabled", (80, -20, 210, 20))],
)
def test_xclip_hides_what_lies_beyond_its_boundary(state, bounds):
    space = new_space()
    block = space.doc.blocks.new("parts", base_point=(5, 0))
    block.add_circle((5, 0), 10)
    block.add_circle((55, 0), 5)
    block.add_line((5, 0), (55, 0))
    block.add_lwpolyline([(15, 3), (40, 3)], dxfattribs={"const_width": 1})
    clip = XClip(space.add_blockref("parts", (100, 0), {"xscale": 2, "yscale": 2}))
    clip.set_block_clipping_path([(-20, -20), (25, 20)])
    if state == "inverted":
        clip.invert_clipping_path(ignore_acad_compatibility=True)
    if state == "disabled":
        clip.disable_clipping()
    figure, notes = imported(space)
    assert figure.bounds == pytest.approx(bounds) and ("XCLIP" in notes) == (state != "disabled")


def test_a_sheet_is_read_without_its_viewports_where_model_space_has_no_curves():
    space = new_space()
    sheet = space.doc.layouts.new("Part")
    sheet.add_circle((0, 0), 10)
    viewport = sheet.add_viewport((100, 100), (80, 60), (0, 0), 60)
    viewport.dxf.clipping_boundary_handle = sheet.add_circle((100, 100), 30).dxf.handle
    figure, notes = imported(space)
    assert figure.bounds == DISC and "from the sheet Part" in notes and "VIEWPORT" in notes
    space.add_circle((0, 0), 2)
    figure, notes = imported(space)
    assert figure.bounds == (-2, -2, 2, 2) and "paper space, on Part" in notes


def test_a_drawing_that_shows_nothing_says_what_it_holds():
    space = new_space()
    space.add_text("A")
    space.add_circle((0, 0), 1, {"invisible": 1})
    with pytest.raises(DesignError, match="it holds 1 TEXT, 1 invisible CIRCLE"):
        imported(space)


def test_curves_out_of_the_plane_are_noted(space):
    space.add_line((0, 0, 0), (0, 20, 30))
    assert "seen along the drawing's z" in imported(space)[1]
