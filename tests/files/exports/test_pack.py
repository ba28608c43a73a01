"""The pack for a workshop."""

import csv
import re
import zipfile

import pdfplumber
import pytest

import layout_gui
from layout_gui import DesignError, cli
from layout_gui.design import edits
from layout_gui.files import exports
from layout_gui.files.exports import pack
from layout_gui.files.exports.options import ExportOptions
from tests.helpers import preset


@pytest.fixture
def without_cad(monkeypatch):
    """Which makes a pack far quicker."""
    monkeypatch.setattr(exports, "why_no_step", lambda: 'STEP needs the optional extra "cad"')


def held_by(folder):
    return {
        each.relative_to(folder).as_posix(): each.read_bytes() for each in folder.rglob("*") if each.is_file()
    }


def test_a_pack_is_warm_numbered_and_complete(tmp_path):
    pytest.importorskip("build123d")
    design = layout_gui.edit(
        preset("alma-band-9"), "title_block", number="B9-100", revision="C", date="2026-03-04"
    )
    layout_gui.save(design, tmp_path / "b9.toml")
    assert cli.main(["pack", str(tmp_path / "b9.toml"), "-o", str(tmp_path / "pack"), "--pitch", "2"]) == 0
    parts = [
        f"parts/{stem}-warm.{suffix}" for stem in ("01-M3", "02-M4", "03-horn") for suffix in ("csv", "step")
    ]
    whole = [
        "assembly-warm.dxf",
        "assembly-warm.step",
        "drawings-warm.pdf",
        "parts-warm.csv",
        "prescription-warm.csv",
    ]
    assert sorted(held_by(tmp_path / "pack")) == sorted([*parts, *whole, "contents.txt"])
    with pdfplumber.open(tmp_path / "pack" / "drawings-warm.pdf") as document:
        texts = [page.extract_text() for page in document.pages]
    for number, text in enumerate(texts, 1):
        assert all(each in text for each in (f"{number} of {len(texts)}", "WARM", "B9-100", "2026-03-04"))
    assert "96.306" in texts[0] and "95.906" not in texts[0]
    with (tmp_path / "pack" / "parts-warm.csv").open(encoding="utf-8-sig") as file:
        for row in csv.DictReader(file):
            assert (
                f"{row['Part']}, of ALMA band 9" in texts[int(row["Sheet"]) - 1]
                and f"{row['Files']}.step" in parts
            )


def test_no_field_of_the_title_block_is_invented():
    (page,) = ExportOptions(part="M4").preview(layout_gui.analyse(preset("alma-band-9")))
    titles = [text.text for text in page.texts]
    for title, following in (
        ("Created by", "Approved by"),
        ("Approved by", "Title"),
        ("Legal owner", "Drawing number"),
    ):
        assert titles[titles.index(title) + 1] == following


def test_a_title_block_is_read_as_people_type_it(tmp_path):
    text = (
        preset("alma-band-9").text
        + '\n[Title_Block]\nnumber = 4711\nrevision = 2\ndate = 2026-03-04\nauthor = ""\n'
    )
    (tmp_path / "a.toml").write_text(text)
    design = layout_gui.edit(layout_gui.load(tmp_path / "a.toml"), "title_block", owner="国立天文台")
    layout_gui.save(design, tmp_path / "a.toml")
    block = layout_gui.load(tmp_path / "a.toml").title_block
    assert (block.number, block.revision, block.date, block.author, block.owner) == (
        "4711",
        "2",
        "2026-03-04",
        None,
        "国立天文台",
    )


@pytest.mark.usefixtures("live_figures_only")
def test_names_stay_text_and_are_safe_on_windows(tmp_path, without_cad):
    design, names = preset("alma-band-9"), {"M3": '=../CON: "a"?', "M4": "NUL.", "horn": "ホーン"}
    for old, new in names.items():
        design = edits.set_key(design, old, "name", new)
    notes = pack.export(layout_gui.analyse(design), tmp_path / "a.ZIP", ExportOptions(pitch=5))
    assert "The pack has no STEP files." in notes
    with zipfile.ZipFile(tmp_path / "a.ZIP") as archive:
        files, listed = archive.namelist(), archive.read("parts-cold.csv").decode("utf-8-sig")
    assert [each for each in files if "/" in each] == [
        f"parts/{stem}-cold.csv" for stem in ("01-CON-a", "02-NUL", "03-ホーン")
    ]
    assert not any(re.search(r'[<>:"\\|?*]|\.\.', each) for each in files)
    assert [row[0] for row in csv.reader(listed.splitlines())][1:] == ["'" + names["M3"], "NUL.", "ホーン"]


@pytest.mark.parametrize("name", ["pack", "pack.zip"])
@pytest.mark.usefixtures("live_figures_only")
def test_a_failed_or_cancelled_pack_leaves_the_earlier_one_whole(name, tmp_path, without_cad):
    analysis, options = layout_gui.analyse(preset("alma-band-9")), ExportOptions(pitch=5)
    pack.export(analysis, tmp_path / name, options)
    before = held_by(tmp_path)

    def cancel(share):
        if share > 0.8:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        pack.export(analysis, tmp_path / name, options._replace(warm=True, progress=cancel))
    with pytest.raises(DesignError, match="limit"):
        pack.export(analysis, tmp_path / name, options._replace(pitch=0.001))
    assert held_by(tmp_path) == before and [each.name for each in tmp_path.iterdir()] == [name]


@pytest.mark.usefixtures("live_figures_only")
def test_a_new_pack_replaces_the_old_but_no_other_files(tmp_path, without_cad):
    analysis = layout_gui.analyse(preset("alma-band-9"))
    for warm in (False, True):
        pack.export(analysis, tmp_path / "pack", ExportOptions(pitch=5, warm=warm))
    assert not any("cold" in name for name in held_by(tmp_path))
    (tmp_path / "pack" / "quote.txt").write_text("ours")
    before = held_by(tmp_path)
    with pytest.raises(DesignError, match=r"holds quote\.txt"):
        pack.export(analysis, tmp_path / "pack", ExportOptions())
    assert held_by(tmp_path) == before


def test_a_pack_warns_of_errors_and_shells_and_gives_its_revision(tmp_path, without_cad):
    design = layout_gui.edit(
        layout_gui.edit(preset("alma-band-9"), "M4", distance=170), "title_block", revision="C"
    )
    notes = pack.export(layout_gui.analyse(design), tmp_path / "a", ExportOptions(warm=True))
    text = (tmp_path / "a" / pack.CONTENTS).read_text("utf-8-sig")
    assert (
        "open error" in notes[0] and any(n.endswith("clamp: M3, M4.") for n in notes) and "extra" in notes[-1]
    )
    assert notes[0] in text and "Revision: C" in text and "extra" not in text
