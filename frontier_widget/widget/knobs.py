"""The limits of a problem that a slider can move."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from math import floor, inf, log10
from typing import Any

import numpy as np

from ..arrays import Array
from ..solver import Constraint, Problem

# Finer near zero, where the caps of a large market lie.
_WEIGHTS = np.unique(np.r_[0:10, 10:100:5, 100:500:10, 500:1001:25]) / 1000


@dataclass(frozen=True)
class Knob:
    """One limit. An infinite value means that there is none."""

    name: str
    stops: tuple[float, ...]
    is_weight: bool
    absent: float | None  # the value that lifts the limit, if it can be lifted
    read: Callable[[Problem], float]
    changes: Callable[[Problem, float], dict[str, Any]]  # for Problem.replace


def knobs(stated: Problem) -> Iterator[Knob]:
    """Those of the problem as the user stated it."""
    cap, least = _cap(stated), _floor(stated)
    size = max(abs(stated.budget), 1.0, *(abs(end) for end in (cap, least) if np.isfinite(end)))
    weights = _WEIGHTS * size
    floors = [-inf, *-weights[:0:-2], *weights[weights <= 1.5 * size / len(stated.assets)]]
    yield Knob("Weight cap", (*weights[1:], inf), True, inf, _cap, partial(_caps, stated))
    yield Knob("Weight floor", tuple(floors), True, -inf, _floor, partial(_floors, stated))
    for position, constraint in enumerate(stated.constraints):
        if constraint.name is not None:
            stops, is_group = _stops(stated, constraint), constraint.assets is not None
            for sign, sides in _sides(constraint).items():
                read, changes = (
                    partial(_bound, position, sides[0]),
                    partial(_moved, position, sides),
                )
                yield Knob(f"{constraint.name} {sign}", stops, is_group, None, read, changes)


def _cap(problem: Problem) -> float:
    return float(problem.upper.max())


def _floor(problem: Problem) -> float:
    return float(problem.lower.min())


def _caps(stated: Problem, _: Problem, cap: float) -> dict[str, Any]:
    return {"upper": _loosest_at(stated.upper, cap)}


def _floors(stated: Problem, _: Problem, least: float) -> dict[str, Any]:
    return {"lower": 0.0 - _loosest_at(-stated.lower, -least)}


def _loosest_at(caps: Array, cap: float) -> Array:
    """Assets with a tighter limit of their own keep it."""
    return np.where(caps == caps.max(), cap, np.minimum(caps, cap))


def _sides(constraint: Constraint) -> dict[str, tuple[str, ...]]:
    if constraint.lower == constraint.upper:
        return {"=": ("lower", "upper")}
    signs = {"≥": "lower", "≤": "upper"}
    return {sign: (side,) for sign, side in signs.items() if getattr(constraint, side) is not None}


def _bound(position: int, side: str, problem: Problem) -> float:
    return getattr(problem.constraints[position], side)


def _moved(position: int, sides: tuple[str, ...], problem: Problem, value: float) -> dict[str, Any]:
    constraints = list(problem.constraints)
    constraints[position] = constraints[position].replace(**dict.fromkeys(sides, value))
    return {"constraints": constraints}


def _stops(problem: Problem, constraint: Constraint) -> tuple[float, ...]:
    """Round values over all that a portfolio without short sales can reach, and the bounds."""
    row = constraint.row(problem.market.universe) * (problem.budget or 1.0)
    bounds = [bound for bound in (constraint.lower, constraint.upper) if bound is not None]
    reach = np.r_[row, bounds, 0.0 if constraint.assets is not None else bounds[0]]
    low, high = reach.min(), reach.max()
    if not problem.budget or problem.lower.min() < 0:
        low, high = low - (high - low) / 2, high + (high - low) / 2
    digits = -floor(log10((high - low or abs(high) or 1.0) / 30))
    first, last = np.floor(low * 10.0**digits), np.ceil(high * 10.0**digits)
    return tuple(round(float(step) * 10.0**-digits, digits) for step in np.arange(first, last + 1))
