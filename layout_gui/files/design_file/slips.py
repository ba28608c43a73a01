"""The slips that people make in typing TOML, each with what to type instead."""

import re
import tomllib
from collections.abc import Iterator

from layout_gui.files.design_file.syntax import STRINGS_AND_COMMENTS, plain_word

_SETTING = re.compile(r"([\w-]+(?:[ \t]+[\w-]+)*)\s*=\s*(.*?)\s*(?:#[^\"']*)?")
_OTHER_SIGN = re.compile(r"([\w-]+)(?:\s*:=?\s*|\s*==\s*|\s+)([^=\s][^=]*)")
_INLINE_SETTING = re.compile(r"(?<=[{,])\s*([^{},=]+=(?:[^{},]|,(?=\d))*)")
_LONGEST_LINE = 400  # characters; no remedy is sought for a longer line
_BACKSLASH = "a backslash between double quotes starts an escape"

_PROSE_KEY = re.compile(r"\b(?:notes|source)[\"']?\s*=\s*$", re.I)
_DRIVE_PATH = re.compile(r"(?:(?<![\w\\])[A-Za-z]:|^\\\\[\w.-]+|(?<![\w.])\.\.?)(?:\\[btnfr][^\s\\]*)+")
_KEY_REACH = 40  # characters before a string, in which its key is looked for


def explain(message: str, text: str) -> str:
    """A refusal by the TOML parser, in words that say what to do."""
    place = re.search(r" \(at (?:line (\d+), column \d+|end of document)\)", message)
    if place is None:
        return f"broken TOML: {message[:200]}"
    number = int(place[1]) if place[1] else len(text.rstrip().split("\n"))
    line = text.split("\n")[number - 1]
    cause = message[: place.start()]
    if len(line) < _LONGEST_LINE:
        cause = _repetition(line.strip(), cause) or _remedy(line.strip(" \t\r")) or _in_a_list(cause) or cause
    return f"broken TOML in line {number} ({line.strip()[:60]}): {cause}"


def _repetition(line: str, cause: str) -> str | None:
    """The advice for a key or a table that is given twice, or None for another cause."""
    if not re.search("verwrite|twice|Duplicate|immutable", cause):
        return None
    heading = re.match(r"\[+\s*([\w.]+)", line)
    if heading is None:
        return (
            "a key is given twice in one table; remove one, or add the heading that is missing between them"
        )
    name = heading[1]
    if name.lower().endswith(("telescope", "entry", "cartridge", "requirements")):
        return f"there can be only one [{name}]; put its keys together under one heading"
    return f"write [[{name}]], with double brackets, above every {name.rpartition('.')[2]}"


def _in_a_list(cause: str) -> str | None:
    if cause == "Unclosed array":
        return "a list needs a comma after each value, quotes round one with a unit, and a closing ]"
    return None


def _remedy(line: str) -> str | None:
    """What is wrong with a line and what to write instead, or None if that is not known."""
    if _is_valid(line):
        return None
    bare = STRINGS_AND_COMMENTS.sub("", line)
    if re.search("[“”‘’„]", bare):
        return 'it has typographic quotes, where TOML needs straight ones (")'
    if "\xa0" in bare:
        return "it has a no-break space, where TOML needs a plain one"
    if "{" in bare:
        remedies = (_remedy(setting.strip()) for setting in _INLINE_SETTING.findall(line))
        return next(filter(None, remedies), None)
    return next((f"{cause}; write {mended}" for cause, mended in _mendings(line) if _is_valid(mended)), None)


def _is_valid(line: str) -> bool:
    try:
        tomllib.loads(line)
    except ValueError:
        return False
    return True


def _mendings(line: str) -> Iterator[tuple[str, str]]:
    """What may be wrong with a line, each with the line as it should then be, the likeliest first."""
    if remark := re.search(r"(?:^|(?<=\s))(?://|;(?!\s*\d)|^%)\s*", line):
        yield "a comment starts with #", f"{line[: remark.start()]}# {line[remark.end() :]}"
    if heading := re.fullmatch(r"(\[\[?)\s*([a-zA-Z][\w. -]*?)\s*\]*", line):
        closing = "]" * len(heading[1])
        yield "a heading is one word in matching brackets", heading[1] + plain_word(heading[2]) + closing
    elif setting := _SETTING.fullmatch(line):
        name, value = setting.groups()
        if len(name.split()) > 1:
            for mended in (value, *(mended for _, mended in _value_mendings(value))):
                yield "a key has no spaces", f"{plain_word(name)} = {mended}"
        for cause, mended in _value_mendings(value):
            yield cause, f"{name} = {mended}"
        if not value:
            yield f"{name} has no value, so give it one or leave it out", f"# {name} ="
    elif (setting := _OTHER_SIGN.fullmatch(line)) and line[0].isalpha():
        name, value = setting.groups()
        yield "a key takes its value with =", f"{name} = {value}"
        if ":" in line:
            yield "a key takes its value with =", f"{name} = {_quoted(value)}"
    if re.match(r"[^\W\d][^=]*$", line):
        yield "this is no key = value, and a comment starts with #", f"# {line}"


def _value_mendings(value: str) -> Iterator[tuple[str, str]]:
    """The possible faults of a value, each with the value as it should then be."""
    if not value:
        return
    if re.fullmatch(r"[-+]?\d*,\d+([eE][-+]?\d+)?", value):
        if re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", value):
            cause = f"it has a decimal comma, or else is {value.replace(',', '')} with a thousands separator"
        else:
            cause = "it has a decimal comma"
        yield cause, repr(float(value.replace(",", ".")))
    elif flag := {"true": "true", "yes": "true", "false": "false", "no": "false"}.get(value.lower()):
        yield "a flag is true or false, in lower case", flag
    elif value.startswith("["):
        if "[" not in value[1:] and value != "[" and not value.endswith(","):
            yield "a list needs its closing bracket", f"{value}]"
            yield "this is not a list of plain numbers", _quoted(value.strip("[]"))
    elif value[0] in "\"'":
        yield from _string_mendings(value)
    else:
        yield "nothing follows a value but a comment", value.rstrip(",;")
        if re.match(r"[-+−–(]?[\d.]", value):
            yield "this is not a plain number, and a unit, a list or arithmetic needs quotes", _quoted(value)
        yield "text needs quotes", _quoted(value if value.count('"') != 1 else value.rstrip('"'))


def _string_mendings(value: str) -> Iterator[tuple[str, str]]:
    yield "nothing follows a value but a comment", value.rstrip(",;")
    if len(value) == 1 or value[-1] != value[0]:
        yield "its closing quote is missing", _quoted(value[1:].rstrip("\"'"))
    elif "\\" in value:
        yield _BACKSLASH, _quoted(value[1:-1])
    else:
        yield "it has its own quotation mark inside", _quoted(value[1:-1])


def _quoted(text: str) -> str:
    """The text as a TOML string, in single quotes where that saves escapes."""
    if "'" not in text and ('"' in text or "\\" in text):
        return f"'{text}'"
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'


def garbled_path(text: str) -> str | None:
    r"""The refusal of a Windows path that is valid TOML: "C:\new\table" holds a line break and a tab."""
    for token in STRINGS_AND_COMMENTS.finditer(text):
        if token[0].startswith('"') and "\\" in token[0]:
            content = token[0].strip('"')
            before = text[max(token.start() - _KEY_REACH, 0) : token.start()]
            if is_path(content, in_prose=bool(_PROSE_KEY.search(before))):
                line = text.count("\n", 0, token.start()) + 1
                return (
                    f"line {line}: {token[0][:200]} can be read as a Windows path, or as text with a line "
                    f"break or a tab, since {_BACKSLASH}; for the path, write {_quoted(content[:200])}"
                )
    return None


def is_path(content: str, *, in_prose: bool) -> bool:
    r"""Whether a string's content, as it was typed, looks like a Windows path with escapes in it.

    Prose may have line breaks and tabs, as in "Plan C:\nno lens", so only a plain path counts there.
    """
    escapes = set(re.findall(r"\\(.)", content))
    if not in_prose or escapes & set("bf"):
        return bool(escapes & set("btnfr")) and bool(re.search(r"\\[btnfr]\w", content))
    for path in _DRIVE_PATH.finditer(content):
        is_all = path.start() == 0 and bool(re.match(r"[C-Zc-z]:\\.[a-z]|\\\\", content))
        has_suffix = bool(re.search(r"\w\.[a-z]{2,4}\W?$", path[0]))
        has_tab_in_word = bool(re.search(r"\w\\t[a-z]", path[0]))
        if is_all or has_suffix or has_tab_in_word:
            return True
    return False
