"""Compiles the kernel in a child process, since numba is large and holds the interpreter's lock."""

import atexit
import subprocess
import time
from collections.abc import Callable
from functools import cache

from layout_gui import children

FLAG = "--compile-kernel"  # by which the program itself is that child, as it has to be in the bundle
_POLL = 0.03  # s


def prepare(stopped: Callable[[], bool]) -> None:
    """Return once the kernel is loaded; or without it, as soon as `stopped` says so.

    Stopping leaves the child at work, so that a run of edits cannot put the compilation off for ever.
    """
    if stopped():
        return
    from layout_gui.diffraction import linking

    if linking.kept_kernel():
        return
    child = _child() if linking.can_be_kept() else None
    while child and child.poll() is None:
        if stopped():
            return
        time.sleep(_POLL)
    linking.kernel()  # which compiles here after all, if the child has left nothing


def compile_here() -> None:
    """The child's work."""
    from layout_gui.diffraction import linking

    linking.kernel()


@cache
def _child() -> subprocess.Popen[bytes] | None:
    try:
        child = children.start(FLAG)
    except OSError:
        return None
    atexit.register(children.end, child)
    return child
