"""Shrinkage towards a multiple of the identity.

Ledoit and Wolf (2004), "A well-conditioned estimator for large-dimensional covariance matrices".
"""

import numpy as np

from ...arrays import Array, Mask
from .deviations import Deviations
from .target import Target, intensity, ratio


def ledoit_wolf(deviations: Deviations) -> Target:
    """The identity target of a sample."""
    return identity_target(deviations.variances, deviations.is_risky, *deviations.norm_and_error())


def identity_target(variances: Array, is_risky: Mask, norm: Array, error: Array) -> Target:
    """The target, from the squared norm of the risky assets' covariance and its sampling error."""
    trace = (variances * is_risky).sum(axis=-1)
    level = ratio(trace, is_risky.sum(axis=-1))
    return Target(
        "identity",
        intensity(error, norm - trace * level),
        np.where(is_risky, level[..., None], variances),
        np.zeros_like(level),
        np.zeros_like(variances),
    )
