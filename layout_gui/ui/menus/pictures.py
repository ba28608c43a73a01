"""Pictures, and the fields of physical optics, to the clipboard or to a file."""

import re
from functools import partial

from PySide6.QtCore import QBuffer
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication, QWidget

from layout_gui.diffraction.result import PhysicalOptics
from layout_gui.files.atomic import write_atomically
from layout_gui.reports.tiles import GOOD
from layout_gui.ui.menus.commands import Commands
from layout_gui.ui.menus.file import FileMenu
from layout_gui.ui.panels.field_sheets import place_of
from layout_gui.ui.workspace import Workspace

_SHARPNESS = 3  # pixels of a picture for one of the screen, which makes it fit to print


def picture_of(widget: QWidget) -> QImage:
    """An image of a widget, sharp enough to print."""
    image = QImage(widget.size() * _SHARPNESS, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(_SHARPNESS)
    widget.render(image)
    return image


def write_picture(image: QImage, path: str, **_: object) -> list[str]:
    """Write a PNG file, in the manner of an export for `FileMenu.write`. It has no notes."""
    buffer = QBuffer()
    image.save(buffer, "PNG")  # type: ignore[call-overload]
    write_atomically(path, bytes(buffer.data().data()))
    return []


class PictureCommands:
    """The commands that copy or save a view, a sheet of physical optics, or its field."""

    def __init__(self, commands: Commands, files: FileMenu, workspace: Workspace) -> None:
        self.files = files
        self.page = workspace.tabs.physical
        self.true_field = workspace.true_field
        self.workspace = workspace
        menu, add = self.page.menu, commands.add
        menu.setTitle("P&hysical optics")
        add(menu, "&Copy the picture", self.copy, when=lambda: self.page.has_picture)
        add(menu, "&Save the picture…", self.save, when=lambda: self.page.has_picture)
        menu.addSeparator()
        for text, suffix in (("Field as CS&V…", "csv"), ("Field as a &GRASP grid…", "grd")):
            add(menu, text, partial(self.export_field, suffix), when=self._physical_optics)
        menu.aboutToShow.connect(commands.refresh)
        self.true_field.arrived.connect(commands.refresh)
        files.exports.addSeparator()
        add(files.exports, "Picture of the &view…", self.save_view, "Ctrl+Shift+P")
        files.exports.addMenu(menu)

    def _physical_optics(self) -> PhysicalOptics | None:
        outcome = self.true_field.selected.outcome
        return outcome if isinstance(outcome, PhysicalOptics) else None

    def copy(self) -> None:
        QApplication.clipboard().setImage(picture_of(self.page.picture))
        self.true_field.document.said.emit("The picture is on the clipboard.", GOOD)

    def save(self) -> None:
        ending = f"-{self.page.sheet.title.lower()}"
        self.files.write("png", ending, partial(write_picture, picture_of(self.page.picture)))

    def save_view(self) -> None:
        from layout_gui.ui.dialogs.picture import PictureDialog

        view = self.workspace.active
        if size := PictureDialog(self.workspace, view.overlay.area.size().toSize()).result_of_run():
            self.files.write("png", f"-{view.plane.name.lower()}", partial(write_picture, view.image(size)))

    def export_field(self, suffix: str) -> None:
        from layout_gui.files.exports.fields import export_field

        document = self.true_field.document
        if optics := self._physical_optics():
            place = place_of(document.selection, optics)
            ending = "-" + re.sub(r"\W+", "-", f"field at {place}")
            self.files.write(suffix, ending, partial(export_field, document.path, optics, place))
