"""Sets up an environment in .venv, with nothing but Python, and runs the program in it.

    python packaging/launch.py [ARGUMENTS]      layout-gui; with no arguments, the editor
    python packaging/launch.py test [...]       the tests, on all cores; they need no display
    python packaging/launch.py lint             ruff, mypy and import-linter
    python packaging/launch.py benchmark [...]  the benchmarks
    python packaging/launch.py bundle           a desktop bundle, in dist/

With --cad first, it also installs the extra that writes STEP.
"""

import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
QT_LOADS = "import sys, layout_gui.runtime.diagnostics as s; sys.exit(s.lacking_library())"
# Each task has an extra of its name. These are its runs of Python; further arguments go to the last.
TASKS = {
    "test": [["-c", QT_LOADS], ["-m", "pytest", "-n", "auto"]],
    "lint": [
        ["-m", "ruff", "check", "."],
        ["-m", "ruff", "format", "--check", "."],
        ["-m", "mypy"],
        ["-c", "from importlinter.cli import lint_imports_command as run; run()"],
    ],
    "benchmark": [["-m", "tests.benchmarks"]],
    "bundle": [["packaging/bundle.py"]],
}


def set_up(extras: "list[str]") -> None:
    """Install once, and again whenever the requirements change or the folder moves."""
    stamp = ENVIRONMENT / "installed.txt"
    digest = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    installed = stamp.read_text().split() if stamp.exists() and PYTHON.exists() else []
    if installed[:1] == [digest] and set(extras) <= set(installed):
        return
    extras = sorted({*extras, *installed[1:]})
    print(f"Setting up {ENVIRONMENT}, which takes a minute or two.", file=sys.stderr)
    if not installed and subprocess.call([sys.executable, "-m", "venv", str(ENVIRONMENT)]):
        sys.exit("Python could not make an environment. On Debian or Ubuntu: sudo apt install python3-venv")
    project = f".[{','.join(extras)}]" if extras else "."
    install = [
        str(PYTHON),
        "-m",
        "pip",
        "install",
        "--quiet",
        "--disable-pip-version-check",
        "--editable",
        project,
    ]
    if subprocess.call(install, cwd=ROOT, stdout=sys.stderr):
        sys.exit("pip could not install the requirements; its reasons are above. It needs the internet once.")
    stamp.write_text(" ".join([digest, *extras]))


def with_opengl() -> "list[str]":
    """What to put before a command, since Qt draws offscreen with OpenGL only if it has an X server."""
    if sys.platform != "linux" or os.environ.get("DISPLAY"):
        return []
    if shutil.which("xvfb-run") and shutil.which("xauth"):
        return ["xvfb-run", "-a", "-s", "-screen 0 1920x1080x24"]
    print("Tests that need OpenGL are skipped without xvfb, xauth and libgl1-mesa-dri.", file=sys.stderr)
    return []


def main(arguments: "list[str]") -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 - this is the one file that an older Python gets to run
        sys.exit(f"layout-gui needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    extras = [arguments.pop(0)[2:]] if arguments[:1] == ["--cad"] else []
    if not arguments or arguments[0] not in TASKS:
        set_up(extras)
        return subprocess.call([str(PYTHON), "-m", "layout_gui", *arguments])
    set_up([*extras, arguments[0]])
    *first, last = TASKS[arguments[0]]
    wrapper = with_opengl() if arguments[0] == "test" else []
    commands = [[str(PYTHON), *run] for run in first] + [[*wrapper, str(PYTHON), *last, *arguments[1:]]]
    for command in commands:
        if status := subprocess.call(command, cwd=ROOT):
            return status
    return 0


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
