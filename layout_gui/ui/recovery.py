"""Keeps unsaved work on disk, in case the program or the machine goes down."""

import contextlib
import json
import uuid
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QLockFile

from layout_gui.design.keys import DesignError
from layout_gui.design.model import Design
from layout_gui.files.atomic import write_atomically
from layout_gui.files.design_file.reading import read_text


class Origin(NamedTuple):
    """The file that a design belongs to, and a digest of what it held when it was last read or written."""

    path: str
    digest: str


class Work(NamedTuple):
    """All that is needed to take up unsaved work again."""

    design: Design
    origin: Origin | None
    hold: bool
    fixed_feed: bool


class Slot:
    """The recovery file of one window. Its lock tells other windows that it is still in use."""

    def __init__(self, folder: Path, name: str | None = None) -> None:
        self.file = folder / f"{name or uuid.uuid4().hex}.json"
        self._lock = QLockFile(str(self.file.with_suffix(".lock")))
        self._lock.setStaleLockTime(0)  # stale only once its process has gone

    def claim(self) -> bool:
        """Take the lock, and tell whether this window now holds it."""
        return self._lock.isLocked() or self._lock.tryLock(0)

    def release(self) -> None:
        self._lock.unlock()

    def keep(self, work: Work) -> None:
        from layout_gui.files.design_file.writing import to_text

        self.file.parent.mkdir(parents=True, exist_ok=True)
        self.claim()
        write_atomically(self.file, json.dumps(work._asdict() | {"design": to_text(work.design)}).encode())

    def read(self) -> Work:
        try:
            kept = json.loads(self.file.read_bytes())
            origin = kept["origin"] and Origin(*kept["origin"])
            return Work(read_text(kept["design"]), origin, bool(kept["hold"]), bool(kept["fixed_feed"]))
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise DesignError(f"the unsaved work in {self.file} cannot be read: {error}") from None

    def discard(self) -> None:
        with contextlib.suppress(OSError):
            self.file.unlink(missing_ok=True)
        self.release()


def abandoned(folder: Path) -> Iterator[Slot]:
    """The copies of windows that never closed, each claimed, the newest first."""
    dated = []
    for file in folder.glob("[0-9a-f]*.json"):
        with contextlib.suppress(OSError):
            dated.append((file.stat().st_mtime, file.stem))
    for _, name in sorted(dated, reverse=True):
        slot = Slot(folder, name)
        if slot.claim():
            yield slot
