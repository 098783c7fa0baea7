"""The convex frontiers that bound a node from below, and the portfolios found on them."""

from dataclasses import dataclass, replace

import numpy as np

from ...arrays import TINY, Array, Mask
from ...frontier import Frontier
from ..covariance import DenseCovariance, FactorCovariance
from ..limits import Limits
from ..market import Market
from ..trace.whole import trace_frontier
from .decisions import Decisions
from .concentration import concentrated
from .envelope import Envelope, Resolution

_MOST_DENSE = 250  # assets: up to here a factor model is quicker, and bounds better, as a matrix
_NO_RISK = 1e-17  # of the greatest variance: a difference that no trace could resolve
_HORIZON = 1e6  # in typical returns: endless frontiers that cross further out are not told apart


@dataclass(frozen=True, eq=False)
class Bound:
    """No portfolio of a node lies below `envelope`, which is `frontier` moved up by `shift`.

    With `is_plain`, that is the node's relaxation, and its portfolios have their true variance.
    """

    envelope: Envelope
    frontier: Frontier | None = None
    is_plain: bool = False
    shift: float = 0.0

    def at(self, mean: float) -> tuple[int, Array]:
        """The segment and the weights of least risk for at least this return."""
        assert self.frontier is not None and self.frontier.corner_weights is not None
        curve, corners = self.frontier.curve, self.frontier.corner_weights
        mean -= self.shift
        segment = int(curve.mean_upper[:-1].searchsorted(mean))
        t = max(mean - curve.mean_lower[segment], 0.0) / (curve.rise[segment] or np.inf)
        lower, upper = corners.values[-1 - segment], corners.values[-2 - segment]
        weights = corners.base.copy()
        weights[corners.moving] = lower + t * (upper - lower)
        return segment, weights


class Subproblems:
    """Traces one problem under any decisions."""

    def __init__(self, market: Market, limits: Limits, benchmark: Array | None) -> None:
        if isinstance(market.cov, FactorCovariance) and len(market.mean) <= _MOST_DENSE:
            if market.cov.definite:
                market = replace(market, cov=DenseCovariance(market.cov.to_dense(), True))
        self.market, self.limits, self.benchmark = market, limits, benchmark
        mean = max(np.abs(market.mean).max() * limits.unit, TINY)
        variance = max(_NO_RISK * market.cov.variances.max() * limits.unit**2, TINY**0.5)
        self.resolution = Resolution(mean, variance, _HORIZON * mean)

    def plain(self, decisions: Decisions) -> Bound:
        frontier = trace_frontier(self.market, decisions.relaxed(self.limits), self.benchmark)
        return Bound(Envelope.of(frontier, self.resolution), frontier, is_plain=True)

    def strong(self, decisions: Decisions, s: Array) -> Bound:
        """See `concentration`."""
        market, benchmark, mean, variance = concentrated(self.market, self.benchmark, decisions, s)
        frontier = trace_frontier(market, decisions.relaxed(self.limits), benchmark)
        envelope = Envelope.of(frontier, self.resolution)
        if benchmark is not None:
            envelope = envelope.shifted(mean, variance)
        return Bound(envelope, frontier, shift=mean)


def faults(frontier: Frontier, decisions: Decisions) -> tuple[Mask, Mask]:
    """For each segment, from the bottom up: whether it holds too many assets, and which of the
    assets it holds in too small a size somewhere."""
    assert frontier.corner_weights is not None
    corners = frontier.corner_weights.table()[::-1]
    if frontier.endless:  # the last ray goes on, so its far end has the signs of its direction
        ray = corners[-1] - corners[-2]
        corners[-1] += np.where(np.abs(ray) > decisions.dust, ray * _HORIZON, 0.0)
    is_held, size = np.abs(corners) > decisions.dust, decisions.least - decisions.dust
    is_held = is_held[1:] | is_held[:-1]
    is_long, is_short = corners >= size, corners <= -size
    is_sized = (
        (is_long[1:] & is_long[:-1]) | (is_short[1:] & is_short[:-1]) | (decisions.least == 0)
    )
    return is_held.sum(axis=1) > decisions.most, is_held & ~is_sized
