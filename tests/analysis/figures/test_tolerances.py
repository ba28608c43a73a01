import math

import pytest

from layout_gui.analysis.figures import tolerances
from tests.helpers import preset

DEGREE = 1000 * math.pi / 180  # mrad


def row(name, frequency, part, motion):
    return next(
        r
        for r in tolerances.evaluate(preset(name), frequency=frequency).rows
        if (r.part, r.motion) == (part, motion)
    )


@pytest.mark.parametrize(
    ("part", "motion", "printed"),
    [
        ("horn", "shift_x", 0.093), ("horn", "shift_z", 1.3), ("horn", "turn_waist", 0.817 * DEGREE),
        ("horn", "turn_z", 5.74 * DEGREE), ("M1", "shift_x", 0.067), ("M1", "shift_y", 0.058),
        ("M2", "shift_x", 0.045), ("M2", "shift_y", 0.041), ("M1", "turn_y", 0.065 * DEGREE),
    ],
)  # fmt: skip
def test_the_tolerances_of_memo_394(part, motion, printed):
    assert row("alma-band-9-memo-394", 720, part, motion).limit == pytest.approx(printed, rel=0.03)


@pytest.mark.parametrize(
    ("part", "motion", "printed"),
    [
        ("horn", "shift_x", 27),
        ("M2", "shift_y", 13),
        ("M2", "turn_y", 2),
        ("M1", "turn_y", 2.07),
        ("horn", "turn_y", 0.006),
    ],
)
def test_the_pointing_of_band_7(part, motion, printed):
    assert row("alma-band-7-2001", 323, part, motion).pointing == pytest.approx(printed, rel=0.03)


def test_repointing_forgives_a_sideways_horn():
    found = row("alma-band-9-memo-394", 720, "horn", "shift_x")
    # The aperture is imaged on the secondary, so what is left is the overlap of two shifted Gaussians.
    assert found.limit_adjusted == pytest.approx(0.6435 * 4.219 / 2 * math.sqrt(-math.log(0.99)), rel=0.01)


def test_the_monte_carlo_is_seeded_and_agrees_with_the_sums():
    first, again, other = (tolerances.evaluate(preset("alma-band-7"), seed=seed) for seed in (1, 1, 2))
    assert first.to_dict() == again.to_dict()
    assert first.monte_carlo() != other.monte_carlo()
    assert first.monte_carlo()["rms"] == pytest.approx(first.root_sum_square / math.sqrt(3), rel=0.02)
    assert first.samples.max() < first.worst_case
