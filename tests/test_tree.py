"""The tree stays one that a newcomer can find a way in."""

import ast
import re
from collections import Counter

from tests.helpers import ROOT

PACKAGE = ROOT / "layout_gui"
MODULES = sorted(PACKAGE.rglob("*.py"))
MOST_MODULES = 21


def test_no_folder_is_crowded_and_each_says_what_belongs_in_it():
    counts = Counter(module.parent for module in MODULES if module.name != "__init__.py")
    assert {folder: count for folder, count in counts.items() if count > MOST_MODULES} == {}
    heads = {folder: ast.parse((folder / "__init__.py").read_text("utf-8")) for folder in counts}
    assert [folder for folder, head in heads.items() if not ast.get_docstring(head)] == []


def test_a_public_class_name_has_one_meaning():
    names = Counter(
        name
        for module in MODULES
        for name in re.findall(r"^class ([A-Z]\w*)", module.read_text("utf-8"), re.M)
    )
    assert [name for name, count in names.items() if count > 1] == []


def test_the_architecture_names_only_files_that_exist():
    text = (ROOT / "docs" / "architecture.md").read_text("utf-8")
    named = re.findall(r"`([\w/]+(?:\.py|/))`", text)
    assert len(named) > 40
    assert [each for each in named if not ((PACKAGE / each).exists() or (ROOT / each).exists())] == []
