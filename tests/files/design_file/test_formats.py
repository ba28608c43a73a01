"""A save writes the lowest format that holds the design."""

import tomllib
from dataclasses import dataclass, replace

import pytest

import layout_gui
from layout_gui.design import configurations, edits
from layout_gui.design.elements import KINDS, Flat
from layout_gui.design.keys import key
from layout_gui.files.design_file import formats, reading, writing
from tests.helpers import DATA, preset

WHOLE = (DATA / "format-1.toml").read_text()


@dataclass(frozen=True, kw_only=True)
class LaterFlat(Flat):
    gilded: bool = key("flag", "A key that the released formats lack", False)


@pytest.fixture
def later(monkeypatch):
    monkeypatch.setitem(KINDS, "flat", LaterFlat)
    return reading.read_text((DATA / "faults" / "comments.toml").read_text())


def saved_format(design):
    return tomllib.loads(writing.to_text(design))["format"]


def test_what_format_1_holds_is_saved_in_it():
    design = reading.read_text(WHOLE.replace("format = 1", "format = 2"))
    assert writing.to_text(design) == design.text
    assert saved_format(replace(design, name="Edited")) == saved_format(replace(design, text="")) == 1


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("format = 1", "format = 1\ndesign_frequency = 1"),
        ('kind = "lens"', 'kind = "lens"\nzoned = false'),
        ('kind = "lens"', 'kind = "window"'),
        ('kind = "stop"', 'kind = "stop"\nbend = 1'),
        ('"PTFE"', '"quartz"'),
        ("[entry]", "[title_block]\n[entry]"),
        ("[configuration.entry]", "[configuration.entry]\nroll = 1"),
    ],
)
def test_what_format_1_does_not_hold(old, new):
    assert formats.RELEASED[1].holds(tomllib.loads(WHOLE))
    assert not formats.RELEASED[1].holds(tomllib.loads(WHOLE.replace(old, new)))


def test_a_new_key_makes_the_newest_format_once_it_is_written(later):
    assert saved_format(replace(later, name="Edited")) == 1
    gilded = edits.set_key(later, "A", "gilded", True)
    assert saved_format(gilded) == saved_format(replace(gilded, text="")) == 3
    assert saved_format(edits.remove(configurations.add(gilded, "Plain"), "A")) == 3
    assert saved_format(edits.remove(reading.read_text(writing.to_text(gilded)), "A")) == 1


def test_a_new_key_is_read_in_a_file_marked_1(later):
    design = reading.read_text(later.text.replace("bend = 90", "bend = 90\ngilded = true"))
    assert design.element("A").gilded and writing.to_text(design) == design.text


@pytest.mark.parametrize("name", ["hyphen-inch", "list-unit", "range-down"])
def test_a_spelling_that_format_1_misreads_makes_format_2(name):
    design = layout_gui.load(DATA / "faults" / f"{name}.toml")
    assert writing.to_text(design) == design.text
    assert (saved_format(replace(design, name="Edited")), saved_format(replace(design, text=""))) == (2, 1)


def test_notes_that_look_like_a_garbled_path_come_back():
    design = replace(preset("alma-band-9"), notes="C:\new\table")
    assert reading.read_text(writing.to_text(design)) == design


def test_what_format_2_holds_is_saved_in_it():
    design = layout_gui.load(DATA / "format-2.toml")
    assert saved_format(replace(design, name="Edited")) == saved_format(replace(design, text="")) == 2


@pytest.mark.parametrize(("part", "keys"), [("requirements", {"loss": 0.1}), ("LO", {"loss": "30 %"})])
def test_a_requirement_makes_format_3_until_it_is_unset(part, keys):
    plain = replace(preset("alma-band-9-complete"), requirements=None, text="")
    required = layout_gui.edit(plain, part, **keys)
    assert saved_format(required) == 3 and reading.read_text(writing.to_text(required)) == required
    assert saved_format(layout_gui.edit(required, part, loss=None)) == 2
