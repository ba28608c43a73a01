"""The kernels' machine code: compiled once, kept, and run without numba."""

import math
import subprocess
import sys

import numpy as np
import pytest

from layout_gui import kernels
from layout_gui.diffraction.currents import Currents
from layout_gui.kernels import NAMES, RADIATING, emitting, linking


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("LAYOUT_GUI_CACHE", str(tmp_path / "cache"))
    before = dict(kernels.loaded)
    kernels.loaded.clear()
    yield tmp_path / "cache"
    kernels.loaded.update(before)


def a_dipole_is_right():
    """Broadside, its magnetic field is (jk + 1/R) exp(-jkR) / 4πR."""
    k, far = math.tau, 3.3
    dipole = Currents(np.zeros((3, 1)), np.array([[1 + 0j], [0], [0]]))
    found = dipole.field_at(np.array([[0], [far], [0]]), 1.0).magnetic[2, 0]
    return found == pytest.approx((1j * k + 1 / far) * np.exp(-1j * k * far) / (4 * math.pi * far), rel=1e-4)


def test_a_child_compiles_them_and_the_editor_s_process_never_imports_numba(cache):
    code = (
        "import sys; from layout_gui.kernels import compiling, loaded; compiling.prepare(lambda: False); "
        "from layout_gui import load, physical_optics; physical_optics(load('example-bench')); "
        "compiling._child().wait(); compiling.prepare(lambda: False); "
        "sys.exit('numba' in sys.modules or len(loaded) != 2)"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, timeout=120)
    assert done.returncode == 0, done.stderr
    assert all(map(linking.kept_kernel, NAMES)) and a_dipole_is_right()


@pytest.mark.parametrize(
    "damage", [lambda data: b"", lambda data: data[:-100], lambda data: data[:500] + bytes(64) + data[564:]]
)
def test_a_damaged_file_is_not_run_but_replaced(cache, damage):
    linking.kernel(RADIATING)
    (file,) = cache.iterdir()
    whole = file.read_bytes()
    file.write_bytes(damage(whole))
    kernels.loaded.clear()
    assert linking.kept_kernel(RADIATING) is None
    assert a_dipole_is_right() and file.read_bytes() == whole


def test_another_processor_s_code_is_not_taken(cache, monkeypatch):
    linking.kernel(RADIATING)
    kernels.loaded.clear()
    triple, cpu, _ = linking._processor()
    monkeypatch.setattr(linking, "_processor", lambda: (triple, cpu, ""))
    assert linking.kept_kernel(RADIATING) is None


def test_it_runs_where_nothing_can_be_written(cache):
    cache.touch()  # permissions would not stop root, but a file in the folder's place does
    assert not linking.can_be_kept() and a_dipole_is_right()


def test_code_that_needs_numba_runs_and_is_not_kept(cache, monkeypatch):
    monkeypatch.setattr(emitting, "object_code", lambda machine, name: None)
    assert a_dipole_is_right() and not cache.exists()
