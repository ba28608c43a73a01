import csv

import ezdxf
import numpy as np
import pytest
import shapely

import layout_gui
from layout_gui import DesignError
from layout_gui.design import edits
from layout_gui.design.mechanics import Outline
from layout_gui.files import dxf_reading, outlines
from tests.helpers import findings, outside_samples, positions, preset


def figure_of(file):
    drawing = dxf_reading.read_dxf(file)
    curves = [curve for layer in drawing.layers.values() for curve in layer]
    return drawing, outlines.join(curves, dxf_reading.UNITS[drawing.unit or "mm"])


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
    assert (set(drawing.layers), drawing.skipped, len(area.interiors)) == ({"Kontur ä", "0"}, {"TEXT": 1}, 3)


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda data: data[: len(data) // 2], "cut short"),
        (lambda data: data.replace(b"\n4.0", b"\nfour"), "damaged"),
        (lambda data: b"%PDF-1.4 EOF", "not a DXF"),
        (lambda data: b"", "not a DXF"),
        (lambda data: b"AC1032" + data, "DWG"),
        (lambda data: data.ljust(dxf_reading.LARGEST_DXF), "limit of 50 MB"),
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
