"""Every limit on the weights, read from the user's arguments into arrays."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from ..arrays import Array, frozen
from ..checks import floats, names, number
from ..errors import FrontierWarning, InfeasibleError, InputError
from ..wording import listed
from .constraints import checked_constraints
from .labels import Universe, labels_of, order_of

FEASIBLE = 1e-8  # the most that a result may breach a limit by, in weights
SLACK = 1e-10  # limits that miss each other by less, in weights, still meet


@dataclass(frozen=True, eq=False)
class Distance:
    """The sum of |weight - centre| is at most `most`: gross exposure, or turnover."""

    name: str
    centre: Array
    most: float


@dataclass(frozen=True, eq=False)
class Limits:
    """lower <= x <= upper, row_lower <= rows @ x <= row_upper (the budget first), and distances."""

    lower: Array
    upper: Array
    rows: Array
    row_lower: Array
    row_upper: Array
    row_names: tuple[str, ...]
    distances: tuple[Distance, ...]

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
        _require_room(stated["lower"], stated["upper"], budget, universe)
        return cls(
            stated["lower"], stated["upper"], matrix, row_lower, row_upper, row_names, distances
        )

    @cached_property
    def unit(self) -> float:
        """The size of a whole portfolio: the budget, or without one a typical limit."""
        if self.row_lower[0]:
            return abs(float(self.row_lower[0]))
        most = np.array([distance.most for distance in self.distances])
        sizes = np.abs(np.concatenate([self.lower, self.upper, *self.unit_rows()[1:], most]))
        sizes = sizes[(sizes > 1e-9) & (sizes < 1e15)]
        return float(np.median(sizes)) if len(sizes) else 1.0

    def unit_rows(self) -> tuple[Array, Array, Array]:
        """The rows and their ranges, scaled so that each row's largest coefficient is 1."""
        size = np.abs(self.rows).max(axis=1)
        size[size == 0] = 1.0
        return self.rows / size[:, None], self.row_lower / size, self.row_upper / size

    def linear_form(self) -> tuple[sparse.csr_array, Array, Array, Array, Array]:
        """(rows, row_lower, row_upper, lower, upper) for a general solver.

        Each distance adds n variables after the weights, which bound |weight - centre| from above.
        """
        rows, low, high = self.unit_rows()
        n, count = len(self.lower), len(self.distances)
        blocks: list[list[Any]] = [[sparse.csr_array(rows)] + [None] * count]
        identity, total = sparse.eye_array(n), sparse.csr_array(np.ones((1, n)))
        for i, distance in enumerate(self.distances):
            for first, own in ((identity, -identity), (-identity, -identity), (None, total)):
                blocks.append([first] + [own if j == i else None for j in range(count)])
            high = np.r_[high, distance.centre, -distance.centre, distance.most]
        low = np.r_[low, np.full(len(high) - len(low), -np.inf)]
        lower = np.r_[self.lower, np.zeros(n * count)]
        upper = np.r_[self.upper, np.full(n * count, np.inf)]
        return sparse.block_array(blocks, format="csr"), low, high, lower, upper

    def lifted(self, weights: Array) -> Array:
        """The variables of `linear_form` for these weights."""
        return np.concatenate([weights, *(np.abs(weights - d.centre) for d in self.distances)])

    def binding(self, weights: Array, universe: Universe) -> list[str]:
        """The limits that these weights touch, in words."""
        near = 1e-8 * max(float(np.abs(weights).sum()), 1e-300)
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
        pinned = self.lower == self.upper
        for state, touching in (
            ("Pinned", pinned),
            ("At the cap", ~pinned & (weights >= self.upper - near)),
            ("At the floor", ~pinned & (weights <= self.lower + near)),
        ):
            if touching.any():
                found.append(
                    f"{state}: {listed((universe.assets[i] for i in np.flatnonzero(touching)), 5)}"
                )
        return found


def read_limits(
    given: dict[str, Any], current: dict[str, Any], universe: Universe
) -> dict[str, Any]:
    """`current` with the `given` arguments checked, aligned and copied into it."""
    stated = current | given
    for side, endless in (("lower", -np.inf), ("upper", np.inf)):
        if side in given:
            stated[side] = frozen(_bound(given[side], side, current[side], endless, universe))
    stated["budget"] = number(stated["budget"], "budget")
    stated["constraints"] = checked_constraints(stated["constraints"])
    for name in ("holdings", "benchmark"):
        if given.get(name) is not None:
            stated[name] = frozen(universe.vector(given[name], name))
    if given.get("benchmark") is not None and stated["budget"]:
        warn_unless_whole(stated["benchmark"], stated["budget"], "The benchmark's weights")
    for name in ("max_gross", "max_turnover"):
        if stated[name] is not None:
            stated[name] = number(stated[name], name)
            if stated[name] < 0:
                raise InputError(f"{name} is a sum of absolute values, so it cannot be negative.")
    if stated["max_turnover"] is not None and stated["holdings"] is None:
        raise InputError("max_turnover needs holdings=, the weights that trading starts from.")
    for a, b in (("A_ub", "b_ub"), ("A_eq", "b_eq")):
        if (stated[a] is None) != (stated[b] is None):
            raise InputError(f"{a} and {b} go together. Give both or neither.")
        if stated[a] is not None and (a in given or b in given):
            stated[a], stated[b] = _rows(stated[a], stated[b], a, b, universe)
    _warn_of_caps_in_percent(given, stated)
    return stated


def _warn_of_caps_in_percent(given: dict[str, Any], stated: dict[str, Any]) -> None:
    """Without short sales no weight passes 1, so a cap of 20 was probably meant as 20%."""
    if stated["budget"] != 1 or stated["lower"].min() < 0:
        return
    caps = [stated["upper"]] if "upper" in given else []
    if "constraints" in given:
        caps.append([limit.upper or 0.0 for limit in stated["constraints"] if limit.assets])
    for values in map(np.asarray, caps):
        if len(idle := values[(values >= 2) & (values < 100)]):
            warnings.warn(
                f"An upper limit of {idle[0]:g} limits nothing, since the weights sum to 1. "
                f"Weights are fractions: for {idle[0]:g}%, write {idle[0] / 100:g}.",
                FrontierWarning,
                stacklevel=5,
            )


def warn_unless_whole(weights: Array, budget: float, whose: str) -> None:
    if abs(weights.sum() - budget) > 0.02 * abs(budget):
        warnings.warn(
            f"{whose} sum to {weights.sum():.4g}, not to the budget of {budget:g}. They are used "
            "as given; check that they are complete, and are fractions, not percent.",
            FrontierWarning,
            stacklevel=5,
        )


def _bound(value: Any, side: str, current: Any, endless: float, universe: Universe) -> Array:
    if value is None or (isinstance(value, float) and value == endless):
        return np.full(len(universe.assets), endless)
    if not isinstance(value, Mapping | list | tuple) and np.ndim(value) == 0:
        return np.full(len(universe.assets), number(value, side))
    return universe.vector(value, side, current, endless)


def _rows(matrix: Any, values: Any, a: str, b: str, universe: Universe) -> tuple[Array, Array]:
    rows, limits = universe.matrix(matrix, a), floats(values, b).reshape(-1).copy()
    if len(limits) != len(rows):
        raise InputError(
            f"{a} has {len(rows)} rows but {b} has {len(limits)} numbers. Give one a row."
        )
    if (
        hasattr(matrix, "columns")
        and hasattr(values, "iloc")
        and not matrix.index.equals(values.index)
    ):
        order = order_of(labels_of(values, b), names(matrix.index, a), b, f"the rows of {a}")
        limits = limits if order is None else limits[order]
    if not np.isfinite(limits).all():
        raise InputError(
            f"{b} has NaN or infinity in row {listed(np.flatnonzero(~np.isfinite(limits)))}. "
            "Give a finite number, or leave the row out."
        )
    return frozen(rows), frozen(limits)


def _require_room(lower: Array, upper: Array, budget: float, universe: Universe) -> None:
    if len(crossed := np.flatnonzero(lower > upper)):
        found = listed(f"{universe.assets[i]} ({lower[i]:g} > {upper[i]:g})" for i in crossed)
        raise InfeasibleError(f"lower is above upper for {found}. Reduce lower or raise upper.")
    slack = SLACK * abs(budget)

    def even(rounding: str) -> str:
        """The equal weight, rounded to the side on which it can be typed back."""
        share = Context(prec=4, rounding=rounding).divide(Decimal(repr(budget)), len(lower))
        return f"{float(share):g}" + f" ({float(100 * share):g}%)" * (budget == 1)

    if upper.sum() < budget - slack - 1e-14 * np.abs(upper).sum():
        raise InfeasibleError(
            f"The caps (upper) sum to {upper.sum():.10g}, less than the budget of {budget:g}. "
            f"Raise them: one cap for all {len(upper):,} assets must be at least "
            f"{even(ROUND_CEILING)}."
        )
    if lower.sum() > budget + slack + 1e-14 * np.abs(lower).sum():
        raise InfeasibleError(
            f"The floors (lower) sum to {lower.sum():.10g}, more than the budget of {budget:g}. "
            f"Reduce them: one floor for all {len(lower):,} assets must be at most "
            f"{even(ROUND_FLOOR)}."
        )
