"""The cap and the floor that most assets share, and the bounds that some have of their own."""

import numpy as np

from ...arrays import Array, Indices
from ...solver import Problem

MOST_OWN = 12  # bounds that get a slider and a cost each; more would bury the rest of the panel
ABSENT = {"upper": np.inf, "lower": -np.inf}
_SIGN = {"upper": 1.0, "lower": -1.0}  # times which a floor is a cap


def common(problem: Problem, side: str) -> float:
    """The loosest bound, unless several assets and most of them share another."""
    bounds = _SIGN[side] * getattr(problem, side)
    free = bounds[~_is_left_out(problem)]
    values, counts = np.unique(free if len(free) else bounds, return_counts=True)
    has_majority = counts.max() > max(2, len(free) / 2)
    return float(_SIGN[side] * values[counts.argmax() if has_majority else -1]) + 0.0


def own(problem: Problem, side: str) -> Indices:
    """The assets whose bound is not the common one."""
    differs = getattr(problem, side) != common(problem, side)
    return np.flatnonzero(differs & ~_is_left_out(problem))


def all_own(problem: Problem) -> list[tuple[int, str]]:
    """Each one's asset and side."""
    return sorted((int(i), side) for side in ABSENT for i in own(problem, side))


def followers(problem: Problem, side: str) -> Indices:
    """The assets whose bound is the common one."""
    is_common = getattr(problem, side) == common(problem, side)
    return np.flatnonzero(is_common & ~_is_left_out(problem))


def with_common(stated: Problem, side: str, value: float) -> Array:
    """The bounds when the common one moves. An asset's own stays, unless it is overtaken."""
    sign = _SIGN[side]
    bounds, old, new = sign * getattr(stated, side), sign * common(stated, side), sign * value
    moved = np.where(bounds == old, new, np.where(bounds > old, bounds, np.minimum(bounds, new)))
    return np.where(_is_left_out(stated), 0.0, sign * moved) + 0.0


def _is_left_out(problem: Problem) -> np.ndarray:
    """Unticked assets stay in the problem, at 0, where holdings or a benchmark have them."""
    is_out = (problem.lower == 0) & (problem.upper == 0)
    named = [
        weights != 0 for weights in (problem.holdings, problem.benchmark) if weights is not None
    ]
    return is_out & np.any(named, axis=0)
