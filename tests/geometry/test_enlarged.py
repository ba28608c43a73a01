"""An enlarged solid, against the same part in the warm layout."""

import pytest

import layout_gui
from layout_gui.geometry.shapes.enlarged import Enlarged
from layout_gui.workshop.warm_layout import warmed
from tests.helpers import preset
from tests.mounts import COLD


@pytest.mark.parametrize("name", ["M4", "horn"])
def test_an_enlarged_solid_is_the_warm_one(name):
    cold = layout_gui.analyse(preset("alma-band-9"))
    warm = warmed(cold)
    found = Enlarged(cold.solids[name], 1 / COLD, cold.visits[name].position, warm.visits[name].position)
    expected = warm.solids[name]
    assert found.mesh().volume == pytest.approx(cold.solids[name].mesh().volume / COLD**3)
    assert found.surface.points == pytest.approx(expected.surface.points, abs=0.005)
    assert found.distance(expected.surface.points) == pytest.approx(0, abs=0.005)
