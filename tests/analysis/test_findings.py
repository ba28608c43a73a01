import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

import layout_gui
from layout_gui.design import edits
from layout_gui.design.barriers import Plate
from layout_gui.design.elements import CorrugatedHorn, Ellipsoid, Flat
from layout_gui.design.mechanics import Box, Cartridge, Cylinder, Outline
from layout_gui.geometry import contact
from layout_gui.solve.kinematics import moving
from layout_gui.solve.templates import new_designs
from tests.analysis.sampling import sampled
from tests.helpers import changed, findings, positions, preset

BAND_9 = preset("alma-band-9")


def crowded(seed):
    """Four mirrors and a horn, rolled anyhow in far too little room."""
    random = np.random.default_rng(seed)
    mirrors = []
    for number in range(4):
        keys = {"name": f"M{number}", "distance": random.uniform(9, 24), "diameter": random.uniform(12, 20)}
        keys |= {"bend": random.uniform(35, 95) * random.choice((-1, 1)), "roll": random.uniform(-180, 180)}
        mirrors.append(Ellipsoid(focal_length=random.uniform(40, 90), **keys) if number % 2 else Flat(**keys))
    horn = CorrugatedHorn(name="horn", distance=random.uniform(8, 20), diameter=5, axial_length=16)
    return replace(
        new_designs.blank(),
        frequencies=(800, 900, 1000),
        elements=(*mirrors, horn),
        cartridge=Cartridge(diameter=44, floor=-38, top=100),
        plates=(Plate(name="lid", z=3, thickness=4, hole=14, x=0),),
    )


def brute_force(design):
    bodies, envelopes = sampled(design)
    margins = {}
    for name, body in bodies.items():
        x, y, z = body.points.T
        margins[name, "cartridge"] = min(22 - np.hypot(x, y).max(), z.min() + 38)
        margins[name, "lid"] = np.maximum(np.abs(z - 1) - 2, 7 - np.hypot(x, y)).min()
        for leg, envelope in envelopes.items():
            if name not in envelope.ends:
                margins[name, leg] = envelope.gap(body.points).min()
    for (first, a), (second, b) in itertools.combinations(bodies.items(), 2):
        margins[first, second] = min(a.signed_distance(b.points).min(), b.signed_distance(a.points).min())
    return margins


@pytest.mark.parametrize("seed", range(16))
def test_margins_agree_with_brute_force(seed):
    design = crowded(seed)
    expected = brute_force(design)
    found = {each.parts: each.margin for each in layout_gui.analyse(design).findings if each.kind != "gap"}
    assert min(expected.values()) < -0.5
    for parts, margin in expected.items():
        assert found.get(parts, 0) == pytest.approx(min(margin, 0), abs=0.2), parts
        assert parts in found or margin > -0.05, parts


def test_parts_that_overlap_only_in_projection_do_not_collide():
    x, _, z = positions(BAND_9)["M4"]
    box = Box(name="box", x=x, z=z, width=30, height=30, depth=10)
    assert ("collision", "error", "M4", "box") in findings(edits.add(BAND_9, box))
    assert findings(edits.add(BAND_9, replace(box, y=30))) == set()


def test_the_cartridge_is_round():
    # A roll swings M4 toward +y, where the folded view shows it well inside the wall.
    rolled = changed("alma-band-9", M3={"roll": 90.0})
    assert abs(positions(rolled)["M4"][0]) < 55
    assert ("collision", "error", "M4", "cartridge") in findings(rolled)


def test_a_mirror_in_a_shield_names_both():
    assert ("collision", "error", "M4", "15 K shield") in findings(moving.move(BAND_9, "M4", (20, 0, -52)))


def test_a_hole_counts_at_its_worse_face_less_its_decentre():
    design = changed("alma-band-9", window={"x": -47.0})
    (finding,) = layout_gui.analyse(design).findings
    beam = layout_gui.trace(design, [602]).elements["M3"]
    w0, tilt = beam["waist"][0], math.radians(0.974)
    from_waist = 150 + 39 / math.cos(tilt) - beam["waist_distance"][0]
    w = w0 * math.hypot(1, 299.792458 / 602 * from_waist / (math.pi * w0**2))
    assert (finding.kind, finding.parts) == ("clearance", ("window",))
    assert finding.margin == pytest.approx(10 - (49.34 + 39 * math.tan(tilt) - 47) - 2.5 * w, abs=1e-6)


def test_a_chief_ray_that_misses_its_hole_is_blocked():
    assert findings(changed("alma-band-9", window={"x": 0.0})) == {
        ("blockage", "error", "window", "beam to M3")
    }


@pytest.mark.parametrize(("share", "severity"), [(1.05, None), (0.9, "warning"), (0.7, "error")])
def test_cutting_only_the_outer_fifth_is_a_warning(share, severity):
    radius = 2.5 * layout_gui.trace(BAND_9, [602]).elements["M3"]["waist"][0]
    rod = Cylinder(name="rod", x=-49.34 + share * radius + 0.5, z=-40, diameter=1, depth=50)
    assert findings(edits.add(BAND_9, rod)) == (
        {("blockage", severity, "rod", "beam to M3")} if severity else set()
    )


def test_a_mixer_block_and_the_ceiling_are_checked():
    assert ("collision", "error", "horn block", "cartridge") in findings(
        changed("alma-band-9", horn={"block": 90.0})
    )
    assert ("collision", "error", "M1", "cartridge") in findings(
        changed("alma-band-3", cartridge={"ceiling": 150.0})
    )


def test_an_outline_has_holes_and_an_open_line_is_a_wall():
    shape = "POLYGON ((-99 -99, 99 -99, 99 99, -99 99, -99 -99), (-80 -30, 80 -30, 80 30, -80 30, -80 -30))"
    frame = Outline(name="frame", view="top", z=-150, depth=200, shape=shape)
    assert findings(edits.add(BAND_9, frame)) == set()
    assert ("collision", "error", "M3", "frame") in findings(edits.add(BAND_9, replace(frame, y=10)))
    wall = Outline(name="wall", depth=200, shape="LINESTRING (-80 -100, -20 -100)")
    assert findings(edits.add(BAND_9, wall)) == {("blockage", "error", "wall", "beam to M3")}


def test_an_lo_path_needs_its_own_hole():
    design = edits.remove(preset("alma-band-9-complete"), "4 K hole'")
    assert findings(design) == {("blockage", "error", "4 K plate", "beam to M6'")}


def test_a_search_never_passes_on_nan():
    surface = layout_gui.analyse(BAND_9).solids["M3"].surface
    assert math.isnan(contact.deepest(surface, lambda points: points[0] * math.nan).margin)


@pytest.mark.parametrize("distance", [0, 10])
def test_a_beam_that_flares_along_a_steep_grid_does_not_reach_the_shields(distance):
    design = changed("alma-band-7-complete", M1={"distance": distance})
    blocked = {
        parts[0] for kind, _, *parts in findings(design) if kind == "blockage" and "beam to grid" in parts
    }
    assert not blocked & {plate.name for plate in design.plates}


def test_collisions_are_listed_first():
    found = layout_gui.analyse(moving.move(BAND_9, "M4", (26, 0, -52))).findings
    assert found[0].parts == ("M4", "15 K shield") and found[1].margin < found[0].margin


def test_twins_that_differ_get_a_note():
    assert layout_gui.analyse(preset("alma-band-7-complete")).advice == []
    notes = layout_gui.analyse(changed("alma-band-7-complete", horn={"distance": 38.1})).advice
    assert [each.part for each in notes] == ["horn'"] and "distance" in notes[0].message


def test_a_window_that_stands_far_out_of_its_plate_is_checked():
    plate = Plate(name="lid", z=3, thickness=1, hole=14, x=0, material="HDPE", material_thickness=60)
    design = replace(crowded(0), plates=(plate,), cartridge=None)
    design = edits.update(design, {"M0": {"distance": 40.0}})
    assert any("M0 lies" in each.message for each in layout_gui.analyse(design).findings)


def test_findings_do_not_depend_on_what_was_checked_before():
    def margins(seed):
        return [(each.parts, each.margin) for each in layout_gui.analyse(crowded(seed)).findings]

    margins(5)
    first = margins(2)
    assert margins(2) == first and margins(3) != first and margins(2) == first
