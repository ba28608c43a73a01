"""Replaces a file all at once, or not at all."""

import errno
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a scratch file beside `path`, which takes its place only if the block succeeds.

    This is what QSaveFile does, for code that has to run without Qt.
    """
    target = Path(os.path.realpath(path))  # so that a link stays a link
    if target.is_dir():
        raise IsADirectoryError(errno.EISDIR, "It is a folder", str(path))
    if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
        raise PermissionError(errno.EACCES, "It is read-only, or not an ordinary file", str(path))
    scratch = target.with_name(f".{secrets.token_hex(6)}{target.suffix}")
    try:
        scratch.touch(exist_ok=False)
        yield scratch
        with scratch.open("r+b") as file:
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, scratch)
        os.replace(scratch, target)
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), str(path)) from None
    finally:
        if os.path.lexists(scratch):
            scratch.unlink()


def write_atomically(path: str | os.PathLike[str], data: bytes) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(data)


def explain(error: OSError) -> str:
    """Why a file could not be written, for a user."""
    cause = "Its folder does not exist" if error.errno == errno.ENOENT else error.strerror or str(error)
    return f"{error.filename} could not be written. {cause}."
