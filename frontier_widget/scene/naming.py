"""What curves and markers are called."""

import re
from collections.abc import Collection, Iterator

import numpy as np

from ..frontier import Frontier
from ..frontier.quoting import gap_percent
from ..solver import Constraint, Problem
from ..wording import counted

_MOST_NAMED_CONSTRAINTS = 2  # more would make the name too long for a legend
_COSTS = ("buy_cost", "sell_cost", "short_cost")
# Control characters, halves of surrogate pairs and non-characters: XML and TeX refuse them.
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    return _UNPRINTABLE.sub(" ", text)


def frontier_title(problem: Problem | None, others: Collection[str]) -> str:
    """The default name of a figure's own frontier, which is none of the `others`."""
    title = (problem and limits_name(problem)) or "Efficient frontier"
    return f"{title} (current)" if title in others else title


def with_gap(title: str, frontier: Frontier) -> str:
    """A frontier's name, with the caveat that it needs if its search stopped early."""
    if not frontier.gap:
        return title
    gap = gap_percent(frontier.gap) if np.isfinite(frontier.gap) else "unknown"
    return f"{title} (search stopped early, gap {gap})"


def restrictions(problem: Problem) -> list[str]:
    """The keywords of its costs and of its limits on the holdings."""
    return [name for name in (*_COSTS, "max_assets", "min_weight") if _has(problem, name)]


def unrestricted_title(problem: Problem) -> str:
    lifted = restrictions(problem)
    if all(name in _COSTS for name in lifted):
        return "Without costs"
    has_costs = any(name in _COSTS for name in lifted)
    return "Unrestricted holdings, no costs" if has_costs else "Unrestricted holdings"


def limits_name(problem: Problem) -> str:
    """Such as "Cap 10%, Tech ≤ 30%". It is empty for a plain problem: long only, with no cap."""
    name = ", ".join([*_bounds(problem), *_rows(problem), *_trading(problem)])
    is_users_word = any(limit.name and name.startswith(limit.name) for limit in problem.constraints)
    return name if is_users_word else name[:1].upper() + name[1:]


def _bounds(problem: Problem) -> Iterator[str]:
    lower, upper = problem.lower, problem.upper
    cap, least = upper.max(), lower.min()
    if np.isfinite(cap):
        yield f"cap {_percent(cap)}"
    if least:
        yield f"floor {_percent(least)}" if np.isfinite(least) else "short sales"
    own = np.flatnonzero((upper < cap) | (lower > least))
    if len(own) == 1:
        (i,) = own
        low, high = lower[i] if lower[i] > least else None, upper[i] if upper[i] < cap else None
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
    if problem.max_assets:
        yield f"at most {counted(problem.max_assets, 'asset')}"
    if problem.min_weight is not None and problem.min_weight.any():
        least = np.unique(problem.min_weight)
        yield f"none below {_percent(least[0])}" if len(least) == 1 else "minimum weights"
    if any(_has(problem, name) for name in _COSTS):
        yield "with costs"


def _has(problem: Problem, keyword: str) -> bool:
    return (value := getattr(problem, keyword)) is not None and bool(np.any(value))


def _constraint(limit: Constraint) -> str:
    return _between(str(limit.name), limit.lower, limit.upper, limit.assets is not None)


def _between(name: str, low: float | None, high: float | None, is_weight: bool) -> str:
    write = _percent if is_weight else "{:.4g}".format
    if low is not None and high is not None:
        return f"{name} = {write(low)}" if low == high else f"{name} {write(low)} to {write(high)}"
    return f"{name} ≤ {write(high)}" if high is not None else f"{name} ≥ {write(low or 0.0)}"


def _percent(weight: float) -> str:
    return f"{100 * weight:.4g}%"
