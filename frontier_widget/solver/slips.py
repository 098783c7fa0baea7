"""Input that is valid, or nearly so, but is probably not what was meant."""

from collections.abc import Mapping
from math import sqrt
from typing import Any

import numpy as np

from ..arrays import Array
from ..errors import InputError, warn

_PERCENT_CAPS = 2, 100  # a cap between these is no fraction, nor a stand-in for no cap
_INCOMPLETE = 0.02  # weights that miss the budget by more than this share are not just rounded
_TOO_MUCH = 2.5  # holdings of this many budgets are percentages, or amounts of money
# Return over risk is about 0.03 for daily data, and return over variance about 2 for any period.
# A mean that is far below both belongs to a shorter period than its covariance.
_LEAST_SHARPE, _LEAST_AVERSION = 0.015, 0.2
_MOST_SPREAD = 3  # returns that differ by more times the risk belong to a longer period
_DEMEANED = 1e-9  # return over risk that is left when the means were taken out on purpose
_UNIT_DIAGONAL = 1e-6  # how near to 1 a computed correlation matrix has its diagonal


def warn_of_moments(mean: Array, variances: Array) -> None:
    variance = variances.sum() / len(mean)
    if len(mean) > 1 and abs(variance - 1) < _UNIT_DIAGONAL and np.ptp(variances) < _UNIT_DIAGONAL:
        warn(
            "The diagonal of cov is all ones, as in a matrix of correlations. If it is one, "
            "use cov = fw.covariance(std, correlation)."
        )
        return
    size, risk = sqrt(mean @ mean / len(mean)), sqrt(variance)
    if _DEMEANED * risk < size < min(_LEAST_SHARPE * risk, _LEAST_AVERSION * variance):
        warn(
            f"mean is implausibly small beside cov: returns of about {size:.2g} for a risk of "
            f"about {risk:.2g}. Give both for the same period and in the same units; to go with "
            "a yearly matrix, multiply daily means by 252."
        )
    elif size > _MOST_SPREAD * risk > 0 and mean.std() > _MOST_SPREAD * risk:
        warn(
            f"mean is implausibly large beside cov: returns differ by about {mean.std():.2g} for a "
            f"risk of about {risk:.2g}. Give both for the same period and in the same units; to go "
            "with yearly means, multiply a daily matrix by 252."
        )


def warn_of_limits(given: dict[str, Any], stated: dict[str, Any]) -> None:
    """Of those that were `given` just now, so that a change of another does not repeat it."""
    budget = stated["budget"]
    if given.get("benchmark") is not None and budget:
        warn_unless_whole(stated["benchmark"], budget, "The benchmark's weights")
    # Holdings may fall short of the budget, as when money is added, but not dwarf it.
    if given.get("holdings") is not None and 0 < _TOO_MUCH * budget < stated["holdings"].sum():
        warn_unless_whole(stated["holdings"], budget, "The holdings")
    if budget == 0 and given.keys() & {"budget", "lower"} and not stated["lower"].any():
        warn(
            "With budget=0 and lower=0, the only portfolio holds nothing. A market-neutral one "
            "needs short sales: give lower=-1, or another negative floor."
        )
    caps = [stated["upper"]] if given.get("upper") is not None else []
    if given.get("constraints") is not None and stated["constraints"]:
        caps.append(np.array([c.upper or 0.0 for c in stated["constraints"] if c.assets]))
    for values in caps:
        idle = values[(values >= _PERCENT_CAPS[0]) & (values < _PERCENT_CAPS[1])]
        if len(idle) and budget == 1 and stated["lower"].min() >= 0:
            warn(
                f"An upper limit of {idle[0]:g} limits nothing, since the weights sum to 1. "
                f"Weights are fractions: for {idle[0]:g}%, write {idle[0] / 100:g}."
            )


def warn_unless_whole(weights: Array, budget: float, whose: str) -> None:
    if abs(weights.sum() - budget) > _INCOMPLETE * abs(budget):
        warn(
            f"{whose} sum to {weights.sum():.4g}, not to the budget of {budget:g}. They are used "
            "as given; check that they are complete, and are fractions, not percent."
        )


def refuse_pairs(bounds: Any, side: str, count: int) -> None:
    """Other libraries take a bound as (low, high), for all assets or for each."""
    entries = list(bounds.values()) if isinstance(bounds, Mapping) else bounds
    if isinstance(entries, list | tuple):
        is_pair = entries is bounds and len(entries) == 2 and count != 2
        holds_pairs = any(isinstance(entry, list | tuple) and len(entry) == 2 for entry in entries)
    else:
        is_pair, holds_pairs = False, np.shape(entries)[1:] == (2,)
    if is_pair or holds_pairs:
        raise InputError(
            f"{side} takes one number for all assets, or one for each of the {count} assets, and "
            "no (low, high) pairs. Give the two ends apart, as in lower=0, upper=0.2 or "
            "lower={'A': 0.05}, upper={'A': 0.2}."
        )
