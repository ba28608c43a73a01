"""The search of `contact.deepest` in machine code, for the frames of a drag.

It serves the usual pairs: a slab against a shell, a beam or the cartridge; its gap to a model; and a model
against a beam. NumPy has the others. It also has all outside a drag, so that no figure which stays depends
on what is loaded.
"""

import ctypes
import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

import numpy as np

from layout_gui import kernels
from layout_gui.geometry.bodies import Solid
from layout_gui.geometry.contact import Contact
from layout_gui.geometry.vectors import Array
from layout_gui.kernels.shapes import ROOM

_wanted = ContextVar("wanted", default=False)
_room = (ctypes.c_double * ROOM)()  # only the window's thread drags


class Region(NamedTuple):
    """The arguments of `kernels.searching.loop` that say what to look for."""

    kind: int
    tube: bytes | None = None
    first: bytes | None = None
    second: bytes | None = None
    numbers: bytes | None = None
    vertices: int | None = None  # addresses, of arrays that outlast the search
    triangles: int | None = None


@contextmanager
def searching() -> Iterator[None]:
    """Use it in this thread meanwhile, if it is loaded."""
    token = _wanted.set(kernels.SEARCHING in kernels.loaded)
    try:
        yield
    finally:
        _wanted.reset(token)


def is_on() -> bool:
    return _wanted.get()


def takes(solid: Solid) -> bool:
    return is_on() and solid.packed is not None


def deepest(solid: Solid, region: Region, limit: float) -> Contact | None:
    margin = kernels.loaded[kernels.SEARCHING](solid.packed, *region, limit, _room, 0)
    return None if margin == math.inf else Contact(margin, np.array(_room[:3]))


def weighed(region: Region, points: Array, hopeless: float) -> tuple[Array, Array]:
    """The field at points, and how far those at which it is under `hopeless` lie past its trim."""
    rows = np.array(points, dtype=float, order="C")
    if len(rows[0]):
        kernels.loaded[kernels.SEARCHING](None, *region, hopeless, rows.ctypes.data, len(rows[0]))
    return rows[0], rows[1]
