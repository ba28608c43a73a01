"""What an antenna loses besides its illumination, as efficiencies from 0 to 1."""

import math

from layout_gui.optics import beam

# Fits to ALMA Memo 362's table IX.
_OHMIC_LOSS = 0.015  # at `_OHMIC_FREQUENCY`
_OHMIC_FREQUENCY = 584  # GHz
_DIFFRACTION_LOSS = 0.28  # per root of the wavelength over the secondary's diameter


def ohmic(frequency: float) -> float:
    """The share of the power that the antenna's metal does not absorb."""
    return max(1 - _OHMIC_LOSS * math.sqrt(frequency / _OHMIC_FREQUENCY), 0.0)


def edge_diffraction(frequency: float, secondary_diameter: float) -> float:
    """The share of the power that is not lost to diffraction at the secondary's edge."""
    return max(1 - _DIFFRACTION_LOSS * math.sqrt(beam.wavelength(frequency) / secondary_diameter), 0.0)


def surface(frequency: float, error: float) -> float:
    """Ruze's efficiency, for an rms error in µm."""
    return math.exp(-((4 * math.pi * error / 1000 / beam.wavelength(frequency)) ** 2))


def factors(frequency: float, secondary_diameter: float, error: float, blockage: float) -> dict[str, float]:
    """The factors that multiply the aperture efficiency, by name. `error` is an rms in µm."""
    return {
        "ohmic": ohmic(frequency),
        "diffraction": edge_diffraction(frequency, secondary_diameter),
        "surface": surface(frequency, error),
        "blockage": 1 - blockage,
    }
