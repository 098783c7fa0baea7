"""Shrinkage towards the sample's variances with one correlation for every pair.

Ledoit and Wolf (2004), "Honey, I shrunk the sample covariance matrix". The paper's sums over pairs
of assets are taken period by period here, so that no assets x assets matrix is needed.
"""

import numpy as np

from .deviations import Deviations
from .target import Target, intensity, ratio

_ROUNDING = 1e-12  # of the squared norm: a nearer target is the sample's matrix itself


def constant_correlation(deviations: Deviations) -> Target:
    """The constant-correlation target of a sample."""
    rows, weights = deviations.risky, deviations.weights[..., None]
    variances = deviations.variances * deviations.is_risky
    std, count = np.sqrt(variances), deviations.is_risky.sum(axis=-1)
    inverse = ratio(np.ones_like(std), std)

    all_correlations = np.square(rows @ inverse[..., None]).sum(axis=(-2, -1))
    correlation = ratio(all_correlations - count, count * (count - 1))

    # The paper's γ, the squared distance from the target. Only pairs of assets differ.
    norm, error = deviations.norm_and_error()
    common, diagonal = rows @ std[..., None], np.square(variances).sum(axis=-1)
    distance = (
        correlation**2 * (variances.sum(axis=-1) ** 2 - diagonal)
        - 2 * correlation * (np.square(common).sum(axis=(-2, -1)) - diagonal)
        + (norm - diagonal)
    )

    # Its ρ, the part of the sampling error that the target shares.
    variance_errors = np.square(rows) - weights * variances[..., None, :]
    pair_errors = rows * common - weights * (common.swapaxes(-1, -2) @ rows)
    own = np.einsum("...ti,...ti->...", variance_errors, variance_errors)
    joint = (np.einsum("...ti,...ti->...i", variance_errors, pair_errors) * inverse).sum(axis=-1)
    shared = own + correlation * (joint - own)

    weight = intensity(error - shared, np.where(distance > _ROUNDING * norm, distance, 0.0))
    return Target("constant-correlation", weight, deviations.variances, correlation, std)
