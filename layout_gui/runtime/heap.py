"""The memory that work on large arrays leaves behind."""

import ctypes
import sys


def release_freed_memory() -> None:
    """Hand freed memory back to the system, where the C library is glibc.

    That keeps the pages of freed arrays wherever a small, lasting object has come to lie above them.
    """
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(ctypes.c_size_t(0))
