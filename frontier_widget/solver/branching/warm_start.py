"""Traces only the stretch of a node's frontier that matters, from a portfolio of its parent.

Deep in the tree that is one or two segments, and the parent's active set is nearly right. Nothing
here resolves ties or singular pivots: what fails its check is left to the general trace.
"""

from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...frontier import Frontier
from ...frontier.corners import Corners
from ...frontier.hyperbolas import Hyperbolas
from ..limits import Limits
from ..market import Market
from ..trace.programme import TIE
from .coefficients import Coefficients
from .concentration import added_variance
from .conditions import HIGH, LOW, Conditions, Unsure
from .decisions import DUST, Decisions

_BLOCK_ROUNDS = 10  # of exchanging every item that is out of range; that can cycle, one rarely does
_ROUNDS = 30
_STEPS_AN_ITEM = 4  # more than any frontier needs, unless the steps cycle among ties
_STEEPEST = 1e4  # in portfolios: at a greater θ returns nearly tie, and too few digits are left
_SLOWEST = 1e-6  # a ray that is slower than this may be a tie instead
_NO_RISE = 1e-13  # in scaled returns: points that are closer coincide
_HEDGED = 1e-6  # of its assets' variances: a portfolio with less may be riskless but for rounding


class Hint(NamedTuple):
    """A portfolio of the parent, its risk tolerance, and the returns that must be covered."""

    weights: Array
    slope: float
    low: float
    high: float


class WarmStart:
    """Serves all the nodes of one problem with a dense covariance, for one kind of bound."""

    def __init__(
        self, market: Market, limits: Limits, benchmark: Array | None, kind: type[Coefficients]
    ) -> None:
        self._market, self._limits, self._benchmark = market, limits, benchmark
        self._shared = kind(market, limits, benchmark)
        self._programme = p = self._shared.programme
        self._slope_unit = 2 * p.mean_scale / p.cov_scale  # the user's λ for θ = 1
        self._assets = np.arange(len(p.assets))
        self._mean_offset: float | None = None

    def trace(self, decisions: Decisions, s: Array | None, hint: Hint) -> Frontier:
        """Whole segments that cover the hint's returns, as far as the frontier reaches.

        The strong bound needs `s`. Raises `Unsure` if it is in any doubt.
        """
        p, n = self._programme, self._programme.variables
        guess = self._shared.prepare(decisions, s, hint.weights)
        if self._mean_offset is None:  # the same for every portfolio that meets the budget
            net = self._limits.net_return(self._market.mean, hint.weights, self._benchmark)
            self._mean_offset = float(p.mean @ guess[:n] - net * p.mean_scale)
        low, high = (end * p.mean_scale + self._mean_offset for end in (hint.low, hint.high))

        theta = min(hint.slope / self._slope_unit, _STEEPEST * p.unit)
        conditions = Conditions(self._shared, guess)
        _settle(conditions, theta, range(n, self._shared.first_row))
        below, _ = self._walk(conditions.copied(), theta, -1.0, low)
        above, is_endless = self._walk(conditions, theta, 1.0, high)
        thetas, points = map(np.array, zip(*below[::-1], *above, strict=True))
        conditions.require_optimal(points, thetas)
        weights = p.by_assets(points[:, :n])
        weights = np.minimum(np.maximum(weights, decisions.lower), decisions.upper)
        added = 0.0 if s is None else added_variance(s, decisions.room, weights[0])
        return self._frontier(weights, thetas * self._slope_unit, added, is_endless)

    def _walk(
        self, conditions: Conditions, theta: float, direction: float, goal: float
    ) -> tuple[list[tuple[float, Array]], bool]:
        """Each corner's θ and point until one is past the return `goal`; and if it is endless."""
        unit, returns = self._programme.unit, self._shared.pulls[1]
        corners: list[tuple[float, Array]] = []
        if direction < 0:  # so that even a top comes with a segment, and so with its true slope
            goal = min(goal, conditions.point(theta).dot(returns))
        for _ in range(_STEPS_AN_ITEM * len(returns)):
            item, reached, side = conditions.next_event(direction)
            if reached == np.inf:
                if (speed := conditions.speed()) <= TIE:
                    return corners, False
                if speed < _SLOWEST:
                    break
                theta += max(theta, unit / speed)
                return [*corners, (theta, conditions.point(theta))], True
            theta = max(reached, theta) if direction > 0 else min(max(reached, 0.0), theta)
            if theta > _STEEPEST * unit:
                break
            corners.append((theta, point := conditions.point(theta)))
            is_bottom = direction < 0 and theta == 0
            if is_bottom or direction * (point.dot(returns) - goal) > _NO_RISE * unit:
                return corners, False
            conditions.exchange(item, side)
            conditions.solve()
        raise Unsure

    def _frontier(self, weights: Array, slopes: Array, added: float, is_endless: bool) -> Frontier:
        """From the corners, which come from the bottom up, and of which some may coincide."""
        p, market = self._programme, self._market
        active = weights[0] if self._benchmark is None else weights[0] - self._benchmark
        least = float(active.dot(market.cov.times(active))) + added
        if least * p.cov_scale <= (DUST * p.unit) ** 2:
            least = 0.0
        elif least < _HEDGED * (active * active).dot(market.cov.variances):
            raise Unsure
        means = self._limits.net_return(market.mean, weights, self._benchmark)
        real = (means[1:] - means[:-1] > _NO_RISE * p.unit / p.mean_scale).nonzero()[0]
        if len(real):
            kept, lower, upper = [*real.tolist(), real.item(-1) + 1], slopes[real], slopes[real + 1]
        else:
            kept, lower, upper = [0, 0], np.zeros(1), np.zeros(1)
        means, variances = means.take(kept), np.full(len(lower), least)
        variances[1:] += ((lower + upper) * (means[1:] - means[:-1]))[:-1].cumsum() / 2
        return Frontier(
            Hyperbolas(means[:-1], means[1:], variances, lower, upper),
            Corners(np.zeros(len(self._assets)), self._assets, weights.take(kept[::-1], 0)),
            p.assets, "total" if self._benchmark is None else "active", endless=is_endless,
            labels=market.labels, is_net=self._limits.costs is not None, is_yearly=market.yearly,
        )  # fmt: skip


def _settle(conditions: Conditions, theta: float, further: range) -> None:
    """Exchange the items that are out of range at θ, until there are none.

    The `further` ones are loosened last and singly, as too many at once would be singular.
    """
    for rounds in range(_ROUNDS):
        items, amounts = conditions.breaches(theta)
        if not len(items):
            return
        breaches = list(zip(items.tolist(), amounts.tolist(), strict=True))
        safe = [pair for pair in breaches if pair[0] not in further or conditions.is_loose(pair[0])]
        if rounds >= _BLOCK_ROUNDS or not safe:
            safe = [max(safe or breaches, key=lambda pair: abs(pair[1]))]
        for item, amount in safe:
            conditions.exchange(item, HIGH if amount > 0 else LOW)
        conditions.solve()
    raise Unsure
