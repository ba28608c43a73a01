"""Damped least squares within bounds, along a constraint that holds exactly.

Each step is the shortest that does its job, so unknowns with no part in the problem keep their values.
scipy's solvers promise neither that, nor an answer where constraints repeat each other, as in a flat layout.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from layout_gui.geometry.vectors import Array

Misfit = Callable[[Array], tuple[Array, Array]]  # from the unknowns to the residuals and their Jacobian
_NOTHING = 1e-9  # of a residual
_STALLED = 1e-4  # a step that gains less than this share of the cost is the last
_NEAR = 0.1  # a cost; further off, one step says little about the next
_MOST_DAMPING = 1e4


class Unknowns(NamedTuple):
    low: Array
    high: Array
    ease: Array  # of each, the change that counts as a step of 1


def satisfy(constraint: Misfit, start: Array, unknowns: Unknowns) -> Array | None:
    """The values near `start` that leave no residual, if there are any."""
    values, cost = descend(constraint, start, unknowns, damping=1e-8)
    return values if cost < _NOTHING**2 else None


def descend(
    misfit: Misfit,
    start: Array,
    unknowns: Unknowns,
    constraint: Misfit | None = None,
    *,
    rounds: int = 40,
    damping: float = 1e-3,
    enough: float = _NOTHING,
    settled: float = 0.0,
) -> tuple[Array, float]:
    """The values with the least sum of squares, and that sum.

    `start` has to satisfy the constraint. Residuals under `enough` end the search, and so does a step
    that is hardly damped and gains less than the share `settled`, since the next would gain about its square.
    """
    values, (residuals, slopes) = start, misfit(start)
    cost, has_overshot = float(residuals @ residuals), False
    for _ in range(rounds):
        if cost < enough**2 or damping > _MOST_DAMPING:
            break
        walls = constraint(values)[1] if constraint else None
        step = _step(values, residuals, slopes, walls, unknowns, damping)
        if not np.count_nonzero(step):
            break
        trial: Array | None = np.minimum(np.maximum(values + step, unknowns.low), unknowns.high)
        if constraint and trial is not None:
            trial = satisfy(constraint, trial, unknowns)
        if trial is None:
            damping = max(10 * damping, 1e-6)
            continue
        found = misfit(trial)
        new_cost = float(found[0].dot(found[0]))
        has_overshot = has_overshot or (cost < _NEAR and not new_cost < cost)
        called_for = 0.0
        if has_overshot:
            called_for = _bending(residuals, slopes, trial - values, unknowns.ease, new_cost)
        if not new_cost < cost:
            damping = max(2 * damping, called_for, 1e-6) if called_for else max(10 * damping, 1e-6)
            continue
        gain, cost, values, (residuals, slopes) = cost - new_cost, new_cost, trial, found
        spare = damping - 3 * called_for  # of the damping, what only holds the step back
        if (gain < _STALLED * cost and spare < 1e-4) or (
            cost < _NEAR and gain < settled * cost and spare < 1e-5
        ):
            break
        damping = max(damping / 30, called_for)
    return values, cost


def _bending(residuals: Array, slopes: Array, step: Array, ease: Array, cost: float) -> float:
    """The damping that stands for how the residuals curve along a step, from the `cost` at its end.

    Where they cannot all vanish, their slopes alone lead past the best again and again.
    """
    expected, effects, length = residuals + slopes.dot(step), (slopes * ease).ravel(), step / ease
    excess, size = cost - float(expected.dot(expected)), float(length.dot(length) * effects.dot(effects))
    return excess / size if 0 < excess < _MOST_DAMPING * size else 0.0


def _step(
    values: Array, residuals: Array, slopes: Array, walls: Array | None, unknowns: Unknowns, damping: float
) -> Array:
    """`walls` is the constraint's Jacobian. An unknown that pushes against its bound is left out."""
    ease, at_low, at_high = unknowns.ease, values <= unknowns.low, values >= unknowns.high
    while True:
        if walls is None:
            step = ease * _damped(slopes * ease, residuals, damping)
        else:
            ways = np.diag(ease)[:, ease > 0]
            if ways.size:
                _, strengths, directions = np.linalg.svd(walls @ ways)
                ways = ways @ directions[np.count_nonzero(strengths > 1e-7) :].T
            step = ways @ _damped(slopes @ ways, residuals, damping)
        if not np.count_nonzero(at_low | at_high):
            return step
        blocked = np.where(step < 0, at_low, at_high) & (step != 0)
        if not blocked.any():
            return step
        ease = np.where(blocked, 0.0, ease)


def _damped(effects: Array, residuals: Array, damping: float) -> Array:
    """How much of each column of `effects` does most to cancel the residuals."""
    normal = effects.T.dot(effects)
    diagonal = normal.reshape(-1)[:: len(normal) + 1]
    trace = sum(diagonal.tolist())
    if not trace > 1e-20:
        return np.zeros(len(normal))
    diagonal += max(damping, 1e-14) * trace
    return np.linalg.solve(normal, -residuals.dot(effects))
