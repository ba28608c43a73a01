"""Physical optics, kept up with the edits from the background."""

import linecache
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, QTimer, Signal

from layout_gui.analysis.figures.paths import AnalysedPath
from layout_gui.design.keys import DesignError
from layout_gui.diffraction.result import PhysicalOptics, Studies
from layout_gui.reports import efficiency
from layout_gui.runtime.heap import release_freed_memory
from layout_gui.ui.background import Cancelled, Worker
from layout_gui.ui.document import Document
from layout_gui.verdict import judging
from layout_gui.verdict.judging import Verdict

PAUSE = 150  # ms without a change, before the work starts
_SPARE = 6  # results that a path keeps beyond those in use; each holds megabytes of fields

Tick = Callable[[float], None]  # raises to stop the work


class Study(NamedTuple):
    """One piece of work. Its result, or the `DesignError` that stopped it, is kept in `store`."""

    path: AnalysedPath
    key: tuple[object, ...]
    work: Callable[[Tick], object]
    store: Studies

    @property
    def outcome(self) -> Any:
        """The result, or the error that stopped the work; None until there is either."""
        return self.store.outcomes.get((self.path, self.key))


class TrueField(QObject):
    """Runs physical optics in the background.

    It does one study at a time, the most wanted first, and none while a drag goes on.
    """

    arrived = Signal()

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self.document, self.worker = document, Worker(self)
        self.wishes: list[Callable[[], Iterable[Study]]] = []  # each gives the studies that a panel needs
        self.share = 0.0  # how much of the study in hand is done
        self._doing: Study | None = None
        self._verdict: Verdict | None = None
        self._pause = QTimer(self, singleShot=True)
        self._pause.timeout.connect(self._resume)
        self.worker.yielded.connect(self._keep)
        self.worker.finished.connect(self._finished)
        document.changed.connect(self.follow)
        self.follow()

    def study(self, path: AnalysedPath, key: tuple[object, ...], work: Callable[[Tick], object]) -> Study:
        """A piece of work whose outcome is kept with the document."""
        return Study(path, key, work, self.document.studies)

    def figures(self, path: AnalysedPath, frequency: float) -> Study:
        """The study that gives a path's `PhysicalOptics` at a frequency in GHz."""
        work = partial(self.document.studies.attempt, self.document.analysis, path, frequency)
        return self.study(path, (PhysicalOptics, frequency), work)

    @property
    def selected(self) -> Study:
        """The study of the selected path at the frequency on show."""
        return self.figures(self.document.path, self.document.frequency)

    @property
    def verdict(self) -> Verdict:
        """The verdict on the design in hand, from the studies that have arrived."""
        kept, document = self._verdict, self.document
        if (
            kept is None
            or kept.analysis is not document.analysis
            or (kept.is_pending and not document.dragging)
        ):
            kept = self._verdict = Verdict(document.analysis, document.studies)
        return kept

    def _wanted(self) -> Iterator[Study]:
        """The studies that are needed, most urgent first: the headline's, the panels', the verdict's."""
        document = self.document
        paths = efficiency.judged_paths(document.analysis)
        yield from (self.figures(path, document.frequency) for path in paths)
        yield from (study for wish in self.wishes for study in wish())
        yield from (
            self.figures(path, frequency) for path, frequency in judging.studies_for(document.analysis)
        )

    def _next(self) -> Study | None:
        return next((study for study in self._wanted() if study.outcome is None), None)

    @property
    def idle(self) -> bool:
        return not self.worker.busy and self._next() is None

    def follow(self) -> None:
        """Go on with the most wanted study, stopping the one in hand if that is another."""
        if self.document.dragging:
            self.stop()
            return
        self.document.studies.keep_only(self.document.analysis)
        wanted = self._next()
        if not (wanted and self._doing and wanted[:2] == self._doing[:2]):
            self.stop()
            self._pause.start(PAUSE)

    def stop(self) -> None:
        self._pause.stop()
        self.worker.stop()
        self._doing = None

    def _resume(self) -> None:
        self._go_on()
        self.arrived.emit()  # a study may have ended just as it was stopped, and so told nobody

    def _go_on(self) -> None:
        study = self._doing = self._next()
        self.share = 0.0
        if study:
            self.worker.start(partial(self._run, study))

    def _run(self, study: Study, stopped: Callable[[], bool]) -> Iterator[object]:
        def tick(share: float) -> None:
            if stopped():
                raise Cancelled
            self.share = share

        tick(0)
        try:
            yield study.work(tick)
        except DesignError as error:
            yield error.with_traceback(None)

    def _keep(self, outcome: object) -> None:
        """Store the outcome of the study in hand, and drop the oldest that are no longer wanted."""
        assert self._doing
        outcomes = self.document.studies.outcomes
        outcomes[self._doing.path, self._doing.key] = outcome
        in_use = {study[:2] for study in self._wanted()}
        for path in self.document.analysis.paths:
            unused = [key for key in list(outcomes) if key[0] is path and key not in in_use]
            for key in unused[:-_SPARE]:
                del outcomes[key]

    def _finished(self, error: BaseException | None) -> None:
        if error:  # it must not be tried again and again
            self._keep(DesignError(f"physical optics failed: {error}"))
        self._go_on()
        if not self._doing:
            linecache.clearcache()  # PySide reads the source of each module imported: 10 MB with scipy
            release_freed_memory()
        self.arrived.emit()
        if error:
            raise error
