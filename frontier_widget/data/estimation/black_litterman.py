"""Expected returns that blend a prior with an investor's views.

He and Litterman (1999), "The intuition behind Black-Litterman model portfolios".
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ...arrays import Array, frozen
from ...checks import checks_keywords, floats, number, positive
from ...errors import InputError, warn
from ...solver.covariance import DenseCovariance, FactorCovariance
from ...solver.labels import labels_of
from ...solver.market import Market
from ...solver.signatures import PerAsset
from ...wording import listed
from .equilibrium import index_of

_REDUNDANT = 1e-10  # an eigenvalue of the views' correlations below this: one follows from others
_CONTRADICTION = 1e-6  # in standard deviations: certain views may miss each other by rounding
_HEDGED = 1e-12  # of a portfolio's unhedged variance: less is no risk at all
_INCREDIBLE = 10  # a view so many standard deviations from the prior is likely to be in percent


@dataclass(frozen=True, eq=False)
class View:
    """An opinion on the expected return of one portfolio, for `black_litterman`.

    Parameters
    ----------
    weights : dict, Series or array
        The portfolio. `{"A": 1}` speaks of A's return, and `{"A": 1, "B": -1}` of its lead over B.
    mean : float
        What it is expected to return, in the units of the prior.
    confidence : float
        From 0, for no effect, to 1, for certainty. Taken alone, the view moves the portfolio's
        expected return by this share of the way from the prior's figure to `mean`.

    Examples
    --------
    >>> fw.View({"Germany": 1, "France": -1}, 0.05)
    View(weights={'Germany': 1.0, 'France': -1.0}, mean=0.05, confidence=0.5)
    """

    weights: PerAsset
    mean: float
    confidence: float = 0.5

    def __post_init__(self) -> None:
        given, where = self.weights, "A view's weights"
        if isinstance(given, str):
            raise InputError(f"{where} are a dict by asset. For one asset, write {{{given!r}: 1}}.")
        labels = labels_of(given, where)
        values = floats(list(given.values()) if isinstance(given, Mapping) else given, where)
        if values.ndim != 1 or not np.isfinite(values).all() or not values.any():
            raise InputError(f"{where} must be finite numbers, one an asset, and not all 0.")
        confidence = number(self.confidence, "confidence")
        if not 0 <= confidence <= 1:
            raise InputError(f"confidence is a share from 0 to 1, such as 0.5, not {confidence:g}.")
        own = dict(zip(labels, values.tolist(), strict=True)) if labels else frozen(values.copy())
        vars(self).update(weights=own, mean=number(self.mean, "mean"), confidence=confidence)


@checks_keywords
def black_litterman(
    prior: PerAsset,
    cov: ArrayLike | FactorCovariance,
    views: View | Iterable[View],
    tau: float = 0.05,
) -> tuple[pd.Series, pd.DataFrame]:
    """Blend prior expected returns with views.

    Parameters
    ----------
    prior : Series, dict or array
        Expected returns before the views, usually from `implied_returns`.
    cov : DataFrame, array or FactorCovariance
        The covariance Σ of the returns.
    views : list of View
        A view on the portfolio p with the confidence c has the variance τ p'Σp (1 - c) / c.
    tau : float
        The covariance of the prior's error, as a multiple τ of Σ.

    Returns
    -------
    mean : Series
        The posterior expected returns.
    cov : DataFrame
        Σ plus the posterior covariance of the mean. It is a full matrix, whatever the form of Σ.

    References
    ----------
    He and Litterman (1999), "The intuition behind Black-Litterman model portfolios".

    Examples
    --------
    >>> cov = pd.DataFrame([[0.04, 0.0], [0.0, 0.01]], ["Stocks", "Bonds"], ["Stocks", "Bonds"])
    >>> prior = fw.implied_returns(cov, {"Stocks": 0.6, "Bonds": 0.4})
    >>> mean, cov = fw.black_litterman(prior, cov, [fw.View({"Stocks": 1}, 0.10)])
    >>> mean.round(3).to_dict()
    {'Stocks': 0.08, 'Bonds': 0.01}
    """
    tau, market = positive(tau, "tau"), Market.read(prior, cov, None, repair=False, yearly=False)
    views = list(views) if isinstance(views, Iterable) else [views]
    if not all(isinstance(view, View) for view in views):
        raise InputError('views must be a list of fw.View, such as [fw.View({"A": 1}, 0.05)].')
    matrix = market.cov.matrix if isinstance(market.cov, DenseCovariance) else market.cov.to_dense()
    rows = [market.universe.vector(view.weights, f"views[{i}]") for i, view in enumerate(views)]
    portfolios = np.reshape(rows, (len(views), len(matrix)))
    confidence = np.array([view.confidence for view in views])

    # Each view is scaled so that the prior's error and its own have a variance of τ together.
    shared = portfolios @ matrix
    std = _risks(portfolios, shared, market.cov.variances)
    surprise = (np.array([view.mean for view in views]) - portfolios @ market.mean) / std
    _warn_of_percent(surprise)
    scale = np.sqrt(confidence) / std
    shared *= scale[:, None]
    joint = shared @ portfolios.T * scale + np.diag(1 - confidence)
    values, vectors = np.linalg.eigh(joint)
    along, is_real = (np.sqrt(confidence) * surprise) @ vectors, values > _REDUNDANT
    if (is_missed := ~is_real & (np.abs(along) > _CONTRADICTION)).any():
        blamed = np.flatnonzero(np.abs(vectors[:, is_missed]).max(axis=1) > _CONTRADICTION)
        raise InputError(
            f"The views {listed(blamed)} are certain, but cannot all be true. Give them a "
            "confidence below 1."
        )
    root = np.sqrt(values[is_real])
    learnt = shared.T @ (vectors[:, is_real] / root)
    index = index_of(market)
    mean = pd.Series(market.mean + learnt @ (along[is_real] / root), index, name="mean")
    return mean, pd.DataFrame(matrix + tau * (matrix - learnt @ learnt.T), index, index)


def _risks(portfolios: Array, shared: Array, variances: Array) -> Array:
    variance = (shared * portfolios).sum(axis=1)
    if len(riskless := np.flatnonzero(variance <= _HEDGED * (portfolios**2 @ variances))):
        raise InputError(
            f"views[{riskless[0]}] is about a portfolio without risk, so the prior is certain of "
            "its return. Change the prior itself, or leave the view out."
        )
    return np.sqrt(variance)


def _warn_of_percent(surprise: Array) -> None:
    if len(far := np.flatnonzero(np.abs(surprise) > _INCREDIBLE)):
        warn(
            f"views[{far[0]}] is {abs(surprise[far[0]]):,.0f} standard deviations from the prior. "
            "Check that it is in the prior's units: for 5%, write 0.05."
        )
