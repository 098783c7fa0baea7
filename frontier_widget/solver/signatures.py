"""The types of the arguments that state a problem."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias, TypedDict

from numpy.typing import ArrayLike

from .constraints import Constraint

PerAsset: TypeAlias = ArrayLike | Mapping[Any, float]
"""One number an asset: an array in their order, or a dict or Series by name."""

Bound: TypeAlias = ArrayLike | Mapping[Any, float | None] | None
"""One number for all assets, or one for each. None is no bound."""

Rows: TypeAlias = ArrayLike | Mapping[Any, float] | Sequence[Mapping[Any, float]]
"""One column an asset: an array, a DataFrame, or a dict by name for each row."""


class LimitKeywords(TypedDict, total=False):
    """The limits and costs that `Problem` takes, and describes."""

    lower: Bound
    upper: Bound
    constraints: Iterable[Constraint] | Constraint | None
    A_ub: Rows | None
    b_ub: ArrayLike | None
    A_eq: Rows | None
    b_eq: ArrayLike | None
    budget: float
    max_gross: float | None
    max_turnover: float | None
    holdings: PerAsset | None
    benchmark: PerAsset | None
    buy_cost: PerAsset | None
    sell_cost: PerAsset | None
    short_cost: PerAsset | None
    max_assets: int | None
    min_weight: PerAsset | None
