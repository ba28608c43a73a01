import numpy as np
import pytest
from scipy import optimize

from layout_gui.solve.kinematics import least_squares


def test_it_settles_in_few_steps_where_the_residuals_cannot_vanish():
    """Their Jacobian alone leads past the best point, twice as far at every step."""
    tried = []

    def misfit(values):
        tried.append(values)
        x, y = values
        residuals, jacobian = (x + 1, -2 * x * x + x - 1, y - x), ((1, 0), (1 - 4 * x, 0), (-1, 1))
        return np.array(residuals) / 10, np.array(jacobian) / 10

    start, unknowns = (
        np.array((0.7, 0.0)),
        least_squares.Unknowns(np.full(2, -9.0), np.full(2, 9.0), np.ones(2)),
    )
    _, cost = least_squares.descend(misfit, start, unknowns)
    assert len(tried) < 12
    assert cost == pytest.approx(
        2 * optimize.least_squares(lambda values: misfit(values)[0], start).cost, rel=1e-3
    )
