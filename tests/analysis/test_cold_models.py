"""CAD models that shrink, against closed forms."""

import numpy as np
import pytest

import layout_gui
from layout_gui import DesignError
from layout_gui.cli import main
from layout_gui.design import edits
from layout_gui.drawing.primitives import Layer
from layout_gui.drawing.views import folded
from layout_gui.files.design_file import reading, writing
from layout_gui.files.imports import models
from layout_gui.geometry.views import FOLDED
from layout_gui.optics import contraction
from layout_gui.workshop.warm_layout import warmed
from tests.drawings import run_import
from tests.helpers import findings, preset
from tests.models import box, text_stl, with_model
from tests.mounts import COLD, FAULTS, HELD, cooled, mounted, notes

INVAR, COPPER = 1 - 40e-5, 1 - 0.00326
ORIGIN = np.array((10.0, 20.0, -250.0))
BOXES = {"foot": ((0, 20, 0), (50, 40, 10)), "post": ((30, 25, 10), (40, 35, 110))}


@pytest.fixture
def stand(tmp_path):
    path = tmp_path / "stand.stl"
    path.write_bytes(b"".join(text_stl(box(*ends), name) for name, ends in BOXES.items()))
    return lambda **keys: with_model(str(path), **dict(zip("xyz", ORIGIN.tolist(), strict=True)) | keys)


def extents(layout):
    """By part, the lowest and the highest corner in the design's frame."""
    (model,) = layout.models
    return {p.name: model.frame.world(np.array((p.low, p.high)).T).T for p in model.assembly.pieces}


@pytest.mark.parametrize(
    ("keys", "of_design", "factor"),
    [
        ({}, {}, 1),
        ({"metal": "copper"}, {}, 1),
        ({"temperature": 293}, {}, 1),
        ({"temperature": 4}, {}, COLD),
        ({"temperature": 4}, {"metal": "copper"}, COPPER),
        ({"temperature": 4, "metal": "invar"}, {"contraction": 0.5}, INVAR),
        ({"temperature": 4}, {"contraction": 0.5}, 0.995),
        ({"temperature": 4, "metal": "aluminium"}, {"contraction": 0.5}, 0.995),
        ({"temperature": 80, "metal": "brass"}, {}, 1 - 0.00382),
    ],
)
def test_a_model_shrinks_about_its_origin(stand, keys, of_design, factor):
    found = extents(layout_gui.analyse(layout_gui.edit(stand(**keys), "design", **of_design)))
    for name, ends in BOXES.items():
        assert found[name] == pytest.approx(ORIGIN + factor * np.array(ends), abs=1e-9)


@pytest.mark.parametrize(
    ("whole", "own", "size", "carried"),
    [
        ({"temperature": 4}, {"metal": "invar"}, INVAR, COLD),
        ({"temperature": 4}, {"temperature": 300}, 1, 1),
        ({"metal": "copper"}, {"temperature": 4}, COPPER, COPPER),
    ],
)
def test_a_part_shrinks_by_its_own_metal_and_is_carried_by_the_model_s(stand, whole, own, size, carried):
    analysis = layout_gui.analyse(stand(**whole, part=[{"name": "post", **own}]))
    found, post = extents(analysis), np.array(BOXES["post"])
    assert np.ptp(found["post"], axis=0) == pytest.approx(size * np.ptp(post, axis=0), abs=1e-9)
    assert found["post"].mean(axis=0) == pytest.approx(ORIGIN + carried * post.mean(axis=0), abs=1e-9)
    assert found["foot"] == pytest.approx(extents(layout_gui.analyse(stand(**whole)))["foot"])
    assert np.ptp(extents(warmed(analysis))["post"], axis=0) == pytest.approx(np.ptp(post, axis=0), abs=1e-9)


def test_the_views_show_the_cold_model(stand):
    shapes = folded.draw(layout_gui.analyse(stand(temperature=4, y=-30)), FOLDED, 661).shapes
    area = sum(each.figure().area for each in shapes if each.layer is Layer.KEEPOUT)
    assert area == pytest.approx(1500 * COLD**2, rel=1e-6)


def test_a_cold_model_keeps_its_triangles_when_it_is_moved_or_turned(stand):
    design = stand(temperature=4, part=[{"name": "post", "metal": "invar"}])
    moved = layout_gui.edit(design, "housing", x=3, turn_z=20, holds=["M3"])
    assert layout_gui.analyse(moved).models[0].assembly is layout_gui.analyse(design).models[0].assembly


def test_the_note_cools_a_model_so_that_its_warm_place_stays(stand):
    design = stand(metal="invar")
    (note,) = layout_gui.analyse(design).advice
    assert note.message == "housing stands at 4 K but has no temperature, so it keeps its size"
    cold = layout_gui.analyse(edits.update(design, note.remedy.changes))
    assert (cold.design.models[0].metal, cold.advice) == ("invar", [])
    # The aluminium of the assembly carries its middle, whatever it is made of itself.
    datum, middle = np.array((0, 0, -260)), ORIGIN + np.array((25, 30, 55))
    assert cold.models[0].corners().mean(axis=1) == pytest.approx(datum + COLD * (middle - datum), abs=1e-4)
    assert warmed(cold).design.models[0].origin == tuple(ORIGIN)


def test_a_model_in_the_warm_needs_no_note(stand):
    assert not notes(stand(z=50, y=90))


def test_a_metal_with_no_figure_and_an_unknown_part_are_named(stand, monkeypatch):
    monkeypatch.delitem(contraction._FIGURES, "brass")
    design = stand(
        temperature=4, part=[{"name": "post", "metal": "brass"}, {"name": "fot", "metal": "invar"}]
    )
    figure, unknown = layout_gui.analyse(design).advice
    assert "no figure for the contraction of brass, so housing (post) keeps its size" in figure.message
    assert "no part 'fot'" in unknown.message and "did you mean 'foot'" in unknown.words
    assert [each.name for each in edits.update(design, unknown.remedy.changes).models[0].parts] == ["post"]


def test_the_new_keys_are_saved_in_format_3_and_come_back():
    design = edits.set_model_part(cooled(holds=HELD), "model", "post", metal="invar")
    design = edits.set_model_part(design, "model", "300K base plate", temperature=293.0)
    text = writing.to_text(design)
    assert text.startswith("format = 3") and text.count("[[keepout.part]]") == 2
    again = reading.read_text(text)
    assert again == design == layout_gui.from_dict(design.to_dict())
    text = writing.to_text(edits.set_model_part(again, "model", "post", metal=None))
    assert text.count("[[keepout.part]]") == 1 and "invar" not in text
    assert writing.to_text(mounted(x=1)).startswith("format = 2")


def test_a_part_may_not_be_given_twice(stand):
    with pytest.raises(DesignError, match="its part 'post' is given twice"):
        stand(part=[{"name": "post"}, {"name": "post"}])


def test_an_import_takes_the_metal_of_its_enclosure_and_a_vessel_stays_warm(tmp_path):
    design = preset("example-side-dewar")
    inner, outer = (pick(design.enclosures, key=lambda each: each.kelvin) for pick in (min, max))
    design, found = layout_gui.edit(design, inner.name, metal="copper"), []
    for half in (5, 2 * outer.height):
        (path := tmp_path / f"{half}.stl").write_bytes(text_stl(box([-half] * 3, [half] * 3)))
        keys = {"unit": "mm", "x": inner.x, "y": inner.y, "z": inner.z}
        record = models.cooled(design, models.record_for(design, str(path)).changed(keys), None, None)
        found.append((record.temperature, record.metal))
    assert found == [(inner.kelvin, "copper"), (None, None)]


def test_a_model_that_is_drawn_round_the_warm_layout_is_imported_so_that_it_fits(tmp_path, capsys):
    bare, out = tmp_path / "bare.toml", tmp_path / "out.toml"
    layout_gui.save(edits.remove(mounted(), "model"), bare)
    flags = ["--up=y", "--x=-95", "--y=95", "--z=-540", "--warm", *(f"--holds={name}" for name in HELD)]
    assert main(["import", str(bare), str(FAULTS / "cartridge.step"), "-o", str(out), *flags]) == 0
    assert "its origin lies at x = -94.605, y = 94.605, z = -538.837" in capsys.readouterr().out
    design = layout_gui.load(out)
    assert design.models[0].origin == pytest.approx(cooled().models[0].origin, abs=1e-5)
    assert not findings(design) and not notes(design)


def test_the_flags_choose_another_temperature_and_metal():
    (record,) = run_import(FAULTS / "monolithic.step", "--temperature", "77 K", "--metal", "Cu")[0].models
    assert (record.temperature, record.metal) == (77, "copper")
