import errno
import os
from dataclasses import replace

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import layout_gui
from layout_gui import DesignError
from layout_gui.design import edits
from layout_gui.design.elements import Flat
from layout_gui.design.keys import keys_of
from layout_gui.files.design_file import reading, writing
from layout_gui.solve.templates import new_designs
from tests.helpers import DATA, PRESETS, changed, preset

HAND_EDITED = reading.read_text(
    "# Mine\n"
    + preset("alma-band-9")
    .text.replace('[[element]]\nname = "M4"', '# About M4\n[[element]]\nname = "M4"')
    .replace('[[element]]\nname = "M3"', '# About M3\n[[element]]\nname = "M3"')
    .replace(
        "distance = 150\nfocal_length = 39.41", 'Focal_Length = 39.41  # from the drawing\ndistance = "15 cm"'
    )
    + "# The end\n"
)
COMMENTS = ["# Mine", "# About M3", "# from the drawing", "# About M4", "# The end"]


def comments(text):
    return [line[line.index("#") :] for line in text.splitlines() if "#" in line]


@pytest.mark.parametrize("name", PRESETS)
def test_an_unchanged_design_is_saved_as_it_was_read(name):
    assert writing.to_text(preset(name)) == preset(name).text
    assert reading.read_text(writing.to_text(replace(preset(name), text=""))) == preset(name)


@st.composite
def edited(draw, design):
    for _ in range(draw(st.integers(1, 4))):
        record = draw(st.sampled_from(list(design.records.values())))
        spec = draw(
            st.sampled_from(
                [each for each in keys_of(type(record)).values() if each.form == "number"] or [None]
            )
        )
        assume(spec)
        try:
            design = edits.set_key(design, record.handle, spec.name, draw(st.floats(spec.low, spec.high)))
        except DesignError:
            assume(False)
    return design


@given(edited(HAND_EDITED))
def test_saving_keeps_comments_order_and_every_value(design):
    text = writing.to_text(design)
    assert reading.read_text(text) == design
    assert comments(text) == COMMENTS
    keys = iter(line.split("=")[0] for line in text.splitlines())
    assert all(line.split("=")[0] in keys for line in HAND_EDITED.text.splitlines() if "slant" not in line)


@given(
    edited(layout_gui.load(DATA / "format-1.toml")),
    st.text(st.characters(exclude_categories=["C"]), min_size=1),
)
def test_any_design_and_any_name_come_back_exactly(design, name):
    assume(name.strip())
    design = replace(design, name=name, notes=f'{name}\n"""\\')
    assert reading.read_text(writing.to_text(design)) == design


def test_a_comment_stays_with_its_element():
    for design in (edits.reorder(HAND_EDITED, "M3", 1), new_designs.add_element(HAND_EDITED, Flat, "M4")[0]):
        text = writing.to_text(design)
        assert sorted(comments(text)) == sorted(COMMENTS)
        assert all(f'# About {name}\n[[element]]\nname = "{name}"' in text for name in ("M3", "M4"))
    assert comments(writing.to_text(edits.remove(HAND_EDITED, "M4"))) == [
        each for each in COMMENTS if "M4" not in each
    ]


def test_a_full_disk_leaves_the_old_file_whole(tmp_path):
    resource = pytest.importorskip("resource")
    file = tmp_path / "design.toml"
    layout_gui.save(preset("alma-band-9"), file)
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (200, limits[1]))
    try:
        with pytest.raises(OSError) as failure:
            layout_gui.save(changed("alma-band-9", M3={"bend": 40.0}), file)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert failure.value.errno == errno.EFBIG
    assert layout_gui.load(file) == preset("alma-band-9")
    assert os.listdir(tmp_path) == ["design.toml"]
