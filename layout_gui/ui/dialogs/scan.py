"""What has to be said of a scan's file: to lay it in the design, or to make it a feed."""

import os
from collections.abc import Mapping
from dataclasses import replace
from functools import partial, reduce
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QGroupBox, QPushButton, QWidget

from layout_gui.design import edits, twins
from layout_gui.design.elements import PatternFeed
from layout_gui.design.keys import DesignError, Key, keys_of
from layout_gui.measurement import scan_plane
from layout_gui.reports.formats import trimmed
from layout_gui.scans import reading
from layout_gui.scans.figures import Figures, Secondary
from layout_gui.scans.scan import DEGREES, UNITS, Given, MissingScanOption, Scan
from layout_gui.ui import prompts
from layout_gui.ui.background import Cancelled, wait_for
from layout_gui.ui.dialogs.base import Dialog
from layout_gui.ui.document import Document, sentence
from layout_gui.ui.open_scan import OpenScan

_KEYS = keys_of(PatternFeed)


def _choice(
    form: QFormLayout, name: str, items: Mapping[str, str | None], chosen: str | None = None
) -> QComboBox:
    """A combo box in a new row of a form. `items` gives the value for each text."""
    box = QComboBox()
    box.setAccessibleName(name)
    for text, value in items.items():
        box.addItem(text, value)
    box.setCurrentIndex(max(box.findData(chosen), 0))
    form.addRow(name, box)
    return box


class _Reading(Dialog):
    """A dialog that asks how to read a scan's file.

    `found` is what the file gave when nothing was said of it.
    """

    def __init__(
        self,
        parent: QWidget,
        document: Document,
        file: str,
        found: Scan | MissingScanOption,
        given: Given,
        verb: str,
    ) -> None:
        super().__init__(parent, os.path.basename(file), verb)
        self.document, self.file, self.found = document, file, found
        self.wanted = found.wanted if isinstance(found, MissingScanOption) else []
        form = self.reading = self.group("The file")
        units = {"degrees: a far field" if unit == DEGREES else unit: unit for unit in UNITS}
        unset = "choose…" if "unit" in self.wanted else "as the file says"
        self.unit = _choice(form, "Unit", {unset: None} | units, given.unit)
        own = trimmed(found.frequency) if isinstance(found, Scan) else "as the file says"
        frequency = self.field("Frequency", _KEYS["frequency"], given.frequency, form)
        frequency.setPlaceholderText("needed" if "frequency" in self.wanted else own)
        self.field("Set", _KEYS["set"], given.number, form).setPlaceholderText("the first")
        self.conjugate = QCheckBox("Other sign of phase")
        self.conjugate.setChecked(given.conjugate)
        self.conjugate.setToolTip("For a receiver on the other sideband, whose phase grows along the beam")
        form.addRow(self.conjugate)
        self.setMinimumWidth(680)

    def group(self, title: str) -> QFormLayout:
        """The form of a new titled box, to the right of those that are there."""
        box = QGroupBox(title)
        self.body.addWidget(box, 1)
        return QFormLayout(box)

    def accept(self) -> None:
        if not self.fields_are_sound():
            return
        frequency, number = (self.fields[name].value for name in ("Frequency", "Set"))
        given = Given(
            frequency, self.unit.currentData(), self.conjugate.isChecked(), number and round(number)
        )
        try:
            if lacking := [name for name in self.wanted if getattr(given, name) is None]:
                raise MissingScanOption(lacking)
            self.outcome = wait_for(self, "Reading the scan…", self.job(given))
        except DesignError as error:
            self.fault.setText(sentence(str(error).replace(f"{self.file}: ", "")))
        except Cancelled:
            pass
        else:
            super().accept()

    def job(self, given: Given) -> Any:
        """A function of the progress, for another thread, that gives the outcome."""
        raise NotImplementedError


class ScanDialog(_Reading):
    """Asks how to read a scan and where it was taken. Its outcome is an `OpenScan`."""

    def __init__(
        self,
        parent: QWidget,
        document: Document,
        file: str,
        found: Scan | MissingScanOption,
        old: OpenScan | None,
    ) -> None:
        super().__init__(parent, document, file, found, old.given if old else Given(), "Open")
        path = document.path
        self.cross = old and old.cross
        self.cross_button = QPushButton(autoDefault=False)
        self.cross_button.clicked.connect(self._choose_cross)
        self._name_cross()
        self.reading.addRow("Cross-polar", self.cross_button)
        if old:
            placement = old.placement
        else:
            placement = scan_plane.ScanPlacement(found.place if isinstance(found, Scan) else None)
        form = self.group("Where it was taken")
        focus = {"the telescope's focus": None} if path.route.telescope else {}
        self.at = _choice(form, "At", focus | {name: name for name in scan_plane.places(path)}, placement.at)
        rows: tuple[tuple[str, Key, float], ...] = (
            ("Ahead of that", scan_plane.AHEAD, placement.ahead),
            ("Chief ray at x", scan_plane.ORIGIN, placement.origin[0]),
            ("Chief ray at y", scan_plane.ORIGIN, placement.origin[1]),
            ("Scanner's roll", scan_plane.ROLL, placement.roll),
            (
                "Secondary",
                scan_plane.HALF_ANGLE,
                old.figures.half_angle if old else round(scan_plane.half_angle(path), 4),
            ),
        )
        for name, spec, value in rows:
            self.field(name, spec, value, form)
        aimed = old and old.figures.toward == placement.toward
        for name, value in zip(("Toward azimuth", "Toward elevation"), placement.toward, strict=True):
            field = self.field(name, replace(scan_plane.TOWARD, default=None), value if aimed else None, form)
            field.setPlaceholderText("(0)")
        self.centred = QCheckBox("Origin and direction not known: centre on the beam")
        self.centred.setChecked(placement.centred)
        form.addRow(self.centred)

    def _name_cross(self) -> None:
        name = self.fontMetrics().elidedText(
            os.path.basename(self.cross or ""), Qt.TextElideMode.ElideLeft, 110
        )
        self.cross_button.setText(f"Drop {name.replace('&', '&&')}" if name else "Choose a file…")

    def _choose_cross(self) -> None:
        """Drop the cross-polar file if there is one, and otherwise ask for one."""
        if self.cross:
            self.cross = None
        else:
            self.cross = prompts.scan_file(self, "The cross-polar scan", os.path.dirname(self.file))
        self._name_cross()

    def job(self, given: Given) -> Any:
        values = {name: field.value for name, field in self.fields.items()}
        angles = values["Toward azimuth"], values["Toward elevation"]
        toward = (angles[0] or 0.0, angles[1] or 0.0)
        origin = (values["Chief ray at x"], values["Chief ray at y"])
        placement = scan_plane.ScanPlacement(
            self.at.currentData(),
            values["Ahead of that"],
            origin,
            toward,
            values["Scanner's roll"],
            self.centred.isChecked(),
        )
        secondary = Secondary(values["Secondary"], None if angles == (None, None) else toward)
        file = self.file
        cross = self.cross or None
        path = self.document.path.name
        return lambda _: OpenScan(
            file, cross, given, Figures(reading.read(file, given, cross), secondary), placement, path
        )


class PatternDialog(_Reading):
    """Asks how to read a horn's pattern. Its outcome is the design with that as the path's feed."""

    def __init__(
        self, parent: QWidget, document: Document, file: str, found: Scan | MissingScanOption
    ) -> None:
        super().__init__(parent, document, file, found, Given(), "Use as the feed")
        self.feed = document.path.route.feed.name
        form = self.group("The horn")
        self.field("Ahead of its aperture", _KEYS["ahead"], 0.0, form)
        pairs = (pair for _, pairs in twins.twin_pairs(document.design) for pair in pairs)
        self.twins = [
            other.name for pair in pairs for one, other in (pair, pair[::-1]) if one.name == self.feed
        ]
        self.shared = QCheckBox(f"For its twin too: {', '.join(self.twins)}".replace("&", "&&"))
        self.shared.setChecked(True)
        if self.twins:
            form.addRow(self.shared)
        self.e_plane = _choice(
            form, "Electric field along", {"as the file says, or x": None, "x": "x", "y": "y"}
        )

    def job(self, given: Given) -> Any:
        design = self.document.design
        names = [self.feed, *(self.twins if self.shared.isChecked() else ())]
        keys: dict[str, Any] = {
            "file": self.file,
            "frequency": given.frequency,
            "unit": given.unit,
            "set": given.number,
            "conjugate": given.conjugate,
            "e_plane": self.e_plane.currentData(),
            "ahead": self.fields["Ahead of its aperture"].value,
        }
        return lambda _: reduce(partial(edits.with_pattern, **keys), names, design)
