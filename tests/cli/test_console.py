"""A command's status and words survive whatever its output is joined to."""

import os
import subprocess
import sys

import pytest

import layout_gui
from tests.helpers import changed


def run(*arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE, **variables):
    command = [sys.executable, "-m", "layout_gui", *map(str, arguments)]
    return subprocess.run(command, stdout=stdout, stderr=stderr, env=os.environ | variables, timeout=120)


@pytest.mark.skipif(sys.platform == "win32", reason="a closed pipe is another error there")
@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_the_status_survives_a_closed_pipe(tmp_path, unbuffered):
    layout_gui.save(changed("alma-band-9", M4={"distance": 160.0}), tmp_path / "a.toml")
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "wb") as pipe:
        statuses = [
            run("check", design, stdout=pipe, stderr=pipe, PYTHONUNBUFFERED=unbuffered).returncode
            for design in ("alma-band-9", tmp_path / "a.toml", tmp_path / "none.toml")
        ]
    assert statuses == [0, 1, 2]


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
@pytest.mark.parametrize("arguments", ["check alma-band-9", "--help"])
def test_a_full_disk_is_named(arguments):
    with open("/dev/full", "wb") as full:
        done = run(*arguments.split(), stdout=full)
    assert done.returncode == 2
    assert done.stderr == b"layout-gui: the output could not be written. No space left on device.\n"


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_signs_are_readable_in_a_narrow_encoding(encoding):
    text = run("report", "alma-band-9-complete", PYTHONIOENCODING=encoding).stdout.decode(encoding)
    assert " -" in text and "\\" not in text and "?" not in text
