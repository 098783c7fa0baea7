"""A short name for a frontier, from the limits of its problem."""

from collections.abc import Iterator

import numpy as np

from ..solver import Constraint, Problem
from ..wording import counted

_MOST_NAMED_CONSTRAINTS = 2  # more would make the name too long for a legend


def limits_name(problem: Problem) -> str:
    """Such as "Cap 10%, Tech ≤ 30%". It is empty for a plain problem: long only, with no cap."""
    name = ", ".join([*_bounds(problem), *_rows(problem), *_trading(problem)])
    is_users_word = any(limit.name and name.startswith(limit.name) for limit in problem.constraints)
    return name if is_users_word else name[:1].upper() + name[1:]


def _bounds(problem: Problem) -> Iterator[str]:
    lower, upper = problem.lower, problem.upper
    cap, floor = upper.max(), lower.min()
    if np.isfinite(cap):
        yield f"cap {_percent(cap)}"
    if floor:
        yield f"floor {_percent(floor)}" if np.isfinite(floor) else "short sales"
    own = np.flatnonzero((upper < cap) | (lower > floor))
    if len(own) == 1:
        (i,) = own
        low, high = lower[i] if lower[i] > floor else None, upper[i] if upper[i] < cap else None
        yield f"with {_between(problem.assets[i], low, high, is_weight=True)}"
    elif len(own):
        yield f"bounds on {counted(len(own), 'asset')}"


def _rows(problem: Problem) -> Iterator[str]:
    named = [limit for limit in problem.constraints if limit.name][:_MOST_NAMED_CONSTRAINTS]
    yield from map(_constraint, named)
    if others := len(problem.limits.rows) - 1 - len(named):
        yield counted(others, "more constraint" if named else "constraint")


def _trading(problem: Problem) -> Iterator[str]:
    if problem.max_gross is not None:
        yield f"gross ≤ {_percent(problem.max_gross)}"
    if problem.max_turnover is not None:
        yield f"turnover ≤ {_percent(problem.max_turnover)}"


def _constraint(limit: Constraint) -> str:
    return _between(str(limit.name), limit.lower, limit.upper, limit.assets is not None)


def _between(name: str, low: float | None, high: float | None, is_weight: bool) -> str:
    write = _percent if is_weight else "{:.4g}".format
    if low is not None and high is not None:
        return f"{name} = {write(low)}" if low == high else f"{name} {write(low)} to {write(high)}"
    return f"{name} ≤ {write(high)}" if high is not None else f"{name} ≥ {write(low or 0.0)}"


def _percent(weight: float) -> str:
    return f"{100 * weight:.4g}%"
