import subprocess
import sys

import numpy as np
import pytest

import layout_gui
from layout_gui.design import edits
from layout_gui.files import exports
from layout_gui.files.exports.options import Options
from tests.helpers import DATA, ODD_NAME, oddly_named, positions, unit


def read_back(design, file):
    cad = pytest.importorskip("build123d")
    exports.export(layout_gui.analyse(design), file, Options())
    return {each.label: each for each in cad.import_step(file).children}


@pytest.mark.parametrize("sky_focus", [150.0, 1e7, -300.0])
def test_a_mirror_satisfies_its_two_focus_equation_to_a_micron(tmp_path, sky_focus):
    design = edits.update(oddly_named(), {"M3": {"sky_focus": sky_focus, "roll": 20.0}})
    solids, at = read_back(design, tmp_path / "a.step"), positions(design)
    feed_focus = 1 / (1 / 39.41 - 1 / sky_focus)
    rays = unit(np.array((-49.34, 0, -39)) - at["M3"]), unit(at[ODD_NAME] - at["M3"])
    face = min(solids["M3"].faces(), key=lambda each: each.distance_to(tuple(at["M3"])))
    samples = [face.position_at(u, v) for u in np.linspace(0.2, 0.8, 5) for v in np.linspace(0.2, 0.8, 5)]
    samples += [face.edges()[0].position_at(t) for t in np.linspace(0, 1, 23)]
    points = np.array([tuple(each) for each in samples]) - at["M3"]
    foci = zip((sky_focus, feed_focus), rays, strict=True)
    assert (
        np.abs(sum(np.sign(r) * np.linalg.norm(points - r * ray, axis=1) - r for r, ray in foci)).max() < 1e-3
    )
    assert solids["M3"].volume == pytest.approx(np.pi * 22.5**2 / np.cos(np.radians(25.47)) * 3, rel=1e-3)


def test_every_kind_becomes_a_valid_named_solid(tmp_path):
    design = edits.set_key(layout_gui.load(DATA / "format-1.toml"), "M1", "name", ODD_NAME)
    solids = read_back(design, tmp_path / "a.stp")
    assert len(solids) == len(layout_gui.analyse(design).solids) + len(list(design.all_elements()))
    assert [name for name, solid in solids.items() if not (solid.is_valid and solid.volume > 0)] == []
    assert solids["horn_block"].volume == pytest.approx(12 * 12 * 20)
    assert "'=M2 <&> \\X2\\00E9\\X0\\'" in (tmp_path / "a.stp").read_text()


def test_without_the_extra_the_export_says_how_to_get_it(tmp_path):
    code = "import sys; sys.modules['build123d'] = None; from layout_gui.cli import main; sys.exit(main())"
    command = [sys.executable, "-c", code, "export", "alma-band-9", "-o", tmp_path / "a.step"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 2
    assert 'pip install ".[cad]"' in done.stderr
    assert not list(tmp_path.iterdir())
