"""The limits that an explanation has a row for, and what it means to loosen or drop each."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ...arrays import Array, Indices
from ..limits import Limits


def _none() -> Indices:
    return np.arange(0)


@dataclass(frozen=True, eq=False)
class Loosening:
    """The bounds, rows and distances that move together, by position."""

    value: float  # the portfolio's own value of what is limited
    without: Limits
    caps: Indices = field(default_factory=_none)
    floors: Indices = field(default_factory=_none)
    rows: Indices = field(default_factory=_none)
    distances: Indices = field(default_factory=_none)


def loosenings(limits: Limits, stated: dict[str, Any], x: Array) -> dict[str, Loosening]:
    """By the name of the limit. With few holdings, only the assets held in `x` may move."""
    endless = np.full(len(x), np.inf)
    moves = np.full(len(x), True) if limits.is_convex else x != 0
    least = np.zeros(len(x)) if limits.min_weight is None else limits.min_weight
    # Where a bound and min_weight stand on one side of a weight, only the nearer can be felt.
    floor, cap = (
        np.where((side * x > 0) & (least > 0), side * least, -side * np.inf) for side in (1, -1)
    )
    caps, floors = moves & (limits.upper < cap), moves & (limits.lower > floor)
    found = {
        "upper": Loosening(
            _extreme(x, caps, 1), replace(limits, upper=endless), caps=np.flatnonzero(caps)
        ),
        "lower": Loosening(
            _extreme(x, floors, -1), replace(limits, lower=-endless), floors=np.flatnonzero(floors)
        ),
    }
    keywords = {}
    first = 1 + len(stated["constraints"])
    for name in ("A_ub", "A_eq"):
        if stated[name] is not None and len(stated[name]):
            keywords[name] = _of_rows(limits, first + np.arange(len(stated[name])), x)
            first += len(stated[name])
    for i, distance in enumerate(limits.distances):
        others = limits.distances[:i] + limits.distances[i + 1 :]
        value, without = np.abs(x - distance.centre).sum(), replace(limits, distances=others)
        keywords[distance.name] = Loosening(value, without, distances=np.array([i]))
    if limits.min_weight is not None:
        keywords["min_weight"] = Loosening(
            _extreme(np.abs(x), moves, -1),
            replace(limits, min_weight=None, max_assets=len(x)),
            caps=np.flatnonzero(cap < limits.upper),
            floors=np.flatnonzero(floor > limits.lower),
        )
    for i, constraint in enumerate(stated["constraints"]):
        name = constraint.name or f"constraints[{i}]"
        while name in found or name in keywords:
            name += f" (constraints[{i}])"
        found[name] = _of_rows(limits, np.array([1 + i]), x)
    return found | keywords


def _extreme(values: Array, among: Any, side: int) -> float:
    return float(side * (side * (values[among] if among.any() else values)).max())


def _of_rows(limits: Limits, rows: Indices, x: Array) -> Loosening:
    """Several rows have no one value."""
    low, high = limits.row_lower.copy(), limits.row_upper.copy()
    low[rows], high[rows] = -np.inf, np.inf
    value = float(limits.rows[rows[0]] @ x) if len(rows) == 1 else np.nan
    return Loosening(value, replace(limits, row_lower=low, row_upper=high), rows=rows)
