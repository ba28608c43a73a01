"""From launch to the first painted frame, beside a bare pyqtgraph window."""

import compileall
import statistics
import subprocess
import sys
import time
from pathlib import Path

import layout_gui

# Leaves as soon as the event loop has finished a frame in which a plot was painted.
WATCH = """
import os, pyqtgraph, PySide6.QtCore
paint = pyqtgraph.GraphicsView.paintEvent
def painted(self, event):
    paint(self, event)
    PySide6.QtCore.QTimer.singleShot(0, lambda: (print("painted", flush=True), os._exit(0)))
pyqtgraph.GraphicsView.paintEvent = painted
"""
EDITOR = "from layout_gui.cli import main; main([])"
BARE = "from tests.benchmarks.bare import Bare; app = pyqtgraph.mkQApp(); w = Bare(); w.show(); app.exec()"


def launch(code):
    start = time.perf_counter()
    with subprocess.Popen([sys.executable, "-c", WATCH + code], stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout.readline() == "painted\n"
        return time.perf_counter() - start


def main():
    # As an installed package is, and as the baseline's libraries are.
    compileall.compile_dir(Path(layout_gui.__file__).parent, quiet=1)
    pairs = [(launch(EDITOR), launch(BARE)) for _ in range(31)]
    (ours, bare), best = (
        map(statistics.median, zip(*pairs, strict=True)),
        list(map(min, zip(*pairs, strict=True))),
    )
    # The machine's speed swings less within a pair than between the two medians.
    ratio = statistics.median(first / second for first, second in pairs)
    print(f"editor {ours:.2f} s, bare window {bare:.2f} s; the median pair {ratio:.2f} of bare (goal 1.7)")
    print(f"the best of each: {best[0]:.2f} s and {best[1]:.2f} s, {best[0] / best[1]:.2f} of bare")


if __name__ == "__main__":
    main()
