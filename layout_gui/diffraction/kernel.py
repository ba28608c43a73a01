"""The sum over sources of physical optics, for numba to compile.

With G = exp(-jkR) / 4πR and the unit vector r from a source to a target, a current J gives

    H = (jk + 1/R) G J × r
    E = -jk G ((1 + 1/jkR - 1/(kR)²) J - (1 + 3/jkR - 3/(kR)²) (J·r) r)

Lengths here are in units of 1/k. The loop is in single precision, with no call in it, so that it vectorises.
"""

import ctypes
import math
import os
import threading
from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np
import platformdirs

_SIGNATURE = "void(CPointer(float32), intp, CPointer(float32), CPointer(float32), intp)"
_COMPILING = threading.Lock()
_F = np.float32
_ONE, _TWO, _THREE, _HALF = _F(1), _F(2), _F(3), _F(0.5)
_PER_TURN = _F(1 / math.tau)
# Of sin(πt) / t and cos(πt) in powers of t², for |t| up to a half: Taylor's, good to 4·10⁻⁶.
_S0, _S1, _S2, _S3, _S4 = (
    _F((-1) ** n * math.pi ** (2 * n + 1) / math.factorial(2 * n + 1)) for n in range(5)
)
_C1, _C2, _C3, _C4, _C5 = (_F((-1) ** n * math.pi ** (2 * n) / math.factorial(2 * n)) for n in range(1, 6))


def compiled() -> Callable[..., None]:
    """The machine code of `_loop`, which runs without the interpreter's lock.

    The first call may take seconds.
    """
    with _COMPILING:
        return _from_cache_or_compiled()[0]


@cache
def _from_cache_or_compiled() -> tuple[Callable[..., None], object]:
    """The function, and numba's object, which owns the memory that its code lies in."""
    import numba

    decorator = partial(numba.cfunc, _SIGNATURE, error_model="numpy", fastmath=True)
    folder = os.environ.get("LAYOUT_GUI_CACHE") or platformdirs.user_cache_dir("layout-gui", appauthor=False)
    usual_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, folder
    try:
        function = decorator(cache=True)(_loop)
    except Exception:  # nothing can be written, or what was kept is damaged, which raises almost anything
        function = decorator(cache=False)(_loop)
    finally:
        numba.config.CACHE_DIR = usual_folder
    rows, count = np.ctypeslib.ndpointer(np.float32, ndim=2, flags="C"), ctypes.c_ssize_t
    return ctypes.CFUNCTYPE(None, rows, count, rows, rows, count)(function.address), function


def _loop(sources: Any, count: int, targets: Any, fields: Any, rows: int) -> None:
    """Fill `rows` rows of `fields` with E and H, but for the factor exp(-jd) / 4π. All three are pointers.

    The nine rows of `sources` are x, y and z about their own middle, then the real and the imaginary parts
    of J. A row of `targets` is x, y, z and d, the distance from that middle.
    """
    for target in range(rows):
        row = 4 * target
        tx, ty, tz, reference = targets[row], targets[row + 1], targets[row + 2], targets[row + 3]
        exr = exi = eyr = eyi = ezr = ezi = hxr = hxi = hyr = hyi = hzr = hzi = _F(0)
        for source in range(count):
            x, y, z = sources[source], sources[count + source], sources[2 * count + source]
            ax, ay, az = sources[3 * count + source], sources[4 * count + source], sources[5 * count + source]
            bx, by, bz = sources[6 * count + source], sources[7 * count + source], sources[8 * count + source]
            dx, dy, dz = tx - x, ty - y, tz - z
            distance = math.sqrt(dx * dx + dy * dy + dz * dz)
            # The phase is taken from the distance to the sources' middle, or single precision would lose it.
            both = _ONE / (distance * (distance + reference))
            inverse = both * (distance + reference)
            turns = -(x * (dx + tx) + y * (dy + ty) + z * (dz + tz)) * both * distance * _PER_TURN
            turns -= np.floor(turns + _HALF)
            square = turns * turns
            sin = turns * (_S0 + square * (_S1 + square * (_S2 + square * (_S3 + square * _S4))))
            cos = _ONE + square * (_C1 + square * (_C2 + square * (_C3 + square * (_C4 + square * _C5))))
            # Those were of half the angle. g is j G, and p is g J.
            gr, gi = _TWO * sin * cos * inverse, (cos * cos - sin * sin) * inverse
            pxr, pxi = gr * ax - gi * bx, gr * bx + gi * ax
            pyr, pyi = gr * ay - gi * by, gr * by + gi * ay
            pzr, pzi = gr * az - gi * bz, gr * bz + gi * az
            ux, uy, uz = dx * inverse, dy * inverse, dz * inverse
            # q is (1 - j/R) p, so that H = q × r.
            qxr, qxi = pxr + inverse * pxi, pxi - inverse * pxr
            qyr, qyi = pyr + inverse * pyi, pyi - inverse * pyr
            qzr, qzi = pzr + inverse * pzi, pzi - inverse * pzr
            hxr, hxi = hxr + qyr * uz - qzr * uy, hxi + qyi * uz - qzi * uy
            hyr, hyi = hyr + qzr * ux - qxr * uz, hyi + qzi * ux - qxi * uz
            hzr, hzi = hzr + qxr * uy - qyr * ux, hzi + qxi * uy - qyi * ux
            near = inverse * inverse
            dot_r, dot_i = pxr * ux + pyr * uy + pzr * uz, pxi * ux + pyi * uy + pzi * uz
            along_r = dot_r + _THREE * (inverse * dot_i - near * dot_r)
            along_i = dot_i - _THREE * (inverse * dot_r + near * dot_i)
            exr, exi = exr + along_r * ux - qxr + near * pxr, exi + along_i * ux - qxi + near * pxi
            eyr, eyi = eyr + along_r * uy - qyr + near * pyr, eyi + along_i * uy - qyi + near * pyi
            ezr, ezi = ezr + along_r * uz - qzr + near * pzr, ezi + along_i * uz - qzi + near * pzi
        row = 12 * target
        fields[row], fields[row + 1], fields[row + 2], fields[row + 3] = exr, exi, eyr, eyi
        fields[row + 4], fields[row + 5], fields[row + 6], fields[row + 7] = ezr, ezi, hxr, hxi
        fields[row + 8], fields[row + 9], fields[row + 10], fields[row + 11] = hyr, hyi, hzr, hzi
