"""Weighted returns about their means: what every estimator starts from."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...arrays import Array, Mask

RETURN_ROUNDING = 1e-14  # a return is a ratio of prices less 1, so it is no surer than this
_RISKLESS = 0.01  # of the typical risk; cash whose price was rounded to cents stays below it


@dataclass(frozen=True, eq=False)
class Deviations:
    """Each array may have a leading axis, with an entry for each of many samples.

    `scaled` has a row a period: the deviations times the root of the period's weight, so that
    `scaled.T @ scaled` is the covariance with the divisor T. The `weights` sum to 1. `periods` is
    each asset's number of returns, or with unequal weights the number that would say as much.
    """

    mean: Array
    scaled: Array
    weights: Array
    periods: Array
    variances: Array

    @classmethod
    def of(cls, returns: Array, weights: Array) -> "Deviations":
        """The deviations of returns without gaps."""
        weights = weights / weights.sum(axis=-1, keepdims=True)
        mean = (weights[..., None, :] @ returns)[..., 0, :]
        scaled = returns - mean[..., None, :]
        scaled *= np.sqrt(weights)[..., None]
        periods = np.broadcast_to(1 / np.square(weights).sum(axis=-1, keepdims=True), mean.shape)
        return cls(mean, scaled, weights, periods, _variances(scaled, mean))

    @classmethod
    def filled(cls, returns: Array, weights: Array) -> "Deviations":
        """Each asset keeps the mean and variance of its own returns; a gap is no deviation."""
        weights, is_gap = weights / weights.sum(), np.isnan(returns)
        known = np.where(is_gap, 0.0, 1.0)
        share, concentration = weights @ known, np.square(weights) @ known
        del known
        scaled = np.where(is_gap, 0.0, returns)
        mean = weights @ scaled / share
        scaled -= mean
        scaled[is_gap] = 0.0
        scaled *= np.sqrt(weights)[:, None]
        scaled /= np.sqrt(share)
        return cls(mean, scaled, weights, share**2 / concentration, _variances(scaled, mean))

    @cached_property
    def is_risky(self) -> Mask:
        """False for cash, which no estimator may give a risk or a return that it has not."""
        return self.variances > _RISKLESS**2 * self.variances.mean(axis=-1, keepdims=True)

    @cached_property
    def risky(self) -> Array:
        """`scaled`, with zeros for cash."""
        return self.scaled if self.is_risky.all() else self.scaled * self.is_risky[..., None, :]

    def norm_and_error(self) -> tuple[Array, Array]:
        """The squared norm of the risky assets' covariance, and the sum of its entries' variances.

        The matrix that is formed is the smaller of periods x periods and assets x assets.
        """
        rows, columns, weights = self.risky, self.risky.swapaxes(-1, -2), self.weights
        if rows.shape[-2] < rows.shape[-1]:
            along = np.square(rows @ columns).sum(axis=-1)
        else:
            along = np.einsum("...ti,...ti->...t", rows @ (columns @ rows), rows)
        norm, sizes = along.sum(axis=-1), np.einsum("...ti,...ti->...t", rows, rows)
        return norm, (sizes**2 - 2 * weights * along + weights**2 * norm[..., None]).sum(axis=-1)


def _variances(scaled: Array, mean: Array) -> Array:
    """Also makes the deviations of a constant column exactly 0."""
    variances = np.einsum("...ti,...ti->...i", scaled, scaled)
    is_constant = variances <= np.square(RETURN_ROUNDING * (1 + np.abs(mean)))
    if is_constant.any():
        scaled *= ~is_constant[..., None, :]
        variances[is_constant] = 0.0
    return variances
