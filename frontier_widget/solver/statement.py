"""The limits as the user states them: checked and aligned, and written back by name."""

from collections.abc import Mapping
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from typing import Any

import numpy as np

from ..arrays import Array, Names, frozen
from ..checks import SINGLE_PRECISION, as_typed, floats, is_single, names, number, whole_number
from ..dataframes import labelled
from ..errors import InfeasibleError, InputError
from ..wording import listed
from . import slips
from .constraints import checked_constraints
from .covariance import MAX_FACTOR_ASSETS
from .labels import Universe, labels_of, order_of
from .limits import SLACK
from .signatures import LimitKeywords

DEFAULTS: dict[str, Any] = dict.fromkeys(LimitKeywords.__annotations__) | {
    "lower": 0.0,
    "upper": np.inf,
    "constraints": (),
    "budget": 1.0,
}
_SIZES = ("buy_cost", "sell_cost", "short_cost", "min_weight")  # per asset, and never negative
_NEED_HOLDINGS = ("max_turnover", "buy_cost", "sell_cost")
_SUMMING_ERROR = 1e-14  # of the sum of the terms' sizes


def read_limits(
    given: dict[str, Any], current: dict[str, Any], universe: Universe
) -> dict[str, Any]:
    """`current` with the `given` arguments checked, aligned and copied into it."""
    stated = DEFAULTS | current | given
    stated["budget"] = number(stated["budget"], "budget")
    stated["constraints"] = checked_constraints(stated["constraints"])
    for side, endless in (("lower", -np.inf), ("upper", np.inf)):
        if side in given:
            rest = current.get(side, DEFAULTS[side])
            bounds = _bound(given[side], side, rest, endless, universe)
            if is_single(given[side]):
                bounds = _fitted_to(stated["budget"], bounds)
            stated[side] = frozen(bounds)
    for name in ("holdings", "benchmark"):
        if given.get(name) is not None:
            stated[name] = frozen(_portfolio(given[name], name, universe))
    for name in _SIZES:
        if given.get(name) is not None:
            stated[name] = frozen(_sizes(given[name], name, current.get(name), universe))
    for name in ("max_gross", "max_turnover"):
        if stated[name] is not None:
            stated[name] = number(stated[name], name)
            if stated[name] < 0:
                raise InputError(f"{name} is a sum of absolute values, so it cannot be negative.")
    if stated["max_assets"] is not None:
        stated["max_assets"] = whole_number(
            stated["max_assets"], "max_assets", 1, MAX_FACTOR_ASSETS
        )
    for name in _NEED_HOLDINGS:
        if stated[name] is not None and stated["holdings"] is None:
            raise InputError(
                f"{name} needs holdings=, the weights that trading starts from. "
                "To start from cash, give weights of 0."
            )
    for a, b in (("A_ub", "b_ub"), ("A_eq", "b_eq")):
        if (stated[a] is None) != (stated[b] is None):
            raise InputError(f"{a} and {b} go together. Give both or neither.")
        if stated[a] is not None and (a in given or b in given):
            stated[a], stated[b] = _rows(stated[a], stated[b], a, b, universe)
    slips.warn_of_limits(given, stated)
    _require_room(stated["lower"], stated["upper"], stated["budget"], universe)
    return stated


def by_name(stated: dict[str, Any], assets: Names) -> dict[str, Any]:
    """The keywords that differ from their defaults, in plain values that name the assets."""

    def named(values: Array, default: float = 0.0) -> dict[str, float | None]:
        pairs = zip(assets, values.tolist(), strict=True)
        return {name: _finite(value) for name, value in pairs if value != default}

    keywords: dict[str, Any] = {}
    for name, value in stated.items():
        if value is None:
            continue
        if name in ("lower", "upper", *_SIZES):
            default = DEFAULTS[name] or 0.0
            if (value != default).any():
                is_even = (value == value[0]).all()
                keywords[name] = _finite(value.item(0)) if is_even else named(value, default)
        elif name in ("holdings", "benchmark"):
            keywords[name] = named(value)
        elif name in ("A_ub", "A_eq"):
            keywords[name] = [named(row) for row in value]
        elif name in ("b_ub", "b_eq"):
            keywords[name] = value.tolist()
        elif name == "constraints" and value:
            keywords[name] = [
                limit.replace(coefficients=named(limit.coefficients))
                if isinstance(limit.coefficients, np.ndarray)
                else limit
                for limit in value
            ]
        elif value != DEFAULTS[name]:
            keywords[name] = value
    return keywords


def _finite(value: float) -> float | None:
    return value if np.isfinite(value) else None


def _is_number(value: Any) -> bool:
    return isinstance(value, float) or (
        not isinstance(value, Mapping | list | tuple) and np.ndim(value) == 0
    )


def _bound(value: Any, side: str, current: Any, endless: float, universe: Universe) -> Array:
    count = len(universe.assets)
    if value is None or (isinstance(value, float) and value == endless):
        return np.full(count, endless)
    if _is_number(value := labelled(value)):
        return np.full(count, number(value, side))
    slips.refuse_pairs(value, side, count)
    return universe.vector(as_typed(value), side, current, endless)


def _fitted_to(budget: float, bounds: Array) -> Array:
    """Bounds that add up to the budget in single precision are made to do so in double."""
    total = bounds.sum()
    if total and np.isfinite(total) and abs(total - budget) <= SINGLE_PRECISION * abs(budget):
        return bounds * (budget / total)
    return bounds


def _portfolio(value: Any, name: str, universe: Universe) -> Array:
    if isinstance(value, str):
        if value not in universe.assets:
            raise InputError(
                f"{name} takes weights, and {value!r} is not among the assets. Add its returns to "
                f"the data and write {name}={{{value!r}: 1}}, or for equal weights give "
                f"[1 / {len(universe.assets)}] * {len(universe.assets)}."
            )
        remedy = f"For all of it in one asset, write {name}={{{value!r}: 1}}."
        if name == "benchmark":
            remedy += (
                f" If that index cannot be held, keep it among the assets and add "
                f"upper={{{value!r}: 0}}."
            )
        raise InputError(f"{name} takes weights, not a name. {remedy}")
    return universe.vector(as_typed(value), name)


def _sizes(value: Any, name: str, current: Array | None, universe: Universe) -> Array:
    if _is_number(value := labelled(value)):
        sizes = np.full(len(universe.assets), number(value, name))
    else:
        sizes = universe.vector(as_typed(value), name, 0.0 if current is None else current)
    if len(negative := np.flatnonzero(sizes < 0)):
        raise InputError(
            f"{name} is negative for {listed(universe.assets[i] for i in negative)}. "
            "Give 0 or more; it is a size, whatever the sign of the weight or the trade."
        )
    return sizes


def _rows(matrix: Any, values: Any, a: str, b: str, universe: Universe) -> tuple[Array, Array]:
    matrix, values = labelled(matrix), labelled(values)
    rows, limits = universe.matrix(matrix, a), floats(as_typed(values), b).reshape(-1).copy()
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
    if len(crossed := (lower > upper).nonzero()[0]):
        found = listed(f"{universe.assets[i]} ({lower[i]:g} > {upper[i]:g})" for i in crossed)
        raise InfeasibleError(f"lower is above upper for {found}. Reduce lower or raise upper.")

    def misses(bounds: Array, excess: float) -> bool:
        return excess > 0 and excess > SLACK * abs(budget) + _SUMMING_ERROR * np.abs(bounds).sum()

    # An asset that is held at 0 takes no part in a common bound.
    count = int(np.count_nonzero((lower != 0) | (upper != 0))) or len(lower)

    def even(rounding: str) -> str:
        """The equal weight, rounded to the side on which it can be typed back."""
        share = Context(prec=4, rounding=rounding).divide(Decimal(repr(budget)), count)
        return f"{float(share):g} ({float(100 * share):g}%)" if budget == 1 else f"{float(share):g}"

    if misses(upper, budget - upper.sum()):
        raise InfeasibleError(
            f"The caps (upper) sum to {upper.sum():.10g}, less than the budget of {budget:g}. "
            f"Raise them: one cap for all {count:,} assets must be at least "
            f"{even(ROUND_CEILING)}."
        )
    if misses(lower, lower.sum() - budget):
        raise InfeasibleError(
            f"The floors (lower) sum to {lower.sum():.10g}, more than the budget of {budget:g}. "
            f"Reduce them: one floor for all {count:,} assets must be at most "
            f"{even(ROUND_FLOOR)}."
        )
