"""The models that have been read. One stays as it was read until `refresh` finds its file changed."""

import contextlib
import os
import stat
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from layout_gui.cad import step, stl
from layout_gui.cad.limits import LARGEST_FILE, Named, Progress, refuse_too_many
from layout_gui.cad.shrinking import AS_DRAWN, Shrinking, shrinking_of
from layout_gui.design.keys import LONGEST, LONGEST_NAME, DesignError, in_full
from layout_gui.design.mechanics import CadModel
from layout_gui.design.model import Design
from layout_gui.design.parsing.units import DRAWING_UNITS
from layout_gui.geometry import meshes, shells
from layout_gui.geometry.assemblies import Assembly, Piece
from layout_gui.geometry.shapes.models import Model

SUFFIXES = (".step", ".stp", ".stl")
_ARCHIVES = (b"PK\x03\x04", b"\x1f\x8b\x08")  # zip and gzip
_SPARE = 4  # files that are kept besides those of the design in hand
_MOST_VARIANTS = 8  # of one file, each with its own unit, parts or temperature
_HEAD = 1000  # bytes; enough of a file to tell its kind
_READING_SHARE = 0.6  # of the progress; the rest is for making the pieces
Stamp = tuple[int, int] | None  # None for a file that is not there


class ModelSource:
    """What a file held, in its own unit."""

    def __init__(self, pieces: list[Piece], is_step: bool) -> None:
        self.pieces, self.is_step = pieces, is_step
        self.whole = Assembly(pieces)
        self.assembly = lru_cache(maxsize=_MOST_VARIANTS)(self._assembly)

    def _assembly(self, scale: float, left_out: tuple[str, ...], shrinking: Shrinking) -> Assembly:
        """The pieces that are not left out, at their cold size in mm. `scale` is the file's unit in mm."""
        pieces = [piece for piece in self.pieces if piece.name not in left_out]
        if not pieces:
            raise DesignError("all of its parts are left out")
        pieces = [shrinking.applied(piece, scale) for piece in pieces]
        assembly = self.whole if pieces == self.pieces else Assembly(pieces)
        if np.abs((assembly.low, assembly.high)).max() > LONGEST:
            raise DesignError(f"it reaches further than {in_full(LONGEST)} mm; is its unit right?")
        return assembly


class _Entry(NamedTuple):
    """The outcome of reading a file, and the stamp that the file had then."""

    stamp: Stamp
    outcome: ModelSource | str  # or why it cannot be read


_entries: dict[str, _Entry] = {}


def stamp_of(path: str) -> Stamp:
    """A file's time of change in ns and its size in bytes; None if it is not there."""
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_size


def source(path: str, progress: Progress = lambda share: None) -> ModelSource:
    """The contents of a model's file, which is read unless it has been already.

    Raises `DesignError`, whose message is worded to follow the file's name.
    """
    path = os.path.abspath(path)
    if (entry := _entries.get(path)) is None:
        entry = _entries[path] = _attempt(path, progress)
    if isinstance(entry.outcome, str):
        raise DesignError(entry.outcome)
    return entry.outcome


def body(record: CadModel, shrinking: Shrinking = AS_DRAWN) -> Model:
    """A model in its place, by default at the size at which it is drawn."""
    contents = source(record.file)
    if not contents.is_step and record.unit is None:
        raise DesignError('an STL file does not give its unit; set one, such as unit = "mm"')
    scale = 1.0 if contents.is_step else DRAWING_UNITS[record.unit or "mm"]
    assembly = contents.assembly(scale, record.left_out, shrinking)
    return Model(record.name, record.frame, assembly, len(contents.pieces) > 1)


def cold_body(design: Design, record: CadModel) -> Model:
    """The body of one of a design's models, at the size that it has when it operates."""
    return body(record, shrinking_of(design, record))


def part_names(record: CadModel) -> list[str] | None:
    """The names of all parts in a model's file; None if that cannot be read."""
    try:
        return [piece.name for piece in source(record.file).pieces]
    except DesignError:
        return None


def files_of(design: Design) -> list[str]:
    """The absolute paths of the files of a design's models, in all of its configurations."""
    designs = [design, *(each.design for each in design.configurations if each.design)]
    return list(dict.fromkeys(os.path.abspath(model.file) for each in designs for model in each.models))


def outdated(paths: Iterable[str]) -> list[str]:
    """The files that have changed, come or gone since they were read."""
    return [path for path in paths if path in _entries and _entries[path].stamp != stamp_of(path)]


def refresh(paths: list[str]) -> None:
    """Forget the files among `paths` that have changed, and all but a few of the other files."""
    others = [path for path in _entries if path not in paths]
    for path in outdated(paths) + others[:-_SPARE]:
        _entries.pop(path, None)


def read_anew(paths: list[str], progress: Progress) -> None:
    """Read the files that are new, have changed or failed before. If `progress` raises, none changes."""
    failed = [path for path in paths if path not in _entries or isinstance(_entries[path].outcome, str)]
    _entries.update({path: _attempt(path, progress) for path in dict.fromkeys(failed + outdated(paths))})


def give_up(paths: list[str]) -> None:
    """Mark the files that have not been read as cancelled, until `read_anew` reads them."""
    for path in paths:
        _entries.setdefault(path, _Entry(stamp_of(path), "its reading was cancelled"))


def _assemblies(design: Design) -> Iterator[Assembly]:
    for record in design.models:
        with contextlib.suppress(DesignError):
            yield cold_body(design, record).assembly


def is_prepared(design: Design) -> bool:
    """Whether a design's models can be checked and drawn with no wait."""
    is_read = all(os.path.abspath(record.file) in _entries for record in design.models)
    return is_read and all(each.is_prepared for each in _assemblies(design))


def prepare(design: Design, progress: Progress) -> None:
    """Read a design's models and build their search trees. Those that cannot be read are skipped."""
    for record in design.models:
        with contextlib.suppress(DesignError):
            source(record.file, progress)
    for assembly in _assemblies(design):
        assembly.prepare(progress)


def _attempt(path: str, progress: Progress) -> _Entry:
    """The entry for a file that is read now: its contents, or the reason for its failure."""
    stamp = stamp_of(path)
    try:
        return _Entry(stamp, _read(path, progress))
    except FileNotFoundError:
        return _Entry(stamp, "there is no such file")
    except OSError as error:
        return _Entry(stamp, f"it cannot be read: {error.strerror}")
    except DesignError as error:
        return _Entry(stamp, str(error))


def _read(path: str, progress: Progress) -> ModelSource:
    status = os.stat(path)
    if not stat.S_ISREG(status.st_mode):
        raise DesignError("it is not a file")
    if not status.st_size:
        raise DesignError("it is empty")
    with open(path, "rb") as file:
        head = file.read(_HEAD)
        if head.startswith(_ARCHIVES):
            raise DesignError("it is a compressed archive; unpack it first")
        count = stl.binary_count(head, status.st_size) or 0
        refuse_too_many(count)
        if status.st_size > LARGEST_FILE:
            raise DesignError(f"it is larger than the limit of {LARGEST_FILE // 10**6} MB")
        data = head + file.read()
    is_step = not count and step.is_step(head)
    reader = step if is_step else stl
    named = reader.read(data, lambda share: progress(_READING_SHARE * share))
    pieces = _pieces(named, lambda share: progress(_READING_SHARE + (1 - _READING_SHARE) * share))
    return ModelSource(pieces, is_step)


def _pieces(named: Named, progress: Progress) -> list[Piece]:
    """A piece for each part that has a surface. A name that repeats gets a number."""
    pieces = []
    seen = Counter[str]()
    for number, (title, corners) in enumerate(named):
        progress(number / len(named))
        if not np.isfinite(corners).all():
            raise DesignError("it is damaged: a corner is not a number")
        if not len(corners):
            continue
        mesh = meshes.from_corners(corners)
        if not len(mesh.triangles):
            continue
        name = "".join(filter(str.isprintable, title)).strip()[:LONGEST_NAME] or "part"
        seen[name] += 1
        numbered = name if seen[name] == 1 else f"{name} ({seen[name]})"
        pieces.append(Piece(numbered, shells.consistent(mesh)))
    if not pieces:
        raise DesignError("it holds no surface")
    return pieces
