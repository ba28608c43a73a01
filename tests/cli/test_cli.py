"""The commands, the report's keys and the exported names are promises to outside scripts."""

import json
import os
import subprocess
import sys

import pytest

import layout_gui
from layout_gui.cli import main
from layout_gui.design import configurations, edits
from layout_gui.runtime import diagnostics
from tests.helpers import PRESETS, changed


def run_without_display(*arguments):
    hidden = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    environment = {name: value for name, value in os.environ.items() if name not in hidden}
    command = [sys.executable, "-m", "layout_gui", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, env=environment, timeout=120)


def test_the_api_is_small_and_needs_no_qt():
    assert layout_gui.__all__ == [
        "Analysis",
        "Design",
        "DesignError",
        "Finding",
        "Trace",
        "analyse",
        "edit",
        "export",
        "fit",
        "from_dict",
        "load",
        "match",
        "physical_optics",
        "save",
        "trace",
        "verify",
    ]
    code = "import sys, layout_gui.cli as c; c.main(['report', 'alma-band-9']); "
    code += "sys.exit(bool({'PySide6', 'scipy', 'ezdxf', 'numba'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True).returncode == 0


def test_presets_are_listed_name_first(capsys):
    assert main(["presets"]) == 0
    assert [line.split()[0] for line in capsys.readouterr().out.splitlines()] == PRESETS
    assert len(PRESETS) == 31


def test_the_report_is_strict_json_with_its_promised_keys(capsys):
    assert main(["report", "alma-band-7-complete", "--json"]) == 0
    report = json.loads(capsys.readouterr().out, parse_constant=pytest.fail)
    result = report["paths"][0]["results"][0]
    assert [path["name"] for path in report["paths"]] == ["signal", "second polarisation"]
    for found, keys in (
        (report["findings"][0], "kind severity parts margin message"),
        (
            result,
            "frequency elements holes secondary coupling cross_polar cross_polar_worst distortion budget",
        ),
        (
            result["elements"]["M2"],
            "w r_feed r_sky waist waist_distance phase_slip clearance power_inside w_telescope",
        ),
        (
            result["secondary"],
            "w edge_taper coupling defocus w_refocused edge_taper_refocused coupling_refocused",
        ),
        (result["secondary"], "edge_taper_multimode illumination_efficiency spillover_efficiency"),
        (result["budget"], "loss noise beam_squint over_goal by_kind by_element terms"),
    ):
        assert set(keys.split()) <= set(found)


@pytest.mark.parametrize("command", ["report", "tolerances"])
@pytest.mark.parametrize("name", ["alma-band-1", "alma-band-9-complete", "sma-nasmyth-a"])
def test_plain_reports_show_no_nan(capsys, command, name):
    assert main([command, name]) == 0
    words = capsys.readouterr().out.split()
    assert "Path" in words and not {"nan", "inf"} & set(words)


def test_tolerances_as_json(capsys):
    assert main(["tolerances", "alma-band-9", "--json", "--frequency", "0,65 THz"]) == 0
    found = json.loads(capsys.readouterr().out, parse_constant=pytest.fail)
    assert (found["frequency"], found["budget"], len(found["rows"])) == (650, 6, 19)


def test_check_fails_on_errors_alone(tmp_path, capsys):
    layout_gui.save(changed("alma-band-9", M4={"distance": 160.0}), tmp_path / "a.toml")
    assert (main(["check", "alma-band-7"]), main(["check", str(tmp_path / "a.toml")])) == (0, 1)
    assert "error: collision: M4" in capsys.readouterr().out


def test_match_writes_a_matched_design_or_exits_1(tmp_path, capsys):
    assert main(["match", "sma-nasmyth-a", "-o", str(tmp_path / "a.toml")]) == 1
    assert "there is no match" in capsys.readouterr().err and not list(tmp_path.iterdir())
    assert main(["match", "alma-band-6", "-o", str(tmp_path / "a.toml")]) == 0
    assert layout_gui.trace(layout_gui.load(tmp_path / "a.toml"), [100]).coupling == pytest.approx(1)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("report alma-band-99", "did you mean 'alma-band-9'"),
        ("export alma-band-9 -o a.doc", "suffix must be one of"),
        ("export alma-band-9 -o nowhere/a.csv", "folder does not exist"),
        ("export alma-band-9 -o a.svg --scale 1:3", "not a standard scale"),
        ("export alma-band-9 -o a.tor --path LO", "no path 'LO'"),
        ("fit alma-band-9 -o a.toml --lock M9", "no element 'M9'"),
        ("fit alma-band-9 -o a.toml --bound M3.bend=60:40", "lower bound first"),
        ("tolerances alma-band-9 --frequency 0", "cannot be zero"),
    ],
)
def test_bad_input_exits_2_with_the_cause(tmp_path, monkeypatch, capsys, arguments, cause):
    monkeypatch.chdir(tmp_path)
    assert main(arguments.split()) == 2
    assert cause in capsys.readouterr().err


def test_a_sheet_needs_no_display(tmp_path):
    assert run_without_display("export", "alma-band-9", "-o", tmp_path / "a.PDF").returncode == 0
    assert (tmp_path / "a.PDF").read_bytes().startswith(b"%PDF")


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can lack a display")
def test_the_editor_says_what_it_lacks():
    done = run_without_display()
    assert (done.returncode, "no display" in done.stderr, "Traceback" in done.stderr) == (2, True, False)
    remedy = diagnostics.missing_library(OSError("libxcb-cursor.so.0: cannot open shared object file"))
    assert "library libxcb-cursor.so.0" in remedy and "apt install" in remedy


def test_a_configuration_can_be_chosen(tmp_path, capsys):
    design, file = (
        configurations.add(changed("alma-band-9", M3={"distance": 250}), "Sound"),
        tmp_path / "two.toml",
    )
    layout_gui.save(edits.update(design, {"M3": {"distance": 150}}), file)
    assert main(["check", str(file)]) == 0 and "'Sound'" in capsys.readouterr().out
    assert main(["check", str(file), "--configuration", "Baseline"]) == 1
    assert main(["check", str(file), "--configuration", "Basline"]) == 2
    assert "did you mean 'Baseline'" in capsys.readouterr().err


def test_import_adds_a_keep_out_and_never_guesses_a_unit(tmp_path, capsys):
    drawing, out = tmp_path / "ring.DXF", tmp_path / "out.toml"
    drawing.write_text("0\nSECTION\n2\nENTITIES\n0\nCIRCLE\n8\n0\n10\n0\n20\n0\n40\n1\n0\nENDSEC\n0\nEOF\n")
    command = ["import", "alma-band-9", str(drawing), "-o", str(out)]
    assert main(command) == 2 and "--unit" in capsys.readouterr().err and not out.exists()
    assert main([*command, "--unit", "inch", "--view", "top"]) == 0
    (keepout,) = layout_gui.load(out).keepouts
    assert (keepout.name, keepout.view) == ("ring", "top")
    assert keepout.figure().area == pytest.approx(3.1416 * 25.4**2, rel=1e-3)
