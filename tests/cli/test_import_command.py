import subprocess
import sys

import pytest

import layout_gui
from layout_gui import DesignError
from layout_gui.cli import main
from layout_gui.files.imports import models
from tests.drawings import FAULTS, closed, corners, new_space, run_import
from tests.helpers import ROOT, preset, report
from tests.models import MODELS


@pytest.fixture
def bracket(tmp_path):
    """Without units: 4 by 2 on one layer, and a line on another."""
    space = new_space(units=0)
    closed(space, corners(1, 1, 5, 3), layer="Wall")
    space.add_line((0, 0), (5, 0), {"layer": "Base"})
    space.doc.saveas(tmp_path / "bracket.dxf")
    return tmp_path / "bracket.dxf"


def test_the_defaults_put_the_part_in_the_middle_of_the_cartridge_and_print_the_notes():
    design, lines = run_import(FAULTS / "frame.dxf")
    (outline,), before = design.keepouts, preset("alma-band-9")
    middle = (before.cartridge.floor + before.cartridge_top) / 2
    assert (outline.name, outline.view, outline.x, outline.y, outline.z) == ("frame", "folded", 0, 0, middle)
    assert (outline.depth, outline.figure().bounds) == (before.cartridge.diameter, (-20, -10, 20, 10))
    assert lines[1] == "40 × 20 mm: 1 area of 800 mm² and 0 open lines"
    assert lines[2].startswith("note: Left out as the sheet's frame")


@pytest.mark.parametrize(
    ("unit", "size"),
    [("in", 25.4), ("Inches", 25.4), ('"', 25.4), ("MM", 1), ("millimeters", 1), ("cm", 10), ("ft", 304.8)],
)
def test_units_are_taken_as_people_type_them(bracket, unit, size):
    left, _, right, _ = run_import(bracket, "--unit", unit)[0].keepouts[0].figure().bounds
    assert right - left == pytest.approx(5 * size)


@pytest.mark.parametrize("unit", ["um", "µm", "μm", "microns"])
def test_a_unit_other_than_the_files_is_noted(unit):
    design, lines = run_import(FAULTS / "wide-polyline.dxf", "--unit", unit)
    assert design.keepouts[0].figure().bounds == pytest.approx((-0.02, -0.005, 0.02, 0.005))
    assert "note: The file gives its units as mm, but is read in µm." in lines


def test_every_choice_of_the_dialog_has_a_flag(bracket):
    flags = "--unit cm --view TOP --layer wall --anchor origin --x 1in --y -2 --z -90 --angle 30 --depth 5"
    design, lines = run_import(bracket, *flags.split(), "--thin-walls", "--name", "strut")
    outline = design.records["strut"]
    assert (outline.view, outline.x, outline.y, outline.z) == ("top", 25.4, -2, -90)
    assert (outline.angle, outline.depth) == (30, 5)
    assert (outline.figure().area, outline.figure().bounds) == (0, (10, 10, 50, 30))
    assert "note: Left out, as chosen: the layer Base." in lines
    assert run_import(FAULTS / "frame.dxf", "--keep-frame")[0].keepouts[0].figure().area == 420 * 297 - 800
    assert run_import(FAULTS / "centre-line.dxf", "--keep-dashed")[0].keepouts[0].figure().bounds[2] == 90


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("", "bracket.dxf: the file does not give its units; give them with --unit"),
        ("--unit furlong", "--unit: 'furlong' is not a unit of length; choose from mm, inch"),
        ("--unit mm --layer Wal", "no curves on a layer 'Wal'; did you mean 'Wall'"),
        ("--unit mm --depth 0", "--depth cannot be zero"),
        ("--unit mm --x 3GHz", "--x: '3GHz' is a frequency"),
        ("--unit mm --name M4", "M4"),
    ],
)
def test_bad_input_is_refused_with_its_cause(bracket, flags, cause):
    with pytest.raises(DesignError, match=cause):
        run_import(bracket, *flags.split())


def test_the_command_loads_no_heavy_library_until_it_runs():
    code = (
        "import sys, layout_gui.cli.import_command; print({'scipy', 'ezdxf', 'PySide6'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).strip() == "set()"


def test_a_model_is_added_with_its_unit_parts_and_place():
    flags = "--unit cm --leave-out spare --up y --turn 90 --x 1in --z -250 --name wedge"
    design, lines = run_import(MODELS / "wedges.stl", *flags.split(), "--temperature", "293")
    points = layout_gui.analyse(design).models[0].mesh().vertices
    assert [*points.min(axis=1), *points.max(axis=1)] == pytest.approx([25.4, 0, -250, 30.4, 15, -230])
    assert lines[:2] == [
        "Added 'wedge' with its origin at x = 25.4, y = 0, z = -250",
        "15 × 20 × 5 mm: 1 part of 4 triangles",
    ]


@pytest.mark.parametrize("up", models.UP)
def test_the_chosen_axis_points_up(up):
    frame = run_import(MODELS / "wedges.stl", "--unit=mm", f"--up={up}")[0].models[0].frame
    assert frame.axes["xyz".index(up[-1])][2] == pytest.approx(-1 if up[0] == "-" else 1)


def test_a_model_stays_where_it_is_put_unless_that_is_its_warm_place():
    flags = "--unit mm --x 20 --z -160"
    (typed, lines), (warm, _) = (
        run_import(MODELS / "wedges.stl", *each.split()) for each in (flags, f"{flags} --warm")
    )
    assert (typed.models[0].origin, typed.models[0].temperature) == ((20, 0, -160), 4)
    assert any("add --warm" in line for line in lines)
    # Aluminium shrinks by 0.41545 % toward the datum, which lies amid the floor at z = -260.
    assert warm.models[0].origin == pytest.approx((20 * 0.9958455, 0, -260 + 100 * 0.9958455), abs=1e-4)


def test_the_command_links_a_step_file_and_names_the_part_in_the_way(tmp_path, capsys):
    out, flags = tmp_path / "out.toml", ["--unit", "m", "--x", "-60", "--y", "-15", "--z", "-100"]
    assert main(["import", "alma-band-9", str(MODELS / "stand.step"), "-o", str(out), *flags]) == 0
    printed, design = capsys.readouterr().out, layout_gui.load(out)
    assert "40 × 30 × 22 mm: 4 parts" in printed and "--unit is not used" in printed
    assert (design.models[0].unit, design.models[0].file) == (None, str(MODELS / "stand.step"))
    assert "base" in {each.get("model_part") for each in report(design)["findings"]}


@pytest.mark.parametrize(
    ("file", "flags", "cause"),
    [
        ("wedges.stl", "", "wedges.stl: an STL file does not give its unit, and this one measures 4.5 × 2"),
        ("wedges.stl", "--unit mm --leave-out spar", "no part 'spar'; did you mean 'spare'"),
        ("wedges.stl", "--unit mm --leave-out spare --leave-out wedge", "all of its parts are left out"),
        ("wedges.stl", "--unit mm --depth 3", "--depth is for DXF drawings"),
        ("wedges.stl", "--unit mm --turn 3mm", "--turn: "),
        ("wedges.stl", "--unit mm --metal tin", "--metal must be one of aluminium, copper"),
        ("wedges.stl", "--unit mm --temperature=-4", "--temperature cannot be negative"),
        ("wedges.stl", "--unit mm --holds M5", "holds names 'M5', and there is no such element"),
        ("part.dxf", "--holds M3", "--holds is for models"),
        ("gone.step", "", "gone.step: there is no such file"),
        ("part.dxf", "--up y", "--up is for models"),
    ],
)
def test_a_bad_model_or_flag_is_refused_with_its_cause(file, flags, cause):
    with pytest.raises(DesignError, match=cause):
        run_import(MODELS / file, *flags.split())
