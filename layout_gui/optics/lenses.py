"""How thick a dielectric lens has to be. Its faces are taken as paraboloids."""


def bulge(focal_length: float, diameter: float, index: float) -> float:
    """How much thicker a lens is at its centre than at its edge, in mm; negative if it diverges."""
    return diameter**2 / (8 * focal_length * (index - 1))


def zone_step(wavelength: float, index: float) -> float:
    """The thickness that delays the beam by one whole wave, and so can be left out."""
    return wavelength / (index - 1)
