"""Figures as text. What is undefined or infinite never shows as nan or inf."""

import math
from collections.abc import Iterable

NONE = "–"
_AS_INFINITE = 1e9  # a value of this size or more shows as ∞
_MOST_DECIMALS = 6  # however small the value
_LEAST_POWER = 1e-15  # a smaller fraction is only rounding


def fixed(value: float | None, digits: int = 2, unit: str = "") -> str:
    """A value to `digits` decimals, with a true minus sign. `unit` brings its own leading space."""
    if value is None or math.isnan(value):
        return NONE
    if abs(value) >= _AS_INFINITE:
        return "∞"
    return f"{round(value, digits) + 0.0:.{digits}f}".replace("-", "−") + unit


def listed(values: Iterable[float], digits: int, unit: str) -> str:
    """Several values between commas, with the unit once at the end."""
    return ", ".join(fixed(value, digits) for value in values) + unit


def trimmed(value: float, digits: int = 3) -> str:
    """A value to at most `digits` decimals, without trailing zeros."""
    text = fixed(value, digits)
    return text.rstrip("0").rstrip(".") if "." in text else text


def significant(value: float, figures: int = 3) -> str:
    """A value to so many significant figures. Digits before the point are never rounded away."""
    if not value or not math.isfinite(value):
        return fixed(value, 0)
    return fixed(value, min(max(figures - 1 - math.floor(math.log10(abs(value))), 0), _MOST_DECIMALS))


def per_cent(fraction: float, digits: int = 3) -> str:
    return fixed(100 * fraction, digits, " %")


def decibels(fraction: float) -> str:
    """A fraction of power in dB, or "none" if it is next to nothing."""
    return fixed(10 * math.log10(fraction), 1, " dB") if fraction > _LEAST_POWER else "none"


def counted(count: int, noun: str) -> str:
    """A count with its noun, as in "1 error" and "2 errors"."""
    return f"{count} {noun}{'' if count == 1 else 's'}"


def with_unit(number: str, unit: str) -> str:
    """A number and its unit, with a space between them unless the unit is the degree."""
    return number + unit if unit in ("", "°") else f"{number} {unit}"
