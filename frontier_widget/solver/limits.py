"""Every limit on the weights, and every cost of them, as arrays."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from ..arrays import Array, frozen
from ..wording import listed
from .costs import Costs
from .labels import Universe

FEASIBLE = 1e-8  # the most that a result may breach a limit by, in weights
SLACK = 1e-10  # limits that miss each other by less, in weights, still meet
_MEANINGFUL = 1e-9, 1e15  # a limit outside these sizes stands for zero or for no limit


@dataclass(frozen=True, eq=False)
class Distance:
    """The sum of |weight - centre| is at most `most`: gross exposure, or turnover."""

    name: str
    centre: Array
    most: float


@dataclass(frozen=True, eq=False)
class Limits:
    """lower <= x <= upper, row_lower <= rows @ x <= row_upper (the budget first), and distances.

    `max_assets` and `min_weight` are not convex. Only the search in `branching` heeds them.
    """

    lower: Array
    upper: Array
    rows: Array
    row_lower: Array
    row_upper: Array
    row_names: tuple[str, ...]
    distances: tuple[Distance, ...]
    costs: Costs | None = None
    max_assets: int | None = None
    min_weight: Array | None = None

    @classmethod
    def of(cls, stated: dict[str, Any], universe: Universe) -> "Limits":
        """The limits that the result of `read_limits` states."""
        budget, n = stated["budget"], len(universe.assets)
        rows = [("the budget", np.ones(n), budget, budget)]
        for i, limit in enumerate(stated["constraints"]):
            low = -np.inf if limit.lower is None else limit.lower
            high = np.inf if limit.upper is None else limit.upper
            group = f" on {listed(limit.assets, 4)}" if limit.assets else ""
            rows.append((limit.name or f"constraints[{i}]{group}", limit.row(universe), low, high))
        for kind in ("ub", "eq"):
            if stated[f"A_{kind}"] is not None:
                pairs = enumerate(zip(stated[f"A_{kind}"], stated[f"b_{kind}"], strict=True))
                rows += [
                    (f"A_{kind}[{i}]", row, value if kind == "eq" else -np.inf, value)
                    for i, (row, value) in pairs
                ]
        row_names, *columns = zip(*rows, strict=True)
        matrix, row_lower, row_upper = (frozen(np.array(column)) for column in columns)
        distances = tuple(
            Distance(name, centre, stated[name])
            for name, centre in (("max_gross", np.zeros(n)), ("max_turnover", stated["holdings"]))
            if stated[name] is not None
        )
        least = stated["min_weight"]
        return cls(
            stated["lower"], stated["upper"], matrix, row_lower, row_upper, row_names, distances,
            Costs.of(stated, n), stated["max_assets"],
            least if least is not None and least.any() else None,
        )  # fmt: skip

    @property
    def is_convex(self) -> bool:
        return self.max_assets is None and self.min_weight is None

    def why_no_lower_branch(self) -> str:
        """A sentence, or nothing if the lower branch can be traced."""
        if self.costs is not None:
            return "With costs the lower branch is not convex: return can be lost by trading alone."
        return "" if self.is_convex else "With few holdings the lower branch is not convex."

    def holding_only(self, weights: Array) -> "Limits":
        """The convex limits that are left once the assets held, and their sides, are these."""
        least = np.zeros(len(weights)) if self.min_weight is None else self.min_weight
        lower = np.where((weights > 0) & (least > 0), np.maximum(self.lower, least), self.lower)
        upper = np.where((weights < 0) & (least > 0), np.minimum(self.upper, -least), self.upper)
        lower[weights == 0] = upper[weights == 0] = 0.0
        return replace(self, lower=lower, upper=upper, max_assets=None, min_weight=None)

    def net_return(self, mean: Array, weights: Array, benchmark: Array | None = None) -> Any:
        """μ'x less its costs and the benchmark's return, for one portfolio or for one a row."""
        gross = (weights if benchmark is None else weights - benchmark) @ mean
        return gross if self.costs is None else gross - self.costs.by_asset(weights).sum(axis=-1)

    @cached_property
    def unit(self) -> float:
        """The size of a whole portfolio: the budget, or without one a typical limit."""
        if self.row_lower[0]:
            return abs(float(self.row_lower[0]))
        most = np.array([distance.most for distance in self.distances])
        sizes = np.abs(np.concatenate([self.lower, self.upper, *self.unit_rows()[1:], most]))
        sizes = sizes[(sizes > _MEANINGFUL[0]) & (sizes < _MEANINGFUL[1])]
        return float(np.median(sizes)) if len(sizes) else 1.0

    def unit_rows(self) -> tuple[Array, Array, Array]:
        """The rows and their ranges, scaled so that each row's largest coefficient is 1."""
        if len(self.rows) == 1:
            return self.rows, self.row_lower, self.row_upper
        size = np.abs(self.rows).max(axis=1)
        size[size == 0] = 1.0
        return self.rows / size[:, None], self.row_lower / size, self.row_upper / size

    @property
    def kinks(self) -> list[Array]:
        """The centre of each distance, and then of each charge."""
        charges = () if self.costs is None else self.costs.charges
        return [distance.centre for distance in self.distances] + [c.centre for c in charges]

    def linear_form(self) -> tuple[sparse.csr_array, Array, Array, Array, Array]:
        """(rows, row_lower, row_upper, lower, upper) for a general solver.

        Each kink adds n variables after the weights, which bound |weight - centre| from above.
        """
        rows, low, high = self.unit_rows()
        n, count = len(self.lower), len(self.kinks)
        blocks: list[list[Any]] = [[sparse.csr_array(rows)] + [None] * count]
        identity, total = sparse.eye_array(n), sparse.csr_array(np.ones((1, n)))
        for i, centre in enumerate(self.kinks):
            parts = [(identity, -identity, centre), (-identity, -identity, -centre)]
            if i < len(self.distances):
                parts.append((None, total, np.array([self.distances[i].most])))
            for first, own, most in parts:
                blocks.append([first] + [own if j == i else None for j in range(count)])
                high = np.r_[high, most]
        low = np.r_[low, np.full(len(high) - len(low), -np.inf)]
        lower = np.r_[self.lower, np.zeros(n * count)]
        upper = np.r_[self.upper, np.full(n * count, np.inf)]
        return sparse.block_array(blocks, format="csr"), low, high, lower, upper

    def lifted(self, weights: Array) -> Array:
        """The variables of `linear_form` for these weights."""
        return np.concatenate([weights, *(np.abs(weights - centre) for centre in self.kinks)])

    def lifted_return(self, mean: Array) -> tuple[Array, float]:
        """`net_return` as coefficients of the variables of `linear_form`, and a constant."""
        parts, constant = [mean, *(np.zeros(len(mean)) for _ in self.distances)], 0.0
        for charge in () if self.costs is None else self.costs.charges:
            tilt = (charge.above - charge.below) / 2
            parts[0], constant = parts[0] - tilt, constant + float(tilt @ charge.centre)
            parts.append(-(charge.above + charge.below) / 2)
        return np.concatenate(parts), constant

    def breach(self, weights: Array) -> float:
        """The most that these weights miss any limit by, in weights."""
        rows, low, high = self.unit_rows()
        sums, sizes = rows @ weights, np.sort(np.abs(weights))
        excess = [self.lower - weights, weights - self.upper, low - sums, sums - high]
        excess += [np.abs(weights - d.centre).sum(keepdims=True) - d.most for d in self.distances]
        if self.max_assets is not None:
            excess.append(sizes[: -self.max_assets])
        if self.min_weight is not None:
            excess.append(np.minimum(np.abs(weights), self.min_weight - np.abs(weights)))
        return float(np.concatenate(excess).max(initial=0.0))

    def binding(self, weights: Array, universe: Universe) -> list[str]:
        """The limits that these weights touch, in words."""
        near = FEASIBLE * float(np.abs(weights).sum())
        found = []
        rows, low, high = self.unit_rows()
        for i, value in enumerate(rows @ weights):
            if i and min(value - low[i], high[i] - value) <= near:
                side = "lower" if value - low[i] <= near else "upper"
                limit = (self.row_lower if side == "lower" else self.row_upper)[i]
                state = "fixed at" if low[i] == high[i] else f"at its {side} limit of"
                found.append(f"{self.row_names[i]} {state} {limit:g}")
        found += [
            f"{distance.name} at its limit of {distance.most:g}"
            for distance in self.distances
            if np.abs(weights - distance.centre).sum() >= distance.most - near
        ]
        held, pinned = np.abs(weights) > near, self.lower == self.upper
        if self.max_assets is not None and np.count_nonzero(held) >= self.max_assets:
            found.append(f"max_assets at its limit of {self.max_assets}")
        least = 0.0 if self.min_weight is None else self.min_weight
        for state, touching in (
            ("Pinned", pinned),
            ("At the cap", ~pinned & (weights >= self.upper - near)),
            ("At min_weight", held & (np.abs(weights) <= least + near)),
            ("At the floor", ~pinned & (weights <= self.lower + near)),
        ):
            if touching.any():
                found.append(
                    f"{state}: {listed((universe.assets[i] for i in np.flatnonzero(touching)), 5)}"
                )
        return found
