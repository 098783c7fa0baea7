"""A quick test of whether limits can be met, to keep impossible values off a slider's track.

It weighs the bounds against one other limit at a time. Where two others conflict, the solver says.
"""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ....arrays import Array
from ....errors import InfeasibleError
from ....solver import Problem
from ....solver.limits import SLACK

Changes = dict[str, Any]  # for Problem.replace


def possible(
    stops: Sequence[float], present: float, problem: Problem, changes: Callable[[float], Changes]
) -> list[float]:
    """The stops that have room. They lie in one run, around the `present` value."""

    def is_impossible(value: float) -> bool:
        try:
            return not _has_room(problem, changes(value))
        except InfeasibleError:
            return True

    def reached(run: list[float]) -> list[float]:
        is_whole = not run or not is_impossible(run[-1])
        return run if is_whole else run[: bisect_left(run, True, key=is_impossible)]

    below = reached([stop for stop in reversed(stops) if stop < present])
    return below[::-1] + reached([stop for stop in stops if stop >= present]) or [present]


def _has_room(problem: Problem, changes: Changes) -> bool:
    def stated(name: str) -> Any:
        return changes.get(name, getattr(problem, name))

    lower, upper, budget = stated("lower"), stated("upper"), problem.budget
    slack = SLACK * problem.limits.unit
    caps = upper if problem.min_weight is None else np.where(upper < problem.min_weight, 0, upper)
    caps = caps if problem.max_assets is None else np.sort(caps)[-problem.max_assets :]
    if (lower > upper).any() or caps.sum() < budget - slack or lower.sum() > budget + slack:
        return False
    for name, centre in ("max_gross", np.zeros(len(lower))), ("max_turnover", problem.holdings):
        if stated(name) is not None and centre is not None:
            nearest = np.clip(centre, lower, upper)
            if np.abs(nearest - centre).sum() + abs(nearest.sum() - budget) > stated(name) + slack:
                return False
    for row, limit in zip(problem.limits.rows[1:], stated("constraints"), strict=False):
        if limit.lower is not None and _most(row, lower, upper, budget) < limit.lower - slack:
            return False
        if limit.upper is not None and -_most(-row, lower, upper, budget) > limit.upper + slack:
            return False
    return True


def _most(row: Array, lower: Array, upper: Array, budget: float) -> float:
    """The greatest row @ x within the bounds and the budget: fill the best assets first."""
    if not np.isfinite(lower).all():
        return np.inf
    order, spare = np.argsort(-row), max(budget - lower.sum(), 0.0)
    filled = np.minimum(np.minimum(upper - lower, spare)[order].cumsum(), spare)
    return float(row @ lower + row[order] @ np.diff(filled, prepend=0.0))
