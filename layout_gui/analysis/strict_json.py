"""Figures as plain data that strict JSON can hold."""

import math
from typing import Any


def strict(value: Any) -> Any:
    """Plain data for JSON, in which an infinite or undefined figure is null."""
    if isinstance(value, dict):
        return {key: strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [strict(item) for item in value]
    if isinstance(value, float):
        return float(value) + 0.0 if math.isfinite(value) else None
    return value
