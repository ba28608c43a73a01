"""A drag frame at 1600x900, from the mouse move to the painted frame, beside a bare pyqtgraph window."""

import gc
import math
import time

import numpy as np
from PySide6.QtCore import QEvent, QObject, QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import layout_gui
from layout_gui.ui.window import MainWindow
from tests.benchmarks.bare import Bare
from tests.benchmarks.housing import housed

FRAMES, FRAMES_IN_3D, ROUNDS = 600, 60, 3


class PaintWatch(QObject):
    def __init__(self, widgets):
        super().__init__()
        self.widgets, self.waiting = widgets, set()
        for widget in widgets:
            widget.installEventFilter(self)

    def eventFilter(self, widget, event):
        if event.type() == QEvent.Type.Paint:
            self.waiting.discard(widget)
        return False

    def time(self, act):
        """In ms, until all the widgets are painted and on the screen."""
        self.waiting, start = set(self.widgets), time.perf_counter()
        act()
        while self.waiting:
            QApplication.processEvents()
            assert time.perf_counter() - start < 10, "nothing was painted"
        QApplication.processEvents()
        return 1000 * (time.perf_counter() - start)


def shown(window):
    window.resize(1600, 900)
    window.show()
    assert QTest.qWaitForWindowExposed(window)
    QTest.qWait(200)
    gc.freeze()  # as the editor does at its start
    return window


def drag_frames(design, count, hold=False, name="M4", before=None, kind="Folded"):
    """Drag a mirror in a spiral of up to 20 mm, in and out of findings. Yields each frame's time."""
    window = shown(MainWindow(design))
    document, workspace = window.document, window.workspace
    workspace.show_view(kind)
    document.select(name)
    QTest.qWait(200)
    view = workspace.viewer.current
    assert view.isVisible()
    document.set_hold(hold)
    assert document.hold == hold
    x, y, z = document.analysis.visits[name].position

    def pixel(radius, angle):
        place = (x + radius * math.cos(angle), y, z + radius * math.sin(angle))
        return QPoint(*map(round, view.mapping.point(view.plane.flat(place))))

    watch = PaintWatch([view.viewport(), workspace.unfolded.viewport()])
    last = pixel(0, 0)
    if before:
        before(window)
    QTest.mousePress(view.viewport(), Qt.MouseButton.LeftButton, pos=last)
    step = 0
    for _ in range(count):
        point, old = last, document.design
        while (point - last).manhattanLength() < 3:
            step += 1
            point = pixel(12 + 8 * math.sin(step / 371), step / 40)
        last = point
        yield watch.time(lambda point=point: QTest.mouseMove(view.viewport(), point))
        assert document.design is not old
    QTest.mouseRelease(view.viewport(), Qt.MouseButton.LeftButton, pos=last)
    document.undo_stack.setClean()
    window.close()


def bare_frames(count):
    bare = shown(Bare())
    watch = PaintWatch(
        [bare.table.viewport(), *(curve.getViewWidget().viewport() for curve in bare.curves[::12])]
    )
    for number in range(1, count + 1):
        yield watch.time(lambda number=number: bare.step(number))
    bare.close()


def main():
    application = QApplication([])
    band_9, complete, in_housing = (
        layout_gui.load("alma-band-9"),
        layout_gui.load("alma-band-9-complete"),
        housed(),
    )
    cases = {
        "bare window": lambda: bare_frames(FRAMES),
        "alma-band-9 (goal 2.0)": lambda: drag_frames(band_9, FRAMES),
        "alma-band-9-complete with the match held (goal 3.5)": lambda: drag_frames(
            complete, FRAMES, hold=True
        ),
        "alma-band-9 in the housing": lambda: drag_frames(in_housing, FRAMES),
        "3D, alma-band-9": lambda: drag_frames(band_9, FRAMES_IN_3D, kind="3D"),
        "3D, alma-band-9 in the housing": lambda: drag_frames(in_housing, FRAMES_IN_3D, kind="3D"),
    }
    # They take turns, so that they share the machine's moods.
    rounds = [[list(frames()) for frames in cases.values()] for _ in range(ROUNDS)]
    times = [np.array(each) for each in zip(*rounds, strict=True)]
    print(f"platform {application.platformName()}; 95th percentiles")
    # Each round is the same drag, so a frame's best time is its cost while nothing else disturbs the machine.
    for title, figures in (
        ("all frames", [np.percentile(each, 95) for each in times]),
        (f"each frame's best of {ROUNDS}", [np.percentile(each.min(axis=0), 95) for each in times]),
    ):
        for label, slow in zip(cases, figures, strict=True):
            print(f"{title}, {label}: {slow:.1f} ms, {slow / figures[0]:.2f} of bare")


if __name__ == "__main__":
    main()
