"""Whether limits can be met, to keep impossible values off a slider's track."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ....arrays import Array
from ....errors import InfeasibleError, NumericalError
from ....solver import Problem
from ....solver.limits import SLACK
from ....solver.trace import is_feasible
from ...state.inputs.origin import said_before

Changes = dict[str, Any]  # for Problem.replace


def possible(
    stops: Sequence[float], present: float, problem: Problem, changes: Callable[[float], Changes]
) -> list[float]:
    """The stops that have room. They lie in one run, around the `present` value."""

    def reached(run: list[float], test: Callable[[Problem, Changes], bool]) -> list[float]:
        def is_impossible(value: float) -> bool:
            try:
                return not test(problem, changes(value))
            except InfeasibleError:
                return True

        is_whole = not run or not is_impossible(run[-1])
        return run if is_whole else run[: bisect_left(run, True, key=is_impossible)]

    below = [stop for stop in reversed(stops) if stop < present]
    above = [stop for stop in stops if stop >= present]
    for test in (_has_room,) if _is_simple(problem) else (_has_room, _has_portfolio):
        below, above = reached(below, test), reached(above, test)
    return below[::-1] + above or [present]


def _is_simple(problem: Problem) -> bool:
    """Whether `_has_room` decides, so that the slower solver need not be asked."""
    rows, distances = len(problem.limits.rows) - 1, problem.limits.distances
    has_sliders_for_distances = problem.holdings is not None or problem.lower.min() < 0
    if rows == 1:
        return bool(problem.constraints) and not distances and not has_sliders_for_distances
    return not rows and not distances


def _has_portfolio(problem: Problem, changes: Changes) -> bool:
    try:
        with said_before():
            changed = problem.replace(**changes)
        return is_feasible(changed.market, changed.limits)
    except NumericalError:  # on the very edge; a solve will say
        return True


def _has_room(problem: Problem, changes: Changes) -> bool:
    """A quick test, which weighs the bounds against one other limit at a time."""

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
