"""Each field export is read back, and held against the figures of the report and against closed forms."""

import math
from functools import cache

import numpy as np
import pytest
from graspfile.grid import GraspGrid
from scipy.special import j0, jn_zeros

import layout_gui
from layout_gui.cli import main
from layout_gui.files.exports import fields
from tests.helpers import changed, positions, preset

BAND_9 = preset("alma-band-9")
WAVELENGTH = 299.792458 / 661
RIM = BAND_9.telescope.secondary_diameter / 2 / BAND_9.telescope.focus_distance  # a tangent


@cache
def solved(design=BAND_9):
    return layout_gui.analyse(design).paths[0], layout_gui.physical_optics(design, holes=False)


def read_grid(file):
    """The grid, then x, y, co-polar and cross-polar with a row for each y."""
    grid = GraspGrid()
    with file.open(encoding="ascii") as text:
        grid.read(text)
    (only,) = grid.fields
    return grid, *only.positions, only.field[..., 0], only.field[..., 1]


def read_csv(file):
    """The headings, then as `read_grid`, with the co-polar peak as 1."""
    head, *lines = file.read_text("utf-8-sig").splitlines()
    side = math.isqrt(len(lines))
    x, y, *levels, frequency = np.loadtxt(lines, delimiter=",", usecols=range(7)).T.reshape(7, side, side)
    assert (frequency == 661).all()
    co, cross = (10 ** (levels[i] / 20) * np.exp(1j * np.radians(levels[i + 1])) for i in (0, 2))
    return head.split(","), x, y, co, cross


@pytest.fixture
def written(tmp_path):
    def write(place, suffix, design=BAND_9):
        file = tmp_path / f"field{suffix}"
        fields.export_field(*solved(design), place, file)
        return read_csv(file) if suffix == ".csv" else read_grid(file)

    return write


def share_within(x, y, radius):
    """Of each cell of the grid, so that the rim is smooth."""
    return np.clip(0.5 + (radius - np.hypot(x, y)) / (x[0, 1] - x[0, 0]), 0, 1)


def test_the_grid_at_the_secondary_gives_the_efficiencies(written):
    grid, u, v, co, cross = written("secondary", ".grd")
    found = solved()[1].to_dict()
    assert (list(grid.freqs), grid.igrid, grid.polarization) == ([661], 1, 3)
    cells = share_within(u, v, math.sin(math.atan(RIM))) * (u[0, 1] - u[0, 0]) ** 2 / np.sqrt(1 - u**2 - v**2)
    co_power, cross_power = ((np.abs(each) ** 2 * cells).sum() / (4 * math.pi) for each in (co, cross))
    assert co_power + cross_power == pytest.approx(found["spillover_efficiency"], abs=1e-3)
    assert cross_power / co_power == pytest.approx(found["cross_polar"], rel=0.02)
    efficiency = abs((co * cells).sum()) ** 2 / cells.sum() / (4 * math.pi)
    assert efficiency == pytest.approx(found["aperture_efficiency"], abs=2e-3)


def test_the_csv_at_the_secondary_gives_the_taper_of_each_side(written):
    head, azimuth, elevation, co, _ = written("secondary", ".csv")
    assert head[:4] == ["Azimuth (°)", "Elevation (°)", "Co-polar (dB)", "Co-polar phase (°)"]
    middle, rim, levels = len(co) // 2, math.degrees(math.atan(RIM)), 20 * np.log10(np.abs(co))
    assert levels.max() == pytest.approx(0)
    cuts = {"x": (azimuth[middle], levels[middle]), "y": (elevation[:, middle], levels[:, middle])}
    tapers = {
        sign + axis: levels[middle, middle] - np.interp(angle, *cut)
        for axis, cut in cuts.items()
        for sign, angle in (("+", rim), ("-", -rim))
    }
    assert tapers == pytest.approx(solved()[1].to_dict()["edge_taper"], abs=0.1)


def test_the_grid_at_the_horn_is_its_mode_with_a_diverging_front(written):
    grid, x, y, co, cross = written("horn", ".grd")
    horn, radii = BAND_9.element("horn"), np.hypot(x, y)
    mode = j0(jn_zeros(0, 1)[0] * radii / (horn.diameter / 2)) * (radii < horn.diameter / 2)
    mode = mode * np.exp(-1j * math.pi * radii**2 / WAVELENGTH / horn.slant)
    assert grid.igrid == 3 and np.abs(cross).max() < 1e-6
    assert np.abs(co / co[radii == radii.min()] - mode).max() < 0.01
    assert (np.abs(co) ** 2).sum() * (x[0, 1] - x[0, 0]) ** 2 == pytest.approx(1, abs=0.01)


def test_the_csv_and_the_grid_hold_the_same_field_at_a_mirror(written):
    (head, *ours), (grid, x, y, co, cross) = written("M4", ".csv"), written("M4", ".grd")
    assert head[:2] == ["x (mm)", "y (mm)"]
    for found, expected in zip(ours, (x, y, co / np.abs(co).max(), cross / np.abs(co).max()), strict=True):
        assert np.abs(found - expected).max() < 1e-4
    origin = next(line for line in grid.header if line.startswith("ORIGIN"))
    assert np.array(origin.split()[1:], float) == pytest.approx(positions(BAND_9)["M4"], abs=1e-5)


def test_no_name_breaks_the_grid_s_header(written):
    name = "++++ 5 % é"
    grid, *_, co, _ = written(name, ".grd", changed("alma-band-9", horn={"name": name}))
    assert list(grid.freqs) == [661] and (co == written("horn", ".grd")[3]).all()


def test_the_command_writes_the_field_with_its_notes(tmp_path, capsys, written):
    file = tmp_path / "a.GRD"
    assert main(["physical-optics", "alma-band-9", "--no-holes", "--at", "horn", "-o", str(file)]) == 0
    assert (read_grid(file)[3] == written("horn", ".grd")[3]).all()
    assert "note: The holes in the walls are left out." in capsys.readouterr().err
