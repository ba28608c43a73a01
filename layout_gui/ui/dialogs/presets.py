"""The picker of presets, grouped by telescope and band."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QTreeWidget, QTreeWidgetItem, QWidget

from layout_gui.analysis.result import Analysis
from layout_gui.drawing.views import folded
from layout_gui.files import presets
from layout_gui.geometry.views import FOLDED
from layout_gui.reports import headline
from layout_gui.reports.formats import trimmed
from layout_gui.ui.dialogs.base import Dialog, Preview
from layout_gui.ui.fields import Note
from layout_gui.verdict.judging import Verdict

_NAME = Qt.ItemDataRole.UserRole


class PresetDialog(Dialog):
    """Lists the presets, with a preview of each. Its outcome is the chosen one's name."""

    def __init__(self, parent: QWidget, title: str) -> None:
        super().__init__(parent, title, "Choose", (1020, 620))
        self.tree, self.preview, self.about = QTreeWidget(), Preview(), Note()
        self.tree.setHeaderHidden(True)
        self.tree.setAccessibleName("Presets")
        self.about.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.about.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.body.addWidget(self.tree, 6)
        self.body.addWidget(self.preview, 6)
        self.body.addWidget(self.about, 4)
        groups: dict[tuple[str, ...], QTreeWidgetItem] = {}
        self.items_by_name = {}
        for name in presets.names():
            group = tuple(filter(None, presets.group_of(name)))
            for key in (group[:1], group):
                if key not in groups:
                    groups[key] = _heading(groups.get(key[:-1], self.tree), key[-1])
            item = self.items_by_name[name] = QTreeWidgetItem(groups[group], [presets.read_preset(name).name])
            item.setData(0, _NAME, name)
        self.tree.expandAll()
        self.tree.currentItemChanged.connect(self._show)
        self.tree.itemDoubleClicked.connect(self.ok.click)
        self.tree.setCurrentItem(self.items_by_name[presets.FIRST_PRESET])

    def _show(self, item: QTreeWidgetItem) -> None:
        name = self.outcome = item.data(0, _NAME)
        self.ok.setEnabled(bool(name))
        if not name:
            return
        design = presets.read_preset(name)
        analysis, frequency = Analysis(design), design.shaping_frequency
        self.preview.show_picture(folded.draw(analysis, FOLDED, frequency), name, list(design.chains()))
        tiles = headline.figures(Verdict(analysis), frequency)
        live = (tiles.clearance, tiles.cross_polar, tiles.match, tiles.loss)
        figures = "\n".join(f"{tile.title}: {tile.value}" for tile in live)
        self.about.setText(
            f"{design.name}\n{', '.join(map(trimmed, design.frequencies))} GHz\n\nSource\n{design.source}\n\n"
            f"Assumed, and notes\n{design.notes or 'Nothing'}\n\n{figures}"
        )


def _heading(parent: QTreeWidget | QTreeWidgetItem, text: str) -> QTreeWidgetItem:
    item = QTreeWidgetItem(parent, [text])
    font = item.font(0)
    font.setBold(True)
    item.setFont(0, font)
    return item
