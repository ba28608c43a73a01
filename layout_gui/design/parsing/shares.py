"""Shares of a power as people type them: 0.005, 0.5 % or -23 dB."""

import math

from layout_gui.design.keys import DesignError, in_full
from layout_gui.design.parsing.expressions import Typed, evaluate
from layout_gui.design.parsing.units import tidy

# A loss of -0.5 dB is more likely what a network analyser shows than a loss of 89 % of the power.
_HALF_POWER = -3.0  # dB


def parse_share(text: str, *, is_loss: bool, in_file: bool) -> float:
    """The share that a text stands for. A loss may also be an insertion loss, such as 0.3 dB."""
    if "db" not in text.lower():
        return evaluate(Typed(text, "", in_file))
    level = evaluate(Typed(text, "dB", in_file))
    if is_loss and level >= 0:
        return tidy(-math.expm1(-level * math.log(10) / 10))
    if is_loss and level > _HALF_POWER:
        raise DesignError(
            f"'{text}' would allow a loss of {100 * 10 ** (level / 10):.0f} %; "
            f"write {in_full(-level)} dB for an insertion loss, or give it in per cent"
        )
    if level > 0:
        raise DesignError(f"'{text}' is more than all of the power; write -{in_full(level)} dB for a share")
    return tidy(10 ** (level / 10))
