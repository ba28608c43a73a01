"""The words in a STEP file. The kernel would garble what is not ASCII, so it writes stand-ins for names."""

import re
import textwrap
from collections.abc import Sequence

_LONGEST = 256  # characters of a string in the header


def stand_in(number: int) -> str:
    """The ASCII label that `worded` replaces with the name of this index."""
    return f"NAME{number}"


def worded(text: str, names: Sequence[str], description: str, comments: Sequence[str]) -> str:
    """The kernel's text, with names for their stand-ins. The first is also that of the file."""
    if not text.rstrip().endswith("END-ISO-10303-21;"):
        raise OSError(0, "It was cut short; the disk may be full")
    head, rest = text.split(f"FILE_NAME('{stand_in(0)}'", 1)
    lines = [
        head[: head.index("FILE_DESCRIPTION")].rstrip(),
        *map(_comment, comments),
        f"FILE_DESCRIPTION(({','.join(map(_string, textwrap.wrap(description, _LONGEST)))}),'2;1');",
        f"FILE_NAME({_string(names[0][:_LONGEST])}",
    ]
    return "\n".join(lines) + re.sub(r"'NAME(\d+)'", lambda found: _string(names[int(found[1])]), rest)


def _string(text: str) -> str:
    # Open CASCADE takes even a doubled apostrophe for the string's end, if a comma or a bracket follows.
    return "'" + re.sub(r"'(?= *[,)])", r"\\X\\27", _ascii(text)).replace("'", "''") + "'"


def _comment(text: str) -> str:
    """A STEP comment. Its asterisks are escaped, since a name could end it with one."""
    return "/* " + _ascii(text).replace("*", "\\X\\2A") + " */"


def _ascii(text: str) -> str:
    """The text in printable ASCII, with the escapes of ISO 10303-21."""
    text = text.replace("\\", "\\\\")
    return re.sub(r"[^ -~]+", lambda run: f"\\X2\\{run[0].encode('utf-16-be').hex().upper()}\\X0\\", text)
