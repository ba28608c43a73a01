"""Materials, and what a flat slab of one does to a beam. Incidence is in radians."""

import math
from typing import Any, NamedTuple

import numpy as np

from layout_gui.optics.beam import SPEED_OF_LIGHT, wavelength


class Material(NamedTuple):
    """The optical constants of a dielectric."""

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


class DielectricSlab(NamedTuple):
    """A flat slab as one beam meets it. A pane in a hole and a window that is an element are both this."""

    material: Material
    thickness: float  # mm, along its normal
    incidence: float  # radians
    matched: bool  # its faces are coated or grooved, and so reflect nothing

    @property
    def refraction(self) -> float:
        """The ray's angle from the normal within the material, in radians."""
        return math.asin(math.sin(self.incidence) / self.material.refractive_index)

    @property
    def ray_length(self) -> float:
        """The length of the ray's way through the slab, in mm."""
        return self.thickness / math.cos(self.refraction)

    @property
    def shortening(self) -> float:
        """How much shorter the slab makes a path seem, in mm.

        That is t (1 - 1/n) when square on, and else the mean of the two planes.
        """
        across_the_tilt = self.ray_length / self.material.refractive_index
        in_its_plane = across_the_tilt * (math.cos(self.incidence) / math.cos(self.refraction)) ** 2
        advance = self.ray_length * math.cos(self.incidence - self.refraction)
        return advance - (across_the_tilt + in_its_plane) / 2

    @property
    def sidestep(self) -> float:
        """How far it moves the beam sideways, in mm."""
        return self.ray_length * math.sin(self.incidence - self.refraction)

    @property
    def fringe_period(self) -> float:
        """The step, in GHz, between the frequencies at which it reflects nothing even when bare."""
        optical_thickness = self.material.refractive_index * self.thickness * math.cos(self.refraction)
        return SPEED_OF_LIGHT / (2 * optical_thickness)

    def transmissions(self, frequency: Any) -> list[Any]:
        """The amplitudes that it passes of a field square to its plane of incidence, and of one in it.

        Two bare faces interfere. The phase that both amplitudes share is left out.
        """
        if self.matched:
            return [1.0, 1.0]
        round_trip = np.exp(-2j * math.pi * frequency / self.fringe_period)
        faces = face_reflectances(self.material.refractive_index, self.incidence)
        return [(1 - face) / (1 - face * round_trip) for face in faces]

    def losses(self, frequency: Any, share_across: float) -> dict[str, Any]:
        """The shares of the power that it absorbs and, unless it is matched, reflects.

        `share_across` of that power is polarised square to the plane of incidence.
        """
        shares = {"absorption": absorption(frequency, self.material, self.ray_length)}
        if not self.matched:
            across, within = self.transmissions(frequency)
            passed = share_across * abs(across) ** 2 + (1 - share_across) * abs(within) ** 2
            shares["reflection"] = np.maximum(1 - passed, 0)
        return shares

    def cross_polar(self, frequency: Any, share_across: float) -> Any:
        """The share of the power that it turns cross-polar, since it passes the two fields unequally."""
        across, within = self.transmissions(frequency)
        return share_across * (1 - share_across) * abs(across - within) ** 2


def absorption(frequency: Any, material: Material, length: float) -> Any:
    """The share of the power that is absorbed in `length` mm of a material."""
    per_mm = math.tau * material.refractive_index * material.loss_tangent / wavelength(frequency)
    return -np.expm1(-per_mm * length)


def face_reflectances(index: float, incidence: float) -> tuple[float, float]:
    """Fresnel's reflectances of one bare face, for a field square to the plane of incidence and one in it."""
    outer = math.cos(incidence)
    inner = math.cos(math.asin(math.sin(incidence) / index))
    across = (outer - index * inner) / (outer + index * inner)
    within = (inner - index * outer) / (inner + index * outer)
    return across**2, within**2


def lens_reflection(index: float) -> float:
    """The share that two bare faces reflect whose distance varies, so that they add as powers."""
    one = face_reflectances(index, 0)[0]
    return 2 * one / (1 + one)
