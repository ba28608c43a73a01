"""The envelope of a leg."""

import numpy as np
import pytest

import layout_gui
from layout_gui.beams import panes
from layout_gui.optics import beam


@pytest.mark.parametrize("preset", ["alma-band-3", "alma-band-9-complete"])
def test_no_frequency_is_wider_than_the_envelope(preset):
    for path in layout_gui.analyse(layout_gui.load(preset)).paths:
        for leg in path.legs:
            s = np.linspace(leg.low, leg.high, 200)
            q = path.beams.q_sky[leg.index] + panes.all_in_air(leg.transits, s)[:, None]
            widest = leg.half_clearance * beam.radius(q, path.beams.wavelengths).max(axis=1)
            assert leg.radii(s) == pytest.approx(widest)
            assert list(map(leg.radius_at, s.tolist())) == pytest.approx(widest)
