"""Starts the installed editor as its command does, and looks at what it shows. check_install.py runs this."""

import os
import sys
import traceback

import numpy as np
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QWidget

import layout_gui.cli
from layout_gui.files import manual, presets
from layout_gui.ui.window import MainWindow


def pixels(widget: QWidget) -> np.ndarray:
    """Its red, green and blue, each by row and column."""
    QApplication.processEvents()
    image = widget.grab().toImage().convertToFormat(QImage.Format.Format_RGBX8888)
    rows = np.array(image.constBits()).reshape(image.height(), image.width(), 4)
    return rows.transpose(2, 0, 1)[:3].astype(int)


def look_at_window(window: MainWindow) -> None:
    icon = window.commands["Open"].icon().pixmap(20).toImage()
    assert any(icon.pixelColor(x, 10).alpha() for x in range(20)), "an icon is blank"
    assert window.workspace.folded.overlay.labels, "the view has no labels"
    assert "alma-band-9-complete" in presets.names(), "a preset is missing"
    assert presets.resources().is_relative_to(sys.prefix), "the presets are not the installed ones"
    print("The editor opens, with presets and icons.")


def look_at_space(window: MainWindow) -> None:
    if sys.platform != "linux" or not os.environ.get("DISPLAY"):
        print("The 3D view was not tried: OpenGL needs an X server here, such as that of xvfb-run.")
        return
    QTest.keyClick(window, Qt.Key.Key_4)
    viewer = window.workspace.viewer
    assert viewer.refusal is None, viewer.refusal.text()
    assert viewer.kind == "3D", "the key 4 does not switch the view"
    red, green, blue = pixels(viewer.current.viewport())
    beam, brass = (blue > red + 30) & (blue > green), (red > green) & (green > blue + 30)
    assert beam.mean() > 0.01, "the 3D view shows no beam"
    assert brass.sum() > 20, "the 3D view shows no horn"
    print(f"The 3D view shows the beam in {beam.sum()} pixels, and the horn in {brass.sum()}.")


def look_at_manual(window: MainWindow) -> None:
    QTest.keyClick(window, Qt.Key.Key_F1)
    shown = window.view_menu.manual
    assert shown.isVisible(), "F1 does not open the manual"
    assert manual.folder().is_relative_to(sys.prefix), "the manual is not the installed one"
    assert "editor.md" in [page.file.name for page in shown.pages], "the manual lacks its pages"
    reader = shown.reader
    assert reader.page.pictures, "the manual's first page has no picture"
    cursor = reader.textCursor()
    cursor.setPosition(reader.page.pictures[0].start)
    reader.verticalScrollBar().setValue(reader.cursorRect(cursor).top())
    coloured = np.ptp(pixels(reader.viewport()), axis=0) > 30
    # Text has coloured fringes, but they are never four pixels wide.
    patches = coloured[:, :-3] & coloured[:, 1:-2] & coloured[:, 2:-1] & coloured[:, 3:]
    assert patches.mean() > 0.02, "the manual does not show its picture"
    print(f"The manual opens, with {len(shown.pages)} pages and a picture.")


def look() -> None:
    try:
        window = next(each for each in QApplication.topLevelWidgets() if isinstance(each, MainWindow))
        for each in (look_at_window, look_at_space, look_at_manual):
            each(window)
    except Exception:  # the editor would show it in a dialog, and wait
        traceback.print_exc()
        QApplication.exit(1)
    else:
        QApplication.exit(0)


def show_and_look(window: MainWindow) -> None:
    window.resize(1366, 740)
    QWidget.show(window)
    QTimer.singleShot(200, look)


if __name__ == "__main__":
    MainWindow.show = show_and_look  # type: ignore[method-assign, assignment]
    sys.exit(layout_gui.cli.main([]))
