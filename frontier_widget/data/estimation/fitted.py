"""A covariance from the user's own estimator, in the style of scikit-learn."""

from copy import deepcopy
from typing import Any, Protocol

import numpy as np

from ...arrays import Array
from ...checks import floats
from ...errors import InputError
from .deviations import Deviations


class Fitter(Protocol):
    """Anything whose `fit(returns)` sets `covariance_`, such as `sklearn.covariance.OAS()`."""

    def fit(self, returns: Any, /) -> Any:
        """Estimate from an array with a row a period."""


def fitted(fitter: Fitter, returns: Array, deviations: Deviations) -> Array:
    """The covariance that a copy of `fitter` finds. Cash is not shown to it, and stays cash."""
    name, risky = type(fitter).__name__, np.flatnonzero(deviations.is_risky)
    cov = np.diag(deviations.variances)
    if not len(risky):
        return cov
    if np.isnan(returns).any():
        returns = deviations.mean + deviations.scaled * np.sqrt(len(returns))
    fitter = deepcopy(fitter)
    try:
        fitter.fit(returns[:, risky])
    except (ValueError, ArithmeticError) as error:
        raise InputError(
            f"{name} could not be fitted to the returns ({error}). Change its settings, or pass "
            'shrinkage="ledoit_wolf".'
        ) from error
    found = floats(getattr(fitter, "covariance_", ()), f"The covariance_ of {name}")
    if found.shape != (len(risky), len(risky)) or not np.isfinite(found).all():
        raise InputError(
            f"After fit, {name} must have a covariance_ of {len(risky)} x {len(risky)} finite "
            "numbers, as the estimators of sklearn.covariance do."
        )
    cov[np.ix_(risky, risky)] = found
    return cov
