"""Bodies and beams as plain numbers, which is how the compiled search takes them.

In memory, each has the origin and the axes of its frame before its own numbers.
"""

import math
from typing import NamedTuple

# What a search looks for. A cup is its radius, floor, top and ceiling; a pane its start, end and rate.
INTO_PIECE, INTO_TUBE, THROUGH_CUP, NEAR_PIECE, NEAR_CUP, NEAR_MESH = range(6)
SEARCHED, MEASURED, SPLIT = 48, 9, 7  # the cells that are split before and after a contact is found; and how
COARSE, COARSE_CELLS = 1.0, 36  # while cells are more mm in radius than that, so many are split for a gap
MESH_SPLIT = 3  # since a mesh's distance costs by the point, and any other's by the call
FAN = 8  # of a mesh's boxes in a box
DEPTH_RESOLUTION = 0.16  # mm; how finely a contact is measured
TOUCH_RESOLUTION = 0.01  # mm; how finely one is looked for
MOST_CELLS = SEARCHED * SPLIT**2
ROOM = 12 * MOST_CELLS  # the numbers that a search works in
SLIDES, SETTLED = (
    3,
    1e-3,
)  # toward the nearest point of a slab; one that gains no more mm than this is the last


def gap_resolution(gap: float) -> float:
    """How finely to search for a least gap, in mm. The wider it is, the less it changes about its least."""
    return min(max(0.12 * math.sqrt(max(gap, 0.0)), 0.03), 0.3)


class Piece(NamedTuple):
    """A `Slab`. With nothing given, it is the plane z = 0."""

    long: float = 1.0  # its `halves`
    short: float = 1.0
    thickness: float = 0.0
    back: float = 0.0
    depth: float = 0.0
    squeeze: float = 1.0
    rectangular: bool = False
    flat_back: bool = False
    clip: float = 0.0  # the share of its quadric's reach at which it is cut off, if it is
    side: float = 0.0  # 1 for a dish, -1 for a dome and 0 for a flat
    c: float = 1.0  # the `terms` of its quadric
    a: float = 0.0
    b0: float = 1.0
    b1: float = 0.0


class Tube(NamedTuple):
    """About z, with the radius hypot(`waist`, `spread` (z + `past`)), where panes shorten that z."""

    low: float
    high: float
    waist: float
    spread: float
    past: float
    slope: float  # as `Leg.slope`
    ends: int  # how many faces cut it short, besides the planes at `low` and `high`
    panes: int
