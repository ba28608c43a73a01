"""What is missing is named, and the editor starts wherever it can."""

import os
import shutil
import socket
import subprocess
import sys
from contextlib import chdir

import pytest

from layout_gui.runtime import diagnostics
from tests.helpers import DATA

BROKEN = DATA / "faults" / "key-space.toml"
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux can lack a display")
# Starts the real editor, prints its platform and the text of its dialog, answers that, and closes it.
EDITOR = """
import sys
from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from layout_gui import cli
from layout_gui.ui.window import MainWindow

def look(window):
    print(QApplication.platformName(), window.isVisible())
    if box := QApplication.activeModalWidget():
        print(box.text())
        QTest.keyClick(box, Qt.Key.Key_Escape)
    QTimer.singleShot(100, window.close)

def shown(window, show=MainWindow.show):
    show(window)
    QTimer.singleShot(0, lambda: QTimer.singleShot(500, lambda: look(window)))
    QTimer.singleShot(0, lambda: exec(sys.argv[1]))

MainWindow.show = shown
sys.exit(cli.main(sys.argv[2:]))
"""


def python(*arguments, **variables):
    hidden = ("DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET", "QT_QPA_PLATFORM")
    environment = {name: value for name, value in os.environ.items() if name not in hidden} | variables
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, env=environment, timeout=120)


@pytest.fixture(scope="module")
def display():
    if not shutil.which("Xvfb") or diagnostics.lacking_library(for_x=True):
        pytest.skip("needs Xvfb, and Qt's libraries for X")
    with subprocess.Popen(
        ["Xvfb", "-displayfd", "1", "-noreset"], stdout=subprocess.PIPE, text=True
    ) as server:
        yield f":{server.stdout.readline().strip()}"
        server.terminate()


@pytest.fixture
def stale_wayland(tmp_path):
    # A socket's path has to be short.
    with chdir(tmp_path), socket.socket(socket.AF_UNIX) as left_over:
        left_over.bind("wayland-7")
    return {"WAYLAND_DISPLAY": "wayland-7", "XDG_RUNTIME_DIR": str(tmp_path)}


def test_a_broken_file_opens_the_editor_with_the_cause(display):
    done = python("-c", EDITOR, "", BROKEN, DISPLAY=display)
    assert done.stdout.startswith("xcb True") and done.returncode == 2
    assert "write min_clearance = 5" in done.stdout and "write min_clearance = 5" in done.stderr


@on_linux
@pytest.mark.parametrize("variables", [{}, {"QT_QPA_PLATFORM": "offscreen"}])
def test_a_broken_file_exits_2_where_nobody_sees_a_dialog(variables):
    done = python("-m", "layout_gui", BROKEN, **variables)
    assert done.returncode == 2 and "write min_clearance = 5" in done.stderr


@pytest.mark.parametrize("platform", ["", "wayland"])
def test_a_stale_wayland_gives_way_to_x(display, stale_wayland, platform):
    done = python("-c", EDITOR, "", DISPLAY=display, QT_QPA_PLATFORM=platform, **stale_wayland)
    assert (done.returncode, done.stdout) == (0, "xcb True\n")


@on_linux
def test_a_stale_wayland_without_x_is_named(stale_wayland):
    done = python("-m", "layout_gui", **stale_wayland)
    assert done.returncode == 2 and "wayland-7 does not answer" in done.stderr


@pytest.mark.parametrize(
    ("module", "package", "arguments"),
    [
        ("ezdxf", "ezdxf", "export alma-band-9 -o {}/a.dxf"),
        ("PySide6", "PySide6-Essentials", "export alma-band-9 -o {}/a.pdf"),
        ("scipy", "scipy", "fit alma-band-9 -o {}/a.toml"),
        ("pyqtgraph", "pyqtgraph", "alma-band-9"),
    ],
)
def test_a_command_names_the_missing_package(tmp_path, module, package, arguments):
    code = f"import sys, layout_gui.cli as c; sys.modules['{module}'] = None; sys.exit(c.main())"
    words = [word.format(tmp_path) for word in arguments.split()]
    done = python("-c", code, *words, QT_QPA_PLATFORM="offscreen")
    assert done.returncode == 2 and f"package {package} is missing" in done.stderr
    assert done.stderr.endswith(f"pip install {package}\n")


def test_the_editor_names_the_missing_package():
    done = python("-c", EDITOR, "sys.modules['ezdxf'] = None; import ezdxf", QT_QPA_PLATFORM="offscreen")
    assert "The Python package ezdxf is missing" in done.stdout and "still open" in done.stdout


def test_another_system_library_is_not_blamed_on_qt():
    remedy = diagnostics.missing_library(ImportError("libgomp.so.1: cannot open shared object file"))
    assert "library libgomp.so.1 is missing" in remedy and "Qt" not in remedy
