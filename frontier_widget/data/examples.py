"""Problems to try the package on."""

import numpy as np

from ..errors import InputError
from ..solver import Problem
from ..solver.covariance import MAX_DENSE_ASSETS


def rockafellar_uryasev() -> Problem:
    """The three securities of Rockafellar and Uryasev (2000): Table 1 of the paper.

    Returns
    -------
    Problem
        Long only, with monthly moments.
    """
    mean = [0.0101110, 0.0043532, 0.0137058]
    cov = [
        [0.0032465, 0.0002298, 0.0042040],
        [0.0002298, 0.0004994, 0.0001925],
        [0.0042040, 0.0001925, 0.0076410],
    ]
    return Problem(mean, cov, assets=["S&P 500", "Gov Bond", "Small Cap"])


def random_problem(n: int = 500, seed: int = 0) -> Problem:
    """A dense long-only market of `n` stocks with the moments of monthly returns.

    Each stock moves with the market, with its industry and on its own, and more market risk
    earns more return.

    Parameters
    ----------
    n : int
        The number of stocks.
    seed : int
        The same seed gives the same market.

    Returns
    -------
    Problem
    """
    if not isinstance(n, int | np.integer) or not 1 <= n <= MAX_DENSE_ASSETS:
        raise InputError(f"n must be a whole number from 1 to {MAX_DENSE_ASSETS:,}, not {n!r}.")
    rng = np.random.default_rng(seed)
    beta = rng.lognormal(-0.03, 0.3, n)
    loadings = rng.normal(0.0, 0.005, (n, 12))
    loadings[:, 0] = 0.036 * beta
    loadings[np.arange(n), rng.integers(1, 12, n)] += 0.012
    cov = loadings @ loadings.T
    cov[np.diag_indices(n)] += (0.036 * rng.lognormal(0.0, 0.25, n)) ** 2
    return Problem(0.006 + 0.006 * beta + rng.normal(0.0, 0.0065, n), cov)
