"""Starts the editor."""

import gc
import os
import signal
import sys
from types import TracebackType

import layout_gui
from layout_gui.design.keys import DesignError
from layout_gui.files.presets import FIRST_PRESET
from layout_gui.runtime import diagnostics
from layout_gui.runtime.console import BAD_INPUT

_SWITCH_INTERVAL = 0.0005  # s; short, so that background work gives way to the window at once


def run(source: str | None) -> int:
    """Run the editor on a file or a preset until it is closed, and return the exit status."""
    source = source or FIRST_PRESET
    refusal = None
    try:
        design = layout_gui.load(source)
    except DesignError as error:
        if diagnostics.is_unseen() or diagnostics.obstacle():
            raise
        # Started from the desktop, it has no terminal to say this in.
        print(f"layout-gui: {error}", file=sys.stderr, flush=True)
        source, refusal = FIRST_PRESET, error
        design = layout_gui.load(source)
    if obstacle := diagnostics.obstacle():
        raise DesignError(obstacle)
    os.environ["PYQTGRAPH_QT_LIB"] = "PySide6"
    gc.disable()  # nearly all that the start makes will last
    from PySide6.QtCore import QTimer
    from PySide6.QtWidgets import QApplication

    from layout_gui.ui import background, prompts
    from layout_gui.ui.window import MainWindow

    application = QApplication(["layout-gui"])
    application.setDesktopFileName("layout-gui")
    window = MainWindow(design, source)

    def report(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        sys.__excepthook__(kind, error, trace)
        window.report_fault(error)

    def greet() -> None:
        if refusal:
            prompts.refuse(window, refusal, "The file is unchanged. The editor shows a preset instead.")
        window.storage.offer_recovery()

    sys.excepthook = report
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # unsaved work is kept for recovery
    sys.setswitchinterval(_SWITCH_INTERVAL)
    gc.freeze()  # looking through it would stall a drag
    gc.enable()  # before any work in the background can start, which sees to that itself
    window.show()
    QTimer.singleShot(0, greet)  # with a context object, older PySide6 would hide its exceptions
    status = application.exec()
    background.stop_all()
    return BAD_INPUT if refusal else status
