"""The command physical-optics. Its figures are held to references in tests/diffraction."""

import json
import os
import re
import sys

import pytest

import layout_gui
from layout_gui.cli import main, physical_command
from layout_gui.diffraction import maps, solving
from tests.helpers import changed, preset

QUICK = ["physical-optics", "alma-band-9", "--no-holes"]


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def printed(capsys, *arguments):
    assert main(["physical-optics", *arguments]) == 0
    return capsys.readouterr().out


def figures(capsys, *arguments):
    return json.loads(printed(capsys, *arguments, "--json"), parse_constant=pytest.fail)


def test_the_text_gives_the_figures_of_the_json(capsys):
    found, text = figures(capsys, "alma-band-9"), printed(capsys, "alma-band-9")
    promised = "power_on spillover_efficiency aperture_efficiency cross_polar cross_polar_peak convergence"
    assert set(promised.split()) <= set(found) and list(found["edge_taper"]) == ["+x", "-x", "+y", "-y"]
    assert list(found["power_on"]) == ["M4", "M3", "15 K shield", "90 K shield", "window"]
    assert "Path 'signal' at 661 GHz\n" in text and "warning" not in text
    assert f"Aperture efficiency: {100 * found['aperture_efficiency']:.2f} %" in text
    assert f"Peak gain: {found['antenna']['peak_gain']:.2f} dBi" in text
    assert re.search(rf"window +{100 * found['power_on']['window']:.2f} ", text)


def test_a_path_from_horn_to_horn_has_a_coupling(capsys):
    arguments = "alma-band-9-complete", "--path", "LO", "--frequency", "0,65 THz", "--no-holes"
    found, text = figures(capsys, *arguments), printed(capsys, *arguments)
    assert (found["path"], found["frequency"], "aperture_efficiency" in found) == ("LO", 650, False)
    assert "650 GHz, without the holes" in text and f"Coupling: {100 * found['coupling']:.2f} %" in text


def test_a_shortfall_is_a_warning_that_names_its_part(capsys):
    layout_gui.save(changed("alma-band-9", M4={"diameter": 15.0}), "a.toml")
    assert re.search("warning: the aperture efficiency is .* M4", printed(capsys, "a.toml", "--no-holes"))


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--frequency 0", "--frequency cannot be zero"),
        ("--frequency high", "'high' is not a number"),
        ("--frequency 100THz", "alma-band-9: M3 is 15,987 wavelengths across"),
        ("--path LO", "no path 'LO'; choose from signal"),
        ("--configuration Warm", "'Warm'"),
        ("--at M3", "needs -o FILE"),
        ("--at M33 -o a.csv", "did you mean 'M3'"),
        ("--at window --no-holes -o a.csv", "does not meet 'window'"),
        ("-o a.txt", "must be .csv or .grd"),
        ("-o nowhere/a.csv", "folder does not exist"),
    ],
)
def test_bad_input_exits_2_before_any_sum(monkeypatch, capsys, flags, cause):
    monkeypatch.setattr(solving.SamplingPlan, "follow", lambda *_: pytest.fail("the work began"))
    assert main(["physical-optics", "alma-band-9", *flags.split()]) == 2
    output, errors = capsys.readouterr()
    assert cause in errors and not output and not os.listdir()


def test_no_convergence_exits_1_with_no_figure(monkeypatch, capsys):
    monkeypatch.setattr(solving, "_FINENESS", (0.2, 0.3))
    assert main([*QUICK, "--json", "-o", "a.csv"]) == 1
    output, errors = capsys.readouterr()
    assert "alma-band-9: physical optics does not converge" in errors and not output and not os.listdir()


def test_the_figures_outlast_a_field_that_is_too_large(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(maps, "MOST_ALONG", 50)
    (tmp_path / "a.grd").write_text("old")
    assert main([*QUICK, "-o", "a.grd"]) == 2
    output, errors = capsys.readouterr()
    assert "Aperture efficiency" in output and "points a side" in errors
    assert os.listdir() == ["a.grd"] and (tmp_path / "a.grd").read_text() == "old"


@pytest.mark.parametrize(
    ("is_terminal", "patience", "is_shown"), [(True, 0, True), (False, 0, False), (True, 1e9, False)]
)
def test_a_bar_shows_only_for_long_work_on_a_terminal(monkeypatch, capsys, is_terminal, patience, is_shown):
    monkeypatch.setattr(physical_command, "PATIENCE", patience)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    assert main([*QUICK, "--json"]) == 0
    output, errors = capsys.readouterr()
    assert json.loads(output)["path"] == "signal"
    assert re.fullmatch(r"(\rPhysical optics \[#* *\] +\d+ %){2,}\r +\r" if is_shown else "", errors)


@pytest.mark.skipif(sys.platform == "win32", reason="a closed pipe is another error there")
def test_the_field_is_written_though_the_pipe_is_closed(tmp_path, monkeypatch):
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "w", buffering=1, encoding="utf-8") as pipe, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", pipe)
        assert main([*QUICK, "--at", "horn", "-o", "a.csv"]) == 0
    assert (tmp_path / "a.csv").stat().st_size > 100_000


def test_fit_gives_the_efficiency_of_the_layout_that_it_writes(capsys):
    flags = "--aim size --lock M3 --lock M4.bend --bound M4.distance=80:110"
    assert main(["fit", "alma-band-9", "-o", "a.toml", *flags.split()]) == 0
    before, after = (
        f"By physical optics: aperture efficiency {100 * layout_gui.physical_optics(design).efficiency:.1f} %"
        for design in (preset("alma-band-9"), layout_gui.load("a.toml"))
    )
    assert after != before and after in capsys.readouterr().out
