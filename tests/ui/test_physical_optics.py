"""Physical optics in the window. The figures themselves are tested in tests/diffraction."""

import csv

import numpy as np
import pdfplumber
import pytest
from PIL import Image
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import layout_gui
from layout_gui.ui.panels.headline import STALE
from tests.helpers import changed, preset
from tests.ui.driver import LEFT, naming, press, wait_until


def settle(editor):
    wait_until(lambda: editor.workspace.true_field.idle)
    return editor.workspace.headline.figures[3]


def open_sheet(editor, title):
    tabs, page = editor.workspace.tabs, editor.workspace.tabs.physical
    QTest.mouseClick(tabs.tabBar(), LEFT, pos=tabs.tabBar().tabRect(tabs.indexOf(page)).center())
    QApplication.processEvents()
    press(page, title)
    settle(editor)
    return page.sheet


@pytest.fixture
def editor(open_editor):
    return open_editor(physical=True)


def test_the_tile_follows_an_edit_and_is_stale_meanwhile(editor):
    tile = settle(editor)
    assert (tile.title, tile.value, tile.status) == ("Aperture efficiency", "85.8 %", "good")
    x, z = editor.place("M4")
    with editor.dragging((x, z)) as move:
        move((x + 3, z - 2))
        tile = editor.workspace.headline.figures[3]
        assert (tile.value, tile.note, tile.status) == ("85.8 %", STALE, "neutral")
        assert not editor.workspace.true_field.worker.busy
    moved = layout_gui.physical_optics(editor.design).to_dict()["aperture_efficiency"]
    assert settle(editor).value == f"{100 * moved:.1f} %" != "85.8 %"


def test_a_drag_stops_the_work_in_hand(open_editor):
    editor = open_editor("alma-band-4", physical=True)
    worker = editor.workspace.true_field.worker
    wait_until(lambda: worker.busy)
    run, (x, z) = worker._run, editor.place("horn")
    with editor.dragging((x, z)) as move:
        move((x + 5, z + 5))
        wait_until(lambda: not run.is_alive())
        assert not run.results and not worker.busy


def test_a_shortfall_names_its_part_and_a_click_goes_there(open_editor):
    editor = open_editor(changed("alma-band-9", M3={"diameter": 22}), physical=True)
    tile, headline = settle(editor), editor.workspace.headline
    assert tile.status == "error" and any("clipped by M3" in row for row in editor.listed_findings())
    QTest.mouseClick(headline, LEFT, pos=headline.tile(3).center())
    assert editor.document.selection == "M3"


def test_a_shortfall_at_the_edge_of_the_band_loses_the_tick(open_editor):
    wide = layout_gui.edit(preset("alma-band-9"), "design", frequencies=[350, 661, 720])
    wide = layout_gui.edit(wide, "requirements", aperture_efficiency=0.84)
    tile = settle(open_editor(wide, physical=True))
    assert (tile.value, tile.status) == ("85.8 %", "error")
    assert tile.note.endswith("< 84 % at 350 GHz")


def test_too_large_a_design_is_told_so_and_the_editor_carries_on(open_editor):
    editor = open_editor(
        layout_gui.edit(preset("alma-band-9"), "design", frequencies=[40_000]), physical=True
    )
    tile = settle(editor)
    assert tile.status != "good" and any("Only the live figures" in row for row in editor.listed_findings())
    open_sheet(editor, "Maps")
    refusal = editor.workspace.tabs.physical.refusal.text()
    assert "limit" in refusal and any(name in refusal for name in editor.design.records)
    editor.enter("frequencies", "602; 661; 720")
    assert settle(editor).value == "85.8 %"


def test_the_maps_follow_the_selection_and_can_be_taken_away(editor, tmp_path):
    co, cross, phase = open_sheet(editor, "Maps").maps
    assert np.hypot(*co.chart.rim) == pytest.approx(375)
    assert cross.chart.values.max() == pytest.approx(-32.6, abs=0.2)
    assert phase.chart.scale.unit == "°"
    editor.select("M4")
    settle(editor)
    assert np.abs(co.chart.rim[1]).max() == pytest.approx(20, abs=0.1)
    picture = editor.workspace.tabs.physical.picture
    editor.choose("Copy the picture")
    assert QApplication.clipboard().image().width() == 3 * picture.width()
    for command, name in (("Save the picture", "maps.png"), ("Field as CSV", "field.csv")):
        with editor.answering(naming(tmp_path / name)):
            editor.choose(command)
    saved, middle = Image.open(tmp_path / "maps.png"), co.mapTo(picture, co._rooms()[0].center().toPoint())
    red, green, blue = saved.getpixel((3 * middle.x(), 3 * middle.y()))[:3]
    assert min(red, green) > 230 > blue, "the peak has the top colour of the bar"
    with (tmp_path / "field.csv").open(encoding="utf-8-sig") as file:
        assert "mm" in next(csv.reader(file))[0]


def test_cuts_figures_band_and_antenna(editor):
    true, gaussian, multimode, _ = (curve.yData for curve in open_sheet(editor, "Cuts").plots[1].curves)
    inside = slice(15, -15)
    assert abs(true - multimode)[inside].max() < 0.7 < abs(true - gaussian)[inside].max()
    assert [row[0] for row in open_sheet(editor, "Figures").power.table.rows][:2] == ["M4", "M3"]
    aperture = open_sheet(editor, "Band").plots[0].curves[0]
    lowest = layout_gui.physical_optics(editor.design, 602).to_dict()["aperture_efficiency"]
    assert (aperture.xData[0], aperture.yData[0]) == pytest.approx((602, 100 * lowest))
    assert dict(map(tuple, open_sheet(editor, "Antenna").table.table.rows))["Total efficiency"] == "57.4 %"


def test_the_painted_field_lies_on_the_beam_and_goes_with_an_edit(editor):
    view = editor.folded

    def colour_at(point):
        return view.viewport().grab().toImage().pixelColor(QPoint(*map(round, view.mapping.point(point))))

    x, z = editor.place("M3")
    on, off = (x + 2, z + 40), (x + 50, z + 100)
    plain = colour_at(on), colour_at(off)
    editor.keys("T")
    settle(editor)
    assert colour_at(on).red() > 230 > 180 > colour_at(on).blue()
    assert colour_at(off) == plain[1]
    editor.select("M4")
    editor.enter("diameter", "41")
    assert colour_at(on) == plain[0]


def test_the_budget_names_each_method(editor):
    tabs = editor.workspace.tabs
    page = next(each for each in tabs.pages if each.title == "Losses")
    tabs.setCurrentWidget(page)
    QApplication.processEvents()
    press(page, "By method")
    settle(editor)
    wait_until(lambda: not page.stale)
    assert [column.title for column in page.view.table.columns[1:]] == [
        "Gaussian",
        "Multimode",
        "Physical optics",
    ]
    # A Gaussian at 12 dB gives 81.1 %, and Memo 362 has 0.911 × 0.954 for a corrugated horn.
    assert page.view.table.texts()[0] == ["Aperture efficiency (%)", "81.1", "86.9", "85.8"]


def test_the_sheet_gives_each_method_its_column(tmp_path):
    layout_gui.export(preset("alma-band-9"), tmp_path / "sheet.pdf")
    with pdfplumber.open(tmp_path / "sheet.pdf") as file:
        text = " ".join(word for page in file.pages for word in page.extract_text().split())
    assert "Gaussian Multimode Physical optics" in text and "81.1 86.9 85.8" in text
