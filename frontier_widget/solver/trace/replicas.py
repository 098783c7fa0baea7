"""A second try, for assets that replicate each other to within the covariance's last digits.

The trade between them has a risk that rounding error decides, and unbounded weights can blow it
up. Taking the covariance as known to fewer digits leaves such a trade alone.
"""

from collections.abc import Callable
from copy import copy
from dataclasses import replace

import numpy as np
from scipy.linalg import eigh

from ...errors import NumericalError, warn
from ...frontier import Frontier
from ...wording import listed
from ..covariance import DenseCovariance
from ..cutting import default_cut
from ..limits import Limits
from ..market import Market
from ..verification import Verification, verify
from .active_set import OVERWHELMED
from .programme import Programme

_BLURS = 1e-11, 1e-9, 3e-8  # relative errors to allow the covariance, the least first
_REPLICATED = 1e-9  # an eigenvalue of the correlations below this is a trade between replicas
_INVOLVED = 0.01  # of the largest part in such trades: an asset with less is not named
_ABSURD = 1e4  # portfolios: only a trade between replicas needs a weight this large
_WRONG = 1e-4  # an error of optimality that no rounding explains


def require_sane(whole: Frontier, programme: Programme, market: Market, limits: Limits) -> None:
    """At absurd weights the trace's own checks are as blurred as the trace, so ask for another."""
    corners = whole.corner_weights
    if programme.cov.definite or corners is None:
        return
    ends = np.concatenate([corners.base, corners.values[0], corners.values[-1]])
    if np.abs(ends).max() > _ABSURD * programme.unit:
        found = _checked(whole, programme, market, limits)
        if found.optimality > _WRONG:
            raise NumericalError(OVERWHELMED)


def trace_with_replicas(
    trace: Callable[[Programme], Frontier], programme: Programme, market: Market, limits: Limits
) -> Frontier | None:
    """A frontier that passes the independent check, or None if replicas are not the trouble."""
    cov = programme.cov
    if not isinstance(cov, DenseCovariance) or cov.definite:
        return None
    if not (replicas := _replicas(cov, programme)):
        return None
    for blur in (blur for blur in _BLURS if blur > cov.blur):
        blurred = copy(cov)
        blurred.blur = blur
        try:
            whole = trace(replace(programme, cov=blurred))
            is_sound = _checked(whole, programme, market, limits)
        except NumericalError:
            continue
        if is_sound:
            warn(
                f"{replicas} replicate each other so nearly that rounding error hides the "
                "difference, so the frontier does not bet on it. Leave one of them out to be sure."
            )
            return whole
    raise NumericalError(
        f"{replicas} replicate each other so nearly that trading among them is all but a riskless "
        "arbitrage, and rounding error overwhelms it. Leave one of them out, or bound the weights, "
        "as with lower=-10."
    )


def _checked(whole: Frontier, programme: Programme, market: Market, limits: Limits) -> Verification:
    """An endless frontier is checked as far as it is shown, so that its far end hides no error."""
    if whole.endless:
        std = programme.unit * np.sqrt(market.cov.variances)
        whole = whole.cut(default_cut(whole.curve, programme.unit * market.mean, std))
    return verify(market, limits, programme.benchmark, whole)


def _replicas(cov: DenseCovariance, programme: Programme) -> str:
    risky = np.flatnonzero(cov.variances)
    std = np.sqrt(cov.variances[risky])
    values, vectors = eigh(cov.block(risky, risky) / np.outer(std, std))
    parts = np.sum(vectors[:, values < _REPLICATED] ** 2, axis=1)
    return listed(programme.assets[i] for i in risky[parts > _INVOLVED * parts.max(initial=0.0)])
