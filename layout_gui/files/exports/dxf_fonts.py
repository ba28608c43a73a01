"""The text styles of a DXF file.

The file names its fonts and holds none, and a CAD program may not look further for a missing letter.
"""

import sys
import unicodedata

from ezdxf.document import Drawing

STYLE = "LAYOUT"
FONT = "arial.ttf"
WIDE_STYLE = "LAYOUT_CJK"
# No font with Japanese is on every system, so the file names the usual one of the system that writes it.
_WIDE_FONTS = {"win32": ("msgothic.ttc", "MS Gothic"), "darwin": ("Arial Unicode.ttf", "Arial Unicode MS")}
_ELSEWHERE = ("NotoSansCJK-Regular.ttc", "Noto Sans CJK JP")


def style_for(document: Drawing, text: str) -> str:
    """The name of a text style that has the letters. One for Japanese is added when it is first needed."""
    if not any(unicodedata.east_asian_width(letter) in ("W", "F", "H") for letter in text):
        return STYLE
    if WIDE_STYLE not in document.styles:
        file, family = _WIDE_FONTS.get(sys.platform, _ELSEWHERE)
        document.styles.add(WIDE_STYLE, font=file).set_extended_font_data(family)
    return WIDE_STYLE


def notes(document: Drawing) -> list[str]:
    """A note that names the font for Japanese, if the document uses it."""
    if WIDE_STYLE not in document.styles:
        return []
    family = document.styles.get(WIDE_STYLE).get_extended_font_data()[0]
    return [
        f"Some names need the font {family}. Where it is missing, give the text style {WIDE_STYLE} another."
    ]
