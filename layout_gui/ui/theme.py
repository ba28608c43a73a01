"""Colours and icons, light and dark. Widgets ask for them whenever the application's palette changes."""

from functools import cache

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPalette, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication

from layout_gui.drawing.palette import DARK, LIGHT, Theme
from layout_gui.files.presets import resources

SCHEMES = ("System", "Light", "Dark")


def current() -> Theme:
    """The theme that goes with the application's palette."""
    return DARK if QApplication.palette().window().color().lightness() < 128 else LIGHT


def apply(scheme: str) -> None:
    """Give the application the palette of one of the `SCHEMES`."""
    system_is_dark = QApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    theme = DARK if scheme == "Dark" or (scheme == "System" and system_is_dark) else LIGHT
    palette = QPalette(QColor(theme.window), QColor(theme.window))
    role = QPalette.ColorRole
    texts = (role.WindowText, role.Text, role.ButtonText)
    for roles, colour in (
        ((*texts, role.HighlightedText, role.ToolTipText), theme.text),
        ((role.Base, role.ToolTipBase), theme.canvas),
        ((role.AlternateBase,), theme.stripe),
        ((role.Highlight,), theme.selected),
        ((role.Link, role.Accent), theme.accent),
        ((role.PlaceholderText,), theme.faint),
        ((role.Mid,), theme.rule),
    ):
        for colour_role in roles:
            palette.setColor(colour_role, QColor(colour))
    for colour_role in texts:
        palette.setColor(QPalette.ColorGroup.Disabled, colour_role, colour_of(theme.faint, 0.75))
    if QApplication.style().objectName() != "fusion":
        QApplication.setStyle("Fusion")
    QApplication.setPalette(palette)


@cache
def colour_of(name: str, opacity: float = 1.0) -> QColor:
    colour = QColor(name)
    colour.setAlphaF(opacity)
    return colour


def icon(name: str, colour: str | None = None) -> QIcon:
    """An icon from the resources, in a colour that is by default that of text."""
    return _icon(name, colour or current().text)


def action_icon(name: str) -> QIcon:
    """An icon that takes the accent while its action is checked, which a dark button hardly shows."""
    both_states = QIcon(icon(name))
    lit = icon(name, current().accent)
    for size in lit.availableSizes():
        both_states.addPixmap(lit.pixmap(size, 1.0), state=QIcon.State.On)
    return both_states


def status_icon(status: str) -> QIcon:
    return _icon(status, current().status(status))


@cache
def _icon(name: str, colour: str) -> QIcon:
    drawing = (resources() / "icons" / f"{name}.svg").read_bytes().replace(b"currentColor", colour.encode())
    renderer, rendered = QSvgRenderer(drawing), QIcon()
    for size in (20, 40, 128 if name == "layout-gui" else 64):
        pixmap = QPixmap(size, size)
        pixmap.fill(Qt.GlobalColor.transparent)
        with QPainter(pixmap) as painter:
            renderer.render(painter)
        rendered.addPixmap(pixmap)
    return rendered
