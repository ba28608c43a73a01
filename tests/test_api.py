"""The functions that scripts use to make, change and write designs."""

import json
import math
import tomllib
from dataclasses import replace

import numpy as np
import pytest

import layout_gui
from layout_gui import DesignError
from layout_gui.cli import main
from layout_gui.files.design_file import links
from tests.helpers import DATA, PRESETS, preset

BAND_9 = preset("alma-band-9")


def saved_and_loaded(design, folder):
    layout_gui.save(design, folder / "saved.toml")
    return layout_gui.load(folder / "saved.toml")


@pytest.mark.parametrize(
    ("part", "keys", "expected"),
    [
        ("M4", {"bend": -55, "distance": "10 cm"}, {"bend": -55, "distance": 100}),
        ("M4", {"distance": np.float32(80), "diameter": np.int64(44)}, {"distance": 80, "diameter": 44}),
        ("M4", {"sky_focus": None, "thickness": None}, {"sky_focus": None, "thickness": 3}),
        ("M4", {"made": np.True_, "blank": "Elliptical"}, {"made": True, "blank": "ellipse"}),
        ("M4", {"kind": "flat", "bend": -40}, {"kind": "flat", "bend": -40}),
        ("horn", {"diameter": 40, "axial_length": 90}, {"diameter": 40, "slant_length": None}),
        ("horn", {"slant_length": None, "axial_length": 15}, {"axial_length": 15}),
        ("telescope", {"edge_taper": "10 dB"}, {"edge_taper": 10}),
        ("entry", {"tilt": 1}, {"tilt": 1}),
        ("cartridge", {"floor": 10, "top": 400}, {"floor": 10, "top": 400}),
        (
            "design",
            {"frequencies": np.array([600, 700]), "name": "B"},
            {"frequencies": (600, 700), "name": "B"},
        ),
    ],
)
def test_an_edit_sets_keys_and_saves(tmp_path, part, keys, expected):
    design = layout_gui.edit(BAND_9, part, **keys)
    record = design.find(part) or design.find(f"[{part}]")
    assert {key: getattr(record, key) for key in expected} == expected
    assert saved_and_loaded(design, tmp_path) == design != BAND_9


def test_a_renamed_grid_keeps_its_branch():
    design = layout_gui.edit(preset("alma-band-9-complete"), "grid", name="G", diameter=13)
    assert (design.branches[0].origin, design.element("G").diameter) == ("G", 13)


@pytest.mark.parametrize(
    ("part", "keys", "cause"),
    [
        ("M44", {"bend": 1}, "no part 'M44'; did you mean 'M4'"),
        (4, {"bend": 1}, "by its name, not by 4"),
        ("M4", {"bent": 1}, "'M4': unknown key 'bent'; did you mean 'bend'"),
        ("M4", {"distance": True}, "'M4': distance must be a number"),
        ("M4", {"distance": np.True_}, "'M4': distance must be a number"),
        ("M4", {"distance": [1]}, "'M4': distance must be a number"),
        ("M4", {"distance": 1j}, "'M4': distance must be a number"),
        ("M4", {"distance": math.nan}, "'M4': distance must be a finite number"),
        ("M4", {"distance": 10**400}, "'M4': distance is too large"),
        ("M4", {"distance": "3 GHz"}, "'M4': distance"),
        ("M4", {"distance": None}, "'M4': distance needs a value"),
        ("M4", {"name": 4}, "'M4': name must be text"),
        ("M4", {"name": "M3"}, "repeated"),
        ("M4", {"made": 1}, "'M4': made must be true or false"),
        ("M4", {"kind": "elipsoid"}, "did you mean 'ellipsoid'"),
        ("horn", {"slant_length": 20, "axial_length": 20}, "either slant_length or axial_length"),
        ("design", {"frequencies": []}, "frequencies is empty"),
    ],
)
def test_a_wrong_part_key_or_type_is_refused_by_name(part, keys, cause):
    with pytest.raises(DesignError, match=cause):
        layout_gui.edit(BAND_9, part, **keys)


@pytest.mark.parametrize(
    "keys", [{"distance": True}, {"bend": "5"}, {"name": 4}, {"made": 1}, {"blank": [1]}]
)
def test_a_record_of_wrong_types_cannot_exist(keys):
    with pytest.raises(DesignError, match=f"{next(iter(keys))} must be"):
        replace(BAND_9.element("M4"), **keys)


@pytest.mark.parametrize("source", [*PRESETS, DATA / "format-1.toml", DATA / "format-2.toml"], ids=str)
def test_a_dict_is_the_tables_of_the_file(tmp_path, source):
    design = layout_gui.load(source)
    data = json.loads(json.dumps(design.to_dict(), allow_nan=False))
    assert data == design.to_dict() and layout_gui.from_dict(data) == design
    layout_gui.save(layout_gui.from_dict(data), tmp_path / "a.toml")
    data = links.relative(design, tmp_path / "a.toml").to_dict()
    assert tomllib.loads((tmp_path / "a.toml").read_text("utf-8")) | {"format": data["format"]} == data


@pytest.mark.parametrize(
    ("data", "cause"),
    [([], "must be a dict"), ({}, "name is missing"), (BAND_9.to_dict() | {7: 1}, "unknown key '7'")],
)
def test_a_wrong_dict_is_refused(data, cause):
    with pytest.raises(DesignError, match=cause):
        layout_gui.from_dict(data)


def test_match_and_fit_are_those_of_the_commands(tmp_path):
    out = tmp_path / "out.toml"
    assert main(["match", "alma-band-9", "-o", str(out)]) == 0
    assert layout_gui.load(out) == layout_gui.match(BAND_9)
    flags = "--seed 2 --aim size --lock M3 --lock M4.bend --bound M4.distance=80:110"
    assert main(["fit", "alma-band-9", "-o", str(out), *flags.split()]) == 0
    keywords = {"aim": "size", "lock": ["M3", "M4.bend"], "bound": {"M4.distance": ("8 cm", 110)}}
    assert layout_gui.load(out) == layout_gui.fit(BAND_9, seed=2, **keywords) != BAND_9


@pytest.mark.parametrize(
    "keywords", [{"seed": -1}, {"seed": True}, {"aim": "big"}, {"margin": [1]}, {"lock": 3}]
)
def test_a_wrong_setting_of_a_fit_is_refused(keywords):
    with pytest.raises(DesignError, match=next(iter(keywords))):
        layout_gui.fit(BAND_9, **keywords)


def test_export_takes_the_options_of_the_command(tmp_path):
    name, ours, theirs = "alma-band-9-complete", tmp_path / "a.csv", tmp_path / "b.csv"
    layout_gui.export(preset(name), ours, table="budget", path="LO", frequency="0.65 THz")
    main(["export", name, "-o", str(theirs), "--table", "budget", "--path", "LO", "--frequency", "650"])
    assert ours.read_text("utf-8") == theirs.read_text("utf-8")
    layout_gui.export(BAND_9, tmp_path / "a.svg", paper="a2", scale=0.5)
    assert "1:2" in (tmp_path / "a.svg").read_text("utf-8")
    for keywords in ({"paper": "A9"}, {"scale": 0.3}, {"frequency": True}, {"table": 1}, {"path": "LO"}):
        with pytest.raises(DesignError, match=next(iter(keywords))):
            layout_gui.export(BAND_9, tmp_path / "c.svg", **keywords)


def test_physical_optics_is_that_of_the_command(capsys):
    shares = []
    found = layout_gui.physical_optics(BAND_9, "0.65 THz", holes=False, progress=shares.append).to_dict()
    assert main(["physical-optics", "alma-band-9", "--json", "--frequency", "650", "--no-holes"]) == 0
    assert json.loads(capsys.readouterr().out) == found
    assert (found["frequency"], found["holes"], list(found["power_on"])) == (650, False, ["M4", "M3"])
    assert shares == sorted(shares) and 0 < shares[0] < 0.5 < shares[-1] <= 1


def test_a_progress_function_can_stop_physical_optics():
    def stop(share):
        raise TimeoutError

    with pytest.raises(TimeoutError):
        layout_gui.physical_optics(BAND_9, progress=stop)


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"design": "alma-band-9"}, "Design"),
        ({"frequency": 0}, "frequency cannot be zero"),
        ({"frequency": True}, "frequency must be a number"),
        ({"frequency": [602, 720]}, "frequency must be a number"),
        ({"frequency": 1e5}, "M3 is .* past the limit"),
        ({"path": "LO"}, "no path 'LO'"),
        ({"holes": "no"}, "holes must be true or false"),
        ({"progress": True}, "progress must be a function"),
    ],
)
def test_a_wrong_argument_of_physical_optics_is_refused(keywords, cause):
    with pytest.raises(DesignError, match=cause):
        layout_gui.physical_optics(**{"design": BAND_9} | keywords)
