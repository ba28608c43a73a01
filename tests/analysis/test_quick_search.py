"""The compiled search, which serves the frames of a drag, finds what the NumPy one does."""

import itertools
import math

import numpy as np
import pytest

import layout_gui
from layout_gui import kernels
from layout_gui.analysis import blocking, gaps
from layout_gui.design import edits
from layout_gui.geometry import nearness, pairs, quick
from layout_gui.geometry.assemblies import Assembly, Piece
from layout_gui.geometry.cups import Cup
from layout_gui.geometry.frames import Frame
from layout_gui.geometry.meshes import Mesh
from layout_gui.geometry.models import Model
from layout_gui.geometry.slabs import Blank, Slab
from layout_gui.optics.conics import Conic
from tests.analysis.test_findings import brute_force, crowded
from tests.helpers import preset, unit

# The cells at a mirror's middle tie, and the two may split different ones.
TIED = 0.15  # mm


def both(work):
    with quick.searching():
        compiled = work()
    return compiled, work()


def assert_alike(compiled, plain):
    """Of contacts or gaps. Returns whether they are the same to rounding."""
    first, second = (each[0] if each else math.inf for each in (compiled, plain))
    assert first == pytest.approx(second, abs=TIED)
    return first == pytest.approx(second, abs=1e-3)


def any_slab(random, name):
    """Flat, dish or dome; round or rectangular; a shell or a block; and at times clipped."""
    incidence, focal_length = random.uniform(0, 0.9), random.choice((6, 12, 40, -25))
    quadric = Conic(focal_length, random.uniform(-0.2, 0.9) / focal_length, incidence).quadric
    blank = Blank(random.uniform(1, 4), random.choice((0, 2)), random.random() < 0.3, random.random() < 0.25)
    frame = Frame.tilted(tuple(random.uniform(-14, 14, 3)), *random.uniform(-180, 180, 2))
    width = random.uniform(10, 28)
    return Slab(name, frame, width, math.cos(incidence), quadric if random.random() < 0.8 else None, blank)


def test_slabs_of_every_form_against_each_other_and_the_cartridge(searches):
    random = np.random.default_rng(0)
    slabs, same = [any_slab(random, str(number)) for number in range(24)], []
    assert all(
        map(any, zip(*((each.clipped, each.is_dome, each.quadric is None) for each in slabs), strict=True))
    )
    for a, b in itertools.combinations(slabs, 2):
        depths = both(lambda a=a, b=b: pairs.body_in_body(a, b, 0.0))
        same.append(assert_alike(*(depths if depths[1] else both(lambda a=a, b=b: nearness.between(a, b)))))
    for slab, cup in itertools.product(slabs, (Cup("", 20, -60, 5, None), Cup("", 40, -45, -9, 42))):
        depths = both(lambda slab=slab, cup=cup: cup.left_by(slab, 0.0))
        same.append(
            assert_alike(*(depths if depths[1] else both(lambda s=slab, c=cup: nearness.between(s, c))))
        )
    assert len(set(searches)) == 4 and np.mean(same) > 0.95


@pytest.mark.parametrize("count", [1, 8, 9, 65, 513, 4100])
def test_gaps_to_meshes_of_any_count_and_with_slivers(searches, count):
    random = np.random.default_rng(count)
    centres = unit(random.normal(size=(count, 1, 3))) * random.uniform(45, 70, (count, 1, 1))
    corners = centres + random.normal(0, 3, (count, 3, 3))
    corners[1::5, 2] = corners[1::5, 1]
    mesh = Mesh(corners.reshape(-1, 3).T, np.arange(3 * count).reshape(-1, 3))
    model = Model("scatter", Frame.tilted((3, -2, 1), 30, 50), Assembly([Piece("", mesh)]), False)
    for slab in (any_slab(random, "slab") for _ in range(6)):
        compiled, plain = both(lambda slab=slab: nearness.between(slab, model))
        assert compiled.gap == pytest.approx(model.true_distance(compiled.point[:, None])[0], abs=1e-9)
        assert_alike(compiled, plain)
        with quick.searching():
            assert nearness.between(slab, model, compiled.gap - TIED) is None
    assert len(searches) == 12


@pytest.mark.parametrize("share", [1.0, 0.8])
def test_slabs_in_beams_that_end_on_mirrors_and_pass_panes(searches, share):
    random, legs = np.random.default_rng(1), layout_gui.analyse(preset("alma-band-9-complete")).scene.legs
    assert any(leg.transits for leg in legs)
    found, same = 0, []
    for leg, along in itertools.product(legs, (0, 0.1, 0.5, 0.8, 0.9, 1)):
        slab = any_slab(random, "stray")
        origin = slab.frame.origin + leg.frame.world(np.array([[0], [0], [along * leg.length]]))
        slab = Slab(
            "stray",
            Frame(origin, slab.frame.axes),
            2 * slab.half_width,
            slab.squeeze,
            slab.quadric,
            slab.blank,
        )
        compiled, plain = both(lambda slab=slab, leg=leg: blocking.body_in_beam(slab, leg, 0.0, share))
        same.append(assert_alike(compiled, plain))
        if compiled:
            found += 1
            point = compiled.point[:, None]
            assert leg.gap(point, share) == pytest.approx(compiled.margin) and leg.beyond_ends(point) < 1e-9
    assert len(searches) >= found > 30 and np.mean(same) > 0.95


@pytest.mark.parametrize("seed", range(4))
def test_its_margins_agree_with_brute_force(searches, seed):
    design = crowded(seed)
    with quick.searching():
        found = {
            each.parts: each.margin for each in layout_gui.analyse(design).findings if each.kind != "gap"
        }
    assert searches
    for parts, margin in brute_force(design).items():
        assert found.get(parts, 0) == pytest.approx(min(margin, 0), abs=0.2), parts


@pytest.mark.parametrize("bend", range(-75, -20, 6))
def test_a_whole_receiver_has_the_same_findings_and_least_gap(searches, bend):
    design = edits.update(preset("alma-band-9-complete"), {"M4": {"bend": float(bend)}})

    def figures():
        analysis = layout_gui.analyse(design)
        least = gaps.least(analysis.scene, analysis.findings)
        return {(each.severity, *each.parts): each.margin for each in analysis.findings} | {"gap": least.gap}

    compiled, plain = both(figures)
    assert searches and compiled == pytest.approx(plain, abs=0.005, nan_ok=True)


def test_numpy_serves_until_it_is_loaded(monkeypatch):
    monkeypatch.delitem(kernels.loaded, kernels.SEARCHING, raising=False)
    first, second = both(lambda: [each.margin for each in layout_gui.analyse(crowded(0)).findings])
    assert first == second and min(first) < 0
