"""The manual's page of keys is that of their declarations."""

from layout_gui.design.elements import KINDS
from layout_gui.design.keys import keys_of
from tests.manual import key_reference


def test_the_page_is_current():
    written = key_reference.PAGE.read_text(encoding="utf-8")
    assert written == key_reference.page(), "run python -m tests.manual.key_reference"


def test_every_key_of_every_record_type_has_its_own_row():
    known, (_, given) = key_reference.record_types(), key_reference.tables()
    ours = [kind for kind in KINDS.values() if kind.__module__.startswith("layout_gui.")]
    assert set(ours) < set(known.values())
    for name, record in known.items():
        declared = {key.name: key_reference.row(key) for key in keys_of(record).values()}
        assert given[name] == declared, f"{name} needs a section in SECTIONS"


def test_a_key_that_all_elements_share_stands_once():
    assert key_reference.page().count("| `anchored` |") == 1
