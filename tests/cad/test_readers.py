import csv
import io
import re
import subprocess
import sys
import zipfile

import numpy as np
import pytest

from layout_gui import DesignError
from layout_gui.cad import library, limits, step
from layout_gui.files.imports import models
from layout_gui.runtime import subprocesses
from tests.helpers import DATA, ROOT, outside_samples
from tests.models import MODELS, binary_stl, box, text_stl

BOX = box((1, 2, 3), (2.5, 4, 7))
TEXT, BINARY = text_stl(BOX), binary_stl(BOX)
STEP = (MODELS / "inch-block.step").read_bytes()


def read(folder, data, name="part.stl"):
    (folder / name).write_bytes(data)
    return models.read(str(folder / name))


def extent(piece):
    return pytest.approx([*piece.low, *piece.high], abs=1e-4)


def without_line(data, word):
    return re.sub(rb"[^\n]*%b[^\n]*\n" % word, b"", data, count=1)


def zipped(data):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr("part", data)
    return buffer.getvalue()


def test_real_files_have_their_sizes_and_corners():
    folder = outside_samples("cad")
    with (folder / "sources.tsv").open(encoding="utf-8") as file:
        _, *rows = csv.reader(file, delimiter="\t")
    assert len(rows) >= 8
    for name, *_, size, corner, solids in rows:
        source = models.read(str(folder / name))
        whole, tolerance = source.whole, 0.03 if source.is_step else 1e-4
        assert whole.high - whole.low == pytest.approx(np.array(size.split(), float), abs=tolerance), name
        assert whole.low == pytest.approx(np.array(corner.split(), float), abs=tolerance), name
        assert (len(source.pieces), models.notes(whole)) == (int(solids) or 1, []), name


def test_the_parts_of_an_assembly_have_their_names_and_places():
    pieces = {piece.name: piece for piece in models.read(str(MODELS / "stand.step")).pieces}
    assert list(pieces) == ["base", "post", "post (2)", "Träger 支架"]
    assert extent(pieces["post"]) == [0, 0, 2, 4, 4, 22]
    assert extent(pieces["post (2)"]) == [36, 0, 2, 40, 4, 22]
    assert [piece.mesh.volume for piece in pieces.values()] == pytest.approx([2400, 320, 320, 125], rel=1e-5)


def test_a_step_file_in_inches_comes_in_mm_even_as_windows_saves_it(tmp_path):
    saved = STEP.decode().replace("\n", "\r\n").encode("utf-16")
    assert extent(read(tmp_path, saved, "Träger.STP").whole) == [0, 0, 0, 50.8, 25.4, 12.7]


def test_a_round_wall_is_true_to_a_thirtieth_of_a_mm():
    (wall,) = models.read(str(MODELS / "wall.step")).pieces
    corners = wall.mesh.corners[np.ptp(wall.mesh.corners[..., 2], axis=1) > 1]
    radii = np.hypot(*np.concatenate((corners, (corners + np.roll(corners, 1, axis=1)) / 2))[..., :2].T)
    assert np.abs(np.abs(radii - 86) - 1).max() < 0.03
    assert wall.holds(np.array([(86.0, 0, 50), (0, 0, 50)]).T).tolist() == [True, False]


SPELLINGS = {
    "text": TEXT,
    "upper case": TEXT.upper(),
    "Windows": b"\xef\xbb\xbf" + TEXT.replace(b"\n", b"\r\n"),
    "UTF-16": TEXT.decode().encode("utf-16"),
    "decimal commas": TEXT.replace(b".", b","),
    "keywords in its name": text_stl(BOX, "solid facet vertex"),
    "inside out": text_stl(BOX[:, ::-1]),
    "binary": BINARY,
    "binary that starts as text does": binary_stl(BOX, b"solid part"),
    "binary that names STEP": binary_stl(BOX, b"from ISO-10303-21"),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_an_stl_reads_alike_in_every_spelling(tmp_path, spelling):
    (piece,) = read(tmp_path, SPELLINGS[spelling]).pieces
    assert extent(piece) == [1, 2, 3, 2.5, 4, 7]
    assert piece.holds(np.array([(2.0, 3, 5)]).T).all()


def test_an_open_surface_is_noted(tmp_path):
    source = read(tmp_path, TEXT + text_stl(BOX[:-1] + 9, "lid"))
    assert "open (lid)" in models.notes(source.whole)[0]


def test_a_solid_that_has_lost_a_face_is_noted(tmp_path):
    source = read(tmp_path, STEP.replace(b"PLANE", b"PLAIN", 1), "part.step")
    assert "open" in models.notes(source.whole)[0]


DAMAGED = {
    "empty.stl": (b"", "it is empty"),
    "empty.step": (b"", "it is empty"),
    "no triangles.stl": (binary_stl(BOX[:0]), "holds no surface"),
    "cut.stl": (TEXT[:-200], "stops short"),
    "lost vertex.stl": (without_line(TEXT, b"vertex"), "not three corners"),
    "lost facet line.stl": (without_line(TEXT, b"normal"), "not three corners"),
    "four numbers.stl": (TEXT.replace(b"vertex 1.0", b"vertex 1 000.0", 1), "not three corners"),
    "word.stl": (TEXT.replace(b"2.5", b"two", 1), "else than three numbers"),
    "nan.stl": (binary_stl(BOX * np.nan), "not a number"),
    "cut binary.stl": (BINARY[:-60], "promises 12 triangles, and holds 10"),
    "cut solid.stl": (binary_stl(BOX, b"solid part")[:-60], "promises 12 triangles, and holds 10"),
    "low count.stl": (binary_stl(BOX, count=11), "promises 11 triangles, and holds 12"),
    "no count.stl": (binary_stl(BOX, count=0), "promises 0 triangles, and holds 12"),
    "drawing.step": ((DATA / "faults" / "frame.dxf").read_bytes(), "neither a STEP nor an STL"),
    "zip.stl": (zipped(TEXT), "compressed archive"),
    "zip.step": (zipped(STEP), "compressed archive"),
    "cut.step": (STEP[:-500], "stops short"),
    "lost line.step": (without_line(STEP, b"VERTEX_POINT"), r"refers to #\d+, which it does not hold"),
    "lower case.step": (STEP.lower(), "lower case"),
    "some lower case.step": (STEP.replace(b"ADVANCED_FACE", b"advanced_face", 1), "lower case"),
}


@pytest.mark.parametrize("name", DAMAGED)
def test_a_damaged_file_is_refused_by_name(tmp_path, name):
    data, cause = DAMAGED[name]
    with pytest.raises(DesignError, match=f"{name}: .*{cause}"):
        read(tmp_path, data, name)


def test_a_binary_stl_past_the_limit_is_refused_unread(tmp_path, monkeypatch):
    monkeypatch.delattr("layout_gui.cad.stl.read")
    count = limits.MOST_TRIANGLES + 1
    with (tmp_path / "huge.stl").open("wb") as file:
        file.write(binary_stl(BOX, count=count))
        file.truncate(84 + 50 * count)
    with pytest.raises(
        DesignError, match=r"huge\.stl: it has 2,000,001 triangles, and the limit is 2,000,000"
    ):
        models.read(str(tmp_path / "huge.stl"))


def test_text_past_the_limits_is_refused_unparsed(tmp_path, monkeypatch):
    monkeypatch.delattr("layout_gui.cad.stl._numbers")
    monkeypatch.delattr(subprocesses, "start")
    monkeypatch.setattr(limits, "MOST_TRIANGLES", 11)
    monkeypatch.setattr(step, "MOST_FACES", 5)
    with pytest.raises(DesignError, match="12 triangles, and the limit is 11"):
        read(tmp_path, TEXT)
    with pytest.raises(DesignError, match="6 faces, and the limit is 5"):
        read(tmp_path, STEP, "part.step")


def test_cancelling_stops_the_child_and_leaves_nothing(tmp_path, monkeypatch):
    started, start = [], subprocesses.start
    monkeypatch.setattr(subprocesses, "start", lambda *words: started.append(start(*words)) or started[0])
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    file = tmp_path / "part.step"
    file.write_bytes(STEP)

    def cancel(share):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        models.read(str(file), cancel)
    assert started[0].returncode not in (None, 0)
    assert list(tmp_path.iterdir()) == [file] and str(file) not in library._entries


def test_checking_a_model_loads_no_module_under_the_gpl():
    code = (
        "import sys, layout_gui; from tests.models import *\n"
        "design = with_model(MODELS / 'wedges.stl', x=-47, z=-188)\n"
        "layout_gui.cad.library.prepare(design, abs), layout_gui.analyse(design).to_dict()\n"
        "print(*sorted(name for name in sys.modules if name.partition('.')[0] == 'igl'))"
    )
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True)
    assert loaded.split() == ["igl", "igl.pyigl_core"]
