"""The files that a design links to. Their paths are absolute in memory, and relative in its file."""

import os
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path, PureWindowsPath

from layout_gui.design import edits
from layout_gui.design.keys import Linked
from layout_gui.design.model import Design

PathLike = str | os.PathLike[str]


def _relinked(design: Design, change: Callable[[Linked], Linked]) -> Design:
    """The design with `change` applied to every record that links to a file, in all configurations."""
    changes = {
        handle: change(record) for handle, record in design.records.items() if isinstance(record, Linked)
    }
    others = tuple(
        replace(other, design=_relinked(other.design, change)) if other.design else other
        for other in design.configurations
    )
    return edits.substitute(design, changes, configurations=others) if changes or others else design


def _folder_of(design_file: PathLike) -> str:
    return os.path.dirname(os.path.realpath(design_file))


def _is_foreign(path: str) -> bool:
    """Whether a path is on a Windows drive or share, which this system cannot reach.

    Such a path is kept as it is, for a system that can.
    """
    return not os.path.isabs(path) and PureWindowsPath(path).is_absolute()


def whole(written: str, folder: str) -> str:
    """The absolute path for one that was typed, relative to `folder`.

    It may have been typed on Windows, so backslashes and the wrong letter case are forgiven.
    """
    if _is_foreign(written):
        return written
    exact = os.path.abspath(os.path.join(folder, os.path.expanduser(written)))
    if os.path.lexists(exact):
        return exact
    slashed = os.path.abspath(os.path.join(folder, os.path.expanduser(written.replace("\\", "/"))))
    matched = Path()
    for step in Path(slashed).parts:
        try:
            alike = [name for name in os.listdir(matched) if name.casefold() == step.casefold()]
        except OSError:
            alike = []
        matched /= alike[0] if len(alike) == 1 else step
    return str(matched) if os.path.lexists(matched) else slashed


def resolved(design: Design, design_file: PathLike) -> Design:
    """The design with its links made absolute, from the folder of its file."""
    folder = _folder_of(design_file)
    return _relinked(design, lambda link: replace(link, file=whole(link.file, folder), written=link.file))


def from_working_folder(design: Design) -> Design:
    """The design with its links made absolute, from the working folder.

    A script's paths thus keep their meaning if it later changes its folder.
    """

    def fixed(record: Linked) -> Linked:
        return record if os.path.isabs(record.file) else replace(record, file=whole(record.file, os.getcwd()))

    return _relinked(design, fixed)


def relative(design: Design, design_file: PathLike) -> Design:
    """The design with its links made relative to its file.

    A link stays as it was written for as long as that leads to the same file.
    """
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
