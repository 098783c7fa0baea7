"""The expected returns at which the market's own weights are the best ones."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ...arrays import Names
from ...checks import checks_keywords, default_names, floats, number, positive
from ...dataframes import labelled
from ...errors import InputError, warn
from ...solver.covariance import FactorCovariance
from ...solver.labels import labels_of
from ...solver.market import Market
from ...solver.signatures import PerAsset

_ROUNDED_WEIGHTS = 0.02  # how far from 1 a sum of printed weights may be


@checks_keywords
def implied_returns(
    cov: ArrayLike | FactorCovariance,
    market_weights: PerAsset,
    risk_aversion: float = 2.5,
    risk_free: float = 0.0,
) -> pd.Series:
    """The expected returns that would lead an investor to hold the market.

    Parameters
    ----------
    cov : DataFrame, array or FactorCovariance
    market_weights : dict, Series or array
        Fractions that sum to 1. An asset that a dict leaves out has none.
    risk_aversion : float
        The market's excess return over its variance.
    risk_free : float
        The riskless rate, in the units of `cov`.

    Returns
    -------
    Series
        `risk_free + risk_aversion * cov @ market_weights`, the usual prior of `black_litterman`.

    Examples
    --------
    >>> cov = pd.DataFrame([[0.04, 0.0], [0.0, 0.01]], ["Stocks", "Bonds"], ["Stocks", "Bonds"])
    >>> fw.implied_returns(cov, {"Stocks": 0.6, "Bonds": 0.4}).round(3).to_dict()
    {'Stocks': 0.06, 'Bonds': 0.01}
    """
    aversion, rate = positive(risk_aversion, "risk_aversion"), number(risk_free, "risk_free")
    cov, market_weights = labelled(cov), labelled(market_weights)
    shape = cov.shape if isinstance(cov, FactorCovariance) else floats(cov, "cov").shape
    if len(shape) != 2:
        raise InputError(f"cov must be a square matrix, and comes first, but its shape is {shape}.")
    market = Market.read(np.zeros(shape[0]), cov, None, repair=False, yearly=True)
    given = labels_of(market_weights, "market_weights") or ()
    if _is_unnamed(market.universe.assets) and len(given) == shape[0] and not _is_unnamed(given):
        market = Market.read(market_weights, cov, None, repair=False, yearly=True)
    weights = market.universe.vector(market_weights, "market_weights")
    if abs(weights.sum() - 1) > _ROUNDED_WEIGHTS:
        warn(
            f"market_weights sum to {weights.sum():.4g}, not to 1, and are used as given. If they "
            "are in percent, or are market values, divide them by their sum."
        )
    implied = rate + aversion * market.cov.times(weights)
    return pd.Series(implied, index_of(market), name="mean")


def index_of(market: Market) -> pd.Index:
    """The market's assets under the labels that they came with, or 0, 1, 2 if they had none."""
    assets = market.universe.assets
    if assets == default_names(len(assets)):
        return pd.RangeIndex(len(assets))
    return pd.Index(list(market.labels or assets))


def _is_unnamed(assets: Names) -> bool:
    count = len(assets)
    return assets == default_names(count) or set(assets) == set(map(str, range(count)))
