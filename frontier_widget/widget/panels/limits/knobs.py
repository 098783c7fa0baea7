"""The limits of a problem that a slider can move."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from math import floor, inf, log10

import numpy as np

from ....arrays import Array
from ....solver import Constraint, Problem
from ...state import bounds
from .room import Changes

# Finer near zero, where the caps of a large market lie.
_WEIGHTS = np.unique(np.r_[0:10, 10:100:5, 100:500:10, 500:1001:25]) / 1000
_DISTANCES = np.r_[0:100:2, 100:301:5] / 100
_LEAST_STOPS = 30  # for a constraint
_SIGNS = {"lower": "≥", "upper": "≤"}


class Knob(ABC):
    """One limit. An infinite value means that there is none."""

    name: str
    is_weight = True
    absent: float | None = None  # the value that lifts the limit, if it can be lifted
    row: Hashable = None  # its key among the costs of limits

    @abstractmethod
    def read(self, problem: Problem) -> float: ...

    @abstractmethod
    def stops(self, problem: Problem) -> Sequence[float]: ...

    @abstractmethod
    def changes(self, stated: Problem, problem: Problem, value: float) -> Changes:
        """`stated` is the problem before the common cap or floor last began to move."""

    def removal(self, problem: Problem) -> Changes | None:
        return None

    def bears_cost(self, problem: Problem, weights: Array) -> bool:
        """False for the slack side of a limit whose two sides have one cost."""
        return True


def knobs(problem: Problem) -> Iterator[Knob]:
    yield CommonBound("upper")
    yield CommonBound("lower")
    if problem.max_gross is not None or problem.lower.min() < 0:
        yield Total("max_gross", "Gross exposure")
    if problem.holdings is not None:
        yield Total("max_turnover", "Turnover")
    for position, limit in enumerate(problem.constraints):
        given = [side for side in _SIGNS if getattr(limit, side) is not None]
        for sides in [given] if limit.lower == limit.upper else [[side] for side in given]:
            yield RowBound(position, tuple(sides), limit.name, limit.assets is not None)
    if len(singles := bounds.all_own(problem)) <= bounds.MOST_OWN:
        yield from (OwnBound(problem.assets[asset], asset, side) for asset, side in singles)


def short_floor(problem: Problem) -> float:
    """The floor that short sales start with: each asset may be short twice its equal weight."""
    weights = _WEIGHTS[1:] * problem.limits.unit
    return -float(weights[np.abs(weights - 2 * problem.limits.unit / len(problem.assets)).argmin()])


@dataclass
class CommonBound(Knob):
    side: str

    def __post_init__(self) -> None:
        self.name = "Weight cap" if self.side == "upper" else "Weight floor"
        self.absent, self.row = bounds.ABSENT[self.side], self.side

    def read(self, problem: Problem) -> float:
        return bounds.common(problem, self.side)

    def stops(self, problem: Problem) -> Sequence[float]:
        weights = _weights(problem)
        if self.side == "upper":
            return [*weights[1:], inf]
        if self.read(problem) < 0:
            return [-inf, *-weights[:0:-1], 0.0]
        equal = weights[-1] / len(problem.assets)
        step = 10.0 ** floor(log10(equal / 10))
        return np.round(np.arange(0, equal + step / 2, step), 12).tolist()

    def changes(self, stated: Problem, problem: Problem, value: float) -> Changes:
        return {self.side: bounds.with_common(stated, self.side, value)}


@dataclass
class OwnBound(Knob):
    asset: str
    position: int
    side: str

    def __post_init__(self) -> None:
        self.name, self.absent = f"{self.asset} {_SIGNS[self.side]}", bounds.ABSENT[self.side]
        self.row = self.position, self.side

    def read(self, problem: Problem) -> float:
        return float(getattr(problem, self.side)[self.position])

    def stops(self, problem: Problem) -> Sequence[float]:
        weights = _weights(problem)
        return [*-weights[:0:-2], *weights] if problem.lower.min() < 0 else [*weights]

    def changes(self, stated: Problem, problem: Problem, value: float) -> Changes:
        moved = getattr(problem, self.side).copy()
        moved[self.position] = value
        return {self.side: moved}

    def removal(self, problem: Problem) -> Changes:
        return self.changes(problem, problem, bounds.common(problem, self.side))


@dataclass
class Total(Knob):
    """Gross exposure or turnover."""

    keyword: str
    name: str

    def __post_init__(self) -> None:
        self.absent, self.row = inf, self.keyword

    def read(self, problem: Problem) -> float:
        return inf if (most := getattr(problem, self.keyword)) is None else most

    def stops(self, problem: Problem) -> Sequence[float]:
        return [*_DISTANCES * problem.limits.unit, inf]

    def changes(self, stated: Problem, problem: Problem, value: float) -> Changes:
        return {self.keyword: None if value == inf else value}


@dataclass
class RowBound(Knob):
    """One side of a constraint, or both where they are equal."""

    position: int
    sides: tuple[str, ...]
    title: str | None
    is_weight: bool = True

    def __post_init__(self) -> None:
        sign = _SIGNS[self.sides[0]] if len(self.sides) == 1 else "="
        self.name = f"{self.title or f'Constraint {self.position + 1}'} {sign}"
        self.row = self.position

    def read(self, problem: Problem) -> float:
        return getattr(problem.constraints[self.position], self.sides[0])

    def stops(self, problem: Problem) -> Sequence[float]:
        """Round values over all that a portfolio without short sales can reach, and the bound."""
        row = problem.limits.rows[1 + self.position] * (problem.budget or 1.0)
        reach = np.r_[row, self.read(problem), 0.0 if self.is_weight else row[0]]
        low, high = reach.min(), reach.max()
        if not problem.budget or problem.lower.min() < 0:
            low, high = low - (high - low) / 2, high + (high - low) / 2
        digits = -floor(log10((high - low or abs(high) or 1.0) / _LEAST_STOPS))
        first, last = np.floor(low * 10.0**digits), np.ceil(high * 10.0**digits)
        return [round(float(step) * 10.0**-digits, digits) for step in np.arange(first, last + 1)]

    def changes(self, stated: Problem, problem: Problem, value: float) -> Changes:
        limit = problem.constraints[self.position]
        return self._with(problem, limit.replace(**dict.fromkeys(self.sides, value)))

    def removal(self, problem: Problem) -> Changes:
        limit = problem.constraints[self.position]
        if any(getattr(limit, side) is not None for side in _SIGNS.keys() - self.sides):
            return self._with(problem, limit.replace(**dict.fromkeys(self.sides)))
        return self._with(problem)

    def bears_cost(self, problem: Problem, weights: Array) -> bool:
        limit = problem.constraints[self.position]
        value = problem.limits.rows[1 + self.position] @ weights
        ends = [end for end in (limit.lower, limit.upper) if end is not None]
        return min(ends, key=lambda end: abs(end - value)) == self.read(problem)

    def _with(self, problem: Problem, *in_its_place: Constraint) -> Changes:
        limits, i = problem.constraints, self.position
        return {"constraints": [*limits[:i], *in_its_place, *limits[i + 1 :]]}


def _weights(problem: Problem) -> np.ndarray:
    ends = [abs(bounds.common(problem, side)) for side in _SIGNS]
    return _WEIGHTS * max(abs(problem.budget), 1.0, *(end for end in ends if end < inf))
