"""From a band, a horn and a cartridge to a matched two-mirror layout."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QWidget

from layout_gui.design.alma import BANDS
from layout_gui.design.elements import KINDS, CorrugatedHorn, Horn
from layout_gui.design.keys import DesignError, keys_of
from layout_gui.design.mechanics import Cartridge
from layout_gui.design.model import Design, Entry
from layout_gui.solve.templates import new_designs
from layout_gui.ui.background import Cancelled, wait_for
from layout_gui.ui.dialogs.base import Dialog
from layout_gui.ui.document import sentence
from layout_gui.ui.fields import Note

_HORNS = [kind for kind in KINDS.values() if issubclass(kind, Horn)]
_FIRST_BAND = 6  # the index in BANDS of the one that is offered first
_OF_A_CARTRIDGE = ("Cartridge diameter", "Cartridge floor", "Window x", "Tilt of the ray")
# What each makes of a layout in a cartridge, which serves to keep it compact.
_CRYOSTATS: dict[str, Callable[[Design], Design]] = {
    "Cartridge, with a window on top": lambda design: design,
    "Box dewar, with a side window": lambda design: new_designs.in_a_box(new_designs.in_the_open(design)),
    "None": new_designs.in_the_open,
}


class NewDesignDialog(Dialog):
    """Asks for a band, a horn and a cryostat. Its outcome is a matched design."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, "New design", "Create")
        self.setMinimumWidth(480)
        form = QFormLayout()
        self.body.addLayout(form)
        form.addRow(
            Note(
                "Two mirrors are laid out behind a window and two shields, and matched to ALMA's antenna. "
                "Everything can be changed afterward.",
                "faint",
            )
        )
        self.band, self.horn, self.cryostat = QComboBox(), QComboBox(), QComboBox()
        self.cryostat.addItems(list(_CRYOSTATS))
        self.band.addItems([f"ALMA band {band.number}" for band in BANDS])
        self.horn.addItems([kind.title for kind in _HORNS])
        self._kind = _HORNS[0]
        form.addRow("Start from", self.band)
        self.field("Name", keys_of(Design)["name"], "", form)
        self.field("Frequencies", keys_of(Design)["frequencies"], (), form)
        form.addRow("Horn", self.horn)
        self.both = QCheckBox("&Both polarisations, with a wire grid")
        form.addRow("", self.both)
        for name, kind, key in (
            ("Aperture", CorrugatedHorn, "diameter"),
            ("Slant length", CorrugatedHorn, "diameter"),
            ("Mixer block", CorrugatedHorn, "wall"),
            ("Cartridge diameter", Cartridge, "diameter"),
            ("Cartridge floor", Cartridge, "floor"),
            ("Window x", Entry, "x"),
            ("Tilt of the ray", Entry, "tilt"),
        ):
            if name == _OF_A_CARTRIDGE[0]:
                form.addRow("Cryostat", self.cryostat)
            self.field(name, keys_of(kind)[key], 0.0, form).setToolTip("")
        self.cryostat.currentIndexChanged.connect(lambda index: self._show_cartridge(form, index == 0))
        self.fields["Mixer block"].setToolTip("The side of the cube behind the horn; 0 for none")
        self.band.setCurrentIndex(_FIRST_BAND)
        self._fill()
        self.band.currentIndexChanged.connect(self._fill)
        self.horn.currentIndexChanged.connect(self._swap_horn)

    def _show_cartridge(self, form: QFormLayout, shown: bool) -> None:
        for name in _OF_A_CARTRIDGE:
            form.setRowVisible(self.fields[name], shown)
            self.fields[name].setEnabled(shown)

    def _fill(self) -> None:
        """Fill every field with the usual value for the chosen band and horn."""
        band = BANDS[self.band.currentIndex()]
        aperture, slant = new_designs.usual_horn(_HORNS[self.horn.currentIndex()], band.frequencies[1])
        values = (
            f"New band {band.number}", band.frequencies, aperture, slant, new_designs.USUAL_BLOCK,
            band.cartridge_diameter, new_designs.USUAL_FLOOR, band.window_x, round(band.tilt, 3),
        )  # fmt: skip
        for field, value in zip(self.fields.values(), values, strict=True):
            field.set_value(value, insist=True)

    def _swap_horn(self, index: int) -> None:
        """Scale the aperture, so that the newly chosen kind of horn gives the same beam."""
        field = self.fields["Aperture"]
        before = self._kind
        self._kind = _HORNS[index]
        field.set_value(round(field.value * before.w_per_size / self._kind.w_per_size, 3))

    def _design(self) -> Design:
        """The design that the fields describe. Raises `DesignError` or `Cancelled`."""
        values = {name: field.value for name, field in self.fields.items()}
        kind = _HORNS[self.horn.currentIndex()]
        aperture = values["Aperture"]
        sizes: dict[str, Any] = kind.sizes_for(aperture * kind.w_per_size) | {kind.size_key: aperture}
        horn = kind(
            name="horn",
            distance=values["Slant length"],
            slant_length=values["Slant length"],
            block=values["Mixer block"] or None,
            **sizes,
        )
        job = partial(
            new_designs.two_mirrors,
            values["Name"],
            values["Frequencies"],
            horn,
            Cartridge(diameter=values["Cartridge diameter"], floor=values["Cartridge floor"]),
            values["Window x"],
            values["Tilt of the ray"],
        )
        design = wait_for(self, "Laying out the mirrors…", job)
        if self.both.isChecked():
            design = wait_for(self, "Placing the grid…", partial(new_designs.with_both_polarisations, design))
        return _CRYOSTATS[self.cryostat.currentText()](design)

    def accept(self) -> None:
        if not self.fields_are_sound():
            return
        try:
            self.outcome = self._design()
        except DesignError as error:
            self.fault.setText(sentence(error))
        except Cancelled:
            return
        else:
            super().accept()
