"""The whole antenna: its efficiency, its beam in angles on the sky, and the noise from spillover."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from layout_gui.design.model import Telescope
from layout_gui.diffraction.propagation import Step
from layout_gui.diffraction.secondary import Illumination
from layout_gui.diffraction.sky import SkyBeam
from layout_gui.optics import antennas, losses

SKY_TEMPERATURE = 2.7  # K, without the atmosphere
GROUND_TEMPERATURE = 290.0  # K
_ARCSECONDS = 3600 * 180 / math.pi  # in a radian


class Antenna(NamedTuple):
    """The whole antenna's figures, named as the report's keys.

    Those that need the primary's diameter are NaN without it.
    """

    total_efficiency: float
    factors: dict[str, float]
    peak_gain: float  # dBi
    beam_width: tuple[float, float]  # at half power, along x and y, in seconds of arc
    beam_width_relative: tuple[float, float]  # in λ over the primary's diameter
    sidelobe: float  # dB under the peak
    cross_polar_peak: float
    squint: float  # seconds of arc
    spillover_noise: float  # K
    spillover_noise_from: dict[str, float]


def evaluate(
    telescope: Telescope, frequency: float, steps: Sequence[Step], lit: Illumination, sky: SkyBeam
) -> Antenna:
    """The antenna's figures at a frequency in GHz, from the secondary's field and the beam on the sky."""
    factors = antennas.factors(
        frequency, telescope.secondary_diameter, telescope.surface_error, telescope.blockage
    )
    total = lit.aperture_efficiency * math.prod(factors.values())
    wavelengths_across = (telescope.primary_diameter or math.nan) / lit.wavelength
    gain = total * sky.gain_at_peak * (math.pi * wavelengths_across) ** 2
    width_x, width_y = (width * _ARCSECONDS / wavelengths_across for width in sky.widths)
    noise = _spillover_noise(steps, factors["diffraction"])
    return Antenna(
        total_efficiency=total,
        factors=factors,
        peak_gain=10 * math.log10(gain) if gain > 0 else math.nan,
        beam_width=(width_x, width_y),
        beam_width_relative=sky.widths,
        sidelobe=sky.sidelobe,
        cross_polar_peak=sky.cross_polar_peak,
        squint=sky.squint * (width_x + width_y) / 2,
        spillover_noise=sum(noise.values()),
        spillover_noise_from=noise,
    )


def cut_off(steps: Sequence[Step]) -> list[float]:
    """The share of the power sent toward each step past the feed that misses it."""
    sent = [1.0, *(step.sent for step in steps[1:-1])]
    return [
        min(max(1 - step.power / before, 0.0), 1.0) if before > 0 else 0.0
        for before, step in zip(sent, steps[1:], strict=True)
    ]


def _spillover_noise(steps: Sequence[Step], diffraction: float) -> dict[str, float]:
    """The noise that spillover adds, in K, by where it ends. `diffraction` is an efficiency."""
    *in_parts, past_secondary = cut_off(steps)
    # An edge costs twice the power that it scatters, and the secondary's scatters past the primary.
    past_primary = (1 - diffraction) / 2
    temperatures = (step.stage.temperature for step in steps[1:])
    return {
        "parts": sum(map(losses.added_noise, in_parts, temperatures), 0.0),
        "sky": losses.added_noise(past_secondary, SKY_TEMPERATURE),
        "ground": losses.added_noise(past_primary, GROUND_TEMPERATURE),
    }
