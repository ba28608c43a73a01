"""Horns in the editor, with mouse and keys."""

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

import layout_gui
from tests.helpers import preset


def rectangular(polarisation):
    """The horn looks along +x, so at a polarisation of 0 its height lies along y and its width along z."""
    keys = {"kind": "rectangular_horn", "width": 40, "height": 28, "polarisation": polarisation}
    return layout_gui.edit(preset("example-bench"), "source", made=False, **keys)


@pytest.mark.parametrize(
    ("polarisation", "view", "key", "seen"),
    [
        (0, "folded", "width", 1),
        (0, "top", "height", 1),
        (90, "folded", "height", 1),
        (90, "top", "width", 1),
        (45, "folded", "width", 0.5**0.5),
        (45, "folded", "height", 0.5**0.5),
    ],
)
def test_each_side_of_a_rectangular_horn_has_its_handle(open_editor, polarisation, view, key, seen):
    editor = open_editor(rectangular(polarisation), size=(1900, 1100))
    view, sizes = getattr(editor, view), {"width": 40, "height": 28}
    editor.select("source")
    middle = np.array(editor.place("source", view))
    arm = editor.handle("source", key, view) - middle
    assert np.linalg.norm(arm) == pytest.approx(seen * sizes[key] / 2)
    editor.drag(tuple(middle + arm), tuple(middle + 3 * arm), view)
    horn = editor.design.element("source")
    assert {"width": horn.width, "height": horn.height} == pytest.approx(sizes | {key: 3 * sizes[key]})


def next_kind(editor, name):
    editor.select(name)
    editor.field("kind").setFocus()
    QTest.keyClick(editor.field("kind"), Qt.Key.Key_Down)


def test_a_made_horn_keeps_its_aperture_as_another_kind(open_editor):
    editor = open_editor("example-bench")
    for kind in ("conical_horn", "potter_horn", "diagonal_horn", "rectangular_horn"):
        next_kind(editor, "horn")
        horn = editor.design.element("horn")
        assert (horn.kind, horn.aperture, horn.slant) == (kind, 16, 200)


@pytest.mark.parametrize("edited", ["horn", "horn'"])
def test_a_held_twin_follows_a_change_of_kind(open_editor, edited):
    editor = open_editor("example-side-dewar")
    editor.keys("H")
    next_kind(editor, edited)
    editor.enter("diameter", "8")
    horns = [editor.design.element(name) for name in ("horn", "horn'")]
    assert [(each.kind, each.diameter) for each in horns] == [("conical_horn", 8)] * 2
    assert editor.figure("Match") == "100.00 %"


def test_a_twin_of_another_kind_gets_a_note(open_editor):
    editor = open_editor("example-side-dewar")
    next_kind(editor, "horn")
    assert editor.design.element("horn'").kind == "corrugated_horn"
    assert any("is marked as a twin" in line for line in editor.listed_findings())
