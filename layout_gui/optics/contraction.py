"""How much materials shrink from 20 °C, by the fits of NIST's cryogenic material properties."""

from typing import NamedTuple

import numpy as np

ROOM = 293.0  # K
_AS_GOOD_AS_ROOM = 285.0  # K; 290 K stands for the room in a noise budget, and is not meant to the degree
_COLDEST = 4.0  # K; the fits end here


class _Fit(NamedTuple):
    """A polynomial in T for 10⁵ (L - L₂₉₃) / L₂₉₃, which is a constant under some temperature."""

    terms: tuple[float, ...]  # from the lowest power
    level_under: float = 0.0  # K
    level: float = 0.0  # the constant


_FITS = {
    "aluminium": _Fit((-412.77, -0.30389, 8.7696e-3, -9.9821e-6), 18, -415.45),
    "stainless": _Fit((-295.54, -0.39811, 9.2683e-3, -2.0261e-5, 1.7127e-8), 23, -300.04),
    "invar": _Fit((-52.65, 0.1009, 8.395e-4, -1.973e-6, 8.794e-11), 80, -40),
    "PTFE": _Fit((-2125, -0.8201, 6.161e-2, -3.171e-4, 6.850e-7)),
}
# The shares of their lengths that metals without a fit lose, by temperature from the coldest.
_FIGURES = {
    "copper": {15.0: 0.326e-2, 77.0: 0.304e-2, 110.0: 0.272e-2, ROOM: 0.0},
    "brass": {60.0: 0.402e-2, 80.0: 0.382e-2, ROOM: 0.0},  # naval brass, from NOAO's note SDN013.02
}
METALS = ("aluminium", "copper", "stainless", "invar", "brass")
TITLES = {"aluminium": "aluminium 6061", "stainless": "stainless steel 304"}


def is_room(kelvin: float) -> bool:
    """Whether a thing at this temperature is taken to have its size at 20 °C."""
    return kelvin >= _AS_GOOD_AS_ROOM


def shrinkage(material: str, kelvin: float) -> float | None:
    """The share of its length at 20 °C that a material loses; None where there is no figure."""
    if is_room(kelvin):
        return 0.0
    if material in _FIGURES:
        return _like_aluminium(_FIGURES[material], kelvin)
    return _fitted(material, kelvin) if material in _FITS else None


def _like_aluminium(figures: dict[float, float], kelvin: float) -> float:
    """The shrinkage of a metal that goes as aluminium does between its few figures, and under the coldest."""
    coldest = min(figures)
    if kelvin < coldest:
        return figures[coldest] * _fitted("aluminium", kelvin) / _fitted("aluminium", coldest)
    levels = [-_fitted("aluminium", each) for each in figures]
    return float(np.interp(-_fitted("aluminium", kelvin), levels, list(figures.values())))


def _fitted(material: str, kelvin: float) -> float:
    """The share of its length at 20 °C that a material loses, by its fit."""
    fit = _FITS[material]
    kelvin = max(kelvin, _COLDEST)
    return -1e-5 * (fit.level if kelvin < fit.level_under else float(np.polyval(fit.terms[::-1], kelvin)))


def share_of_whole(kelvin: float) -> float:
    """The share that aluminium has shrunk at this temperature, of all that it shrinks down to 4 K."""
    return (shrinkage("aluminium", kelvin) or 0.0) / _fitted("aluminium", _COLDEST)
