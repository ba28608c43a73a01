"""A scanned beam that is tilted, followed to other planes."""

import numpy as np
import pytest

from layout_gui.scans import gaussians, reading
from layout_gui.scans.scan import Given
from tests.scans import made_up


@pytest.mark.parametrize("distance", [-60, 150])
def test_a_fitted_beam_goes_where_the_plane_waves_of_its_scan_go(distance, tmp_path):
    (tmp_path / "scan.txt").write_text(made_up.columns(made_up.rows()))
    given = Given(frequency=made_up.FREQUENCY, unit="mm")
    fitted = gaussians.best(reading.read(str(tmp_path / "scan.txt"), given))
    ticks = np.arange(-128.0, 128, 2)
    x, y = np.meshgrid(ticks, ticks)
    across = np.hypot(*np.meshgrid(*2 * [2 * np.pi * np.fft.fftfreq(len(ticks), 2)]))
    carried = np.fft.fft2(made_up.near(x, y)) * np.exp(0.5j * across**2 * distance / made_up.K)
    power = np.abs(np.fft.ifft2(carried)) ** 2
    centre = [np.average(each, weights=power) for each in (x, y)]
    w = 2 * np.sqrt(np.average((x - centre[0]) ** 2, weights=power))
    found = fitted.further(distance)
    assert (found.x, found.y, found.w) == pytest.approx((*centre, w), abs=0.01)
