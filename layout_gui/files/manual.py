"""The pages of the manual, which are the README and the Markdown files of docs/."""

import re
from pathlib import Path
from typing import NamedTuple

# A link that starts a row of a table or an item of a list, unlike one that a sentence makes in passing.
_LISTED = re.compile(r"^\s*(?:[|*-]|\d+\.)\s*\[[^]]+\]\(([^)#]+)\)", re.MULTILINE)
_HEADING = re.compile(r"^(#+) +(.+)", re.MULTILINE)
_GROUP_LEVEL = "###"  # such a heading of the README names the group of the pages that it lists


class ManualPage(NamedTuple):
    title: str
    file: Path
    group: str = ""


def folder() -> Path:
    """Inside the package when it is installed, and the root of a checkout."""
    package = Path(__file__).resolve().parent.parent
    return package / "manual" if (package / "manual").is_dir() else package.parent


def is_picture(file: Path) -> bool:
    return file.suffix.lower() in (".png", ".jpg", ".jpeg", ".svg")


def read(file: Path) -> str:
    """A page's Markdown, or else a page that says why there is none. A picture makes a page by itself."""
    if is_picture(file):
        return f"![{file.name}](<{file.name}>)"
    try:
        return file.read_text(encoding="utf-8", errors="replace")
    except OSError as error:
        return f"# {file.name}\n\nThis page of the manual cannot be read: {error.strerror}."


def title_of(file: Path) -> str:
    heading = re.search(r"^# +(.+)", read(file), re.MULTILINE)
    return heading[1].replace("`", "").strip() if heading else file.name


def pages() -> list[ManualPage]:
    """The README, the pages that it lists in its order, and then any others."""
    readme = folder() / "README.md"
    groups = _groups(read(readme))
    listed = list(groups)
    found = sorted((folder() / "docs").glob("*.md"))
    found.sort(key=lambda file: listed.index(file) if file in listed else len(listed))
    return [
        ManualPage("Overview", readme),
        *(ManualPage(title_of(file), file, groups.get(file, "")) for file in found),
    ]


def _groups(readme: str) -> dict[Path, str]:
    """The group of each page that the README lists, in its order. It is empty for a page that has none."""
    groups: dict[Path, str] = {}
    group = ""
    for line in readme.splitlines():
        if heading := _HEADING.match(line):
            group = heading[2].strip() if heading[1] == _GROUP_LEVEL else ""
        elif link := _LISTED.match(line):
            groups.setdefault(folder() / link[1], group)
    return groups


def anchors(headings: list[str]) -> list[str]:
    """What follows the # in a link to each of a page's headings, by GitHub's rule."""
    plain = [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
    repeats = [plain[:number].count(name) for number, name in enumerate(plain)]
    return [f"{name}-{repeat}" if repeat else name for name, repeat in zip(plain, repeats, strict=True)]
