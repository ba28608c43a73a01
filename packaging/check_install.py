"""Installs the project in a clean environment outside the checkout, and tries it there.

python packaging/check_install.py wheel    from a wheel built of the working tree
python packaging/check_install.py git      from the git URL of the last commit
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
# Starts the editor as the command does, and looks at its window.
TRIAL = """
import sys
import layout_gui.cli, layout_gui.files.presets as presets
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
from layout_gui.ui.window import Window

def look(window):
    icon = window.commands["Open"].icon().pixmap(20).toImage()
    inked = any(icon.pixelColor(x, 10).alpha() for x in range(20))
    sound = inked and window.workspace.folded.overlay.labels and "alma-band-9-complete" in presets.names()
    QApplication.exit(0 if sound and presets.resources().is_relative_to(sys.prefix) else 1)

show = Window.show
Window.show = lambda window: (show(window), QTimer.singleShot(200, lambda: look(window)))
sys.exit(layout_gui.cli.main([]))
"""


def main(source: str) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name).resolve()
        programs = folder / "env" / ("Scripts" if os.name == "nt" else "bin")
        environment = os.environ | {"QT_QPA_PLATFORM": "offscreen", "LAYOUT_GUI_HOME": name, "PYTHONPATH": ""}

        def run(*command: str | Path) -> None:
            subprocess.run(command, cwd=folder, env=environment, check=True, timeout=600)

        pip = (programs / "python", "-m", "pip", "--quiet", "--disable-pip-version-check")
        run(sys.executable, "-m", "venv", folder / "env")
        if source == "wheel":
            run(*pip, "wheel", "--no-deps", ROOT)
        run(*pip, "install", next(folder.glob("*.whl")) if source == "wheel" else f"git+{ROOT.as_uri()}")
        run(programs / "python", "-c", TRIAL)
        for file in (folder / "sheet.pdf", folder / "drawing.dxf"):
            run(programs / "layout-gui", "export", "alma-band-9", "-o", file)
            if file.stat().st_size < 10_000:
                sys.exit(f"{file.name} is all but empty")
    print(f"Installed from {source}, the editor opens with its presets and icons, and exports work.")


if __name__ == "__main__":
    if sys.argv[1:] not in (["wheel"], ["git"]):
        sys.exit(__doc__)
    main(sys.argv[1])
