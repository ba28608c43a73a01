"""Compiles the kernels in a child process, since numba is large and holds the interpreter's lock."""

import atexit
import subprocess
import time
from collections.abc import Callable
from functools import cache

from layout_gui import children
from layout_gui.kernels import NAMES, RADIATING

FLAG = "--compile-kernel"  # by which the program itself is that child, as it has to be in the bundle
_POLL = 0.03  # s


def prepare(stopped: Callable[[], bool]) -> None:
    """Load what is kept, and return once the sum is there; or without it, as soon as `stopped` says so.

    Nothing waits for the search. Stopping leaves the child at work, so that a run of edits cannot put the
    compilation off for ever.
    """
    if stopped():
        return
    from layout_gui.kernels import linking

    lacking = [name for name in NAMES if not linking.kept_kernel(name)]
    child = _child() if lacking and linking.can_be_kept() else None
    while child and child.poll() is None and not linking.kept_kernel(RADIATING):
        if stopped():
            return
        time.sleep(_POLL)
    linking.kernel(RADIATING)  # which compiles here after all, if the child has left nothing


def compile_here() -> None:
    """The child's work."""
    from layout_gui.kernels import linking

    for name in NAMES:
        linking.kernel(name)


@cache
def _child() -> subprocess.Popen[bytes] | None:
    try:
        child = children.start(FLAG)
    except OSError:
        return None
    atexit.register(children.end, child)
    return child
