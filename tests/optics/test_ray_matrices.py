"""The propagator, against the closed forms of a lens and of the Gaussian beam telescope."""

import numpy as np
import pytest

from layout_gui.optics.ray_matrices import free_space, propagate, thin_lens


def test_a_lens_moves_a_waist_as_the_textbook_has_it():
    focal_length, distance, confocal = 80.0, 130.0, 45.0
    q = propagate([free_space(distance), thin_lens(1 / focal_length)])[-1].beam(1j * confocal)
    excess = distance / focal_length - 1
    magnification_squared = 1 / (excess**2 + (confocal / focal_length) ** 2)
    assert q.imag == pytest.approx(magnification_squared * confocal)
    assert -q.real == pytest.approx(focal_length * (1 + excess * magnification_squared))


def test_a_gaussian_beam_telescope_magnifies_alike_at_every_frequency_and_can_be_undone():
    steps = [free_space(50), thin_lens(1 / 50), free_space(200), thin_lens(1 / 150), free_space(150)]
    planes = propagate(steps)
    assert len(planes) == 6 and planes[0] == (1, 0, 0, 1)
    assert planes[-1] == pytest.approx((-3, 0, 0, -1 / 3), abs=1e-12)
    waists = np.array([2j, 700j])
    assert planes[-1].beam(waists) == pytest.approx(9 * waists)
    assert planes[3].inverse.beam(planes[3].beam(waists)) == pytest.approx(waists)
