"""Levenberg-Marquardt least squares within bounds, along a constraint that holds exactly.

A step solves (JᵀJ + damping · trace(JᵀJ) · I) step = -Jᵀr, where r holds the residuals and J is their
Jacobian in scaled unknowns. The cost is the sum of the squared residuals. The damping falls after a step that
lowers the cost, and rises after one that does not. Bounds are kept by an active set. A constraint is kept by
stepping in the null space of its Jacobian, and then projecting back on to it.

Each step is the shortest that does its job, so unknowns with no part in the problem keep their values.
scipy's solvers promise neither that, nor an answer where constraints repeat each other, as in a flat layout.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from layout_gui.geometry.vectors import Array

Misfit = Callable[[Array], tuple[Array, Array]]  # from the unknowns to the residuals and their Jacobian

_ZERO_RESIDUAL = 1e-9  # in the residuals' own unit
_SMALL_COST = 0.1  # above this, one step says little about the next
_STALLED_GAIN = 1e-4  # a step that gains less than this share of the cost is the last

# Every damping is a share of the trace of JᵀJ.
_FIRST_DAMPING = 1e-3
_PROJECTION_DAMPING = 1e-8  # the first in `satisfy`, whose steps should be all but Gauss-Newton's
_LEAST_DAMPING = 1e-14  # keeps the normal equations regular where the Jacobian lacks rank
_LEAST_RETRY_DAMPING = 1e-6  # after a rejected step
_MOST_DAMPING = 1e4  # beyond this, steps are too short to be worth taking
_DAMPING_RISE = 10  # the factor after a rejected step
_INFORMED_DAMPING_RISE = 2  # the same, where the residuals' curvature has been measured
_DAMPING_FALL = 30  # the divisor after an accepted step
_CURVATURE_ALLOWANCE = 3  # damping over this many times what the curvature needs only holds a step back
_STALLED_SPARE_DAMPING = 1e-4  # with more to spare, a small gain may be the damping's doing
_SETTLED_SPARE_DAMPING = 1e-5  # the same, for the looser test against `settled`

_RANK_TOLERANCE = 1e-7  # a smaller singular value of the constraint's Jacobian counts as 0
_LEAST_TRACE = 1e-20  # of JᵀJ; under this, no unknown has any effect


class Unknowns(NamedTuple):
    """The bounds and the scale of each unknown, in its own unit."""

    low: Array
    high: Array
    ease: Array  # the scale: the change that counts as a step of 1


def satisfy(constraint: Misfit, start: Array, unknowns: Unknowns) -> Array | None:
    """The values near `start` that leave no residual, if there are any."""
    values, cost = descend(constraint, start, unknowns, damping=_PROJECTION_DAMPING)
    return values if cost < _ZERO_RESIDUAL**2 else None


def descend(
    misfit: Misfit,
    start: Array,
    unknowns: Unknowns,
    constraint: Misfit | None = None,
    *,
    rounds: int = 40,
    damping: float = _FIRST_DAMPING,
    enough: float = _ZERO_RESIDUAL,
    settled: float = 0.0,
) -> tuple[Array, float]:
    """The values with the least sum of squares, and that sum.

    `start` has to satisfy the constraint. Residuals under `enough` end the search, and so does a step
    that is hardly damped and gains less than the share `settled`, since the next would gain about its square.
    """
    values = start
    residuals, jacobian = misfit(start)
    cost = float(residuals @ residuals)
    has_overshot = False
    for _ in range(rounds):
        if cost < enough**2 or damping > _MOST_DAMPING:
            break
        constraint_jacobian = constraint(values)[1] if constraint else None
        step = _step(values, residuals, jacobian, constraint_jacobian, unknowns, damping)
        if not np.count_nonzero(step):
            break
        trial: Array | None = np.minimum(np.maximum(values + step, unknowns.low), unknowns.high)
        if constraint and trial is not None:
            trial = satisfy(constraint, trial, unknowns)
        if trial is None:
            damping = _raised_damping(damping)
            continue

        trial_residuals, trial_jacobian = misfit(trial)
        trial_cost = float(trial_residuals.dot(trial_residuals))
        is_better = trial_cost < cost  # false for NaN
        has_overshot = has_overshot or (cost < _SMALL_COST and not is_better)
        curvature_damping = 0.0
        if has_overshot:
            curvature_damping = _curvature_damping(
                residuals, jacobian, trial - values, unknowns.ease, trial_cost
            )
        if not is_better:
            damping = _raised_damping(damping, curvature_damping)
            continue

        gain = cost - trial_cost
        values, cost = trial, trial_cost
        residuals, jacobian = trial_residuals, trial_jacobian
        spare_damping = damping - _CURVATURE_ALLOWANCE * curvature_damping
        has_stalled = gain < _STALLED_GAIN * cost and spare_damping < _STALLED_SPARE_DAMPING
        has_settled = cost < _SMALL_COST and gain < settled * cost and spare_damping < _SETTLED_SPARE_DAMPING
        if has_stalled or has_settled:
            break
        damping = max(damping / _DAMPING_FALL, curvature_damping)
    return values, cost


def _raised_damping(damping: float, curvature_damping: float = 0.0) -> float:
    """The damping with which to try again after a rejected step."""
    if curvature_damping:
        return max(_INFORMED_DAMPING_RISE * damping, curvature_damping, _LEAST_RETRY_DAMPING)
    return max(_DAMPING_RISE * damping, _LEAST_RETRY_DAMPING)


def _curvature_damping(residuals: Array, jacobian: Array, step: Array, ease: Array, cost: float) -> float:
    """The damping that stands for how the residuals curve along a step, from the `cost` at its end.

    Where they cannot all vanish, their Jacobian alone leads past the best again and again.
    """
    predicted = residuals + jacobian.dot(step)
    scaled_jacobian = (jacobian * ease).ravel()
    scaled_step = step / ease
    excess = cost - float(predicted.dot(predicted))
    size = float(scaled_step.dot(scaled_step) * scaled_jacobian.dot(scaled_jacobian))
    return excess / size if 0 < excess < _MOST_DAMPING * size else 0.0


def _step(
    values: Array,
    residuals: Array,
    jacobian: Array,
    constraint_jacobian: Array | None,
    unknowns: Unknowns,
    damping: float,
) -> Array:
    """The next step, in the null space of the constraint's Jacobian if there is one.

    An unknown that pushes against its bound is left out, and the step is found again.
    """
    ease = unknowns.ease
    at_low, at_high = values <= unknowns.low, values >= unknowns.high
    while True:
        if constraint_jacobian is None:
            step = ease * _damped_step(jacobian * ease, residuals, damping)
        else:
            basis = np.diag(ease)[:, ease > 0]
            if basis.size:
                _, singular_values, directions = np.linalg.svd(constraint_jacobian @ basis)
                basis = basis @ directions[np.count_nonzero(singular_values > _RANK_TOLERANCE) :].T
            step = basis @ _damped_step(jacobian @ basis, residuals, damping)
        if not np.count_nonzero(at_low | at_high):
            return step
        blocked = np.where(step < 0, at_low, at_high) & (step != 0)
        if not blocked.any():
            return step
        ease = np.where(blocked, 0.0, ease)


def _damped_step(jacobian: Array, residuals: Array, damping: float) -> Array:
    """The solution of the damped normal equations, with one entry for each column of the Jacobian."""
    normal = jacobian.T.dot(jacobian)
    diagonal = normal.reshape(-1)[:: len(normal) + 1]  # a view, through which the damping is added
    trace = sum(diagonal.tolist())
    if not trace > _LEAST_TRACE:
        return np.zeros(len(normal))
    diagonal += max(damping, _LEAST_DAMPING) * trace
    return np.linalg.solve(normal, -residuals.dot(jacobian))
