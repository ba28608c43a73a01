"""The designs that come with the program."""

import os
import re
from pathlib import Path

from layout_gui.design.keys import DesignError, suggestion
from layout_gui.design.model import Design
from layout_gui.files.design_file.reading import read_file

FIRST_PRESET = "alma-band-9"


def resources() -> Path:
    """The folder of resources: inside the package when it is installed, and beside it in a checkout."""
    package = Path(__file__).parent.parent
    return package / "resources" if (package / "resources").is_dir() else package.parent / "resources"


def names() -> list[str]:
    """The names of the presets, sorted by telescope and then by band number."""
    stems = (path.stem for path in (resources() / "presets").glob("*.toml"))
    return sorted(stems, key=lambda name: re.sub(r"\d+", lambda digits: digits[0].zfill(6), name))


def group_of(name: str) -> tuple[str, str]:
    """The telescope and the band under which a preset is listed."""
    telescope, *rest = name.split("-")
    if telescope == "example":
        return "Examples, not real instruments", ""
    return telescope.upper(), f"Band {rest[1]}" if rest[0] == "band" else "Bent Nasmyth"


def read_preset(name: str) -> Design:
    return read_file(resources() / "presets" / f"{name}.toml")


def is_preset(source: str | os.PathLike[str]) -> bool:
    """Whether `source` names a preset. A file of the same name takes precedence."""
    return isinstance(source, str) and source.lower() in names() and not os.path.isfile(source)


def read_file_or_preset(source: str | os.PathLike[str]) -> Design:
    """The design in a file, or else the preset of that name."""
    written = os.fspath(source)
    if is_preset(source):
        return read_preset(written.lower())
    if not os.path.lexists(written):
        hint = suggestion(written.lower(), names())
        hint = hint if hint.endswith("?") else "'layout-gui presets' lists the presets"
        raise DesignError(f"{written}: there is no such file or preset; {hint}")
    return read_file(source)
