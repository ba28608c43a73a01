"""The files that a design links to. In memory their paths are whole; in its file they are relative to it."""

import os
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path, PureWindowsPath

from layout_gui.design import edits
from layout_gui.design.keys import Linked
from layout_gui.design.model import Design

PathLike = str | os.PathLike[str]


def _relinked(design: Design, change: Callable[[Linked], Linked]) -> Design:
    changes = {handle: change(each) for handle, each in design.records.items() if isinstance(each, Linked)}
    others = tuple(
        replace(each, design=_relinked(each.design, change)) if each.design else each
        for each in design.configurations
    )
    return edits.substitute(design, changes, configurations=others) if changes or others else design


def _folder_of(design_file: PathLike) -> str:
    return os.path.dirname(os.path.realpath(design_file))


def _is_foreign(path: str) -> bool:
    """On a drive or a share of Windows, which this system cannot reach. It is kept for one that can."""
    return not os.path.isabs(path) and PureWindowsPath(path).is_absolute()


def whole(written: str, folder: str) -> str:
    """A path as it was typed, perhaps on Windows, whose separators and letter case are forgiven."""
    if _is_foreign(written):
        return written
    exact = os.path.abspath(os.path.join(folder, os.path.expanduser(written)))
    if os.path.lexists(exact):
        return exact
    slashed = os.path.abspath(os.path.join(folder, os.path.expanduser(written.replace("\\", "/"))))
    found = Path()
    for step in Path(slashed).parts:
        try:
            alike = [each for each in os.listdir(found) if each.casefold() == step.casefold()]
        except OSError:
            alike = []
        found /= alike[0] if len(alike) == 1 else step
    return str(found) if os.path.lexists(found) else slashed


def resolved(design: Design, design_file: PathLike) -> Design:
    folder = _folder_of(design_file)
    return _relinked(design, lambda each: replace(each, file=whole(each.file, folder), written=each.file))


def from_working_folder(design: Design) -> Design:
    """The paths that a script gives keep their meaning if it then changes its folder."""

    def fixed(record: Linked) -> Linked:
        return record if os.path.isabs(record.file) else replace(record, file=whole(record.file, os.getcwd()))

    return _relinked(design, fixed)


def relative(design: Design, design_file: PathLike) -> Design:
    """A link stays as it was written for as long as that leads to its file."""
    folder = _folder_of(design_file)

    def shortened(record: Linked) -> Linked:
        if _is_foreign(record.file):
            return record
        if record.written and whole(record.written, folder) == record.file:
            return replace(record, file=record.written)
        target = os.path.join(os.path.realpath(os.path.dirname(record.file)), os.path.basename(record.file))
        try:
            return replace(record, file=Path(os.path.relpath(target, folder)).as_posix())
        except ValueError:  # it lies on another drive
            return replace(record, file=target)

    return _relinked(design, shortened)
