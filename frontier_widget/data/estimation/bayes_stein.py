"""Shrinkage of the means towards the return of the minimum variance portfolio.

Jorion (1986), "Bayes-Stein estimation for portfolio analysis".
"""

import numpy as np

from ...arrays import Array, Mask
from ...errors import InputError
from ...solver.covariance import FactorCovariance
from .deviations import Deviations
from .target import ratio

_REDUNDANT = 1e-10  # an eigenvalue of the correlations below this means that assets replicate


def bayes_stein(
    deviations: Deviations, cov: Array | FactorCovariance, is_shrunk: bool
) -> tuple[Array, Array, Array]:
    """The shrunk means, the return that they are drawn towards, and its weight.

    Cash keeps its return and takes no part. An asset that others replicate is not counted twice.
    """
    mean, is_risky = deviations.mean, deviations.is_risky
    counted = is_risky | ~is_risky.any(axis=-1, keepdims=True)
    periods = deviations.periods.mean(axis=-1, where=counted)
    if not is_shrunk and (periods <= is_risky.sum(axis=-1) + 2).any():
        raise InputError(
            f'mean_shrinkage="bayes_stein" inverts the covariance, so for '
            f"{is_risky.sum(axis=-1).max():,} assets it needs more than "
            f"{is_risky.sum(axis=-1).max() + 2:,} periods, and these count as "
            f'{periods.min():,.0f}. Pass shrinkage="ledoit_wolf" too.'
        )
    sides = np.stack([np.ones_like(mean), mean], axis=-1) * is_risky[..., None]
    solved, count = _solve(cov, sides, is_risky)
    (a, b), (_, c) = np.moveaxis(sides.swapaxes(-1, -2) @ solved, (-2, -1), (0, 1))
    grand_mean = ratio(b, a)
    distance = np.maximum(c - b * grand_mean, 0.0)
    if not is_shrunk:  # the paper's correction, as the inverse of a sample's matrix is too large
        distance = distance * (periods - count - 2) / (periods - 1)
    weight = (count + 2) / (count + 2 + periods * distance)
    shrunk = mean + is_risky * weight[..., None] * (grand_mean[..., None] - mean)
    return shrunk, grand_mean, weight


def _solve(cov: Array | FactorCovariance, sides: Array, is_risky: Mask) -> tuple[Array, Array]:
    """The inverse of the risky assets' covariance times `sides`, and its rank."""
    if not isinstance(cov, np.ndarray):
        if not cov.has_own_risk[is_risky].all():
            return _solve(cov.to_dense(), sides, is_risky)
        precision = ratio(is_risky.astype(float), cov.specific)[:, None]
        weighted = precision * cov.exposures
        core = np.eye(weighted.shape[1]) + cov.exposures.T @ weighted
        solved = precision * sides - weighted @ np.linalg.solve(core, weighted.T @ sides)
        return solved, is_risky.sum()
    inverse_std = ratio(is_risky.astype(float), np.sqrt(np.einsum("...ii->...i", cov)))[..., None]
    values, vectors = np.linalg.eigh(cov * inverse_std * inverse_std.swapaxes(-1, -2))
    is_real = values > _REDUNDANT
    vectors *= inverse_std
    along = ratio(is_real.astype(float), values)[..., None] * (vectors.swapaxes(-1, -2) @ sides)
    return vectors @ along, is_real.sum(axis=-1)
