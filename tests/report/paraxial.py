"""A Gaussian beam by its waist, as the textbooks carry it, without the program's complex parameter."""

import math
from typing import NamedTuple

from scipy import constants


def wavelength_at(frequency):
    """In mm, for a frequency in GHz."""
    return constants.c / (frequency * constants.giga) / constants.milli


class Beam(NamedTuple):
    """A beam in one plane. Lengths are in mm."""

    waist: float
    past_waist: float
    wavelength: float
    phase_slip: float = 0.0  # radians

    @classmethod
    def with_front(cls, w, curvature, wavelength, phase_slip=0.0):
        """The beam that has this radius and this 1/R here (Goldsmith, Quasioptical Systems, table 2.3)."""
        ratio = math.pi * w**2 * curvature / wavelength  # the distance past the waist over the confocal one
        waist = w / math.hypot(1, ratio)
        return cls(waist, ratio * math.pi * waist**2 / wavelength, wavelength, phase_slip)

    @property
    def confocal(self):
        return math.pi * self.waist**2 / self.wavelength

    @property
    def w(self):
        return self.waist * math.hypot(1, self.past_waist / self.confocal)

    @property
    def curvature(self):
        return self.past_waist / (self.past_waist**2 + self.confocal**2)

    def after(self, gap):
        further = self.past_waist + gap
        slip = math.atan(further / self.confocal) - math.atan(self.past_waist / self.confocal)
        return self._replace(past_waist=further, phase_slip=self.phase_slip + slip)

    def focused(self, focal_length):
        return self.with_front(self.w, self.curvature - 1 / focal_length, self.wavelength, self.phase_slip)

    def power_inside(self, diameter):
        return 1 - math.exp(-2 * (diameter / 2 / self.w) ** 2)

    def coupling(self, other):
        """The power overlap of two coaxial beams, by Kogelnik's formula."""
        sizes = self.w / other.w + other.w / self.w
        fronts = math.pi * self.w * other.w * (self.curvature - other.curvature) / self.wavelength
        return 4 / (sizes**2 + fronts**2)
