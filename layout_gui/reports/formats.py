"""Figures as text. What is undefined or infinite never shows as nan or inf."""

import math
from collections.abc import Iterable

NONE = "–"


def fixed(value: float | None, digits: int = 2, unit: str = "") -> str:
    if value is None or math.isnan(value):
        return NONE
    if abs(value) >= 1e9:
        return "∞"
    return f"{round(value, digits) + 0.0:.{digits}f}".replace("-", "−") + unit


def listed(values: Iterable[float], digits: int, unit: str) -> str:
    return ", ".join(fixed(value, digits) for value in values) + unit


def trimmed(value: float, digits: int = 3) -> str:
    """Without trailing zeros."""
    text = fixed(value, digits)
    return text.rstrip("0").rstrip(".") if "." in text else text


def significant(value: float, figures: int = 3) -> str:
    if not value or not math.isfinite(value):
        return fixed(value, 0)
    return fixed(value, min(max(figures - 1 - math.floor(math.log10(abs(value))), 0), 6))


def per_cent(fraction: float, digits: int = 3) -> str:
    return fixed(100 * fraction, digits, " %")


def decibels(fraction: float) -> str:
    return fixed(10 * math.log10(fraction), 1, " dB") if fraction > 1e-15 else "none"


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def with_unit(number: str, unit: str) -> str:
    return number + unit if unit in ("", "°") else f"{number} {unit}"
