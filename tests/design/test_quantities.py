import math
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from layout_gui import DesignError
from layout_gui.design.parsing.quantities import parse_number, parse_numbers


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


@pytest.mark.parametrize("in_file", [False, True])
@pytest.mark.parametrize(
    ("inches", "texts"),
    [
        (5.125, ["5-1/8 in", '5-1/8"', "5‑1/8 IN", "5–1/8″", "5-1/8-inch", "5⅛ in", "5 ⅛”", "5-⅛ in"]),
        (5.125, ["5\xa01/8 in", "5 1⁄8''", "(5 + 1/8) in", "5 in + 1/8 in", "10-1/4 in / 2"]),
        (-5.125, ["-5-1/8 in", "−5⅛ in"]),
        (27.5, ["2 ft 3.5 in", "2ft-3.5in", "2'-3 1/2\"", "2' - 3-1/2\"", "2′3½″"]),
        (-27, ["-2 ft 3 in"]),
        (21, ["2 ft - 3 in", "3 ft-15 in"]),
        (24, ["2'", "12 in / ½"]),
    ],
)
def test_lengths_as_a_drawing_gives_them(inches, texts, in_file):
    found = {text: parse_number(text, "mm", in_file=in_file) for text in texts}
    assert found == pytest.approx(dict.fromkeys(texts, inches * 25.4))


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("95.9/2 + 1", 48.95),
        ("100-5", 95),
        ("5-100", -95),
        ("100-5 mm", 95),
        ("100-25/2", 87.5),
        ("100 - 1/2", 99.5),
        ("100 + -5", 95),
        ("95,906", 95.906),
        ("0,125", 0.125),
        ("1,125 in", 28.575),
    ],
)
def test_ordinary_arithmetic_stays(text, value):
    assert parse_number(text, "mm") == pytest.approx(value)


@pytest.mark.parametrize(
    ("text", "usual", "other"),
    [
        ("1,500", 1.5, "1500 mm"),
        ("5-1/8", 4.875, "5.125 mm"),
        ("5 - 1/8 in", 1.825, "123.825 mm"),
        ("1 + 2 in", 51.8, "76.2 mm"),
        ("2·5", 10, "2.5 mm"),
        ("100–120", -20, "the range from 100 to 120"),
    ],
)
def test_two_readings_are_named_but_a_saved_one_keeps_its_meaning(text, usual, other):
    with pytest.raises(DesignError, match=f"as {usual} mm or as {other}"):
        parse_number(text, "mm")
    assert parse_number(text, "mm", in_file=True) == pytest.approx(usual)


@pytest.mark.parametrize("in_file", [False, True])
@pytest.mark.parametrize(
    ("text", "unit"),
    [("10 to 20", "mm"), ("10..20", "mm"), ("10 ± 1", "°"), ("10 +-1", "mm"), ("720-602", "GHz")],
)
def test_a_range_is_no_single_number(text, unit, in_file):
    with pytest.raises(DesignError, match=r"one \w+ is needed"):
        parse_number(text, unit, in_file=in_file)


@pytest.mark.parametrize("in_file", [False, True])
@pytest.mark.parametrize(
    ("values", "texts"),
    [
        ((602, 661, 720), ["602-720", "720-602", "602 - 720", "602 to 720", "720 TO 602", "602–720 GHz"]),
        (
            (602, 661, 720),
            ["602..720", "602…720", "602~720", "602--720", "602 GHz to 0.72 THz", "602GHz-720GHz"],
        ),
        ((602, 661, 720), ["0.602-0.72 THz", "0,602 - 0,72 THz", "602000-720000 MHz", "0.661 ± 0.059 THz"]),
        ((602, 661, 720), ["0.602, 0.661, 0.72 THz", "0,602; 0,661; 0,72 THz", "0.602 THz 0.661 0.72"]),
        ((602, 661, 720), ["602, 661, 0.72 THz", "602,661,720", "661-59; 661; 661+59", "602 1322/2 720"]),
        ((392, 442, 492), ["442 ± 50", "442+-50", "442 +/- 50 GHz", "0.442 THz ± 50 GHz"]),
        ((397.8, 442, 486.2), ["442 +/- 10 %", "0.442 THz ± 10%"]),
        ((31.5, 38.5, 45.5), ["31,5-45,5", "31,5 to 45,5", "31 1/2, 38 1/2, 45½"]),
        ((84, 100, 116, 230), ["84-116, 230", "84 to 116 230", "0.084-0.116; 0.23 THz", "100 ± 16 %, 230"]),
        ((1200, 1500), ["1.2, 1.5 THz"]),
        ((441.5, 442, 442.5), ["442 ± 500 MHz"]),
        ((653,), ["661-8", "661 GHz - 8000 MHz"]),
    ],
)
def test_bands_and_shared_units(values, texts, in_file):
    assert {text: parse_numbers(text, "GHz", in_file=in_file) for text in texts} == dict.fromkeys(
        texts, values
    )


@pytest.mark.parametrize(
    ("text", "saved", "readings"),
    [
        ("602,661", (602.661,), "602.661 or as 602; 661"),
        ("31,3,38", (31, 3, 38), "31; 3; 38 or as 31.3; 38"),
        ("1 200", (1, 200), "1; 200 or as 1200"),
        ("1,200; 1,300", (1.2, 1.3), "1.2 GHz or as 1200 GHz"),
        ("30, 1 THz", (30, 1000), "30; 1000 GHz or as 30000; 1000 GHz"),
        ("100-30", (70,), "70 GHz or as the band 30; 65; 100 GHz"),
        ("230 - 500 MHz", (229.5,), "229.5 GHz or as the band 0.23; 0.365; 0.5 GHz"),
    ],
)
def test_a_list_with_two_readings(text, saved, readings):
    with pytest.raises(DesignError, match=readings):
        parse_numbers(text, "GHz")
    assert parse_numbers(text, "GHz", in_file=True) == saved


@given(st.lists(st.sampled_from([*"0125,.;-+/()±%' e½–", "720", "to", "in", "ft", "THz"])).map("".join))
def test_any_text_is_a_finite_value_or_a_refusal(text):
    with suppress(DesignError):
        assert math.isfinite(parse_number(text, "mm"))
    with suppress(DesignError):
        assert all(map(math.isfinite, parse_numbers(text, "GHz")))
