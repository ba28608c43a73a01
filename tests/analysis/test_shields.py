"""Walls against walls."""

import random

import numpy as np
import pytest

import layout_gui
from layout_gui.analysis.checks import shields
from layout_gui.design.enclosures import BoxEnclosure, CylinderEnclosure
from tests.helpers import PRESETS, findings, preset

DEWAR = "example-side-dewar"


@pytest.mark.parametrize("name", PRESETS)
def test_no_preset_has_walls_that_clash(name):
    assert shields.check(tuple(preset(name).barriers)) == ((), 0)


def test_walls_of_one_temperature_may_overlap():
    through = layout_gui.edit(preset(DEWAR), "4 K shield", length=150)
    assert findings(through) == {("collision", "error", "4 K shield", "50 K shield")}
    assert findings(layout_gui.edit(through, "4 K shield", temperature=50)) == set()


def test_a_thick_filter_reaches_the_next():
    """Their outer faces are 14 mm apart."""
    thin, thick = (layout_gui.edit(preset(DEWAR), "50 K filter", material_thickness=t) for t in (13.9, 14.4))
    assert findings(thin) == set()
    (found,) = layout_gui.analyse(thick).findings
    assert found.parts == ("50 K filter", "4 K shield") and found.margin == pytest.approx(-0.4, abs=0.05)


def test_pairs_past_the_limit_are_counted():
    boxes = [
        BoxEnclosure(name=f"box {n}", x=n, y=n, width=50, length=50, height=50, temperature=n + 1)
        for n in range(16)
    ]
    found, unmeasured = shields.check(tuple(boxes))
    assert (len(found), unmeasured) == (shields.MOST_MEASURED, 16 * 15 // 2 - shields.MOST_MEASURED)


def random_enclosure(chance, name, size, thickness):
    keys = {key: chance.uniform(-6, 6) for key in "xyz"} | {"height": size, "thickness": thickness}
    keys |= {"name": name, "tilt": chance.uniform(-12, 12), "azimuth": chance.uniform(-20, 20)}
    if chance.random() < 0.5:
        return BoxEnclosure(width=size, length=size, **keys)
    return CylinderEnclosure(diameter=size, **keys)


@pytest.mark.parametrize("seed", range(24))
def test_depths_agree_with_brute_force(seed):
    chance = random.Random(seed)
    inner = random_enclosure(chance, "4 K shield", 40, 2)
    outer = random_enclosure(chance, "dewar", chance.uniform(50, 70), 8)
    shares, depth = np.linspace(0, 1, 200)[:, None, None], 0.0
    for growth in (0, inner.thickness):
        lids = inner.body.corners(growth)
        rims = [lid + shares * (np.roll(lid, 1, axis=0) - lid) for lid in lids]
        if not inner.outline.is_round:
            lids = [rim.reshape(-1, 3) for rim in rims]
        spans = [(lids[0], lids[1]), *((lid, lid.mean(axis=0)) for lid in lids)]
        points = np.concatenate([(a + shares * (b - a)).reshape(-1, 3) for a, b in spans])
        depth = min(depth, outer.body.distance(points.T).min())
    found = shields.check((inner, outer)).findings
    assert (found[0].margin if found else 0) == pytest.approx(depth, abs=0.2)
