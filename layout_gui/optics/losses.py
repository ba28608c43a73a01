"""Losses of mirrors, grids and rough faces, as fractions, by the method of ALMA Memo 362, section 7.1.

A frequency is in GHz, and may be an array.
"""

import math
from typing import Any

import numpy as np

from layout_gui.optics.beam import wavelength

ROOM_TEMPERATURE = 290.0  # K
COLD_BELOW = 150.0  # K; a mirror under this has half the ohmic loss of a warm one
FINE_MACHINING_ABOVE = 370.0  # GHz
GRID_OHMIC_FACTOR = math.sqrt(8)  # eight times a mirror's resistivity
GRID_ROUGHNESS_FACTOR = 2.0
_OHMIC_LOSS = 0.005  # of a warm mirror, at `_OHMIC_FREQUENCY`
_OHMIC_FREQUENCY = 584  # GHz
_DIELECTRIC_ROUGHNESS = (0.008, 0.015)  # mm rms, with fine machining and with coarse
_METAL_ROUGHNESS = (0.003, 0.005)
_SQUINT_PER_AMPLITUDE = 1.4  # beam widths, for each unit of cross-polar amplitude
# Heat loads, in W for each mm² (table VIII).
WINDOW_LOAD = 0.459e-3 / 2  # the half of what a window lets in that ends on the first stage
FILTER_LOAD = 0.023e-3  # what the coldest filter passes to the stage behind it


def ohmic(frequency: Any, temperature: float) -> Any:
    """The share of the power that a mirror absorbs, at a temperature in K."""
    cooling = 0.5 if temperature < COLD_BELOW else 1
    return np.minimum(_OHMIC_LOSS * np.sqrt(frequency / _OHMIC_FREQUENCY) * cooling, 1.0)


def usual_roughness(frequency: Any, dielectric: bool) -> Any:
    """The rms surface error in mm that a workshop holds for that band."""
    fine, coarse = _DIELECTRIC_ROUGHNESS if dielectric else _METAL_ROUGHNESS
    return coarse + (fine - coarse) * (frequency > FINE_MACHINING_ABOVE)


def mirror_roughness(frequency: Any, rms: float | None = None) -> Any:
    """The share of the power that a mirror scatters, by Ruze's formula. `rms` is in mm."""
    error = usual_roughness(frequency, dielectric=False) if rms is None else rms
    return -np.expm1(-((4 * math.pi * error / wavelength(frequency)) ** 2))


def lens_roughness(frequency: Any, index: float, rms: float | None = None) -> Any:
    """The share of the power that a lens's two rough faces scatter together. `rms` is in mm."""
    error = usual_roughness(frequency, dielectric=True) if rms is None else rms
    return -np.expm1(-2 * (2 * math.pi * error * (index - 1) / wavelength(frequency)) ** 2)


def truncation(power_inside: Any) -> Any:
    """The share of the power that is lost at an aperture, which scatters about as much as it stops."""
    return 1 - power_inside**2


def added_noise(loss: Any, temperature: Any) -> Any:
    """The noise, in K, of a loss that ends at `temperature`. It is infinite where all is lost."""
    with np.errstate(divide="ignore", invalid="ignore"):
        noise = np.where(loss < 1, np.divide(temperature * loss, 1 - loss), math.inf)
    return noise if noise.ndim else float(noise)


def beam_squint(cross_polar: Any) -> Any:
    """The squint between circular polarisations that the optics cause, in beam widths."""
    return _SQUINT_PER_AMPLITUDE * cross_polar**0.5


def aberration(w: Any, wavelengths: Any, incidence: float, power: float, mismatch: Any) -> Any:
    """The power that coma takes out of the fundamental mode at an off-axis mirror; true while it is small.

    `mismatch` is 1/R - 1/r: the beam's curvature on one side, less that of the mirror's focus there.
    """
    coma = math.pi / wavelengths * math.tan(incidence) * power * mismatch
    return 3 / 8 * w**6 * coma**2
