"""Expected returns and covariances from a table of returns."""

from typing import TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ...arrays import Array
from ...checks import checks_keywords, floats, names
from ...errors import InputError, warn
from ...solver.covariance import FactorCovariance
from ..history.frequency import span
from ..history.oddities import warn_of_oddities
from ..notes import Notes
from ..tables.columnar import as_pandas
from ..window import Window
from .estimator import Estimator, MeanShrinkage, Missing, Shrinkage
from .gaps import usable_periods

Moments: TypeAlias = tuple[pd.Series, pd.DataFrame | FactorCovariance]

_ENOUGH_TO_TELL = 10  # so many periods without a loss do not happen by chance
_LIKE_A_PRICE = 0.9  # no asset usually gains this much in a period


@checks_keywords
def estimate(
    returns: pd.DataFrame | ArrayLike,
    *,
    periods_per_year: float = 1,
    shrinkage: Shrinkage = None,
    mean_shrinkage: MeanShrinkage = None,
    half_life: float | None = None,
    missing: Missing = "common",
    factored: bool = False,
) -> Moments:
    """Estimate expected returns and their covariance from a history.

    Parameters
    ----------
    returns : DataFrame, polars or Arrow table, or array
        Simple returns as fractions: a row a period, oldest first, and a column an asset.
    periods_per_year : float
        Multiplies the mean and the covariance.
    shrinkage : {"ledoit_wolf", "constant_correlation"} or object, optional
        Shrinks the covariance towards a multiple of the identity, or towards one correlation for
        all pairs. Any object with `fit` and `covariance_`, as in scikit-learn, also serves.
    mean_shrinkage : {"bayes_stein"}, optional
        Shrinks the means towards the return of the minimum variance portfolio.
    half_life : float, optional
        A return's weight halves with every so many periods of age.
    missing : {"common", "pairwise", "fill"}
        Use the periods that all assets share; or those that each pair shares; or all of them,
        with a gap counting as no deviation from the asset's mean.
    factored : bool
        Give a `FactorCovariance`, and form no n x n matrix.

    Returns
    -------
    mean : Series
    cov : DataFrame or FactorCovariance

    References
    ----------
    Ledoit and Wolf (2004), J. Multivariate Analysis 88 and J. Portfolio Management 30.
    Jorion (1986), J. Financial and Quantitative Analysis 21.

    Examples
    --------
    >>> returns = pd.DataFrame({"A": [0.01, -0.02, 0.04], "B": [0.0, 0.01, -0.004]})
    >>> mean, cov = fw.estimate(returns, periods_per_year=12)
    >>> mean.round(3).to_dict()
    {'A': 0.12, 'B': 0.024}
    """
    estimator = Estimator(periods_per_year, shrinkage, mean_shrinkage, half_life, missing, factored)
    notes = Notes()
    frame = _as_frame(as_pandas(returns))
    _require_returns(frame, notes)
    if half_life is not None and isinstance(frame.index, pd.DatetimeIndex | pd.PeriodIndex):
        frame = frame.sort_index(kind="stable")
    mean, cov = moments_of(used_returns(Window.of(frame), estimator, notes), estimator, notes)
    for sentence in notes.warnings:
        warn(sentence)
    return labelled(mean, cov, frame.columns)


def used_returns(window: Window, estimator: Estimator, notes: Notes) -> Window:
    """The rows of `window` that the estimate rests on."""
    is_used = usable_periods(window.values, estimator, window.assets, notes)
    return window if is_used.all() else window[is_used]


def moments_of(
    used: Window, estimator: Estimator, notes: Notes
) -> tuple[Array, Array | FactorCovariance]:
    """The moments of `used_returns`, without labels."""
    size = f"{len(used.assets):,} assets on {len(used):,} returns"
    notes.add(f"Estimated {size} {span(used.periods)}.")
    return estimator.moments(used.values, estimator.weights(len(used)), used.assets, notes)


def labelled(mean: Array, cov: Array | FactorCovariance, labels: pd.Index) -> Moments:
    """Moments under the assets' labels, without a copy of a full matrix."""
    series = pd.Series(mean, labels, name="mean", copy=False)
    if isinstance(cov, FactorCovariance):
        loadings = pd.DataFrame(cov.loadings, labels, copy=False)
        return series, FactorCovariance(loadings, cov.specific)
    return series, pd.DataFrame(cov, labels, labels, copy=False)


def _as_frame(returns: object) -> pd.DataFrame:
    axes = []
    if isinstance(returns, pd.DataFrame | pd.Series | dict):
        returns = frame = pd.DataFrame(returns)
        names(frame.columns, "returns")
        for name in [name for name, dtype in frame.dtypes.items() if dtype.kind not in "iuf"]:
            floats(frame[name], f"The column {name!r} (put dates in the index)")
        axes = frame.axes
    values = floats(returns, "returns (from read_returns, if they are in a file)")
    if values.ndim != 2 or not values.size:
        raise InputError(
            f"returns must have a row a period and a column an asset, not the shape {values.shape}."
        )
    return pd.DataFrame(values, *axes, copy=False)


def _require_returns(frame: pd.DataFrame, notes: Notes) -> None:
    """Warn of what looks like no return of a risky asset, and refuse what cannot be one."""
    values, odd = frame.to_numpy(), Notes()
    warn_of_oddities(frame, odd)
    if np.isinf(values).any():
        row, column = np.argwhere(np.isinf(values))[0]
        cause = (
            f"The return of {frame.columns[column]} at {frame.index[row]} is infinite. "
            "Look for a price of zero, and make it NaN."
        )
        raise InputError(" ".join([cause, *odd.warnings]))
    has_only_gains = (
        len(values) >= _ENOUGH_TO_TELL and (values > 0).any() and not (values <= 0).any()
    )
    if has_only_gains and np.nanmedian(values) > _LIKE_A_PRICE:
        notes.warn("No return is negative: are these prices? read_returns turns them into returns.")
        return
    for sentence in odd.warnings:
        notes.warn(sentence)
