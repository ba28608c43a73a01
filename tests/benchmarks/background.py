"""What physical optics in the background costs the drag and the start, beside the editor without it."""

import os
import subprocess
import sys
import tempfile

import numpy as np
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import layout_gui
from layout_gui.ui import true_field
from tests.benchmarks.dragging import drag_frames
from tests.benchmarks.starting import EDITOR, launch

FRAMES, ROUNDS = 100, 7
NEVER = 10**9  # ms of pause before the work
# Prints the seconds from the window's showing to the first figure, and a timer's longest wait in ms.
UNTIL_A_FIGURE = """
import os, time
from PySide6.QtCore import QTimer
from layout_gui.ui.window import MainWindow
def watch(window):
    times, timer = [time.perf_counter()], QTimer(window, interval=5)
    def tick():
        times.append(time.perf_counter())
        if window.workspace.true_field.selected.outcome:
            print(times[-1] - times[0], 1000 * max(b - a for a, b in zip(times[2:], times[3:])), flush=True)
            os._exit(0)
    timer.timeout.connect(tick)
    timer.start()
show = MainWindow.show
MainWindow.show = lambda window: (show(window), watch(window))
"""


def until_it_sums(window):
    while not 0 < window.workspace.true_field.share < 0.5:
        assert not window.workspace.true_field.idle
        QTest.qWait(2)


def drag(pause):
    """With physical optics on, the press comes in the middle of its work."""
    true_field.PAUSE = pause
    before = None if pause == NEVER else until_it_sums
    return list(drag_frames(layout_gui.load("alma-band-9"), FRAMES, before=before))


def start(pause):
    return launch(f"from layout_gui.ui import true_field; true_field.PAUSE = {pause}; {EDITOR}")


def first_figure(cache):
    command, environment = (
        [sys.executable, "-c", UNTIL_A_FIGURE + EDITOR],
        os.environ | {"LAYOUT_GUI_CACHE": cache},
    )
    return [float(word) for word in subprocess.check_output(command, env=environment).split()]


def main():
    application, pauses = QApplication([]), (NEVER, true_field.PAUSE)
    frames = np.min([[drag(pause) for pause in pauses] for _ in range(ROUNDS)], axis=0)
    starts = 1000 * np.min([[start(pause) for pause in pauses] for _ in range(ROUNDS)], axis=0)
    for title, (off, on) in {
        "drag, first frame": frames[:, 0],
        "drag, 95th percentile": np.percentile(frames, 95, axis=1),
        "start": starts,
    }.items():
        print(f"{title}: {off:.1f} ms without physical optics, {on:.1f} ms with it: {on / off:.2f} (goal 1)")
    runs = []
    for _ in range(3):
        with tempfile.TemporaryDirectory() as cache:
            runs.append([first_figure(cache), first_figure(cache)])
    for title, (wait, stall) in zip(("compiling", "kept"), np.min(runs, axis=0), strict=True):
        print(f"first figure, kernel {title}: after {wait:.1f} s; the window's longest stall {stall:.0f} ms")
    application.quit()


if __name__ == "__main__":
    main()
