"""The assembly's sheets, read back from their pages."""

import itertools
import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
import shapely

import layout_gui
from layout_gui.design import configurations
from layout_gui.design.mechanics import Box, Cylinder
from layout_gui.drawing import leaders
from layout_gui.drawing.labels import Mapping2D
from layout_gui.drawing.primitives import BODY_LAYERS, Layer, Picture, Shape, rectangle
from layout_gui.drawing.sheets import sheet, sheet_flow, sheet_pictures, sheet_views, title_block
from layout_gui.drawing.sheets.page import Page
from layout_gui.drawing.views import folded
from layout_gui.geometry.views import FOLDED, TOP
from layout_gui.reports.formats import trimmed
from layout_gui.workshop.warm_layout import warmed
from tests.helpers import ALMA, PRESETS, changed, preset

SEVEN, NINE = "alma-band-7-complete", "alma-band-9-complete"
CASES = [(name, None, warm) for name in PRESETS for warm in (False, True)]
CASES += [(name, "A4", False) for name in ALMA] + [(NINE, paper, True) for paper in ("Letter", "A3", "A1")]


@cache
def analysed(name, warm=False):
    return warmed(analysed(name)) if warm else layout_gui.analyse(preset(name))


@cache
def sheets(name, paper=None, warm=False):
    return sheet.compose(analysed(name, warm), paper)


def sheets_of(design, paper=None):
    return sheet.compose(layout_gui.analyse(design), paper)


def words(pages):
    return [text.text for page in pages for text in page.texts]


def rows(pages, name):
    """Each line of the tables that starts with a name."""
    found = []
    for page in pages:
        for _, line in itertools.groupby(page.texts, lambda text: round(text.y, 3)):
            first, *cells = (text.text for text in line)
            found += [cells] if first == name and len(cells) > 2 else []
    return found


def assert_tidy(pages, analysis):
    for page in pages:
        free = shapely.box(*sheet_flow.free_area(page.caption.paper)).buffer(0.01)
        assert [text for text in page.texts if not free.contains(shapely.box(*text.box))] == []
        assert free.contains(
            shapely.multipoints(np.concatenate([line.rings[0] for line in page.lines] or [[(20, 99)]]))
        )
    finished = [replace(page, lines=[], texts=list(page.texts)) for page in pages]
    title_block.finish(finished, analysis)
    for page in finished:
        boxes = shapely.box(*(np.array([text.box for text in page.texts]) + np.array((1e-6, 1e-6, 0, 0))).T)
        pairs = shapely.STRtree(boxes).query(boxes, predicate="intersects").T
        assert [(page.texts[a], page.texts[b]) for a, b in pairs if a < b] == []


@pytest.mark.parametrize(("name", "paper", "warm"), CASES)
def test_all_is_on_the_sheets_and_no_text_overlaps(name, paper, warm):
    pages, analysis = sheets(name, paper, warm), analysed(name, warm)
    assert_tidy(pages, analysis)
    design = analysis.design
    wanted = {trimmed(each.distance) for each in design.all_elements()}
    wanted |= {f"Ø{trimmed(2 * bore.radius)}" for plate in design.plates for bore in plate.bores}
    wanted |= {f"{trimmed(abs(each.fold_angle))}°" for each in design.all_elements() if each.fold_angle}
    assert wanted - set(words(pages)) <= {"0"}
    assert set(analysis.visits) <= set(words(pages[:1]))
    assert sum(text.startswith("Unfolded view") for text in words(pages)) == len(analysis.paths)
    assert sum(text.startswith("Isometric view") for text in words(pages)) == 1


def test_the_sheets_give_the_configuration_the_band_the_source_and_the_notes():
    analysis = layout_gui.analyse(configurations.add(preset(SEVEN), "Option B"))
    title_block.finish(pages := sheet.compose(analysis), analysis)
    text, design = " ".join(words(pages)), analysis.design
    for part in ("(complete): Option B", "Band: 275 to 370 GHz", f"Based on: {design.source}", design.notes):
        assert part in text


def test_the_datums_the_floor_and_a_plate_without_holes_are_marked_and_listed():
    pages = sheets(NINE)
    marks = {"datum", "focus", "beam in, tilt 0.974°", "floor, z −540", "90 K plate, z −490"}
    assert marks <= set(words(pages[:1]))
    assert rows(pages, "datum")[0][1:] == ["0.000", "0.000", "−540.000"]
    assert rows(pages, "entry")[0][1:] == ["−49.340", "0.000", "−39.000", "0.01700", "0.00000", "−0.99986"]
    assert rows(pages, "focus")[0][3] == "−37.602"  # the secondary stands 1.398 mm further off
    assert rows(pages, "floor")[0][-1] == "Ø170 × 490 high"
    assert rows(pages, "90 K plate")[0][:4] == ["plate without holes, top face", "0.000", "0.000", "−490.000"]


def test_a_datum_that_lies_far_off_is_pointed_to():
    design = replace(preset("alma-band-9"), datum_x=5000.0)
    assert_tidy(pages := sheets_of(design), layout_gui.analyse(design))
    assert "to the datum" in words(pages[:1]) and pages[0].caption.scale == 0.5


def test_a_mixer_block_s_row_rebuilds_its_corners():
    (row,) = rows(sheets(NINE), "horn' block")
    centre, n, u = np.array([float(cell.replace("−", "-")) for cell in row[1:10]]).reshape(3, 3)
    block = analysed(NINE).solids["horn' block"]
    assert row[10] == "20 × 20 × 20"
    for corner in block.frame.world(block.corners().reshape(-1, 3).T).T:
        assert np.abs(np.array((n, u, np.cross(n, u))) @ (corner - centre)) == pytest.approx(10, abs=2e-3)


def test_each_part_has_its_own_material_tolerances_and_roughness():
    own = {"shift_tolerance": 0.005, "turn_tolerance": 0.25, "roughness": 0.4, "contraction": 0.3}
    pages = sheets_of(changed("alma-band-9", M4=own))
    assert rows(pages, "M4")[-1][1:] == ["Aluminium 6061", "4.0", f"{1 / 0.997:.6f}", "0.005", "0.25", "0.4"]
    assert rows(pages, "M3")[-1][3:] == ["1.004172", "0.02", "0.5", "3 (assumed)"]


def test_warm_sheets_have_warm_lengths_and_the_cold_beam():
    cold, warm = (sheets("alma-band-9", None, each) for each in (False, True))
    assert "96.306" in words(warm) and "95.906" not in words(warm)
    taper = [words(each)[words(each).index("Match") + 1] for each in (cold, warm)]
    assert taper[0] == taper[1] and rows(cold, "M4")[-1] == rows(warm, "M4")[-1]


def test_rows_and_findings_go_on_to_further_sheets_and_long_names_wrap():
    long = "The bracket that carries the second mixer and its magnet, as built in spring"
    boxes = [Box(name=f"box {n}", x=-48, z=-60 - n, width=4, height=0.5, depth=4) for n in range(70)]
    design = replace(
        preset("alma-band-9"), keepouts=(Box(name=long, z=-230, width=9, height=9, depth=9), *boxes)
    )
    analysis = layout_gui.analyse(design)
    assert_tidy(pages := sheet.compose(analysis, "A4"), analysis)
    text = " ".join(words(pages))
    assert len(analysis.findings) >= 70 and all(each.message in text for each in analysis.findings)
    assert all(rows(pages, box.name) for box in boxes)
    assert text.count(long) >= 2 and long not in words(pages) and "…" not in text
    assert ", continued" in text


def test_keep_outs_are_listed_and_dimensioned():
    box = Box(name="clamp", x=40, z=-220, width=53, height=37, depth=11)
    post = Cylinder(name="post", view="top", x=-20, y=50, z=-200, diameter=33, depth=17)
    pages = sheets_of(replace(preset("alma-band-9"), keepouts=(box, post)))
    assert {"53", "37", "Ø33"} <= set(words(pages[:1]))
    assert rows(pages, "clamp")[0][-1] == "53 × 37, 11 along n"
    assert rows(pages, "post")[0][1:4] == ["−20.000", "50.000", "−200.000"]


def test_no_keep_out_paints_over_another_or_over_the_cartridge():
    high = Box(name="high", view="top", x=70, z=-100, width=20, height=20, depth=5)
    low = Box(name="low", view="top", x=70, z=-200, width=60, height=60, depth=5)
    page = sheets_of(replace(preset("alma-band-9"), keepouts=(high, low)), "A3")[0]

    def of_size(size):
        found = [np.allclose(np.ptp(line.rings[0], axis=0), size * page.caption.scale) for line in page.lines]
        return [(index, page.lines[index].pen) for index in np.flatnonzero(found)]

    painted = max(index for index, pen in of_size(60) if pen.fill is not None)
    for size in (20, 170):
        assert max(index for index, pen in of_size(size) if pen.width) > painted


@pytest.mark.parametrize(("layer", "slopes"), [(Layer.WARNING, {1}), (Layer.ERROR, {1, -1})])
def test_a_finding_is_hatched_on_white_and_is_in_the_key(layer, slopes):
    page, picture = Page("", 99, 99), Picture([Shape(rectangle(10, 10, 30, 20), layer)])
    sheet_views.put(page, picture, [], Mapping2D((1, 1), (0, 0)), (0, 0, 99, 99), 3)
    outline, *strokes = page.lines
    assert outline.pen.fill == 1 and len(strokes) > 10
    assert {round(y / x) for x, y in (np.diff(each.rings[0], axis=0)[0] for each in strokes)} == slopes
    assert {"Key", layer.capitalize()} <= set(words(sheets("alma-band-1")[:1]))


@pytest.mark.parametrize("name", [SEVEN, NINE])
def test_each_fold_that_leaves_the_plane_has_a_view_that_shows_it_true(name):
    analysis, captions = analysed(name), words(sheets(name))
    apart = sheet_pictures.Folds(analysis, folded.draw(analysis, FOLDED, 300)).apart
    askew = {n for n, s in analysis.visits.items() if s.element.fold_angle and abs(s.axis[1]) < 0.9999}
    assert askew and askew <= {visit.name for visit in apart}
    for visit in apart:
        assert sum(text.startswith(f"True view of {visit.name},") for text in captions) == 1
        view = sheet_pictures.true_view(visit)
        angle, *legs = sheet_pictures.fold_dimensions(analysis, visit, view, 1)
        assert len(legs) >= 2 and all(leg.is_true for leg in legs)
        chord = 2 * angle.radius * math.sin(math.radians(angle.value) / 2)
        assert math.dist(angle.start, angle.end) == pytest.approx(chord)
        rays = shapely.MultiLineString([(leg.start, leg.end) for leg in legs])
        assert max(rays.distance(shapely.Point(end)) for end in (angle.start, angle.end)) < 1e-6
        assert len(sheet_pictures.of_fold(analysis, visit, view).labels) <= len(legs) + 1


def test_the_folded_view_leaves_out_dimensions_that_would_be_read_as_another_part_s():
    assert not {"50.94°", "50°"} & set(words(sheets(NINE)[:1]))
    folds = sheet_pictures.Folds(analysed(SEVEN), folded.draw(analysed(SEVEN), FOLDED, 300))
    assert [leg.owner for leg in folds.legs(5) if leg.value == 38] == ["horn"]


@pytest.mark.parametrize("view", [FOLDED, TOP], ids=lambda view: view.name)
def test_each_part_has_a_dot_of_its_own(view):
    picture = folded.draw(analysed(NINE), view, 661)
    names = [
        each for each in leaders.anchored(picture.labels, picture.shapes, 7) if each.layer in BODY_LAYERS
    ]
    assert min(math.dist(a.anchor, b.anchor) for a, b in itertools.combinations(names, 2)) > 3
    for name in names:
        own = [s.figure() for s in picture.shapes if s.owner == name.owner and s.layer is name.layer]
        assert shapely.distance(own, shapely.Point(name.anchor)).min() < 0.5


def test_a_figure_beside_its_line_has_no_leader_that_would_be_read_as_a_minus():
    page = sheets("alma-band-9")[0]
    figure = shapely.box(*next(text for text in page.texts if text.text == "44.484").box)
    ends = [line.rings[0][-1] for line in page.lines if not line.closed]
    assert shapely.distance(figure, shapely.points(ends)).min() > 0.1
