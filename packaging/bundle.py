"""Builds dist/layout-gui, a folder that runs without Python, with an icon and a desktop entry."""

import os
import shutil
import sys
from pathlib import Path

import PyInstaller.__main__
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

ROOT = Path(__file__).resolve().parent.parent
BUILD, BUNDLE = ROOT / "build", ROOT / "dist" / "layout-gui"
ICON = ROOT / "resources" / "icons" / "layout-gui.svg"
# The STEP kernel would double the bundle. The others come along only where they happen to be installed.
LEFT_OUT = ("build123d", "OCP", "matplotlib", "IPython", "tkinter", "pytest", "hypothesis", "mypy", "PIL")


def platform_icon() -> Path:
    image = QImage(256, 256, QImage.Format.Format_ARGB32)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        QSvgRenderer(str(ICON)).render(painter)
    path = BUILD / f"layout-gui.{ {'win32': 'ico', 'darwin': 'icns'}.get(sys.platform, 'png') }"
    BUILD.mkdir(exist_ok=True)
    if not image.save(str(path)):
        sys.exit(f"Qt cannot write {path}")
    return path


def main() -> None:
    PyInstaller.__main__.run(
        [
            str(ROOT / "layout_gui" / "__main__.py"),
            "--name=layout-gui",
            "--noconfirm",
            "--windowed",
            "--log-level=WARN",
            f"--paths={ROOT}",
            f"--icon={platform_icon()}",
            f"--add-data={ROOT / 'resources'}{os.pathsep}layout_gui/resources",
            "--collect-submodules=layout_gui",
            *(f"--exclude-module={name}" for name in LEFT_OUT),
            f"--distpath={BUNDLE.parent}",
            f"--workpath={BUILD}",
            f"--specpath={BUILD}",
        ]
    )
    if sys.platform == "linux":
        for file in (ICON, ROOT / "packaging" / "layout-gui.desktop", ROOT / "packaging" / "add-to-menu.sh"):
            shutil.copy(file, BUNDLE)
    print(f"The bundle is in {BUNDLE}")


if __name__ == "__main__":
    main()
