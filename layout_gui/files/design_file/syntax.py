"""Where the strings, comments and brackets of a TOML text lie, which its parsers do not tell."""

import re
from collections.abc import Iterator

_STRINGS = (
    r'"""(?:\\.|[^\\])*?"{3,5}',
    r"'''.*?'{3,5}",
    r'"(?:\\.|[^"\\\n])*"',
    r"'[^'\n]*'",
)
STRINGS_AND_COMMENTS = re.compile("|".join((*_STRINGS, r"#[^\n]*")), re.S)
_TOKENS = re.compile(rf"{STRINGS_AND_COMMENTS.pattern}|[\[\]{{}},\n]", re.S)


def plain_word(word: str) -> str:
    """The plain spelling of a key or a kind: lower case, with underscores for spaces and hyphens."""
    return re.sub(r"[\s-]+", "_", word.strip().lower())


def comments(text: str) -> list[str]:
    """The comments of a TOML text, each from its # on."""
    return [token.rstrip() for token in STRINGS_AND_COMMENTS.findall(text) if token.startswith("#")]


def outermost(text: str) -> Iterator[re.Match[str]]:
    """The strings, comments, commas and line ends that lie within no bracket."""
    depth = 0
    for token in _TOKENS.finditer(text):
        if token[0] in "[{":
            depth += 1
        elif token[0] in "]}":
            depth -= 1
        elif depth == 0:
            yield token


def statements(text: str) -> Iterator[str]:
    """The lines of a text that ends with a line end. A value of several lines counts as one."""
    start = 0
    for token in outermost(text):
        if token[0] == "\n":
            yield text[start : token.end()]
            start = token.end()
