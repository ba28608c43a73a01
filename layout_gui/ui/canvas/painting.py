"""Lays the true field of the selected path in the views, stretch by stretch as it is worked out."""

import operator
from collections.abc import Iterator, Sequence
from functools import partial

from PySide6.QtCore import QObject

from layout_gui.analysis.finding import WARNING
from layout_gui.design.keys import DesignError
from layout_gui.diffraction import painting
from layout_gui.diffraction.painting import Streak
from layout_gui.diffraction.result import PhysicalOptics
from layout_gui.reports.tiles import NEUTRAL
from layout_gui.ui.canvas.view import DesignView
from layout_gui.ui.true_field import Study, TrueField

_WORKING = "The true field is painted stretch by stretch, a few seconds after each edit."


class FieldPainting(QObject):
    """Asks `TrueField` for the streaks of the selected path, and hands them to the views."""

    def __init__(self, true_field: TrueField, views: Sequence[DesignView]) -> None:
        super().__init__(true_field)
        self.true_field = true_field
        self.document = true_field.document
        self.views = views
        self.wanted = False
        self._shown: list[object] = []
        true_field.wishes.append(self._studies)
        true_field.arrived.connect(self._show)
        self.document.changed.connect(self._show)

    def set_wanted(self, wanted: bool) -> None:
        self.wanted = wanted
        self.true_field.follow()
        self.document.said.emit(_WORKING if wanted else "", NEUTRAL)
        self._show()

    def _studies(self) -> Iterator[Study]:
        if not self.wanted:
            return
        figures = self.true_field.selected
        yield figures
        optics = figures.outcome
        if isinstance(optics, PhysicalOptics):
            for index in painting.runs(figures.path, optics):
                work = partial(painting.streak, figures.path, optics, index)
                yield self.true_field.study(figures.path, (Streak, optics.frequency, index), work)

    @property
    def streaks(self) -> list[Streak]:
        return [outcome for outcome in self._shown if isinstance(outcome, Streak)]

    def _show(self) -> None:
        outcomes = [study.outcome for study in self._studies()]
        if len(outcomes) == len(self._shown) and all(map(operator.is_, outcomes, self._shown)):
            return
        self._shown = outcomes
        for view in self.views:
            view.set_field(self.streaks)
        if refusal := next((outcome for outcome in outcomes if isinstance(outcome, DesignError)), None):
            self.document.said.emit(f"Not all of the true field can be painted: {refusal}.", WARNING)
