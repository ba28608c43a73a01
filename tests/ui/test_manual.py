"""The manual: its pages as they stand, and its window."""

import re
import shutil
import subprocess
import sys
import tomllib
from functools import cache
from itertools import groupby
from pathlib import Path

import pytest
from PySide6.QtCore import QPoint, Qt, QUrl
from PySide6.QtGui import QColor, QDesktopServices, QImage, QKeySequence, QTextCursor, QTextTable
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from layout_gui.files import manual
from layout_gui.ui import theme
from layout_gui.ui.manual.typesetting import JOINER, Typeset, matches
from tests.ui.driver import LEFT, wait_until

ROOT = manual.folder()
FILLER = "\n\n".join(f"Paragraph {number}, which only takes up room on its page." for number in range(60))
PAGES = {
    "README.md": """# Ours

See [the zebra](docs/zebra.md), [its stripes](docs/zebra.md#black--white-stripes), [the end](#the-end),
[nothing](docs/gone.md) and [a site](https://example.invalid/page).

![The editor](docs/editor.png)

### Woolly

| Page | Topic |
| --- | --- |
| [Yak](docs/yak.md) | Wool |

### Striped

| Page | Topic |
| --- | --- |
| [Zebra](docs/zebra.md) | Stripes |

"""
    + f"{FILLER}\n\n## The end\n\n[Onward](docs/yak.md)\n\n{FILLER}",
    "docs/ant.md": "# Ant\n\n![Its nest](nest.png)",
    "docs/yak.md": """# Yak

A hoof. Run `yak --no-wool` for [home](../README.md).

| A | B | C |
| --- | --- | --- |
| `x\\|y` | | z |

```sh
first   # line
second  # line
```
""",
    "docs/zebra.md": f"# Zebra\n\nOne hoof.\n\n{FILLER}\n\n## Black & `white` stripes\n\nHOOF\n\n{FILLER}",
}


def typeset(file):
    return Typeset(file, QApplication.font(), theme.LIGHT)


@cache
def headings_of(file):
    return set(typeset(file).headings)


def faults_of(file):
    """The links of a page that lead nowhere, or to what an installed copy lacks."""
    settings = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text(encoding="utf-8"))
    shipped = settings["tool"]["hatch"]["build"]["targets"]["wheel"]["force-include"]
    page = typeset(file)
    runs = [run for block in page.blocks() for run in page.runs(block)]
    faults = [run.text for run in runs if run.text.startswith("A picture is missing")]
    links = [run.style.anchorHref() for run in runs if run.style.isAnchor()]
    for url in map(QUrl, dict.fromkeys(links)):
        target = Path(url.toLocalFile())
        if not url.isLocalFile():
            continue
        if not (target.is_file() and (target.suffix == ".md" or manual.is_picture(target))):
            faults.append(f"no page {target.name}")
        elif not any(target.is_relative_to(manual.folder() / each) for each in shipped):
            faults.append(f"{target.name} is not in the wheel")
        elif url.fragment() and url.fragment() not in headings_of(target):
            faults.append(f"no heading {target.name}#{url.fragment()}")
    return faults


@pytest.mark.parametrize("file", [page.file for page in manual.pages()], ids=lambda file: file.name)
def test_every_link_anchor_and_picture_resolves(file):
    assert faults_of(file) == []


@pytest.mark.parametrize("file", [page.file for page in manual.pages()], ids=lambda file: file.name)
def test_no_word_is_lost_in_typesetting(file):
    written = re.sub(r"!\[.*?\]\(.*?\)|\]\(.*?\)|```\w*", " ", file.read_text(encoding="utf-8"))
    text = re.sub("A picture is missing.*", "", typeset(file).toPlainText())
    assert re.findall("[a-z]{2,}", text) == re.findall("[a-z]{2,}", written)


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert [page.title for page in manual.pages()[1:] if f"(docs/{page.file.name})" not in readme] == []


def test_guides_come_first_then_reference_then_the_maintainers_pages():
    groups = [group for group, _ in groupby(page.group for page in manual.pages()[1:])]
    assert groups == ["Guides", "Reference", "For maintainers"]


def test_every_guide_has_a_picture():
    guides = [page for page in manual.pages() if page.group == "Guides"]
    assert [page.title for page in guides if "![" not in manual.read(page.file)] == []


def test_the_editor_starts_without_it():
    code = "import sys, layout_gui.ui.window; sys.exit(any('manual' in name for name in sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0


def test_headings_that_repeat_are_numbered():
    assert manual.anchors(["Fields (CSV, GRD)", "Fit", "Fit"]) == ["fields-csv-grd", "fit", "fit-1"]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """A manual of the tests' own, since the real one's words change."""
    folder = tmp_path / "a folder, #1"
    (folder / "docs").mkdir(parents=True)
    for name, text in PAGES.items():
        (folder / name).write_text(text, encoding="utf-8")
    shutil.copy(ROOT / "docs" / "editor.png", folder / "docs")
    monkeypatch.setattr(manual, "folder", lambda: folder)
    return folder


def press_f1(editor):
    editor.keys("F1")
    wait_until(lambda: QApplication.activeWindow() not in (None, editor.window))
    return QApplication.activeWindow()


@pytest.fixture
def window(folder, editor):
    return press_f1(editor)


def keys(window, *sequences):
    for combination in (QKeySequence(each)[0] for each in sequences):
        QTest.keyClick(window.focusWidget(), combination.key(), combination.keyboardModifiers())


def spot_of(window, words):
    cursor = QTextCursor(window.reader.page)
    cursor.setPosition(matches(window.reader.page, words)[0].selectionStart() + 1)
    return window.reader.cursorRect(cursor).center()


def click(window, words):
    QTest.mouseClick(window.reader.viewport(), LEFT, pos=spot_of(window, words))


def turn_to(window, title):
    tree = window.contents
    item = tree.findItems(title, Qt.MatchFlag.MatchExactly)[0]
    tree.scrollToItem(item)
    QTest.mouseClick(tree.viewport(), LEFT, pos=tree.visualItemRect(item).center())


def listed(window, column=0):
    return [item.text(column) for item in window.items]


def shown(window):
    return window.contents.currentItem().text(0)


def is_at_top(window, words):
    return 0 < spot_of(window, words).y() < 45


def test_the_check_of_links_finds_faults(folder):
    (folder / "other.md").write_text("[a](docs/yak.md#horns) [b](docs/yak.md#yak) [c](other.md)")
    assert faults_of(folder / "other.md") == ["no heading yak.md#horns", "other.md is not in the wheel"]
    assert faults_of(folder / "README.md") == ["no page gone.md"]
    assert faults_of(folder / "docs" / "ant.md") == ["A picture is missing: Its nest"]


def test_f1_opens_it_beside_the_editor_and_keys_stay_in_it(window, editor):
    assert window.windowTitle() == "Overview – layout-gui manual" and not QApplication.activeModalWidget()
    assert listed(window) == ["Overview", "Yak", "Zebra", "Ant"]
    editor.select("M4")
    design = editor.design
    keys(press_f1(editor), "Del", "2", "Down")
    assert editor.design is design and editor.workspace.viewer.kind == "Folded"
    editor.drag(editor.place("M4"), (30, -120))
    assert editor.design is not design and window.isVisible()
    turn_to(window, "Yak")
    keys(press_f1(editor), "Esc")
    assert not window.isVisible() and editor.window.isVisible()
    assert press_f1(editor) is window and shown(window) == "Yak"


def test_groups_have_headings_that_the_mouse_and_the_keys_pass_over(window):
    tree = window.contents
    rows = [tree.topLevelItem(row).text(0) for row in range(tree.topLevelItemCount())]
    assert rows == ["Overview", "Woolly", "Yak", "Striped", "Zebra", "Ant"]
    turn_to(window, "Yak")
    turn_to(window, "Striped")
    assert shown(window) == "Yak"
    tree.setFocus()
    keys(window, "Down")
    assert shown(window) == "Zebra" and window.reader.page.file.name == "zebra.md"


def test_shift_f1_has_the_mouse_and_keys(editor):
    with editor.answering(lambda dialog: dialog.accept()) as texts:
        editor.keys("Shift+F1")
    assert "Shift-drag" in texts[0]


def test_links_lead_to_pages_and_headings_and_back(window):
    assert not window.buttons["back"].isEnabled()
    click(window, "its stripes")
    assert shown(window) == "Zebra" and is_at_top(window, "Black &")
    QTest.mouseClick(window.buttons["back"], LEFT)
    click(window, "the end")
    bar = window.reader.verticalScrollBar()
    assert shown(window) == "Overview" and 45 < spot_of(window, "Onward").y() < 80
    keys(window, "Up")
    left = bar.value()
    click(window, "Onward")
    assert (shown(window), bar.value()) == ("Yak", 0) and not window.buttons["forward"].isEnabled()
    keys(window, "Alt+Left")
    assert (shown(window), bar.value()) == ("Overview", left)
    QTest.mouseClick(window.reader.viewport(), Qt.MouseButton.BackButton)
    assert bar.value() == 0 and not window.buttons["back"].isEnabled()
    keys(window, "Alt+Right", "Alt+Right")
    click(window, "home")
    assert shown(window) == "Overview"


def test_a_missing_page_says_so_and_a_site_goes_to_the_browser(window, monkeypatch):
    opened = []
    monkeypatch.setattr(QDesktopServices, "openUrl", opened.append)
    click(window, "a site")
    assert opened == [QUrl("https://example.invalid/page")] and shown(window) == "Overview"
    click(window, "nothing")
    assert "cannot be read" in window.reader.toPlainText() and not window.contents.selectedItems()
    turn_to(window, "Overview")
    assert window.reader.toPlainText().startswith("Ours")


def test_find_goes_through_every_page(window):
    keys(window, "Ctrl+F")
    QTest.keyClicks(window.focusWidget(), "hoof")
    assert listed(window, 1) == ["", "1", "2", ""] and window.tally.text() == "3 on other pages"
    for key, page, tally in (
        ("Return", "Yak", "1 of 1"),
        ("Return", "Zebra", "1 of 2"),
        ("F3", "Zebra", "2 of 2"),
        ("Return", "Yak", "1 of 1"),
        ("Shift+Return", "Zebra", "2 of 2"),
    ):
        keys(window, key)
        assert (shown(window), window.tally.text()) == (page, f"{tally} on this page")
        match = window.reader.cursorRect(window.reader.found[window.reader.current])
        picture = window.reader.viewport().grab().toImage()
        assert picture.pixelColor(match.topLeft() + QPoint(-3, 1)) == QColor(theme.current().brass)
    QTest.keyClicks(window.focusWidget(), "(.*")
    keys(window, "Return")
    assert window.tally.text() == "Not in the manual"
    keys(window, "Esc")
    assert window.isVisible() and window.tally.text() == "" and not window.reader.extraSelections()


def test_code_is_found_and_copied_as_it_was_written(window):
    turn_to(window, "Yak")
    QTest.keyClicks(window.search, "--no-wool")
    assert window.tally.text() == "1 of 1 on this page"
    window.reader.setFocus()
    keys(window, "Ctrl+A", "Ctrl+C")
    copied = QApplication.clipboard().text()
    assert "yak --no-wool" in copied and "first   # line\nsecond  # line" in copied and JOINER not in copied
    assert spot_of(window, "# line").y() < spot_of(window, "second").y()


def test_a_table_keeps_its_empty_cells_and_its_bars(folder):
    page = typeset(folder / "docs" / "yak.md")
    table = next(each for each in page.rootFrame().childFrames() if isinstance(each, QTextTable))
    cells = [table.cellAt(1, column).firstCursorPosition().block().text() for column in range(3)]
    assert cells == ["x|y", "", "z"]


def test_pictures_follow_the_width_and_the_place_is_kept(window):
    def width_of_picture():
        image = window.reader.viewport().grab().toImage()
        row = spot_of(window, "a site").y() + 100
        inked = [x for x in range(image.width()) if image.pixelColor(x, row) != image.pixelColor(0, row)]
        return inked[-1] - inked[0] + 1

    for width in (700, 900):
        window.resize(width, 600)
        wait_until(lambda width=width: window.reader.geometry().right() == width - 1)
        assert width_of_picture() == pytest.approx(window.reader.viewport().width() - 56, abs=2)
    click(window, "the end")
    before = spot_of(window, "Onward").y()
    window.resize(700, 600)
    wait_until(lambda: window.reader.geometry().right() == 699)
    assert spot_of(window, "Onward").y() == pytest.approx(before, abs=1)


def test_a_click_shows_a_picture_at_its_full_size(window):
    QTest.mouseClick(window.reader.viewport(), LEFT, pos=spot_of(window, "a site") + QPoint(0, 100))
    across = window.reader.horizontalScrollBar()
    assert window.windowTitle().startswith("editor.png") and across.isVisible()
    assert across.maximum() + across.pageStep() >= QImage(str(window.reader.page.file)).width()
    keys(window, "Alt+Left")
    assert shown(window) == "Overview" and not across.isVisible()


def test_it_follows_the_theme_in_place(window, editor):
    click(window, "its stripes")
    for scheme, colours in (("Dark", theme.DARK), ("Light", theme.LIGHT)):
        editor.choose(scheme)
        QApplication.processEvents()
        assert window.reader.page.theme == colours and is_at_top(window, "Black &")
        assert window.reader.grab().toImage().pixelColor(3, 3) == QColor(colours.canvas)
        assert window.contents.grab().toImage().pixelColor(3, 300) == QColor(colours.window)


def test_no_real_page_is_wider_than_the_window(editor):
    window = press_f1(editor)
    window.resize(900, 600)
    wait_until(lambda: window.reader.geometry().right() == 899)
    for title in listed(window):
        turn_to(window, title)
        assert shown(window) == title and not window.reader.horizontalScrollBar().isVisible()
