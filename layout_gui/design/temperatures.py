"""The temperature that a part's name states, as in "15 K shield"."""

import re

_HOTTEST = 2000  # K; a larger number is a year or a part number
_STATED = re.compile(
    r"""
    (?P<amount> \d+ (?:[.,]\d+)? | (?<!\w) \.\d+ )
    [\s_-]? (?:°\s?)?
    (?P<milli> (?-i:m) | milli-? )?
    (?: kelvins? | k )
    (?! [^\W_] )
    """,
    re.I | re.X,
)
# What makes a K the name of something. "4 K band-pass filter" and "15 K band 9 shield" are still cold.
_NO_UNIT = re.compile(
    r"""
    [\s_-] band (?! [a-z] | [\s_-]? (?: pass | stop | \d{1,2} (?! [\d.,]* \s? k ) ) )
    | - (?: mirror | connector | type ) \b
    | / k[au] \b
    """,
    re.I | re.X,
)


def kelvin_in(name: str) -> float | None:
    """The first temperature that a name states, in K, or None."""
    for stated in _STATED.finditer(name):
        kelvin = float(stated["amount"].replace(",", ".")) / (1000 if stated["milli"] else 1)
        if kelvin <= _HOTTEST and not _NO_UNIT.match(name, stated.end()):
            return kelvin
    return None
