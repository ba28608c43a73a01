import re
import tomllib

import pytest

import layout_gui
from layout_gui import DesignError
from layout_gui.cli import main
from layout_gui.design import plain
from layout_gui.design.elements import KINDS
from layout_gui.design.enclosures import ENCLOSURE_KINDS
from layout_gui.design.keys import keys_of
from layout_gui.design.mechanics import KEEPOUT_KINDS
from layout_gui.files.design_file import links, reading
from tests.helpers import DATA, preset, report

TEXT = preset("alma-band-9").text
BRANCHED = preset("alma-band-7-complete").text


def load(tmp_path, data):
    file = tmp_path / "приёмник 9.toml"
    file.write_bytes(data if isinstance(data, bytes) else data.encode())
    return layout_gui.load(file)


@pytest.mark.parametrize(
    ("text", "old", "new", "words"),
    [
        (TEXT, "distance = 150", "distance = -1", ["M3", "distance", "negative"]),
        (TEXT, "focal_length = 39.41", "focal_length = 0", ["M3", "focal_length", "zero"]),
        (TEXT, "focal_length = 39.41", "focal_length = nan", ["M3", "focal_length", "finite"]),
        (
            TEXT,
            "focal_length = 39.41",
            "focal_lenght = 39",
            ["M3", "focal_lenght", "did you mean 'focal_length'"],
        ),
        (TEXT, 'name = "M4"', 'name = "M3"', ["M3", "repeated"]),
        (TEXT, 'kind = "corrugated_horn"', 'kind = "potter"', ["horn", "unknown kind 'potter'"]),
        (TEXT, "slant_length = 15.722", "slant_length = 2", ["horn", "slant_length", "radius"]),
        (TEXT, "[telescope]", "[telescope", ["broken TOML", "line 7"]),
        (TEXT, "format = 2", "format = 4", ["format 4 is newer"]),
        (TEXT, "bend = 50.94", "bend = 50,94", ["decimal comma", "bend"]),
        (TEXT, "[602, 661, 720]", "[602,5, 661, 720]", ["decimal comma", "frequencies"]),
        (TEXT, "bend = 50.94", "bend = 171", ["M3", "bend", "170"]),
        (TEXT, "bend = 50.94", 'bend = "5 mm"', ["M3", "bend", "an angle is needed"]),
        (TEXT, "[602, 661, 720]", str(list(range(100, 601))), ["limit of 500"]),
        (BRANCHED, 'from = "grid"', 'from = "gird"', ["second polarisation", "gird", "no such element"]),
        (BRANCHED, 'from = "grid"', 'from = "M2"', ["second polarisation", "M2", "a grid or a splitter"]),
        (BRANCHED, BRANCHED[BRANCHED.rindex("[[branch.element]]") :], "", ["second polarisation", "no feed"]),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_bad_file_is_refused_by_name(tmp_path, text, old, new, words):
    with pytest.raises(DesignError) as refusal:
        load(tmp_path, text.replace(old, new))
    assert [word for word in ("приёмник 9.toml", *words) if word not in str(refusal.value)] == []


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_any_encoding_reads_alike(tmp_path, encoding, newline):
    text = TEXT.replace('"M4"', '"Miroir é"')
    assert load(tmp_path, text.replace("\n", newline).encode(encoding)) == load(tmp_path, text)


@pytest.mark.parametrize(
    "data", ["Зеркало".encode("cp1251"), "反射镜".encode("gbk"), "é".encode() + b" \xe9"]
)
def test_an_encoding_that_cannot_be_told_is_not_guessed(tmp_path, data):
    with pytest.raises(DesignError, match=r"line 2 .* save it as UTF-8"):
        load(tmp_path, TEXT.encode().replace(b"ALMA band 9 (2003)", data))


def test_letter_case_and_quoted_numbers_read_alike(tmp_path):
    text = re.sub(r"(?m)^(\w+ =|\[.*\]$|kind = .*)", lambda found: found[0].upper(), TEXT)
    text = (
        text.replace("ellipsoid", "Ellipsoid").replace("= 150", '= "15 cm"').replace("= -50\n", '= "−50°"\n')
    )
    assert load(tmp_path, text.replace("= 95.906", '= "95,906"').replace("661,", '"0.661 THz",')) == preset(
        "alma-band-9"
    )


def test_input_past_a_limit_is_refused(tmp_path):
    with pytest.raises(DesignError, match="limit of 20 MB"):
        load(tmp_path, b"#" * (reading.LARGEST_FILE + 1))
    with pytest.raises(DesignError, match="limit of 1000"):
        load(tmp_path, TEXT + "[[element]]\n" * 1001)
    with pytest.raises(DesignError, match="limit of 200,000 vertices"):
        load(
            tmp_path,
            TEXT
            + f'[[keepout]]\nname="k"\nkind="outline"\ndepth=1\nshape="LINESTRING ({"0 0," * 200_001}1 1)"',
        )


def test_a_file_saved_in_format_1_opens_whole():
    design = layout_gui.load(DATA / "format-1.toml")
    assert [each.kind for each in design.elements] == [
        "lens",
        "stop",
        "ellipsoid",
        "grid",
        "flat",
        "splitter",
        "corrugated_horn",
    ]
    assert [(each.name, each.elements[-1].kind) for each in design.branches] == [
        ("H", "diagonal_horn"),
        ("LO", "gaussian"),
    ]
    assert [each.kind for each in design.keepouts] == ["box", "cylinder", "outline"]
    holes = [(bore.name, *bore.centre[:2], bore.radius) for bore in design.plates[0].bores]
    assert holes == [("window", 0, 0, 30), ("LO hole", 50, 5, 6)]
    assert design.configurations[0].design.element("M1").bend == 40
    assert report(design)["paths"][0]["positions"]["M1"] == pytest.approx([0, 0, -150])


def test_a_file_saved_in_format_2_opens_whole():
    design = layout_gui.load(DATA / "format-2.toml")
    assert design.text.startswith("format = 2")
    assert (design.design_frequency, design.pointing_budget) == (design.frequencies[0] + 1, 3)
    assert (design.element("lens").zoned, design.element("lens").thickness) == (True, None)
    assert links.relative(design, DATA / "format-2.toml").to_dict() | {"format": 2} == tomllib.loads(
        design.text
    )
    assert [piece.name for piece in layout_gui.analyse(design).models[0].assembly.pieces] == ["wedge"]


def test_the_saved_file_of_the_newest_format_has_every_kind_and_key():
    design = layout_gui.load(DATA / f"format-{reading.FORMAT}.toml")
    designs = [design, *(each.design for each in design.configurations if each.design)]
    records = [record for each in designs for record in (each, *each.records.values())]
    assert {type(each) for each in records} >= {
        kind for kinds in (KINDS, ENCLOSURE_KINDS, KEEPOUT_KINDS) for kind in kinds.values()
    }
    used = {(each.table, key) for each in records for key in plain.table_of(each)}
    assert {(each.table, key) for each in records for key in keys_of(type(each))} - used == set()


def test_frequencies_that_run_downward_are_no_decimal_commas(tmp_path):
    assert load(tmp_path, TEXT.replace("[602, 661, 720]", "[720,661,602]")).frequencies == (720, 661, 602)


def test_the_formats_are_read_alike(tmp_path):
    assert load(tmp_path, TEXT.replace("format = 1", "format = 2")) == preset("alma-band-9")


def test_a_hyphen_joins_inches_to_their_fraction():
    assert layout_gui.load(DATA / "faults" / "hyphen-inch.toml").element("horn").distance == 130.175


@pytest.mark.parametrize("name", ["list-unit", "range", "range-down"])
def test_a_band_may_be_a_range_or_share_a_unit(name):
    assert layout_gui.load(DATA / "faults" / f"{name}.toml").frequencies == (602, 661, 720)


def test_a_range_may_stand_in_a_list(tmp_path):
    assert load(tmp_path, TEXT.replace("[602, 661, 720]", '["720-602"]')) == preset("alma-band-9")


@pytest.mark.parametrize(
    ("typed", "remedy"),
    [
        ("min clearance = 5", "write min_clearance = 5"),
        ("focal length = 5 cm", 'write focal_length = "5 cm"'),
        ("kind = flat", 'write kind = "flat"'),
        ("name = Mirror 3  # cold", 'write name = "Mirror 3"'),
        ('name = "M3', 'write name = "M3"'),
        ("twin = True", "write twin = true"),
        ("distance: 5", "write distance = 5"),
        ("distance 5", "write distance = 5"),
        ("distance = 5;", "write distance = 5"),
        ("distance =", "distance has no value"),
        ('distance = 5"', "write distance = '5\"'"),
        ('distance = "5""', "write distance = '5\"'"),
        ("distance = 5 // measured", "write distance = 5 # measured"),
        ("distance = 1,500", "or else is 1500"),
        ("band = 602-720", 'write band = "602-720"'),
        ("band = [602; 720]", 'write band = "602; 720"'),
        ("band = [\n602\n720]", "a comma after each value"),
        ("part = {kind = flat, x = 1}", 'write kind = "flat"'),
        ("[[plate.extra hole]]", "write [[plate.extra_hole]]"),
        ("[[element]", "write [[element]]"),
        ("[element]\n[element]", "write [[element]]"),
        ("format = 1", "given twice"),
        (r'source = "C:\Users\me"', r"write source = 'C:\Users\me'"),
        (r'source = "D:\optics\"', "write source = 'D:\\optics\\'"),
        (r'source = "C:\new\table"', r"write 'C:\new\table'"),
        (r'source = "C:\new folder"', r"write 'C:\new folder'"),
        (r'notes = "From C:\notes\new.pdf"', r"write 'From C:\notes\new.pdf'"),
        (r'file = "cad\bracket.step"', r"write 'cad\bracket.step'"),
    ],
)
def test_broken_toml_says_what_to_type(typed, remedy):
    with pytest.raises(DesignError, match=r"line \d") as refusal:
        reading.read_text(f"format = 1\n{typed}\n")
    assert remedy in str(refusal.value)


@pytest.mark.parametrize(
    ("typed", "notes"),
    [
        (r'"Plan C:\nno lens\nPlan D:\ttwo"', "Plan C:\nno lens\nPlan D:\ttwo"),
        (r'"See\nmemo.pdf"', "See\nmemo.pdf"),
        (r'"C:\\new\\table"', r"C:\new\table"),
        (r"'C:\new\table'", r"C:\new\table"),
    ],
)
def test_line_breaks_and_well_typed_paths_are_read(typed, notes):
    text = (DATA / "faults" / "range.toml").read_text()
    assert reading.read_text(f"notes = {typed}\n{text}").notes == notes


@pytest.mark.parametrize(
    ("old", "new", "readings"),
    [
        (
            "distance = 150",
            'distance = "5-1/8"',
            "'M3': distance '5-1/8' is read as 4.875 mm, but may mean 5.125",
        ),
        ("focus_distance = 6000", 'focus_distance = "6,000"', "is read as 6 mm, but may mean 6000 mm"),
        ("[602, 661, 720]", '["84,116"]', "frequencies '84,116' is read as 84.116, but may mean 84; 116"),
    ],
)
def test_a_saved_value_with_two_readings_opens_with_a_warning(tmp_path, capsys, old, new, readings):
    assert old in TEXT and not load(tmp_path, TEXT).doubts
    (tmp_path / "doubtful.toml").write_text(TEXT.replace(old, new))
    main(["report", str(tmp_path / "doubtful.toml"), "--json"])
    assert readings in capsys.readouterr().err


def test_the_warning_ends_when_the_value_is_changed(tmp_path):
    design = load(tmp_path, TEXT.replace("distance = 150", 'distance = "5-1/8"'))
    assert len(layout_gui.edit(design, "M3", diameter=40).doubts) == 1
    assert not layout_gui.edit(design, "M3", distance=5.125).doubts
