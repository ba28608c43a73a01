"""In the unfolded view a part follows the cursor, whichever way its path runs through it."""

import itertools
import math

import pytest

import layout_gui
from layout_gui.geometry.views import UNFOLDED
from layout_gui.gestures import handles
from layout_gui.gestures.dragging import Drag
from tests.diffraction.benches import TELESCOPE, bench, part
from tests.helpers import report

LO = [part("lens", "lens", 50, focal_length=40, diameter=30), part("source", "gaussian", 60, waist=2)]
DESIGN = bench(
    part("splitter", "splitter", 80, bend=90, diameter=30),
    part("M", "ellipsoid", 70, focal_length=40, bend=50, diameter=30),
    part("feed", "gaussian", 60, waist=2),
    telescope=TELESCOPE,
    branch=[{"name": "LO", "from": "splitter", "element": LO}],
)


def place(design, path, name):
    """How far along a path a part lies from that path's first, in mm."""
    (at,) = (each["positions"] for each in report(design)["paths"] if each["name"] == path)
    points = list(at.values())[: list(at).index(name) + 1]
    return sum(math.dist(*leg) for leg in itertools.pairwise(points))


@pytest.mark.parametrize(("path", "name"), [("signal", "M"), ("LO", "M"), ("LO", "splitter"), ("LO", "lens")])
@pytest.mark.parametrize("travel", [5, -3])
def test_a_part_goes_the_way_of_the_cursor(path, name, travel):
    handle = handles.move_handle(layout_gui.analyse(DESIGN), name)
    dragged = Drag(DESIGN, handle, UNFOLDED, (0, 0), path).to((travel, 0))
    assert place(dragged, path, name) - place(DESIGN, path, name) == pytest.approx(travel)
