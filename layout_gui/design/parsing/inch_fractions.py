"""Numbers as a drawing gives them, such as 5-1/8 in, 1½" and 2'-3", rewritten as arithmetic."""

import re
import unicodedata

# Not the end of another number, nor a denominator or an exponent.
START = r"(?<![\w.,/])(?<!e[-+])"
_INCH = r"""(?:inches|inch|in)\b|["″]"""
_FRACTION_SIGN = re.compile(r"([0-9][-\s]?)?([¼-¾⅐-⅞])")
_HYPHENATED = re.compile(rf"{START}([0-9]+)[-–]([0-9]+)/([0-9]+)(?=[-\s]*({_INCH}|ft\b))(?:-(?=[a-z]))?")
_UNDER_12 = r"(?:1[01]|0?[0-9])"
_INCHES = rf"(?:{_UNDER_12}\s+)?[0-9]+/[0-9]+|{_UNDER_12}(?:[.,][0-9]+)?"
# A dash with spaces round it subtracts, except after the foot mark, where it is how drawings are lettered.
_FEET_AND_INCHES = re.compile(
    rf"{START}([0-9]+)\s*(?:ft(?:[-–]|\s*)|['′]\s*[-–]?\s*)({_INCHES})\s*(?:{_INCH})"
)
_FOOT_MARK = re.compile(r"(?<=[0-9])\s*['′](?!\s*[-–]?\s*[0-9])")
_SIGNS = str.maketrans({"‐": "-", "‑": "-", "⁄": "/", "”": '"', "’": "'"})


def as_arithmetic(text: str, *, is_length: bool) -> str:
    """A lower-case text with its fractions, feet and inches as arithmetic. All else stays as it is."""
    text = _FRACTION_SIGN.sub(_fraction, text.translate(_SIGNS))
    if not is_length:
        return text
    text = _HYPHENATED.sub(_unhyphenated, text.replace("''", '"'))
    text = _FEET_AND_INCHES.sub(r"(\1 ft + (\2) in)", text)
    return _FOOT_MARK.sub(" ft", text)


def _fraction(found: re.Match[str]) -> str:
    """The arithmetic for a sign such as ½, with the digit before it."""
    before, fraction = found[1], unicodedata.normalize("NFKC", found[2]).translate(_SIGNS)
    if before is None:
        return f"({fraction})"
    return f"{before} {fraction}" if before.isdigit() else before + fraction


def _unhyphenated(found: re.Match[str]) -> str:
    """The mixed number "5 1/8" for "5-1/8", if the fraction is a proper one."""
    whole, numerator, denominator = found.group(1, 2, 3)
    return f"{whole} {numerator}/{denominator}" if int(numerator) < int(denominator) else found[0]
