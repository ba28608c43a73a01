"""The editor's resident memory over long drags, once physical optics has given its figures."""

import os
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor

import psutil
from PySide6.QtWidgets import QApplication

import layout_gui
from tests.benchmarks.dragging import drag_frames
from tests.benchmarks.housing import housed

FRAMES = 10_000


def until_idle(window):
    while not window.workspace.true_field.idle:
        QApplication.processEvents()
        time.sleep(0.02)  # qWait would keep the interpreter's lock from the worker


def save_housing(file):
    layout_gui.save(housed(), file)


def saved_housing():
    """Made by another process, so that this one only opens it, as a user's would."""
    file = os.path.join(os.environ["LAYOUT_GUI_HOME"], "housed.toml")
    with ProcessPoolExecutor(1) as pool:
        pool.submit(save_housing, file).result()
    return layout_gui.load(file)


CASES = {
    "alma-band-9": (lambda: layout_gui.load("alma-band-9"), "Folded", FRAMES),
    "alma-band-9 in 3D": (lambda: layout_gui.load("alma-band-9"), "3D", FRAMES // 20),
    "in the housing": (saved_housing, "Folded", FRAMES // 5),
    "in the housing, in 3D": (saved_housing, "3D", FRAMES // 20),
}


def measure(title, make, kind, count):
    application, process = QApplication([]), psutil.Process()
    frames = enumerate(drag_frames(make(), count, before=until_idle, kind=kind), 1)
    sizes = {n: process.memory_info().rss / 1e6 for n, _ in frames if n in (1, count // 2, count)}
    listed = ", ".join(f"{size:.1f} MB at frame {number}" for number, size in sizes.items())
    print(f"{title}: {listed} (goal: under {750 if kind == '3D' else 600}, and flat)", flush=True)
    application.quit()


def main():
    """Each case has a process of its own."""
    if sys.argv[1:]:
        measure(sys.argv[1], *CASES[sys.argv[1]])
        return
    for title in CASES:
        subprocess.run([sys.executable, "-m", "tests.benchmarks.memory", title], check=True)


if __name__ == "__main__":
    main()
