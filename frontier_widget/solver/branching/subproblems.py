"""The convex frontiers that bound a node from below, and the portfolios found on them."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...arrays import TINY, Array, Indices
from ...frontier import Frontier
from ..covariance import DenseCovariance, FactorCovariance
from ..limits import Limits
from ..market import Market
from ..trace.whole import trace_frontier
from .coefficients import Coefficients, StrongCoefficients
from .concentration import CHEAP_FIT, concentrated
from .conditions import Unsure
from .decisions import Decisions
from .envelope import FAR, Envelope, Resolution
from .warm_start import Hint, WarmStart

_MOST_FACTORED = 500  # assets: up to here a factor model is quicker as a matrix
_MOST_WARM = 2_000  # assets: the warm start keeps a copy of the covariance
_NO_RISK = 1e-17  # of the greatest variance: a difference that no trace could resolve
_HORIZON = 1e6  # in typical returns: endless frontiers that cross further out are not told apart


class Spot(NamedTuple):
    """A portfolio on a bound, with its risk tolerance."""

    frontier: Frontier
    segment: int
    weights: Array
    slope: float


@dataclass(frozen=True, eq=False)
class Bound:
    """At the returns that a node still has, none of its portfolios lies below `envelope`.

    With `is_exact`, those portfolios on it that meet all the limits have their true variance.
    """

    envelope: Envelope
    is_exact: bool = False

    def at(self, mean: float) -> Spot | None:
        """The portfolio of least risk for at least this return, if the bound has any."""
        origin, _, slope, curvature, frontier, segment = self.envelope.cell_at(mean)
        if frontier is None or frontier.corner_weights is None:
            return None
        curve, corners = frontier.curve, frontier.corner_weights
        moved = corners.values[-1 - segment]
        if (above := mean - origin) > 0:
            rise = curve.mean_upper.item(segment) - curve.mean_lower.item(segment)
            moved = moved + above / rise * (corners.values[-2 - segment] - moved)
        weights = corners.base.copy()
        weights[corners.moving] = moved
        return Spot(frontier, segment, weights, slope + 2 * curvature * above)


class Subproblems:
    """Traces one problem under any decisions."""

    def __init__(self, market: Market, limits: Limits, benchmark: Array | None) -> None:
        cov, count = market.cov, len(market.mean)
        if isinstance(cov, FactorCovariance) and count <= _MOST_FACTORED:
            market = replace(market, cov=DenseCovariance(cov.to_dense(), cov.definite))
        self.market, self.limits, self.benchmark = market, limits, benchmark
        self.cov_to_split = market.cov if count <= CHEAP_FIT else cov  # factors need no fit
        mean = max(float(np.abs(market.mean).max()) * limits.unit, TINY)
        variance = max(_NO_RISK * float(cov.variances.max()) * limits.unit**2, TINY**0.5)
        self.resolution = Resolution(mean, variance, _HORIZON * mean)
        self._bottom = np.zeros(count)  # the last portfolio of least variance from a general trace
        self._is_warm = isinstance(market.cov, DenseCovariance) and count <= _MOST_WARM

    def bound(self, decisions: Decisions, hint: Hint | None, s: Array | None = None) -> Bound:
        """The relaxation, or with `s` the stronger bound that `concentration` describes."""
        if hint is not None and self._is_warm:
            warm_start = self._plain if s is None else self._strong
            # Near a vertex the active set may not settle. At minimum variance it mostly does.
            for start in (hint, hint._replace(weights=self._bottom, slope=0.0)):
                with suppress(Unsure):
                    frontier = warm_start.trace(decisions, s, start)
                    return Bound(Envelope.of(frontier, self.resolution), is_exact=True)
        limits = decisions.relaxed(self.limits)
        if s is None or hint is None or not s.any():
            frontier = trace_frontier(self.market, limits, self.benchmark)
            self._bottom = frontier.min_variance().weights
            return Bound(Envelope.of(frontier, self.resolution), is_exact=True)
        market, benchmark, mean, variance = concentrated(
            self.market, self.benchmark, decisions, s, hint.weights
        )
        envelope = Envelope.of(trace_frontier(market, limits, benchmark), self.resolution)
        return Bound(envelope.shifted(mean, variance))

    def narrowed(self, decisions: Decisions, needed: float) -> Decisions:
        """Without the assets whose least size alone would hold the return down to `needed`.

        Just below the top that is nearly all of them, and each would otherwise take a branching.
        """
        lower, upper, mean = decisions.lower, decisions.upper, self.market.mean
        budget = self.limits.row_lower.item(0)
        if (
            self.limits.min_weight is None
            or needed == -FAR
            or (spare := budget - lower.sum()) > FAR
        ):
            return decisions
        # The budget's price is the return of the asset that would use it up, from the best down.
        last = (upper - lower).take(self._ranking).cumsum()[:-1].searchsorted(spare)
        price = mean.item(self._ranking[last])
        gains = mean - price
        top = price * budget + gains.dot(np.where(gains > 0, upper, lower))
        if self.benchmark is not None:
            top -= self.benchmark.dot(mean)
        is_hopeless = top + gains * decisions.least <= needed + self.resolution.blur(needed)
        is_hopeless &= decisions.free & (lower == 0) & (gains < 0) & (decisions.least > 0)
        return decisions.without(is_hopeless) if is_hopeless.any() else decisions

    @cached_property
    def _ranking(self) -> Indices:
        return np.argsort(-self.market.mean)

    @cached_property
    def _plain(self) -> WarmStart:
        return WarmStart(self.market, self.limits, self.benchmark, Coefficients)

    @cached_property
    def _strong(self) -> WarmStart:
        return WarmStart(self.market, self.limits, self.benchmark, StrongCoefficients)
