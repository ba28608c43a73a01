"""Standard output and error that take any sign, and that let a command finish when they fail."""

import codecs
import io
import os
import sys
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import Any, TextIO

# Exit statuses.
FAILED = 1
BAD_INPUT = 2
_SPELLINGS = {
    "−": "-", "–": "-", "—": "-", "×": "x", "·": "*", "÷": "/", "±": "+/-", "°": " deg", "µ": "u", "μ": "u",
    "²": "^2", "³": "^3", "Ø": "dia. ", "∞": "infinite", "→": "->", "≤": "<=", "≥": ">=", "≈": "~",
    "‘": "'", "’": "'", "′": "'", "“": '"', "”": '"', "″": '"',
}  # fmt: skip


def _spelled(sign: str) -> str:
    """The ASCII spelling of a sign. A letter that has none, as in the name of a part, shows as its code."""
    if sign in _SPELLINGS:
        return _SPELLINGS[sign]
    if (plain := unicodedata.normalize("NFKC", sign)).isascii():
        return plain
    name = unicodedata.name(sign, "").replace("LAMDA", "LAMBDA")
    if name.startswith("GREEK") and len(name.split()) == 4:
        return name.split()[-1].capitalize() if sign.isupper() else name.split()[-1].lower()
    return sign.encode("ascii", "backslashreplace").decode()


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_spelled, error.object[error.start : error.end])), error.end


codecs.register_error("layout_gui.spell_out", _spell_out)


class Outlet:
    """A stream that notes its first failure, and drops all that follows."""

    def __init__(self, stream: TextIO | None) -> None:
        self.stream = stream  # None in a program without a console
        self.failure: OSError | None = None
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="layout_gui.spell_out")

    def __getattr__(self, name: str) -> Any:
        return getattr(self.stream, name)

    def write(self, text: str) -> int:
        self._attempt("write", text)
        return len(text)

    def flush(self) -> None:
        self._attempt("flush")

    def _attempt(self, action: str, *arguments: str) -> None:
        if self.stream is None or self.failure:
            return
        try:
            getattr(self.stream, action)(*arguments)
        except OSError as error:
            self.failure = error
            # Python flushes it again on leaving, and would change the exit status if that failed.
            with suppress(OSError), open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), self.stream.fileno())

    def loss(self) -> OSError | None:
        """The error by which output was lost; None if there was none, or the reader only closed its pipe."""
        self.flush()
        return None if isinstance(self.failure, BrokenPipeError) else self.failure


@contextmanager
def guarded() -> Iterator[Outlet]:
    """Guard both streams, and yield the standard output."""
    output, errors = Outlet(sys.stdout), Outlet(sys.stderr)
    with redirect_stdout(output), redirect_stderr(errors):
        try:
            yield output
        finally:
            output.flush()
            errors.flush()
