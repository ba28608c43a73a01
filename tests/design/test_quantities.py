import pytest

from layout_gui import DesignError
from layout_gui.design.quantities import parse_number, parse_numbers


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("1.5", "mm", 1.5),
        (" 1,5 ", "mm", 1.5),
        ("1.5 in", "mm", 38.1),
        ("15 CM", "mm", 150),
        ("3/4 in", "mm", 19.05),
        ("-1 1/2 in", "mm", -38.1),
        ("0.66 THz", "GHz", 660),
        ("2 mrad", "°", 0.114591559),
        ("−50°", "°", -50),
        ("2*(3+4,5)", "mm", 15),
        ("1 in + 2", "mm", 27.4),
        ("1e-3 m", "mm", 1),
        ("7 %", "", 0.07),
        ("20 µm", "mm", 0.02),
        ("pi/4 * 1 rad", "°", 45),
    ],
)
def test_numbers_as_people_type_them(text, unit, value):
    assert parse_number(text, unit) == pytest.approx(value)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "needs a value"),
        ("3 GHz", "is a frequency, and a length is needed"),
        ("abc", "not a number"),
        ("1/0", "divides by zero"),
        ("2 mm * 2 mm", "not a length"),
        ("1.234,5", "thousands"),
        ("(1", "bracket"),
        ("nan", "not a number"),
        ("1e999", "too large"),
        ("__import__('os')", "not a number"),
        ("9**9", "not a number"),
    ],
)
def test_what_is_no_length_is_refused_with_the_cause(text, cause):
    with pytest.raises(DesignError, match=cause):
        parse_number(text, "mm")


@pytest.mark.parametrize("text", ["31.3, 38, 45", "31,3; 38; 45", "31,3 38 45", "31.3 GHz, 0.038 THz, 45"])
def test_lists(text):
    assert parse_numbers(text, "GHz") == (31.3, 38, 45)
