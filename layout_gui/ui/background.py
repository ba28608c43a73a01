"""Jobs that run off the GUI thread, and the dialog that waits for one."""

import gc
import threading
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any, TypeVar

from PySide6.QtCore import QCoreApplication, QEventLoop, QObject, Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QProgressDialog, QWidget

T = TypeVar("T")
# A job gets a function that says whether it should stop, and yields its results.
Job = Callable[[Callable[[], bool]], Iterable[Any]]
_POLL = 30  # ms between fetches of a job's results
_COLLECT_EVERY = 200  # ms between garbage collections, while jobs run
_PROGRESS_EVERY = 100  # ms between updates of the progress bar
_DIALOG_DELAY = 300  # ms that a job may take before a dialog appears
_STOP_TIMEOUT = 5  # s that each job is given to end, when the program quits


class Cancelled(BaseException):
    """Raised when the user cancels a job. It is no Exception, so it passes a job's own handlers."""


class Worker(QObject):
    """Runs one job at a time. Starting another stops the first and drops whatever it still yields."""

    yielded = Signal(object)
    finished = Signal(object)  # the exception that ended the job, or None

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._run: _Run | None = None
        # Results are fetched rather than sent, so that no thread ever touches a Qt object that may be gone.
        self._timer = QTimer(self, interval=_POLL)
        self._timer.timeout.connect(self._fetch)

    @property
    def busy(self) -> bool:
        return self._run is not None

    def start(self, job: Job) -> None:
        self.stop()
        self._run = _Run(job)
        _collector().watch(self._run)
        self._run.start()
        self._timer.start()

    def stop(self) -> None:
        """Ask the job to stop, without waiting for it. No further signal comes from it."""
        if self._run:
            self._run.stopping.set()
            self._run = None
            self._timer.stop()

    def _fetch(self) -> None:
        run = self._run
        over = run is not None and not run.is_alive()
        while run and run is self._run and run.results:
            self.yielded.emit(run.results.pop(0))
        if run and run is self._run and over:
            self.stop()
            self.finished.emit(run.error)


def raise_if_any(error: BaseException | None) -> None:
    if error:
        raise error


class _Run(threading.Thread):
    """The thread of one job, with the results that have not been fetched yet."""

    def __init__(self, job: Job) -> None:
        super().__init__(daemon=True)
        self.job = job
        self.stopping = threading.Event()
        self.results: list[Any] = []
        self.error: BaseException | None = None

    def run(self) -> None:
        try:
            for result in self.job(self.stopping.is_set):
                self.results.append(result)
        except (Exception, Cancelled) as error:
            self.error = error


class _Collector(QObject):
    """Collects garbage on the GUI thread while jobs run.

    A widget that another thread destroyed would crash Qt.
    """

    def __init__(self) -> None:
        super().__init__(QCoreApplication.instance())
        self.runs: list[_Run] = []
        self.timer = QTimer(self, interval=_COLLECT_EVERY)
        self.timer.timeout.connect(self._collect)

    def watch(self, run: _Run) -> None:
        gc.disable()
        self.runs.append(run)
        if not self.timer.isActive():
            self.timer.start()

    def _collect(self) -> None:
        gc.collect(1)
        self.runs = [run for run in self.runs if run.is_alive()]
        if not self.runs:
            self.timer.stop()
            gc.enable()


_collector = cache(_Collector)


def stop_all() -> None:
    """Let every job come to an end, before Python does."""
    for run in _collector().runs:
        run.stopping.set()
        run.join(_STOP_TIMEOUT)


class _Waiting(QProgressDialog):
    """The progress dialog of `wait_for`.

    After a cancel it stays up until the job has stopped, so that nothing else is started meanwhile.
    """

    def __init__(self, parent: QWidget, title: str) -> None:
        super().__init__(title, "Cancel", 0, 0, parent)
        self.setWindowTitle("layout-gui")
        self.setWindowModality(Qt.WindowModality.WindowModal)
        self.setAutoReset(False)
        self.cancelled = threading.Event()
        self.canceled.disconnect()  # Qt's own slot would hide it
        self.canceled.connect(self.reject)

    def reject(self) -> None:
        self.cancelled.set()
        self.setLabelText("Cancelling…")

    def closeEvent(self, event: QCloseEvent) -> None:
        event.ignore()
        self.reject()

    def show_share(self, share: float) -> None:
        if share:
            self.setMaximum(100)
            self.setValue(round(100 * share))


def wait_for(parent: QWidget, title: str, job: Callable[[Callable[[float], None]], T]) -> T:
    """Run a job while a dialog shows the share that it reports. Returns or raises what the job does.

    After a cancel it raises `Cancelled`, however the job ends. So a job must change nothing itself, and leave
    that to the caller.
    """
    dialog = _Waiting(parent, title)
    worker = Worker(dialog)
    loop = QEventLoop()
    cancelled = dialog.cancelled
    shares = [0.0]
    results: list[T] = []
    errors: list[BaseException | None] = []

    def report(share: float) -> None:
        shares[0] = share
        if cancelled.is_set():
            raise Cancelled

    ticker = QTimer(dialog, interval=_PROGRESS_EVERY)
    ticker.timeout.connect(lambda: dialog.show_share(shares[0]))
    worker.yielded.connect(results.append)
    worker.finished.connect(errors.append)
    worker.finished.connect(loop.quit)
    worker.start(lambda _: [job(report)])
    # A short job is over before a dialog could be read; until then, input waits.
    brief = QTimer(dialog, singleShot=True, interval=_DIALOG_DELAY)
    brief.timeout.connect(loop.quit)
    brief.start()
    loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
    if worker.busy:
        dialog.show()
        ticker.start()
        loop.exec()
        QCoreApplication.processEvents()  # a click on Cancel may still be in the queue
    if worker.busy:  # the program is quitting
        cancelled.set()
    for timer in (ticker, brief):
        timer.stop()
    dialog.reset()
    dialog.deleteLater()
    if cancelled.is_set():
        raise Cancelled
    raise_if_any(errors[0])
    return results[0]
