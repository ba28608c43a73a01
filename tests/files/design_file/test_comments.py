"""Every comment stays with its part."""

from dataclasses import replace

import pytest

from layout_gui.design import configurations, edits
from layout_gui.design.elements import Flat, Grid
from layout_gui.files.design_file import reading, writing
from tests.helpers import DATA

TEXT = (DATA / "faults" / "comments.toml").read_text()
DESIGN = reading.read_text(TEXT)
OF_A = ["about A", "measured A", "diameter = 30 was too small for A"]
OF_B = ["about B", "measured B"]


def saved(design):
    text = writing.to_text(design)
    assert reading.read_text(text) == design
    return text


def comments_by_part(design):
    """Each part is a paragraph of the file."""
    paragraphs = [each for each in saved(design).split("\n\n") if "element]]" in each and "#" in each]
    return {
        each.split('"')[1]: [line.split("# ")[1] for line in each.splitlines() if "#" in line]
        for each in paragraphs
    }


def renamed(design, **names):
    return edits.update(design, {old: {"name": new} for old, new in names.items()})


@pytest.mark.parametrize(
    ("design", "expected"),
    [
        (edits.reorder(renamed(DESIGN, A="C"), "C", 1), {"B": OF_B, "C": OF_A}),
        (edits.remove(renamed(DESIGN, A="C"), "B"), {"C": OF_A}),
        (edits.remove(renamed(DESIGN, B="C"), "A"), {"C": OF_B}),
        (renamed(edits.remove(DESIGN, "A"), B="A"), {"A": OF_B}),
        (edits.remove(DESIGN, "B"), {"A": OF_A}),
        (edits.remove(DESIGN, "A"), {"B": OF_B}),
        (renamed(DESIGN, A="B", B="A"), {"B": OF_A, "A": OF_B}),
        (edits.change_kind(renamed(DESIGN, A="C"), "C", Grid, 3), {"C": OF_A, "B": OF_B}),
        (edits.substitute(DESIGN, {"A": Flat(name="N", distance=9, bend=20, diameter=30)}), {"B": OF_B}),
        (edits.insert_element(DESIGN, "A", replace(DESIGN.element("B"), name="C")), {"A": OF_A, "B": OF_B}),
    ],
)
def test_comments_follow_their_parts(design, expected):
    assert comments_by_part(design) == expected


def test_the_comment_of_an_unset_key_stays():
    design = reading.read_text(TEXT.replace("# measured B\n", "# measured B\ntemperature = 4 # guessed\n"))
    assert comments_by_part(edits.set_key(design, "B", "temperature", None))["B"] == [*OF_B, "guessed"]


def test_a_title_stays_above_its_list():
    design = reading.read_text(TEXT.replace("# about A", "# Optics\n\n# about A"))
    for edited in (edits.remove(design, "A"), edits.reorder(design, "A", 1)):
        assert "\n\n# Optics\n\n# about B\n" in saved(edited)


def test_comments_go_with_their_configuration():
    two = reading.read_text(saved(configurations.add(DESIGN, "Other")))
    switched = edits.remove(configurations.switch(two, "Baseline"), "A")
    assert comments_by_part(switched) == {"A": OF_A, "B": OF_B}
    assert '# about A\n[[configuration.element]]\nname = "A"' in saved(switched)


@pytest.mark.parametrize(
    ("frequencies", "lines"),
    [
        ((602, 650, 720), ["602, # low", "# the line", "650, # CO", '"0.72 THz", # high']),
        ((661, 720, 800), ["# the line", "661, # CO", '"0.72 THz", # high', "800,"]),
        ((600, 602, 661, 730), ["600,", "602, # low", "# the line", "661, # CO", "730, # high"]),
        ((720, 602), ['"0.72 THz", # high', "602, # low"]),
    ],
)
def test_each_frequency_keeps_its_comment(frequencies, lines):
    listed = '[ # GHz\n  602, # low\n  # the line\n  661, # CO\n  "0.72 THz" # high\n] # band 9'
    design = replace(reading.read_text(TEXT.replace("442", listed)), frequencies=frequencies)
    assert "[ # GHz\n" + "".join(f"  {line}\n" for line in lines) + "] # band 9\n" in saved(design)


def test_parts_in_braces_keep_their_comments():
    parts = """element = [
  {name = "A", kind = "flat", distance = 50, bend = 90, diameter = 40}, # first
  {name = "B", kind = "flat", distance = 50, bend = 90, diameter = 40}, # second
  {name = "horn", kind = "gaussian", waist = 3, distance = 50},
]"""
    design = reading.read_text(TEXT[: TEXT.index("# about A")] + parts)
    design = edits.set_key(edits.remove(renamed(design, B="C"), "A"), "C", "roll", 10.0)
    (line,) = (line for line in saved(design).splitlines() if "#" in line)
    assert '"C"' in line and line.endswith("# second")


def test_dotted_keys_and_capital_headings_keep_their_comments():
    text = TEXT.replace("entry = {x = 0, z = 0, tilt = 0}", "entry.x = 0\nentry.z = 0\nentry.tilt = 0")
    design = edits.set_key(reading.read_text(text.replace("[[element", "[[Element")), "[entry]", "y", 2.0)
    design = edits.insert_element(design, "B", Flat(name="N", distance=9, bend=20, diameter=30))
    assert '# about B\n[[Element]]\nname = "B"' in saved(replace(design, notes="New"))
