"""The ray matrix gives the coupling that tracing the beam does, and its Jacobian."""

import numpy as np
import pytest

import layout_gui
from layout_gui.beams.gaussian_beam import Beams
from layout_gui.beams.routes import follow
from layout_gui.solve.match.mismatch import Mismatch

DESIGN = layout_gui.load("alma-band-9-complete")
each_route = pytest.mark.parametrize("route", follow(DESIGN), ids=lambda route: route.name)


@each_route
def test_the_coupling_is_that_of_the_traced_beam(route):
    coupling = 1 / (1 + np.abs(Mismatch(route, DESIGN.frequencies).at()) ** 2)
    assert coupling == pytest.approx(Beams(route, np.array(DESIGN.frequencies, float)).coupling, abs=1e-11)


@each_route
def test_the_jacobian_is_that_of_small_steps(route):
    index = max(index for index, visit in enumerate(route.visits) if visit.element.power)
    present = np.array((route.visits[index].element.distance, route.visits[index].element.power))
    mismatch = Mismatch(route, DESIGN.frequencies, {index: 0}, {index: 1}, present.tolist())
    values = 1.1 * present
    for derivatives, step in zip(mismatch.with_jacobian(values)[1], np.diag(1e-5 * present), strict=True):
        change = mismatch.at(values + step) - mismatch.at(values - step)
        assert derivatives == pytest.approx(change / (2 * step.sum()), rel=1e-5)
