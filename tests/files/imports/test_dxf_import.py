import csv

import ezdxf
import numpy as np
import pytest
import shapely

import layout_gui
from layout_gui import DesignError
from layout_gui.design import edits
from layout_gui.design.mechanics import Outline
from layout_gui.files.imports import dxf_reading, outlines
from layout_gui.files.imports.dxf.loading import LARGEST_DXF
from tests.drawings import FAULTS, imported
from tests.helpers import findings, outside_samples, positions, preset


def figure_of(file):
    drawing = dxf_reading.read_dxf(file)
    return drawing, imported(file, unit=drawing.unit or "mm")[0]


def test_real_files_import_with_their_extents_and_raise_findings(tmp_path):
    folder, band_9 = outside_samples("dxf"), preset("alma-band-9")
    with (folder / "sources.tsv").open(encoding="utf-8") as lines:
        rows = list(csv.reader(lines, delimiter="\t"))[1:]
    assert len(rows) == len(list(folder.glob("*.dxf")))
    for name, *_, code, extents in rows:
        drawing, figure = figure_of(folder / name)
        assert drawing.unit == {"1": "inch", "4": "mm", "absent": None}[code]
        assert figure.bounds == pytest.approx(
            np.array(extents.split(), float) * (25.4 if code == "1" else 1), abs=0.01
        ), name
        x, _, z = positions(band_9)["M4"]
        shape = outlines.as_shape(figure, figure.representative_point().coords[0])
        layout_gui.save(
            edits.add(band_9, Outline(name="part", x=x, z=z, depth=100, shape=shape)), tmp_path / "a.toml"
        )
        assert ("collision", "error", "M4", "part") in findings(layout_gui.load(tmp_path / "a.toml")), name


@pytest.fixture
def plate(tmp_path):
    """A 4 by 2 inch plate of loose, doubled lines, with a mirrored hole and an array of two more."""
    document = ezdxf.new(units=ezdxf.units.IN)
    space = document.modelspace()
    for line in [
        ((0, 0), (4, 0)),
        ((0, 0), (4, 0)),
        ((4, 0.001), (4, 2)),
        ((0, 2), (4, 2)),
        ((0, 2), (0, 0)),
    ]:
        space.add_line(*line, dxfattribs={"layer": "Kontur ä"})
    space.add_circle((-1, 1), 0.5, dxfattribs={"extrusion": (0, 0, -1)})
    document.blocks.new("hole", base_point=(5, 5)).add_circle((5, 5), 0.1)
    space.add_blockref("hole", (2.5, 1), dxfattribs={"xscale": 2, "yscale": 2}).grid((1, 2), (0, 1))
    space.add_text("not geometry")
    document.saveas(tmp_path / "plate.dxf")
    return tmp_path / "plate.dxf"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_loose_curves_join_into_an_area_with_holes(plate, encoding):
    plate.write_text(plate.read_text("utf-8").replace("\n", " \n"), encoding)
    drawing, figure = figure_of(plate)
    (area,) = shapely.get_parts(figure)
    assert area.area / 25.4**2 == pytest.approx(8 - np.pi * (0.25 + 2 * 0.04), rel=1e-3)
    assert (set(drawing.layers), len(area.interiors)) == ({"Kontur ä", "0"}, 3)
    assert drawing.notes == ("Left out, since they draw no outline: 1 TEXT.",)


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda data: data[: len(data) // 2], "cut short"),
        (lambda data: data.replace(b"\n4.0", b"\nfour"), "damaged"),
        (lambda data: data.replace(b"\n4.0", b"\n4,5"), r"line \d+ has a comma in the number 4,5"),
        (lambda data: data[: data.index(b"  0\nSECTION\n  2\nENTITIES")], "cut short"),
        (lambda data: b"%PDF-1.4 EOF", "not a DXF"),
        (lambda data: b"", "not a DXF"),
        (lambda data: b"AC1032" + data, "DWG"),
        (lambda data: data.ljust(LARGEST_DXF), "limit of 50 MB"),
    ],
)
def test_a_damaged_file_is_refused_with_the_cause(plate, damage, cause):
    plate.write_bytes(damage(plate.read_bytes()))
    with pytest.raises(DesignError, match=cause):
        dxf_reading.read_dxf(plate)


def test_a_block_that_holds_itself_is_refused(plate):
    document = ezdxf.readfile(plate)
    document.blocks.get("hole").add_blockref("hole", (0, 0))
    document.save()
    with pytest.raises(DesignError, match="holds itself"):
        dxf_reading.read_dxf(plate)


DISC = np.pi * 100


@pytest.mark.parametrize(
    ("name", "area", "size", "note"),
    [
        ("centre-line", 2592, (170, 170), "1 curve drawn with centre"),
        ("four-walls", 1900, (100, 100), "Merged: 4"),
        ("frame", 800, (40, 20), "frame"),
        ("wide-polyline", 400, (40, 10), "width"),
        ("spline-fit-polyline", 0, (40, 30), ""),
        ("zero-arc", DISC, (20, 20), "1 ARC of no length"),
        ("invisible", DISC, (20, 20), "1 invisible CIRCLE"),
        ("frozen-insert", DISC, (20, 20), "frozen in the drawing: the layer OLD"),
        ("gap-to-side", 800, (42, 20), "1 gap of up to 0.05 mm"),
        # Each quarter is the cubic (1 - 1.5 t² + 0.5 t³, 1.5 t - 0.5 t³), times 20.
        ("closed-fit-spline", 1220, (40, 40), ""),
        ("paper-space", DISC, (20, 20), "read from the sheet"),
        ("no-eof", DISC, (20, 20), "lacks its EOF"),
        ("no-endsec", DISC, (20, 20), "lacks its ENDSEC"),
        ("padded", DISC, (20, 20), "padding"),
    ],
)
def test_awkward_files_give_what_cad_shows(name, area, size, note):
    figure, notes = imported(FAULTS / f"{name}.dxf")
    assert figure.area == pytest.approx(area, rel=5e-4)
    assert np.ptp(shapely.get_coordinates(figure), axis=0) == pytest.approx(size, abs=0.01)
    assert note in notes and bool(note) == bool(notes)


def test_a_file_that_is_cut_anywhere_before_the_end_of_its_entities_is_refused(tmp_path):
    data = (FAULTS / "four-walls.dxf").read_bytes()
    for length in range(len("0\nSECTION"), data.rindex(b"ENDSEC") + len("ENDSEC")):
        (tmp_path / "cut.dxf").write_bytes(data[:length])
        with pytest.raises(DesignError, match="cut short"):
            dxf_reading.read_dxf(tmp_path / "cut.dxf")


def test_an_entity_that_lacks_its_radius_is_not_given_one(tmp_path):
    text = (FAULTS / "no-endsec.dxf").read_text().replace("0\nEOF", "0\nCIRCLE\n10\n50\n20\n0\n0\nEOF")
    (tmp_path / "a.dxf").write_text(text)
    figure, notes = imported(tmp_path / "a.dxf")
    assert figure.bounds == (-10, -10, 10, 10) and "1 damaged CIRCLE" in notes


@pytest.mark.parametrize("form", ["asc", "bin"])
@pytest.mark.parametrize(
    ("damage", "note"),
    [
        (lambda data: data + b"\0" * 5000, "padding"),
        (lambda data: data + b"\x1a" * 128, "padding"),
        (lambda data: data[: data.rindex(b"ENDSEC") + 7], "lacks its EOF"),
    ],
)
def test_a_ragged_end_is_read_with_a_note(plate, form, damage, note):
    whole = imported(plate)[0]
    ezdxf.readfile(plate).saveas(plate, fmt=form)
    plate.write_bytes(
        damage(plate.read_bytes().replace(b"\r\n", b"\n") if form == "asc" else plate.read_bytes())
    )
    figure, notes = imported(plate)
    assert figure == whole and note in notes


@pytest.mark.parametrize("header", ["", "0 SECTION 2 HEADER 9 $ACADVER 1 AC1009 0 ENDSEC "])
def test_newer_entities_keep_their_layer_and_flags_in_a_file_of_an_old_version_or_none(tmp_path, header):
    triangle = "0 LWPOLYLINE 100 AcDbEntity 8 Wall 100 AcDbPolyline 90 3 70 1 10 0 20 0 10 8 20 0 10 0 20 5"
    (tmp_path / "a.dxf").write_text(
        "\n".join(f"{header}0 SECTION 2 ENTITIES {triangle} 0 ENDSEC 0 EOF".split())
    )
    drawing, figure = figure_of(tmp_path / "a.dxf")
    assert (list(drawing.layers), drawing.unit, figure.area) == (["Wall"], None, 20)


def test_layers_are_named_in_letters_and_without_regard_to_case(tmp_path):
    names = (r"\U+0421\U+0442\U+0435\U+043D\U+0430", r"\M+195C7", "Wall", "WALL")
    circles = " ".join(f"0 CIRCLE 8 {name} 10 {10 * x} 20 0 40 1" for x, name in enumerate(names))
    table = f"0 SECTION 2 TABLES 0 TABLE 2 LAYER 0 LAYER 2 {names[0]} 70 1 0 ENDTAB 0 ENDSEC"
    (tmp_path / "a.dxf").write_text(
        "\n".join(f"{table} 0 SECTION 2 ENTITIES {circles} 0 ENDSEC 0 EOF".split())
    )
    drawing = dxf_reading.read_dxf(tmp_path / "a.dxf")
    assert {name: len(curves) for name, curves in drawing.layers.items()} == {"Стена": 1, "壁": 1, "Wall": 2}
    assert drawing.hidden == {"Стена"} and "Wall and WALL are one" in drawing.notes[0]


def test_an_array_past_the_limit_is_refused_before_it_is_made(plate):
    document = ezdxf.readfile(plate)
    document.modelspace().add_blockref("hole", (0, 0)).grid((30_000, 30_000), (1, 1))
    document.save()
    with pytest.raises(DesignError, match="limit of 200,000 curves"):
        dxf_reading.read_dxf(plate)
