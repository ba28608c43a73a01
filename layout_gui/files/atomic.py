"""Replaces a file all at once, or not at all."""

import errno
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_LONGEST_BACKUP_STEM = 50  # characters, so that the backup's name stays within the file system's limit


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a scratch file beside `path`, which takes its place only if the block succeeds.

    This is what QSaveFile does, for code that has to run without Qt. A file that was there keeps its owner,
    its group, its permissions and its other names.
    """
    target = Path(os.path.realpath(path))  # so that a link stays a link
    if target.is_dir():
        raise IsADirectoryError(errno.EISDIR, "It is a folder", str(path))
    if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
        raise PermissionError(errno.EACCES, "It is read-only, or not an ordinary file", str(path))
    scratch = target.with_name(f".{os.urandom(6).hex()}{target.suffix}")
    try:
        # The file that it replaces may be private.
        scratch.touch(0o600 if target.exists() else 0o666, exist_ok=False)
        yield scratch
        _sync(scratch)
        if not target.exists() or _takes_on_identity(scratch, target):
            os.replace(scratch, target)
        else:
            _overwrite(target, scratch)
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), str(path)) from None
    finally:
        if os.path.lexists(scratch):
            scratch.unlink()
    _sync_folder(target.parent)


def _takes_on_identity(scratch: Path, target: Path) -> bool:
    """Make the scratch file pass for the target, and tell whether that could be done."""
    old, new = target.stat(), scratch.stat()
    if old.st_nlink > 1:
        return False
    if (old.st_uid, old.st_gid) != (new.st_uid, new.st_gid):
        try:
            shutil.chown(scratch, old.st_uid, old.st_gid)
        except OSError:  # only root may give a file away
            return False
    if hasattr(os, "listxattr"):  # which hold access control lists
        with suppress(OSError):
            for name in os.listxattr(target):
                with suppress(OSError):
                    os.setxattr(scratch, name, os.getxattr(target, name))
    shutil.copymode(target, scratch)
    return True


def _overwrite(target: Path, scratch: Path) -> None:
    """Copy the scratch file's bytes into the target, which thus keeps its owner and its hard links.

    That takes more than one step, so a backup lies beside the target until it is done.
    """
    backup = target.with_name(f"{target.stem[:_LONGEST_BACKUP_STEM]}{scratch.stem}.old{target.suffix}")
    backup.touch(0o600, exist_ok=False)
    is_whole = True
    try:
        _copy_into(backup, target)
        is_whole = False
        _copy_into(target, scratch)
        is_whole = True
    finally:
        if not is_whole:
            _restore(target, backup)
        backup.unlink()


def _restore(target: Path, backup: Path) -> None:
    try:
        _copy_into(target, backup)
    except OSError as error:
        raise OSError(
            error.errno, f"{error.strerror}. It is damaged, and what it held is in {backup}"
        ) from None


def _copy_into(target: Path, source: Path) -> None:
    # It is not emptied first, so that it keeps the room on the disk which its old contents need.
    with source.open("rb") as old, target.open("r+b") as new:
        shutil.copyfileobj(old, new)
        new.truncate()
        os.fsync(new.fileno())


def _sync(path: Path) -> None:
    with path.open("r+b") as file:
        os.fsync(file.fileno())


def _sync_folder(folder: Path) -> None:
    """Flush a folder to disk, so that a new name in it outlasts a power cut.

    Windows and some network disks cannot do this, so a failure is ignored.
    """
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def write_atomically(path: str | os.PathLike[str], data: bytes) -> None:
    """Write a file. On any error, a file that was there stays whole."""
    with replacing(path) as scratch:
        scratch.write_bytes(data)


def explain(error: OSError) -> str:
    """A message that tells a user why a file could not be written."""
    cause = error.strerror or str(error)
    if error.filename is None:
        return f"{cause}."
    if error.errno == errno.ENOENT:
        cause = "Its folder does not exist"
    return f"{error.filename} could not be written. {cause}."
