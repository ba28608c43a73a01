"""The open design, its undo stack, and what the user is looking at. Every edit goes through here."""

import contextlib
from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack
from PySide6.QtWidgets import QWidget

from layout_gui.analysis.figures.paths import AnalysedPath
from layout_gui.analysis.figures.sweep import band_of
from layout_gui.analysis.finding import ERROR, WARNING
from layout_gui.analysis.result import Analysis
from layout_gui.cad import library
from layout_gui.design import configurations, twins
from layout_gui.design.keys import DesignError
from layout_gui.design.model import MAIN_PATH, Design
from layout_gui.diffraction.result import Studies
from layout_gui.errors import NoSolution
from layout_gui.reports import changes
from layout_gui.reports.tiles import GOOD, NEUTRAL
from layout_gui.solve.fit import aids
from layout_gui.solve.kinematics import constraints
from layout_gui.solve.match import all_paths
from layout_gui.ui.background import Cancelled, wait_for
from layout_gui.workshop.warm_layout import warmed

if TYPE_CHECKING:
    from layout_gui.ui.open_scan import OpenScan

SHOWN, DIMMED, HIDDEN = "shown", "dimmed", "hidden"
_UNDO_LIMIT = 1000
# First words of a message that cannot be a part's name, and so may take a capital.
_OWN_WORDS = ("the", "there", "a", "no", "this", "with", "on", "at", "element", "plate", "branch", "choose")

# An edit gives the next design, or that and the part to select in it.
Edit = Callable[[Design], Design | tuple[Design, str]]


class Document(QObject):
    """The open design with its analysis, its undo stack, the selection, and the frequency on show."""

    changed = Signal()  # anything that the views show, in every frame of a drag too
    settled = Signal()  # the same, but never during a drag
    opened = Signal()  # another design altogether
    sought = Signal()  # the selection should be brought into sight
    said = Signal(str, str)  # a message and its status; an empty one takes the last back

    def __init__(self, design: Design, window: QWidget) -> None:
        super().__init__(window)
        self._window = window
        self.undo_stack = QUndoStack(self)
        self.undo_stack.setUndoLimit(_UNDO_LIMIT)
        self.hold = False  # whether the match is restored after every edit
        self.fixed_feed = False  # whether a match must leave the feed's distance alone
        self.meeting = False  # whether the window is in meeting mode
        self.only: str | None = None  # in a preview, the one part that can be moved
        self.outdated: list[str] = []  # models' files that have changed since they were read
        self.dragged_key = ""  # the key of the handle that was last dragged
        self._hindrance = ""  # what stops the drag, as a sentence
        self.ghosts: Sequence[Analysis] = ()  # the first is the one to compare with
        self.scan: OpenScan | None = None
        self.studies = Studies()  # what physical optics has found for the design in hand
        self.open(design)

    @property
    def design(self) -> Design:
        return self.analysis.design

    @property
    def path(self) -> AnalysedPath:
        """The selected path."""
        return self.analysis.path(self._path_name)

    @property
    def dragging(self) -> bool:
        return self._before_drag is not None

    @property
    def loose_feed(self) -> bool:
        """Whether the match sets the feed's distance after every edit."""
        return self.hold and not self.fixed_feed

    @property
    def settled_design(self) -> Design:
        """The design without a drag that is still going on."""
        return (self._before_drag or self.analysis).design

    def open(self, design: Design, *, hold: bool = False) -> None:
        """Replace the design and clear the undo stack.

        `hold` turns Hold match on without matching. It is for recovered work, which no match may change.
        """
        try:
            self._read_models(design)
        except Cancelled:
            library.give_up(library.files_of(design))
        self.analysis = Analysis(design)
        self.outdated = []
        self._before_drag: Analysis | None = None
        self.selection: str | None = None
        self.frequency = design.shaping_frequency
        self._path_name = MAIN_PATH
        self.hold = hold
        self._visibility: dict[str, str] = {}
        self.undo_stack.clear()
        self.said.emit("", NEUTRAL)
        self.opened.emit()
        self._announce()

    def edit(
        self, title: str, edit: Edit, *, merge: bool = False, rematch: bool = True, moved: str = ""
    ) -> str:
        """Make one undo step. Returns why that was refused, or nothing.

        Without `rematch` the result is taken as it is. `moved` names a part that the edit puts somewhere.
        """
        self.end_drag("")
        try:
            result = edit(self.design)
            design, selection = result if isinstance(result, tuple) else (result, self.selection)
            self._read_models(design)
            analysis = Analysis(self._held(self.design, design, moved) if rematch else design)
        except Cancelled:
            self.said.emit("That was cancelled, and nothing has changed.", NEUTRAL)
            return "it was cancelled"
        except DesignError as error:
            self.said.emit(sentence(error), WARNING if isinstance(error, NoSolution) else ERROR)
            return str(error)
        self.said.emit(self._recutting(self.analysis, analysis) if rematch else "", NEUTRAL)
        if analysis.design != self.design:
            self.undo_stack.push(_Step(self, title, self.design, analysis, selection, merge))
        return ""

    def may_edit(self, name: str) -> bool:
        return self.only in (None, name)

    def _read_models(self, design: Design) -> None:
        if not library.is_prepared(design):
            wait_for(self._window, "Reading the model…", partial(library.prepare, design))

    def reload_models(self) -> None:
        """Read the CAD models from their files again. This is no undo step, since the old files are gone."""
        self.end_drag("")
        try:
            wait_for(
                self._window, "Reading the model…", partial(library.read_anew, library.files_of(self.design))
            )
        except Cancelled:
            self.said.emit("The reload was cancelled.", NEUTRAL)
            return
        with contextlib.suppress(Cancelled):
            self._read_models(self.design)
        self.outdated = []
        self.show(Analysis(self.design), self.selection)
        if not self.analysis.scene.missing:
            self.said.emit("The models are as their files have them.", GOOD)

    def set_outdated(self, files: list[str]) -> None:
        if files != self.outdated:
            self.outdated = files
            self._announce()

    def set_meeting(self, meeting: bool) -> None:
        self.meeting = meeting
        self._announce()

    def _recutting(self, before: Analysis, after: Analysis) -> str:
        """A message on the mirrors that an edit has reshaped.

        Hold match is there to reshape mirrors, so then a word is needed only where it falls short.
        """
        if self.hold:
            return changes.of_held_match(after)
        return changes.of_recutting(before, after)

    def least_cross_polar_bend(self, name: str | None) -> float | None:
        """The bend of a mirror that gives the least cross-polar, in degrees, or None if it has none."""
        if name in self.analysis.visits:
            with contextlib.suppress(NoSolution):
                return aids.least_cross_polar_bend(self.design, name, self.frequency)
        return None

    def switch(self, configuration: str) -> None:
        """Make another configuration the live one, as an undo step."""
        self.edit(f"Show {configuration}", partial(configurations.switch, name=configuration), rematch=False)

    def shape_to_beam(self, name: str) -> None:
        self.edit(f"Shape {name} to the beam", lambda design: (aids.shape_to_beam(design, name), name))

    def _held(self, before: Design, edited: Design, moved: str) -> Design:
        """An edit with its anchored parts back in their places, and with the match if that is held."""
        design = constraints.with_anchors_restored(
            before, twins.with_kinds_shared(before, edited) if self.hold else edited
        )
        if not self.hold or all_paths.same_optics(before, design):
            return design
        is_element = moved in self.analysis.visits
        locked = (
            all_paths.joints_locked_by_drag(design, moved)
            if is_element
            else constraints.edited_joints(before, edited)
        )
        try:
            return all_paths.hold(before, design, fixed_feed=self.fixed_feed, locked=locked)
        except NoSolution as error:
            raise NoSolution(f"the match cannot be held there: {error}") from None

    def match(self) -> bool:
        """Restore the match once, and tell whether there is one."""
        self.end_drag("")
        try:
            matched = self._matched()
        except Cancelled:
            self.said.emit("The match was cancelled, and nothing has changed.", NEUTRAL)
            return False
        except NoSolution as error:
            self.said.emit(f"There is no match: {error}.", WARNING)
            return False
        done = changes.of_matching(self.design, matched)
        refusal = self.edit("Match", lambda _: matched, rematch=False)
        remarks = [changes.of_inexact_match(self.analysis) or changes.of_paths_left(self.analysis)]
        if fault := next(iter(self.analysis.spoiled.values()), None):
            remarks.append(f"Matched on paper only: {fault.message}.")
        if any(remarks):
            self.said.emit(" ".join(filter(None, [*remarks, done])), WARNING)
        elif not refusal:
            self.said.emit(f"{changes.of_exact_match(self.analysis, self.fixed_feed)} {done}".strip(), GOOD)
        return not refusal

    def _matched(self) -> Design:
        solve = partial(all_paths.match, self.design, fixed_feed=self.fixed_feed)
        if not all_paths.may_search(self.design):
            return solve()
        # A search cannot tell how much of it is left, so it reports only to learn of a cancel.
        return wait_for(
            self._window, "Searching for the best match…", lambda report: solve(check_in=lambda: report(0))
        )

    def set_hold(self, hold: bool) -> None:
        self.hold = hold and self.match()
        self._announce()

    def begin_drag(self, key: str) -> None:
        """Start a drag of the handle with this key. All its frames will make one undo step."""
        self._before_drag, self.dragged_key = self.analysis, key
        self._hindrance = ""

    def drag_to(self, design: Design, moved: str = "", hindrance: str = "") -> None:
        """Show one frame of a drag. Where the match cannot be held, the last good design stays.

        `moved` names the part that is moved, and `hindrance` says what keeps it from following the cursor.
        """
        assert self._before_drag
        start = self._before_drag.design
        try:
            self.analysis = Analysis(self._held(start, design, moved))
        except DesignError as error:
            self.said.emit(sentence(error), WARNING)
            return
        self._hindrance = hindrance and sentence(hindrance)
        if hindrance:
            self.said.emit(self._hindrance, WARNING)
        else:
            self.said.emit(self._recutting(self._before_drag, self.analysis), NEUTRAL)
        self._announce()

    def end_drag(self, title: str) -> None:
        """Make the drag one undo step with this title. An empty title cancels the drag."""
        before, self._before_drag = self._before_drag, None
        if before is None:
            return
        if title and self.design != before.design:
            self.undo_stack.push(
                _Step(self, title, before.design, Analysis(self.design), self.selection, False)
            )
            if not self.hold and (lost := changes.of_lost_match(before, self.analysis)):
                self.said.emit(f"{lost} {self._recutting(before, self.analysis)}".strip(), NEUTRAL)
        else:
            # Why a part would not move is still worth reading once the button is up.
            message = self._hindrance if title else ""
            self.said.emit(message, WARNING if message else NEUTRAL)
            self.show(before, self.selection)

    def show(self, analysis: Analysis, selection: str | None) -> None:
        """Put an analysis on show without making an undo step. Edits go through `edit` instead."""
        band_changed = analysis.design.frequencies != self.design.frequencies
        was_at_shaping_frequency = self.frequency == self.design.shaping_frequency
        self.analysis, self._before_drag = analysis, None
        low, high = band_of(self.design.frequencies)
        if was_at_shaping_frequency or (band_changed and not low <= self.frequency <= high):
            self.frequency = self.design.shaping_frequency
        if self._path_name not in self.design.chains():
            self._path_name = MAIN_PATH
        self._choose(selection)
        self._announce()

    def select(self, handle: str | None) -> None:
        """Select a record, a path, or nothing."""
        if handle != self.selection:
            self._choose(handle)
            self._announce()

    def go_to(self, path: str, part: str) -> None:
        """Select a part as one path meets it, and bring both into sight."""
        if path:
            self._visibility.pop(path, None)
            self._path_name = path
        self._choose(part or path)
        self._announce()
        self.sought.emit()

    def _choose(self, handle: str | None) -> None:
        """Set the selection, and select a path that it lies on, without a signal."""
        design = self.design
        self.selection = handle if handle and (design.find(handle) or handle == MAIN_PATH) else None
        if handle in design.chains():
            self._path_name = handle
        elif handle in self.analysis.visits and all(visit.name != handle for visit in self.path.route.visits):
            self._path_name = design.path_of(handle)

    def set_frequency(self, frequency: float) -> None:
        """Set the frequency at which figures are shown, in GHz."""
        self.frequency = frequency
        self._announce()

    def visibility(self, path: str) -> str:
        """Whether a path is `SHOWN`, `DIMMED` or `HIDDEN`.

        An LO path's mirrors hide the signal's, so by default it is dimmed unless it is selected.
        """
        aside = path != self._path_name and self.analysis.path(path).route.backward
        return self._visibility.get(path, DIMMED if aside else SHOWN)

    def paths_that_are(self, state: str) -> set[str]:
        """The names of the paths that have this visibility."""
        return {path.name for path in self.analysis.paths if self.visibility(path.name) == state}

    def set_visibility(self, path: str, state: str) -> None:
        self._visibility[path] = state
        self._announce()

    def set_scan(self, scan: "OpenScan | None") -> None:
        self.scan = scan
        self._announce()

    def set_ghosts(self, designs: Sequence[Design]) -> None:
        """Draw these designs faintly under the open one, for comparison."""
        self.ghosts = [Analysis(design) for design in designs]
        self._announce()

    def put_back_ghosts(self, ghosts: Sequence[Analysis]) -> None:
        self.ghosts = ghosts
        self._announce()

    @property
    def shows_warm(self) -> bool:
        """Whether the ghost is the design's own layout at 20 °C."""
        return any(ghost.warming is not None for ghost in self.ghosts)

    @property
    def ghost_name(self) -> str:
        return "warm, at 20 °C" if self.shows_warm else self.ghosts[0].design.name

    def set_warm_ghost(self, wanted: bool) -> None:
        self.ghosts = [warmed(self.analysis)] if wanted else []
        self._announce()

    def _announce(self) -> None:
        """Bring a warm ghost up to date, and signal that something has changed."""
        if self.shows_warm and not self.dragging and self.ghosts[0].cold is not self.analysis:
            self.ghosts = [warmed(self.analysis)]
        self.changed.emit()
        if not self.dragging:
            self.settled.emit()


def sentence(error: Exception | str) -> str:
    """A refusal as a sentence of its own. Only the program's own first words take a capital."""
    text = str(error)
    first_word = text.split(" ", 1)[0]
    if first_word in _OWN_WORDS:
        text = text[:1].upper() + text[1:]
    return text if text.endswith((".", "?")) else f"{text}."


class _Step(QUndoCommand):
    """One undo step. It keeps designs, not analyses, so that a long history stays small."""

    def __init__(
        self,
        document: Document,
        title: str,
        before: Design,
        after: Analysis,
        selection: str | None,
        merge: bool,
    ) -> None:
        super().__init__(title)
        self.document, self.merge = document, merge
        # Each is a design and the selection in it.
        self.before = (before, document.selection)
        self.after = (after.design, selection)
        self._ready: Analysis | None = after  # spares the first redo a second analysis

    def redo(self) -> None:
        analysis = self._ready or Analysis(self.after[0])
        self._ready = None
        self.document.show(analysis, self.after[1])

    def undo(self) -> None:
        self.document.said.emit("", NEUTRAL)
        self.document.show(Analysis(self.before[0]), self.before[1])

    def id(self) -> int:
        return 1  # Qt tries to merge only steps that have the same id

    def mergeWith(self, other: QUndoCommand) -> bool:
        """Absorb the next step if it repeats this one, so that a key that is held down makes one step."""
        if not (isinstance(other, _Step) and other.merge and other.text() == self.text()):
            return False
        self.after = other.after
        return True
