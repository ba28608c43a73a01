"""CAD models in the editor."""

import os
import time
from dataclasses import replace

import pytest
import trimesh
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import layout_gui
from layout_gui.cad import library
from layout_gui.design import edits
from layout_gui.design.mechanics import CadModel
from layout_gui.drawing.primitives import Layer
from layout_gui.ui.menus import imports
from tests.helpers import preset
from tests.ui.driver import LEFT, PLAIN, naming, press, type_into, wait_until


def block(size, centre):
    return trimesh.creation.box(size).apply_translation(centre)


def write_parts(path, **parts):
    texts = (trimesh.exchange.stl.export_stl_ascii(mesh).split("\n", 1)[1] for mesh in parts.values())
    path.write_text("".join(f"solid {name}\n{text}\n" for name, text in zip(parts, texts, strict=True)))
    return path


def with_model(path, **keys):
    return edits.add(preset("alma-band-9"), CadModel(name="mount", file=str(path), unit="mm", **keys))


def drop(editor, path):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path))])
    editor.window.dropEvent(QDropEvent(QPointF(9, 9), Qt.DropAction.CopyAction, data, LEFT, PLAIN))


def test_a_dropped_stl_is_given_its_unit_its_parts_and_its_place(editor, tmp_path):
    # In cm with y up, the arm lies on M4 and the foot under the horn.
    arm, foot = block((1, 1, 3), (2.7, -12.5, 0)), block((1, 1, 1), (2.7, -22, 0))
    path = write_parts(tmp_path / "Mount.STL", arm=arm, foot=foot)

    def choose(dialog):
        assert not dialog.ok.isEnabled() and "unit" in dialog.fault.text()
        QTest.keyClicks(dialog.units, "cm")
        QTest.keyClick(dialog.up, Qt.Key.Key_Down)
        assert dialog.findings.item(0).text().startswith("Collision error: M4 collides with Mount (arm)")
        dialog.pieces.setCurrentRow(0)
        QTest.keyClick(dialog.pieces, Qt.Key.Key_Space)
        assert dialog.findings.item(0).text().startswith("No findings")
        type_into(dialog.fields["at y"], "0.2 cm")
        view = dialog.viewer.current
        editor.drag((27, -220), (17, -230), view)
        editor.drag(editor.place("M3", view), (-47, -200), view)  # which only pans
        assert float(dialog.fields["Origin at x"].text()) == pytest.approx(-10, abs=0.05)
        press(dialog, "Import")

    with editor.answering(choose):
        drop(editor, path)
    (found,) = editor.design.models
    assert found.origin == pytest.approx((-10, 2 * 0.9958455, -260 * 0.0041545 - 10), abs=0.005)
    expected = CadModel(
        name="Mount",
        file=str(path),
        unit="cm",
        turn_x=90,
        left_out=("arm",),
        temperature=4,
        metal="aluminium",
    )
    assert editor.design == edits.add(
        preset("alma-band-9"), replace(expected, x=found.x, y=found.y, z=found.z)
    )
    editor.keys("Ctrl+Z")
    assert editor.design == preset("alma-band-9")


def test_a_damaged_file_is_refused_by_name(editor, tmp_path):
    (tmp_path / "cut.stl").write_bytes(block((1, 1, 1), (0, 0, 0)).export(file_type="stl")[:-70])
    with editor.answering(naming(tmp_path / "cut.stl"), "OK") as texts:
        editor.choose("Import CAD model")
    assert "cut.stl: it is damaged" in texts[1] and not editor.design.keepouts


def test_a_long_import_can_be_cancelled(editor, tmp_path, monkeypatch):
    def endless(data, progress):
        while True:
            progress(0.5)
            time.sleep(0.01)

    monkeypatch.setattr(library.stl, "read", endless)
    block((1, 1, 1), (0, 0, 0)).export(tmp_path / "long.stl")
    with editor.cancelling_progress() as shares:
        drop(editor, tmp_path / "long.stl")
        wait_until(lambda: "cancelled" in editor.message)
    assert shares == [30] and not editor.design.keepouts


def test_a_housing_shows_its_section_and_is_checked_in_every_frame(open_editor, tmp_path):
    trimesh.creation.annulus(72, 76, 120, sections=256).apply_translation((0, 0, -160)).export(
        tmp_path / "can.stl"
    )
    editor = open_editor(with_model(tmp_path / "can.stl"))
    shapes = [shape for shape in editor.folded.picture.shapes if shape.owner == "mount"]
    assert [shape.figure().area for shape in shapes if shape.closed] == pytest.approx([480, 480], rel=1e-3)
    assert shapes[-1].layer is Layer.KEEPOUT_EDGE and "cut at y = 0" in editor.folded.overlay.title
    assert editor.is_clear
    x, z = editor.place("M4")
    with editor.dragging((x, z)) as move:
        move((x + 40, z))
        assert any("M4 collides with mount" in line for line in editor.listed_findings())


def test_a_changed_file_is_offered_and_until_then_not_trusted(open_editor, tmp_path, monkeypatch):
    monkeypatch.setattr(imports, "LOOK_EVERY", 20)
    path = tmp_path / "mount.stl"
    block((10, 10, 10), (27, 0, -100)).export(path)
    editor = open_editor(with_model(path))
    with editor.answering("Not now") as texts:
        block((10, 10, 10), (27, 0, -125)).export(path)
    assert "mount.stl changed on disk" in texts[0]
    editor.select("M4")
    editor.enter("diameter", "41")
    assert editor.listed_findings()[0].startswith("mount.stl has changed on disk")
    assert editor.workspace.headline.figures[-1].status == "warning"
    with editor.answering("Reload"):
        editor.window.activateWindow()
        block((10, 10, 10), (27, 0, -124)).export(path)
    wait_until(lambda: "M4 collides with mount" in editor.listed_findings()[0])


def test_save_as_keeps_the_link_and_a_missing_file_loses_nothing(open_editor, tmp_path):
    (tmp_path / "designs").mkdir()
    block((10, 10, 10), (27, 0, -100)).export(tmp_path / "mount.stl")
    editor, saved = open_editor(with_model(tmp_path / "mount.stl", x=3.0)), tmp_path / "designs" / "a.toml"
    with editor.answering(naming(saved)):
        editor.keys("Ctrl+Shift+S")
    assert 'file = "../mount.stl"' in saved.read_text()
    os.rename(tmp_path / "mount.stl", tmp_path / "moved.stl")
    editor.window.storage.open(str(saved))
    assert editor.listed_findings()[0].startswith(
        "Missing error: mount is not checked: there is no such file"
    )
    assert editor.figure("Least gap") == "–" and editor.design == layout_gui.load(saved)
    editor.select("mount")
    editor.enter("file", str(tmp_path / "moved.stl"))
    QApplication.processEvents()
    assert editor.is_clear and editor.design.models[0].x == 3
