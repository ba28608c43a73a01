"""Writes docs/keys.md from the declarations of the keys.

python -m tests.manual.key_reference
"""

from collections import Counter
from typing import NamedTuple

import layout_gui
from layout_gui.design.keys import LONGEST, SMALLEST, Key, Record, in_full, keys_of
from tests.helpers import ROOT

PAGE = ROOT / "docs" / "keys.md"
HEAD = """# Keys

This page lists every key of [the design file](file-format.md). The inspector shows the same keys in words,
and its tooltips give their names. The page is made from the program's own declarations.

- **Required** means that the file must give the key.
- **Unset** means that you may leave the key out. The last column says what the program uses then.
- A length with the range **any** lies within ±1 km. A **positive** length is from 1 µm to 1 km.
- The unit **w** is the [beam's radius](glossary.md#the-beam) at that place.
- A **share** is a part of 1. You may also write it as `"0.5 %"` or `"-23 dB"`.
"""
_NEARLY_ALL = 0.8  # of a section's records must share a row, for it to stand there
_POWERS = {1e6: "10⁶", 1e9: "10⁹"}
_FORMS = {
    "name": "text",
    "prose": "text",
    "names": "list of names",
    "file": "path",
    "flag": "`true`, `false`",
    "shape": "text",
}


class Section(NamedTuple):
    """The keys that all its records have, less those that an earlier section has given for them."""

    heading: str
    records: str  # each is a table, or a table and a kind as in element.lens; element.* is every kind
    words: str = ""


def _elements(kinds: str) -> str:
    return " ".join(f"element.{kind}" for kind in kinds.split())


_MIRRORS = "flat ellipsoid paraboloid"
_ROUND_HORNS = "corrugated_horn conical_horn potter_horn"
_HORNS = f"{_ROUND_HORNS} diagonal_horn rectangular_horn"
SECTIONS = [
    Section("## The top level", "design", "These stand before the first table, with `format`."),
    Section("## Telescope", "telescope", "`[telescope]`. `[unused_telescope]` has the same keys."),
    Section("## Entry", "entry", "`[entry]` gives the incoming ray. [Angles](angles.md) has a figure."),
    Section("## Cartridge", "cartridge", "`[cartridge]` is optional."),
    Section(
        "## Requirements",
        "requirements",
        "`[requirements]` and `[branch.requirements]` are optional. "
        "An unset limit has [a default](requirements.md#the-limits).",
    ),
    Section("## Title block", "title_block", "`[title_block]` is optional."),
    Section(
        "## All elements",
        "element.*",
        "Every `[[element]]` and `[[branch.element]]` has a `kind` and these keys. "
        "The sections below add the keys of each kind. If one of them repeats a key, use its row.",
    ),
    Section("## Folds", _elements(f"{_MIRRORS} grid splitter"), "[Angles](angles.md) has a figure."),
    Section("### Mirrors", _elements(_MIRRORS), "A `flat` has no further keys."),
    Section("### Curved mirror", "element.ellipsoid"),
    Section("### Paraboloid mirror", "element.paraboloid"),
    Section("### Grids and splitters", _elements("grid splitter"), "A `grid` has no further keys."),
    Section("### Splitter", "element.splitter"),
    Section(
        "## Lenses and windows",
        _elements("lens window"),
        "[Cryostats](cryostats.md#dielectrics) lists the materials.",
    ),
    Section("### Lens", "element.lens"),
    Section("### Window", "element.window", "Its `distance` ends at its middle."),
    Section("## Stop", "element.stop"),
    Section("## Feeds", _elements(f"{_HORNS} gaussian pattern"), "[Feeds](feeds.md) compares them."),
    Section("### Horns", _elements(_HORNS), "A horn's `distance` ends at its aperture."),
    Section("### Round horns", _elements(_ROUND_HORNS)),
    Section("### Diagonal horn", "element.diagonal_horn"),
    Section("### Rectangular horn", "element.rectangular_horn"),
    Section("### Gaussian feed", "element.gaussian"),
    Section("### Pattern", "element.pattern", "See [a pattern as the feed](scans.md#a-pattern-as-the-feed)."),
    Section("## Branch", "branch", "`[[branch]]`. See [branches](file-format.md#branches)."),
    Section("## Walls", "plate enclosure.*", "Every `[[plate]]` and `[[enclosure]]` has these keys."),
    Section("### Plate", "plate", "The keys of the material are for the pane in its main hole."),
    Section("### Enclosures", "enclosure.*", "An enclosure also has a `kind`."),
    Section("### Box enclosure", "enclosure.box"),
    Section("### Cylinder enclosure", "enclosure.cylinder"),
    Section(
        "## Holes and ports",
        "extra_hole port",
        "Every `[[plate.extra_hole]]` and `[[enclosure.port]]` has these keys.",
    ),
    Section("### Extra hole", "extra_hole"),
    Section("### Port", "port"),
    Section("## Keep-outs", "keepout.*", "Every `[[keepout]]` has a `kind` and these keys."),
    Section("### Drawn keep-outs", "keepout.box keepout.cylinder keepout.outline"),
    Section("### Box", "keepout.box"),
    Section("### Cylinder", "keepout.cylinder"),
    Section("### Outline", "keepout.outline"),
    Section("### CAD model", "keepout.model", "See [models](imports.md#step-and-stl-models)."),
    Section("### Part of a CAD model", "part", "`[[keepout.part]]`."),
    Section(
        "## Configuration",
        "configuration",
        "`[[configuration]]`. See [configurations](file-format.md#configurations).",
    ),
]


def record_types() -> dict[str, type]:
    """Every record that a file can hold, by its table and its kind. Those that tests define are left out."""
    layout_gui.load("alma-band-9")  # the package imports its records on first use
    found, waiting = {}, [Record]
    while waiting:
        record = waiting.pop()
        heirs = [each for each in record.__subclasses__() if each.__module__.startswith("layout_gui.")]
        waiting += heirs
        if record.kind:
            found[f"{record.table}.{record.kind}"] = record
        elif not heirs:
            found[record.table] = record
    return dict(sorted(found.items()))


def members(section: Section, known: dict[str, type]) -> list[str]:
    names = []
    for word in section.records.split():
        names += [each for each in known if each.startswith(word[:-1])] if word.endswith("*") else [word]
    return names


def _number(value: float) -> str:
    return ("−" if value < 0 else "") + _POWERS.get(abs(value), in_full(abs(value)))


def _range(key: Key) -> str:
    if key.form == "choice":
        return ", ".join(f"`{each}`" for each in key.choices)
    if key.form in _FORMS:
        return _FORMS[key.form]
    named = {(-LONGEST, LONGEST): "any", (SMALLEST, LONGEST): "positive", (0, LONGEST): "0 or positive"}
    span = f"{_number(key.low)} to {_number(key.high)}"
    if key.unit == "mm":
        span = named.get((key.low, key.high), span)
    if key.least_size:
        span += f", at least {_number(key.least_size)} in size"
    return f"list, each {span}" if key.form == "numbers" else span


def _default(key: Key) -> str:
    if key.required:
        return "**required**"
    if key.default is None:
        return "unset"
    if key.default in ("", ()):
        return "empty"
    if isinstance(key.default, bool):
        return f"`{str(key.default).lower()}`"
    return f"`{key.default}`" if isinstance(key.default, str) else _number(key.default)


def _meaning(key: Key) -> str:
    """Its help, with the subject that a tooltip takes from the field beside it."""
    opening = key.help.split()[0]
    noun = f"{key.name} coordinate" if key.name in ("x", "y", "z") else key.name.split("_")[-1]
    if opening in ("From", "To") and key.unit == "mm":
        noun = "distance"
    elif not key.help.startswith(("Of ", "From ", "Along ", "At which ", "Under ", "Where it is ")):
        return key.help
    return f"The {noun} {key.help[0].lower()}{key.help[1:]}"


def row(key: Key) -> str:
    unit = "share" if key.notation else key.unit
    return f"| `{key.name}` | {unit} | {_range(key)} | {_default(key)} | {_meaning(key)} |"


def tables() -> tuple[list[list[str]], dict[str, dict[str, str]]]:
    """The rows of each section; and for each record, the row that holds in the end for each of its keys."""
    known = record_types()
    declared = {name: {key.name: row(key) for key in keys_of(each).values()} for name, each in known.items()}
    given: dict[str, dict[str, str]] = {name: {} for name in known}
    found = []
    for section in SECTIONS:
        names, rows = members(section, known), []
        for key in declared[names[0]]:
            if not all(key in declared[name] for name in names):
                continue
            usual, count = Counter(declared[name][key] for name in names).most_common(1)[0]
            if count >= _NEARLY_ALL * len(names) and any(given[name].get(key) != usual for name in names):
                rows.append(usual)
                for name in names:
                    given[name][key] = usual
        found.append(rows)
    return found, given


def page() -> str:
    known, parts = record_types(), [HEAD]
    for section, rows in zip(SECTIONS, tables()[0], strict=True):
        kinds = [f"`{name.split('.')[1]}`" for name in members(section, known) if "." in name]
        lead = f"For the kind{'s' * (len(kinds) > 1)} {', '.join(kinds)}." if kinds else ""
        words = section.words if "*" in section.records else f"{lead} {section.words}".strip()
        head = ["| Key | Unit | Range | Default | Meaning |", "| --- | --- | --- | --- | --- |"]
        table = "\n".join(head + rows) if rows else ""
        parts += [f"{each}\n" for each in (section.heading, words, table) if each]
    return "\n".join(parts)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
