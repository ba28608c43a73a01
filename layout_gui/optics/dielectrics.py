"""Materials, and what a flat slab of one does to a beam. Incidence is in radians."""

import math
from typing import Any, NamedTuple

import numpy as np

from layout_gui.optics.beam import SPEED_OF_LIGHT, wavelength


class Material(NamedTuple):
    refractive_index: float
    loss_tangent: float


# At room temperature, from 100 to 300 GHz. The first four are from ALMA's reports, whose loss tangents vary
# with the band; the rest are from Goldsmith's Quasioptical Systems.
MATERIALS = {
    "HDPE": Material(1.524, 4.5e-4),
    "PTFE": Material(1.43, 4e-4),
    "Zitex": Material(1.2, 3e-4),
    "PFA": Material(1.431, 4.6e-4),
    "Rexolite": Material(1.591, 20e-4),
    "TPX": Material(1.458, 5e-4),
    "polypropylene": Material(1.502, 5.6e-4),
    "quartz": Material(2.106, 0.6e-4),  # crystal, for the ordinary ray
    "silicon": Material(3.417, 6e-4),
    "Mylar": Material(1.73, 360e-4),
}


def _inside(index: float, incidence: float) -> float:
    """The angle from the normal within the material."""
    return math.asin(math.sin(incidence) / index)


def crossed(index: float, thickness: float, incidence: float) -> float:
    """The length of the ray's way through it."""
    return thickness / math.cos(_inside(index, incidence))


def focus_shift(index: float, thickness: float, incidence: float) -> float:
    """How much shorter it makes a path seem: t (1 - 1/n) when square on, and else the mean of two planes."""
    inside, way = _inside(index, incidence), crossed(index, thickness, incidence)
    across_the_tilt = way / index
    in_its_plane = across_the_tilt * (math.cos(incidence) / math.cos(inside)) ** 2
    return way * math.cos(incidence - inside) - (across_the_tilt + in_its_plane) / 2


def sideways_shift(index: float, thickness: float, incidence: float) -> float:
    return crossed(index, thickness, incidence) * math.sin(incidence - _inside(index, incidence))


def absorption(frequency: Any, material: Material, way: float) -> Any:
    return -np.expm1(
        -math.tau * material.refractive_index * material.loss_tangent * way / wavelength(frequency)
    )


def face_reflectances(index: float, incidence: float) -> tuple[float, float]:
    """Of one bare face, for the two polarisations."""
    outer, inner = math.cos(incidence), math.cos(_inside(index, incidence))
    return ((outer - index * inner) / (outer + index * inner)) ** 2, (
        (inner - index * outer) / (inner + index * outer)
    ) ** 2


def fringe_period(index: float, thickness: float, incidence: float) -> float:
    """The step, in GHz, between the frequencies at which a bare slab reflects nothing."""
    return SPEED_OF_LIGHT / (2 * index * thickness * math.cos(_inside(index, incidence)))


def slab_transmissions(frequency: Any, index: float, thickness: float, incidence: float) -> list[Any]:
    """The amplitudes that a bare slab passes of a field square to its plane of incidence, and of one in it.

    Its two faces interfere. The phase that both amplitudes share is left out.
    """
    round_trip = np.exp(-2j * math.pi * frequency / fringe_period(index, thickness, incidence))
    return [(1 - face) / (1 - face * round_trip) for face in face_reflectances(index, incidence)]


def slab_reflection(
    frequency: Any, index: float, thickness: float, incidence: float, share_across: float = 0.5
) -> Any:
    """The power that a bare slab reflects, with that share polarised across its plane of incidence."""
    across, within = slab_transmissions(frequency, index, thickness, incidence)
    passed = share_across * abs(across) ** 2 + (1 - share_across) * abs(within) ** 2
    return np.maximum(1 - passed, 0)


def slab_cross_polar(
    frequency: Any, index: float, thickness: float, incidence: float, share_across: float
) -> Any:
    """The power that a tilted bare slab turns cross-polar, since it passes the two fields unequally."""
    across, within = slab_transmissions(frequency, index, thickness, incidence)
    return share_across * (1 - share_across) * abs(across - within) ** 2


def lens_reflection(index: float) -> float:
    """Of two bare faces whose distance varies, so that they add as powers."""
    one = face_reflectances(index, 0)[0]
    return 2 * one / (1 + one)


def slab_losses(
    frequency: Any,
    material: Material,
    thickness: float,
    incidence: float,
    matched: bool,
    share_across: float,
) -> dict[str, Any]:
    """The shares of the power that a slab absorbs and, unless it is matched, reflects."""
    index = material.refractive_index
    found = {"absorption": absorption(frequency, material, crossed(index, thickness, incidence))}
    if not matched:
        found["reflection"] = slab_reflection(frequency, index, thickness, incidence, share_across)
    return found
