"""The kernel is compiled once and kept, and runs all the same where that cannot be done."""

import os
import subprocess
import sys

# Broadside, a dipole's magnetic field is (jk + 1/R) exp(-jkR) / 4πR.
DIPOLE = """
import math, numpy as np
from layout_gui.diffraction import kernel
from layout_gui.diffraction.currents import Currents
dipole = Currents(np.zeros((3, 1)), np.array([[1 + 0j], [0], [0]]))
found = dipole.field_at(np.array([[0], [3.3], [0]]), 1.0).magnetic[2, 0]
wanted = (1j * math.tau + 1 / 3.3) * np.exp(-1j * math.tau * 3.3) / (4 * math.pi * 3.3)
assert abs(found / wanted - 1) < 1e-4
print(kernel._from_cache_or_compiled()[1].cache_hits)
"""


def is_taken_from(folder):
    environment = os.environ | {"LAYOUT_GUI_CACHE": str(folder)}
    done = subprocess.run([sys.executable, "-c", DIPOLE], env=environment, capture_output=True, timeout=120)
    assert done.returncode == 0, done.stderr
    return bool(int(done.stdout))


def test_it_is_kept_and_a_damaged_copy_is_not_run(tmp_path):
    assert not is_taken_from(tmp_path)
    assert is_taken_from(tmp_path)
    (file,) = tmp_path.rglob("*.nbc")
    file.write_bytes(file.read_bytes()[:-100])
    assert not is_taken_from(tmp_path)
