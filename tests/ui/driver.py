"""Works the editor as a user does: with mouse and key events."""

import time
from contextlib import contextmanager

from PySide6.QtCore import QEvent, QPoint, QPointF, Qt, QTimer
from PySide6.QtGui import QKeySequence, QMouseEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QLineEdit, QProgressDialog

LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


class Driver:
    def __init__(self, qtbot, window):
        self.qtbot, self.window = qtbot, window
        self.document, self.workspace = window.document, window.workspace
        self.unfolded = window.workspace.unfolded

    def view(self, kind):
        """The large view, switched to that kind."""
        viewer = self.workspace.viewer
        if viewer.kind != kind:
            QTest.mouseClick(viewer.switch.buttons[kind], LEFT)
            QApplication.processEvents()
        return viewer.current

    @property
    def folded(self):
        return self.view("Folded")

    @property
    def top(self):
        return self.view("Top")

    @property
    def design(self):
        return self.document.design

    @property
    def message(self):
        return self.workspace.message.note.text()

    def tile(self, title):
        return next(each for each in self.workspace.headline.figures if each.title == title)

    def figure(self, title):
        return self.tile(title).value

    @property
    def is_clear(self):
        """Whether the layout has no finding, and the verdict counts none."""
        note = self.tile("Verdict").note
        return not (self.document.analysis.findings or "error" in note or "warning" in note)

    def listed_findings(self):
        return [self.workspace.findings.item(row).text() for row in range(self.workspace.findings.count())]

    def place(self, name, view=None):
        return (view or self.folded).plane.flat(self.document.analysis.visits[name].position)

    def handle(self, owner, key, view=None):
        view = view or self.folded
        return next(
            view.plane.flat(h.point) for h, _ in view.overlay.handles if (h.owner, h.key) == (owner, key)
        )

    def mouse(self, kind, point, view=None, held=PLAIN, buttons=LEFT):
        view = view or self.folded
        pixel, button = (
            QPointF(*view.mapping.point(point)),
            Qt.MouseButton.NoButton if kind == "Move" else LEFT,
        )
        kind = getattr(QEvent.Type, "MouseMove" if kind == "Move" else f"MouseButton{kind}")
        QApplication.sendEvent(
            view.viewport(),
            QMouseEvent(kind, pixel, view.viewport().mapToGlobal(pixel), button, buttons, held),
        )
        QApplication.processEvents()

    def click(self, point, view=None):
        view = view or self.folded
        QTest.mouseClick(view.viewport(), LEFT, pos=QPoint(*map(round, view.mapping.point(point))))

    @contextmanager
    def dragging(self, start, view=None):
        """Yields a function that moves the mouse. The button is released at the end."""
        self.mouse("Press", start, view)
        yield lambda point, held=PLAIN: self.mouse("Move", point, view, held)
        self.mouse("Release", start, view, buttons=Qt.MouseButton.NoButton)

    def drag(self, start, end, view=None, held=PLAIN):
        self.mouse("Press", start, view)
        self.mouse("Move", end, view, held)
        self.mouse("Release", end, view, buttons=Qt.MouseButton.NoButton)

    def keys(self, sequence):
        if not self.window.isActiveWindow():
            with self.qtbot.waitActive(self.window):
                self.window.activateWindow()
        combination = QKeySequence(sequence)[0]
        QTest.keyClick(
            self.window.focusWidget() or self.window, combination.key(), combination.keyboardModifiers()
        )

    def choose(self, command):
        action = self.window.commands[command]
        assert action.isEnabled()
        action.trigger()

    def select(self, handle):
        tree = self.workspace.parts
        tree.scrollToItem(tree.items_by_handle[handle])
        QTest.mouseClick(
            tree.viewport(), LEFT, pos=tree.visualItemRect(tree.items_by_handle[handle]).center()
        )

    def field(self, name):
        form = self.workspace.inspector.form
        if form.groups[name].rows.isHidden():
            QTest.mouseClick(form.groups[name].heading, LEFT)
            QApplication.processEvents()
        return form.editors[name]

    def enter(self, name, text):
        type_into(self.field(name), text)
        return self.field(name)

    @contextmanager
    def answering(self, *answers):
        """Each answer, a button's text or a function, deals with the next dialog. Yields their texts."""
        waiting, seen, texts, failures = list(answers), [], [], []

        deadline = time.monotonic() + 90

        def answer():
            dialog = QApplication.activeModalWidget()
            if dialog and time.monotonic() > deadline:
                failures.append(AssertionError(f"{dialog.windowTitle()} stayed open"))
                dialog.reject()
            if dialog is None or dialog in seen or isinstance(dialog, QProgressDialog):
                return
            seen.append(dialog)
            texts.append(dialog.text() if hasattr(dialog, "text") else dialog.windowTitle())
            # From a timer of its own, since this one does not fire while an answer opens a further dialog.
            QTimer.singleShot(0, lambda: deal_with(dialog))

        def deal_with(dialog):
            try:
                step = waiting.pop(0)
                step(dialog) if callable(step) else press(dialog, step)
            except BaseException as error:
                failures.append(error)
                dialog.reject()

        timer = QTimer(interval=10)
        timer.timeout.connect(answer)
        timer.start()
        try:
            yield texts
            wait_until(lambda: failures or not (waiting or QApplication.activeModalWidget()))
        finally:
            timer.stop()
        if failures:
            raise failures[0]

    @contextmanager
    def cancelling_progress(self):
        """Presses Cancel once a dialog shows some progress. Yields the per cents that it had reached."""
        shares = []

        def cancel():
            dialog = QApplication.activeModalWidget()
            if isinstance(dialog, QProgressDialog) and dialog.value() > 0 and not shares:
                shares.append(dialog.value())
                press(dialog, "Cancel")

        timer = QTimer(interval=10)
        timer.timeout.connect(cancel)
        timer.start()
        try:
            yield shares
        finally:
            timer.stop()


def wait_until(condition, seconds=60):
    """It sleeps rather than spins, so that background threads get on."""
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        QApplication.processEvents()
        time.sleep(0.005)


def press(dialog, text):
    buttons = dialog.findChildren(QAbstractButton)
    button = next(each for each in buttons if each.text().replace("&", "") == text and each.isVisible())
    assert button.isEnabled()
    QTest.mouseClick(button, LEFT)


def type_into(field, text):
    field.setFocus()
    field.selectAll()
    QTest.keyClick(field, Qt.Key.Key_Delete)
    QTest.keyClicks(field, text) if text.isascii() else field.insert(text)
    QTest.keyClick(field, Qt.Key.Key_Return)


def naming(name):
    """The answer to a dialog that asks for a file or a name."""
    return lambda dialog: type_into(dialog.findChild(QLineEdit), str(name))
