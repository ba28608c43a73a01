"""Questions and messages in small dialogs. Their text is always plain."""

import traceback
from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QFileDialog, QMessageBox, QWidget

import layout_gui
from layout_gui.files.atomic import explain
from layout_gui.runtime import diagnostics
from layout_gui.scans.scan import SUFFIXES
from layout_gui.ui.document import sentence

CANCEL = "Cancel"


def _box(parent: QWidget | None, icon: QMessageBox.Icon, text: str) -> QMessageBox:
    box = QMessageBox(icon, "layout-gui", text, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return box


def ask(parent: QWidget, question: str, answers: Sequence[str], escape: str = CANCEL) -> str:
    """The answer that the user chooses, or `escape`, which is a button too. The first is the default."""
    box, role = _box(parent, QMessageBox.Icon.Question, question), QMessageBox.ButtonRole
    buttons = {
        text: box.addButton(text, role.ActionRole if n else role.AcceptRole) for n, text in enumerate(answers)
    }
    box.setEscapeButton(box.addButton(escape, role.RejectRole))
    box.setDefaultButton(buttons[answers[0]])
    box.exec()
    box.deleteLater()
    return next((text for text, button in buttons.items() if button is box.clickedButton()), escape)


def tell(parent: QWidget, text: str, icon: QMessageBox.Icon = QMessageBox.Icon.Information) -> None:
    box = _box(parent, icon, text)
    box.exec()
    box.deleteLater()


def scan_file(parent: QWidget, title: str, folder: str) -> str:
    """The path of the scan that the user chooses, or an empty string."""
    patterns = " ".join(f"*{suffix} *{suffix.upper()}" for suffix in SUFFIXES)
    return QFileDialog.getOpenFileName(parent, title, folder, f"Scans ({patterns});;All files (*)")[0]


def refuse(parent: QWidget, error: Exception, consequence: str = "") -> None:
    """Show an error in a warning box, followed by what it means for the user's work."""
    cause = explain(error) if isinstance(error, OSError) else sentence(error)
    tell(parent, f"{cause}\n\n{consequence}".strip(), QMessageBox.Icon.Warning)


def fault_box(parent: QWidget | None, error: BaseException) -> QMessageBox:
    """A message box for an unexpected exception, with a traceback that can be copied."""
    details = f"layout-gui {layout_gui.__version__}\n{''.join(traceback.format_exception(error))}"
    text = f"Something went wrong inside the program: {error!r:.300}"
    if isinstance(error, ImportError):
        lack = diagnostics.missing_library(error)
        text = lack[0].upper() + lack[1:]
    text += "\n\nYour design is still open, and can be saved."
    box = _box(parent, QMessageBox.Icon.Critical, text)
    box.setDetailedText(details)
    copy = box.addButton("Copy details", QMessageBox.ButtonRole.ActionRole)
    copy.clicked.disconnect()  # so that the dialog stays open
    copy.clicked.connect(lambda: QApplication.clipboard().setText(details))
    box.setEscapeButton(box.addButton(QMessageBox.StandardButton.Close))
    return box
