"""Models that carry or contain elements: what is spared, and what may not be hidden."""

import ezdxf
import numpy as np
import pytest

import layout_gui
from layout_gui import DesignError
from layout_gui.analysis.result import Layout
from layout_gui.design import edits
from layout_gui.design.mechanics import CadModel
from layout_gui.files.exports import pack
from layout_gui.solve.fit import region, search
from layout_gui.solve.fit.seating import Seating
from layout_gui.solve.templates import new_designs
from layout_gui.workshop.warm_layout import warmed
from tests import shapes
from tests.helpers import changed, findings, positions, preset, report
from tests.models import box, text_stl, with_model
from tests.mounts import COLD, FAULTS, HELD, cooled, monolithic, mounted, notes

SEATS = {("M1", "M1 bracket"), ("M2", "M2 bridge"), ("horn block", "optics block")}
DEPTH = 0.57  # mm; a drop of 0.6, along the normal of M2's back


def without_gap(design):
    return layout_gui.edit(design, "design", min_gap=0)


def with_remedies(design):
    """With the first button pressed for as long as a finding offers one."""
    while offers := [each.remedy for each in layout_gui.analyse(design).findings if each.remedy.button]:
        design = edits.update(design, offers[0].changes)
    return design


def test_a_model_without_a_temperature_keeps_its_findings():
    margins = [each.margin for each in layout_gui.analyse(mounted()).findings]
    assert margins == pytest.approx([-0.26, -0.09, 0.79 - 1], abs=0.01)


def test_cold_brackets_touch_the_parts_that_they_hold():
    analysis = layout_gui.analyse(with_remedies(cooled()))
    assert set(analysis.design.models[0].holds) == set(HELD)
    assert not analysis.findings and not analysis.advice
    gaps = analysis.to_dict()["gaps"]
    assert {(each["parts"][0], each["model_part"]) for each in gaps} == SEATS
    assert all(each["held"] and abs(each["gap"]) < 0.005 for each in gaps)
    assert analysis.least_gap.words == "M1 to cartridge"


def test_a_model_that_is_cooled_about_its_warm_origin_is_offered_its_cold_one():
    analysis = layout_gui.analyse(mounted(temperature=4, holds=HELD))
    assert not analysis.findings and "overlaps M2 by 1.2 mm" in analysis.advice[1].message
    moved = edits.update(analysis.design, analysis.advice[0].remedy.changes)
    assert moved.models[0].origin == pytest.approx(cooled().models[0].origin, abs=1e-5)


def test_a_bridge_that_is_too_low_is_found_warm_or_cold_held_or_not():
    (found,) = layout_gui.analyse(without_gap(cooled(-540.6))).findings
    assert (found.kind, found.parts, found.piece) == ("collision", ("M2", "model"), "M2 bridge")
    assert found.margin == pytest.approx(-DEPTH, abs=0.03)
    held = notes(without_gap(cooled(-540.6, holds=HELD)))
    assert f"model (M2 bridge) overlaps M2 by {DEPTH} mm, and does not merely touch it" in held
    assert any(
        "overlaps M2" in each for each in pack.cautions(layout_gui.analyse(cooled(-540.6, holds=HELD)))
    )
    uncooled = notes(without_gap(mounted(z=-540.6)))
    assert uncooled[1:] == [f"At 20 °C, model (M2 bridge) overlaps M2 by {DEPTH} mm"]


def test_the_warm_export_overlaps_that_bridge_by_the_volume_that_a_cad_kernel_finds():
    cad = pytest.importorskip("build123d")
    from layout_gui.files.exports import cad_parts

    warm = warmed(layout_gui.analyse(cooled(-540.6)))
    placing = cad.Pos(warm.design.models[0].origin) * cad.Rot(X=90)
    solids = (placing * each for each in cad.import_step(FAULTS / "cartridge.step").solids())
    bridge = max(solids, key=lambda each: each.center().Z)
    assert (bridge & cad_parts.in_place(warm, "M2", [])).volume == pytest.approx(1131, rel=0.002)


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"temperature": 4, "holds": HELD},
        {"temperature": 4, "x": -95 * COLD, "y": 95 * COLD, "z": -260 - 280 * COLD},
    ],
    ids=["no temperature", "its warm origin", "its cold origin"],
)
def test_in_the_warm_layout_the_brackets_touch_the_parts(keys):
    warm = warmed(layout_gui.analyse(mounted(**keys)))
    (model,) = warm.models
    assert warm.design.models[0].origin == (-95, 95, -540)
    meshes = {piece.name: piece.mesh.placed(model.frame) for piece in model.assembly.pieces}
    for solid, piece in SEATS:
        assert warm.solids[solid].distance(meshes[piece].vertices).min() > -0.005
        assert shapes.to_mesh(meshes[piece])(warm.solids[solid].mesh().vertices.T).min() < 0.005


@pytest.mark.parametrize(("warm", "top"), [(True, 0), (False, 1 - COLD)])
def test_a_drawing_has_the_model_warm_or_cold(tmp_path, warm, top):
    """The lowest line of its section is the underside of the base plate, 280 mm under the datum."""
    layout_gui.export(cooled(holds=HELD), tmp_path / "a.dxf", warm=warm)
    lines = ezdxf.readfile(tmp_path / "a.dxf").modelspace().query("LWPOLYLINE")
    points = np.array(
        [p for each in lines if "KEEP" in each.dxf.layer.upper() for p in each.get_points("xy")]
    )
    assert np.abs(points[:, 1] - (-540 + 280 * top)).min() < 1e-3


def test_gaps_has_each_near_part_of_a_model(tmp_path):
    x, _, z = positions(preset("alma-band-9"))["M4"]
    edge = 20  # of M4, in y
    sides = {"in": (edge - 1, edge + 5), "near": (-edge - 9, -edge - 0.5), "far": (edge + 3, edge + 9)}
    text = b"".join(
        text_stl(box((x - 9, a, z - 9), (x + 9, b, z + 9)), name) for name, (a, b) in sides.items()
    )
    (tmp_path / "jaws.stl").write_bytes(text)
    design = with_model(str(tmp_path / "jaws.stl"))
    gaps = {
        each["model_part"]: each["gap"]
        for each in report(design)["gaps"]
        if each["parts"] == ["M4", "housing"]
    }
    assert gaps == pytest.approx({"in": -1, "near": 0.5, "far": 3}, abs=0.05)


@pytest.mark.parametrize("z", [-540, -500])
def test_the_gaps_of_the_cartridge_agree_with_brute_force(z):
    analysis = layout_gui.analyse(mounted(z=z))
    (model,), expected = analysis.models, set()
    for piece in model.assembly.pieces:
        gaps_of = shapes.to_mesh(piece.mesh.placed(model.frame))
        for name, solid in analysis.solids.items():
            if gaps_of(solid.mesh().vertices.T).min() < 5:
                expected.add((name, piece.name))
    assert (
        {(each.parts[0], each.piece) for each in analysis.gaps if each.piece}
        >= expected
        >= {("M1", "M1 bracket")}
    )


def test_a_block_in_which_a_mirror_is_cut_has_no_finding_once_it_holds_it():
    design = with_remedies(monolithic())
    assert design.models[0].holds == ("M1",) and not findings(design)
    assert notes(design) == ["block stands at 4 K but has no temperature, so it keeps its size"]
    assert layout_gui.analyse(design).gap_between("M1", "block").gap == 0


@pytest.mark.parametrize("rise", [0.3, 1, 8])
def test_metal_in_front_of_a_held_face_blocks_its_beams(rise):
    design = monolithic(holds=("M1",), z=rise)
    expected = {("blockage", "error", "block", f"beam to {name}") for name in ("M1", "M2")}
    assert findings(design) == expected
    assert any("in front of the face of M1" in each for each in notes(design))


def test_a_block_that_is_drawn_cold_and_then_cooled_is_offered_a_place_where_it_fits():
    analysis = layout_gui.analyse(monolithic(holds=("M1",), temperature=4))
    moved = edits.update(analysis.design, analysis.advice[0].remedy.changes)
    assert analysis.findings and not findings(moved) and not notes(moved)


def test_a_model_still_counts_against_other_parts_and_the_beams_of_those_that_it_holds(tmp_path):
    at = positions(preset("alma-band-9"))
    posts = [shapes.box((2, 2, 2), centre) for centre in (at["horn"], at["M4"] + (at["M3"] - at["M4"]) / 4)]
    design = shapes.with_model(preset("alma-band-9"), tmp_path / "m.stl", np.concatenate(posts))
    assert findings(layout_gui.edit(design, "model", holds=["M3", "M4"])) == findings(design)
    assert {
        ("collision", "error", "horn", "model"),
        ("blockage", "error", "model", "beam to M4"),
    } <= findings(design)


def test_a_held_part_that_is_far_from_its_model_gets_a_note_that_releases_it():
    design = monolithic(holds=("M1", "M2"), temperature=293)
    (note,) = layout_gui.analyse(design).advice
    assert note.part == "M2" and "from block, which is said to hold it" in note.message
    assert edits.update(design, note.remedy.changes).models[0].holds == ("M1",)


def test_holds_follows_a_new_name_and_a_removal():
    design = layout_gui.edit(mounted(holds=HELD), "M1", name="first")
    assert design.models[0].holds == ("first", "M2", "horn")
    assert edits.remove(design, "M2").models[0].holds == ("first", "horn")
    from_horn, source = new_designs.swap_start(design)
    assert not new_designs.swap_start(layout_gui.edit(from_horn, "model", holds=source))[0].models[0].holds


def test_holds_loses_the_elements_of_a_branch_that_goes():
    design = preset("alma-band-9-complete")
    names = tuple(each.name for each in design.all_elements())
    design = edits.add(design, CadModel(name="model", file="none.step", holds=names))
    for branch in design.branches:
        for handle in (branch.name, branch.origin):
            left = edits.remove(design, handle)
            assert left.models[0].holds == tuple(each.name for each in left.all_elements())


def test_an_unknown_name_is_refused():
    with pytest.raises(
        DesignError, match="'model': holds names 'Horn', and there is no such element; did you"
    ):
        mounted(holds=("Horn",))


def test_every_finding_of_a_body_has_a_remedy():
    designs = [
        mounted(),
        monolithic(),
        mounted(file="gone.step"),
        changed("alma-band-9", M4={"distance": 190.0}),
    ]
    found = [each for design in designs for each in layout_gui.analyse(design).findings]
    found = [each for each in found if each.kind in ("collision", "blockage", "gap", "missing")]
    assert len({each.kind for each in found}) == 4 and all(each.remedy.words for each in found)
    assert found[0].words.endswith("0.26 mm deep. Part them by at least 0.26 mm, or let model hold horn")


def test_a_solver_lets_a_part_lie_in_its_seat_but_not_sink_into_it_or_go_elsewhere():
    design = cooled(holds=HELD)
    seating = Seating(Layout(design).scene)

    def struck(name, **keys):
        scene = Layout(layout_gui.edit(design, name, **keys)).scene
        return {(each.parts[0], each.piece) for each in seating.collisions(scene, 0.5)}

    assert not struck("M1", diameter=70.1)
    assert ("M2", "M2 bridge") not in struck("M2", bend=-18)  # which turns it where it is
    assert ("M2", "M2 bridge") in struck("M2", distance=169)
    assert ("M2", "M2 bridge") not in struck("M2", distance=167.8)
    assert ("M1", "4K plate") in struck("M1", distance=238)


def test_where_can_it_go_has_the_seat_and_not_the_metal_behind_it():
    design = cooled(holds=HELD)
    test = region._LayoutTest(layout_gui.analyse(design), "M1")
    assert test.passed_by(Layout(design))
    design = monolithic(holds=("M1",))
    test = region._LayoutTest(layout_gui.analyse(design), "M1")
    assert test.passed_by(Layout(design))
    lifted = layout_gui.edit(design, "M1", distance=206.3)
    assert not findings(lifted) and not test.passed_by(Layout(lifted))


def test_fit_keeps_parts_that_touch_their_seats_and_sinks_none():
    design = cooled(holds=HELD)
    found = search.fit(design, search.Settings(generations=0, seed=1))[0].design
    assert not findings(found)
    trials = search._Search(design, search.Settings(), None)
    present = np.array([getattr(design.element(v.element), v.key) for v in trials.variables])
    assert trials.score(present) < 1
    sunk = present + [(v.element, v.key) == ("M1", "distance") for v in trials.variables]
    assert trials.score(sunk) > 1
