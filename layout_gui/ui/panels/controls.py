"""The toolbar's choice of frequency and configuration, and the line of hints and messages."""

from dataclasses import replace

from PySide6.QtCore import QEvent, QSignalBlocker, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLabel, QSizePolicy, QSlider, QWidget

from layout_gui.analysis.figures.sweep import band_of
from layout_gui.analysis.finding import ERROR
from layout_gui.design import configurations
from layout_gui.design.keys import keys_of
from layout_gui.design.model import Design
from layout_gui.reports.tiles import NEUTRAL
from layout_gui.ui import theme
from layout_gui.ui.document import Document
from layout_gui.ui.fields import InputField, Note

HINT = (
    "Drag a mirror or the horn. Round handles set bends, and square ones sizes. "
    "Shift-drag carries what follows; Esc cancels."
)
MEETING_HINT = "You can still drag parts. Page Up and Page Down step through the configurations; Esc leaves."
_STEPS = 200  # of the slider, across the band
_SNAP = 0.6  # steps within which the slider takes one of the design's own frequencies


class FrequencyControl(QWidget):
    """A slider across the band and a field, which set the frequency on show."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        spec = replace(keys_of(Design)["frequencies"], form="number", name="frequency")
        self.field = InputField(
            replace(spec, help="At which the figures and the w contour are shown"),
            accept=document.set_frequency,
        )
        self.field.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 9))
        self.field.marked.connect(lambda fault: document.said.emit(fault, ERROR))
        self.unit = Note("GHz", wrap=False)
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setMaximum(_STEPS)
        self.slider.setPageStep(_STEPS // 2)
        self.slider.setFixedWidth(110)
        self.slider.setAccessibleName("Frequency within the band")
        self.slider.setToolTip("From one edge of the band to the other")
        self.slider.valueChanged.connect(self._slid)
        row = QHBoxLayout(self)
        row.setContentsMargins(6, 0, 6, 0)
        for widget in (self.slider, self.field, self.unit):
            row.addWidget(widget)
        document.settled.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        low, high = band_of(self.document.design.frequencies)
        self.field.set_value(self.document.frequency)
        self.unit.setText("GHz" if low <= self.document.frequency <= high else "GHz, out of band")
        share = (self.document.frequency - low) / (high - low)
        with QSignalBlocker(self.slider):
            self.slider.setValue(round(_STEPS * min(max(share, 0), 1)))

    def _slid(self, step: int) -> None:
        listed = self.document.design.frequencies
        low, high = band_of(listed)
        frequency = low + (high - low) * step / _STEPS
        named = (each for each in listed if abs(each - frequency) < _SNAP * (high - low) / _STEPS)
        self.document.set_frequency(next(named, float(f"{frequency:.5g}")))


class ConfigurationChoice(QComboBox):
    """The list from which the live configuration is chosen."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.setAccessibleName("Configuration")
        self.setToolTip("The live configuration. Page Up and Page Down step through them")
        self.setMinimumContentsLength(12)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.textActivated.connect(document.switch)
        document.settled.connect(self.refresh)

    def refresh(self) -> None:
        design = self.document.design
        names = [each.name for each in design.configurations]
        if names != [self.itemText(index) for index in range(self.count())]:
            self.clear()
            self.addItems(names)
        self.setCurrentText(configurations.live_name(design) or "")


class MessageLine(QWidget):
    """The last message, or else a hint. In a meeting, where no list shows them, the worst finding instead."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.meeting = False
        self._said = ("", NEUTRAL)  # the last message, and its status
        self.icon = QLabel()
        self.note = Note(HINT, wrap=False)
        self.status = NEUTRAL  # that the icon shows
        # In no layout, since each new text would lay the whole window out again in the middle of a drag.
        for widget in (self.icon, self.note):
            widget.setParent(self)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self._show_icon()
        document.said.connect(self.say)
        document.changed.connect(self._follow)

    def set_meeting(self, meeting: bool, weight: float) -> None:
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * weight)
        self.note.setFont(font)
        self.meeting = meeting
        self.say("", NEUTRAL)
        self._show_icon()

    def say(self, message: str, status: str) -> None:
        self._said = message, status
        self._follow()

    def _follow(self) -> None:
        findings = self.document.analysis.findings
        message, status = self._said
        if self.meeting and findings and (status == NEUTRAL or not message):
            self._show(findings[0].message, findings[0].severity)
        elif message:
            self._show(message, status)
        else:
            self._show(MEETING_HINT if self.meeting else HINT, NEUTRAL)

    def _show(self, message: str, status: str) -> None:
        self.note.setText(message)
        if status != self.status:
            self.status = status
            self._show_icon()

    def _show_icon(self) -> None:
        self.icon.setPixmap(theme.status_icon(self.status).pixmap(self.note.fontMetrics().height()))
        self.setFixedHeight(self.note.fontMetrics().height() + 6)
        self._place()

    def _place(self) -> None:
        side = self.note.fontMetrics().height()
        self.icon.setGeometry(8, 3, side, side)
        self.note.setGeometry(side + 14, 3, self.width() - side - 22, side)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._place()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._show_icon()
