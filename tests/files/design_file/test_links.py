"""A model stays a file of its own, to which its design links."""

import shutil
import tomllib

import ezdxf
import pdfplumber
import pytest
import shapely

import layout_gui
from layout_gui import DesignError
from layout_gui.design import configurations
from layout_gui.files.design_file import reading, writing
from tests.helpers import findings, preset
from tests.models import box, text_stl, with_model

CLEAR = text_stl(box((40, -5, -250), (60, 5, -240)))
AROUND_ALL = text_stl(box((-500, -500, -500), (500, 500, 500)))
KEEPOUT = """
# From the workshop
[[keepout]]
name = "housing"
kind = "model"
file = '{}'  # revision C
unit = "mm"
"""


@pytest.fixture
def model(tmp_path):
    file = tmp_path / "work" / "cad" / "Housing.stl"
    file.parent.mkdir(parents=True)
    file.write_bytes(CLEAR)
    return file


def typed(model, link):
    """A design file beside the model's folder, as somebody would write it."""
    file = model.parent.parent / "design.toml"
    file.write_text(preset("alma-band-9").text + KEEPOUT.format(link), "utf-8")
    return file


def link_in(file):
    return tomllib.loads(file.read_text("utf-8"))["keepout"][0]["file"]


def test_a_saved_design_moves_with_its_model(model, tmp_path):
    layout_gui.save(with_model(model), tmp_path / "work" / "a.toml")
    moved = shutil.move(tmp_path / "work", tmp_path / "moved") / "a.toml"
    assert link_in(moved) == "cad/Housing.stl" and moved.read_text("utf-8").startswith("format = 2")
    assert len(layout_gui.analyse(layout_gui.load(moved)).models) == 1


def test_save_as_keeps_the_links_of_every_configuration_and_the_comments(model, tmp_path):
    design = configurations.add(layout_gui.load(typed(model, "cad/Housing.stl")), "Other")
    layout_gui.save(design, other := tmp_path / "b.toml")
    text = other.read_text("utf-8")
    assert text.count("work/cad/Housing.stl") == 2 and str(tmp_path) not in text
    assert "# From the workshop" in text and "# revision C" in text
    assert layout_gui.load(other) == design


@pytest.mark.parametrize("link", ["cad\\Housing.stl", ".\\CAD\\housing.STL", "../work/cad/Housing.stl", None])
def test_a_link_is_found_and_stays_as_it_was_typed(model, link):
    file = typed(model, link := link or str(model))
    design = layout_gui.load(file)
    assert model.samefile(design.models[0].file)
    layout_gui.save(layout_gui.edit(design, "housing", x=1), file)
    assert link_in(file) == link


def test_a_link_to_a_drive_of_windows_survives_save_as(model, tmp_path):
    design = layout_gui.load(typed(model, link := "Q:\\cad\\Housing.stl"))
    layout_gui.save(design, tmp_path / "b.toml")
    assert link_in(tmp_path / "b.toml") == link
    assert ("missing", "error", "housing") in findings(design)


def test_recovered_work_finds_its_model_and_saves_the_same_link(model):
    file = typed(model, "cad/Housing.stl")
    design = layout_gui.edit(layout_gui.load(file), "M4", bend=-51)
    recovered = reading.read_text(writing.to_text(design))
    assert recovered == design and recovered.models[0].file == str(model)
    layout_gui.save(recovered, file)
    assert link_in(file) == "cad/Housing.stl" and "# revision C" in file.read_text("utf-8")


def test_a_script_gives_paths_from_its_working_folder(model, tmp_path, monkeypatch):
    monkeypatch.chdir(model.parent)
    made = with_model("Housing.stl")
    edited = layout_gui.edit(with_model(tmp_path / "old.stl"), "housing", file="Housing.stl")
    monkeypatch.chdir(tmp_path)
    assert (
        made == edited == layout_gui.edit(made, "housing", file=model) == layout_gui.from_dict(made.to_dict())
    )
    assert made.to_dict()["keepout"][0]["file"] == str(model)


def test_a_missing_file_is_an_error_that_loses_nothing_and_ends_when_it_comes(model):
    file = typed(model, "cad\\Later.stl")
    before, design = file.read_bytes(), layout_gui.load(file)
    assert findings(design) == {("missing", "error", "housing")}
    layout_gui.save(design, file)
    assert file.read_bytes() == before
    model.rename(model.with_name("Later.stl"))
    assert findings(design) == set()


def test_an_stl_without_a_unit_is_not_guessed_at(model):
    (finding,) = layout_gui.analyse(layout_gui.edit(with_model(model), "housing", unit=None)).findings
    assert finding.kind == "missing" and 'unit = "mm"' in finding.message


def test_analyse_export_and_fit_see_a_file_that_has_changed(model, tmp_path):
    design = with_model(model)
    assert findings(design) == set()
    model.write_bytes(AROUND_ALL)
    assert ("collision", "error", "M3", "housing") in findings(design)
    model.write_bytes(CLEAR)
    layout_gui.export(design, tmp_path / "a.dxf")
    assert drawn(tmp_path / "a.dxf") == {(40, -250, 60, -240)}
    model.write_bytes(AROUND_ALL)
    with pytest.raises(DesignError, match="housing"):
        layout_gui.fit(design, lock=["M3", "M4"])


def drawn(file, layer="KEEPOUT"):
    """The lowest and the highest corner of each line."""
    lines = ezdxf.readfile(file).modelspace().query(f'LWPOLYLINE[layer=="{layer}"]')
    return {shapely.LineString(each.get_points("xy")).bounds for each in lines}


@pytest.fixture
def cut_and_behind(model):
    """One part lies across the plane of the optics, and one well behind it."""
    model.write_bytes(
        text_stl(box((40, -5, -250), (60, 5, -240))) + text_stl(box((10, 30, -250), (17, 40, -220)))
    )
    return with_model(model)


def test_a_dxf_has_a_models_section_and_its_outline(cut_and_behind, tmp_path):
    layout_gui.export(cut_and_behind, tmp_path / "a.dxf")
    assert drawn(tmp_path / "a.dxf") == {(40, -250, 60, -240)}
    assert drawn(tmp_path / "a.dxf", "KEEPOUT_EDGE") == {(40, -250, 60, -240), (10, -250, 17, -220)}


def test_the_sheet_has_a_models_section_and_its_outline(cut_and_behind, tmp_path):
    layout_gui.export(cut_and_behind, tmp_path / "a.pdf", scale="1:2", paper="A3")
    with pdfplumber.open(tmp_path / "a.pdf") as file:
        paths = file.pages[0].curves + file.pages[0].rects
    scale = 2 * 25.4 / 72
    sizes = {(round(each["width"] * scale), round(each["height"] * scale), each["fill"]) for each in paths}
    assert {(20, 10, True), (7, 30, False)} <= sizes and (7, 30, True) not in sizes


@pytest.mark.parametrize(
    ("suffix", "is_there"), [(".svg", True), (".tor", True), (".csv", True), (".png", False), (".dxf", False)]
)
def test_the_other_exports_work_with_a_model_even_if_it_is_missing(model, tmp_path, suffix, is_there):
    layout_gui.export(with_model(model if is_there else tmp_path / "gone.stl"), tmp_path / f"a{suffix}")
    assert (tmp_path / f"a{suffix}").stat().st_size > 500
