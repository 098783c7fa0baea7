"""How far one correlation can move while the others stay as they are."""

from math import ceil, floor, sqrt

import numpy as np
from scipy.linalg import lapack

from ....arrays import Array

_ROUNDING = 1e-9  # an eigenvalue of a correlation matrix that is this small counts as 0
_MOST_DECIMALS = 6


def is_valid(correlation: Array) -> bool:
    """Whether no portfolio has a negative variance."""
    lifted = correlation + _ROUNDING * len(correlation) * np.eye(len(correlation))
    return not lapack.dpotrf(lifted, lower=1, clean=0, overwrite_a=1)[1]


def allowed_range(correlation: Array, i: int, j: int) -> tuple[float, float]:
    """The least and the greatest valid entry (i, j).

    The other assets explain a part of each of the two, and those parts have a fixed covariance.
    Only what is left of each can be correlated at will, from -1 to 1.
    """
    rest = np.delete(np.arange(len(correlation)), np.array([i, j]))
    if not len(rest):
        return -1.0, 1.0
    values, vectors = np.linalg.eigh(correlation[np.ix_(rest, rest)])
    spanning = values > _ROUNDING
    one, other = (
        correlation[np.ix_(np.array([i, j]), rest)] @ vectors[:, spanning] / values[spanning] ** 0.5
    )
    left = [1 - part @ part for part in (one, other)]
    room = sqrt(left[0] * left[1]) if min(left) > _ROUNDING else 0.0
    return max(float(one @ other) - room, -1.0), min(float(one @ other) + room, 1.0)


def rounded_inwards(low: float, high: float) -> tuple[float, float] | None:
    """Round ends that are themselves allowed, or None if the range is all but one point."""
    for decimals in range(2, _MOST_DECIMALS + 1):
        unit = 10**decimals
        first, last = ceil(low * unit), floor(high * unit)
        if last - first >= 10:
            return first / unit, last / unit
    return None
