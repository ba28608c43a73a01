"""Fields of physical optics, exported and read back as scans of their own design."""

import json
from dataclasses import replace

import numpy as np
import pytest

import layout_gui
from layout_gui.analysis.figures import tolerances
from layout_gui.cli import main
from layout_gui.diffraction import stages
from layout_gui.geometry.frames import Frame
from layout_gui.measurement import scan_plane
from layout_gui.measurement.comparing import Comparison
from layout_gui.measurement.scan_plane import ScanPlacement
from layout_gui.scans import gaussians, reading, transforms
from layout_gui.scans.figures import Figures, Secondary
from layout_gui.scans.scan import Given, Scan, ScanGrid
from tests.helpers import preset
from tests.scans import made_up


@pytest.fixture
def exported(tmp_path, capsys):
    def run(design, name, *flags):
        layout_gui.save(design, tmp_path / "a.toml")
        assert main(["physical-optics", str(tmp_path / "a.toml"), "-o", str(tmp_path / name), *flags]) == 0
        capsys.readouterr()
        return str(tmp_path / name)

    return run


@pytest.fixture
def against(capsys):
    def run(file, *flags, design="alma-band-9"):
        assert main(["scan", file, "--design", design, "--json", *flags]) == 0
        return json.loads(capsys.readouterr().out)

    return run


@pytest.mark.parametrize(("name", "place"), [("a.csv", None), ("a.grd", "M3")])
def test_an_exported_field_gives_the_design_s_own_beam(exported, against, name, place):
    found = against(exported(preset("alma-band-9"), name, *(["--at", place] if place else [])))
    path = layout_gui.analyse(preset("alma-band-9")).paths[0]
    q = scan_plane.plane_of(path, 661, ScanPlacement(place)).q
    waist = np.sqrt(q.imag * 299.792458 / 661 / np.pi)
    assert found["gaussian"]["waist"] == pytest.approx(waist, rel=0.015)
    assert found["gaussian"]["waist_distance"] == pytest.approx(q.real, abs=0.02 * abs(q))
    assert found["design"]["coupling"] > 0.999999 and not found["design"]["explanations"]
    assert found["design"]["at"] == place and not found["warnings"]


def test_a_horn_that_is_too_far_back_is_the_first_explanation(exported, against):
    design = preset("alma-band-9")
    moved = layout_gui.edit(design, "horn", distance=design.element("horn").distance + 0.1)
    found = against(exported(moved, "a.csv"))["design"]
    first = found["explanations"][0]
    assert (first["part"], first["motion"]) == ("horn", "shift_z") and "several" in found["verdict"]
    assert first["amount"] == pytest.approx(0.1, abs=0.005)
    assert first["axis"] == pytest.approx(layout_gui.analyse(design).visits["horn"].incoming, abs=1e-5)


@pytest.mark.parametrize("shift", [(0.1, 0, 0), (0, -0.1, 0)])
def test_a_horn_that_is_shifted_sideways_is_among_the_first(exported, against, monkeypatch, shift):
    """No design can say that, so the horn is moved under physical optics' hands."""
    real = stages.along_path

    def with_the_horn_moved(*given):
        horn, *rest = real(*given)
        disc = Frame(horn.disc.origin + np.array(shift)[:, None], horn.disc.axes)
        return [replace(horn, disc=disc, shape=stages.round_shape(disc, horn.radius)), *rest]

    with monkeypatch.context() as patch:
        patch.setattr(stages, "along_path", with_the_horn_moved)
        file = exported(preset("alma-band-9"), "a.grd")
    found = against(file)["design"]
    horn = next(each for each in found["explanations"][:3] if each["part"] == "horn")
    assert (
        horn["amount"] * np.array(horn["axis"]) == pytest.approx(shift, abs=0.005)
        and horn["explained"] > 0.98
    )
    rows = tolerances.evaluate(preset("alma-band-9"), frequency=661).rows
    per_mm = next(row.pointing for row in rows if (row.part, row.motion) == ("horn", horn["motion"]))
    assert found["pointing"] == pytest.approx(0.1 * per_mm, rel=0.05) and found["pointing_budget"] == 6


def test_a_scanner_s_own_origin_direction_and_roll_are_taken_out(exported):
    analysis = layout_gui.analyse(preset("alma-band-9"))
    near = reading.read(exported(analysis.design, "a.csv", "--at", "window"), Given()).co
    # A scanner whose x lies along the design's y, and which sees the beam off its origin and askew.
    askew = np.exp(-2j * np.pi * 661 / 299.792458 * np.sin(np.radians(1.5)) * near.y)
    scan = Scan(False, 661.0, ScanGrid(near.x + 40, near.y - 7, np.rot90(near.values, -1) * askew))
    ahead = (
        scan_plane.places(analysis.paths[0])["15 K shield"] - scan_plane.places(analysis.paths[0])["window"]
    )

    def compared(placement):
        return Comparison(analysis, analysis.paths[0], Figures(scan, Secondary()), placement, lambda _: None)

    right = ScanPlacement("15 K shield", ahead, (40, -7), (0, 1.5), 90)
    found = compared(right)
    assert found.coupling > 0.99999 and not found.warnings
    assert (
        all(np.abs(cut.measured - cut.designed).max() < 0.003 for cut in found.cuts) and len(found.cuts) == 2
    )
    assert compared(right._replace(roll=-90)).coupling < 0.999
    unknown = compared(right._replace(origin=(0, 0), toward=(0, 0), centred=True))
    assert unknown.coupling > 0.99999 and [each.name for each in unknown.differences] == ["waist", "waist_z"]
    assert "differ too much" in compared(right._replace(origin=(0, 0))).warnings[0]


@pytest.mark.parametrize("ahead", [0, 300])
def test_a_near_scan_outside_the_receiver_lies_on_the_field_that_leaves_it(exported, ahead):
    analysis = layout_gui.analyse(preset("alma-band-9"))
    path = analysis.paths[0]
    at_window = reading.read(exported(analysis.design, "a.grd", "--at", "window"), Given())
    further = (
        scan_plane.places(path)["window"]
        - scan_plane.plane_of(path, 661, ScanPlacement(None, ahead + 100)).length
    )
    ticks = np.linspace(-60, 60, 201)
    scan = Scan(False, 661.0, transforms.on_plane(at_window, at_window.co, ticks, ticks, further))
    found = Comparison(
        analysis, path, Figures(scan, Secondary()), ScanPlacement(None, ahead + 100), lambda _: None
    )
    # The window's own rim, which that field has yet to pass, puts a ripple of 3 % on it.
    assert found.coupling > 0.9999 and all(
        np.abs(cut.measured - cut.designed).max() < 0.04 for cut in found.cuts
    )


def test_the_designed_beam_traces_onto_itself_and_a_tilt_is_imaged():
    path = layout_gui.analyse(preset("alma-band-9-complete")).paths[0]
    plane = scan_plane.plane_of(path, 661, ScanPlacement("M3", -20))
    beam = gaussians.Gaussian(1, 0, 0, 1e-3, 0, plane.q, 299.792458 / 661)
    q, offset, slope = scan_plane.along_path(plane, beam).T
    assert q == pytest.approx(plane.beams.q_after[:, 0])
    # No perfect optics change the coupling between two beams.
    assert np.abs(offset - q * slope) ** 2 / q.imag == pytest.approx(abs(1e-3 * plane.q) ** 2 / plane.q.imag)


def test_the_coupling_of_two_gaussians_is_their_overlap():
    x, y = np.meshgrid(*2 * [np.linspace(-80, 80, 321)])
    other = np.exp(-1j * made_up.K * ((x * x + (y - 4) ** 2) / (2 * (-20 + 150j)) + 0.03 * x))
    own = made_up.near(x, y)
    overlap = abs(np.vdot(own, other)) ** 2 / (np.vdot(own, own) * np.vdot(other, other)).real
    first = gaussians.Gaussian(1, 3, -2, made_up.U, made_up.V, made_up.Q, made_up.WAVELENGTH)
    assert gaussians.coupling(first, first._replace(x=0, y=4, u=0.03, v=0, q=-20 + 150j)) == pytest.approx(
        overlap
    )
