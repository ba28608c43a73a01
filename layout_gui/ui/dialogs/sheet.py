"""The drawings of the assembly and of each part, with a preview; and the pack of them all."""

from functools import partial
from typing import Any

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QComboBox, QFormLayout, QSpinBox, QWidget

from layout_gui.design import edits
from layout_gui.design.keys import DesignError, keys_of
from layout_gui.design.model import TITLE_BLOCK, TitleBlock
from layout_gui.drawing.sheets.page import PAPERS, SCALES, Page, scale_text
from layout_gui.files import exports
from layout_gui.files.exports import pack, painted
from layout_gui.files.exports.options import PITCH, SURFACE, ExportOptions
from layout_gui.reports import warm_or_cold
from layout_gui.ui.dialogs.base import Dialog
from layout_gui.ui.document import Document, sentence
from layout_gui.ui.fields import Note
from layout_gui.workshop import workpieces

_STATES = {"Warm, at 20 °C": True, "Cold, as it operates": False}
_FORMATS = {"PDF": "pdf", "SVG": "svg", "PNG": "png", "DXF": "dxf", "STEP": "step"}
_POINTS = {"CSV of its surface": "csv"}
_SMALLEST_SCALE = 0.01  # that is offered


class _Drawings(Dialog):
    """A dialog with a preview of drawing sheets. Its outcome is a file's suffix and the `ExportOptions`."""

    def __init__(self, parent: QWidget, title: str, document: Document) -> None:
        super().__init__(parent, title, "Export…", (1240, 760))
        self.document = document
        self.preview = _Paper()
        self.form = QFormLayout()
        self.body.addWidget(self.preview, 1)
        self.body.addLayout(self.form)
        self.pages: list[Page] = []

    def choice(self, title: str, items: dict[str, Any]) -> QComboBox:
        box = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        box.setMinimumContentsLength(18)
        for text, value in items.items():
            box.addItem(text, value)
        box.activated.connect(self.compose)
        self.form.addRow(title, box)
        return box

    def add_rest(self) -> None:
        """Add the rows that follow a subclass's own: the pitch, the sheet on show and the title block."""
        self.pitch = self.field("Pitch of points", PITCH, workpieces.USUAL_PITCH, self.form)
        self.sheet = QSpinBox(minimum=1)
        self.sheet.valueChanged.connect(self._turn)
        self.form.addRow("S&how sheet", self.sheet)
        self.form.addRow(Note("Title block, which is kept in the design", "faint"))
        block = self.document.design.title_block
        for name, spec in keys_of(TitleBlock).items():
            field = self.field(name.capitalize(), spec, getattr(block, name, None), self.form)
            field.accept = partial(self._set, name)
        self.remark = Note(colour="warning")
        self.remark.setFixedWidth(self.fontMetrics().horizontalAdvance("m" * 26))
        self.form.addRow(self.remark)

    def _set(self, name: str, value: str | None) -> str:
        refusal = self.document.edit(
            "Change the title block", partial(edits.set_key, handle=TITLE_BLOCK, name=name, value=value)
        )
        self.compose()
        return refusal

    def chosen(self) -> tuple[str, ExportOptions]:
        """The suffix and the options, as they are set now."""
        raise NotImplementedError

    def drawn(self, options: ExportOptions) -> list[Page]:
        """The pages for the preview."""
        return options.preview(options.subject(self.document.analysis))

    def remarks(self, options: ExportOptions) -> list[str]:
        return warm_or_cold.of(options.subject(self.document.analysis), options.part).caveats

    def compose(self) -> None:
        """Draw the preview and its remarks again."""
        suffix, options = self.chosen()
        try:
            self.pages = self.drawn(options._replace(studies=self.document.studies))
            self.fault.setText(exports.why_no_step() if suffix == "step" else "")
        except DesignError as error:
            self.pages = []
            self.fault.setText(sentence(error))
        self.remark.setText("\n\n".join(self.remarks(options)))
        self.remark.setMinimumHeight(0)
        self.remark.setMinimumHeight(max(self.remark.heightForWidth(self.remark.width()), 0))
        self.ok.setEnabled(not self.fault.text())
        self.sheet.setMaximum(max(len(self.pages), 1))
        self.sheet.setSuffix(f" of {len(self.pages)}")
        self._turn()

    def _turn(self) -> None:
        self.preview.page = self.pages[min(self.sheet.value(), len(self.pages)) - 1] if self.pages else None
        self.preview.update()

    def accept(self) -> None:
        if self.fields_are_sound():
            suffix, options = self.chosen()
            self.outcome = suffix, options._replace(pitch=self.pitch.value)
            super().accept()


class SheetDialog(_Drawings):
    """Asks how to export a drawing of the assembly, or of one part."""

    def __init__(self, parent: QWidget, document: Document, warm: bool, part: str | None = None) -> None:
        """The assembly is first shown as `warm` says. A part is warm until the user says otherwise."""
        super().__init__(parent, "Drawing sheet", document)
        self._warm = {False: warm, True: True}  # by whether a part is chosen
        names = workpieces.names(document.analysis)
        self.part = self.choice("&Of", {"The assembly": None} | {f"{name} alone": name for name in names})
        self.part.setCurrentIndex(max(self.part.findData(part), 0))
        self.state = self.choice("&Dimensions", _STATES)
        self.paper = self.choice("&Paper", {"Automatic": None} | {name: name for name in PAPERS})
        scales = {scale_text(scale): scale for scale in SCALES if scale >= _SMALLEST_SCALE}
        self.scale = self.choice("&Scale", {"Largest that fits": None} | scales)
        self.format = self.choice("&Format", _FORMATS)
        self.add_rest()
        self._is_part: bool | None = None
        self.compose()

    def chosen(self) -> tuple[str, ExportOptions]:
        part = self.part.currentData()
        if (part is not None) != self._is_part:
            self._is_part = part is not None
            self.state.setCurrentIndex(self.state.findData(self._warm[self._is_part]))
            for text, suffix in _POINTS.items():
                if part:
                    self.format.addItem(text, suffix)
                else:
                    self.format.removeItem(len(_FORMATS))
        warm = self._warm[part is not None] = self.state.currentData()
        self.form.setRowVisible(self.pitch, self.format.currentData() == "csv")
        options = ExportOptions(self.paper.currentData(), self.scale.currentData(), self.document.frequency)
        return self.format.currentData(), options._replace(
            warm=warm, part=part, table=SURFACE if part else options.table
        )


class PackDialog(_Drawings):
    """Asks how to export the pack for a workshop, and shows all its sheets."""

    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent, "Export pack", document)
        self.state = self.choice("&Dimensions", _STATES)
        self.paper = self.choice("&Paper", {"Automatic": None} | {name: name for name in PAPERS})
        self.format = self.choice("&As", {"A zip file": "zip", "A folder": ""})
        self.add_rest()
        self.compose()

    def chosen(self) -> tuple[str, ExportOptions]:
        options = ExportOptions(
            self.paper.currentData(), None, self.document.frequency, warm=self.state.currentData()
        )
        return self.format.currentData(), options

    def drawn(self, options: ExportOptions) -> list[Page]:
        return options.all_sheets(options.subject(self.document.analysis))

    def remarks(self, options: ExportOptions) -> list[str]:
        lines = [*pack.cautions(self.document.analysis, self.document.studies), *super().remarks(options)]
        if lack := exports.why_no_step():
            lines.append(f"The pack will have no STEP files. {lack}.")
        return lines


class _Paper(QWidget):
    """Shows one page, as large as fits."""

    page: Page | None = None

    def paintEvent(self, event: QPaintEvent) -> None:
        if (page := self.page) is None:
            return
        scale = min(self.width() / page.width, self.height() / page.height)
        with QPainter(self) as painter:
            painter.translate(
                (self.width() - page.width * scale) / 2, (self.height() - page.height * scale) / 2
            )
            painter.fillRect(QRectF(0, 0, page.width * scale, page.height * scale), Qt.GlobalColor.white)
            painted.paint(page, painter, scale)
